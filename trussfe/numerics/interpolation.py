"""Polynomials through the values of smooth functions at Gauss points, in the form of `piecewise`."""

from functools import cache
from math import comb

import numpy as np

from trussfe.model import Floats

# `np.polynomial` is named in full below, so that NumPy imports it on first use: a linear analysis does not need it.


@cache
def gauss_rule(points: int) -> tuple[Floats, Floats]:
    """Places from 0 to 1, and weights that add up to 1."""
    places, weights = np.polynomial.legendre.leggauss(points)
    return (places + 1) / 2, weights / 2


def legendre_values(places: Floats, terms: int) -> Floats:
    """(places, terms), for places from 0 to 1."""
    return np.polynomial.legendre.legvander(2 * places - 1, terms - 1)


@cache
def legendre_integrals(terms: int) -> Floats:
    """(terms, terms): from a series to its integral from 0, without the term of the highest degree."""
    return np.polynomial.legendre.legint(np.eye(terms), lbnd=-1, scl=0.5)[:terms]


def legendre_series(values: Floats) -> Floats:
    """(terms, pieces), through the (points, pieces) values at the places of `gauss_rule`."""
    return _to_series(len(values)) @ values


def through_gauss_points(values: Floats) -> Floats:
    """As `legendre_series`, in powers. By way of the series, the large factors meet only its small terms."""
    return _to_powers(len(values)) @ legendre_series(values)


def hermite_cubic(start: Floats, rise: Floats, start_slope: Floats, end_slope: Floats, places: Floats) -> Floats:
    """The cubic that goes from `start` to `start + rise` as the `places` go from 0 to 1, with these slopes."""
    bulge = (1 - places) * (start_slope - rise) - places * (end_slope - rise)
    return start + places * rise + places * (1 - places) * bulge


@cache
def _to_series(terms: int) -> Floats:
    places, weights = gauss_rule(terms)
    return (2 * np.arange(terms) + 1)[:, None] * legendre_values(places, terms).T * weights


@cache
def _to_powers(terms: int) -> Floats:
    orders = range(terms)
    return np.array([[(-1.0) ** (n + k) * comb(n, k) * comb(n + k, k) for n in orders] for k in orders])

"""Polynomials on 0 to 1 by their control values (Bernstein coefficients), which run along the first axis.

The first and last are the values at the ends, the polynomial lies between the least and the greatest, and their mean
is its mean.
"""

from functools import cache
from math import comb

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.piecewise import evaluate, sign_changes


@cache
def _to_powers(terms: int) -> Floats:
    """The matrix that turns control values into the coefficients of powers."""
    matrix = np.empty((terms, terms))
    for power, control in np.ndindex(terms, terms):
        matrix[power, control] = (-1.0) ** (power + control) * comb(terms - 1, power) * comb(power, control)
    return matrix


def powers(controls: Floats) -> Floats:
    """As `piecewise` takes them, from (terms, pieces)."""
    return _to_powers(len(controls)) @ controls


def through(places: Floats, values: Floats) -> Floats:
    """The polynomials that have these values, (places, ...)."""
    to_values = np.vander(places, increasing=True) @ _to_powers(len(places))
    return np.tensordot(np.linalg.inv(to_values), values, 1)


def split(controls: Floats, at: Floats) -> tuple[Floats, Floats]:
    """The parts before and after `at`, by de Casteljau's rule."""
    levels = [controls]
    while len(levels[-1]) > 1:
        last = levels[-1]
        levels.append(last[:-1] * (1 - at) + last[1:] * at)
    before = np.stack([level[0] for level in levels])
    after = np.stack([level[-1] for level in reversed(levels)])
    return before, after


def positive_means(controls: Floats, floor: Floats) -> Floats:
    """The mean of each polynomial, counting as zero wherever it is negative. Up to `floor`, a sign does not count."""
    least = controls.min(axis=0)
    most = controls.max(axis=0)
    means = controls.mean(axis=0)
    means[least < -floor] = 0
    mixed = (least < -floor) & (most > floor)
    polynomial = powers(controls[:, mixed])
    count = polynomial.shape[1]
    places = np.vstack([np.zeros(count), sign_changes(polynomial), np.ones(count)])
    areas = places * evaluate(polynomial / np.arange(1, len(polynomial) + 1)[:, None], places)
    means[mixed] = np.diff(areas, axis=0).clip(min=0).sum(axis=0)
    return means

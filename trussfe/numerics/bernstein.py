"""Polynomials on 0 to 1 by their control values (Bernstein coefficients), which run along the first axis.

The first and last are the values at the ends, the polynomial lies between the least and the greatest, and their mean
is its mean.
"""

from functools import cache
from math import comb

import numpy as np

from trussfe.model import Bools, Floats
from trussfe.numerics.piecewise import derivative, evaluate, sign_changes

NEWTON_STEPS = 5
SETTLED = 1e-7  # of a root: an integral up to it is then wrong by the square of this, at the most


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
    dips = controls.min(axis=0) < -floor
    means = controls.sum(axis=0)
    means *= ~dips / len(controls)
    mixed = np.unravel_index(np.flatnonzero(dips & (controls.max(axis=0) > floor)), means.shape)
    means[mixed] = _means_between_roots(np.array([control[mixed] for control in controls]))
    return means


def _means_between_roots(controls: Floats) -> Floats:
    """Of polynomials that have both signs. Most cross zero once, and nearly straight, which needs no general search."""
    polynomial = powers(controls)
    root, is_only_root = _crossing(controls, polynomial)
    means = _positive_integral(polynomial, root[None])
    others = np.flatnonzero(~is_only_root)
    means[others] = _positive_integral(polynomial[:, others], sign_changes(polynomial[:, others]))
    return means


def _crossing(controls: Floats, polynomial: Floats) -> tuple[Floats, Bools]:
    """By Newton's method from the chord's root. It is the only one if the control values change sign once."""
    slope = derivative(polynomial)
    with np.errstate(all="ignore"):
        root = controls[0] / (controls[0] - controls[-1])
        for _ in range(NEWTON_STEPS):
            step = evaluate(polynomial, root) / evaluate(slope, root)
            root -= step
    changes = np.diff(controls > 0, axis=0).sum(axis=0)
    is_only_root = (changes == 1) & (np.abs(step) < SETTLED) & (root > SETTLED) & (root < 1 - SETTLED)
    return np.where(is_only_root, root, 0), is_only_root


def _positive_integral(polynomial: Floats, roots: Floats) -> Floats:
    count = polynomial.shape[1]
    places = np.vstack([np.zeros(count), roots, np.ones(count)])
    areas = places * evaluate(polynomial / np.arange(1, len(polynomial) + 1)[:, None], places)
    return np.diff(areas, axis=0).clip(min=0).sum(axis=0)

"""The greatest of some exact values or polynomials, if it is the same formula whatever the symbols are."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from trussfe.model import Bools, Floats
from trussfe.numerics.exact import polynomials as poly
from trussfe.numerics.exact.field import Field
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.piecewise import derivative, evaluate, turning_points

MOST_TERMS = 60  # of a polynomial whose roots are looked for, and of the value at one
MOST_CHARACTERS = 400  # of a value between the ends of a member


class Unwritten(float):
    """A NaN that stands for a value with no one short formula, and says why."""

    why: str
    about: float | None  # its decimal, if it has no symbol

    def __new__(cls, why: str = "", about: float | None = None) -> "Unwritten":
        value = super().__new__(cls, "nan")
        value.why = why
        value.about = about
        return value


DEPENDS = Unwritten("depends on the symbols")
NO_FORM = Unwritten("has no short form")


def value_text(value: Any) -> Any:
    """For programs: its formula in Python's syntax, or else its decimal if it has one, or else None."""
    if isinstance(value, Exact):
        return repr(value)
    if isinstance(value, Unwritten) and value.about is not None:
        return repr(float(f"{value.about:.12g}"))
    return None


def greatest(values: Sequence[Exact]) -> int | None:
    """The index of the first value that no other ever exceeds. None if the symbols decide which that is."""
    best = max(range(len(values)), key=lambda index: values[index])
    if all((values[best] - other).sign() is not None for other in values):
        return best
    return None


class _Candidates(NamedTuple):
    """The ends and turning points of some polynomials, in floats."""

    is_usable: Bools  # which samples of the symbols give numbers
    places: Floats  # (candidates, pieces): from 0 to 1, at the first usable sample
    values: Floats  # (candidates, pieces, usable samples)


def peak(field: Field, polynomials: Floats, start: Floats, length: Floats) -> tuple[Any, Any]:
    """The greatest value of any of `polynomials`, (terms, pieces), and the first place where it is found.

    The samples show which end or turning point that is. Only then is its formula worked out.
    """
    if not polynomials.any():
        return field.zero, min(start)
    is_usable, places, values = _candidates(field, polynomials)
    best = values.max(axis=(0, 1))  # at each sample
    slack = 1e-9 * np.abs(values).max(axis=(0, 1))

    def distance(tie: list[int]) -> float:
        candidate, piece = tie
        return start[piece].sample + length[piece].sample * places[candidate, piece]

    ties = np.argwhere(values[:, :, 0] >= best[0] - 1e-4 * slack[0]).tolist()
    reason = DEPENDS
    for candidate, piece in sorted(ties, key=distance):
        is_beaten_at_some_sample = (values[:, piece].max(axis=0) < best - slack).any()
        if is_beaten_at_some_sample:
            continue
        try:
            place, value = _exactly(field, polynomials[:, piece], places[candidate, piece])
        except poly.TooHard:
            reason = NO_FORM
            continue
        misses_the_best = (np.abs(value.samples[is_usable] - best) > 100 * slack).any()
        if _is_within(place.samples[is_usable]) and not misses_the_best:
            return value, start[piece] + length[piece] * place
    return reason, reason


def _candidates(field: Field, polynomials: Floats) -> _Candidates:
    terms, pieces = polynomials.shape
    sampled = np.array([[coefficient.samples for coefficient in row] for row in polynomials])
    is_usable = field.allowed & np.isfinite(sampled).all(axis=(0, 1))
    side_by_side = sampled[:, :, is_usable].reshape(terms, -1)
    places = turning_points(side_by_side / np.abs(side_by_side).max(axis=0).clip(1e-300))
    values = evaluate(side_by_side, places).reshape(len(places), pieces, -1)
    return _Candidates(is_usable, places.reshape(values.shape)[:, :, 0], values)


def at(coefficients: Floats, place: Any) -> Any:
    """The value of a polynomial whose constant term comes first, by Horner's rule."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * place + coefficient
    return total


def _is_within(places: Floats) -> bool:
    """A few samples are lost to round-off. Where many are, a root that the formula takes is not real."""
    is_outside = np.abs(places - 0.5) > 0.5 + 1e-7
    return not is_outside.any() and bool(np.isnan(places).mean() < 0.05)


def _exactly(field: Field, coefficients: Floats, near: float) -> tuple[Exact, Exact]:
    """The end or the turning point that is near a place, and the value there."""
    if near < 1e-9:
        return field.zero, coefficients[0]
    if 1 - near < 1e-9:
        return field.one, coefficients.sum()
    degree = len(coefficients) - 1
    for root in simple_roots(field, derivative(coefficients[:, None])[:, 0]):
        if abs(root.sample - near) < 1e-5 and len(root.top) ** degree <= 100 * MOST_TERMS:
            value = at(coefficients, root)
            if len(value.top) <= MOST_TERMS and len(field.written(value).python) <= MOST_CHARACTERS:
                return root, value
    raise poly.TooHard("a turning point has no short form")


def simple_roots(field: Field, coefficients: Floats) -> list[Exact]:
    """Those of its factors that are linear or quadratic: in x, in x^2 or in (1 - x)^2. A repeated one is repeated."""
    if len(coefficients) < 2 or sum(len(coefficient.top) for coefficient in coefficients) > MOST_TERMS:
        return []
    whole = at(coefficients, field.variable)
    if len(whole.top) > MOST_TERMS:
        return []
    roots = []
    with field.on_trial():
        for factor, power in whole.factored()[1]:
            of_factor = _coefficients(Exact(field, factor))
            degree = len(of_factor) - 1
            if degree == 4:
                from_the_end = _coefficients(at(of_factor, 1 - field.variable))
                roots += _biquadratic_roots(of_factor)
                roots += [1 - root for root in _biquadratic_roots(from_the_end)]
            elif degree in (1, 2):
                roots += _quadratic_roots(of_factor) * power
    return roots


def _coefficients(number: Exact) -> Floats:
    """Of a polynomial in the field's variable, from the constant term."""
    (variable,) = number.field.variable.generators
    by_power = poly.by_power(number.top, variable)
    return np.array([Exact(number.field, by_power.get(power, {})) for power in range(max(by_power) + 1)])


def _biquadratic_roots(coefficients: Floats) -> list[Exact]:
    """The positive roots of a quartic, if it has only even powers."""
    if coefficients[1] or coefficients[3]:
        return []
    return [square.sqrt() for square in _quadratic_roots(coefficients[::2]) if square > 0]


def _quadratic_roots(coefficients: Floats) -> list[Exact]:
    """The real roots of a quadratic, or the root of a line."""
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    c, b, a = coefficients
    discriminant = b * b - 4 * a * c
    if discriminant < 0:
        return []
    return [(side * discriminant.sqrt() - b) / (2 * a) for side in (-1, 1)]

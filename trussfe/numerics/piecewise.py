"""Piecewise polynomials along many members at once.

A polynomial is an array (terms, pieces) of coefficients, lowest power first, in a variable that runs from 0 to 1
over each piece.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from math import comb
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints

# Roots are looked for in each third of a piece. The very ends are left out: a root there is common, and of no use.
_STRETCHES = (1e-11, 1 / 3, 2 / 3, 1 - 1e-11)


class Extremes(NamedTuple):
    """Of each member: its least and greatest values, and their distances from its start."""

    min: Floats
    min_at: Floats
    max: Floats
    max_at: Floats


class Pieces:
    """Members, cut at the given distances from their starts.

    `member`, `start`, `end` and `length` are of each piece. `first` and `last` are each member's first and last piece.
    """

    def __init__(self, lengths: Floats, members: Ints, cuts: Floats) -> None:
        inside = (cuts > 0) & (cuts < lengths[members])
        # Complex numbers sort by member and then by position, with no rounding of either.
        self._keys = np.arange(len(lengths), dtype=complex)
        if inside.any():
            keys = np.sort(np.concatenate([self._keys, members[inside] + 1j * cuts[inside]]), kind="stable")
            self._keys = keys[np.append(True, keys[1:] != keys[:-1])]
        self.member: Ints = self._keys.real.astype(int)
        self.start: Floats = self._keys.imag.copy()
        self.first: Ints = np.flatnonzero(self.start == 0)
        self.last: Ints = np.append(self.first, len(self.start))[1:] - 1
        self.end: Floats = np.append(self.start, 0.0)[1:]
        self.end[self.last] = lengths
        self.length: Floats = self.end - self.start
        self._is_uncut = len(self.first) == len(self.start)
        rank = np.arange(len(self.start)) - self.first[self.member]
        # The pieces that have at least 1, 2, 4 and so on before them in their member.
        self._strides = [np.flatnonzero(rank >= 2**power) for power in range(int(rank.max(initial=0)).bit_length())]

    @classmethod
    def joined(cls, parts: "Sequence[Pieces]") -> "Pieces":
        """Several ways of cutting the same members, one after another, as if they were different members."""
        if len(parts) == 1:
            return parts[0]
        lengths = parts[0].end[parts[0].last]
        members = np.concatenate([part.member + place * len(lengths) for place, part in enumerate(parts)])
        return cls(np.tile(lengths, len(parts)), members, np.concatenate([part.start for part in parts]))

    def with_cuts(self, members: Ints, cuts: Floats) -> "Pieces":
        """The same members, cut at these places too."""
        return Pieces(self.end[self.last], np.append(self.member, members), np.append(self.start, cuts))

    def of_members(self, members: Ints) -> "tuple[Pieces, Ints]":
        """The pieces of these members alone, which ascend, and where those pieces are among all."""
        number = np.full(len(self.first), -1)
        number[members] = np.arange(len(members))
        kept = np.flatnonzero(number[self.member] >= 0)
        return Pieces(self.end[self.last[members]], number[self.member[kept]], self.start[kept]), kept

    def at(self, members: Ints, x: Floats) -> Ints:
        """The piece that holds each position; at a cut, the one that starts there."""
        if self._is_uncut:
            return members
        return self._keys.searchsorted(members + 1j * x, "right") - 1

    def places(self, pieces: Ints, x: Floats) -> Floats:
        """From distances along the members to the variable of the polynomials on these pieces."""
        return (x - self.start[pieces]) / self.length[pieces]

    def integral(self, polynomial: Floats, jumps: Floats | float = 0.0) -> Floats:
        """The integral from each member's start, stepping by `jumps` at the start of each piece."""
        total = np.zeros((len(polynomial) + 1, len(self.start)))
        total[1:] = polynomial * self.length / np.arange(1, len(total))[:, None]
        constants = total[0]
        if self._strides:
            constants[self._strides[0]] = total.sum(axis=0)[self._strides[0] - 1]
        constants += jumps
        # A running sum within each member, by doubling: one over all members would mix their round-off.
        for power, later in enumerate(self._strides):
            constants[later] += constants[later - 2**power]
        return total

    def plus_line(self, polynomial: Floats, at_start: Floats, slope: Floats) -> Floats:
        """Add a straight line along each member."""
        total = polynomial.copy()
        total[0] += at_start[self.member] + slope[self.member] * self.start
        total[1] += slope[self.member] * self.length
        return total

    def at_ends(self, polynomial: Floats) -> Floats:
        """Its value at the end of each member."""
        return polynomial[:, self.last].sum(axis=0)

    def extremes(self, places: Floats, values: Floats, tolerance: Floats | float) -> Extremes:
        """Of the `values` at `places`, both (candidates, pieces).

        Of values that agree within `tolerance`, which may differ by piece, the position is that of the first.
        """
        x = self.start * (1 - places) + self.end * places
        least, least_at = self._extreme(np.minimum, x, values, tolerance)
        greatest, greatest_at = self._extreme(np.maximum, x, values, tolerance)
        return Extremes(least, least_at, greatest, greatest_at)

    def _extreme(self, choose: np.ufunc, x: Floats, values: Floats, tolerance: Floats | float) -> tuple[Floats, Floats]:
        best = self._by_member(choose, choose.reduce(values))
        best_by_piece = best if self._is_uncut else best[self.member]
        is_near = np.abs(values - best_by_piece) <= tolerance
        first = self._by_member(np.minimum, np.where(is_near, x, np.inf).min(axis=0))
        return best, np.where(np.isnan(best), np.nan, first)

    def _by_member(self, choose: np.ufunc, of_pieces: Floats) -> Floats:
        return of_pieces if self._is_uncut else choose.reduceat(of_pieces, self.first)


def evaluate(polynomial: Floats, places: Floats) -> Floats:
    """By Horner's rule, in place."""
    if len(polynomial) == 1:
        return polynomial[0] * np.ones_like(places)
    values = polynomial[-1] * places
    for power in range(len(polynomial) - 2, -1, -1):
        values += polynomial[power]
        if power:
            values *= places
    return values


def shifted(polynomial: Floats, start: Floats | float, length: Floats | float) -> Floats:
    """In a new variable, which runs from 0 to 1 while the old one runs from `start` to `start + length`."""
    moved = polynomial.copy()
    for lowest in range(len(moved) - 1):
        for power in range(len(moved) - 2, lowest - 1, -1):
            moved[power] += start * moved[power + 1]
    for power in range(1, len(moved)):
        moved[power:] *= length
    return moved


def added(*polynomials: Floats) -> Floats:
    total = np.zeros((max(map(len, polynomials)), *polynomials[0].shape[1:]), np.result_type(*polynomials))
    for polynomial in polynomials:
        total[: len(polynomial)] += polynomial
    return total


def side_by_side(polynomials: Sequence[Floats]) -> Floats:
    """The polynomials of `Pieces.joined`, from those of its parts."""
    terms = max(map(len, polynomials))
    padded = [part if len(part) == terms else np.pad(part, [(0, terms - len(part)), (0, 0)]) for part in polynomials]
    return np.hstack(padded) if len(padded) > 1 else padded[0]


def square(polynomial: Floats) -> Floats:
    return product(polynomial, polynomial)


def product(left: Floats, right: Floats) -> Floats:
    left = _trimmed(left)
    right = _trimmed(right)
    total = np.zeros((len(left) + len(right) - 1, left.shape[1]))
    for power, coefficient in enumerate(left):
        total[power : power + len(right)] += coefficient * right
    return total


def derivative(polynomial: Floats) -> Floats:
    slope: Floats = polynomial[1:] * np.arange(1, len(polynomial))[:, None]
    return slope if len(slope) else np.zeros_like(polynomial)


def bounds(polynomial: Floats) -> tuple[Floats, Floats]:
    """Of each piece: a value that it never falls below, and one that it never rises above. They need no roots."""
    polynomial = _trimmed(polynomial)
    stretches = (0, 1) if len(polynomial) <= 2 else (0, 1 / 3, 2 / 3, 1)
    coefficients = _to_bernstein(len(polynomial), stretches) @ polynomial
    return coefficients.min(axis=0), coefficients.max(axis=0)


def turning_points(polynomial: Floats) -> Floats:
    """(places, pieces), ascending from 0 to 1: the polynomial only rises or only falls from each to the next."""
    width = polynomial.shape[1]
    return np.vstack([np.zeros(width), sign_changes(derivative(polynomial)), np.ones(width)])


def sign_changes(polynomial: Floats) -> Floats:
    """(places, pieces), ascending within 0 to 1: wherever the polynomial changes sign, and some harmless others."""
    polynomial = _trimmed(polynomial)
    if len(polynomial) <= 3:
        return _roots_by_formula(polynomial)
    # A stretch has no more roots than its Bernstein coefficients have changes of sign. Most have none, or one.
    coefficients = (_to_bernstein(len(polynomial), _STRETCHES) @ polynomial).reshape(3, *polynomial.shape)
    coefficients[:-1, -1] = coefficients[1:, 0]  # one value, which must be rounded one way
    positive = coefficients > 0
    changes = (positive[:, :-1] != positive[:, 1:]).sum(axis=1, dtype=np.int8)
    several = np.flatnonzero((changes > 1).any(axis=0))
    values = np.vstack([coefficients[:, 0], coefficients[-1:, -1]])
    values[:, several] = 0
    roots = _roots_between(polynomial, np.broadcast_to(np.array(_STRETCHES)[:, None], values.shape), values)
    if len(several):  # its own turning points part its roots
        part = polynomial[:, several]
        brackets = turning_points(part).clip(_STRETCHES[0], _STRETCHES[-1])
        found = _roots_between(part, brackets, evaluate(part, brackets))
        count = max(len(roots), len(found))
        roots = _after_zeros(roots, count)
        roots[:, several] = _after_zeros(found, count)
    return roots


def _after_zeros(places: Floats, count: int) -> Floats:
    """With zeros in front, to make `count` places for each piece."""
    return np.pad(places, [(count - len(places), 0), (0, 0)])


def _trimmed(polynomial: Floats) -> Floats:
    """Without the highest powers that no piece has."""
    while len(polynomial) > 1 and not polynomial[-1].any():
        polynomial = polynomial[:-1]
    return polynomial


@cache
def _to_bernstein(terms: int, stretches: tuple[float, ...]) -> Floats:
    """(stretches x terms, terms): from powers, to the Bernstein coefficients on each stretch."""
    powers = np.arange(terms)
    choose = np.array([[comb(row, column) for column in powers] for row in powers], dtype=float)
    gaps = (powers[:, None] - powers).clip(min=0)
    shifts = [(choose * low**gaps * (high - low) ** powers).T for low, high in pairwise(stretches)]
    return np.vstack([choose / choose[-1] @ shift for shift in shifts])


def _roots_by_formula(polynomial: Floats) -> Floats:
    """Up to the second degree, in the form that loses no digits."""
    if len(polynomial) == 1:
        return polynomial[:0]
    with np.errstate(all="ignore"):  # where there is no root, any place will do
        if len(polynomial) == 2:
            return np.fmin(np.fmax(-polynomial[:1] / polynomial[1:], 0), 1)
        c, b, a = polynomial / np.abs(polynomial).max(axis=0)
        q = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
        first, second = np.fmin(np.fmax([c / q, q / a], 0), 1)
    return np.stack([np.minimum(first, second), np.maximum(first, second)])


def _roots_between(polynomial: Floats, brackets: Floats, values: Floats) -> Floats:
    """The one root from each bracket to the next; where the `values` there have one sign, zero or the root before."""
    roots = np.zeros((len(brackets) - 1, brackets.shape[1]))
    positive = values > 0
    crossing = np.nonzero(positive[:-1] != positive[1:])
    low = brackets[:-1][crossing]
    high = brackets[1:][crossing]
    at_low = values[:-1][crossing]
    at_high = values[1:][crossing]
    share = at_low / (at_low - at_high)
    guess = low + (high - low) * np.where(np.abs(share - 0.5) < 0.499, share, 0.5)  # an end may be beside another root
    _, pieces = crossing
    rising = polynomial.take(pieces, axis=1) * np.sign(at_high - at_low)
    roots[crossing] = _root(rising, low, high, guess)
    for row in range(1, len(roots)):
        np.maximum(roots[row], roots[row - 1], out=roots[row])
    return roots


def _root(rising: Floats, low: Floats, high: Floats, guess: Floats) -> Floats:
    """Newton's method, falling back on bisection when a step leaves the bracket."""
    roots = guess.copy()
    slopes = derivative(rising)
    unsettled: Ints = np.arange(len(guess))
    for _ in range(60):
        value = evaluate(rising, guess)
        slope = evaluate(slopes, guess)
        low = np.where(value < 0, guess, low)
        high = np.where(value > 0, guess, high)
        with np.errstate(all="ignore"):
            better = np.where(value == 0, guess, guess - value / slope)
        inside = (better >= low) & (better <= high)
        better = np.where(inside, better, (low + high) / 2)
        going = np.abs(better - guess) > np.where(inside, 1e-8, 1e-14)  # a Newton step leaves about its square
        guess = better
        if 3 * np.count_nonzero(going) <= len(going):  # dropping those that are done costs as much as a step
            roots[unsettled] = guess
            keep = np.flatnonzero(going)
            unsettled = unsettled[keep]
            guess = guess[keep]
            low = low[keep]
            high = high[keep]
            rising = rising.take(keep, axis=1)
            slopes = slopes.take(keep, axis=1)
            if not len(keep):
                break
    roots[unsettled] = guess
    return roots

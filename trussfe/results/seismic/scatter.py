"""A result that has several components, such as a movement in space, and the greatest value that it can take."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.arrays import ratio

FINE = 1e-10
MOST_TURNS = 200
DIRECTIONS_IN_A_PLANE = 16


class Scatter(NamedTuple):
    """Along any direction it is a linear result: its standing part, plus or minus the peak of each seismic case.

    That peak is the root of d C d, which is the same as combining the modes' own values along d.
    """

    standing: Floats  # (components, items)
    products: Floats  # (seismic cases, components, components, items): C, with the square of the case's factor

    @classmethod
    def of(cls, standing: Floats, patterns: list[Floats]) -> "Scatter":
        """Each of `patterns` is (patterns, components, items), for one seismic case and with its factor."""
        return cls(standing, np.array([np.einsum("pai,pbi->abi", values, values) for values in patterns]))

    def scaled(self, weights: Floats) -> "Scatter":
        """With each component times its row of `weights`, (components, items)."""
        return Scatter(self.standing * weights, self.products * weights * weights[:, None])

    def greatest_along(self, directions: Floats) -> Floats:
        """(directions, items), from (directions, components)."""
        count, _, _, items = self.products.shape
        pairs = (directions[:, :, None] * directions[:, None]).reshape(len(directions), -1)
        squares = pairs @ self.products.reshape(count, pairs.shape[1], items)
        return directions @ self.standing + np.sqrt(squares.clip(min=0)).sum(axis=0)

    def greatest_length(self, tolerance: float = FINE) -> Floats:
        """The greatest value along any direction."""
        return self._climbed(_directions(len(self.standing)), 0, tolerance)

    def greatest_round(self, sign: int, tolerance: float = FINE) -> Floats:
        """Of the first component times `sign`, plus the others along any direction."""
        around = _directions(len(self.standing) - 1)
        return self._climbed(np.column_stack([np.full(len(around), sign), around]), 1, tolerance)

    def least_length(self) -> Floats:
        """What is left of the standing part, when the earthquakes act against it."""
        length = np.linalg.norm(self.standing, axis=0)
        value, _ = self._value_and_slope(-ratio(self.standing, length))
        return (0.0 - value).clip(min=0)

    def _climbed(self, starts: Floats, first_turning: int, tolerance: float) -> Floats:
        """From the best of the `starts`. The value is convex in the direction, so each turn to its slope raises it."""
        values = self.greatest_along(starts)
        best = values.max(axis=0)
        if len(self.standing) - first_turning == 1:
            return best
        rising = np.flatnonzero(~np.isnan(best))
        direction = starts[values[:, rising].argmax(axis=0)].T
        for turn in range(MOST_TURNS):
            part = Scatter(self.standing[:, rising], self.products[..., rising])
            value, slope = part._value_and_slope(direction)
            goes_on = (value - best[rising] > tolerance * np.abs(value)) | (turn == 0)
            best[rising] = np.maximum(best[rising], value)
            turning = slope[first_turning:]
            direction[first_turning:] = ratio(turning, np.linalg.norm(turning, axis=0))
            rising = rising[goes_on]
            direction = direction[:, goes_on]
            if not len(rising):
                break
        return best

    def _value_and_slope(self, direction: Floats) -> tuple[Floats, Floats]:
        """Along a direction of each item's own, (components, items)."""
        pulls = (self.products * direction).sum(axis=2)
        peaks = np.sqrt((pulls * direction).sum(axis=1).clip(min=0))
        value = (self.standing * direction).sum(axis=0) + peaks.sum(axis=0)
        return value, self.standing + ratio(pulls, peaks[:, None]).sum(axis=0)


@cache
def _directions(components: int) -> Floats:
    """(directions, components): unit vectors that point all around."""
    if components == 2:
        angles = np.linspace(0, 2 * np.pi, DIRECTIONS_IN_A_PLANE, endpoint=False)
        return np.column_stack([np.cos(angles), np.sin(angles)])
    corners = np.array([corner for corner in product([-1, 0, 1], repeat=components) if any(corner)])
    return corners / np.linalg.norm(corners, axis=1, keepdims=True)

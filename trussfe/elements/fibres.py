"""Elastic normal stress at the outermost fibres of bending members."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.piecewise import (
    added,
    bounds,
    derivative,
    evaluate,
    product,
    sign_changes,
    square,
    turning_points,
)


class StressSection(NamedTuple):
    """What divides N, Mz and My. Each is infinite where this kind of structure has no such action."""

    area: Floats
    Wz: Floats
    Wy: Floats
    is_round: Bools  # the stress follows from the resultant of the two moments
    # (corners, 2, pieces): the shares of Mz/Wz and My/Wy at each corner. None if all the sections are doubly symmetric.
    corner_shares: Floats | None = None

    def corners(self, in_space: bool) -> Sequence[Any]:
        """For each corner, its shares of Mz/Wz and of My/Wy."""
        if self.corner_shares is not None:
            return list(self.corner_shares)
        if in_space:
            return [(1, 1), (-1, -1), (1, -1), (-1, 1)]
        return [(1, 0), (-1, 0)]


class Fibres:
    """N/A +- |Mz|/Wz +- |My|/Wy, or with the resultant moment in a round section. NaN where a property is unknown.

    A corner that is nearer to an axis than the farthest one has only its share of that bending stress.
    """

    def __init__(self, section: StressSection, axial: Floats, about_z: Floats, about_y: Floats, in_space: bool) -> None:
        """The polynomials are N/A, Mz/Wz and My/Wy, on some pieces of members. `section` is that of each piece."""
        self._section = section
        self._axial = axial
        self._about_z = about_z
        self._about_y = about_y
        self._in_space = in_space

    def at(self, places: Floats, pieces: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """The least and the greatest stress in the section, at places from 0 to 1 along these pieces."""
        axial = evaluate(self._axial[:, pieces], places)
        about_z = evaluate(self._about_z[:, pieces], places)
        about_y = evaluate(self._about_y[:, pieces], places)
        bending = np.abs(about_z) + np.abs(about_y)
        least = -bending
        greatest = bending
        if self._section.corner_shares is not None:
            at_corners = [of_z * about_z + of_y * about_y for of_z, of_y in self._section.corner_shares[..., pieces]]
            least = np.min(at_corners, axis=0)
            greatest = np.max(at_corners, axis=0)
        if self._section.is_round.any():
            resultant = np.hypot(about_z, about_y)
            least = np.where(self._section.is_round[pieces], -resultant, least)
            greatest = np.where(self._section.is_round[pieces], resultant, greatest)
        return axial + least, axial + greatest

    def bounds(self) -> tuple[Floats, Floats]:
        """Of each piece: no stress in it is below the first, or above the second."""
        low, high = bounds(self._axial)
        bending = np.abs(bounds(self._about_z)).max(axis=0) + np.abs(bounds(self._about_y)).max(axis=0)
        return low - bending, high + bending

    def error_from(self, force: Floats, moment: Floats) -> Floats:
        """For each piece, the stress that an error of this force and this moment may cause."""
        section = self._section
        return force / section.area + moment / section.Wz + moment / section.Wy

    def candidates(self) -> Floats:
        """(places, pieces): wherever either stress may have its extreme."""
        first, *others = [self._at_corner(*shares) for shares in self._section.corners(self._in_space)]
        places = [turning_points(first)]  # with the two ends, which all the corners share
        places += [sign_changes(derivative(corner)) for corner in others]
        if self._section.is_round.any():
            places.append(self._round_candidates())
        return np.vstack(places)

    def _at_corner(self, share_of_z: Any, share_of_y: Any) -> Floats:
        bending = share_of_z * self._about_z
        if self._in_space:
            bending = added(bending, share_of_y * self._about_y)
        return added(self._axial, bending)

    def _round_candidates(self) -> Floats:
        """With q the square of the bending stress, n +- sqrt(q) is stationary where q'^2 = 4 n'^2 q."""
        pieces = np.flatnonzero(self._section.is_round)
        q = added(square(self._about_z[:, pieces]), square(self._about_y[:, pieces]))
        q_slope = derivative(q)
        n_slope = derivative(self._axial[:, pieces])
        found = [sign_changes(q_slope)]  # where n is constant, those roots are double, and change no sign
        if n_slope.any():
            condition = added(square(q_slope), -4 * product(square(n_slope), q))
            found.append(sign_changes(np.where(n_slope.any(axis=0), condition, 0)))
        roots = np.vstack(found)
        places = np.zeros((len(roots), len(self._section.is_round)))
        places[:, pieces] = roots
        return places

"""The exact shape of short pieces of rod, from the forces and the rotation at their starts: Reissner's equations.

    n' = -w        m' = -x' × n - t        x' = R (e + Cn Rt n + strain)        R' = R [Cm Rt m + curvature]×

They are integrated at Gauss points, by substituting again and again. Vectors are in each piece's axes before it moved.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.model import Floats
from trussfe.numerics.interpolation import gauss_rule, through_gauss_points
from trussfe.numerics.rotations import composed, cross_matrices, crossed, rotation_matrices, swing, undone

POINTS = 8
MOST_SWEEPS = 40
SHAPE_PRECISION = 1e-14
RATE_PRECISION = 1e-11
ALONG = np.array([1.0, 0.0, 0.0])

# The causes whose effects `rates_of` finds.
START_TURN = slice(0, 3)
START_FORCE = slice(3, 6)
START_MOMENT = slice(6, 9)
SHARE = 9
CAUSES = 10


class RodPieces(NamedTuple):
    """All but `lengths` are (pieces, points, 3). The last four are under the whole of the loads."""

    lengths: Floats
    stretching: Floats  # 1/EA, 1/GAy and 1/GAz
    bending: Floats  # 1/GJ, 1/EIy and 1/EIz
    loads: Floats  # per length, as are the couples
    couples: Floats
    free_strains: Floats
    free_curvatures: Floats

    def integral(self, values: Floats) -> Floats:
        """From the start to each point, and last to the end. `values` is (pieces, points, ...)."""
        sums = _integration() @ values.reshape(len(values), POINTS, -1)
        sums *= self.lengths[:, None, None]
        return sums.reshape(len(values), POINTS + 1, *values.shape[2:])


class RodShape(NamedTuple):
    """The first four are (pieces, points and the end, ...), and the others have no end."""

    turns: Floats
    shifts: Floats  # the movement, less that of the start
    forces: Floats  # that the rest of the rod puts on the length up to there
    moments: Floats
    tangents: Floats  # x'
    strains: Floats  # these two are elastic, and in the section's own axes
    curvatures: Floats


class RodRates(NamedTuple):
    """(pieces, 6, causes): the change at each piece's end, for a unit of each cause."""

    movements: Floats  # the shift, and the rotation
    forces: Floats


def shape_of(pieces: RodPieces, share: float, start_turns: Floats, start_forces: Floats) -> RodShape:
    """`start_forces` is (pieces, 6). Raises `Stalled` if a piece is far too long for them."""
    forces = start_forces[:, None, :3] - share * pieces.integral(pieces.loads)
    unbent_moments = start_forces[:, None, 3:] - share * pieces.integral(pieces.couples)
    turns = start_turns[:, None].repeat(POINTS + 1, axis=1)
    spins = np.zeros((len(turns), POINTS, 4))
    inner_forces = forces[:, :POINTS]
    for _ in range(MOST_SWEEPS):
        inner = turns[:, :POINTS]
        back = undone(inner)
        strains = pieces.stretching * (inner_forces + swing(back, inner_forces))
        stretch = strains + share * pieces.free_strains
        slopes = stretch + swing(inner, ALONG + stretch)
        moments = unbent_moments - pieces.integral(crossed(ALONG + slopes, inner_forces))
        curvatures = pieces.bending * (moments[:, :POINTS] + swing(back, moments[:, :POINTS]))
        spins[:, :, 1:] = (curvatures + share * pieces.free_curvatures) / 2

        before = turns
        turns = start_turns[:, None] + pieces.integral(composed(inner, spins))
        turns /= np.sqrt(np.einsum("ipq,ipq->ip", turns, turns))[:, :, None]
        if np.abs(turns - before)[:, :, 1:].max() <= SHAPE_PRECISION * np.abs(turns[:, :, 1:]).max():
            return RodShape(turns, pieces.integral(slopes), forces, moments, ALONG + slopes, strains, curvatures)
    raise Stalled


def rates_of(pieces: RodPieces, shape: RodShape) -> RodRates:
    """By the same equations, made linear about `shape`."""
    turned = rotation_matrices(shape.turns[:, :POINTS])
    stretching = (turned * pieces.stretching[:, :, None]) @ turned.mT
    bending = (turned * pieces.bending[:, :, None]) @ turned.mT
    force = cross_matrices(shape.forces[:, :POINTS])
    tangent = cross_matrices(shape.tangents)
    slope_per_turn = stretching @ force - tangent
    curvature_per_turn = bending @ cross_matrices(shape.moments[:, :POINTS])
    couple_per_turn = force @ slope_per_turn

    # What the causes do while no section turns.
    causes = np.eye(CAUSES)
    forces = np.tile(causes[START_FORCE], (len(turned), POINTS + 1, 1, 1))
    forces[..., SHARE] = -pieces.integral(pieces.loads)
    slopes = stretching @ forces[:, :POINTS]
    slopes[..., SHARE] += (turned @ pieces.free_strains[..., None])[..., 0]
    couples = force @ slopes - tangent @ forces[:, :POINTS]
    couples[..., SHARE] -= pieces.couples
    unturned_moments = causes[START_MOMENT] + pieces.integral(couples)
    free_curvatures = (turned @ pieces.free_curvatures[..., None])[..., 0]

    turns = np.broadcast_to(causes[START_TURN], forces.shape)
    at_end = turns[:, POINTS]
    for _ in range(MOST_SWEEPS):
        moments = unturned_moments + pieces.integral(couple_per_turn @ turns[:, :POINTS])
        curvatures = bending @ moments[:, :POINTS] + curvature_per_turn @ turns[:, :POINTS]
        curvatures[..., SHARE] += free_curvatures
        turns = causes[START_TURN] + pieces.integral(curvatures)
        change = np.abs(turns[:, POINTS] - at_end).max(axis=(0, 1))
        at_end = turns[:, POINTS]
        if (change <= RATE_PRECISION * np.abs(turns[:, POINTS // 2 :: POINTS // 2]).max(axis=(0, 1, 2))).all():
            shifts = pieces.integral(slopes + slope_per_turn @ turns[:, :POINTS])[:, POINTS]
            end_forces = np.concatenate([forces[:, POINTS], moments[:, POINTS]], axis=1)
            return RodRates(np.concatenate([shifts, at_end], axis=1), end_forces)
    raise Stalled


@cache
def _integration() -> Floats:
    """(points + 1, points): the weights of the values in the integrals from 0 to each point, and to 1."""
    places, weights = gauss_rule(POINTS)
    powers = np.arange(1, POINTS + 1)
    to_points = (places[:, None] ** powers / powers) @ through_gauss_points(np.eye(POINTS))
    to_points += (places - to_points.sum(axis=1))[:, None] * weights  # so that a constant has no round-off
    return np.vstack([to_points, weights])

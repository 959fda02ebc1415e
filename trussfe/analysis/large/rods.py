"""Bending members as chains of short rods, each with the exact mechanics of finite rotations."""

import numpy as np

from trussfe.analysis.large.parts import GAP, PER_MOVEMENT, PER_SHARE, Penalties, Pose, Resistance
from trussfe.analysis.large.rod_shapes import (
    POINTS,
    SHARE,
    START_FORCE,
    START_MOMENT,
    START_TURN,
    RodPieces,
    RodShape,
    rates_of,
    shape_of,
)
from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.elements.actions import ACTIONS, PLANES
from trussfe.elements.element import Spread
from trussfe.elements.geometry import to_local
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms, sum_by
from trussfe.numerics.interpolation import gauss_rule, legendre_series
from trussfe.numerics.piecewise import Pieces
from trussfe.numerics.rotations import composed, in_axes, rotation_vectors, undone
from trussfe.system.assembly import System
from trussfe.system.ramps import Ramps, sum_of_ramps

# A piece must be too short to buckle between its ends, which the tangent would not show. That takes 2 pi of either.
MOST_WAVE = 2.0  # its length times the root of force over EI
MOST_TURN = 1.0
MOST_LINE_ERROR = 5e-7
NEXT_TERM = 1 / 8  # of a series that follows such a piece, beside the last term that it has

# Among a piece's 12 movements.
_START_SLIDES = slice(0, 3)
_START_TURNS = slice(3, 6)
_END_MOVES = slice(6, 12)


class Rods:
    """A `Part`. Its own forces are those just inside each piece's start, in the member's axes before it moved."""

    def __init__(self, system: System, pieces: Pieces, ends: Ints, factors: Floats, penalties: Penalties) -> None:
        """`pieces` are of the bending members, `ends` are their nodes, and `factors` is by load case."""
        self.pieces = pieces
        self.ends = ends
        self.dofs = system.model.dofs
        self.axes = system.geometry.beam_axes[pieces.member]
        self._rods = _rod_pieces(system, pieces, factors)
        self._lever_arm = system.geometry.extent
        self._give = _give_of_rigid_pieces(self._rods, self.dofs, penalties)
        to_own_axes = np.kron(np.eye(4), np.ones((3, 3))) * np.tile(self.axes, (1, 4, 4))
        self._to_own_axes = to_own_axes[:, :, np.append(self.dofs, np.add(self.dofs, 6))]

    def unloaded(self) -> Floats:
        return np.zeros((len(self.ends), len(self.dofs)))

    def shape(self, pose: Pose, own_forces: Floats) -> RodShape:
        start_forces = np.zeros((len(self.ends), 6))
        start_forces[:, self.dofs] = own_forces
        return shape_of(self._rods, pose.share, in_axes(pose.turns[self.ends[:, 0]], self.axes), start_forces)

    def resistance(self, pose: Pose, own_forces: Floats) -> Resistance:
        dofs = self.dofs
        shape = self.shape(pose, own_forces)
        rates = rates_of(self._rods, shape)
        gaps = self._gaps(pose, shape)

        # How far the end node gets from the piece's end, by each of 12 movements, by the gap, and by the share.
        opening = np.zeros((len(gaps), 6, 14))
        opening[:, :3, _START_SLIDES] = -np.eye(3)
        opening[:, :, _START_TURNS] = -rates.movements[:, :, START_TURN]
        opening[:, :, _END_MOVES] = np.eye(6)
        opening[:, :, GAP] = gaps
        opening[:, :, PER_SHARE] = -rates.movements[:, :, SHARE]
        changes = np.zeros(opening.shape)
        try:
            changes[:, dofs] = np.linalg.solve(self._flexibility(rates.movements), opening[:, dofs])
        except np.linalg.LinAlgError:
            raise Stalled from None

        at_end = rates.forces[:, :, START_FORCE.start : START_MOMENT.stop] @ changes
        at_end[:, :, _START_TURNS] += rates.forces[:, :, START_TURN]
        at_end[:, :, PER_SHARE] += rates.forces[:, :, SHARE]
        effects = self._to_own_axes.mT @ self._per_global_movement(np.concatenate([-changes, at_end], axis=1))
        tangent = effects[:, :, PER_MOVEMENT]
        effects[:, :, PER_MOVEMENT] = (tangent + tangent.mT) / 2

        end_forces = np.hstack([np.zeros((len(gaps), 6)), shape.forces[:, POINTS], shape.moments[:, POINTS]])
        end_forces[:, dofs] = -own_forces
        return Resistance(
            end_forces=np.einsum("ic,icg->ig", end_forces, self._to_own_axes),
            effects=effects,
            changes=self._per_global_movement(changes[:, dofs]),
            own_forces=own_forces,
            gap=float(max(np.abs(gaps[:, :3]).max(), np.abs(gaps[:, 3:]).max() * self._lever_arm)),
            strain=float(np.abs(shape.strains).max()),
        )

    def coarseness(self, share: float, shape: RodShape) -> Floats:
        """For each piece, how many times longer it is than it may be."""
        rods = self._rods
        softest = rods.bending.max(axis=1)
        moments = norms(shape.moments).max(axis=1)
        sideways_waves = moments * np.sqrt(np.sort(softest)[:, 1:].prod(axis=1))
        curvatures = norms(shape.curvatures + share * rods.free_curvatures).max(axis=1)
        for_bending = rods.lengths * np.maximum(sideways_waves / MOST_WAVE, curvatures / MOST_TURN)
        for_lines = (self.line_errors(shape) / MOST_LINE_ERROR) ** (1 / POINTS)
        return np.max([self.coarseness_for_force(shape), for_bending, for_lines], axis=0)

    def coarseness_for_force(self, shape: RodShape) -> Floats:
        """Likewise, for the force in it alone. That grows with the root of the force."""
        forces = norms(shape.forces).max(axis=1)
        softest = self._rods.bending[:, :, 1:].max(axis=(1, 2))
        return self._rods.lengths * np.sqrt(forces * softest) / MOST_WAVE

    def line_errors(self, shape: RodShape) -> Floats:
        """For each piece, the relative error of the polynomials that follow it."""
        lengths = self._rods.lengths
        last_terms = legendre_series(shape.curvatures.transpose(1, 0, 2).reshape(POINTS, -1))[-1].reshape(-1, 3)
        of_round_off = 1e-4 * max(np.abs(shape.strains).max(), np.abs(shape.turns[:, :, 1:]).max(), 1e-200)
        greatest = max(np.abs(shape.curvatures).max(), of_round_off / lengths.max())
        return NEXT_TERM * norms(last_terms) / greatest

    def _gaps(self, pose: Pose, shape: RodShape) -> Floats:
        """(pieces, 6): from where each piece ends to its end node."""
        apart = pose.movements[self.ends[:, 1], :3] - pose.movements[self.ends[:, 0], :3]
        end_turns = in_axes(pose.turns[self.ends[:, 1]], self.axes)
        angles = rotation_vectors(composed(end_turns, undone(shape.turns[:, POINTS])))
        return np.hstack([to_local(self.axes, apart) - shape.shifts[:, POINTS], angles])

    def _flexibility(self, movements: Floats) -> Floats:
        """The movement of the end for a unit of each own force. A rigid piece has stiff springs at its start."""
        sliding, turning = self._give
        by_force = movements[:, :, START_FORCE] + sliding[:, None, None] * np.eye(6, 3)
        by_moment = movements[:, :, START_MOMENT] + turning[:, None, None] * movements[:, :, START_TURN]
        return np.concatenate([by_force, by_moment], axis=2)[:, self.dofs][:, :, self.dofs]

    def _per_global_movement(self, effects: Floats) -> Floats:
        return np.concatenate([effects[:, :, PER_MOVEMENT] @ self._to_own_axes, effects[:, :, GAP:]], axis=2)


def _rod_pieces(system: System, pieces: Pieces, factors: Floats) -> RodPieces:
    geometry = system.geometry
    members = geometry.beams[pieces.member]
    places, _ = gauss_rule(POINTS)
    x = pieces.start[:, None] + pieces.length[:, None] * places
    flexibilities = np.zeros((*x.shape, 6))
    for dof in system.model.dofs:
        rigidities = system.element.rigidity_at(ACTIONS[dof], members.repeat(POINTS), x.ravel())
        flexibilities[:, :, dof] = 1 / rigidities.reshape(x.shape)

    strains = system.model.loads.strains
    typed = np.column_stack([strains.elongation, strains.gradient]) * factors[strains.case, None]
    elongations, *gradients = sum_by(strains.member, typed, geometry.member_count)[members].T
    free = np.zeros(flexibilities.shape)
    free[:, :, 0] = (elongations / geometry.flexible_lengths[members])[:, None]
    for plane, gradient in zip(PLANES, gradients, strict=True):
        free[:, :, plane.rotation] = -plane.slope * gradient[:, None]

    return RodPieces(
        lengths=pieces.length,
        stretching=flexibilities[:, :, :3],
        bending=flexibilities[:, :, 3:],
        loads=_intensities(system, pieces, system.spread_loads, factors),
        couples=_intensities(system, pieces, system.spread_moments, factors),
        free_strains=free[:, :, :3],
        free_curvatures=free[:, :, 3:],
    )


def _intensities(system: System, pieces: Pieces, spread: Spread | None, factors: Floats) -> Floats:
    """(pieces, points, 3)."""
    if spread is None:
        return np.zeros((len(pieces.member), POINTS, 3))
    rows = np.flatnonzero(factors[spread.case])
    beams = system.geometry.beam_number[spread.member[rows]]
    ramps = Ramps.between(beams, spread.span[rows], spread.intensity[rows] * factors[spread.case[rows], None, None])
    at_start, rise = sum_of_ramps(pieces, ramps).transpose(1, 2, 0)
    return at_start[:, None] + rise[:, None] * gauss_rule(POINTS)[0][:, None]


def _give_of_rigid_pieces(rods: RodPieces, dofs: list[int], penalties: Penalties) -> tuple[Floats, Floats]:
    """What each piece lacks of the flexibility of the penalties, in sliding and in turning."""
    lengths = rods.lengths[:, None]
    turning = lengths * rods.bending.mean(axis=1)
    sliding = lengths * rods.stretching.mean(axis=1)
    for plane in PLANES:
        sliding[:, plane.translation] += turning[:, plane.normal] * rods.lengths**2 / 12
    least_sliding = sliding[:, [dof for dof in dofs if dof < 3]].min(axis=1)
    least_turning = turning[:, [dof - 3 for dof in dofs if dof >= 3]].min(axis=1)
    return (1 / penalties.sliding - least_sliding).clip(0), (1 / penalties.turning - least_turning).clip(0)

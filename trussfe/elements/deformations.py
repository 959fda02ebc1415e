"""The ways in which a member can deform: each is one row of B, with one stiffness.

Bending in a plane has two, measured from the chord: `bend`, the end rotation less the start rotation (a constant
moment), and `shear`, their sum (a moment that changes sign at mid-span). In a symmetric member neither does work on
the other, so k is diagonal. A moment release leaves the rotation of the other end alone; a shear release leaves `bend`.

Shear deformation and equal end springs only add to the flexibility of these rows. Unequal ends would couple them,
so such a member has `start` and `end` instead: the rotation of its stiffer end alone, and that of the other end plus
the carry-over factor times the first. These too do no work on each other, however stiff the member is.
"""

from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import AXIAL_FORCE, PLANES, TORQUE, XY_PLANE, XZ_PLANE, Action, Plane
from trussfe.elements.element import Element
from trussfe.elements.geometry import to_global
from trussfe.elements.prismatic import bending_factor
from trussfe.model import Bools, Floats, Ints
from trussfe.model.arrays import is_unknown
from trussfe.numerics.arrays import ratio, sum_by


class RowKind(NamedTuple):
    name: str
    action: Action
    plane: Plane | None = None
    weights: tuple[int, int] = (0, 0)  # of a bending row: on the rotations of the start and the end


def _bending_kinds(plane: Plane) -> list[RowKind]:
    weights = {"bend": (-1, 1), "shear": (1, 1), "start": (1, 0), "end": (0, 1)}
    return [RowKind(f"{name} {plane.about}", plane.moment, plane, weights[name]) for name in weights]


STRETCH = 0
TWIST = 1
KINDS = [
    RowKind("stretch", AXIAL_FORCE),
    RowKind("twist", TORQUE),
    *_bending_kinds(XY_PLANE),
    *_bending_kinds(XZ_PLANE),
]
NAMES = [kind.name for kind in KINDS]
RIGIDITIES = [kind.action.rigidity for kind in KINDS]


def _other_end(kind: RowKind) -> int:
    """The number of `end` for `start`, and the reverse. Any other kind gives its own."""
    start, end = kind.weights
    if start and end:
        return KINDS.index(kind)
    return [(other.action, other.weights) for other in KINDS].index((kind.action, (end, start)))


def _patterns() -> tuple[Floats, Floats]:
    """Each deformation in terms of the local end movements, (kinds, 2, 6): a plain part, and a part to divide by L."""
    plain = np.zeros((len(KINDS), 2, 6))
    per_length = np.zeros((len(KINDS), 2, 6))
    for number, kind in enumerate(KINDS):
        if kind.plane is None:
            plain[number, :, kind.action.dof] = -1, 1
        else:
            chord_share = float(kind.plane.slope) * sum(kind.weights)
            plain[number, :, kind.plane.rotation] = kind.weights
            per_length[number, :, kind.plane.translation] = chord_share, -chord_share
    return plain, per_length


_WEIGHTS = np.array([kind.weights for kind in KINDS])
_DOF = np.array([kind.action.dof for kind in KINDS])
_OTHER_END = np.array([_other_end(kind) for kind in KINDS])
_PLAIN, _PER_LENGTH = _patterns()


def _kept_kinds(element: Element) -> Bools:
    """(beams, kinds): the deformations that this kind of structure has and the releases leave."""
    model = element.geometry.model
    beams = element.geometry.beams
    releases = model.members.releases[beams]
    has_dof = [dof in model.dofs for dof in range(6)]
    is_carried = ~(releases[:, 0] | releases[:, 1]) & has_dof
    is_symmetric = element.is_symmetric(beams)

    kept = [is_carried[:, AXIAL_FORCE.dof], is_carried[:, TORQUE.dof]]
    for plane in PLANES:
        has_shear = is_carried[:, plane.translation]
        has_moment = is_carried[:, plane.rotation]
        start_is_pinned, end_is_pinned = releases[:, :, plane.rotation].T
        start_spring, end_spring = model.members.end_springs[beams, :, plane.spring_column].T
        has_unequal_ends = has_moment & has_shear & ((start_spring != end_spring) | ~is_symmetric)
        bend = has_moment & ~has_unequal_ends
        shear = bend & has_shear
        start = has_unequal_ends | (has_shear & end_is_pinned & ~start_is_pinned)
        end = has_unequal_ends | (has_shear & start_is_pinned & ~end_is_pinned)
        kept += [bend, shear, start, end]
    return np.stack(kept, axis=1)


class Softened(NamedTuple):
    """The bending rows, in one plane, of the members that deform in shear, have end springs or are not symmetric."""

    plane: Plane
    rows: Ints
    members: Ints
    springs: Floats  # (rows, 2): the flexibility of the spring at each end


class Deformations:
    """The members' rows of B: first one for each bar, then those of each bending member in turn."""

    def __init__(self, element: Element) -> None:
        geometry = element.geometry
        self.element = element
        self.geometry = geometry
        self.model = geometry.model
        self.beam, self.beam_kind = np.nonzero(_kept_kinds(element))  # of each of `beam_rows`
        self.member: Ints = np.concatenate([geometry.bars, geometry.beams[self.beam]])
        self.kind: Ints = np.concatenate([np.full(len(geometry.bars), STRETCH), self.beam_kind])
        self.beam_rows = slice(len(geometry.bars), len(self.member))
        self.softened_planes = self._softened_planes()
        # For each row, the share that it has of the other end's rotation.
        self.carry_over: Floats = np.zeros(len(self.member), geometry.dtype)
        for softened in self.softened_planes:
            self.carry_over[softened.rows] = self._carry_over(softened)

    @property
    def softened_rows(self) -> Ints:
        """Those of both planes."""
        return np.concatenate([np.zeros(0, dtype=int), *(softened.rows for softened in self.softened_planes)])

    def end_weights(self, rows: Ints) -> Floats:
        """(rows, 2): a bending row is these times the rotations of the two ends from the chord."""
        weights = _WEIGHTS[self.kind[rows]]
        return weights + self.carry_over[rows, None] * weights[:, ::-1]

    def local_rows(self, rows: Ints | slice) -> Floats:
        """(rows, 2, 6), in the members' own axes."""
        kind = self.kind[rows]
        lengths = self.geometry.flexible_lengths[self.member[rows], None, None]
        patterns = _PLAIN[kind] + _PER_LENGTH[kind] / lengths
        shares = self.carry_over[rows]
        sharing = np.flatnonzero(shares)
        other = _OTHER_END[kind[sharing]]
        patterns[sharing] += shares[sharing, None, None] * (_PLAIN[other] + _PER_LENGTH[other] / lengths[sharing])
        return patterns

    def global_rows(self) -> Floats:
        """(rows, 2, dofs): on the joints, in global axes."""
        geometry = self.geometry
        if geometry.arms:
            return geometry.arms.to_joints(self.member, self._on_member_ends())[:, :, self.model.dofs]
        dofs = self.model.dofs
        dimension = self.model.dimension
        rows = np.zeros((len(self.member), 2, len(dofs)), geometry.dtype)
        of_bars = rows[: len(geometry.bars)]
        of_bars[:, 1, :dimension] = geometry.directions[geometry.bars, :dimension]
        of_bars[:, 0] = -of_bars[:, 1]
        rows[self.beam_rows] = self._turned_beam_rows()[:, :, dofs]
        return rows

    def _on_member_ends(self) -> Floats:
        """(rows, 2, 6), in global axes."""
        of_bars = np.zeros((len(self.geometry.bars), 2, 6))
        of_bars[:, :, :3] = self.geometry.directions[self.geometry.bars, None] * [[-1], [1]]
        return np.concatenate([of_bars, self._turned_beam_rows()])

    def _turned_beam_rows(self) -> Floats:
        local = self.local_rows(self.beam_rows).reshape(-1, 12)
        return to_global(self.geometry.beam_axes[self.beam], local).reshape(-1, 2, 6)

    def stiffness(self) -> Floats:
        """The diagonal of k: NaN where a property was not given, infinite for a rigid member."""
        element = self.element
        k = np.empty(len(self.member), self.geometry.dtype)
        k[: self.beam_rows.start] = element.axial_stiffness(AXIAL_FORCE, self.geometry.bars)
        for number in np.flatnonzero(np.bincount(self.beam_kind)).tolist():
            kind = KINDS[number]
            rows = self.beam_rows.start + np.flatnonzero(self.beam_kind == number)
            if kind.plane is None:
                k[rows] = element.axial_stiffness(kind.action, self.member[rows])
            else:
                k[rows] = element.bending_stiffness(kind.plane, self.member[rows], _WEIGHTS[number])
        for softened in self.softened_planes:
            k[softened.rows] = self.softened_stiffness(softened)
        return k

    def softened_stiffness(self, softened: Softened) -> Floats:
        """The k of those rows alone."""
        plane, rows, members, springs = softened
        weights = self.end_weights(rows)
        in_bending = self.element.bending_flexibility(plane, members, weights, weights)
        in_shear = self.element.shear_flexibility(plane.shear, members) * weights.sum(axis=1) ** 2
        in_springs = (springs * weights**2).sum(axis=1)
        flexibility = in_bending + in_shear + in_springs
        return np.where(flexibility == 0, np.inf, ratio(np.ones(len(rows)), flexibility))

    def unit_flexibility(self, rows: Ints) -> Floats:
        """1/k if EA, EI and GJ were 1 all along, without shear deformation or end springs."""
        weights = self.end_weights(rows)
        factors = np.where(self.kind[rows] > TWIST, bending_factor(weights, weights), 1)
        return self.geometry.flexible_lengths[self.member[rows]] * factors

    def free_deformations(self) -> Floats:
        """v0, (rows, cases): what heat and lack of fit would do to each member if nothing held it."""
        strains = self.model.loads.strains
        case_count = len(self.model.loads.cases)
        if not len(strains.member):
            return np.zeros((len(self.member), case_count))

        # Three terms: the elongation, and in each plane how far the end turns from the chord. The start turns back
        # by as much. A free member curves away from its hotter face.
        terms = [strains.elongation]
        weights = [_PLAIN[:, 1, AXIAL_FORCE.dof]]
        lengths = self.geometry.flexible_lengths[strains.member]
        for plane in PLANES:
            terms.append(-plane.slope * strains.gradient[:, plane.number] * lengths / 2)
            weights.append(_PLAIN[:, 1, plane.rotation] - _PLAIN[:, 0, plane.rotation])

        slots = strains.member * case_count + strains.case
        totals = sum_by(slots, np.column_stack(terms), self.geometry.member_count * case_count)
        totals = totals.reshape(-1, case_count, len(terms))
        free = np.einsum("rct,rt->rc", totals[self.member], np.column_stack(weights)[self.kind])
        free *= 1 - self.carry_over[:, None]
        return free

    def end_forces(self, forces: Floats) -> Floats:
        """(cases, beams, 2, 6): the local end forces that balance the basic forces q, (rows, cases)."""
        beams = self.geometry.beams
        of_beams = forces[self.beam_rows]
        by_kind = np.zeros((forces.shape[1], len(beams), len(KINDS)), self.geometry.dtype)
        by_kind[:, self.beam, self.beam_kind] = of_beams.T

        shares = self.carry_over[self.beam_rows]
        sharing = np.flatnonzero(shares)
        by_kind[:, self.beam[sharing], _OTHER_END[self.beam_kind[sharing]]] += of_beams[sharing].T * shares[sharing]

        shears = np.tensordot(by_kind, _PER_LENGTH, 1) / self.geometry.flexible_lengths[beams, None, None]
        return np.tensordot(by_kind, _PLAIN, 1) + shears

    def _softened_planes(self) -> list[Softened]:
        """Leaves out a plane that has no such rows."""
        beams = self.geometry.beams
        if not len(beams):
            return []
        is_unsymmetric = ~self.element.is_symmetric(beams)
        found = []
        for plane in PLANES:
            springs = self.model.members.end_springs[beams, :, plane.spring_column]
            has_springs = (springs[:, 0] < np.inf) | (springs[:, 1] < np.inf)
            has_shear_strain = self.element.least_rigidity(plane.shear, beams) < np.inf
            is_softened = has_springs | has_shear_strain | is_unsymmetric
            if not is_softened.any():
                continue
            own = np.flatnonzero(is_softened[self.beam] & (_DOF[self.beam_kind] == plane.rotation))
            rows = self.beam_rows.start + own
            if len(rows):
                found.append(Softened(plane, rows, self.member[rows], 1 / springs[self.beam[own]]))
        return found

    def _carry_over(self, softened: Softened) -> Floats:
        """Zero, but for the row of the end that has the softer spring, in a member with unequal ends."""
        plane, rows, members, springs = softened
        kind = self.kind[rows]
        own_end = _WEIGHTS[kind]
        other_end = _WEIGHTS[_OTHER_END[kind]]
        own_spring = (springs * own_end).sum(axis=1)
        other_spring = (springs * other_end).sum(axis=1)
        is_start = _OTHER_END[kind] > kind
        is_softer = (own_spring > other_spring) | ((own_spring == other_spring) & is_start)
        has_pin = self.model.members.releases[members, :, plane.rotation].any(axis=1)

        in_shear = self.element.shear_flexibility(plane.shear, members)
        coupling = self.element.bending_flexibility(plane, members, own_end, other_end) + in_shear
        flexibility = self.element.bending_flexibility(plane, members, other_end, other_end) + in_shear + other_spring
        flexibility[is_unknown(flexibility)] = 0
        # Where the other end is rigid or of unknown stiffness, any share will do.
        shares = np.where(flexibility > 0, ratio(-coupling, flexibility), 0.5)
        return np.where(is_softer & ~has_pin, shares, 0)

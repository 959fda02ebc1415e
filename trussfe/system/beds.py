"""The elastic beds under a model's members: their rows of B, and their push as a load along the members.

A member on a bed keeps its own rows. What the bed adds to its stiffness is split as L D Lt, and each column of L is one
more row: an end movement, plus shares of the later ones. Unlike the member's own rows, these resist rigid movement.
"""

from typing import NamedTuple

import numpy as np

from trussfe.elements.bed import Bed, BedLine, BedLoads, equal_cuts
from trussfe.elements.element import Concentrated, Element, Spread
from trussfe.elements.geometry import to_global
from trussfe.errors import ModelError
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import sum_by, take_rows
from trussfe.numerics.piecewise import Pieces, evaluate, shifted
from trussfe.system.ramps import Ramps, sum_of_ramps

MOST_WAVES = 100_000  # radians along one member. A rail of this many is some 50 km long
_ORDER = [0, 2, 1, 3]  # of the end movements in L: those across the member come first
_NO_STIFFNESS = 1e-12  # of its diagonal entry: a pivot that is only round-off


class _RowsOfBed(NamedTuple):
    """Those of one bed."""

    member: Ints  # indexes the bed's members
    movement: Ints  # the end movement that it has a unit of
    weights: Floats  # (rows, 4): on the end movements
    k: Floats
    per_force: Floats  # (rows, 4): the end movements that give it a unit force, and the member's other rows none


class BedLines(NamedTuple):
    """The line of each bed by its direction, on the pieces of all bending members. It is zero where there is no bed."""

    pieces: Pieces
    lines: dict[int, BedLine]
    added_shears: Floats | None  # those that were given, on these pieces


class Beds:
    """`spread`, `points` and `moments` are the bending members' loads, in local axes. `factors` are by load case."""

    def __init__(self, element: Element, spread: Spread, points: Concentrated, moments: Spread | None) -> None:
        self._geometry = element.geometry
        self._spread = spread
        self._points = points
        self._moments = moments or take_rows(spread, slice(0))
        self.each = {direction: Bed(element, direction) for direction in self._geometry.model.members.bed_directions}
        for bed in self.each.values():
            self._refuse_too_long(bed)

        self._rows = {direction: _rows_of(bed) for direction, bed in self.each.items()}
        parts = [(bed, self._rows[direction]) for direction, bed in self.each.items()]
        # These run over the rows of all the beds.
        self.member: Ints = np.concatenate([bed.members[rows.member] for bed, rows in parts])
        self.direction: Ints = np.concatenate([np.full(len(rows.k), bed.direction) for bed, rows in parts])
        self.movement: Ints = np.concatenate([rows.movement for _, rows in parts])
        self.k: Floats = np.concatenate([rows.k for _, rows in parts])
        self.local_rows: Floats = np.concatenate([_in_six_components(bed, rows.weights) for bed, rows in parts])
        self.fixed_end_forces = self._fixed_end_forces()

    def global_rows(self) -> Floats:
        """(rows, 2, dofs), on the joints and in global axes."""
        geometry = self._geometry
        rows = to_global(geometry.axes(self.member), self.local_rows.reshape(-1, 12)).reshape(-1, 2, 6)
        if geometry.arms:
            rows = geometry.arms.to_joints(self.member, rows)
        return rows[:, :, geometry.model.dofs]

    def end_forces(self, forces: Floats) -> Floats:
        """(cases, beams, 2, 6): the local end forces that go with the forces in the beds' rows, (rows, cases)."""
        of_rows = forces[:, :, None, None] * self.local_rows[:, None]
        return sum_by(self._geometry.beam_number[self.member], of_rows, len(self._geometry.beams)).swapaxes(0, 1)

    def cuts(self) -> tuple[Ints, Floats]:
        """The members and distances that leave pieces short enough for every bed."""
        waves = np.zeros(self._geometry.member_count)
        for bed in self.each.values():
            waves[bed.members] = np.maximum(waves[bed.members], bed.waves)
        return equal_cuts(self._geometry.flexible_lengths, waves)

    def lines(self, coarse: Pieces, factors: Floats, movements: Floats, added_shears: Floats | None) -> BedLines:
        """`coarse` is cut at the loads, and has the (planes, terms, pieces) shears that axial forces add, if any.

        `movements` are those of the bending members' ends, (beams, 2, 6), in local axes.
        """
        geometry = self._geometry
        members, distances = self.cuts()
        pieces = coarse.with_cuts(geometry.beam_number[members], distances)
        if added_shears is not None:
            added_shears = np.stack([_on_finer(coarse, shears, pieces) for shears in added_shears])

        lines = {}
        for direction, bed in self.each.items():
            own_beams = geometry.beam_number[bed.members]
            own_pieces, kept = pieces.of_members(own_beams)
            loads = self._loads(bed, own_pieces, factors)
            if bed.plane and added_shears is not None:
                loads = loads._replace(added_shear=added_shears[bed.plane.number][:, kept])
            own = np.array(bed.line(own_pieces, loads, _in_four_components(bed, movements[own_beams])))
            of_all = np.zeros((*own.shape[:2], len(pieces.member)))
            of_all[:, :, kept] = own
            lines[direction] = BedLine(*of_all)
        return BedLines(pieces, lines, added_shears)

    def grip_with_joints_still(self, factors: Floats, members: Ints, x: Floats) -> Floats:
        """The whole push of the bed along the axis, from the start of each of `members` to `x`."""
        bed = self.each[0]
        return _pushed_before(bed, *self._push_with_joints_still(bed, factors), members, x)

    def axial_forces(self, forces: Floats, members: Ints, x: Floats) -> Floats:
        """(points, cases): what the forces in the beds' rows, (rows, cases), add to the axial force at these points."""
        bed = self.each[0]
        rows = self._rows[0]
        own_forces = forces[self.direction == 0]
        count = len(bed.members)
        movements = sum_by(rows.member, rows.per_force[:, :, None] * own_forces[:, None], count)
        at_starts = sum_by(rows.member, rows.weights[:, :1] * own_forces, count)

        axial_forces = np.zeros((len(x), forces.shape[1]))
        points = np.flatnonzero(np.isin(members, bed.members))
        own = bed.members.searchsorted(members[points])
        axial_forces[points] = -at_starts[own]
        for number, line in enumerate(bed.end_lines):
            pushed = _pushed_before(bed, bed.unloaded_pieces, line.push, members[points], x[points])
            axial_forces[points] -= pushed[:, None] * movements[own, number]
        return axial_forces

    def _refuse_too_long(self, bed: Bed) -> None:
        too_long = bed.members[bed.waves * bed.lengths > MOST_WAVES]
        if len(too_long):
            table = self._geometry.model.members
            raise ModelError(
                f"{table.places[too_long[0]]}: the foundation is so stiff beside member {table.ids[too_long[0]]} that "
                f"its line would swing over {MOST_WAVES // 10:,} times; check the units of both"
            )

    def _fixed_end_forces(self) -> Floats:
        """(cases, beams, 2, 6): what the beds' push adds to the forces that hold the members' ends still."""
        geometry = self._geometry
        loads = geometry.model.loads
        forces = np.zeros((len(loads.cases), len(geometry.beams), 2, 6))
        tables = (self._spread, self._points, self._moments, loads.strains)
        cases = np.concatenate([table.case for table in tables])
        members = np.concatenate([table.member for table in tables])
        for bed in self.each.values():
            for case in np.flatnonzero(np.bincount(cases[np.isin(members, bed.members)])):
                alone = np.where(np.arange(len(forces)) == case, 1.0, 0.0)
                holding = bed.holding_forces(*self._push_with_joints_still(bed, alone))
                forces[case, geometry.beam_number[bed.members]] += _in_six_components(bed, holding)
        return forces

    def _push_with_joints_still(self, bed: Bed, factors: Floats) -> tuple[Pieces, Floats]:
        rows, members = _acting(self._points, bed, factors)
        pieces = bed.unloaded_pieces.with_cuts(members, self._points.at[rows])
        for spread in self._spread, self._moments:
            rows, members = _acting(spread, bed, factors)
            pieces = pieces.with_cuts(members.repeat(2), spread.span[rows].ravel())
        return pieces, bed.line(pieces, self._loads(bed, pieces, factors), np.zeros((len(bed.members), 4))).push

    def _loads(self, bed: Bed, pieces: Pieces, factors: Floats) -> BedLoads:
        couples = np.zeros((1, len(pieces.member)))
        if bed.plane and len(self._moments.member):
            couples = -bed.plane.slope * _intensities(self._moments, bed, pieces, factors)[bed.plane.normal]

        points = self._points
        rows, members = _acting(points, bed, factors)
        steps = _in_four_components(bed, points.values[rows, None]) * [1, -1] * factors[points.case[rows], None]
        is_inside = points.at[rows] < bed.lengths[members]
        loaded_pieces = pieces.at(members[is_inside], points.at[rows[is_inside]])
        return BedLoads.none(pieces)._replace(
            intensity=_intensities(self._spread, bed, pieces, factors)[bed.direction],
            couples=couples,
            steps=sum_by(loaded_pieces, steps[is_inside], len(pieces.member)),
            at_end=sum_by(members[~is_inside], steps[~is_inside], len(bed.members)),
            free_strain=self._free_strains(bed, factors),
        )

    def _free_strains(self, bed: Bed, factors: Floats) -> Floats:
        strains = self._geometry.model.loads.strains
        count = self._geometry.member_count
        if bed.plane:
            curvatures = -strains.gradient[:, bed.plane.number] * factors[strains.case]
            return sum_by(strains.member, curvatures, count)[bed.members]
        return sum_by(strains.member, strains.elongation * factors[strains.case], count)[bed.members] / bed.lengths


def _acting(loads: Spread | Concentrated, bed: Bed, factors: Floats) -> tuple[Ints, Ints]:
    """The rows of those loads that act on the bed's members, and the places of their members among the bed's."""
    rows = np.flatnonzero(np.isin(loads.member, bed.members) & (factors[loads.case] != 0))
    return rows, bed.members.searchsorted(loads.member[rows])


def _intensities(spread: Spread, bed: Bed, pieces: Pieces, factors: Floats) -> Floats:
    """(3, 2, pieces): the polynomials of these loads on the bed's members."""
    rows, members = _acting(spread, bed, factors)
    intensity = spread.intensity[rows] * factors[spread.case[rows], None, None]
    return sum_of_ramps(pieces, Ramps.between(members, spread.span[rows], intensity))


def _rows_of(bed: Bed) -> _RowsOfBed:
    rest = bed.added_stiffness()
    diagonal = np.einsum("mii->mi", rest).copy()
    weights = np.tile(np.eye(4), (len(rest), 1, 1))
    k = np.zeros((len(rest), 4))
    for movement in _ORDER:
        pivots = rest[:, movement, movement]
        resists = np.flatnonzero(pivots > _NO_STIFFNESS * diagonal[:, movement])
        k[resists, movement] = pivots[resists]
        weights[resists, movement] = rest[resists, movement] / pivots[resists, None]
        rest -= k[:, movement, None, None] * weights[:, movement, :, None] * weights[:, movement, None]
        rest[:, movement] = 0
        rest[:, :, movement] = 0
    member, row = np.nonzero(k)
    per_force = np.linalg.inv(weights)[member, :, row] / k[member, row, None]
    return _RowsOfBed(member, row, weights[member, row], k[member, row], per_force)


def _in_six_components(bed: Bed, values: Floats) -> Floats:
    """(rows, 2, 6), in local axes, from the bed's own (rows, 4)."""
    local = np.zeros((len(values), 2, 6))
    local[:, :, bed.direction] = values[:, 0::2]
    if bed.plane:
        local[:, :, bed.plane.rotation] = bed.plane.slope * values[:, 1::2]
    return local


def _in_four_components(bed: Bed, local: Floats) -> Floats:
    """The reverse. It gives two for each end that `local` has."""
    values = np.zeros((len(local), 2 * local.shape[1]))
    values[:, 0::2] = local[:, :, bed.direction]
    if bed.plane:
        values[:, 1::2] = bed.plane.slope * local[:, :, bed.plane.rotation]
    return values


def _on_finer(coarse: Pieces, polynomial: Floats, finer: Pieces) -> Floats:
    parent = coarse.at(finer.member, finer.start)
    length = coarse.length[parent]
    return shifted(polynomial[:, parent], (finer.start - coarse.start[parent]) / length, finer.length / length)


def _pushed_before(bed: Bed, pieces: Pieces, push: Floats, members: Ints, x: Floats) -> Floats:
    """The integral of a bed's push up to each `x`; zero on a member that does not lie on it."""
    pushed = np.zeros(len(x))
    points = np.flatnonzero(np.isin(members, bed.members))
    piece = pieces.at(bed.members.searchsorted(members[points]), x[points])
    places = pieces.places(piece, x[points])
    pushed[points] = evaluate(pieces.integral(push)[:, piece], places)
    return pushed

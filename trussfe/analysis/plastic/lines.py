"""The actions along all the members in one case, as functions of the basic forces q and of the load factor."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array

from trussfe.analysis.plastic.strengths import governing_strengths
from trussfe.elements.actions import AXIAL_FORCE, MOMENT_Z, SHEAR_Y
from trussfe.elements.span_loads import span_loads
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import concatenated, ratio, sum_by, take_rows
from trussfe.numerics.grouping import ranks_within
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.piecewise import Pieces, added, evaluate, turning_points
from trussfe.system.assembly import System
from trussfe.system.member_lines import MemberLines
from trussfe.system.ramps import Ramps, sum_of_ramps

# A moment under a linear load is a cubic, and so is the plastic modulus of any shape that tapers.
CUBIC_PLACES = np.linspace(0, 1, 4)
_STRAIGHT = 1e-10  # of a line's size: a smaller bulge is round-off


class YieldPoints(NamedTuple):
    """Points of members, each with one sign of its action."""

    piece: Ints
    place: Floats  # from 0 to 1 along the piece
    sign: Floats

    @property
    def is_inside(self) -> Bools:
        return (self.place > 0) & (self.place < 1)


def with_both_signs(pieces: Ints, places: Floats) -> YieldPoints:
    """At each of the places, on each of the pieces."""
    grids = np.meshgrid(pieces, places, [1.0, -1.0], indexing="ij")
    return YieldPoints(*(grid.ravel() for grid in grids))


class ActionLine(NamedTuple):
    """One action of each member: a straight line that depends on q, plus the factor times `of_loads`."""

    pieces: Pieces
    at_start: Matrix  # (members, rows of B)
    slope: Matrix  # likewise
    of_loads: Floats  # (4, pieces), with the ends of the members held

    def distances(self, stations: YieldPoints) -> Floats:
        """From the starts of their members."""
        piece, place, _ = stations
        return self.pieces.start[piece] * (1 - place) + self.pieces.end[piece] * place

    def terms(self, stations: YieldPoints) -> tuple[Matrix, Floats]:
        """The action times each station's sign: its matrix on q, and its part for each unit of the factor."""
        members = self.pieces.member[stations.piece]
        on_forces = self.at_start[members] + diags_array(self.distances(stations)) @ self.slope[members]
        return csr_array(diags_array(stations.sign) @ on_forces), signed_values(self.of_loads, stations)

    def polynomial(self, forces: Floats, factor: float) -> Floats:
        return self.pieces.plus_line(factor * self.of_loads, self.at_start @ forces, self.slope @ forces)


def signed_values(polynomial: Floats, stations: YieldPoints) -> Floats:
    return stations.sign * evaluate(polynomial[:, stations.piece], stations.place)


class GoverningLines:
    """`governing` is what yields: the moment of a bending member, and the axial force of a bar."""

    def __init__(self, system: System, factors: Floats) -> None:
        """`factors` is by load case."""
        self.system = system
        self.factors = factors
        self._bar_spread, self._bar_points = span_loads(system.element, on_bars=True)
        self.pieces = self._cut_at_loads()
        self.governing, self.axial = self._lines()

        pieces = self.pieces
        distances = pieces.start + CUBIC_PLACES[:, None] * pieces.length
        shares = distances / system.geometry.flexible_lengths[pieces.member]
        strengths = governing_strengths(system.model.members, pieces.member, shares)
        self.can_yield: Bools = np.isfinite(strengths[0])  # by piece
        strengths[:, ~self.can_yield] = 0
        self._strength = np.linalg.solve(np.vander(CUBIC_PLACES, increasing=True), strengths - strengths[0])
        self._strength[0] = strengths[0]
        self._curved = np.flatnonzero(self.can_yield & (_bulges(self.governing.of_loads) | _bulges(self._strength)))

    def strengths(self, stations: YieldPoints) -> Floats:
        return evaluate(self._strength[:, stations.piece], stations.place)

    def usage(self, stations: YieldPoints, forces: Floats, factor: float) -> Floats:
        """The action over the strength."""
        return signed_values(self.governing.polynomial(forces, factor), stations) / self.strengths(stations)

    def first_stations(self) -> YieldPoints:
        """Enough that an action which passes zero at none of them is zero everywhere."""
        ends = with_both_signs(np.flatnonzero(self.can_yield), CUBIC_PLACES[[0, -1]])
        inside = with_both_signs(self._curved, CUBIC_PLACES[1:-1])
        # An action has no peak of a sign that it bulges away from at both ends of its piece.
        _, _, second, third = inside.sign * self.governing.of_loads[:, inside.piece]
        return concatenated(ends, take_rows(inside, np.minimum(second, second + 3 * third) < 0))

    def peaks(self, forces: Floats, factor: float) -> YieldPoints:
        """The points inside pieces where the action may come nearest to the strength, or pass it farthest."""
        action = self.governing.polynomial(forces, factor)[:, self._curved]
        found = []
        for sign in 1.0, -1.0:
            places = turning_points(sign * action - self._strength[:, self._curved])
            pieces = np.broadcast_to(self._curved, places.shape)
            found.append(YieldPoints(pieces.ravel(), places.ravel(), np.full(places.size, sign)))
        stations = concatenated(*found)
        return take_rows(stations, stations.is_inside)

    def across(self, peaks: YieldPoints, counts: Ints, forces: Floats, factor: float) -> YieldPoints:
        """So many stations for each peak, evenly over the stretch in which the action passes the strength."""
        excess = peaks.sign * self.governing.polynomial(forces, factor)[:, peaks.piece] - self._strength[:, peaks.piece]
        curvatures = np.abs(2 * excess[2] + 6 * excess[3] * peaks.place)
        reaches = np.sqrt(ratio(2 * evaluate(excess, peaks.place), curvatures))
        peak, rank = ranks_within(counts)
        places = peaks.place[peak] + reaches[peak] * (2 * (rank + 1) / (counts[peak] + 1) - 1)
        stations = take_rows(peaks, peak)._replace(place=places)
        return take_rows(stations, stations.is_inside)

    def _cut_at_loads(self) -> Pieces:
        system = self.system
        members = []
        distances = []
        for spread in system.spread_loads, system.spread_moments, self._bar_spread:
            if spread is not None:
                acts = self.factors[spread.case] != 0
                members.append(spread.member[acts].repeat(2))
                distances.append(spread.span[acts].ravel())
        for points in system.point_loads, self._bar_points:
            acts = self.factors[points.case] != 0
            members.append(points.member[acts])
            distances.append(points.at[acts])
        return Pieces(system.geometry.flexible_lengths, np.concatenate(members), np.concatenate(distances))

    def _lines(self) -> tuple[ActionLine, ActionLine]:
        """The governing one, and the axial one."""
        system = self.system
        geometry = system.geometry
        axial = np.zeros((4, len(self.pieces.member)))
        if len(geometry.bars):
            pieces, places = self.pieces.of_members(geometry.bars)
            axial[:3, places] = self._held_bars(pieces)
        governing = axial.copy()
        if len(geometry.beams):
            pieces, places = self.pieces.of_members(geometry.beams)
            holding = np.tensordot(self.factors, system.fixed_end_forces[:, :, 0], 1)
            held = MemberLines(system, self.factors, holding, np.zeros(system.B.shape[1]), pieces=pieces)
            governing[:, places] = held.polynomial(MOMENT_Z.name)
            axial[:, places] = added(axial[:, places], held.polynomial(AXIAL_FORCE.name))

        rows = np.arange(system.member_rows)
        owners = system.deformations.member
        on_starts = system.deformations.local_rows(rows)[:, 0]

        def by_member(values: Floats) -> Matrix:
            return csr_array((values, (owners, rows)), shape=(geometry.member_count, system.B.shape[0]))

        tension = -on_starts[:, AXIAL_FORCE.dof]
        at_starts = np.where(system.model.members.is_bar[owners], tension, -on_starts[:, MOMENT_Z.dof])
        return (
            ActionLine(self.pieces, by_member(at_starts), by_member(on_starts[:, SHEAR_Y.dof]), governing),
            ActionLine(self.pieces, by_member(tension), by_member(np.zeros(len(rows))), axial),
        )

    def _held_bars(self, pieces: Pieces) -> Floats:
        """The axial force that the loads along the bars cause, on the `pieces` of the bars alone."""
        geometry = self.system.geometry
        spread = self._bar_spread
        points = self._bar_points
        number = np.cumsum(self.system.model.members.is_bar) - 1

        def along(loads: Floats, cases: Ints, members: Ints) -> Floats:
            return np.einsum("r...i,ri->r...", loads, geometry.directions[members] * self.factors[cases, None])

        acts = self.factors[spread.case] != 0
        intensity = along(spread.intensity, spread.case, spread.member)[acts, :, None] * [1, 0, 0]
        ramps = Ramps.between(number[spread.member[acts]], spread.span[acts], intensity)

        forces = along(points.values[:, :3], points.case, points.member)
        forces[points.at == geometry.flexible_lengths[points.member]] = 0
        jumps = sum_by(pieces.at(number[points.member], points.at), forces, len(pieces.member))
        shares = self.system.bar_shares
        on_starts = along(shares.forces[:, 0], shares.case, shares.member)
        jumps[pieces.first] -= sum_by(number[shares.member], on_starts, len(pieces.first))
        return -pieces.integral(sum_of_ramps(pieces, ramps)[0], jumps)


def _bulges(polynomial: Floats) -> Bools:
    sizes = np.abs(polynomial)
    return np.asarray(sizes[2:].sum(axis=0) > _STRAIGHT * sizes.sum(axis=0))

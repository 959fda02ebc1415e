"""How members move on an elastic bed, in one of their own directions.

A member's state is its deflection, the slope of its section, its shear force and its moment. On a piece that is no
longer than the bed's characteristic length, a short power series gives the state to round-off. The pieces are then
fitted to each other and to the joints all at once, so nothing overflows in a long member or cancels in a short one.

Stretching follows the same equations as bending in shear alone, so a bed along the axis shares them.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import ACTIONS, PLANES
from trussfe.elements.element import Element
from trussfe.elements.shapes import END_SHAPES
from trussfe.model import Floats, Ints
from trussfe.numerics.chains import solve_chains
from trussfe.numerics.grouping import ranks_within
from trussfe.numerics.piecewise import Pieces, shifted

TERMS = 19  # the next is under round-off, on a piece that is one radian of the wave long
_CUBIC = 4  # terms
_DEFLECTION, _SLOPE, _SHEAR, _MOMENT = range(4)

# A rigid member stands in as one with a trace of flexibility. Its forces come from statics, and not from that trace.
# So does one of unknown stiffness, whose rows can then still tell whether the structure stands.
_TRACE_OF_BED = 1e-16
_TRACE_OF_ENDS = 1e-8  # of the flexibility in shear and in end springs: round-off is magnified by the inverse


class BedLoads(NamedTuple):
    """On some pieces of a bed's members, in the bed's direction. A moment has the sign of its step in the diagram."""

    intensity: Floats  # (terms, pieces)
    added_shear: Floats  # (terms, pieces): what an axial force adds on the deflected shape
    couples: Floats  # (terms, pieces): moments per length
    steps: Floats  # (pieces, 2): the force and the moment at the start of each
    at_end: Floats  # (members, 2): those at each member's very end
    free_strain: Floats  # by member: the curvature that heat would give it, or along the axis its strain

    @classmethod
    def none(cls, pieces: Pieces) -> "BedLoads":
        nothing = np.zeros((1, len(pieces.member)))
        member_count = len(pieces.first)
        steps = np.zeros((len(pieces.member), 2))
        return cls(nothing, nothing, nothing, steps, np.zeros((member_count, 2)), np.zeros(member_count))


class BedLine(NamedTuple):
    """Polynomials on the pieces of a bed's members."""

    deflection: Floats
    slope: Floats  # of the section
    push: Floats  # of the bed, per length


class Bed:
    """The members that have a bed along one local axis, `direction`. Their `pieces` are `unloaded_pieces`, or shorter.

    Movements of the ends, and forces on them, are (members, 4): across and as a slope, at the start and at the end.
    """

    def __init__(self, element: Element, direction: int) -> None:
        table = element.geometry.model.members
        self.direction = direction
        self.plane = next((plane for plane in PLANES if plane.translation == direction), None)
        self.members: Ints = np.flatnonzero(table.bed_moduli(np.arange(len(table.ids)), direction))
        self.modulus: Floats = table.bed_moduli(self.members, direction)
        self.lengths: Floats = element.geometry.flexible_lengths[self.members]

        count = len(self.members)
        self._shear = np.nan_to_num(1 / element.least_rigidity(ACTIONS[direction], self.members))
        self._slides = table.releases[self.members, :, direction]
        if self.plane:
            self._springs = 1 / table.end_springs[self.members, :, self.plane.spring_column]
            self._is_pinned = table.releases[self.members, :, self.plane.rotation]
            self._bending = self._with_trace(1 / element.least_rigidity(self.plane.moment, self.members))
        else:
            self._springs = np.zeros((count, 2))
            self._is_pinned = np.tile([False, True], (count, 1))
            self._bending = np.zeros(count)
            self._shear = np.fmax(self._shear, _TRACE_OF_BED / (self.modulus * self.lengths**2))

        # In radians per length: how fast its line can swing and die away.
        self.waves: Floats = np.maximum((self.modulus * self._bending) ** 0.25, np.sqrt(self.modulus * self._shear))

    @cached_property
    def unloaded_pieces(self) -> Pieces:
        return Pieces(self.lengths, *equal_cuts(self.lengths, self.waves))

    @cached_property
    def end_lines(self) -> list[BedLine]:
        """On `unloaded_pieces`: under a unit of each of the four end movements."""
        return self._under_end_movements(self.modulus, self.unloaded_pieces)

    def line(self, pieces: Pieces, loads: BedLoads, movements: Floats) -> BedLine:
        """Under these loads, and these movements of the joints."""
        return self._line(self.modulus, pieces, loads, movements)

    def holding_forces(self, pieces: Pieces, push: Floats) -> Floats:
        """What holds the members' ends still under this load per length, if they had no bed."""
        powers = np.arange(_CUBIC)[:, None] + np.arange(len(push))
        moments = (1 / (powers + 1)) @ push * pieces.length  # the integrals of the push times each power
        lengths = self.lengths[pieces.member]
        work = []
        for shape in self._plain_shapes:
            on_pieces = shifted(shape[:, pieces.member], pieces.start / lengths, pieces.length / lengths)
            work.append(np.add.reduceat((on_pieces * moments).sum(axis=0), pieces.first))
        return -np.column_stack(work)

    def added_stiffness(self) -> Floats:
        """(members, 4, 4): the exact stiffness less that without a bed. It is found as a work, not as a difference."""
        columns = np.stack([self.holding_forces(self.unloaded_pieces, line.push) for line in self.end_lines], axis=2)
        return (columns + columns.mT) / 2

    @cached_property
    def _plain_shapes(self) -> list[Floats]:
        """The cubics along whole members that the four end movements would give without a bed."""
        whole = Pieces(self.lengths, np.zeros(0, dtype=int), np.zeros(0))
        return [line.deflection[:_CUBIC] for line in self._under_end_movements(np.zeros(len(self.members)), whole)]

    def _under_end_movements(self, modulus: Floats, pieces: Pieces) -> list[BedLine]:
        units = np.eye(END_SHAPES)
        if not self.plane:
            units[1::2] = 0
        no_loads = BedLoads.none(pieces)
        return [self._line(modulus, pieces, no_loads, np.tile(unit, (len(self.members), 1))) for unit in units]

    def _with_trace(self, bending: Floats) -> Floats:
        """1/EI, with a trace for a rigid member."""
        lengths = self.lengths
        of_bed = 1 / (self.modulus * lengths)
        of_ends = self._shear * lengths + self._springs.sum(axis=1) * lengths**2
        trace = np.fmax(_TRACE_OF_BED * of_bed, _TRACE_OF_ENDS * np.minimum(of_ends, of_bed)) / lengths**3
        return np.fmax(bending, trace)

    def _line(self, modulus: Floats, pieces: Pieces, loads: BedLoads, movements: Floats) -> BedLine:
        rates = self._rates(modulus)[pieces.member] * pieces.length[:, None, None]
        sources = self._sources(pieces, loads) * pieces.length[:, None]
        steps = np.pad(loads.steps, [(0, 0), (_SHEAR, 0)])
        transfers = _transfers(rates)
        from_loads = _series(rates, steps, sources).sum(axis=0)

        sizes = self._state_sizes(modulus)
        of_pieces = sizes[pieces.member]
        conditions = self._conditions(loads, movements)
        conditions[:, :, :-1] *= np.tile(sizes, 2)[:, None]
        conditions /= np.abs(conditions[:, :, :-1]).max(axis=2, keepdims=True)
        scaled_transfers = transfers * of_pieces[:, None] / of_pieces[:, :, None]
        states = solve_chains(pieces.member, scaled_transfers, from_loads / of_pieces, conditions) * of_pieces

        series = _series(rates, states + steps, sources)
        deflection = _without_traces(series[:, :, _DEFLECTION])
        return BedLine(deflection, _without_traces(series[:, :, _SLOPE]), -modulus[pieces.member] * deflection)

    def _rates(self, modulus: Floats) -> Floats:
        """(members, 4, 4): how fast each part of the state changes, for a unit of each."""
        rates = np.zeros((len(self.members), 4, 4))
        rates[:, _DEFLECTION, _SLOPE] = 1
        rates[:, _DEFLECTION, _SHEAR] = -self._shear
        rates[:, _SHEAR, _DEFLECTION] = -modulus
        if self.plane:
            rates[:, _SLOPE, _MOMENT] = self._bending
            rates[:, _MOMENT, _SHEAR] = 1
        return rates

    def _sources(self, pieces: Pieces, loads: BedLoads) -> Floats:
        """(TERMS, pieces, 4): how fast the loads change each part of the state."""
        sources = np.zeros((TERMS, len(pieces.member), 4))
        sources[: len(loads.intensity), :, _SHEAR] = loads.intensity
        sources[: len(loads.added_shear), :, _MOMENT] = loads.added_shear
        sources[: len(loads.added_shear), :, _DEFLECTION] = -self._shear[pieces.member] * loads.added_shear
        sources[: len(loads.couples), :, _MOMENT] += loads.couples
        strained = _SLOPE if self.plane else _DEFLECTION
        sources[0, :, strained] += loads.free_strain[pieces.member]
        return sources

    def _state_sizes(self, modulus: Floats) -> Floats:
        """(members, 4): a unit deflection, and the slope, shear force and moment that go with it."""
        reach = self.lengths / np.where(modulus > 0, self.waves * self.lengths, 0).clip(min=1)
        in_springs = np.minimum(self._springs.sum(axis=1) * reach**2, 1 / (self.modulus * reach))
        flexibility = self._bending * reach**3 + self._shear * reach + in_springs
        return np.column_stack([np.ones(len(reach)), 1 / reach, 1 / flexibility, reach / flexibility])

    def _conditions(self, loads: BedLoads, movements: Floats) -> Floats:
        """As `solve_chains` takes them. An end moves with its joint, or else it is released and carries nothing."""
        count = len(self.members)
        conditions = np.zeros((count, END_SHAPES, 9))
        unbalanced = np.stack([np.zeros((count, 2)), -loads.at_end], axis=1)
        for end, outwards in enumerate((-1, 1)):
            across = conditions[:, 2 * end]
            turning = conditions[:, 2 * end + 1]
            state = 4 * end
            force, moment = unbalanced[:, end].T
            slides = self._slides[:, end]
            across[:, state + _DEFLECTION] = ~slides
            across[:, state + _SHEAR] = slides
            across[:, -1] = np.where(slides, force, movements[:, 2 * end])

            is_pinned = self._is_pinned[:, end]
            spring = outwards * self._springs[:, end]
            turning[:, state + _SLOPE] = ~is_pinned
            turning[:, state + _MOMENT] = np.where(is_pinned, 1, spring)
            turning[:, -1] = np.where(is_pinned, moment, movements[:, 2 * end + 1] + spring * moment)
        return conditions


def equal_cuts(lengths: Floats, waves: Floats) -> tuple[Ints, Floats]:
    """The members and distances that leave pieces of at most a radian. A piece alone would not be cut again."""
    counts = np.ceil(waves * lengths - 1e-6).astype(int)
    member, rank = ranks_within(counts.clip(min=0))
    return member, lengths[member] * rank / counts[member]


def _transfers(rates: Floats) -> Floats:
    """(pieces, 4, 4): from the state at the start of an unloaded piece to that at its end."""
    total = np.broadcast_to(np.eye(4), rates.shape)
    for power in range(TERMS - 1, 0, -1):
        total = np.eye(4) + rates @ total / power
    return total


def _series(rates: Floats, start: Floats, sources: Floats) -> Floats:
    """(TERMS, pieces, 4): the polynomials of the state."""
    series = np.empty(sources.shape)
    series[0] = start
    for power in range(1, TERMS):
        series[power] = (np.einsum("pij,pj->pi", rates, series[power - 1]) + sources[power - 1]) / power
    return series


def _without_traces(polynomial: Floats) -> Floats:
    """Without the terms that are far under round-off, which would only slow the search for extremes."""
    return np.where(np.abs(polynomial) < 1e-30 * np.abs(polynomial).max(axis=0), 0.0, polynomial)

"""The extremes along the bending members in one moving case."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.moving.deck import ROUND_OFF
from trussfe.analysis.moving.traffic import LinearResult, Measure
from trussfe.elements.element import Stretches
from trussfe.model import Bools, Floats, Ints
from trussfe.model.properties import STRESS_MODULUS_Y, STRESS_MODULUS_Z
from trussfe.numerics.maxima import Contest, Greatest
from trussfe.numerics.piecewise import shifted
from trussfe.results.moving.case import MovingCase
from trussfe.results.positions import VaryingExtremes, VaryingPeak
from trussfe.results.spans import Spans

_LOCAL_MOVEMENTS = ("dx", "dy", "dz")
_SIGNS = np.array([-1.0, 1.0])  # of the two sides of a result
_BESIDE = 1e-7  # of a member's length: a peak may be on either side of a jump


class _PeakRivals(NamedTuple):
    """Ways in which a result may be at its greatest. Each is shares of `linear`, plus the length of `vector`."""

    linear: list[LinearResult]
    vector: list[LinearResult]
    shares: Floats  # (rivals, linear parts, pieces or 1)
    side: Ints  # of each rival: 0 if it is for the peak of the result's negative, and 1 if for its own
    applies: Bools | bool = True  # to which pieces


class _Entries(NamedTuple):
    """Each rival on each of some pieces."""

    measure: Measure
    piece: Ints
    side: Ints
    row: Ints  # of the piece, among those that were given


class AlongMembers:
    """Of one result, in the unit that it is shown in. `beams` index `Geometry.beams`.

    An extreme that is no larger than `harmless` is not refined, and may come out too small. With a size `to_beat`,
    that holds for every extreme but the largest of all the members.
    """

    def __init__(
        self, case: MovingCase, name: str, beams: Ints, harmless: float = -np.inf, to_beat: float | None = None
    ) -> None:
        self._case = case
        self._model = case.model
        self._name = name
        self._beams = beams
        self._unit_size = case.model.units.size(name)
        self._harmless = harmless * self._unit_size
        self._leading = None if to_beat is None else np.array([to_beat * self._unit_size])
        self._lines = case.static_lines
        self._pieces = self._lines.pieces
        self._parts = case.readings.parts_at(self._pieces.member, self._pieces.start)

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest value of a linear result, at a distance along each of the members."""
        pieces = self._pieces.at(self._beams, x)
        places = (x - self._pieces.start[pieces]) / self._pieces.length[pieces]
        negative, positive = self._both_at(self._part(self._name), pieces, places) / self._unit_size
        return 0.0 - negative, positive

    def extremes(self, spans: Spans) -> VaryingExtremes:
        """A `deflection` is measured over `spans`, which has a row for every bending member."""
        axes = [axis for axis in self._model.dofs if axis < 3]
        if self._name == "u":
            return self._lengths([self._part(_LOCAL_MOVEMENTS[axis]) for axis in axes])
        if self._name == "deflection":
            return self._lengths([self._from_chord(axis, spans) for axis in axes if axis != 0])
        return VaryingExtremes.of(*self._greatest(self._rivals()))

    def extremes_near(self, known: VaryingExtremes) -> VaryingExtremes:
        """Of a stress or a linear result, at the places of the `known` extremes alone. The vehicles still move."""
        return VaryingExtremes.of(*self._greatest_near(self._rivals(), np.array([known.min_at, known.max_at])))

    def _rivals(self) -> list[_PeakRivals]:
        return self._stresses() if self._name == "stress" else [_both_signs(self._part(self._name))]

    def _part(self, name: str) -> LinearResult:
        gauges = self._case.readings.along(name).take(self._parts.gauge)
        return LinearResult(gauges, self._lines.polynomial(name))

    def _from_chord(self, axis: int, spans: Spans) -> LinearResult:
        """The movement along a local axis, less that of the straight line between the ends of the span."""
        pieces = self._pieces
        line = self._part(_LOCAL_MOVEMENTS[axis])
        at_start, at_end = -spans.chord_weights()[:, :, :, axis].transpose(1, 0, 2, 3)
        chord = self._case.of_joints(spans.nodes, np.stack([at_start, at_end - at_start]))
        offset, rise = chord.static
        static = pieces.plus_line(line.static, offset, rise / pieces.end[pieces.last])
        gauges = chord.gauges.take(pieces.member)
        lengths = pieces.end[pieces.last][pieces.member, None]
        on_parts = shifted(gauges.weights, self._parts.start[:, None] / lengths, self._parts.length[:, None] / lengths)
        return LinearResult(line.gauges.plus(gauges._replace(weights=on_parts)), static)

    def _lengths(self, components: list[LinearResult]) -> VaryingExtremes:
        """Of the length of a vector."""
        if len(components) > 1:
            _, greatest = self._greatest([_PeakRivals([], components, np.zeros((1, 0, 1)), np.array([1]))])
            return VaryingExtremes.of(self._zero_at_an_end(components), greatest)
        (component,) = components
        return _magnitudes(*self._greatest([_both_signs(component)], self._moves_both_ways(component)))

    def _moves_both_ways(self, part: LinearResult) -> Bools:
        """By member: whether the middle of one of its pieces can."""
        pieces = np.flatnonzero(np.isin(self._pieces.member, self._beams))
        down, up = self._both_at(part, pieces, np.full(len(pieces), 0.5))
        return np.isin(np.arange(len(self._pieces.first)), self._pieces.member[pieces[(down > 0) & (up > 0)]])

    def _stresses(self) -> list[_PeakRivals]:
        """The compression and the tension: at each corner of the section, or anywhere round a circular one."""
        system = self._case.static.system
        members = system.geometry.beams[self._pieces.member]
        section = system.element.section_at(members, np.zeros(len(members)))
        axial = self._softened("N", "A").scaled(1 / section.area)
        bending = [self._softened("Mz", STRESS_MODULUS_Z).scaled(1 / section.Wz)]
        if self._model.dimension == 3:
            bending.append(self._softened("My", STRESS_MODULUS_Y).scaled(1 / section.Wy))
        corners = section.corners(in_space=len(bending) == 2)
        shares = np.array([np.broadcast_arrays(np.ones(len(members)), *corner[: len(bending)]) for corner in corners])
        sides = np.array([0, 1]).repeat(len(shares))
        at_corners = _PeakRivals([axial, *bending], [], np.concatenate([-shares, shares]), sides, ~section.is_round)
        return [at_corners, _both_signs(axial)._replace(vector=bending, applies=section.is_round)]

    def _softened(self, action: str, resisting: str) -> LinearResult:
        """An action, times the `resisting` property at the member's start over that at each point."""
        system = self._case.static.system
        gauges, static = self._part(action)
        members = system.geometry.beams[self._pieces.member]
        static = system.element.softened(resisting, Stretches(members, self._pieces.start, self._pieces.length), static)
        terms, count, width = gauges.weights.shape
        parts = Stretches(*(column.repeat(width) for column in (members, self._parts.start, self._parts.length)))
        weights = system.element.softened(resisting, parts, gauges.weights.reshape(terms, -1))
        return LinearResult(gauges._replace(weights=weights.reshape(-1, count, width)), static)

    def _both_at(self, part: LinearResult, pieces: Ints, places: Floats) -> Floats:
        """(sides, pieces): the peak of its negative and its own peak, at one place in each, in consistent units."""
        count = len(self._pieces.member)
        measure = self._case.measure(self._name, [part], [], self._pieces)
        both = measure.take(np.tile(np.arange(count), 2), _SIGNS.repeat(count)[None])
        values, _ = self._case.traffic.at(both, np.append(pieces, pieces + count), np.tile(places, 2))
        return values.reshape(2, -1)

    def _greatest(self, kinds: list[_PeakRivals], only_larger: Bools | bool = False) -> tuple[VaryingPeak, VaryingPeak]:
        """Of each side, anywhere along each member. Where `only_larger` matters, the other may come out too small."""
        pieces = self._pieces
        traffic = self._case.traffic
        count = len(pieces.first)
        chosen = np.flatnonzero(np.isin(pieces.member, self._beams))
        best = Greatest(2 * count, 1 + traffic.details)  # the place comes before the vehicles' details
        for rivals in kinds:
            entries = self._entries(rivals, chosen)
            if not len(entries.piece):
                continue
            members = pieces.member[entries.piece]
            owners = entries.side * count + members
            groups = np.where(np.broadcast_to(only_larger, count)[members], members, owners)
            values, details = traffic.along(entries.measure, self._contest(groups))
            share = details[:, 0]
            details[:, 0] = pieces.start[entries.piece] * (1 - share) + pieces.end[entries.piece] * share
            best.offer(owners, values, details)
        return self._peaks(best)

    def _contest(self, groups: Ints) -> Contest:
        if self._leading is None:
            return Contest.of(groups, self._harmless)
        return Contest(np.zeros_like(groups), self._leading)

    def _greatest_near(self, kinds: list[_PeakRivals], x: Floats) -> tuple[VaryingPeak, VaryingPeak]:
        """Just before and just after the (sides, members) distances, where those are known."""
        pieces = self._pieces
        traffic = self._case.traffic
        count = len(pieces.first)
        lengths = pieces.end[pieces.last][self._beams, None]
        beside = x[:, :, None] + lengths * [-_BESIDE, _BESIDE]
        is_inside = (beside >= 0) & (beside <= lengths)
        sides, rows, _ = np.nonzero(is_inside)
        x = beside[is_inside]
        on = pieces.at(self._beams[rows], x)
        places = (x - pieces.start[on]) / pieces.length[on]
        best = Greatest(2 * count, 1 + traffic.details)
        for rivals in kinds:
            entries = self._entries(rivals, on)
            own = np.flatnonzero(entries.side == sides[entries.row])
            if len(own):
                points = entries.row[own]
                values, positions = traffic.at(entries.measure, own, places[points])
                owners = sides[points] * count + pieces.member[on[points]]
                best.offer(owners, values, np.column_stack([x[points], positions]))
        return self._peaks(best)

    def _entries(self, rivals: _PeakRivals, pieces: Ints) -> _Entries:
        """On those of these pieces where the rivals apply, and are known."""
        measure = self._case.measure(self._name, rivals.linear, rivals.vector, self._pieces)
        shares = np.broadcast_to(rivals.shares, (*rivals.shares.shape[:2], len(measure.start)))
        is_entered = rivals.applies & measure.is_known() & np.isfinite(shares).all(axis=1)
        rival, row = np.nonzero(is_entered[:, pieces])
        piece = pieces[row]
        return _Entries(measure.take(piece, shares[rival, :, piece].T), piece, rivals.side[rival], row)

    def _peaks(self, best: Greatest) -> tuple[VaryingPeak, VaryingPeak]:
        """`best` has every member's negative side, and then its positive."""
        values = best.values.reshape(2, -1)[:, self._beams]
        details = best.details.reshape(2, len(self._pieces.first), -1)[:, self._beams]
        shown = np.where(np.isinf(values), np.nan, values / self._unit_size)
        negative, positive = (VaryingPeak(shown[side], details[side, :, 0], details[side, :, 1:]) for side in (0, 1))
        return negative, positive

    def _zero_at_an_end(self, components: list[LinearResult]) -> VaryingPeak:
        """The least length of a vector is known only where the static loads alone leave it zero at a member's end."""
        pieces = self._pieces
        floor = 1000 * ROUND_OFF * max(np.nanmax(np.abs(part.static), initial=0) for part in components)
        is_zero_at_start = np.all([np.abs(part.static[0, pieces.first]) <= floor for part in components], axis=0)
        is_zero_at_end = np.all([np.abs(pieces.at_ends(part.static)) <= floor for part in components], axis=0)
        at = np.select([is_zero_at_start, is_zero_at_end], [0.0, pieces.end[pieces.last]], np.nan)[self._beams]
        values = np.where(np.isnan(at), np.nan, 0.0)
        return VaryingPeak(values, at, position=np.full((len(at), self._case.traffic.details), np.nan))


def _both_signs(part: LinearResult) -> _PeakRivals:
    return _PeakRivals([part], [], _SIGNS[:, None, None], np.array([0, 1]))


def _magnitudes(negative: VaryingPeak, positive: VaryingPeak) -> VaryingExtremes:
    """From the two sides of a result to those of its magnitude."""
    larger = _where(negative.value > positive.value, negative, positive)
    smaller = _where(negative.value < positive.value, negative, positive)
    # With both signs, it passes through zero, at a place and a position that are not looked for.
    zero = VaryingPeak(
        value=np.zeros(len(smaller.value)),
        at=np.full(smaller.at.shape, np.nan),
        position=np.full(smaller.position.shape, np.nan),
    )
    return VaryingExtremes.of(_where(smaller.value > 0, zero, smaller), larger)


def _where(is_first: Bools, first: VaryingPeak, second: VaryingPeak) -> VaryingPeak:
    return VaryingPeak(
        value=np.where(is_first, first.value, second.value),
        at=np.where(is_first, first.at, second.at),
        position=np.where(is_first[:, None], first.position, second.position),
    )

"""The extremes along the bending members in one moving case."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.moving.deck import ROUND_OFF
from trussfe.analysis.moving.traffic import LinearResult
from trussfe.elements.element import Stretches
from trussfe.model import Bools, Floats, Ints
from trussfe.model.properties import STRESS_MODULUS_Y, STRESS_MODULUS_Z
from trussfe.numerics.maxima import Greatest
from trussfe.numerics.piecewise import shifted
from trussfe.results.moving.case import MovingCase
from trussfe.results.positions import VaryingExtremes, VaryingPeak
from trussfe.results.spans import Spans

_LOCAL_MOVEMENTS = ("dx", "dy", "dz")
_BESIDE = 1e-7  # of a member's length: a peak may be on either side of a jump


class _Rival(NamedTuple):
    """One way in which a result may be at its greatest: the sum of `linear`, plus the length of `vector`."""

    linear: list[LinearResult]
    vector: list[LinearResult]
    applies: Bools | bool = True  # to which pieces


class AlongMembers:
    """Of one result, in the unit that it is shown in. `beams` index `Geometry.beams`.

    An extreme that is no larger than `harmless` is not refined, and may come out too small.
    """

    def __init__(self, case: MovingCase, name: str, beams: Ints, harmless: float = -np.inf) -> None:
        self._case = case
        self._model = case.model
        self._name = name
        self._beams = beams
        self._unit_size = case.model.units.size(name)
        self._harmless = harmless * self._unit_size
        self._lines = case.static_lines()
        self._pieces = self._lines.pieces
        self._parts = case.readings.parts_at(self._pieces.member, self._pieces.start)

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest value of a linear result, at a distance along each of the members."""
        part = self._part(self._name)
        pieces = self._pieces.at(self._beams, x)
        places = (x - self._pieces.start[pieces]) / self._pieces.length[pieces]
        least = 0.0 - self._greatest_at(part.scaled(-1), pieces, places)
        greatest = self._greatest_at(part, pieces, places)
        return least / self._unit_size, greatest / self._unit_size

    def extremes(self, spans: Spans) -> VaryingExtremes:
        """A `deflection` is measured over `spans`, which has a row for every bending member."""
        axes = [axis for axis in self._model.dofs if axis < 3]
        if self._name == "stress":
            return VaryingExtremes.of(self._greatest(self._stresses(-1)), self._greatest(self._stresses(1)))
        if self._name == "u":
            return self._lengths([self._part(_LOCAL_MOVEMENTS[axis]) for axis in axes])
        if self._name == "deflection":
            return self._lengths([self._from_chord(axis, spans) for axis in axes if axis != 0])
        negative, positive = self._both_sides(self._part(self._name))
        return VaryingExtremes.of(negative, positive)

    def extremes_near(self, known: VaryingExtremes) -> VaryingExtremes:
        """Of a stress or a linear result, at the places of the `known` extremes alone. The vehicles still move."""
        negative = self._greatest_near(self._rivals(-1), known.min_at)
        positive = self._greatest_near(self._rivals(1), known.max_at)
        return VaryingExtremes.of(negative, positive)

    def _rivals(self, sign: int) -> list[_Rival]:
        if self._name == "stress":
            return self._stresses(sign)
        return [_Rival([self._part(self._name).scaled(sign)], [])]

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
            greatest = self._greatest([_Rival([], components)])
            return VaryingExtremes.of(self._zero_at_an_end(components), greatest)
        (component,) = components
        negative, positive = self._both_sides(component, to_beat=self._proven_magnitude(component))
        return _magnitudes(negative, positive)

    def _both_sides(self, part: LinearResult, to_beat: Floats | float = -np.inf) -> tuple[VaryingPeak, VaryingPeak]:
        """The peak of its negative, and its own peak."""
        negative = self._greatest([_Rival([part.scaled(-1)], [])], to_beat)
        positive = self._greatest([_Rival([part], [])], to_beat)
        return negative, positive

    def _proven_magnitude(self, part: LinearResult) -> Floats:
        """Where the middle of a piece can move both ways, only the larger side matters, and it is at least this."""
        pieces = np.flatnonzero(np.isin(self._pieces.member, self._beams))
        middles = np.full(len(pieces), 0.5)
        down = self._greatest_at(part.scaled(-1), pieces, middles)
        up = self._greatest_at(part, pieces, middles)
        proven = np.full(len(self._pieces.member), -np.inf)
        proven[pieces] = np.where((down > 0) & (up > 0), np.maximum(down, up), -np.inf)
        return proven

    def _stresses(self, sign: int) -> list[_Rival]:
        """The tension or the compression: at each corner of the section, or anywhere round a circular one."""
        system = self._case.static.system
        members = system.geometry.beams[self._pieces.member]
        section = system.element.section_at(members, np.zeros(len(members)))
        axial = self._softened("N", "A").scaled(sign / section.area)
        bending = [self._softened("Mz", STRESS_MODULUS_Z).scaled(1 / section.Wz)]
        if self._model.dimension == 3:
            bending.append(self._softened("My", STRESS_MODULUS_Y).scaled(1 / section.Wy))
        rivals = []
        for shares in section.corners(in_space=len(bending) == 2):
            at_corner = [part.scaled(sign * share) for part, share in zip(bending, shares, strict=False)]
            rivals.append(_Rival([axial, *at_corner], [], applies=~section.is_round))
        rivals.append(_Rival([axial], bending, applies=section.is_round))
        return rivals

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

    def _greatest_at(self, part: LinearResult, pieces: Ints, places: Floats) -> Floats:
        """At one place in each of these pieces, in consistent units."""
        measure = self._case.measure(self._name, [part], [], self._pieces)
        values, _ = self._case.traffic.at(measure, pieces, places)
        return values

    def _greatest(self, rivals: list[_Rival], to_beat: Floats | float = -np.inf) -> VaryingPeak:
        """Anywhere along each member. A piece need not be searched for values below `to_beat`."""
        pieces = self._pieces
        traffic = self._case.traffic
        is_chosen = np.isin(pieces.member, self._beams)
        to_beat = np.broadcast_to(to_beat, is_chosen.shape)
        best = Greatest(len(pieces.first), 1 + traffic.details)  # the place comes before the vehicles' details
        for rival in rivals:
            measure = self._case.measure(self._name, rival.linear, rival.vector, pieces)
            rows = np.flatnonzero(is_chosen & rival.applies & measure.is_known())
            if len(rows):
                values, details = traffic.along(measure, rows, to_beat[rows], self._harmless)
                share = details[:, 0]
                details[:, 0] = pieces.start[rows] * (1 - share) + pieces.end[rows] * share
                best.offer(pieces.member[rows], values, details)
        return self._peak(best)

    def _greatest_near(self, rivals: list[_Rival], x: Floats) -> VaryingPeak:
        """Just before and just after a distance along each member, where that is known."""
        pieces = self._pieces
        traffic = self._case.traffic
        lengths = pieces.end[pieces.last][self._beams, None]
        beside = x[:, None] + lengths * [-_BESIDE, _BESIDE]
        is_inside = (beside >= 0) & (beside <= lengths)
        beams = self._beams.repeat(is_inside.sum(axis=1))
        x = beside[is_inside]
        on = pieces.at(beams, x)
        places = (x - pieces.start[on]) / pieces.length[on]
        best = Greatest(len(pieces.first), 1 + traffic.details)
        for rival in rivals:
            measure = self._case.measure(self._name, rival.linear, rival.vector, pieces)
            rows = np.flatnonzero((rival.applies & measure.is_known())[on])
            if len(rows):
                values, positions = traffic.at(measure, on[rows], places[rows])
                best.offer(beams[rows], values, np.column_stack([x[rows], positions]))
        return self._peak(best)

    def _peak(self, best: Greatest) -> VaryingPeak:
        values = best.values[self._beams]
        details = best.details[self._beams]
        shown = np.where(np.isinf(values), np.nan, values / self._unit_size)
        return VaryingPeak(shown, at=details[:, 0], position=details[:, 1:])

    def _zero_at_an_end(self, components: list[LinearResult]) -> VaryingPeak:
        """The least length of a vector is known only where the static loads alone leave it zero at a member's end."""
        pieces = self._pieces
        floor = 1000 * ROUND_OFF * max(np.nanmax(np.abs(part.static), initial=0) for part in components)
        is_zero_at_start = np.all([np.abs(part.static[0, pieces.first]) <= floor for part in components], axis=0)
        is_zero_at_end = np.all([np.abs(pieces.at_ends(part.static)) <= floor for part in components], axis=0)
        at = np.select([is_zero_at_start, is_zero_at_end], [0.0, pieces.end[pieces.last]], np.nan)[self._beams]
        values = np.where(np.isnan(at), np.nan, 0.0)
        return VaryingPeak(values, at, position=np.full((len(at), self._case.traffic.details), np.nan))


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

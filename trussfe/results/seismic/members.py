"""The extremes along the bending members of one linear structure, in the cases that have an earthquake."""

from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from trussfe.model import QUANTITY_OF, Bools, Floats, Ints
from trussfe.model.units import RESULT_KINDS
from trussfe.numerics.arrays import ratio, without_round_off
from trussfe.numerics.piecewise import Extremes, Pieces, evaluate
from trussfe.results.seismic.scatter import FINE, Scatter
from trussfe.results.seismic.shaken import ShakenStructure
from trussfe.results.spans import Spans
from trussfe.results.standing import StandingResponse
from trussfe.system.member_lines import load_positions

LEAST_PIECES = 4  # of a member. Each is looked at in three places, and the best of them are then searched
FIRST_PLACES = np.array([[0.0], [0.5], [1.0]])
STEPS = (1 / 16, 1 / 256)  # between the three places through which each further round of the search puts a parabola
NEAR = 0.05  # of a member's largest value: a piece that stays further below its greatest cannot hide a greater one
ROUGH = 1e-3
# A design asks for every action of some cases many times over. So many are kept, or more if the members are few.
KEPT_LINES = 12
KEPT_MEMBER_LINES = 50_000
CANCELLED = 1e-14  # of the terms of a polynomial that is a sum of squares
EQUAL = 1e-9  # of a member's largest value


class Stations(NamedTuple):
    beams: Ints
    x: Floats
    inside: Floats  # next to `x`, on the side of it that is meant where a value jumps


class _Lines(NamedTuple):
    pieces: Pieces
    polynomials: Floats  # (terms, ..., pieces)

    def at(self, stations: Stations) -> Floats:
        """(..., stations)."""
        piece, places = self.located(stations)
        return evaluate(self.polynomials.take(piece, axis=-1), places)

    def located(self, stations: Stations) -> tuple[Ints, Floats]:
        """The piece of each, and its place from 0 to 1 along that."""
        piece = self.pieces.at(stations.beams, stations.inside)
        return piece, self.pieces.places(piece, stations.x)


class _Products:
    """Of one seismic case: the sum over its patterns of each component of a result times each other."""

    def __init__(self, patterns: list[_Lines], first_look: Stations) -> None:
        self._lines = _Lines(patterns[0].pieces, _summed_products([lines.polynomials for lines in patterns]))
        # The root of round-off would show, as at a pin.
        self._floors = CANCELLED * np.abs(self._lines.polynomials).sum(axis=0)
        self._first_look = first_look

    def at(self, stations: Stations) -> Floats:
        """(components, components, stations)."""
        return self._at_first_look if stations is self._first_look else self._evaluated(stations)

    @cached_property
    def _at_first_look(self) -> Floats:
        return self._evaluated(self._first_look)

    def _evaluated(self, stations: Stations) -> Floats:
        piece, places = self._lines.located(stations)
        values = evaluate(self._lines.polynomials.take(piece, axis=-1), places)
        return without_round_off(values, self._floors.take(piece, axis=-1))


_Source = Callable[[Stations], Scatter]
_Measure = Callable[[Stations, float], Floats]  # to a relative tolerance


class ShakenMembers:
    """In consistent units. `beams` index `Geometry.beams`."""

    def __init__(self, structure: ShakenStructure) -> None:
        self._structure = structure
        self._system = structure.standing.system
        self._products: dict[tuple[StandingResponse, str, Spans | None], _Products] = {}
        kept = max(KEPT_LINES, KEPT_MEMBER_LINES // len(self._system.model.members.ids))
        self._standing_lines = lru_cache(kept)(partial(_lines, structure.standing))

    def at(self, case: int, name: str, beams: Ints, x: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest value of a linear result. At a point load, they are those just beyond it."""
        lengths = self._system.geometry.flexible_lengths[self._system.geometry.beams[beams]]
        scatter = self._source(case, name, None)(Stations(beams, x, x + 1e-12 * lengths))
        negative, positive = scatter.greatest_along(np.array([[-1.0], [1.0]]))
        floor = np.broadcast_to(self._round_off(case, name), len(self._system.geometry.beams))[beams]
        return without_round_off(0.0 - negative, floor), without_round_off(positive, floor)

    def extremes(self, case: int, name: str, spans: Spans) -> Extremes:
        """Of every bending member. A `deflection` is measured over `spans`."""
        source = self._source(case, name, spans if name == "deflection" else None)
        negative: _Measure
        positive: _Measure
        if name == "stress":
            negative = partial(self._stress, source, -1)
            positive = partial(self._stress, source, 1)
        elif name in ("u", "deflection"):
            negative = partial(_negative_length, source)
            positive = partial(_length, source)
        else:
            negative = partial(_signed, source, -1)
            positive = partial(_signed, source, 1)
        is_climbed = name in ("u", "deflection") or (name == "stress" and self._has_round_beams)
        least, least_at = _greatest(self._pieces, self._first_look, negative, is_climbed)
        greatest, greatest_at = _greatest(self._pieces, self._first_look, positive, is_climbed)
        floor = EQUAL * np.fmax(np.abs(least), np.abs(greatest)) + self._round_off(case, name)
        return Extremes(
            without_round_off(0.0 - least, floor), least_at, without_round_off(greatest, floor), greatest_at
        )

    def _round_off(self, case: int, name: str) -> Floats | float:
        """By bending member, or for all: the size up to which a value is taken for round-off."""
        if name == "stress":
            beams = self._system.geometry.beams
            section = self._system.element.section_at(beams, np.zeros(len(beams)))
            of_moments = self._round_off(case, "Mz") * (1 / section.Wz + 1 / section.Wy)
            return np.nan_to_num(self._round_off(case, "N") / section.area + of_moments)
        bed = RESULT_KINDS[name].bed
        if bed is not None:
            return self._round_off(case, "dy") * self._system.model.members.bed_moduli(self._system.geometry.beams, bed)
        standing, shaken = self._structure.parts(case, lambda of, cases: of.floors[QUANTITY_OF[name]][cases])
        return float(standing + sum(floors.sum() for floors in shaken))

    @cached_property
    def _has_round_beams(self) -> bool:
        beams = self._system.geometry.beams
        return bool(self._system.element.section_at(beams, np.zeros(len(beams))).is_round.any())

    @cached_property
    def _pieces(self) -> Pieces:
        """Cut wherever a standing load or an inertia load changes."""
        geometry = self._system.geometry
        lengths = geometry.flexible_lengths[geometry.beams]
        evenly = np.outer(lengths, np.arange(LEAST_PIECES) / LEAST_PIECES)
        cuts = [(np.arange(len(lengths)).repeat(LEAST_PIECES), evenly.ravel())]
        for response in self._structure.standing, *self._structure.patterns.values():
            cuts.append(load_positions(response.system, np.ones(len(response.model.loads.cases))))
        members, distances = map(np.concatenate, zip(*cuts, strict=True))
        return Pieces(lengths, members, distances)

    @cached_property
    def _first_look(self) -> Stations:
        return _stations(self._pieces, np.arange(len(self._pieces.member)), FIRST_PLACES)

    def _source(self, case: int, name: str, spans: Spans | None) -> _Source:
        structure = self._structure
        standing = self._standing_lines(structure.standing_case(case), name, spans)
        terms = [(term.factor, self._products_of(term.patterns, name, spans)) for term in structure.terms(case)]

        def scatter(stations: Stations) -> Scatter:
            products = [factor**2 * of_case.at(stations) for factor, of_case in terms]
            return Scatter(standing.at(stations), np.array(products))

        return scatter

    def _products_of(self, patterns: StandingResponse, name: str, spans: Spans | None) -> _Products:
        """All combinations share them."""
        key = patterns, name, spans
        if key not in self._products:
            each = [_lines(patterns, case, name, spans) for case in range(len(patterns.cases))]
            self._products[key] = _Products(each, self._first_look)
        return self._products[key]

    def _stress(self, source: _Source, sign: int, stations: Stations, tolerance: float) -> Floats:
        """The greatest tension or compression: at a corner of the section, or anywhere round a circular one."""
        section = self._system.element.section_at(self._system.geometry.beams[stations.beams], stations.x)
        stresses = source(stations).scaled(1 / np.array([section.area, section.Wz, section.Wy]))
        if section.corner_shares is None:
            corners = np.array([(sign, *corner) for corner in section.corners(in_space=True)])
            values = stresses.greatest_along(corners).max(axis=0)
        else:
            weights = sign * np.insert(section.corner_shares, 0, 1.0, axis=1)  # every corner has all of N/A
            values = np.max([stresses.scaled(row).greatest_along(np.ones((1, 3)))[0] for row in weights], axis=0)
        if section.is_round.any():
            in_round = Scatter(*(part[..., section.is_round] for part in stresses))
            values[section.is_round] = in_round.greatest_round(sign, tolerance)
        return values


def _lines(response: StandingResponse, case: int, name: str, spans: Spans | None) -> _Lines:
    """Its polynomials are (terms, components, pieces)."""
    pieces, components = response.components(case, name, spans)
    polynomials = np.zeros((max(map(len, components)), len(components), len(pieces.member)))
    for number, component in enumerate(components):
        polynomials[: len(component), number] = component
    return _Lines(pieces, polynomials)


def _summed_products(patterns: list[Floats]) -> Floats:
    """(terms, components, components, pieces), from the polynomials of each pattern."""
    terms = max(map(len, patterns))
    _, count, pieces = patterns[0].shape
    stacked = np.array([np.pad(pattern, [(0, terms - len(pattern)), (0, 0), (0, 0)]) for pattern in patterns])
    products = np.zeros((2 * terms - 1, count, count, pieces))
    for first, second in combinations_with_replacement(range(count), 2):
        for power in range(terms):
            added = np.einsum("kp,ktp->tp", stacked[:, power, first], stacked[:, :, second])
            products[power : power + terms, first, second] += added
        products[:, second, first] = products[:, first, second]
    return products


def _signed(source: _Source, sign: int, stations: Stations, tolerance: float) -> Floats:
    return source(stations).greatest_along(np.array([[sign]]))[0]


def _length(source: _Source, stations: Stations, tolerance: float) -> Floats:
    return source(stations).greatest_length(tolerance)


def _negative_length(source: _Source, stations: Stations, tolerance: float) -> Floats:
    return 0.0 - source(stations).least_length()


def _stations(pieces: Pieces, rows: Ints, places: Floats) -> Stations:
    """At `places` from 0 to 1 along these pieces: (places, rows), or (places, 1) if they are the same in all."""
    x = pieces.start[rows] + pieces.length[rows] * places
    inside = pieces.start[rows] + pieces.length[rows] * places.clip(1e-9, 1 - 1e-9)
    return Stations(np.tile(pieces.member[rows], len(places)), x.ravel(), inside.ravel())


def _greatest(pieces: Pieces, first_look: Stations, measure: _Measure, is_climbed: bool) -> tuple[Floats, Floats]:
    """For each member: the greatest value, and its distance from the start.

    A measure that `is_climbed` searches over directions, so the first look at it is a rough one.
    """
    first_places = FIRST_PLACES.repeat(len(pieces.member), axis=1)
    values = measure(first_look, ROUGH).reshape(first_places.shape)
    sizes = np.maximum.reduceat(np.abs(values).max(axis=0), pieces.first)[pieces.member]
    is_level = np.ptp(values, axis=0) <= EQUAL * sizes

    near = _near_the_top(pieces, values.max(axis=0), sizes, is_level)
    if is_climbed:
        values[:, near] = _measured(measure, pieces, near, first_places[:, near])
    best = FIRST_PLACES[values.argmax(axis=0), 0]
    at_best = values.max(axis=0)

    searched = near[~is_level[near]]
    starts = _summit_of_parabola(values[:, searched], 0.5, 0.5, best[searched])
    best[searched] = _summits(measure, pieces, searched, starts)
    at_best[searched] = _measured(measure, pieces, searched, best[None, searched])[0]

    found = pieces.extremes(np.vstack([first_places, best]), np.vstack([values, at_best]), EQUAL * sizes)
    return found.max, found.max_at


def _near_the_top(pieces: Pieces, tops: Floats, sizes: Floats, is_level: Bools) -> Ints:
    """The pieces that may have their member's greatest value. Of a run of level ones, the first speaks for the rest."""
    is_near = tops >= np.maximum.reduceat(tops, pieces.first)[pieces.member] - NEAR * sizes
    is_repeat = is_level & (pieces.start > 0) & (np.abs(tops - np.roll(tops, 1)) <= EQUAL * sizes)
    return np.flatnonzero(is_near & ~is_repeat)


def _summits(measure: _Measure, pieces: Pieces, rows: Ints, places: Floats) -> Floats:
    """From a place on each of these pieces to the highest near it, by parabolas through ever closer points."""
    for step in STEPS:
        middle = places.clip(step, 1 - step)
        values = _measured(measure, pieces, rows, middle + np.array([[-step], [0], [step]]))
        places = _summit_of_parabola(values, middle, step, places)
    return places


def _summit_of_parabola(values: Floats, middle: Floats | float, step: float, otherwise: Floats) -> Floats:
    """Through three `values` that are a `step` apart. It has none unless it bends downwards."""
    before, at_middle, after = values
    bend = 2 * at_middle - before - after
    summit = middle + step * ratio(after - before, 2 * bend).clip(-2, 2)
    return np.where(bend > 0, summit, otherwise).clip(0, 1)


def _measured(measure: _Measure, pieces: Pieces, rows: Ints, places: Floats) -> Floats:
    """Finely, at the (n, rows) `places` along these pieces."""
    if not len(rows):
        return np.zeros(places.shape)
    return measure(_stations(pieces, rows, places), FINE).reshape(places.shape)

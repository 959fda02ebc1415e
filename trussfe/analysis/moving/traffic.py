"""The greatest value of a result under all the moving loads of a case, at a point or anywhere along a member."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.analysis.moving.crossing import Crossing
from trussfe.analysis.moving.deck import Deck
from trussfe.analysis.moving.gauges import Gauges
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import distinct_values, without_round_off
from trussfe.numerics.grouping import equal_pairs
from trussfe.numerics.maxima import Contest, Found, greatest_along, greatest_around
from trussfe.numerics.piecewise import evaluate

# The first samples along a member: a load on the member itself may give it a peak for every axle.
INTERVALS = 4
LOADED_INTERVALS = 8
FINE_INTERVALS = 32  # if no more than `FEW_MEMBERS` are loaded
FEW_MEMBERS = 50
BLOCK_ENTRIES = 3_000_000  # in the lines that are searched at once


class LinearResult(NamedTuple):
    """A linear result on some pieces of members, as polynomials in the share of the way along each piece."""

    gauges: Gauges  # whose own weights run along the whole member
    static: Floats  # (terms, pieces): its value under the static loads

    def scaled(self, factors: Floats | float) -> "LinearResult":
        weights = self.gauges.weights * np.reshape(factors, (-1, 1))
        return LinearResult(self.gauges._replace(weights=weights), self.static * factors)

    def take(self, pieces: Ints) -> "LinearResult":
        return LinearResult(self.gauges.take(pieces), self.static[:, pieces])

    def is_curved(self) -> Bools:
        return np.asarray(self.static[2:].any(axis=0) | self.gauges.weights[2:].any(axis=(0, 2)))


class Measure(NamedTuple):
    """`linear` plus the length of `vector`. All the parts have the same readings."""

    linear: Sequence[LinearResult]  # these add up
    vector: Sequence[LinearResult]
    start: Floats  # of each piece, and its length, as shares of its member's
    length: Floats
    floor: float  # the size up to which a sum is round-off

    @classmethod
    def at_points(cls, linear: Sequence[LinearResult], vector: Sequence[LinearResult], floor: float) -> "Measure":
        nothing = np.zeros(len([*linear, *vector][0].gauges.member))
        return cls(linear, vector, nothing, nothing, floor)

    def take(self, pieces: Ints, shares: Floats) -> "Measure":
        """On these pieces, which may repeat. The `shares` of the linear parts are (parts, pieces)."""
        linear = [part.take(pieces).scaled(share) for part, share in zip(self.linear, shares, strict=True)]
        vector = [part.take(pieces) for part in self.vector]
        return Measure(linear, vector, self.start[pieces], self.length[pieces], self.floor)

    @property
    def gauges(self) -> Gauges:
        """For the readings and the members, which all the parts share."""
        return self.parts[0].gauges

    @property
    def parts(self) -> list[LinearResult]:
        return [*self.linear, *self.vector]

    def is_known(self) -> Bools:
        """For each piece: whether the stiffnesses and the section properties that it needs were given."""
        sums = [part.static.sum(axis=0) + part.gauges.weights.sum(axis=(0, 2)) for part in self.parts]
        return np.asarray(np.isfinite(sums).all(axis=0))


class _ActingLoad(NamedTuple):
    deck: Deck
    crossing: Crossing
    factor: float
    columns: slice  # of its position, among the details


class _Jumps(NamedTuple):
    """Places where the greatest value may jump, which sampling would miss."""

    rows: Ints  # of the measure's pieces
    places: Floats
    nudges: Floats  # a small step to one side


class Traffic:
    """Each load is placed at its own worst. The details of a value are the `Crossing` position of each in turn."""

    def __init__(self, loads: Sequence[tuple[Deck, Crossing]], factors: Floats) -> None:
        self.details = 2 * len(loads)
        self._acting = [
            _ActingLoad(deck, crossing, factors[number], slice(2 * number, 2 * number + 2))
            for number, (deck, crossing) in enumerate(loads)
            if factors[number]
        ]

    def at(self, measure: Measure, pieces: Ints, places: Floats) -> Found:
        """NaN where the measure is not known."""
        values = np.full(len(pieces), np.nan)
        positions = np.full((len(pieces), self.details), np.nan)
        known = measure.is_known()[pieces]
        each_alone = Contest.of(np.arange(known.sum()))
        values[known], positions[known] = self._at(measure, pieces[known], places[known], each_alone)
        return values, positions

    def along(self, measure: Measure, contest: Contest) -> Found:
        """On every piece, where the measure must be known. The place in the piece is put before the other details.

        A value that does not lead its group is a true one, but may not be the greatest of its piece.
        """
        members = measure.gauges.member
        is_loaded = np.any([load.deck.piece_of[members] >= 0 for load in self._acting], axis=0)
        # The greatest of functions that are straight along a member is at one of its ends.
        is_curved = np.any([part.is_curved() for part in measure.parts], axis=0)
        intervals = np.where(is_curved, INTERVALS, 1)
        few_are_loaded = len(distinct_values(members[is_loaded])) <= FEW_MEMBERS
        intervals[is_loaded] = FINE_INTERVALS if few_are_loaded else LOADED_INTERVALS

        def sampled(rows: Ints, places: Floats) -> Found:
            return self._at(measure, rows, places, contest.among(rows))

        found = greatest_along(sampled, intervals, is_loaded, self.details, contest)
        for load in self._acting:
            jumps = _jumps(measure, load.deck, load.crossing)
            values, positions = sampled(jumps.rows, jumps.places + jumps.nudges)
            found.offer(jumps.rows, values, np.column_stack([jumps.places, positions]))
        return found.values, found.details

    def _at(self, measure: Measure, pieces: Ints, places: Floats, contest: Contest) -> Found:
        ones = np.ones((len(pieces), len(measure.linear)))
        if not measure.vector:
            return self._of_sum(measure, measure.linear, pieces, places, ones)

        def towards(rows: Ints, directions: Floats) -> Found:
            shares = np.hstack([ones[rows], directions])
            return self._of_sum(measure, measure.parts, pieces[rows], places[rows], shares)

        least = np.zeros(len(places))
        if measure.linear:
            least, _ = self._of_sum(measure, measure.linear, pieces, places, -ones)
        found = greatest_around(towards, len(measure.vector), least, self.details, contest)
        return found.values, found.details

    def _of_sum(
        self, measure: Measure, parts: Sequence[LinearResult], pieces: Ints, places: Floats, shares: Floats
    ) -> Found:
        """Of the parts, each times its column of `shares`."""
        gauges = measure.gauges
        at = measure.start[pieces] + places * measure.length[pieces]
        values = np.zeros(len(pieces))
        weights = np.zeros((len(pieces), gauges.weights.shape[2]))
        for part, share in zip(parts, shares.T, strict=True):
            values += share * evaluate(part.static[:, pieces], places)
            weights += share[:, None] * evaluate(part.gauges.weights[:, pieces], at[:, None])

        positions = np.full((len(pieces), self.details), np.nan)
        for load in self._acting:
            # A result that is even along a member has one line for all its samples.
            is_new = np.ones(len(pieces), dtype=bool)
            is_new[1:] = (pieces[1:] != pieces[:-1]) | (weights[1:] != weights[:-1]).any(axis=1)
            is_new |= load.deck.has_section(gauges.member[pieces], weights)
            effects, found = _greatest_effects(load, gauges, pieces[is_new], weights[is_new], at[is_new])
            line = np.cumsum(is_new) - 1
            values += effects[line]
            positions[:, load.columns] = found[line]
        return without_round_off(values, measure.floor), positions


def _greatest_effects(load: _ActingLoad, gauges: Gauges, pieces: Ints, weights: Floats, at: Floats) -> Found:
    """Of one load, on the gauges of these pieces, whose `weights` are those `at` a share of their members."""
    effects = np.zeros(len(pieces))
    positions = np.zeros((len(pieces), 2))
    step = max(BLOCK_ENTRIES // load.crossing.size, 16)
    for first in range(0, len(pieces), step):
        rows = slice(first, first + step)
        block = pieces[rows]
        lines = load.deck.lines(gauges.readings[block], load.factor * weights[rows], gauges.member[block], at[rows])
        effects[rows], positions[rows] = load.crossing.greatest(lines)
    return effects, positions


def _jumps(measure: Measure, deck: Deck, crossing: Crossing) -> _Jumps:
    """Where one axle stands at the section while another, or the same, is about to leave the path or pass a release."""
    gaps = distinct_values(crossing.load.behind[:, None] - crossing.load.behind)
    gaps = gaps[np.diff(gaps, prepend=-np.inf) > crossing.slack / 100]  # equal gaps differ by their round-off
    gaps = gaps[np.abs(gaps) > crossing.slack / 100]
    members, shares = deck.located(np.append(deck.breaks, deck.loaded_breaks[:, None] + gaps))
    point, rows = equal_pairs(members, measure.gauges.member)  # each such point, with each piece of its member

    length = measure.length[rows]
    places = (shares[point] - measure.start[rows]) / length
    step = 10 * crossing.slack / (length * deck.lengths[deck.piece_of[members[point]]])
    both = _Jumps(np.tile(rows, 2), np.tile(places, 2), np.append(-step, step))
    nudged = both.places + both.nudges
    inside = (nudged > 0) & (nudged < 1)
    return _Jumps(both.rows[inside], both.places[inside].clip(0, 1), both.nudges[inside])

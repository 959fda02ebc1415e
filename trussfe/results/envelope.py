"""The one envelope: the least and the greatest value of each item over some cases, and the case that gives each."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints, Model
from trussfe.numerics.piecewise import Extremes
from trussfe.results.peaks import least_governs, signed_peak
from trussfe.results.positions import Position, VaryingExtremes, position_of


class EnvelopeSide(NamedTuple):
    """The least values of an envelope, or the greatest. Each array has a row for each item."""

    value: Floats
    case: Ints  # the one that governs; indexes `Model.cases`
    at: Floats | None = None  # the distance along a member, for a result that has one
    vehicles: Floats | None = None  # where they stand, as in `VaryingExtremes`; None if no moving case was included

    def position(self, model: Model, item: int) -> Position | None:
        """Where the vehicles stand, if a moving case governs this item."""
        case = int(self.case[item])
        if self.vehicles is None or not model.cases[case].kind.moves:
            return None
        return position_of(model, case, self.vehicles[item].tolist())


class HighestRanked:
    """Of the values that are offered for each item, it keeps the first with the highest rank.

    A rank of NaN is below every other. Ranks that differ by less than the share `tie` count as equal.
    """

    rank: Floats  # these two are set by the first offer
    side: EnvelopeSide

    def __init__(self, tie: float = 0.0) -> None:
        self._tie = tie
        self.is_empty = True

    def offer(self, cases: Ints, ranks: Floats, values: Floats, at: Floats | None = None) -> Bools:
        """Takes arrays of (cases, items), of cases that stand still. Returns the items for which they win."""
        if len(cases) == 1:  # a large model offers one at a time
            side = EnvelopeSide(values[0], cases.repeat(values.shape[1]), None if at is None else at[0])
            return self.offer_side(ranks[0], side)
        ranks = np.fmax(ranks, -np.inf)
        rows = self.reaches(ranks, ranks.max(axis=0)).argmax(axis=0)
        best = rows, np.arange(len(rows))
        side = EnvelopeSide(values[best], cases[rows], None if at is None else at[best])
        return self.offer_side(ranks[best], side)

    def offer_side(self, ranks: Floats, side: EnvelopeSide, overrides: Bools | bool = False) -> Bools:
        """Takes one value for each item. Where it `overrides`, it wins whatever its rank. Returns where it wins."""
        ranks = np.fmax(ranks, -np.inf)
        if self.is_empty:
            self.is_empty = False
            self.rank = ranks
            self.side = side
            return np.ones(len(ranks), dtype=bool)
        wins = ~self.reaches(self.rank, ranks) | overrides
        self.rank = np.where(wins, ranks, self.rank)
        self.side = _where(wins, side, self.side)
        return wins

    def reaches(self, ranks: Floats, best: Floats | float) -> Bools:
        """Where a rank is as high as `best`, or ties with it."""
        if self._tie:
            best = best * (1 - self._tie * np.sign(best))
        return ranks >= best


class Envelope:
    """Include cases one block at a time, and then read `least` and `greatest`. Of equal values, the first governs."""

    def __init__(self) -> None:
        self._least = HighestRanked()
        self._greatest = HighestRanked()

    @property
    def least(self) -> EnvelopeSide:
        return self._least.side

    @property
    def greatest(self) -> EnvelopeSide:
        return self._greatest.side

    def include(self, cases: Ints, found: Extremes | Floats) -> None:
        """Takes arrays of (cases, items), of cases that stand still. An unknown value governs only if all are."""
        if isinstance(found, Extremes):
            self._least.offer(cases, -found.min, found.min, found.min_at)
            self._greatest.offer(cases, found.max, found.max, found.max_at)
        else:
            self._least.offer(cases, -found, found)
            self._greatest.offer(cases, found, found)

    def include_varying(self, case: int, found: VaryingExtremes) -> None:
        """What a case that varies leaves unknown stays unknown: its value exists, and may be beyond all the others."""
        least, greatest = sides_of_varying_case(case, found)
        for kept, side, ranks in (self._least, least, -found.min), (self._greatest, greatest, found.max):
            is_unknown = np.isnan(side.value)
            kept.offer_side(np.where(is_unknown, np.inf, ranks), side, overrides=is_unknown)


def sides_of_varying_case(case: int, found: VaryingExtremes) -> tuple[EnvelopeSide, EnvelopeSide]:
    """Its least and its greatest values."""
    cases = np.full(len(found.min), case)
    if not found.min_position.shape[1]:  # the model has no moving load
        return EnvelopeSide(found.min, cases, found.min_at), EnvelopeSide(found.max, cases, found.max_at)
    least = EnvelopeSide(found.min, cases, found.min_at, found.min_position)
    greatest = EnvelopeSide(found.max, cases, found.max_at, found.max_position)
    return least, greatest


def larger_side(least: EnvelopeSide, greatest: EnvelopeSide) -> EnvelopeSide:
    """For each item, its signed peak, with the case and the place of the side that gives it."""
    side = _where(least_governs(least.value, greatest.value), least, greatest)
    return side._replace(value=signed_peak(least.value, greatest.value))


def _where(is_first: Bools, first: EnvelopeSide, second: EnvelopeSide) -> EnvelopeSide:
    return EnvelopeSide(
        value=np.where(is_first, first.value, second.value),
        case=np.where(is_first, first.case, second.case),
        at=_where_given(is_first, first.at, second.at),
        vehicles=_where_given(is_first[:, None], first.vehicles, second.vehicles),
    )


def _where_given(is_first: Bools, first: Floats | None, second: Floats | None) -> Floats | None:
    """As `np.where`, with NaN for an array that is not given."""
    if first is None and second is None:
        return None
    return np.where(is_first, np.nan if first is None else first, np.nan if second is None else second)

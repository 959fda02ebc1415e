"""How near each item of one source comes to one limit, over the limit's cases."""

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import Bools, Bound, Floats, Ints, Limit
from trussfe.numerics.piecewise import Extremes
from trussfe.results.envelope import EnvelopeSide, HighestRanked, larger_side, sides_of_varying_case
from trussfe.results.peaks import least_governs, signed_peak
from trussfe.results.positions import VaryingExtremes
from trussfe.studies.limits.source import Source

ROUND_OFF = 1e-12  # a value at its limit must not fail by this
EQUAL_RANKS = 1e-13  # of ranks that agree so closely, the first is reported; it is too small to change a verdict
# Where there is no ratio, the distance from the bound is scaled to rank above every ratio if broken, and near 0 if met.
_OUTRANKS = 1e150


class Tally:
    """The worst that each item has met so far. Its rank is its ratio where it has one, and is above 1 if broken."""

    def __init__(self, limit: Limit, source: Source, applies: Bools) -> None:
        """`applies` says which of `Model.cases` the limit applies to."""
        self.limit = limit
        self.source = source
        self.min = self._bounds(limit.min)  # these two are NaN if the limit has no such bound
        self.max = self._bounds(limit.max)
        self.bound = self.max  # the one that governs
        self._applies = applies
        self._highest = HighestRanked(tie=EQUAL_RANKS)

    @property
    def worst(self) -> EnvelopeSide:
        return self._highest.side

    @property
    def rank(self) -> Floats:
        """Minus infinity where the value is unknown."""
        return self._highest.rank

    @property
    def is_met(self) -> Bools:
        return self.rank <= 1 + ROUND_OFF

    @property
    def has_ratio(self) -> Bools:
        return (self.bound != 0) & (self.rank < _OUTRANKS**0.5)

    def rows_that_reach(self, rank: float) -> Ints:
        return np.flatnonzero(self._highest.reaches(self.rank, rank))

    def add(self, block: Ints) -> None:
        """Takes one block of cases that stand still."""
        cases = block[self._applies[block]]
        if not len(cases):
            return
        found = self._extremes(cases)
        if self.limit.min is None:
            peaks = signed_peak(found.min, found.max)
            at = np.where(least_governs(found.min, found.max), found.min_at, found.max_at)
            self._highest.offer(cases, _ranks(np.abs(peaks), self.max), peaks, at)
            return
        if self.limit.max is not None:
            wins = self._highest.offer(cases, _ranks(found.max, self.max), found.max, found.max_at)
            self.bound = np.where(wins, self.max, self.bound)
        wins = self._highest.offer(cases, _ranks(-found.min, -self.min), found.min, found.min_at)
        self.bound = np.where(wins, self.min, self.bound)

    def add_varying(self, case: int, only_worst: bool = False) -> None:
        """If `only_worst` matters, the other items may come out too low."""
        if not self._applies[case]:
            return
        least, greatest = sides_of_varying_case(case, self._varying_extremes(case, only_worst))
        if self.limit.min is None:
            peak = larger_side(least, greatest)
            self._highest.offer_side(_ranks(np.abs(peak.value), self.max), peak)
            return
        if self.limit.max is not None:
            wins = self._highest.offer_side(_ranks(greatest.value, self.max), greatest)
            self.bound = np.where(wins, self.max, self.bound)
        wins = self._highest.offer_side(_ranks(-least.value, -self.min), least)
        self.bound = np.where(wins, self.min, self.bound)

    def _extremes(self, cases: Ints) -> Extremes:
        has_values = not self._highest.is_empty and not np.isnan(self.worst.value).all()
        if self.source.beyond and self.limit.min is None and has_values:
            return self.source.beyond(cases, np.abs(self.worst.value))
        found = self.source.values(cases)
        if isinstance(found, Extremes):
            return found
        nowhere = np.broadcast_to(np.nan, found.shape)
        return Extremes(found, nowhere, found, nowhere)

    def _varying_extremes(self, case: int, only_worst: bool) -> VaryingExtremes:
        assert self.source.varying is not None
        is_largest_worst = self.limit.min is None and (self.max == self.max[0]).all() and self.max[0] > 0
        if not (only_worst and is_largest_worst and self.source.varying_peak):
            return self.source.varying(case)
        so_far = 0.0 if self._highest.is_empty else np.nanmax(np.abs(self.worst.value), initial=0)
        return self.source.varying_peak(case, float(so_far))

    def _bounds(self, bound: Bound | None) -> Floats:
        if bound is None:
            return np.full(len(self.source.items), np.nan)
        if bound.per_length and self.source.lengths is None:
            raise ModelError(f"{self.limit.place}: L is a member's length, but this limit names none; name a `member`")
        return self.source.bounds(bound)


def _ranks(values: Floats, most: Floats) -> Floats:
    """For values that must not exceed `most`. A positive bound limits a size, and a negative one demands a size."""
    with np.errstate(all="ignore"):
        if (most > 0).all():
            return values / most
        excess = values - most
        without_ratio = excess * np.where(excess > 0, _OUTRANKS, 1 / _OUTRANKS)
        limits_a_size = np.broadcast_to(most > 0, values.shape)
        demands_a_size = (most < 0) & (values < 0)
        return np.select([limits_a_size, demands_a_size], [values / most, most / values], without_ratio)

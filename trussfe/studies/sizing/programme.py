"""The lightest choice that an approximation allows: a linear programme, whose mixtures of sections are then rounded."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeResult, linprog

from trussfe.model import Bools, Floats, Ints
from trussfe.studies.sizing.approximation import Approximation, Options
from trussfe.studies.sizing.rounding import PENALTY, Rounding
from trussfe.studies.sizing.trials import NO_SIZE

SHORTLIST = 6  # options for each size that go on to the rounding
MOST_SHORTLISTED = 300  # few sizes share this many
# A smaller change in a row of another size is left out, to keep the rows sparse.
NEGLIGIBLE_AMONG_FEW = 5e-4
NEGLIGIBLE_AMONG_MANY = 2e-2
SLACK = 0.15  # by how much the other sizes may relieve a member
MOST_OPTIONS = 3000
MOST_PASSES = 20
AREA_STEPS = np.array([-1, -0.5, -0.2, 0, 0.2, 0.5, 1])  # the options for an area, as shares of its reach


class _Mixture(NamedTuple):
    """A solution of the linear programme, by option."""

    shares: Floats
    reduced_costs: Floats


class Programme:
    """Each option has a share, and those of a size add up to 1."""

    def __init__(self, approximation: Approximation, reach: Floats, rows: Ints, correction: Floats) -> None:
        """`reach` is how far the logarithm of each size's area may move. `correction` adds to each row's excess."""
        self.approximation = approximation
        self.rows = rows
        self.sizes = sizes = approximation.sizes
        self._spare = -approximation.present[rows] - correction
        self._owner = approximation.rows.owner[rows]
        options = [self._options(number, reach[number]) for number in range(len(sizes))]
        changes = [self._sparse_changes(number, options[number], reach[number]) for number in range(len(sizes))]
        present = approximation.trial
        present_weights = sizes.areas(present.choice) * sizes.weight_per_area / present.weight
        # These run over the options of all the sizes.
        self._size = np.arange(len(sizes)).repeat([len(each.values) for each in options])
        self._values = np.concatenate([each.values for each in options])
        self._weights = present_weights[self._size] * np.concatenate([each.ratios["A"] for each in options])
        self._is_area = sizes.is_area[self._size]
        self._is_present = self._values == present.choice[self._size]
        self._changes = sparse.hstack(changes, format="csc")
        approximation.trials.work += len(sizes) + self._changes.nnz / 15_000

    def lightest(self) -> Floats | None:
        """A choice, or None if the solver gives up."""
        shares = self._shares()
        if shares is None:
            return None
        sizes = self.sizes
        means = np.bincount(self._size, shares * self._values)
        choice = np.where(sizes.is_area, means, means.round())
        return choice.clip(sizes.least, sizes.most) + 0.0  # -0.0 would pass for another choice

    def _shares(self) -> Floats | None:
        """With one section for each size that takes sections, and the areas fitted to those."""
        is_area = self._is_area
        mixture = self._relaxed(self._is_present | is_area, allowed=np.ones(len(is_area), bool))
        if mixture is None:
            return None
        if is_area.all():
            return mixture.shares
        is_chosen = self._rounded(mixture)
        if not is_area.any():
            return is_chosen.astype(float)
        fitted = self._relaxed(is_chosen | is_area, allowed=is_area)
        return None if fitted is None else fitted.shares

    def _options(self, number: int, reach: float) -> Options:
        if self.sizes.is_area[number]:
            return _areas_within_reach(self.approximation, number, reach)
        return self._promising(number, _sections_within_reach(self.approximation, number, reach))

    def _promising(self, number: int, options: Options) -> Options:
        """Without the sections that are far too weak for their own members; and of very many, only some."""
        approximation = self.approximation
        is_own = self._owner == number
        changes = approximation.changes(number, options, self.rows[is_own])
        excess = (changes - self._spare[is_own, None]).max(axis=0, initial=0)
        kept = options.values[excess <= excess.min() + SLACK]
        most = max(MOST_OPTIONS // len(self.sizes), 12)
        if len(kept) > most:
            sample = kept[:: len(kept) // most + 1]
            lightest_of_the_strong = options.values[excess == excess.min()][:4]
            kept = np.append(sample, lightest_of_the_strong)
        return approximation.options(number, np.union1d(kept, approximation.trial.choice[number]))

    def _sparse_changes(self, number: int, options: Options, reach: float) -> sparse.csc_array:
        """(rows, options), without the rows that this size hardly changes."""
        is_own = self._owner == number
        changes = self.approximation.changes(number, options, self.rows)
        if not self.sizes.is_area[number]:  # or a little of a very strong section would make up for a weak one
            changes[is_own] = np.maximum(changes[is_own], self._spare[is_own, None].clip(max=0) - 2 * SLACK)
        negligible = np.clip(4e-5 * len(self.sizes), NEGLIGIBLE_AMONG_FEW, NEGLIGIBLE_AMONG_MANY) * reach
        least = np.where(is_own | (self._owner == NO_SIZE), 1e-9, negligible)
        matters = np.abs(changes).max(axis=1, initial=0) > least
        return sparse.csc_array(np.where(matters[:, None], changes, 0.0))

    def _relaxed(self, columns: Bools, allowed: Bools) -> _Mixture | None:
        """Most rows and options never matter, so it starts from `columns`, and adds any `allowed` one that does."""
        rows = (self._spare < 0.02) | self.sizes.is_area.all()
        for _ in range(MOST_PASSES):
            found = self._solved(rows, columns)
            if found.x is None:
                return None
            shares = np.zeros(len(columns))
            shares[columns] = found.x[: columns.sum()]
            prices = np.zeros(len(rows))
            prices[rows] = found.ineqlin.marginals
            costs = self._weights - self._changes.T @ prices - found.eqlin.marginals[self._size]
            is_broken = ~rows & (self._changes @ shares > self._spare + 1e-7)
            is_better = allowed & ~columns & (costs < -1e-7) & (self._places(costs) < 4)
            if not is_broken.any() and not is_better.any():
                break
            rows = rows | is_broken
            columns = columns | is_better
        return _Mixture(shares, costs)

    def _solved(self, rows: Bools, columns: Bools) -> OptimizeResult:
        """The unknowns are the shares, then a breach for each limit: one that cannot be met excuses no other."""
        trials = self.approximation.trials
        limit_of_row = self.approximation.rows.limit[self.rows[rows]]
        row_count = len(limit_of_row)
        option_count = int(columns.sum())
        limit_count = len(trials.limits)
        changes = self._changes[:, columns][rows]
        breaches = sparse.csc_array(
            (-np.ones(row_count), (np.arange(row_count), limit_of_row)), shape=(row_count, limit_count)
        )
        sums_of_shares = sparse.csc_array(
            (np.ones(option_count), (self._size[columns], np.arange(option_count))),
            shape=(len(self.sizes), option_count + limit_count),
        )
        trials.work += 3 + changes.nnz / 1000
        return linprog(
            c=np.append(self._weights[columns], np.full(limit_count, PENALTY)),
            A_ub=sparse.hstack([changes, breaches]),
            b_ub=self._spare[rows],
            A_eq=sums_of_shares,
            b_eq=np.ones(len(self.sizes)),
            options={"maxiter": 20 * (row_count + option_count)},  # a time limit would change the answer between runs
        )

    def _rounded(self, mixture: _Mixture) -> Bools:
        """One option for each size, from a shortlist of those that the programme chose or nearly chose."""
        shares = mixture.shares
        count = max(SHORTLIST, MOST_SHORTLISTED // len(self.sizes))
        is_used = shares > 1e-9
        is_cheap = self._places(mixture.reduced_costs) < count
        is_light = self._places(np.where(is_used, 0, self._weights)) < count // 2
        shortlist = np.flatnonzero(is_used | is_cheap | is_light | self._is_present | self._is_area)

        has_largest_share = self._places(-shares) == 0
        is_heaviest_used = self._places(np.where(shares > 1e-6, -self._weights, 0.0)) == 0
        starts = [np.flatnonzero(start[shortlist]) for start in (has_largest_share, is_heaviest_used, self._is_present)]
        changes = self._changes[:, shortlist].toarray()
        rounding = Rounding(self._size[shortlist], self._weights[shortlist], changes, self._spare)
        best = rounding.best_from(starts)
        self.approximation.trials.work += rounding.work
        return np.isin(np.arange(len(shares)), shortlist[best])

    def _places(self, keys: Floats) -> Ints:
        """Of each option among those of its size, from 0 for the lowest key."""
        places = np.empty(len(keys), int)
        places[np.lexsort((keys, self._size))] = np.arange(len(keys)) - np.searchsorted(self._size, self._size)
        return places


def _areas_within_reach(approximation: Approximation, number: int, reach: float) -> Options:
    sizes = approximation.sizes
    areas = approximation.trial.choice[number] * np.exp(reach * AREA_STEPS)
    return approximation.options(number, np.unique(areas.clip(sizes.least[number], sizes.most[number])))


def _sections_within_reach(approximation: Approximation, number: int, reach: float) -> Options:
    """And the nearest two that are lighter, and that are heavier, however far they are."""
    present = approximation.trial.choice[number]
    every = approximation.options(number, np.arange(approximation.sizes.most[number] + 1))
    # An I may change by a larger factor than an area does, in one step along a family of sections.
    powers = {"A": 1, "EIz": 3, "EIy": 4}
    distance = np.max([np.abs(np.log(every.ratios[name])) / power for name, power in powers.items()], axis=0)
    is_near = distance <= reach
    for is_on_side in (every.values < present, every.values > present):
        nearest_first = np.flatnonzero(is_on_side)[np.argsort(distance[is_on_side], kind="stable")]
        is_near[nearest_first[:2]] = True
    return approximation.options(number, every.values[is_near])

"""Trying a choice of sizes with the model's own analysis, and keeping the best so far."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.analysis.static import analyse
from trussfe.analysis.statics.solution import is_one_sided
from trussfe.errors import AccuracyError, CollapseError
from trussfe.model import Bound, Floats, Ints, Limit, Model
from trussfe.model.units import RESULT_KINDS
from trussfe.progress import listening, stage
from trussfe.results.layout import Layout
from trussfe.results.response import Response
from trussfe.results.results import Results
from trussfe.studies.limits.check import check_limits
from trussfe.studies.limits.tally import ROUND_OFF
from trussfe.studies.sizing.constraints import ConstraintBlock, Constraints, NoCaseCarried, by_row, carried_cases, uses
from trussfe.studies.sizing.sizes import Sizes
from trussfe.system.assembly import System

MOST_KEPT = 2e7  # uses, over all the trials that are remembered
NO_SIZE = -1
HARMLESS = 0.8  # of the limit on stress: a peak that is seen to stay below this needs no more digits to pass


class Analysed(NamedTuple):
    results: Results
    blocks: list[ConstraintBlock]


class Trial(NamedTuple):
    choice: Floats
    weight: float  # of the sized members
    use: Floats  # by row; empty if the structure cannot carry its loads
    breaches: Floats  # by limit: how far its worst row is beyond its bound; infinite if the loads are not carried

    @property
    def carries_loads(self) -> bool:
        return len(self.use) > 0

    @property
    def breach(self) -> float:
        return float(self.breaches.sum())

    @property
    def passes(self) -> bool:
        return not self.breaches.any()

    @property
    def rank(self) -> tuple[float, int, float]:
        """The lowest is the best. Where breaches agree to round-off, weight decides, unless it breaks another limit."""
        return float(f"{self.breach:.6g}"), int(np.count_nonzero(self.breaches)), self.weight


class RowFacts(NamedTuple):
    """For each row, what does not change from one trial to the next."""

    room: Floats
    limit: Ints  # indexes `SizingTrials.limits`
    owner: Ints  # the size of the row's member, or `NO_SIZE`


class SizingTrials:
    """Effort is counted in `work`, and never in seconds, so that every run gives the same answer."""

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        typed = sizes.model.limits
        implied = _implied_limits(sizes)
        self.limits = [*typed, *implied.values()]
        self.typed_limit = np.array([*range(len(typed)), *implied])  # the one that each of `limits` stands for
        self.constraints = Constraints(self.limits)
        self.checks_steel = any(limit.of == "utilisation" for limit in typed)
        self.work = 0.0
        self.best = Trial(sizes.most, np.inf, np.zeros(0), np.full(len(typed), np.inf))
        self.failure: CollapseError | AccuracyError | None = None  # the last
        self.layout: list[ConstraintBlock] = []  # of the first trial that was carried
        self._known: dict[bytes, Trial] = {}
        self._joined: Layout | None = None  # of the first trial, to spare the others the work
        self._latest_choice = b""
        self._latest: Analysed | None = None
        self._harmless_stress = _harmless_stress(sizes)

    @cached_property
    def rows(self) -> RowFacts:
        blocks = self.layout
        owners = [self.sizes.of_member[block.items] if block.subject == "member" else NO_SIZE for block in blocks]
        return RowFacts(
            room=by_row(blocks, [block.room for block in blocks]),
            limit=by_row(blocks, [block.limit for block in blocks]),
            owner=by_row(blocks, owners),
        )

    def of(self, choice: Floats) -> Trial:
        """The trial of a choice, which becomes `best` if it is."""
        key = choice.tobytes()
        if key in self._known:
            return self._known[key]
        found = self.analysed(choice)
        weight = self.sizes.weight(choice)
        if found is None:
            trial = Trial(choice.copy(), weight, np.zeros(0), np.full(len(self.sizes.model.limits), np.inf))
        else:
            trial = Trial(choice.copy(), weight, uses(found.blocks), self._breaches(found.blocks))
            if trial.rank < self.best.rank:
                self.best = trial
                self._show_best()
        if len(self._known) * len(trial.use) > MOST_KEPT:
            self._known.clear()
        self._known[key] = trial
        return trial

    def excess(self, trial: Trial) -> Floats:
        """By row, how far a trial that carries its loads is beyond the bound. It is negative where that is met."""
        return trial.use - self.rows.room

    def worst_excesses(self, trial: Trial) -> Floats:
        """As `excess`, of the worst row of each of `limits`."""
        worst = np.full(len(self.limits), -np.inf)
        np.maximum.at(worst, self.rows.limit, self.excess(trial))
        return worst

    def is_slow(self, limit: Limit) -> bool:
        """Whether it takes a search of its own in each analysis: for a mode, or for where the traffic stands."""
        cases = self.sizes.model.cases
        kind = RESULT_KINDS[limit.of]
        chosen = range(len(cases)) if limit.cases is None else limit.cases.tolist()
        return bool(kind.eigenproblem) or any(cases[case].varies for case in chosen)

    def analysed(self, choice: Floats) -> Analysed | None:
        """As `analyse`. The latest is kept."""
        if self._latest_choice != choice.tobytes():
            self._latest = self.analyse(self.sizes.model_with(choice))
            self._latest_choice = choice.tobytes()
        return self._latest

    def analyse(
        self, model: Model, numbers: Sequence[int] | None = None, near: Response | None = None
    ) -> Analysed | None:
        """Against all the limits, or those with these numbers. None if the structure cannot carry its loads.

        For a slope, give the results that it is `near`: those of moving loads are then read where these peak.
        """
        self.work += self.cost(numbers)
        return self.analyse_for_free(model, numbers, near)

    @listening(None)  # the stages of one analysis would crowd out those of the search
    def analyse_for_free(
        self, model: Model, numbers: Sequence[int] | None = None, near: Response | None = None
    ) -> Analysed | None:
        """As `analyse`, but it counts as work only if it fails."""
        try:
            results = Results(analyse(System(model), "eliminate", model.second_order))
            # A steel design reads the sections from the layout's model.
            if self._joined is not None and self._joined.suits_other_sections and not self.checks_steel:
                results.layout = self._joined
            if near is not None and model.varying.moving:
                results.varying.moving.follow_peaks_of(near.varying.moving)
            elif self.checks_steel and model.varying.moving:
                results.varying.moving.harmless_utilisation = _least_bound(model, "utilisation")
            if self._harmless_stress:
                results.varying.moving.harmless_stress = self._harmless_stress
            blocks = self.constraints.blocks(results, numbers) if self.layout else self._first_blocks(results)
        except (CollapseError, AccuracyError) as error:
            self.failure = error
            self.work += 5 * self.cost(numbers)  # it has tried smaller steps of the loads, and looked for the reason
            return None
        except NoCaseCarried:
            return None
        return Analysed(results, blocks)

    def cost(self, numbers: Sequence[int] | None = None) -> float:
        """Of one analysis, in units that are roughly milliseconds."""
        model = self.sizes.model
        limits = self.limits if numbers is None else [self.limits[number] for number in numbers]
        cases = len(model.cases.standing())
        bars = int(model.members.is_bar.sum())
        beams = len(model.members.ids) - bars
        bars_per_beam = 12 if model.dimension == 3 else 4
        size = (bars + bars_per_beam * beams) / 200

        cost = 2 + size * (1 + cases / 2) + 0.1 * len(limits)
        if beams:
            cost += 2
        iterating = (2 + 2 * size) * (1 + cases)
        if model.large_displacement:
            cost += 10 * iterating
        elif model.second_order:
            cost += 2 * iterating
        elif is_one_sided(model):
            cost += iterating
        cost += len(model.cases.varying()) * (3 + 4 * size) * len(limits)
        if any(limit.of == "utilisation" for limit in limits):
            cost += 100 + 20 * size * cases
        kinds = [RESULT_KINDS[limit.of] for limit in limits]
        eigenproblems = sum(cases if kind.by_case else 1 for kind in kinds if kind.eigenproblem)
        return cost + (5 + 8 * size) * eigenproblems

    def _show_best(self) -> None:
        if self.best.passes:
            stage("")
            stage(self.sizes.model.units.with_label(f"best so far {self.best.weight:.4g}", "N"))

    def _breaches(self, blocks: list[ConstraintBlock]) -> Floats:
        """Of each typed limit."""
        breaches = np.zeros(len(self.sizes.model.limits))
        for block in blocks:
            is_typed = block.limit < len(breaches)
            excess = (block.use - block.room).max()
            if is_typed and excess > ROUND_OFF / 2:
                breaches[block.limit] = max(breaches[block.limit], excess)
        return breaches

    def _first_blocks(self, results: Response) -> list[ConstraintBlock]:
        carried = carried_cases(results)
        if any(limit.cases is not None and not carried[limit.cases].any() for limit in self.limits):
            raise NoCaseCarried
        check_limits(results)  # which refuses a limit that cannot be checked
        self.layout = self.constraints.blocks(results)
        self._joined = results.layout
        return self.layout


def _harmless_stress(sizes: Sizes) -> float:
    """Under moving loads, in the unit that is shown. It is zero where every stress must be right, or is quick."""
    model = sizes.model
    if not model.varying.moving or model.varying.earthquakes or sizes.is_area.any():
        return 0.0
    return HARMLESS * _least_bound(model, "stress")


def _least_bound(model: Model, of: str) -> float:
    """A magnitude up to this meets every limit on the result."""
    limits = [limit for limit in model.limits if limit.of == of]
    bounds = [limit.max.constant if limit.max and not (limit.min or limit.max.per_length) else 0.0 for limit in limits]
    return min(bounds, default=0.0)


def _implied_limits(sizes: Sizes) -> dict[int, Limit]:
    """A critical factor shows only the first bar to buckle between its pins, so every bar gets a row of its own.

    Returns those limits on the Euler ratio, by the number of the typed limit that implies each.
    """
    can_buckle = sizes.model.members.is_bar.copy()
    for choice in (sizes.least, sizes.most):
        members = sizes.model_with(choice).members
        can_buckle &= np.isfinite(members.EIy) | np.isfinite(members.EIz)
    bars = np.flatnonzero(can_buckle)
    if not len(bars):
        return {}
    implied = {}
    for number, limit in enumerate(sizes.model.limits):
        if limit.of == "critical_factor" and limit.min is not None and limit.min.constant > 0:
            most = Bound(1 / limit.min.constant)
            implied[number] = replace(limit, of="euler_ratio", min=None, max=most, members=bars)
    return implied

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
from trussfe.results.response import Response
from trussfe.studies.limits.check import check_limits
from trussfe.studies.limits.tally import ROUND_OFF
from trussfe.studies.sizing.constraints import Block, Constraints, NotCarried, by_row, carried_cases, uses
from trussfe.studies.sizing.sizes import Sizes
from trussfe.system.assembly import System


class Analysed(NamedTuple):
    results: Response
    blocks: list[Block]


class Trial(NamedTuple):
    choice: Floats
    weight: float  # of the sized members
    use: Floats  # by row; empty if the structure cannot carry its loads
    breaches: Floats  # by limit: how far its worst row is beyond its bound; infinite if the loads are not carried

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


class Rows(NamedTuple):
    """What does not change from one trial to the next."""

    room: Floats
    limit: Ints  # indexes `Trials.limits`
    owner: Ints  # the size of the row's member; -1 for none


class Trials:
    """Effort is counted in `work`, and never in seconds, so that every run gives the same answer."""

    def __init__(self, sizes: Sizes) -> None:
        self.sizes, model = sizes, sizes.model
        implied = _implied_limits(sizes)
        self.limits = [*model.limits, *implied.values()]
        self.typed_limit = np.array([*range(len(model.limits)), *implied])  # the one that each of `limits` stands for
        self.constraints = Constraints(self.limits)
        self.work = 0.0
        self.best = Trial(sizes.most, np.inf, np.zeros(0), np.full(len(model.limits), np.inf))
        self.failure: CollapseError | AccuracyError | None = None  # the last
        self.layout: list[Block] = []  # of the first trial that was carried
        self._known: dict[bytes, Trial] = {}
        self._latest: tuple[bytes, Analysed | None] = b"", None

    @cached_property
    def rows(self) -> Rows:
        blocks, of_member = self.layout, self.sizes.of_member
        owners = [of_member[block.items] if block.subject == "member" else -1 for block in blocks]
        limits = [block.limit for block in blocks]
        return Rows(by_row(blocks, [block.room for block in blocks]), by_row(blocks, limits), by_row(blocks, owners))

    def of(self, choice: Floats) -> Trial:
        if (key := choice.tobytes()) in self._known:
            return self._known[key]
        found, breaches = self.analysed(choice), np.zeros(len(self.sizes.model.limits))
        use = uses(found.blocks if found else [])
        for block in found.blocks if found else []:
            if block.limit < len(breaches) and (excess := (block.use - block.room).max()) > ROUND_OFF / 2:
                breaches[block.limit] = max(breaches[block.limit], excess)
        trial = Trial(choice.copy(), self.sizes.weight(choice), use, breaches if found else breaches + np.inf)
        if len(self._known) * len(use) > 2e7:
            self._known.clear()
        self._known[key] = trial
        if found and trial.rank < self.best.rank:
            self.best = trial
        return trial

    def analysed(self, choice: Floats) -> Analysed | None:
        if self._latest[0] != choice.tobytes():
            self._latest = choice.tobytes(), self.analyse(self.sizes.model_with(choice))
        return self._latest[1]

    def analyse(self, model: Model, numbers: Sequence[int] | None = None) -> Analysed | None:
        """Against all the limits, or those with these numbers. None if the structure cannot carry its loads."""
        self.work += self.cost(numbers)
        try:
            results = Response(analyse(System(model), "eliminate", model.second_order))
            blocks = self.constraints.blocks(results, numbers) if self.layout else self._first_blocks(results)
        except (CollapseError, AccuracyError) as error:
            self.failure = error
            self.work += 5 * self.cost(numbers)  # it has tried smaller steps of the loads, and looked for the reason
            return None
        except NotCarried:
            return None
        return Analysed(results, blocks)

    def cost(self, numbers: Sequence[int] | None = None) -> float:
        """Of one analysis, in units that are roughly milliseconds."""
        model = self.sizes.model
        limits = self.limits if numbers is None else [self.limits[number] for number in numbers]
        bars, cases = int(model.members.is_bar.sum()), len(model.loads.names)
        size = (bars + (12 if model.dimension == 3 else 4) * (len(model.members.ids) - bars)) / 200
        cost = 2 + size * (1 + cases / 2) + 0.1 * len(limits) + 2 * (bars < len(model.members.ids))
        if model.second_order or is_one_sided(model):
            cost += (2 + 2 * size) * (1 + cases) * (1 + model.second_order)
        cost += len(model.moving.names) * (3 + 4 * size) * len(limits)
        eigenproblems = sum({"frequency": 1, "critical_factor": cases}.get(limit.of, 0) for limit in limits)
        return cost + (5 + 8 * size) * eigenproblems

    def _first_blocks(self, results: Response) -> list[Block]:
        if any(limit.cases is not None and not carried_cases(results)[limit.cases].any() for limit in self.limits):
            raise NotCarried
        check_limits(results)  # which refuses a limit that cannot be checked
        self.layout = self.constraints.blocks(results)
        return self.layout


def _implied_limits(sizes: Sizes) -> dict[int, Limit]:
    """A critical factor shows only the first bar to buckle between its pins, so every bar gets a row of its own."""
    model, has_inertia = sizes.model, np.ones(len(sizes.of_member), bool)
    for choice in (sizes.least, sizes.most):
        members = sizes.model_with(choice).members
        has_inertia &= np.isfinite(np.fmin(members.EIy, members.EIz))
    bars = np.flatnonzero(has_inertia & model.members.is_bar)
    return {
        number: replace(limit, of="euler_ratio", min=None, max=Bound(1 / limit.min.constant), members=bars)
        for number, limit in enumerate(model.limits)
        if limit.of == "critical_factor" and limit.min and limit.min.constant > 0 and len(bars)
    }

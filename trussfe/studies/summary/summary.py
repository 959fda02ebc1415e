"""The numbers of a summary, gathered from a solved model."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from trussfe.progress import stage
from trussfe.results.limit_check import LimitCheck
from trussfe.results.results import Results
from trussfe.results.tables import Selection
from trussfe.studies.summary.coverage import Gaps, gaps_in_checks
from trussfe.studies.summary.critical import LowestFactor, lowest_critical_factor
from trussfe.studies.summary.forces import GoverningForces, governing_forces
from trussfe.studies.summary.movement import Movement, largest_movement
from trussfe.studies.summary.supports import SupportForce, Totals, exact_totals, totals, worst_support_forces

if TYPE_CHECKING:
    from trussfe.results.exact.results import ExactResults
    from trussfe.results.steel import SteelDesign

MOST_FORCE_ROWS = 20


class Summary:
    """Of the selected cases. Each part is found when it is first read, so a page pays only for what it shows."""

    def __init__(
        self, results: Results | ExactResults, selection: Selection, design: SteelDesign | None = None
    ) -> None:
        """`design` is one that the page shows beside the limits."""
        self.design = design
        self.results = results
        self.selection = selection
        self.model = results.model
        # None if a symbol has no value: then the symbols decide what governs.
        self.in_numbers = results if isinstance(results, Results) else results.in_numbers

    @cached_property
    def limits_worst_first(self) -> list[int]:
        """The numbers of the limits."""
        checks = self.results.limits
        return sorted(range(len(checks)), key=lambda number: _badness(checks[number]), reverse=True)

    @cached_property
    def gaps(self) -> Gaps:
        if isinstance(self.results, Results):
            return gaps_in_checks(self.results, self.design is not None)
        return gaps_in_checks(self.in_numbers or self.results.response.floats)

    @cached_property
    def cases_for_strength(self) -> list[int]:
        """Those of the envelope, without the ones for service unless there are no others."""
        enveloped = self.selection.enveloped
        return [case for case in enveloped if self.model.cases[case].limit_state != "SLS"] or enveloped

    @cached_property
    def critical_factor(self) -> LowestFactor | None:
        if self.in_numbers is None:
            return None
        with np.errstate(all="ignore"):
            return lowest_critical_factor(self.in_numbers, self.selection.enveloped)

    @cached_property
    def forces(self) -> GoverningForces:
        return self.forces_in(self.cases_for_strength, MOST_FORCE_ROWS)

    def forces_in(self, cases: Sequence[int], most: int) -> GoverningForces:
        if self.in_numbers is None:
            return GoverningForces([], 0, 0)
        stage("finding the governing forces")
        return governing_forces(self.in_numbers, cases, most)

    @cached_property
    def movement(self) -> Movement | None:
        """In the cases for service, if there are any."""
        if self.in_numbers is None:
            return None
        enveloped = self.selection.enveloped
        for_service = [case for case in enveloped if self.model.cases[case].limit_state == "SLS"]
        return largest_movement(self.in_numbers, for_service or enveloped)

    @cached_property
    def totals(self) -> Totals:
        """A case that trussfe made is counted in its combination, and has a row only if nothing else is chosen."""
        cases = self.model.cases.typed(self.selection.cases) or self.selection.cases
        if isinstance(self.results, Results):
            return totals(self.results, cases)
        return exact_totals(self.results.response, cases)

    @cached_property
    def supports(self) -> list[SupportForce]:
        if self.in_numbers is None:
            return []
        return worst_support_forces(self.in_numbers, self.selection.enveloped)


def _badness(check: LimitCheck) -> tuple[int, float]:
    """The broken limits are the worst, and then those that could not be checked."""
    if check.not_checked:
        return 1, 0.0
    if check.ok:
        return 0, -np.inf if check.ratio is None else check.ratio
    return 2, np.inf if check.ratio is None else check.ratio

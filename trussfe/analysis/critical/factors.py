"""The buckling modes of a model's cases, with the bars and supports that act in each."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.analysis.acting.wording import Choice
from trussfe.analysis.eigen.buckling import BucklingMode, FirstOrderState, buckling_modes
from trussfe.analysis.eigen.checks import require_stiffness
from trussfe.analysis.nonlinear.failures import Runaway, Stalled
from trussfe.analysis.nonlinear.reasons import runaway_reason, unsettled
from trussfe.analysis.nonlinear.rows import SignedRows
from trussfe.analysis.statics.solution import LoadCurve, Solution, is_one_sided
from trussfe.errors import AccuracyError
from trussfe.model import Ints
from trussfe.system.continuous.axial import mean_axial_forces

if TYPE_CHECKING:  # a model in which every bar and support acts starts sooner without it
    from trussfe.analysis.acting.buckling import OneSidedBuckling

_NONE = np.zeros(0, dtype=int)


class CaseModes(NamedTuple):
    modes: list[BucklingMode]
    slack: Ints  # the bars that do not act in the first mode
    lifted: Ints  # the nodes whose supports do not
    compressed: Ints  # members
    choice: Choice | None = None  # if the first factor depends on a bar or a support that changes as it buckles
    curve: LoadCurve | None = None  # with large displacements: the path up to the first mode

    @property
    def ends_early(self) -> bool:
        """Whether the last factor is that at which a rod or a support gives way."""
        return self.choice is not None and self.choice.is_limit


class CaseIsMechanism(Exception):
    """The case makes the structure a mechanism, so it has no critical load. The message says what moves."""


class CriticalLoads:
    """From first-order forces, whichever analysis gave `solution`."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._linear = solution.linear or solution
        self._system = solution.system

    def of_case(self, case: int, count: int, below: float = np.inf) -> CaseModes:
        """Up to `count` modes; those with a factor over `below` may be left out. Raises `CaseIsMechanism`."""
        require_stiffness(self._system, "a buckling analysis")
        try:
            if is_one_sided(self._system.model):
                found = self._one_sided(case, below)
                return self._with_what_acts(found, found.modes(count, below))
            state = FirstOrderState.of(self._linear, np.array([case]))
            return CaseModes(buckling_modes(self._linear, state, count, below), _NONE, _NONE, self._compressed(state))
        except Stalled:
            raise unsettled(self._system.model.loads.names[case]) from None
        except AccuracyError as error:
            raise AccuracyError(f"in case {self._system.model.loads.names[case]}, {error}") from None

    def without_modes(self, case: int) -> CaseModes:
        """For a case whose factor is not needed, where every bar and support acts."""
        return CaseModes([], _NONE, _NONE, self._compressed(FirstOrderState.of(self._linear, np.array([case]))))

    def estimate(self, case: int, below: float, roughly: bool) -> CaseModes:
        """For a model with one-sided bars or supports: the first mode alone, with no proof that none is lower."""
        require_stiffness(self._system, "a buckling analysis")
        try:
            found = self._one_sided(case, below, roughly)
        except Stalled:
            raise unsettled(self._system.model.loads.names[case]) from None
        return CaseModes(found.estimated_modes(), _NONE, _NONE, _NONE, found.choice())

    def least_possible_factor(self, cases: Ints) -> float:
        """For a first-order solution with one-sided bars or supports. It leaves out bars that bow between pins."""
        from trussfe.analysis.acting.bound import WorstOfAllCases

        require_stiffness(self._system, "a buckling analysis")
        return WorstOfAllCases(self._rows, cases, self._rows.solved_state(self._solution, cases)).factor

    def _one_sided(self, case: int, below: float, roughly: bool = False) -> OneSidedBuckling:
        from trussfe.analysis.acting.buckling import OneSidedBuckling
        from trussfe.analysis.nonlinear.one_sided import first_order_state

        rows = self._rows
        solution = self._solution
        if solution.linear and not solution.second_order:
            return OneSidedBuckling(rows, case, rows.solved_state(solution, np.array([case])), below, roughly)
        try:
            return OneSidedBuckling(rows, case, first_order_state(rows, case), below, roughly)
        except Runaway as failure:
            raise CaseIsMechanism(runaway_reason(rows, failure)) from None

    def _with_what_acts(self, found: OneSidedBuckling, modes: list[BucklingMode]) -> CaseModes:
        rows = self._rows
        system = self._system
        return CaseModes(
            modes=modes,
            slack=system.geometry.bars[found.slack[rows.of_bars]],
            lifted=np.sort(system.model.supports.node[rows.lifting[found.slack[rows.of_supports]]]),
            compressed=self._compressed(found.state),
            choice=found.choice(),
        )

    def _compressed(self, state: FirstOrderState) -> Ints:
        return np.flatnonzero(mean_axial_forces(self._system, state.forces) < -state.round_off)

    @cached_property
    def _rows(self) -> SignedRows:
        return SignedRows(self._linear)

"""The buckling modes of a model's cases, with the bars and supports that act in each."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.buckling import BucklingMode, FirstOrderState, buckling_modes
from trussfe.analysis.eigen.checks import require_stiffness
from trussfe.analysis.nonlinear.failures import Runaway, Stalled
from trussfe.analysis.nonlinear.one_sided import first_order_state
from trussfe.analysis.nonlinear.reasons import runaway_reason, unsettled
from trussfe.analysis.nonlinear.rows import SignedRows
from trussfe.analysis.statics.solution import Solution, is_one_sided
from trussfe.model import Ints
from trussfe.system.continuous.axial import mean_axial_forces


class CaseModes(NamedTuple):
    modes: list[BucklingMode]
    slack: Ints  # the bars that were left out
    lifted: Ints  # the nodes whose supports were
    compressed: Ints  # members


class CaseIsMechanism(Exception):
    """The case makes the structure a mechanism, so it has no critical load. The message says what moves."""


class CriticalLoads:
    """From first-order forces, whichever analysis gave `solution`."""

    def __init__(self, solution: Solution) -> None:
        self._linear = solution.linear or solution
        self._system = solution.system
        require_stiffness(solution.system, "a buckling analysis")

    def of_case(self, case: int, count: int, below: float = np.inf) -> CaseModes:
        """Up to `count` modes; those with a factor over `below` may be left out. Raises `CaseIsMechanism`."""
        system = self._system
        state = self._first_order_state(case)
        is_slack = np.zeros(len(system.k), dtype=bool) if state.slack is None else state.slack
        bars = system.geometry.bars
        lifted_rigid = np.flatnonzero(state.free & ~system.free)
        lifted_springs = system.sprung[is_slack[system.spring_rows]]
        lifted_columns = np.sort(np.append(lifted_rigid, lifted_springs))
        return CaseModes(
            modes=buckling_modes(self._linear, state, count, below),
            slack=bars[is_slack[: len(bars)]],
            lifted=lifted_columns // system.shape[1],
            compressed=np.flatnonzero(mean_axial_forces(system, state.forces) < -state.round_off),
        )

    def modes(self, case: int, count: int, below: float = np.inf) -> list[BucklingMode] | None:
        """The modes of `of_case` alone; None if the case makes the structure a mechanism."""
        try:
            return self.of_case(case, count, below).modes
        except CaseIsMechanism:
            return None

    def _first_order_state(self, case: int) -> FirstOrderState:
        model = self._system.model
        if not is_one_sided(model):
            return FirstOrderState.of(self._linear, np.array([case]))
        try:
            return first_order_state(self._rows, case)
        except Runaway as failure:
            raise CaseIsMechanism(runaway_reason(self._rows, failure)) from None
        except Stalled:
            raise unsettled(model.loads.names[case]) from None

    @cached_property
    def _rows(self) -> SignedRows:
        return SignedRows(self._linear)

"""Solving each case and combination on its own, starting from its linear solution."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from trussfe.analysis.acting.bound import WorstOfAllCases
from trussfe.analysis.acting.buckling import ESTIMATE_ERROR, OneSidedBuckling
from trussfe.analysis.critical.collapse import buckling_reason
from trussfe.analysis.critical.factors import CriticalLoads
from trussfe.analysis.eigen.checks import require_stiffness
from trussfe.analysis.nonlinear.failures import Buckles, NoEquilibrium, Runaway
from trussfe.analysis.nonlinear.load_steps import raise_loads
from trussfe.analysis.nonlinear.newton import Balanced, Newton
from trussfe.analysis.nonlinear.one_sided import free_play, nudged
from trussfe.analysis.nonlinear.p_delta import GeometricStiffness
from trussfe.analysis.nonlinear.reasons import (
    FoundPlay,
    free_play_messages,
    not_carried,
    refuse_or_note,
    runaway_reason,
    unsettled,
    what_moves,
)
from trussfe.analysis.nonlinear.rows import SignedRows, State
from trussfe.analysis.statics.linear import lost_digits
from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.stretch.slopes import Loading
from trussfe.analysis.stretch.snap import snap_reason
from trussfe.messages import MessageKind, Messages
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import ratio
from trussfe.progress import stage
from trussfe.system.continuous.axial import bar_euler_loads

GROUP = 16  # cases that share their shapes and a factor
FEW_CASES = 2  # for so few, a look at all together saves nothing
MOST_MESHES = 3
MOST_MESH_ERROR = 5e-7

REDUNDANT_RIGID_WHEN_SLACK = MessageKind(
    "redundant-rigid-when-slack",
    "note",
    "Once bars are slack or supports have lifted, the forces in redundant rigid members are one set of many.",
)


def solve_separately(linear: Solution, second_order: bool, only: Ints | None = None) -> Solution:
    """Raises `CollapseError` unless each case that cannot be carried is only a part of some combination.

    With `only` some cases, the others keep their linear results.
    """
    if second_order:
        require_stiffness(linear.system, "a second-order analysis")
    analysis = _CaseByCase(linear, second_order)
    cases = np.array(linear.system.model.cases.standing()) if only is None else only
    group_size = 1 if len(analysis.rows.one_sided) else GROUP  # each case has slack rows of its own
    if second_order and len(analysis.rows.one_sided) and len(cases) > FEW_CASES:
        analysis.look_ahead(cases)
    for first in range(0, len(cases), group_size):
        stage("solving each case", first, len(cases))
        analysis.solve(cases[first : first + group_size])
    return analysis.finished()


def solve_alone(linear: Solution, case: int) -> Solution:
    """In second order; the other cases stay linear. Raises `CollapseError` if this one cannot be carried."""
    analysis = _CaseByCase(linear, second_order=True)
    analysis.solve(np.array([case]))
    if analysis.failures:
        raise not_carried(linear.system, analysis.failures)
    return analysis.finished()


class _CaseByCase:
    """It starts with a copy of the linear solution, and replaces its columns one group of cases at a time."""

    def __init__(self, linear: Solution, second_order: bool) -> None:
        self.linear = linear
        self.system = linear.system
        self.model = linear.system.model
        self.is_second_order = second_order
        self.rows = SignedRows(linear)
        self.failures: dict[int, str] = {}  # why a case cannot be carried
        self.plays: dict[int, FoundPlay] = {}  # by case
        self._ahead: dict[int, Balanced] = {}  # first-order results that wait for their second order
        self._lean_of_all: int | None = None  # if no case can fall by leaning some other way

        case_count = linear.forces.shape[1]
        self.slack = np.zeros((len(self.model.members.ids), case_count), dtype=bool)
        self.lifted = np.zeros((len(self.model.supports.node), case_count), dtype=bool)
        self.solution = replace(
            linear,
            movements=linear.movements.copy(),
            forces=linear.forces.copy(),
            equilibrium=linear.equilibrium.copy(),
            movement_error=linear.movement_error.copy(),
            force_error=linear.force_error.copy(),
            movement_scale=linear.movement_scale.copy(),
            force_scale=linear.force_scale.copy(),
            messages=Messages(linear.messages),
            linear=linear,
            slack=self.slack,
            lifted=self.lifted,
            second_order={},
        )

    def look_ahead(self, cases: Ints) -> None:
        """Solves them in first order, to see at once whether all of them stand whichever way they lean."""
        for case in cases[:, None]:
            with suppress(NoEquilibrium):  # `solve` meets it again, and says why
                self._ahead[int(case[0])] = self._first_order(case, self.rows.loads(case))
        if not self._ahead:
            return
        states = [found.state for found in self._ahead.values()]
        at_rest = State(*map(np.hstack, zip(*states, strict=True)))
        worst = WorstOfAllCases(self.rows, np.array(list(self._ahead)), at_rest)
        if worst.factor > 1:
            self._lean_of_all = worst.lean()

    def solve(self, cases: Ints) -> None:
        """A group that fails is halved, until the case that is to blame stands alone."""
        factors = self.linear.factors(cases)
        loads = self.system.f @ factors
        try:
            found = self._ahead.pop(int(cases[0]), None) or self._first_order(cases, loads)
            if self.is_second_order:
                found = self._second_order(cases, factors, loads, found.state)
            self._record(cases, found)
        except NoEquilibrium as failure:
            if len(cases) == 1:
                self._record_failure(int(cases[0]), failure)
            else:
                for half in np.array_split(cases, 2):
                    self.solve(half)

    def finished(self) -> Solution:
        solution = self.solution
        messages = solution.messages
        messages.extend(refuse_or_note(self.system, self.failures))

        # The linear solution's only note on rigid rows is that they are redundant.
        has_redundant_rigid_rows = len(self.system.rigid) > 0 and len(self.linear.messages.notes) > 0
        if has_redundant_rigid_rows and (self.slack.any() or self.lifted.any()):
            messages.add(
                REDUNDANT_RIGID_WHEN_SLACK,
                "if rigid members are still redundant once bars are slack or supports have lifted, their forces are "
                "just one of the sets that balance the loads; give real stiffnesses if you need them",
            )
        messages.extend(free_play_messages(solution, self.plays))

        names = self.model.loads.names
        if not lost_digits(names, self.linear.error):  # one such warning is enough
            messages.extend(lost_digits(names, np.nan_to_num(solution.error)))
        return solution

    def _first_order(self, cases: Ints, loads: Floats) -> Balanced:
        rows = self.rows
        force_scales = self.linear.force_scale[cases]
        start = rows.linear_state(cases, loads)
        if not rows.clearly_slack(start, force_scales).any():
            return Balanced(start, self.linear.equilibrium[cases], error=np.zeros(len(cases)))

        found = Newton(rows, force_scales).balance(start, loads)
        play = free_play(rows, found.state, force_scales)
        if play is not None:
            slack = rows.clearly_slack(found.state, force_scales)[:, 0]
            self.plays[int(cases[0])] = FoundPlay(what_moves(rows, play.movement, slack), play.distance)
        return found

    def _second_order(self, cases: Ints, factors: Floats, loads: Floats, first_order: State) -> Balanced:
        """The shapes are chosen for forces that are not yet final, so it may have to choose them again."""
        rows = self.rows
        force_scales = self.linear.force_scale[cases]
        if len(rows.one_sided):
            first_order = self._leaning_worse_way(int(cases[0]), first_order, loads)
        forces = rows.forces(first_order.trial)
        for _ in range(MOST_MESHES):
            geometric = GeometricStiffness(self.linear, cases, factors, forces)
            start = first_order._replace(unknowns=geometric.with_no_internal_shapes(first_order.unknowns))
            found = raise_loads(rows, geometric, start, loads, force_scales)
            forces = rows.forces(found.state.trial)
            mesh_error = geometric.mesh_error(forces)
            if mesh_error <= MOST_MESH_ERROR:
                break

        euler_loads = np.fmin(*bar_euler_loads(self.system))
        if (-forces[rows.of_bars] >= euler_loads[:, None]).any():  # a bar bows between its pins
            raise Buckles

        effects = geometric.effects(found.state.unknowns, forces)
        self.solution.second_order.update(zip(cases.tolist(), effects, strict=True))
        shears = geometric.greatest_shears(found.state.unknowns, forces)
        self.solution.movement_error[cases] += np.where(shears > 0, mesh_error, 0.0)
        self.solution.force_error[cases] += mesh_error * ratio(shears, force_scales).clip(max=1)
        return found

    def _leaning_worse_way(self, case: int, at_rest: State, loads: Floats) -> State:
        """With any free play taken up. Raises `Buckles` if the structure would fall were it to lean some other way."""
        rows = self.rows
        way = self._lean_of_all
        if way is None:
            buckling = OneSidedBuckling(rows, case, at_rest)
            if buckling.worst.value < 1 and buckling.changes_at < 1 - ESTIMATE_ERROR:
                raise Buckles
            way = buckling.lean()
        if case not in self.plays or not way:
            return at_rest
        return nudged(Newton(rows, self.linear.force_scale[[case]]), at_rest, loads, way)

    def _record(self, cases: Ints, found: Balanced) -> None:
        solution = self.solution
        linear = self.linear
        rows = self.rows
        row_count, column_count = self.system.B.shape
        solution.equilibrium[cases] = found.equilibrium

        movements = found.state.unknowns[:column_count]
        size = linear.solver.equations.movement_size(movements)
        solution.movements[:, cases] = movements
        solution.movement_scale[cases] = np.maximum(linear.movement_scale[cases], size)
        growth = ratio(size, linear.movement_scale[cases])
        solution.movement_error[cases] += _added_error(linear.movement_error[cases], growth, found.error)

        forces = rows.forces(found.state.trial)[:row_count]
        size = linear.solver.equations.force_size(forces)
        solution.forces[:, cases] = forces
        solution.force_scale[cases] = np.maximum(linear.force_scale[cases], size)
        growth = ratio(size, linear.force_scale[cases])
        solution.force_error[cases] += _added_error(linear.force_error[cases], growth, found.error)

        slack = rows.clearly_slack(found.state, linear.force_scale[cases])
        self.slack[np.ix_(self.system.geometry.bars, cases)] = slack[rows.of_bars]
        self.lifted[np.ix_(rows.lifting, cases)] = slack[rows.of_supports]

    def _record_failure(self, case: int, failure: NoEquilibrium) -> None:
        self.plays.pop(case, None)
        self.failures[case] = self._reason(case, failure)
        solution = self.solution
        solution.movements[:, case] = np.nan
        solution.forces[:, case] = np.nan
        solution.equilibrium[case] = np.nan
        solution.movement_error[case] = np.nan
        solution.force_error[case] = np.nan

    def _reason(self, case: int, failure: NoEquilibrium) -> str:
        if isinstance(failure, Runaway):
            return runaway_reason(self.rows, failure)
        if not self.is_second_order:
            raise unsettled(self.model.loads.names[case])
        found = CriticalLoads(self.linear).of_case(case, 1)
        if found.modes and found.modes[0].factor > 1 and not found.ends_early:
            of_snap = snap_reason(self.linear, Loading(case, found.slack, found.lifted, found.modes[0].factor))
            if of_snap:
                return of_snap
        return buckling_reason(self.model, found, failure.share_carried)


def _added_error(linear_error: Floats, growth: Floats, iteration_error: Floats) -> Floats:
    """Beyond the linear solution's. What makes the results grow softens the structure, and so magnifies round-off."""
    magnified = linear_error * (growth.clip(1) - 1)
    round_off_of_steps = np.where(iteration_error > 0, 1e-12, 0.0)
    return magnified + iteration_error + round_off_of_steps

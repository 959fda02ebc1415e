"""Solving each case and combination on its own, starting from its linear solution."""

from dataclasses import replace

import numpy as np

from trussfe.analysis.eigen.buckling import buckling_modes
from trussfe.analysis.eigen.modes import require_stiffness
from trussfe.analysis.nonlinear.newton import Balanced, Buckles, Newton, Runaway, Stalled
from trussfe.analysis.nonlinear.one_sided import first_order_loading, free_play, nudged, slack_rows
from trussfe.analysis.nonlinear.p_delta import Leaning
from trussfe.analysis.nonlinear.reasons import (
    buckling_reason,
    play_warning,
    refuse_or_note,
    runaway_reason,
    unsettled,
    what_moves,
)
from trussfe.analysis.nonlinear.rows import Rows, State
from trussfe.analysis.statics.linear import lost_digits
from trussfe.analysis.statics.solution import Solution
from trussfe.messages import MessageKind, Messages
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import ratio
from trussfe.progress import stage
from trussfe.system.continuous.axial import bar_euler_loads

GROUP = 16  # cases that share their shapes and a factor
LEAST_LOAD_STEP = 0.01
MOST_MESH_ERROR = 5e-7

REDUNDANT_RIGID_WHEN_SLACK = MessageKind(
    "redundant-rigid-when-slack",
    "note",
    "Once bars are slack or supports have lifted, the forces in redundant rigid members are one set of many.",
)


def solve_separately(linear: Solution, second_order: bool) -> Solution:
    """Raises `CollapseError` unless each case that cannot be carried is only a part of some combination."""
    if second_order:
        require_stiffness(linear.solver, "a second-order analysis")
    cases = _Cases(linear)
    everything = np.arange(len(linear.system.model.loads.names))
    size = 1 if len(cases.rows.one_sided) else GROUP
    for first in everything[::size]:
        stage("solving each case", int(first), len(everything))
        cases.solve(everything[first : first + size], second_order)
    return cases.finished()


class _Cases:
    def __init__(self, linear: Solution) -> None:
        self.linear, self.system, self.rows = linear, linear.system, Rows(linear)
        model, count = linear.system.model, linear.forces.shape[1]
        copied = (
            "movements",
            "forces",
            "equilibrium",
            "movement_error",
            "force_error",
            "movement_scale",
            "force_scale",
        )
        self.solution = replace(
            linear,
            **{name: getattr(linear, name).copy() for name in copied},
            messages=Messages(linear.messages),
            linear=linear,
            slack=np.zeros((len(model.members.ids), count), dtype=bool),
            lifted=np.zeros((len(model.supports.node), count), dtype=bool),
            second_order={},
        )
        self.failures: dict[int, str] = {}
        self.plays: dict[int, str] = {}
        self._share_reached = 0.0  # of the loads, in the case that failed last

    def solve(self, cases: Ints, second_order: bool) -> None:
        factors, self._share_reached = self.linear.factors(cases), 0.0
        loads = self.system.f @ factors
        try:
            found = self._first_order(cases, loads)
            if second_order:
                found = self._second_order(cases, factors, loads, found.state)
            self._record(cases, found)
        except (Runaway, Stalled) as failure:
            if len(cases) > 1:
                for half in np.array_split(cases, 2):
                    self.solve(half, second_order)
            else:
                self._fail(int(cases[0]), failure, second_order)

    def finished(self) -> Solution:
        loads, solution = self.system.model.loads, self.solution
        solution.messages.extend(refuse_or_note(self.system, self.failures))
        for case in self.failures:
            solution.movements[:, case] = solution.forces[:, case] = np.nan
            solution.equilibrium[case] = solution.movement_error[case] = solution.force_error[case] = np.nan
        assert solution.slack is not None and solution.lifted is not None
        if len(self.system.rigid) and self.linear.messages.notes and (solution.slack.any() or solution.lifted.any()):
            # The linear solution's only note on rigid rows is that they are redundant.
            solution.messages.add(
                REDUNDANT_RIGID_WHEN_SLACK,
                "if rigid members are still redundant once bars are slack or supports have lifted, their forces are "
                "just one of the sets that balance the loads; give real stiffnesses if you need them",
            )
        if self.plays:
            solution.messages.extend(
                [play_warning([loads.names[case] for case in self.plays], next(iter(self.plays.values())))]
            )
        if not lost_digits(loads.names, self.linear.error):
            solution.messages.extend(lost_digits(loads.names, np.nan_to_num(solution.error)))
        return solution

    def _first_order(self, cases: Ints, loads: Floats) -> Balanced:
        rows, scales = self.rows, self.linear.force_scale[cases]
        start = rows.linear_state(cases, loads)
        if not slack_rows(rows, start, scales).any():
            return Balanced(start, self.linear.equilibrium[cases], np.zeros(len(cases)))
        found = Newton(rows, scales).balance(start, loads)
        if (movement := free_play(rows, found.state, scales)) is not None:
            self.plays[int(cases[0])] = what_moves(rows, movement, slack_rows(rows, found.state, scales)[:, 0])
        return found

    def _second_order(self, cases: Ints, factors: Floats, loads: Floats, first_order: State) -> Balanced:
        rows, forces = self.rows, self.rows.forces(first_order.trial)
        for _ in range(3):  # the shapes are chosen for forces that are not yet final
            leaning = Leaning(self.linear, cases, factors, forces)
            internal = np.zeros((leaning.space.size - leaning.space.columns, len(cases)))
            start = first_order._replace(unknowns=np.vstack([first_order.unknowns, internal]))
            found = self._reached(leaning, start, loads, self.linear.force_scale[cases])
            forces = rows.forces(found.state.trial)
            if (mesh_error := leaning.error(forces)) <= MOST_MESH_ERROR:
                break
        if (forces[: len(self.system.geometry.bars)] <= -np.fmin(*bar_euler_loads(self.system))[:, None]).any():
            raise Runaway(None, rows.slack(found.state.trial)[:, 0])
        self.solution.second_order.update(
            zip(cases.tolist(), leaning.results(found.state.unknowns, forces), strict=True)
        )
        shears = leaning.greatest_shears(found.state.unknowns, forces)
        self.solution.movement_error[cases] += mesh_error * (shears > 0)
        self.solution.force_error[cases] += mesh_error * ratio(shears, self.linear.force_scale[cases]).clip(max=1)
        return found

    def _reached(self, leaning: Leaning, state: State, loads: Floats, scales: Floats) -> Balanced:
        """In one step if that works, and otherwise by raising the loads bit by bit, as they would come."""
        reached, step = 0.0, 1.0
        while True:
            leaning.share = min(reached + step, 1.0)
            try:
                found = self._stable_balance(Newton(self.rows, scales, leaning), state, loads)
            except (Runaway, Stalled) as failure:
                is_past_critical = step == 1 and isinstance(failure, Buckles)
                if len(scales) > 1 or is_past_critical or step < LEAST_LOAD_STEP:
                    self._share_reached = reached
                    raise
                step /= 2
                continue
            if leaning.share == 1:
                return found
            reached, state = leaning.share, found.state

    def _stable_balance(self, newton: Newton, start: State, loads: Floats) -> Balanced:
        found = newton.balance(start, loads)
        if newton.is_stable(found.state):
            return found
        if len(self.rows.one_sided):  # it may be upright only by symmetry, and lean until a slack row takes hold
            found = newton.balance(nudged(newton, found.state, loads).state, loads)
            if newton.is_stable(found.state):
                return found
        raise Runaway(None, self.rows.slack(found.state.trial)[:, 0])

    def _record(self, cases: Ints, found: Balanced) -> None:
        solution, rows, system, equations = self.solution, self.rows, self.system, self.linear.solver.equations
        movements = solution.movements[:, cases] = found.state.unknowns[: len(rows.free)]
        forces = solution.forces[:, cases] = rows.forces(found.state.trial)[: system.B.shape[0]]
        solution.equilibrium[cases] = found.equilibrium
        for scale, error, of_linear, size in (
            (
                solution.movement_scale,
                solution.movement_error,
                self.linear.movement_error,
                equations.movement_size(movements),
            ),
            (solution.force_scale, solution.force_error, self.linear.force_error, equations.force_size(forces)),
        ):
            growth = ratio(size, scale[cases]).clip(1)  # what softens the structure magnifies its round-off too
            error[cases] += of_linear[cases] * (growth - 1) + found.error + 1e-12 * (found.error > 0)
            scale[cases] = np.maximum(scale[cases], size)
        assert solution.slack is not None and solution.lifted is not None
        slack, bars = slack_rows(rows, found.state, self.linear.force_scale[cases]), system.geometry.bars
        solution.slack[np.ix_(bars, cases)] = slack[: len(bars)]
        solution.lifted[np.ix_(rows.lifting, cases)] = slack[rows.of_supports]

    def _fail(self, case: int, failure: Runaway | Stalled, second_order: bool) -> None:
        self.plays.pop(case, None)
        if isinstance(failure, Runaway) and failure.movement is not None:
            self.failures[case] = runaway_reason(self.rows, failure)
        elif second_order:
            mode = next(iter(buckling_modes(self.linear, first_order_loading(self.rows, case), 1)), None)
            ids = [self.system.model.members.ids[member] for member in mode.members] if mode else []
            self.failures[case] = buckling_reason(mode.factor if mode else np.inf, ids, self._share_reached)
        else:
            raise unsettled(self.system.model.loads.names[case])

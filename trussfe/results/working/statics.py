"""Statics: an order in which the equations of equilibrium give the unknown forces, and the check of what they give."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from trussfe.errors import AccuracyError
from trussfe.model import Bools, Floats, Ints
from trussfe.results.working.along_members import Reach
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.free_bodies import (
    ABOUT_Z,
    IN_PLANE,
    Balance,
    FreeBodies,
    indeterminacy,
    objection_to_free_bodies,
)
from trussfe.results.working.matrices import Objection, Working
from trussfe.results.working.plane_loads import PlaneLoads, value_at


class Equation(NamedTuple):
    balance: Balance
    row: Floats  # over the unknowns


class EquationGroup(NamedTuple):
    """As many equations as the unknowns that they give."""

    equations: list[Equation]
    found: Ints


class Solving(NamedTuple):
    """A stage in one case: `matrix` times what it finds is `right`."""

    stage: EquationGroup
    matrix: Floats
    right: Floats


class StaticsCase(NamedTuple):
    loads: PlaneLoads
    steps: list[Solving]
    values: Floats  # of the free bodies' unknowns

    @property
    def found(self) -> list[int]:
        return sorted(int(number) for step in self.steps for number in step.stage.found)


def objection_to_statics(working: Working, method: str = "statics") -> Objection | None:
    objection = objection_to_free_bodies(working, method)
    degree = indeterminacy(working)
    if objection is None and degree:
        return Objection(f"the structure is statically indeterminate, to degree {degree}, so {method} cannot solve it")
    return objection


def statics_plan(bodies: FreeBodies) -> list[EquationGroup]:
    """The stages that give every unknown of a determinate structure."""
    return list(stages(bodies, equations_of(bodies, bodies.balances())))


def statics_case(loads: PlaneLoads, plan: list[EquationGroup], method: str) -> StaticsCase:
    """Raises unless what the plan gives is the solver's."""
    case = StaticsCase(loads, *solved_in_stages(loads, plan))
    verify(loads, case.values, case.found, method)
    return case


def equations_of(bodies: FreeBodies, balances: Iterable[Balance]) -> list[Equation]:
    """Without those that have no unknown."""
    equations = [Equation(balance, bodies.row(balance)) for balance in balances]
    return [equation for equation in equations if (equation.row != 0).any()]


def stages(bodies: FreeBodies, equations: list[Equation]) -> Iterator[EquationGroup]:
    """One unknown at a time where that can be done, else two, else all the rest. It ends when no more can be found."""
    known = np.zeros(len(bodies.unknowns), dtype=bool)
    present = [equation.row != 0 for equation in equations]
    while True:
        by_unknowns: dict[tuple[int, ...], list[Equation]] = {}
        for equation, has in zip(equations, present, strict=True):
            if (has & ~known).any():
                by_unknowns.setdefault(tuple(np.flatnonzero(has & ~known)), []).append(equation)
        groups = [by_unknowns[unknowns] for unknowns in sorted(by_unknowns, key=len) if len(unknowns) <= 2]
        groups.append([equation for group in by_unknowns.values() for equation in group])
        stage = next(filter(None, (_stage(bodies, group, known) for group in groups if group)), None)
        if stage is None:
            return
        known[stage.found] = True
        yield stage


def _stage(bodies: FreeBodies, equations: list[Equation], known: Bools) -> EquationGroup | None:
    """None unless these give every unknown that is in them."""
    matrix = np.array([equation.row for equation in equations])
    found = np.flatnonzero((matrix != 0).any(axis=0) & ~known)
    rows = bodies.arithmetic.row_reduced(matrix[:, found]).rows
    return EquationGroup([equations[row] for row in rows], found) if len(rows) == len(found) else None


def inverse(bodies: FreeBodies, matrix: Floats) -> Floats:
    reduced = bodies.arithmetic.row_reduced(matrix)
    return reduced.mix[np.argsort(reduced.pivots)]


def solved_in_stages(loads: PlaneLoads, plan: list[EquationGroup]) -> tuple[list[Solving], Floats]:
    """Also the value of each unknown; 0 for one that no stage finds."""
    bodies = loads.bodies
    arithmetic = bodies.arithmetic
    values = arithmetic.zeros(len(bodies.unknowns))
    steps = []
    for stage in plan:
        rows = np.array([equation.row for equation in stage.equations])
        of_loads = np.array([loads.total(equation.balance) for equation in stage.equations])
        right = arithmetic.total(-of_loads, -arithmetic.product(rows, values))
        values[stage.found] = arithmetic.product(inverse(bodies, rows[:, stage.found]), right)
        steps.append(Solving(stage, rows[:, stage.found], right))
    return steps, values


def at_start(bodies: FreeBodies, beam: int, values: Floats, loads: PlaneLoads | None) -> Floats:
    """N, V and M where a member leaves its start node, given all the unknowns."""
    actions = bodies.arithmetic.zeros(len(IN_PLANE))
    for axis in range(len(IN_PLANE)):
        balance, _ = bodies.action_at_end(beam, 0, axis)
        of_loads = 0 if loads is None else loads.total(balance)
        actions[axis] = bodies.arithmetic.sum(np.append(bodies.row(balance) * values, of_loads))
    return actions


def along_beams(loads: PlaneLoads, values: Floats) -> dict[int, list[Reach]]:
    bodies = loads.bodies
    return {beam: loads.reaches(beam, at_start(bodies, beam, values, loads)) for beam in bodies.beams}


def verify(loads: PlaneLoads, values: Floats, found: Iterable[int], method: str) -> None:
    """Raises unless these unknowns, and the actions along every bending member, are the solver's."""
    working = loads.bodies.working
    arithmetic = working.arithmetic
    compared = list(_beside_solver(loads, values, found))
    tolerances = [0.0] * len(IN_PLANE)
    if not working.is_exact:
        arms = [1.0, 1.0, working.system.geometry.extent]
        size = max([loads.solved.loading.size, *(abs(solver) / arms[axis] for axis, _, solver in compared)])
        tolerances = [(1e-8 * size + 100 * loads.solved.least_force) * arm for arm in arms]
    if not all(arithmetic.agree(own, solver, tolerances[axis]) for axis, own, solver in compared):
        raise AccuracyError(
            f"{method} and the stiffness method do not agree on the forces, so the working is not shown; look for "
            "members that are far stiffer or shorter than the rest"
        )


def _beside_solver(loads: PlaneLoads, values: Floats, found: Iterable[int]) -> Iterator[tuple[int, Value, Value]]:
    """The axis of each force, its value by hand, and the solver's."""
    bodies = loads.bodies
    solved = loads.solved
    for number in found:
        unknown = bodies.unknowns[number]
        if unknown.kind == "reaction":
            yield unknown.axis, values[number], solved.reactions[unknown.item]
        elif unknown.kind == "bar":
            yield unknown.axis, values[number], solved.q[bodies.bars.index(unknown.item)]
    for beam, reaches in along_beams(loads, values).items():
        for reach in reaches:
            for axis, action in enumerate(IN_PLANE):
                if action.dof in bodies.working.model.dofs:
                    solvers = solved.from_start(action.name, beam, reach.start, reach.end)
                    own = reach.polynomials[action.name]
                    for x in (reach.start, reach.end):
                        yield axis, value_at(bodies, own, x), value_at(bodies, solvers, x)


def is_moment(balance: Balance) -> bool:
    return bool(balance.direction[ABOUT_Z] != 0)

"""The second-order analysis of a frame that is out of plumb. It is that of a twin, with a combination for each lean."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.analysis.case_by_case import solve_separately
from trussfe.analysis.statics.linear import solve_cases
from trussfe.analysis.statics.solver import Solver
from trussfe.codes.sway_rules import SwayRules
from trussfe.model import Bools, Floats, Ints, Loads, Members, Model, NodeLoads
from trussfe.model.loads import joined_rows
from trussfe.model.varying import Varying
from trussfe.numerics.factor import Factoriser
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.lengths.storeys import StoreyColumns
from trussfe.studies.design.states import StandingStates, States
from trussfe.system.assembly import System
from trussfe.system.continuous.axial import mean_axial_forces

PUSHED = 2  # times the push of the lean: a case with more sideways load leans only the way that it is pushed


class LeaningStates(States):
    """Some combinations of the twin, under the numbers of the model's own cases."""

    is_second_order = True

    def __init__(self, twin: StandingResponse, combinations: Ints, cases: Ints, load_scale: float) -> None:
        self._of_twin = StandingStates(twin, combinations)
        self.load_level = load_scale
        self.cases = cases

    def forces(self, members: Ints, x: Floats) -> Floats:
        return self._of_twin.forces(members, x) / self.load_level

    def in_first_order(self) -> "LeaningStates":
        solution = self._of_twin.response.solution
        linear = StandingResponse(solution.linear or solution)
        return LeaningStates(linear, self._of_twin.cases, self.cases, self.load_level)


class MixedStates(States):
    """Second-order forces, but for the members whose buckling lengths allow for the sway already."""

    def __init__(self, states: LeaningStates, is_first_order: Bools) -> None:
        """`is_first_order` is by member."""
        self._second_order = states
        self._first_order = states.in_first_order()
        self._is_first_order = is_first_order
        self.cases = states.cases

    def forces(self, members: Ints, x: Floats) -> Floats:
        first, second = (states.forces(members, x) for states in (self._first_order, self._second_order))
        return np.where(self._is_first_order[members], first, second)


class _Leans(NamedTuple):
    cases: Ints
    directions: Floats  # (leans, level axes): of unit length, or zero for a case that needs no lean


def leaning_states(
    response: StandingResponse,
    cases: list[int],
    storeys: StoreyColumns,
    rules: SwayRules,
    lean: float,
    members: Members,
) -> list[LeaningStates]:
    """`members` have the stiffness for this analysis. Raises `CollapseError` if the frame cannot carry a case."""
    model = response.model
    linear = response.solution.linear or response.solution
    compression = -mean_axial_forces(response.system, linear.forces[:, : len(model.loads.cases)])
    pushes = lean * storeys.pushes_of_lean(compression)
    leans = _leans(response, cases, pushes)
    # To make every stiffness less by one factor is to make the loads greater by it, and then the forces less again.
    load_scale = rules.load_factor / rules.stiffness_factor
    loads = _with_leans(model, pushes, leans, load_scale * linear.factors(leans.cases).T)

    twin = replace(model, members=members, loads=loads, second_order=True, varying=Varying(), limits=())
    solver = Solver(System(twin), columns=len(loads.cases))
    solver.factoriser = Factoriser()  # each tangent has the pattern of K
    combinations = len(loads.cases) + np.arange(len(leans.cases))
    solved = StandingResponse(solve_separately(solve_cases(solver), True, combinations))
    return [
        LeaningStates(solved, block, leans.cases[block - len(loads.cases)], load_scale)
        for block in solved.blocks(combinations)
    ]


def _level_axes(model: Model) -> list[int]:
    return [axis for axis in range(model.dimension) if axis != model.up]


def _leans(response: StandingResponse, cases: list[int], pushes: Floats) -> _Leans:
    """Each way along each level axis, unless the case has a sway of its own, or is clearly pushed one way."""
    model = response.model
    system = response.system
    axes = _level_axes(model)
    sideways_loads = system.by_node(system.f)[:, :, axes].sum(axis=1)
    each_way = np.vstack([np.eye(len(axes)), -np.eye(len(axes))])
    found = []
    for case in cases:
        factors = model.cases[case].factors.astype(float)
        resultant = factors @ sideways_loads
        size = np.linalg.norm(resultant)
        if factors[list(model.loads.sway_cases)].any() or not pushes.any():
            found.append(np.zeros((1, len(axes))))
        elif size > PUSHED * (pushes @ factors).clip(0).sum():
            found.append(resultant[None] / size)
        else:
            found.append(each_way)
    return _Leans(np.repeat(cases, [len(directions) for directions in found]), np.vstack(found))


def _with_leans(model: Model, pushes: Floats, leans: _Leans, factors: Floats) -> Loads:
    """With a load case for the lean of each load case along each axis. `factors` is (leans, load cases)."""
    loads = model.loads
    sources = np.flatnonzero(pushes.any(axis=0) & factors[leans.directions.any(axis=1)].any(axis=0))
    nodes, source = np.nonzero(pushes[:, sources])
    names = list(loads.cases)
    forces = [loads.forces]
    all_factors = [factors]
    for axis, shares in zip(_level_axes(model), leans.directions.T, strict=True):
        values = np.outer(pushes[nodes, sources[source]], np.eye(6)[axis])
        forces.append(NodeLoads(len(names) + source, nodes, values, _SamePlace(model.steel.place)))
        names += [f"lean {axis} of {loads.cases[case]}" for case in sources.tolist()]
        all_factors.append(factors[:, sources] * shares[:, None])
    added = (0, len(names) - len(loads.cases))
    return replace(
        loads,
        cases=names,
        forces=joined_rows(*forces),
        self_weight=np.pad(loads.self_weight, added),
        mass_factors=np.pad(loads.mass_factors, added),
        combinations=[model.cases[case].name for case in leans.cases.tolist()],
        factors=np.hstack(all_factors),
        variable_parts=frozenset(),
    )


class _SamePlace:
    """The code that asks for a lean is the place of all its loads."""

    def __init__(self, place: str) -> None:
        self._place = place

    def __getitem__(self, row: int, /) -> str:
        return self._place

"""The static analysis that a model asks for. Each is imported only when it is needed, to start quickly."""

from collections.abc import Sequence
from dataclasses import replace

from trussfe.analysis.critical.out_of_plane import out_of_plane_notes
from trussfe.analysis.critical.screen import may_be_near
from trussfe.analysis.moving.support import MOVING_CASES
from trussfe.analysis.statics.linear import solve_cases, solve_system
from trussfe.analysis.statics.solution import Solution, is_one_sided
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import ModelError
from trussfe.messages import Messages
from trussfe.model import Model
from trussfe.model.features import (
    CABLES,
    DIAPHRAGMS,
    DISTRIBUTED_MOMENTS,
    EARTHQUAKES,
    FOUNDATIONS,
    LARGE_DISPLACEMENT,
    LIFTING_SUPPORTS,
    LINEAR_STATICS,
    LINEAR_STRUCTURE,
    MOVING_LOADS,
    OFFSETS,
    ONE_SIDED_BARS,
    PRESTRESSED_BARS,
    SECOND_ORDER,
    STANDING_LOADS,
    TAPERS,
    Capability,
)
from trussfe.numerics.factor import Factoriser
from trussfe.progress import stage
from trussfe.system.assembly import System


def _moving_loads_do_not_add_up(model: Model) -> str:
    cause = SECOND_ORDER if model.second_order else ONE_SIDED_BARS
    return MOVING_CASES.refusals[cause](model)


def _earthquakes_need_first_order(model: Model) -> str:
    return (
        f"{model.varying.earthquakes[0].place}: a seismic case cannot be used with a second-order analysis, because "
        "its modes then do not add up; use `analysis: linear`, and see the stability coefficient in --table storeys "
        "for how much the second order would add"
    )


def _refuse_prestress_in_parts(model: Model) -> None:
    """A prestress is in every case, so cases that are added up would count it twice, and a part of one is no part."""
    if len(model.members.cables) and model.loads.variable_parts:
        raise ModelError(
            f"{CABLES.find(model)}: cables cannot be used with a limit that has `variable`, as they need their weight "
            "and their pretension in every case; limit the whole movement instead"
        )
    place = PRESTRESSED_BARS.find(model)
    if place is None or not (model.varying.cases or model.loads.variable_parts):
        return
    other = "moving loads or seismic cases" if model.varying.cases else "a limit that has `variable`"
    raise ModelError(
        f"{place}: `pretension` and `unstressed_length` cannot be used with {other}; give the bar the load "
        "`too_short` in the case of the dead loads, or in a case of its own that each combination has once"
    )


LINEAR_ANALYSIS = Capability(
    "a linear analysis", supports=(*LINEAR_STATICS, MOVING_LOADS, EARTHQUAKES, FOUNDATIONS, PRESTRESSED_BARS)
)
ONE_SIDED_ANALYSIS = Capability(
    "a first-order analysis with `only`",
    supports=(*LINEAR_STATICS, ONE_SIDED_BARS, LIFTING_SUPPORTS, EARTHQUAKES, FOUNDATIONS, PRESTRESSED_BARS),
    refusals={MOVING_LOADS: _moving_loads_do_not_add_up},
)
SECOND_ORDER_ANALYSIS = Capability(
    "a second-order analysis",
    supports=(*LINEAR_STATICS, ONE_SIDED_BARS, LIFTING_SUPPORTS, SECOND_ORDER, FOUNDATIONS, PRESTRESSED_BARS),
    refusals={MOVING_LOADS: _moving_loads_do_not_add_up, EARTHQUAKES: _earthquakes_need_first_order},
)
LARGE_DISPLACEMENT_ANALYSIS = Capability(
    LARGE_DISPLACEMENT.name,
    supports=(
        *(feature for feature in LINEAR_STRUCTURE if feature is not DIAPHRAGMS),
        *STANDING_LOADS,
        TAPERS,
        DISTRIBUTED_MOMENTS,
        OFFSETS,
        ONE_SIDED_BARS,
        LIFTING_SUPPORTS,
        LARGE_DISPLACEMENT,
        CABLES,
        PRESTRESSED_BARS,
    ),
)


def analyse(system: System, method: str, second_order: bool, chosen: Sequence[int] = ()) -> Solution:
    """The verified solution of the standing cases. Raises `ModelError`, `MechanismError` or `AccuracyError`.

    With large displacements, only the `chosen` cases, if any are, and those of the limits have results.
    """
    model = system.model
    _refuse_prestress_in_parts(model)
    if model.large_displacement:
        from trussfe.analysis.large.cases import solve_displaced

        LARGE_DISPLACEMENT_ANALYSIS.require(model)
        return solve_displaced(Solver(system, method), chosen)
    if second_order:
        SECOND_ORDER_ANALYSIS.require(model)
    elif is_one_sided(model):
        ONE_SIDED_ANALYSIS.require(model)
    else:
        LINEAR_ANALYSIS.require(model)
        return solve_system(system, method)

    from trussfe.analysis.case_by_case import solve_separately

    # Second order takes many rough solves with this factor, and those are quicker in single precision.
    solver = Solver(system, method, len(model.loads.cases) if is_one_sided(model) else 1)
    solver.factoriser = Factoriser()  # each tangent has the pattern of K
    return solve_separately(solve_cases(solver), second_order)


def guarded(solution: Solution) -> Solution:
    """With a note or a warning if a first-order analysis is near its critical load, or past it."""
    if solution.by_statics:
        return solution
    if solution.deformed:  # its path has been watched
        return replace(solution, messages=Messages([*solution.messages, *out_of_plane_notes(solution)]))
    if solution.second_order and solution.system.connectors:
        from trussfe.analysis.spring_couples import spring_couple_warnings

        warnings = spring_couple_warnings(solution, solution.system.connectors)
        solution = replace(solution, messages=Messages([*solution.messages, *warnings]))
    if not solution.second_order:
        stage("looking for buckling")
        if may_be_near(solution):
            from trussfe.analysis.critical.guard import with_buckling_messages

            solution = with_buckling_messages(solution)
    return replace(solution, messages=Messages([*solution.messages, *out_of_plane_notes(solution)]))

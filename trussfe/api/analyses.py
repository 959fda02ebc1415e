"""The calls that give numbers. Each imports only what it needs, so that the command starts quickly."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from trussfe.analysis.modelling import modelling_warnings, repeated_members
from trussfe.analysis.static import analyse, guarded
from trussfe.analysis.statics.solver import Solver
from trussfe.api.arguments import as_list, checked_model, standing_cases
from trussfe.errors import ModelError
from trussfe.messages import Messages
from trussfe.model import Floats, Model
from trussfe.numerics.restraints import METHODS
from trussfe.numerics.threads import deserves_a_thread, meanwhile
from trussfe.progress import stage
from trussfe.reading import load
from trussfe.results.results import Results
from trussfe.studies.limits.apply import with_limits
from trussfe.system.assembly import System

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from trussfe.analysis.stability.verdict import Stability
    from trussfe.results.exact.results import ExactResults
    from trussfe.results.influence import Influence
    from trussfe.results.modes import Buckling, Vibration
    from trussfe.results.plastic import PlasticCollapse
    from trussfe.results.steel import SteelDesign
    from trussfe.results.variants import ManyResults
    from trussfe.studies.inverse.answer import Answer
    from trussfe.studies.sizing.design import Design


@overload
def solve(
    model: Model,
    method: str = ...,
    second_order: bool | None = ...,
    exact: Literal[False] = ...,
    large_displacement: bool | None = ...,
) -> Results: ...
@overload
def solve(
    model: Model, method: str = ..., second_order: bool | None = ..., *, exact: Literal[True]
) -> ExactResults: ...
def solve(
    model: Model,
    method: str = "eliminate",
    second_order: bool | None = None,
    exact: bool = False,
    large_displacement: bool | None = None,
) -> Results | ExactResults:
    """Solve every load case and combination, and verify the answer.

    `method` restrains the supports by striking out their rows and columns (`eliminate`) or by putting 1 on the
    diagonal (`diagonal`). `second_order` or `large_displacement` replaces the model's own choice of analysis.
    With `exact`, and always if a symbol has no value, the results are exact expressions.
    Raises `ModelError`, `MechanismError` or `AccuracyError`.
    """
    if method not in METHODS:
        raise ModelError(f"there is no method '{method}'; use {' or '.join(METHODS)}")
    return solve_some_cases(checked_model(model, second_order, large_displacement), method, exact)


def solve_some_cases(model: Model, method: str, exact: bool, cases: Sequence[int] = ()) -> Results | ExactResults:
    """As `solve`. If only some `cases` will be shown, the others need have no answer."""
    if is_exact(model, exact):
        from trussfe.studies.exact import solve_exactly

        return solve_exactly(model, method, exact, lambda: solve_in_numbers(model, method), cases)
    return solve_in_numbers(model, method, cases)


def is_exact(model: Model, asked: bool) -> bool:
    """Whether the answer is exact: it is if that is asked for, or if a symbol has no value."""
    return asked or bool(model.unvalued)


def time_limit_if_exact(model: Model, asked: bool) -> AbstractContextManager[None]:
    """Exact work can grow without end, so this block stops it in time."""
    if not is_exact(model, asked):
        return nullcontext()
    from trussfe.numerics.exact.time_limit import time_limit

    return time_limit(model.symbols)


def solve_in_numbers(model: Model, method: str = "eliminate", cases: Sequence[int] = ()) -> Results:
    """As `solve_some_cases`, for a model whose symbols all have values."""
    with np.errstate(all="ignore"):  # overflow is looked for, and reported in words
        system = _assembled(model)
        with _checking_the_model(system) as with_findings:
            solution = guarded(analyse(system, method, model.second_order, cases))
            if len(system.ties.dof):
                from trussfe.analysis.statics.floor_beams import floor_beam_notes

                solution.messages.extend(floor_beam_notes(solution))
            solution = replace(solution, messages=with_findings(solution.messages))
        return with_limits(solution)


def solve_many(
    model: Model,
    *,
    A: ArrayLike | None = None,
    E: ArrayLike | None = None,
    G: ArrayLike | None = None,
    I: ArrayLike | None = None,  # noqa: E741
    Iy: ArrayLike | None = None,
    Iz: ArrayLike | None = None,
    J: ArrayLike | None = None,
    coordinates: ArrayLike | None = None,
) -> ManyResults:
    """Solve and verify many variants of a linear model.

    Each property is (variants, members) and `coordinates` is (variants, nodes, axes), in the model's own units.
    A mechanism among the variants is not an error: look at `stable`.
    """
    from trussfe.studies.variants.study import solve_variants

    arguments = {"A": A, "E": E, "G": G, "I": I, "Iy": Iy, "Iz": Iz, "J": J, "coordinates": coordinates}
    return solve_variants(checked_model(model), arguments)


def buckle(
    model: Model, count: int = 3, cases: str | Sequence[str] | None = None, large_displacement: bool | None = None
) -> Buckling:
    """The lowest `count` factors on the loads at which the structure buckles, in these cases or patterns, or in all."""
    from trussfe.studies.buckle import buckling

    model = checked_model(model, large_displacement=large_displacement)
    with np.errstate(all="ignore"):
        system = _assembled(model)
        chosen = standing_cases(model, as_list(cases))
        if not cases:
            chosen = model.cases.typed(chosen)
        with _checking_the_model(system) as with_findings:
            found = buckling(Solver(system, columns=len(model.loads.cases)), chosen, count, warns_of_tipping=True)
            return replace(found, messages=with_findings(found.messages))


def collapse(model: Model, cases: str | Sequence[str] | None = None) -> PlasticCollapse:
    """The rigid-plastic factor on the loads, and the mechanism, in these cases or patterns, or in all."""
    from trussfe.studies.plastic.study import plastic_collapse, plastic_system

    with np.errstate(all="ignore"):
        stage("assembling")
        system = plastic_system(checked_model(model))
        chosen = standing_cases(model, as_list(cases))
        if not cases:
            chosen = model.cases.typed(chosen)
        with _checking_the_model(system) as with_findings:
            found = plastic_collapse(model, system, chosen)
            return replace(found, messages=with_findings(found.messages))


def modes(model: Model, count: int = 6, lumped: bool = False, loaded: str | None = None) -> Vibration:
    """The lowest `count` natural frequencies. `lumped` puts half of each member's mass at each of its ends.

    With `loaded`, they are those about the equilibrium of that case.
    """
    from trussfe.studies.modes import vibration

    if loaded is not None:
        return _loaded_modes(checked_model(model), count, lumped, str(loaded))
    with np.errstate(all="ignore"):
        system = _assembled(model)
        with _checking_the_model(system) as with_findings:
            found = vibration(Solver(system, columns=1), count, lumped)
            return replace(found, messages=with_findings(found.messages))


def _loaded_modes(model: Model, count: int, lumped: bool, name: str) -> Vibration:
    from trussfe.studies.loaded_modes import loaded_case, loaded_vibration, standing_model

    case = loaded_case(model, name)
    with np.errstate(all="ignore"):
        system = _assembled(standing_model(model))
        with _checking_the_model(system) as with_findings:
            found = loaded_vibration(system, case, count, lumped)
            return replace(found, messages=with_findings(found.messages))


def influence(model: Model, path: str | Sequence[str] | None, of: str) -> Influence:
    """How a result such as `AB.Mz@2.5` varies as a unit downward load travels along `path`, a list of nodes.

    With no path, it takes that of the model's moving loads.
    """
    from trussfe.studies.influence import influence_line

    with np.errstate(all="ignore"):
        return influence_line(checked_model(model), path, of)


def seek(
    model: Model,
    vary: str | Sequence[str],
    until: str | Sequence[str],
    between: Sequence[Any] = (),
    case: str | None = None,
    second_order: bool | None = None,
    exact: bool = False,
    large_displacement: bool | None = None,
) -> Answer:
    """The values of the parameters in `vary` that meet the targets in `until`, such as `B.uy=-5 mm` or `limits`.

    `between` is a pair of bounds, or a pair for each parameter. Finding no answer is not an error: look at `found`.
    """
    from trussfe.studies.inverse.search import find_answer, read_question

    with np.errstate(all="ignore"):
        question = read_question(checked_model(model, second_order, large_displacement), vary, until, between, case)
        return find_answer(question, partial(solve_in_numbers, cases=question.cases), exact)


def size(model: Model, second_order: bool | None = None, large_displacement: bool | None = None) -> Design:
    """The lightest areas and sections in the model's `sizing` table that meet its limits.

    Finding none is not an error: look at `found`.
    """
    from trussfe.studies.sizing.lightest import lightest_design

    model = checked_model(model, second_order, large_displacement)
    model.require_values()
    return lightest_design(model, solve)


def design(model: Model, cases: str | Sequence[str] | None = None, second_order: bool | None = None) -> SteelDesign:
    """Check every member to the model's `steel_code`, in these cases or patterns, or else in the `ULS*` combinations.

    A member that fails, or that cannot be checked, is not an error: look at `ok`.
    """
    from trussfe.studies.design.covered import not_covered
    from trussfe.studies.design.study import require_code, steel_design

    model = checked_model(model, second_order)
    require_code(model)
    model.require_values()
    chosen = model.cases.named(as_list(cases))
    results = solve(replace(model, limits=()))
    results.further_checks.clear()  # the design itself covers them
    found = steel_design(results, chosen)
    return replace(found, messages=Messages([*not_covered(results.messages), *found.messages]))


def check(model: Model) -> Stability:
    """Count the mechanisms and self-stress states, from geometry alone. A mechanism is a verdict, not an error.

    With large displacements, the cases of a mechanism are solved, to see whether its tension holds it.
    """
    from trussfe.analysis.stability.verdict import check_system

    with np.errstate(all="ignore"):
        # Sample values stand in for symbols that have none.
        found = check_system(_assembled(replace(checked_model(model), unvalued={})))
        if found.mechanisms and model.large_displacement:
            from trussfe.studies.prestressed import with_prestress_counted

            return with_prestress_counted(found)
        return found


def analyze_truss(nData: ArrayLike, eData: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Flat displacements D, bar forces F, and flat nodal forces R = K D (the loads plus the reactions).

    `nData` rows are `x y Fx Fy Rx Ry` or `x y z Fx Fy Fz Rx Ry Rz`, where any non-zero R restrains that direction.
    `eData` rows are `i j E A`, with nodes counted from 1.
    """
    results = solve(load({"nData": nData, "eData": eData}))
    nodal = results.system.by_node(results.system.f)[0]
    nodal[results.model.supports.node] += results.reactions[0]
    nodal[~results.system.geometry.reached] = np.nan
    return results.displacements[0].ravel(), results.bar_forces[0], nodal.ravel()


@contextmanager
def _checking_the_model(system: System) -> Iterator[Callable[[Messages], Messages]]:
    """Look for mistakes in the model, during the block if it is large.

    Gives a function, to be called once, that joins the findings to the messages of an analysis.
    """

    def look() -> tuple[Messages, Messages]:
        return Messages(modelling_warnings(system.geometry)), Messages(repeated_members(system.model))

    def with_findings(messages: Messages) -> Messages:
        stage("checking the model")
        warnings, notes = findings()
        return Messages([*warnings, *messages, *notes])

    with meanwhile(look, deserves_a_thread(system.geometry.directions.size)) as findings:
        yield with_findings


def _assembled(model: Model) -> System:
    stage("assembling")
    return System(checked_model(model))

"""The library's calls. Each imports only what it needs, so that the command starts quickly."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from trussfe.analysis.modelling import modelling_warnings, repeated_members
from trussfe.analysis.static import analyse, guarded
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import ModelError, listed, named
from trussfe.model import Floats, Model, matching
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
    from trussfe.studies.inverse.answer import Answer
    from trussfe.studies.sizing.design import Design


@overload
def solve(model: Model, method: str = ..., second_order: bool | None = ..., exact: Literal[False] = ...) -> Results: ...
@overload
def solve(
    model: Model, method: str = ..., second_order: bool | None = ..., *, exact: Literal[True]
) -> ExactResults: ...
def solve(
    model: Model, method: str = "eliminate", second_order: bool | None = None, exact: bool = False
) -> Results | ExactResults:
    """Solve every load case and combination, and verify the answer.

    `method` restrains the supports by striking out their rows and columns (`eliminate`) or by putting 1 on the
    diagonal (`diagonal`). `second_order` replaces the model's own choice of analysis.
    With `exact`, and always if a symbol has no value, the results are exact expressions.
    Raises `ModelError`, `MechanismError` or `AccuracyError`.
    """
    if method not in METHODS:
        raise ModelError(f"there is no method '{method}'; use {' or '.join(METHODS)}")
    model = _checked(model, second_order)
    if exact or model.unvalued:
        from trussfe.studies.exact import solve_exactly

        return solve_exactly(model, method, exact, lambda: solve(model, method))
    if model.moving.loads:
        from trussfe.analysis.moving.deck import require_linear

        require_linear(model)
    with np.errstate(all="ignore"):  # overflow is looked for, and reported in words
        system = _assembled(model)
        with _checking_the_model(system) as add_messages:
            solution = guarded(analyse(system, method, model.second_order))
            add_messages(solution.notes, solution.warnings)
        return with_limits(solution)


def buckle(model: Model, count: int = 3, cases: str | Sequence[str] | None = None) -> Buckling:
    """The lowest `count` factors on the loads at which the structure buckles, in these cases or patterns, or in all."""
    from trussfe.studies.buckle import buckling

    with np.errstate(all="ignore"):
        system = _assembled(model)
        chosen = case_numbers(model, [cases] if isinstance(cases, str) else cases or [])
        chosen = chosen if cases else [case for case in chosen if case not in model.loads.sway_cases]
        with _checking_the_model(system) as add_messages:
            found = buckling(Solver(system, columns=len(model.loads.cases)), chosen, count)
            add_messages(found.notes, found.warnings)
    return found


def modes(model: Model, count: int = 6, lumped: bool = False) -> Vibration:
    """The lowest `count` natural frequencies. `lumped` puts half of each member's mass at each of its ends."""
    from trussfe.studies.modes import vibration

    with np.errstate(all="ignore"):
        system = _assembled(model)
        with _checking_the_model(system) as add_messages:
            found = vibration(Solver(system, columns=1), count, lumped)
            add_messages(found.notes, found.warnings)
    return found


def influence(model: Model, path: str | Sequence[str] | None, of: str) -> Influence:
    """How a result such as `AB.Mz@2.5` varies as a unit downward load travels along `path`, a list of nodes.

    With no path, it takes that of the model's moving loads.
    """
    from trussfe.elements.geometry import Geometry
    from trussfe.studies.influence import influence_line

    with np.errstate(all="ignore"):
        found = influence_line(_checked(model), path, of)
        found.warnings[:0] = modelling_warnings(Geometry(model))
    return found


def seek(
    model: Model,
    vary: str | Sequence[str],
    until: str | Sequence[str],
    between: Sequence[Any] = (),
    case: str | None = None,
    second_order: bool | None = None,
    exact: bool = False,
) -> Answer:
    """The values of the parameters in `vary` that meet the targets in `until`, such as `B.uy=-5 mm` or `limits`.

    `between` is a pair of bounds, or a pair for each parameter. Finding no answer is not an error: look at `found`.
    """
    from trussfe.studies.inverse.search import find_answer, read_question

    with np.errstate(all="ignore"):
        return find_answer(read_question(_checked(model, second_order), vary, until, between, case), solve, exact)


def size(model: Model, second_order: bool | None = None) -> Design:
    """The lightest areas and sections in the model's `sizing` table that meet its limits.

    Finding none is not an error: look at `found`.
    """
    from trussfe.studies.sizing.lightest import lightest_design

    _checked(model).require_values()
    return lightest_design(_checked(model, second_order), solve)


def check(model: Model) -> Stability:
    """Count the mechanisms and self-stress states, from geometry alone. A mechanism is a verdict, not an error."""
    from trussfe.analysis.stability.verdict import check_system

    with np.errstate(all="ignore"):
        # Sample values stand in for symbols that have none.
        return check_system(_assembled(replace(_checked(model), unvalued={})))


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


def case_numbers(model: Model, names: Sequence[str], moving: bool = False) -> list[int]:
    """Indices into `model.case_names` of these names and patterns; all of them if there is none.

    A moving case is refused, unless the caller can take one.
    """
    known, chosen = model.case_names, set()
    for name in names:
        if not (rows := matching(name, known)):
            raise ModelError(f"the model has no case '{name}'; it has {listed(known, 20)}")
        chosen.update(rows)
    numbers = sorted(chosen) or list(range(len(known)))
    if not moving and (moves := [known[case] for case in numbers if case >= len(model.loads.names)]):
        remedy = "" if model.moving.is_alone else f"name another with --case, such as {model.loads.names[-1]}, or "
        raise ModelError(
            f"this command needs loads that stay in one place, so it cannot take the moving {named('case', moves)}; "
            f"{remedy}write the position that matters as an ordinary load case"
        )
    return numbers


@contextmanager
def _checking_the_model(system: System) -> Iterator[Callable[[list[str], list[str]], None]]:
    """A large model is checked during the block. Gives a function that adds what is found to notes and warnings."""

    def check() -> tuple[list[str], list[str]]:
        return repeated_members(system.model), modelling_warnings(system.geometry)

    def add_messages(notes: list[str], warnings: list[str]) -> None:
        stage("checking the model")
        new_notes, warnings[:0] = checked()
        notes.extend(new_notes)

    with meanwhile(check, deserves_a_thread(system.geometry.directions.size)) as checked:
        yield add_messages


def _checked(model: Model, second_order: bool | None = None) -> Model:
    """With the chosen analysis, if one is chosen."""
    if not isinstance(model, Model):
        raise ModelError(f"expected a model, not {type(model).__name__}; make one with trussfe.load(...)")
    return model if second_order is None else replace(model, second_order=bool(second_order))


def _assembled(model: Model) -> System:
    stage("assembling")
    return System(_checked(model))

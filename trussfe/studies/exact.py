"""Solving a model in exact numbers and symbols, beside the numeric path at sample values. Work under `time_limit`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from trussfe.analysis.exact.statics import null_vectors
from trussfe.analysis.exact.system import ExactSystem
from trussfe.analysis.modelling import modelling_warnings, repeated_members
from trussfe.analysis.statics.linear import STIFFNESS_MISSING
from trussfe.errors import MechanismError, ModelError, listed
from trussfe.messages import Message, MessageKind
from trussfe.model import Model
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.exact.time_limit import time_limit, way_to_numbers
from trussfe.progress import stage
from trussfe.reading.building.exact.model import exact_model
from trussfe.reading.building.exact.values import ExactValues
from trussfe.results.exact.extremes import DEPENDS, NO_FORM
from trussfe.results.exact.response import ExactResponse, verified_response
from trussfe.results.exact.results import ExactResults
from trussfe.results.results import Results
from trussfe.results.tables import numbers
from trussfe.studies.result_names import ResultName, result_name
from trussfe.system.assembly import System

MOST_MEMBERS, MOST_CASES = 300, 50

NEGATIVE_SYMBOL = MessageKind(
    "negative-symbol", "warning", "A symbol has a negative value, but exact results take every symbol to be positive."
)


class ExactProblem(NamedTuple):
    system: ExactSystem
    values: ExactValues  # for arithmetic with the model's parameters, symbols and units


def exact_problem(model: Model, every_symbol: bool = True, free: Mapping[str, float] | None = None) -> ExactProblem:
    """The symbols stay symbols: all of them, or only those that have no value.

    So do the parameters `free`, which may have either sign. Signs are decided near the values given for them.
    """
    _refuse_unless_linear_and_small(model)
    stage("reading exactly")
    free = free or {}
    symbols = [name for name in (model.symbols if every_symbol else model.unvalued) if name not in free]
    exact, sample, values = exact_model(model, symbols, free)
    return ExactProblem(ExactSystem(exact, System(sample), values.field), values)


def respond(system: ExactSystem, method: str = "eliminate") -> ExactResponse:
    try:
        return verified_response(system, method)
    except MechanismError as error:
        raise MechanismError("\n".join([str(error), *_null_lines(system)]), error.diagnosis) from None


def exact_name(problem: ExactProblem, text: str, option: str) -> tuple[ResultName, Exact | None]:
    """A result's name at the first sample, and the exact distance after its @, if it has one."""
    system, values = problem
    samples = {name: repr(symbol.sample) for name, symbol in system.field.symbols.items()}
    name = result_name(replace(system.floats.model, parameters={**system.model.parameters, **samples}), text, option)
    if name.at is None:
        return name, None
    length = system.geometry.lengths[name.item]
    at = min(values.exact(text.rpartition("@")[2], "length", length=length), length)
    system.field.assume_sign(at)
    system.field.assume_sign(length - at)
    return name, at


def solve_exactly(
    model: Model, method: str, every_symbol: bool, solve: Callable[[], Results], cases: Sequence[int] = ()
) -> ExactResults:
    """`solve` works in numbers. If every symbol has a value, the limits and the warnings come from that.

    `cases` are those that will be shown, if not all.
    """
    if model.moving.loads and (not cases or model.moving.is_alone or max(cases) >= len(model.loads.names)):
        remedy = "remove it" if model.moving.is_alone else f"choose among {listed(model.loads.names)} with --case"
        raise ModelError(
            f"{model.moving.loads[0].place}: there is no exact answer with a moving load; {remedy}, or "
            f"{way_to_numbers(model.unvalued)}"
        )
    if model.limits:
        _require_values_for_limits(model)
    with time_limit(model.symbols):
        response = respond(exact_problem(model, every_symbol).system, method)
    in_numbers = None if model.unvalued else solve()
    notes, warnings = messages(response, in_numbers)
    return ExactResults(response, in_numbers, notes, warnings + (_negative_symbols(model) if every_symbol else []))


def messages(response: ExactResponse, in_numbers: Results | None) -> tuple[list[str], list[str]]:
    """The notes and the warnings. What depends on the sizes of the samples is left out."""
    if in_numbers:
        return [*in_numbers.notes, *response.model.notes], in_numbers.warnings
    floats = response.floats
    by_statics = [warning for warning in floats.solution.messages if warning.kind == STIFFNESS_MISSING]
    notes = [*floats.notes, *repeated_members(floats.model), *response.model.notes]
    return notes, [*modelling_warnings(floats.system.geometry), *by_statics]


def exact_value(response: ExactResponse, name: ResultName, case: int, at: Exact | None = None) -> Exact:
    """A named result, in the unit that it is shown in. `at` is the exact distance, where the name has one."""
    model, floats = response.model, response.floats
    number = (name if at is None else name._replace(at=at.sample)).value(floats, case)
    if name.subject == "node":
        table, ids = (
            ("reactions", response.support_ids)
            if name.result in model.force_names
            else ("displacements", response.node_ids)
        )
        made, row = response.table(table, case), ids.index(model.nodes.ids[name.item])
        parts = [name.result] if name.result != "u" else model.dof_names[: response.system.translations]
        values = [numbers(made, (part,))[row] for part in parts]
        found: Any = values[0] if name.result != "u" else np.dot(values, values).sqrt()
    elif model.members.is_bar[name.item]:
        found = numbers(response.table("forces", case), (name.result,))[
            response.bar_ids.index(model.members.ids[name.item])
        ]
    elif at is not None:
        found = response.diagrams(case).value(name.result, response.system.geometry.beam_number[name.item], at)
    elif name.result == "u":
        found = NO_FORM
    else:
        least, _, most, _ = response.diagrams(case).extremes(
            name.result, response.system.geometry.beam_number[name.item]
        )
        found = least if name.side == "min" or (not name.side and number < 0) else most
    if not isinstance(found, Exact):
        raise ModelError(
            f"{name.text} is not one formula for all values of the symbols"
            if found is DEPENDS
            else f"{name.text} {getattr(found, 'why', 'is not known exactly')}"
        )
    response.verified(np.array([found]), np.array([number]), (name.result,), case)
    return found


def _negative_symbols(model: Model) -> list[str]:
    valued = [name for name in model.symbols if name in model.parameters]
    values = model.reread({}).values if valued and model.reread else None
    return [
        Message(
            NEGATIVE_SYMBOL,
            f"the symbol {name} has a negative value, but the signs and extremes here are for a positive one; give it a "
            f"positive value, and write -{name} where it is used",
        )
        for name in valued
        if values and values.parameter(name, 0).value < 0
    ]


def _require_values_for_limits(model: Model) -> None:
    if model.unvalued:
        raise ModelError(
            f"{model.limits[0].place}: a limit is checked in numbers, but there is no value for "
            f"{listed(list(model.unvalued))}; give every symbol a value and add --exact, or remove the limits"
        )


def _refuse_unless_linear_and_small(model: Model) -> None:
    source, in_numbers = listed(model.sources[:1]) or "the model", f"or {way_to_numbers(model.unvalued)}"
    refused = {
        "a second-order analysis": model.second_order,
        "a member or a support with `only`": model.members.only.any() or model.supports.pushes_only.any(),
    }
    for what in (what for what, is_there in refused.items() if is_there):
        raise ModelError(f"{source}: there is no exact answer with {what}; remove it, {in_numbers}")
    if max(len(model.members.ids), len(model.nodes.ids)) > MOST_MEMBERS or len(model.loads.names) > MOST_CASES:
        raise ModelError(
            f"{source}: an exact answer is for at most {MOST_MEMBERS} members, as many nodes, and {MOST_CASES} cases; "
            f"use a smaller model, {in_numbers}"
        )


def _null_lines(system: ExactSystem) -> list[str]:
    """Each way in which the structure can move, in global axes."""
    model, lines = system.model, list[str]()
    for mode in system.by_node(null_vectors(system))[:5]:
        moves = [
            f"{model.nodes.ids[node]}.{model.dof_names[dof]} = {system.field.written(mode[node, dof]).text}"
            for node, dof in np.argwhere(mode).tolist()
        ]
        lines.append(f"Exact null vector {len(lines) + 1}: {listed(moves, 24)}.")
    if any(value.has_symbols for value in system.model.nodes.coordinates.flat):
        lines.append(f"The decimals above are for the sample values {model.sample_values}.")
    return lines

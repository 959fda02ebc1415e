"""Solving a model in exact numbers and symbols, beside the numeric path at sample values. Work under `time_limit`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from trussfe.analysis.exact.statics import null_vectors
from trussfe.analysis.exact.system import ExactSystem
from trussfe.analysis.modelling import modelling_warnings, repeated_members
from trussfe.analysis.statics.missing import STIFFNESS_MISSING
from trussfe.errors import MechanismError, ModelError, listed
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Model
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.exact.time_limit import time_limit, way_to_numbers
from trussfe.progress import stage
from trussfe.reading import reread
from trussfe.reading.building.exact.model import EXACT_ARITHMETIC, exact_model
from trussfe.reading.building.exact.values import ExactValues
from trussfe.results.exact.extremes import DEPENDS, NO_FORM
from trussfe.results.exact.response import ExactResponse, verified_response
from trussfe.results.exact.results import ExactResults
from trussfe.results.results import Results
from trussfe.results.tables import numbers
from trussfe.studies.result_names import ResultName, result_name
from trussfe.system.assembly import System

MOST_MEMBERS = 300
MOST_CASES = 50
MOST_NULL_VECTORS = 5

NEGATIVE_SYMBOL = MessageKind(
    "negative-symbol", "warning", "A symbol has a negative value, but exact results take every symbol to be positive."
)
SET_VALUE_UNUSED = MessageKind(
    "set-value-unused", "note", "With `--exact`, a symbol stays a symbol, though `--set` gives it a value."
)


class ExactProblem(NamedTuple):
    system: ExactSystem
    values: ExactValues  # for arithmetic with the model's parameters, symbols and units


def solve_exactly(
    model: Model, method: str, every_symbol: bool, solve: Callable[[], Results], cases: Sequence[int] = ()
) -> ExactResults:
    """`solve` works in numbers. If every symbol has a value, the limits and the warnings come from that.

    `cases` are those that will be shown, if not all.
    """
    _refuse_varying_cases(model, cases)
    _require_values_for_limits(model)
    with time_limit(model.symbols):
        response = respond(exact_problem(model, every_symbol).system, method)
    in_numbers = None if model.unvalued else solve()
    found = exact_messages(response, in_numbers)
    if every_symbol:
        found.extend(_negative_symbols(model))
        found.extend(values_left_out(model, response.field.symbols))
    return ExactResults(response, in_numbers, found)


def exact_problem(model: Model, every_symbol: bool = True, free: Mapping[str, float] | None = None) -> ExactProblem:
    """The symbols stay symbols: all of them, or only those that have no value.

    So do the parameters `free`, which may have either sign. Signs are decided near the values given for them.
    """
    EXACT_ARITHMETIC.require(model)
    _require_small(model)
    stage("reading exactly")
    free = free or {}
    candidates = model.symbols if every_symbol else model.unvalued
    symbols = [name for name in candidates if name not in free]
    exact, sample, values = exact_model(model, symbols, free)
    return ExactProblem(ExactSystem(exact, System(sample), values.field), values)


def respond(system: ExactSystem, method: str = "eliminate") -> ExactResponse:
    """The verified exact response. The error for a mechanism gives its exact null vectors too."""
    try:
        return verified_response(system, method)
    except MechanismError as error:
        raise MechanismError("\n".join([str(error), *_null_vector_lines(system)]), error.diagnosis) from None


def exact_messages(response: ExactResponse, in_numbers: Results | None) -> Messages:
    """Those of `in_numbers`. Without it, only those that do not depend on the sizes of the samples."""
    found = Messages()
    if in_numbers:
        found.extend(in_numbers.messages)
    else:
        at_samples = response.floats
        found.extend(modelling_warnings(at_samples.system.geometry))
        for message in at_samples.solution.messages:
            if message.severity == "note" or message.kind == STIFFNESS_MISSING:
                found.extend([message])
        found.extend(repeated_members(at_samples.model))
    found.extend(response.model.messages.notes)
    return found


def values_left_out(model: Model, kept: Iterable[str]) -> list[Message]:
    """A note if `--set` gave a value to one of the symbols that an exact answer has `kept`."""
    names = [name for name in kept if name in model.overridden]
    if not names:
        return []
    text = (
        f"--exact keeps every symbol, so the formulas do not use the value that --set gives to {listed(names)}; "
        "to put it in, leave out --exact, which gives numbers if every symbol has a value, or take the name out of "
        "`symbols` and give it under `parameters`"
    )
    return [Message(SET_VALUE_UNUSED, text)]


def exact_name(problem: ExactProblem, text: str, option: str) -> tuple[ResultName, Exact | None]:
    """A result's name at the first sample, and the exact distance after its @, if it has one."""
    system = problem.system
    samples = {name: repr(symbol.sample) for name, symbol in system.field.symbols.items()}
    at_samples = replace(system.floats.model, parameters={**system.model.parameters, **samples})
    name = result_name(at_samples, text, option)
    if name.at is None:
        return name, None
    length = system.geometry.flexible_lengths[name.item]
    _, _, distance_text = text.rpartition("@")
    at = min(problem.values.exact(distance_text, "length", length=length), length)
    system.field.assume_sign(at)
    system.field.assume_sign(length - at)
    return name, at


def exact_value(response: ExactResponse, name: ResultName, case: int, at: Exact | None = None) -> Exact:
    """A named result, in the unit that it is shown in. `at` is the exact distance, where the name has one."""
    sample_name = name if at is None else name._replace(at=at.sample)
    sample = sample_name.value(response.floats, case)
    if name.subject == "node":
        found = _of_node(response, name, case)
    elif name.subject == "spring":
        found = numbers(response.table("springs", case), (name.result,))[name.item]
    else:
        found = _of_member(response, name, case, at, sample)

    if found is DEPENDS:
        raise ModelError(f"{name.text} is not one formula for all values of the symbols")
    if not isinstance(found, Exact):
        raise ModelError(f"{name.text} {getattr(found, 'why', 'is not known exactly')}")
    response.verified(np.array([found]), np.array([sample]), (name.result,), case)
    return found


def _of_node(response: ExactResponse, name: ResultName, case: int) -> Any:
    model = response.model
    node = model.nodes.ids[name.item]
    if name.result in model.force_names:
        return numbers(response.table("reactions", case), (name.result,))[response.support_ids.index(node)]
    table = response.table("displacements", case)
    row = response.node_ids.index(node)
    if name.result != "u":
        return numbers(table, (name.result,))[row]
    components = [numbers(table, (dof,))[row] for dof in model.dof_names[: response.system.translations]]
    return np.dot(components, components).sqrt()


def _of_member(response: ExactResponse, name: ResultName, case: int, at: Exact | None, sample: float) -> Any:
    """Where the name leaves it open, the sign of the `sample` value says which extreme is meant."""
    members = response.model.members
    if members.is_bar[name.item]:
        row = response.bar_ids.index(members.ids[name.item])
        return numbers(response.table("forces", case), (name.result,))[row]
    beam = response.system.geometry.beam_number[name.item]
    if at is not None:
        return response.diagrams(case).value(name.result, beam, at)
    if name.result == "u":
        return NO_FORM
    least, _, greatest, _ = response.diagrams(case).extremes(name.result, beam)
    wants_least = name.side == "min" if name.side else sample < 0
    return least if wants_least else greatest


def _negative_symbols(model: Model) -> list[Message]:
    valued = [name for name in model.symbols if name in model.parameters]
    if not valued:
        return []
    values = reread(model, {}).values
    warnings = []
    for name in valued:
        if values.parameter(name, 0).value < 0:
            text = (
                f"the symbol {name} has a negative value, but the signs and extremes here are for a positive one; "
                f"give it a positive value, and write -{name} where it is used"
            )
            warnings.append(Message(NEGATIVE_SYMBOL, text))
    return warnings


def _refuse_varying_cases(model: Model, chosen: Sequence[int]) -> None:
    """No case `chosen` means all of them."""
    if not model.varying.cases:
        return
    cases = model.cases
    has_standing_loads = bool(cases.shown(cases.standing()))
    if has_standing_loads and chosen and not cases.varying(chosen):
        return
    remedy = f"choose among {listed(model.loads.names)} with --case" if has_standing_loads else "remove it"
    place, cause = model.varying.first_cause
    raise ModelError(f"{place}: there is no exact answer with {cause}; {remedy}, or {way_to_numbers(model.unvalued)}")


def _require_values_for_limits(model: Model) -> None:
    if model.limits and model.unvalued:
        raise ModelError(
            f"{model.limits[0].place}: a limit is checked in numbers, but there is no value for "
            f"{listed(list(model.unvalued))}; give every symbol a value and add --exact, or remove the limits"
        )


def _require_small(model: Model) -> None:
    size = max(len(model.members.ids), len(model.nodes.ids))
    if size > MOST_MEMBERS or len(model.cases.standing()) > MOST_CASES:
        source = model.sources[0] if model.sources else "the model"
        raise ModelError(
            f"{source}: an exact answer is for at most {MOST_MEMBERS} members, as many nodes, and {MOST_CASES} cases; "
            f"use a smaller model, or {way_to_numbers(model.unvalued)}"
        )


def _null_vector_lines(system: ExactSystem) -> list[str]:
    """Each way in which the structure can move, in global axes."""
    model = system.model
    lines = []
    for number, mode in enumerate(system.by_node(null_vectors(system))[:MOST_NULL_VECTORS], start=1):
        movements = [
            f"{model.nodes.ids[node]}.{model.dof_names[dof]} = {system.field.written(mode[node, dof]).text}"
            for node, dof in np.argwhere(mode).tolist()
        ]
        lines.append(f"Exact null vector {number}: {listed(movements, 24)}.")
    if any(coordinate.has_symbols for coordinate in model.nodes.coordinates.flat):
        lines.append(f"The decimals above are for the sample values {model.sample_values}.")
    return lines

"""The answer as a formula. The search in numbers comes first, and says which of SymPy's solutions is the wanted one."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy

from trussfe.analysis.has_messages import as_messages
from trussfe.errors import AccuracyError, ModelError, listed
from trussfe.messages import MessageKind, Messages
from trussfe.model import QUANTITY_OF
from trussfe.numerics.arrays import norms
from trussfe.numerics.exact.expressions import from_sympy, to_sympy
from trussfe.numerics.exact.field import Field
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.exact.time_limit import time_limit
from trussfe.numerics.exact.writing import Written, inequality
from trussfe.progress import stage
from trussfe.reading.building.build import Reading
from trussfe.reading.tables.report import Unreadable
from trussfe.results.exact.response import ExactResponse
from trussfe.results.results import Results
from trussfe.studies.exact import ExactProblem, exact_name, exact_problem, exact_value, messages, respond
from trussfe.studies.inverse.answer import Answer
from trussfe.studies.inverse.targets import LIMITS, Target, quantity_of, worst_limit
from trussfe.studies.inverse.trials import Trials
from trussfe.studies.result_names import ResultName, result_name

MOST_CHARACTERS = 400

NO_CLOSED_FORM = MessageKind("no-closed-form", "warning", "`seek` found no formula, so its answer is in numbers.")
LIMIT_MAY_CHANGE = MessageKind(
    "limit-may-change", "note", "The formula is for the limit that governs at these values of the symbols."
)
OTHER_FORMULAS = MessageKind(
    "other-formulas", "note", "`seek` found more than one answer, but gives the formula of one."
)


class _NoFormula(Exception):
    """Says why."""


def add_closed_form(answer: Answer, trials: Trials, point: tuple[float, ...]) -> None:
    """Where there is none, the answer stays in numbers, unless those rest on the samples of symbols."""
    try:
        with time_limit(trials.model.symbols):
            _add_formulas(answer, trials, trials.reading(point))
    except (_NoFormula, AccuracyError) as reason:
        if trials.samples:
            remedy = f"give {listed(list(trials.samples))} a value, to get it in numbers"
            raise AccuracyError(f"trussfe cannot find a formula for the answer: {reason}; {remedy}") from None
        answer.messages.add(NO_CLOSED_FORM, f"the answer is in numbers, as no closed form was found: {reason}")


def _add_formulas(answer: Answer, trials: Trials, reading: Reading) -> None:
    assert answer.results
    names = list(answer.units)
    known = {name: reading.values.parameter(name, 0).value for name in (*trials.model.symbols, *names)}
    problem = exact_problem(trials.model, free={name: known[name] for name in names})
    field = problem.system.field
    of_shape = [to_sympy(each) for each in field.assumed]
    _keep_near_answer(field, names)
    equations = _Equations(problem, reading, answer.results, trials.case)
    try:
        misses = [equations.miss(target) for target in trials.targets]
    except (ModelError, Unreadable) as reason:
        raise _NoFormula(str(reason)) from None
    stage("solving for the formula")
    unknowns = [to_sympy(field.symbols[name]) for name in names]
    at_answer = {
        to_sympy(symbol): sympy.Float(known.get(name, symbol.sample), 30) for name, symbol in field.symbols.items()
    }
    if (found := next(_matches(misses, unknowns, at_answer, field), None)) is None:
        raise _NoFormula("SymPy finds no short solution of its equation")
    used = set().union(*(to_sympy(each).free_symbols for each in found))
    if added := sorted(symbol.name for symbol in used if symbol.name not in known):
        raise _NoFormula(f"it depends on the section's {listed(added)}, for which there is no short formula")
    sizes = [problem.values.evaluate(unknown.text(1.0)).value for unknown in trials.unknowns]
    formulas = {name: field.written(each / size) for name, each, size in zip(names, found, sizes, strict=True)}
    assumptions = _assumptions(field, dict(zip(unknowns, map(to_sympy, found), strict=True)))
    answer.formulas, answer.assumptions = formulas, assumptions
    answer.parameters = {name: written.python for name, written in formulas.items()}
    has_symbols = any(each.has_symbols for each in found)
    if trials.samples:
        answer.others = [other for other in answer.others if _meets(of_shape, at_answer, unknowns, other, sizes)]
        _forget_samples(answer, equations.response, keeps_numbers=not has_symbols)
    else:
        answer.messages.extend(as_messages(equations.response.model.notes, "note"))
    if has_symbols and trials.has_limits:
        answer.messages.add(LIMIT_MAY_CHANGE, "with other values of the symbols, another limit may govern")


def _keep_near_answer(field: Field, names: list[str]) -> None:
    """Which peak is the greatest, and which way it points, need only be true at the answer."""
    if len(field.symbols) == len(names):
        field.allowed[1:] = False
    for name in names:
        field.assume_sign(field.symbols[name])


def _meets(
    positive: list[Any], at_answer: dict[Any, Any], unknowns: list[Any], other: dict[str, float], sizes: list[Any]
) -> bool:
    """Whether another answer keeps to what is assumed of the structure, such as that an angle is acute."""
    values = at_answer | {
        x: value * size.sample for x, value, size in zip(unknowns, other.values(), sizes, strict=True)
    }
    return all(each.evalf(subs=values).is_positive for each in positive)


def _forget_samples(answer: Answer, response: ExactResponse, keeps_numbers: bool) -> None:
    """Numbers that rest on the samples of symbols would mean nothing to the reader."""
    notes, warnings = messages(response, None)
    answer.messages = Messages(as_messages(notes, "note") + as_messages(warnings, "warning"))
    if answer.others:
        answer.messages.add(OTHER_FORMULAS, "there is more than one answer; to see them all, give the symbols values")
    answer.numbers = answer.numbers if keeps_numbers else {}
    answer.outcomes, answer.others, answer.results = [], [], None


def _matches(
    misses: list[Exact], unknowns: list[Any], at_answer: dict[Any, Any], field: Field
) -> Iterator[list[Exact]]:
    """The solutions that are the answer already found, when the symbols have their values."""
    tops = [sympy.numer(sympy.together(to_sympy(miss))) for miss in misses]
    try:
        solutions = sympy.solve(tops, unknowns, dict=True, check=False, simplify=False, cubics=False, quartics=False)
    except NotImplementedError:
        return
    for solution in solutions:
        parts = [_with_arctangents(solution.get(unknown, unknown)) for unknown in unknowns]
        if any(part.has(*unknowns, sympy.I, sympy.RootOf) for part in parts):
            continue
        if all(_agrees(part, unknown, at_answer) for part, unknown in zip(parts, unknowns, strict=True)):
            found = [from_sympy(field, part) for part in parts]
            is_short = all(len(field.written(each).python) <= MOST_CHARACTERS for each in found)
            # A root of a symbol's formula may take another branch on the way, so it is compared again.
            if is_short and all(_agrees(to_sympy(each), x, at_answer) for each, x in zip(found, unknowns, strict=True)):
                yield found


def _agrees(formula: Any, unknown: Any, at_answer: dict[Any, Any]) -> bool:
    value = formula.evalf(30, subs=at_answer, chop=1e-25)
    return bool(value.is_real) and math.isclose(float(value), float(at_answer[unknown]), rel_tol=1e-6)


def _with_arctangents(formula: Any) -> Any:
    def angle(cosine: Any) -> Any:
        return sympy.atan(sympy.sqrt(1 / cosine**2 - 1)) if cosine.is_positive else sympy.pi / 2 - sympy.asin(cosine)

    formula = formula.replace(sympy.acos, angle)
    return formula.replace(sympy.asin, lambda sine: sympy.atan(sine / sympy.sqrt(1 - sine**2)))


def _assumptions(field: Field, answers: dict[Any, Any]) -> list[Written]:
    """What was taken to be positive, with the answer put in, and without what is then always true."""
    conditions = [from_sympy(field, to_sympy(each).subs(answers)) for each in list(field.assumed)]
    field.assumed, field.allowed = [], np.ones_like(field.allowed)
    for condition in conditions:
        field.assume_sign(condition)
    return [inequality(each) for each in field.assumed]


class _Equations:
    def __init__(self, problem: ExactProblem, reading: Reading, in_numbers: Results, case: int) -> None:
        self.response, self.values, self.lengths = (
            respond(problem.system),
            problem.values,
            problem.system.geometry.lengths,
        )
        self.problem, self.reading, self.in_numbers, self.case = problem, reading, in_numbers, case

    def miss(self, target: Target) -> Exact:
        if target.result == LIMITS:
            return self._excess()
        model, sizes = self.reading.model, self.response.model.units
        name = result_name(model, target.result, "--until")
        text = target.with_results(model, self.values, lambda other: self._value(other) * sizes.size(other.result))
        length = self.lengths[name.item] if name.subject == "member" else None
        found: Exact = self._value(name) - self._wanted(text, name.result, "", length)
        return found

    def _value(self, name: ResultName) -> Exact:
        name, at = exact_name(self.problem, name.text.removeprefix("--until "), "--until")
        return exact_value(self.response, name, self.case, at)

    def _wanted(self, text: str, result: str, unit: str, length: Any) -> Any:
        return self.values.exact(text, quantity_of(result), unit, length) / self.response.model.units.size(result)

    def _excess(self) -> Exact:
        """Of the limit that governs at the answer, where it governs."""
        check, model = worst_limit(self.in_numbers), self.response.model
        row, key = self.in_numbers.limits.index(check), "min" if check.bound == check.min else "max"
        if (
            check.of == "drift"
            or QUANTITY_OF[check.of] in ("ratio", "frequency")
            or self.reading.model.limits[row].between
            or check.case in self.reading.model.moving.names
        ):
            raise _NoFormula(f"the limit on {check.of} at {check.place} is checked only in numbers")
        side = key if check.min is not None else "min" if check.value < 0 else "max"
        text, case = f"the limit on {check.of}", model.loads.names.index(check.case or "")
        if check.subject == "node":
            name, length = ResultName(text, "node", model.nodes.ids.index(check.id), check.of), None
        else:
            name = ResultName(text, "member", model.members.ids.index(check.id), check.of, side=side)
            length = self.lengths[name.item]
        if check.span:
            start, end = (model.nodes.coordinates[model.nodes.ids.index(node)] for node in check.span)
            length = norms((end - start)[None])[0]
        table = self.reading.tables["limits"]
        cell = table.cell(key, row)
        bound = self._wanted(table.text(key, row), check.of, cell[0].unit if cell else "", length)
        found: Exact = exact_value(self.response, name, case) - (-bound if side != key else bound)
        return found

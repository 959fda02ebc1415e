"""The answer as a formula. The search in numbers comes first, and says which of SymPy's solutions is the wanted one."""

import math
from typing import Any

import numpy as np
import sympy

from trussfe.errors import AccuracyError, ModelError, listed
from trussfe.messages import MessageKind
from trussfe.numerics.exact.expressions import from_sympy, to_sympy
from trussfe.numerics.exact.field import Field
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.exact.time_limit import time_limit
from trussfe.numerics.exact.writing import Written, inequality
from trussfe.numerics.roots.samples import Point
from trussfe.progress import stage
from trussfe.reading.building.build import Reading
from trussfe.reading.tables.report import Unreadable
from trussfe.results.exact.response import ExactResponse
from trussfe.studies.exact import exact_messages, exact_problem, values_left_out
from trussfe.studies.inverse.answer import Answer
from trussfe.studies.inverse.equations import NoFormula, TargetEquations
from trussfe.studies.inverse.trials import ParameterTrials

MOST_CHARACTERS = 400
DIGITS = 30  # to which SymPy works out a formula

NO_CLOSED_FORM = MessageKind("no-closed-form", "warning", "`seek` found no formula, so its answer is in numbers.")
LIMIT_MAY_CHANGE = MessageKind(
    "limit-may-change", "note", "The formula is for the limit that governs at these values of the symbols."
)
OTHER_FORMULAS = MessageKind("other-formulas", "note", "`seek` found more than one answer, but gives one formula.")

Substitution = dict[Any, Any]  # a value for each of some SymPy symbols


def add_closed_form(answer: Answer, trials: ParameterTrials, point: Point) -> None:
    """Where there is none, the answer stays in numbers, unless those rest on the samples of symbols."""
    try:
        with time_limit(trials.model.symbols):
            _add_formulas(answer, trials, trials.reading(point))
    except (NoFormula, AccuracyError) as reason:
        if trials.samples:
            remedy = f"give {listed(list(trials.samples))} a value, to get it in numbers"
            raise AccuracyError(f"trussfe cannot find a formula for the answer: {reason}; {remedy}") from None
        answer.messages.add(NO_CLOSED_FORM, f"the answer is in numbers, as no closed form was found: {reason}")


def _add_formulas(answer: Answer, trials: ParameterTrials, reading: Reading) -> None:
    """`reading` is the model at the answer."""
    assert answer.results
    names = [unknown.name for unknown in trials.unknowns]
    numbers = {name: reading.values.parameter(name, 0).value for name in (*trials.model.symbols, *names)}
    problem = exact_problem(trials.model, free={name: numbers[name] for name in names})
    field = problem.system.field
    positive_in_structure = [to_sympy(each) for each in field.assumed]
    _keep_near_answer(field, names)
    equations = TargetEquations(problem, reading, answer.results, trials.case)
    try:
        misses = [equations.miss(target) for target in trials.targets]
    except (ModelError, Unreadable) as reason:
        raise NoFormula(str(reason)) from None

    stage("solving for the formula")
    unknowns = [to_sympy(field.symbols[name]) for name in names]
    at_answer = {}
    for name, symbol in field.symbols.items():
        at_answer[to_sympy(symbol)] = sympy.Float(numbers.get(name, symbol.sample), DIGITS)
    formulas = _matching_solution(field, misses, unknowns, at_answer)
    _refuse_other_symbols(formulas, set(numbers))

    unit_sizes: list[Any] = [problem.values.evaluate(unknown.text(1.0)).value for unknown in trials.unknowns]
    written = [field.written(formula / size) for formula, size in zip(formulas, unit_sizes, strict=True)]
    answer.assumptions = _assumptions(field, unknowns, formulas)
    answer.formulas = dict(zip(names, written, strict=True))
    answer.parameters = {name: formula.python for name, formula in answer.formulas.items()}

    def fits_structure(other: dict[str, float]) -> bool:
        """Whether another answer keeps to what is assumed of the structure, such as that an angle is acute."""
        at_other = dict(at_answer)
        for unknown, value, size in zip(unknowns, other.values(), unit_sizes, strict=True):
            at_other[unknown] = value * size.sample
        return all(positive.evalf(subs=at_other).is_positive for positive in positive_in_structure)

    has_symbols = any(formula.has_symbols for formula in formulas)
    if trials.samples:
        answer.others = [other for other in answer.others if fits_structure(other)]
        _forget_samples(answer, equations.response, has_symbols)
    else:
        answer.messages.extend(equations.response.model.messages.notes)
    if has_symbols:
        answer.messages.extend(values_left_out(trials.model, [name for name in field.symbols if name not in names]))
    if has_symbols and trials.has_limits:
        answer.messages.add(LIMIT_MAY_CHANGE, "with other values of the symbols, another limit may govern")


def _keep_near_answer(field: Field, names: list[str]) -> None:
    """Which peak is the greatest, and which way it points, need only be true at the answer."""
    if len(field.symbols) == len(names):
        field.allowed[1:] = False  # the first sample is the answer
    for name in names:
        field.assume_sign(field.symbols[name])


def _matching_solution(field: Field, misses: list[Exact], unknowns: list[Any], at_answer: Substitution) -> list[Exact]:
    """A short formula for each unknown, which gives the answer already found when the symbols have their values."""
    for solution in _solutions(misses, unknowns):
        expressions = [_with_arctangents(solution.get(unknown, unknown)) for unknown in unknowns]
        if any(expression.has(*unknowns, sympy.I, sympy.RootOf) for expression in expressions):
            continue
        if not _give_the_answer(expressions, unknowns, at_answer):
            continue
        formulas = [from_sympy(field, expression) for expression in expressions]
        if any(len(field.written(formula).python) > MOST_CHARACTERS for formula in formulas):
            continue
        # A root of a symbol's formula may take another branch on the way, so it is compared again.
        if _give_the_answer([to_sympy(formula) for formula in formulas], unknowns, at_answer):
            return formulas
    raise NoFormula("SymPy finds no short solution of its equation")


def _solutions(misses: list[Exact], unknowns: list[Any]) -> list[Substitution]:
    numerators = [sympy.numer(sympy.together(to_sympy(miss))) for miss in misses]
    try:
        return sympy.solve(numerators, unknowns, dict=True, check=False, simplify=False, cubics=False, quartics=False)
    except NotImplementedError:
        return []


def _give_the_answer(expressions: list[Any], unknowns: list[Any], at_answer: Substitution) -> bool:
    for expression, unknown in zip(expressions, unknowns, strict=True):
        value = expression.evalf(DIGITS, subs=at_answer, chop=1e-25)
        if not (value.is_real and math.isclose(float(value), float(at_answer[unknown]), rel_tol=1e-6)):
            return False
    return True


def _with_arctangents(expression: Any) -> Any:
    """In place of acos and asin, which exact numbers do not have."""

    def from_cosine(cosine: Any) -> Any:
        if cosine.is_positive:
            return sympy.atan(sympy.sqrt(1 / cosine**2 - 1))
        return sympy.pi / 2 - sympy.asin(cosine)

    def from_sine(sine: Any) -> Any:
        return sympy.atan(sine / sympy.sqrt(1 - sine**2))

    return expression.replace(sympy.acos, from_cosine).replace(sympy.asin, from_sine)


def _refuse_other_symbols(formulas: list[Exact], known: set[str]) -> None:
    """Exact arithmetic makes a symbol of its own for a section property that has no short formula."""
    used = {symbol.name for formula in formulas for symbol in to_sympy(formula).free_symbols}
    others = sorted(used - known)
    if others:
        raise NoFormula(f"it depends on the section's {listed(others)}, for which there is no short formula")


def _assumptions(field: Field, unknowns: list[Any], formulas: list[Exact]) -> list[Written]:
    """What was taken to be positive, with the answer put in, and without what is then always true."""
    answers = {unknown: to_sympy(formula) for unknown, formula in zip(unknowns, formulas, strict=True)}
    conditions = [from_sympy(field, to_sympy(positive).subs(answers)) for positive in list(field.assumed)]
    field.assumed = []
    field.allowed = np.ones_like(field.allowed)
    for condition in conditions:
        field.assume_sign(condition)
    return [inequality(positive) for positive in field.assumed]


def _forget_samples(answer: Answer, response: ExactResponse, formulas_have_symbols: bool) -> None:
    """Numbers that rest on the samples of symbols would mean nothing to the reader."""
    answer.messages = exact_messages(response, None)
    if answer.others:
        answer.messages.add(OTHER_FORMULAS, "there is more than one answer; to see them all, give the symbols values")
    if formulas_have_symbols:
        answer.numbers = {}
    answer.outcomes = []
    answer.others = []
    answer.results = None

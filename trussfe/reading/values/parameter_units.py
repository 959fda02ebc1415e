"""A parameter without a unit takes the unit of each place where it is used. This finds one that takes two.

Each use is a product of powers of parameters, such as b*h^3/12, in a known unit. The simplest uses show the unit of
each parameter, and the others must then agree.
"""

import ast
import math
import warnings
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from trussfe.messages import MessageKind
from trussfe.reading.tables.report import Report, quoted
from trussfe.reading.values.unit_system import UnitSystem
from trussfe.reading.values.units import DIMENSIONS, NONE, UNITS, Unit, combined

TWO_UNITS = MessageKind(
    "parameter-in-two-units", "warning", "A parameter has no unit, and is read in different units in two places."
)

MOST_TERMS = 16
MOST_FACTORS = 8


class Use(NamedTuple):
    """A cell whose value came out without a unit, and the unit that it was then read in."""

    column: str
    text: str
    unit: Unit  # its size is in the model's length and force


class _Term(NamedTuple):
    powers: dict[str, float]  # of parameters
    factors: tuple[float, ...] = ()  # the numbers that multiply them; 1/500 for a division by 500

    def raised(self, power: float) -> "_Term":
        powers = {name: power * own for name, own in self.powers.items()}
        return _Term(powers, tuple(math.pow(factor, power) for factor in self.factors))

    def times(self, other: "_Term") -> "_Term":
        names = {**self.powers, **other.powers}
        powers = {name: self.powers.get(name, 0) + other.powers.get(name, 0) for name in names}
        factors = self.factors + other.factors
        return _Term({name: power for name, power in powers.items() if power}, factors[:MOST_FACTORS])

    @property
    def may_be_a_count(self) -> bool:
        """In 100*n the number may be what has the unit. In span/2 and 0.785*d^2 it hardly is."""
        return any(factor > 1 for factor in self.factors) and max(self.powers.values()) <= 1


class _Inferred(NamedTuple):
    unit: Unit
    use: Use
    is_certain: bool  # the parameter was alone in that use


class _Disagreement(NamedTuple):
    names: list[str]  # of the parameters
    first: _Inferred  # how the first of them was read before
    second: Use


def warn_of_two_units(
    uses: list[Use], parameters: Mapping[str, tuple[str, str]], units: UnitSystem, report: Report
) -> None:
    """`parameters` are the text and the place of those that have no unit."""
    reader = _TermReader(parameters)
    terms = [(term, use) for use in uses for term in reader.terms(use.text) if term.powers]
    terms.sort(key=lambda pair: _intricacy(pair[0]))
    blamed: set[str] = set()
    for names, first, second in _disagreements(terms):
        if blamed.intersection(names):
            continue
        blamed.update(names)
        text, place = parameters[names[0]]
        label = next((name for name in UNITS if _is_unit_of(name, first.unit, units)), "UNIT")
        remedy = "give it its unit" if len(names) == 1 else f"give {names[0]} and {names[1]} their units"
        example = quoted(f"{names[0]}: {text} {label}")
        report.add(
            TWO_UNITS,
            place,
            f"parameter {names[0]} has no unit, so it is read in one unit in {first.use.column}:"
            f" {quoted(first.use.text)} and in another in {second.column}: {quoted(second.text)};"
            f" {remedy}, as in {example}",
        )


def _intricacy(term: _Term) -> tuple[bool, int, int]:
    """Sorts first the terms that show a parameter's unit most surely."""
    return term.may_be_a_count, len(term.powers), len(term.factors)


def _disagreements(terms: list[tuple[_Term, Use]]) -> Iterator[_Disagreement]:
    known: dict[str, _Inferred] = {}
    for term, use in terms:
        settled = [name for name in term.powers if name in known]
        others = [name for name in term.powers if name not in known]
        size, dimension = use.unit  # what is left for the other parameters and the numbers to explain
        for name in settled:
            size /= known[name].unit.size ** term.powers[name]
            dimension = combined(dimension, known[name].unit.dimension, -term.powers[name])

        if dimension == NONE and settled:
            is_converted = any(math.isclose(factor * size, 1, rel_tol=1e-3) for factor in (1, *term.factors))
            is_sure = not others or all(known[name].is_certain for name in settled)
            if is_sure and not is_converted:
                yield _Disagreement(settled, known[settled[0]], use)
            continue

        degree = sum(term.powers[name] for name in others)
        if not degree or term.may_be_a_count:
            continue
        share = combined(NONE, dimension, 1 / degree)  # each of the others is taken to have the same unit
        if share != NONE and share in DIMENSIONS.values():
            inferred = _Inferred(Unit(size ** (1 / degree), share), use, is_certain=len(term.powers) == 1)
            known.update(dict.fromkeys(others, inferred))


def _is_unit_of(name: str, unit: Unit, units: UnitSystem) -> bool:
    return UNITS[name].dimension == unit.dimension and math.isclose(units.size(name) or 0, unit.size)


class _TermReader:
    """Python's parser gives the shape of the arithmetic; nothing is run."""

    def __init__(self, parameters: Mapping[str, tuple[str, str]]) -> None:
        self.parameters = parameters
        self._known: dict[str, list[_Term]] = {}

    def terms(self, text: str) -> list[_Term]:
        """The products that the text adds up; none where it is too involved to say."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Python remarks on a number such as 6in
                tree = ast.parse(text.replace("^", "**").strip(), mode="eval")
            return self._walk(tree.body)
        except (SyntaxError, ValueError, ArithmeticError, RecursionError):
            return []

    def _of_parameter(self, name: str) -> list[_Term]:
        """Its terms in other parameters, or itself if it uses none."""
        if name not in self._known:
            text, _ = self.parameters[name]
            terms = self.terms(text)
            self._known[name] = terms if any(term.powers for term in terms) else [_Term({name: 1})]
        return self._known[name]

    def _walk(self, node: ast.expr) -> list[_Term]:
        match node:
            case ast.Constant(value=int(number) | float(number)):
                return [_Term({}, (float(number),))]
            case ast.Name(id=name) if name in self.parameters:
                return self._of_parameter(name)
            case ast.UnaryOp(operand=inner) | ast.Call(func=ast.Name(id="abs"), args=[inner]):
                return self._walk(inner)
            case ast.Call(func=ast.Name(id="sqrt"), args=[inner]):
                return [term.raised(0.5) for term in self._walk(inner)]
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return (self._walk(node.left) + self._walk(node.right))[:MOST_TERMS]
            case ast.BinOp(op=ast.Pow()):
                return [term.raised(ast.literal_eval(node.right)) for term in self._walk(node.left)]
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                power = 1 if isinstance(node.op, ast.Mult) else -1
                right = [term.raised(power) for term in self._walk(node.right)]
                return [term.times(other) for term in self._walk(node.left) for other in right][:MOST_TERMS]
        return [_Term({})]  # pi, a parameter with a unit, or a function that gives a plain number

"""Numbers that remember their formula, so that a calculation sheet and a utilisation cannot disagree.

A clause is written once, as ordinary arithmetic on terms. On arrays it checks many points at once. On one point, each
term also keeps its operands, and the sheet is written from them. Every sum and comparison checks its dimensions.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from trussfe.model.properties import NUMBER, Quantity


class Powers(NamedTuple):
    """Of force and of length, in a term's unit."""

    force: float = 0
    length: float = 0


class Label(NamedTuple):
    """What a sheet says of a term that has a line of its own."""

    symbol: str  # such as `N_b,Rd` or `λ_LT`: all that follows the underscore is the subscript
    meaning: str
    clause: str = ""


NO_UNIT = Powers()


class Term:
    """Make one with `given`, or from others. A comparison is a term too, whose value is true or false."""

    __slots__ = ("label", "operands", "operator", "powers", "value")
    __array_ufunc__ = None  # an array must go through `given`, or it would have no name on the sheet

    def __init__(self, value: Any, powers: Powers, operator: str = "", operands: tuple[Term, ...] = ()) -> None:
        self.value = value
        self.powers = powers
        self.operator = operator
        self.operands = operands if np.size(value) == 1 else ()  # many points get no sheet, and need the memory
        self.label: Label | None = None

    def named(self, symbol: str, meaning: str, clause: str = "") -> Term:
        """The same value, with a line of its own on the sheet. Later formulas show it as `symbol`."""
        term = Term(self.value, self.powers, "=", (self,))
        term.label = Label(symbol, meaning, clause)
        return term

    def __add__(self, other: Operand) -> Term:
        return _of_like_terms("+", np.add, self, other)

    def __radd__(self, other: float) -> Term:
        return _of_like_terms("+", np.add, other, self)

    def __sub__(self, other: Operand) -> Term:
        return _of_like_terms("-", np.subtract, self, other)

    def __rsub__(self, other: float) -> Term:
        return _of_like_terms("-", np.subtract, other, self)

    def __mul__(self, other: Operand) -> Term:
        factor = as_term(other)
        powers = Powers(self.powers.force + factor.powers.force, self.powers.length + factor.powers.length)
        return Term(self.value * factor.value, powers, "*", (self, factor))

    def __rmul__(self, other: float) -> Term:
        return as_term(other) * self

    def __truediv__(self, other: Operand) -> Term:
        divisor = as_term(other)
        powers = Powers(self.powers.force - divisor.powers.force, self.powers.length - divisor.powers.length)
        return Term(np.divide(self.value, divisor.value), powers, "/", (self, divisor))

    def __rtruediv__(self, other: float) -> Term:
        return as_term(other) / self

    def __pow__(self, other: Operand) -> Term:
        exponent = as_term(other)
        powers = NO_UNIT
        if self.powers != NO_UNIT:
            powers = Powers(self.powers.force * exponent.value, self.powers.length * exponent.value)
        return Term(self.value**exponent.value, powers, "^", (self, exponent))

    def __rpow__(self, other: float) -> Term:
        return as_term(other) ** self

    def __neg__(self) -> Term:
        return Term(-self.value, self.powers, "negative", (self,))

    def __abs__(self) -> Term:
        return Term(np.abs(self.value), self.powers, "abs", (self,))

    def __lt__(self, other: Operand) -> Term:
        return _comparison("<", np.less, self, other)

    def __le__(self, other: Operand) -> Term:
        return _comparison("≤", np.less_equal, self, other)

    def __gt__(self, other: Operand) -> Term:
        return _comparison(">", np.greater, self, other)

    def __ge__(self, other: Operand) -> Term:
        return _comparison("≥", np.greater_equal, self, other)

    def __and__(self, other: Term) -> Term:
        return Term(self.value & other.value, NO_UNIT, "and", (self, other))

    def __or__(self, other: Term) -> Term:
        return Term(self.value | other.value, NO_UNIT, "or", (self, other))

    def __invert__(self) -> Term:
        return Term(~self.value, NO_UNIT, "not", (self,))

    def __bool__(self) -> bool:
        raise TypeError("a term may differ from point to point; use `choose`")


Operand = Term | float


def given(symbol: str, value: Any, quantity: Quantity = NUMBER, meaning: str = "", clause: str = "") -> Term:
    """An input: one number, or one for each point. Without a `meaning`, the sheet does not list it."""
    term = Term(np.asarray(value, dtype=float), Powers(quantity.force, quantity.length))
    term.label = Label(symbol, meaning, clause)
    return term


def constant(value: float, quantity: Quantity) -> Term:
    """A number with a unit that stands in a formula, such as the 235 of a stress of 235 N/mm²."""
    return Term(np.float64(value), Powers(quantity.force, quantity.length))


def fact(is_true: Any, if_true: str, if_false: str) -> Term:
    """A condition that is no comparison, with the words that the sheet gives as the reason for a choice."""
    term = Term(np.asarray(is_true, dtype=bool), NO_UNIT, "fact")
    term.label = Label("", if_true if np.all(is_true) else if_false)
    return term


PI = given("π", math.pi)


def as_term(operand: Operand) -> Term:
    if isinstance(operand, Term):
        return operand
    if not isinstance(operand, int | float):
        raise TypeError("an array needs a name on the sheet; use `given`")
    return constant(operand, NUMBER)


def sqrt(operand: Operand) -> Term:
    term = as_term(operand)
    return Term(np.sqrt(term.value), Powers(term.powers.force / 2, term.powers.length / 2), "sqrt", (term,))


def least(*operands: Operand) -> Term:
    """Unknown if any of them is, so that nothing passes for want of a number."""
    return _of_like_terms("min", np.minimum, *operands)


def greatest(*operands: Operand) -> Term:
    return _of_like_terms("max", np.maximum, *operands)


def choose(*branches: tuple[Term, Operand], otherwise: Operand) -> Term:
    """At each point, the value of the first (condition, value) whose condition is true.

    The sheet shows that value's formula alone, with the conditions that led to it.
    """
    chosen = as_term(otherwise)
    for condition, value in reversed(branches):
        chosen = _either(condition, as_term(value), chosen)
    return chosen


def steps_of(term: Term, seen: set[int]) -> Iterator[Term]:
    """The labelled terms that a term of one point depends on, each after those that it uses, and then itself.

    Those whose id is in `seen` are passed over, and the others are added to it.
    """
    if id(term) in seen:
        return
    seen.add(id(term))
    for operand in term.operands:
        yield from steps_of(operand, seen)
    if term.label and term.label.symbol and term.label.meaning:
        yield term


def _either(condition: Term, if_true: Term, if_false: Term) -> Term:
    powers = _shared_powers("choose", [if_true, if_false])
    is_ever_true = np.any(condition.value)
    if is_ever_true and not np.all(condition.value):
        return Term(np.where(condition.value, if_true.value, if_false.value), powers)
    taken = if_true if is_ever_true else if_false  # it may have far fewer numbers than the condition
    return Term(taken.value, powers, "if", (condition, taken))


def _of_like_terms(operator: str, function: Callable[[Any, Any], Any], *operands: Operand) -> Term:
    terms = [as_term(operand) for operand in operands]
    value = reduce(function, [term.value for term in terms])
    return Term(value, _shared_powers(operator, terms), operator, tuple(terms))


def _comparison(operator: str, function: Callable[[Any, Any], Any], left: Term, right: Operand) -> Term:
    comparison = _of_like_terms(operator, function, left, right)
    comparison.powers = NO_UNIT
    return comparison


def _shared_powers(operator: str, terms: list[Term]) -> Powers:
    powers = {term.powers for term in terms if not _suits_any_unit(term)}
    if len(powers) > 1:
        raise TypeError(f"the operands of '{operator}' differ in dimension: {sorted(powers)}")
    return powers.pop() if powers else NO_UNIT


def _suits_any_unit(term: Term) -> bool:
    """A plain zero or infinity."""
    is_plain_number = not term.operator and term.label is None and np.ndim(term.value) == 0
    return is_plain_number and term.powers == NO_UNIT and abs(term.value) in (0, math.inf)

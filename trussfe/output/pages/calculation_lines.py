"""A term as a checker reads it: the formula, the numbers put in, and the result."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from trussfe.codes.terms import PI, Term
from trussfe.output.document.numerals import decimal
from trussfe.output.document.prose import Prose, joined, say

DIGITS = "%.5g"  # a calculator then agrees with each result to four figures

# How tightly each kind of expression binds. An operand that binds less than its place asks for gets brackets.
_SUM = 1
_PRODUCT = 2
_POWER = 3
_ATOM = 4

_WORD = re.compile(r"[a-z]{3,}")
_OPPOSITES = {"<": "≥", "≤": ">", ">": "≤", "≥": "<"}


class _Written(NamedTuple):
    text: Prose  # mathematics, without dollar signs
    binding: int

    def at_least(self, binding: int) -> Prose:
        return self.text if self.binding >= binding else say("({})", self.text)


_Leaf = Callable[[Term], _Written]  # writes a labelled term: as its symbol, or as its value


def symbol(term: Term) -> Prose:
    """Of a labelled term. A whole word, such as the `class` of `class_y`, is set as a word."""
    assert term.label
    word = _WORD.match(term.label.symbol)
    if word:
        return Prose("{}" + term.label.symbol[word.end() :], [word[0]])
    return Prose(term.label.symbol)


def in_symbols(term: Term) -> Prose:
    """The formula that gives a labelled term, such as `A f_y / γ_M0`."""
    return _written(_definition(term), _symbol).text


def in_numbers(term: Term) -> Prose:
    """The same with its values put in, such as `5381 × 275 / 1`."""
    return _written(_definition(term), _value).text


def figures(value: float) -> Prose:
    """Whole numbers of up to six digits stay whole, which is easier to read than a power of ten."""
    if 1e5 <= abs(value) < 1e6:
        return say("{}", decimal(f"{float(DIGITS % value):.0f}"))
    return say("{}", decimal(DIGITS % (value + 0.0)))


def reasons(term: Term) -> list[Prose]:
    """Why a labelled term has this formula, and not another: each condition, as words with mathematics in them."""
    found: dict[str, Prose] = {}
    for condition in _conditions(_definition(term)):
        for reason in _stated(condition):
            found.setdefault(str(reason), reason)
    return list(found.values())


def _definition(term: Term) -> Term:
    return term.operands[0] if term.operator == "=" else term


def _conditions(term: Term) -> Iterator[Term]:
    if term.label:  # it has its own line
        return
    if term.operator == "if":
        condition, taken = term.operands
        yield condition
        yield from _conditions(taken)
    else:
        for operand in term.operands:
            yield from _conditions(operand)


def _stated(condition: Term) -> Iterator[Prose]:
    """The true statements that settle a condition, whether it is itself true or false."""
    if condition.operator == "fact":
        assert condition.label
        if condition.label.meaning:
            yield say("{}", condition.label.meaning)
    elif condition.operator in _OPPOSITES:
        left, right = (_written(operand, _symbol).at_least(_SUM) for operand in condition.operands)
        sign = condition.operator if condition.value else _OPPOSITES[condition.operator]
        yield say(f"${{}} {sign} {{}}$", left, right)
    elif condition.operator in ("not", "="):
        yield from _stated(condition.operands[0])
    else:
        for operand in condition.operands:
            if bool(operand.value) == bool(condition.value):
                yield from _stated(operand)


def _symbol(term: Term) -> _Written:
    assert term.label
    is_compound = any(sign in term.label.symbol for sign in "/ ")  # such as `c/t`
    return _Written(symbol(term), _SUM if is_compound else _ATOM)


def _value(term: Term) -> _Written:
    if term is PI:
        return _symbol(term)
    text = figures(term.value.item())
    if text.startswith("-"):
        return _Written(text, _SUM)
    return _Written(text, _PRODUCT if "e" in text else _ATOM)


def _written(term: Term, leaf: _Leaf) -> _Written:
    if term.label:
        return leaf(term)
    if not term.operator:
        return _value(term)
    if term.operator == "if":
        return _written(term.operands[1], leaf)
    operands = [_written(operand, leaf) for operand in term.operands]
    if term.operator in ("min", "max"):
        return _Written(say("{}({})", term.operator, joined(", ", [part.text for part in operands])), _ATOM)
    if len(operands) == 1:
        return _of_one(term.operator, operands[0])
    return _of_two(term.operator, operands[0], operands[1])


def _of_one(operator: str, operand: _Written) -> _Written:
    if operator == "sqrt":
        return _Written(say("⟨{}⟩", operand.text), _ATOM)
    if operator == "abs":
        return _Written(say("|{}|", operand.text), _ATOM)
    return _Written(say("-{}", operand.at_least(_PRODUCT)), _SUM)


def _after_a_sign(operand: _Written) -> Prose:
    return say("({})", operand.text) if operand.text.startswith("-") else operand.text


def _of_two(operator: str, left: _Written, right: _Written) -> _Written:
    if operator == "+":
        return _Written(say("{} + {}", left.text, _after_a_sign(right)), _SUM)
    if operator == "-":
        return _Written(say("{} - {}", left.text, right.at_least(_PRODUCT)), _SUM)
    if operator == "*":
        return _Written(say("{} × {}", left.at_least(_PRODUCT), right.at_least(_PRODUCT)), _PRODUCT)
    if operator == "/":
        return _Written(say("{} / {}", left.at_least(_PRODUCT), right.at_least(_POWER)), _PRODUCT)
    if len(right.text) == 1 and right.text.isdigit():
        return _Written(say(f"{{}}^{right.text}", left.at_least(_ATOM)), _POWER)
    return _Written(say("{}^⌈{}⌉", left.at_least(_ATOM), right.text), _POWER)

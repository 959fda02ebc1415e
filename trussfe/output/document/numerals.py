"""How a value is written, whether it is a float or exact. Nothing else in a document looks inside one."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np

from trussfe.model import Floats

Value = Any  # a float, or an exact number

UNKNOWN = "-"
DIGITS = "%.6g"
TYPED_DIGITS = "%.11g"  # enough for survey coordinates


class Numeral(str):
    """A value in plain text, which also knows its form in TeX."""

    tex: str
    is_formula: bool  # it is exact, so that it must be set as mathematics wherever it stands

    def __new__(cls, text: str, tex: str, is_formula: bool = False) -> Numeral:
        numeral = super().__new__(cls, text)
        numeral.tex = tex
        numeral.is_formula = is_formula
        return numeral

    @property
    def is_sum(self) -> bool:
        """Whether it has a plus or a minus between terms, outside all brackets."""
        depth = 0
        for place, letter in enumerate(self):
            if letter == "(":
                depth += 1
            elif letter == ")":
                depth -= 1
            elif depth == 0 and self.startswith((" + ", " - "), place):
                return True
        return False

    def bracketed(self) -> Numeral:
        tex = rf"\left({self.tex}\right)" if self.is_formula else f"({self.tex})"
        return Numeral(f"({self})", tex, self.is_formula)


def is_exact(value: Value) -> bool:
    """Asked without importing the exact numbers, which most documents do not need."""
    return not isinstance(value, int | float | np.generic)


def is_formula(text: str) -> bool:
    return isinstance(text, Numeral) and text.is_formula


def formula(text: str, tex: str) -> Numeral:
    """An exact value or a condition, from its two written forms."""
    return Numeral(text, tex.strip(), is_formula=True)


def quantity(value: float, unit: str = "") -> str:
    """A result as a sentence states it, such as `12.5 kN`."""
    return f"{DIGITS % value} {unit}".strip()


def number(value: Value) -> Numeral:
    """As it is written by hand: a formula if it is exact, and else six figures, such as `1.5e-5`."""
    if is_exact(value):
        written = value.field.written(value)
        return formula(written.text, written.tex)
    if math.isnan(value):
        return Numeral(UNKNOWN, r"\text{--}")
    return decimal(DIGITS % (value + 0.0))  # adding 0 clears the sign of a negative zero


def decimal(printed: str) -> Numeral:
    """From a float as `%g` prints it."""
    digits, _, exponent = printed.partition("e")
    if not exponent:
        return Numeral(printed, printed.replace("inf", r"\infty"))
    power = int(exponent)
    mantissa = digits.removesuffix("1") if digits in ("1", "-1") else digits + r"{\times}"
    return Numeral(f"{digits}e{power}", f"{mantissa}10^{{{power}}}")


def result_texts(values: Floats) -> list[str]:
    """Six figures of each."""
    return _printed(values, DIGITS, UNKNOWN)


def typed_texts(values: Floats) -> list[str]:
    """A value that was typed keeps its digits, and one that was computed has six. What was not given is blank."""
    read_back = np.array(_printed(values, TYPED_DIGITS, "nan"), dtype=float)
    was_typed = np.isclose(read_back, values, rtol=1e-15, atol=0)
    return np.where(was_typed, _printed(values, TYPED_DIGITS, ""), _printed(values, DIGITS, "")).tolist()


def _printed(values: Floats, digits: str, unknown: str) -> list[str]:
    """One `%` for the whole column is several times as fast as one for each value."""
    line = f"{digits} " * len(values) % tuple(values.tolist())
    return line.replace("nan", unknown).split(" ")[:-1]


def operand(value: Value) -> Numeral:
    """As it must be written in a product, a quotient or a power."""
    numeral = number(value)
    if numeral.is_formula:
        stands_alone = bool(re.fullmatch(r"\d+|[^\W\d]\w*(?<![⁰¹²³⁴-⁹])", numeral))  # a whole number, or one symbol
    else:
        stands_alone = "-" not in numeral and "e" not in numeral
    return numeral if stands_alone else numeral.bracketed()


def summand(value: Value) -> Numeral:
    """As it must be written after a minus, or before a times sign."""
    numeral = number(value)
    return numeral.bracketed() if numeral.is_sum else numeral


def coefficient_of(value: Value) -> Numeral:
    """As it must be written just before a letter."""
    numeral = number(value)
    if numeral.is_sum or "/" in numeral or "√" in numeral:
        return numeral.bracketed()
    return numeral


def is_negative(value: Value) -> bool:
    """Whether it is written with a minus in front. A formula may be so, whatever its symbols make of it."""
    if is_exact(value):
        return number(value).startswith("-")
    return bool(value < 0)

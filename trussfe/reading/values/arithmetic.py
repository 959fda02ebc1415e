"""Works out a value such as `100/sqrt(2) mm^2`. Nothing is ever run as code."""

import math
import re
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np

from trussfe.messages import Message
from trussfe.reading.tables.report import Unreadable, quoted
from trussfe.reading.values.angles import argument_doubts
from trussfe.reading.values.notation import date_error, is_named_date, plain
from trussfe.reading.values.unit_system import UnitSystem
from trussfe.reading.values.units import (
    DIMENSIONS,
    NONE,
    Dimension,
    combined,
    fits,
    is_like_a_unit,
    scan_unit,
    unknown_unit,
)

MAX_DEPTH = 60


class NoValue(Unreadable):
    """The arithmetic is well formed, but has no finite result."""


class Amount(NamedTuple):
    value: float  # or an array of them, where `L` is used; in the model's length and force, unless it is bare
    dimension: Dimension | None = None  # None for a bare number, whose unit depends on where it is used


def _sind(degrees: float) -> float:
    """Exact at right angles, so that a member meant to be vertical is."""
    sine = math.sin(math.radians(math.fmod(degrees, 360)))
    return float(round(sine)) if degrees % 90 == 0 else sine


def _cosd(degrees: float) -> float:
    if degrees % 90 == 0:
        return _sind(degrees + 90)
    return math.cos(math.radians(math.fmod(degrees, 360)))


FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "abs": abs,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
    "sind": _sind,
    "cosd": _cosd,
    "tand": lambda degrees: _sind(degrees) / _cosd(degrees),
    "asind": lambda ratio: math.degrees(math.asin(ratio)),
    "acosd": lambda ratio: math.degrees(math.acos(ratio)),
    "atand": lambda ratio: math.degrees(math.atan(ratio)),
}
_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*)|(?P<sign>\*\*|\S)|$)"
)


class Scope:
    """What arithmetic can refer to. This one has no parameters, and works in floats."""

    pi: Any = math.pi

    def __init__(self, units: UnitSystem) -> None:
        self.units = units
        self.names: Collection[str] = ()
        self.doubts: list[Message] = []  # about the text evaluated last, which may not say what was meant

    def parameter(self, name: str, depth: int) -> Amount:
        raise KeyError(name)

    def literal(self, text: str) -> Any:
        """Raises `ValueError` unless the text is a plain number."""
        return float(text)

    def function(self, name: str, value: Any) -> Any:
        return _applied(FUNCTIONS[name], value)

    def power(self, base: Amount, exponent: Any) -> Amount:
        dimension = combined(NONE, base.dimension or NONE, exponent)
        value = _applied(lambda value: math.pow(value, exponent), base.value)
        return Amount(value, None if dimension == NONE else dimension)

    def written_out(self, text: str) -> str:
        """With each parameter replaced by its own text."""
        return text

    def evaluate(self, text: str, quantity: str = "", depth: int = 0, length: Amount | None = None) -> Amount:
        """A bare number may be added to one with a unit only if that is a `quantity`, in the model's own units.

        `length` is what `L` stands for, unless a parameter has that name.
        """
        doubts: list[Message] = []
        try:
            amount = Amount(self.literal(text))
        except ValueError:
            try:
                parser = _Parser(plain(text, doubts), self, quantity, depth, length)
                amount = parser.whole()
                doubts += parser.doubts
            except ZeroDivisionError:
                raise NoValue(f"{quoted(text)} divides by zero; correct the arithmetic") from None
            except (ArithmeticError, ValueError):
                raise NoValue(f"{quoted(text)} has no finite, real value; correct the arithmetic") from None
        if not _is_finite(amount.value):
            raise Unreadable(f"{quoted(text)} is not a finite number; give a number, or rigid for a stiffness")
        self.doubts = doubts
        return amount


class _Parser:
    """Recursive descent: a sum of products of signed powers of atoms. Each is worked out as it is read."""

    def __init__(self, text: str, scope: Scope, quantity: str, depth: int, length: Amount | None) -> None:
        self.text = text
        self.scope = scope
        self.quantity = quantity
        self.depth = depth
        self.length = length
        self.position = 0
        self.doubts: list[Message] = []
        self.end_of_converted_unit: int | None = None  # of the latest unit, unless that is the model's own

    def whole(self) -> Amount:
        amount = self.sum()
        if self.text[self.position :].strip():
            raise self.not_a_number()
        return amount

    def sum(self) -> Amount:
        left = self.product()
        while sign := self.take("+", "-"):
            right = self.product()
            if left.dimension is None and self.end_of_converted_unit == self.position:
                raise self.fail("may have its unit on the whole sum or on the last term; use brackets, or more units")
            if not self.can_add(left, right):
                raise self.fail("adds terms whose units do not agree; give every term a unit of the same kind")
            value = left.value + right.value if sign == "+" else left.value - right.value
            left = Amount(value, left.dimension or right.dimension)
        return left

    def can_add(self, left: Amount, right: Amount) -> bool:
        if (left.dimension or NONE) == (right.dimension or NONE):
            return True
        if left.dimension and right.dimension:
            return False
        return bool(self.quantity) and fits(left.dimension or right.dimension or NONE, self.quantity)

    def product(self) -> Amount:
        """A unit applies to all of a bare product, so that `1/2 in` is half an inch; otherwise to the last factor."""
        left = self.with_unit(self.signed())
        while sign := self.take("*", "/"):
            power = 1 if sign == "*" else -1
            if left.dimension is None:
                left = self.with_unit(_times(left, self.signed(), power))
            else:
                left = _times(left, self.with_unit(self.signed()), power)
        return left

    def with_unit(self, amount: Amount) -> Amount:
        """The amount, times the unit that follows it if there is one."""
        token = self.token_at(self.position)
        may_be_per_unit = token["sign"] == "/" and self.token_at(token.end())["name"] not in self.scope.names
        if not (token["name"] or token["sign"] == "°" or may_be_per_unit):
            return amount
        unit, end = scan_unit(self.text, self.position, self.scope.names, self.scope.units.known)
        if unit is None:
            is_per_fahrenheit = re.match(r" */ *(°|deg)F", self.text[self.position :])
            if may_be_per_unit and not is_per_fahrenheit:
                return amount  # it is a division
            raise self.not_a_unit(token)
        size = self.scope.units.factor(unit, self.text[self.position : end])
        self.position = end
        self.end_of_converted_unit = end if size != 1 else None
        return _times(amount, Amount(size, unit.dimension), 1)

    def signed(self) -> Amount:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.fail(f"is nested more than {MAX_DEPTH} deep; simplify it")
        if sign := self.take("+", "-"):
            amount = _times(self.signed(), Amount(1.0 if sign == "+" else -1.0), 1)
        else:
            amount = self.raised(self.atom())
        self.depth -= 1
        return amount

    def raised(self, base: Amount) -> Amount:
        """The base, to the power that follows it if there is one."""
        if not self.take("^", "**"):
            return base
        exponent = self.signed()
        if (exponent.dimension or NONE) != NONE or isinstance(exponent.value, np.ndarray):
            raise self.fail("has a unit or a length in an exponent; remove it")
        return self.scope.power(base, exponent.value)

    def atom(self) -> Amount:
        token = self.token_at(self.position)
        self.position = token.end()
        if token["number"]:
            return Amount(self.scope.literal(token["number"].lower().replace("d", "e")))
        if token["sign"] == "(":
            return self.bracketed()
        if not token["name"]:
            raise self.not_a_number()
        if self.take("("):
            return self.call(token["name"])
        return self.named(token["name"])

    def bracketed(self) -> Amount:
        """What stands between the bracket that has been taken and its partner."""
        amount = self.sum()
        if not self.take(")"):
            raise self.not_a_number()
        return amount

    def named(self, name: str) -> Amount:
        if name in self.scope.names:
            return self.scope.parameter(name, self.depth)
        if name.lower() in ("pi", "π"):
            return Amount(self.scope.pi)
        if name == "L" and self.length:
            return self.length
        raise self.not_a_parameter(name)

    def call(self, name: str) -> Amount:
        function = name.lower()
        if function not in FUNCTIONS:
            raise self.fail(f"calls {quoted(name)}, which is no function here; use one of {' '.join(FUNCTIONS)}")
        start = self.position
        value, dimension = self.bracketed()
        if dimension is None and isinstance(value, float):
            typed = self.text[start : self.position - 1]
            self.doubts += argument_doubts(function, typed, self.scope.written_out(typed), value)

        if function == "abs":
            return Amount(self.scope.function(function, value), dimension)
        if function == "sqrt":
            return Amount(self.scope.function(function, value), combined(NONE, dimension, 0.5) if dimension else None)
        if dimension == DIMENSIONS["angle"] and not function.startswith("a"):
            return Amount(self.scope.function(function.removesuffix("d"), value))  # its unit has made it radians
        if (dimension or NONE) != NONE:
            raise self.fail(f"gives {function} a quantity with a unit; it takes a plain number")
        return Amount(self.scope.function(function, value))

    def token_at(self, position: int) -> re.Match[str]:
        token = _TOKEN.match(self.text, position)
        assert token  # the pattern matches any character, and the end
        return token

    def take(self, *signs: str) -> str:
        """Passes the next token and returns it, if it is one of these signs; otherwise returns an empty text."""
        token = self.token_at(self.position)
        if token["sign"] not in signs:
            return ""
        self.position = token.end()
        return token["sign"]

    def fail(self, why: str) -> Unreadable:
        return Unreadable(f"{quoted(self.text)} {why}")

    def not_a_number(self) -> Unreadable:
        if "," in self.text and "[" not in self.text:
            return self.fail("is not a number; write decimals with a point, and thousands without a separator")
        return self.fail("is not a number; write a number or arithmetic, such as 2e8, 5*sqrt(2) or 200 GPa")

    def not_a_unit(self, token: re.Match[str]) -> Unreadable:
        """The error for a token that follows a number where only a unit may."""
        name = token["name"]
        rest = self.text[self.position :]
        multiplied = quoted(f"{self.text[: self.position].rstrip()}*{rest.lstrip()}")
        if name in self.scope.names or name in FUNCTIONS or name in ("pi", "L"):
            return self.fail(f"lacks a sign before {name}; write {multiplied} to multiply")
        if is_named_date(self.text):
            return date_error(self.text)
        if name and rest.startswith(name) and not is_like_a_unit(name):
            return self.fail(
                f"has {quoted(name)}, which is neither a unit nor a parameter; to multiply, write"
                f" {multiplied} and define {name} under parameters or symbols"
            )
        return unknown_unit(rest.strip())

    def not_a_parameter(self, name: str) -> Unreadable:
        if is_named_date(self.text):
            return date_error(self.text)
        from trussfe.reading.values.unknown_names import remedy_for_name  # only a fault needs it

        remedy = remedy_for_name(name, self.text, self.scope.names, has_length=self.length is not None)
        if name == self.text:
            return self.fail(f"is neither a number nor a parameter; {remedy}")
        return self.fail(f"is not a number, and {quoted(name)} is not a parameter; {remedy}")


def _applied(function: Callable[[float], float], value: Any) -> Any:
    """The function of a number, or of each entry of an array."""
    if isinstance(value, np.ndarray):
        return np.vectorize(function, otypes=[float])(value)
    return function(value)


def _is_finite(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return bool(np.isfinite(value).all())
    return not isinstance(value, float) or math.isfinite(value)  # an exact number always is


def _times(left: Amount, right: Amount, power: int) -> Amount:
    """The product for a power of 1, and the quotient for -1."""
    value = left.value * right.value if power == 1 else left.value / right.value
    if not _is_finite(value):
        raise OverflowError
    dimension = combined(left.dimension or NONE, right.dimension or NONE, power)
    return Amount(value, None if dimension == NONE else dimension)

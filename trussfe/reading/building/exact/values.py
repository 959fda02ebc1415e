"""Cells as exact numbers, through the same parser and the same units as floats."""

import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import Floats
from trussfe.model.arrays import is_known
from trussfe.numerics.exact.angles import arctangent
from trussfe.numerics.exact.field import Field
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.exact.polynomials import TooHard
from trussfe.reading.building.build import Reading
from trussfe.reading.tables.columns import MAY_BE_RIGID, TABLES
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, Unreadable, quoted
from trussfe.reading.values.arithmetic import Amount
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.unit_system import UnitSystem
from trussfe.reading.values.units import NONE, combined, unit_table

_LONGEST_LITERAL = 400  # characters
_HUGE_EXPONENT = re.compile(r"[eE][-+]?0*[1-9][\d_]{3}")  # of four digits or more


def _arcsine(sine: Exact) -> Exact:
    return arctangent(sine, (1 - sine**2).sqrt())


_FUNCTIONS: dict[str, Callable[[Exact], Any]] = {
    "sqrt": Exact.sqrt,
    "abs": abs,
    "sin": Exact.sin,
    "cos": Exact.cos,
    "tan": lambda angle: angle.sin() / angle.cos(),
    "asin": _arcsine,
    "acos": lambda cosine: cosine.field.pi / 2 - _arcsine(cosine),
    "atan": lambda slope: arctangent(slope, slope.field.one),
}


class ExactValues(Values):
    """Of a model that has been read without a fault."""

    def __init__(self, reading: Reading, field: Field) -> None:
        self.field = field
        self.pi = field.pi
        units = UnitSystem(unit_table(self.decimal, field.pi))
        for quantity, label in reading.values.units.labels.items():
            units.declare(quantity, label)
        parameters = reading.parameters | {name: ("1", place) for name, place in reading.model.unvalued.items()}
        super().__init__(units, parameters, Report(), field.symbols)
        self.report.raise_problems()

    def decimal(self, value: Any) -> Any:
        """A constant of the program, as it was typed."""
        return self.literal(repr(value)) if isinstance(value, float) else value

    def literal(self, text: str) -> Any:
        if not math.isfinite(float(text)):
            raise ValueError
        if len(text) > _LONGEST_LITERAL or _HUGE_EXPONENT.search(text):
            raise Unreadable(f"{quoted(text)} has too many digits for an exact answer; round it")
        return self.field.number(Fraction(text.replace("_", "")))

    def function(self, name: str, value: Any) -> Any:
        """A name that ends with d, such as `sind` or `asind`, takes or gives degrees."""
        function = _FUNCTIONS[name.removesuffix("d")]
        if not name.endswith("d"):
            return function(value)
        degree = self.pi / 180
        is_inverse = name.startswith("a")
        if is_inverse:
            return function(value) / degree
        return function(value * degree)

    def power(self, base: Amount, exponent: Any) -> Amount:
        dimension = combined(NONE, base.dimension or NONE, exponent.sample)
        try:
            return Amount(base.value**exponent, None if dimension == NONE else dimension)
        except TooHard as reason:
            raise Unreadable(f"this power has no exact form here, because {reason}; change it") from None

    def exact(self, text: str, quantity: str, unit: str = "", length: Any = None) -> Any:
        """In the model's length and force. `unit` is that of the column, and `length` is what L stands for."""
        bare = self.header_size(unit, quantity)
        if length is not None and "L" in text and "L" not in self.names:
            value, dimension = self._amount_along(text, quantity, bare, length)
        else:
            value, dimension = self.evaluate(text, quantity if bare == 1 else "")
        return value if dimension else value * bare

    def cell(self, table: InputTable, name: str, row: int, length: Any = None) -> Any:
        """NaN if it is empty, and infinity for `rigid`."""
        cell = table.cell(name, row)
        text = table.text(name, row)
        if cell is None or not text:
            return math.nan
        if name in MAY_BE_RIGID and text.lower() == "rigid":
            return math.inf
        field, _ = cell
        try:
            return self.exact(text, TABLES[table.kind][name].holds, field.unit, length)
        except Unreadable as error:
            raise ModelError(f"{table.place(name, row)}: {name}: {error}") from None

    def column(self, table: InputTable, name: str, lengths: Any = None) -> Floats:
        """With NaN in the empty cells. `lengths` are what L stands for in each row."""
        if lengths is None:
            lengths = [None] * table.size
        return np.array([self.cell(table, name, row, length) for row, length in enumerate(lengths)], dtype=object)

    def filled(self, table: InputTable, name: str) -> Floats:
        """With 0 in the empty cells."""
        column = self.column(table, name)
        return np.where(is_known(column), column, self.field.zero)

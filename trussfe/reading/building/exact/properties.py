"""The members' properties in exact numbers. Which value governs is not decided again: it is the one of the floats."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from trussfe.catalogue import SHAPES
from trussfe.catalogue.materials import materials_in
from trussfe.errors import named
from trussfe.messages import MessageKind, Messages
from trussfe.model import Floats, Material
from trussfe.model.properties import MATERIAL_PROPERTIES, SHAPE_DIMENSIONS
from trussfe.numerics.exact.number import Exact
from trussfe.reading.building.build import Reading
from trussfe.reading.building.exact.values import ExactValues
from trussfe.reading.building.members.from_catalogue import material_in_units
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import quoted

PROPERTY_AS_SYMBOL = MessageKind(
    "property-as-symbol", "note", "A section property has no short formula, so it is a symbol in the exact answer."
)
PROPERTY_ROUNDED = MessageKind(
    "property-rounded", "note", "A section property has no short formula, so the exact answer uses a rounded figure."
)

DIGITS = 9  # of a rounded property: enough for the answer to be compared with the one in floats

_KIND_OF = {kind.lower(): kind for kind in SHAPES}


class _NewSymbol(NamedTuple):
    symbol: Exact
    name: str  # of the property that it stands for
    member: int  # the first that has it


class ExactProperties:
    """`columns` has the governing properties as arrays of objects, with NaN where there is no closed form."""

    def __init__(self, reading: Reading, lengths: Floats, values: ExactValues) -> None:
        self._members = reading.model.members
        self._origin = reading.properties.origin
        self._lengths = lengths
        self._values = values
        self._shapes: dict[tuple[InputTable, int], dict[str, Any]] = {}  # the closed forms of each row's shape
        self._rounded: set[int] = set()  # members
        self._new_symbols: dict[tuple[str, float], _NewSymbol] = {}  # by property and value
        self._floats = {name: reading.properties.columns.same(value) for name, value in reading.governing.items()}
        self.columns = {name: self._column(name) for name in self._floats}

    def stand_in(self, name: str, member: int) -> None:
        """For a property with no closed form, puts in its decimal, or a new symbol if its dimensions have symbols."""
        if name not in self.columns or isinstance(self.columns[name][member], Exact):
            return
        value = float(self._floats[name][member])
        if not math.isfinite(value):
            return
        table, row = self._origin(name, member)
        if any(size.has_symbols for size in self._dimensions(table, row).values()):
            self.columns[name][member] = self._symbol_for(name, value, member)
        else:
            self._rounded.add(member)
            self.columns[name][member] = self._values.literal(f"{value:.{DIGITS}g}")

    def notes(self) -> Messages:
        """On what stands in for the properties that have no closed form."""
        ids = self._members.ids
        notes = Messages()
        for symbol, name, member in self._new_symbols.values():
            text = f"{symbol!r} in the answer is the {name} of member {quoted(ids[member])}, which has no short formula"
            notes.add(PROPERTY_AS_SYMBOL, text)
        if self._rounded:
            members = named("member", [ids[member] for member in sorted(self._rounded)])
            notes.add(
                PROPERTY_ROUNDED,
                f"the section properties of {members} are rounded to {DIGITS} digits, so an answer that depends on "
                "them is exact only for those figures; for a shorter answer, type the properties, or make them symbols",
            )
        return notes

    def _symbol_for(self, name: str, value: float, member: int) -> Exact:
        if (name, value) not in self._new_symbols:
            symbol = self._values.field.add_symbol(name, value, self._values.names)
            self._new_symbols[name, value] = _NewSymbol(symbol, name, member)
        return self._new_symbols[name, value].symbol

    def _column(self, name: str) -> Floats:
        floats = self._floats[name]
        column = floats.astype(object)
        for member in np.flatnonzero(np.isfinite(floats)).tolist():
            column[member] = agreeing(self._closed_form(name, member), floats[member], 1e-9)
        return column

    def _closed_form(self, name: str, member: int) -> Any:
        table, row = self._origin(name, member)
        if table.text(name, row):
            return self._values.cell(table, name, row, self._lengths[member])
        if name in MATERIAL_PROPERTIES:
            grade = self._members.materials[self._members.material[member]].grade
            return self._steels[grade].properties[name]
        if (table, row) not in self._shapes:
            self._shapes[table, row] = self._of_shape(table, row)
        return self._shapes[table, row].get(name, math.nan)

    @cached_property
    def _steels(self) -> dict[str, Material]:
        steels = materials_in(self._values.decimal)
        return {grade: material_in_units(steel, self._values.units, grade) for grade, steel in steels.items()}

    def _of_shape(self, table: InputTable, row: int) -> dict[str, Any]:
        """Nothing for a section from the catalogue, nor for a shape whose formulas are long."""
        kind = _KIND_OF.get(table.text("shape", row).lower())
        dimensions = self._dimensions(table, row)
        if kind is None or not dimensions.keys() >= set(SHAPES[kind].required):
            return {}
        formulas = SHAPES[kind](dimensions, self._values.pi)
        if not formulas.has_short_formulas:
            return {}
        return formulas.closed_forms()

    def _dimensions(self, table: InputTable, row: int) -> dict[str, Exact]:
        """Those that the row gives. A size of 0 is a blank."""
        sizes = {name: self._values.cell(table, name, row) for name in SHAPE_DIMENSIONS if table.text(name, row)}
        return {name: size for name, size in sizes.items() if size}


def agreeing(value: Any, wanted: float, tolerance: float) -> Any:
    """`value` if it is an exact number whose sample is the float that is wanted, and otherwise NaN."""
    if isinstance(value, Exact) and math.isclose(value.sample, wanted, rel_tol=tolerance):
        return value
    return math.nan

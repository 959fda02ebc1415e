"""From cells to numbers in the model's length and force, through its parameters and units."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from trussfe.messages import Message
from trussfe.model import Bools, Floats, Ints
from trussfe.reading.tables.cells import Cells, as_text, decoded, distinct, filled
from trussfe.reading.tables.columns import MAY_BE_RIGID, TABLES
from trussfe.reading.tables.raw import InputTable, RawColumn
from trussfe.reading.tables.report import SCREENFUL, Unreadable, quoted
from trussfe.reading.values.angles import ANGLE_UNIT, are_usual_radians, cell_doubts, ends_in_degrees
from trussfe.reading.values.arithmetic import Amount, NoValue
from trussfe.reading.values.parameters import MOST_DOUBTS, AlreadyReported, Parameters
from trussfe.reading.values.units import DIMENSIONS, UNITS, Unit, described, fits, mismatch, parse_unit

LARGEST = 1e100  # so that products of values stay finite
Meaning = TypeVar("Meaning")
_LENGTH = re.compile(r"(?<![^\W\d])L\b")


class Values(Parameters):
    """A cell that is empty or at fault gives NaN, which fails no later test: so one fault makes one message."""

    def numbers(self, table: InputTable, name: str) -> Floats:
        """The number in each row of a column."""
        quantity = TABLES[table.kind][name].holds
        return table.joined(name, partial(self.converted, name=name, quantity=quantity), np.nan)

    def numbers_along(self, table: InputTable, name: str, rows: Ints, lengths: Floats) -> Floats:
        """The number in each of `rows`, which may repeat, where `L` is the length beside it (NaN for no member)."""
        if not any(self._may_use_length(part.fields[name].cells) for part in table.parts if name in part.fields):
            return np.asarray(self.numbers(table, name)[rows])
        quantity = TABLES[table.kind][name].holds
        numbers = table.joined(name, lambda field: self.converted(self._without_length(field), name, quantity), np.nan)
        numbers = numbers[rows]
        first = 0
        for part in table.parts:
            rows_of_part = rows - first
            first += len(part.lines)
            if name not in part.fields:
                continue
            field = part.fields[name]
            uses_length = self._uses_length(field.cells)
            if uses_length.any():
                inside = np.flatnonzero((rows_of_part >= 0) & (rows_of_part < len(uses_length)))
                chosen = inside[uses_length[rows_of_part[inside]]]
                numbers[chosen] = self._with_lengths(field.take(rows_of_part[chosen]), name, quantity, lengths[chosen])
        return numbers

    def rows_with_length(self, table: InputTable, name: str) -> Bools:
        """Whether each cell of a column uses `L`, the length of its member."""
        return table.joined(name, lambda field: self._uses_length(field.cells), False)

    def bound(self, field: RawColumn, name: str, quantity: str, shown: float = 1.0) -> tuple[float, float]:
        """The constant part of a field of one cell, and the part that is multiplied by `L`."""
        if not self._uses_length(field.cells)[0]:
            return float(self.converted(field, name, quantity, shown)[0]), 0.0
        lengths = np.array([1.0, 2.0, 1e-3, 1e5])  # two give the straight line, and two far off check it
        repeated = field.take(np.zeros(len(lengths), int))
        samples = self._with_lengths(repeated, name, quantity, lengths) / shown
        constant = 2 * samples[0] - samples[1]
        per_length = samples[1] - samples[0]
        if np.abs(constant + per_length * lengths - samples).max() > 1e-9 * np.abs(samples).max():
            text = quoted(decoded(field.cells)[0])
            self.report.error(field.lines[0], f"{name}: {text} is not proportional to L; write it as in L/250 + 5 mm")
        return float(constant), float(per_length)

    def has_unit(self, text: str) -> bool:
        """Of a cell that has been read without a fault."""
        try:
            return self.evaluate(text).dimension is not None
        except Unreadable:  # it is a sum in which only some terms have one
            return True

    def _may_use_length(self, cells: Cells) -> bool:
        return "L" not in self.names and cells.dtype.kind == "S" and b"L" in cells.tobytes()

    def _uses_length(self, cells: Cells) -> Bools:
        if not self._may_use_length(cells):
            return np.zeros(len(cells), bool)
        texts, codes = distinct(cells)
        return np.array([bool(_LENGTH.search(text)) for text in decoded(texts)])[codes]

    def _without_length(self, field: RawColumn) -> RawColumn:
        uses = self._uses_length(field.cells)
        return field._replace(cells=np.where(uses, b"", field.cells)) if uses.any() else field

    def _with_lengths(self, field: RawColumn, name: str, quantity: str, lengths: Floats) -> Floats:
        """Each different cell is worked out once, on the array of its rows' lengths."""
        numbers = np.full(len(lengths), np.nan)
        if not len(lengths):
            return numbers
        bare = self._bare_size(field, name, quantity)
        if math.isnan(bare):
            return numbers
        texts, codes = distinct(field.cells)
        rows_by_text = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        for text, rows in zip(decoded(texts), rows_by_text, strict=True):
            unknown = np.isnan(lengths[rows])
            known_lengths = None if unknown.any() else lengths[rows]  # with none, the parser says what L lacks
            try:
                numbers[rows] = self.number(text, name, quantity, bare, known_lengths)
                self._tell_doubts(field.lines[rows[0]], name)
            except Unreadable as error:
                self._tell(field.lines[rows[unknown.argmax()]], name, error)
        return numbers

    def converted(self, field: RawColumn, name: str, quantity: str, shown: float = 1.0) -> Floats:
        """The number in each cell of a field. `shown` is the size of the unit to give them in."""
        bare = self._bare_size(field, name, quantity)
        if math.isnan(bare):
            return np.full(len(field.cells), np.nan)
        given = filled(field.cells)
        numbers = plain_numbers(field.cells, given)
        if _is_in_degrees(quantity, bare) and are_usual_radians(numbers):
            row = int(np.argmax(np.abs(numbers) > 0))
            doubt = f"{numbers[row]:g} is read in degrees, but looks like radians; add the unit, rad or deg"
            self.doubts = [Message(ANGLE_UNIT, doubt)]
            self._tell_doubts(field.lines[row], name)
        numbers = numbers * (bare / shown)
        is_settled = np.abs(numbers) <= LARGEST  # the others are arithmetic, or at fault
        rows = (given & ~is_settled).nonzero()[0]
        if len(rows):
            texts, codes = distinct(as_text(field.cells[rows]))
            evaluate = partial(self.number, name=name, quantity=quantity, bare=bare)
            meanings = self._meanings(texts, evaluate, np.nan, name, codes, field.lines.take(rows).__getitem__)
            numbers[rows] = np.array(meanings)[codes] / shown
        return numbers

    def _bare_size(self, field: RawColumn, name: str, quantity: str) -> float:
        """As `header_size`, but a fault is reported and gives NaN."""
        try:
            return self.header_size(field.unit, quantity)
        except Unreadable as error:
            self._tell(field.place, name, error)
            return np.nan

    def header_size(self, unit_text: str, quantity: str) -> float:
        """The size of the unit that a column's bare numbers are in."""
        if not unit_text:
            return self.units.bare(quantity)
        unit = parse_unit(unit_text, self.units.known)
        if not fits(unit.dimension, quantity):
            raise mismatch(unit_text, unit.dimension, quantity, "the unit of ")
        return self.units.factor(unit, unit_text)

    def number(self, text: str, name: str, quantity: str, bare: float, lengths: Floats | None = None) -> Any:
        """A float, or an array if there are `lengths` for `L`. `bare` is the size of the column's unit."""
        if name in MAY_BE_RIGID and text.lower() == "rigid":
            return np.inf
        if lengths is None:
            value, dimension = self.evaluate(text, quantity if bare == 1 else "")
        else:
            value, dimension = self._amount_along(text, quantity, bare, lengths)
        if lengths is None and DIMENSIONS[quantity] == DIMENSIONS["angle"]:
            self._check_angle(text, Amount(value, dimension), _is_in_degrees(quantity, bare))
        if dimension is None:
            value = value * bare
            self._record_use(name, text, Unit(bare, DIMENSIONS[quantity]))
        elif not fits(dimension, quantity):
            raise mismatch(text, dimension, quantity)
        largest = abs(value) if lengths is None else np.abs(value).max()
        if largest > LARGEST:
            raise Unreadable(f"{quoted(text)} is beyond {LARGEST:g}; check its exponent")
        return value

    def _check_angle(self, text: str, angle: Amount, in_degrees: bool) -> None:
        source = self.written_out(text)
        if angle.dimension is None:
            self.doubts += cell_doubts(text, source, angle.value, in_degrees)
        elif ends_in_degrees(source):  # any other angle with a unit has said what it means
            self.doubts += cell_doubts(text, source, np.degrees(angle.value), in_degrees=True)

    def _amount_along(self, text: str, quantity: str, bare: float, lengths: Any) -> Amount:
        """`L` has the unit of length. Among bare numbers in the model's own units, as in `fy: -2*L`, it is bare too."""
        try:
            amount = self.evaluate(text, length=Amount(lengths))
            if amount.dimension is None and bare == 1:
                return amount
        except NoValue:
            raise
        except Unreadable:
            pass  # it may be sound once L has its unit, as in `L - 500 mm`
        amount = self.evaluate(text, quantity if bare == 1 else "", length=Amount(lengths, DIMENSIONS["length"]))
        if amount.dimension and not fits(amount.dimension, quantity):
            raise Unreadable(
                f"{quoted(text)} is not {described(quantity)}; L is a length, so give the other numbers their units"
            )
        return amount

    def words(
        self, table: InputTable, name: str, interpret: Callable[[str], Meaning], blank: Meaning
    ) -> tuple[list[Meaning], Ints]:
        """What each different cell of a column means, and which of them each row holds."""
        if name not in table.names:
            return [blank], np.zeros(table.size, int)
        texts, codes = distinct(table.texts(name))
        return self._meanings(texts, interpret, blank, name, codes, table.at(name)), codes

    def _meanings(
        self,
        texts: Cells,
        interpret: Callable[[str], Meaning],
        blank: Meaning,
        name: str,
        codes: Ints,
        place: Callable[[int], str],
    ) -> list[Meaning]:
        """What each of `texts` means. `codes` says which text each row holds, for the places of faults and doubts."""
        meanings = [blank] * len(texts)
        failures = 0
        for code, text in enumerate(decoded(texts)):
            try:
                self.doubts = []
                meanings[code] = interpret(text) if text else blank
                if self.doubts and len(self._doubts_told) < MOST_DOUBTS:
                    self._tell_doubts(place(int(np.argmax(codes == code))), name)
            except Unreadable as error:
                if not isinstance(error, AlreadyReported):
                    self.report.error_rows(codes == code, place, f"{name}: {error}")
                failures += 1
                if failures > SCREENFUL:
                    break
        return meanings


def _is_in_degrees(quantity: str, bare: float) -> bool:
    return quantity in ("angle", "rotation") and abs(bare / UNITS["deg"].size - 1) < 1e-9


def plain_numbers(cells: Cells, given: Cells) -> Floats:
    """The cells that are plain numbers, with NaN for the others."""
    if cells.dtype.kind != "S":
        return cells.astype(float)
    if np.count_nonzero(given) < len(cells):
        numbers = np.full(len(cells), np.nan)
        numbers[given] = plain_numbers(cells[given], given[given])
        return numbers
    if len(cells) > 10_000 and _often_repeat(cells):  # matching a cell is faster than converting it
        texts, codes = distinct(cells)
        return _floats(texts)[codes]
    return _floats(cells)


def _often_repeat(cells: Cells) -> bool:
    sample = cells[:: len(cells) // 1000 + 1].tolist()
    return len(set(sample)) < 0.9 * len(sample)


def _floats(texts: Cells) -> Floats:
    try:
        return texts.astype(float)
    except ValueError:
        return np.array([_float(text) for text in texts.tolist()], float)


def _float(text: bytes) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan

"""Collects the rows that another program's file amounts to, and makes raw tables of them."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from trussfe.messages import Place
from trussfe.reading.tables.cells import from_texts, number_text
from trussfe.reading.tables.raw import Found, RawColumn, RawTable, RowPlaces, Setting
from trussfe.reading.tables.report import refusal

MAX_ROWS = 2_000_000  # of one table
LARGEST = 1e50  # so that a fourth power is still a number

Cell = str | float
Row = dict[str, Cell]


class _PlacedRow(NamedTuple):
    place: Place
    cells: Row


class ImportedRows:
    def __init__(self) -> None:
        self._tables: dict[str, list[_PlacedRow]] = {}
        self._settings: dict[str, Setting] = {}

    def add(self, kind: str, place: Place, row: Row) -> Row:
        """Adds a row to the table of this kind, and returns it: its cells can be changed until `found` is called."""
        rows = self._tables.setdefault(kind, [])
        if len(rows) >= MAX_ROWS:
            raise refusal(place, f"this file gives more than {MAX_ROWS:,} rows of {kind}; split it up")
        rows.append(_PlacedRow(place, row))
        return row

    def count(self, kind: str) -> int:
        return len(self._tables.get(kind, []))

    def set(self, key: str, value: Cell, place: Place) -> None:
        """Gives a setting its value, unless it has one."""
        self._settings.setdefault(key, Setting(key, _text(value), place))

    def found(self) -> Iterator[Found]:
        """The settings, and a raw table for each run of rows that are of one kind and from one file."""
        yield from self._settings.values()
        for kind, rows in self._tables.items():
            for file, run in groupby(rows, lambda row: row.place.file):
                yield _raw_table(kind, file, list(run))


def _raw_table(kind: str, file: str, rows: list[_PlacedRow]) -> RawTable:
    lines = RowPlaces(file, [row.place.line for row in rows])
    fields = {}
    for name in dict.fromkeys(name for row in rows for name in row.cells):
        texts = [_text(row.cells.get(name, "")) for row in rows]
        fields[name] = RawColumn(from_texts(texts), lines)
    return RawTable(kind, fields, lines)


def vector_text(vector: Iterable[float]) -> str:
    """Its components in one cell."""
    return " ".join(_text(component + 0.0) for component in vector)


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else number_text(float(cell))

"""What every reader gives: columns of cells as they were typed, each knowing where it was written."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Ints
from trussfe.reading.tables.cells import Cells, as_text, decoded, filled, repeated


class Lines:
    """The places of a table's rows: `model.yaml:` or `truss.xlsx:Nodes!B`, and a number for each."""

    def __init__(self, prefix: str, numbers: Sequence[int] | Ints) -> None:
        self.prefix = prefix if ":" in prefix else f"{prefix}:"  # INTERIM
        self.numbers = numbers

    @classmethod
    def of_one(cls, place: str) -> "Lines":
        """The places of a table whose only row is at this place."""
        prefix = place.rstrip("0123456789")
        return cls(prefix, [int(place[len(prefix) :])])

    def __getitem__(self, row: int) -> str:
        return f"{self.prefix}{self.numbers[row]}"

    def __len__(self) -> int:
        return len(self.numbers)

    def take(self, rows: Ints) -> "Lines":
        return Lines(self.prefix, np.asarray(self.numbers)[rows])


class JoinedLines:
    """The places of rows that came from several files, or of some of them."""

    def __init__(self, parts: list[Lines], rows: Ints | None = None) -> None:
        self.parts = parts
        self.rows = rows

    def locate(self, row: int) -> tuple[int, int]:
        row = row if self.rows is None else int(self.rows[row])
        for index, part in enumerate(self.parts):
            if row < len(part):
                return index, row
            row -= len(part)
        raise IndexError(row)

    def __getitem__(self, row: int) -> str:
        part, row = self.locate(row)
        return self.parts[part][row]


class Field(NamedTuple):
    cells: Cells
    lines: Lines
    unit: str = ""  # from the header
    place: str = ""  # of the header

    def take(self, rows: Ints) -> "Field":
        return self._replace(cells=self.cells[rows], lines=self.lines.take(rows))


class RawTable(NamedTuple):
    """One table as it was written in one place, with its headers turned into the names of `columns.TABLES`."""

    kind: str
    fields: dict[str, Field]
    lines: Lines
    delimiter: str = ""  # of a table that was text in a file or a sheet, whose decimal mark has to be judged
    captions: Sequence[tuple[str, str]] = ()  # the place and the text of each title and comment above its rows
    turning: Sequence[tuple[str, str]] = ()  # the place and header of each unused column that may turn a section


class Setting(NamedTuple):
    key: str
    value: str
    place: str


class Unread(NamedTuple):
    """A file, a sheet or a block of rows that gave no table."""

    place: str
    reason: str  # follows "since"
    has_numbers: bool = False  # it could be the loads of a model that has none
    is_doubtful: bool = False  # it gets a warning, not a note
    is_refused: bool = False  # it has had an error

    @classmethod
    def refused(cls, place: str) -> "Unread":
        return cls(place, "it has a problem that is listed below", is_refused=True)


Found = RawTable | Setting | Unread  # what a reader gives


class Table:
    """All the rows of one kind, wherever they were written."""

    def __init__(self, kind: str, parts: Sequence[RawTable]) -> None:
        self.kind = kind
        self.parts = [part for part in parts if part.kind == kind and len(part.lines)]
        self.places = JoinedLines([part.lines for part in self.parts])
        self.size = 0
        self.names: dict[str, None] = {}
        for part in self.parts:
            self.size += len(part.lines)
            self.names |= dict.fromkeys(part.fields)
        self._given: dict[str, Bools] = {}

    def joined(self, name: str, convert: Callable[[Field], Cells], absent: Hashable) -> Cells:
        """One array from a column's pieces. It may be read-only."""
        if name not in self.names:
            return repeated(absent, self.size)
        pieces = [
            convert(part.fields[name]) if name in part.fields else np.full(len(part.lines), absent)
            for part in self.parts
        ]
        return pieces[0] if len(pieces) == 1 else np.concatenate(pieces)

    def texts(self, name: str) -> Cells:
        return self.joined(name, lambda field: as_text(field.cells), b"")

    def given(self, name: str) -> Bools:
        """Read-only."""
        if name not in self._given:
            self._given[name] = self.joined(name, lambda field: filled(field.cells), False)
            self._given[name].setflags(write=False)
        return self._given[name]

    def cell(self, name: str, row: int) -> tuple[Field, int] | None:
        index, row = self.places.locate(row)
        field = self.parts[index].fields.get(name)
        return None if field is None else (field, row)

    def text(self, name: str, row: int) -> str:
        cell = self.cell(name, row)
        return decoded(cell[0].cells[cell[1] : cell[1] + 1])[0] if cell else ""

    def place(self, name: str, row: int) -> str:
        cell = self.cell(name, row)
        return cell[0].lines[cell[1]] if cell else self.places[row]

    def at(self, name: str = "") -> Callable[[int], str]:
        """Gives the place of a row's cell in this column, or of the row itself."""
        return partial(self.place, name)

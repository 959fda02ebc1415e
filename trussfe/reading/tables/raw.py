"""What every reader gives: columns of cells as they were typed, each knowing where it was written."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from trussfe.messages import Place
from trussfe.model import Bools, Ints
from trussfe.reading.tables.cells import Cells, as_text, decoded, filled, repeated
from trussfe.reading.tables.parts import FilePart


class RowPlaces:
    """The places of a table's rows. `within` is as in a `Place`: `Nodes!B` for a column of a sheet."""

    def __init__(self, file: str, numbers: Sequence[int] | Ints, within: str = "") -> None:
        self.file = file
        self.numbers = numbers
        self.within = within

    @classmethod
    def of_one(cls, place: str) -> "RowPlaces":
        """The places of a table whose only row is at this place."""
        assert isinstance(place, Place), "whatever a file says has a line"
        return cls(place.file, [place.line], place.within)

    def __getitem__(self, row: int) -> Place:
        return Place(self.file, int(self.numbers[row]), self.within)

    def __len__(self) -> int:
        return len(self.numbers)

    def take(self, rows: Ints) -> "RowPlaces":
        return RowPlaces(self.file, np.asarray(self.numbers)[rows], self.within)


class JoinedPlaces:
    """The places of rows that came from several files, or of some of them."""

    def __init__(self, parts: list[RowPlaces], rows: Ints | None = None) -> None:
        self.parts = parts
        self.rows = rows

    def locate(self, row: int) -> tuple[int, int]:
        """Which of the parts a row came from, and its row there."""
        if self.rows is not None:
            row = int(self.rows[row])
        for index, part in enumerate(self.parts):
            if row < len(part):
                return index, row
            row -= len(part)
        raise IndexError(row)

    def __getitem__(self, row: int) -> Place:
        part, row = self.locate(row)
        return self.parts[part][row]


class RawColumn(NamedTuple):
    """One column of a raw table."""

    cells: Cells
    lines: RowPlaces
    unit: str = ""  # from the header
    place: str = ""  # of the header

    def take(self, rows: Ints) -> "RawColumn":
        return self._replace(cells=self.cells[rows], lines=self.lines.take(rows))


class RawTable(NamedTuple):
    """One table as it was written in one place, with its headers turned into the names of `columns.TABLES`."""

    kind: str
    fields: dict[str, RawColumn]
    lines: RowPlaces
    delimiter: str = ""  # of a table that was text in a file or a sheet, whose decimal mark has to be judged
    captions: Sequence[tuple[str, str]] = ()  # the place and the text of each title and comment above its rows
    turning: Sequence[tuple[str, str]] = ()  # the place and header of each unused column that may turn a section
    left_out: Mapping[str, RawColumn] = {}  # the unused columns, by their headers
    ids_are_nodes: bool = False  # its column `node` was headed `id`, for want of another


class Setting(NamedTuple):
    """A key and its value as they were typed, such as `units.length` and `mm`."""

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


class FileParts(NamedTuple):
    """What a document lists under `read`."""

    parts: list[FilePart]


Given = RawTable | Setting | Unread  # what a file gives, once its parts are read
Found = Given | FileParts  # what the reader of a format finds


class InputTable:
    """All the rows of one kind, wherever they were written."""

    def __init__(self, kind: str, parts: Sequence[RawTable]) -> None:
        self.kind = kind
        self.parts = [part for part in parts if part.kind == kind and len(part.lines)]
        self.places = JoinedPlaces([part.lines for part in self.parts])
        self.size = sum(len(part.lines) for part in self.parts)
        self.names = {name: None for part in self.parts for name in part.fields}  # of its columns, in order
        self._given: dict[str, Bools] = {}

    def joined(self, name: str, convert: Callable[[RawColumn], Cells], absent: Hashable) -> Cells:
        """A whole column, with `absent` in the rows of the parts that lack it. It may be read-only."""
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
        """Whether each row has a cell in this column. The array is read-only."""
        if name not in self._given:
            self._given[name] = self.joined(name, lambda field: filled(field.cells), False)
            self._given[name].setflags(write=False)
        return self._given[name]

    def cell(self, name: str, row: int) -> tuple[RawColumn, int] | None:
        """The column that a row's cell was written in, and its row there; None if that part lacks the column."""
        index, row = self.places.locate(row)
        field = self.parts[index].fields.get(name)
        return None if field is None else (field, row)

    def text(self, name: str, row: int) -> str:
        cell = self.cell(name, row)
        if cell is None:
            return ""
        field, own_row = cell
        return decoded(field.cells[own_row : own_row + 1])[0]

    def place(self, name: str, row: int) -> str:
        cell = self.cell(name, row)
        if cell is None:
            return self.places[row]
        field, own_row = cell
        return field.lines[own_row]

    def at(self, name: str = "") -> Callable[[int], str]:
        """Gives the place of a row's cell in this column, or of the row itself."""
        return partial(self.place, name)


def emptied(table: InputTable, names: Sequence[str], rows: Bools) -> InputTable:
    """Without the cells of these columns in those rows. A column that has no cell left goes too, with its unit."""
    parts = []
    first = 0
    for part in table.parts:
        own_rows = rows[first : first + len(part.lines)]
        first += len(part.lines)
        fields = dict(part.fields)
        for name in fields.keys() & names:
            cells = np.where(own_rows, b"", as_text(fields[name].cells))
            fields[name] = fields[name]._replace(cells=cells)
            if not filled(cells).any():
                del fields[name]
        parts.append(part._replace(fields=fields))
    return InputTable(table.kind, parts)

"""What a format offers to `read`: its sheets, variables or keys, each as rows of cells with no meaning yet.

A format takes part if its module has a function `contents(file: File) -> FileContents`.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Ints
from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.spans import CellSpans
from trussfe.reading.tables.parts import ALL_ROWS
from trussfe.reading.tables.raw import RowPlaces
from trussfe.reading.tables.report import Unreadable, advice, quoted


class RawSheet(NamedTuple):
    """A sheet of a workbook, or a text, a matrix or a list that is seen as one."""

    grid: CellGrid
    numbers: Ints  # by which `rows` knows each row of the grid
    headers: Sequence[str] = ()  # where they are not a row: the keys of a list of mappings
    keyed: bool = False  # the first column is the keys of a mapping
    transposed: "Callable[[], RawSheet] | None" = None  # the same mapping, with its keys as headers

    @classmethod
    def of_grid(cls, grid: CellGrid) -> "RawSheet":
        """From what was typed as a table, whose rows have the file's own numbers."""
        return cls(grid, np.asarray(grid.lines.numbers))

    @classmethod
    def of_values(cls, rows: Sequence[Sequence[str]], lines: RowPlaces) -> "RawSheet":
        """From a matrix or a list, whose rows count from 1."""
        if not rows:  # a grid has at least one row
            lines = RowPlaces(lines.file, [1], lines.within)
        grid = CellGrid(CellSpans.of_rows(rows, lines.file), lines, delimiter="")
        return cls(grid, np.arange(1, len(lines) + 1))

    def is_among(self, wanted: range) -> Bools:
        """Whether each row of the grid has one of these numbers."""
        return (self.numbers >= wanted.start) & (self.numbers < wanted.stop)

    def used_rows(self, wanted: range = ALL_ROWS) -> Ints:
        """The rows of the grid with these numbers that are neither empty nor comments."""
        return np.flatnonzero(self.is_among(wanted) & self.grid.is_used())


class FileContents(NamedTuple):
    """`sheet` takes a name and the wanted rows, and may leave out the others. It raises Unreadable or FileError."""

    selector: str  # the key by which a part chooses a name: `sheet`, `variable` or `key`; empty for plain text
    names: list[str]
    sheet: Callable[[str, range], RawSheet]
    singles: Mapping[str, str] = {}  # variables and keys with one value, which a draft shows


def check_name(name: str, names: Collection[str], noun: str) -> None:
    if name not in names:
        remedy = advice(name, names, by_likeness=True) if names else "check the file"
        raise Unreadable(f"there is no {noun} {quoted(name)}; {remedy}")

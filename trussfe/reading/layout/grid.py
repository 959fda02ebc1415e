"""Rows of cells that know where they were written. Text files, sheets, matrices and lists all become this."""

import copy
import os

import numpy as np

from trussfe.messages import Place
from trussfe.model import Bools, Ints
from trussfe.reading.layout.spans import CellSpans
from trussfe.reading.tables.cells import Cells
from trussfe.reading.tables.raw import RowPlaces
from trussfe.reading.values.decimals import SHEET

COMMENT_MARKS = ("#", "%", "//")
_SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!")


class CellGrid:
    """`lines` has the place of each row, and `delimiter` is as in a raw table. Each array has one item for a row."""

    def __init__(self, spans: CellSpans, lines: RowPlaces, delimiter: str) -> None:
        self.spans = spans
        self.lines = lines
        self.delimiter = delimiter
        self.counts = spans.counts  # of cells
        self.filled = spans.count_filled()  # cells that are not empty
        self.numeric = spans.count_numeric()  # cells that begin as a number does
        self.is_comment = self._comments()

    def _comments(self) -> Bools:
        """Only what was typed as a table has comments: a matrix or a list has none."""
        spans = self.spans
        is_comment = np.zeros(len(self.counts), bool)
        if not self.delimiter:
            return is_comment
        initials = spans.codes.take(spans.starts.take(spans.first))
        may_be_comment = (initials == ord("#")) | (initials == ord("%")) | (initials == ord("/"))
        for row in np.flatnonzero(may_be_comment & (self.counts > 0)).tolist():
            cell = spans.cell(spans.first[row]).decode(errors="replace")
            is_comment[row] = cell.startswith(COMMENT_MARKS) and cell not in _SPREADSHEET_ERRORS
        return is_comment

    @property
    def is_sheet(self) -> bool:
        """Whether it is a sheet of a workbook, whose places name the column too."""
        return self.delimiter == SHEET

    @property
    def is_spaced(self) -> bool:
        """Whether spaces separate its cells, so that it cannot show an empty one."""
        return self.delimiter == " "

    @property
    def name(self) -> str:
        """The sheet's name, or else the file's without its folder."""
        return self.lines.within.removesuffix("!") if self.is_sheet else os.path.basename(self.lines.file)

    @property
    def source(self) -> str:
        """The place of the whole grid: the file, or the file and the sheet."""
        return f"{self.lines.file}:{self.name}" if self.is_sheet else self.lines.file

    def only(self, is_wanted: Bools) -> "CellGrid":
        """The same grid, in which all other rows count as empty."""
        grid = copy.copy(self)
        grid.filled = np.where(is_wanted, self.filled, 0)
        grid.is_comment = self.is_comment & is_wanted
        return grid

    def is_used(self) -> Bools:
        """Whether each row is neither empty nor a comment."""
        return (self.filled > 0) & ~self.is_comment

    def row(self, row: int) -> list[str]:
        """The cells of a row, without the empty ones at its end."""
        return self.spans.row(row)

    def uncommented_row(self, row: int) -> list[str]:
        """The cells of a row, without the marks that make it a comment."""
        cells = self.row(row)
        if not cells or not self.is_comment[row]:
            return cells
        first, *others = cells
        first = first.lstrip("#%/ ")
        if first:
            return [first, *others]
        if others and not self.is_spaced:  # a lone # before a delimiter heads the ids
            return ["id", *others]
        return others

    def column(self, index: int, rows: Ints) -> Cells:
        return self.spans.column(index, rows)

    def places(self, index: int, lines: RowPlaces) -> RowPlaces:
        """The places of one column's cells in the rows at `lines`, which are taken from the grid's own."""
        if self.is_sheet:
            return RowPlaces(lines.file, lines.numbers, lines.within + column_letters(index))
        return lines

    def place(self, row: int, index: int = 0) -> Place:
        return self.places(index, self.lines)[row]


def column_letters(index: int) -> str:
    """A, B, ... Z, AA, ..."""
    rounds, last = divmod(index, 26)
    letter = chr(ord("A") + last)
    return column_letters(rounds - 1) + letter if rounds else letter

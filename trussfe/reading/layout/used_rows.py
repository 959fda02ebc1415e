"""The rows of a grid that are neither empty nor comments, which the search for tables walks through."""

import numpy as np

from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.header_rows import is_header
from trussfe.reading.layout.kinds import MAX_COLUMNS, Hint, hint_of
from trussfe.reading.tables.report import refusal


class UsedRows:
    """A *position* counts these rows alone, and a *row* counts all those of the grid."""

    def __init__(self, grid: CellGrid) -> None:
        self.grid = grid
        self.rows = np.flatnonzero(grid.is_used())  # by position
        self.after_gap = np.diff(self.rows, prepend=-2) > 1  # whether an empty row or a comment is just above

    def __len__(self) -> int:
        return len(self.rows)

    def row(self, position: int) -> int:
        return int(self.rows[position])

    def cells(self, position: int) -> list[str]:
        """The cells at a position. A row that is far too wide for any table is refused."""
        row = self.row(position)
        cells = self.grid.row(row)
        if self.grid.filled[row] > MAX_COLUMNS or len(cells) > 10 * MAX_COLUMNS:
            message = f"this row reaches beyond {MAX_COLUMNS} cells; delete stray cells, and give each row its own line"
            raise refusal(self.grid.place(row, len(cells) - 1), message)
        return cells

    def filled(self, position: int) -> int:
        """How many of the cells at a position are not empty."""
        return int(self.grid.filled[self.rows[position]])

    def titles(self, cells: list[str]) -> dict[int, Hint]:
        """The tables that a row names, by column; empty if the row does anything else."""
        if self.grid.is_spaced:
            cells = [" ".join(cells)]
        if len(cells) > 1 and all(cells):  # a title spans its table's columns, so `node,bc` is a header
            return {}
        titles = {index: hint_of(cell) for index, cell in enumerate(cells) if cell}
        if all(hint.exact for hint in titles.values()) and not is_header(cells):
            return titles
        return {}

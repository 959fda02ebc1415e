"""Checks the rows that have more or fewer cells than their table has columns, as after a stray or a lost separator."""

import re

import numpy as np

from trussfe.errors import counted
from trussfe.messages import MessageKind
from trussfe.model import Ints
from trussfe.reading.layout.area import TableArea
from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.kinds import names_of
from trussfe.reading.layout.typed_cells import SHORT_ROW
from trussfe.reading.layout.unknown_columns import numbers_in
from trussfe.reading.tables.cells import filled
from trussfe.reading.tables.columns import FLAGS, PROPERTIES, TABLES
from trussfe.reading.tables.raw import RawTable
from trussfe.reading.tables.report import Report

REMARK_BESIDE_TABLE = MessageKind(
    "remark-beside-table", "note", "Words that stand to the right of a table in a sheet are taken for a remark."
)
_COORDINATES = ("x", "y", "z")


def check_long_rows(grid: CellGrid, area: TableArea, filled_counts: Ints, report: Report) -> None:
    """`filled_counts` has the number of each row's filled cells that are under a header."""
    stop = area.start + len(area.headers)
    rows = area.rows[(grid.counts[area.rows] > stop) & (grid.filled[area.rows] > filled_counts)]
    if area.start:  # beside another table, a row may only have more cells to the left
        rows = np.array([row for row in rows.tolist() if len(grid.row(row)) > stop], int)
    if not len(rows):
        return
    if grid.is_sheet:
        _check_cells_beside(grid, rows, stop, report)
        return

    def message(index: int) -> str:
        width = len(grid.row(int(rows[index]))) - area.start
        return (
            f"this row has {width} cells, but the table has {len(area.headers)} columns; look for a stray separator or"
            " a decimal comma"
        )

    report.error_rows(np.ones(len(rows), bool), grid.lines.take(rows).__getitem__, message)
    report.incomplete = True


def _check_cells_beside(grid: CellGrid, rows: Ints, stop: int, report: Report) -> None:
    """In a sheet, words that stand apart from a table are a remark."""
    remarks = []
    for row in rows.tolist():
        beside = {index: cell for index, cell in enumerate(grid.row(row)) if cell and index >= stop}
        place = grid.place(row, min(beside, default=stop))
        stands_apart = stop not in beside
        if stands_apart and all(re.match(r"[^\W\d]{3}", cell) for cell in beside.values()):
            remarks.append(place)
        else:
            report.fatal(place, "this cell is under no header; name its column, or move it to a sheet of its own")
    if remarks:
        report.add(REMARK_BESIDE_TABLE, remarks[0], "this stands beside the table, so it is taken for a remark")


def check_short_rows(grid: CellGrid, area: TableArea, table: RawTable, needs_all: bool, report: Report) -> None:
    """A row may stop early only where the cells left off are plausibly empty, since one may be lost from its middle."""
    widths = grid.counts[area.rows] - area.start
    if not (widths < len(area.headers)).any():
        return
    names = names_of(table.kind, area.headers)
    needed = len(names) if needs_all else _needed_width(table, names, widths)

    def message(row: int) -> str:
        return (
            f"this row has {counted(widths[row], 'cell')}, but the table has {len(names)} columns"
            f" ({' '.join(area.headers[:12])}); fill it in, so that no value is under the wrong column"
        )

    if (widths < needed).any():
        report.error_rows(widths < needed, table.lines.__getitem__, message)
        report.incomplete = True
    read_width = max((index + 1 for index, name in enumerate(names) if name in table.fields), default=0)
    is_short = widths < read_width
    if is_short.any():
        text = "this row has fewer cells than the header; those at its end are taken as empty"
        report.add(SHORT_ROW, table.lines[int(is_short.argmax())], text)


def _needed_width(table: RawTable, names: list[str | None], widths: Ints) -> int:
    """How many cells each row must have: up to the last column that nobody would leave empty."""
    columns = TABLES[table.kind]
    values = {name: field.cells for name, field in table.fields.items() if columns[name].is_number or name in FLAGS}
    spells_zeros = any((numbers_in(values[name][:1000]) == 0).any() for name in values if name not in _COORDINATES)
    needed = 0
    for index, name in enumerate(names):
        if name in (*_COORDINATES, "start", "end"):
            needed = index + 1
        elif name in values:
            is_always_given = name in PROPERTIES and filled(values[name])[widths > index].all()
            if is_always_given or spells_zeros:
                needed = index + 1
    return needed

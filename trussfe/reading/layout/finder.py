"""Reads the tables in a grid: under titles and comments, stacked or side by side, with or without headers."""

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Ints
from trussfe.reading.layout.area import TableArea
from trussfe.reading.layout.area_table import read_area
from trussfe.reading.layout.closings import ClosingFinder
from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.header_rows import BARE_WIDTHS
from trussfe.reading.layout.kinds import AT_NODES, MAX_COLUMNS, Hint, are_results, is_known, only_has_the_name
from trussfe.reading.layout.openings import OpeningFinder
from trussfe.reading.layout.typed_cells import note_row_as_comment
from trussfe.reading.layout.used_rows import UsedRows
from trussfe.reading.tables.raw import Given, Unread
from trussfe.reading.tables.report import Report, Unreadable, refusal

MAX_TABLES = 500  # in one file or sheet
_MOST_CAPTIONS = 20  # rows above a table in which units are looked for

HEADER_WITHOUT_ROWS = MessageKind("header-without-rows", "warning", "A table has a header but no rows.")


def read_grid(grid: CellGrid, hint: Hint, report: Report, optional: bool = False) -> list[Given]:
    """The tables of a grid.

    `hint` is what the name of the file or sheet says. An `optional` grid may contain other things than tables.
    """
    used = UsedRows(grid)
    openings = OpeningFinder(used)
    areas = _find_areas(used, openings, hint)
    if optional:
        if not len(used) and (grid.is_sheet or not hint.name):
            return []
        if unread := _left_unread(used, areas, hint):
            return [unread]
    if not areas:
        _refuse_for_no_table(used, report)
        return [Unread.refused(grid.source)]
    found = [_table(grid, area, report) for area in areas]
    openings.tell_what_was_passed_over(report)
    note_row_as_comment(grid, _comments_like_rows(grid, areas), report)
    return found


def _find_areas(used: UsedRows, openings: OpeningFinder, hint: Hint) -> list[TableArea]:
    closings = ClosingFinder(used)
    areas: list[TableArea] = []
    position = 0
    first_free_row = 0
    while opening := openings.find(position, hint):
        position = closings.next_table(opening)
        rows = used.rows[opening.position : closings.end_of_rows(opening, position)]
        top = opening.areas[0].top
        above = range(first_free_row, rows[0] if len(rows) else 0)
        areas += [area._replace(rows=rows, above=above) for area in opening.areas]
        if len(areas) > MAX_TABLES:
            raise refusal(used.grid.place(top), f"over {MAX_TABLES} tables in one file; join them")
        first_free_row = int(rows[-1] if len(rows) else top) + 1
        if not hint.binding:  # the name of the file speaks of its first table alone
            hint = Hint()
    return areas


def _table(grid: CellGrid, area: TableArea, report: Report) -> Given:
    place = grid.place(area.top, area.start)
    try:
        table = read_area(grid, area, report)
    except Unreadable as error:
        report.fatal(place, str(error))
        return Unread.refused(place)
    if not len(table.lines):
        report.add(HEADER_WITHOUT_ROWS, place, f"this table of {table.kind} has no rows")
    caption_rows = [row for row in area.above[-_MOST_CAPTIONS:] if row != area.top and grid.filled[row]]
    return table._replace(captions=[(grid.place(row), " ".join(grid.row(row)[:MAX_COLUMNS])) for row in caption_rows])


def _refuse_for_no_table(used: UsedRows, report: Report) -> None:
    if len(used):
        example = "id,x,y for nodes, start,end,E,A for members, node,fix for supports or node,fx,fy for loads"
        report.fatal(used.grid.place(used.row(0)), f"no table is found here; add a header, such as {example}")
    else:  # as a failed export leaves it
        report.fatal(used.grid.place(0), "there is no table here; save it again, or leave it out of the model")


def _left_unread(used: UsedRows, areas: list[TableArea], hint: Hint) -> Unread | None:
    """Why a file or a sheet that nobody has named is no part of the model; None if it is a part."""
    grid = used.grid
    may_be_results = bool(areas) and not hint.exact and hint.kind not in AT_NODES
    if may_be_results and all(area.headers and are_results(grid.name, area.headers) for area in areas):
        return Unread(grid.source, "it contains results", has_numbers=True)
    header_rows = [area.headers for area in areas] if areas else [[]]
    if all(only_has_the_name(hint, headers) for headers in header_rows):
        is_prose = hint.kind == "cases" and not grid.numeric[used.rows].any()  # people describe their cases in words
        return Unread(grid.source, f"its headers are not those of a table of {hint.kind}", is_doubtful=not is_prose)
    if hint.name or any(_may_be_input(grid, area) for area in areas):
        return None
    numeric = grid.numeric[used.rows]
    is_doubtful = bool(areas or (numeric > 1).any())
    rows_with_values = int(np.count_nonzero((numeric > 0) & (grid.filled[used.rows] > 1)))
    has_numbers = is_doubtful or 2 * rows_with_values >= len(used)
    return Unread(grid.source, "neither its name nor its headers are those of a table", has_numbers, is_doubtful)


def _may_be_input(grid: CellGrid, area: TableArea) -> bool:
    if area.hint.name:
        return True
    if area.headers:
        return any(map(is_known, area.headers))
    return not grid.is_sheet and grid.counts[area.top] in BARE_WIDTHS


def _comments_like_rows(grid: CellGrid, areas: list[TableArea]) -> Ints:
    """The comments among a table's rows that are shaped as they are, as when an id begins with #."""
    rows = np.flatnonzero(grid.is_comment & (grid.filled > 1))
    if grid.is_spaced:  # any sentence has several cells there
        rows = rows[grid.numeric[rows] > 0]
    is_shaped = np.zeros(len(rows), bool)
    for area in areas:
        is_shaped |= (rows > area.top) & (grid.counts[rows] == grid.counts[area.top])
    return rows[is_shaped & ~np.isin(rows, [area.top for area in areas])]

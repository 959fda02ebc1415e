"""Takes a column from a table that was typed, without the marks that people and spreadsheets put in its cells."""

from collections import Counter

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Bools, Ints
from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.tables.cells import GUARDED, Cells, characters, decoded, distinct
from trussfe.reading.tables.columns import Column
from trussfe.reading.tables.raw import RawColumn
from trussfe.reading.tables.report import Report, quoted

DASH_AS_EMPTY = MessageKind("dash-as-empty", "note", "A cell that contains only a dash is read as empty.")
CASE_CUT_SHORT = MessageKind(
    "case-cut-short", "warning", "The name of a case is followed by % or #, which is taken for the start of a comment."
)
MARK_IN_CASE = MessageKind("mark-in-case", "warning", "Two cases differ only after a #, which may begin a comment.")
# These two are found both by guess and in a part of `read`.
SHORT_ROW = MessageKind("short-row", "warning", "A row has too few cells, so those at its end are taken as empty.")
ROW_AS_COMMENT = MessageKind(
    "row-as-comment", "note", "A line looks like a row of the table, but begins as a comment does, and is left out."
)


def remove_marks(field: RawColumn, column: Column, report: Report) -> None:
    """Empty the cells that have only a dash, and take off the apostrophes that mark cells as text."""
    if column.name != "id":
        is_dash = _is_dash(field.cells, "-" if column.holds == "id" else "-–—")  # only - is guarded in an id
        if is_dash.any():
            report.add(DASH_AS_EMPTY, field.lines[int(is_dash.argmax())], "a dash is read as an empty cell")
            field.cells[is_dash] = b""
    _remove_guards(field.cells)


def _is_dash(cells: Cells, dashes: str) -> Bools:
    # A grid's column is a whole number of words wide, and words are compared far sooner than texts.
    first_words = cells.view("<u8")[:: cells.itemsize // 8]
    return np.isin(first_words, [int.from_bytes(dash.encode(), "little") for dash in dashes])


def _remove_guards(cells: Cells) -> None:
    codes = characters(cells)
    has_apostrophe = codes[:, 0] == ord("'")
    if has_apostrophe.any():
        is_guarded = has_apostrophe & np.isin(codes[:, 1], list(GUARDED.encode()))
        codes[is_guarded, :-1] = codes[is_guarded, 1:]
        codes[is_guarded, -1] = 0


def check_case_names(grid: CellGrid, index: int, rows: Ints, report: Report) -> None:
    """`%` or `#` after the name of a case may begin a comment, or be a part of the name. Says which it is taken for."""
    if grid.is_spaced or grid.is_sheet:  # between spaces a name is one word, and a sheet has no comments
        return
    names = grid.column(index, rows)
    for mark in "%#":
        is_cut = grid.spans.is_followed_by(index, rows, f" {mark} ".encode())
        if mark == "#" and is_cut.any():  # the usual mark of a comment, so it matters only where it joins rows
            _, codes = distinct(names)
            is_cut &= (np.bincount(codes)[codes] > 1) & ~np.strings.isdigit(names)
        if is_cut.any():
            name = quoted(decoded(names[is_cut][:1])[0])
            message = f"this case is read as {name}, as {mark} begins a comment; if the name goes on, put it in quotes"
            if mark == "#":
                message += ", and if not, put two spaces before the #"
            report.add(CASE_CUT_SHORT, grid.place(int(rows[is_cut][0])), message)
    _check_marks_in_names(names, grid, rows, report)


def _check_marks_in_names(names: Cells, grid: CellGrid, rows: Ints, report: Report) -> None:
    """`dead # roof` and `dead # floor` are two cases, but may be meant as one with two comments."""
    if b" # " not in names.tobytes():
        return
    different = decoded(distinct(names)[0])
    stems = Counter(name.partition(" #")[0].strip() for name in different)
    for name in different:
        stem = name.partition(" #")[0].strip()
        if name != stem and stems[stem] > 1:
            message = f"{quoted(name)} is read as a case of its own; if # begins a remark, move that to a column note"
            report.add(MARK_IN_CASE, grid.place(int(rows[np.argmax(names == name.encode())])), message)
            return


def note_row_as_comment(grid: CellGrid, rows: Ints, report: Report) -> None:
    """Tell of the first of these comments, which are shaped as the table's rows are."""
    if len(rows):
        message = "this looks like a row, but begins as a comment does, so it is left out"
        report.add(ROW_AS_COMMENT, grid.place(int(rows[0])), message)

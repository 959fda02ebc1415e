"""From rows whose table and columns the user has named to a raw table. Nothing is guessed."""

import re
from typing import NamedTuple

import numpy as np

from trussfe.errors import counted, listed
from trussfe.messages import MessageKind
from trussfe.model import Ints
from trussfe.reading.formats.contents import RawSheet
from trussfe.reading.layout.header_rows import is_number
from trussfe.reading.layout.header_search import header_with, matching_headers, nearest_words
from trussfe.reading.layout.headers import REMARKS, column_of, split_unit, unknown_column
from trussfe.reading.layout.kinds import AT_NODES, columns_of, is_known
from trussfe.reading.layout.typed_cells import SHORT_ROW, check_case_names, note_row_as_comment, remove_marks
from trussfe.reading.tables.cells import filled
from trussfe.reading.tables.columns import KEY_COLUMN, MATRICES, TABLES
from trussfe.reading.tables.parts import FilePart
from trussfe.reading.tables.raw import RawColumn, RawTable
from trussfe.reading.tables.report import Report, Unreadable, advice, quoted

TAKEN_FOR_HEADER = MessageKind(
    "taken-for-header", "note", "The first row of a part of `read` has no number, and is taken for a header."
)
HEADER_UNITS_UNUSED = MessageKind(
    "header-units-unused", "note", "A part of `read` lists its columns, so the units in the file's header do not apply."
)
LONG_ROW = MessageKind("long-row", "warning", "A row has more cells than the others, as after a decimal comma.")


class _NamedColumn(NamedTuple):
    position: int  # in the row
    name: str
    unit: str


def read_named(sheet: RawSheet, part: FilePart, report: Report) -> RawTable:
    """The table of a part that has `columns`, or whose rows have keys. Raises Unreadable if the part is at fault."""
    kind = MATRICES.get(part.table, part.table)
    rows = sheet.used_rows(part.wanted_rows)
    headers: list[str] = []
    if isinstance(part.columns, list):
        columns = _from_the_left(sheet, kind, part.columns)
        if part.rows is None and _begins_with_header(sheet, rows, kind, columns):
            headers = _passed_header(sheet, int(rows[0]), report)
            rows = rows[1:]
    else:
        new_names = part.columns or {}
        headers, rows = _headers_and_rows(sheet, rows, list(new_names))
        columns = _renamed(sheet, kind, headers, new_names)
    table = _table(sheet, part, kind, columns, rows, report)
    return table._replace(captions=_units_passed_over(part, headers, columns, report))


def _table(
    sheet: RawSheet, part: FilePart, kind: str, columns: list[_NamedColumn], rows: Ints, report: Report
) -> RawTable:
    grid = sheet.grid
    all_cells = [grid.column(column.position, rows) for column in columns]
    if part.first_id is not None and kind in AT_NODES:  # each row must keep its node
        _check_no_gaps(sheet.numbers[rows], part)
    else:
        is_used = np.logical_or.reduce([filled(cells) for cells in all_cells])
        rows = rows[is_used]
        all_cells = [cells[is_used] for cells in all_cells]
    if not len(rows):
        raise Unreadable("the columns that this part names are empty in all its rows; check rows and columns")
    lines = grid.lines.take(rows)
    fields = {}
    for column, cells in zip(columns, all_cells, strict=True):
        fields[column.name] = RawColumn(cells, grid.places(column.position, lines), column.unit, part.place)
    if grid.delimiter:
        for column in columns:
            remove_marks(fields[column.name], TABLES[kind][column.name], report)
            if column.name == "case":
                check_case_names(grid, column.position, rows, report)
        _warn_of_odd_rows(sheet, rows, columns[-1].position + 1, part.wanted_rows, report)
    return RawTable(kind, fields, grid.places(columns[0].position, lines), grid.delimiter)


def _check_no_gaps(numbers: Ints, part: FilePart) -> None:
    starts_late = isinstance(part.columns, list) and part.rows and numbers[0] > part.rows.start
    if starts_late or (np.diff(numbers) > 1).any():
        raise Unreadable("first_id needs one row for each node, but some rows are empty or comments; give the nodes")


def _units_passed_over(
    part: FilePart, headers: list[str], columns: list[_NamedColumn], report: Report
) -> list[tuple[str, str]]:
    """The headers whose unit is not applied, as captions, so that they get a warning as a unit in a title does."""
    passed = {headers[column.position] for column in columns if not column.unit and column.position < len(headers)}
    with_units = sorted(header for header in passed if split_unit(header)[1])
    if with_units:
        message = 'the units in the file\'s header are not applied; to apply one, write it as "x [mm]"'
        report.add(HEADER_UNITS_UNUSED, part.place, message)
    return [(part.place, header) for header in with_units]


def _from_the_left(sheet: RawSheet, kind: str, names: list[str]) -> list[_NamedColumn]:
    """The columns of a list. Where the rows have keys, the list may name those first, or begin after them."""
    first = column_of(kind, names[0]).name
    has_room = len(names) >= sheet.grid.counts.max()
    names_the_keys = first == "id" or (has_room and first in (None, "node", "member", "key"))
    if sheet.keyed and not names_the_keys:
        names = [_key_column(kind, names), *names]
    return _understood(kind, names, can_rename=False)


def _key_column(kind: str, names: list[str]) -> str:
    """The keys of a mapping are its rows' ids or nodes, unless the rows have their own."""
    key = KEY_COLUMN[kind]
    named = {column_of(kind, name).name for name in names}
    if not key or key in named or (key == "node" and "member" in named):
        return "_"
    return key


def _understood(kind: str, names: list[str], can_rename: bool) -> list[_NamedColumn]:
    columns: list[_NamedColumn] = []
    for position, (text, meaning) in enumerate(zip(names, columns_of(kind, names), strict=True)):
        if meaning.name is None:
            if text.startswith("_") or text.lower() in (*REMARKS, "", "id"):
                continue
            remedy = f"; under columns, rename {quoted(text)}, or map it to _ to leave it out" if can_rename else ""
            raise Unreadable(unknown_column(kind, text) + remedy)
        if any(column.name == meaning.name for column in columns):
            raise Unreadable(f"two columns both mean {meaning.name}; leave one out with _")
        columns.append(_NamedColumn(position, meaning.name, meaning.unit))
    if not columns:
        raise Unreadable("this part reads no column; name some, or delete the part")
    return columns


def _begins_with_header(sheet: RawSheet, rows: Ints, kind: str, columns: list[_NamedColumn]) -> bool:
    """Whether the first row has no number, while some later row has."""
    if sheet.headers or sheet.keyed:
        return False
    cells = sheet.grid.row(int(rows[0]))
    positions = [column.position for column in columns if TABLES[kind][column.name].is_number]
    values = [cells[position] for position in positions if position < len(cells)]
    if any(map(is_number, cells)) or any(re.match(r"[-+−.]*\d", value) for value in values):
        return False
    has_numbers_below = bool(sheet.grid.numeric[rows[1:]].any())
    if sheet.grid.delimiter and not has_numbers_below:
        first = int(sheet.numbers[rows[0]])
        raise Unreadable(
            f"these rows contain no numbers, so the first may be a header or not; add 'rows: {first + 1}-' if it is a"
            f" header, or 'rows: {first}-' if it is not"
        )
    return has_numbers_below


def _passed_header(sheet: RawSheet, row: int, report: Report) -> list[str]:
    headers = sheet.grid.row(row)
    if not all(is_known(header) for header in headers if header):
        message = "this row has no number, so it is taken for a header; to read it, give rows"
        report.add(TAKEN_FOR_HEADER, sheet.grid.place(row), message)
    return headers


def _headers_and_rows(sheet: RawSheet, rows: Ints, old_names: list[str]) -> tuple[list[str], Ints]:
    """The headers that a mapping renames, and the rows under them. They are the first row, or one above it."""
    if sheet.headers:
        return ["_", *sheet.headers] if sheet.keyed else list(sheet.headers), rows
    if not sheet.keyed:
        if header := header_with(sheet.grid, int(rows[0]), old_names):
            return header.cells, rows[rows > header.row]
        if words := nearest_words(sheet.grid, int(rows[0])):  # they lack some name, and the message will list them
            return words, rows
    raise Unreadable("these rows have no headers to rename; give columns as a list, as in [id, x, y]")


def _renamed(sheet: RawSheet, kind: str, headers: list[str], new_names: dict[str, str]) -> list[_NamedColumn]:
    """The columns of a mapping. A header keeps its unit unless its new name has one."""
    names = list(headers)
    for old, new in new_names.items():
        positions = matching_headers(old, headers)
        if not positions:
            written = [header for header in headers if header]
            remedy = advice(old, headers, f"the headers are {listed(written, 12)}; if they are not, correct rows")
            raise Unreadable(f"there is no header {quoted(old)} to rename; {remedy}")
        name, new_unit = column_of(kind, new)
        takes_unit = name and not new_unit and TABLES[kind][name].is_number
        for position in positions:
            _, old_unit = split_unit(headers[position])
            names[position] = f"{name} [{old_unit}]" if old_unit and takes_unit else new
    if sheet.keyed:
        names[0] = _key_column(kind, names[1:])
    return _understood(kind, names, can_rename=True)


def _warn_of_odd_rows(sheet: RawSheet, rows: Ints, width: int, wanted: range, report: Report) -> None:
    """In text, a lost or a stray separator puts values under the wrong columns."""
    grid = sheet.grid
    usual = int(np.bincount(grid.counts[rows]).argmax())
    short_rows = rows[grid.counts[rows] < width]
    long_rows = rows[grid.filled[rows] > max(usual, width)]
    if len(short_rows) and not grid.is_sheet:
        row = int(short_rows[0])
        cells = counted(int(grid.counts[row]), "cell")
        message = f"this row has {cells}, but {width} are named; those at its end are left empty"
        report.add(SHORT_ROW, grid.place(row), message)
    elif len(long_rows) and grid.delimiter == ",":
        message = "this row has more cells than the others; check that no decimal comma has split a number"
        report.add(LONG_ROW, grid.place(int(long_rows[0])), message)
    is_like_a_row = grid.is_comment & (grid.counts == usual) & (grid.numeric > 0)
    note_row_as_comment(grid, np.flatnonzero(is_like_a_row & sheet.is_among(wanted)), report)

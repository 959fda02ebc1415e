"""Reads the parts of other files that a model lists under `read`."""

import os
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trussfe.errors import counted
from trussfe.messages import MessageKind
from trussfe.reading.formats.contents import FileContents, RawSheet
from trussfe.reading.formats.file import File, stem_of
from trussfe.reading.formats.registry import contents_of
from trussfe.reading.layout.finder import read_grid
from trussfe.reading.layout.header_search import nearest_words
from trussfe.reading.layout.headers import column_of
from trussfe.reading.layout.kinds import AT_NODES, Hint, hint_of
from trussfe.reading.sources.named_columns import read_named
from trussfe.reading.tables.cells import as_text, filled
from trussfe.reading.tables.columns import MATRICES
from trussfe.reading.tables.parts import FilePart
from trussfe.reading.tables.raw import Given, RawColumn, RawTable
from trussfe.reading.tables.report import FileError, Unreadable, advice, quoted

ROW_AFTER_PART = MessageKind(
    "row-after-part", "note", "The row just after a part of `read` looks like its rows, but no part reads it."
)
COLUMN_AFTER_PART = MessageKind(
    "column-after-part", "note", "The rows of a part of `read` have more columns than any part lists."
)
INPUT_AFTER_PART = MessageKind(
    "input-after-part", "warning", "A column has a header of the table, but the part of `read` ends its list before it."
)
_WITH_IDS = ("nodes", "members", "materials", "sections")


def read_parts(parts: list[FilePart], document: File, read_whole: Callable[[File], list[Given]]) -> list[Given]:
    """The tables of a document's parts. `read_whole` reads a part that names nothing but its file."""
    report = document.report
    reader = _PartReader(document)
    given: list[Given] = []
    for part in parts:
        try:
            if part.selector or part.rows or part.table:
                given += reader.read(part)
            else:
                given += read_whole(document.beside(part.file, part.place))
        except Unreadable as error:
            report.fatal(part.place, str(error))
        except FileError as error:
            report.keep(error)
    reader.note_rows_left_over()
    reader.name_columns_left_over()
    if reader.nodes_from_one and any(map(_names_node_zero, given)):
        message = "these nodes are numbered from 1, but a member names node 0; if they count from 0, add 'first_id: 0'"
        report.fatal(reader.nodes_from_one.place, message)
    return given


class _ReadPart(NamedTuple):
    part: FilePart
    path: str  # the real path of its file
    sheet: RawSheet


class _PartReader:
    def __init__(self, document: File) -> None:
        self.document = document
        self.report = document.report
        self.contents: dict[str, FileContents | None] = {}  # by real path, since several parts may share a file
        self.next_ids = dict.fromkeys(_WITH_IDS, 1)
        self.done: list[_ReadPart] = []
        self.nodes_from_one: FilePart | None = None  # whose nodes have been numbered without being asked

    def read(self, part: FilePart) -> list[Given]:
        path = os.path.realpath(self.document.path_to(part.file).replace("\0", ""))
        if path not in self.contents:
            self.contents[path] = contents_of(self.document.beside(part.file, part.place))
        sheet = _chosen_sheet(self.contents[path], part)
        _check_has_rows(sheet, part)
        self.done.append(_ReadPart(part, path, sheet))
        if part.columns is None and not sheet.headers:
            return self._by_own_headers(sheet, part)
        return [self._numbered(read_named(sheet, part, self.report), part)]

    def note_rows_left_over(self) -> None:
        """A row that is added to a file just after `rows` would be missed."""
        for part, path, sheet in self.done:
            if not part.rows:
                continue
            following = part.rows.stop
            neighbours = [other.part for other in self.done if other.path == path and other.part.name == part.name]
            rows = sheet.used_rows(range(following - 1, following + 1))
            if len(rows) < 2 or any(following in neighbour.wanted_rows for neighbour in neighbours):
                continue
            last, after = rows.tolist()
            grid = sheet.grid
            if grid.filled[last] == grid.filled[after] and grid.numeric[last] == grid.numeric[after]:
                message = f"this row is like the one above, but no part reads it; see rows at {part.place}"
                self.report.add(ROW_AFTER_PART, grid.place(after), message)

    def name_columns_left_over(self) -> None:
        """A column that is added to a file after those that `columns` lists would be missed."""
        for part, path, sheet in self.done:
            if not isinstance(part.columns, list) or sheet.keyed:
                continue
            width = len(part.columns)
            neighbours = [other.part for other in self.done if other.path == path and other.part.name == part.name]
            rows = sheet.used_rows(part.wanted_rows)
            if any(_reads_beyond(neighbour, part, width) for neighbour in neighbours):
                continue
            if sheet.grid.counts[rows].max() > width and filled(sheet.grid.column(width, rows)).mean() > 0.5:
                self._name_column(part, sheet, width, int(rows[0]))

    def _name_column(self, part: FilePart, sheet: RawSheet, index: int, first_row: int) -> None:
        headers = sheet.headers or nearest_words(sheet.grid, first_row)
        header = headers[index] if index < len(headers) else ""
        name = column_of(MATRICES.get(part.table, part.table), header).name
        is_input = name is not None and name != "id" and name not in (part.columns or ())
        column = f"column {index + 1} ({quoted(header)})" if header else f"column {index + 1}"
        text = f"nothing is read from {column} on; add its name to columns, or _ if it is no input"
        self.report.add(INPUT_AFTER_PART if is_input else COLUMN_AFTER_PART, part.place, text)

    def _by_own_headers(self, sheet: RawSheet, part: FilePart) -> list[Given]:
        """Without `columns`, the rows are read as a file of them alone would be."""
        if sheet.keyed or not (sheet.grid.delimiter or part.table):
            raise Unreadable("these rows have no headers; add table and columns, as in 'table: nodes, columns: [x, y]'")
        hint = Hint.stated(part.table) if part.table else hint_of(part.name or stem_of(part.file))
        return read_grid(sheet.grid.only(sheet.is_among(part.wanted_rows)), hint, self.report)

    def _numbered(self, table: RawTable, part: FilePart) -> RawTable:
        """Rows without ids count from 1, and on from part to part. With `first_id`, loads and supports count nodes."""
        lacks_ids = table.kind in _WITH_IDS and "id" not in table.fields
        if part.first_id is not None:
            lacks_nodes = table.kind in AT_NODES and "node" not in table.fields
            if not (lacks_ids or lacks_nodes) or "member" in table.fields:
                raise Unreadable("first_id numbers rows that have no column of ids or nodes; remove it")
            first = part.first_id
        elif lacks_ids:
            first = self.next_ids[table.kind]
            if table.kind == "nodes" and first == 1:
                self.nodes_from_one = part
        else:
            return table
        stop = first + len(table.lines)
        self.next_ids[table.kind] = stop
        name = "id" if lacks_ids else "node"
        return table._replace(fields={name: RawColumn(as_text(np.arange(first, stop)), table.lines), **table.fields})


def _reads_beyond(other: FilePart, part: FilePart, width: int) -> bool:
    """Whether another part reads some of the same rows, and further to the right."""
    own = part.wanted_rows
    shares_rows = other.wanted_rows.start < own.stop and own.start < other.wanted_rows.stop
    return shares_rows and (not isinstance(other.columns, list) or len(other.columns) > width)


def _chosen_sheet(contents: FileContents | None, part: FilePart) -> RawSheet:
    file = quoted(part.file)
    if contents is None:
        raise Unreadable(f"{file} can only be read whole; give this part nothing but its file")
    if part.selector not in ("", contents.selector):
        remedy = f"write {contents.selector} in its place" if contents.selector else "choose its lines with rows"
        raise Unreadable(f"{file} has no {part.selector}s; {remedy}")
    is_implied = contents.names == [""] or (contents.selector == "sheet" and len(contents.names) == 1)
    if not part.selector and not is_implied:
        remedy = advice("", contents.names) if contents.names else "check the file"
        raise Unreadable(f"this part must name a {contents.selector} of {file}; {remedy}")
    sheet = contents.sheet(part.name or contents.names[0], part.wanted_rows)
    if sheet.transposed and isinstance(part.columns, dict):
        return sheet.transposed()
    return sheet


def _check_has_rows(sheet: RawSheet, part: FilePart) -> None:
    if len(sheet.used_rows(part.wanted_rows)):
        return
    last = int(sheet.numbers[sheet.used_rows()].max(initial=0))
    where = f"its last row is {last}" if last and part.rows else f"it has {counted(last, 'row')}"
    raise Unreadable(f"there is nothing to read in this part of {quoted(part.file)}; {where}")


def _names_node_zero(table: Given) -> bool:
    if not isinstance(table, RawTable) or table.kind != "members":
        return False
    return any((as_text(table.fields[end].cells) == b"0").any() for end in ("start", "end") if end in table.fields)

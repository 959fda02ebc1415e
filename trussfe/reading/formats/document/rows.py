"""Turns the rows of a document's table into columns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from trussfe.messages import Place
from trussfe.reading.formats.document.branch import NULLS, Branch
from trussfe.reading.layout.headers import REMARKS, column_of, unknown_column
from trussfe.reading.tables.cells import Cells, check_size, from_texts
from trussfe.reading.tables.columns import IN_PAIRS, KEY_COLUMN, MATRICES, OF_POINTS, SHORT_ROWS, TABLES, Column
from trussfe.reading.tables.raw import RawColumn, RawTable, RowPlaces
from trussfe.reading.tables.report import Report, Unreadable, quoted
from trussfe.reading.tables.setting_keys import GROUPS

# The column that the value fills in a row such as `A: pin`.
_SHORT_VALUES = {"supports": "fix", "parameters": "value", "settings": "value", "diaphragms": "node", "cases": "kind"}
_ONCE_EACH = ("grid", "supports", "combinations")  # the rows of a repeated key would be joined, hiding a slip
_EXAMPLE_ROWS = {
    "cases": "G: {kind: dead}",
    "grid": "x: [0, 6, 12]",
    "loads": "- {case: dead, node: B, fy: -10}",
    "supports": "A: pin",
    "limits": "- {of: N, max: 80}",
    "combinations": "uls: {dead: 1.35, live: 1.5}",
    "moving": "- {case: truck, path: [A, B], axles: [100, 50], spacings: [3]}",
    "seismic": "- {case: quake, direction: x, spectrum: [[0, 0.2], [0.5, 0.5], [2, 0.1]]}",
    "lateral_restraints": "- {member: AB, flange: top, every: 1.5}",
    "sizing": "- {member: rafters, from: IPE*}",
    "diaphragms": "roof: [A, B, C]",
    "parameters": "span: 12",
    "settings": "type: frame",
}


def table_of(name: str, branch: Branch, file: str, report: Report) -> RawTable:
    """The table `name`, from a list of rows or from a mapping of them by their keys."""
    rows = _RowCollector(name, file, report)
    first_lines: dict[str, int] = {}
    for position, row, line in branch.pairs():
        key = None
        if branch.is_mapping:
            key = position
        elif isinstance(row, Branch) and _is_named_row(rows.kind, row):
            key, row = row.items
        rows.add(row, line, key)
        if key is not None and name in _ONCE_EACH:
            if key in first_lines:
                rows.error(line, f"{quoted(key)} is repeated: it is already at line {first_lines[key]}; keep one")
            first_lines.setdefault(key, line)
    return rows.table()


def _is_named_row(kind: str, row: Branch) -> bool:
    """`- A: [0, 0]` or `- A: pin` in a list, and not a row with a single column, such as `- self_weight: 1`."""
    if not row.is_mapping or len(row.items) != 2:
        return False
    key, value = row.items
    if isinstance(value, Branch):
        return (kind, key) != ("members", "along")
    return kind in (*_SHORT_VALUES, "nodes") and not column_of(kind, key).name


def cell_text(column: Column, branch: Branch) -> str:
    """A list, as it is written in a cell."""
    if column.name in IN_PAIRS and not branch.is_flat_list:
        return _pairs_text(column, branch)
    if column.name in OF_POINTS and not branch.is_flat_list:
        return _points_text(column, branch)
    takes_a_list = column.several or column.holds in ("directions", "text")
    if not takes_a_list or not branch.is_flat_list:
        raise Unreadable(f"{column.name} takes one value, not a list or a mapping; write a row for each")
    if not column.several:
        return " ".join(branch.items) or "none"
    if not branch.items:
        raise Unreadable(f"{column.name} is an empty list; name something, or leave it out")
    return names_text(branch.items)


def _points_text(column: Column, branch: Branch) -> str:
    if branch.is_mapping or not all(isinstance(point, Branch) and point.is_flat_list for point in branch.items):
        raise Unreadable(f"{column.name} lists either nodes or points; write points as in '[[0, 0, 4], [6, 0, 4]]'")
    return ", ".join(" ".join(point.items) for point in branch.items)


def _pairs_text(column: Column, branch: Branch) -> str:
    values = []
    for pair in branch.items:
        if not isinstance(pair, Branch) or not pair.is_flat_list or len(pair.items) != 2:
            raise Unreadable(f"{column.name} is a list of pairs; write it as in '{column.name}: [[0, 0.2], [1, 0.5]]'")
        values += pair.items
    return ", ".join(values)


def names_text(names: list[str]) -> str:
    """Several names in one cell: with spaces between them, or with commas where spaces would not keep them apart."""
    separator = ", " if any(mark in name for name in names for mark in " =<>") else " "
    return separator.join(names)


@dataclass(slots=True)
class _SparseColumn:
    """The cells that some rows give for one column."""

    name: str
    unit: str
    rows: list[int] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def ends_at(self, row: int) -> bool:
        return bool(self.rows) and self.rows[-1] == row


class _RowCollector:
    """Turns rows into columns."""

    def __init__(self, name: str, file: str, report: Report) -> None:
        self.name = name  # a kind of table, nData or eData
        self.kind = MATRICES.get(name, name)
        self.file = file
        self.report = report
        self.lines: list[int] = []  # of the rows
        self.columns: dict[str, _SparseColumn] = {}  # by name
        self.by_key: dict[str, _SparseColumn] = {}  # by each spelling that has been met

    def error(self, line: int, message: str) -> None:
        self.report.error(Place(self.file, line), message)

    def add(self, row: Branch | str, line: int, key: str | None) -> None:
        """Take one row, in any of its forms. `key` is the one that it stands under, if any."""
        kind = self.kind
        if kind == "grid" and key is not None and isinstance(row, Branch):
            self._add_grid_lines(key, row, line)
            return
        if isinstance(row, Branch) and row.is_mapping:
            if kind == "combinations" and key is not None and sorted(row.keys) != ["case", "factor"]:
                self._add_combination(key, row, line)
                return
            if kind == "settings" and key in GROUPS:
                for name, value, own_line in row.pairs():
                    self._add_cells(["key", "value"], [f"{key}.{name}", value], [own_line, own_line], own_line)
                return
            self._add_cells(row.keys, row.values, row.lines[::2], line)
        elif key is not None and kind in _SHORT_VALUES:
            self._add_cells([_SHORT_VALUES[kind]], [row], [line], line)
        elif isinstance(row, Branch) and len(row.items) in SHORT_ROWS.get(self.name, ()):
            self._add_cells(SHORT_ROWS[self.name][len(row.items)], row.items, row.lines, line)
        elif self.name == "nodes" and isinstance(row, str):
            self._add_lone_coordinate(row, line)
        else:
            self._add_faulty(row, line)
        if key is not None:
            self._add_key(key, line)

    def _add_lone_coordinate(self, text: str, line: int) -> None:
        """`A: 4` is a node on a line, but `A: (4, 3)` is a point as a textbook writes it."""
        is_cut_at_comma = text.count("(") != text.count(")")  # as YAML cuts it between braces
        if "," in text or ";" in text or is_cut_at_comma:
            remedy = "put coordinates in square brackets, as in 'B: [4, 3]', and write decimals with a point"
            self.error(line, f"{quoted(text)} is not a node's place; {remedy}")
            self.report.incomplete = True  # as nodes on a line, their loads and supports would be blamed too
        self._add_cells(["x"], [text], [line], line)

    def _add_combination(self, name: str, factors: Branch, line: int) -> None:
        """`uls: {dead: 1.35, live: 1.5}` is a row for each case."""
        for case, factor, own_line in factors.pairs():
            self._add_cells(["id", "case", "factor"], [name, case, factor], [line, own_line, own_line], own_line)
        if not factors.items:
            self.error(line, f"combination {quoted(name)} is empty; write it as in '{name}: {{dead: 1.35}}'")

    def _add_grid_lines(self, axis: str, lines: Branch, line: int) -> None:
        """`x: {A: 0, B: 6}` or `x: [0, 6]` is a row for each line."""
        for label, at, own_line in lines.pairs():
            cells = [axis, label if lines.is_mapping else "", at]
            self._add_cells(["axis", "id", "at"], cells, [line, own_line, own_line], own_line)
        if not lines.items:
            self.error(line, f"the grid has no lines in {quoted(axis)}; write them as in 'x: [0, 6, 12]'")

    def _add_faulty(self, row: Branch | str, line: int) -> None:
        if self.name in SHORT_ROWS:
            forms = " or ".join(f"[{', '.join(names)}]" for names in SHORT_ROWS[self.name].values())
            fault = f"has {len(row.items)} values" if isinstance(row, Branch) else "is not a list"
            self.error(line, f"this row of {self.name} {fault}; write {forms}, or name the columns")
        else:
            example = _EXAMPLE_ROWS.get(self.kind, "NAME: {E: 200, A: 10}")
            self.error(line, f"this is not a row of {self.kind}; write each row as in '{example}'")
        self.lines.append(line)  # it keeps its id and its number, so that references to it are not blamed
        if KEY_COLUMN[self.kind] == "node":  # its key may be no node at all
            self.report.incomplete = True

    def _add_key(self, key: str, line: int) -> None:
        """The key is the row's id. For a support or a load it is the node, unless the row itself says where it is."""
        name = KEY_COLUMN[self.kind]
        row = len(self.lines) - 1
        if not name or (name == "node" and self._says_where_it_is(row)):
            return
        column = self.by_key.get(name) or self._new_column(name, line)
        if column is None:
            return
        if not column.ends_at(row):
            column.rows.append(row)
            column.texts.append(key)
            column.lines.append(line)
        elif column.texts[-1] != key:
            self.error(line, f"row {quoted(key)} also has the {name} {quoted(column.texts[-1])}; keep one")

    def _says_where_it_is(self, row: int) -> bool:
        names = ("node", "member", "self_weight", "surface")
        return any(self.columns[name].ends_at(row) for name in names if name in self.columns)

    def _add_cells(self, keys: list[str], values: list[Any], lines: list[int], row_line: int) -> None:
        row = len(self.lines)
        self.lines.append(row_line)
        for key, value, line in zip(keys, values, lines, strict=True):
            column = self.by_key.get(key) or self._new_column(key, line)
            if column is None:
                continue
            if type(value) is Branch:
                try:
                    value = cell_text(TABLES[self.kind][column.name], value)
                except Unreadable as error:
                    self.error(line, str(error))
                    continue
            if column.rows and column.rows[-1] == row:  # `ends_at`, without a call for every cell
                self.error(line, f"{column.name} is given twice in this row; keep one")
                continue
            column.rows.append(row)
            column.texts.append(value)
            column.lines.append(line)

    def _new_column(self, key: str, line: int) -> _SparseColumn | None:
        """The column of a key that has not been met; None for one that is left out or refused."""
        name, unit = column_of(self.kind, key)
        if name is None:
            is_left_out = key.lower() in REMARKS or key == "id" or key.startswith("_")
            if not is_left_out and not self.report.is_full():
                self.error(line, unknown_column(self.kind, key))
            return None
        column = self.columns.setdefault(name, _SparseColumn(name, unit))
        self.by_key[key] = column
        if column.unit != unit:
            self.error(line, f"{name} has another unit in an earlier key; put units on the values instead")
        return column

    def table(self) -> RawTable:
        fields = {name: self._field(column) for name, column in self.columns.items() if column.rows}
        if self.kind == "members" and {"start", "b_end"} <= fields.keys() and "end" not in fields:
            fields["end"] = fields.pop("b_end")  # as in `a_end: A, b_end: B`
        return RawTable(self.kind, fields, RowPlaces(self.file, np.array(self.lines)))

    def _field(self, column: _SparseColumn) -> RawColumn:
        given: Cells = np.strings.strip(from_texts(column.texts))
        if TABLES[self.kind][column.name].holds not in ("id", "text"):  # an id may be spelt null
            for null in set(column.texts).intersection(NULLS):
                given[given == null.encode()] = b""
        place = Place(self.file, column.lines[0])
        if len(given) == len(self.lines):
            return RawColumn(given, RowPlaces(self.file, np.array(column.lines)), column.unit, place)
        check_size(len(self.lines), given.itemsize)
        cells = np.zeros(len(self.lines), given.dtype)
        cells[column.rows] = given
        lines = np.array(self.lines)
        lines[column.rows] = column.lines
        return RawColumn(cells, RowPlaces(self.file, lines), column.unit, place)

"""From the rows under one header to a raw table, with a verdict on every cell that has no column."""

import numpy as np

from trussfe.errors import listed
from trussfe.messages import MessageKind, Place
from trussfe.model.properties import CAPACITIES
from trussfe.reading.layout.area import TableArea
from trussfe.reading.layout.bare_rows import with_implied_headers
from trussfe.reading.layout.doubtful_columns import doubt_of_column
from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.headers import likely_column, squeezed, unknown_column
from trussfe.reading.layout.kinds import columns_of, names_of, needs_a_name
from trussfe.reading.layout.row_widths import check_long_rows, check_short_rows
from trussfe.reading.layout.typed_cells import check_case_names, remove_marks
from trussfe.reading.layout.unknown_columns import (
    by_its_cells,
    counts_up,
    doubt_of_leaving_out,
    index_columns,
    is_harmless,
    may_turn_sections,
    missing_key,
    why_refused,
)
from trussfe.reading.tables.cells import Cells, filled
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.raw import RawColumn, RawTable
from trussfe.reading.tables.report import Report, Unreadable, quoted
from trussfe.reading.values.units import is_unit

COLUMN_AS_IDS = MessageKind("column-as-ids", "note", "A first column with an unknown header is read as the ids.")
UNUSED_COLUMN = MessageKind("unused-column", "note", "A column with an unknown header is left unused.")
DOUBTFUL_COLUMN = MessageKind("doubtful-column", "warning", "A column is left unused, but may be meant as input.")
IDS_LEFT_OUT = MessageKind("ids-left-out", "warning", "A column that is left out looks like the numbers of nodes.")


def read_area(grid: CellGrid, area: TableArea, report: Report) -> RawTable:
    """Raises Unreadable if it cannot be told what table the area is."""
    has_header = bool(area.headers)
    if not has_header:
        area = with_implied_headers(grid, area, report)
    elif not area.hint.kind:
        raise Unreadable(_unknown_table(area.headers))
    units = _units_row(grid, area) if has_header else None
    if units is not None:
        area = area._replace(rows=area.rows[1:])

    columns = [grid.column(area.start + index, area.rows) for index in range(len(area.headers))]
    filled_counts = np.zeros(len(area.rows), np.int32)
    for cells in columns:
        filled_counts += filled(cells)
    if area.stop is None:
        check_long_rows(grid, area, filled_counts, report)
    if not filled_counts.all():  # beside a longer table
        is_own = filled_counts > 0
        area = area._replace(rows=area.rows[is_own])
        columns = [cells[is_own] for cells in columns]

    builder = _TableBuilder(grid, area, report)
    for index, cells in enumerate(columns):
        builder.add_column(index, cells, units[index] if units else "")
    table = builder.table()
    check_short_rows(grid, area, table, needs_all=grid.is_spaced or not has_header, report=report)
    return table


class _TableBuilder:
    """Takes an area's columns from the left, and reads, leaves out or refuses each."""

    def __init__(self, grid: CellGrid, area: TableArea, report: Report) -> None:
        self.grid = grid
        self.area = area
        self.report = report
        self.kind = area.hint.kind
        self.lines = grid.lines.take(area.rows)
        self.meanings = columns_of(self.kind, area.headers)
        self.missing_key = missing_key(self.kind, [meaning.name for meaning in self.meanings])
        self.fields: dict[str, RawColumn] = {}
        self.read_from: dict[str, str] = {}  # the header of each field
        self.unused: list[str] = []
        self.left_out: dict[str, RawColumn] = {}  # without those that the user has marked with _
        self.turning: list[tuple[str, str]] = []

    def add_column(self, index: int, cells: Cells, unit_below: str) -> None:
        """`unit_below` is the one in a row of units under the header."""
        area = self.area
        header = area.headers[index]
        known, unit = self.meanings[index]
        is_index = known is None and index in index_columns(area.headers)
        name = known
        if known in (None, "direction", *CAPACITIES):  # a first column such as NP may hold the ids
            name = by_its_cells(self.kind, area.headers, index, cells, self.missing_key) or known
            if name == "id" and not is_index:
                self.report.add(COLUMN_AS_IDS, self._place(index), f"the column {quoted(header)} is read as the ids")
        field = RawColumn(
            cells, self.grid.places(area.start + index, self.lines), unit or unit_below, self._place(index)
        )
        if name:
            self._read(name, index, field, has_two_units=unit_below not in ("", field.unit))
        elif not _is_blank(header, cells) and not (is_index and counts_up(cells)):
            self._leave_out(header, field)

    def table(self) -> RawTable:
        if self.unused:
            names = [quoted(header) for header in self.unused]
            subject = f"the column {names[0]} is" if len(names) == 1 else f"the columns {listed(names)} are"
            self.report.add(UNUSED_COLUMN, self._place(0), f"{subject} left unused")
        lines = self.grid.places(self.area.start, self.lines)
        return RawTable(
            self.kind,
            self.fields,
            lines,
            self.grid.delimiter,
            turning=self.turning,
            left_out=self.left_out,
            ids_are_nodes=squeezed(self.read_from.get("node", "")) == "id",
        )

    def _place(self, index: int) -> Place:
        """The place of a column's header."""
        return self.grid.place(self.area.top, self.area.start + index)

    def _read(self, name: str, index: int, field: RawColumn, has_two_units: bool) -> None:
        header = self.area.headers[index]
        if name in self.fields:
            both = f"{quoted(self.read_from[name])} and {quoted(header)} both mean {name}"
            self.report.fatal(field.place, f"{both}; keep one, or rename the other")
        elif has_two_units:
            self.report.error(field.place, f"{quoted(header)} has another unit in the row under it; keep one")
        remove_marks(field, TABLES[self.kind][name], self.report)
        if name == "case":
            check_case_names(self.grid, self.area.start + index, self.area.rows, self.report)
        self.fields[name] = field
        self.read_from[name] = header

    def _leave_out(self, header: str, field: RawColumn) -> None:
        """Leave an unknown column unused, or refuse it if it could be input."""
        cells = field.cells
        if not header:
            message = "this cell is under no header; name its column, or check the row's separators and decimal commas"
            self.report.error_rows(filled(cells), field.lines.__getitem__, message)
            return
        if not is_harmless(self.kind, header, cells):
            self.report.error(field.place, why_refused(self.kind, header, cells, self.missing_key))
            return
        if not header.startswith("_"):
            self.left_out[header] = field
        if doubt := doubt_of_column(self.kind, header, cells, [meaning.name for meaning in self.meanings]):
            self.report.add(DOUBTFUL_COLUMN, field.place, doubt)
        else:
            self.unused.append(header)
        if may_turn_sections(self.kind, header, cells):
            self.turning.append((field.place, header))
        if "id" not in self.fields:
            doubt = doubt_of_leaving_out(self.kind, self.area.headers, header, cells)
            if doubt:
                self.report.add(IDS_LEFT_OUT, field.place, doubt)


def _is_blank(header: str, cells: Cells) -> bool:
    """Whether a column has nothing to judge. In a table with no rows, its header is still judged."""
    return not filled(cells).any() if len(cells) else not header


def _unknown_table(headers: list[str]) -> str:
    """What to say of headers that are no table's."""
    if needs_a_name(headers):
        return "these rows may be loads or supports; say which in a title above them, or in the file's name"
    likeness = {kind: len({likely_column(kind, header) for header in headers[:30]} - {None}) for kind in TABLES}
    kind = max(likeness, key=likeness.__getitem__)
    unknown = [header for header, name in zip(headers, names_of(kind, headers), strict=True) if header and not name]
    if unknown and likeness[kind] > 1:
        return unknown_column(kind, unknown[0])
    return (
        f"the headers {listed([quoted(header) for header in headers if header])} are not those of any table; nodes"
        " need x, members start and end, supports node and fix, and loads node or member and a load such as fy"
    )


def _units_row(grid: CellGrid, area: TableArea) -> list[str] | None:
    """The unit of each column, if that is what the first row holds."""
    if not len(area.rows):
        return None
    cells = grid.row(int(area.rows[0]))[area.start : area.stop]
    names = names_of(area.hint.kind, area.headers)
    columns = TABLES[area.hint.kind]
    numeric = [index for index, name in enumerate(names) if name and columns[name].is_number]
    by_column = dict(enumerate(cells))
    if grid.is_spaced and len(cells) < len(names):  # spaces cannot show which cells are empty
        if len(cells) != len(numeric) or not all(is_unit(cell.strip("[]()")) for cell in cells):
            return None
        by_column = dict(zip(numeric, cells, strict=True))
    units = [""] * len(names)
    for index, name in enumerate(names):
        cell = by_column.get(index, "")
        is_bracketed = cell[:1] + cell[-1:] in ("[]", "()")
        text = cell[1:-1].strip() if is_bracketed else cell
        if name is None or text.lower() in ("", "-", "–", "unit", "units"):
            continue
        if index in numeric and (is_unit(text) or cell.startswith("[")):
            units[index] = text
        elif index in numeric or not is_bracketed:
            return None
    has_dash = not {"-", "–", "[-]"}.isdisjoint(cells)
    return units if any(units) or has_dash else None

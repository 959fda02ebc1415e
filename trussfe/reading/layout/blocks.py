"""From the rows under one header to a raw table, with a verdict on every cell that has no column."""

import re
from typing import NamedTuple

import numpy as np

from trussfe.errors import counted, listed
from trussfe.model import Ints
from trussfe.reading.layout.bare_rows import doubt_of_members
from trussfe.reading.layout.grid import Grid
from trussfe.reading.layout.headers import likely_column, unknown_column
from trussfe.reading.layout.kinds import MAX_COLUMNS, Hint, columns_of, needs_a_name
from trussfe.reading.layout.unknown_columns import (
    by_its_cells,
    counts_up,
    doubt_of_leaving_out,
    index_columns,
    is_harmless,
    may_turn_sections,
    missing_key,
    refusal,
)
from trussfe.reading.tables.cells import GUARDED as _GUARDED
from trussfe.reading.tables.cells import Cells, characters, filled
from trussfe.reading.tables.columns import FLAGS, MATRICES, PROPERTIES, SHORT_ROWS, TABLES
from trussfe.reading.tables.raw import Field, RawTable
from trussfe.reading.tables.report import Report, Unreadable, quoted
from trussfe.reading.values.numbers import plain_numbers
from trussfe.reading.values.units import is_unit

GUARDED = _GUARDED  # INTERIM: use trussfe.reading.tables.cells.GUARDED
Named = list[tuple[str | None, str]]  # the column that each header means, if any, and its unit


class Block(NamedTuple):
    top: int  # the header's row, or else the first row
    headers: list[str]
    start: int  # its columns in the grid
    stop: int | None  # None where nothing is to its right
    hint: Hint
    rows: Ints = np.zeros(0, int)


def read_block(grid: Grid, block: Block, delimiter: str, report: Report) -> RawTable:
    if implied := not block.headers:
        block = _with_implied_headers(grid, block, report)
    elif not block.hint.kind:
        raise Unreadable(_unknown_table(block.headers))
    kind, headers, start, rows = block.hint.kind, block.headers, block.start, block.rows
    named = columns_of(kind, headers)
    units = _units_row(grid, block, named, delimiter) if len(rows) and not implied else None
    rows = rows[units is not None :]
    columns = [grid.column(start + index, rows) for index in range(len(headers))]
    counts = np.zeros(len(rows), np.int32)
    for cells in columns:
        counts += filled(cells)
    if block.stop is None:
        _check_long_rows(grid, block, rows, counts, report)
    if not counts.all():  # beside a longer table
        rows, columns = rows[counts > 0], [cells[counts > 0] for cells in columns]
    block = block._replace(rows=rows)
    table = _table(grid, block, named, units or [""] * len(named), columns, report)
    if len(rows):
        _check_short_rows(grid, block, named, table.fields, implied or delimiter == " ", report)
    return table._replace(delimiter=delimiter)


def _table(grid: Grid, block: Block, named: Named, units: list[str], columns: list[Cells], report: Report) -> RawTable:
    kind, headers, lines = block.hint.kind, block.headers, grid.lines[block.rows]
    missing = missing_key(kind, [name for name, _ in named])
    fields: dict[str, Field] = {}
    read_from: dict[str, str] = {}
    unused, turning = [], []
    for index, (header, (known, unit), cells) in enumerate(zip(headers, named, columns, strict=True)):
        place, places = grid.place(block.top, block.start + index), grid.places(block.start + index, lines)
        is_index = known is None and index in index_columns(headers)
        name = by_its_cells(kind, headers, index, cells, missing) if known in (None, "direction") else None
        if name == "id" and not is_index:
            report.note(place, f"the column {quoted(header)} is read as the ids")
        if name := name or known:
            if name in fields:
                both = f"{quoted(read_from[name])} and {quoted(header)} both mean {name}"
                report.fatal(place, f"{both}; keep one, or rename the other")
            elif units[index] and unit and units[index] != unit:
                report.error(place, f"{quoted(header)} has another unit in the row under it; keep one")
            fields[name] = typed_field(Field(cells, places, unit or units[index], place), kind, name, report)
            read_from[name] = header
        elif (not filled(cells).any() and (len(cells) or not header)) or (is_index and counts_up(cells)):
            continue
        elif not header:
            message = "this cell is under no header; name its column, or check the row's separators and decimal commas"
            report.error_rows(filled(cells), places.__getitem__, message)
        elif not is_harmless(kind, header, cells):
            report.error(place, refusal(kind, header, cells, missing))
        else:
            unused.append(quoted(header))
            turning += [(place, header)] if may_turn_sections(kind, header, cells) else []
            if "id" not in fields and (doubt := doubt_of_leaving_out(kind, headers, header, cells)):
                report.warn(place, doubt)
    if unused:
        subject = f"the column {unused[0]} is" if len(unused) == 1 else f"the columns {listed(unused)} are"
        report.note(grid.place(block.top, block.start), f"{subject} left unused")
    return RawTable(kind, fields, grid.places(block.start, lines), turning=turning)


def typed_field(field: Field, kind: str, name: str, report: Report) -> Field:
    """Without the marks that people and spreadsheets put in cells: a dash for nothing, an apostrophe before text."""
    if name != "id" and (dashes := _dashes(field.cells, TABLES[kind][name].holds)).any():
        report.note(field.lines[int(dashes.argmax())], "a dash is read as an empty cell")
        field.cells[dashes] = b""
    return field._replace(cells=_unguarded(field.cells))


def _with_implied_headers(grid: Grid, block: Block, report: Report) -> Block:
    """Rows of numbers alone are nData or eData, or the ends or plane coordinates of a table that is named."""
    stop = min(block.stop or MAX_COLUMNS, int(grid.counts[block.rows].max()))
    used = [index for index in range(block.start, stop) if filled(grid.column(index, block.rows)).any()] or [
        block.start
    ]
    start, width = used[0], used[-1] + 1 - used[0]
    forms = {(name, size): names for name in MATRICES for size, names in SHORT_ROWS[name].items()}
    if block.hint.exact:
        forms.update({(name, 2): SHORT_ROWS[name][2] for name in MATRICES.values()})
        forms = {key: names for key, names in forms.items() if block.hint.name in (key[0], MATRICES.get(key[0]))}
    # Empty cells may pad every row, and a row that is longer than most is at fault.
    usual = int(np.bincount(grid.counts[block.rows]).argmax()) - start
    for wanted in (width,) if block.stop else sorted((usual, width)):
        for (name, size), names in forms.items():
            if size == wanted:
                if block.hint.name != name or name not in MATRICES:
                    report.note(
                        grid.place(block.top), f"there is no header, so the columns are read as {' '.join(names)}"
                    )
                if name == "eData":
                    _check_members(grid, block._replace(start=start), report)
                return block._replace(headers=names, start=start, hint=Hint(MATRICES.get(name, name)))
    if block.hint.exact and block.hint.kind not in MATRICES.values():
        columns = " ".join(list(TABLES[block.hint.kind])[:6])
        raise Unreadable(f"these rows of {block.hint.kind} have no header; add one, with columns such as {columns}")
    raise Unreadable(
        f"these rows have {counted(width, 'column')} and no header; add one, such as id,x,y or id,start,end,E,A"
        " (without one, nData is x y Fx Fy Rx Ry or x y z Fx Fy Fz Rx Ry Rz, and eData is i j E A)"
    )


def _check_members(grid: Grid, block: Block, report: Report) -> None:
    """The name eData says what the columns are, so there a doubt is only a warning."""
    rows = block.rows[filled(grid.column(block.start, block.rows))][:10_000]
    if not len(rows):
        return
    columns = [np.strings.replace(grid.column(block.start + index, rows), b",", b".") for index in range(4)]
    doubt = doubt_of_members([plain_numbers(cells, filled(cells)) for cells in columns])
    if doubt and block.hint.name != "eData":
        raise Unreadable(doubt)
    if doubt:
        report.warn(grid.place(block.top, block.start), doubt)


def _unknown_table(headers: list[str]) -> str:
    if needs_a_name(headers):
        return "these rows may be loads or supports; say which in a title above them, or in the file's name"
    guesses = {kind: [likely_column(kind, header) for header in headers[:30]] for kind in TABLES}
    kind = max(guesses, key=lambda kind: len(set(guesses[kind]) - {None}))
    unknown = [
        header for header, (name, _) in zip(headers, columns_of(kind, headers), strict=True) if header and not name
    ]
    if unknown and len(set(guesses[kind]) - {None}) > 1:
        return unknown_column(kind, unknown[0])
    return (
        f"the headers {listed([quoted(header) for header in headers if header])} are not those of any table; nodes"
        " need x, members start and end, supports node and fix, and loads node or member and a load such as fy"
    )


def _units_row(grid: Grid, block: Block, named: Named, delimiter: str) -> list[str] | None:
    """The unit of each column, if that is what the first row holds."""
    cells = grid.row(int(block.rows[0]))[block.start : block.stop]
    columns = TABLES[block.hint.kind]
    if delimiter == " " and len(cells) < len(named):  # spaces cannot show which cells are empty
        numeric = [index for index, (name, _) in enumerate(named) if name and columns[name].is_number]
        if len(cells) != len(numeric) or not all(is_unit(cell.strip("[]()")) for cell in cells):
            return None
        cells = [cells[numeric.index(index)] if index in numeric else "" for index in range(len(named))]
    units = [""] * len(named)
    for index, (cell, (name, _)) in enumerate(zip(cells, named, strict=False)):
        text = cell[1:-1].strip() if cell[:1] + cell[-1:] in ("[]", "()") else cell
        if text in ("", "-", "–") or text.lower() in ("unit", "units") or name is None:
            continue
        if not columns[name].is_number:
            if text == cell:
                return None
        elif is_unit(text) or cell.startswith("["):
            units[index] = text
        else:
            return None
    return units if any(units) or {"-", "–", "[-]"} & set(cells) else None


def _dashes(cells: Cells, holds: str) -> Cells:
    dashes = "-" if holds == "id" else "-–—"  # only the first is guarded where it is an id
    initials = cells.view("<u8")[:: cells.itemsize // 8]
    return np.isin(initials, [int.from_bytes(dash.encode(), "little") for dash in dashes])


def _unguarded(cells: Cells) -> Cells:
    codes = characters(cells)
    if (codes[:, 0] == ord("'")).any():
        guarded = (codes[:, 0] == ord("'")) & np.isin(codes[:, 1], list(GUARDED.encode()))
        codes[guarded, :-1] = codes[guarded, 1:]
        codes[guarded, -1] = 0
    return cells


def _check_long_rows(grid: Grid, block: Block, rows: Ints, counts: Ints, report: Report) -> None:
    stop = block.start + len(block.headers)
    suspects = rows[(grid.counts[rows] > stop) & (grid.filled[rows] > counts)]
    # Beside another table, a suspect may only have cells to the left.
    beyond = np.array(
        [len(grid.row(row)) > stop for row in suspects.tolist()] if block.start else [True] * len(suspects), bool
    )
    if grid.lettered:
        _check_cells_beside(grid, suspects[beyond], stop, report)
        return
    report.error_rows(
        beyond,
        lambda index: grid.place(int(suspects[index]), stop),
        lambda index: (
            f"this row has {len(grid.row(int(suspects[index]))) - block.start} cells, but the table has "
            f"{len(block.headers)} columns; look for a stray separator or a decimal comma"
        ),
    )
    report.incomplete |= bool(beyond.any())


def _check_cells_beside(grid: Grid, rows: Ints, stop: int, report: Report) -> None:
    """In a sheet, words that stand apart from a table are a remark."""
    remarks = []
    for row in rows.tolist():
        cells = {index: cell for index, cell in enumerate(grid.row(row)) if cell and index >= stop}
        place = grid.place(row, min(cells, default=stop))
        if stop not in cells and all(re.match(r"[^\W\d]{3}", cell) for cell in cells.values()):
            remarks.append(place)
        else:
            report.fatal(place, "this cell is under no header; name its column, or move it to a sheet of its own")
    if remarks:
        report.note(remarks[0], "this stands beside the table, so it is taken for a remark")


def _check_short_rows(
    grid: Grid,
    block: Block,
    named: Named,
    fields: dict[str, Field],
    strict: bool,
    report: Report,
) -> None:
    """A row may stop early only where the cells left off are plausibly empty, since one may be lost from its middle."""
    widths = grid.counts[block.rows] - block.start
    if widths.min() >= len(named):
        return
    columns = TABLES[block.hint.kind]
    values = {name: field.cells for name, field in fields.items() if columns[name].is_number or name in FLAGS}
    spells_zeros = any(
        (plain_numbers(cells[:1000], filled(cells[:1000])) == 0).any()
        for name, cells in values.items()
        if name not in ("x", "y", "z")
    )
    needed = len(named) if strict else 0
    for index, (name, _) in enumerate(named):
        always_given = name in PROPERTIES and name in values and filled(values[name])[widths > index].all()
        if name in ("x", "y", "z", "start", "end") or always_given or (spells_zeros and name in values):
            needed = max(needed, index + 1)
    places = grid.places(block.start, grid.lines[block.rows])
    report.error_rows(
        widths < needed,
        places.__getitem__,
        lambda row: (
            f"this row has {counted(widths[row], 'cell')}, but the table has {len(named)} columns "
            f"({' '.join(block.headers[:12])}); fill it in, so that no value is under the wrong column"
        ),
    )
    report.incomplete |= bool((widths < needed).any())
    used = max((index + 1 for index, (name, _) in enumerate(named) if name in fields), default=0)
    if (widths < used).any():
        message = "this row has fewer cells than the header; those at its end are taken as empty"
        report.warn(places[int((widths < used).argmax())], message)

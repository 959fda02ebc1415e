"""What can be told for certain about the rows of a sheet, a text file, a variable or a key, for a draft of `read`."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from trussfe.model import Ints
from trussfe.reading.formats.contents import FileContents, RawSheet
from trussfe.reading.layout.blocks import LikeRows, blocks_in
from trussfe.reading.layout.doubtful_columns import doubt_of_column
from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.header_rows import count_filled, is_header, only_numbers_columns
from trussfe.reading.layout.header_search import headers_that_fit
from trussfe.reading.layout.headers import UNKNOWN, bare_word, split_unit
from trussfe.reading.layout.kinds import (
    AT_NODES,
    MAX_COLUMNS,
    Hint,
    are_results,
    columns_of,
    hint_of,
    kind_under,
    names_of,
    score,
    side_by_side,
)
from trussfe.reading.layout.unknown_columns import (
    LABELS,
    counts_up,
    index_columns,
    is_harmless,
    looks_like_ids,
    may_turn_sections,
    missing_key,
)
from trussfe.reading.tables.cells import Cells, filled
from trussfe.reading.tables.columns import MATRICES, SHORT_ROWS, TABLES
from trussfe.reading.tables.parts import ALL_ROWS, OPEN_CHOICE

_SHOWN = 3  # rows, and lines above them
_JUDGED = 10_000  # rows of each column


class ProposedTable(NamedTuple):
    """The `table` and the `columns` of one part."""

    table: str
    columns: list[str] | dict[str, str]
    left_out: list[str]  # the headers of the columns that are not read


class Proposal(NamedTuple):
    """What a draft says of one block of rows."""

    rows: range | None  # as in a part; None for all
    size: int
    shown: list[list[str]]
    tables: list[ProposedTable]  # side by side; none if the rows are plainly no input: a count, or results
    may_begin_with_header: bool = False  # its first row is 0 1 2 and so on, as a data frame's header is


def proposals_for(contents: FileContents, name: str, hint: Hint) -> Iterator[Proposal]:
    """One for each block of the sheet, variable or key of this name. `hint` is what the name says."""
    sheet = contents.sheet(name, ALL_ROWS)
    grid = sheet.grid
    if not grid.delimiter:
        if len(sheet.used_rows()):
            yield _for_values(sheet, hint)
        return
    blocks = list(blocks_in(grid))
    if sum(not _is_one_value(grid, block) for block in blocks) > 1:  # the name cannot speak of them all
        hint = Hint()
    for block in blocks:
        headers = headers_that_fit(grid, block.above, block.rows[0])
        if headers and not is_header(headers) and not grid.numeric[block.rows[0]]:  # they may be a row of names too
            block.rows.insert(0, block.above.pop())
        named = _title_of(grid, block) or hint
        first_row = grid.row(block.rows[0])
        is_counting = not headers and len(block.rows) > 1 and _counts_columns(first_row)
        if is_counting and named.name in MATRICES and only_numbers_columns(first_row):
            block.above.append(block.rows.pop(0))
            is_counting = False
        rows = range(int(sheet.numbers[block.rows[0]]), int(sheet.numbers[block.rows[-1]]) + 1)
        is_no_input = are_results(name, headers) if headers else _is_one_value(grid, block)
        tables = []
        if not is_no_input:
            alone = contents.sheet(name, rows)  # split as `read` will split it
            tables = _tables(_columns(alone, alone.used_rows(rows)), headers, named)
        if block is blocks[-1] and block.rows[-1] == sheet.used_rows()[-1]:
            rows = range(rows.start, ALL_ROWS.stop)
        shown = [grid.row(row) for row in block.above[-_SHOWN:] + block.rows[:_SHOWN]]
        yield Proposal(rows, len(block.rows), shown, tables, is_counting)


def _counts_columns(cells: list[str]) -> bool:
    numbers = cells if cells[0] else cells[1:]  # an index has no header
    return len(numbers) > 1 and numbers == [str(number) for number in range(len(numbers))]


def _is_one_value(grid: CellGrid, block: LikeRows) -> bool:
    return len(block.rows) == 1 and len(" ".join(grid.row(block.rows[0])).split()) == 1


def _title_of(grid: CellGrid, block: LikeRows) -> Hint | None:
    """The nearest line above a block that is the name of a table."""
    for row in reversed(block.above[-_SHOWN:]):
        hint = hint_of(" ".join(grid.uncommented_row(row)))
        if hint.exact:
            return hint
    return None


def _for_values(sheet: RawSheet, hint: Hint) -> Proposal:
    """A matrix or a list is one block."""
    rows = sheet.used_rows()
    shown = [sheet.grid.row(row) for row in rows[:_SHOWN].tolist()]
    columns = _columns(sheet, rows)
    if not sheet.headers:
        values = columns[1:] if sheet.keyed else columns
        return Proposal(None, len(rows), shown, [ProposedTable(_named_kind(hint), _bare_columns(values, hint), [])])
    keys = list(sheet.headers)
    headers = ["id", *keys] if sheet.keyed else keys
    kind = _headed_kind(headers, hint)
    names = _headed_columns(kind, headers, columns)
    if sheet.keyed:
        names = names[1:]
    renamed = {old: new for old, new in zip(keys, names, strict=False) if old != new}
    shown.insert(0, ["", *keys] if sheet.keyed else keys)
    left_out = [key for key, name in renamed.items() if name == "_"]
    return Proposal(None, len(rows), shown, [ProposedTable(kind or OPEN_CHOICE, renamed, left_out)])


def _columns(sheet: RawSheet, rows: Ints) -> list[Cells]:
    """Up to the last column that is not empty."""
    width = min(int(sheet.grid.counts[rows].max(initial=0)), MAX_COLUMNS)
    columns = [sheet.grid.column(index, rows[:_JUDGED]) for index in range(width)]
    while columns and not filled(columns[-1]).any():
        columns.pop()
    return columns


def _tables(columns: list[Cells], headers: list[str], hint: Hint) -> list[ProposedTable]:
    """The tables that stand side by side in a block."""
    headers = (headers + [""] * len(columns))[: len(columns)]
    is_used = [bool(filled(cells).any() or header) for cells, header in zip(columns, headers, strict=True)]
    after_gaps = [index for index, used in enumerate(is_used) if used and (index == 0 or not is_used[index - 1])]
    starts = _starts_by_headers(headers, after_gaps)
    if not starts:
        starts = after_gaps[:1] if is_header(headers) else after_gaps
    for start, stop in pairwise([*after_gaps, len(columns)]):
        if any(is_used[index] and not headers[index] for index in range(start, stop)):  # it is no part of a headed one
            starts = sorted({*starts, start})
    if len(starts) > 1:
        hint = Hint()
    tables = []
    for start, stop in pairwise([*starts, len(columns)]):
        while not is_used[stop - 1]:
            stop -= 1
        tables.append(_table(columns[start:stop], headers[start:stop], hint, start))
    return tables


def _table(columns: list[Cells], headers: list[str], hint: Hint, start: int) -> ProposedTable:
    """Of the columns that begin at `start`."""
    is_under_title = len(headers) > 1 and count_filled(headers) == 1 and hint_of(headers[0]).exact
    if is_under_title:
        hint = hint_of(headers[0])
    if is_under_title or not any(headers):
        return ProposedTable(_named_kind(hint), ["_"] * start + _bare_columns(columns, hint), [])
    kind = _headed_kind(headers, hint)
    names = _headed_columns(kind, headers, columns)
    left_out = [header for header, name in zip(headers, names, strict=True) if header and name == "_"]
    return ProposedTable(kind or OPEN_CHOICE, ["_"] * start + names, left_out)


def _starts_by_headers(headers: list[str], after_gaps: list[int]) -> list[int]:
    """Where tables side by side begin. An empty column ends one, unless a header after it is one of that table's."""
    starts: list[int] = []
    is_begun = False  # by unknown headers just before its first known one
    for start, stop, kind in side_by_side(headers):
        known = [index for index, name in enumerate(names_of(kind, headers[start:stop]), start) if name]
        others = [index for index in after_gaps if max(known, default=start) < index < stop]
        if not is_begun:
            starts.append(start)
        starts += others
        is_begun = bool(others) and stop not in after_gaps
    return starts


def _named_kind(hint: Hint) -> str:
    return hint.kind if hint.exact else OPEN_CHOICE


def _bare_columns(columns: list[Cells], hint: Hint) -> list[str]:
    """Only nData and eData say what their columns are."""
    if hint.name in MATRICES and len(columns) in SHORT_ROWS[hint.name]:
        return list(SHORT_ROWS[hint.name][len(columns)])
    return [OPEN_CHOICE if filled(cells).any() else "_" for cells in columns]


def _headed_kind(headers: list[str], hint: Hint) -> str:
    """Empty unless the name says which table it is, or more than half of the headers do."""
    if hint.exact:
        return kind_under(hint, headers)
    kind = kind_under(Hint(), headers)
    return kind if kind and 2 * score(kind, headers) > count_filled(headers) else ""


def _headed_columns(kind: str, headers: list[str], columns: list[Cells]) -> list[str]:
    """For each header: its column, `_` or an open choice."""
    meanings = columns_of(kind, headers) if kind else [UNKNOWN] * len(headers)
    meant = [meaning.name for meaning in meanings]
    names = []
    for header, (name, unit), cells in zip(headers, meanings, columns, strict=False):
        if name and meant.count(name) == 1:
            names.append(_with_unit(name, unit) if TABLES[kind][name].is_number else name)
        elif not filled(cells).any() or (kind and not name and _can_be_left_out(kind, header, cells, meant)):
            names.append("_")
        else:
            _, unit = split_unit(header)
            names.append(_with_unit(OPEN_CHOICE, unit))
    index = index_columns(headers)
    if index and kind and missing_key(kind, meant) == "id" and names[index[-1]] == OPEN_CHOICE:
        names[index[-1]] = "id"
    if kind == "supports" and OPEN_CHOICE in names:  # `id` is taken for the node only for want of another column
        is_id = [bare_word(header) == "id" for header in headers]
        names = [OPEN_CHOICE if name == "node" and is_id[place] else name for place, name in enumerate(names)]
    return names


def _with_unit(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def _can_be_left_out(kind: str, header: str, cells: Cells, meant: list[str | None]) -> bool:
    """Nothing is, while the table lacks a column that it needs."""
    if header.startswith("_"):
        return True
    may_be_ids = missing_key(kind, meant) and looks_like_ids(cells)
    lacks_ends = kind == "members" and not {"start", "end"} <= set(meant)
    if not header or may_be_ids or lacks_ends:
        return False
    if doubt_of_column(kind, header, cells, meant):
        return False
    if kind in AT_NODES and not _is_label(header, cells):  # it may have the cases, or the nodes
        return False
    return is_harmless(kind, header, cells) and not may_turn_sections(kind, header, cells)


def _is_label(header: str, cells: Cells) -> bool:
    return bare_word(header) in (*LABELS, "id") or counts_up(cells)

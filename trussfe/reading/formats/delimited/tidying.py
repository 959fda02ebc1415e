"""Leaves out of a text's cells what is no data: comments after a row, rules, and the semicolons that end rows."""

import re
from itertools import chain

import numpy as np

from trussfe.model import Bools, Ints
from trussfe.reading.layout.header_rows import is_header
from trussfe.reading.layout.headers import column_of
from trussfe.reading.layout.kinds import kind_of
from trussfe.reading.layout.spans import CellSpans

TRAILING_COMMENT = r" (?<=[\d;] ) *[#%] "  # after a digit or a semicolon; the space comes first, to be found quickly
_MOST_HEADERS = 2000  # rows without a number that are tried as headers


def is_rule(line: str) -> bool:
    """Whether a line only parts others, as `-----` and `|---|---|` do."""
    return ("---" in line or "===" in line) and bool(re.fullmatch(r"[-=+|:,; \t]+", line))


def cut_trailing_comments(spans: CellSpans, delimiter: str) -> None:
    """End each row where a comment begins, as in `1, 2, 200, 500  # the top chord`."""
    if b"#" not in spans.data and b"%" not in spans.data:
        return
    matches = re.finditer(TRAILING_COMMENT.encode(), spans.data)
    edges = np.fromiter(chain.from_iterable(match.span() for match in matches), np.int32)
    gaps = edges[::2]  # where the spaces before each mark begin
    marks = edges[1::2] - len("# ")
    if delimiter != " ":  # else no name has a space
        follows_one_space = marks == gaps + 1
        is_comment = np.ones(len(marks), bool)
        is_comment[follows_one_space] = ~_is_in_a_name(spans, marks[follows_one_space])
        gaps = gaps[is_comment]
        marks = marks[is_comment]
    rows, first_in_row = np.unique(spans.rows_of(spans.cells_at(marks)), return_index=True)
    cells = spans.cells_at(marks[first_in_row])
    spans.counts[rows] = cells - spans.first[rows] + 1
    spans.stops[cells] = np.maximum(gaps[first_in_row], spans.starts[cells])
    if delimiter == " ":
        _drop_empty_last_cells(spans, rows)


def _is_in_a_name(spans: CellSpans, marks: Ints) -> Bools:
    """Whether each mark is a part of a name, as in `wind 100 % left`. The header above it says what its cell is."""
    if not len(marks):
        return np.zeros(0, bool)
    cells = spans.cells_at(marks)
    rows = spans.rows_of(cells)
    columns = cells - spans.first[rows]
    is_case = np.zeros(len(marks), bool)
    fills_row = np.zeros(len(marks), bool)  # the cells after it are just those that the header asks for
    wordy_rows = np.flatnonzero((spans.count_numeric() == 0) & (spans.count_filled() > 1))
    for row in wordy_rows[:_MOST_HEADERS].tolist():
        headers = spans.row(row)
        if is_header(headers):
            is_below = rows > row
            is_case[is_below] = np.isin(columns[is_below], _columns_of_cases(headers))
            fills_row[is_below] = ((spans.counts[rows] == spans.counts[row]) & (columns < len(headers) - 1))[is_below]
    is_percent = spans.codes[marks] == ord("%")
    is_in_name = is_case & (is_percent | fills_row)
    for index in np.flatnonzero(is_case & ~is_in_name).tolist():
        before = spans.data[spans.starts[cells[index]] : marks[index]]
        is_in_name[index] = len(before.split()) > 1 and b"%" not in before  # `W1 # left` ends in a comment
    return is_in_name


def _columns_of_cases(headers: list[str]) -> list[int]:
    if kind_of(headers) == "combinations":
        return [index for index, header in enumerate(headers) if column_of("combinations", header).name != "factor"]
    return [index for index, header in enumerate(headers) if column_of("loads", header).name == "case"]


def tidy_rows(spans: CellSpans, delimiter: str) -> None:
    if delimiter != ";" and b";" in spans.data:
        _cut_last_semicolons(spans, delimiter)
    changed: dict[int, list[str]] = {}
    if delimiter == " ":
        changed |= _with_units_joined(spans)
    for row in _rules(spans):
        changed[row] = []
    spans.replace_rows(changed)


def _cut_last_semicolons(spans: CellSpans, delimiter: str) -> None:
    """Rows may end as those of a MATLAB matrix do."""
    rows = np.flatnonzero(spans.counts > 0)
    cells = spans.first[rows] + spans.counts[rows] - 1
    for mark in b"; ":  # and one space before it
        ends_with_mark = (spans.stops[cells] > spans.starts[cells]) & (spans.codes[spans.stops[cells] - 1] == mark)
        cells = cells[ends_with_mark]
        spans.stops[cells] -= 1
    if delimiter == " ":
        _drop_empty_last_cells(spans, rows)


def _drop_empty_last_cells(spans: CellSpans, rows: Ints) -> None:
    """Between spaces there are no empty cells."""
    last = spans.first[rows] + spans.counts[rows] - 1
    spans.counts[rows[spans.stops[last] == spans.starts[last]]] -= 1


def _with_units_joined(spans: CellSpans) -> dict[int, list[str]]:
    """The rows in which a bracket follows a word, with the two as one cell: `x [m]` is one header."""
    initials = spans.codes.take(spans.starts)
    brackets = np.flatnonzero((initials == ord("[")) | (initials == ord("(")))
    joined = {}
    for row in dict.fromkeys(spans.rows_of(brackets).tolist()):
        cells: list[str] = []
        for cell in spans.row(row):
            if cells and cell.startswith(("[", "(")) and re.search(r"[^\W\d]$", cells[-1]):
                cells[-1] += cell
            else:
                cells.append(cell)
        joined[row] = cells
    return joined


def _rules(spans: CellSpans) -> list[int]:
    rows: set[int] = set()
    for mark in (b"-", b"="):
        if mark in spans.data:  # one byte is found far sooner than three
            positions = np.array([match.start() for match in re.finditer(3 * mark + b"+", spans.data)], np.int32)
            rows.update(spans.rows_of(spans.cells_at(positions)).tolist())
    return [row for row in rows if is_rule(" ".join(spans.row(row)))]

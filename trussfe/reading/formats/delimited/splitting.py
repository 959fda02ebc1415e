"""Splits a text into cells: with arrays, or with the csv module if it has quotes."""

import csv
import io
import re
from collections.abc import Iterable

import numpy as np

from trussfe.messages import Place
from trussfe.reading.formats.delimited.tidying import cut_trailing_comments, tidy_rows
from trussfe.reading.layout.grid import COMMENT_MARKS, CellGrid
from trussfe.reading.layout.spans import CELL_END, ROW_END, CellSpans
from trussfe.reading.tables.cells import lines_kept_apart
from trussfe.reading.tables.raw import RowPlaces
from trussfe.reading.tables.report import refusal

_END = "\n\n"  # is added to a text, so that a quote that is never closed can be seen to swallow it


def split(text: str, delimiter: str, file: str, first_line: int = 1) -> CellGrid:
    """The cells of a text that stands in `file` from `first_line` on."""
    if '"' in text:
        return split_quoted(text, delimiter, file, first_line)
    if delimiter == " ":
        spans = CellSpans.of_words(text, file)
        spans.blank_tabs()
    else:
        spans = CellSpans.between(text, delimiter, file)
        if delimiter != "\t":
            spans.blank_tabs()
        spans.trim()
    cut_trailing_comments(spans, delimiter)
    tidy_rows(spans, delimiter)
    numbers = np.arange(first_line, first_line + len(spans.counts), dtype=np.int32)
    return CellGrid(spans, RowPlaces(file, numbers), delimiter)


def split_quoted(text: str, delimiter: str, file: str, first_line: int = 1) -> CellGrid:
    """For cells that may hold delimiters, quotes or line breaks."""
    if CELL_END in text or ROW_END in text:
        before = re.split(f"[{CELL_END}{ROW_END}]", text, maxsplit=1)[0]
        raise refusal(Place(file, first_line + before.count("\n")), "there is a control character here; remove it")
    reader = csv.reader(_lines_for_csv(text, delimiter), delimiter=delimiter, skipinitialspace=True)
    rows: list[str] = []  # each with CELL_END between its cells
    try:
        rows.extend(map(CELL_END.join, reader))
    except csv.Error:  # a cell has grown too long, as under a quote that is never closed
        rows.append(_END)
    numbers = np.arange(first_line, first_line + len(rows), dtype=np.int32)
    if reader.line_num > len(rows) or rows[-1] == _END:
        line_breaks = np.array([row.count("\n") for row in rows])
        numbers[1:] += np.cumsum(line_breaks[:-1], dtype=np.int32)
        for row in np.flatnonzero(line_breaks).tolist():
            rows[row] = _of_several_lines(rows[row], delimiter, Place(file, int(numbers[row])))
    spans = CellSpans.between(ROW_END.join(rows), CELL_END, file, ROW_END)
    spans.trim()
    tidy_rows(spans, delimiter)
    return CellGrid(spans, RowPlaces(file, numbers), delimiter)


def _lines_for_csv(text: str, delimiter: str) -> Iterable[str]:
    """The csv module cannot be told that a tab is a space, or that a quote in a comment opens nothing."""
    lines: Iterable[str] = io.StringIO(text + _END)
    if delimiter != "\t" and "\t" in text:
        lines = (line.replace("\t", " ") for line in lines)
    if delimiter == " ":
        lines = (line.strip(" \n") + "\n" for line in lines)
    if any(mark in text for mark in COMMENT_MARKS):
        lines = (line.replace('"', "") if line.startswith(COMMENT_MARKS) else line for line in lines)
    return lines


def _of_several_lines(row: str, delimiter: str, place: Place) -> str:
    """A row that has a line break in quotes. Rows that an open quote has swallowed must not pass for text."""
    cells = row.split(CELL_END)
    for cell in cells:
        holds_rows = delimiter != " " and any(line.count(delimiter) > 1 for line in cell.split("\n")[1:])
        if holds_rows or cell.endswith(_END):
            raise refusal(place, "a quote opens here and is not closed; close it, or remove it")
    return CELL_END.join(map(lines_kept_apart, cells))

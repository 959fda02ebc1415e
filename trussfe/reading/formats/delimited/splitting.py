"""Splits a text into cells: with arrays, or with the csv module if it has quotes."""

import csv
import io
import re
from collections.abc import Iterator

import numpy as np

from trussfe.messages import Place
from trussfe.reading.formats.delimited.tidying import cut_trailing_comments, tidy_rows
from trussfe.reading.layout.grid import COMMENT_MARKS, CellGrid
from trussfe.reading.layout.spans import CELL_END, ROW_END, CellSpans
from trussfe.reading.tables.cells import lines_kept_apart
from trussfe.reading.tables.raw import Lines
from trussfe.reading.tables.report import refusal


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
    return CellGrid(spans, Lines(file, numbers), delimiter)


def split_quoted(text: str, delimiter: str, file: str, first_line: int = 1) -> CellGrid:
    """For cells that may hold delimiters, quotes or line breaks."""
    if CELL_END in text or ROW_END in text:
        before = re.split(f"[{CELL_END}{ROW_END}]", text, maxsplit=1)[0]
        raise refusal(Place(file, first_line + before.count("\n")), "there is a control character here; remove it")
    reader = csv.reader(_lines_for_csv(text, delimiter), delimiter=delimiter, skipinitialspace=True)
    numbers = []  # the line on which each row begins

    def rows() -> Iterator[list[str]]:
        line = first_line
        try:
            for cells in reader:
                next_line = first_line + reader.line_num
                yield cells if next_line == line + 1 else _of_several_lines(cells, delimiter)
                numbers.append(line)
                line = next_line
        except csv.Error:
            raise refusal(Place(file, line), "a quote opens here and is not closed; close it, or remove it") from None

    spans = CellSpans.of_rows(rows(), file)
    tidy_rows(spans, delimiter)
    return CellGrid(spans, Lines(file, np.array(numbers, np.int32)), delimiter)


def _lines_for_csv(text: str, delimiter: str) -> Iterator[str]:
    """The csv module cannot be told that a tab is a space, or that a quote in a comment opens nothing.

    Two line breaks are added at the end, so that a quote that is never closed can be seen to swallow them.
    """
    for line in io.StringIO(text + "\n\n"):
        if delimiter != "\t":
            line = line.replace("\t", " ")
        if delimiter == " ":
            line = line.strip(" \n") + "\n"
        yield line.replace('"', "") if line.startswith(COMMENT_MARKS) else line


def _of_several_lines(cells: list[str], delimiter: str) -> list[str]:
    """The cells of a row that has a line break in quotes. Rows that an open quote swallowed must not pass for text."""
    for cell in cells:
        holds_rows = delimiter != " " and any(line.count(delimiter) > 1 for line in cell.split("\n")[1:])
        if holds_rows or cell.endswith("\n\n"):
            raise csv.Error
    return [lines_kept_apart(cell) for cell in cells]

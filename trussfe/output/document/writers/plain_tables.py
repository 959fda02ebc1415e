"""Tables whose columns are lined up with spaces, for plain text and for Markdown."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.output.document.blocks import Sheet, names
from trussfe.output.document.layout import SpeltSheet, longest, sheet_parts, spelt_column, spelt_sheet
from trussfe.output.document.numerals import DIGITS, result_texts
from trussfe.output.document.rows import blocks, interleaved, spelt
from trussfe.results.tables import Column, Names

MOST_TABULATED = 5000  # cells; tabulate lines up decimal points, but is too slow for more
NUMBER_WIDTH = 12  # in a huge table, where the numbers are not measured
MOST_TEXT_WIDTH = 40
_COLOURS = {"bad": 31, "wary": 33}  # red and yellow, on a terminal


class TableStyle(NamedTuple):
    is_markdown: bool
    page_width: int  # a working's tables are cut to fit it
    set_header: Callable[[str], str]
    set_cells: Callable[[Sequence[str]], Sequence[str]]
    has_colour: bool = False  # for the rows of a table that is short enough to read


class _StreamedColumn(NamedTuple):
    header: str
    values: np.ndarray  # floats, or else texts that are ready to print
    is_text: bool
    width: int
    is_padded: bool = True

    @property
    def text_field(self) -> str:
        if not self.is_padded:
            return "%-1s"  # only an empty cell gets a space
        return f"%-{self.width}s" if self.is_text else f"%{self.width}s"


def plain_tables(sheet: Sheet, style: TableStyle, caption: Callable[[str], str]) -> Iterator[str]:
    """The sheet, in one part or several. `caption` sets the title of a part, with the line ends that follow it."""
    if sheet.role == "working":
        parts = sheet_parts(sheet, style.page_width)
        yield "\n".join(caption(part.title) + _tabulated(part, style) for part in parts)
    elif 0 < sheet.rows * len(sheet.columns) <= MOST_TABULATED:
        yield caption(sheet.title) + _tabulated(spelt_sheet(sheet), style, sheet.statuses)
    else:
        yield caption(sheet.title)
        yield from _streamed(sheet, style)


def coloured(line: str, status: str) -> str:
    """What is good stays plain, so that the rest stands out."""
    if status not in _COLOURS:
        return line
    return f"\x1b[{_COLOURS[status]}m{line}\x1b[0m"


def _tabulated(sheet: SpeltSheet, style: TableStyle, statuses: Names | None = None) -> str:
    from tabulate import tabulate

    of_numbers = "right" if style.is_markdown else "decimal"
    table = tabulate(
        zip(*(style.set_cells(column.cells) for column in sheet.columns), strict=True),
        headers=[style.set_header(column.header) for column in sheet.columns],
        tablefmt="pipe" if style.is_markdown else "simple",
        colalign=["left" if column.is_text else of_numbers for column in sheet.columns],
        disable_numparse=True,
    )
    header, rule, *rows = table.split("\n")
    if style.has_colour and statuses:
        rows = [coloured(row, statuses.choices[pick]) for row, pick in zip(rows, statuses.picks.tolist(), strict=True)]
    if not style.is_markdown:
        for row in reversed(sheet.group_starts):
            rows.insert(row, "")
    return "\n".join([header, rule, *rows]) + "\n"


def _streamed(sheet: Sheet, style: TableStyle) -> Iterator[str]:
    """A block of rows at a time, each with one `%`."""
    columns = [_streamed_column(sheet, header, column, style) for header, column in sheet.columns]
    if columns[-1].is_text:
        columns[-1] = columns[-1]._replace(width=max(len(columns[-1].header), 1), is_padded=False)
    yield _line([column.text_field % column.header for column in columns], style)
    yield _rule(columns, style)

    are_known_floats = [column.values.dtype != object and not np.isnan(column.values).any() for column in columns]
    fields = []
    for column, is_known_floats in zip(columns, are_known_floats, strict=True):
        fields.append(DIGITS.replace("%", f"%{column.width}") if is_known_floats else column.text_field)
    template = _line(fields, style)
    for block in blocks(sheet.rows, len(columns)):
        cells = []
        for column, is_known_floats in zip(columns, are_known_floats, strict=True):
            values = column.values[block]
            cells.append(values.tolist() if is_known_floats or values.dtype == object else result_texts(values))
        yield template * (block.stop - block.start) % interleaved(cells)


def _streamed_column(sheet: Sheet, header: str, column: Column, style: TableStyle) -> _StreamedColumn:
    header = style.set_header(header)
    is_text = True
    if not isinstance(column, Names):
        if sheet.role == "results" and column.dtype != object:
            return _StreamedColumn(header, column, is_text=False, width=max(NUMBER_WIDTH, len(header)))
        written = spelt_column(header, column, sheet.role)
        column = names(written.cells)
        is_text = written.is_text
    texts = spelt(column, style.set_cells)
    return _StreamedColumn(header, texts, is_text, width=max(min(longest(texts), MOST_TEXT_WIDTH), len(header)))


def _line(fields: list[str], style: TableStyle) -> str:
    if style.is_markdown:
        return f"| {' | '.join(fields)} |\n"
    return "  ".join(fields).rstrip() + "\n"


def _rule(columns: list[_StreamedColumn], style: TableStyle) -> str:
    if not style.is_markdown:
        return _line(["-" * column.width for column in columns], style)
    rules = []
    for column in columns:
        dashes = "-" * (column.width + 1)
        rules.append(f":{dashes}" if column.is_text else f"{dashes}:")
    return f"|{'|'.join(rules)}|\n"

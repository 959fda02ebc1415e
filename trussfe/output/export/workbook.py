"""Results, or a model, as an Excel workbook. Text is always written as text, so no cell is a formula or a link."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import xlsxwriter

from trussfe.errors import ModelError, printable
from trussfe.model import features
from trussfe.output.document.blocks import Sheet
from trussfe.output.export.model_tables import all_tables
from trussfe.output.pages.sentences import case_title, conventions, model_summary
from trussfe.output.pages.solve_data import data_sheets, data_tables
from trussfe.reading.building.written import WrittenModel
from trussfe.reading.tables.cells import GUARDED
from trussfe.reading.tables.columns import TABLES
from trussfe.results.results import Results
from trussfe.results.tables import Names, Selection
from trussfe.version import __version__

RESULTS_WORKBOOK = features.Capability("a workbook of results", supports=features.SOLVABLE)

MOST_ROWS = 1_048_576  # in a sheet
MOST_LETTERS = 32_767  # in a cell
NARROWEST = 11  # column, in letters
WIDEST = 60
MEASURED_ROWS = 1000  # so many decide the width of a column
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)

Cell = str | float


class Worksheet(NamedTuple):
    name: str
    headers: Sequence[str]
    columns: Sequence[Sequence[Cell]]


def results_workbook(results: Results, selection: Selection, narrowed: bool) -> bytes:
    """A sheet for each table of the CSV, after one that gives the units, the signs and the warnings."""
    RESULTS_WORKBOOK.require(results.model)
    remedy = "choose less with --case or --table, or use --format csv"
    sheets = [_about(results, selection)]
    for name in data_tables(results, selection, narrowed):
        sheet = _stacked(name, data_sheets(results, selection, name), remedy)
        if sheet.headers:
            sheets.append(sheet)
    return _workbook(sheets, remedy)


def model_workbook(written: WrittenModel) -> bytes:
    """A sheet for the settings, and one for each table."""
    sheets = []
    for kind, columns in all_tables(written).items():
        _require_plain_spaces(kind, columns.get("id", []))
        cells = []
        for name, texts in columns.items():
            is_number = TABLES[kind][name].is_number
            cells.append([_model_cell(text, is_number) for text in texts])
        sheets.append(Worksheet(kind, list(columns), cells))
    return _workbook(sheets, "write CSV tables instead, with -o FOLDER/")


def _require_plain_spaces(kind: str, ids: Iterable[str]) -> None:
    for name in ids:
        if name != " ".join(name.split()):
            raise ModelError(
                f"the id {name!a} in the table {kind} would lose its unusual spaces when the workbook is read; "
                "rename it, or write YAML or JSON"
            )


def _model_cell(text: str, is_number: bool) -> Cell:
    """A number is a number if the 16 digits of a cell keep it exactly. Arithmetic, units and ids stay text."""
    if is_number:
        if _NUMBER.fullmatch(text) and float(f"{float(text):.16G}") == float(text):
            return float(text)
        return text
    if text and text[0] in GUARDED:
        # The reader takes the apostrophe off again. Without it, `#1` would begin a comment, and `-` would be empty.
        return "'" + text
    return text


def _about(results: Results, selection: Selection) -> Worksheet:
    model = results.model
    lines = []
    if model.title:
        lines.append(model.title)
    lines.append(f"{model_summary(model)} Solved by trussfe {__version__}.")
    lines += conventions(results.system.geometry)
    lines.append("An empty cell is a value that is not known, such as the rotation of a hinge.")
    lines += [case_title(model, case) for case in model.cases.combinations(selection.cases)]
    lines += [f"Warning: {warning}" for warning in (*model.warnings, *results.warnings)]
    lines += [f"Note: {note}" for note in (*model.notes, *results.notes)]
    cells = [printable(line)[:MOST_LETTERS] for line in lines]
    return Worksheet("about", ["About these results"], [cells])


def _stacked(name: str, parts: Iterable[Sheet], remedy: str) -> Worksheet:
    """The parts, which have the same headers, under each other. With no parts, it has no headers."""
    headers: list[str] = []
    columns: list[list[Cell]] = []
    for part in parts:
        if not headers:
            headers = [header for header, _ in part.columns]
            columns = [[] for _ in headers]
        _require_rows(name, len(columns[0]) + part.rows, remedy)  # before a huge table fills the memory
        for cells, (_, column) in zip(columns, part.columns, strict=True):
            if isinstance(column, Names):
                cells.extend(column.choices[pick] for pick in column.picks.tolist())
            else:
                cells.extend(column.tolist())
    return Worksheet(name, headers, columns)


def _require_rows(name: str, rows: int, remedy: str) -> None:
    if rows >= MOST_ROWS:
        raise ModelError(f"the table {name} has more than the {MOST_ROWS - 1:,} rows that fit in a sheet; {remedy}")


def _require_fit(sheet: Worksheet, remedy: str) -> None:
    """The library would drop the rows and letters that do not fit, without a word."""
    _require_rows(sheet.name, len(sheet.columns[0]), remedy)
    for column in sheet.columns:
        if any(isinstance(cell, str) and len(cell) > MOST_LETTERS for cell in column):
            raise ModelError(
                f"the table {sheet.name} has a text of over the {MOST_LETTERS:,} characters that fit in a cell; "
                f"{remedy}"
            )


def _workbook(sheets: Sequence[Worksheet], remedy: str) -> bytes:
    """The bytes of the file. `remedy` is the advice for a table that does not fit."""
    for sheet in sheets:
        _require_fit(sheet, remedy)
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "use_zip64": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # so that the same input gives the same bytes
        header_format = book.add_format({"bold": True, "bottom": 1})
        text_format = book.add_format({"num_format": "@"})  # with it, a cell stays text when someone edits it
        for sheet in sheets:
            _fill(book.add_worksheet(sheet.name), sheet, header_format, text_format)
    return stream.getvalue()


def _fill(page: Any, sheet: Worksheet, header_format: Any, text_format: Any) -> None:
    """Writes the sheet into one of the library's. A value that is not known leaves its cell empty."""
    page.freeze_panes(1, 0)
    for column, (header, cells) in enumerate(zip(sheet.headers, sheet.columns, strict=True)):
        page.set_column(column, column, _width(header, cells))
        page.write_string(0, column, header, header_format)
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, str):
                if cell:
                    page.write_string(row, column, cell, text_format)
            elif math.isfinite(cell):
                page.write_number(row, column, cell)
            elif math.isinf(cell):  # no cell holds it as a number
                page.write_string(row, column, str(cell), text_format)


def _width(header: str, cells: Sequence[Cell]) -> int:
    longest = max(len(cell) for cell in (header, *cells[:MEASURED_ROWS]) if isinstance(cell, str))
    return min(max(longest + 3, NARROWEST), WIDEST)

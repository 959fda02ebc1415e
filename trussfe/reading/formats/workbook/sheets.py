"""Workbooks. Every sheet is read as a CSV file of the same name would be."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from trussfe.errors import ModelError
from trussfe.messages import MessageKind, Place
from trussfe.reading.formats.contents import FileContents, RawSheet, check_name
from trussfe.reading.formats.file import File
from trussfe.reading.formats.workbook import binary, ods, xlsx
from trussfe.reading.formats.workbook.cells import STRUCK_RUN, Address, Corrections
from trussfe.reading.formats.workbook.struck import refuse_struck_values, warn_of_struck_cells
from trussfe.reading.layout.finder import read_grid
from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.kinds import NAMED_AS_NO_INPUT, hint_of, is_no_input
from trussfe.reading.layout.spans import CellSpans
from trussfe.reading.tables.cells import lines_kept_apart, number_text
from trussfe.reading.tables.raw import Found, RawTable, RowPlaces, Unread
from trussfe.reading.tables.report import refusal
from trussfe.reading.values.decimals import SHEET

MAX_UNPACKED = 2**29  # bytes


HIDDEN_SHEET = MessageKind("hidden-sheet", "warning", "A hidden sheet of a workbook is read like the others.")
EMPTY_FORMULA = MessageKind("empty-formula", "warning", "A formula's saved result is empty, and may be out of date.")


def read(file: File) -> Iterator[Found]:
    book = _Workbook(file)
    for name, is_visible in book.sheets.items():
        place = f"{file.name}:{name}"
        hint = hint_of(name)
        if is_no_input(name):
            yield Unread(place, NAMED_AS_NO_INPUT, has_numbers=hint.kind == "loads")
            continue
        grid = book.grid(name)
        found = read_grid(grid, hint, file.report, optional=len(book.sheets) > 1)
        refuse_struck_values(book.struck_cells(name, grid), found)
        yield from found
        if any(isinstance(item, RawTable) for item in found):
            book.warn_of_empty_formulas(name, grid)
            if not is_visible:
                file.report.add(HIDDEN_SHEET, place, "this sheet is hidden, but is read like the others")


def contents(file: File) -> FileContents:
    book = _Workbook(file)
    sheets: dict[str, RawSheet] = {}

    def sheet(name: str, rows: range) -> RawSheet:
        check_name(name, book.sheets, "sheet")
        if name not in sheets:
            sheets[name] = RawSheet.of_grid(book.grid(name))
            book.warn_of_empty_formulas(name, sheets[name].grid)
        struck = [place for place in book.struck_cells(name, sheets[name].grid) if place.line in rows]
        warn_of_struck_cells(struck, file.report)
        return sheets[name]

    return FileContents("sheet", list(book.sheets), sheet)


class _Workbook:
    def __init__(self, file: File) -> None:
        self.file = file
        with _damage_reported(file.name):
            self.corrections = _corrections(file)
            for name, corrections in self.corrections.items():
                corrections.check_size(file.name, name)
            self.workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        self.sheets = {  # whether each is visible
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self.workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def grid(self, name: str) -> CellGrid:
        with _damage_reported(self.file.name):
            rows = self._rows(name)
        spans = CellSpans.of_rows(rows, f"{self.file.name}:{name}")
        return CellGrid(spans, RowPlaces(self.file.name, np.arange(1, len(spans.counts) + 1), f"{name}!"), SHEET)

    def _rows(self, name: str) -> list[list[str]]:
        """The cells of a sheet as the library reads them, and then corrected."""
        sheet = self.workbook.get_sheet_by_name(name)
        corrections = self.corrections[name]
        if sheet.end:
            corrections.reach(*sheet.end)
        corrections.check_size(self.file.name, name)
        rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        for address, text in corrections.texts.items():
            _put(rows, address, _text(text))
        _fill_merged(rows, corrections.merges or sheet.merged_cell_ranges or [])
        return rows

    def struck_cells(self, name: str, grid: CellGrid) -> list[Place]:
        """Those that are struck out, whole or in part, and are neither empty nor in a comment."""
        corrections = self.corrections[name]
        in_part = [address for address, text in corrections.texts.items() if STRUCK_RUN in text]
        places = []
        for row, column in sorted({*corrections.struck, *in_part}):
            if row < len(grid.counts) and not grid.is_comment[row] and any(grid.row(row)[column : column + 1]):
                places.append(grid.place(row, column))
        return places

    def warn_of_empty_formulas(self, name: str, grid: CellGrid) -> None:
        doubtful = self.corrections[name].doubtful
        if doubtful:
            message = "this formula's saved value is empty; if it should not be, save the file from a spreadsheet"
            self.file.report.add(EMPTY_FORMULA, grid.place(*doubtful[0]), message)


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except (ModelError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in the library is not an Exception
        message = f"this workbook cannot be read ({str(error)[:100]}); remove any password, and save it again as xlsx"
        raise refusal(name, message) from None


def _corrections(file: File) -> dict[str, Corrections]:
    if not file.data.startswith(b"PK"):
        return binary.xls_corrections(file.data, file.name)
    with ZipFile(io.BytesIO(file.data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise refusal(file.name, "this workbook unpacks to more than 512 MB; save its tables as CSV files")
        parts = {part.lower().rpartition("/")[2]: part for part in archive.namelist()}
        if "workbook.xml" in parts:
            return xlsx.corrections(archive, parts["workbook.xml"])
        if "workbook.bin" in parts:
            return binary.xlsb_corrections(archive, parts["workbook.bin"])
        return ods.corrections(archive)


def _put(rows: list[list[str]], address: Address, text: str) -> None:
    """A cell that the library takes for empty may lie beyond all the others."""
    row, column = address
    width = len(rows[0]) if rows else 0
    while len(rows) <= row:
        rows.append([""] * width)
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = text


def _fill_merged(rows: list[list[str]], merges: list[tuple[Address, Address]]) -> None:
    """One cell beside several rows belongs to them all."""
    for (top, left), (bottom, right) in merges:
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in range(top + 1, min(bottom + 1, len(rows))):
                _put(rows, (row, left), rows[top][left] if any(rows[row]) else "")


def _text(cell: object) -> str:
    """A cell on one line, without invisible characters."""
    if isinstance(cell, float):
        return number_text(cell)
    if cell == "":
        return ""
    return re.sub(r"[\0\x1e\x1f\ufeff\u200b]", "", " ".join(lines_kept_apart(str(cell)).split()))

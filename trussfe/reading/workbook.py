"""Workbooks (xlsx, xls, ods). Every sheet is read as a CSV file of the same name would be."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from trussfe.errors import ModelError, printable
from trussfe.reading.cells import number_text
from trussfe.reading.decimals import SHEET
from trussfe.reading.grid import Grid
from trussfe.reading.kinds import hint_of, is_no_input
from trussfe.reading.layout import read_grid
from trussfe.reading.report import Report
from trussfe.reading.tables import RawTable

MAX_UNPACKED = 2**29  # bytes
MAX_CELLS = 20_000_000  # in the rectangle that a sheet's cells span

# The library reads a cell as empty when its formula failed or was never worked out, which would drop a load unseen.
# So such cells are rewritten as text before it sees them.
_FAILED = re.compile(rb'(<(?:\w+:)?c\b[^<>]*?) t="e"')
_UNCALCULATED = re.compile(
    rb"<((?:\w+:)?)c\b([^<>]*)><\1f\b(?:[^<>]*/>|[^<>]*>[^<>]*</\1f>)(?:<\1v ?/>|<\1v></\1v>)?</\1c>"
)
_ADDRESS = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')


def read_workbook(data: bytes, name: str, report: Report) -> list[RawTable]:
    with _damage_reported(name):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(_checked(data, name) if data[:2] == b"PK" else data))
    tables = []
    for metadata in workbook.sheets_metadata:
        if metadata.typ != SheetTypeEnum.WorkSheet:
            continue
        with _damage_reported(name):
            rows = _rows(workbook.get_sheet_by_name(metadata.name), f"{name}:{metadata.name}")
        grid = Grid.of_rows(rows, f"{name}:{metadata.name}!")
        grid.lettered = True
        hint = hint_of(metadata.name)
        if is_no_input(metadata.name):
            report.note(
                f"{name}:{metadata.name}", "is left unread, since its name says that it is no part of the model"
            )
        elif found := read_grid(grid, SHEET, hint, report, optional=len(workbook.sheet_names) > 1):
            tables += found
            if metadata.visible != SheetVisibleEnum.Visible:
                report.warn(f"{name}:{metadata.name}", "this sheet is hidden, but is read like the others")
    return tables


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except (ModelError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in the library is not an Exception
        message = f"this workbook cannot be read ({str(error)[:100]}); remove any password, and save it again as xlsx"
        raise ModelError(printable(f"{name}: {message}")) from None


def _checked(data: bytes, name: str) -> bytes:
    """The workbook, refused if it would not fit in memory, and with its failed formulas made visible."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise ModelError(f"{name}: this workbook unpacks to more than 512 MB; save its tables as CSV files")
        parts = {member: archive.read(member) for member in archive.namelist()}
    changed = False
    for member, xml in parts.items():
        if "worksheets/" in member and member.endswith(".xml"):
            addresses = _ADDRESS.findall(xml)
            letters = max({column for column, _ in addresses}, key=lambda column: (len(column), column), default=b"A")
            columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
            _check_size(max((int(row) for _, row in addresses), default=0), columns, name)
            parts[member] = _UNCALCULATED.sub(_as_text, _FAILED.sub(rb'\1 t="str"', xml))
        elif member == "content.xml":
            _check_size(*_ods_extent(xml), name)
            parts[member] = re.sub(rb'(?: office:string-value="")? calcext:value-type="error"', b"", xml)
        changed |= parts[member] != xml
    if not changed:
        return data
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for member, content in parts.items():
            archive.writestr(member, content)
    return stream.getvalue()


def _ods_extent(xml: bytes) -> tuple[int, int]:
    """The most rows and columns that any sheet's values span. A few bytes can repeat a cell a billion times."""
    rows = columns = row = column = 0
    for tag, attributes in re.findall(rb"<table:(table|table-row|table-cell|covered-table-cell)\b(?!-)([^<>]*)>", xml):
        repeated = re.search(rb'-repeated="(\d+)"', attributes)
        count = int(repeated[1]) if repeated else 1
        if tag.endswith(b"cell"):
            column += count
            if b"value" in attributes:
                rows, columns = max(rows, row), max(columns, column)
        else:
            row, column = row + count if tag == b"table-row" else 0, 0
    return rows, columns


def _as_text(match: re.Match[bytes]) -> bytes:
    prefix, attributes = match.groups()
    if b't="str"' in attributes:  # the formula gave empty text
        return match[0]
    attributes = re.sub(rb' t="\w+"', b"", attributes)
    return b'<%bc%b t="str"><%bv>=formula</%bv></%bc>' % (prefix, attributes, prefix, prefix, prefix)


def _check_size(rows: int, columns: int, place: str) -> None:
    if rows * columns > MAX_CELLS:
        raise ModelError(f"{place}: a sheet spans more than {MAX_CELLS:,} cells; delete stray cells, or save it as CSV")


def _rows(sheet: Any, place: str) -> list[list[str]]:
    if sheet.end is None:
        return []
    _check_size(sheet.end[0] + 1, sheet.end[1] + 1, place)
    rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right < len(rows[0]) and top < len(rows):  # one cell beside several rows belongs to them all
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left] if any(row) else ""
    return rows


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return number_text(cell)
    return re.sub(r"[\0\x1e\x1f\ufeff\u200b]", "", " ".join(str(cell).split())) if cell != "" else ""

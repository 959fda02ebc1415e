"""The cells of Excel's binary workbooks, xls and xlsb, that the library would misread."""

import io
import re
import struct
from collections import defaultdict
from collections.abc import Iterator
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from trussfe.reading.formats.workbook.cells import Address, Corrections
from trussfe.reading.formats.workbook.xlsx import related_parts
from trussfe.reading.tables.cells import UNCALCULATED
from trussfe.reading.tables.report import refusal

# Records of xls, up to the byte that gives their type: an error or a failed formula, and a formula with no result.
_FAILED_XLS = re.compile(rb"(?s)\x05\x02\x08\0.{7}\x01|\x06\0.[\0-\x20].{6}\x02(?=.{5}\xff\xff)")
_EMPTY_XLS = re.compile(rb"(?s)\x06\0.[\0-\x20].{6}\x03(?=\0{5}\xff\xff)")
_XLS_ERROR = b"\x05"  # how the record of an error begins

# The records of xls that give its styles, which stand before the first sheet.
_XLS_START = re.compile(rb"(?s)\x09\x08[\x08\x10]\0\0[\x05\x06]\x05\0")
_XLS_FONT = 0x31
_XLS_STYLE = 0xE0
_XLS_END = 0x0A
_DURATION = 46  # the number format [h]:mm:ss
_STRIKE = 0x08  # a bit in the third byte of a font, in xls and in xlsb

# Types of record in xlsb.
_ROW = 0
_ERROR = 3
_TEXT_FORMULA = 8
_NUMBER_FORMULA = 9
_FLAG_FORMULA = 10
_FAILED_FORMULA = 11
_FONT = 43
_STYLE = 47
_SHEET = 156
_CELL_STYLES_BEGIN = 617
_CELLS_WITH_VALUES = range(2, 12)
_RESULT_SIZES = {_TEXT_FORMULA: 4, _NUMBER_FORMULA: 8, _FLAG_FORMULA: 1}  # all zero bytes for "", 0 and FALSE


def xls_corrections(data: bytes, name: str) -> dict[str, Corrections]:
    found: dict[str, Corrections] = defaultdict(Corrections)
    for sheet, address in _cells_of_records(data, _FAILED_XLS):
        found[sheet].texts[address] = "#VALUE!"
    for sheet, address in _cells_of_records(data, _EMPTY_XLS):
        found[sheet].doubtful.append(address)
    try:
        for sheet, address, cell, marked_cell in _changed_cells(data, _struck_as_durations(data)):
            if isinstance(cell, int | float) and not isinstance(marked_cell, int | float):
                found[sheet].struck.append(address)
    except OverflowError:  # no duration is so long
        remedy = "delete it, or save the workbook as xlsx to see where it is"
        raise refusal(name, f"a number of 1e9 or more is struck out, but may be read; {remedy}") from None
    return found


def _cells_of_records(data: bytes, pattern: re.Pattern[bytes]) -> Iterator[tuple[str, Address]]:
    """The cells that read as empty, but appear when the records that match are made booleans."""
    for sheet, address, cell, marked_cell in _changed_cells(data, pattern.sub(_as_boolean, data)):
        if cell == "" and isinstance(marked_cell, bool):
            yield sheet, address


def _changed_cells(data: bytes, marked: bytes) -> Iterator[tuple[str, Address, object, object]]:
    """Each cell that reads differently in a marked copy of the workbook: its place, and its two values."""
    if marked == data:
        return
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    marked_book = CalamineWorkbook.from_filelike(io.BytesIO(marked))
    for sheet in book.sheet_names:
        before = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        after = marked_book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        for row, (cells, marked_cells) in enumerate(zip(before, after, strict=False)):
            for column, (cell, marked_cell) in enumerate(zip(cells, marked_cells, strict=False)):
                if cell != marked_cell:
                    yield sheet, (row, column), cell, marked_cell


def _struck_as_durations(data: bytes) -> bytes:
    """The library tells nothing of fonts, so each style that strikes out gets a number format that it does tell of."""
    marked = bytearray(data)
    is_struck: list[bool] = []  # by font
    for type, body in _xls_style_records(data):
        if type == _XLS_FONT:
            if len(is_struck) == 4:  # no font has this number
                is_struck.append(False)
            is_struck.append(bool(data[body + 2] & _STRIKE))
        elif type == _XLS_STYLE:
            (font,) = struct.unpack_from("<H", data, body)
            if font < len(is_struck) and is_struck[font]:
                struct.pack_into("<H", marked, body + 2, _DURATION)
    return bytes(marked)


def _xls_style_records(data: bytes) -> Iterator[tuple[int, int]]:
    """The type of each record before the first sheet, and the position of its body."""
    start = _XLS_START.search(data)
    position = start.start() if start else len(data)
    while position + 8 <= len(data):
        type, size = struct.unpack_from("<HH", data, position)
        if type == _XLS_END:
            return
        yield type, position + 4
        position += 4 + size


def _as_boolean(record: re.Match[bytes]) -> bytes:
    """The record with its last byte, which is its type, changed to a boolean's."""
    boolean = b"\0" if record[0].startswith(_XLS_ERROR) else b"\1"
    return record[0][:-1] + boolean


def xlsb_corrections(archive: ZipFile, book: str) -> dict[str, Corrections]:
    parts = related_parts(archive, book)
    struck_styles = _xlsb_struck_styles(archive)
    found = {}
    for type, body in _records(archive.read(book)):
        if type == _SHEET:
            reference, rest = _wide_text(body[8:])
            if reference in parts:
                name, _ = _wide_text(rest)
                found[name] = _xlsb_sheet(archive.read(parts[reference]), struck_styles)
    return found


def _xlsb_struck_styles(archive: ZipFile) -> set[int]:
    """The numbers of the cell styles whose font is struck out."""
    parts = [part for part in archive.namelist() if part.lower().endswith("styles.bin")]
    is_struck = []  # by font
    fonts: list[int] = []  # by style
    for type, body in _records(archive.read(parts[0]) if parts else b""):
        if type == _FONT:
            is_struck.append(bool(body[2] & _STRIKE))
        elif type == _CELL_STYLES_BEGIN:  # those before it are named styles
            fonts = []
        elif type == _STYLE:
            fonts.append(int.from_bytes(body[4:6], "little"))
    return {style for style, font in enumerate(fonts) if font < len(is_struck) and is_struck[font]}


def _xlsb_sheet(data: bytes, struck_styles: set[int]) -> Corrections:
    """A formula that gives 0 or nothing cannot be told from one that was never calculated."""
    found = Corrections()
    row = 0
    for type, body in _records(data):
        if type == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif type in _CELLS_WITH_VALUES:
            (column,) = struct.unpack_from("<I", body)
            found.reach(row, column)
            if int.from_bytes(body[4:7], "little") in struck_styles:
                found.struck.append((row, column))
            if type in (_ERROR, _FAILED_FORMULA):
                found.texts[row, column] = "#VALUE!"
            elif type in _RESULT_SIZES and not any(body[8 : 8 + _RESULT_SIZES[type]]):
                found.texts[row, column] = UNCALCULATED
    return found


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The type and the body of each."""
    position = 0
    while position < len(data):
        type, position = _packed_number(data, position)
        size, position = _packed_number(data, position)
        yield type, data[position : position + size]
        position += size


def _packed_number(data: bytes, position: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first, in at most four bytes. Also the position after it."""
    number = 0
    for count in range(4):
        number |= (data[position + count] & 0x7F) << (7 * count)
        if data[position + count] < 0x80:
            break
    return number, position + count + 1


def _wide_text(data: bytes) -> tuple[str, bytes]:
    """The text that the bytes begin with, after its length, and the bytes that follow it."""
    (length,) = struct.unpack_from("<I", data)
    stop = 4 + 2 * length
    return data[4:stop].decode("utf-16-le"), data[stop:]

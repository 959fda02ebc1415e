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

# Records of xls, up to the byte that gives their type: an error or a failed formula, and a formula with no result.
_FAILED_XLS = re.compile(rb"(?s)\x05\x02\x08\0.{7}\x01|\x06\0.[\0-\x20].{6}\x02(?=.{5}\xff\xff)")
_EMPTY_XLS = re.compile(rb"(?s)\x06\0.[\0-\x20].{6}\x03(?=\0{5}\xff\xff)")
_XLS_ERROR = b"\x05"  # how the record of an error begins

# Types of record in xlsb.
_ROW = 0
_ERROR = 3
_TEXT_FORMULA = 8
_NUMBER_FORMULA = 9
_FLAG_FORMULA = 10
_FAILED_FORMULA = 11
_SHEET = 156
_CELLS_WITH_VALUES = range(2, 12)
_RESULT_SIZES = {_TEXT_FORMULA: 4, _NUMBER_FORMULA: 8, _FLAG_FORMULA: 1}  # all zero bytes for "", 0 and FALSE


def xls_corrections(data: bytes) -> dict[str, Corrections]:
    found: dict[str, Corrections] = defaultdict(Corrections)
    for sheet, address in _cells_of_records(data, _FAILED_XLS):
        found[sheet].texts[address] = "#VALUE!"
    for sheet, address in _cells_of_records(data, _EMPTY_XLS):
        found[sheet].doubtful.append(address)
    return found


def _cells_of_records(data: bytes, pattern: re.Pattern[bytes]) -> Iterator[tuple[str, Address]]:
    """The cells that read as empty, but appear when the records that match are made booleans."""
    marked, count = pattern.subn(_as_boolean, data)
    if not count:
        return
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    marked_book = CalamineWorkbook.from_filelike(io.BytesIO(marked))
    for sheet in book.sheet_names:
        before = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        after = marked_book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        for row, (cells, values) in enumerate(zip(before, after, strict=False)):
            for column, (cell, value) in enumerate(zip(cells, values, strict=False)):
                if cell == "" and isinstance(value, bool):
                    yield sheet, (row, column)


def _as_boolean(record: re.Match[bytes]) -> bytes:
    """The record with its last byte, which is its type, changed to a boolean's."""
    boolean = b"\0" if record[0].startswith(_XLS_ERROR) else b"\1"
    return record[0][:-1] + boolean


def xlsb_corrections(archive: ZipFile, book: str) -> dict[str, Corrections]:
    parts = related_parts(archive, book)
    found = {}
    for type, body in _records(archive.read(book)):
        if type == _SHEET:
            reference, rest = _wide_text(body[8:])
            if reference in parts:
                name, _ = _wide_text(rest)
                found[name] = _xlsb_sheet(archive.read(parts[reference]))
    return found


def _xlsb_sheet(data: bytes) -> Corrections:
    """A formula that gives 0 or nothing cannot be told from one that was never calculated."""
    found = Corrections()
    row = 0
    for type, body in _records(data):
        if type == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif type in _CELLS_WITH_VALUES:
            (column,) = struct.unpack_from("<I", body)
            found.reach(row, column)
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

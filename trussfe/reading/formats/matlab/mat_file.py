"""Matrices from a MATLAB .mat file of version 5, 6 or 7.

SciPy reads these too, but a damaged file can crash it, and plain matrices need little of the format.
"""

import struct
import zlib
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from trussfe.errors import printable
from trussfe.model import Floats
from trussfe.reading.formats.contents import FileContents, RawSheet, check_name
from trussfe.reading.formats.document.python_data import matrix_table
from trussfe.reading.formats.file import File
from trussfe.reading.tables.cells import number_text
from trussfe.reading.tables.columns import MATRICES
from trussfe.reading.tables.raw import Found, RawTable, RowPlaces, Unread
from trussfe.reading.tables.report import Unreadable, refusal

MAX_VALUES = 50_000_000

_NAMES = {name.lower(): name for name in MATRICES}
_HEADER_SIZE = 128
# Kinds of element.
_MATRIX = 14
_COMPRESSED = 15
_NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_NUMERIC_CLASSES = range(6, 16)
_COMPLEX = 0x800  # a flag beside the class


class _Element(NamedTuple):
    """The file is a sequence of these, and so is each matrix: its flags, its dimensions, its name and its numbers."""

    kind: int
    body: memoryview


def read(file: File) -> list[Found]:
    matrices = _matrices(file, lambda name: name.lower() in _NAMES)
    if not matrices and file.optional:
        return [Unread(file.name, "it has neither nData nor eData", has_numbers=True, is_doubtful=True)]
    try:
        if not matrices:
            raise Unreadable("this file has neither nData nor eData")
        return [_table(_NAMES[name.lower()], _checked(name, matrix), file) for name, matrix in matrices.items()]
    except Unreadable as error:
        raise refusal(file.name, f"{error}; write it with: save -v7 model.mat nData eData") from None


def contents(file: File) -> FileContents:
    matrices = _matrices(file, lambda name: name != "")

    def sheet(name: str, _rows: range) -> RawSheet:
        check_name(name, matrices, "variable")
        matrix = _checked(name, matrices[name])
        rows = [[number_text(number) for number in row] for row in matrix.tolist()]
        return RawSheet.of_values(rows, _places(name, matrix, file))

    return FileContents("variable", list(matrices), sheet)


def _table(name: str, matrix: Floats, file: File) -> RawTable:
    return matrix_table(name, matrix, _places(name, matrix, file))


def _places(name: str, matrix: Floats, file: File) -> RowPlaces:
    return RowPlaces(file.name, range(1, len(matrix) + 1), f"{name} row ")


def _checked(name: str, matrix: Floats | None) -> Floats:
    if matrix is None:
        raise Unreadable(f"{name} is not a full matrix of real numbers")
    return matrix


def _matrices(file: File, is_wanted: Callable[[str], bool]) -> dict[str, Floats | None]:
    """The wanted variables by name, with None for each that is no matrix of real numbers."""
    matrices = {}
    try:
        order = _byte_order(file.data)
        for element in _elements(memoryview(file.data)[_HEADER_SIZE:], order):
            name = _name(element, order)
            if is_wanted(name):
                matrices[name] = _matrix(_unpacked(element, order), order)
        return matrices
    except Unreadable as error:
        cause = str(error)
    except (ValueError, KeyError, StopIteration, RuntimeError, struct.error, zlib.error):
        cause = "this file is damaged"
    raise refusal(file.name, f"{cause}; load it in MATLAB or Octave, and write it again with: save -v7 model.mat")


def _byte_order(data: bytes) -> str:
    """As `struct` writes it. The header ends with the version, and with two letters in that order."""
    ending = data[_HEADER_SIZE - 4 : _HEADER_SIZE]
    if ending == b"\0\1IM":
        return "<"
    if ending == b"\1\0MI":
        return ">"
    is_hdf5 = b"\x89HDF" in (data[:4], data[512:516]) or ending == b"\0\2IM"
    version = "an HDF5 file (version 7.3)" if is_hdf5 else "version 4, Octave's own format, or damaged"
    raise Unreadable(f"only .mat files of version 5 to 7 can be read, and this is {version}")


def _elements(data: memoryview, order: str) -> Iterator[_Element]:
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(order + "II", data, position)
        small_size = kind >> 16
        if small_size:  # a small element has its size and its bytes in the tag
            yield _Element(kind & 0xFFFF, data[position + 4 : position + 4 + small_size])
            position += 8
        else:
            yield _Element(kind, data[position + 8 : position + 8 + size])
            padding = 0 if kind == _COMPRESSED else -size % 8
            position += 8 + size + padding


def _name(variable: _Element, order: str) -> str:
    """Only the head of a compressed variable is unpacked, since it may not be wanted."""
    if variable.kind == _COMPRESSED:
        head = zlib.decompressobj().decompress(variable.body, 1024)
        variable = next(_elements(memoryview(head), order))
    elif variable.kind != _MATRIX:
        raise ValueError(variable.kind)
    _flags, _dimensions, name = islice(_elements(variable.body, order), 3)
    return printable(bytes(name.body[:64]).decode(errors="replace"))


def _unpacked(variable: _Element, order: str) -> _Element:
    if variable.kind != _COMPRESSED:
        return variable
    inflater = zlib.decompressobj()
    data = inflater.decompress(variable.body, 8 * MAX_VALUES + 256)
    if not inflater.eof:
        raise Unreadable(f"a matrix is cut short, or has more than {MAX_VALUES:,} numbers")
    return next(_elements(memoryview(data), order))


def _matrix(variable: _Element, order: str) -> Floats | None:
    if variable.kind != _MATRIX:
        raise ValueError(variable.kind)
    elements = _elements(variable.body, order)
    flags, dimensions, _name = islice(elements, 3)
    (bits,) = struct.unpack_from(order + "I", flags.body)
    is_real = (bits & 0xFF) in _NUMERIC_CLASSES and not bits & _COMPLEX
    if not is_real or len(dimensions.body) != 8:  # two numbers of four bytes
        return None
    shape = np.frombuffer(dimensions.body, order + "u4").tolist()
    numbers = next(elements)
    matrix = np.frombuffer(numbers.body, order + _NUMBERS[numbers.kind]).astype(float).reshape(shape, order="F")
    return matrix if matrix.size else matrix[:0]

"""Columns of cells, and what is done to a million of them at once.

A column is an array of UTF-8 byte strings, as typed, with b"" for an empty cell. One that came as NumPy numbers
stays numbers, and has no empty cells.
"""

import math
import re
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from trussfe.model import Bools, Ints
from trussfe.reading.tables.report import Unreadable

Cells = np.ndarray[Any, np.dtype[Any]]

MAX_COLUMN_BYTES = 2**28
_FEW = 100  # cells, on which a Python loop is faster than the calls that arrays take
_EMPTY = np.array(b"")
GUARDED = "=+-@#%/'"  # an apostrophe before one of these only marks the cell as text
UNCALCULATED = "=formula"  # stands in a cell whose formula has no saved result


def check_size(rows: int, width: int) -> None:
    """Every cell takes the room of the column's longest."""
    if rows * width > MAX_COLUMN_BYTES:
        raise Unreadable(f"a cell of {width:,} characters is too long for a table of {rows:,} rows; shorten it")


def from_texts(texts: Sequence[str]) -> Cells:
    """A column of these texts. Raises Unreadable if it would take too much room."""
    check_size(len(texts), max(map(len, texts), default=0))
    try:
        return np.array(texts, dtype="S")
    except UnicodeEncodeError:
        return np.array([text.encode(errors="replace") for text in texts], dtype="S")


def number_text(number: float) -> str:
    """As short as it can be without losing a digit; a whole number has no point, since it may be an id."""
    return str(int(number)) if abs(number) < 1e15 and number == int(number) else repr(number)


def lines_kept_apart(text: str) -> str:
    """Numbers on two lines of one cell must not run together, as 1 and 200 would into 1 200, or 10 and -5 into 5."""
    if "\n" not in text or not re.match(r"\s*[-+−.,(]* ?\d", text):
        return text
    return re.sub(r"\s*\n\s*(?=[-+−.,]* ?\d)", " ¶ ", text.strip())


def as_text(cells: Cells) -> Cells:
    """A column of numbers as it would have been typed. One of text is given back as it is."""
    if cells.dtype.kind == "S":
        return cells
    if cells.dtype.kind == "f":
        if not np.all((np.abs(cells) < 1e15) & (cells == np.floor(cells))):
            return from_texts([number_text(number) for number in cells.tolist()])
        cells = cells.astype(np.int64)
    width = max(len(str(cells.min(initial=0))), len(str(cells.max(initial=0))))
    if len(cells) <= _FEW:
        return cells.astype(f"S{width}")
    import orjson  # it writes integers several times faster than NumPy does

    native = np.ascontiguousarray(cells, cells.dtype.newbyteorder("="))
    return np.array(orjson.dumps(native, option=orjson.OPT_SERIALIZE_NUMPY).strip(b"[]").split(b","), f"S{width}")


def filled(cells: Cells) -> Bools:
    """Whether each cell is not empty."""
    if cells.dtype.kind != "S":
        return np.ones(len(cells), bool)
    if len(cells) <= _FEW:
        return cells != _EMPTY
    return characters(cells)[:, 0] != 0


@lru_cache(maxsize=128, typed=True)
def repeated(value: Hashable, *shape: int) -> Cells:
    """A read-only array that stores its one value once. Much faster than `np.broadcast_to`."""
    single = np.array(value)
    single.setflags(write=False)
    return np.ndarray(shape, single.dtype, single, strides=(0,) * len(shape))


def characters(cells: Cells) -> Cells:
    """(rows, width) bytes, padded with zeros."""
    return np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), cells.itemsize)


def decoded(cells: Cells) -> list[str]:
    cells = as_text(cells)
    if len(cells) > 1000:  # one long text is decoded far sooner than many short ones
        lines = np.column_stack([characters(cells), np.full(len(cells), ord("\n"), np.uint8)])
        texts = lines.tobytes().replace(b"\0", b"").decode(errors="replace").split("\n")[:-1]
        if len(texts) == len(cells):  # else a cell holds a line break
            return texts
    return [cell.decode(errors="replace") for cell in cells.tolist()]


def find(wanted: Cells, among: Cells) -> Ints:
    """For each of `wanted`, the first row of `among` that equals it, or -1."""
    if len(wanted) + len(among) > _FEW:
        return _find_by_hashing(wanted, among)
    first_rows: dict[bytes, int] = {}
    for row, cell in enumerate(among.tolist()):
        first_rows.setdefault(cell, row)
    return np.array([first_rows.get(cell, -1) for cell in wanted.tolist()], int)


def _find_by_hashing(wanted: Cells, among: Cells) -> Ints:
    """A hash table of arrays: each round settles the cells whose slot holds their match, and hashes the rest afresh."""
    words = math.ceil(max(wanted.itemsize, among.itemsize) / 8)
    keys = _as_words(among, words)
    queries = _as_words(wanted, words)
    key_rows = np.arange(len(among))
    query_rows = np.arange(len(wanted))
    found = np.full(len(wanted), -1)
    multiplier = 0x9E3779B97F4A7C15
    while len(key_rows) and len(query_rows):
        count = len(key_rows)
        bits = count.bit_length() + 1
        key_slots = _slots(keys, multiplier, bits)
        owners = np.full(2**bits, count, np.int32)  # the first key of each slot, or `count` where there is none
        np.minimum.at(owners, key_slots, np.arange(count, dtype=np.int32))
        key_owner = owners[key_slots]
        displaced = (keys.take(key_owner, axis=0) != keys).any(axis=1)
        if wanted is among:
            owner = key_owner
            hit = ~displaced
            waiting = displaced
        else:
            owner = owners[_slots(queries, multiplier, bits)]
            taken = owner < count
            hit = taken & (keys.take(owner, axis=0, mode="clip") == queries).all(axis=1)
            waiting = taken & ~hit
        found[query_rows[hit]] = key_rows[owner[hit]]
        keys = keys[displaced]
        key_rows = key_rows[displaced]
        queries = queries[waiting]
        query_rows = query_rows[waiting]
        multiplier = (multiplier * 0xD1342543DE82EF95 + 2) % 2**64
    return found


def _as_words(cells: Cells, words: int) -> Cells:
    """(rows, words) integers of eight bytes each."""
    return np.ascontiguousarray(cells, f"S{8 * words}").view(np.uint64).reshape(-1, words)


def _slots(words: Cells, multiplier: int, bits: int) -> Ints:
    """A hash of each row of words, below 2**bits."""
    mixed = np.zeros(len(words), np.uint64)
    for word in words.T:
        mixed ^= word
        mixed ^= mixed >> np.uint64(29)
        mixed *= np.uint64(multiplier)
    return (mixed >> np.uint64(64 - bits)).view(np.int64)


def distinct(cells: Cells) -> tuple[Cells, Ints]:
    """The different cells in order of appearance, and which of them each row holds."""
    if len(cells) <= _FEW:
        codes: dict[bytes, int] = {}
        rows = [codes.setdefault(cell, len(codes)) for cell in cells.tolist()]
        return np.array(list(codes), cells.dtype), np.array(rows, int)
    if (cells == cells[0]).all():
        return cells[:1], np.zeros(len(cells), int)
    first = find(cells, cells)
    is_first = first == np.arange(len(cells))
    return cells[is_first], (np.cumsum(is_first) - 1)[first]

"""Filling a row template from columns, a block of rows at a time, with no Python code run for a single row."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import orjson

from trussfe.analysis.tables import Names
from trussfe.model import Floats

BLOCK_CELLS = 100_000


def blocks(rows: int, columns: int) -> Iterator[slice]:
    step = max(BLOCK_CELLS // max(columns, 1), 1)
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))


def interleaved(columns: Sequence[Sequence[Any]]) -> list[Any]:
    """The cells row by row."""
    cells: list[Any] = [None] * (len(columns) * len(columns[0]))
    for place, column in enumerate(columns):
        cells[place :: len(columns)] = column
    return cells


def exact_numbers(values: Floats, unknown: bytes = b"null") -> list[bytes]:
    """The shortest text that reads back as each number."""
    text = orjson.dumps(np.ascontiguousarray(values), option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]
    return (text if unknown == b"null" else text.replace(b"null", unknown)).split(b",")


def spelt(names: Names, spell: Callable[[Sequence[str]], Sequence[Any]]) -> Any:
    """An object array of the names, each distinct one escaped only once."""
    return np.array(spell(names.choices), dtype=object)[names.picks]

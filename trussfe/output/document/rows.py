"""Filling a row template from columns, a block of rows at a time, with no Python code run for a single row."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from trussfe.model import Floats
from trussfe.results.tables import Names

BLOCK_CELLS = 12_000  # their texts then fit the cache
SLOT = "\0"


def blocks(rows: int, columns: int) -> Iterator[slice]:
    """Slices of the rows of a table, each of about `BLOCK_CELLS` cells."""
    step = max(BLOCK_CELLS // max(columns, 1), 1)
    for start in range(0, rows, step):
        yield slice(start, min(start + step, rows))


def interleaved(columns: Sequence[Sequence[Any]]) -> tuple[Any, ...]:
    """The cells row by row."""
    cells: list[Any] = [None] * (len(columns) * len(columns[0]))
    for place, column in enumerate(columns):
        cells[place :: len(columns)] = column
    return tuple(cells)


def filled(template: str, columns: Sequence[Sequence[str]]) -> str:
    """The template once for each row, with a cell in each `SLOT`. Three times as fast as `%`."""
    first, *literals = template.split(SLOT)
    row = [first]
    for literal in literals:
        row += ["", literal]
    parts = row * len(columns[0])
    for place, column in enumerate(columns):
        parts[2 * place + 1 :: len(row)] = column
    return "".join(parts)


def exact_numbers(values: Floats, unknown: str = "null") -> list[str]:
    """The shortest text that reads back as each number."""
    import orjson  # a page of text starts sooner without it

    array = orjson.dumps(np.ascontiguousarray(values), option=orjson.OPT_SERIALIZE_NUMPY).decode()
    text = array[1:-1]  # without its brackets
    if unknown != "null":
        text = text.replace("null", unknown)
    return text.split(",")


def spelt(names: Names, spell: Callable[[Sequence[str]], Sequence[Any]]) -> Any:
    """An object array of the names, each distinct one escaped only once."""
    return np.array(spell(names.choices), dtype=object)[names.picks]

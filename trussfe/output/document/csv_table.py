"""One table as CSV."""

from collections.abc import Iterator

import numpy as np

from trussfe.output import escaping
from trussfe.output.document.blocks import Columns, names, row_count
from trussfe.output.document.rows import SLOT, blocks, exact_numbers, filled, spelt
from trussfe.results.tables import Column, Names


def csv_table(columns: Columns, header: bool = True) -> Iterator[str]:
    """At full precision. What is unknown is an empty cell, and an exact value is a formula in Python's syntax."""
    if header:
        yield ",".join(escaping.csv_cell(name) for name, _ in columns) + "\n"
    arrays = [_texts_or_floats(column) for _, column in columns]
    template = ",".join([SLOT] * len(arrays)) + "\n"
    for block in blocks(row_count(columns), len(arrays)):
        yield filled(template, [_cells(array[block]) for array in arrays])


def _texts_or_floats(column: Column) -> np.ndarray:
    if not isinstance(column, Names) and column.dtype == object:
        from trussfe.results.exact.extremes import value_text

        column = names([escaping.formula_cell(value_text(value)) for value in column])
    if isinstance(column, Names):
        return spelt(column, escaping.all_csv_cells)
    return column


def _cells(array: np.ndarray) -> list[str]:
    if array.dtype == object:
        return array.tolist()
    return exact_numbers(array, unknown="")

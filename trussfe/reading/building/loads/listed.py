"""Cells that list numbers or nodes, in an order that matters."""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.reading.building.selectors import Selector
from trussfe.reading.tables.cells import from_texts
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.values.numbers import Values


def converted_items(table: InputTable, name: str, row: int, items: list[str], quantity: str, values: Values) -> Floats:
    """The numbers that some `list_items` of one cell stand for."""
    cell = table.cell(name, row)
    if cell is None or not items:
        return np.zeros(0)
    field, row_in_field = cell
    one_for_each = field.take(np.full(len(items), row_in_field))._replace(cells=from_texts(items))
    return values.converted(one_for_each, name, quantity)


def listed_nodes(text: str, nodes: Selector) -> Ints | None:
    """In their own order; None if the cell is no list of ids."""
    by_commas = text.split(", ")
    by_spaces = text.replace(", ", " ").split()
    for words in (by_commas, by_spaces):
        rows = nodes.ids.rows(from_texts(words))
        if rows.min() >= 0:
            return rows
    return None

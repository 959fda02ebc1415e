"""A worked solution for programs: its blocks in order, at full precision."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from trussfe.messages import Messages
from trussfe.model import FORMAT, Floats
from trussfe.model.arrays import is_unknown
from trussfe.output import escaping
from trussfe.output.document.blocks import (
    Block,
    Columns,
    Heading,
    Listing,
    Matrix,
    MatrixEquation,
    Sheet,
    leaves,
    names,
)
from trussfe.output.document.csv_table import csv_table
from trussfe.output.document.numerals import is_exact
from trussfe.output.document.prose import KeyedLabel, Prose
from trussfe.results.tables import Column, Names


def working_data(blocks: Iterable[Block], messages: Messages) -> dict[str, Any]:
    """What the JSON holds."""
    return {"format": FORMAT, "blocks": [_entry(block) for block in leaves(blocks)], **messages.to_dict()}


def as_csv(blocks: Iterable[Block]) -> Iterator[str]:
    """The tables and matrices, stacked, each under its step and its name."""
    step = ""
    gap = ""
    for block in blocks:
        if isinstance(block, Heading) and block.level == 2:
            step = block.text
        elif isinstance(block, Sheet | Matrix | MatrixEquation):
            sheet = _as_sheet(block)
            yield gap + escaping.csv_cell(f"{step}: {sheet.title}") + "\n"
            yield from csv_table([(header, _csv_column(column)) for header, column in sheet.columns])
            gap = "\n"


def _entry(block: Block) -> dict[str, Any]:
    match block:
        case Heading():
            return {"type": "heading", "level": block.level, "text": block.text}
        case Prose():
            return {"type": "text", "text": str(block)}
        case Listing():
            return {"type": "text", "text": "\n".join([block.lead, *block.lines] if block.lead else block.lines)}
        case Sheet():
            headers = [str(header) for header, _ in block.columns]
            rows = zip(*(_cells(column) for _, column in block.columns), strict=True)
            return {"type": "table", "name": str(block.title), "columns": headers, "values": list(rows)}
        case Matrix():
            return {
                "type": "matrix",
                "name": str(block.name),
                "rows": _keys(block.rows),
                "columns": _keys(block.columns),
                "values": _cells(block.values),
            }
        case MatrixEquation():
            return {**_entry(block.matrix), "type": "equations", "right": _cells(block.right)}
    raise TypeError(f"the JSON of a working has no form for a {type(block).__name__}")


def _keys(labels: Sequence[str]) -> list[str]:
    return [label.key if isinstance(label, KeyedLabel) else str(label) for label in labels]


def _cells(column: Column) -> list[Any]:
    if isinstance(column, Names):
        return _keys([column.choices[pick] for pick in column.picks])
    return _for_programs(column).tolist()


def _for_programs(values: Floats) -> np.ndarray:
    """At full precision, and never a negative zero. If any value is exact, all are text in Python's syntax."""
    exact = next(filter(is_exact, values.flat), None) if values.dtype == object else None
    if exact is None:
        return np.asarray(values, dtype=float) + 0.0
    texts = [None if is_unknown(value) else repr(exact.field.number(value)) for value in values.flat]
    return np.array(texts, dtype=object).reshape(values.shape)


def _as_sheet(block: Sheet | Matrix | MatrixEquation) -> Sheet:
    if isinstance(block, Sheet):
        return block
    matrix = block if isinstance(block, Matrix) else block.matrix
    columns: Columns = [("row", names(matrix.rows)), *zip(_keys(matrix.columns), matrix.values.T, strict=True)]
    if isinstance(block, MatrixEquation):
        columns.append(("right", block.right))
    return Sheet(matrix.name, columns)


def _csv_column(column: Column) -> Column:
    if isinstance(column, Names):
        return names(_cells(column))
    values = _for_programs(column)
    if values.dtype == object:
        return names([escaping.formula_cell(text) for text in values])
    return values

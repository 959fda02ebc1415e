"""A worked solution for programs: its blocks in order, at full precision."""

from collections.abc import Iterable, Iterator
from typing import Any

from trussfe.model import FORMAT
from trussfe.output import escaping
from trussfe.output.explain.document.blocks import (
    Block,
    Cells,
    Equations,
    Heading,
    Label,
    Listing,
    Matrix,
    Prose,
    Table,
)
from trussfe.output.explain.document.figures import for_programs
from trussfe.output.export.json_text import json_text
from trussfe.output.text import pages
from trussfe.results.tables import Column


def as_json(document: Iterable[Block]) -> Iterator[str]:
    return json_text({"format": FORMAT, "blocks": [_entry(block) for block in document]})


def as_csv(document: Iterable[Block]) -> Iterator[str]:
    """The tables and matrices, stacked, each under its step and its name."""
    step, gap = "", ""
    for block in document:
        if isinstance(block, Heading):
            step = block.text if block.level == 2 else step
        elif not isinstance(block, Prose | Listing):
            sheet = _sheet(block)
            yield f"{gap}{escaping.csv_cell(f'{step}: {sheet.title}')}\n"
            yield from pages.as_csv(sheet)
            gap = "\n"


def _cells(cells: Cells) -> list[Any]:
    if isinstance(cells, list):
        return [cell.key if isinstance(cell, Label) else cell for cell in cells]
    return list(for_programs(cells).tolist())


def _entry(block: Block) -> dict[str, Any]:
    if isinstance(block, Heading):
        return {"type": "heading", "level": block.level, "text": block.text}
    if isinstance(block, Prose):
        return {"type": "text", "text": block.set()}
    if isinstance(block, Listing):
        return {"type": "text", "text": "\n".join(line.set() for line in block.lines)}
    if isinstance(block, Table):
        columns = (_cells(cells) for _, cells in block.columns)
        headers, values = [header.set() for header, _ in block.columns], list(zip(*columns, strict=True))
        return {"type": "table", "name": block.title.set(), "columns": headers, "values": values}
    if isinstance(block, Equations):
        return {**_entry(block.matrix), "type": "equations", "right": _cells(block.right)}
    labels = {"rows": _cells(block.rows), "columns": _cells(block.columns)}
    return {"type": "matrix", "name": block.name.set(), **labels, "values": _cells(block.values)}


def _sheet(block: Table | Matrix | Equations) -> pages.Sheet:
    def column(cells: Cells) -> Column:
        if isinstance(cells, list):
            return pages.names(_cells(cells))
        values = for_programs(cells)
        return pages.names([escaping.formula_cell(text) for text in values]) if values.dtype == object else values

    if isinstance(block, Table):
        return pages.Sheet(block.title.set(), [(header.set(), column(cells)) for header, cells in block.columns])
    if isinstance(block, Equations):
        title, columns, *_ = _sheet(block.matrix)
        return pages.Sheet(title, [*columns, ("right", column(block.right))])
    values = zip(_cells(block.columns), map(column, block.values.T), strict=True)
    return pages.Sheet(block.name.set(), [("row", column(block.rows)), *values])

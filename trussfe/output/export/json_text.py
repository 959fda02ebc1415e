"""Strict JSON, written as a stream, with one line for each node or member so that it compares well in git."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import orjson

from trussfe.model import Floats
from trussfe.output.text.rows import SLOT, blocks, exact_numbers, filled, spelt
from trussfe.results.tables import Column, Heading, Names, Table

MOST_KEPT = 1_000_000  # cells of a table, whose text is kept if the table comes again
FEW_ROWS = 20  # are spelt sooner than they are compared

# The text of a block of a column, by the column's identity and the block's first row.
Spelled = dict[tuple[int, int], list[str]]


def json_text(tree: dict[str, Any]) -> Iterator[str]:
    """A function in the tree stands for the table that it returns."""
    yield from _branch(tree, "\n", {})
    yield "\n"


def _branch(tree: Any, newline: str, kept: Spelled) -> Iterator[str]:
    inner = newline + " "
    if callable(tree):
        yield from _table(tree(), newline, kept)
    elif isinstance(tree, dict) and any(
        callable(branch) or isinstance(branch, dict | list) for branch in tree.values()
    ):
        for place, (key, branch) in enumerate(tree.items()):
            yield ("," if place else "{") + inner + _dumps(key) + ": "
            yield from _branch(branch, inner, kept)
        yield newline + "}"
    elif isinstance(tree, list) and tree and isinstance(tree[0], dict):
        for place, item in enumerate(tree):
            yield ("," if place else "[") + inner
            yield from _branch(item, inner, kept) if _has_table(item) else [_dumps(item)]
        yield newline + "]"
    else:
        yield _dumps(tree)


def _has_table(tree: Any) -> bool:
    branches = tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else []
    return callable(tree) or any(map(_has_table, branches))


def _dumps(value: Any) -> str:
    return orjson.dumps(value).decode()


def _quoted(texts: Sequence[Any]) -> list[str]:
    if not isinstance(texts[0], str):  # the positions of moving loads are lists
        return list(map(_dumps, texts))
    return orjson.dumps(texts, option=orjson.OPT_INDENT_2).decode()[4:-2].split(",\n  ")


def _cells(column: Floats) -> list[str]:
    return column.tolist() if column.dtype == object else exact_numbers(column)


def _row_template(fields: dict[Heading, str]) -> str:
    groups: dict[str, dict[Heading, str]] = {}
    for heading, field in fields.items():
        groups.setdefault(heading[0], {})[heading[1:]] = field
    members = (f'"{key}":{group.get(()) or _row_template(group)}' for key, group in groups.items())
    return "{" + ",".join(members) + "}"


def _field(column: Column) -> str:
    """The text that every row has, or else a slot."""
    if isinstance(column, Names):
        return _dumps(column.choices[column.picks[0]]) if column.picks.min() == column.picks.max() else SLOT
    if len(column) > FEW_ROWS and column[0] == 0 and not column.view(np.int64).any():  # the bits tell 0 from -0
        return "0.0"
    return "null" if np.isnan(column[0]) and np.isnan(column).all() else SLOT


def _table(table: Table, newline: str, kept: Spelled) -> Iterator[str]:
    if not table.ids:
        yield "{}"
        return
    fields = {heading: _field(column) for heading, column in table.columns.items()}
    slotted = [table.columns[heading] for heading, field in fields.items() if field == SLOT]
    varying = [spelt(column, _quoted) if isinstance(column, Names) else column for column in slotted]
    each, row = table.rows_each or 1, _row_template(fields)
    if table.rows_each:
        row = "[" + ",".join([newline + "  " + row] * each) + "]"
    template = f",{newline} {SLOT}: {row}"
    distinct = {id(column): column for column in varying}  # the envelope of a single case has each column twice
    for block in blocks(len(table.ids), each * (len(distinct) + 1)):
        spelled = {
            key: kept.pop((key, block.start), []) or _cells(column[block.start * each : block.stop * each])
            for key, column in distinct.items()
        }
        if table.repeats and block.stop * len(distinct) <= MOST_KEPT:
            kept |= {(key, block.start): cells for key, cells in spelled.items()}
        cells = [spelled[id(column)] for column in varying]
        if each > 1:
            cells = [column[place::each] for place in range(each) for column in cells]
        text = filled(template, [_quoted(table.ids[block]), *cells])
        yield text if block.start else "{" + text[1:]
    yield newline + "}"

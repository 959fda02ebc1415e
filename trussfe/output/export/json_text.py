"""Strict JSON, written as a stream, with one line for each node or member so that it compares well in git."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import orjson

from trussfe.model import Floats
from trussfe.output.document.rows import SLOT, blocks, exact_numbers, filled, spelt
from trussfe.results.tables import Column, Heading, Names, ResultTable

MOST_KEPT = 1_000_000  # cells of a table, whose text is kept if the table comes again
FEW_ROWS = 20  # are spelt sooner than they are compared

# The text of a block of a column, by the column's identity and the block's first row.
Spelled = dict[tuple[int, int], list[str]]


def json_text(tree: dict[str, Any]) -> Iterator[str]:
    """The text of a tree of mappings and lists. A function in the tree stands for the table that it returns."""
    yield from _branch(tree, "\n", {})
    yield "\n"


def _branch(tree: Any, newline: str, kept: Spelled) -> Iterator[str]:
    """`newline` ends a line and indents the next to the depth of this branch."""
    if callable(tree):
        yield from _table(tree(), newline, kept)
    elif isinstance(tree, dict) and any(map(_is_nested, tree.values())):
        yield from _mapping(tree, newline, kept)
    elif isinstance(tree, list) and tree and isinstance(tree[0], dict):
        yield from _records(tree, newline, kept)
    else:
        yield _dumps(tree)


def _mapping(tree: dict[str, Any], newline: str, kept: Spelled) -> Iterator[str]:
    inner = newline + " "
    before = "{"
    for key, branch in tree.items():
        yield f"{before}{inner}{_dumps(key)}: "
        yield from _branch(branch, inner, kept)
        before = ","
    yield newline + "}"


def _records(records: list[Any], newline: str, kept: Spelled) -> Iterator[str]:
    """A line for each, unless it holds a table."""
    inner = newline + " "
    before = "["
    for record in records:
        yield before + inner
        if _has_table(record):
            yield from _branch(record, inner, kept)
        else:
            yield _dumps(record)
        before = ","
    yield newline + "]"


def _is_nested(tree: Any) -> bool:
    return callable(tree) or isinstance(tree, dict | list)


def _has_table(tree: Any) -> bool:
    if isinstance(tree, dict):
        return any(map(_has_table, tree.values()))
    if isinstance(tree, list):
        return any(map(_has_table, tree))
    return callable(tree)


def _dumps(value: Any) -> str:
    return orjson.dumps(value).decode()


def _table(table: ResultTable, newline: str, kept: Spelled) -> Iterator[str]:
    """A mapping from each id to its row, or to its list of rows. One template is filled for a block of ids at once."""
    if not table.ids:
        yield "{}"
        return
    fields = {heading: _field(column) for heading, column in table.columns.items()}
    template = _entry_template(fields, table.rows_each, newline)
    slotted = [table.columns[heading] for heading, field in fields.items() if field == SLOT]
    varying = [spelt(column, _quoted) if isinstance(column, Names) else column for column in slotted]
    distinct = {id(column): column for column in varying}  # the envelope of a single case has each column twice
    rows_each = table.rows_each or 1

    for block in blocks(len(table.ids), rows_each * (len(distinct) + 1)):
        rows = slice(block.start * rows_each, block.stop * rows_each)
        keep = table.repeats and block.stop * len(distinct) <= MOST_KEPT
        spelled = {}
        for key, column in distinct.items():
            spelled[key] = kept.pop((key, block.start), []) or _cells(column[rows])
            if keep:
                kept[key, block.start] = spelled[key]
        cells = [spelled[id(column)] for column in varying]
        if rows_each > 1:  # the template has slots for each of an id's rows in turn
            cells = [column[row::rows_each] for row in range(rows_each) for column in cells]
        text = filled(template, [_quoted(table.ids[block]), *cells])
        if block.start == 0:
            text = "{" + text.removeprefix(",")
        yield text
    yield newline + "}"


def _field(column: Column) -> str:
    """The text that every row has, or else a slot."""
    if isinstance(column, Names):
        if column.picks.min() == column.picks.max():
            return _dumps(column.choices[column.picks[0]])
        return SLOT
    if len(column) > FEW_ROWS and column[0] == 0 and not column.view(np.int64).any():  # the bits tell 0 from -0
        return "0.0"
    if np.isnan(column[0]) and np.isnan(column).all():
        return "null"
    return SLOT


def _entry_template(fields: dict[Heading, str], rows_each: int, newline: str) -> str:
    """A comma, a slot for the id, and its row or its list of rows."""
    value = _row_template(fields)
    if rows_each:
        value = "[" + ",".join([f"{newline}  {value}"] * rows_each) + "]"
    return f",{newline} {SLOT}: {value}"


def _row_template(fields: dict[Heading, str]) -> str:
    """Headings that start with the same key share a mapping under it."""
    groups: dict[str, dict[Heading, str]] = {}
    for heading, field in fields.items():
        groups.setdefault(heading[0], {})[heading[1:]] = field
    entries = []
    for key, group in groups.items():
        value = group[()] if () in group else _row_template(group)
        entries.append(f'"{key}":{value}')
    return "{" + ",".join(entries) + "}"


def _quoted(texts: Sequence[Any]) -> list[str]:
    """The JSON of each."""
    if not isinstance(texts[0], str):  # the positions of moving loads are lists
        return list(map(_dumps, texts))
    # One call for all is far faster, and with an indent it puts each text on a line of its own.
    lines = orjson.dumps(texts, option=orjson.OPT_INDENT_2).decode()
    return lines[len("[\n  ") : -len("\n]")].split(",\n  ")


def _cells(column: Floats) -> list[str]:
    if column.dtype == object:  # names, which are spelt already
        return column.tolist()
    return exact_numbers(column)

"""Strict JSON, written as a stream, with one line for each node or member so that it compares well in git."""

from collections.abc import Iterator, Sequence
from typing import Any

import orjson

from trussfe.analysis.tables import Heading, Names, Table
from trussfe.output.rows import blocks, exact_numbers, interleaved, spelt


def json_text(tree: dict[str, Any]) -> Iterator[bytes]:
    """A function in the tree stands for the table that it returns."""
    yield from _branch(tree, b"\n")
    yield b"\n"


def _branch(tree: Any, newline: bytes) -> Iterator[bytes]:
    inner = newline + b" "
    if callable(tree):
        yield from _table(tree(), newline)
    elif isinstance(tree, dict) and any(
        callable(branch) or isinstance(branch, dict | list) for branch in tree.values()
    ):
        for place, (key, branch) in enumerate(tree.items()):
            yield (b"," if place else b"{") + inner + orjson.dumps(key) + b": "
            yield from _branch(branch, inner)
        yield newline + b"}"
    elif isinstance(tree, list) and tree and isinstance(tree[0], dict):
        yield b"[" + b",".join(inner + orjson.dumps(item) for item in tree) + newline + b"]"
    else:
        yield orjson.dumps(tree)


def _quoted(texts: Sequence[str]) -> list[bytes]:
    return orjson.dumps(texts, option=orjson.OPT_INDENT_2)[4:-2].split(b",\n  ")


def _row_template(fields: dict[Heading, bytes]) -> bytes:
    groups: dict[str, dict[Heading, bytes]] = {}
    for heading, field in fields.items():
        groups.setdefault(heading[0], {})[heading[1:]] = field
    members = (b'"%b":%b' % (key.encode(), group.get(()) or _row_template(group)) for key, group in groups.items())
    return b"{" + b",".join(members) + b"}"


def _table(table: Table, newline: bytes) -> Iterator[bytes]:
    if not table.ids:
        yield b"{}"
        return
    fields, varying = {}, []
    for heading, column in table.columns.items():
        if isinstance(column, Names) and column.picks.min() == column.picks.max():
            fields[heading] = orjson.dumps(column.choices[column.picks[0]]).replace(b"%", b"%%")
        else:
            fields[heading] = b"%b"
            varying.append(spelt(column, _quoted) if isinstance(column, Names) else column)
    each, row = table.rows_each or 1, _row_template(fields)
    if table.rows_each:
        row = b"[" + b",".join([newline + b"  " + row] * each) + b"]"
    template = b"," + newline + b" %b: " + row
    for block in blocks(len(table.ids), each * len(varying)):
        rows = slice(block.start * each, block.stop * each)
        # The envelope of a single case holds each column twice.
        distinct = {id(column): column[rows] for column in varying}
        spelled = {
            key: part.tolist() if part.dtype == object else exact_numbers(part) for key, part in distinct.items()
        }
        cells = [spelled[id(column)] for column in varying]
        if each > 1:
            cells = [column[place::each] for place in range(each) for column in cells]
        text = template * (block.stop - block.start) % tuple(interleaved([_quoted(table.ids[block]), *cells]))
        yield text if block.start else b"{" + text[1:]
    yield newline + b"}"

"""A worked solution as plain text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

from trussfe.errors import printable
from trussfe.output.explain.document import Block, Heading, Listing, Prose
from trussfe.output.explain.layout import Column, Grid, GridEquations, SetTable, laid_out, longest

WIDTH = 100
_UNBROKEN = "\0"  # stands for the spaces of a formula while lines are folded


def as_text(document: Iterable[Block], bold: bool = False) -> Iterator[str]:
    for place, piece in enumerate(laid_out(document, WIDTH)):
        if isinstance(piece, Heading):
            text = printable(piece.text)
            rule = ["=-"[piece.level - 1] * min(len(text), WIDTH)] if piece.level < 3 else []
            lines = [f"\x1b[1m{text}\x1b[0m" if bold else text, *rule]
        elif isinstance(piece, Prose):
            lines = _folded(piece)
        elif isinstance(piece, Listing):
            lines = [line for item in piece.lines for line in _folded(item, "  ", "      ")]
        elif isinstance(piece, SetTable):
            lines = _table(piece)
        elif isinstance(piece, Grid):
            lines = _matrix(piece)
        else:
            lines = _equations(piece)
        yield "\n" * bool(place) + "".join(f"{line.rstrip()}\n" for line in lines)


def _plain(prose: Prose) -> str:
    return printable(prose.set())


def _folded(prose: Prose, first: str = "", later: str = "") -> list[str]:
    text = prose.set(printable, lambda formula: re.sub(r" (?![-+] )", _UNBROKEN, formula), printable)
    lines = wrap(text, WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)
    return [line.replace(_UNBROKEN, " ") for line in lines]


def _padded(texts: Sequence[str], right: bool = False) -> list[str]:
    texts = list(map(printable, texts))
    width = longest(texts)
    return [text.rjust(width) if right else text.ljust(width) for text in texts]


def _column(column: Column) -> list[str]:
    cells = column.cells
    if column.is_text:
        cells = _row_labels(cells)
    else:  # line up the decimal points
        tails = [len(cell) - len(re.split("[.e]", cell)[0]) for cell in cells]
        cells = [cell + " " * (max(tails) - tail) for cell, tail in zip(cells, tails, strict=True)]
    header, *cells = _padded([_plain(column.header), *cells], right=not column.is_text)
    return [header, ("-" if header.strip() else " ") * len(header), *cells]


def _table(table: SetTable) -> list[str]:
    lines = ["  ".join(row) for row in zip(*map(_column, table.columns), strict=True)]
    for row in reversed(table.groups):
        lines.insert(row + 2, "")
    return [*_folded(table.title), *lines]


def _bracketed(grid: Grid, headed: bool) -> list[str]:
    """The line of column labels, if `headed`, and then one line for each row."""
    columns = [_padded(column, right=True) for column in zip(*[grid.columns] * headed, *grid.cells, strict=True)]
    if grid.rule_column:
        columns.insert(grid.rule_column, [" "] * headed + ["|"] * len(grid.cells))
    lines = ["  ".join(row) for row in zip(*columns, strict=True)]
    return [f"  {line}" if headed and not place else f"[ {line} ]" for place, line in enumerate(lines)]


def _matrix(grid: Grid) -> list[str]:
    body = _bracketed(grid, headed=True)
    labels = ["", *grid.rows]
    if grid.rule_row:
        body.insert(grid.rule_row + 1, f"[ {'-' * (len(body[1]) - 4)} ]")
        labels.insert(grid.rule_row + 1, "")
    head = f"{_plain(grid.name)} =" + f" 10^{grid.power} x" * bool(grid.power) + f"   ({grid.part})" * bool(grid.part)
    return [head, *(f"  {label} {line}" for label, line in zip(_row_labels(labels), body, strict=True))]


def _row_labels(labels: list[str]) -> list[str]:
    """Leading numbers are lined up on the right."""
    digits = [len(match[0]) if (match := re.match(r"\d+: ", label)) else 0 for label in labels]
    return _padded([" " * (max(digits) - size) + label for label, size in zip(labels, digits, strict=True)])


def _equations(equations: GridEquations) -> list[str]:
    matrix = equations.matrix

    def midway(text: str) -> list[str]:
        return _padded([text * (row == (len(matrix.rows) - 1) // 2) for row in range(len(matrix.rows))])

    parts = [
        _row_labels(matrix.rows),
        *[midway(f" 10^{matrix.power} x")] * bool(matrix.power),
        _bracketed(matrix, headed=False),
        [f"[ {name} ]" for name in _padded(matrix.columns)],
        midway("="),
        _bracketed(equations.right, headed=False),
    ]
    return ["  " + " ".join(row) for row in zip(*parts, strict=True)]

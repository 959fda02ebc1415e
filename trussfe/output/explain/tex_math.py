"""The mathematics that Markdown and LaTeX have in common."""

import re
from collections.abc import Callable, Iterable, Sequence

from trussfe.output.explain.layout import Grid, GridEquations

_NOTATION = [
    (r"(?<![\d.])1e(-?\d+)", r"10^{\1}"),
    (r"(?<=\d)e(-?\d+)", r"{\\times}10^{\1}"),
    (r"_([A-Za-z0-9]+)", r"_{\\mathrm{\1}}"),
    (r"\^T", r"^{\\mathsf{T}}"),
    (r"(?<=[\w}]) (?=[A-Za-z(])", r"\\,"),
    (r", ", r",\\; "),
]


def formula(plain: str) -> str:
    """From the notation that plain text shows, such as `K_ff`, `B^T` and `2e-5`."""
    for pattern, replacement in _NOTATION:
        plain = re.sub(pattern, replacement, plain)
    return plain


def array(columns: Sequence[str], rows: Iterable[Iterable[str]], rule_row: int = 0, rule_column: int = 0) -> str:
    """`columns` holds each one's alignment."""
    layout = "".join("|" * (0 < place == rule_column) + column for place, column in enumerate(columns))
    lines = [r"\hline " * (0 < place == rule_row) + " & ".join(row) for place, row in enumerate(rows)]
    return f"\\begin{{array}}{{{layout}}}\n" + " \\\\\n".join(lines) + "\n\\end{array}"


def bracketed(grid: Grid, columns: Sequence[str] = ()) -> str:
    rows = [list(map(formula, row)) for row in grid.cells]
    return rf"\left[{array(columns or 'r' * len(rows[0]), rows, grid.rule_row, grid.rule_column)}\right]"


def factor(grid: Grid) -> str:
    return rf"10^{{{grid.power}}} \times " if grid.power else ""


def equations(piece: GridEquations, name: Callable[[str], str], label: Callable[[str], str]) -> str:
    matrix = piece.matrix
    unknowns = array("c", ([name(text)] for text in matrix.columns))
    labels = array("l", ([label(text)] for text in matrix.rows))
    return f"{factor(matrix)}{bracketed(matrix)}\n\\left[{unknowns}\\right] =\n{bracketed(piece.right)}\n{labels}"

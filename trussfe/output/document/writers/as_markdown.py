"""A document as Markdown, with mathematics between dollar signs."""

import base64
import re
from collections.abc import Iterator, Sequence

from trussfe.errors import printable
from trussfe.output import escaping
from trussfe.output.document.blocks import (
    Calculation,
    CalculationStep,
    Document,
    Figure,
    Formula,
    Heading,
    Listing,
    Paragraph,
    Sheet,
    Verdict,
)
from trussfe.output.document.layout import Piece, SpeltEquation, SpeltMatrix, laid_out
from trussfe.output.document.prose import KeyedLabel, Prose, say
from trussfe.output.document.writers import tex_math
from trussfe.output.document.writers.plain_tables import TableStyle, plain_tables

WIDTH = 110
# MathJax and KaTeX disagree about escapes inside \text, so these signs are set outside it.
_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_"},
    "\\": r"\backslash",
    "{": r"\lbrace",
    "}": r"\rbrace",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "<": r"\lt",
    ">": r"\gt",
    "|": r"\vert",
    "*": r"\ast",
    "~": r"\sim",
    "^": r"\hat{\ }",
    "`": r"\grave{\ }",
}


def write(document: Document) -> Iterator[str]:
    gap = ""
    for piece in laid_out(document.blocks, WIDTH):
        yield gap
        if isinstance(piece, Sheet):
            yield from _sheet(piece)
        else:
            yield _piece(piece) + "\n"
        gap = "\n"


def _piece(piece: Piece) -> str:
    match piece:
        case Heading():
            return f"{'#' * piece.level} {_text(piece.text)}"
        case Paragraph():
            return "  \n".join(_text(line).strip() for line in piece.lines)
        case Prose():
            return _text(piece)
        case Listing():
            lead = f"{_text(piece.lead)}\n\n" if piece.lead else ""
            return lead + "\n".join(f"- {_text(line)}" for line in piece.lines)
        case Formula():
            return f"$$\n{tex_math.displayed(piece.mathematics, _name)}\n$$"
        case Calculation():
            return "\n".join(_step(step) for step in piece.steps)
        case Verdict():
            return f"**{_text(piece.text).strip()}**"
        case Figure():
            return _figure(piece)
        case SpeltMatrix():
            return _matrix(piece)
        case SpeltEquation():
            return f"$$\n{tex_math.equation(piece, _name, _name)}\n$$"
    raise TypeError(f"Markdown cannot show a {type(piece).__name__}")


def _step(step: CalculationStep) -> str:
    lines = [_text(step.remark), *(_text(say("${}$", line)) for line in step.lines)]
    return "- " + "  \n  ".join(lines)


def _text(text: str) -> str:
    return tex_math.running_text(text, escaping.markdown, _name)


def _name(text: str) -> str:
    """Users' text, inside mathematics."""
    if isinstance(text, KeyedLabel) and text.startswith("#"):  # some viewers take the backslash of \# as Markdown's
        return rf"\sharp{_name(text[1:])}"
    parts = []
    for run in re.split(f"([{re.escape(''.join(_SIGNS))}])", printable(text)):
        if run in _SIGNS:
            parts.append(f"{{{_SIGNS[run]}}}")
        elif run:
            parts.append(rf"\text{{{run}}}")
    return "{" + "".join(parts) + "}"


def _header(header: str) -> str:
    if isinstance(header, Prose):
        return _text(header)
    return escaping.markdown_header(header)


def _cells(cells: Sequence[str]) -> Sequence[str]:
    if set(map(type, cells)) <= {str}:  # no mathematics, so a million ids need only one search
        return escaping.all_markdown(cells)
    return [_text(cell) for cell in cells]


def _sheet(sheet: Sheet) -> Iterator[str]:
    def caption(title: str) -> str:
        if sheet.role == "working":  # it stands among prose, under a heading
            return f"**{_text(title)}**\n\n"
        return f"### {_text(title)}\n\n"

    style = TableStyle(is_markdown=True, page_width=WIDTH, set_header=_header, set_cells=_cells)
    return plain_tables(sheet, style, caption)


def _figure(figure: Figure) -> str:
    """The drawing is inside the file, so that it can be moved alone."""
    source = base64.b64encode(figure.draw().svg).decode()
    parts = [f"**{_text(figure.title)}**", f"![{escaping.markdown(figure.title)}](data:image/svg+xml;base64,{source})"]
    for colour, meaning in figure.keys:
        parts.append(f'<span style="color:{colour}">■</span> {_text(meaning)}')
    if figure.caption:
        parts.append(_text(figure.caption))
    return "\n\n".join(parts)


def _matrix(matrix: SpeltMatrix) -> str:
    """The labels are inside the brackets, so that a factor clearly covers every row."""
    rows = [["{}", *map(_name, matrix.columns)]]
    for label, cells in zip(matrix.rows, matrix.cells, strict=True):
        rows.append([_name(label), *(cell.tex for cell in cells)])
    rows[1][0] = rf"\hline {rows[1][0]}"
    rule_row = matrix.rule_row + 1 if matrix.rule_row else 0  # the labels take the first row and column
    rule_column = matrix.rule_column + 1 if matrix.rule_column else 0
    body = tex_math.array(["l|", *"r" * len(matrix.columns)], rows, rule_row, rule_column)
    value = rf"{tex_math.factor(matrix)}\left[{body}\right]"
    if matrix.part:
        return f"{_text(matrix.name)}, {matrix.part}:\n\n$$\n{value}\n$$"
    return f"$$\n{tex_math.in_display(matrix.name, _name)} = {value}\n$$"

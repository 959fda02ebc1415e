"""A document as plain text."""

import re
from collections.abc import Iterator, Sequence
from textwrap import wrap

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
from trussfe.output.document.layout import Piece, SpeltEquation, SpeltMatrix, laid_out, longest
from trussfe.output.document.prose import Prose, plain_formula, say, stretches
from trussfe.output.document.writers.plain_tables import TableStyle, coloured, plain_tables

WIDTH = 100
LONGEST_UNBROKEN_FORMULA = 70
_UNDERLINES = {1: "=", 2: "-"}
_UNBROKEN = "\0"  # stands for the spaces of a formula while lines are folded
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def write(document: Document) -> Iterator[str]:
    gap = ""
    for piece in laid_out(document.blocks, WIDTH):
        yield gap
        if isinstance(piece, Sheet):
            yield from _sheet(piece, document.bold_headings)
        else:
            yield _ended(_lines(piece, document.bold_headings))
        is_tight = isinstance(piece, Heading) and (piece.level == 1 or piece.is_tight)
        gap = "" if is_tight else "\n"


def _ended(lines: Sequence[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _lines(piece: Piece, bold: bool) -> list[str]:
    match piece:
        case Heading():
            return _heading(piece, bold)
        case Paragraph():
            return [_plain(line) for line in piece.lines]
        case Prose():
            return _folded(piece)
        case Listing():
            return _folded(piece.lead) + [line for item in piece.lines for line in _folded(item, "  ", "      ")]
        case Formula():
            return _folded(say("${}$", piece.mathematics), "    ", "        ")
        case Calculation():
            return [line for step in piece.steps for line in _step(step)]
        case Verdict():
            return [coloured(_plain(piece.text), piece.status) if bold else _plain(piece.text)]
        case Figure():
            return _folded(piece.stand_in)
        case SpeltMatrix():
            return [line.rstrip() for line in _matrix(piece)]
        case SpeltEquation():
            return [line.rstrip() for line in _equation(piece)]
    raise TypeError(f"plain text cannot show a {type(piece).__name__}")


def _step(step: CalculationStep) -> list[str]:
    """The equals signs that begin its later lines stand under its first."""
    lines = _folded(step.remark, "", "  ")
    indent = " " * 4
    under_the_sign = indent + " " * (_plain(say("${}$", step.lines[0])).find(" = ") + 1)
    for line in step.lines:
        lines += _folded(say("${}$", line), indent, under_the_sign + "  ")
        indent = under_the_sign
    return lines


def _emphasised(line: str, bold: bool) -> str:
    return f"\x1b[1m{line}\x1b[0m" if bold else line


def _heading(heading: Heading, bold: bool) -> list[str]:
    lines = [_emphasised(_plain(heading.text), bold)]
    if heading.level in _UNDERLINES and not heading.is_tight:
        lines.append(_UNDERLINES[heading.level] * min(len(heading.text), WIDTH))
    return lines


def _sheet(sheet: Sheet, bold: bool) -> Iterator[str]:
    def caption(title: str) -> str:
        if sheet.role == "working":  # it stands among prose, under a heading
            return _ended(_folded(title))
        return _emphasised(_plain(title), bold) + "\n"

    style = TableStyle(is_markdown=False, page_width=WIDTH, set_header=_plain, set_cells=_cells, has_colour=bold)
    return plain_tables(sheet, style, caption)


def _cells(cells: Sequence[str]) -> Sequence[str]:
    if len(cells) and isinstance(cells[0], Prose):
        return [_plain(cell) for cell in cells]
    return escaping.all_printable(cells)


def _formula(formula: str) -> str:
    return re.sub(r"\^(-?\d+)", lambda power: power[1].translate(_RAISED), plain_formula(formula))


def _plain(text: str) -> str:
    """On one line."""
    if not isinstance(text, Prose):
        return printable(text)
    return "".join(each.set(_formula if each.is_mathematics else printable, printable) for each in stretches(text))


def _folded(text: str, first_indent: str = "", later_indent: str = "") -> list[str]:
    """A short formula stays on one line. A long one breaks only before a plus, a minus or an equals sign."""
    whole = ""
    for stretch in stretches(text):
        if stretch.is_mathematics:
            formula = stretch.set(_formula, printable)
            unbroken = r" (?![-+=] )" if len(formula) > LONGEST_UNBROKEN_FORMULA else " "
            whole += re.sub(unbroken, _UNBROKEN, formula)
        else:
            whole += stretch.set(printable, printable)
    lines = wrap(whole, WIDTH, initial_indent=first_indent, subsequent_indent=later_indent, break_on_hyphens=False)
    return [line.replace(_UNBROKEN, " ").rstrip() for line in lines]


def _padded(texts: Sequence[str], to_the_right: bool = False) -> list[str]:
    texts = [printable(text) for text in texts]
    width = longest(texts)
    if to_the_right:
        return [text.rjust(width) for text in texts]
    return [text.ljust(width) for text in texts]


def _lined_up(rows: Sequence[Sequence[str]], rule_column: int, rules: Sequence[str]) -> list[str]:
    """`rules` has a character for each row, which goes before the column `rule_column`, if that is not 0."""
    columns = [_padded(column, to_the_right=True) for column in zip(*rows, strict=True)]
    if rule_column:
        columns.insert(rule_column, list(rules))
    return ["  ".join(row) for row in zip(*columns, strict=True)]


def _bracketed(matrix: SpeltMatrix) -> list[str]:
    lines = _lined_up(matrix.cells, matrix.rule_column, "|" * len(matrix.cells))
    return [f"[ {line} ]" for line in lines]


def _midway(text: str, rows: int) -> list[str]:
    """A column that is blank but for the text in its middle row."""
    column = [""] * rows
    column[(rows - 1) // 2] = text
    return _padded(column)


def _times(matrix: SpeltMatrix) -> str:
    return f"{_formula(matrix.factor)} × " if matrix.factor else ""


def _matrix(matrix: SpeltMatrix) -> list[str]:
    """The name and the factor stand beside the middle row, as on paper, if there is room."""
    header, *rows = _lined_up([matrix.columns, *matrix.cells], matrix.rule_column, " " + "|" * len(matrix.cells))
    labels = [printable(label) for label in matrix.rows]
    if matrix.rule_row:
        rows.insert(matrix.rule_row, "-" * len(header))
        labels.insert(matrix.rule_row, "")

    name = _plain(matrix.name)
    lead = _times(matrix)
    lines = []
    if matrix.part:
        lines.append(f"{name}, {matrix.part}:")
    elif len(f"  {name} = {lead}[ {header} ]  ") + longest(matrix.rows) > WIDTH:
        lines.append(f"{name} =")
    else:
        lead = f"{name} = {lead}"

    lines.append(f"  {' ' * len(lead)}  {header}")
    for before, row, label in zip(_midway(lead, len(rows)), rows, labels, strict=True):
        lines.append(f"  {before}[ {row} ]  {label}")
    return lines


def _equation(equation: SpeltEquation) -> list[str]:
    matrix = equation.matrix
    parts = [
        _midway(_times(matrix), len(matrix.rows)),
        _bracketed(matrix),
        [f" [ {name} ]" for name in _padded(matrix.columns)],
        _midway(" = ", len(matrix.rows)),
        _bracketed(equation.right),
        [f"  {printable(label)}" for label in matrix.rows],
    ]
    return ["  " + "".join(row) for row in zip(*parts, strict=True)]

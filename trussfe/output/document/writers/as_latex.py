"""A document as LaTeX, for one run of pdflatex with the packages that every installation has."""

from collections.abc import Iterator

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
    illustrated,
)
from trussfe.output.document.layout import (
    Piece,
    SpeltColumn,
    SpeltEquation,
    SpeltMatrix,
    SpeltSheet,
    laid_out,
    longest,
    sheet_parts,
)
from trussfe.output.document.numerals import UNKNOWN, Numeral, decimal, is_formula
from trussfe.output.document.prose import Prose, continued, stretches
from trussfe.output.document.writers import tex_math
from trussfe.output.document.writers.latex_picture import key, picture
from trussfe.output.document.writers.latex_text import MOST_CHARACTERS, unbroken, words

PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=20mm]{geometry}
\usepackage{amsmath,array,booktabs,color,graphicx,textcomp}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setlength{\arraycolsep}{4pt}
\raggedright
\raggedbottom
% A matrix column of a given width, so that labels can stand over it.
\newcolumntype{R}[1]{>{\hbox to #1em\bgroup\hss$}r<{$\egroup}}
% A table column of long text, which is folded.
\newcolumntype{F}{>{\raggedright\arraybackslash}p{32em}}
\newcommand{\tagged}[1]{\mbox{\scriptsize #1}}
% A matrix or a table, kept with the words before it, and shrunk if it is wider than the page.
\newsavebox{\shownbox}
\newcommand{\shown}[1]{\sbox{\shownbox}{\small #1}\par\nopagebreak\medskip
  \centerline{\ifdim\wd\shownbox>\linewidth\resizebox{\linewidth}{!}{\usebox{\shownbox}}\else\usebox{\shownbox}\fi}
  \medskip}
\newcommand{\titled}[2]{\shown{\begin{tabular}{@{}c@{}}\textit{#1}\\[2pt]#2\end{tabular}}}
\begin{document}
"""
WIDTH = 140  # characters of a matrix or a table that are still legible when shrunk to the page
TABLE_LINES = 24  # of one part of a table
FEWEST_LAST_ROWS = 6  # fewer rows than this join the part before them
FOLDED_WIDTH = 60  # characters that surely fit a line of a folded column
LONGEST_FORMULA = 300  # in a cell; a longer one would be shrunk out of sight, so it is folded as text
LIST_SPACING = r"\itemsep=0pt\parsep=2pt\topsep=0pt\itemindent=-1em"
_SECTIONS = {1: "section", 2: "subsection", 3: "subsubsection"}
_EMS = {".": 0.29, "-": 0.8, "e": 1.5}  # the widths of the characters of a numeral, where they are not a digit's
_DIGIT_EMS = 0.52
_LABEL_EMS = 0.5


def write(document: Document) -> Iterator[str]:
    yield PREAMBLE
    for piece in laid_out(illustrated(document.blocks), WIDTH):
        if isinstance(piece, Sheet):
            for part in sheet_parts(piece, WIDTH):
                yield from _tables(part, _bad_rows(piece))
        else:
            yield f"\n{_piece(piece)}\n"
    yield "\n\\end{document}\n"


def _piece(piece: Piece) -> str:
    match piece:
        case Heading():
            return f"\\{_SECTIONS[piece.level]}*{{{_text(piece.text)}}}"
        case Paragraph():
            return " \\\\\n".join(_text(line) for line in piece.lines if line.strip())
        case Prose():
            return _text(piece)
        case Listing():
            items = "".join(f"\\item {_text(line)}\n" for line in piece.lines)
            lead = f"{_text(piece.lead)}\n" if piece.lead else ""
            return f"{lead}\\begin{{list}}{{}}{{{LIST_SPACING}}}\n{items}\\end{{list}}"
        case Formula():
            return f"\\shown{{$\\displaystyle {tex_math.displayed(piece.mathematics, _name)}$}}"
        case Calculation():
            return "\n".join(_step(step) for step in piece.steps)
        case Verdict():
            return f"\\textbf{{{_text(piece.text)}}}"
        case Figure():
            return _figure(piece)
        case SpeltMatrix():
            return _matrix(piece)
        case SpeltEquation():
            return f"\\shown{{${tex_math.equation(piece, _name, _label)}$}}"
    raise TypeError(f"LaTeX cannot show a {type(piece).__name__}")


def _step(step: CalculationStep) -> str:
    """Its remark stands beside it. Mathematics in running text can break, if a line is still too long."""
    lines = r" \\ \hspace*{2em}".join(f"${tex_math.displayed(line, _name)}$" for line in step.lines)
    remark = rf"\parbox[t]{{.27\linewidth}}{{\raggedright\footnotesize {_text(step.remark)}}}"
    return rf"{remark}\hfill\parbox[t]{{.71\linewidth}}{{\raggedright\small {lines}}}\par"


def _figure(figure: Figure) -> str:
    if figure.sketch is None:  # pdflatex cannot read SVG
        return f"\\textit{{{_text(figure.stand_in)}}}"
    keys = [f"{key(colour)}~{_text(meaning)}" for colour, meaning in figure.keys]
    caption = " \\quad ".join([*keys, _text(figure.caption)])
    drawn = f"{picture(figure.sketch())}\\\\ \\parbox{{.9\\linewidth}}{{\\centering\\footnotesize {caption}}}"
    return f"\\par\\penalty0\\titled{{{_text(figure.title)}}}{{{drawn}}}"


def _text(text: str) -> str:
    return tex_math.running_text(text, words, _name)


def _name(text: str) -> str:
    return rf"{{\text{{{unbroken(text)}}}}}"


def _label(text: str) -> str:
    return rf"\tagged{{{unbroken(text)}}}"


def _bad_rows(sheet: Sheet) -> set[int]:
    if sheet.statuses is None:
        return set()
    choices, picks = sheet.statuses
    return {row for row, pick in enumerate(picks.tolist()) if choices[pick] == "bad"}


def _tables(sheet: SpeltSheet, bad_rows: set[int]) -> Iterator[str]:
    """A long one is set in parts that a page can break between: longtable would need a second run of pdflatex."""
    alignments = "".join(_alignment(column) for column in sheet.columns)
    header = " & ".join(_text(column.header) for column in sheet.columns)
    for part in _page_parts(sheet, is_folded="F" in alignments):
        lines = [rf"\begin{{tabular}}{{{alignments}}}\toprule", rf"{header} \\ \midrule"]
        for row in part:
            if row > part.start and row in sheet.group_starts:
                lines.append(r"\addlinespace")
            lines.append(_row(sheet, row, is_bold=row in bad_rows))
        lines.append(r"\bottomrule\end{tabular}")
        title = continued(sheet.title) if part.start else sheet.title
        yield f"\n\\titled{{{_text(title)}}}{{" + "\n".join(lines) + "}\n"


def _row(sheet: SpeltSheet, row: int, is_bold: bool) -> str:
    cells = [_cell(column, row) for column in sheet.columns]
    if is_bold:
        cells = [rf"\bfseries\boldmath {cell}" for cell in cells]
    line = " & ".join(cells)
    return line + (r" \\[3pt]" if r"\frac" in line else r" \\")  # fractions in two rows would touch


def _page_parts(sheet: SpeltSheet, is_folded: bool) -> Iterator[range]:
    """The rows of each part. A group stays whole if it can."""
    count = len(sheet.columns[0].cells)
    most_rows = TABLE_LINES
    spare_rows = FEWEST_LAST_ROWS - 1
    if is_folded:
        lines_in_a_row = 1 + max(longest(column.cells) for column in sheet.columns) // FOLDED_WIDTH
        most_rows = max(TABLE_LINES // lines_in_a_row, 1)
        spare_rows = 0
    start = 0
    while start + most_rows + spare_rows < count:
        limit = start + most_rows
        stop = max((row for row in sheet.group_starts if start < row <= limit), default=limit)
        yield range(start, stop)
        start = stop
    yield range(start, count)


def _alignment(column: SpeltColumn) -> str:
    for cell in column.cells:
        if len(cell) > FOLDED_WIDTH and not _is_set_as_formula(cell):
            return "F"
    return "l" if column.is_text else "r"


def _is_set_as_formula(cell: str) -> bool:
    if len(cell) > LONGEST_FORMULA:
        return False
    if isinstance(cell, Prose):
        return any(stretch.is_mathematics for stretch in stretches(cell))
    return is_formula(cell)


def _cell(column: SpeltColumn, row: int) -> str:
    cell = column.cells[row]
    if _is_set_as_formula(cell):
        return _text(cell)
    if column.is_text or is_formula(cell) or not cell:
        return words(cell)
    if cell == UNKNOWN:
        return "--"
    numeral = cell if isinstance(cell, Numeral) else decimal(cell)
    return f"${numeral.tex}$"


def _column_ems(label: str, cells: list[Numeral]) -> float:
    widths = [sum(_EMS.get(character, _DIGIT_EMS) for character in cell) for cell in cells]
    return max(_LABEL_EMS * min(len(label), MOST_CHARACTERS), *widths)


def _matrix(matrix: SpeltMatrix) -> str:
    alignments = []
    for place, label in enumerate(matrix.columns):
        ems = _column_ems(label, [row[place] for row in matrix.cells])
        alignments.append(f"R{{{ems:.1f}}}")
    above = tex_math.array(alignments, [map(_label, matrix.columns)])
    beside = tex_math.array("l", ([_label(label)] for label in matrix.rows))
    value = f"{tex_math.factor(matrix)}\\overset{{{above}}}{{{tex_math.bracketed(matrix, alignments)}}}\n{beside}"
    if matrix.part:
        return f"\\titled{{{_text(matrix.name)}, {matrix.part}}}{{${value}$}}"
    return f"\\shown{{${tex_math.in_display(matrix.name, _name)} = {value}$}}"

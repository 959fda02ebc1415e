"""A worked solution as a LaTeX document, for pdflatex and the packages that every installation has."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from trussfe.output.escaping import printable
from trussfe.output.explain import tex_math
from trussfe.output.explain.document import Block, Heading, Listing, Prose
from trussfe.output.explain.layout import Grid, SetTable, laid_out
from trussfe.output.pages import UNKNOWN

PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=20mm]{geometry}
\usepackage{amsmath,array,booktabs,graphicx,longtable,textcomp}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\setlength{\arraycolsep}{4pt}
\setlength{\LTpre}{2pt}
\setlength{\LTpost}{4pt}
\raggedright
\raggedbottom
% A matrix column of a given width, so that labels can stand over it.
\newcolumntype{R}[1]{>{\hbox to #1em\bgroup\hss$}r<{$\egroup}}
\newcommand{\tagged}[1]{\mbox{\scriptsize #1}}
% Displayed mathematics, shrunk if it is wider than the page.
\newsavebox{\shownbox}
\newcommand{\shown}[1]{\sbox{\shownbox}{\small$#1$}\par\smallskip
  \centerline{\ifdim\wd\shownbox>\linewidth\resizebox{\linewidth}{!}{\usebox{\shownbox}}\else\usebox{\shownbox}\fi}
  \smallskip}
% Starts a new page unless this much is left, to keep a heading or a title with what follows.
\newcommand{\needs}[1]{\par\vskip 0pt plus #1\penalty-100\vskip 0pt plus -#1\relax}
\begin{document}
"""
MOST_CHARACTERS = 600  # of one name: TeX cannot measure a box of much more than five metres

_GREEK = {letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεζηθικμνξπρστυφχψω"} | {"λ": "lambda"}
_GREEK |= {letter: _GREEK[letter.lower()].title() for letter in "ΓΔΘΛΞΠΣΦΨΩ"}
_ESCAPES = {
    **{letter: rf"\ensuremath{{\{name}}}" for letter, name in _GREEK.items()},
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # they would be options of a line break
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "−": r"\ensuremath{-}",
}
# What the T1 fonts have: Latin-1, most of Latin Extended-A, and common punctuation.
_UNSETTABLE = re.compile(f"[^ -~¡-ž–—‘’“”„…€−{''.join(_GREEK)}]|[ĦħĸĿŀŉŦŧ]")


def as_latex(document: Iterable[Block]) -> Iterator[str]:
    yield PREAMBLE
    for piece in laid_out(document):
        if isinstance(piece, Heading):
            command = ("\\section*", "\\needs{30mm}\\subsection*", "\\needs{20mm}\\subsubsection*")[piece.level - 1]
            text = f"{command}{{{_text(piece.text)}}}"
        elif isinstance(piece, Prose):
            text = _prose(piece)
        elif isinstance(piece, Listing):
            items = (f"\\item {_prose(line)}\n" for line in piece.lines)
            text = f"\\begin{{list}}{{}}{{\\itemsep=0pt\\parsep=2pt\\topsep=0pt}}\n{''.join(items)}\\end{{list}}"
        elif isinstance(piece, SetTable):
            text = _table(piece)
        elif isinstance(piece, Grid):
            text = _matrix(piece)
        else:
            text = f"\\shown{{{tex_math.equations(piece, _name, _label)}}}"
        yield f"\n{text}\n"
    yield "\n\\end{document}\n"


def _text(text: str) -> str:
    """A character that pdflatex cannot set is given by its code point."""
    text = _UNSETTABLE.sub(lambda match: f"[U+{ord(match[0]):04X}]", printable(unicodedata.normalize("NFC", text)))
    if len(text) > MOST_CHARACTERS:
        text = text[:MOST_CHARACTERS] + "..."
    return re.sub(r"([-,])(?=\1)", r"\1{}", "".join(_ESCAPES.get(character, character) for character in text))


def _name(text: str) -> str:
    return rf"{{\text{{{_text(text)}}}}}"


def _label(text: str) -> str:
    return rf"\tagged{{{_text(text)}}}"


def _prose(prose: Prose, dollar: str = "$") -> str:
    return prose.set(_text, tex_math.formula, _name, dollar)


def _table(table: SetTable) -> str:
    def figure(cell: str) -> str:
        return "--" if cell == UNKNOWN else f"${tex_math.formula(cell)}$"

    columns = [list(map(_text if is_text else figure, cells)) for _, cells, is_text in table.columns]
    count = len(columns[0])
    lines = [
        f"\\needs{{20mm}}\\textit{{{_prose(table.title)}}}\\nopagebreak",
        f"{{\\small\\begin{{longtable}}{{{''.join('l' if column.is_text else 'r' for column in table.columns)}}}",
        f"\\toprule {' & '.join(_prose(column.header) for column in table.columns)} \\\\ \\midrule \\endhead",
    ]
    for place, row in enumerate(zip(*columns, strict=True)):
        together = place + 1 not in table.groups if table.groups else place < 2 or place >= count - 3 or count <= 12
        lines.append("\\addlinespace " * (place in table.groups) + " & ".join(row) + " \\\\" + "*" * together)
    return "\n".join([*lines, "\\bottomrule", "\\end{longtable}}"])


def _ems(cell: str) -> float:
    return sum({".": 0.29, "-": 0.8, "e": 1.5}.get(character, 0.52) for character in cell)


def _matrix(grid: Grid) -> str:
    columns = [
        f"R{{{max(0.5 * min(len(label), MOST_CHARACTERS), *map(_ems, cells)):.1f}}}"
        for label, *cells in zip(grid.columns, *grid.cells, strict=True)
    ]
    above = tex_math.array(columns, [map(_label, grid.columns)])
    beside = tex_math.array("l", ([_label(label)] for label in grid.rows))
    caption = f"\\needs{{20mm}}{_prose(grid.name)}, {grid.part}:\\nopagebreak\n" * bool(grid.part)
    name = "" if grid.part else f"{_prose(grid.name, dollar='')} = "
    body = f"\\overset{{{above}}}{{{tex_math.bracketed(grid, columns)}}}"
    return f"{caption}\\shown{{{name}{tex_math.factor(grid)}{body}\n{beside}}}"

"""The mathematics that Markdown and LaTeX have in common. Each has its own way to set a name inside it."""

import re
from collections.abc import Callable, Iterable, Sequence

from trussfe.output.document.layout import SpeltEquation, SpeltMatrix
from trussfe.output.document.numerals import Numeral
from trussfe.output.document.prose import Stretch, say, stretches
from trussfe.output.document.writers.latex_text import SIGN_NAMES

Setter = Callable[[str], str]

_NOTATION = [
    (r"_([A-Za-z0-9]+(?:,[A-Za-z0-9]+)*)", r"_{\\mathrm{\1}}"),
    (r"\^T", r"^{\\mathsf{T}}"),
    (r"(?:(?<=[\w})])|^) (?=[^\W\d]|\(|$)", r"\\,"),  # the space between two factors
    (r", ", r",\\; "),
]
_SYMBOLS = SIGN_NAMES | {"×": "times", "∫": "int", "ε": "varepsilon"}
_BRACES = {"⟨": r"\sqrt{", "⟩": "}", "⌈": "{", "⌉": "}"}
_SIGNS = str.maketrans({sign: f"\\{name} " for sign, name in _SYMBOLS.items()} | _BRACES)


def running_text(text: str, set_words: Setter, set_name: Setter) -> str:
    """Words, with any mathematics between dollar signs."""
    parts = []
    for stretch in stretches(text):
        if stretch.is_mathematics:
            parts.append(f"${_formula(stretch, set_name)}$")
        else:
            parts.append(stretch.set(set_words, set_words))
    return "".join(parts)


def in_display(text: str, set_name: Setter) -> str:
    """Any text, such as the name of a matrix, for a place that is already in mathematics."""
    parts = []
    for stretch in stretches(text):
        if stretch.is_mathematics:
            parts.append(_formula(stretch, set_name))
        elif words := stretch.set(str, str):
            parts.append(set_name(words))
    return "".join(parts)


def displayed(mathematics: str, set_name: Setter) -> str:
    return in_display(say("${}$", mathematics), set_name)


def array(alignments: Sequence[str], rows: Iterable[Iterable[str]], rule_row: int = 0, rule_column: int = 0) -> str:
    """A rule goes before the row `rule_row` and the column `rule_column`, if they are not 0."""
    layout = list(alignments)
    if rule_column:
        layout.insert(rule_column, "|")
    lines = [" & ".join(row) for row in rows]
    if rule_row:
        lines[rule_row] = rf"\hline {lines[rule_row]}"
    return f"\\begin{{array}}{{{''.join(layout)}}}\n" + " \\\\\n".join(lines) + "\n\\end{array}"


def bracketed(matrix: SpeltMatrix, alignments: Sequence[str] = ()) -> str:
    rows = [[cell.tex for cell in row] for row in matrix.cells]
    body = array(alignments or "r" * len(rows[0]), rows, matrix.rule_row, matrix.rule_column)
    return rf"\left[{body}\right]"


def factor(matrix: SpeltMatrix) -> str:
    return rf"{matrix.factor.tex} \times " if matrix.factor else ""


def equation(spelt: SpeltEquation, set_name: Setter, set_label: Setter) -> str:
    matrix = spelt.matrix
    unknowns = array("c", ([set_name(text)] for text in matrix.columns))
    labels = array("l", ([set_label(text)] for text in matrix.rows))
    return f"{factor(matrix)}{bracketed(matrix)}\n\\left[{unknowns}\\right] =\n{bracketed(spelt.right)}\n{labels}"


def _formula(stretch: Stretch, set_name: Setter) -> str:
    def set_filling(text: str) -> str:
        return text.tex if isinstance(text, Numeral) else set_name(text)

    return stretch.set(_notation, set_filling)


def _notation(plain: str) -> str:
    """From the notation that plain text shows, such as `K_ff`, `B^T` and `w L^2`."""
    for pattern, replacement in _NOTATION:
        plain = re.sub(pattern, replacement, plain)
    return plain.translate(_SIGNS)

"""Text and mathematics as HTML. Formulas are plain markup, which needs no script and no special font."""

import html
import re
from collections.abc import Sequence
from typing import Any

import orjson

from trussfe.errors import printable
from trussfe.output.document.blocks import CalculationStep
from trussfe.output.document.layout import SpeltEquation, SpeltMatrix
from trussfe.output.document.numerals import Numeral
from trussfe.output.document.prose import Prose, Stretch, say, stretches

_NAME = "\0"  # stands for a name while our own notation is turned into markup
_NOTATION = [
    (rf"_([A-Za-z0-9]+(?:,[A-Za-z0-9]+)*|{_NAME})", r"<sub>\1</sub>"),
    (r"\^(-?\d+|T)", r"<sup>\1</sup>"),
    (r"\^⌈", "<sup>"),
    ("⌉", "</sup>"),
    ("⟨", '√<span class="root">'),
    ("⟩", "</span>"),
]


def escaped(text: str) -> str:
    """Letter for letter, for an element or an attribute."""
    return html.escape(printable(text))


def running_text(text: str) -> str:
    """Words, with any mathematics in them."""
    if not isinstance(text, Prose | Numeral):
        return escaped(text)
    return "".join(_formula(each) if each.is_mathematics else each.set(escaped, escaped) for each in stretches(text))


def script_data(name: str, value: Any) -> str:
    """JSON for a script, in an element of this class. With `<` escaped, no text can end the element."""
    source = orjson.dumps(value).decode().replace("<", "\\u003c")
    return f'<script type="application/json" class="{name}">{source}</script>'


def calculation(steps: Sequence[CalculationStep]) -> str:
    rows = []
    for step in steps:
        lines = "".join(f"<div>{running_text(say('${}$', line))}</div>" for line in step.lines)
        rows.append(f"<div><dt>{running_text(step.remark)}</dt><dd>{lines}</dd></div>\n")
    return f'<dl class="calculation">\n{"".join(rows)}</dl>\n'


def matrix(spelt: SpeltMatrix) -> str:
    name = running_text(spelt.name)
    value = _bracketed(spelt, spelt.columns, spelt.rows)
    if spelt.part:
        return f'<p>{name}, {spelt.part}:</p><div class="display"><span>{_times(spelt)}</span>{value}</div>\n'
    return f'<div class="display"><span>{name} = {_times(spelt)}</span>{value}</div>\n'


def equation(spelt: SpeltEquation) -> str:
    unknowns = "".join(f"<tr><td>{escaped(name)}</td></tr>" for name in spelt.matrix.columns)
    parts = [
        f"<span>{_times(spelt.matrix)}</span>",
        _bracketed(spelt.matrix, [], []),
        f'<table class="matrix"><tbody>{unknowns}</tbody></table>',
        "<span>=</span>",
        _bracketed(spelt.right, [], spelt.matrix.rows),
    ]
    return f'<div class="display">{"".join(parts)}</div>\n'


def _formula(stretch: Stretch) -> str:
    markup = html.escape(_NAME.join(stretch.ours), quote=False)
    for pattern, replacement in _NOTATION:
        markup = re.sub(pattern, replacement, markup)
    filled = stretch._replace(ours=markup.split(_NAME)).set(str, escaped)
    return f'<span class="math">{filled}</span>'


def _times(spelt: SpeltMatrix) -> str:
    if spelt.factor is None:
        return ""
    if spelt.factor.is_formula:
        return running_text(say("${} × $", spelt.factor))
    return running_text(say(f"${spelt.factor} × $"))  # a power of ten, in our own notation


def _bracketed(spelt: SpeltMatrix, above: list[str], beside: list[str]) -> str:
    """With the labels of its columns `above` it, and those of its rows `beside` it, if there are any."""
    head = ""
    if above:
        head = "<thead><tr>" + "".join(f'<th scope="col">{escaped(label)}</th>' for label in above) + "</tr></thead>"
    rows = []
    for row, numerals in enumerate(spelt.cells):
        cells = [f"<td{_rule(place, spelt.rule_column)}>{escaped(cell)}</td>" for place, cell in enumerate(numerals)]
        if beside:
            cells.append(f'<th scope="row">{escaped(beside[row])}</th>')
        rows.append(f"<tr{_rule(row, spelt.rule_row)}>{''.join(cells)}</tr>\n")
    return f'<table class="matrix">{head}<tbody>\n{"".join(rows)}</tbody></table>'


def _rule(place: int, rule: int) -> str:
    return ' class="ruled"' if rule and place == rule else ""

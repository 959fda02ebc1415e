"""Sums and substitutions, written out. Each is mathematics without its dollar signs."""

import re
from collections.abc import Iterable, Mapping, Sequence

from trussfe.model import Floats
from trussfe.output.document.numerals import (
    Numeral,
    Value,
    coefficient_of,
    is_formula,
    is_negative,
    number,
    operand,
    summand,
)
from trussfe.output.document.prose import Prose, joined, say
from trussfe.results.working.substitutions import Substitution

Term = tuple[Value, str | None]  # a coefficient, and what it multiplies, if anything

SHARED_LINE = 85  # characters
_CARETS = str.maketrans({"²": "^2", "³": "^3"})
_NAME = r"[^\W\d]\w*"


def sum_of(terms: Iterable[Term]) -> Prose:
    """Such as `0.8 N - 2 × 3 + 5`. A term whose coefficient is 0 is left out."""
    parts: list[Prose] = []
    for coefficient, subject in terms:
        if coefficient == 0:
            continue
        if is_negative(coefficient):
            parts.append(say(" - {}" if parts else "-{}", _term(-coefficient, subject)))
        else:
            parts.append(say(" + {}" if parts else "{}", _term(coefficient, subject)))
    return joined("", parts) if parts else say("0")


def _term(size: Value, subject: str | None) -> str:
    if subject is None:
        return summand(size)
    if number(size) == "1":
        return subject
    return say("{} × {}" if isinstance(subject, Numeral) else "{} {}", coefficient_of(size), subject)


def products(coefficients: Floats, values: Floats) -> list[Term]:
    """Terms for `sum_of`: `0.8 × 5 - 0.6 × (-2) - 7`."""
    terms: list[Term] = []
    for coefficient, value in zip(coefficients, values, strict=True):
        if value == 0:
            continue
        if coefficient == 1:
            terms.append((value, None))
        else:
            terms.append((coefficient, operand(value)))
    return terms


def polynomial(coefficients: Floats) -> Prose:
    powers = [None, say("x"), *(say(f"x^{power}") for power in range(2, len(coefficients)))]
    return sum_of(zip(coefficients, powers, strict=False))


def equal(*sides: Prose | Value) -> Prose:
    """`a = b = c`, without a side that the next one only repeats."""
    written = [say("{}", side) for side in sides]
    has_formulas = any(is_formula(name) for side in written for name in side.names)
    texts = [_comparable(side, has_formulas) for side in written]
    kept = [written[place] for place in range(len(written) - 1) if texts[place] != texts[place + 1]]
    return joined(" = ", [*kept, written[-1]])


def _comparable(side: str, has_formulas: bool) -> str:
    """Without the brackets of a lone negative value; among formulas, with one way to write products and powers."""
    text = re.sub(r"^\((-[^()]*)\)$", r"\1", side)
    if not has_formulas:
        return text
    text = text.replace(" × ", " ").translate(_CARETS)
    return re.sub(r"(?<!\d) |(?<=\d) (?!\d)", "", text)  # only a space between two digits means something


def worked(line: Substitution) -> Prose:
    """`M_1 = w L^2/12 = 12 × 1^2/12 = 1`."""
    formula = line.formula.replace("**", "^")
    sides = []
    if line.name:
        sides.append(say(line.name))
    sides.append(say(_in_letters(formula)))
    is_copy = re.fullmatch(f"-?{_NAME}", formula)
    if not is_copy:
        operands = [operand(line.values[name]) for name in re.findall(_NAME, formula)]
        sides.append(say(re.sub(_NAME, "{}", formula).replace("*", " × "), *operands))
    return equal(*sides, line.result)


def _in_letters(formula: str) -> str:
    """`12*EI/L^3` is written `12EI/L^3`, unless a digit might be a subscript."""
    if "_" not in formula:
        formula = re.sub(r"(?<=\d)\*(?=[A-Za-z])", "", formula)
    return formula.replace("*", " ")


def worked_lines(lines: Sequence[Substitution]) -> list[Prose]:
    """With their dollar signs. Short ones share a line."""
    rows: list[Prose] = []
    for line in lines:
        written = say("${}$", worked(line))
        if rows and len(rows[-1]) + len(written) < SHARED_LINE:
            rows[-1] = say("{}; {}", rows[-1], written)
        else:
            rows.append(written)
    return rows


def given(values: Mapping[str, Value]) -> list[Prose]:
    """`w = 12`, with its dollar signs; or only `w`, if that is the model's own symbol for it."""
    statements = []
    for name, value in values.items():
        if number(value) == name:
            statements.append(say(f"${name}$"))
        else:
            statements.append(say(f"${name} = {{}}$", value))
    return statements

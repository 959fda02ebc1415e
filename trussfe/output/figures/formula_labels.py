"""Labels that are exact formulas, on a figure that is drawn at sample values of the symbols."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from trussfe.numerics.exact.field import Field
from trussfe.numerics.exact.number import Exact
from trussfe.output.figures.paper.numbering import Numbering
from trussfe.output.figures.paper.style import number, with_unit

SAME = 1e-7  # the share by which a float may differ from its formula at the sample
LONGEST_ON_FIGURE = 22  # letters; a longer formula stands in the caption
LONGEST_IN_CAPTION = 200
NO_FORMULA = "[?]"
# The space in `3 w` or `w L`, but not that in `√2 P`, `1/2 P` or `w EI`.
_GAP = re.compile(r"(?<![\w√/])(\d+|[^\W\d_][²³⁴]?) (?=[^\W\d_][²³⁴]?(?!\w))")


class FormulaLabels(Numbering):
    """Writes a float as the one among some exact values that equals it at the sample, with either sign.

    If none does, or two that differ, it writes a mark: the float itself is true only for the sample.
    """

    def __init__(self, field: Field, values: Iterable[Any] = ()) -> None:
        self._field = field
        self._values = [(value.sample, value) for value in values if isinstance(value, Exact) and value]
        self._in_caption: dict[str, str] = {}  # the mark of each long formula
        self._has_open_sign = False

    def text(self, value: float, unit: str = "", signed: bool = False) -> str:
        exact = self._exact(value)
        text = "" if exact is None else self._written(exact)
        if exact is None or len(text) > LONGEST_IN_CAPTION:
            return NO_FORMULA if self._field.symbols else number(value, unit, signed)
        sign = exact.sign()
        if sign is None:
            self._has_open_sign = True
        if signed and sign == 1:
            text = f"+{text}"
        if len(text) > LONGEST_ON_FIGURE:
            text = self._in_caption.setdefault(text, f"[{len(self._in_caption) + 1}]")
        if exact.has_symbols:  # a bare unit would read as one more symbol
            return with_unit(text, unit)
        return f"{text} {unit.replace('*', '·')}".strip()

    def notes(self, texts: Sequence[str]) -> list[str]:
        shown = " ".join(texts)
        notes = [f"{mark} = {formula}." for formula, mark in self._in_caption.items() if mark in shown]
        if NO_FORMULA in shown:
            notes.append(f"{NO_FORMULA} has no one short formula for all values of the symbols.")
        if self._has_open_sign:
            notes.append("Some signs depend on the symbols: trust the formulas, and not the colours or the sides.")
        return notes

    def _exact(self, value: float) -> Exact | None:
        if value == 0:
            return self._field.number(0)
        matches = []
        for sample, exact in self._values:
            if abs(abs(sample) - abs(value)) <= SAME * abs(value):
                matches.append(exact if (sample > 0) == (value > 0) else -exact)
        if matches and all(other == matches[0] for other in matches):
            return matches[0]
        return None

    def _written(self, value: Exact) -> str:
        text = self._field.written(value).text.replace("-", "−")
        names = self._field.symbols
        could_be_misread = any(len(name) > 1 and set(name) <= set(names) for name in names)  # as E I for EI
        return text if could_be_misread else _GAP.sub(r"\1", text)

"""How the values on one canvas are written."""

from collections.abc import Sequence

from trussfe.output.figures.paper.style import number


class Numbering:
    """In decimals. `formula_labels.FormulaLabels` writes them exactly."""

    def text(self, value: float, unit: str = "", signed: bool = False) -> str:
        return number(value, unit, signed)

    def notes(self, texts: Sequence[str]) -> list[str]:
        """What a reader needs to understand these texts of the canvas."""
        return []

"""What the library that reads workbooks does not tell about a sheet's cells, and each format must find out."""

import re
from collections.abc import Iterable

from trussfe.messages import Place
from trussfe.reading.layout.grid import column_letters
from trussfe.reading.tables.report import refusal

Address = tuple[int, int]  # a row and a column, from 0
STRUCK_RUN = "{struck out "  # begins a part of a text that is struck out
MAX_CELLS = 20_000_000  # in the rectangle that a sheet's cells span


class Corrections:
    """The library reads a failed formula as empty and drops superscripts, which would change a number unseen."""

    def __init__(self) -> None:
        self.texts: dict[Address, str] = {}  # in place of what the library reads
        self.doubtful: list[Address] = []  # formulas whose empty result may or may not have been calculated
        self.struck: list[Address] = []  # cells whose whole text is struck out, which the library reads as any other
        self.merges: list[tuple[Address, Address]] = []  # opposite corners
        self.lowest: Address = (0, 0)
        self.rightmost: Address = (0, 0)

    def reach(self, row: int, column: int) -> None:
        """Takes note of a cell that is not empty."""
        if row > self.lowest[0]:
            self.lowest = row, column
        if column > self.rightmost[1]:
            self.rightmost = row, column

    def check_size(self, file: str, sheet: str) -> None:
        """The library would make room for the whole rectangle."""
        rows = self.lowest[0] + 1
        columns = self.rightmost[1] + 1
        if rows * columns > MAX_CELLS:
            row, column = self.rightmost if columns > 200 else self.lowest
            message = (
                f"with this cell, the sheet spans more than {MAX_CELLS:,} cells; delete it if it is a stray one, or"
                " save the sheet as CSV"
            )
            raise refusal(Place(file, row + 1, f"{sheet}!{column_letters(column)}"), message)


def styled_text(runs: Iterable[tuple[str, str]]) -> str:
    """A cell's text from its runs, each with a style: `raised`, `struck` or none. 2×10 and a raised 8 is 2×10^8."""
    whole = ""
    for text, style in runs:
        if style == "raised":
            whole += _raised(text, whole)
        elif style == "struck" and text.strip():
            whole += f"{STRUCK_RUN}{text}}}"
        else:
            whole += text
    return whole


def _raised(text: str, before: str) -> str:
    """A superscript as it would be typed after `before`, or in a form that no number has, so that it is refused."""
    if text in ("-", "−", "–"):
        return "^-"
    if not re.fullmatch(r"[-+−–]?\d+", text.strip()):
        return text
    if re.search(r"(?<![\d.,])10 ?$|\)$", before):
        return f"^{text.strip()}"
    is_power_of_a_unit = before[-1:].isalpha() and text.isdecimal()
    continues_a_power = re.search(r"\^[-+−–]?\d*$", before)
    if is_power_of_a_unit or continues_a_power:
        return text
    return f"{{superscript {text}}}"  # it may be a power or a footnote's mark

"""The cells of an ods workbook that the library would misread, and its merged cells, which it does not give."""

import re
from collections.abc import Iterator
from xml.parsers.expat import ParserCreate
from zipfile import ZipFile

from trussfe.reading.formats.workbook.cells import Corrections, styled_text
from trussfe.reading.tables.cells import UNCALCULATED

_MOST_REPEATS = 100  # of one cell that are corrected: the first is refused wherever it matters


def corrections(archive: ZipFile) -> dict[str, Corrections]:
    content = _Content()
    parts = ["styles.xml", "content.xml"] if "styles.xml" in archive.namelist() else ["content.xml"]
    for part in parts:
        parser = ParserCreate()
        parser.StartElementHandler = content.open
        parser.EndElementHandler = content.close
        parser.CharacterDataHandler = content.text
        with archive.open(part) as stream:
            parser.ParseFile(stream)
    return content.sheets


class _Content:
    """Follows the parser through the document. Like the library, it knows tags by their usual prefixes."""

    def __init__(self) -> None:
        self.sheets: dict[str, Corrections] = {}
        self.sheet = Corrections()
        # The cell at hand. It has ranges for its place, since a few bytes can repeat one a billion times.
        self.rows = range(0)
        self.columns = range(0)
        self.cell: dict[str, str] = {}  # its attributes
        self.runs: list[tuple[str, str]] = []  # its texts, each with its style
        self.styles: dict[str, str] = {}  # `raised` or `struck`, by name
        self.style_name = ""
        self.open_styles = [""]
        # A cell with no style of its own has that of its row, or else of its column.
        self.row_style = ""
        self.struck_columns: list[range] = []

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.columns = _next(self.columns, attributes.get("table:number-columns-repeated"))
            self.cell = attributes
            self.runs = []
        elif tag == "table:table-row":
            self.rows = _next(self.rows, attributes.get("table:number-rows-repeated"))
            self.columns = range(0)
            self.row_style = attributes.get("table:default-cell-style-name", "")
        elif tag == "table:table-column":
            self.columns = _next(self.columns, attributes.get("table:number-columns-repeated"))
            if self.styles.get(attributes.get("table:default-cell-style-name", "")) == "struck":
                self.struck_columns.append(self.columns)
        elif tag == "table:table":
            self.columns = range(0)
            self.struck_columns = []
            self.sheet = Corrections()
            self.sheets[attributes.get("table:name", "")] = self.sheet
            self.rows = range(0)
        elif tag == "text:p" and self.runs:
            self.runs.append(("\n", ""))
        elif tag == "text:span":
            self.open_styles.append(self.styles.get(attributes.get("text:style-name", ""), ""))
        elif tag == "style:style":
            self.style_name = attributes.get("style:name", "")
            self.styles[self.style_name] = self.styles.get(attributes.get("style:parent-style-name", ""), "")
        elif tag == "style:text-properties" and self.style_name:
            if re.match(r"super|[1-9]", attributes.get("style:text-position", "")):
                self.styles[self.style_name] = "raised"
            elif line := attributes.get("style:text-line-through-style"):
                self.styles[self.style_name] = "" if line == "none" else "struck"

    def text(self, text: str) -> None:
        if "\n" not in text and (self.runs or text.strip()):  # else it only indents the XML
            self.runs.append((text, self.open_styles[-1]))

    def close(self, tag: str) -> None:
        if tag == "text:span":
            self.open_styles.pop()
        elif tag == "style:style":
            self.style_name = ""
        elif tag == "office:annotation":
            self.runs = []
        elif tag == "table:table-cell":
            self._close_cell()

    def _close_cell(self) -> None:
        cell = self.cell
        height = int(cell.get("table:number-rows-spanned", 1))
        if height > 1:
            top = self.rows.start
            left = self.columns.start
            width = int(cell.get("table:number-columns-spanned", 1))
            self.sheet.merges.append(((top, left), (top + height - 1, left + width - 1)))
        text = self._correction()
        if text or any("value" in key for key in cell):
            self.sheet.reach(self.rows.stop - 1, self.columns.stop - 1)
            if self._is_struck():
                self.sheet.struck += self._addresses()
        if text:
            self.sheet.texts.update(dict.fromkeys(self._addresses(), text))

    def _is_struck(self) -> bool:
        """Whether the style of the whole cell strikes it out. Cells that are repeated may span several columns."""
        own_style = self.cell.get("table:style-name", self.row_style)
        if own_style:
            return self.styles.get(own_style) == "struck"
        return any(self.columns.start < span.stop and span.start < self.columns.stop for span in self.struck_columns)

    def _addresses(self) -> Iterator[tuple[int, int]]:
        return ((row, column) for row in self.rows[:_MOST_REPEATS] for column in self.columns[:_MOST_REPEATS])

    def _correction(self) -> str:
        """Empty if the library reads the cell rightly."""
        if self.cell.get("calcext:value-type") == "error":
            return styled_text(self.runs).strip() or "#VALUE!"
        if "table:formula" in self.cell and "office:value-type" not in self.cell:
            return UNCALCULATED
        return styled_text(self.runs) if any(style for _, style in self.runs) else ""


def _next(span: range, repeats: str | None) -> range:
    return range(span.stop, span.stop + int(repeats or 1))

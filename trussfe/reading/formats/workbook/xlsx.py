"""The cells of an xlsx workbook that the library would misread."""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from trussfe.reading.formats.workbook.cells import Corrections, styled_text
from trussfe.reading.tables.cells import UNCALCULATED

_TRUE = ("1", "true")


def corrections(archive: ZipFile, book: str) -> dict[str, Corrections]:
    """`book` is the part of the archive that lists the sheets."""
    elements = list(fromstring(archive.read(book)).iter())
    is_stale = any(_is_stale(element) for element in elements if local(element.tag) == "calcPr")
    parts = related_parts(archive, book)
    styled = _styled_strings(archive)
    struck_styles = _struck_styles(archive)
    found = {}
    for element in elements:
        if local(element.tag) == "sheet":
            sheet = {local(key): value for key, value in element.items()}
            if sheet.get("id") in parts:
                found[sheet["name"]] = _sheet(archive, parts[sheet["id"]], styled, struck_styles, is_stale)
    return found


def _is_stale(calculation: Element) -> bool:
    """Programs that cannot calculate save 0 for every formula, and ask the spreadsheet to calculate on opening."""
    return calculation.get("fullCalcOnLoad") in _TRUE or calculation.get("calcOnSave", "1") not in _TRUE


@lru_cache(maxsize=256)
def local(name: str) -> str:
    """The name of a tag or an attribute without its namespace."""
    return name.rpartition("}")[2]


def related_parts(archive: ZipFile, book: str) -> dict[str, str]:
    """The parts of the archive that the workbook refers to, by the id of the reference."""
    folder, name = posixpath.split(book)
    names = {part.lower().replace("\\", "/"): part for part in archive.namelist()}
    parts = {}
    for link in fromstring(archive.read(names[posixpath.join(folder, "_rels", f"{name}.rels").lower()])):
        target = link.get("Target", "").lower()
        for path in (posixpath.join(folder, target), target):
            if part := names.get(posixpath.normpath(path).lstrip("/")):
                parts[link.get("Id", "")] = part
    return parts


def _each(archive: ZipFile, part: str, tag: str) -> Iterator[Element]:
    with archive.open(part) as stream:
        for _, element in iterparse(stream):
            if local(element.tag) == tag:
                yield element
                element.clear()


def _styled_strings(archive: ZipFile) -> dict[str, str]:
    """The shared strings whose styles change their meaning, by their numbers."""
    parts = [part for part in archive.namelist() if part.lower().endswith("sharedstrings.xml")]
    if not parts:
        return {}
    texts = map(_styled, _each(archive, parts[0], "si"))
    return {str(number): text for number, text in enumerate(texts) if text}


def _struck_styles(archive: ZipFile) -> set[str]:
    """The numbers of the cell styles whose font is struck out."""
    parts = [part for part in archive.namelist() if part.lower().endswith("styles.xml")]
    if not parts:
        return set()
    lists = {local(element.tag): element for element in fromstring(archive.read(parts[0]))}
    fonts = {str(number) for number, font in enumerate(lists.get("fonts", ())) if _marks(font).get("strike") in _TRUE}
    return {str(number) for number, style in enumerate(lists.get("cellXfs", ())) if style.get("fontId", "0") in fonts}


def _styled(string: Element) -> str:
    """The text of a string whose style matters; empty if no run is raised or struck out."""
    runs = [(_text_of(run), _style_of(run)) for run in string if local(run.tag) == "r"]
    return styled_text(runs) if any(style for _, style in runs) else ""


def _text_of(run: Element) -> str:
    return "".join(child.text or "" for child in run if local(child.tag) == "t")


def _marks(font: Element) -> dict[str, str]:
    """Its properties by name. One that has no value is switched on."""
    return {local(element.tag): element.get("val", "1") for element in font.iter()}


def _style_of(run: Element) -> str:
    marks = _marks(run)
    if marks.get("vertAlign") == "superscript":
        return "raised"
    return "struck" if marks.get("strike") in _TRUE else ""


def _sheet(archive: ZipFile, part: str, styled: dict[str, str], struck_styles: set[str], is_stale: bool) -> Corrections:
    """A row or a cell that does not state its place follows the one before."""
    found = Corrections()
    row = -1
    for cells in _each(archive, part, "row"):
        stated_row = cells.get("r")
        row = row + 1 if stated_row is None else int(stated_row) - 1
        column = -1
        for cell in cells:
            if address := cell.get("r"):
                letters = address.rstrip("0123456789")
                row = int(address.removeprefix(letters)) - 1
                column = _column_index(letters)
            else:
                column += 1
            if not len(cell):
                continue
            found.reach(row, column)
            if struck_styles and cell.get("s", "0") in struck_styles:
                found.struck.append((row, column))
            is_plain_number = len(cell) == 1 and not cell.get("t") and local(cell[0].tag) == "v"
            if not is_plain_number and (text := _correction(cell, styled, is_stale)):
                found.texts[row, column] = text
    return found


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    """0 for A, and 26 for AA."""
    number = 0
    for letter in letters.upper()[-8:]:  # no sheet is wider, however it is damaged
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _correction(cell: Element, styled: dict[str, str], is_stale: bool) -> str:
    """Empty if the library reads the cell rightly."""
    children = {local(child.tag): child for child in cell}
    type = cell.get("t")
    value = (children["v"].text or "").strip() if "v" in children else ""
    if type == "e":
        return value or "#VALUE!"
    if "is" in children:
        return _styled(children["is"])
    if "f" in children:
        gave_empty_text = type == "str" and "v" in children and not is_stale
        if not value and not gave_empty_text:
            return UNCALCULATED
        if is_stale and re.fullmatch(r"0(\.0*)?", value):
            return UNCALCULATED
    return styled.get(value, "") if type == "s" else ""

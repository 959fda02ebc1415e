"""Decimal commas and thousands separators. `1,234` and `1.234` are read only as their neighbours vouch for."""

import re

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Bools
from trussfe.reading.tables.cells import Cells, characters, decoded, distinct, filled, from_texts
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.raw import RawColumn, RawTable
from trussfe.reading.tables.report import SCREENFUL, Report, Unreadable, quoted

DECIMAL_MARK = MessageKind(
    "decimal-mark", "warning", "A number such as 1,234 can be read in two ways, and one of them was assumed."
)

SHEET = "sheet"  # in place of a delimiter

_NUMBER = re.compile(r"(?<![\w.,])([0-9]*(?:[.,][0-9]+)+)([eE])?")
_SAMPLE = 1000  # different cells of a column, which show its decimal marks


def with_decimal_points(tables: list[RawTable], report: Report) -> list[RawTable]:
    """The same tables, with a decimal point and no thousands separator in each number."""
    doubtful = [table.delimiter == ";" or _has_commas(table) for table in tables]
    # Files with one delimiter were probably saved by one program.
    shared_marks: dict[str, set[str]] = {
        table.delimiter: set() for table, is_doubtful in zip(tables, doubtful, strict=True) if is_doubtful
    }
    own_marks = []
    for table in tables:
        marks = set()
        if table.delimiter in shared_marks:
            marks = _decimal_marks(table)
            shared_marks[table.delimiter] |= marks
        own_marks.append(marks)

    rewritten = []
    for table, is_doubtful, marks in zip(tables, doubtful, own_marks, strict=True):
        if is_doubtful:
            table = _Rewriter(table.delimiter, marks or shared_marks[table.delimiter], report).table(table)
        rewritten.append(table)
    return rewritten


def _numeric(table: RawTable) -> dict[str, RawColumn]:
    """The columns of numbers. A format that has no delimiter has its own rule for numbers, and so none."""
    if not table.delimiter:
        return {}
    if table.kind == "settings" and {"key", "value"} <= table.fields.keys():  # without the title and the like
        keys = decoded(table.fields["key"].cells)
        is_number = [key.lower().startswith(("defaults", "masses", "gravity")) for key in keys]
        values = table.fields["value"]
        return {"value": values._replace(cells=np.where(is_number, values.cells, b""))}
    return {name: field for name, field in table.fields.items() if TABLES[table.kind][name].is_number}


def _has_commas(table: RawTable) -> bool:
    return any(b"," in field.cells.tobytes() for field in _numeric(table).values())


def _has_a_mark(cells: Cells) -> Bools:
    codes = characters(cells)
    return np.asarray(((codes == ord(",")) | (codes == ord("."))).any(axis=1))


def _could_be_either(number: str, exponent: str | None) -> bool:
    """Whether its one mark may be decimal or may separate thousands."""
    return not exponent and bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", number))


def _decimal_mark(number: str) -> str | None:
    """The decimal mark that a number shows, if only by how it separates thousands. None if it is malformed."""
    for mark, separator in [(".", ","), (",", ".")]:
        if re.fullmatch(rf"\d*[{mark}]\d+|[1-9]\d{{0,2}}([{separator}]\d{{3}})+([{mark}]\d+)?", number):
            return mark
    return None


def _decimal_marks(table: RawTable) -> set[str]:
    """Those that the table's numbers show beyond doubt."""
    marks = set()
    for field in _numeric(table).values():
        different, _ = distinct(field.cells[_has_a_mark(field.cells)])
        for text in decoded(different[:_SAMPLE]):
            if text[0] not in "-+−.,0123456789":
                continue
            for number, exponent in _NUMBER.findall(text):
                if not _could_be_either(number, exponent):
                    marks.add(_decimal_mark(number))
    return {mark for mark in marks if mark}


class _Rewriter:
    """Rewrites the numbers of one table. `marks` are the decimal marks that it or its neighbours show."""

    def __init__(self, delimiter: str, marks: set[str], report: Report) -> None:
        self.delimiter = delimiter
        self.marks = marks
        self.report = report
        self.assumption = ""
        self.has_warned = False

    def table(self, table: RawTable) -> RawTable:
        fields = dict(table.fields)
        for name, field in _numeric(table).items():
            cells = self._cells(name, field)
            fields[name] = field._replace(cells=np.where(filled(cells), cells, fields[name].cells))
        return table._replace(fields=fields)

    def _cells(self, name: str, field: RawColumn) -> Cells:
        codes = characters(field.cells)
        has_commas = (codes == ord(",")).any()
        has_points = (codes == ord(".")).any()
        if not has_commas and (not has_points or self.marks == {"."}):
            return field.cells
        if not has_points and self.marks == {","}:
            return np.where(codes == ord(","), np.uint8(ord(".")), codes).view(field.cells.dtype)[:, 0]
        return self._one_by_one(name, field)

    def _one_by_one(self, name: str, field: RawColumn) -> Cells:
        different, index = distinct(field.cells)
        texts = decoded(different)
        failures = 0
        for code in np.flatnonzero(_has_a_mark(different)).tolist():
            try:
                texts[code] = _NUMBER.sub(self._number, texts[code])
            except Unreadable as error:
                self.report.error_rows(index == code, field.lines.__getitem__, f"{name}: {error}")
                self.report.incomplete = True
                failures += 1
                if failures > SCREENFUL:
                    break
            if self.assumption and not self.has_warned:
                first_row = int(np.argmax(index == code))
                self.report.add(DECIMAL_MARK, field.lines[first_row], self.assumption)
                self.has_warned = True
        return from_texts(texts)[index]

    def _number(self, match: re.Match[str]) -> str:
        number, exponent = match.groups("")
        mark = self._judged(number) if _could_be_either(number, exponent) else _decimal_mark(number)
        if mark == ".":
            return number.replace(",", "") + exponent
        if mark == ",":
            return number.replace(".", "").replace(",", ".") + exponent
        return match[0]

    def _judged(self, number: str) -> str:
        """The decimal mark for a number such as 1,234."""
        mark = "," if "," in number else "."
        decimal = number.replace(",", ".")
        whole = number.replace(mark, "")
        if self.marks == {mark} or (mark == "." and self.delimiter in (",", SHEET)):
            return mark
        if not self.marks and (mark == "." or self.delimiter == ";"):
            self.assumption = (
                f"{quoted(number)} is read as {decimal}, not as {whole}; no other number shows the decimal mark"
            )
            return mark
        if self.marks == {"."} and self.delimiter == ",":
            self.assumption = f"{quoted(number)} is read as {whole}, since other numbers have decimal points"
            return "."
        raise Unreadable(
            f"{quoted(number)} could be {decimal} or {whole}, as the mark may be decimal or separate thousands; write"
            f" {number}0 or {whole}"
        )

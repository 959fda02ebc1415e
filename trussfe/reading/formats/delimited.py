"""Tables in text, with commas, semicolons, tabs, bars or spaces between the cells."""

import csv
import io
import re
from itertools import islice

import numpy as np

from trussfe.errors import ModelError
from trussfe.reading.formats.file import File
from trussfe.reading.formats.pieces import ALL_ROWS, HEADER_REACH, Piece, Pieces
from trussfe.reading.layout.finder import read_grid
from trussfe.reading.layout.grid import Grid
from trussfe.reading.layout.kinds import Hint, hint_of, is_known
from trussfe.reading.tables.cells import lines_kept_apart
from trussfe.reading.tables.raw import Found

_DELIMITERS = (",", ";", "\t", "|")
_SAMPLE = 50_000  # characters that the delimiter is judged on
_QUOTED, _COMMENT = re.compile(r'"[^"]*"'), re.compile(r"\s*([#%][^,;\t]|[#%]$|//)")


def read(file: File) -> list[Found]:
    return read_delimited(file.text, file)


def read_delimited(text: str, file: File, table: str = "", first_line: int = 1) -> list[Found]:
    """`table` names the one table that the text must be."""
    grid, delimiter = _grid(text, file.name, first_line)
    hint = Hint(table, exact=True, binding=True) if table else hint_of(file.stem)
    return read_grid(grid, delimiter, hint, file.report, file.optional and not table)


def pieces(file: File) -> Pieces:
    lines = file.text.split("\n")

    def get(_: str, rows: range) -> Piece:
        """The delimiter is judged on these rows alone, since other blocks of the file may have another."""
        first, stop = rows.start - 1, rows.stop - 1
        top = max(first - HEADER_REACH, 0)
        sample = "\n".join(lines[first : min(stop, first + 200)])[:_SAMPLE]
        grid, delimiter = _grid(
            "\n".join(lines[top : stop + 1]), file.name, top + 1, sample if rows != ALL_ROWS else ""
        )
        return Piece(grid, grid.lines, delimiter)

    return Pieces("", [""], get)


def _grid(text: str, name: str, first_line: int, sample: str = "") -> tuple[Grid, str]:
    """The cells, and the delimiter between them."""
    if any(mark in text and 3 * mark in text for mark in "-="):  # rules between rows; one mark is found far sooner
        text = re.sub(r"(?m)^(?=.*(?:---|===))[-=+|:,; \t]+$", "", text)
    if stated := re.match(r'"?sep=([,;\t|])"?[,;]*\n', text):  # as Excel reads it
        delimiter, text = stated[1], text[stated.end() - 1 :]
    else:
        delimiter = sniff(_without_remarks(sample or text[:_SAMPLE]))
    if delimiter != ";" and ";" in text:  # rows that end as MATLAB's do
        text = re.sub(r"(?m) ?; *$", "", text)
    return split(_without_remarks(text), delimiter, name, first_line), delimiter


def _without_remarks(text: str) -> str:
    """Without the comments that follow a row's last number."""
    if ("#" in text or "%" in text) and '"' not in text:
        return re.sub(r" (?<=[\d;] )[ ]*[#%] .*", "", text)
    return text


def sniff(sample: str) -> str:
    unquoted = (_QUOTED.sub(lambda cell: re.sub(r"[,;\t|]", "", cell[0]), line) for line in sample.split("\n"))
    lines = list(islice((line for line in unquoted if line.strip() and not _COMMENT.match(line)), 200))

    def headers_known(delimiter: str) -> int:
        rows = (line.split(delimiter)[:100] for line in lines[:30] if delimiter in line)
        return max((sum(map(is_known, row)) for row in rows), default=0)

    delimiter = max(_DELIMITERS, key=headers_known)
    rows = [line for line in lines if len(re.findall(r"(?<![A-Za-z])\d+", line)) > 1] or lines
    if headers_known(delimiter) < 2:
        if 2 * sum(bool(re.search(r"\d,\s", row)) for row in rows) > len(rows):
            return ","
        common = (mark for mark in "\t;|," if 2 * sum(mark in row.strip().rstrip(";") for row in rows) > len(rows))
        delimiter = next(common, " ")
        if delimiter == "," and all(re.search(r"\d +-?\d", row) for row in rows):  # the commas are decimal
            return " "
    aligned = len({len(row.split()) for row in rows + lines[:1]}) == 1
    if delimiter == "\t" and aligned:
        is_ragged = len({row.rstrip().count("\t") for row in rows + lines[:1]}) > 1
        if is_ragged or all(re.search(r"\d(  +| (?!\d{3}\b))-?\d", row) for row in rows):
            return " "  # tabs and spaces only line the columns up
    return delimiter


def split(text: str, delimiter: str, name: str, first_line: int = 1) -> Grid:
    if delimiter != "\t" and "\t" in text:
        text = text.replace("\t", " ")
    if delimiter == " ":
        text = _single_spaced(text)
    data = text.encode(errors="replace")
    if b'"' in data:
        if not _quotes_are_idle(data, delimiter):
            return split_quoted(text, delimiter, name, first_line)
        data = data.replace(b'"', b"")
    return Grid(data, delimiter.encode(), f"{name}:", first_line)


def _single_spaced(text: str) -> str:
    if "[" in text or "(" in text:
        text = re.sub(r" (?<=[^\W\d] )[ ]*(?=[\[(])", "", text)  # `x [m]` is one header
    while "  " in text:
        text = text.replace("        ", " ").replace("  ", " ")
    return text.replace("\n ", "\n").replace(" \n", "\n").strip(" ")


def _quotes_are_idle(data: bytes, delimiter: str) -> bool:
    """Whether every pair of quotes encloses one whole cell, which would be the same without them."""
    codes = np.frombuffer(b"\n" + data + b"\n", np.uint8)
    is_break = (codes == ord(delimiter)) | (codes == ord("\n"))
    marks = np.flatnonzero(is_break | (codes == ord('"')))
    quotes = np.flatnonzero(~is_break[marks])
    opening, closing = quotes[::2], quotes[1::2]
    return bool(
        len(opening) == len(closing)
        and (closing == opening + 1).all()
        and is_break[marks[opening] - 1].all()
        and is_break[marks[closing] + 1].all()
    )


def split_quoted(text: str, delimiter: str, name: str, first_line: int = 1) -> Grid:
    """For cells that hold delimiters, quotes or line breaks."""
    if "\x1e" in text or "\x1f" in text:
        line = first_line + len(re.split("[\x1e\x1f]", text)[0].split("\n")) - 1
        raise ModelError(f"{name}:{line}: there is a control character here; remove it")
    # A quote in a comment opens nothing.
    source = (
        line.replace('"', "") if line.startswith(("#", "%", "//")) else line for line in io.StringIO(text + "\n\n")
    )
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    lines = [first_line]

    def cells(row: list[str]) -> list[str]:
        # Text swallowed by a quote that was never closed must not pass for a remark.
        if reader.line_num + first_line - lines[-1] > 1 and any(_holds_rows(cell, delimiter) for cell in row):
            raise csv.Error
        lines.append(reader.line_num + first_line)
        return list(map(lines_kept_apart, row))

    try:
        grid = Grid.of_rows(map(cells, reader), f"{name}:")
    except csv.Error:
        raise ModelError(f"{name}:{lines[-1]}: a quote opens here and is not closed; close it, or remove it") from None
    grid.lines = np.array(lines[:-1])
    return grid


def _holds_rows(cell: str, delimiter: str) -> bool:
    return cell.endswith("\n\n") or any(line.count(delimiter) > 1 for line in cell.split("\n")[1:] if delimiter != " ")

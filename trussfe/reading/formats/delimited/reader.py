"""Reads a text as tables: judges its delimiter, splits it into cells, and hands those to the finder of tables."""

from trussfe.reading.formats.contents import FileContents, RawSheet
from trussfe.reading.formats.delimited.delimiters import guess_delimiter, stated_delimiter
from trussfe.reading.formats.delimited.splitting import split
from trussfe.reading.formats.file import File
from trussfe.reading.layout.finder import read_grid
from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.header_search import HEADER_REACH
from trussfe.reading.layout.kinds import Hint, hint_of
from trussfe.reading.tables.parts import ALL_ROWS
from trussfe.reading.tables.raw import Given

_SAMPLE_LINES = 200  # of a part, that its delimiter is judged on


def read(file: File) -> list[Given]:
    return read_grid(_grid(file.text, file.name), hint_of(file.stem), file.report, file.optional)


def read_table(table: str, text: str, file: File, first_line: int = 1) -> list[Given]:
    """Read a text that must be this one table. It stands in `file`, from `first_line` on."""
    return read_grid(_grid(text, file.name, first_line), Hint.stated(table), file.report)


def contents(file: File) -> FileContents:
    lines = file.text.split("\n")

    def sheet(_name: str, rows: range) -> RawSheet:
        """The delimiter is judged on these rows alone, since other blocks of the file may have another."""
        if rows == ALL_ROWS:
            return RawSheet.of_grid(_grid(file.text, file.name))
        first = rows.start - 1
        stop = rows.stop - 1
        sample = "\n".join(lines[first : min(stop, first + _SAMPLE_LINES)])
        top = max(first - HEADER_REACH, 0)
        text = "\n".join(lines[top : stop + 1])  # with their header above, and the row below, which may be forgotten
        return RawSheet.of_grid(_grid(text, file.name, top + 1, sample))

    return FileContents("", [""], sheet)


def _grid(text: str, file: str, first_line: int = 1, sample: str = "") -> CellGrid:
    """The delimiter is judged on `sample`, or else on the whole text."""
    if stated := stated_delimiter(text):
        _, _, rest = text.partition("\n")
        return split(rest, stated, file, first_line + 1)
    return split(text, guess_delimiter(sample or text), file, first_line)

"""The matrices of a MATLAB script, as tables."""

from collections.abc import Iterator

from trussfe.messages import Place
from trussfe.reading.formats.contents import FileContents, RawSheet, check_name
from trussfe.reading.formats.file import File
from trussfe.reading.formats.matlab.values import WrittenMatrix
from trussfe.reading.formats.matlab.variables import ScriptVariables
from trussfe.reading.tables.cells import from_texts
from trussfe.reading.tables.columns import MATRICES, SHORT_ROWS
from trussfe.reading.tables.raw import Found, RawColumn, RawTable, RowPlaces, Unread
from trussfe.reading.tables.report import refusal

_NAMES = {name.lower(): name for name in MATRICES}


def read(file: File) -> Iterator[Found]:
    variables = ScriptVariables(file)
    names = [name for name in variables.assigned if name.lower() in _NAMES]
    if file.optional and not any(name in variables.written_out for name in names):
        reason = "it is a script that does not write out nData or eData"
        yield Unread(file.name, reason, has_numbers=bool(variables.written_out))
        return
    if not names:
        message = "this script assigns neither nData nor eData; write them as nData = [ ... ];"
        raise refusal(Place(file.name, 1), message)
    for name in names:
        yield _table(_NAMES[name.lower()], variables.matrix(name), file)


def contents(file: File) -> FileContents:
    variables = ScriptVariables(file)

    def sheet(name: str, _rows: range) -> RawSheet:
        check_name(name, variables.assigned, "variable")
        matrix = variables.matrix(name)
        for row, line in zip(matrix.rows, matrix.lines, strict=True):
            if len(row) != len(matrix.rows[0]):
                message = f"this row of {name} has {len(row)} values, but the first has {len(matrix.rows[0])}"
                raise refusal(Place(file.name, line), f"{message}; make them equal")
        return RawSheet.of_values(matrix.rows, RowPlaces(file.name, matrix.lines))

    return FileContents("variable", list(variables.written_out), sheet, variables.scalars.assigned())


def _table(name: str, matrix: WrittenMatrix, file: File) -> RawTable:
    """nData or eData, in the form that most of its rows have. The other rows are refused."""
    widths = [len(row) for row in matrix.rows]
    width = max(SHORT_ROWS[name], key=widths.count)
    forms = " or ".join(f"'{' '.join(names)}'" for names in SHORT_ROWS[name].values())
    places = RowPlaces(file.name, matrix.lines)
    rows = list(matrix.rows)
    for index, row in enumerate(matrix.rows):
        if len(row) != width:
            file.report.fatal(places[index], f"this row of {name} has {len(row)} values; every row must be {forms}")
            rows[index] = [""] * width
    fields = {}
    for index, column in enumerate(SHORT_ROWS[name][width]):
        fields[column] = RawColumn(from_texts([row[index] for row in rows]), places)
    return RawTable(MATRICES[name], fields, places)

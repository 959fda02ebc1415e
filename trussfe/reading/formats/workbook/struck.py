"""Cells that are struck out. People strike out what they mean to delete, but formulas still count it."""

from collections.abc import Iterator, Sequence

from trussfe.errors import counted
from trussfe.messages import MessageKind, Place
from trussfe.reading.tables.raw import Found, RawTable, Setting
from trussfe.reading.tables.report import SCREENFUL, FileError, InputProblem, Report

STRUCK_OUT = MessageKind(
    "struck-out", "warning", "Rows that `read` takes from a workbook have cells that are struck out."
)

_REMEDY = "delete it, or remove the line through it"


def refuse_struck_values(struck: list[Place], found: Sequence[Found]) -> None:
    """Raises if any of these cells is a value or a header of what was found. Titles and remarks do not matter."""
    if not struck:
        return
    names = dict(_used_cells(found))
    setting_rows = {item.place.line for item in found if isinstance(item, Setting) and isinstance(item.place, Place)}
    problems = []
    for place in struck:
        if place in names:
            problems.append(InputProblem(place, f"{names[place]}: this is struck out, but would be read; {_REMEDY}"))
        elif place.line in setting_rows:
            problems.append(InputProblem(place, f"this setting is struck out, but would be read; {_REMEDY}"))
    if problems:
        raise FileError(*problems[:SCREENFUL])


def _used_cells(found: Sequence[Found]) -> Iterator[tuple[str, str]]:
    """The place of each value and header, with the name of its column."""
    for table in found:
        if isinstance(table, RawTable):
            for name, field in table.fields.items():
                yield field.place, name
                for row in range(len(field.lines)):
                    yield field.lines[row], name


def warn_of_struck_cells(struck: list[Place], report: Report) -> None:
    """For rows whose columns are chosen later, so that it is not known whether these cells are used."""
    if struck:
        problem = f"this is struck out ({counted(len(struck), 'cell')} in all), but is read like the others"
        report.add(STRUCK_OUT, struck[0], f"{problem}; if it should not count, delete it")

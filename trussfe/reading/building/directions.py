"""Loads and supports that are written one direction to a row, brought to the usual columns."""

import numpy as np

from trussfe.model import DOFS, FORCES, Ints
from trussfe.reading.building.selectors import part_of
from trussfe.reading.building.settings import with_unit
from trussfe.reading.tables.cells import Cells, as_text, decoded, distinct, filled, from_texts
from trussfe.reading.tables.raw import RawColumn, RawTable
from trussfe.reading.tables.report import Report, quoted
from trussfe.reading.values.numbers import plain_numbers

_NUMBERS = [str(number) for number in range(1, 7)]
_DOF_OF_WORD = {
    word: dof
    for words in (DOFS, FORCES, "xyz", _NUMBERS, [f"{number}.0" for number in _NUMBERS])
    for dof, word in enumerate(words)
}

Fields = dict[str, RawColumn]


def by_direction(table: RawTable, report: Report) -> list[RawTable]:
    """The tables that a table with `direction` and `value` stands for. A support's value is a settlement."""
    others = dict(table.fields)
    blank = RawColumn(np.zeros(len(table.lines), "S1"), table.lines)
    direction = others.pop("direction", blank)
    value = others.pop("value", blank)
    dof = _dofs(direction, report)
    has_value = filled(value.cells)
    acts = has_value & (plain_numbers(value.cells, has_value) != 0)

    def place(row: int) -> str:
        return table.lines[row]

    problem = "this row has a value but no direction; add one, such as 2 or y"
    report.error_rows(acts & ~filled(direction.cells), place, problem)
    if table.kind == "loads":
        problem = "this load has a direction but no value; give the value, or write the load as in 'fy: -10'"
        report.error_rows((dof >= 0) & ~has_value, place, problem)
        return [table._replace(fields=_spread(others, value, dof, FORCES, report))]

    words = RawColumn(from_texts([*DOFS, ""])[dof], direction.lines)  # the last is for -1
    supports = table._replace(fields=_spread(others, words, np.where(dof < 0, -1, 0), ("fix",), report))
    node = {name: field for name, field in others.items() if name == "node"}
    settlements = RawTable("loads", _spread(node, value, np.where(acts, dof, -1), DOFS, report), table.lines)
    return [supports, part_of(settlements, np.flatnonzero(acts & (dof >= 0)))]


def _dofs(direction: RawColumn, report: Report) -> Ints:
    """For each row, the index in `DOFS`; -1 where the direction is empty or at fault."""
    texts, codes = distinct(as_text(direction.cells))
    words = decoded(texts)
    dof = np.array([_DOF_OF_WORD.get(word.lower(), -1) for word in words])[codes]
    report.error_rows(
        (dof < 0) & filled(direction.cells),
        lambda row: direction.lines[row],
        lambda row: f"{quoted(words[codes[row]])} is not a direction; write 1 to 6 for {' '.join(DOFS)}, or x, y or z",
    )
    return dof


def _spread(fields: Fields, value: RawColumn, column_of_row: Ints, names: tuple[str, ...], report: Report) -> Fields:
    """`fields`, with each cell of `value` in its row's column of `names`, or in none for -1."""
    fields = dict(fields)
    for column in np.unique(column_of_row[column_of_row >= 0]).tolist():
        name = names[column]
        rows = column_of_row == column
        moved = value._replace(cells=np.where(rows, as_text(value.cells), b""))
        if name in fields:
            typed = fields[name]
            problem = f"this row has both a direction and {name}; keep one"
            report.error_rows(filled(typed.cells) & rows, lambda row: value.lines[row], problem)
            moved = RawColumn(np.where(rows, _with_units(moved), _with_units(typed)), value.lines)
        fields[name] = moved
    return fields


def _with_units(field: RawColumn) -> Cells:
    """The cells, each with the header's unit."""
    return from_texts([with_unit(text, field.unit) for text in decoded(field.cells)])

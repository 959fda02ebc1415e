"""The lines of a grid, and the crossings that they make."""

import math
import re
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, GridLines, Ints
from trussfe.reading.building.ids import Ids, check_names, require
from trussfe.reading.building.places import COORDINATE_TOLERANCE
from trussfe.reading.building.settings import with_unit
from trussfe.reading.tables.cells import Cells, check_size, decoded, from_texts
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, Unreadable, quoted
from trussfe.reading.values.numbers import Values

MOST_CROSSINGS = 10**6
MOST_LINES = 10**5  # in all directions together
_NOT_IN_A_LABEL = re.compile(r"[\s,=<>*]")  # each has a meaning where nodes are named


class GridAxis(NamedTuple):
    """The lines that cross one axis, from the least coordinate."""

    labels: list[str]
    coordinates: Floats
    texts: Cells  # the coordinates as they were typed, with their parameters and units


class Crossings:
    """They are numbered by x, then by y, and then by z."""

    def __init__(self, axes: list[GridAxis]) -> None:
        self.axes = axes
        self.shape = tuple(len(axis.labels) for axis in axes)
        self.count = math.prod(self.shape)
        self.size = math.hypot(*(np.ptp(axis.coordinates) for axis in axes))  # the diagonal of the box around them

    @cached_property
    def ids(self) -> Ids:
        labels = [from_texts(axis.labels) for axis in self.axes]
        check_size(self.count, sum(cells.itemsize + 1 for cells in labels))
        return Ids("crossing", reduce(_every_pair, labels))

    @cached_property
    def lines(self) -> GridLines:
        return tuple(dict(zip(axis.labels, axis.coordinates.tolist(), strict=True)) for axis in self.axes)

    def lines_through(self, crossings: Ints) -> tuple[Ints, ...]:
        """For each axis, the number of the line that each of these crossings is on."""
        return np.unravel_index(crossings, self.shape)


def _every_pair(first: Cells, second: Cells) -> Cells:
    return np.strings.add(np.strings.add(first, b"-")[:, None], second).ravel()


def read_crossings(table: InputTable, values: Values) -> Crossings:
    """Each row of the table is one line. Raises at any fault, since all the nodes depend on them."""
    report = values.report
    if table.size > MOST_LINES:
        report.error(table.places[0], f"this grid has over {MOST_LINES:,} lines; list its nodes and members instead")
        report.raise_problems()
    require(table, "axis", report, "write x, y or z")
    require(table, "at", report, "give the line's coordinate")
    check_names(table, "id", report)
    meanings, codes = values.words(table, "axis", _axis_number, -1)
    axis_of_row = np.array(meanings)[codes]
    coordinates = values.numbers(table, "at")
    report.raise_problems()

    rows_by_axis = [np.flatnonzero(axis_of_row == axis) for axis in range(axis_of_row.max() + 1)]
    _check_counts(table, [len(rows) for rows in rows_by_axis], report)
    report.raise_problems()
    axes = [_read_axis(table, rows, coordinates[rows], values) for rows in rows_by_axis]
    report.raise_problems()
    return Crossings(axes)


def _axis_number(text: str) -> int:
    if text.lower() not in ("x", "y", "z"):
        raise Unreadable(f"a grid has lines in x, y and z, not in {quoted(text)}; write it as in 'x: [0, 6, 12]'")
    return "xyz".index(text.lower())


def _check_counts(table: InputTable, counts: list[int], report: Report) -> None:
    """`counts` are those of the lines in each axis."""
    if 0 in counts:
        missing = "xyz"[counts.index(0)]
        remedy = "a plane model has x and y, and a space model has x, y and z"
        report.error(table.places[0], f"the grid has no lines in {missing}; {remedy}")
    elif math.prod(counts) > MOST_CROSSINGS:
        problem = f"the grid has {math.prod(counts):,} crossings, but the limit is {MOST_CROSSINGS:,}"
        report.error(table.places[0], f"{problem}; use fewer lines")


def _read_axis(table: InputTable, rows: Ints, coordinates: Floats, values: Values) -> GridAxis:
    """A line without a label has its number, counted from 1 in the order in which they are typed."""
    typed_labels = decoded(table.texts("id")[rows])
    labels = [label or str(number) for number, label in enumerate(typed_labels, 1)]
    _check_labels(table, rows, labels, values.report)
    order = np.argsort(coordinates, kind="stable")
    gaps = np.diff(coordinates[order])
    values.report.error_rows(
        gaps <= COORDINATE_TOLERANCE * np.ptp(coordinates),
        lambda gap: table.place("at", rows[order[gap + 1]]),
        lambda gap: (
            f"the grid lines {labels[order[gap]]} and {labels[order[gap + 1]]} are at one place; "
            "give each line's coordinate, and not its distance from the last"
        ),
    )
    steps = np.diff(coordinates)
    if values.samples and (steps > 0).any() and (steps < 0).any():  # sorting would depend on the symbols' values
        values.report.error(table.places[rows[0]], "with symbols, grid lines must be in order; write them as a, a+b")
    texts = [_coordinate_text(table, row, values) for row in rows[order].tolist()]
    return GridAxis([labels[line] for line in order], coordinates[order], from_texts(texts))


def _check_labels(table: InputTable, rows: Ints, labels: list[str], report: Report) -> None:
    seen = set()
    for row, label in zip(rows.tolist(), labels, strict=True):
        if label in seen:
            report.error(table.place("id", row), f"the grid line {quoted(label)} is repeated; give each its own label")
        elif _NOT_IN_A_LABEL.search(label):
            problem = f"{quoted(label)} cannot label a grid line; use one word without , = < > or *, such as L1"
            report.error(table.place("id", row), problem)
        seen.add(label)


def _coordinate_text(table: InputTable, row: int, values: Values) -> str:
    """With the unit of its header, unless it has its own."""
    cell = table.cell("at", row)
    assert cell
    unit = cell[0].unit
    text = table.text("at", row)
    if unit and not values.has_unit(text):
        return with_unit(text, unit)
    return text

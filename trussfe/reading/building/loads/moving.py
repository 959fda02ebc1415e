"""The moving loads."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints, Members
from trussfe.model.moving import MovingLoad, PathError, path_through
from trussfe.model.varying import Varying
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import check_names, require
from trussfe.reading.building.selectors import Selector
from trussfe.reading.building.supports import NO_UP
from trussfe.reading.tables.cells import from_texts
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, Unreadable
from trussfe.reading.values.lists import list_items
from trussfe.reading.values.numbers import Values

MOST_AXLES = 500


class _VehicleFault(NamedTuple):
    column: str
    problem: str


def read_moving(
    table: InputTable, geometry: InputGeometry, members: Members, nodes: Selector, values: Values
) -> Varying:
    """Without its combinations. Rows of the same case add up."""
    if not table.size:
        return Varying()
    report = values.report
    is_sound = not report.problems  # else a member may only seem to be missing
    _check_columns(table, geometry, report)
    names = [table.text("case", row) or "moving" for row in range(table.size)]
    cases = list(dict.fromkeys(names))
    lanes = values.numbers(table, "lane")
    loads = []
    for row, name in enumerate(names):
        axles = _listed_numbers(table, "axles", row, values)
        spacings = _listed_numbers(table, "spacings", row, values)
        fault = _fault(axles, spacings, lanes[row])
        if fault:
            report.error(table.place(fault.column, row), fault.problem)
        path_text = table.text("path", row)
        if not path_text or not is_sound:
            continue
        try:
            path = path_through(_path_nodes(path_text, nodes), nodes.ids.names, members.ends, members.is_bar)
        except (Unreadable, PathError) as error:
            report.error(table.place("path", row), f"path: {error}")
            continue
        behind = np.append(0, np.cumsum(spacings))[: len(axles)]
        lane = float(np.nan_to_num(lanes[row]))
        loads.append(MovingLoad(cases.index(name), path, axles, behind, lane, table.places[row]))
    return Varying(moving=tuple(loads), cases=cases)


def _check_columns(table: InputTable, geometry: InputGeometry, report: Report) -> None:
    require(table, "path", report, "list the nodes that the load passes, as in 'path: [A, B, C]'")
    require(table, "axles", report, "add their loads, or a lane load", table.given("axles") | table.given("lane"))
    if "case" in table.names:
        require(table, "case", report, "name its case, as the other rows do")
    check_names(table, "case", report)
    if geometry.up is None:
        report.error(table.places[0], f"moving loads act downwards, but {NO_UP}; add that")


def _listed_numbers(table: InputTable, name: str, row: int, values: Values) -> Floats:
    items = list_items(table.text(name, row))
    return converted_items(table, name, row, items, TABLES["moving"][name].holds, values)


def converted_items(table: InputTable, name: str, row: int, items: list[str], quantity: str, values: Values) -> Floats:
    """The numbers that some `list_items` of one cell stand for."""
    cell = table.cell(name, row)
    if cell is None or not items:
        return np.zeros(0)
    field, row_in_field = cell
    one_for_each = field.take(np.full(len(items), row_in_field))._replace(cells=from_texts(items))
    return values.converted(one_for_each, name, quantity)


def _fault(axles: Floats, spacings: Floats, lane: float) -> _VehicleFault | None:
    if np.isnan(axles).any() or np.isnan(spacings).any():  # that has been reported
        return None
    if (axles < 0).any():
        return _VehicleFault("axles", "axle loads act downwards by themselves; write them as positive numbers")
    if lane < 0:
        return _VehicleFault("lane", "a lane load acts downwards by itself; write it as a positive number")
    if len(axles) > MOST_AXLES:
        return _VehicleFault("axles", f"a vehicle can have at most {MOST_AXLES} axles; use a lane load for the rest")
    if len(spacings) != max(len(axles) - 1, 0):
        return _VehicleFault(
            "spacings",
            f"there must be one spacing fewer than axles, but axles has {len(axles)} and spacings has {len(spacings)}; "
            "give each gap between two axles",
        )
    if (spacings <= 0).any():
        return _VehicleFault("spacings", "spacings must be positive; each is the distance from one axle to the next")
    return None


def _path_nodes(text: str, nodes: Selector) -> Ints:
    """A list is taken in its own order; a group, a pattern or coordinates in the model's."""
    rows = listed_nodes(text, nodes)
    return nodes.meaning(text) if rows is None else rows


def listed_nodes(text: str, nodes: Selector) -> Ints | None:
    """In their own order; None if the cell is no list of ids."""
    by_commas = text.split(", ")
    by_spaces = text.replace(", ", " ").split()
    for words in (by_commas, by_spaces):
        rows = nodes.ids.rows(from_texts(words))
        if rows.min() >= 0:
            return rows
    return None

"""The moving loads."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints, Members
from trussfe.model.moving import MovingLoad, Path, PathError, path_through
from trussfe.model.structure import spring_joints
from trussfe.model.varying import Varying
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import check_names, require
from trussfe.reading.building.loads.listed import converted_items, listed_nodes
from trussfe.reading.building.selectors import Selector
from trussfe.reading.building.supports import NO_UP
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
    table: InputTable,
    geometry: InputGeometry,
    members: Members,
    nodes: Selector,
    select_members: Selector,
    values: Values,
) -> Varying:
    """Without its combinations. Rows of the same case add up."""
    report = values.report
    is_sound = not report.problems  # else a member may only seem to be missing
    _check_columns(table, geometry, report)
    names = [table.text("case", row) or "moving" for row in range(table.size)]
    cases = list(dict.fromkeys(names))
    lanes = values.numbers(table, "lane")
    tracks = {}
    if not table.names.keys().isdisjoint(["surface", "spanning", "track", "member"]):
        from trussfe.reading.building.loads.surfaces.wheels import read_tracks

        tracks = read_tracks(table, geometry, members, nodes, select_members, values)
    loads = []
    for row, name in enumerate(names):
        axles = _listed_numbers(table, "axles", row, values)
        spacings = _listed_numbers(table, "spacings", row, values)
        fault = _fault(axles, spacings, lanes[row])
        if fault:
            report.error(table.place(fault.column, row), fault.problem)
        path: Path | None = tracks.get(row)
        if is_sound and table.given("path")[row] and not table.given("surface")[row]:
            path = _path_along_members(table, row, members, spring_joints(geometry.springs), nodes, report)
        if path is None:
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


def _path_along_members(
    table: InputTable, row: int, members: Members, joints: Ints, nodes: Selector, report: Report
) -> Path | None:
    """A list is taken in its own order; a group, a pattern or coordinates in the model's. None if it is at fault."""
    text = table.text("path", row)
    rows = listed_nodes(text, nodes)
    try:
        passed = nodes.meaning(text) if rows is None else rows
        return path_through(passed, nodes.ids.names, members.ends, members.is_bar, joints)
    except (Unreadable, PathError) as error:
        report.error(table.place("path", row), f"path: {error}")
        return None

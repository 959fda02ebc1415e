"""The diaphragms: which nodes each of them joins."""

import numpy as np

from trussfe.model import Diaphragms, Ints
from trussfe.reading.building.flags import read_flags
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import check_names, require
from trussfe.reading.building.places import COORDINATE_TOLERANCE
from trussfe.reading.building.selectors import Selector
from trussfe.reading.tables.cells import Cells, decoded, distinct, filled, from_texts
from trussfe.reading.tables.raw import InputTable, JoinedPlaces
from trussfe.reading.tables.report import Report, quoted
from trussfe.reading.values.numbers import Values


def read_diaphragms(table: InputTable, geometry: InputGeometry, nodes: Selector, values: Values) -> Diaphragms:
    """Rows with the same id add up."""
    if not table.size:
        return Diaphragms([], np.zeros(0, int), np.zeros(0, int), table.places)
    report = values.report
    require(table, "node", report, "list its nodes, as in 'roof: [A, B, C]' or 'roof: z=3'")
    check_names(table, "id", report)
    rows, node = nodes.matches(table, "node", report)
    ids = table.texts("id")[rows]
    by_level = read_flags(table, "each", "for a diaphragm on each level", values)[rows] & (node >= 0)
    if by_level.any():
        levels = _level_names(node, geometry)
        ids = np.where(by_level, np.strings.add(np.strings.add(ids, b" "), levels), ids)
        is_member = ~by_level | filled(levels)
        problem = "none of these nodes is on a level of the grid; name others, or remove each"
        report.error_rows(~np.isin(np.arange(table.size), rows[is_member]), table.at("node"), problem)
        rows = rows[is_member]
        node = node[is_member]
        ids = ids[is_member]
    cells, diaphragm = distinct(ids)
    names = decoded(cells)

    pairs = node * len(names) + diaphragm  # one number for each node of each diaphragm
    _, firsts = np.unique(pairs, return_index=True)
    kept = np.sort(firsts[node[firsts] >= 0])
    places = JoinedPlaces(table.places.parts, rows[kept])
    diaphragms = Diaphragms(names, diaphragm[kept], node[kept], places)
    _check_shared_nodes(diaphragms, nodes.ids.names, report)
    if (node >= 0).all():  # else a node may only seem to be missing
        _check_lone_nodes(diaphragms, report)
    return diaphragms


def _level_names(nodes: Ints, geometry: InputGeometry) -> Cells:
    """For each node, such as `L1`, or `at 3.5` in a model without a grid. Empty between the levels of a grid."""
    up = 1 if geometry.up is None else geometry.up
    heights = geometry.coordinates[nodes, up]
    tolerance = COORDINATE_TOLERANCE * geometry.size
    if up < len(geometry.grid):
        levels = geometry.grid[up]
    else:
        rising = np.sort(heights)
        lowest_of_each = rising[np.diff(rising, prepend=-np.inf) > tolerance]
        levels = {f"at {height:.7g}": height for height in lowest_of_each.tolist()}
    level_heights = np.array([*levels.values(), np.inf])
    level = np.searchsorted(level_heights, heights - tolerance).clip(max=len(levels))
    is_on_it = level_heights[level] <= heights + tolerance
    return np.where(is_on_it, from_texts([*levels, ""])[level], b"")


def _check_shared_nodes(diaphragms: Diaphragms, node_ids: list[str], report: Report) -> None:
    names = diaphragms.names
    _, first, inverse = np.unique(diaphragms.node, return_index=True, return_inverse=True)
    earlier = diaphragms.diaphragm[first[inverse]]  # the first diaphragm of each row's node
    report.error_rows(
        earlier != diaphragms.diaphragm,
        lambda row: diaphragms.places[row],
        lambda row: (
            f"node {quoted(node_ids[diaphragms.node[row]])} is in the diaphragms {quoted(names[earlier[row]])} and "
            f"{quoted(names[diaphragms.diaphragm[row]])}; join the two, or take the node out of one"
        ),
    )


def _check_lone_nodes(diaphragms: Diaphragms, report: Report) -> None:
    names = diaphragms.names
    node_counts = np.bincount(diaphragms.diaphragm, minlength=len(names))
    report.error_rows(
        node_counts[diaphragms.diaphragm] == 1,
        lambda row: diaphragms.places[row],
        lambda row: (
            f"diaphragm {quoted(names[diaphragms.diaphragm[row]])} has only one node, so it joins nothing; "
            "add the others"
        ),
    )

"""The diaphragms: which nodes each of them joins."""

import numpy as np

from trussfe.model import Diaphragms
from trussfe.reading.building.ids import check_names, require
from trussfe.reading.building.selectors import Selector
from trussfe.reading.tables.cells import decoded, distinct
from trussfe.reading.tables.raw import InputTable, JoinedPlaces
from trussfe.reading.tables.report import Report, quoted


def read_diaphragms(table: InputTable, nodes: Selector, report: Report) -> Diaphragms:
    """Rows with the same id add up."""
    if not table.size:
        return Diaphragms([], np.zeros(0, int), np.zeros(0, int), table.places)
    require(table, "node", report, "list its nodes, as in 'roof: [A, B, C]' or 'roof: z=3'")
    check_names(table, "id", report)
    cells, diaphragm_of_row = distinct(table.texts("id"))
    names = decoded(cells)
    rows, node = nodes.matches(table, "node", report)

    pairs = node * len(names) + diaphragm_of_row[rows]  # one number for each node of each diaphragm
    _, firsts = np.unique(pairs, return_index=True)
    kept = np.sort(firsts[node[firsts] >= 0])
    places = JoinedPlaces(table.places.parts, rows[kept])
    diaphragms = Diaphragms(names, diaphragm_of_row[rows[kept]], node[kept], places)
    _check_shared_nodes(diaphragms, nodes.ids.names, report)
    if (node >= 0).all():  # else a node may only seem to be missing
        _check_lone_nodes(diaphragms, report)
    return diaphragms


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

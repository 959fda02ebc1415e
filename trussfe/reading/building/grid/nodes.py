"""The nodes table of a model with a grid: the crossings that something uses, and the nodes that are typed."""

from collections.abc import Mapping

import numpy as np

from trussfe.model import Bools, Ints
from trussfe.reading.building.grid.crossings import Crossings
from trussfe.reading.building.places import COORDINATE_TOLERANCE
from trussfe.reading.building.selectors import taken
from trussfe.reading.tables.cells import decoded, distinct, from_texts
from trussfe.reading.tables.raw import InputTable, RawColumn, RawTable, RowPlaces
from trussfe.reading.tables.report import quoted
from trussfe.reading.values.numbers import Values

_ONE_NODE = ("start", "end", "toward")  # columns of members
_LISTS_OF_NODES = ("loads", "diaphragms")  # tables whose column `node` may name a crossing that no member reaches


def expanded_nodes(
    tables: Mapping[str, InputTable], defaults: InputTable, crossings: Crossings, values: Values
) -> InputTable:
    """`tables` has the members one by one. A typed node with the id of a crossing is that crossing."""
    typed = tables["nodes"]
    crossing_of_row = crossings.ids.rows(typed.texts("id"))
    _check_coordinates(typed, crossing_of_row, crossings, values)
    is_made = _used(tables, defaults, crossings)
    is_made[crossing_of_row[crossing_of_row >= 0]] = False
    made = np.flatnonzero(is_made)
    places = tables["grid"].parts[0].lines.take(np.zeros(len(made), int))
    fields = {"id": RawColumn(crossings.ids.cells[made], places), **_coordinates(made, places, crossings)}
    parts = [RawTable("nodes", fields, places)]

    takes_coordinates = (crossing_of_row >= 0) & ~(typed.given("x") | typed.given("y") | typed.given("z"))
    for part in taken(typed, np.flatnonzero(takes_coordinates)).parts:
        own = crossings.ids.rows(part.fields["id"].cells)
        parts.append(part._replace(fields=part.fields | _coordinates(own, part.lines, crossings)))
    parts += taken(typed, np.flatnonzero(~takes_coordinates)).parts
    return InputTable("nodes", parts)


def _used(tables: Mapping[str, InputTable], defaults: InputTable, crossings: Crossings) -> Bools:
    """For each crossing, whether a row names it by its id."""
    names = [table.texts(name) for table in (tables["members"], defaults) for name in _ONE_NODE if name in table.names]
    for kind in _LISTS_OF_NODES:
        cells, _ = distinct(tables[kind].texts("node"))
        names.append(from_texts(" ".join(decoded(cells)).replace(", ", " ").split()))
    named = crossings.ids.rows(np.concatenate(names))
    is_used = np.zeros(crossings.count, bool)
    is_used[named[named >= 0]] = True
    return is_used


def _coordinates(chosen: Ints, places: RowPlaces, crossings: Crossings) -> dict[str, RawColumn]:
    """Of these crossings, as they were typed."""
    lines = crossings.lines_through(chosen)
    return {"xyz"[number]: RawColumn(axis.texts[lines[number]], places) for number, axis in enumerate(crossings.axes)}


def _check_coordinates(typed: InputTable, crossing_of_row: Ints, crossings: Crossings, values: Values) -> None:
    is_crossing = crossing_of_row >= 0
    if not is_crossing.any():
        return
    lines = crossings.lines_through(crossing_of_row.clip(min=0))
    is_elsewhere = np.zeros(typed.size, bool)
    for number, axis in enumerate(crossings.axes):
        distances = np.abs(values.numbers(typed, "xyz"[number]) - axis.coordinates[lines[number]])
        is_elsewhere |= distances > COORDINATE_TOLERANCE * crossings.size
    values.report.error_rows(
        is_crossing & is_elsewhere,
        typed.at(),
        lambda row: (
            f"node {quoted(typed.text('id', row))} has the id of a crossing of the grid, but lies elsewhere; "
            "give it another id, or leave its coordinates out"
        ),
    )

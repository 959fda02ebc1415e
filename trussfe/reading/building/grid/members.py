"""The members table of a model with a grid, with one row for each member."""

import numpy as np

from trussfe.model import Bools, Ints
from trussfe.reading.building.grid.along import GridRun, runs_of
from trussfe.reading.building.grid.crossings import Crossings
from trussfe.reading.building.places import PlaceFinder
from trussfe.reading.building.selectors import taken
from trussfe.reading.tables.cells import Cells, check_size, decoded, from_texts
from trussfe.reading.tables.raw import InputTable, RawColumn
from trussfe.reading.tables.report import Report, Unreadable
from trussfe.reading.values.numbers import Values

MOST_MEMBERS = 5 * 10**6  # that the rows make, with those that are replaced


def expanded_members(table: InputTable, defaults: InputTable, crossings: Crossings, values: Values) -> InputTable:
    """A member keeps the place of the row that made it. Raises at any fault."""
    report = values.report
    _check_rows(table, report)
    runs = _runs_by_row(table, crossings, values)
    report.raise_problems()

    rows, ends = _all_members(table, runs, crossings)
    is_none = np.strings.lower(table.texts("type")) == b"none"
    is_last, is_first = _last_and_first(ends, crossings.count)
    leaves_out = np.isin(np.arange(table.size), rows[~is_first])
    problem = "type: none leaves out nothing, as no earlier row has a member there; check its place, or move it down"
    report.error_rows(is_none & ~leaves_out, table.at("type"), problem)
    kept = is_last & ~is_none[rows]
    if not kept.any():
        report.error(table.places[0], "every member is left out; remove a row that has type: none")
    report.raise_problems()
    return _one_row_each(table, defaults, rows[kept], ends[kept], crossings)


def _check_rows(table: InputTable, report: Report) -> None:
    along = table.given("along")
    has_ends = table.given("start") | table.given("end")
    report.error_rows(along & has_ends, table.at("along"), "along finds the members' ends; remove start and end")
    problem = "within needs along; add the members' direction, as in 'along: x'"
    report.error_rows(table.given("within") & ~along, table.at("within"), problem)


def _runs_by_row(table: InputTable, crossings: Crossings, values: Values) -> dict[int, list[GridRun]]:
    """Of the rows that have `along`. Their members are counted before any is made."""
    report = values.report
    finder = PlaceFinder(crossings.lines, crossings.size, values)
    runs = {}
    count = 0
    for row in np.flatnonzero(table.given("along")).tolist():
        try:
            runs[row] = runs_of(table.text("along", row), table.text("within", row), crossings, finder)
        except Unreadable as error:
            report.error(table.places[row], str(error))
            continue
        count += sum(run.member_count for run in runs[row])
        if count > MOST_MEMBERS:
            problem = f"with this row the grid has over {MOST_MEMBERS:,} members; use fewer lines or rows"
            report.error(table.places[row], problem)
            break
    return runs


def _all_members(table: InputTable, runs: dict[int, list[GridRun]], crossings: Crossings) -> tuple[Ints, Ints]:
    """The row of each member, in order, and the crossings at its ends; -1 for a node that is no crossing."""
    typed = np.flatnonzero(~table.given("along"))
    rows = [typed]
    ends = [np.column_stack([crossings.ids.rows(table.texts(name)[typed]) for name in ("start", "end")])]
    for row, own_runs in runs.items():
        for run in own_runs:
            rows.append(np.full(run.member_count, row))
            ends.append(run.ends(crossings))
    all_rows = np.concatenate(rows)
    order = all_rows.argsort(kind="stable")
    return all_rows[order], np.concatenate(ends)[order]


def _last_and_first(ends: Ints, crossing_count: int) -> tuple[Bools, Bools]:
    """For each member, whether it is the last between its two crossings, and whether it is the first."""
    lesser = ends.min(axis=1)
    pairs = lesser * crossing_count + ends.max(axis=1)
    pairs = np.where(lesser < 0, -1 - np.arange(len(ends)), pairs)  # one that leaves the grid has no rival
    order = pairs.argsort(kind="stable")
    differs = np.diff(pairs[order]) != 0
    is_last = np.ones(len(ends), bool)
    is_first = np.ones(len(ends), bool)
    is_last[order[:-1]] = differs
    is_first[order[1:]] = differs
    return is_last, is_first


def _one_row_each(table: InputTable, defaults: InputTable, rows: Ints, ends: Ints, crossings: Crossings) -> InputTable:
    widest = max(field.cells.itemsize for part in table.parts for field in part.fields.values())
    check_size(len(rows), max(widest, 2 * crossings.ids.cells.itemsize + 1))
    is_made = table.given("along")[rows]
    start, end = crossings.ids.cells[ends.T]
    made = {"id": np.strings.add(np.strings.add(start, b"_"), end), "start": start, "end": end}
    columns = {name: np.where(is_made, cells, table.texts(name)[rows]) for name, cells in made.items()}
    groups = _groups_with_row_names(table, defaults)
    if groups is not None:
        columns["group"] = groups[rows]

    parts = []
    first = 0
    for part in taken(table, rows).parts:
        stop = first + len(part.lines)
        fields = {name: field for name, field in part.fields.items() if name not in ("along", "within")}
        for name, cells in columns.items():
            fields[name] = RawColumn(cells[first:stop], fields[name].lines if name in fields else part.lines)
        parts.append(part._replace(fields=fields))
        first = stop
    return InputTable("members", parts)


def _groups_with_row_names(table: InputTable, defaults: InputTable) -> Cells | None:
    """The name of a row, as in `columns: {along: z}`, is a group of its members. None if no such row has a name."""
    named = np.flatnonzero(table.given("along") & ~np.strings.isdigit(table.texts("id"))).tolist()
    if not named:
        return None
    groups = decoded(table.texts("group"))
    for row in named:
        others = groups[row] or defaults.text("group", 0)
        name = table.text("id", row)
        groups[row] = f"{others}, {name}" if others else name
    return from_texts(groups)

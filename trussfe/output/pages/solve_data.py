"""The tables of `trussfe solve` for a spreadsheet, and which of them a model has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from trussfe.errors import named
from trussfe.messages import Message, MessageKind
from trussfe.output.document.blocks import Columns, Sheet, names, row_count
from trussfe.output.document.csv_table import csv_table
from trussfe.output.pages.layouts import long, wide
from trussfe.output.pages.limit_sheets import limit_columns
from trussfe.output.pages.sheets import has_weights, weight_columns
from trussfe.results.results import Results
from trussfe.results.tables import CASE_TABLES, Names, ResultTable, Selection

if TYPE_CHECKING:
    from trussfe.results.exact.response import ExactResponse
    from trussfe.results.exact.results import ExactResults

EMPTY_TABLE = MessageKind("empty-table", "note", "A table that was asked for by name has no rows in this model.")
TABLE_LACKS_MOVING_CASE = MessageKind(
    "table-lacks-moving-case", "note", "A table that was asked for by name cannot show a moving or a seismic case."
)
_INACTIVE_IN_TABLE = {"forces": "slack", "reactions": "lifted"}


def in_numbers(results: Results | ExactResults) -> Results:
    """The results as floats. Only these have limits."""
    if isinstance(results, Results):
        return results
    return results.in_numbers or results.response.floats


def as_shown(results: Results | ExactResults) -> Results | ExactResponse:
    """What the tables are read from."""
    return results if isinstance(results, Results) else results.response


def table_notes(results: Results | ExactResults, selection: Selection, asked: Sequence[str]) -> list[Message]:
    """Why a table that was asked for by name is empty, or lacks a case."""
    notes = []
    for name, why in _empty_tables(in_numbers(results)).items():
        if name in asked:
            notes.append(Message(EMPTY_TABLE, f"the table {name} is empty: {why}"))
    if "storeys" in asked:
        notes += _storey_notes(in_numbers(results), selection)
    lacking = [name for name in selection.case_tables if name in asked]
    if selection.varying and lacking:
        cases = results.model.cases.described(selection.varying)
        text = f"{named('table', lacking)} cannot show {cases}; see --table envelope"
        notes.append(Message(TABLE_LACKS_MOVING_CASE, text))
    return notes


def _storey_notes(results: Results, selection: Selection) -> list[Message]:
    if not results.of_storeys.storeys.names:
        return [Message(EMPTY_TABLE, "the table storeys is empty: the model has no columns")]
    cases = results.model.cases
    moving = cases.moving(selection.varying)
    if moving:
        return [Message(TABLE_LACKS_MOVING_CASE, f"table storeys cannot show {cases.described(moving)}")]
    return []


def data_tables(results: Results | ExactResults, selection: Selection, narrowed: bool) -> list[str]:
    """Those that were asked for by name, or else those that have something to say."""
    if narrowed:
        return list(selection.tables)
    needless = list(_empty_tables(in_numbers(results)))
    if not selection.has_range:
        needless.append("envelope")
    if not selection.cases:
        needless += selection.case_tables
    return [name for name in selection.tables if name not in needless]


def solve_csv(results: Results | ExactResults, selection: Selection, narrowed: bool) -> Iterator[str]:
    """One table is plain CSV. Several are stacked, each under its name."""
    tables = data_tables(results, selection, narrowed)
    for place, name in enumerate(tables):
        if place > 0:
            yield "\n"
        if len(tables) > 1:
            yield f"{name}\n"
        for part, sheet in enumerate(data_sheets(results, selection, name)):
            yield from csv_table(sheet.columns, header=part == 0)


def data_sheets(results: Results | ExactResults, selection: Selection, name: str) -> Iterator[Sheet]:
    """One table, in parts that have the same columns."""
    shown = as_shown(results)
    if name == "limits":
        yield Sheet(name, limit_columns(in_numbers(results)))
    elif name == "weights":
        yield Sheet(name, weight_columns(shown))
    elif name == "seismic":
        from trussfe.output.pages.seismic_sheets import mode_columns

        for columns in mode_columns(in_numbers(results)):
            yield Sheet(name, columns)
    elif name == "storeys":
        from trussfe.output.pages.storey_sheets import storey_columns

        yield Sheet(name, storey_columns(in_numbers(results), [*selection.cases, *selection.varying]))
    elif name == "envelope":
        for columns in _envelope_parts(shown, selection.enveloped):
            yield Sheet(name, columns)
    else:
        for case in selection.cases:
            table = shown.table(name, case, selection.stations)
            columns = wide(table, shown.model.units) + _inactive_column(in_numbers(results), table, case)
            yield Sheet(name, _led_by("case", shown.cases[case], columns))


def _empty_tables(results: Results) -> dict[str, str]:
    """The tables that this model leaves empty, each with the reason."""
    reasons = {}
    if not results.bar_ids:
        reasons["forces"] = "the model has no bars; see end_forces and extremes"
    if not results.beam_ids:
        for name in "end_forces", "extremes", "stations":
            reasons[name] = "the model has no bending members; see forces"
    if not results.spring_ids:
        reasons["springs"] = "the model has no springs between nodes; those at supports are in reactions"
    if not has_weights(results):
        reasons["weights"] = "the members' weights are unknown; give a `material`, or a `unit_weight` and A"
    if not results.limits:
        reasons["limits"] = "the model sets none"
    if not results.model.varying.earthquakes:
        reasons["seismic"] = "the model has no table seismic"
    return reasons


def _led_by(header: str, text: str, columns: Columns) -> Columns:
    """With a first column that has this text in every row."""
    return [(header, names([text], row_count(columns))), *columns]


def _envelope_parts(results: Results | ExactResponse, cases: Sequence[int]) -> Iterator[Columns]:
    if results.beam_ids:
        keys = ["min", "min_at", "min_case", "max", "max_at", "max_case"]
    else:
        keys = ["min", "min_case", "max", "max_case"]
    if results.model.varying.moving and results.model.cases.varying(cases):
        keys += ["min_position", "max_position"]
    for name in CASE_TABLES:
        table = results.envelope(name, cases)
        if table.ids:
            (_, ids), *columns = long(table, results.model, keys)
            yield _led_by("table", name, [("id", ids), *columns])


def _inactive_column(results: Results, table: ResultTable, case: int) -> Columns:
    """A last column that marks the slack bars, or the supports that have lifted, if the model can have any."""
    state = _INACTIVE_IN_TABLE.get(table.name, "")
    inactive = results.inactive(case)
    if state not in inactive:
        return []
    ids = inactive[state]
    if ids is None:  # the case is not carried
        return [(state, names([""], len(table.ids)))]
    return [(state, Names(["false", "true"], np.isin(table.ids, ids).astype(int)))]

"""The tables of a summary. Each can be cut to a number of rows, and its title then says so."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from trussfe.errors import counted
from trussfe.model import QUANTITY_OF, Bools, Floats, Ints, Model
from trussfe.output.document.blocks import Columns, Sheet, names
from trussfe.output.pages.layouts import labelled
from trussfe.output.pages.limit_sheets import limits_sheet
from trussfe.results.results import Results
from trussfe.results.tables import Column, Names
from trussfe.studies.summary.forces import ACTIONS, EVERY_MEMBER, GoverningForce, GoverningForces
from trussfe.studies.summary.supports import MOST_DOWN, UPLIFT, SupportForce, Totals

FIGURES = 6
LONGEST_POSITION = 24  # letters: those of several vehicles would make the rows wider than a screen


def rows_of(sheet: Sheet, rows: Sequence[int] | Ints) -> Sheet:
    """With only these rows, in this order."""
    picks = np.asarray(rows, dtype=int)
    columns = [(header, _taken(column, picks)) for header, column in sheet.columns]
    statuses = None if sheet.statuses is None else Names(sheet.statuses.choices, sheet.statuses.picks[picks])
    return sheet._replace(columns=columns, statuses=statuses)


def first_rows(sheet: Sheet, most: int) -> Sheet:
    if sheet.rows <= most:
        return sheet
    return rows_of(sheet, range(most))._replace(title=f"{sheet.title} (the first {most} of {sheet.rows:,})")


def worst_limits_sheet(results: Results, worst_first: Sequence[int]) -> Sheet:
    sheet = rows_of(limits_sheet(results), worst_first)
    if max(len(check.position or "") for check in results.limits) > LONGEST_POSITION:
        sheet = sheet._replace(columns=[(header, column) for header, column in sheet.columns if header != "position"])
    return sheet._replace(title="Limits, worst first")


def forces_sheet(model: Model, forces: GoverningForces, cases: Sequence[int], most: int) -> Sheet:
    """If there are more than `most` rows, each group keeps its most important ones."""
    by_turn = sorted(range(len(forces.rows)), key=lambda row: forces.rows[row].turn)
    rows = [forces.rows[row] for row in sorted(by_turn[:most])]
    columns: Columns = []
    if any(row.group != EVERY_MEMBER for row in rows):
        columns.append(("group", names([row.group for row in rows])))
    columns.append(("greatest", names([_greatest(row) for row in rows])))
    columns.append(("member", names([row.member for row in rows])))
    places = np.array([row.at for row in rows])
    bends = not np.isnan(places).all()
    if bends:
        columns.append((labelled("at", "x", model.units), places))
    columns += _case_columns(model, rows)
    governs = np.array([[action in row.governs for action in ACTIONS] for row in rows])
    columns += _value_columns(model, [row.values for row in rows], ACTIONS, governs)

    title = f"Governing forces{_in_cases(model, cases)}"
    if bends:
        title += ", each with those that act with it"
    groups_shown = len({row.group for row in rows} - {EVERY_MEMBER})
    if 0 < groups_shown < forces.groups:
        title += f" ({groups_shown} of {forces.groups:,} groups)"
    elif len(rows) < forces.found:
        title += f" ({len(rows)} of {forces.found:,} rows)"
    return Sheet(title, columns)


def totals_sheet(model: Model, totals: Totals) -> Sheet:
    columns: Columns = [("case", names([model.cases[case].name for case in totals.cases]))]
    shown = loaded_directions(totals)
    for word, values in ("loads", totals.loads), ("reactions", totals.reactions):
        for column in shown:
            force = totals.forces[column]
            columns.append((labelled(f"{word} {force}", force, model.units), values[:, column]))
    with_beds = "" if model.members.foundation is None else ", with the foundations' push"
    return Sheet(f"Totals of the loads and of the reactions{with_beds}", columns)


def loaded_directions(totals: Totals) -> list[int]:
    """The columns of the totals that are not zero throughout; or the last, if all are."""
    columns = range(len(totals.forces))
    loaded = [column for column in columns if any(value != 0 for value in totals.loads[:, column])]
    return loaded or [columns[-1]]


def supports_sheet(model: Model, rows: Sequence[SupportForce]) -> Sheet:
    columns: Columns = [("worst", names([row.what for row in rows])), ("node", names([row.node for row in rows]))]
    columns += _case_columns(model, rows)
    governs = np.array([[force == row.governs for force in model.force_names] for row in rows])
    columns += _value_columns(model, [row.values for row in rows], model.force_names, governs)
    title = "Worst reactions, each with those that act with it"
    if rows[0].what == MOST_DOWN and not any(row.what == UPLIFT for row in rows):
        title += " (no support has uplift)"
    return Sheet(title, columns)


def _taken(column: Column, rows: Ints) -> Column:
    if isinstance(column, Names):
        return Names(column.choices, column.picks[rows])
    return column[rows]


def _greatest(row: GoverningForce) -> str:
    """Such as `-Mz +Vy`."""
    return " ".join(f"{'+' if row.values[action] > 0 else '-'}{action}" for action in row.governs)


def _in_cases(model: Model, cases: Sequence[int]) -> str:
    states = {model.cases[case].limit_state for case in cases}
    if len(cases) == len(model.cases.shown()) == 1:
        return ""
    if len(cases) == 1:
        return f" in case {model.cases[cases[0]].name}"
    noun = "combination" if len(model.cases.combinations(cases)) == len(cases) else "case"
    if len(states) == 1 and None not in states:
        noun = f"{states.pop()} {noun}"
    return f" in {counted(len(cases), noun)}"


def _case_columns(model: Model, rows: Sequence[GoverningForce | SupportForce]) -> Columns:
    columns: Columns = []
    if len(model.cases.shown()) > 1:
        columns.append(("case", names([row.case for row in rows])))
    positions = [row.position for row in rows]
    if 0 < max(map(len, positions)) <= LONGEST_POSITION:
        columns.append(("position", names(positions)))
    return columns


def _value_columns(model: Model, rows: list[dict[str, float]], results: Sequence[str], governs: Bools) -> Columns:
    """Without those that are zero or unknown throughout. `governs` is (rows, results)."""
    values = np.array([[row.get(result, np.nan) for result in results] for row in rows])
    for quantity in "force", "moment":
        alike = [column for column, result in enumerate(results) if QUANTITY_OF[result] == quantity]
        values[:, alike] = _to_figures_of_the_largest(values[:, alike], governs[:, alike])
    columns: Columns = []
    for result, column in zip(results, values.T, strict=True):
        if np.nan_to_num(column).any():
            columns.append((labelled(result, result, model.units), column))
    return columns


def _to_figures_of_the_largest(values: Floats, governs: Bools) -> Floats:
    """A small value beside a large one has few digits, unless it governs."""
    largest = np.nan_to_num(np.abs(values)).max(initial=0)
    if largest == 0:
        return values
    decimals = FIGURES - 1 - int(np.floor(np.log10(largest)))
    rounded = np.array([round(value, decimals) + 0.0 for value in values.ravel().tolist()])
    return np.where(governs, values, rounded.reshape(values.shape))

"""The ways to lay out a table of results in rows and columns. The values may be floats or exact."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import Floats, Model, Units
from trussfe.model.arrays import is_unknown
from trussfe.output.document.blocks import Columns, names
from trussfe.output.document.numerals import Value
from trussfe.results.tables import ENDS, Heading, Names, ResultTable, numbers, result_of, text_in

SIDES = ("min", "max")


def labelled(text: str, result: str, units: Units) -> str:
    """The text, with the unit of this result in brackets."""
    return with_unit(text, units.label(result))


def with_unit(text: str, unit: str) -> str:
    return f"{text} [{unit}]" if unit else text


def wide(table: ResultTable, units: Units) -> Columns:
    """One column for each value, as in the JSON."""
    columns: Columns = [(table.subject, names(table.ids, table.rows_each or 1))]
    for heading, column in table.columns.items():
        columns.append((labelled("_".join(heading), result_of(heading), units), column))
    return columns


def by_end(table: ResultTable, geometry: Geometry) -> Columns:
    """End forces, with one row for each end."""
    model = geometry.model
    columns: Columns = [
        ("member", names(table.ids, 2)),
        ("at node", Names(model.nodes.ids, model.members.ends[geometry.beams].ravel())),
    ]
    for force in model.force_names:
        both = np.stack([numbers(table, (end, force)) for end in ENDS], axis=1)
        columns.append((labelled(force, force, model.units), both.ravel()))
    return columns


def long(table: ResultTable, model: Model, keys: Sequence[str] = ()) -> Columns:
    """One row for each result of each id, for a table of least and greatest values; with just the columns `keys`."""
    paths = _paths(table)
    columns: Columns = [
        (table.subject, names(table.ids, len(paths))),
        ("result", Names(_labels(paths, model.units), np.tile(np.arange(len(paths)), len(table.ids)))),
    ]

    @cache
    def stacked(key: str) -> Floats:
        parts = [table.columns.get((*path, key), np.full(len(table.ids), np.nan)) for path in paths]
        return np.stack([part.picks if isinstance(part, Names) else part for part in parts], axis=1).ravel()

    for key in keys or dict.fromkeys(heading[-1] for heading in table.columns):
        side, _, detail = key.partition("_")
        first = table.columns.get((*paths[0], key))
        if detail == "case" and stacked(side).dtype != object:  # no case governs a float that is unknown
            cases = [*model.cases.names, ""]
            picks = np.where(np.isnan(stacked(side)), len(cases) - 1, stacked(key))
            columns.append((key, Names(cases, picks.astype(int))))
        elif isinstance(first, Names):
            columns.append((key, Names(first.choices, stacked(key))))
        else:
            columns.append((labelled(key, "x", model.units) if detail == "at" else key, stacked(key)))
    return columns


class _SideRow(NamedTuple):
    id: str
    result: str
    side: str
    value: Value
    case: str = ""
    at: Value = ""


def by_side(table: ResultTable, units: Units) -> Columns:
    """One row for each least and each greatest value. It suits formulas, which are long, so the value comes last."""
    paths = _paths(table)
    rows: list[_SideRow] = []
    for row in range(len(table.ids)):
        for path, label in zip(paths, _labels(paths, units), strict=True):
            rows += _side_rows(table, row, path, label)
    columns: Columns = [
        (table.subject, names([row.id for row in rows])),
        ("result", names([row.result for row in rows])),
        ("", names([row.side for row in rows])),
    ]
    keys = {heading[-1] for heading in table.columns}
    if "min_case" in keys:
        columns.append(("case", names([row.case for row in rows])))
    if "min_at" in keys:
        columns.append((labelled("at", "x", units), np.array([row.at for row in rows], dtype=object)))
    columns.append(("value", np.array([row.value for row in rows], dtype=object)))
    return columns


def _side_rows(table: ResultTable, row: int, path: Heading, label: str) -> Iterator[_SideRow]:
    from trussfe.results.exact.extremes import Unwritten

    def value_of(key: str) -> Value:
        return numbers(table, (*path, key))[row] if (*path, key) in table.columns else np.nan

    if value_of("min") == value_of("max"):
        yield _SideRow(table.ids[row], label, "min = max", value_of("min"))
        return
    for side in SIDES:
        value = value_of(side)
        case_heading = (*path, f"{side}_case")
        case = text_in(table, case_heading, row) if case_heading in table.columns else ""
        at = value_of(f"{side}_at")
        if isinstance(at, Unwritten) and not at.about and is_unknown(value):
            at = ""  # the value gives the same reason
        yield _SideRow(table.ids[row], label, side, value, case, at)


def _paths(table: ResultTable) -> list[Heading]:
    """What leads to each result's least and greatest value, such as ("start", "fy")."""
    return list(dict.fromkeys(heading[:-1] for heading in table.columns))


def _labels(paths: list[Heading], units: Units) -> list[str]:
    return [labelled(" ".join(path), path[-1], units) for path in paths]

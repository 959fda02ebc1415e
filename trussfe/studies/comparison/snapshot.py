"""What a comparison needs to know of one side, whether that is a model or a saved run."""

from collections.abc import Mapping, Sequence
from math import nan
from typing import Any, NamedTuple

import numpy as np

from trussfe.errors import ModelError, listed
from trussfe.model import FORCES, FORMAT, QUANTITY_OF, Floats, Model
from trussfe.model.patterns import matching
from trussfe.results.results import Results
from trussfe.results.tables import Names, Selection, numbers

TABLES = ("displacements", "reactions", "forces", "extremes", "springs")
BOUNDS = ("min", "max")
_REMEDY = "save one with `trussfe solve MODEL --format json -o FILE`"


class Key(NamedTuple):
    table: str
    result: str
    bound: str  # min or max


class Side(NamedTuple):
    """The least or the greatest value of one result at each node or member, over the cases."""

    ids: Sequence[str]
    values: Floats
    cases: Names


class Snapshot(NamedTuple):
    title: str
    units: Mapping[str, str]
    analysis: str
    ids: dict[str, Sequence[str]]  # of the `cases`, `nodes` and `members`
    sides: dict[Key, Side]
    limits: list[dict[str, Any]]  # as in the JSON of `solve`
    weight: float  # NaN if it is not known
    warnings: int
    model: Model | None = None  # a saved run has none
    failure: str = ""  # why there are no results


def of_results(results: Results, patterns: Sequence[str]) -> Snapshot:
    """Over the cases that fit these patterns, or else over those of the usual envelope."""
    model = results.model
    enveloped = Selection.of(results, model.cases.named(patterns)).enveloped
    sides = {}
    for name in TABLES:
        table = results.envelope(name, enveloped)
        for result, field in table.columns:
            if field in BOUNDS and table.ids and _is_compared(name, result):
                cases = table.columns[result, f"{field}_case"]
                assert isinstance(cases, Names)
                sides[Key(name, result, field)] = Side(table.ids, numbers(table, (result, field)), cases)
    return _of_model(model)._replace(
        sides=sides,
        limits=[check.to_dict() for check in results.limits],
        weight=results.weights().total,
        warnings=len({*model.warnings, *results.warnings}),
    )


def of_failure(model: Model, reason: str) -> Snapshot:
    return _of_model(model)._replace(failure=reason)


def _of_model(model: Model) -> Snapshot:
    cases = [model.cases[case].name for case in model.cases.standing(model.cases.shown())]
    return Snapshot(
        title=model.title,
        units=model.units.labels,
        analysis=model.analysis,
        ids={"cases": cases, "nodes": model.nodes.ids, "members": model.members.ids},
        sides={},
        limits=[],
        weight=nan,
        warnings=len(model.warnings),
        model=model,
    )


def is_saved_run(tree: Any) -> bool:
    """A model has nodes or members, and the cases of a run are a mapping."""
    return isinstance(tree, Mapping) and isinstance(tree.get("cases"), Mapping) and not {"nodes", "members"} & set(tree)


def of_saved_run(tree: Mapping[str, Any], source: str, patterns: Sequence[str]) -> Snapshot:
    """From the JSON of `solve`, which was read from `source`."""
    if tree.get("format", FORMAT) != FORMAT:
        raise ModelError(f"{source}: its format is {tree['format']}, and this release reads {FORMAT}; upgrade trussfe")
    if "symbols" in tree:
        raise ModelError(f"{source}: it holds exact values, and a comparison needs numbers; save a run without --exact")
    if not {"envelope", "limits"} <= set(tree):
        raise ModelError(f"{source}: these are not all the results of a solve; {_REMEDY}, and without --table")
    try:
        return _of_tree(tree, source, patterns)
    except (AttributeError, IndexError, KeyError, OverflowError, TypeError, ValueError):
        raise ModelError(f"{source}: its tables are not as a solve writes them; {_REMEDY}") from None


def _of_tree(tree: Mapping[str, Any], source: str, patterns: Sequence[str]) -> Snapshot:
    envelope = tree["envelope"]
    sides = _sides_of_cases(tree["cases"], source, patterns) if patterns else _sides_of_envelope(envelope)
    return Snapshot(
        title=str(tree.get("title", "")),
        units={str(quantity): str(label) for quantity, label in tree.get("units", {}).items()},
        analysis=str(tree.get("analysis", "first-order")),
        ids={
            "cases": list(tree["cases"]),
            "nodes": list(envelope["displacements"]),
            "members": [*envelope["forces"], *envelope["extremes"]],
        },
        sides=sides,
        limits=[_saved_limit(limit) for limit in tree["limits"]],
        weight=float(_floats([tree.get("weight")])[0]),
        warnings=len(tree.get("warnings", [])),
    )


def _saved_limit(limit: Mapping[str, Any]) -> dict[str, Any]:
    """Raises if it is not as a solve writes it."""
    if limit["of"] not in QUANTITY_OF:
        raise KeyError(limit["of"])
    values = {key: None if limit.get(key) is None else float(limit[key]) for key in ("min", "max", "value", "ratio")}
    return {**limit, **values, "ok": bool(limit["ok"])}


def _sides_of_envelope(envelope: Mapping[str, Any]) -> dict[Key, Side]:
    sides = {}
    for name in TABLES:
        rows = _rows_of(envelope, name)
        for result in _results_in(rows, name):
            for bound in BOUNDS:
                cells = [row[result] for row in rows.values()]
                cases = Names([str(cell[f"{bound}_case"] or "") for cell in cells], np.arange(len(cells)))
                sides[Key(name, result, bound)] = Side(list(rows), _floats([cell[bound] for cell in cells]), cases)
    return sides


def _sides_of_cases(saved_cases: Mapping[str, Any], source: str, patterns: Sequence[str]) -> dict[Key, Side]:
    if not saved_cases:
        raise ModelError(f"{source}: it has only moving cases, which are saved only in its envelope; leave out --case")
    known = list(saved_cases)
    for pattern in patterns:
        if not matching(pattern, known):
            raise ModelError(f"{source}: it has no case '{pattern}'; it has {listed(known, 20)}")
    names = [name for number, name in enumerate(known) if any(number in matching(each, known) for each in patterns)]
    sides = {}
    for table in TABLES:
        rows = _rows_of(saved_cases[names[0]], table)
        ids = list(rows)
        for result in _results_in(rows, table):
            for bound, sign in zip(BOUNDS, (-1, 1), strict=True):
                cells = [saved_cases[name][table][item][result] for name in names for item in ids]
                flat = _floats([cell[bound] for cell in cells] if table == "extremes" else cells)
                values = flat.reshape(len(names), len(ids))
                picks = np.nan_to_num(sign * values, nan=-np.inf).argmax(axis=0)
                sides[Key(table, result, bound)] = Side(ids, values[picks, np.arange(len(ids))], Names(names, picks))
    return sides


def _rows_of(tables: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    """Only a model with springs has a table of them."""
    return tables.get(name, {}) if name == "springs" else tables[name]


def _is_compared(table: str, result: str) -> bool:
    """A spring's deformation has the name of a displacement, and would pass for one."""
    return table != "springs" or result in FORCES


def _results_in(rows: Mapping[str, Any], table: str) -> list[str]:
    """Without any that a later release has added."""
    return [result for result in next(iter(rows.values()), ()) if result in QUANTITY_OF and _is_compared(table, result)]


def _floats(values: list[Any]) -> Floats:
    """NaN for None."""
    return np.array(values, dtype=float).reshape(len(values))

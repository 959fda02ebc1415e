"""The JSON of a solve, as a tree. Each table in it is a function that makes it, so only one need be in memory."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, Protocol, cast

import numpy as np

from trussfe.messages import Message, Messages
from trussfe.model import FORMAT
from trussfe.model.arrays import is_unknown
from trussfe.results.limit_check import LimitCheck
from trussfe.results.positions import Position
from trussfe.results.tables import CASE_TABLES, Column, Names, ResultTable, Selection, TabulatedResults, case_tables_of

TableMaker = Callable[[], ResultTable]


class Documented(TabulatedResults, Protocol):
    """What differs between the JSON of floats and that of an exact answer."""

    def lone_envelope(self, made: ResultTable, case: int) -> ResultTable:
        """The envelope of one case, whose table is at hand."""

    def json_heading(self) -> dict[str, Any]:
        """The keys that say how it was solved."""

    def json_extras(self, selection: Selection) -> dict[str, Any]:
        """The keys that only some models have."""

    def json_accuracy(self, case: int) -> dict[str, Any]:
        """The `equilibrium` and the `error` of a case."""

    def json_table(self, make: TableMaker) -> TableMaker:
        """With its values as the JSON has them."""

    def json_notes(self, selection: Selection) -> list[Message]:
        """On what the JSON cannot say in its cells."""

    def json_value(self, value: Any) -> Any:
        """One value as the JSON has it."""


def document(results: Documented, limits: Sequence[LimitCheck], selection: Selection) -> dict[str, Any]:
    """It ends with the messages of the model and of the run."""
    model = results.model
    tree: dict[str, Any] = {"format": FORMAT, "title": model.title, "units": dict(model.units.labels)}
    tree |= results.json_heading()
    makers = {case: _table_makers(results, case, selection) for case in selection.cases}
    tree["cases"] = {results.cases[case]: _of_case(results, case, tables) for case, tables in makers.items()}
    if "envelope" in selection.tables:
        tree["envelope"] = {}
        for name in case_tables_of(model):
            make = partial(_envelope, results, name, selection.enveloped, makers)
            tree["envelope"][name] = results.json_table(make)
    tree |= results.json_extras(selection)
    if "limits" in selection.tables:
        tree["limits"] = [check.to_dict() for check in limits]
    if "weights" in selection.tables:
        found = results.weights()
        by_section = zip(found.sections, found.weights, strict=True)
        tree["weight"] = results.json_value(found.weights.sum())
        tree["weights"] = {section: results.json_value(weight) for section, weight in by_section if section}
    messages = Messages([*model.messages, *results.messages, *results.json_notes(selection)])
    return tree | messages.to_dict()


def _table_makers(results: TabulatedResults, case: int, selection: Selection) -> dict[str, TableMaker]:
    """If the envelope is of this case alone, each of its tables is made once, for both places."""
    is_whole_envelope = "envelope" in selection.tables and selection.enveloped == [case]
    makers: dict[str, TableMaker] = {}
    for name in selection.case_tables:
        makers[name] = partial(results.table, name, case, selection.stations)
        if is_whole_envelope and name in CASE_TABLES:
            makers[name] = cache(partial(_repeating, makers[name]))
    return makers


def _repeating(make: TableMaker) -> ResultTable:
    return make()._replace(repeats=True)


def _of_case(results: Documented, case: int, makers: dict[str, TableMaker]) -> dict[str, Any]:
    tables = {name: results.json_table(make) for name, make in makers.items()}
    return {**tables, **results.inactive(case), "accuracy": results.json_accuracy(case)}


def _envelope(
    results: Documented, name: str, cases: Sequence[int], makers: dict[int, dict[str, TableMaker]]
) -> ResultTable:
    """With the positions of moving loads as lists, and not in words."""
    if len(cases) == 1 and name in makers.get(cases[0], {}):
        return results.lone_envelope(makers[cases[0]][name](), cases[0])
    made = results.envelope(name, cases)
    for heading, column in made.columns.items():
        if isinstance(column, Names) and heading[-1].endswith("_position"):
            vehicles = [cast(Position, column.choices[pick]).vehicles for pick in column.picks.tolist()]
            made.columns[heading] = Names(cast(Any, vehicles), np.arange(len(vehicles)))
    return made


def plain(tree: Any) -> Any:
    """A `document`, with its tables as dictionaries."""
    if isinstance(tree, dict):
        return {key: plain(branch) for key, branch in tree.items()}
    if isinstance(tree, list):
        return [plain(branch) for branch in tree]
    if callable(tree):
        return _rows_by_id(tree())
    return tree


def _rows_by_id(made: ResultTable) -> dict[str, Any]:
    rows: list[dict[str, Any]] = [{} for _ in range(len(made.ids) * (made.rows_each or 1))]
    for (*path, key), column in made.columns.items():
        for row, value in zip(rows, _plain_values(column), strict=True):
            branch = row
            for step in path:
                branch = branch.setdefault(step, {})
            branch[key] = value
    each = made.rows_each
    if each:
        return {name: rows[number * each : (number + 1) * each] for number, name in enumerate(made.ids)}
    return dict(zip(made.ids, rows, strict=True))


def _plain_values(column: Column) -> list[Any]:
    if isinstance(column, Names):
        return [column.choices[pick] for pick in column.picks.tolist()]
    return np.where(is_unknown(column), cast(Any, None), column).tolist()

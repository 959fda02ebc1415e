"""Comparing results with a saved run, which is the JSON of an earlier solve. It may also be written by hand."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from trussfe.errors import ModelError, listed, named
from trussfe.model import FORMAT, QUANTITY_OF, Bools, Floats, Ints
from trussfe.results.results import Results
from trussfe.results.tables import CASE_TABLES, Heading, ResultTable, Selection, numbers, result_of

MOST_SHOWN = 10

_REMEDY = "save one with `trussfe solve MODEL --format json -o FILE`"
_TABLES = (*CASE_TABLES, "stations")
_STATES = {"slack": "bars", "lifted": "nodes"}  # the lists in a case, and what each names
_KEYS_OF_A_CASE = (*_TABLES, "accuracy", *_STATES)
# Where an extreme is, and which case gives it, jumps when two peaks are nearly equal.
_NOT_COMPARED = ("_at", "_case", "_position")
_LEFT_OUT = np.finfo(float).max  # stands for a value that a saved row does not give

SavedRows = dict[str, Any]  # a saved table: by id, a row or a list of stations


class Difference(NamedTuple):
    size: float  # over the largest value of that quantity in the table; infinite if one side has no value
    where: str
    saved: float
    now: float


class SavedRunComparison(NamedTuple):
    """How this run differs from the saved one."""

    compared: int
    beyond: int  # how many values are outside the tolerance
    largest: list[Difference]
    missing: list[str]  # what the saved run has, and this one lacks
    unsaved: list[str]  # the other way round

    @property
    def ok(self) -> bool:
        return not self.beyond and not self.missing


def compare_with_saved_run(
    results: Results, saved: Any, source: str, tolerance: float, only: Sequence[str] = ()
) -> SavedRunComparison:
    """Compares every value in the `saved` run, which was read from `source`; or those in the cases named in `only`."""
    if not isinstance(saved, dict) or not isinstance(saved.get("cases"), dict):
        raise ModelError(f"{source}: these are not the results of a solve; {_REMEDY}")
    if saved.get("format", FORMAT) != FORMAT:
        raise ModelError(f"{source}: its format is {saved['format']}, and this release reads {FORMAT}; upgrade trussfe")
    comparer = _Comparer(results, tolerance, only)
    try:
        found = comparer.compare(saved)
    except (AttributeError, IndexError, KeyError, OverflowError, TypeError, ValueError):
        raise ModelError(f"{source}: its tables are not as a solve writes them; {_REMEDY}") from None
    if not found.compared and not found.missing:
        raise ModelError(f"{source}: it contains no value to compare with; {_REMEDY}")
    return found


class _ComparedColumn(NamedTuple):
    """One column on both sides, in the rows that both have."""

    saved: Floats  # as `now` where the saved row gives none
    now: Floats
    is_given: Bools


class _Comparer:
    """Collects the parts of its answer. It takes the saved tree on trust, so a malformed one raises what it may."""

    def __init__(self, results: Results, tolerance: float, only: Sequence[str]) -> None:
        self._results = results
        self._tolerance = tolerance
        self._only = set(only)
        self._selection = Selection.of(results, [results.model.cases.names.index(name) for name in only])
        self._compared = 0
        self._beyond = 0
        self._differences: list[Difference] = []
        self._missing: list[str] = []
        self._unsaved: list[str] = []

    def compare(self, saved: dict[str, Any]) -> SavedRunComparison:
        shared_cases = self._match_cases(saved["cases"])
        self._compare_units(saved)
        for name, case in shared_cases.items():
            self._compare_states(case, saved["cases"][name])
        for name, case in shared_cases.items():
            self._compare_case(case, saved["cases"][name])
        self._compare_moving_cases(saved.get("envelope", {}))
        largest = sorted(self._differences, key=lambda difference: -difference.size)[:MOST_SHOWN]
        return SavedRunComparison(self._compared, self._beyond, largest, self._missing, self._unsaved)

    def _match_cases(self, saved_cases: dict[str, Any]) -> dict[str, int]:
        """Returns the number of each wanted case that both runs have, by name."""
        names = self._results.cases
        number_of = {name: case for case, name in enumerate(names)}
        wanted = [name for name in saved_cases if name in self._only or not self._only]
        self._missing += [f"case {name}" for name in wanted if name not in number_of]
        self._unsaved += [f"case {names[case]}" for case in self._selection.cases if names[case] not in saved_cases]
        return {name: number_of[name] for name in wanted if name in number_of}

    def _compare_units(self, saved: dict[str, Any]) -> None:
        units = self._results.model.units.labels
        if saved.get("units", units) != units:
            self._missing.append(f"the saved units ({_units_text(saved['units'])}); it has {_units_text(units)}")

    def _compare_states(self, case: int, saved: dict[str, Any]) -> None:
        """The slack bars and the lifted nodes; and any key that a case cannot have."""
        name = self._results.cases[case]
        inactive = self._results.inactive(case)
        for key, noun in _STATES.items():
            if key not in saved:
                continue
            old = saved[key] or []
            new = inactive.get(key) or []
            if set(old) != set(new):
                self._missing.append(
                    f"the saved {key} {noun} in case {name} ({listed(old) or 'none'}); it has {listed(new) or 'none'}"
                )
        self._missing += [f"a table '{key}' in case {name}" for key in saved if key not in _KEYS_OF_A_CASE]

    def _compare_case(self, case: int, saved: dict[str, Any]) -> None:
        for name in _TABLES:
            rows = saved.get(name)
            if rows:
                stations = len(next(iter(rows.values()))) if name == "stations" else 0
                made = self._results.table(name, case, stations)
                self._compare_table(f"case {self._results.cases[case]}", rows, made)

    def _compare_moving_cases(self, saved_envelope: dict[str, SavedRows]) -> None:
        """They are saved only in the envelope, which then has positions."""
        cases = self._results.model.cases
        enveloped = self._selection.enveloped
        first_rows = [row for rows in saved_envelope.values() for row in islice(rows.values(), 1)]
        saved_moves = any(heading[-1] == "max_position" for heading in _headings(first_rows))
        if saved_moves and not cases.varying():
            self._missing.append("the moving cases of the saved envelope")
        if not cases.varying(enveloped):
            return
        if not saved_moves:
            self._unsaved.append("the envelope of the moving cases")
            return
        for name in CASE_TABLES:
            if saved_envelope.get(name):
                self._compare_table("the envelope", saved_envelope[name], self._results.envelope(name, enveloped))

    def _compare_table(self, owner: str, saved: SavedRows, made: ResultTable) -> None:
        """`owner` is what the table belongs to, such as `case wind`."""
        shared = self._match_ids(owner, saved, made)
        saved_rows = [saved[made.ids[row]] for row in shared]
        if made.rows_each:
            saved_rows = [station for stations in saved_rows for station in stations]
        saved_headings = set(_headings(saved_rows))
        for heading in sorted(saved_headings - set(made.columns)):
            self._missing.append(f"{' '.join(heading)} in the {made.name} of {owner}")
        columns = {}
        for heading in made.columns:
            if heading in saved_headings and not heading[-1].endswith(_NOT_COMPARED):
                columns[heading] = _on_both_sides(saved_rows, made, heading, shared)
        scales = _scales(columns)
        for heading, values in columns.items():
            for row, size in self._largest_differences(values, scales[_quantity(heading)]):
                where = f"{owner}, {_cell_name(made, shared, heading, row)}"
                self._differences.append(Difference(size, where, float(values.saved[row]), float(values.now[row])))

    def _match_ids(self, owner: str, saved: SavedRows, made: ResultTable) -> Ints:
        """Returns the indices of the table's ids that were saved too."""
        ids = set(made.ids)
        missing = [name for name in saved if name not in ids]
        if missing:
            self._missing.append(f"{named(made.subject, missing)} in the {made.name} of {owner}")
        unsaved = [name for name in made.ids if name not in saved]
        if unsaved:
            self._unsaved.append(f"{named(made.subject, unsaved)} in the {made.name} of {owner}")
        return np.array([row for row, name in enumerate(made.ids) if name in saved], dtype=int)

    def _largest_differences(self, values: _ComparedColumn, scale: float) -> list[tuple[int, float]]:
        """Counts a column's values. Returns the row and the size of the worst few that are beyond the tolerance."""
        sizes = np.nan_to_num(np.abs(values.now - values.saved) / scale)
        sizes[np.isnan(values.saved) != np.isnan(values.now)] = np.inf
        outside = np.flatnonzero(sizes > self._tolerance)
        self._compared += int(values.is_given.sum())
        self._beyond += len(outside)
        worst = outside[np.argsort(-sizes[outside], kind="stable")[:MOST_SHOWN]]
        return [(row, float(sizes[row])) for row in worst.tolist()]


def _on_both_sides(saved_rows: list[Any], made: ResultTable, heading: Heading, shared: Ints) -> _ComparedColumn:
    saved = _saved_column(saved_rows, heading)
    now = numbers(made, heading).reshape(-1, made.rows_each or 1)[shared].ravel()
    is_given = saved != _LEFT_OUT
    return _ComparedColumn(np.where(is_given, saved, now), now, is_given)


def _scales(columns: dict[Heading, _ComparedColumn]) -> dict[str, float]:
    """The largest magnitude of each quantity in a table, on either side."""
    scales: dict[str, float] = {}
    for heading, values in columns.items():
        quantity = _quantity(heading)
        scales[quantity] = np.nanmax(np.abs([values.saved, values.now]), initial=scales.get(quantity, 1e-300))
    return scales


def _quantity(heading: Heading) -> str:
    return QUANTITY_OF[result_of(heading)]


def _cell_name(made: ResultTable, shared: Ints, heading: Heading, row: int) -> str:
    """Such as `stations, member AB, Mz at station 2 of 11`."""
    item, station = divmod(row, made.rows_each or 1)
    name = f"{made.name}, {made.subject} {made.ids[shared[item]]}, {' '.join(heading)}"
    if made.rows_each:
        name += f" at station {station + 1} of {made.rows_each}"
    return name


def _units_text(units: Any) -> str:
    if units and isinstance(units, dict):
        return ", ".join(map(str, units.values()))
    return "none"


def _headings(rows: list[dict[str, Any]]) -> Iterator[Heading]:
    """Of every value that any of these saved rows has."""
    for key in set().union(*rows):
        cells = [row[key] for row in rows if key in row]
        if isinstance(cells[0], dict):
            yield from ((key, *inner) for inner in _headings(cells))
        else:
            yield (key,)


def _saved_column(rows: list[Any], heading: Heading) -> Floats:
    *path, last = heading
    for key in path:
        rows = [row.get(key, {}) for row in rows]
    values = np.array([row.get(last, _LEFT_OUT) for row in rows], dtype=float)
    if values.ndim > 1 or np.isinf(values).any():  # beside an infinite value, no difference would count
        raise ValueError
    return values

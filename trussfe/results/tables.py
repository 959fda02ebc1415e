"""Results as tables of columns, from which every output format is written."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.errors import AccuracyError, ModelError
from trussfe.model import QUANTITY_OF, Floats, Ints
from trussfe.model.units import results_of
from trussfe.numerics.memory import NEGLIGIBLE, available_bytes
from trussfe.results.positions import Position, position_of
from trussfe.results.response import Response
from trussfe.results.standing import CaseNumbers

CASE_TABLES = ("displacements", "reactions", "forces", "end_forces", "extremes")
TABLES = (*CASE_TABLES, "stations", "envelope", "limits", "weights")
ENDS = ("start", "end")
BYTES_PER_STATION = 600  # its columns, and its text

Heading = tuple[str, ...]  # the keys that lead to a value within a row, such as ("start", "fy")


class Names(NamedTuple):
    """A column of text."""

    choices: Sequence[str]
    picks: Ints


Column = Floats | Names


class Table(NamedTuple):
    name: str
    ids: Sequence[str]
    columns: dict[Heading, Column]
    rows_each: int = 0  # if not 0, each id has a list of this many rows
    repeats: bool = False  # these very columns come again, in the envelope of a single case

    @property
    def subject(self) -> str:
        return "node" if self.name in ("displacements", "reactions") else "member"


class Selection(NamedTuple):
    """What to show."""

    cases: list[int]  # those that have tables of their own, which a moving case has not
    tables: list[str]
    stations: int
    enveloped: list[int]  # indexes `Model.case_names`
    moving: Sequence[int] = ()  # the moving cases that were chosen, in the envelope or not

    @classmethod
    def of(
        cls, results: Response, cases: Sequence[int] = (), tables: Sequence[str] = (), stations: int = 0
    ) -> Selection:
        """Everything, unless narrowed. The envelope is over the chosen cases, else the combinations, else all."""
        if stations < 0 or stations == 1:
            raise ModelError(f"{stations} stations cannot reach both ends of a member; ask for 2 or more")
        if stations:
            _require_room(stations, len(results.beam_ids))
        model, static = results.model, len(results.cases)
        everything = list(range(len(model.case_names)))
        combinations = everything[len(model.loads.cases) : static] + everything[static + len(model.moving.cases) :]
        chosen = [case for case in cases or everything if case or not model.moving.is_alone] or list(cases)
        enveloped = chosen if cases or not combinations else combinations
        enveloped = [case for case in enveloped if case >= static or results.carried[case]] or enveloped
        stations = stations or (11 if "stations" in tables else 0)
        shown = [name for name in TABLES if (name in tables or not tables) and (name != "stations" or stations)]
        moving = [case for case in chosen if case >= static]
        return cls([case for case in chosen if case < static], shown, stations, enveloped, moving)

    @property
    def has_range(self) -> bool:
        """Whether the envelope says more than the tables of one case."""
        return len(self.enveloped) > 1 or self.enveloped[0] in self.moving

    @property
    def case_tables(self) -> list[str]:
        return [name for name in self.tables if name in (*CASE_TABLES, "stations")]


def result_of(heading: Heading) -> str:
    """The result whose unit a column has."""
    return next(key for key in reversed(heading) if key in QUANTITY_OF)


def table(results: Response, name: str, case: int, stations: int = 0) -> Table:
    if name == "stations" and results.beam_ids:
        return Table(name, results.beam_ids, {**_stations(results, case, stations)}, stations)
    return Table(name, _ids(results, name), {**_columns(results, name, case)})


def envelope(results: Response, name: str, cases: Sequence[int]) -> Table:
    """The least and greatest of each value of a table, each with the first case that gives it."""
    if max(cases) >= len(results.cases):
        return _moving_envelope(results, name, cases)
    if len(cases) == 1:
        return lone_envelope(results, table(results, name, cases[0]), cases[0])
    best: dict[Heading, Floats] = {}
    for block in results.blocks(cases):
        of_block = _columns(results, name, block, best)
        for (*path, side), sources in sides_of(name, of_block).items():
            keys = [(*path, key) for key in (side, f"{side}_at")[: len(sources)]] + [(*path, f"{side}_case")]
            parts = [*(of_block[source] for source in sources), block[:, None]]
            # To be the least of these is to govern; what is unknown never does.
            sign = 1 if side == "min" else -1
            rows = np.fmin(sign * parts[0], np.inf).argmin(axis=0)
            found = [part[rows, np.arange(len(rows))] for part in parts[:-1]] + [block[rows]]
            if keys[0] in best:
                wins = np.fmin(sign * found[0], np.inf) < np.fmin(sign * best[keys[0]], np.inf)
                found = [np.where(wins, new, best[key]) for key, new in zip(keys, found, strict=True)]
            best |= zip(keys, found, strict=True)
    columns = {key: Names(results.cases, part) if key[-1].endswith("_case") else part for key, part in best.items()}
    return Table(name, _ids(results, name), columns)


def lone_envelope(results: Response, made: Table, case: int) -> Table:
    """The envelope of one case shares the columns of its table."""
    governing = Names(results.cases, np.full(len(made.ids), case))
    columns: dict[Heading, Column] = {}
    for (*path, side), sources in sides_of(made.name, made.columns).items():
        columns |= {
            (*path, key): made.columns[source] for key, source in zip((side, f"{side}_at"), sources, strict=False)
        }
        columns[(*path, f"{side}_case")] = governing
    return made._replace(columns=columns, repeats=False)


def _moving_envelope(results: Response, name: str, cases: Sequence[int]) -> Table:
    """With the position of the vehicles beside each case. What a moving case leaves unknown stays unknown."""
    model, ids, static = results.model, _ids(results, name), [case for case in cases if case < len(results.cases)]
    fixed = envelope(results, name, static).columns if static else {}
    best = {key: column.picks if isinstance(column, Names) else column for key, column in fixed.items()}
    details: dict[Heading, Floats] = {}
    for case in sorted(set(cases) - set(static)):
        for (path, worst), (side, sign) in product(results.moving.table(case, name).items(), [("min", 1), ("max", -1)]):
            value, position = getattr(worst, side), (*path, f"{side}_position")
            new = {side: value, f"{side}_at": getattr(worst, f"{side}_at"), f"{side}_case": np.full(len(ids), case)}
            wins = np.isnan(value) | (sign * value < sign * best[(*path, side)]) if (*path, side) in best else True
            for key in new if name == "extremes" else (side, f"{side}_case"):
                best[(*path, key)] = np.where(wins, new[key], best.get((*path, key), 0))
            details[position] = np.where(wins, getattr(worst, f"{side}_position").T, details.get(position, np.nan))
    columns: dict[Heading, Column] = {}
    positions: list[Position] = []  # all columns share them, so that they can be stacked
    for heading, column in best.items():
        columns[heading] = column
        if heading[-1].endswith("_case"):
            columns[heading], side = Names(model.case_names, column), heading[-1][:3]
            is_unplaced = np.isnan(best[(*heading[:-1], f"{side}_at" if name == "extremes" else side)])
            governing = np.where(is_unplaced, 0, column)
            heading = (*heading[:-1], f"{side}_position")
            columns[heading] = Names(positions, len(positions) + np.arange(len(ids)))
            positions += map(partial(position_of, model), governing.tolist(), details[heading].T.tolist())
    return Table(name, ids, columns)


def numbers(table: Table, heading: Heading) -> Floats:
    column = table.columns[heading]
    assert not isinstance(column, Names)
    return column


def text_in(table: Table, heading: Heading, row: int) -> str:
    column = table.columns[heading]
    assert isinstance(column, Names)
    return column.choices[int(column.picks[row])]


def _require_room(stations: int, beams: int) -> None:
    needed = BYTES_PER_STATION * min(stations, 10**30) * beams
    if needed > NEGLIGIBLE and needed > (free := available_bytes()):
        raise AccuracyError(
            f"{stations:,} stations on each member do not fit in memory: they need {needed / 1e9:,.1f} GB, and "
            f"{free / 1e9:.1f} GB is free; give --stations a smaller number (the extremes are exact without any)"
        )


def sides_of(name: str, headings: Iterable[Heading]) -> dict[Heading, list[Heading]]:
    """For each least and greatest value of an envelope: the column to compare, and any column of its positions."""
    if name == "extremes":
        return {key: [key, (key[0], f"{key[1]}_at")] for key in headings if key[1] in ("min", "max")}
    return {(*key, side): [key] for key in headings for side in ("min", "max")}


def _ids(results: Response, name: str) -> Sequence[str]:
    ids = {"displacements": results.node_ids, "reactions": results.support_ids, "forces": results.bar_ids}
    return ids.get(name, results.beam_ids)


def _columns(
    results: Response, name: str, cases: CaseNumbers, so_far: dict[Heading, Floats] | None = None
) -> dict[Heading, Floats]:
    """Extremes that cannot change the envelope `so_far` may be NaN."""
    keys = results_of(results.model.dofs, name)
    if name in ("displacements", "reactions"):
        values = (results.displacements if name == "displacements" else results.reactions)[cases]
        return {(key,): values[..., place] for place, key in enumerate(keys)}
    if name == "forces":
        return {(key,): values for key, values in results.bar_results(cases).items()}
    if not results.beam_ids:
        return {}
    if name == "end_forces":
        values = results.end_forces[cases]
        return {(end, key): values[..., side, place] for side, end in enumerate(ENDS) for place, key in enumerate(keys)}
    known = {key: (so_far[key, "min"], so_far[key, "max"]) for key in keys} if so_far else {}
    found = {key: results.extremes(cases, key, known=known.get(key)) for key in keys}
    return {(key, side): values for key in keys for side, values in found[key]._asdict().items()}


def _stations(results: Response, case: int, stations: int) -> dict[Heading, Floats]:
    geometry, diagrams = results.system.geometry, results.diagrams(case)
    x = np.linspace(0, geometry.lengths[geometry.beams], stations).T.ravel()
    beams = np.arange(len(geometry.beams)).repeat(stations)
    return {("x",): x, **{(key,): diagrams.values(key, beams, x) for key in results_of(results.model.dofs, "stations")}}

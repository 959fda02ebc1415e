"""Results as tables of columns, from which every output format is written."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from trussfe.errors import AccuracyError, ModelError
from trussfe.messages import Messages
from trussfe.model import QUANTITY_OF, Bools, Floats, Ints, Model
from trussfe.model.units import RESULT_KINDS, results_of
from trussfe.numerics.memory import NEGLIGIBLE, available_bytes
from trussfe.numerics.piecewise import Extremes
from trussfe.results.envelope import Envelope, EnvelopeSide
from trussfe.results.limit_check import LimitCheck
from trussfe.results.positions import Position, no_position
from trussfe.results.response import Response
from trussfe.results.standing import ENDS as ENDS
from trussfe.results.standing import CaseNumbers
from trussfe.results.weights import Weights
from trussfe.system.assembly import System

CASE_TABLES = ("displacements", "reactions", "forces", "end_forces", "extremes", "springs")
TABLES = (*CASE_TABLES, "stations", "envelope", "limits", "weights", "seismic", "storeys")
DEFAULT_STATIONS = 11
BYTES_PER_STATION = 600  # its columns, and its text

Heading = tuple[str, ...]  # the keys that lead to a value within a row, such as ("start", "fy")


class Names(NamedTuple):
    """A column of text. Row `n` has `choices[picks[n]]`."""

    choices: Sequence[str]
    picks: Ints


Column = Floats | Names  # in an exact answer, the arrays hold objects


class ResultTable(NamedTuple):
    name: str
    ids: Sequence[str]
    columns: dict[Heading, Column]
    rows_each: int = 0  # if not 0, each id has a list of this many rows
    repeats: bool = False  # these very columns come again, in the envelope of a single case

    @property
    def subject(self) -> str:
        if self.name == "springs":
            return "spring"
        return "node" if self.name in ("displacements", "reactions") else "member"


class TabulatedResults(Protocol):
    """What `Results` and `ExactResults` have in common. Their tables have the same rows and headings."""

    model: Model
    system: System
    cases: list[str]
    node_ids: list[str]
    support_ids: list[str]
    bar_ids: list[str]
    beam_ids: list[str]
    limits: list[LimitCheck]

    @property
    def messages(self) -> Messages: ...

    @property
    def carried(self) -> Bools: ...

    def table(self, name: str, case: int, stations: int = 0) -> ResultTable: ...

    def envelope(self, name: str, cases: Sequence[int]) -> ResultTable: ...

    def weights(self) -> Weights: ...

    def inactive(self, case: int) -> dict[str, list[str] | None]: ...


class Selection(NamedTuple):
    """What to show. Its cases index `Model.cases`."""

    cases: list[int]  # those that have tables of their own, which a case that varies has not
    tables: list[str]
    stations: int
    enveloped: list[int]
    varying: Sequence[int] = ()  # the moving and seismic cases that were chosen, in the envelope or not

    @classmethod
    def of(
        cls, results: TabulatedResults, cases: Sequence[int] = (), tables: Sequence[str] = (), stations: int = 0
    ) -> Selection:
        """Everything, unless narrowed. The envelope is over the chosen cases, else the combinations, else all."""
        _check_stations(stations, len(results.beam_ids))
        if not stations and "stations" in tables:
            stations = DEFAULT_STATIONS
        shown_tables = [name for name in TABLES if name in tables or not tables]
        if not tables and not any(RESULT_KINDS[limit.of].limit == "storeys" for limit in results.model.limits):
            shown_tables.remove("storeys")  # most structures are no buildings
        if not stations:
            shown_tables = [name for name in shown_tables if name != "stations"]
        if not results.model.springs and "springs" not in tables:
            shown_tables = [name for name in shown_tables if name != "springs"]

        known = results.model.cases
        if cases:
            chosen = known.shown(cases) or list(cases)
            enveloped = chosen
        else:
            chosen = known.shown()
            enveloped = known.for_envelope()
        carried = [case for case in enveloped if known[case].varies or results.carried[case]]
        return cls(known.standing(chosen), shown_tables, stations, carried or enveloped, known.varying(chosen))

    @property
    def has_range(self) -> bool:
        """Whether the envelope says more than the tables of one case."""
        return len(self.enveloped) > 1 or self.enveloped[0] in self.varying

    @property
    def case_tables(self) -> list[str]:
        return [name for name in self.tables if name in (*CASE_TABLES, "stations")]


def case_tables_of(model: Model) -> list[str]:
    """Those of `CASE_TABLES` that its results have. All but that of springs are there even if they are empty."""
    return [name for name in CASE_TABLES if name != "springs" or model.springs]


def _check_stations(stations: int, beams: int) -> None:
    if stations < 0 or stations == 1:
        raise ModelError(f"{stations} stations cannot reach both ends of a member; ask for 2 or more")
    needed = BYTES_PER_STATION * min(stations, 10**30) * beams
    if needed <= NEGLIGIBLE:
        return
    free = available_bytes()
    if needed > free:
        raise AccuracyError(
            f"{stations:,} stations on each member do not fit in memory: they need {needed / 1e9:,.1f} GB, and "
            f"{free / 1e9:.1f} GB is free; give --stations a smaller number (the extremes are exact without any)"
        )


def result_of(heading: Heading) -> str:
    """The result whose unit a column has."""
    return next(key for key in reversed(heading) if key in QUANTITY_OF)


def numbers(table: ResultTable, heading: Heading) -> Floats:
    column = table.columns[heading]
    assert not isinstance(column, Names)
    return column


def text_in(table: ResultTable, heading: Heading, row: int) -> str:
    column = table.columns[heading]
    assert isinstance(column, Names)
    return column.choices[int(column.picks[row])]


def table(results: Response, name: str, case: int, stations: int = 0) -> ResultTable:
    """One of `CASE_TABLES`, or `stations`, of a case that stands still."""
    if name == "stations" and results.beam_ids:
        return ResultTable(name, results.beam_ids, _station_columns(results, case, stations), rows_each=stations)
    columns: dict[Heading, Column] = {}
    for heading, found in _results_in(results, name, case).items():
        if isinstance(found, Extremes):
            columns |= {(*heading, field): values for field, values in found._asdict().items()}
        else:
            columns[heading] = found
    return ResultTable(name, _ids(results, name), columns)


def envelope(results: Response, name: str, cases: Sequence[int]) -> ResultTable:
    """The least and greatest of each value of a table, each with the first case that gives it.

    If any case moves, the position of the vehicles is beside each case.
    """
    known = results.model.cases
    varying = sorted(known.varying(cases))
    if len(cases) == 1 and not varying:
        return lone_envelope(results.model, table(results, name, cases[0]), cases[0])
    envelopes: dict[Heading, Envelope] = defaultdict(Envelope)
    for block in results.blocks(known.standing(cases)):
        for heading, found in _results_in(results, name, block, envelopes).items():
            envelopes[heading].include(block, found)
    for case in varying:
        for heading, extremes in results.varying.table(case, name).items():
            envelopes[heading].include_varying(case, extremes)
    sides = {}
    for heading, found_so_far in envelopes.items():
        sides[(*heading, "min")] = found_so_far.least
        sides[(*heading, "max")] = found_so_far.greatest
    return envelope_table(results.model, name, _ids(results, name), sides)


def lone_envelope(model: Model, made: ResultTable, case: int) -> ResultTable:
    """The envelope of one case, from its table. The two share their columns, so that each is written only once."""
    return envelope_table(model, made.name, made.ids, sides_in(made, case))


def sides_in(made: ResultTable, case: int) -> dict[Heading, EnvelopeSide]:
    """What the table of one case offers to an envelope. Each heading ends in `min` or `max`."""
    cases = np.full(len(made.ids), case)
    sides = {}
    for heading in made.columns:
        *result, field = heading
        if made.name != "extremes":
            sides[(*heading, "min")] = sides[(*heading, "max")] = EnvelopeSide(numbers(made, heading), cases)
        elif field in ("min", "max"):
            sides[heading] = EnvelopeSide(numbers(made, heading), cases, at=numbers(made, (*result, f"{field}_at")))
    return sides


def envelope_table(model: Model, name: str, ids: Sequence[str], sides: Mapping[Heading, EnvelopeSide]) -> ResultTable:
    """Each heading of `sides` ends in `min` or `max`. A case one beyond the last has an empty name."""
    case_names = [*model.cases.names, ""]
    positions: list[Position] = []  # all columns share them, so that they can be stacked
    columns: dict[Heading, Column] = {}
    for heading, side in sides.items():
        *result, field = heading
        columns[heading] = side.value
        located_by = side.value
        if name == "extremes" and side.at is not None:
            columns[(*result, f"{field}_at")] = located_by = side.at
        columns[(*result, f"{field}_case")] = Names(case_names, side.case)
        if side.vehicles is not None:
            columns[(*result, f"{field}_position")] = Names(positions, len(positions) + np.arange(len(ids)))
            positions.extend(_positions(model, side, is_located=~np.isnan(located_by)))
    return ResultTable(name, ids, columns)


def _positions(model: Model, side: EnvelopeSide, is_located: Bools) -> list[Position]:
    positions = []
    for row, has_place in enumerate(is_located.tolist()):
        position = side.position(model, row) if has_place else None
        positions.append(no_position() if position is None else position)
    return positions


def _ids(results: Response, name: str) -> Sequence[str]:
    ids = {"displacements": results.node_ids, "reactions": results.support_ids, "forces": results.bar_ids}
    ids["springs"] = results.spring_ids
    return ids.get(name, results.beam_ids)


def _results_in(
    results: Response, name: str, cases: CaseNumbers, so_far: Mapping[Heading, Envelope] | None = None
) -> dict[Heading, Floats | Extremes]:
    """The results of a table, by heading. Extremes that cannot change the envelopes `so_far` may be NaN."""
    keys = results_of(results.model.dofs, name, results.model.members.bed_directions)
    if name == "displacements":
        return dict(by_direction(results.displacements[cases], keys))
    if name == "reactions":
        return dict(by_direction(results.reactions[cases], keys))
    if name == "springs":
        return dict(by_direction(results.springs[cases], keys))
    if name == "forces":
        return {(key,): values for key, values in results.bar_results(cases).items()}
    if not results.beam_ids:
        return {}
    if name == "end_forces":
        return dict(by_end(results.end_forces[cases], keys))
    found: dict[Heading, Floats | Extremes] = {}
    for key in keys:
        known = (so_far[key,].least.value, so_far[key,].greatest.value) if so_far else None
        found[key,] = results.extremes(cases, key, known=known)
    return found


def by_direction(values: Floats, keys: Sequence[str]) -> dict[Heading, Floats]:
    """The columns of an array of (..., keys)."""
    return {(key,): values[..., column] for column, key in enumerate(keys)}


def by_end(values: Floats, keys: Sequence[str]) -> dict[Heading, Floats]:
    """The columns of an array of (..., ends, keys)."""
    columns: dict[Heading, Floats] = {}
    for side, end in enumerate(ENDS):
        for column, key in enumerate(keys):
            columns[end, key] = values[..., side, column]
    return columns


def _station_columns(results: Response, case: int, stations: int) -> dict[Heading, Column]:
    geometry = results.system.geometry
    diagrams = results.diagrams(case)
    x = np.linspace(0, geometry.flexible_lengths[geometry.beams], stations).T.ravel()
    beams = np.arange(len(geometry.beams)).repeat(stations)
    columns: dict[Heading, Column] = {("x",): x}
    for key in results_of(results.model.dofs, "stations", results.model.members.bed_directions):
        columns[key,] = diagrams.values(key, beams, x)
    return columns

"""The tables of an exact solution."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from trussfe.analysis.exact.lines import ExactLines
from trussfe.analysis.exact.statics import exact_solution
from trussfe.analysis.exact.system import ExactSystem
from trussfe.analysis.statics.linear import solve_system
from trussfe.analysis.statics.solution import Solution
from trussfe.errors import AccuracyError, ModelError, listed
from trussfe.messages import HasMessages
from trussfe.model import QUANTITY_OF, Floats
from trussfe.model.units import results_of
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.piecewise import Extremes
from trussfe.progress import stage
from trussfe.results.bars import bar_columns
from trussfe.results.envelope import EnvelopeSide
from trussfe.results.exact.diagrams import ExactDiagrams
from trussfe.results.exact.extremes import DEPENDS, Unwritten, greatest
from trussfe.results.results import Results
from trussfe.results.tables import (
    Column,
    Heading,
    ResultTable,
    by_direction,
    by_end,
    envelope_table,
    numbers,
    result_of,
    sides_in,
)

MOST_STATIONS = 101


class ExactResponse(HasMessages):
    """A value is an `Exact`, or NaN if it cannot be known. `floats` has the same results at the first sample."""

    def __init__(self, system: ExactSystem, solution: Solution, floats: Results) -> None:
        self.system = system
        self.solution = solution
        self.floats = floats
        self.messages = floats.solution.messages  # of the solve in numbers
        self.model = system.model
        self.field = system.field
        self.cases = floats.cases
        self.node_ids = floats.node_ids
        self.support_ids = floats.support_ids
        self.bar_ids = floats.bar_ids
        self.beam_ids = floats.beam_ids
        self._tables: dict[tuple[str, int, int], ResultTable] = {}
        self._diagrams: dict[int, ExactDiagrams] = {}

    def table(self, name: str, case: int, stations: int = 0) -> ResultTable:
        """As the table of `floats`, against which it is verified."""
        key = (name, case, stations if name == "stations" else 0)
        if key not in self._tables:
            if stations > MOST_STATIONS:
                raise ModelError(f"an exact answer has at most {MOST_STATIONS} stations on a member; ask for fewer")
            self._tables[key] = self._verified_table(name, case, stations)
        return self._tables[key]

    def verified(self, exact: Floats, floats: Floats, heading: Heading, case: int) -> Floats:
        """The exact values, with NaN where the floats have it. Raises unless the two agree."""
        exact = np.where(np.isnan(floats), math.nan, self.field.array(exact))
        if not self.field.symbols:  # the float is then the decimal of a value that has no formula
            for row, value in enumerate(exact):
                if isinstance(value, Unwritten):
                    exact[row] = Unwritten(value.why, floats[row])
        result = result_of(heading)
        if result.endswith("_at"):  # of two equal peaks, round-off chooses one
            return exact
        samples = np.array([value.sample if isinstance(value, Exact) else math.nan for value in exact])
        tolerance = 1e-6 * np.fmax.reduce(np.abs(floats), initial=0) + self._round_off(result, case)
        if (np.abs(samples - floats) > tolerance).any():
            why = listed(self.notes) or "look for members that are far stiffer or shorter than the rest"
            raise AccuracyError(
                f"the exact {result} in case {self.cases[case]} does not agree with the one found in numbers, so it "
                f"is not given; {why}"
            )
        return exact

    def envelope(self, name: str, cases: Sequence[int]) -> ResultTable:
        """Where the symbols decide which case governs, the value says so, and the case has no name."""
        tables = [self.table(name, case) for case in cases]
        of_cases = [sides_in(made, case) for made, case in zip(tables, cases, strict=True)]
        sides = {}
        for heading in of_cases[0]:
            rivals = [of_case[heading] for of_case in of_cases]
            sides[heading] = _governing(rivals, is_least=heading[-1] == "min", no_case=len(self.floats.model.cases))
        return envelope_table(self.floats.model, name, tables[0].ids, sides)

    def diagrams(self, case: int) -> ExactDiagrams:
        if case not in self._diagrams:
            self._diagrams[case] = self._make_diagrams(case)
        return self._diagrams[case]

    def weights(self) -> dict[str, Any]:
        """Of the members of each section, and under an empty name of those that have none."""
        return self._by_section(self.system.geometry.flexible_lengths * self.system.element.mean_weights())

    def lengths(self) -> dict[str, Any]:
        """As `weights`."""
        return self._by_section(self.system.geometry.flexible_lengths)

    def _by_section(self, of_members: Floats) -> dict[str, Any]:
        members = self.model.members
        names = [*members.section_names, ""]
        rows = members.section % len(names)  # -1, for no section, becomes the last
        return {names[row]: of_members[rows == row].sum() for row in np.unique(rows).tolist()}

    def _make_diagrams(self, case: int) -> ExactDiagrams:
        system = self.system
        movements = self.solution.movements[:, case]
        if self.solution.by_statics:
            movements = movements * math.nan
        count = system.translations
        translations = self.field.zeros(len(self.node_ids), 3)
        translations[:, self.model.dofs[:count]] = system.by_node(movements[:, None])[0, :, :count]
        lines = ExactLines(system, self.model.cases[case].factors, self._end_forces[case, :, 0], movements)
        return ExactDiagrams(system, lines, translations)

    def _verified_table(self, name: str, case: int, stations: int) -> ResultTable:
        floats = self.floats.table(name, case, stations)
        exact = self._columns(name, case, stations) if floats.ids else dict.fromkeys(floats.columns, np.zeros(0))
        columns: dict[Heading, Column] = {}
        for heading in floats.columns:
            columns[heading] = self.verified(exact[heading], numbers(floats, heading), heading, case)
        return floats._replace(columns=columns)

    def _round_off(self, result: str, case: int) -> float:
        """What round-off may leave in floats that should all be 0."""
        floats = self.floats
        geometry = floats.system.geometry
        force = floats.solution.force_scale[case]
        movement = floats.solution.movement_scale[case]
        scales = {
            "force": force,
            "moment": force * geometry.extent,
            "stress": force / np.fmin.reduce(floats.model.members.A, initial=np.inf),
            "displacement": movement,
        }
        scale = scales.get(QUANTITY_OF[result], movement / geometry.lengths_between_nodes.min())
        share = 1e-9 + 100 * floats.errors[case]
        return float(share * scale / floats.model.units.size(result))

    def _columns(self, name: str, case: int, stations: int) -> dict[Heading, Floats]:
        """In the units that are shown, and not yet verified."""
        keys = results_of(self.model.dofs, name)
        if name == "extremes":
            return self._extreme_columns(case, keys)
        if name == "stations":
            return self._station_columns(case, keys, stations)
        if name == "displacements":
            columns = by_direction(self.system.by_node(self.solution.movements[:, [case]])[0], keys)
        elif name == "reactions":
            columns = by_direction(self.system.by_node(self._reactions(case))[0, self.model.supports.node], keys)
        elif name == "springs":
            columns = by_direction(self._springs(case), keys)
        elif name == "forces":
            columns = self._bar_columns(case)
        else:
            columns = by_end(self._end_forces[case][..., self.model.dofs], keys)
        units = self.model.units
        return {heading: self.field.array(values) / units.size(heading[-1]) for heading, values in columns.items()}

    def _extreme_columns(self, case: int, keys: list[str]) -> dict[Heading, Floats]:
        diagrams = self.diagrams(case)
        columns: dict[Heading, Floats] = {}
        for key in keys:
            of_beams = np.array([diagrams.extremes(key, beam) for beam in range(len(self.beam_ids))], dtype=object)
            for field, values in zip(Extremes._fields, of_beams.T, strict=True):
                columns[key, field] = values
        return columns

    def _station_columns(self, case: int, keys: list[str], stations: int) -> dict[Heading, Floats]:
        geometry = self.system.geometry
        diagrams = self.diagrams(case)
        places = []
        for beam, length in enumerate(geometry.flexible_lengths[geometry.beams]):
            places += [(beam, length * step / (stations - 1)) for step in range(stations)]
        columns: dict[Heading, Floats] = {("x",): np.array([x for _, x in places], dtype=object)}
        for key in keys:
            columns[key,] = np.array([diagrams.value(key, beam, x) for beam, x in places], dtype=object)
        return columns

    def _reactions(self, case: int) -> Floats:
        loads = self.system.f @ self.model.cases[case].factors
        return self.system.reactions(self.solution.forces[:, [case]], loads[:, None])

    def _springs(self, case: int) -> Floats:
        system = self.system
        assert system.connectors is not None
        movements = system.by_node(self.solution.movements[:, [case]])
        return system.connectors.results(self.solution.forces[system.connector_rows, case, None], movements)[0]

    def _bar_columns(self, case: int) -> dict[Heading, Floats]:
        system = self.system
        bars = slice(len(self.bar_ids))  # their rows come first
        force = self.solution.forces[bars, case]
        elongation = force / system.k[bars] + self.solution.combined(system.v0[bars])[:, case]
        return {(name,): values for name, values in bar_columns(system, force, elongation).items()}

    @cached_property
    def _end_forces(self) -> Floats:
        """(cases, bending members, 2, 6)."""
        cases_last = np.moveaxis(self.system.fixed_end_forces, 0, -1)
        held_still = np.moveaxis(self.solution.combined(cases_last), -1, 0)
        return self.field.array(self.system.deformations.end_forces(self.solution.forces) + held_still)


def verified_response(system: ExactSystem, method: str = "eliminate") -> ExactResponse:
    """Solves it, and compares what is found at the joints with the numeric path."""
    floats = Results(solve_system(system.floats, method))
    stage("solving exactly")
    response = ExactResponse(system, exact_solution(system, floats.solution), floats)
    for case in range(len(response.cases)):
        for name in ("displacements", "reactions", "forces", "end_forces"):
            response.table(name, case)
    return response


def _governing(rivals: list[EnvelopeSide], is_least: bool, no_case: int) -> EnvelopeSide:
    """One side of an envelope, from that of each case. Exact values need not have an order, as floats do."""
    count = len(rivals[0].value)
    values = np.empty(count, dtype=object)
    places = np.empty(count, dtype=object)
    cases = np.full(count, no_case)
    for row in range(count):
        offered = [rival.value[row] for rival in rivals]
        if is_least:
            offered = [_negated(value) for value in offered]
        winner = _winner(offered)
        if isinstance(winner, float):
            values[row] = places[row] = winner
            continue
        side = rivals[winner]
        values[row] = side.value[row]
        cases[row] = side.case[row]
        if side.at is not None:
            places[row] = side.at[row]
    return EnvelopeSide(values, cases, None if rivals[0].at is None else places)


def _negated(value: Any) -> Any:
    if not isinstance(value, Unwritten):
        return -value
    if value.about is None:
        return value
    return Unwritten(value.why, -value.about)


def _winner(rivals: Sequence[Any]) -> int | float:
    """The index of the greatest, or a NaN that says why none is."""
    without_formula = [value for value in rivals if isinstance(value, float)]
    if not without_formula:
        best = greatest(rivals)
        return DEPENDS if best is None else best
    decimals = [_decimal(value) for value in rivals]
    if None in decimals:
        return without_formula[0]
    return int(np.argmax(np.array(decimals)))


def _decimal(value: Any) -> float | None:
    if isinstance(value, Exact):
        return value.sample
    if isinstance(value, Unwritten):
        return value.about
    return None

"""One moving case or combination: its static share, and its traffic."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from trussfe.analysis.moving.crossing import Crossing
from trussfe.analysis.moving.deck import ROUND_OFF, Deck
from trussfe.analysis.moving.gauges import Readings
from trussfe.analysis.moving.traffic import LinearResult, Measure, Traffic
from trussfe.model import QUANTITY_OF, Floats, Ints
from trussfe.model.cases import Case
from trussfe.numerics.piecewise import Pieces
from trussfe.results.standing import StandingResponse
from trussfe.system.member_lines import MemberLines


class MovingCase:
    """In consistent units. Its static share is that of the load cases which are combined with its moving loads."""

    def __init__(
        self, static: StandingResponse, readings: Readings, loads: Sequence[tuple[Deck, Crossing]], case: Case
    ) -> None:
        self.static = static
        self.readings = readings
        self.model = static.model
        self._case = case
        self.static_cases = np.arange(len(case.factors))  # the load cases
        self.factors: Floats = case.varying_factors[[load.case for load in self.model.varying.moving]]  # on each load
        self.traffic = Traffic(loads, self.factors)

    def combined(self, of_cases: Floats) -> Floats:
        """The static share of an array that runs over the standing cases first. What is unknown stays unknown."""
        return np.einsum("c,c...->...", self._case.factors, of_cases[: len(self.static_cases)])

    @cached_property
    def static_lines(self) -> MemberLines:
        solution = self.static.solution
        movements = self.combined(solution.movements.T)
        if solution.by_statics:
            movements = np.full(movements.shape, np.nan)
        start_forces = self.combined(self.static.start_forces(self.static_cases))
        return MemberLines(self.static.system, self._case.factors, start_forces, movements)

    def of_joints(self, nodes: Ints, weights: Floats) -> LinearResult:
        """Weighted sums of the translations of `nodes`. The arguments are those of `Readings.of_joints`."""
        moved = self.combined(self.static.translations(self.static_cases)) * self.model.units.size("u")
        static = np.einsum("tgna,gna->tg", weights, moved[nodes])
        return LinearResult(self.readings.of_joints(nodes, weights), static)

    def measure(
        self, name: str, linear: list[LinearResult], vector: list[LinearResult], pieces: Pieces | None = None
    ) -> Measure:
        """Of a result, on these pieces of the bending members, or else at points."""
        floor = max(np.nanmax(np.abs(part.static), initial=0) for part in linear + vector) * ROUND_OFF / 10
        floors = self.static.floors.get(QUANTITY_OF[name])
        if floors is not None:
            floor += np.abs(self._case.factors) @ floors[self.static_cases]
        if pieces is None:
            return Measure.at_points(linear, vector, floor)
        parts = self.readings.parts_at(pieces.member, pieces.start)
        return Measure(linear, vector, (pieces.start - parts.start) / parts.length, pieces.length / parts.length, floor)

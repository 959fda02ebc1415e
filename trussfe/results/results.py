"""What `trussfe.solve` returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from math import isnan
from typing import TYPE_CHECKING, Any

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.errors import ModelError, listed
from trussfe.messages import HasMessages, Message, Messages
from trussfe.model import Floats
from trussfe.results import tables
from trussfe.results.diagrams import station_names
from trussfe.results.json_tree import TableMaker, document, plain
from trussfe.results.large_movements import LargeMovements, large_movements
from trussfe.results.limit_check import LimitCheck, LimitUse
from trussfe.results.response import Response
from trussfe.results.tables import ResultTable, Selection
from trussfe.results.weights import Weights, weights_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from trussfe.analysis.critical.moving import MovingBuckling
    from trussfe.results.steel import SteelDesign


class Results(Response, HasMessages):
    """The response of a structure, and how its limits came out. Only what docs/python.md names is public."""

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        self.limits: list[LimitCheck] = []
        self.limit_uses: list[LimitUse] = []  # to show every bending member's value, read `full_limit_uses`
        self.find_limit_uses: Callable[[Results], list[LimitUse]] | None = None  # set if only the worst was sought
        self.further_checks: list[Callable[[Response], list[Message]]] = []  # run with the first look at `messages`
        self.steel_designs: dict[tuple[int, ...], SteelDesign] = {}  # those that have been made, by their cases

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"steel_designs": {}}

    def __repr__(self) -> str:
        cases = self.model.cases
        names = [cases[case].name for case in cases.shown()]
        return f"<Results: {self.model.kind}, cases {listed(names)}>"

    @cached_property
    def messages(self) -> Messages:  # type: ignore[override]
        """Those of this run, without the model's. They are found when first read, which a sweep may never do."""
        messages = Messages(self._messages_of_solution())
        messages.extend(self.large_movements.messages)
        for check in self.further_checks:
            with np.errstate(all="ignore"):
                messages.extend(check(self))
        if self.system.beds:
            from trussfe.results.bearing import pull_messages

            messages.extend(pull_messages(self))
        if self.model.varying.cases:
            messages.extend(self._varying_buckling.messages)
        if self.model.varying.earthquakes:
            from trussfe.results.seismic.messages import seismic_messages

            messages.extend(seismic_messages(self.varying.seismic))
        if self.model.varying.moving:
            for even in self.varying.moving.evenly_loaded:
                messages.extend(even.messages.warnings)
                messages.extend(large_movements(Response(even)).messages)
        return messages

    @cached_property
    def full_limit_uses(self) -> list[LimitUse]:
        """Under moving loads, `limit_uses` spares the search of the bending members that cannot be the worst."""
        return self.find_limit_uses(self) if self.find_limit_uses else self.limit_uses

    @cached_property
    def large_movements(self) -> LargeMovements:
        return large_movements(self)

    @cached_property
    def collapses(self) -> dict[int, str]:
        """The cases whose results the structure cannot reach, each with `buckles` or `snaps through`."""
        found = {case: "snaps through" for case, factor in self.large_movements.snaps if factor < 1}
        buckled = list(self.solution.buckled)
        if self.model.varying.cases:
            buckled += self._varying_buckling.buckled
        for case in buckled:
            found.setdefault(case, "buckles")
        return found

    @cached_property
    def _varying_buckling(self) -> MovingBuckling:
        from trussfe.results.moving_buckling import moving_buckling

        return moving_buckling(self)

    def _messages_of_solution(self) -> list[Message]:
        """Without the note on a critical factor that its case never reaches, as it snaps through first."""
        solution = self.solution
        for case, factor in self.large_movements.snaps:
            if case == solution.critical_case and factor < solution.critical_factor:
                from trussfe.analysis.critical.guard import NEAR_CRITICAL_LOAD

                return [message for message in solution.messages if message.kind != NEAR_CRITICAL_LOAD]
        return list(solution.messages)

    def along(self, member: str, x: ArrayLike, case: str | None = None) -> dict[str, Floats]:
        """A bending member's internal actions, deflections and rotations at distances `x` from its start."""
        if str(member) not in self.beam_ids:
            raise ModelError(f"there is no bending member {member}; the model has {listed(self.beam_ids) or 'none'}")
        beam = self.beam_ids.index(str(member))
        number = self._standing_case(case)
        x = np.asarray(x, dtype=float)
        length = self.system.geometry.flexible_lengths[self.system.geometry.beams[beam]]
        if not (np.abs(x - length / 2) <= length * (0.5 + 1e-9)).all():
            raise ModelError(f"a position lies outside member {member}; give distances from 0 to {length:g}")
        diagrams = self.diagrams(number)
        beams = np.full(x.size, beam)
        places = x.ravel().clip(0, length)
        return {name: diagrams.values(name, beams, places).reshape(x.shape) for name in station_names(self.model)}

    def storeys(self) -> dict[str, Any]:
        """Each level's drift, shear and stability coefficient, by case, level and direction."""
        return self.of_storeys.tree(self.model.cases.shown())

    def to_dict(self, stations: int = 0) -> dict[str, Any]:
        """What `trussfe solve --format json` prints."""
        return plain(document(self, self.limits, Selection.of(self, stations=stations)))

    def table(self, name: str, case: int, stations: int = 0) -> ResultTable:
        return tables.table(self, name, case, stations)

    def envelope(self, name: str, cases: Sequence[int]) -> ResultTable:
        return tables.envelope(self, name, cases)

    def lone_envelope(self, made: ResultTable, case: int) -> ResultTable:
        return tables.lone_envelope(self.model, made, case)

    def weights(self) -> Weights:
        return weights_of(self.system.geometry)

    def json_extras(self, selection: Selection) -> dict[str, Any]:
        extras: dict[str, Any] = {}
        if "seismic" in selection.tables and self.model.varying.earthquakes:
            from trussfe.results.seismic.document import earthquake_tree

            extras["seismic"] = [earthquake_tree(self.model, modes) for modes in self.varying.seismic.modes]
        if "storeys" in selection.tables:
            extras["storeys"] = self.of_storeys.tree([*selection.cases, *selection.varying])
        return extras

    def json_heading(self) -> dict[str, Any]:
        return {"analysis": self.model.analysis}

    def json_accuracy(self, case: int) -> dict[str, Any]:
        return {
            "equilibrium": self.json_value(self.solution.equilibrium[case]),
            "error": self.json_value(self.errors[case]),
        }

    def json_table(self, make: TableMaker) -> TableMaker:
        return make

    def json_notes(self, selection: Selection) -> list[Message]:
        return []

    def json_value(self, value: float) -> float | None:
        return None if isnan(value) else float(value)

    def _standing_case(self, name: str | None) -> int:
        """The number of the case with this name, or of the only case."""
        cases = self.model.cases
        varies = any(case.varies and case.name == name for case in cases)
        if varies or not cases.standing(cases.shown()):
            raise ModelError(
                "a seismic or a moving case has no one diagram; its extremes are in the envelope of to_dict()"
            )
        if name is None and len(self.cases) == 1:
            return 0
        if name is None or name not in self.cases:
            raise ModelError(f"name one of the model's cases: {listed(self.cases)}")
        return self.cases.index(name)

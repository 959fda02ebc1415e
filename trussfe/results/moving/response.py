"""The extremes of every moving case, in the model's units, found when they are first asked for."""

from functools import cached_property

import numpy as np

from trussfe.analysis.moving.crossing import Crossing
from trussfe.analysis.moving.deck import ROUND_OFF, Deck, evenly_loaded, solved_on
from trussfe.analysis.moving.decks import deck_of, readings_of
from trussfe.analysis.moving.route import route_of
from trussfe.analysis.moving.support import MOVING_CASES
from trussfe.analysis.moving.traffic import LinearResult, Measure, Traffic
from trussfe.analysis.statics.solution import Solution
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import without_round_off
from trussfe.numerics.maxima import Found
from trussfe.progress import stage
from trussfe.results.moving.case import MovingCase
from trussfe.results.moving.members import AlongMembers
from trussfe.results.positions import VaryingExtremes, VaryingPeak
from trussfe.results.spans import Spans
from trussfe.results.standing import ENDS, StandingResponse

NEXT_TO_NOTHING = 1e-30  # stands in for a load of zero, which would give no sizes to judge round-off by
_LENGTHS = ("u", "deflection")  # of vectors; their least value has no place


class MovingResponse:
    """A `case` indexes `Model.cases`, and must be a moving one. What cannot be known is NaN."""

    def __init__(self, static: StandingResponse) -> None:
        MOVING_CASES.require(static.model)
        self._static = static
        self._model = static.model
        self._readings = readings_of(static.system)
        self._extremes: dict[tuple[int, str], VaryingExtremes] = {}
        self._effects: dict[tuple[str, int, float], Found] = {}
        self._latest_case: dict[int, MovingCase] = {}
        self.harmless_stress = -np.inf  # whoever asks only if a limit is met may set it: smaller stresses are rough
        self.harmless_utilisation = 0.0  # likewise: steel whose envelope stays within it keeps that envelope
        self._peaks_to_follow: dict[tuple[int, str], VaryingExtremes] = {}

    def follow_peaks_of(self, other: "MovingResponse") -> None:
        """Look along the members only where `other` has found its extremes, which spares the search.

        This is for slopes alone. If the two structures differ very slightly, the move of a peak adds nothing to it.
        """
        self.harmless_utilisation = np.inf  # an envelope changes smoothly, which a search of positions does not
        self._peaks_to_follow = {key: found for key, found in other._extremes.items() if key[1] not in _LENGTHS}

    @cached_property
    def evenly_loaded(self) -> list[Solution]:
        """For each moving load: under its lane load, and its heaviest axle spread along the path.

        That is an average of real positions, so it shows the accuracy and the shape that the structure takes.
        """
        varying = self._model.varying
        solutions = []
        for load in varying.moving:
            length = route_of(self._static.system.geometry, load.path).distances[-1]
            spread = load.lane + load.axles.max(initial=0) / length
            system = evenly_loaded(self._model, load.path, max(spread, NEXT_TO_NOTHING), varying.cases[load.case])
            solutions.append(solved_on(self._static.solution.solver, system))
        return solutions

    def table(self, case: int, name: str) -> dict[tuple[str, ...], VaryingExtremes]:
        """The extremes of each column of a case's table, by its heading."""
        results = self._static.results_in(name)
        if not results:
            return {}
        if name == "extremes":
            return {(result,): self.extremes(case, result) for result in results}
        if name == "forces":
            return {(result,): found for result, found in self._bar_results(self._case(case)).items()}
        headings: list[tuple[str, ...]] = [(result,) for result in results]
        if name == "end_forces":
            headings = [(end, result) for end in ENDS for result in results]
        found = self._in_table(self._case(case), name, getattr(self._static, name), results)
        return {heading: found.take(slice(column, None, len(headings))) for column, heading in enumerate(headings)}

    def extremes(self, case: int, name: str) -> VaryingExtremes:
        """Along each bending member."""
        if (case, name) in self._extremes:
            return self._extremes[case, name]
        every_beam = np.arange(len(self._static.beam_ids))
        if (case, name) in self._peaks_to_follow:
            found = AlongMembers(self._case(case), name, every_beam).extremes_near(self._peaks_to_follow[case, name])
        else:
            found = self.extremes_in(case, name, every_beam, self._static.spans)
        self._extremes[case, name] = found
        return found

    def extremes_in(self, case: int, name: str, beams: Ints, spans: Spans) -> VaryingExtremes:
        """Along these bending members. A `deflection` is measured over `spans`, which has a row for every one."""
        stage(f"moving loads: {name} in case {self._model.cases[case].name}")
        harmless = self.harmless_stress if name == "stress" else -np.inf
        return AlongMembers(self._case(case), name, beams, harmless).extremes(spans)

    def peak_among(self, case: int, name: str, beams: Ints, spans: Spans, size: float) -> VaryingExtremes:
        """As `extremes_in`, but only the greatest magnitude of all is sure, and only if it is beyond `size`."""
        stage(f"moving loads: {name} in case {self._model.cases[case].name}")
        return AlongMembers(self._case(case), name, beams, to_beat=size).extremes(spans)

    def along(self, case: int, name: str, beams: Ints, x: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest value of an internal action or a movement, at distances along bending members."""
        return AlongMembers(self._case(case), name, beams).at(x)

    def lengths(self, case: int, nodes: Ints, weights: Floats) -> VaryingExtremes:
        """The greatest length of vectors made from the translations of `nodes`, (items, n). The least is not found.

        `weights` is (items, n, components, 3), in global axes.
        """
        moving_case = self._case(case)
        components = [moving_case.of_joints(nodes, weights[None, :, :, axis]) for axis in range(weights.shape[2])]
        not_zero = [part for part in components if part.gauges.weights.any()]
        measure = moving_case.measure("u", [], not_zero or components[:1])
        values, positions = moving_case.traffic.at(measure, np.arange(len(nodes)), measure.start)
        unknown = np.full(len(nodes), np.nan)
        return VaryingExtremes(
            min=unknown,
            min_at=unknown,
            max=values / self._model.units.size("u"),
            max_at=unknown,
            min_position=positions,
            max_position=positions,
        )

    @cached_property
    def _loads(self) -> list[tuple[Deck, Crossing]]:
        decks: dict[bytes, Deck] = {}  # loads on one path share its influence lines
        loads = []
        for load, even in zip(self._model.varying.moving, self.evenly_loaded, strict=True):
            path = load.path.key
            if path not in decks:
                decks[path] = deck_of(self._readings, load.path, even)
            loads.append((decks[path], Crossing(load, decks[path].distances)))
        return loads

    def _case(self, case: int) -> MovingCase:
        if case not in self._latest_case:  # only one is kept: its lines are large
            self._latest_case = {case: MovingCase(self._static, self._readings, self._loads, self._model.cases[case])}
        return self._latest_case[case]

    def _in_table(self, case: MovingCase, name: str, of_cases: Floats, results: list[str]) -> VaryingExtremes:
        """Of a table's values in one long row, in which `results` repeat. `of_cases` has the standing cases'."""
        static = case.combined(of_cases).ravel()
        floor = ROUND_OFF * np.abs(of_cases[case.static_cases]).max(axis=0).ravel()
        unit_sizes = np.resize([self._model.units.size(result) for result in results], len(static))

        def peak(sign: int) -> VaryingPeak:
            values = sign * static
            positions = np.full((len(static), case.traffic.details), np.nan)
            for load in np.flatnonzero(case.factors).tolist():
                factor = case.factors[load]
                effects, own_positions = self._effect(name, load, sign * np.sign(factor))
                values = values + abs(factor) * effects / unit_sizes
                positions = np.fmax(positions, own_positions)  # each load gives only its own, and NaN for the rest
            return VaryingPeak(without_round_off(values, floor), np.full(len(static), np.nan), positions)

        return VaryingExtremes.of(peak(-1), peak(1))

    def _effect(self, name: str, load: int, sign: float) -> Found:
        """The greatest that one load, times `sign`, adds to each value of a table. All combinations share it."""
        if (name, load, sign) not in self._effects:
            stage(f"moving loads: {name.replace('_', ' ')}")
            gauges = self._readings.of_table(name)
            count = len(gauges.member)
            measure = Measure.at_points([LinearResult(gauges, np.zeros((1, count)))], [], 0.0)
            traffic = Traffic(self._loads, sign * np.eye(len(self._loads))[load])
            self._effects[name, load, sign] = traffic.at(measure, np.arange(count), measure.start)
        return self._effects[name, load, sign]

    def _bar_results(self, case: MovingCase) -> dict[str, VaryingExtremes]:
        """All of them rise and fall with the force."""
        forces = self._in_table(case, "forces", self._static.bar_forces, ["N"])
        static = {name: case.combined(values) for name, values in self._static.bar_results(case.static_cases).items()}
        found = {}
        for name, rate in self._static.bar_results_per_force().items():
            misfit = without_round_off(static[name] - rate * static["N"], ROUND_OFF * np.abs(static[name]))
            found[name] = forces._replace(min=forces.min * rate + misfit, max=forces.max * rate + misfit)
        return found

"""The model, built and solved for one value of the parameters after another."""

from dataclasses import replace

import numpy as np

from trussfe.analysis.static import analyse
from trussfe.errors import AccuracyError, MechanismError, ModelError
from trussfe.model import Model
from trussfe.numerics.roots.samples import Point, Sample
from trussfe.progress import listening, stage
from trussfe.reading import reread
from trussfe.reading.building.build import Reading
from trussfe.results.results import Results
from trussfe.studies.inverse.answer import Outcome
from trussfe.studies.inverse.targets import LIMITS, SeekTarget
from trussfe.studies.inverse.unknowns import Unknown
from trussfe.studies.limits.apply import with_limits
from trussfe.system.assembly import System


class ParameterTrials:
    """The function whose roots are sought. A point has a value for each unknown, and is solved only once."""

    def __init__(self, model: Model, unknowns: list[Unknown], targets: list[SeekTarget], case: int) -> None:
        self.model = model
        self.unknowns = unknowns
        self.targets = targets
        self.case = case
        self.start = tuple(unknown.start for unknown in unknowns)
        self.has_limits = LIMITS in targets
        self.cases = [] if self.has_limits else [case]  # those that need results; none means all
        self.samples = _samples_of_other_symbols(model, unknowns)
        self.outcomes: dict[Point, list[Outcome]] = {}
        self.failures: dict[Point, Exception] = {}

    def __call__(self, point: Point) -> Sample | None:
        """How far each target is missed; None where the model is invalid, is a mechanism or cannot carry its loads."""
        if point not in self.outcomes and point not in self.failures:
            self._try(point)
        if point in self.failures:
            return None
        misses = [outcome.miss for outcome in self.outcomes[point]]
        noise = [outcome.noise for outcome in self.outcomes[point]]
        return Sample(np.array(misses), np.array(noise))

    def is_invalid(self, point: Point) -> bool:
        """Whether the model there is bad input, and not merely a structure that fails."""
        return self(point) is None and isinstance(self.failures[point], ModelError)

    def within_bounds(self, point: Point) -> bool:
        return all(unknown.low <= value <= unknown.high for unknown, value in zip(self.unknowns, point, strict=True))

    def solved_points(self) -> list[Point]:
        """Those within the bounds that have had an outcome so far, in rising order."""
        return sorted(point for point in self.outcomes if self.within_bounds(point))

    def reading(self, point: Point) -> Reading:
        """The model, read again with these values, and with numbers for all its symbols."""
        changes = {unknown.name: unknown.text(value) for unknown, value in zip(self.unknowns, point, strict=True)}
        reading = reread(self.model, changes, self.samples)
        parameters = dict(reading.model.parameters)
        for name, value in self.samples.items():
            parameters[name] = repr(value)
        model = replace(reading.model, parameters=parameters, unvalued={})
        model = replace(model, second_order=self.model.second_order, large_displacement=self.model.large_displacement)
        return reading._replace(model=model)

    def measured(self, results: Results, reading: Reading) -> list[Outcome]:
        return [target.measure(results, reading.values, self.case) for target in self.targets]

    def _try(self, point: Point) -> None:
        stage(f"trying value {len(self.outcomes) + len(self.failures) + 1}")
        # A failure is kept without its traceback, which would keep the matrices.
        try:
            with listening(lambda name, share: None):  # the stages of one trial are not shown
                self.outcomes[point] = self._solved(point)
        except ModelError as error:
            self.failures[point] = ModelError(*error.problems)
        except (MechanismError, AccuracyError) as error:
            self.failures[point] = error.with_traceback(None)

    def _solved(self, point: Point) -> list[Outcome]:
        reading = self.reading(point)
        solution = analyse(System(reading.model), "eliminate", reading.model.second_order, self.cases)
        results = with_limits(solution, strict=True) if self.has_limits else Results(solution)
        return self.measured(results, reading)


def _samples_of_other_symbols(model: Model, unknowns: list[Unknown]) -> dict[str, float]:
    """Numbers stand in for the symbols that have no value, until the formula is found."""
    if not model.unvalued:
        return {}
    varied = {unknown.name for unknown in unknowns}
    return {name: value for name, value in reread(model, {}).values.samples.items() if name not in varied}

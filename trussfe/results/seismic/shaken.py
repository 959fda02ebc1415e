"""One linear structure under its earthquakes, and under the standing loads that are combined with them."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.analysis.moving.deck import solved_on
from trussfe.analysis.moving.direct import unloaded
from trussfe.analysis.seismic.bracing import linear_model
from trussfe.analysis.seismic.inertia import with_inertia
from trussfe.analysis.seismic.modal import ExcitedModes, ModeStore
from trussfe.analysis.statics.linear import solve_cases
from trussfe.analysis.statics.solver import Solver
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.model.varying import Varying
from trussfe.numerics.factor import Factoriser
from trussfe.results.standing import StandingResponse
from trussfe.system.assembly import System
from trussfe.system.continuous.masses import Masses

# A result that is linear in the loads. From a response and some of its cases, to an array that runs over those first.
Linear = Callable[[StandingResponse, Ints], Floats]


class ShakenTerm(NamedTuple):
    """One seismic case in a combination."""

    factor: float  # without its sign
    patterns: StandingResponse  # a case for each pattern of acceleration


class ShakenStructure:
    """A `case` indexes the `Model.cases` of the model that the solver belongs to, and must have an earthquake."""

    def __init__(self, solver: Solver, slack: Bools) -> None:
        """`slack` is by member."""
        self.slack = slack
        self.model = solver.system.model
        self._seismic = self.model.cases.seismic()
        system = System(self._with_standing_parts(linear_model(self.model, slack)))
        if slack.any():
            solver = Solver(system, solver.method)
            solver.factoriser = Factoriser()
            self.standing = StandingResponse(solve_cases(solver))
        else:
            self.standing = StandingResponse(solved_on(solver, system))
        store = ModeStore(solver, Masses(solver.system))
        self.modes = [store.excited_by(earthquake) for earthquake in self.model.varying.earthquakes]
        self.patterns: dict[int, StandingResponse] = {}  # by the index in `Varying.cases`
        for case in self.model.varying.seismic_cases:
            own = [modes for modes in self.modes if modes.earthquake.case == case]
            self.patterns[case] = StandingResponse(solved_on(solver, self._under_inertia(system.model, own)))

    def standing_case(self, case: int) -> int:
        """Where `standing` has the loads that stand still in this case."""
        return len(self.model.loads.cases) + self._seismic.index(case)

    def terms(self, case: int) -> list[ShakenTerm]:
        factors = self.model.cases[case].varying_factors
        return [ShakenTerm(abs(factors[own]), patterns) for own, patterns in self.patterns.items() if factors[own]]

    def parts(self, case: int, result: Linear) -> tuple[Floats, list[Floats]]:
        """A result under the standing loads, and in the patterns of each term, with its factor."""
        standing = result(self.standing, np.array([self.standing_case(case)]))[0]
        shaken = [factor * result(patterns, np.arange(len(patterns.cases))) for factor, patterns in self.terms(case)]
        return standing, shaken

    def bounds(self, case: int, result: Linear) -> tuple[Floats, Floats]:
        """The least and the greatest value."""
        standing, shaken = self.parts(case, result)
        peak = _peak(shaken)
        return standing - peak, standing + peak

    def peak(self, case: int, result: Linear) -> Floats:
        """What the earthquakes alone add to a result, with either sign."""
        return _peak(self.parts(case, result)[1])

    def _with_standing_parts(self, model: Model) -> Model:
        """Its combinations are the standing parts of the cases that have an earthquake."""
        cases = [self.model.cases[case] for case in self._seismic]
        names = [case.name for case in cases]
        loads = replace(model.loads, combinations=names, factors=np.array([case.factors for case in cases], float))
        return replace(model, loads=loads, varying=Varying(), limits=())

    def _under_inertia(self, model: Model, earthquakes: list[ExcitedModes]) -> System:
        """The earthquakes of one case are independent, so their patterns stand side by side."""
        counts = [modes.patterns.shape[1] for modes in earthquakes]
        name = self.model.varying.cases[earthquakes[0].earthquake.case]
        bare = unloaded(model, [name] * max(sum(counts), 1))
        loads = bare.loads
        for number, modes in enumerate(earthquakes):
            if counts[number]:
                loads = with_inertia(loads, modes.form, modes.patterns, first_case=sum(counts[:number]))
        return System(replace(bare, loads=loads))


def _peak(terms: list[Floats]) -> Floats:
    return np.sum([np.linalg.norm(patterns, axis=0) for patterns in terms], axis=0)

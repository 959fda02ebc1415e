"""The lateral-torsional critical factors alone, for a model that need not name a code."""

from collections.abc import Iterable, Iterator

import numpy as np

from trussfe.model import Bools, Floats
from trussfe.results.lines import SUPERPOSED_LINES
from trussfe.results.response import Response
from trussfe.studies.design.bracing import brace_positions, bracing_of
from trussfe.studies.design.cuts import cuts_for
from trussfe.studies.design.envelopes import envelope_blocks
from trussfe.studies.design.lateral import LateralStability
from trussfe.studies.design.parts import Parts
from trussfe.studies.design.states import AmplifiedStates, StandingStates, States
from trussfe.studies.design.survey import Survey

MANY_COMBINATIONS = 4  # for each load case; with fewer, the bounds cost about what they save
BOUND_MARGIN = 0.99  # for round-off, which is cleared from each case's forces in its own way


class TippingFactors:
    """The factors on the moments at which the spans buckle in these cases. Infinite where none is known."""

    def __init__(self, response: Response, cases: list[int]) -> None:
        self._response = response
        self._cases = cases
        with np.errstate(all="ignore"):
            self._parts = Parts(response.layout.joints, cuts_for(response, cases, brace_positions(response)))
            self._lateral = LateralStability(response, self._parts, bracing_of(response, self._parts))

    def of(self, cases: list[int]) -> Floats:
        """(cases, members), for some of its cases."""
        return self._in_states(cases, [*self._standing(cases), *envelope_blocks(self._response, cases)])

    def deciding_cases(self, is_judged: Bools, below: float) -> list[int]:
        """Some of its cases. No other has a factor `below` this, and as low as theirs, in a member that `is_judged`."""
        model = self._response.model
        standing = model.cases.standing(self._cases)
        if len(standing) <= MANY_COMBINATIONS * len(model.loads.cases) or not self._forces_add_up():
            return self._cases
        bounds = BOUND_MARGIN * self._lower_bounds(standing, is_judged)
        likeliest = standing[int(bounds.argmin())]
        to_beat = min(below, self.of([likeliest])[0, is_judged].min())
        harmless = {case for case, bound in zip(standing, bounds, strict=True) if bound > to_beat} - {likeliest}
        return [case for case in self._cases if case not in harmless]

    def _forces_add_up(self) -> bool:
        return not self._response.solution.second_order and SUPERPOSED_LINES.covers(self._response.model)

    def _lower_bounds(self, cases: list[int], is_judged: Bools) -> Floats:
        """By Dunkerley's rule: one over the factor of a sum of loads is at most the sum of that of each."""
        shares = self._response.solution.factors(np.array(cases)).T
        inverses = np.zeros((len(cases), np.count_nonzero(is_judged)))
        no_columns = np.zeros(0, dtype=int)
        with np.errstate(all="ignore"):
            for sign in 1, -1:
                sizes = (sign * shares).clip(min=0)
                acting = np.flatnonzero(sizes.any(axis=0)).tolist()
                signed = (AmplifiedStates(states, sign, no_columns) for states in self._standing(acting))
                inverses += sizes[:, acting] @ (1 / self._in_states(acting, signed)[:, is_judged])
            return 1 / inverses.max(axis=1)

    def _standing(self, cases: list[int]) -> Iterator[States]:
        for block in self._response.blocks(self._response.model.cases.standing(cases)):
            yield StandingStates(self._response, block)

    def _in_states(self, cases: list[int], blocks: Iterable[States]) -> Floats:
        factors = np.full((len(self._response.model.members.ids), len(cases)), np.inf)
        with np.errstate(all="ignore"):
            for states in blocks:
                columns = np.array([cases.index(case) for case in states.cases.tolist()])
                found = self._lateral.moment_factors(Survey(self._parts, states))
                np.fmin.at(factors, (self._parts.member, columns[:, None]), found)
        return factors.T

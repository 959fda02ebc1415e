"""One look at many cases together, which spares a search for each if none of them can be near its critical load."""

import numpy as np

from trussfe.analysis.acting.buckling import ANY_FACTOR, along_push, search_for, small_gaps
from trussfe.analysis.acting.search import WorstMode
from trussfe.analysis.eigen.buckling import BucklingProblem, FirstOrderState
from trussfe.analysis.nonlinear.one_sided import gaps_of
from trussfe.analysis.nonlinear.rows import SignedRows, State
from trussfe.model import Ints

CLEARLY_WORSE = 1.02  # than the opposite way


class WorstOfAllCases:
    """Each member has the most compression of any case, and every one-sided row may go slack.

    `at_rest` has the first-order equilibrium of each of the `cases`.
    """

    def __init__(self, rows: SignedRows, cases: Ints, at_rest: State) -> None:
        self._rows = rows
        forces = rows.forces(at_rest.trial)[: len(rows.system.k)]
        state = FirstOrderState.of(rows.linear, cases)._replace(forces=forces)
        problem = BucklingProblem(rows.system, state, below=ANY_FACTOR)
        left_out = gaps_of(rows, at_rest).max(axis=1) > small_gaps(rows)
        self._undecided = (rows.sign != 0) & ~left_out
        self._worst = WorstMode(np.inf, np.zeros(0), left_out)
        if not problem.is_compressed:
            return
        self._search = search_for(rows, problem)
        if left_out.any() and self._search.is_mechanism(left_out):
            self._worst = self._worst._replace(value=0.0)
        else:
            self._worst = self._search.worst(left_out, self._undecided, may_fall=True)

    @property
    def factor(self) -> float:
        """No case has a lower one, apart from bars that bow between their pins."""
        return self._worst.value

    def lean(self) -> int:
        """As `OneSidedBuckling.lean`."""
        if not 0 < self.factor < np.inf:
            return 0
        if self._search.opposite(self._worst, self._undecided).value < CLEARLY_WORSE * self.factor:
            return 0
        return int(np.sign(along_push(self._rows, self._worst)))

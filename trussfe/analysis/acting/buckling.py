"""The buckling modes of one case, in a model with bars that go slack or supports that lift off."""

from functools import cached_property

import numpy as np

from trussfe.analysis.acting.changes import IMPERFECTION, change_factors, imperfection_forces, plumb_forces
from trussfe.analysis.acting.partners import one_of_each_pair
from trussfe.analysis.acting.search import ActingSearch, WorstMode
from trussfe.analysis.acting.wording import Choice, describe_change, describe_fall, describe_giving_way
from trussfe.analysis.eigen.buckling import (
    BucklingMode,
    BucklingProblem,
    FirstOrderState,
    buckling_modes,
    is_caught_by_slack_bars,
    modes_between_pins,
    modes_of,
)
from trussfe.analysis.eigen.problem import Spectrum
from trussfe.analysis.nonlinear.one_sided import least_gaps, sideways_push
from trussfe.analysis.nonlinear.p_delta import slopes_with_joints_still
from trussfe.analysis.nonlinear.rows import NO_FORCE, SignedRows, State
from trussfe.model import Bools, Floats

MOST_CHANGES = 8  # are followed one after another; all later ones then count at once
ESTIMATE_ERROR = 0.01  # of a factor at which a row changes, as that depends on how the sway grows
DECISIVE = 0.01  # a row decides a factor if it would change the mode's energy by this share
SAME_FACTOR = 1e-5
ANY_FACTOR = 1e300  # to look below a finite factor lets very many loads on a member be sampled


class OneSidedBuckling:
    """`at_rest` is the case's first-order equilibrium.

    Changes that come at a factor over `below` are not followed. To look `roughly` is quick, but may give too much.
    """

    def __init__(
        self, rows: SignedRows, case: int, at_rest: State, below: float = np.inf, roughly: bool = False
    ) -> None:
        self.rows = rows
        self._cases = np.array([case])
        self._at_rest = at_rest
        self._forces = rows.forces(at_rest.trial)[:, 0]
        self._force_scale = rows.linear.force_scale[self._cases]
        self._slack_at_rest = rows.clearly_slack(at_rest, self._force_scale)[:, 0]

        all_acting = FirstOrderState.of(rows.linear, self._cases)
        self.state = all_acting._replace(
            forces=self._forces[: len(rows.system.k), None], error=all_acting.error + 1e-12 * self._force_scale
        )
        self._problem = BucklingProblem(rows.system, self.state, below=ANY_FACTOR)
        self._undecided = np.zeros(len(rows.k), dtype=bool)
        self.changes_at = 0.0  # the factor at which the last tight row gave way
        self.worst = WorstMode(np.inf, np.zeros(0), self._slack_at_rest)
        if self._problem.is_compressed:
            self._search = search_for(rows, self._problem)
            self._find_worst(below, roughly)

    @property
    def factor(self) -> float:
        """A close estimate of the first, apart from bars that bow between their pins."""
        return max(self.worst.value, self.changes_at)

    def estimated_modes(self) -> list[BucklingMode]:
        """The first mode alone, if there is one. It is not proven that none is lower."""
        modes = self._between_pins(1)
        if self.factor < np.inf:
            modes.append(self._estimate())
        return sorted(modes, key=lambda mode: mode.factor)[:1]

    def modes(self, count: int, below: float = np.inf) -> list[BucklingMode]:
        """Up to `count`. The first is the worst way to move, and the others have one rod of each X acting."""
        if self.worst.value == 0 or self.changes_at > self.worst.value:  # what lies beyond that means nothing
            earlier = [mode for mode in self._between_pins(count) if mode.factor < self.factor]
            return [*earlier, self._estimate()][:count]
        if self.worst.value == np.inf:
            return self._modes_without(self.worst.slack, count, below)
        modes = self._modes_without(self.slack, count, below)
        if count > 1 and (self.slack != self._one_of_each).any():
            modes = _with_first(modes, self._modes_without(self._one_of_each, count, below))
        return modes

    @cached_property
    def slack(self) -> Bools:
        """The rows that do not act in the first mode."""
        if self.worst.value == np.inf:
            return self._slack_at_rest
        if self.worst.value == 0 or self.changes_at > self.worst.value:
            return self.worst.slack
        # A rod that this mode hardly strains may be settled as for the higher modes, if that keeps the factor.
        differing = np.flatnonzero(self.worst.slack != self._one_of_each)
        energies = self._search.stretches(self.worst.vector)[differing] ** 2
        idle = differing[energies <= SAME_FACTOR / max(len(differing), 1)]
        if not len(idle):
            return self.worst.slack
        slack = self.worst.slack.copy()
        slack[idle] = self._one_of_each[idle]
        keeps_factor = self._search.lowest(slack, self.worst.vector).value > self.worst.value * (1 - 2 * SAME_FACTOR)
        return slack if keeps_factor else self.worst.slack

    def choice(self) -> Choice | None:
        """None if the first mode has the bars and supports of the case at rest, as far as they matter."""
        if self.factor == np.inf or any(mode.factor < self.factor for mode in self._between_pins(1)):
            return None
        worst = self.worst
        energies = self._search.stretches(worst.vector) ** 2
        changed = self._undecided & (worst.slack != self._slack_at_rest)
        falls = worst.value == 0
        if not falls and energies[changed].sum() < DECISIVE:
            return None
        matters = energies > 1e-3 * energies[worst.slack if falls else changed].max()
        if falls:
            return describe_fall(self.rows, matters & worst.slack, self.changes_at)
        changed &= matters
        if self.changes_at > worst.value:
            return describe_giving_way(self.rows, changed & worst.slack, self.changes_at)
        return describe_change(self.rows, tightened=changed & ~worst.slack, slackened=matters & worst.slack)

    def lean(self) -> int:
        """1 if the worst mode goes with `sideways_push`, and -1 if against; 0 if both ways are alike."""
        if not 0 < self.worst.value < np.inf:
            return 0
        stretches = self._search.stretches(self.worst.vector)[self._undecided]
        gain_if_turned = -stretches @ np.abs(stretches)
        if gain_if_turned < DECISIVE:
            return 0
        return int(np.sign(along_push(self.rows, self.worst)))

    def _find_worst(self, below: float, roughly: bool) -> None:
        rows = self.rows
        small = small_gaps(rows)
        is_near = least_gaps(rows, self._at_rest, self._cases, small) <= small
        left_out = self._slack_at_rest & ~is_near
        is_free_to_change = (rows.sign != 0) & ~left_out
        held_by = rows.sign * self._forces - NO_FORCE * self._force_scale
        compression = (-self._problem.mean_forces[:, 0]).clip(0)
        self._undecided = is_free_to_change & (held_by <= plumb_forces(rows, left_out, compression))

        if roughly:
            self.worst = self._search.roughly_worst(left_out, self._undecided)
            return
        self.worst = self._search.worst(left_out, self._undecided, may_fall=True)
        self._follow_changes(left_out, held_by, below)
        self.worst = self._natural_way(self.worst)

    def _follow_changes(self, left_out: Bools, held_by: Floats, below: float) -> None:
        """Each tight row that the sway undoes becomes undecided, from the factor at which that happens."""
        search = self._search
        for change in range(MOST_CHANGES):
            tight = np.flatnonzero((self.rows.sign != 0) & ~left_out & ~self._undecided)
            if not len(tight) or not self.changes_at < self.worst.value < np.inf:
                return
            factors = np.full(len(left_out), np.inf)
            factors[tight] = change_factors(search, self.worst, tight, self._forces, self._slopes_at_rest)
            factors[tight[held_by[tight] <= imperfection_forces(search, self.worst)[tight]]] = 0
            first = max(factors.min(), self.changes_at)
            if first >= below:
                return

            changing = factors < np.inf
            with_all = search.worst(left_out, self._undecided | changing, may_fall=True)
            if with_all.value > self.worst.value * (1 - SAME_FACTOR):
                return
            self.changes_at = first
            changing_first = factors <= (1 + ESTIMATE_ERROR) * first
            if change == MOST_CHANGES - 1 or (changing_first == changing).all():
                self._undecided |= changing
                self.worst = with_all
            else:
                self._undecided |= changing_first
                self.worst = search.worst(left_out, self._undecided, may_fall=True)

    def _natural_way(self, mode: WorstMode) -> WorstMode:
        """Of two ways that are equally bad: the one that keeps the tight rods tight, or else the one along +x."""
        if not 0 < mode.value < np.inf or not (mode.slack & self._undecided).any():
            return mode
        stretches = self._search.stretches(mode.vector)
        preference = stretches[self._undecided & ~self._slack_at_rest].sum()
        if abs(preference) < np.sqrt(DECISIVE):
            preference = along_push(self.rows, mode)
        if preference >= 0 or not self._both_ways_may_be_alike(mode):
            return mode
        opposite = self._search.opposite(mode, self._undecided)
        return opposite if abs(opposite.value / mode.value - 1) < SAME_FACTOR else mode

    def _both_ways_may_be_alike(self, mode: WorstMode) -> bool:
        stretches = self._search.stretches(mode.vector)[self._undecided]
        return bool(-stretches @ np.abs(stretches) < 0.2 * (stretches @ stretches))

    @cached_property
    def _slopes_at_rest(self) -> Floats:
        space = self._search.form.space
        movements = np.pad(self._at_rest.unknowns, [(0, space.size - space.columns), (0, 0)])
        of_span_loads = slopes_with_joints_still(space, self.rows.linear, self._cases, self.state.factors)
        return (space.values @ movements + of_span_loads)[:, 0]

    @cached_property
    def _one_of_each(self) -> Bools:
        return one_of_each_pair(self._search, self.worst, self._undecided, self._slack_at_rest)

    def _between_pins(self, count: int) -> list[BucklingMode]:
        return modes_between_pins(self.rows.system, self._problem.mean_forces[:, 0], float(self.state.error[0]), count)

    def _estimate(self) -> BucklingMode:
        spectrum = Spectrum(self._search.form, np.array([self.factor]), np.zeros(1), self.worst.vector[:, None])
        [mode] = modes_of(spectrum, force_error=0.0)
        is_caught = is_caught_by_slack_bars(mode.shape, self.worst.slack & ~self._undecided)
        mode = mode._replace(error=ESTIMATE_ERROR if self.factor else 0.0, is_caught=is_caught)
        return self._pointing_worse_way(mode, self.worst.slack)

    def _modes_without(self, slack: Bools, count: int, below: float) -> list[BucklingMode]:
        rows = self.rows
        state = self.state
        if slack.any():
            free = rows.system.free.copy()
            free[rows.lifted_columns(slack)] = True
            state = state._replace(slack=slack[: len(rows.system.k)], free=free)
        modes = buckling_modes(rows.linear, state, count, below)
        return [self._pointing_worse_way(mode, slack) for mode in modes]

    def _pointing_worse_way(self, mode: BucklingMode, slack: Bools) -> BucklingMode:
        """Turned round, if it tightens the rows that were taken to go slack in it."""
        unknowns = mode.shape.unknowns
        if unknowns is None:
            return mode
        stretches = self.rows.stretches(unknowns[: len(self.rows.free), None])[:, 0]
        of_slack = stretches[slack & self._undecided]
        if of_slack @ np.abs(of_slack) > 1e-12 * self.rows.stiffest:
            return mode._replace(shape=mode.shape._replace(unknowns=-unknowns))
        return mode


def along_push(rows: SignedRows, mode: WorstMode) -> float:
    """Positive if the mode goes with `sideways_push`, which is mostly along +x."""
    push = sideways_push(rows, 1.0)[:, 0]
    return float(mode.vector[: len(push)] @ push)


def search_for(rows: SignedRows, problem: BucklingProblem) -> ActingSearch:
    return ActingSearch(rows, problem.form(problem.waves_of_first_mode()), problem.ceiling)


def small_gaps(rows: SignedRows) -> Floats:
    """By row: the gap that a sway of `IMPERFECTION` closes."""
    geometry = rows.system.geometry
    gaps = np.full(len(rows.k), IMPERFECTION * geometry.lengths_between_nodes.min())
    gaps[rows.of_bars] = IMPERFECTION * geometry.lengths_between_nodes[geometry.bars]
    return gaps


def _with_first(worst_way: list[BucklingMode], others: list[BucklingMode]) -> list[BucklingMode]:
    """`others`, with the lowest mode of the joints replaced by that of `worst_way`."""
    first = next((mode for mode in worst_way if mode.shape.bowing is None), None)
    replaced = next((mode for mode in others if mode.shape.bowing is None), None)
    if first is None or replaced is None:
        return worst_way
    higher = [mode for mode in others if mode is not replaced and (mode.shape.bowing or mode.factor >= first.factor)]
    return sorted([first, *higher], key=lambda mode: mode.factor)

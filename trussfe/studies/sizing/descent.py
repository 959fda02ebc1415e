"""The main step of the search: go to the lightest choice that an approximation allows, make one there, and so on."""

import numpy as np

from trussfe.model import Floats
from trussfe.progress import stage
from trussfe.studies.sizing.approximation import Approximation
from trussfe.studies.sizing.areas import restored
from trussfe.studies.sizing.programme import Programme
from trussfe.studies.sizing.sections import strengthen
from trussfe.studies.sizing.trials import SizingTrials, Trial

LEAST_ROUNDS = 2
MOST_ROUNDS = 40
CORRECTIONS = 3  # of an approximation, by the trials that it leads to
IDLE = 0.5  # a limit that has so much of its bound to spare is not likely to govern the next round


def descend(trials: SizingTrials, start: Trial, most_work: float, is_final: bool) -> Approximation:
    """Returns the last approximation. If it `is_final`, no later step refines the areas, so it works harder."""
    sizes = trials.sizes
    idle_gain = 1e-4 if is_final else 2e-3
    close_gain = 1e-3 if is_final else 0.02
    reach = _Reach(len(sizes))
    trial = start
    watch = _Watch(trials)
    approximation = watch.approximation_at(trial)
    idle_rounds = 0
    for done in range(MOST_ROUNDS):
        stage("improving the sizes", done, MOST_ROUNDS)
        must_mend = trial.breach > 0.1 or not trials.best.passes  # at whatever weight
        found = _proposal(approximation, reach.of_sizes, watch)
        while watch.has_missed_a_limit:
            approximation = watch.approximation_at(trial)
            found = _proposal(approximation, reach.of_sizes, watch)
        gain = 1 - _merit(found) / _merit(trial)
        if gain > 0 or (must_mend and found.breach < 0.9 * trial.breach):
            reach.follow(np.log(sizes.areas(found.choice) / sizes.areas(trial.choice)))
            trial = found
            gain = abs(gain)
        if gain < idle_gain:
            idle_rounds += 1
            reach.halve_the_longest()
        else:
            idle_rounds = 0

        is_close = gain < close_gain and trial.breach < 0.05
        allowed_work = most_work if is_close else 5 * most_work
        patience = 3 if is_final or not trials.best.passes else 2
        if idle_rounds > patience or (done >= LEAST_ROUNDS and trials.work > allowed_work):
            break
        if approximation.trial is not trial:
            approximation = watch.approximation_at(trial)
    if sizes.is_area.any():
        trial = restored(trials, trial)
    if not trial.passes and not sizes.is_area.all():
        strengthen(trials, approximation, trial)
    return approximation


class _Watch:
    """Spares the slopes of slow limits that are far from their bounds, until a trial breaks one of them."""

    def __init__(self, trials: SizingTrials) -> None:
        self._trials = trials
        self._may_be_idle = np.array([trials.is_slow(limit) for limit in trials.limits])
        self._is_idle = np.zeros(len(trials.limits), dtype=bool)

    @property
    def has_missed_a_limit(self) -> bool:
        """Whether a trial has broken one that is idle in the last approximation."""
        return bool((self._is_idle & ~self._may_be_idle).any())

    def approximation_at(self, trial: Trial) -> Approximation:
        self._is_idle = self._may_be_idle & (self._trials.worst_excesses(trial) < -IDLE)
        return Approximation(self._trials, trial, np.flatnonzero(self._is_idle).tolist())

    def see(self, trial: Trial) -> None:
        if trial.carries_loads:
            self._may_be_idle &= self._trials.worst_excesses(trial) <= 0
        else:
            self._may_be_idle[:] = False


class _Reach:
    """How far the logarithm of each size's area may move in one round."""

    def __init__(self, count: int) -> None:
        self.of_sizes = np.ones(count)
        self._last_moves = np.zeros(count)

    def follow(self, moves: Floats) -> None:
        """It shrinks where a size turns back, and grows where it went as far as it could."""
        reach = self.of_sizes
        turns_back = moves * self._last_moves < 0
        went_far = np.abs(moves) > 0.9 * reach
        self.of_sizes = np.select([turns_back, went_far], [reach / 2, 1.3 * reach], reach).clip(max=1.0)
        self._last_moves = moves

    def halve_the_longest(self) -> None:
        self.of_sizes = np.minimum(self.of_sizes, self.of_sizes.max() / 2)


def _proposal(approximation: Approximation, reach: Floats, watch: _Watch) -> Trial:
    """The best of a few trials. After each, the approximation is corrected by what that showed, and asked again."""
    trials = approximation.trials
    rows = approximation.leading_rows(approximation.trial)
    correction = np.zeros(len(rows))
    attempts = 1 if trials.sizes.is_area.all() else 1 + CORRECTIONS
    found: list[Trial] = []
    for _ in range(attempts):
        choice = Programme(approximation, reach, rows, correction).lightest()
        if choice is None or any(np.array_equal(choice, earlier.choice) for earlier in found):
            break
        trial = trials.of(choice)
        found.append(trial)
        watch.see(trial)
        if trial.passes or not trial.carries_loads or watch.has_missed_a_limit:
            break
        rows = np.union1d(rows, approximation.leading_rows(trial))
        correction = np.max([approximation.error_at(earlier, rows) for earlier in found], axis=0)
    return min(found, key=_merit, default=approximation.trial)


def _merit(trial: Trial) -> float:
    """About what it would weigh, if every size grew until it passed."""
    return float(trial.weight * (1 + 2 * trial.breaches.max()))

"""The lightest areas near a start, with the sections as they are, by sequential quadratic programming."""

import warnings
from contextlib import suppress

import numpy as np
from scipy.optimize import Bounds, minimize

from trussfe.model import Floats, Ints
from trussfe.studies.limits.check import check_limits
from trussfe.studies.sizing.sensitivities import Sensitivities
from trussfe.studies.sizing.trials import SizingTrials, Trial

MOST_AREAS = 250  # its steps cost the cube of their number
MARGIN = 1e-9  # inside each limit, so that round-off does not break it
NEAR = -0.7  # a row with less excess than this is left out until it is broken
REACH = 3.0  # by which the logarithm of an area may change in one round
MOST_ROUNDS = 8
MOST_STEPS = 150  # in one round
PATIENCE = 5  # steps that gain nothing


def optimise_areas(trials: SizingTrials, start: Trial, most_work: float, tolerance: float = 1e-7) -> Trial:
    """Returns where it ended, which need not pass. The best is kept in `trials`."""
    if not start.carries_loads:
        return start
    sizes = trials.sizes
    trial = start
    is_watched = trials.excess(start) > NEAR
    for _ in range(MOST_ROUNDS):
        found = _Round(trials, trial, np.flatnonzero(is_watched), most_work).solve(tolerance)
        if not found.carries_loads:
            break
        excess = trials.excess(found)
        broke_another_row = (excess[~is_watched] > 0).any()
        moves = np.log(sizes.areas(found.choice) / sizes.areas(trial.choice))
        is_at_reach = np.abs(moves).max() > 0.999 * REACH
        is_watched |= excess > NEAR
        trial = found
        if not (broke_another_row or is_at_reach) or trials.work > most_work:
            break
    return restored(trials, trial)


def restored(trials: SizingTrials, trial: Trial) -> Trial:
    """A choice that just fails may pass if all its areas are a little larger. Any other is returned as it is."""
    if not 0 < trial.breach < 0.1:
        return trial
    sizes = trials.sizes
    for growth in (1.01, 2, 4, 16, 64):
        larger = np.minimum(trial.choice * (1 + growth * trial.breaches.max()), sizes.most)
        found = trials.of(np.where(sizes.is_area, larger, trial.choice))
        if found.passes:
            return found
    return trial


def tidied(trials: SizingTrials, trial: Trial) -> Trial:
    """With areas of few digits, such as 4 where the margin gives 4.000000004, if round-off allows that."""
    sizes = trials.sizes
    unit = sizes.model.sizing.area_size
    short = _rounded(trial.choice, unit, digits=6)
    long = _rounded(trial.choice, unit, digits=12)
    change = np.abs(short / trial.choice - 1)
    tidiest_first = [
        np.where(change < 1e-6, short, long),
        np.where(change < 20 * MARGIN, short, long),
        long,
        long * (1 + MARGIN),
    ]
    for areas in tidiest_first:
        found = trials.of(np.where(sizes.is_area, areas.clip(sizes.least, sizes.most), trial.choice))
        if is_as_light(found, trial) and _is_strictly_inside(trials, found):
            return found
    return trial


def is_as_light(trial: Trial, other: Trial) -> bool:
    """It passes, and is heavier by no more than the margin explains."""
    return trial.passes and trial.weight <= other.weight * (1 + 30 * MARGIN)


def _rounded(areas: Floats, unit: float, digits: int) -> Floats:
    return np.array([float(f"{area / unit:.{digits}g}") * unit for area in areas.tolist()])


def _is_strictly_inside(trials: SizingTrials, trial: Trial) -> bool:
    """A limit forgives round-off, but a script that tests `ratio <= 1` does not."""
    found = trials.analysed(trial.choice)
    if found is None:
        return False
    checks, _ = check_limits(found.results)
    return all(check.ratio is None or check.ratio <= 1 for check in checks)


class _EndOfRound(Exception):
    """Stops SciPy's optimiser from within."""


class _Round:
    """Its unknowns are the logarithms of the areas, scaled so that the weight curves about equally in each."""

    def __init__(self, trials: SizingTrials, start: Trial, rows: Ints, most_work: float) -> None:
        """Only `rows` are kept within their bounds."""
        self.trials = trials
        self.start = start
        self.rows = rows
        self.most_work = most_work
        sizes = trials.sizes
        self.numbers = np.flatnonzero(sizes.is_area)
        self.least = sizes.least[self.numbers]
        self.most = sizes.most[self.numbers]
        self.areas = start.choice[self.numbers]
        weights = sizes.weight_per_area[self.numbers] * self.areas
        self.shares = weights / weights.sum()
        self.scale = np.sqrt(self.shares + 0.1 / len(weights))
        self.latest = np.zeros(len(weights))
        self.path: list[Trial] = []

    def solve(self, tolerance: float) -> Trial:
        constraints = []
        if len(self.rows):
            constraints.append({"type": "ineq", "fun": self._spare, "jac": self._spare_slopes})
        with warnings.catch_warnings(), suppress(_EndOfRound):
            warnings.filterwarnings("ignore", "Values in x were outside bounds")  # by round-off; they are clipped
            self.latest = minimize(
                self._weight,
                self.latest,
                jac=True,
                method="SLSQP",
                bounds=Bounds(self._within_reach(self.least), self._within_reach(self.most)),
                constraints=constraints,
                options={"maxiter": MOST_STEPS, "ftol": tolerance},
            ).x
        return self.trials.of(self._choice(self.latest))

    def _within_reach(self, areas: Floats) -> Floats:
        """The unknowns that come nearest to these areas."""
        return np.log(areas / self.areas).clip(-REACH, REACH) * self.scale

    def _choice(self, unknowns: Floats) -> Floats:
        areas = self.areas * np.exp(np.nan_to_num(unknowns) / self.scale)
        choice = self.start.choice.copy()
        choice[self.numbers] = areas.clip(self.least, self.most)
        return choice

    def _weight(self, unknowns: Floats) -> tuple[float, Floats]:
        """Over that at the start, and its slopes."""
        weights = self.shares * np.exp(unknowns / self.scale)
        return float(weights.sum()), weights / self.scale

    def _spare(self, unknowns: Floats) -> Floats:
        """By row, how far inside its margin it is."""
        trial = self.trials.of(self._choice(unknowns))
        if not trial.carries_loads:  # a large breach makes the line search step back
            return np.full(len(self.rows), -100.0)
        room = self.trials.rows.room[self.rows]
        return room - trial.use[self.rows] - MARGIN * np.abs(room)

    def _spare_slopes(self, unknowns: Floats) -> Floats:
        """SciPy asks for these once in each step, so this is also where the round ends early."""
        choice = self._choice(unknowns)
        found = self.trials.analysed(choice)
        if found is None:
            raise _EndOfRound
        self.latest = unknowns.copy()
        self.path.append(self.trials.of(choice))
        if self.trials.work > self.most_work or self._has_stalled():
            raise _EndOfRound
        count = len(self.numbers)
        self.trials.work += count**2 * (len(self.rows) + 2 * count) / 2e5  # of SciPy's own step
        return -Sensitivities(self.trials, found).to_areas()[self.rows] / self.scale

    def _has_stalled(self) -> bool:
        """SLSQP would go on for long where nothing passes, or where only round-off is left to gain."""
        earlier = self.path[:-PATIENCE]
        latest = self.path[-PATIENCE:]
        if not earlier:
            return False
        least_breach = min(trial.breach for trial in earlier)
        is_stuck = least_breach > 1e-3 and min(trial.breach for trial in latest) > 0.99 * least_breach
        has_converged = all(abs(trial.weight / earlier[-1].weight - 1) < 1e-11 for trial in latest)
        return is_stuck or has_converged

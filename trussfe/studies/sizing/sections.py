"""Searching among the sections by true analyses. An approximation only says which are worth one."""

import numpy as np

from trussfe.model import Floats
from trussfe.progress import stage
from trussfe.studies.sizing.approximation import Approximation
from trussfe.studies.sizing.sizes import Sizes
from trussfe.studies.sizing.trials import SizingTrials, Trial

HOPEFUL = 0.05  # a choice that is expected to fail by less than this is tried
MOST_COMBINATIONS = 200_000
TRIED_IN_ANY_CASE = 100  # combinations


def steps_down(sizes: Sizes, choice: Floats, number: int) -> list[Floats]:
    """The choices in which one size has the next lighter section, or another that weighs the same as that."""
    areas = sizes.section_areas(number)
    lighter = areas[areas < areas[int(choice[number])]]
    if not len(lighter):
        return []
    return [with_value(choice, number, place) for place in np.flatnonzero(lighter == lighter[-1]).tolist()]


def with_value(choice: Floats, number: int, value: float) -> Floats:
    changed = choice.copy()
    changed[number] = value
    return changed


def strengthen(trials: SizingTrials, approximation: Approximation, trial: Trial) -> None:
    """Make every size of a failing choice stronger, until it passes or is no lighter than the best that does.

    An approximation knows only the lowest mode, so under a limit on buckling or frequency it may never quite pass.
    """
    sizes = trials.sizes
    for growth in (1.05, 1.15, 1.3, 1.6, 2.2, 3.5):
        choice = np.minimum(trial.choice * growth, sizes.most)
        for number in np.flatnonzero(~sizes.is_area).tolist():
            choice[number] = _stronger_section(approximation, number, int(trial.choice[number]), growth)
        if trials.best.passes and sizes.weight(choice) >= trials.best.weight:
            return
        if trials.of(choice).passes:
            return


def _stronger_section(approximation: Approximation, number: int, present: int, growth: float) -> int:
    """The lightest that is stiffer by `growth`, and a little stronger in every other way; or the nearest to that."""
    ratios = approximation.options(number, np.arange(approximation.sizes.most[number] + 1)).ratios
    wanted = {"A": 1.0, "EIz": growth, "EIy": growth**0.5, "Wz": growth**0.5}
    shortfall = sum((gain - ratios[name] / ratios[name][present]).clip(0) for name, gain in wanted.items())
    return int(np.argmin(shortfall))


def step_down(trials: SizingTrials, approximation: Approximation | None, most_work: float) -> None:
    """Until no size passes with its next lighter section. While there is work to spare, others are tried too."""
    sizes = trials.sizes
    heaviest_first = np.argsort(-sizes.areas(trials.best.choice) * sizes.weight_per_area, kind="stable")
    every_section = heaviest_first[~sizes.is_area[heaviest_first]].tolist()
    numbers = every_section
    while trials.best.passes:
        before = trials.best
        only_just_failed = []
        for done, number in enumerate(numbers):
            stage("trying lighter sections", done, len(numbers))
            guide = approximation if trials.work < most_work else None
            if _lighten(trials, guide, number) < HOPEFUL / 5:
                only_just_failed.append(number)
        if trials.best is not before:
            numbers = only_just_failed  # they are the quickest to gain
        elif numbers is not every_section:
            numbers = every_section
        else:
            return


def _lighten(trials: SizingTrials, approximation: Approximation | None, number: int) -> float:
    """As far as one size can go. Returns the breach of its next step down."""
    while True:
        best = trials.best
        steps = steps_down(trials.sizes, best.choice, number)
        if not steps:
            return np.inf
        hopeful = _hopeful(approximation, best, number) if approximation else []
        one_passes = any(trials.of(choice).passes for choice in [*hopeful, *steps])
        if not one_passes or trials.best is best:
            return min(trials.of(choice).breach for choice in steps)


def _hopeful(approximation: Approximation, best: Trial, number: int) -> list[Floats]:
    """A few lighter sections for one size, from the lightest."""
    areas = approximation.sizes.section_areas(number)
    present = best.choice[number]
    lighter = np.flatnonzero(areas < areas[int(present)])
    rows = approximation.leading_rows(best)
    changes = approximation.changes(number, approximation.options(number, np.append(lighter, present)), rows)
    excess = approximation.excess_of(best)[rows, None] + changes[:, :-1] - changes[:, -1:]  # the last is the present
    worst = excess.max(axis=0, initial=-1)
    likeliest = np.argsort(worst, kind="stable")[:4]
    hopeful = np.sort(likeliest[worst[likeliest] < HOPEFUL])
    return [with_value(best.choice, number, place) for place in hopeful]


def try_combinations(trials: SizingTrials, approximation: Approximation | None, most_work: float) -> None:
    """Where the lists are short: every lighter combination, or if those are too many, the likeliest."""
    sizes = trials.sizes
    if sizes.is_area.any():
        return
    counts = sizes.most.astype(int) + 1
    if np.log(counts).sum() > np.log(MOST_COMBINATIONS):
        return
    choices = np.indices(counts).reshape(len(sizes), -1).T.astype(float)
    if trials.best.passes:
        choices = choices[sizes.areas(choices) @ sizes.weight_per_area < trials.best.weight]
    weights = sizes.areas(choices) @ sizes.weight_per_area
    expected = _expected_excess(approximation, choices)
    tried = 0
    for row in np.lexsort((-weights, expected)).tolist():
        is_hopeless = tried >= TRIED_IN_ANY_CASE and trials.best.passes and expected[row] > 3 * HOPEFUL
        if is_hopeless or trials.work > most_work:
            break
        if not trials.best.passes or weights[row] < trials.best.weight:
            stage("trying combinations", tried, len(choices))
            trials.of(choices[row])
            tried += 1


def _expected_excess(approximation: Approximation | None, choices: Floats) -> Floats:
    """In the worst row of each choice; zero if there is nothing to go by."""
    expected = np.zeros(len(choices))
    if approximation is None:
        return expected
    rows = approximation.leading_rows(approximation.trial)
    for part in np.array_split(np.arange(len(choices)), 1 + len(choices) // 10_000):
        expected[part] = approximation.excess(choices[part], rows).max(axis=1, initial=-1)
    return expected

"""The steps of the search, and how much work each may take."""

import numpy as np

from trussfe.model import Floats
from trussfe.progress import stage
from trussfe.studies.sizing.areas import MOST_AREAS, is_as_light, optimise_areas, tidied
from trussfe.studies.sizing.descent import descend
from trussfe.studies.sizing.gradients import has_gradient
from trussfe.studies.sizing.sections import step_down, steps_down, try_combinations, with_value
from trussfe.studies.sizing.sizes import Sizes
from trussfe.studies.sizing.start import starting_trial
from trussfe.studies.sizing.trials import SizingTrials, Trial

WORK = 12_000  # for a step that is needed
EXTRA_WORK = 2_500  # for one that may only find a lighter answer
RESTART_WORK = 6_000
STARTS_PER_AREA = 3  # enough, if they all end at one weight
MOST_STARTS = 36
SEED = 1


def search(trials: SizingTrials) -> Trial:
    """The lightest choice found that passes; or if none does, the nearest to passing."""
    area_count = int(trials.sizes.is_area.sum())
    start = starting_trial(trials)
    approximation = None
    if start.carries_loads:
        approximation = descend(trials, start, trials.work + WORK, is_final=area_count > MOST_AREAS)
    if 0 < area_count <= MOST_AREAS:
        _refine_areas(trials)
        _exchange_sections(trials, trials.work + EXTRA_WORK)
        _polish_areas(trials)
    step_down(trials, approximation, trials.work + EXTRA_WORK)
    try_combinations(trials, approximation, trials.work + EXTRA_WORK)
    step_down(trials, None, 0)
    if area_count and trials.best.passes:
        return tidied(trials, trials.best)
    return trials.best


def _refine_areas(trials: SizingTrials) -> None:
    sizes = trials.sizes
    stage("refining the areas")
    begun = trials.work
    first = optimise_areas(trials, trials.best, begun + WORK)
    is_analytic = all(has_gradient(sizes, block) for block in trials.layout)
    allowed = RESTART_WORK if is_analytic else RESTART_WORK / 4
    is_quick = trials.work - begun <= allowed / 4
    if is_quick and sizes.is_area.sum() > 1:
        _try_other_starts(trials, first, trials.work + allowed)


def _try_other_starts(trials: SizingTrials, first: Trial, most_work: float) -> None:
    """There may be several local optima, so start again from areas that are drawn at random, always the same."""
    random = np.random.default_rng(SEED)
    enough_if_they_agree = STARTS_PER_AREA * trials.sizes.is_area.sum()
    all_agree = True
    starts = MOST_STARTS if trials.best.passes else 2
    for done in range(starts):
        if trials.work > most_work or (all_agree and done >= enough_if_they_agree):
            break
        stage("trying other starts", done, MOST_STARTS)
        start = _random_choice(trials.sizes, trials.best.choice, random, is_near=done % 3 != 0)
        found = optimise_areas(trials, trials.of(start), most_work)
        if found.passes and abs(found.weight / first.weight - 1) >= 1e-5:
            all_agree = False


def _random_choice(sizes: Sizes, best: Floats, random: np.random.Generator, is_near: bool) -> Floats:
    """With the sections of `best`, and areas that are near its own, or else near their mean."""
    mean = best[sizes.is_area].mean()
    spread, extra = random.random((2, len(sizes)))
    if is_near:
        wakening = 0.1 * mean * extra  # for the bars that are at their least
        areas = 1.3 * best * np.exp(2 * spread - 1) + wakening
    else:
        areas = 2 * mean * np.exp(2.5 * spread - 1.5)
    return np.where(sizes.is_area, areas.clip(sizes.least, sizes.most), best)


def _exchange_sections(trials: SizingTrials, most_work: float) -> None:
    """Areas that have been fitted to the sections leave no room to change one, so fit them again to each change."""
    sizes = trials.sizes
    has_gained = True
    while has_gained:
        weight_before = trials.best.weight
        for number in np.flatnonzero(~sizes.is_area).tolist():
            stage("exchanging sections for areas", number, len(sizes))
            best = trials.best.choice
            heavier = with_value(best, number, min(best[number] + 1, sizes.most[number]))
            for choice in [*steps_down(sizes, best, number), heavier]:
                if trials.work < most_work:
                    optimise_areas(trials, trials.of(choice), most_work)
        has_gained = trials.best.weight < weight_before * (1 - 1e-6)


def _polish_areas(trials: SizingTrials) -> None:
    polished = optimise_areas(trials, trials.best, trials.work + EXTRA_WORK, tolerance=1e-13)
    if is_as_light(polished, trials.best):  # the best may only have used the margin, and have fewer right digits
        trials.best = polished

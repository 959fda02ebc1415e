"""Where the search starts: every member gets about the same area, which is doubled until the structure passes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import Floats, Limit, Model
from trussfe.model.units import RESULT_KINDS
from trussfe.progress import listening, stage
from trussfe.studies.sizing.sizes import Sizes
from trussfe.studies.sizing.trials import SizingTrials, Trial

MOST_IDLE_DOUBLINGS = 8


class _Scan(NamedTuple):
    found: list[Trial]
    last_area: float


def starting_trial(trials: SizingTrials) -> Trial:
    """If none passes, self-weight may have outgrown any gain. It is then the lightest that is nearly the best."""
    sizes = trials.sizes
    least_areas = sizes.areas(sizes.least)
    if not sizes.is_area.all():  # a `min` may be far below any section
        least_areas = least_areas[~sizes.is_area]
    least = float(least_areas.min())

    enough = _area_for_standing_loads(trials, least)
    if enough is not None:
        _scan(trials, enough)
    found = [] if trials.best.passes else _scan(trials, least).found
    if trials.best.passes:
        return trials.best
    return next(trial for trial in found if trial.breach <= 1.5 * trials.best.breach + 0.5)


def _scan(trials: SizingTrials, area: float) -> _Scan:
    """From this area, until the structure passes, or a larger one no longer helps."""
    sizes = trials.sizes
    most = sizes.areas(sizes.most).max()
    found: list[Trial] = []
    least_breach = np.inf
    idle = 0
    while True:
        stage("looking for a start")
        trial = trials.of(_uniform(sizes, area))
        found.append(trial)
        idle = idle + 1 if trial.breach > 0.95 * least_breach else 0
        least_breach = min(least_breach, trial.breach)
        if trial.passes or idle >= MOST_IDLE_DOUBLINGS or area >= most:
            return _Scan(found, area)
        area *= 2 if trial.carries_loads else 4


def _area_for_standing_loads(trials: SizingTrials, least: float) -> float | None:
    """The first that passes in the cases that stand still. Those below it need no slow look at the cases that vary."""
    model = trials.sizes.model
    limits = _standing_limits(model)
    if not model.cases.varying() or not limits or trials.checks_steel:
        return None
    standing = SizingTrials(Sizes(replace(model, limits=limits)))
    stage("looking for a start")
    try:
        with listening(None):  # its best so far need not pass
            scan = _scan(standing, least)
    except ModelError:  # a limit may have nothing to check in these cases, as one on the storeys without a wind
        return None
    trials.work += standing.work
    return scan.last_area if standing.best.passes else None


def _standing_limits(model: Model) -> tuple[Limit, ...]:
    limits = []
    for limit in model.limits:
        cases = model.cases.standing(None if limit.cases is None else limit.cases.tolist())
        if not RESULT_KINDS[limit.of].by_case:
            limits.append(limit)
        elif cases:
            limits.append(replace(limit, cases=np.array(cases)))
    return tuple(limits)


def _uniform(sizes: Sizes, area: float) -> Floats:
    """The choice with this area everywhere. A section is the stiffest in bending of those that weigh no more."""
    choice = np.clip(area, sizes.least, sizes.most)
    for number in np.flatnonzero(~sizes.is_area).tolist():
        light_enough = max(int(np.searchsorted(sizes.section_areas(number), area, "right")), 1)
        found = sizes.properties(number, np.arange(light_enough))
        is_bar = sizes.model.members.is_bar[sizes.all[number].members].all()
        bends_either_way = is_bar or sizes.model.dimension == 3
        weaker = np.fmin(found["Iy"], found["Iz"]) if bends_either_way else found["Iz"]
        choice[number] = (found["A"] * np.nan_to_num(weaker * found["Iz"], nan=1.0)).argmax()
    return choice

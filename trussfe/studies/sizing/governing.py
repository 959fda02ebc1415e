"""The limit that governs each size: the one that would be broken most if that size alone were lighter."""

import numpy as np

from trussfe.model import Floats
from trussfe.model.units import RESULT_KINDS
from trussfe.results.peaks import TIE
from trussfe.studies.limits.source import id_of
from trussfe.studies.sizing.design import SizeReason
from trussfe.studies.sizing.sections import steps_down
from trussfe.studies.sizing.sensitivities import Sensitivities
from trussfe.studies.sizing.trials import SizingTrials, Trial

LIGHTER = 0.01  # the share that is taken off an area


def governing(trials: SizingTrials, trial: Trial) -> list[SizeReason]:
    """For each size of a trial that passes."""
    found = _of_areas(trials, trial) | _of_sections(trials, trial)
    return [found.get(number, SizeReason("min")) for number in range(len(trials.sizes))]


def _of_areas(trials: SizingTrials, trial: Trial) -> dict[int, SizeReason]:
    """By the size's number, for those that are above their least."""
    sizes = trials.sizes
    if not sizes.is_area.any():
        return {}
    analysed = trials.analysed(trial.choice)
    if analysed is None:
        return {}
    excess = trials.excess(trial)
    slopes = Sensitivities(trials, analysed).to_areas()
    found = {}
    for number, of_area in zip(np.flatnonzero(sizes.is_area).tolist(), slopes.T, strict=True):
        if trial.choice[number] > sizes.least[number] * (1 + 1e-6):
            if_lighter = np.where(of_area < 0, excess - LIGHTER * of_area, -np.inf)
            found[number] = _worst(trials, if_lighter)
    return found


def _of_sections(trials: SizingTrials, trial: Trial) -> dict[int, SizeReason]:
    """By the size's number, for those that have a lighter section."""
    found = {}
    for number in np.flatnonzero(~trials.sizes.is_area).tolist():
        steps = steps_down(trials.sizes, trial.choice, number)
        if not steps:
            continue
        lighter = trials.of(steps[0])
        if lighter.carries_loads:
            found[number] = _worst(trials, trials.excess(lighter))
        else:
            found[number] = SizeReason("collapse")
    return found


def _worst(trials: SizingTrials, excess: Floats) -> SizeReason:
    """The first row with the greatest excess. An excess is already a share of its bound, so a tie is not scaled."""
    model = trials.sizes.model
    row = int((excess >= excess.max() - TIE).argmax())
    if excess[row] < -LIGHTER:
        return SizeReason("none")
    starts = np.cumsum([0, *(block.use.size for block in trials.layout)])
    number = int(np.searchsorted(starts, row, "right")) - 1
    block = trials.layout[number]
    case, item = divmod(row - starts[number], len(block.items))
    return SizeReason(
        by="limit",
        limit=int(trials.typed_limit[block.limit]),
        subject=block.subject,
        id=id_of(model, block.subject, block.items[item]),
        case=model.cases[block.cases[case]].name if RESULT_KINDS[block.of].by_case else None,
    )

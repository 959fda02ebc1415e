"""From a model to its lightest design, which is solved afresh before it is reported."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.elements.kinds import element_of
from trussfe.errors import AccuracyError, listed, named
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Model
from trussfe.model.features import SOLVABLE, Capability
from trussfe.results.results import Results
from trussfe.studies.sizing.cautions import cautions
from trussfe.studies.sizing.design import Chosen, Design, SizeReason
from trussfe.studies.sizing.governing import governing
from trussfe.studies.sizing.search import search
from trussfe.studies.sizing.sizes import Sizes
from trussfe.studies.sizing.trials import SizingTrials, Trial

SIZING = Capability("sizing", supports=SOLVABLE)


SEARCH_STOPPED = MessageKind(
    "search-stopped", "warning", "`size` was stopped with Ctrl-C, so its sizes are only the best so far."
)


class SearchStopped(KeyboardInterrupt):
    """Ctrl-C, in a search that has something to show. `best_so_far` solves that afresh."""

    def __init__(self, best_so_far: Callable[[], Design]) -> None:
        super().__init__()
        self.best_so_far = best_so_far


@np.errstate(all="ignore")
def lightest_design(model: Model, solve: Callable[[Model], Results]) -> Design:
    """`solve` gives the results that are reported, with all their checks."""
    SIZING.require(model)
    sizes = Sizes(model)
    weight_before = None
    if not np.isnan(model.members.weight[sizes.sized]).any():
        weight_before = _weight(sizes, model)
    trials = SizingTrials(sizes)
    if trials.checks_steel:
        from trussfe.studies.sizing.steel import require_sections

        require_sections(model)
    try:
        return _design(trials, search(trials), solve, weight_before)
    except KeyboardInterrupt as interrupt:
        if not trials.best.carries_loads:
            raise
        raise SearchStopped(lambda: _best_so_far(trials, solve, weight_before)) from interrupt


@np.errstate(all="ignore")
def _best_so_far(trials: SizingTrials, solve: Callable[[Model], Results], weight_before: float | None) -> Design:
    design = _design(trials, trials.best, solve, weight_before, is_final=False)
    if not design.found:
        text = "the search was stopped before any sizes passed; let it finish to see whether some do"
        design = replace(design, reason=text)
    else:
        text = "the search was stopped, so these sizes are only the best so far; they pass, but may be far too heavy"
    return replace(design, is_final=False, messages=Messages([*design.messages, Message(SEARCH_STOPPED, text)]))


def _design(
    trials: SizingTrials,
    trial: Trial,
    solve: Callable[[Model], Results],
    weight_before: float | None,
    is_final: bool = True,
) -> Design:
    """What governs each size is known only if the trial `is_final`."""
    sizes = trials.sizes
    model = sizes.model
    if not trial.carries_loads and isinstance(trials.failure, AccuracyError):
        return _not_checked(sizes, solve(sizes.named_model(trial.choice)), weight_before, trials.failure)
    if not trial.carries_loads:
        return Design(model, None, weight_before, reason=_not_carried(trials))

    results = solve(sizes.named_model(trial.choice))
    is_checked_in_full = all(use.is_checked.all() for use in results.limit_uses)
    if not is_checked_in_full and not any(check.not_checked for check in results.limits):
        results = solve(sizes.named_model(sizes.most))  # the nearest sizes break the limit, which hides the real cause
    if any(check.not_checked for check in results.limits):
        reason = f"{sizes.all[0].row.place}: the sizes that were found cannot be confirmed:"
        return Design(results.model, results, weight_before, reason=reason, messages=Messages(results.notes))
    broken = list(dict.fromkeys(check.of for check in results.limits if not check.ok))
    if broken:
        reason = _in_the_way(sizes, trial, broken)
        return Design(results.model, results, weight_before, reason=reason, messages=Messages(results.notes))
    reasons = governing(trials, trial) if is_final else [SizeReason("unknown")] * len(sizes)
    return Design(
        results.model,
        results,
        weight_before,
        weight=_weight(sizes, results.model),
        chosen=_chosen(sizes, trial, reasons),
        messages=Messages([*results.messages, *cautions(sizes, results)]),
    )


def _weight(sizes: Sizes, model: Model) -> float:
    """Of all the members whose weight is known."""
    return float(np.nansum(element_of(Geometry(model)).mean_weights() * sizes.lengths))


def _chosen(sizes: Sizes, trial: Trial, reasons: list[SizeReason]) -> list[Chosen]:
    areas = sizes.areas(trial.choice)
    weights = areas * sizes.weight_per_area
    shown_areas = sizes.areas_at_starts(trial.choice) / sizes.model.sizing.area_size
    return [
        Chosen(
            label=size.label,
            members=size.members,
            section=size.sections[int(trial.choice[number])] if size.sections else None,
            area=float(f"{shown_areas[number]:.15g}"),
            weight=float(weights[number]),
            governing=reasons[number],
        )
        for number, size in enumerate(sizes.all)
    ]


def _in_the_way(sizes: Sizes, trial: Trial, broken: list[str]) -> str:
    """Why nothing passes, from the nearest trial and the results whose limits it breaks."""
    remedy = "size more members, change the structure or ease the limit"
    at_most = np.flatnonzero(trial.choice >= sizes.most * (1 - 1e-6))
    if len(at_most):
        labels = [sizes.all[number].label for number in at_most]
        remedy = f"allow larger sizes for {named('member', labels, 6)}; or {remedy}"
    limits = "the limits" if len(broken) > 1 else "the limit"
    place = sizes.all[0].row.place
    return f"{place}: no sizes were found that meet {limits} on {listed(broken)}; {remedy}. With the nearest sizes:"


def _not_checked(sizes: Sizes, results: Results, weight_before: float | None, failure: AccuracyError) -> Design:
    """When no trial could be judged. `results` are those of the largest sizes."""
    if not any(check.not_checked for check in results.limits):
        raise failure
    reason = f"{sizes.all[0].row.place}: no sizes were found, as a limit cannot be worked out. With the largest sizes:"
    return Design(results.model, results, weight_before, reason=reason, messages=Messages(results.notes))


def _not_carried(trials: SizingTrials) -> str:
    why = trials.failure or "a limit names only cases that it cannot carry alone; name a combination"
    place = trials.sizes.all[0].row.place
    return f"{place}: no sizes were found with which the structure carries its loads. In the last trial:\n{why}"

"""What a run does not check. A model whose limits are all met may still fail in any of these ways."""

from typing import NamedTuple

import numpy as np

from trussfe.errors import counted
from trussfe.model.units import RESULT_KINDS
from trussfe.results.results import Results

STRENGTH = ("stress", "N", "My", "Mz")
BUCKLING = ("critical_factor", "euler_ratio")


class Gaps(NamedTuple):
    without_limit: list[str]  # a limit could check these
    beyond_trussfe: list[str]
    steel: str = ""  # which of the model's steel no limit checks to its code: `the steel`, or `the steel of 2 members`


def gaps_in_checks(results: Results, has_design: bool = False) -> Gaps:
    """If the run `has_design`, it checks all the steel, whatever the limits are."""
    model = results.model
    if not model.steel.code:
        return Gaps(_without_limit(results), _beyond_trussfe(results))
    from trussfe.studies.design.omissions import is_link

    steel = [] if has_design else _gap(results, "steel", ("utilisation",), ~is_link(model))
    if steel == ["steel"]:
        steel = ["the steel"]
    return Gaps(_without_limit(results), ["connections", "fire", "fatigue"], "".join(steel))


def _without_limit(results: Results) -> list[str]:
    """With a `steel_code`, strength and buckling are the design's to check."""
    model = results.model
    limited = {limit.of for limit in model.limits}
    gaps = []
    if not model.steel.code:
        gaps += _gap(results, "strength", STRENGTH, np.ones(len(model.members.ids), dtype=bool))
    if not any(RESULT_KINDS[result].is_movement for result in limited):
        gaps.append("deflection")
    if "critical_factor" not in limited and model.dimension > 1 and not model.steel.code:
        gaps += _gap(results, "buckling", BUCKLING, model.members.only != 1)
    if "frequency" not in limited:
        gaps.append("vibration")
    return gaps


def _gap(results: Results, what: str, checked_by: tuple[str, ...], needs_it: np.ndarray) -> list[str]:
    """Nothing if a limit on one of these results covers every member that needs it."""
    is_left = needs_it.copy()
    for use in results.limit_uses:
        if results.model.limits[use.number].of in checked_by and use.subject == "member":
            is_left[use.items] = False
    for limit, check in zip(results.model.limits, results.limits, strict=True):
        if limit.of in checked_by and check.not_checked:  # it is set, and has a line of its own
            is_left[slice(None) if limit.members is None else limit.members] = False
    if not is_left.any():
        return []
    if (is_left == needs_it).all():
        return [what]
    return [f"the {what} of {counted(int(is_left.sum()), 'member')}"]


def _beyond_trussfe(results: Results) -> list[str]:
    model = results.model
    gaps = ["joints"]
    if model.dimension == 2:
        gaps.append("out-of-plane buckling")
    gaps.append("lateral-torsional and local buckling" if results.beam_ids else "local buckling")
    return [*gaps, "design codes"]

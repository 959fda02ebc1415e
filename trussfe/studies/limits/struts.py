"""What a limit on `euler_ratio` assumes about the lengths over which the members buckle."""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import AccuracyError, CollapseError, ModelError
from trussfe.messages import Message, MessageKind
from trussfe.model import Limit
from trussfe.results.limit_check import LimitCheck
from trussfe.results.results import Results
from trussfe.studies.limits.check import cases_of
from trussfe.system.continuous.axial import mean_axial_forces

MARGIN = 1.05  # the critical factor also counts shear strain and other small effects, which are no cause for alarm

BUCKLING_LENGTH = MessageKind(
    "buckling-length", "note", "The member that governs a limit on `euler_ratio` buckles over more than its own length."
)
WEAKER_THAN_EULER = MessageKind(
    "weaker-than-euler", "warning", "A limit on `euler_ratio` is met, but the structure as a whole buckles sooner."
)


def buckling_length_messages(results: Results) -> Iterator[Message]:
    limits = results.model.limits
    is_whole_limited = any(limit.of == "critical_factor" for limit in limits)
    for limit, check in zip(limits, results.limits, strict=True):
        if limit.of != "euler_ratio" or check.not_checked or not check.value > 0:
            continue
        yield from _longer_than_the_member(results, check)
        if check.ok and not is_whole_limited:
            yield from _sooner_as_a_whole(results, limit, check)


def _longer_than_the_member(results: Results, check: LimitCheck) -> Iterator[Message]:
    model = results.model
    member = model.members.ids.index(check.id)
    if model.members.is_bar[member]:
        return
    layout = results.layout
    plane = np.nanargmin(layout.euler_loads(results.system.element, np.array([member]))[:, 0])
    found = layout.buckling_lengths
    if found.lengths[plane, member] == layout.geometry.flexible_lengths[member]:
        return
    length = model.units.with_label(f"{found.lengths[plane, member]:.6g}", "x")
    first, last = (results.node_ids[node] for node in found.nodes[plane, member])
    why = f"nothing holds it sideways between nodes {first} and {last}"
    if found.is_free[plane, member]:
        why = f"it is in a cantilever from node {first} to node {last}, which buckles over twice its length"
    if model.dimension == 3:
        why += f", along its local {'yz'[plane]}"
    text = f"euler_ratio takes a length of {length} for member {check.id}, because {why}"
    yield Message(BUCKLING_LENGTH, text, check.place)


def _sooner_as_a_whole(results: Results, limit: Limit, check: LimitCheck) -> Iterator[Message]:
    """The ratio takes every hold as rigid. The critical factor shows if the frame sways, or a hold is too soft."""
    if check.max is None:
        return
    factor = _lowest_factor(results, limit, check)
    if factor * check.max * MARGIN < 1:
        text = (
            f"this limit on euler_ratio is met, but the structure as a whole buckles at {factor:.3g} times the loads, "
            f"which is a ratio of {1 / factor:.3g}; euler_ratio takes every joint that another member or a spring "
            f"holds as unable to move. Add the limit `{{of: critical_factor, min: {1 / check.max:.6g}}}`"
        )
        yield Message(WEAKER_THAN_EULER, text, check.place)


def _lowest_factor(results: Results, limit: Limit, check: LimitCheck) -> float:
    """Of a mode in the limit's members, in the cases that matter most. Infinite if none is found that is low."""
    model = results.model
    solution = results.solution
    assert check.max is not None
    was_screened = model.analysis == "first-order"  # which has looked for a low factor already
    if was_screened and solution.critical_factor * check.max * MARGIN >= 1:
        return np.inf
    from trussfe.studies.buckle import buckling

    standing = _likeliest_cases(results, limit, check)
    if not standing:
        return np.inf
    try:
        found = buckling(solution.solver, standing, 1)
    except (AccuracyError, CollapseError, ModelError):  # the analysis has its own note for that
        return np.inf
    modes = [mode for of_case in found.by_case.values() if of_case for mode in of_case.modes]
    if limit.members is not None:
        modes = [mode for mode in modes if np.isin(mode.members, limit.members).any()]
    return min((mode.factor for mode in modes), default=np.inf)


def _likeliest_cases(results: Results, limit: Limit, check: LimitCheck) -> list[int]:
    """Of the limit's cases that stand still: the one that governs it, and the one with the most compression in all."""
    cases = results.model.cases
    standing = [case for case in cases.standing(cases_of(results, limit)) if results.carried[case]]
    if not standing:
        return []
    forces = mean_axial_forces(results.system, results.solution.forces[:, standing])
    most_compressed = standing[forces.clip(max=0).sum(axis=0).argmin()]
    return [case for case in standing if case == most_compressed or cases[case].name == check.case]

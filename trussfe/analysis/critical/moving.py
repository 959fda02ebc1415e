"""What must be said of a moving case that may come near its critical load."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.analysis.critical.screen import NEAR, SMALL, may_be_near
from trussfe.analysis.eigen.buckling import BucklingProblem, FirstOrderState, modes_between_pins, modes_of
from trussfe.analysis.eigen.spectrum import rough_mode
from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solution import Solution
from trussfe.elements.deformations import STRETCH
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints

STEPS = 30
STEPS_IF_LARGE = 4

MOVING_PAST_CRITICAL = MessageKind(
    "moving-past-critical", "warning", "At some position of a moving load, the structure is past its critical load."
)
MOVING_NEAR_CRITICAL = MessageKind(
    "moving-near-critical", "note", "At some position of a moving load, the structure may be near its critical load."
)


class AxialRange(NamedTuple):
    """By member, over all positions of one moving case, in consistent units."""

    least: Floats
    greatest: Floats


class _Bounds(NamedTuple):
    """On the lowest factor at any position."""

    lower: float  # were every member to have its greatest compression at once
    upper: float
    members: Ints


def moving_buckling_messages(solution: Solution, ranges: dict[int, AxialRange]) -> list[Message]:
    """One message for all these moving cases, or none. `solution` is that of the standing cases."""
    bounds = {case: found for case, forces in ranges.items() if (found := _bounds(solution, forces)) is not None}
    past = sorted((case for case in bounds if bounds[case].upper < 1), key=lambda case: bounds[case].upper)
    near = sorted((case for case in bounds if bounds[case].lower < NEAR), key=lambda case: bounds[case].lower)
    if not near:
        return []
    model = solution.system.model
    first, *others = past or near
    names = [case.name for case in model.cases]
    also = f" (like {named_rows('case', names, others, 4)})" if others else ""
    lower, upper, members = bounds[first]
    where = f"in {named_rows('member', model.members.ids, members, 4)}"
    advice = "put the load in a standing case, at its worst position, and run `trussfe buckle`"
    if past:
        factor = f"{upper:.3g}" if lower > 0.999 * upper else f"{upper:.3g} or less"
        text = (
            f"moving case {names[first]} is past its critical load{also}, so the structure cannot reach these "
            f"results: it buckles at {factor} times the loads, {where}; {advice}"
        )
        return [Message(MOVING_PAST_CRITICAL, text)]
    text = (
        f"moving case {names[first]} may be {'past' if lower < 1 else 'near'} its critical load{also}: with the "
        f"greatest compression of every member at once, it buckles at {lower:.3g} times the loads, {where}; {advice}"
    )
    return [Message(MOVING_NEAR_CRITICAL, text)]


def _bounds(solution: Solution, forces: AxialRange) -> _Bounds | None:
    """None if it is far from buckling."""
    system = solution.system
    is_stretch = system.deformations.kind == STRETCH
    basic_forces = np.zeros((len(system.k), 1))
    basic_forces[np.flatnonzero(is_stretch), 0] = forces.least[system.deformations.member[is_stretch]]
    if not may_be_near(replace(solution, forces=basic_forces)):
        return None

    found = []
    for mode in modes_between_pins(system, forces.least, force_error=0.0, count=1):
        found.append(_Bounds(mode.factor, mode.factor, mode.members))
    no_loads = np.zeros((len(system.model.loads.cases), 1))
    round_off = 1e-10 * np.abs(basic_forces).max(axis=0)
    problem = BucklingProblem(system, FirstOrderState(basic_forces, no_loads, round_off, None, system.free), 1e3 * NEAR)
    if problem.is_compressed:
        found.extend(_bounds_of_joints(solution, problem, forces))
    if not found:
        return None
    past = [bounds for bounds in found if bounds.upper < 1]
    return min(past, key=lambda bounds: bounds.upper) if past else min(found, key=lambda bounds: bounds.lower)


def _bounds_of_joints(solution: Solution, problem: BucklingProblem, forces: AxialRange) -> list[_Bounds]:
    """The upper one is for the position that compresses the chief member most, were all others at their safest."""
    is_small = len(solution.system.free) <= SMALL
    spectrum = rough_mode(problem, solution.solver, STEPS if is_small else STEPS_IF_LARGE)
    if not len(spectrum.values):
        return []
    [mode] = modes_of(spectrum, force_error=0.0)
    space = spectrum.form.space
    certain = forces.greatest.copy()
    certain[mode.members[0]] = forces.least[mode.members[0]]
    squares = space.sampled(spectrum.vectors)[: len(space.member), 0] ** 2
    work = -(space.points.weight * squares) @ certain[space.member]
    return [_Bounds(mode.factor, 1 / work if work > 0 else np.inf, mode.members)]

"""What must be said of a moving or a seismic case that may come near its critical load."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.analysis.critical.restraints import is_stopped
from trussfe.analysis.critical.rough import FAINT, ROUGH_STEPS
from trussfe.analysis.critical.screen import NEAR, SMALL, may_be_near
from trussfe.analysis.eigen.buckling import (
    BucklingMode,
    BucklingProblem,
    FirstOrderState,
    buckling_modes,
    factor_without_bowing,
    is_proven_to_stand,
    modes_between_pins,
    modes_of,
)
from trussfe.analysis.eigen.spectrum import rough_mode
from trussfe.analysis.naming import like_cases, named_rows
from trussfe.analysis.statics.solution import Solution
from trussfe.elements.deformations import STRETCH
from trussfe.errors import AccuracyError
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints
from trussfe.system.assembly import System

FEW_CASES = 3  # with more, a look at all of them at once saves work

MOVING_PAST_CRITICAL = MessageKind(
    "moving-past-critical", "warning", "In a moving or a seismic case, the structure is past its critical load."
)
MOVING_NEAR_CRITICAL = MessageKind(
    "moving-near-critical", "note", "In a moving or a seismic case, the structure may be near its critical load."
)


class AxialRange(NamedTuple):
    """By member, over all positions of one moving case, in consistent units."""

    least: Floats
    greatest: Floats


class MovingBuckling(NamedTuple):
    messages: list[Message]  # one for all the moving cases, or none
    buckled: list[int]  # the cases that are certainly past their critical load, worst first


class _Bounds(NamedTuple):
    """On the lowest factor at any position."""

    lower: float  # were every member to have its greatest compression at once
    upper: float
    members: Ints


def buckling_in_moving_cases(solution: Solution, ranges: dict[int, AxialRange]) -> MovingBuckling:
    """`solution` is that of the standing cases."""
    if _are_all_milder(solution, ranges):
        return MovingBuckling([], [])
    bowing = _where_a_bar_bows_first(solution, ranges) if len(ranges) > FEW_CASES else {}
    bounds = {}
    for case, forces in ranges.items():
        found = bowing.get(case) or _bounds(solution, forces)
        if found:
            bounds[case] = found
    past = sorted((case for case in bounds if bounds[case].upper < 1), key=lambda case: bounds[case].upper)
    return MovingBuckling(_messages(solution, bounds, past), past)


def _are_all_milder(solution: Solution, ranges: dict[int, AxialRange]) -> bool:
    """Whether a standing case is near its critical load, and these are proven to stand for longer, and past 1."""
    system = solution.system
    if solution.critical_factor >= NEAR or len(system.free) > SMALL:
        return False
    least = np.min([forces.least for forces in ranges.values()], axis=0)
    state = _state(system, _basic_forces(system, least))
    try:
        return is_proven_to_stand(solution, state, max(solution.critical_factor, 1))
    except AccuracyError:
        return False


def _messages(solution: Solution, bounds: dict[int, _Bounds], past: list[int]) -> list[Message]:
    near = sorted((case for case in bounds if bounds[case].lower < NEAR), key=lambda case: bounds[case].lower)
    if not near:
        return []
    if not past and bounds[near[0]].lower >= max(solution.critical_factor, 1):  # a standing case is worse, and is named
        return []
    model = solution.system.model
    first, *others = past or near
    names = [case.name for case in model.cases]
    also = like_cases([names[case] for case in others])
    lower, upper, members = bounds[first]
    where = f"in {named_rows('member', model.members.ids, members, 4)}"
    advice = "put the load in a standing case, at its worst position, and run `trussfe buckle`"
    kind = "moving"
    if not model.cases[first].kind.moves:
        kind = "seismic"
        advice = "make those members stiffer, or give `only: tension` to braces that are meant to go slack"
    if past:
        factor = f"{upper:.3g}" if lower > 0.999 * upper else f"{upper:.3g} or less"
        text = (
            f"{kind} case {names[first]} is past its critical load{also}, so the structure cannot reach these "
            f"results: it buckles at {factor} times the loads, {where}; {advice}"
        )
        return [Message(MOVING_PAST_CRITICAL, text)]
    text = (
        f"{kind} case {names[first]} may be {'past' if lower < 1 else 'near'} its critical load{also}: with the "
        f"greatest compression of every member at once, it buckles at {lower:.3g} times the loads, {where}; {advice}"
    )
    return [Message(MOVING_NEAR_CRITICAL, text)]


def _bounds(solution: Solution, forces: AxialRange) -> _Bounds | None:
    """None if it is far from buckling."""
    system = solution.system
    basic_forces = _basic_forces(system, forces.least)
    if not may_be_near(replace(solution, forces=basic_forces)):
        return None

    state = _state(system, basic_forces)
    between_pins = modes_between_pins(system, forces.least, force_error=0.0, count=1)
    if between_pins and between_pins[0].factor < 1:  # a bar needs no other member's force to bow, so this is certain
        return _bounds_of(between_pins[0], forces)
    modes = [*between_pins, *_lowest_modes(solution, state)]
    return _bounds_of(min(modes, key=lambda mode: mode.factor), forces) if modes else None


def _where_a_bar_bows_first(solution: Solution, ranges: dict[int, AxialRange]) -> dict[int, _Bounds]:
    """The cases in which a bar bows before the rest could buckle, even with the most compression of all the cases."""
    system = solution.system
    modes = {case: modes_between_pins(system, forces.least, 0.0, count=1) for case, forces in ranges.items()}
    near = {case: found[0] for case, found in modes.items() if found and found[0].factor < NEAR}
    if len(near) <= FEW_CASES or len(system.free) > SMALL:
        return {}
    least = np.min([ranges[case].least for case in near], axis=0)
    state = _state(system, _basic_forces(system, least))
    try:
        of_the_rest = factor_without_bowing(solution, state, NEAR)
    except AccuracyError:
        return {}
    return {case: _bounds_of(mode, ranges[case]) for case, mode in near.items() if mode.factor < of_the_rest}


def _basic_forces(system: System, axial_forces: Floats) -> Floats:
    """(rows, 1), from the members' own."""
    is_stretch = system.deformations.kind == STRETCH
    basic_forces = np.zeros((len(system.k), 1))
    basic_forces[np.flatnonzero(is_stretch), 0] = axial_forces[system.deformations.member[is_stretch]]
    return basic_forces


def _state(system: System, basic_forces: Floats) -> FirstOrderState:
    no_loads = np.zeros((len(system.model.loads.cases), 1))
    round_off = 1e-10 * np.abs(basic_forces).max(axis=0)
    return FirstOrderState(basic_forces, no_loads, round_off, None, system.free)


def _lowest_modes(solution: Solution, state: FirstOrderState) -> list[BucklingMode]:
    """One or none. A large model gets only a few steps, as does one whose modes cannot be counted."""
    if len(solution.system.free) <= SMALL:
        with suppress(AccuracyError):
            return buckling_modes(solution, state, 1, below=NEAR)
    problem = BucklingProblem(solution.system, state, below=FAINT)
    if not problem.is_compressed:
        return []
    return modes_of(rough_mode(problem, solution.solver, ROUGH_STEPS), force_error=0.0)


def _bounds_of(mode: BucklingMode, forces: AxialRange) -> _Bounds:
    """The upper one is for the position that compresses the chief member most, were all others at their safest."""
    if mode.factor < 1 and is_stopped(mode):
        return _Bounds(mode.factor, np.inf, mode.members)
    space = mode.shape.space
    if space is None or mode.shape.unknowns is None:
        return _Bounds(mode.factor, mode.factor, mode.members)
    certain = forces.greatest.copy()
    certain[mode.members[0]] = forces.least[mode.members[0]]
    squares = space.points.weight * space.sampled(mode.shape.unknowns[:, None])[: len(space.member), 0] ** 2
    share = (squares @ certain[space.member]) / (squares @ forces.least[space.member])
    return _Bounds(mode.factor, mode.factor / share if share > 0 else np.inf, mode.members)

"""What a first-order analysis must say of a case that is near its critical load, or past it."""

import shlex
from dataclasses import replace

import numpy as np

from trussfe.analysis.critical.factors import CriticalLoads
from trussfe.analysis.critical.screen import NEAR, SMALL
from trussfe.analysis.eigen.buckling import (
    BucklingMode,
    BucklingProblem,
    FirstOrderState,
    modes_between_pins,
    modes_of,
)
from trussfe.analysis.eigen.spectrum import rough_mode
from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solution import Solution
from trussfe.errors import AccuracyError, ModelError
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Ints, Model
from trussfe.system.continuous.axial import bar_euler_loads, mean_axial_forces

MOST_CASES = 8  # of a small model: so many of the worst get a full analysis
ROUGH_STEPS = 4
FAINT = 100 * NEAR  # a rough estimate starts far above the true factor

CRITICAL_LOAD_UNCHECKED = MessageKind(
    "critical-load-unchecked", "note", "A case may be near its critical load, but that could not be checked."
)
NEAR_CRITICAL_LOAD = MessageKind(
    "near-critical-load", "note", "A case is near its critical load, so the true sway and moments are larger."
)
PAST_CRITICAL_LOAD = MessageKind(
    "past-critical-load", "warning", "A case is past its critical load, so the structure cannot reach its results."
)

LowestModes = dict[int, BucklingMode]  # by case


def with_buckling_messages(solution: Solution) -> Solution:
    """Each factor that it names is at or above the true one, so it never gives a false alarm."""
    is_small = len(solution.system.free) <= SMALL
    try:
        modes = _by_full_analysis(solution) if is_small else _by_few_steps(solution)
    except (AccuracyError, ModelError):
        text = "the critical load could not be checked, though a case may be near it; `trussfe buckle` says why"
        return replace(solution, messages=Messages([*solution.messages, Message(CRITICAL_LOAD_UNCHECKED, text)]))

    near = [case for case in _worst_first(modes) if modes[case].factor < NEAR]
    if not near:
        return solution
    past = [case for case in near if modes[case].factor < 1]
    kind = PAST_CRITICAL_LOAD if past else NEAR_CRITICAL_LOAD
    worst = modes[near[0]]
    message = Message(kind, _text(solution.system.model, past or near, worst, is_exact=is_small))
    return replace(solution, messages=Messages([*solution.messages, message]), critical_factor=worst.factor)


def _text(model: Model, cases: list[int], mode: BucklingMode, is_exact: bool) -> str:
    """`mode` is that of the first of the cases."""
    names = model.loads.names
    name = names[cases[0]]
    also = f" (like {named_rows('case', names, cases[1:], 4)})" if len(cases) > 1 else ""
    factor = f"{mode.factor:.3g}" if is_exact else f"{mode.factor:.3g} or less"
    buckles = f"buckles at {factor} times the loads, in {named_rows('member', model.members.ids, mode.members, 4)}"
    option = f" --case {shlex.quote(name)}" if len(names) > 1 else ""
    run = f"run `trussfe buckle MODEL{option}`"

    if mode.is_caught:
        return (
            f"in case {name}{also}, the structure without its slack bars {buckles}. It may then lean until one of "
            "those bars is tight again; solve with --second-order to see whether it stands"
        )
    if mode.factor <= 1:
        return (
            f"case {name} is past its critical load{also}, so the structure cannot reach these results: "
            f"it {buckles}; {run}"
        )
    is_near = f"case {name} is near its critical load{also}: it {buckles}"
    if mode.shape.bowing is not None:  # a bar that bows between its pins magnifies nothing
        return f"{is_near}; {run}"
    growth = 1 / (mode.factor - 1)
    return f"{is_near}; the true sway and moments may be {growth:.0%} larger: {run}, or solve with --second-order"


def _by_full_analysis(solution: Solution) -> LowestModes:
    cases = _carried_cases(solution).tolist()
    if len(cases) > MOST_CASES:
        cases = _worst_first(_by_few_steps(solution))[:MOST_CASES]
    critical = CriticalLoads(solution)
    lowest = {}
    for case in cases:
        modes = critical.modes(case, 1, below=NEAR)
        if modes:
            lowest[case] = modes[0]
    return lowest


def _by_few_steps(solution: Solution) -> LowestModes:
    """One rough mode, for the most compression that each member has in any case, and each case's work on that mode."""
    cases = _carried_cases(solution)
    lowest = _between_pins(solution, cases)
    problem = BucklingProblem(solution.system, FirstOrderState.of(solution, cases), below=FAINT)
    if not problem.is_compressed:
        return lowest
    spectrum = rough_mode(problem, solution.solver, ROUGH_STEPS)
    if not len(spectrum.values):
        return lowest

    [mode] = modes_of(spectrum, force_error=0.0)
    space = spectrum.form.space
    weighted_squares = space.lengths * space.sampled(spectrum.vectors)[:, 0] ** 2
    works = -weighted_squares @ problem.axial_forces(space)
    for case, work in zip(cases.tolist(), works.tolist(), strict=True):
        if work > 0:
            factor = 1 / work  # Rayleigh's quotient, as the mode's strain energy is 1
            if case not in lowest or factor < lowest[case].factor:
                lowest[case] = mode._replace(factor=factor)
    return lowest


def _between_pins(solution: Solution, cases: Ints) -> LowestModes:
    system = solution.system
    if np.isnan(bar_euler_loads(system)).all():
        return {}
    mean_forces = mean_axial_forces(system, solution.forces[:, cases])
    lowest = {}
    for case, forces in zip(cases.tolist(), mean_forces.T, strict=True):
        modes = modes_between_pins(system, forces, force_error=0.0, count=1)
        if modes:
            lowest[case] = modes[0]
    return lowest


def _worst_first(modes: LowestModes) -> list[int]:
    return sorted(modes, key=lambda case: modes[case].factor)


def _carried_cases(solution: Solution) -> Ints:
    return np.flatnonzero(~np.isnan(solution.force_error))

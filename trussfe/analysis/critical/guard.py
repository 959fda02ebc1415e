"""What a first-order analysis must say of a case that is near its critical load, or past it."""

import shlex
from dataclasses import replace

import numpy as np

from trussfe.analysis.critical.factors import CriticalLoads
from trussfe.analysis.critical.screen import NEAR, SMALL
from trussfe.analysis.eigen.buckling import Buckling, BucklingMode, Loading, between_pins, described
from trussfe.analysis.eigen.spectrum import rough_mode
from trussfe.analysis.statics.solution import Solution
from trussfe.errors import AccuracyError, ModelError, named
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Floats, Ints, Model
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


def with_buckling_messages(solution: Solution) -> Solution:
    """Each factor that it names is at or above the true one, so it never gives a false alarm."""
    is_small = len(solution.system.free) <= SMALL
    try:
        found = _by_full_analysis(solution) if is_small else _by_few_steps(solution)
    except (AccuracyError, ModelError):
        note = "the critical load could not be checked, though a case may be near it; `trussfe buckle` says why"
        return replace(solution, messages=Messages([*solution.messages, Message(CRITICAL_LOAD_UNCHECKED, note)]))
    near = sorted((case for case in found if found[case].factor < NEAR), key=lambda case: found[case].factor)
    if not near:
        return solution
    factor = found[near[0]].factor
    alike = [case for case in near if found[case].factor < (1 if factor < 1 else NEAR)]
    message = _message(solution.system.model, alike, found[near[0]], is_small)
    kind = PAST_CRITICAL_LOAD if factor < 1 else NEAR_CRITICAL_LOAD
    return replace(solution, messages=Messages([*solution.messages, Message(kind, message)]), critical_factor=factor)


def _message(model: Model, cases: list[int], mode: BucklingMode, is_exact: bool) -> str:
    """`mode` is that of the first of the cases."""
    name, *others = (model.loads.names[case] for case in cases)
    also = f" (like {named('case', others, 4)})" * bool(others)
    members = named("member", [model.members.ids[member] for member in mode.members], 4)
    buckles = f"buckles at {mode.factor:.3g}{'' if is_exact else ' or less'} times the loads, in {members}"
    command = "`trussfe buckle MODEL" + f" --case {shlex.quote(name)}" * (len(model.loads.names) > 1) + "`"
    if mode.is_caught:
        return (
            f"in case {name}{also}, the structure without its slack bars {buckles}. It may then lean until one of "
            "those bars is tight again; solve with --second-order to see whether it stands"
        )
    if mode.factor <= 1:
        return (
            f"case {name} is past its critical load{also}, so the structure cannot reach these results: "
            f"it {buckles}; run {command}"
        )
    remedy = f"run {command}"
    if mode.shape.bowing is None:
        growth = f"{1 / (mode.factor - 1):.0%}"
        remedy = f"the true sway and moments may be {growth} larger: {remedy}, or solve with --second-order"
    return f"case {name} is near its critical load{also}: it {buckles}; {remedy}"


def _by_full_analysis(solution: Solution) -> dict[int, BucklingMode]:
    cases = _carried(solution)
    if len(cases) > MOST_CASES:
        bounds = _by_few_steps(solution)
        cases = np.array(sorted(bounds, key=lambda case: bounds[case].factor)[:MOST_CASES], dtype=int)
    critical = CriticalLoads(solution)
    return {case: modes[0] for case in cases.tolist() if (modes := critical.modes(case, 1, NEAR))}


def _by_few_steps(solution: Solution) -> dict[int, BucklingMode]:
    """One rough mode, for the most compression that each member has in any case, and each case's work on that mode."""
    system, cases = solution.system, _carried(solution)
    found = _between_pins(solution, cases)
    problem = Buckling(system, Loading.of(solution, cases), below=FAINT)
    if not problem.is_compressed:
        return found
    spectrum = rough_mode(problem, solution.solver, ROUGH_STEPS)
    if len(spectrum.values):
        space, [mode] = spectrum.form.space, described(spectrum, 0.0)
        squares = space.points.weight * space.sampled(spectrum.vectors)[:, 0] ** 2
        works: Floats = -squares @ problem.axial_forces(space)  # the mode's strain energy is 1
        for case, work in zip(cases.tolist(), works.tolist(), strict=True):
            if work > 0 and (case not in found or 1 / work < found[case].factor):
                found[case] = mode._replace(factor=1 / work)
    return found


def _between_pins(solution: Solution, cases: Ints) -> dict[int, BucklingMode]:
    system = solution.system
    if np.isnan(bar_euler_loads(system)).all():
        return {}
    means = mean_axial_forces(system, solution.forces[:, cases]).T
    modes = (between_pins(system, mean, 0.0, 1) for mean in means)
    return {case: found[0] for case, found in zip(cases.tolist(), modes, strict=True) if found}


def _carried(solution: Solution) -> Ints:
    return np.flatnonzero(~np.isnan(solution.force_error))

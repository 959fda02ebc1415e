"""Many cases at once: a rough factor for each, and a proof that a group of them stands up to some factor."""

import numpy as np

from trussfe.analysis.critical.screen import NEAR
from trussfe.analysis.eigen.buckling import (
    BucklingMode,
    BucklingProblem,
    FirstOrderState,
    is_proven_to_stand,
    modes_between_pins,
    modes_of,
)
from trussfe.analysis.eigen.spectrum import rough_mode
from trussfe.analysis.statics.solution import Solution
from trussfe.errors import AccuracyError, ModelError
from trussfe.model import Ints
from trussfe.system.continuous.axial import bar_euler_loads, mean_axial_forces

ROUGH_STEPS = 4
FAINT = 100 * NEAR  # a rough estimate starts far above the true factor

LowestModes = dict[int, BucklingMode]  # by case


def rough_modes(solution: Solution, cases: Ints) -> LowestModes:
    """One rough mode, for the most compression that each member has in any case, and each case's work on that mode."""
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


def worst_first(modes: LowestModes) -> list[int]:
    return sorted(modes, key=lambda case: modes[case].factor)


def all_stand(solution: Solution, cases: list[int], factor: float) -> bool:
    """Whether none buckles under this factor, even with the most compression of any of them. False if in doubt."""
    try:
        return is_proven_to_stand(solution, FirstOrderState.of(solution, np.array(cases)), factor)
    except (AccuracyError, ModelError):  # each case may still be analysed alone
        return False

"""What `pretension` and `unstressed_length` add to a linear solution: the same to every case, with no factor."""

from dataclasses import replace

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.model import Floats
from trussfe.model.prestress import pretensions
from trussfe.numerics.arrays import EPSILON, max_norms, ratio
from trussfe.system.assembly import System


def bar_misfits(system: System) -> Floats:
    """By bar: the lack of fit that gives it its pretension between joints that do not move."""
    bars = system.geometry.bars
    forces = pretensions(system.model.members, system.geometry.flexible_lengths)[bars]
    return -ratio(forces, np.where(forces != 0, system.k[: len(bars)], 0))


def with_prestress(solution: Solution) -> Solution:
    system = solution.system
    if solution.by_statics:  # a determinate structure takes up a misfit without force
        return solution
    equations = solution.solver.equations
    misfits = np.zeros((len(system.k), 1))
    misfits[: len(system.geometry.bars), 0] = bar_misfits(system)
    no_loads = np.zeros((len(system.free), 1))
    movements, forces = solution.solver.solve(no_loads, misfits)

    # Its errors are those of one more step, and the round-off of what causes it.
    left_over = equations.out_of_balance(no_loads, forces)
    movement_step, force_step = solution.solver.solve(left_over)
    force_cause = max_norms(equations.k[:, None] * misfits)
    force_error = equations.force_size(force_step) + 64 * EPSILON * force_cause
    movement_error = equations.movement_size(movement_step) + 64 * EPSILON * max_norms(misfits)
    force_scale = np.maximum(solution.force_scale, np.maximum(equations.force_size(forces), force_cause))
    movement_scale = np.maximum(
        solution.movement_scale, np.maximum(equations.movement_size(movements), max_norms(misfits))
    )
    return replace(
        solution,
        movements=solution.movements + movements,
        forces=solution.forces + forces,
        equilibrium=ratio(solution.equilibrium * solution.force_scale + equations.load_size(left_over), force_scale),
        movement_error=ratio(solution.movement_error * solution.movement_scale + movement_error, movement_scale),
        force_error=ratio(solution.force_error * solution.force_scale + force_error, force_scale),
        movement_scale=movement_scale,
        force_scale=force_scale,
    )

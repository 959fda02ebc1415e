"""Solving every load case from one factorisation."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.statics.accuracy import estimate_errors, sensitivity_warnings
from trussfe.analysis.statics.missing import (
    by_statics_message,
    refuse_beds_without_stiffness,
    refuse_moments_on_hinges,
    refuse_unknown_weights,
)
from trussfe.analysis.statics.rigid import enforce_rigidity
from trussfe.analysis.statics.solution import Solution, with_combinations
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import AccuracyError, counted
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Floats
from trussfe.numerics.arrays import EPSILON, max_norms, ratio
from trussfe.progress import stage
from trussfe.system.assembly import System

# These three are relative errors.
UNTRUSTWORTHY = 0.1
VISIBLE = 1e-6  # in the digits that tables show
LEAST_ERROR = 1e-14  # what turning the solution into results may add

_CAUSES = (
    "look for a near mechanism, or for members that are far stiffer or shorter than the rest "
    "(`EA: rigid`, `EI: rigid` and `type: rigid` are exact)"
)

LOST_DIGITS = MessageKind("lost-digits", "warning", "Round-off reaches the digits that the tables show.")


class _Unverified(NamedTuple):
    """The solution of the load cases. The two causes give a size to results that should be zero throughout."""

    movements: Floats
    forces: Floats
    movement_cause: Floats
    force_cause: Floats


class Accuracy(NamedTuple):
    """Of the movements or of the forces, in each load case and combination."""

    scale: Floats
    error: Floats  # relative to the scale


def solve_system(system: System, method: str) -> Solution:
    return solve_cases(Solver(system, method, len(system.model.loads.cases)))


def solve_cases(solver: Solver) -> Solution:
    """The verified first-order solution, with every bar and support acting."""
    system = solver.system
    refuse_unknown_weights(system.model)
    refuse_beds_without_stiffness(system.model)
    refuse_moments_on_hinges(system)
    messages = Messages(solver.guarded.warnings)
    if solver.by_statics:
        messages.extend([by_statics_message(system)])
    stage("solving")
    unverified = _solve(solver, messages)
    stage("verifying")
    solution = _verified(solver, unverified, messages)
    if system.model.members.pretension is not None:
        from trussfe.analysis.statics.prestress import with_prestress

        solution = with_prestress(solution)
    solution.messages.extend(lost_digits(system.model.loads.names, solution.error))
    return solution


def lost_digits(case_names: list[str], errors: Floats) -> list[Message]:
    """A warning if the relative `errors` reach the digits that tables show. Raises if no digit is left."""
    errors = np.where(np.isnan(errors), np.inf, errors)
    error = errors.max()
    case = case_names[int(errors.argmax())]
    if error > UNTRUSTWORTHY:
        raise AccuracyError(f"the structure is stable, but no digit of case {case} can be trusted; {_CAUSES}")
    if error <= VISIBLE:
        return []
    digits = counted(int(-np.log10(error)), "significant digit")
    estimate = f"estimated error {error:.0e} in case {case}"
    text = f"only about {digits} of the largest results can be trusted ({estimate}); {_CAUSES}"
    return [Message(LOST_DIGITS, text)]


def _solve(solver: Solver, messages: Messages) -> _Unverified:
    """Impose the settlements and misfits, restore equilibrium, and then make the rigid rows rigid."""
    system = solver.system
    equations = solver.equations
    loads = system.model.loads
    stiffness_per_length = equations.k * system.row_sizes**2
    has_misfits = len(loads.settlements.node) > 0 or len(loads.strains.member) > 0

    if has_misfits and not solver.by_statics:
        misfits = system.B.times(system.settlements) - system.v0
        forces = equations.k[:, None] * misfits
        force_cause = max_norms(misfits / system.row_sizes[:, None]) * stiffness_per_length.min(initial=np.inf)
        movements, _ = equations.equilibrate(system.f, forces)
        movements += system.settlements
    else:
        forces = np.zeros((len(equations.k), len(loads.cases)))
        force_cause = np.zeros(len(loads.cases))
        movements, _ = equations.equilibrate(system.f, forces)

    first_movement = equations.movement_size(movements)  # rigid members may take all of it back
    if not solver.by_statics:
        messages.extend(enforce_rigidity(system, equations, movements, forces))
    if not (np.isfinite(max_norms(movements)).all() and np.isfinite(max_norms(forces)).all()):
        raise AccuracyError("the results overflow; look for extreme values among the loads and properties")
    greatest_stretch = equations.force_size(forces, 1 / stiffness_per_length)
    return _Unverified(movements, forces, np.maximum(first_movement, greatest_stretch), force_cause)


def _verified(solver: Solver, found: _Unverified, messages: Messages) -> Solution:
    """Estimate the errors of the load cases, and add the combinations."""
    system = solver.system
    equations = solver.equations
    residual = equations.out_of_balance(system.f, found.forces)
    errors = estimate_errors(system, equations, found.movements, found.forces, residual)
    if not messages.warnings:
        messages.extend(sensitivity_warnings(system, equations, found.forces, errors.force))

    # Loads that cancel at the joints still bend the members, and so set the least scale of the results.
    least_force = equations.load_size(system.absolute_loads, system.free.astype(float))
    flexibility = ratio(0.1 * system.free, solver.guarded.joint_stiffness)
    least_movement = equations.movement_size(system.absolute_loads, flexibility)

    movements = with_combinations(system, found.movements)
    movement_sizes = equations.movement_size(movements)
    of_movements = judge(system, movements, movement_sizes, errors.movement, least_movement, found.movement_cause)

    forces = with_combinations(system, found.forces)
    force_cause = np.where(least_force > 0, least_force, found.force_cause)
    of_forces = judge(system, forces, equations.force_size(forces), errors.force, least_force, force_cause)

    return Solution(
        system=system,
        solver=solver,
        movements=movements,
        forces=forces,
        by_statics=solver.by_statics,
        equilibrium=ratio(equations.load_size(with_combinations(system, residual)), of_forces.scale),
        movement_error=of_movements.error,
        force_error=of_forces.error,
        movement_scale=of_movements.scale,
        force_scale=of_forces.scale,
        messages=messages,
    )


def judge(system: System, values: Floats, size: Floats, error: Floats, least: Floats, cause: Floats) -> Accuracy:
    """`values` and their `size` include the combinations. `error`, the `least` scale and `cause` do not.

    Some columns should be zero throughout, as the forces of a determinate structure that is only heated. What is
    computed there is all round-off: it is cleared in place, and judged against the size of its `cause`.
    """
    weights = np.abs(system.model.loads.factors)
    if not np.isfinite(error).all():
        of_load_cases = np.where(np.isfinite(error), 0, np.inf)
        return Accuracy(size, np.append(of_load_cases, np.zeros(len(weights))))

    def summed_for_combinations(sizes: Floats) -> Floats:
        return np.concatenate([sizes, weights @ sizes])

    load_cases = slice(len(cause))
    combinations = slice(len(cause), None)
    own_scale = np.maximum(size[load_cases], least)
    error = summed_for_combinations(error + 8 * EPSILON * own_scale)
    cause = summed_for_combinations(np.maximum(cause, own_scale))
    vanishes = (size <= error) & (error <= 1e-3 * cause)
    values[:, vanishes] = 0

    own_scale = np.where(vanishes[load_cases], cause[load_cases], own_scale)
    if_cases_cancel = weights @ np.maximum(least, 1e-6 * own_scale)
    combined_scale = np.maximum(size[combinations], if_cases_cancel)
    scale = np.where(vanishes, cause, np.concatenate([own_scale, combined_scale]))
    error_of_lengths = 4 * system.row_round_off.max(initial=0)  # a stiffness contains up to the third power of one
    return Accuracy(scale, np.maximum(ratio(error, scale), max(LEAST_ERROR, error_of_lengths)))

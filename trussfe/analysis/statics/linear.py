"""Solving every load case from one factorisation."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.statics.accuracy import estimate_errors, sensitivity_warnings
from trussfe.analysis.statics.rigid import enforce_rigidity
from trussfe.analysis.statics.solution import Solution, with_combinations
from trussfe.analysis.statics.solver import Solver
from trussfe.elements.deformations import RIGIDITIES
from trussfe.errors import AccuracyError, ModelError, counted, named
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Bools, Floats, Model
from trussfe.numerics.arrays import EPSILON, max_norms, ratio
from trussfe.progress import stage
from trussfe.system.assembly import System

UNTRUSTWORTHY = 0.1
LEAST_ERROR = 1e-14  # what turning the solution into results may add
_HOW_TO_GIVE = {"EA": "E and A, or EA", "GJ": "J, with G or nu", "EIz": "E and I, or EI", "EIy": "E and Iy"}
_OR_RIGID = ", or `EA: rigid` to neglect stretching, as hand methods do"
_CAUSES = (
    "look for a near mechanism, or for members that are far stiffer or shorter than the rest "
    "(`EA: rigid`, `EI: rigid` and `type: rigid` are exact)"
)

SOLVED_BY_STATICS = MessageKind(
    "solved-by-statics",
    "note",
    "No member has a stiffness, so the forces come from equilibrium alone and there are no displacements.",
)
STIFFNESS_MISSING = MessageKind(
    "stiffness-missing", "warning", "Some members have no stiffness, so there are no displacements."
)
LOST_DIGITS = MessageKind("lost-digits", "warning", "Round-off reaches the digits that the tables show.")


class _Response(NamedTuple):
    """Of the load cases. The two causes give a size to results that should be zero throughout."""

    movements: Floats
    forces: Floats
    movement_cause: Floats
    force_cause: Floats
    notes: list[Message]


def solve_system(system: System, method: str) -> Solution:
    return solve_cases(Solver(system, method, len(system.model.loads.cases)))


def solve_cases(solver: Solver) -> Solution:
    system = solver.system
    _refuse_unknown_weights(system.model)
    refuse_moments_on_hinges(system)
    messages = Messages(solver.guarded.warnings)
    if solver.by_statics:
        kind = SOLVED_BY_STATICS if np.isnan(system.k[: system.member_rows]).all() else STIFFNESS_MISSING
        messages.add(kind, _statics_note(system))
    stage("solving")
    response = _respond(solver)
    messages.extend(response.notes)
    stage("verifying")
    solution = _verified(solver, response, messages)
    messages.extend(lost_digits(system.model.loads.names, solution.error))
    return solution


def _respond(solver: Solver) -> _Response:
    """Impose the settlements and misfits, restore equilibrium, and then make the rigid rows rigid."""
    system, equations, loads = solver.system, solver.equations, solver.system.model.loads
    k, sizes = equations.k, system.row_sizes
    forces: Floats = np.zeros((len(k), len(loads.cases)))
    softest_restraint = np.zeros(len(loads.cases))
    if imposed := not solver.by_statics and len(loads.settlements.node) + len(loads.strains.member) > 0:
        misfits = system.B.times(system.settlements) - system.v0
        forces = k[:, None] * misfits
        softest_restraint = max_norms(misfits / sizes[:, None]) * (k * sizes**2).min(initial=np.inf)
    movements, _ = equations.equilibrate(system.f, forces)
    if imposed:
        movements += system.settlements
    first_movement = equations.movement_size(movements)  # rigid members may take all of it back
    notes = [] if solver.by_statics else enforce_rigidity(system, equations, movements, forces)
    if not (np.isfinite(max_norms(movements)).all() and np.isfinite(max_norms(forces)).all()):
        raise AccuracyError("the results overflow; look for extreme values among the loads and properties")
    stretch = np.maximum(first_movement, equations.force_size(forces, 1 / (k * sizes**2)))
    return _Response(movements, forces, stretch, softest_restraint, notes)


def _verified(solver: Solver, response: _Response, messages: Messages) -> Solution:
    """Estimate the errors of the load cases, and add the combinations."""
    system, equations = solver.system, solver.equations
    residual = equations.out_of_balance(system.f, response.forces)
    movement_error, force_error = estimate_errors(system, equations, response.movements, response.forces, residual)
    if not messages.warnings:
        messages.extend(sensitivity_warnings(system, equations, response.forces, force_error))

    # Loads that cancel at the joints still bend the members, and so set the least scale of the results.
    least_force = equations.load_size(system.absolute_loads, system.free * 1.0)
    flexibility = ratio(0.1 * system.free, solver.guarded.joint_stiffness)
    least_movement = equations.movement_size(system.absolute_loads, flexibility)
    movements, forces = with_combinations(system, response.movements), with_combinations(system, response.forces)
    movement_scale, movement_error = _relative(
        system, movements, equations.movement_size(movements), movement_error, least_movement, response.movement_cause
    )
    force_cause = np.where(least_force > 0, least_force, response.force_cause)
    force_scale, force_error = _relative(
        system, forces, equations.force_size(forces), force_error, least_force, force_cause
    )
    return Solution(
        system=system,
        solver=solver,
        movements=movements,
        forces=forces,
        by_statics=solver.by_statics,
        equilibrium=ratio(equations.load_size(with_combinations(system, residual)), force_scale),
        movement_error=movement_error,
        force_error=force_error,
        movement_scale=movement_scale,
        force_scale=force_scale,
        messages=messages,
    )


def lost_digits(cases: list[str], errors: Floats) -> list[Message]:
    """A warning if the relative `errors` reach the digits that tables show. Raises if no digit is left."""
    errors = np.fmin(errors, np.inf)  # for NaN
    case, error = cases[int(errors.argmax())], errors.max()
    if error > UNTRUSTWORTHY:
        raise AccuracyError(f"the structure is stable, but no digit of case {case} can be trusted; {_CAUSES}")
    if error <= 1e-6:
        return []
    digits = counted(int(-np.log10(error)), "significant digit")
    estimate = f"estimated error {error:.0e} in case {case}"
    return [Message(LOST_DIGITS, f"only about {digits} of the largest results can be trusted ({estimate}); {_CAUSES}")]


def _relative(
    system: System, values: Floats, size: Floats, error: Floats, least: Floats, cause: Floats
) -> tuple[Floats, Floats]:
    """The scale and the relative error of each column. `error`, `least` and `cause` are of the load cases only.

    Some columns should be zero throughout, as the forces of a determinate structure that is only heated. What is
    computed there is all round-off: it is cleared, and judged against the size of its `cause`.
    """
    weights, cases = np.abs(system.model.loads.factors), len(cause)
    if not np.isfinite(error).all():
        return size, np.append(np.where(np.isfinite(error), 0, np.inf), np.zeros(len(weights)))
    own = np.maximum(size[:cases], least)
    error, cause = (np.append(part, weights @ part) for part in (error + 8 * EPSILON * own, np.maximum(cause, own)))
    vanishes = (size <= error) & (error <= 1e-3 * cause)
    values[:, vanishes] = 0
    own = np.where(vanishes[:cases], cause[:cases], own)
    of_combinations = np.maximum(size[cases:], weights @ np.maximum(least, 1e-6 * own))  # their cases may cancel
    scale = np.append(own, np.where(vanishes[cases:], cause[cases:], of_combinations))
    of_lengths = 4 * system.row_round_off.max(initial=0)  # a stiffness contains up to the third power of one
    return scale, np.maximum(ratio(error, scale), max(LEAST_ERROR, of_lengths))


def _refuse_unknown_weights(model: Model) -> None:
    """Only a member that is still to be sized gets this far without one."""
    if model.loads.self_weight.any() and (unknown := np.flatnonzero(np.isnan(model.members.weight)).tolist()):
        names = named("member", [model.members.ids[member] for member in unknown])
        raise ModelError(
            f"{model.members.places[unknown[0]]}: self_weight needs a section or A for {names}; "
            "give one, or let `trussfe size --save` choose it"
        )


def refuse_moments_on_hinges(system: System) -> None:
    model, loads = system.model, system.model.loads.forces
    if len(system.hinges.loaded):
        rows = np.flatnonzero(np.isin(loads.node, system.hinges.loaded) & loads.values[:, 3:].any(axis=1))
        raise ModelError(
            *(
                f"{loads.places[row]}: node {model.nodes.ids[loads.node[row]]} is a hinge, so nothing can resist "
                "this moment; put it on a member's end (`member` and `at`), or remove a release"
                for row in rows[:10].tolist()
            )
        )


def _statics_note(system: System) -> str:
    """Why there are no displacements. Raises if the forces depend on what is missing."""
    members, rows = system.model.members, system.deformations
    unknown: Bools = np.isnan(system.k[: system.member_rows])
    rigidities = np.array(RIGIDITIES)[rows.kind[unknown]]
    lacking = {name: np.unique(rows.member[unknown][rigidities == name]).tolist() for name in _HOW_TO_GIVE}
    gaps = [
        (
            members.places[found[0]],
            f"no {name} for {named('member', [members.ids[m] for m in found])}",
            _HOW_TO_GIVE[name] + _OR_RIGID * (name == "EA" and system.model.type == "frame"),
        )
        for name, found in lacking.items()
        if found
    ]
    redundancy = system.B.shape[0] - int(system.free.sum())
    if redundancy:
        why = f"the structure is statically indeterminate (degree {redundancy}), so its forces depend on stiffness"
        raise ModelError(*(f"{place}: {why}, and there is {gap}; give {remedy}" for place, gap, remedy in gaps))
    missing = "; ".join(f"there is {gap} (give {remedy})" for _, gap, remedy in gaps)
    return f"solved by statics, without displacements: {missing}"

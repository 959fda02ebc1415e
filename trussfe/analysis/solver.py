"""Solving every load case from one factorisation, behind a guard against mechanisms."""

from dataclasses import dataclass, replace

import numpy as np

from trussfe.analysis.accuracy import estimate_errors
from trussfe.analysis.assembly import System
from trussfe.analysis.factor import Singular
from trussfe.analysis.iteration import Equations
from trussfe.analysis.near_mechanism import NEARLY, distance_to_mechanism
from trussfe.analysis.restraints import restrained, shifted_solver, solver
from trussfe.analysis.rigid import enforce_rigidity, with_stand_ins
from trussfe.elements.arrays import EPSILON, dots, peaks, ratio, scatter
from trussfe.elements.deformations import RIGIDITIES
from trussfe.errors import AccuracyError, ModelError, named
from trussfe.model import Bools, Floats
from trussfe.progress import stage

UNTRUSTWORTHY = 0.1
LEAST_ERROR = 1e-14  # what turning the solution into results may add
_HOW_TO_GIVE = {"EA": "E and A, or EA", "GJ": "J, with G or nu", "EIz": "E and I, or EI", "EIy": "E and Iy"}
_CAUSES = "look for members that are far stiffer or shorter than the rest (`EA: rigid` is exact), or a near mechanism"


@dataclass(frozen=True, eq=False)
class Solution:
    """u and q of the load cases and then the combinations, one in each column, in consistent units."""

    system: System
    movements: Floats
    forces: Floats
    by_statics: bool  # the stiffnesses are unknown, so the movements mean nothing
    equilibrium: Floats  # these three are relative to the two scales
    movement_error: Floats
    force_error: Floats
    movement_scale: Floats
    force_scale: Floats
    notes: list[str]
    warnings: list[str]

    @property
    def error(self) -> Floats:
        return self.force_error if self.by_statics else np.maximum(self.movement_error, self.force_error)

    def combined(self, of_cases: Floats) -> Floats:
        return with_combinations(self.system, of_cases)


def with_combinations(system: System, of_cases: Floats) -> Floats:
    """Append the combinations to an array whose last axis runs over the load cases."""
    factors = system.model.loads.factors
    return np.concatenate([of_cases, of_cases @ factors.T], axis=-1) if len(factors) else of_cases


def solve_system(system: System, method: str) -> Solution:
    _refuse_moments_on_hinges(system)
    by_statics = bool(np.isnan(system.k).any())
    # The forces of a determinate structure are the same for any stiffness, so take the best conditioned.
    equations, warnings = _guarded_equations(
        system, system.row_sizes**-2 if by_statics else with_stand_ins(system), method
    )
    notes: list[str] = []
    if by_statics:
        (notes if np.isnan(system.k[: system.member_rows]).all() else warnings).append(_statics_note(system))

    stage("solving")
    loads = system.model.loads
    imposed = not by_statics and len(loads.settlements.node) + len(loads.strains.member) > 0
    forces: Floats = np.zeros((system.B.shape[0], len(loads.cases)))
    if imposed:
        forces = equations.k[:, None] * (system.B.times(system.settlements) - system.v0)
    restrained_force = equations.force_size(forces)
    movements, _ = equations.equilibrate(system.f, forces)
    if imposed:
        movements += system.settlements
    first_movement = equations.movement_size(movements)  # rigid members may take all of it back
    if not by_statics:
        notes += enforce_rigidity(system, equations, movements, forces)

    stage("verifying")
    if not (np.isfinite(movements).all() and np.isfinite(forces).all()):
        raise AccuracyError("the results overflow; look for extreme values among the loads and properties")
    residual = equations.out_of_balance(system.f, forces)
    movement_error, force_error = estimate_errors(system, equations, movements, forces, residual)
    elastic_movement = np.maximum(first_movement, peaks(forces / (equations.k * system.row_sizes)[:, None]))
    movements, forces = with_combinations(system, movements), with_combinations(system, forces)
    movement_scale, movement_error = _relative(
        system, movements, equations.movement_size(movements), movement_error, elastic_movement
    )
    force_scale, force_error = _relative(system, forces, equations.force_size(forces), force_error, restrained_force)
    equilibrium = ratio(equations.load_size(with_combinations(system, residual)), force_scale)
    solution = Solution(
        system,
        movements,
        forces,
        by_statics,
        equilibrium,
        movement_error,
        force_error,
        movement_scale,
        force_scale,
        notes,
        warnings,
    )
    error = np.nan_to_num(solution.error, nan=np.inf, posinf=np.inf)
    if error.max() > UNTRUSTWORTHY:
        case = system.model.loads.names[int(error.argmax())]
        raise AccuracyError(f"the structure is stable, but no digit of case {case} can be trusted; {_CAUSES}")
    if error.max() > 1e-6:
        case, digits = system.model.loads.names[int(error.argmax())], int(-np.log10(error.max()))
        warnings.append(
            f"only about {digits} significant digits of the largest results can be trusted (estimated error "
            f"{error.max():.0e} in case {case}); {_CAUSES}"
        )
    return solution


def _relative(system: System, values: Floats, size: Floats, error: Floats, cause: Floats) -> tuple[Floats, Floats]:
    """The scale and the relative error of each column.

    Some columns should be zero throughout, as the forces of a determinate structure that is only heated. What is
    computed there is all round-off: it is cleared, and judged against the size of its `cause`.
    """
    weights = np.abs(system.model.loads.factors)
    cause = np.maximum(cause, size[: len(cause)])
    if not np.isfinite(error).all():
        return size, np.append(np.where(np.isfinite(error), 0, np.inf), np.zeros(len(weights)))
    error = error + 8 * EPSILON * size[: len(cause)]
    error, cause = np.append(error, weights @ error), np.append(cause, weights @ cause)
    vanishes = (size <= error) & (error <= 1e-7 * cause)
    values[:, vanishes] = 0
    scale = np.where(vanishes, cause, size)
    return scale, np.maximum(ratio(error, scale), LEAST_ERROR)


def _guarded_equations(system: System, k: Floats, method: str) -> tuple[Equations, list[str]]:
    """Factorise, and pass the factor only if two random loads show no sign of a mechanism.

    The real loads are no guard: they miss a mechanism that they do not drive.
    """
    stiffness = system.B.gram(k)
    weights = _joint_means(system, stiffness.diagonal())
    if not np.isfinite(weights).all():
        raise AccuracyError("the stiffnesses overflow; look for extreme values among the lengths and properties")
    stiffness = restrained(stiffness, system.free, method)
    turns = system.translations < system.shape[1]
    equations = Equations(system.B, k, system.free, np.copy, *((system.reach, system.row_sizes) if turns else ()))
    stage("factorising")
    try:
        equations = replace(equations, solve=solver(stiffness, system.free))
        stage("verifying")
        sound, suspect = _probe(system, equations, weights)
    except Singular:
        sound, suspect = False, True
    if not suspect:
        return equations, []

    from trussfe.analysis.stability import require_stable

    if sound:
        return equations, require_stable(system)
    equations = replace(equations, solve=np.copy)  # frees the factor before the next is made
    warnings = require_stable(system)
    stage("factorising")
    shifts = (4 * EPSILON, 1e-14, 1e-12)
    return replace(equations, solve=shifted_solver(stiffness, system.free, weights, shifts)), warnings


def _probe(system: System, equations: Equations, weights: Floats) -> tuple[bool, bool]:
    """Whether the factor is accurate, and whether the geometry needs the full test."""
    if not system.free.any():
        return True, False
    loads = scatter(len(weights), 2, seed=3) * np.sqrt(weights * system.free)[:, None]
    movements = equations.solve(loads)
    if not np.isfinite(movements).all():
        return False, True
    strains = system.B.times(movements)
    forces = strains * equations.k[:, None]
    energy = dots(strains, forces)
    sound = bool((np.abs(ratio(energy, dots(loads, movements)) - 1) <= 1e-6).all())
    # A factor can be accurate for a joint that only round-off holds, so look at the stiffness itself too.
    stiffness = ratio(energy, dots(movements, movements * weights[:, None]))
    softer = int(stiffness.argmin())
    if not sound or stiffness[softer] < max(1e-12, (100 * system.row_round_off.max(initial=0)) ** 2):
        return sound, True
    return True, distance_to_mechanism(system, movements[:, softer], forces[:, softer])[0] < 5 * NEARLY


def _joint_means(system: System, diagonal: Floats) -> Floats:
    """Each joint's mean stiffness in translation and in rotation, which turning the model does not change."""
    joints = diagonal.reshape(system.shape).copy()
    for part in joints[:, : system.translations], joints[:, system.translations :]:
        if part.size:
            part[:] = part.mean(axis=1, keepdims=True)
    return joints.ravel()


def _refuse_moments_on_hinges(system: System) -> None:
    model, loads = system.model, system.model.loads.forces
    if len(system.hinges.loaded):
        rows = np.flatnonzero(np.isin(loads.node, system.hinges.loaded) & loads.values[:, 3:].any(axis=1))
        raise ModelError(
            *(
                f"{loads.places[row]}: node {model.nodes.ids[loads.node[row]]} is a hinge, where nothing takes this "
                "moment; put it on a member's end (`member` and `at`), or take away a release"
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
            _HOW_TO_GIVE[name],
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

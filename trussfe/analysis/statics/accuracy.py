"""How wrong a solution may be.

The structure is solved once more, for the errors that the solution may contain: its out-of-balance forces, and random
loads and misfits as large as the round-off in B and in the coordinates. The response, with a margin, is the estimate.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.stability.near_mechanism import NEARLY
from trussfe.analysis.statics.rigid import restore_lengths
from trussfe.elements.deformations import STRETCH
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import EPSILON, noise, norms, ratio, sum_by
from trussfe.numerics.iteration import Equations
from trussfe.system.assembly import System

MARGIN = 10
FEW_CASES = 2
NEGLIGIBLE = 1e-9
SAMPLE_BUDGET = 400_000  # entries of q: small models get more samples, as their response has fewer terms to average
JOINT_SHIFTS = 4  # how many random sets of shifted joints are tried

SENSITIVE_FORCES = MessageKind(
    "sensitive-forces", "warning", "The forces in some members depend on the last digits of the coordinates."
)


class Errors(NamedTuple):
    """For each case, the likely greatest error."""

    movement: Floats  # as a length
    force: Floats  # of a member, as a force


class _Solved(NamedTuple):
    """What the round-off is in proportion to. Each has a column for each case."""

    movements: Floats
    forces: Floats
    v0: Floats
    absolute_loads: Floats
    residual: Floats


class _RoundOff(NamedTuple):
    """Random draws, side by side, of what round-off amounts to."""

    loads: Floats
    restrained_forces: Floats


def estimate_errors(
    system: System, equations: Equations, movements: Floats, forces: Floats, residual: Floats
) -> Errors:
    """The errors of a solution that leaves `residual` out of balance."""
    solved = _Solved(movements, forces, system.v0, system.absolute_loads, residual)
    is_costly = forces.shape[1] > FEW_CASES and forces.size > SAMPLE_BUDGET
    if is_costly and not len(system.rigid):
        errors = _negligible_errors(system, equations, solved)
        if errors is not None:
            return errors
    return _estimate(system, equations, solved)


def _negligible_errors(system: System, equations: Equations, solved: _Solved) -> Errors | None:
    """From one case that is everywhere as large as any of them. None unless even its errors are negligible."""
    force_sizes = equations.force_size(solved.forces)
    count = len(force_sizes)
    weights = ratio(np.ones(count), force_sizes)
    mixed_residual = solved.residual @ (weights * np.sign(noise(count, seed=6)))
    envelope = _Solved(
        movements=_envelope(solved.movements, weights),
        forces=_envelope(solved.forces, weights),
        v0=_envelope(solved.v0, weights),
        absolute_loads=_envelope(solved.absolute_loads, weights),
        residual=mixed_residual[:, None],
    )
    per_force = _estimate(system, equations, envelope)
    errors = Errors(per_force.movement * force_sizes, per_force.force * force_sizes)

    movement_sizes = equations.movement_size(solved.movements)
    if movement_sizes[force_sizes == 0].any():  # a case that moves without any force is not in the envelope
        return None
    if per_force.force < NEGLIGIBLE and (errors.movement <= NEGLIGIBLE * movement_sizes).all():
        return errors
    return None


def _envelope(values: Floats, weights: Floats) -> Floats:
    """One column: the largest weighted size in each row. It works in blocks that fit the cache."""
    blocks = np.array_split(values, len(values) // 4096 + 1)
    return np.concatenate([(np.abs(block) * weights).max(axis=1, keepdims=True) for block in blocks])


def _estimate(system: System, equations: Equations, solved: _Solved) -> Errors:
    cases = solved.forces.shape[1]
    affordable = SAMPLE_BUDGET // max(solved.forces.size, 1)
    samples = min(max(affordable, 2), 6)
    together = samples if system.B.is_dense else 1  # a large model's draws take much memory
    turn_sizes = system.row_round_off / EPSILON * norms(system.B.values[:, 1, : system.translations])
    draws = [_round_off(system, equations, solved, turn_sizes, seed, together) for seed in range(0, samples, together)]

    loads = np.tile(solved.residual, samples) + np.hstack([draw.loads for draw in draws])
    loads += np.tile(solved.absolute_loads, samples) * _noise_for_cases(len(loads), samples, cases, 7) * (2 * EPSILON)
    forces = np.hstack([draw.restrained_forces for draw in draws])
    movements, converged = equations.estimate(loads, forces)
    restore_lengths(system, equations, movements, forces, 1e-6)

    def worst_of_samples(sizes: Floats) -> Floats:
        return MARGIN * np.where(converged, sizes, np.inf).reshape(samples, cases).max(axis=0)

    return Errors(worst_of_samples(equations.movement_size(movements)), worst_of_samples(equations.force_size(forces)))


def _noise_for_cases(rows: int, draws: int, cases: int, seed: int) -> Floats:
    """(rows, draws * cases): each draw is the same for all its cases."""
    return noise(rows, draws, seed=seed).repeat(cases, axis=1)


def _round_off(
    system: System, equations: Equations, solved: _Solved, turn_sizes: Floats, seed: int, draws: int
) -> _RoundOff:
    """`turn_sizes` is how far rounded coordinates may turn each row. It and the errors of B are in `EPSILON`s."""
    B = system.B
    cases = solved.forces.shape[1]
    errors_of_B = noise(draws, *B.values.shape, seed=10 + seed)
    turns = [errors_of_B[:, :, 0, axis] * turn_sizes for axis in range(system.translations)]
    errors_of_B *= B.values

    misfits = B.each_times(errors_of_B, EPSILON * solved.movements)
    if solved.v0.any():
        misfits += np.tile(solved.v0, draws) * (EPSILON * _noise_for_cases(B.shape[0], draws, cases, 20 + seed))
    rigid = system.rigid
    if len(rigid):
        misfits[rigid] += np.tile(B.times(solved.movements)[rigid] - solved.v0[rigid], draws)
    misfits *= equations.k[:, None]  # in place, they become the forces that restrain them

    # Rounded coordinates turn a member as a whole. That upsets equilibrium, but the members still fit together.
    for axis, turn in enumerate(turns):
        errors_of_B[:, :, 0, axis] -= turn
        errors_of_B[:, :, 1, axis] += turn
    loads = B.each_times(errors_of_B, EPSILON * solved.forces, transposed=True)
    return _RoundOff(loads, restrained_forces=misfits)


def sensitivity_warnings(system: System, equations: Equations, forces: Floats, errors: Floats) -> list[Message]:
    """A warning if the forces depend on the last digits of the coordinates, as in nearly straight rigid members.

    Such forces magnify round-off too, so the estimated `errors` of the forces tell when it is worth a look.
    """
    if system.translations < 2:
        return []
    sizes = equations.force_size(forces)
    case = int(ratio(errors, sizes).argmax())
    usual_error = sizes[case] * system.row_round_off.max() / NEARLY
    if not usual_error < errors[case] < sizes[case]:
        return []

    rows = np.flatnonzero(system.deformations.kind == STRETCH)
    changes = _changes_if_joints_shift(system, equations, rows, forces[rows, case])
    sensitive_rows = rows[np.abs(changes).max(axis=1) > 0.5 * sizes[case]]
    if not len(sensitive_rows):
        return []
    names = named_rows("member", system.model.members.ids, system.deformations.member[sensitive_rows])
    text = (
        f"nearly a mechanism of bars: shifting joints by {NEARLY:.1%} of a member's length would greatly change the "
        f"force in {names}; if they are meant to be in line, give exact coordinates, such as 1/3 for 0.333"
    )
    return [Message(SENSITIVE_FORCES, text)]


def _changes_if_joints_shift(system: System, equations: Equations, rows: Ints, axial_forces: Floats) -> Floats:
    """(rows, JOINT_SHIFTS): how the axial forces in these rows change if the joints are shifted a little at random."""
    geometry = system.geometry
    joints = system.shape[0]
    translations = system.translations
    members = system.deformations.member[rows]
    start, end = system.model.members.ends[members].T
    along = geometry.directions[members, :translations, None]

    shifts = noise(joints, translations, JOINT_SHIFTS, seed=8) * (NEARLY * geometry.shortest_at_joints())[:, None, None]
    turns = (shifts[end] - shifts[start]) / geometry.lengths_between_nodes[members, None, None]
    turns -= along * (along * turns).sum(axis=1, keepdims=True)
    pushes = turns * axial_forces[:, None, None]  # a member that has turned pushes its joints sideways
    loads = np.zeros((*system.shape, JOINT_SHIFTS))
    loads[:, :translations] = sum_by(start, pushes, joints) - sum_by(end, pushes, joints)

    changes = np.zeros((len(equations.k), JOINT_SHIFTS))
    movements, _ = equations.equilibrate(system.in_joint_axes(loads.reshape(-1, JOINT_SHIFTS)), changes, roughly=True)
    restore_lengths(system, equations, movements, changes, 1e-6)
    return changes[rows]

"""How wrong a solution may be.

The structure is solved once more, for the errors that the solution may contain: its out-of-balance forces, and random
loads and misfits as large as the round-off in B and in the coordinates. The response, with a margin, is the estimate.
"""

import numpy as np

from trussfe.analysis.stability.near_mechanism import NEARLY
from trussfe.analysis.statics.rigid import restore_lengths
from trussfe.elements.deformations import STRETCH
from trussfe.errors import named
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats
from trussfe.numerics.arrays import EPSILON, noise, norms, ratio, sum_by
from trussfe.numerics.iteration import Equations
from trussfe.system.assembly import System

MARGIN = 10
FEW_CASES, NEGLIGIBLE = 2, 1e-9
SAMPLE_BUDGET = 400_000  # entries of q: small models get more samples, as their response has fewer terms to average

SENSITIVE_FORCES = MessageKind(
    "sensitive-forces", "warning", "The forces in some members depend on the last digits of the coordinates."
)


def estimate_errors(
    system: System, equations: Equations, movements: Floats, forces: Floats, residual: Floats
) -> tuple[Floats, Floats]:
    """For each case, the likely greatest error of a movement (as a length) and of a member force (as a force)."""
    cases = forces.shape[1]
    if cases > FEW_CASES and forces.size > SAMPLE_BUDGET and not len(system.rigid):
        # One case that is everywhere as large as any of them serves for all, if even its errors are negligible.
        sizes = equations.force_size(forces)
        weights = ratio(np.ones(cases), sizes)
        u, q, v0, f = (_envelope(values, weights) for values in (movements, forces, system.v0, system.absolute_loads))
        mixed = residual @ (weights * np.sign(noise(cases, seed=6)))
        movement, force = _estimate(system, equations, u, q, v0, f, mixed[:, None])
        moves = equations.movement_size(movements)
        if force < NEGLIGIBLE and (movement * sizes <= NEGLIGIBLE * moves).all() and not moves[sizes == 0].any():
            return movement * sizes, force * sizes
    return _estimate(system, equations, movements, forces, system.v0, system.absolute_loads, residual)


def sensitivity_warnings(system: System, equations: Equations, forces: Floats, errors: Floats) -> list[Message]:
    """A warning if the forces depend on the last digits of the coordinates, as in nearly straight rigid members.

    Such forces magnify round-off too, so the estimated `errors` tell when it is worth a look.
    """
    sizes, geometry, moves = equations.force_size(forces), system.geometry, system.translations
    case = int(ratio(errors, sizes).argmax())
    if moves < 2 or not sizes[case] > errors[case] > sizes[case] * system.row_round_off.max() / NEARLY:
        return []
    rows = np.flatnonzero(system.deformations.kind == STRETCH)
    members = system.deformations.member[rows]
    ends, along = system.model.members.ends[members], geometry.directions[members, :moves, None]
    shifts = noise(system.shape[0], moves, 4, seed=8) * (NEARLY * geometry.shortest_at_joints())[:, None, None]
    turns = (shifts[ends[:, 1]] - shifts[ends[:, 0]]) / geometry.lengths[members, None, None]
    pushes = (turns - along * (along * turns).sum(axis=1, keepdims=True)) * forces[rows, case, None, None]
    loads = np.zeros((*system.shape, 4))
    loads[:, :moves] = sum_by(ends[:, 0], pushes, len(loads)) - sum_by(ends[:, 1], pushes, len(loads))
    changes = np.zeros((len(forces), 4))
    moved, _ = equations.equilibrate(system.in_joint_axes(loads.reshape(-1, 4)), changes, roughly=True)
    restore_lengths(system, equations, moved, changes, 1e-6)
    shaky = members[np.abs(changes[rows]).max(axis=1) > 0.5 * sizes[case]]
    if not len(shaky):
        return []
    names = named("member", [system.model.members.ids[member] for member in shaky])
    return [
        Message(
            SENSITIVE_FORCES,
            f"nearly a mechanism of bars: shifting joints by {NEARLY:.1%} of a member's length would greatly change the "
            f"force in {names}; if they are meant to be in line, give exact coordinates, such as 1/3 for 0.333",
        )
    ]


def _envelope(values: Floats, weights: Floats) -> Floats:
    blocks = np.array_split(values, len(values) // 4096 + 1)
    return np.concatenate([(np.abs(block) * weights).max(axis=1, keepdims=True) for block in blocks])


def _estimate(
    system: System,
    equations: Equations,
    movements: Floats,
    forces: Floats,
    v0: Floats,
    absolute: Floats,
    residual: Floats,
) -> tuple[Floats, Floats]:
    cases = forces.shape[1]
    samples = min(max(SAMPLE_BUDGET // max(forces.size, 1), 2), 6)
    together = samples if system.B.is_dense else 1  # a large model's draws take much memory
    turn_sizes = system.row_round_off / EPSILON * norms(system.B.values[:, 1, : system.translations])
    draws = [
        _round_off(system, equations, movements, forces, v0, turn_sizes, first, together)
        for first in range(0, samples, together)
    ]
    loads = np.tile(residual, samples) + np.hstack([load for load, _ in draws])
    loads += np.tile(absolute, samples) * noise(len(absolute), samples, seed=7).repeat(cases, axis=1) * (2 * EPSILON)
    errors = np.hstack([prestress for _, prestress in draws])
    moved, converged = equations.estimate(loads, errors)
    restore_lengths(system, equations, moved, errors, 1e-6)
    movement, force = (
        MARGIN * np.where(converged, size, np.inf).reshape(samples, cases).max(axis=0)
        for size in (equations.movement_size(moved), equations.force_size(errors))
    )
    return movement, force


def _round_off(
    system: System,
    equations: Equations,
    movements: Floats,
    forces: Floats,
    v0: Floats,
    turn_sizes: Floats,
    seed: int,
    draws: int,
) -> tuple[Floats, Floats]:
    """Random draws, side by side, of the loads and the restrained forces that round-off amounts to.

    `turn_sizes` and the errors of B are in units of `EPSILON`.
    """
    B, cases = system.B, forces.shape[1]
    errors = noise(draws, *B.values.shape, seed=10 + seed)
    turns = [errors[:, :, 0, axis] * turn_sizes for axis in range(system.translations)]
    errors *= B.values
    misfits = B.each_times(errors, EPSILON * movements)
    if v0.any():
        misfits += np.tile(v0, draws) * (EPSILON * noise(B.shape[0], draws, seed=20 + seed)).repeat(cases, axis=1)
    if len(rigid := system.rigid):
        misfits[rigid] += np.tile(B.times(movements)[rigid] - v0[rigid], draws)
    misfits *= equations.k[:, None]
    # Rounded coordinates turn a member as a whole. That upsets equilibrium, but the members still fit together.
    for axis, turn in enumerate(turns):
        errors[:, :, 0, axis] -= turn
        errors[:, :, 1, axis] += turn
    return B.each_times(errors, EPSILON * forces, transposed=True), misfits

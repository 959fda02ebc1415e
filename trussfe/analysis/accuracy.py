"""How wrong a solution may be.

The structure is solved once more, for the errors that the solution may hold: its out-of-balance forces, and random
loads and misfits as large as the round-off in B and in the coordinates. The response, with a margin, is the estimate.
"""

import numpy as np

from trussfe.analysis.assembly import System
from trussfe.analysis.iteration import Equations
from trussfe.elements.arrays import EPSILON, norms, ratio, scatter
from trussfe.model import Floats

MARGIN = 10
FEW_CASES, NEGLIGIBLE = 2, 1e-9
SAMPLE_BUDGET = 400_000  # entries of q: small models get more samples, as their response has fewer terms to average


def estimate_errors(
    system: System, equations: Equations, movements: Floats, forces: Floats, residual: Floats
) -> tuple[Floats, Floats]:
    """For each case, the likely greatest error of a movement (as a length) and of a member force (as a force)."""
    cases = forces.shape[1]
    if cases > FEW_CASES and forces.size > SAMPLE_BUDGET and not np.isinf(system.k).any():
        # One case that is everywhere as large as any of them serves for all, if even its errors are negligible.
        sizes = equations.force_size(forces)
        weights = ratio(np.ones(cases), sizes)
        u, q, v0 = (_envelope(values, weights) for values in (movements, forces, system.v0))
        mixed = residual @ (weights * np.sign(scatter(cases, seed=6)))
        movement, force = _estimate(system, equations, u, q, v0, mixed[:, None])
        moves = equations.movement_size(movements)
        if force < NEGLIGIBLE and (movement * sizes <= NEGLIGIBLE * moves).all() and not moves[sizes == 0].any():
            return movement * sizes, force * sizes
    return _estimate(system, equations, movements, forces, system.v0, residual)


def _envelope(values: Floats, weights: Floats) -> Floats:
    blocks = np.array_split(values, len(values) // 4096 + 1)
    return np.concatenate([(np.abs(block) * weights).max(axis=1, keepdims=True) for block in blocks])


def _estimate(
    system: System, equations: Equations, movements: Floats, forces: Floats, v0: Floats, residual: Floats
) -> tuple[Floats, Floats]:
    cases = forces.shape[1]
    samples = int(np.clip(SAMPLE_BUDGET // max(forces.size, 1), 2, 6))
    noise = [_round_off(system, equations, movements, forces, v0, sample) for sample in range(samples)]
    loads = np.hstack([residual + load for load, _ in noise])
    errors = np.hstack([prestress for _, prestress in noise])
    moved, converged = equations.equilibrate(loads, errors, roughly=True)
    movement, force = (
        MARGIN * np.where(converged, size, np.inf).reshape(samples, cases).max(axis=0)
        for size in (equations.movement_size(moved), equations.force_size(errors))
    )
    return movement, force


def _round_off(
    system: System, equations: Equations, movements: Floats, forces: Floats, v0: Floats, sample: int
) -> tuple[Floats, Floats]:
    """One random draw of the loads and the restrained forces that round-off amounts to."""
    B, moves = system.B, system.translations
    errors = scatter(*B.values.shape, seed=10 + sample)
    turns = errors[:, 0, :moves] * (system.row_round_off * norms(B.values[:, 1, :moves]))[:, None]
    errors *= B.values
    errors *= EPSILON
    misfits = B.with_values(errors).times(movements)
    if v0.any():
        misfits += v0 * (EPSILON * scatter(B.shape[0], 1, seed=20 + sample))
    rigid = np.flatnonzero(np.isinf(system.k))
    if len(rigid):
        misfits[rigid] += B.times(movements)[rigid] - v0[rigid]
    misfits *= equations.k[:, None]
    # Rounded coordinates turn a member as a whole. That upsets equilibrium, but the members still fit together.
    errors[:, 0, :moves] -= turns
    errors[:, 1, :moves] += turns
    return B.with_values(errors).transposed_times(forces), misfits

"""How wrong a solution may be.

The structure is solved once more, for the errors that the solution may hold: its out-of-balance forces, and random
loads and misfits as large as the round-off in B and in the coordinates. The response, with a margin, is the estimate.
"""

import numpy as np

from trussfe.analysis.assembly import System
from trussfe.analysis.iteration import Equations
from trussfe.elements.arrays import EPSILON, norms, scatter
from trussfe.model import Floats

MARGIN = 10
SAMPLE_BUDGET = 400_000  # entries of q: small models get more samples, as their response has fewer terms to average


def estimate_errors(
    system: System, equations: Equations, movements: Floats, forces: Floats, residual: Floats
) -> tuple[Floats, Floats]:
    """For each case, the likely greatest error of a movement (as a length) and of a member force (as a force)."""
    cases = forces.shape[1]
    samples = int(np.clip(SAMPLE_BUDGET // max(forces.size, 1), 2 if cases <= 2 else 1, 6))
    noise = [_round_off(system, equations, movements, forces, sample) for sample in range(samples)]
    loads = np.hstack([residual + load for load, _ in noise])
    errors = np.hstack([prestress for _, prestress in noise])
    moved, converged = equations.equilibrate(loads, errors, roughly=True)
    movement, force = (
        MARGIN * np.where(converged, size, np.inf).reshape(samples, cases).max(axis=0)
        for size in (equations.movement_size(moved), equations.force_size(errors))
    )
    return movement, force


def _round_off(
    system: System, equations: Equations, movements: Floats, forces: Floats, sample: int
) -> tuple[Floats, Floats]:
    """One random draw of the loads and the restrained forces that round-off amounts to."""
    B, moves = system.B, system.translations
    errors = scatter(*B.values.shape, seed=10 + sample)
    turns = errors[:, 0, :moves] * (system.row_round_off * norms(B.values[:, 1, :moves]))[:, None]
    errors *= B.values
    errors *= EPSILON
    misfits = B.with_values(errors).times(movements)
    if system.v0.any():
        misfits += system.v0 * (EPSILON * scatter(B.shape[0], 1, seed=20 + sample))
    rigid = np.flatnonzero(np.isinf(system.k))
    if len(rigid):
        misfits[rigid] += B.times(movements)[rigid] - system.v0[rigid]
    misfits *= equations.k[:, None]
    # Rounded coordinates turn a member as a whole. That upsets equilibrium, but the members still fit together.
    errors[:, 0, :moves] -= turns
    errors[:, 1, :moves] += turns
    return B.with_values(errors).transposed_times(forces), misfits

"""How stiff a row of B may be. A stiff row stands in well for a rigid one, but its round-off drowns the soft rows.

In K, which adds them all up, a movement x has its energy wrong by about EPSILON times x diag(K) x.
"""

import numpy as np

from trussfe.analysis.statics.solver import Solver
from trussfe.model import Floats
from trussfe.numerics.arrays import EPSILON, dots, noise, ratio
from trussfe.system.continuous.stiffness import Stiffness

MOST_ROUND_OFF = 1e-2  # of a mode's energy: a factor that is as good as this still leads the search quickly
SHARE_OF_MARGIN = 0.2  # what round-off may take of the margin of a count, and what softer rows may take


def room_to_stiffen(solver: Solver) -> float:
    """By how much the penalties of the linear analysis may grow, before round-off spoils the factor."""
    system = solver.system
    k = solver.equations.k
    of_penalties = np.zeros(len(k))
    of_penalties[system.rigid] = k[system.rigid]
    diagonal = _diagonal(Stiffness(system.B, of_penalties, system.free))
    # The soft movements, which suffer most, stand out after two steps of inverse iteration.
    movements = solver.equations.solve(np.sqrt(diagonal)[:, None] * noise(len(diagonal), 1, seed=29))
    movements = solver.equations.solve(diagonal[:, None] * movements)
    energy = k @ system.B.times(movements)[:, 0] ** 2
    round_off = EPSILON * diagonal @ movements[:, 0] ** 2
    if not round_off > 0:
        return np.inf
    return max(float(MOST_ROUND_OFF * energy / round_off), 1.0)


def for_counting(stiffness: Stiffness, lever_arms: Floats, vectors: Floats, gaps: Floats) -> Stiffness:
    """The same, unless round-off could move a mode across the level of a count: then its stiffest rows are softened.

    `vectors` are the modes, each with x K x = 1, and `gaps` are their relative distances from that level. A softer
    structure has no fewer eigenvalues below any level, so a count on it cannot hide one.
    """
    movements = vectors[: len(stiffness.free)]
    allowed = SHARE_OF_MARGIN * gaps
    round_off = EPSILON * stiffness.matrix.diagonal() @ movements**2
    if (round_off <= allowed).all():
        return stiffness

    B = stiffness.B
    squared_sizes = ((B.values / lever_arms[: B.width]) ** 2).sum(axis=(1, 2))
    forces = stiffness.k[:, None] * B.times(movements)
    # Rows whose stiffness per length is cut to c lower an eigenvalue by at most this share of it, over c.
    squared_forces = dots(forces, forces * squared_sizes[:, None])
    greatest_per_length = (squared_forces / allowed).max()
    if not greatest_per_length > 0:  # the modes lie inside the members
        return stiffness
    k = np.minimum(stiffness.k, ratio(greatest_per_length, squared_sizes))
    return Stiffness(B, k, stiffness.free, stiffness.factoriser)


def _diagonal(stiffness: Stiffness) -> Floats:
    """Of K, with zero wherever a support acts."""
    blocks = stiffness.B.joint_blocks(stiffness.k)
    return np.where(stiffness.free, blocks.diagonal(axis1=1, axis2=2).ravel(), 0.0)

"""A quick and cautious look at whether any case could be near its critical load.

Compression softens a structure in two ways: by tilting the members' chords, and by bowing the members between their
ends. By Dunkerley's rule, the inverses of the two critical factors add up to at least the inverse of the true one.
"""

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.elements.deformations import STRETCH
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import noise, sum_by

NEAR = 10.0  # under this factor, the second-order effects are over a tenth of the first-order ones
SMALL = 3000  # degrees of freedom: a full buckling analysis of these takes no time to speak of
STEPS = 3


def may_be_near(solution: Solution) -> bool:
    """For the most compression that each member has in any case."""
    compression = _greatest_compression(solution)
    if not len(members := np.flatnonzero(compression)):
        return False
    # A few steps fall short of the true value, and the factor in hand counts the slack bars as acting.
    tilting = _tilting(solution, members, compression[members]) * (2 if solution.slack is None else 20)
    bowing = _bowing(solution, members, compression[members])
    # The sum is safe, but seldom reached: in a large model it would cost a second look far too often.
    return (tilting + bowing if len(solution.system.free) <= SMALL else max(tilting, bowing)) * NEAR > 1


def _greatest_compression(solution: Solution) -> Floats:
    system, loads = solution.system, solution.system.model.loads
    rows = np.flatnonzero(system.deformations.kind == STRETCH)
    compression = np.zeros(len(system.geometry.lengths))
    compression[system.deformations.member[rows]] = -np.fmin.reduce(solution.forces[rows], axis=1, initial=0)
    of_span_loads = np.abs(system.fixed_end_forces[..., 0]).sum(axis=2)
    compression[system.geometry.beams] += np.abs(loads.factors).max(axis=0, initial=1) @ of_span_loads
    return compression


def _bowing(solution: Solution, members: Ints, compression: Floats) -> float:
    table, lengths = solution.system.model.members, solution.system.geometry.lengths[members]
    weaker = np.fmin(table.EIz[members], table.EIy[members])
    if solution.system.model.dimension < 3:
        weaker = np.where(table.is_bar[members], weaker, table.EIz[members])
    flexibility = np.fmax(lengths**2 / (np.pi**2 * weaker), 0)  # 0 where it is unknown
    bending = ~table.is_bar[members]
    beams = members[bending]
    flexibility[bending] += 1 / np.minimum(table.GAy[beams], table.GAz[beams])
    if table.releases[beams, :, 1:3].any():  # such a member can tilt while its joints stay in place
        return np.inf
    return float((compression * flexibility).max())


def _tilting(solution: Solution, members: Ints, compression: Floats) -> float:
    """Lanczos's method, on the sideways movements of the members' ends relative to each other."""
    system, moves = solution.system, solution.system.translations
    if (system.model.dimension == 1 and system.model.type == "truss") or not system.free.any():
        return 0.0
    start, end = system.model.members.ends[members].T
    along = system.geometry.directions[members][:, system.model.dofs[:moves]]
    roots = np.sqrt(compression / system.geometry.lengths[members])[:, None]

    def across(vectors: Floats) -> Floats:
        sideways: Floats = (vectors - along * np.einsum("mi,mi->m", vectors, along)[:, None]) * roots
        return sideways

    def response(tilts: Floats) -> Floats:
        pushes, loads = across(tilts), np.zeros(system.shape)
        loads[:, :moves] = sum_by(end, pushes, len(loads)) - sum_by(start, pushes, len(loads))
        movements = solution.solver.equations.solve(system.in_joint_axes(loads.reshape(-1, 1)))
        joints = system.in_global_axes(movements).reshape(system.shape)[:, :moves]
        return across(joints[end] - joints[start])

    basis, projected = [noise(len(members), moves, seed=50)], np.zeros((STEPS, STEPS))
    for step in range(STEPS):
        basis[step] = basis[step] / (np.linalg.norm(basis[step]) or 1.0)
        image = response(basis[step])
        for earlier, vector in enumerate(basis):
            projected[step, earlier] = overlap = np.vdot(vector, image)
            image -= overlap * vector
        basis.append(image)
    return float(np.linalg.eigvalsh(projected)[-1]) if np.isfinite(projected).all() else np.inf

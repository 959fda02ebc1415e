"""A quick and cautious look at whether any case could be near its critical load.

Compression softens a structure in two ways: by tilting the members' chords, and by bowing the members between their
ends. By Dunkerley's rule, the inverses of the two critical factors add up to at least the inverse of the true one.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.elements.actions import AXIAL_FORCE, PLANES, XY_PLANE
from trussfe.elements.deformations import STRETCH
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import noise, sum_by
from trussfe.system.assembly import System

if TYPE_CHECKING:
    from trussfe.elements.arms import Arms

NEAR = 10.0  # under this factor, the second-order effects are over a tenth of the first-order ones
SMALL = 3000  # degrees of freedom: a full buckling analysis of these takes no time to speak of
STEPS = 3
MARGIN = 2  # so few steps fall short of the true value


def may_be_near(solution: Solution) -> bool:
    """For the most compression that each member has in any case."""
    compression = _greatest_compression(solution)
    members = np.flatnonzero(compression)
    has_chords = solution.system.has_rigid_chords
    if not (len(members) or has_chords):
        return False
    if solution.slack is not None:  # the factor in hand counts every bar and support as acting, and so shows nothing
        return True
    tilting = MARGIN * _tilting(solution, members, compression[members])
    if has_chords:
        tilting += MARGIN * _chords_turning(solution)
    bowing = _bowing(solution, members, compression[members])
    if len(solution.system.free) <= SMALL:
        return (tilting + bowing) * NEAR > 1
    # The sum is safe, but seldom reached: in a large model it would cost a second look far too often.
    return max(tilting, bowing) * NEAR > 1


def _greatest_compression(solution: Solution) -> Floats:
    """By member: a bound, from its mean force and its loads along the axis."""
    system = solution.system
    rows = np.flatnonzero(system.deformations.kind == STRETCH)
    compression = np.zeros(system.geometry.member_count)
    compression[system.deformations.member[rows]] = -np.fmin.reduce(solution.forces[rows], axis=1, initial=0)
    of_span_loads = np.abs(system.fixed_end_forces[..., AXIAL_FORCE.dof]).sum(axis=2)
    greatest_factors = np.abs(system.model.loads.factors).max(axis=0, initial=1)
    compression[system.geometry.beams] += greatest_factors @ of_span_loads
    if system.beds:
        of_beds = system.beds.end_forces(np.nan_to_num(solution.forces[system.bed_rows]))[..., AXIAL_FORCE.dof]
        compression[system.geometry.beams] += np.abs(of_beds).sum(axis=2).max(axis=0)
    return compression


def _bowing(solution: Solution, members: Ints, compression: Floats) -> float:
    """The inverse of the factor at which the first of these members would buckle between pinned ends."""
    model = solution.system.model
    element = solution.system.element
    is_bar = model.members.is_bar[members]
    beams = members[~is_bar]
    if any(model.members.releases[beams, :, plane.translation].any() for plane in PLANES):
        return np.inf  # such a member can tilt while its joints stay in place

    euler_loads = element.weakest_euler_loads(members)
    if model.dimension < 3:
        euler_loads[~is_bar] = element.euler_loads(beams)[XY_PLANE.number]
    if solution.system.beds:
        euler_loads[~is_bar] = np.fmax(euler_loads[~is_bar], _least_loads_on_beds(solution, beams))
    inverse_loads = np.fmax(1 / euler_loads, 0)  # 0 where it is unknown
    along_y, along_z = (element.least_rigidity(plane.shear, beams) for plane in PLANES)
    inverse_loads[~is_bar] += 1 / np.minimum(along_y, along_z)
    return float((compression * inverse_loads).max(initial=0))


def _least_loads_on_beds(solution: Solution, beams: Ints) -> Floats:
    """Half of the load at which the free end of a long member on a bed buckles, in its weaker plane."""
    model = solution.system.model
    loads = []
    for plane in PLANES:
        if plane.translation in model.dofs:
            moduli = model.members.bed_moduli(beams, plane.translation)
            rigidities = np.where(moduli > 0, solution.system.element.least_rigidity(plane.moment, beams), 0)
            loads.append(np.sqrt(moduli * rigidities) / 2)
    return np.min(loads, axis=0)


def _tilting(solution: Solution, members: Ints, compression: Floats) -> float:
    """The inverse of the factor at which these members' ends would move sideways, relative to each other."""
    system = solution.system
    model = system.model
    has_no_sideways = model.dimension == 1 and model.type == "truss"
    if has_no_sideways or not len(members) or not system.free.any():
        return 0.0
    moves = system.translations
    start, end = model.members.ends[members].T
    along = system.geometry.directions[members][:, model.dofs[:moves]]
    roots = np.sqrt(compression / system.geometry.flexible_lengths[members])[:, None]

    def across(vectors: Floats) -> Floats:
        return (vectors - along * np.einsum("mi,mi->m", vectors, along)[:, None]) * roots

    def response(tilts: Floats) -> Floats:
        pushes = across(tilts)
        loads = np.zeros(system.shape)
        loads[:, :moves] = sum_by(end, pushes, len(loads)) - sum_by(start, pushes, len(loads))
        if system.geometry.arms:
            loads += _couples_on_arms(system, system.geometry.arms, members, pushes)
        movements = solution.solver.equations.solve(system.in_joint_axes(loads.reshape(-1, 1)))
        joints = system.in_global_axes(movements).reshape(system.shape)
        if system.geometry.arms:
            at_ends = system.geometry.end_movements(joints, members)[:, :, model.dofs[:moves]]
            return across(at_ends[:, 1] - at_ends[:, 0])
        return across(joints[end, :moves] - joints[start, :moves])

    return _greatest_eigenvalue(response, noise(len(members), moves, seed=50))


def _couples_on_arms(system: System, arms: "Arms", members: Ints, pushes: Floats) -> Floats:
    """(nodes, dofs): from these pushes on the members' ends, and their opposites on the starts."""
    dofs = system.model.dofs
    forces = np.zeros((len(members), 2, 3))
    forces[:, :, dofs[: system.translations]] = pushes[:, None] * [[-1], [1]]
    couples = arms.couples(members, forces, np.asarray).reshape(-1, 6)[:, dofs]
    return sum_by(system.model.members.ends[members].ravel(), couples, system.shape[0])


def _chords_turning(solution: Solution) -> float:
    """The inverse of the factor at which the forces in the diaphragms and arms would turn or tilt them."""
    from trussfe.system.continuous.chords import RigidChords

    system = solution.system
    chords = RigidChords(system)
    factors = solution.factors(np.arange(solution.forces.shape[1]))
    compression = -np.fmin.reduce(chords.axial_forces(solution.forces, factors), axis=1, initial=0)
    if not compression.any():
        return 0.0
    roots = np.sqrt(compression * chords.lengths)[:, None]
    to_slopes = chords.slopes(len(system.free), system.B.is_dense)

    def response(slopes: Floats) -> Floats:
        movements = solution.solver.equations.solve(to_slopes.T @ (roots * slopes))
        return roots * (to_slopes @ movements)

    return _greatest_eigenvalue(response, noise(len(roots), 1, seed=51))


def _greatest_eigenvalue(times: Callable[[Floats], Floats], vector: Floats) -> float:
    """An estimate from below, by a few steps of Lanczos's method from this vector. Infinite if they overflow."""
    basis = []
    projected = np.zeros((STEPS, STEPS))
    for step in range(STEPS):
        basis.append(vector / (np.linalg.norm(vector) or 1.0))
        vector = times(basis[step])
        for number, earlier in enumerate(basis):
            overlap = np.vdot(earlier, vector)
            projected[step, number] = overlap
            vector -= overlap * earlier
    if not np.isfinite(projected).all():
        return np.inf
    return float(np.linalg.eigvalsh(projected)[-1])

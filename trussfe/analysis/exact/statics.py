"""Solves q = k (B u - v0) and Bt q = f exactly, by the force method.

Equilibrium is solved first, without any stiffness in it. So the formulas stay as short as those of a hand solution,
and the only full matrix has one row for each redundant.
"""

from dataclasses import replace

import numpy as np

from trussfe.analysis.exact.system import ExactSystem
from trussfe.analysis.statics.solution import Solution, with_combinations
from trussfe.errors import AccuracyError
from trussfe.model import Floats
from trussfe.numerics.exact.elimination import product, solved


def exact_solution(system: ExactSystem, floats: Solution) -> Solution:
    """`floats` is the solution at the first sample, so the structure is known to stand."""
    field = system.field
    B = system.B.matrix
    statics = solved(field, B[:, system.free].T, system.f[system.free])
    forces = statics.particular
    movements = system.settlements.copy()
    is_consistent = statics.is_consistent
    if not floats.by_statics:
        imposed = system.v0 - product(field, B, system.settlements)
        flexibility = field.array(1 / system.k)[:, None]
        forces = _compatible(system, forces, statics.null, flexibility, imposed)
        # The rows that are not redundant fix the joints by themselves.
        primary = np.setdiff1d(np.arange(len(B)), statics.free)
        kinematics = solved(field, B[primary][:, system.free], (flexibility * forces + imposed)[primary])
        movements[system.free] = kinematics.particular
        if len(kinematics.free):
            is_consistent = False
    if not is_consistent:
        raise AccuracyError("in exact numbers this structure is a mechanism; run trussfe check on the model")
    no_round_off = np.zeros(len(floats.equilibrium))
    return replace(
        floats,
        system=system,
        movements=with_combinations(system, movements),
        forces=with_combinations(system, forces),
        equilibrium=no_round_off,
        movement_error=no_round_off,
        force_error=no_round_off,
        movement_scale=no_round_off,
        force_scale=no_round_off,
    )


def null_vectors(system: ExactSystem) -> Floats:
    """(columns, modes), in the joints' axes: the movements that strain nothing. Each begins with a 1."""
    field = system.field
    null = solved(field, system.B.matrix[:, system.free], field.zeros(len(system.k), 0)).null
    vectors: Floats = field.zeros(len(system.free), null.shape[1])
    first_entries = [mode[np.flatnonzero(mode)[0]] for mode in null.T]
    vectors[system.free] = null / first_entries
    return vectors


def _compatible(system: ExactSystem, forces: Floats, states: Floats, flexibility: Floats, imposed: Floats) -> Floats:
    """Adds the mix of the self-stress `states` with which the members fit together.

    A state that only rigid members carry is then settled as the limit of equal, growing rigidities, and last, one
    that only diaphragms and rigid springs carry.
    """
    field = system.field
    member_rows = np.arange(system.member_rows)
    of_rigid = field.zeros(len(forces), 1)
    of_rigid[member_rows, 0] = system.deformations.unit_flexibility(member_rows)
    of_ties = field.zeros(len(forces), 1)
    of_ties[system.connector_rows] = field.one
    of_ties[system.tie_rows] = field.one
    for weights, free in (flexibility, imposed), (of_rigid, 0), (of_ties, 0):
        gaps = product(field, states.T, weights * forces + free)
        redundants = solved(field, product(field, states.T, weights * states), -gaps)
        if not redundants.is_consistent:
            raise AccuracyError("in exact numbers a rigid member is forced to deform; give it a real stiffness")
        forces = forces + product(field, states, redundants.particular)
        states = product(field, states, redundants.null)
    return forces

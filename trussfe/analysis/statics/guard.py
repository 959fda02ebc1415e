"""Factorising K, behind a guard against mechanisms."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.analysis.stability.near_mechanism import NEARLY, distance_to_mechanism
from trussfe.errors import AccuracyError
from trussfe.messages import Message
from trussfe.model import Floats
from trussfe.numerics.arrays import EPSILON, dots, noise, ratio
from trussfe.numerics.factor import Factoriser, Singular
from trussfe.numerics.iteration import Equations
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.restraints import over_all, restrained, shifted_solver
from trussfe.numerics.threads import deserves_a_thread, meanwhile
from trussfe.progress import stage
from trussfe.system.assembly import System


class Guarded(NamedTuple):
    equations: Equations
    joint_stiffness: Floats  # typical of each column
    warnings: list[Message]


def guarded_equations(
    system: System, k: Floats, method: str, columns: int | None = None, factoriser: Factoriser | None = None
) -> Guarded:
    """Factorise, and pass the factor only if two random loads show no sign of a mechanism.

    The real loads are no guard: they miss a mechanism that they do not drive.
    Where only a known number of `columns` will be solved, the factor may be in single precision.
    """
    factoriser = factoriser or Factoriser()
    stiffness, weights = _assembled(system, k, method, factoriser)
    if not np.isfinite(weights).all():
        raise AccuracyError("the stiffnesses overflow; look for extreme values among the lengths and properties")
    turns = system.translations < system.shape[1]
    equations = Equations(system.B, k, system.free, np.copy, *((system.lever_arms, system.row_sizes) if turns else ()))
    stage("factorising")
    try:
        factor = factoriser(stiffness, refined_columns=columns)
        equations = replace(equations, solve=over_all(factor, system.free), is_proven=factor.is_single)
        tolerance = 0.1 if factor.is_single else 1e-6  # a single one has passed a test of its own
        del factor, factoriser, stiffness  # memory is at its peak here, until rslab gives back its workspace
        stage("verifying")
        sound, suspect = _probe(system, equations, weights, tolerance)
    except Singular:
        sound, suspect = False, True
    if not suspect:
        return Guarded(equations, weights, [])

    from trussfe.analysis.stability.verdict import require_stable

    if sound:
        return Guarded(equations, weights, require_stable(system))
    equations = replace(equations, solve=np.copy)  # frees the factor before the next is made
    warnings = require_stable(system)
    stage("factorising")
    stiffness = restrained(system.B.gram(k), system.free, method)  # again, as it was freed for the probe
    shifts = (4 * EPSILON, 1e-14, 1e-12)
    return Guarded(replace(equations, solve=shifted_solver(stiffness, system.free, weights, shifts)), weights, warnings)


def _assembled(system: System, k: Floats, method: str, factoriser: Factoriser) -> tuple[Matrix, Floats]:
    """The restrained K, and each column's typical stiffness. A large K is ordered while its values are added up."""
    B = system.B

    def finished(whole: Matrix) -> tuple[Matrix, Floats]:
        return restrained(whole, system.free, method), _joint_means(system, whole.diagonal())

    if B.is_dense or not deserves_a_thread(B.values.size):
        return finished(B.gram(k))
    layout = B.layout()
    pattern = layout.matrix()  # SciPy is imported here, before two threads can ask for it
    with meanwhile(lambda: finished(B.filled(layout, k))) as assembled:
        pattern = restrained(pattern, system.free, method)
        stage("factorising")
        factoriser.order(pattern)
        return assembled()


def _probe(system: System, equations: Equations, weights: Floats, tolerance: float) -> tuple[bool, bool]:
    """Whether the factor is accurate, and whether the geometry needs the full test."""
    if not system.free.any():
        return True, False
    loads = noise(len(weights), 2, seed=3) * np.sqrt(weights * system.free)[:, None]
    movements = equations.solve(loads)
    if not np.isfinite(movements).all():
        return False, True
    strains = system.B.times(movements)
    forces = strains * equations.k[:, None]
    energy = dots(strains, forces)
    sound = bool((np.abs(ratio(energy, dots(loads, movements)) - 1) <= tolerance).all())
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

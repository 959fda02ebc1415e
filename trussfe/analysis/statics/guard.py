"""Factorising K, behind a guard against mechanisms."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.analysis.stability.near_mechanism import NEARLY, distance_to_mechanism
from trussfe.analysis.statics.rigid import following_columns
from trussfe.errors import AccuracyError
from trussfe.messages import Message
from trussfe.model import Floats
from trussfe.numerics.arrays import EPSILON, dots, noise, ratio
from trussfe.numerics.factor import Factoriser, Singular, factorise
from trussfe.numerics.iteration import Equations
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.restraints import over_all, restrained, shifted_solver
from trussfe.numerics.threads import deserves_a_thread, meanwhile
from trussfe.progress import stage
from trussfe.system.assembly import System

SHIFTS = (4 * EPSILON, 1e-14, 1e-12)  # tried in turn on the diagonal of a K that is stable, but has no accurate factor


class Guarded(NamedTuple):
    """The factorised equations of a structure that is known to stand."""

    equations: Equations
    joint_stiffness: Floats  # typical of each column
    warnings: list[Message]


class _Probe(NamedTuple):
    """What the response to random loads shows."""

    is_accurate: bool  # the factor is
    may_be_mechanism: bool  # so the geometry needs the full test


def guarded_equations(
    system: System, k: Floats, method: str, columns: int | None = None, factoriser: Factoriser | None = None
) -> Guarded:
    """Factorise, and pass the factor only if two random loads show no sign of a mechanism.

    The real loads are no guard: they miss a mechanism that they do not drive.
    Where only a known number of `columns` will be solved, the factor may be in single precision.
    """
    of_floors = _with_ties_eliminated(system, k, columns)
    if of_floors:
        return of_floors
    if len(system.rigid):
        columns = None  # rigid rows take many solves
    factoriser = factoriser or Factoriser()
    stiffness, joint_stiffness = _assembled(system, k, method, factoriser)
    if not np.isfinite(joint_stiffness).all():
        raise AccuracyError("the stiffnesses overflow; look for extreme values among the lengths and properties")
    equations = _with_sizes(Equations(system.B, k, system.free, np.copy), system)
    stage("factorising")
    try:
        factor = factoriser(stiffness, refined_columns=columns)
        equations = replace(equations, solve=over_all(factor, system.free), is_proven=factor.is_single)
        del factor, factoriser, stiffness  # memory is at its peak here, until rslab gives back its workspace
        stage("verifying")
        probe = _probe(system, equations, joint_stiffness)
    except Singular:
        probe = _Probe(is_accurate=False, may_be_mechanism=True)
    if not probe.may_be_mechanism:
        return Guarded(equations, joint_stiffness, [])
    if probe.is_accurate:
        return Guarded(equations, joint_stiffness, _tested_in_full(system))
    equations = replace(equations, solve=np.copy)  # frees the factor before the next is made
    warnings = _tested_in_full(system)
    stage("factorising")
    stiffness = restrained(system.B.gram(k), system.free, method)  # again, as it was freed for the probe
    solve = shifted_solver(stiffness, system.free, joint_stiffness, SHIFTS)
    return Guarded(replace(equations, solve=solve), joint_stiffness, warnings)


def _with_ties_eliminated(system: System, k: Floats, columns: int | None) -> Guarded | None:
    """With far fewer unknowns. None unless the ties allow it, and the factor is accurate."""
    following = following_columns(system)
    if following is None or np.isnan(system.k).any():
        return None

    from trussfe.numerics.followers import Followers, TiedEquations

    followers = Followers(system.B, system.tie_rows, following, system.free)
    joint_stiffness = _joint_means(system, system.B.joint_blocks(k).diagonal(axis1=1, axis2=2))
    if not np.isfinite(joint_stiffness).all():
        return None
    stage("factorising")
    try:
        factor = factorise(followers.stiffness(k), refined_columns=columns)
    except Singular:
        return None
    solve = followers.over_all(factor)
    tied = TiedEquations(system.B, k, system.free, solve, is_proven=factor.is_single, followers=followers)
    equations = _with_sizes(tied, system)
    stage("verifying")
    probe = _probe(system, equations, joint_stiffness)
    if not probe.is_accurate:
        return None
    return Guarded(equations, joint_stiffness, _tested_in_full(system) if probe.may_be_mechanism else [])


def _tested_in_full(system: System) -> list[Message]:
    """Raises for a mechanism, and warns of a near one."""
    from trussfe.analysis.stability.verdict import require_stable

    return require_stable(system)


def _with_sizes(equations: Equations, system: System) -> Equations:
    has_rotations = system.translations < system.shape[1]
    if has_rotations:
        return replace(equations, lever_arms=system.lever_arms, row_sizes=system.row_sizes)
    return equations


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


def _probe(system: System, equations: Equations, joint_stiffness: Floats) -> _Probe:
    """The factor is accurate if the strain energy equals the work of the loads."""
    if not system.free.any():
        return _Probe(is_accurate=True, may_be_mechanism=False)
    loads = noise(len(joint_stiffness), 2, seed=3) * np.sqrt(joint_stiffness * system.free)[:, None]
    movements = equations.solve(loads)
    if not np.isfinite(movements).all():
        return _Probe(is_accurate=False, may_be_mechanism=True)
    strains = system.B.times(movements)
    forces = strains * equations.k[:, None]
    energy = dots(strains, forces)
    work = dots(loads, movements)
    tolerance = 0.1 if equations.is_proven else 1e-6  # a single factor has passed a test of its own
    if not (np.abs(ratio(energy, work) - 1) <= tolerance).all():
        return _Probe(is_accurate=False, may_be_mechanism=True)

    # A factor can be accurate for a joint that only round-off holds, so look at the stiffness itself too.
    relative_stiffness = ratio(energy, dots(movements, movements * joint_stiffness[:, None]))
    softer = int(relative_stiffness.argmin())
    of_round_off = max(1e-12, (100 * system.row_round_off.max(initial=0)) ** 2)
    if relative_stiffness[softer] < of_round_off:
        return _Probe(is_accurate=True, may_be_mechanism=True)
    distance, _ = distance_to_mechanism(system, movements[:, softer], forces[:, softer])
    return _Probe(is_accurate=True, may_be_mechanism=distance < 5 * NEARLY)


def _joint_means(system: System, diagonal: Floats) -> Floats:
    """Each joint's mean stiffness in translation and in rotation, which turning the model does not change."""
    joints = diagonal.reshape(system.shape).copy()
    translations = joints[:, : system.translations]
    rotations = joints[:, system.translations :]
    for part in (translations, rotations):
        if part.size:
            part[:] = part.mean(axis=1, keepdims=True)
    return joints.ravel()

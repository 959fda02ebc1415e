"""The natural frequencies about an equilibrium in the true deformed shape."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.modes import ModeShape
from trussfe.analysis.eigen.participation import NO_SHARE, can_twist, centre_twist
from trussfe.analysis.eigen.repeated import clusters_of, turn_onto_axes
from trussfe.analysis.eigen.search import AT_CRITICAL_LOAD, FINE, block_for
from trussfe.analysis.eigen.vibration import Cluster, VibrationMode
from trussfe.analysis.large.inertia import DisplacedInertia, MassPoints
from trussfe.analysis.largest import first_largest
from trussfe.errors import AccuracyError
from trussfe.model import Floats
from trussfe.numerics.arrays import noise, ratio
from trussfe.numerics.eigenvalues import Subspace
from trussfe.numerics.factor import Factoriser, Singular
from trussfe.numerics.joint_rows import Matrix
from trussfe.system.assembly import System

SPARE = 6  # vectors beyond the usual: the guys of a mast share their frequencies
MOST_STEPS = 60
MOST_SEARCHES = 8
COUNTING_MARGIN = 1e-4


class DisplacedSpectrum(NamedTuple):
    """The lowest eigenvalues, and those that share the last."""

    inertia: DisplacedInertia
    values: Floats
    errors: Floats  # relative
    vectors: Floats  # (unknowns, modes), each with x K x = 1
    is_whole: bool  # if not, more may share the last


def displaced_spectrum(inertia: DisplacedInertia, count: int) -> DisplacedSpectrum:
    """The negative pivots of K - λ M show that none was missed."""
    K = inertia.stiffness()
    M = inertia.mass()
    if not M.count_nonzero():
        return DisplacedSpectrum(inertia, np.zeros(0), np.zeros(0), np.zeros((inertia.size, 0)), is_whole=True)
    subspace = _searched(K, M, count)
    inverses = subspace.values[: subspace.block]
    values = 1 / inverses[inverses > 1e-10 * inverses[0]]
    last = next((cluster for cluster in clusters_of(values) if count - 1 in cluster), [len(values) - 1])
    kept = last[-1] + 1
    vectors = np.zeros((inertia.size, kept))
    vectors[inertia.free] = subspace.vectors(kept)
    return DisplacedSpectrum(inertia, values[:kept], subspace.errors(kept), vectors, is_whole=kept < subspace.block)


def _searched(K: Matrix, M: Matrix, count: int) -> Subspace:
    factoriser = Factoriser()
    try:
        factor = factoriser(K, indefinite=True)
        if factor.negative_pivots():
            raise Singular
    except Singular:
        raise AccuracyError(AT_CRITICAL_LOAD) from None
    subspace = Subspace(lambda vectors: K @ vectors, lambda vectors: M @ vectors, K.shape[0], block_for(count) + SPARE)
    for seed in range(MOST_SEARCHES):
        subspace.extend(factor.solve(M @ noise(K.shape[0], subspace.block, seed=seed)))
        least = 1e-10 * subspace.values[0]
        subspace.converge(factor.solve, count, FINE, least, MOST_STEPS)
        subspace.converge(factor.solve, count + SPARE, FINE, least, MOST_STEPS // 4)
        values = 1 / subspace.values[subspace.values > least]
        level = values[:count][-1] * (1 - COUNTING_MARGIN)
        while (np.abs(values / level - 1) < COUNTING_MARGIN / 2).any():
            level *= 1 - COUNTING_MARGIN
        shifted = factoriser(K - level * M, indefinite=True)
        if shifted.negative_pivots() == np.count_nonzero(values < level):
            return subspace
        subspace.extend(shifted.solve(M @ noise(K.shape[0], subspace.block, seed=seed)))
    raise AccuracyError("the modes cannot be counted with certainty, so one might be missing; ask for fewer modes")


def displaced_modes(system: System, spectrum: DisplacedSpectrum, count: int) -> list[VibrationMode]:
    """Up to `count`."""
    if not len(spectrum.values):
        return []
    vectors = spectrum.vectors.copy()
    excitations = _excitations(system, spectrum)
    modes = []
    for numbers in clusters_of(spectrum.values):
        turn = turn_onto_axes(excitations[numbers])
        vectors[:, numbers] = vectors[:, numbers] @ turn
        shares = (turn.T @ excitations[numbers]) ** 2
        shares, twists = np.hsplit(np.where(shares < NO_SHARE, 0, shares.clip(max=1)), [system.translations])
        cluster = Cluster(numbers, shares.sum(axis=0), spectrum.is_whole or count - 1 not in numbers)
        spread = spectrum.values[numbers[-1]] / spectrum.values[numbers[0]] - 1
        for row, number in enumerate(numbers[numbers < count]):
            size = _size(system, spectrum.inertia, vectors[:, number])
            joints = system.in_joint_axes(vectors[: len(system.free), [number]] / size)[:, 0]
            mode = VibrationMode(
                frequency=float(np.sqrt(spectrum.values[number]) / (2 * np.pi)),
                error=float(spectrum.errors[number] + spread) / 2,
                participation=shares[row],
                twist=float(twists[row].sum()),
                shape=ModeShape(system, unknowns=joints),
                cluster=cluster,
                stiffness=size**-2,
                form=None,
            )
            modes.append(mode)
    return modes


def _moved(points: MassPoints, vectors: Floats) -> Floats:
    """(points, directions, n), for (unknowns, n) vectors."""
    return points.movements @ vectors[points.columns]


def _size(system: System, inertia: DisplacedInertia, vector: Floats) -> float:
    """The translation that is to be 1: the largest of a joint, unless a member moves over twice as far."""
    by_joint = vector[: len(system.free)].reshape(system.shape)
    translations = np.concatenate([_moved(points, vector[:, None]).ravel() for points in inertia.points])
    of_joints, anywhere, of_turns = (
        float(values.flat[first_largest(values, tolerance=1e-4)])
        for values in (by_joint[:, : system.translations], translations, vector)
    )
    if abs(anywhere) < 1e-7 * abs(by_joint[:, system.translations :]).max(initial=0) * system.geometry.extent:
        return of_turns  # the members only twist
    return anywhere if abs(anywhere) > 2 * abs(of_joints) else of_joints


def _excitations(system: System, spectrum: DisplacedSpectrum) -> Floats:
    """As `participation.excitations`."""
    inertia = spectrum.inertia
    count = system.translations
    of_nodes = _rigid_movements(system, inertia.nodes)
    of_columns = np.zeros((len(inertia.nodes), system.shape[1], of_nodes.shape[2]))
    of_columns[:, :count] = of_nodes
    of_columns = of_columns.reshape(-1, of_nodes.shape[2])
    joints = slice(len(system.free))
    of_columns[joints] = system.in_global_axes(system.in_joint_axes(of_columns[joints]) * system.free[:, None])

    rigid_parts = []
    for points in inertia.points:
        if points.is_straight:
            rigid_parts.append(_moved(points, of_columns))
        else:
            rigid_parts.append(_rigid_movements(system, points.position))
    rigid = np.concatenate(rigid_parts).reshape(-1, of_nodes.shape[2])
    masses = np.concatenate([points.mass for points in inertia.points]).repeat(count)
    modes = np.concatenate([_moved(points, spectrum.vectors) for points in inertia.points]).reshape(len(masses), -1)
    if can_twist(system):
        centre_twist(system, masses, [rigid])
    return ratio((masses[:, None] * modes).T @ rigid, np.sqrt(np.outer(1 / spectrum.values, masses @ rigid**2)))


def _rigid_movements(system: System, positions: Floats) -> Floats:
    """(points, directions, movements): along each axis, and in space about the up axis too."""
    count = system.translations
    shifts = np.broadcast_to(np.eye(count), (len(positions), count, count))
    if not can_twist(system):
        return shifts
    twist = np.cross(np.eye(3)[system.model.up], positions - system.model.nodes.coordinates.mean(axis=0))
    return np.dstack([shifts, twist])

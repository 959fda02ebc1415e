"""How far ahead a critical point may lie. No step is longer than that, so none can jump over a snap."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trussfe.analysis.large.equilibrium import Equilibrium, Imbalance, Move
from trussfe.analysis.large.tangent import TangentFactor
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import EPSILON, concatenated, noise, norms, take_rows
from trussfe.numerics.factor import Solve

MOST_VECTORS = 14
LEAST_VECTORS = 4
PRECISION = 3e-3


def distance_to_buckling(equilibrium: Equilibrium, here: Imbalance, factor: TangentFactor, heading: Move) -> float:
    """The multiple of `heading` at which the growing compression would use up the tangent, were nothing to turn."""
    if factor.negative_pivots or not equilibrium.free.any():
        return np.inf
    softening = _softening(equilibrium, here, heading)
    start = softening(noise(len(equilibrium.free), 1, seed=27)[:, 0])
    greatest = _greatest_eigenvalue(softening, factor.solve_symmetric, start)
    return 1 / greatest if greatest > 0 else np.inf


def round_off_in_tangent(equilibrium: Equilibrium, here: Imbalance, factor: TangentFactor) -> float:
    """Beside its least stiffness. It blurs a critical point, above all in a long chain of stiff members."""
    if factor.negative_pivots or not equilibrium.free.any():
        return 0.0
    by_part = [np.diagonal(found.effects, axis1=1, axis2=2) for found in here.resistances]
    diagonal = np.abs(equilibrium.gathered(by_part))
    start = np.sqrt(diagonal) * noise(len(diagonal), 1, seed=27)[:, 0]
    return EPSILON * _greatest_eigenvalue(lambda movements: diagonal * movements, factor.solve_symmetric, start)


def softest_movement(equilibrium: Equilibrium, factor: TangentFactor) -> Floats:
    """By column: the one that a nearly singular tangent hardly resists."""
    movement = noise(len(equilibrium.free), 1, seed=27)
    weights = equilibrium.lever_arms[:, None] ** 2
    for _ in range(4):
        movement = factor.solve(movement * weights)
        movement /= np.abs(movement).max(initial=1e-300)
    return movement[:, 0]


def drift_of_struts(equilibrium: Equilibrium, here: Imbalance, step: Move, drift: Move) -> float:
    """How far `drift` turns the chords that `step` compresses, beside how far `step` turns them."""
    softening = _softening(equilibrium, here, step, struts_alone=True)
    of_drift, of_step = (move.movements @ softening(move.movements) for move in (drift, step))
    return float(np.sqrt(of_drift / of_step)) if of_step > 0 and of_drift > 0 else 0.0


class _Chords(NamedTuple):
    """Of the items of all the parts that have a length. Each is (items, translations)."""

    start_columns: Ints
    end_columns: Ints
    vectors: Floats  # from the displaced start to the displaced end
    pulls: Floats  # the force that the heading adds at the end, less that at the start


def _chords(equilibrium: Equilibrium, here: Imbalance, heading: Move) -> _Chords:
    division = equilibrium.division
    count = division.system.translations
    points = (division.points + here.state.pose.movements[:, :3])[:, :count]
    added_forces = equilibrium.effects_of(here, heading)
    by_part = []
    for part, columns, forces in zip(equilibrium.parts, equilibrium.columns, added_forces, strict=True):
        start, end = part.ends.T
        forces = forces.reshape(len(start), 2, -1)[:, :, :count]
        columns = columns.reshape(len(start), 2, -1)[:, :, :count]
        chords = _Chords(columns[:, 0], columns[:, 1], points[end] - points[start], forces[:, 1] - forces[:, 0])
        has_length = (division.points[end] != division.points[start]).any(axis=1)
        by_part.append(take_rows(chords, has_length))
    return concatenated(*by_part)


def pushes_of_struts(equilibrium: Equilibrium, here: Imbalance, step: Move, movements: Floats) -> Floats:
    """By column: how the chords that `step` compresses push sideways, as these movements turn them."""
    return _softening(equilibrium, here, step, struts_alone=True)(movements)


def _softening(
    equilibrium: Equilibrium, here: Imbalance, heading: Move, struts_alone: bool = False
) -> Callable[[Floats], Floats]:
    """The product with minus the geometric stiffness of the chords, under the forces that `heading` adds."""
    starts, ends, chords, pulls = _chords(equilibrium, here, heading)
    lengths = norms(chords)
    directions = chords / lengths[:, None]
    compression_per_length = -np.einsum("ij,ij->i", pulls, directions) / (2 * lengths)
    if struts_alone:
        compression_per_length = compression_per_length.clip(0)

    def times(movements: Floats) -> Floats:
        apart = movements[ends] - movements[starts]
        apart -= directions * np.einsum("ij,ij->i", apart, directions)[:, None]
        pushes = (apart * compression_per_length[:, None]).ravel()
        return np.bincount(ends.ravel(), pushes, len(movements)) - np.bincount(starts.ravel(), pushes, len(movements))

    return times


def _greatest_eigenvalue(times: Callable[[Floats], Floats], solve: Solve, loads: Floats) -> float:
    """Of `times` beside the matrix that `solve` inverts, roughly, by Lanczos's method from these loads."""
    vectors = np.zeros((MOST_VECTORS, len(loads)))
    their_loads = np.zeros(vectors.shape)
    projected = np.zeros((MOST_VECTORS, MOST_VECTORS))
    greatest = 0.0
    for count in range(MOST_VECTORS):
        vector = solve(loads[:, None])[:, 0]
        energy_before = vector @ loads
        overlaps = vectors[:count] @ loads
        vector -= overlaps @ vectors[:count]
        loads = loads - overlaps @ their_loads[:count]
        energy = vector @ loads
        if not energy > 1e-8 * abs(energy_before):
            break
        vectors[count] = vector / np.sqrt(energy)
        their_loads[count] = loads / np.sqrt(energy)
        loads = times(vectors[count])
        projected[count, : count + 1] = vectors[: count + 1] @ loads
        before = greatest
        greatest = float(np.linalg.eigvalsh(projected[: count + 1, : count + 1])[-1])
        if count >= LEAST_VECTORS and abs(greatest - before) < PRECISION * greatest:
            break
    return greatest

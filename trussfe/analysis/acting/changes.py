"""When a tight rod goes slack, or a support lifts off, because the structure sways on its way to buckling."""

import numpy as np

from trussfe.analysis.acting.search import ActingSearch, WorstMode
from trussfe.analysis.nonlinear.rows import OneSidedRows, SignedRows
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms, sum_by

IMPERFECTION = 1 / 500  # the usual tolerance on plumb; design codes ask for this sway or a larger one

# A sway grows without end near the critical load, so in the end it undoes any rod or support. A change counts only
# if it comes before this share of the factor.
EARLY_FOR_RODS = 0.5  # half is what an X loses with one rod
EARLY_FOR_SUPPORTS = 0.9  # to lift off is often to fall over


def plumb_forces(rows: SignedRows, left_out: Bools, compression: Floats) -> Floats:
    """By row: the size of the force that it gets if the structure leans by `IMPERFECTION`, in the worst direction."""
    system = rows.system
    model = system.model
    moves = system.translations
    start, end = model.members.ends.T
    loads = np.zeros((*system.shape, 3))
    for axis, turn in enumerate(np.eye(3)):
        pushes = IMPERFECTION * compression[:, None] * np.cross(turn, system.geometry.directions)
        at_joints = sum_by(end, pushes, len(loads)) - sum_by(start, pushes, len(loads))
        loads[:, :moves, axis] = at_joints[:, model.dofs[:moves]]
    moved = rows.factor(left_out)(system.in_joint_axes(loads.reshape(-1, 3)))
    return rows.k * norms(rows.B.times(moved))


def change_factors(search: ActingSearch, mode: WorstMode, tight: Ints, forces: Floats, slopes: Floats) -> Floats:
    """For each of the `tight` rows, the factor on the loads at which its force is gone; infinite unless that is early.

    `forces` are those of all rows in first order, and `slopes` are the first-order slopes at the samples.
    """
    rows = search.rows
    space = search.form.space
    weights = search.form.weights
    leaning = space.values.T @ (weights * slopes)
    released = np.zeros(space.size)  # what the rows that have already gone slack carried
    released[: space.columns] = rows.B.transposed_times(np.where(mode.slack, forces, 0.0)[:, None])[:, 0]
    basis = search.basis(mode.slack, np.column_stack([leaning, released]), mode.vector[:, None])
    forces_in_shapes = _tightening_forces(rows, basis.vectors[: space.columns])[tight]

    is_rod = tight < rows.of_bars.stop
    of_imperfection = np.where(is_rod, imperfection_forces(search, mode)[tight], 0.0)
    critical = 1 / basis.inverses[0]
    factors = critical * np.linspace(0, EARLY_FOR_SUPPORTS, 361)
    amplitudes = np.outer(leaning @ basis.vectors, factors) + (released @ basis.vectors)[:, None]
    amplitudes /= 1 - np.outer(basis.inverses, factors)
    left = (rows.sign * forces)[tight, None] + forces_in_shapes @ amplitudes  # for each unit of the factor
    left -= np.outer(of_imperfection, critical / (critical - factors))

    changes = _first_zeros(left, factors)
    return np.where(is_rod & (changes > EARLY_FOR_RODS * critical), np.inf, changes)


def imperfection_forces(search: ActingSearch, mode: WorstMode) -> Floats:
    """By row: the size of the force that the loads give it in first order, if the structure is built like the mode."""
    space = search.form.space
    weights = search.form.weights
    steepest = np.abs(space.values @ mode.vector)[weights > 0].max()
    forces = _tightening_forces(search.rows, mode.vector[: space.columns, None])[:, 0]
    return np.abs(forces) * IMPERFECTION / (steepest * mode.value)


def _tightening_forces(rows: OneSidedRows, movements: Floats) -> Floats:
    return np.sqrt(rows.k)[:, None] * rows.stretches(movements)


def _first_zeros(values: Floats, places: Floats) -> Floats:
    """Where each row of `values` first falls to zero, along straight lines between the `places`; or infinity."""
    after = (values <= 0).argmax(axis=1)
    before = (after - 1).clip(0)
    each = np.arange(len(values))
    drop = (values[each, before] - values[each, after]).clip(1e-300)
    zeros = places[before] + (places[after] - places[before]) * values[each, before].clip(0) / drop
    return np.where(values[each, after] <= 0, np.where(after > 0, zeros, 0.0), np.inf)

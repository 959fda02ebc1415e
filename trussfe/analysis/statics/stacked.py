"""Solving and verifying all the variants of a stacked system at once.

The steps are those of one solve: a probe with random loads, refinement, and the response to round-off. This only
confirms the variants that are plainly sound. Any other is left in doubt, for `solve_system` to judge on its own.
Arrays are (rows or columns, cases, variants).
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.stability.near_mechanism import NEARLY, sensitivity_to_shifts
from trussfe.analysis.statics.accuracy import MARGIN
from trussfe.analysis.statics.linear import VISIBLE, Accuracy, judge
from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.statics.solver import Solver
from trussfe.messages import Messages
from trussfe.model import Bools, Floats
from trussfe.numerics.arrays import EPSILON, noise, ratio
from trussfe.numerics.stacks import CholeskyStack, SparseStack
from trussfe.system.stacked import StackedSystem

MOST_ERROR = VISIBLE / 100  # far enough from a warning that a rougher estimate decides nothing
LEAST_RELATIVE_STIFFNESS = 1e-10  # likewise, a hundred times what the guard takes for round-off
SAMPLES = 2  # of random loads, and of round-off


class StackedSolution(NamedTuple):
    solution: Solution  # its errors and scales are (cases, variants); a variant in doubt is zero throughout
    is_confirmed: Bools  # by variant


class _Scales(NamedTuple):
    """Of the movements or of the forces, as `judge` takes them. Each is (load cases, variants)."""

    error: Floats
    least: Floats
    cause: Floats


class _SolvedStack(NamedTuple):
    """In the load cases."""

    movements: Floats
    forces: Floats
    residual: Floats
    of_movements: _Scales
    of_forces: _Scales


def solve_stack(system: StackedSystem, shapes_differ: bool) -> StackedSolution:
    """If the `shapes_differ`, a variant that is nearly a mechanism is in doubt too."""
    equations = _StackedEquations(system)
    is_confirmed = _passes_probe(equations, shapes_differ)

    solved = _solved(equations)
    is_confirmed &= np.isfinite(solved.of_movements.error + solved.of_forces.error).all(axis=0)

    def judged(values: Floats, size: Floats, scales: _Scales) -> Accuracy:
        return judge(system, values, size, np.where(is_confirmed, scales.error, 0), scales.least, scales.cause)

    movements = _with_combinations(system, solved.movements)
    forces = _with_combinations(system, solved.forces)
    of_movements = judged(movements, equations.movement_size(movements), solved.of_movements)
    of_forces = judged(forces, equations.force_size(forces), solved.of_forces)
    is_confirmed &= (np.maximum(of_movements.error, of_forces.error) <= MOST_ERROR).all(axis=0)

    movements[..., ~is_confirmed] = 0
    forces[..., ~is_confirmed] = 0
    solution = Solution(
        system=system,
        solver=Solver(system),
        movements=system.as_columns(movements),
        forces=system.as_rows(forces),
        by_statics=False,
        equilibrium=ratio(equations.load_size(_with_combinations(system, solved.residual)), of_forces.scale),
        movement_error=of_movements.error,
        force_error=of_forces.error,
        movement_scale=of_movements.scale,
        force_scale=of_forces.scale,
        messages=Messages(),
    )
    return StackedSolution(solution, is_confirmed)


class _StackedEquations:
    """As `Equations`, with a factor for each variant."""

    def __init__(self, system: StackedSystem) -> None:
        single = system.single
        rows, columns, values = system.entries
        self.system = system
        self.k = system.of_rows(system.k[:, None])
        self.free = single.free[:, None, None]
        self.lever_arms = system.own_lever_arms
        squares = SparseStack(rows, columns, values**2, len(single.k))
        self.row_sizes = np.sqrt(squares.times(self.lever_arms**-2))
        self.round_off = system.geometry.direction_round_off().reshape(system.count, -1).max(axis=1)
        self.joint_stiffness = self._joint_means(SparseStack(columns, rows, values**2, len(single.free)).times(self.k))
        self._kept = np.flatnonzero(single.free)
        self._factor = self._factorised()

    def solve(self, loads: Floats) -> Floats:
        movements = np.zeros(loads.shape)
        movements[self._kept] = self._factor.solve(loads[self._kept])
        return movements

    def out_of_balance(self, loads: Floats, forces: Floats) -> Floats:
        return (loads - self.system.stacked_Bt.times(forces)) * self.free

    def equilibrate(self, loads: Floats, forces: Floats) -> Floats:
        """One step that brings `forces` into balance with `loads`, in place. Returns the movement."""
        movements = self.solve(self.out_of_balance(loads, forces))
        forces += self.k * self.system.stacked_B.times(movements)
        return movements

    def movement_size(self, movements: Floats) -> Floats:
        return _largest(movements * self.lever_arms)

    def load_size(self, loads: Floats) -> Floats:
        return _largest(loads / self.lever_arms)

    def force_size(self, forces: Floats) -> Floats:
        return _largest(forces * self.row_sizes)

    def _joint_means(self, diagonal: Floats) -> Floats:
        """Each joint's mean stiffness in translation and in rotation, in place of its part of the diagonal of K."""
        joints = diagonal.reshape(*self.system.single.shape, -1)
        for part in np.split(joints, [self.system.translations], axis=1):
            if part.size:
                part[:] = part.mean(axis=1, keepdims=True)
        return diagonal

    def _factorised(self) -> CholeskyStack:
        """Of Bt k B over the free columns. Every two entries in a row of B give it one term."""
        rows, columns, values = self.system.entries
        size = len(self._kept)
        is_free = self.system.single.free
        entry_at = np.full((len(self.k), size), -1)
        number_of_column = np.cumsum(is_free) - 1
        entries = np.flatnonzero(is_free[columns])
        entry_at[rows[entries], number_of_column[columns[entries]]] = entries

        partners = entry_at[rows[entries]]
        is_lower = (partners >= 0) & (np.arange(size) <= number_of_column[columns[entries], None])
        which, column = np.nonzero(is_lower)
        first = entries[which]
        second = partners[which, column]
        places, place_of_term = np.unique(number_of_column[columns[first]] * size + column, return_inverse=True)
        terms = SparseStack(place_of_term, rows[first], values[first] * values[second], len(places))
        return CholeskyStack(places // max(size, 1), places % max(size, 1), terms.times(self.k)[:, 0], size)


def _passes_probe(equations: _StackedEquations, shapes_differ: bool) -> Bools:
    """Whether random loads show an accurate factor, and no sign of a mechanism."""
    system = equations.system
    if not equations.free.any():
        return np.ones(system.count, dtype=bool)
    loads = noise(len(equations.free), SAMPLES, 1, seed=3) * np.sqrt(equations.joint_stiffness * equations.free)
    movements = equations.solve(loads)
    strains = system.stacked_B.times(movements)
    forces = strains * equations.k
    energy = _dots(strains, forces)
    is_accurate = np.abs(energy / _dots(loads, movements) - 1) <= 1e-6
    relative_stiffness = energy / _dots(movements, movements * equations.joint_stiffness)
    is_stiff = relative_stiffness > np.maximum(LEAST_RELATIVE_STIFFNESS, (1000 * equations.round_off) ** 2)
    passes = (is_accurate & is_stiff).all(axis=0)
    if not shapes_differ or system.model.dimension == 1:
        return passes

    def softer(values: Floats) -> Floats:
        return np.take_along_axis(values, relative_stiffness.argmin(axis=0)[None, None], axis=1)

    translations = system.by_node(system.as_columns(softer(movements)))[0, :, : system.translations]
    by_node = sensitivity_to_shifts(system, translations, system.as_rows(softer(forces))[:, 0])
    sensitivity = by_node.reshape(system.count, -1).sum(axis=1)
    return passes & (softer(energy[None])[0, 0] >= 5 * NEARLY * sensitivity)


def _solved(equations: _StackedEquations) -> _SolvedStack:
    system = equations.system
    loads = system.of_columns(system.f)
    movements, forces, misfit_size = _imposed(equations, loads.shape[1])
    imposed_size = equations.movement_size(movements) + misfit_size
    for _ in range(2):  # the second pass refines the first
        movements += equations.equilibrate(loads, forces)
    residual = equations.out_of_balance(loads, forces)

    absolute_loads = system.of_columns(system.absolute_loads)
    least_force = equations.load_size(absolute_loads * equations.free)
    least_movement = equations.movement_size(absolute_loads * ratio(0.1 * equations.free, equations.joint_stiffness))
    movement_size = equations.movement_size(movements)
    force_size = equations.force_size(forces)
    movement_error, force_error = _errors(
        equations, residual, np.maximum(movement_size, imposed_size), np.maximum(force_size, least_force)
    )

    stiffness_per_length = equations.k * equations.row_sizes**2
    softest = np.where(stiffness_per_length > 0, stiffness_per_length, np.inf).min(axis=0)
    force_cause = np.where(least_force > 0, least_force, misfit_size * softest)
    movement_cause = np.maximum(movement_size, equations.force_size(ratio(forces, stiffness_per_length)))
    of_movements = _Scales(movement_error, least_movement, movement_cause)
    of_forces = _Scales(force_error, least_force, force_cause)
    return _SolvedStack(movements, forces, residual, of_movements, of_forces)


def _imposed(equations: _StackedEquations, case_count: int) -> tuple[Floats, Floats, Floats]:
    """The settlements, the forces that they and the misfits cause while the joints are held, and the misfits' size."""
    system = equations.system
    loads = system.model.loads
    if not len(loads.settlements.node) and not len(loads.strains.member):
        sizes = np.zeros((case_count, system.count))
        return np.zeros((len(equations.free), *sizes.shape)), np.zeros((len(equations.k), *sizes.shape)), sizes
    settlements = system.of_columns(system.settlements)
    misfits = system.stacked_B.times(settlements) - system.of_rows(system.v0)
    return settlements, equations.k * misfits, _largest(misfits / equations.row_sizes)


def _errors(
    equations: _StackedEquations, residual: Floats, movement_size: Floats, force_size: Floats
) -> tuple[Floats, Floats]:
    """The likely greatest errors of the movements and of the forces.

    They are the response to the `residual`, and to random loads and misfits as large as the round-off of the largest
    force and movement.
    """
    movement_error = np.zeros(movement_size.shape)
    force_error = np.zeros(force_size.shape)
    for sample in range(SAMPLES):
        of_joints = noise(len(residual), 1, 1, seed=10 + sample) * equations.lever_arms * equations.round_off
        of_rows = noise(len(equations.k), 1, 1, seed=20 + sample) * equations.k * equations.row_sizes * EPSILON
        forces = of_rows * movement_size
        movements = equations.equilibrate(residual + of_joints * force_size, forces)
        movement_error = np.maximum(movement_error, equations.movement_size(movements))
        force_error = np.maximum(force_error, equations.force_size(forces))
    return MARGIN * movement_error, MARGIN * force_error


def _with_combinations(system: StackedSystem, of_cases: Floats) -> Floats:
    factors = system.model.loads.factors
    if not len(factors):
        return of_cases
    return np.concatenate([of_cases, factors @ of_cases], axis=1)


def _largest(values: Floats) -> Floats:
    return np.abs(values).max(axis=0, initial=0)


def _dots(left: Floats, right: Floats) -> Floats:
    return np.einsum("rcv,rcv->cv", left, right)

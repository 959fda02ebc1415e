"""Restoring equilibrium by conjugate gradients, with the factor as preconditioner and K applied as Bt k B.

The member forces are accumulated on their own, never recomputed from the total displacements: in a slender or stiff
structure B u is a small difference of large numbers, while each correction to it is not.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import EPSILON, dots, max_norms, ratio
from trussfe.numerics.joint_rows import JointRows
from trussfe.numerics.restraints import Solve

MOST_STEPS = 150
BLOCK_ENTRIES = 1_000_000
LEAST_BLOCK = 8


@dataclass(frozen=True, eq=False)
class Equations:
    """Bt k B u = f over the `free` columns. `solve` comes from a factor, and need only be roughly right."""

    B: JointRows
    k: Floats
    free: Bools
    solve: Solve
    lever_arms: Floats | None = None  # as `System.lever_arms` and `System.row_sizes`; None where nothing is a rotation
    row_sizes: Floats | None = None
    is_proven: bool = False  # every solve is known to have two right digits or more
    closes_rigid_rows: ClassVar[bool] = False  # if not, they are only stiff, and yield

    @cached_property
    def _restrained(self) -> Ints:
        return np.flatnonzero(~self.free)

    @property
    def _elastic_k(self) -> Floats:
        """Of the rows whose forces come from their strains."""
        return self.k

    def movement_size(self, movements: Floats, weights: Floats | None = None) -> Floats:
        return _size(movements, self.lever_arms, weights)

    def load_size(self, loads: Floats, weights: Floats | None = None) -> Floats:
        scales = None if self.lever_arms is None else 1 / self.lever_arms
        return _size(loads, scales, weights)

    def force_size(self, forces: Floats, weights: Floats | None = None) -> Floats:
        return _size(forces, self.row_sizes, weights)

    def out_of_balance(self, loads: Floats | float, forces: Floats) -> Floats:
        residual = self.B.transposed_times(forces)
        np.subtract(loads, residual, out=residual)
        residual[self._restrained] = 0
        return residual

    def equilibrate(self, loads: Floats | float, forces: Floats, roughly: bool = False) -> tuple[Floats, Bools]:
        """Bring `forces` into balance with `loads`, in place. Returns the movement, and which columns converged.

        It goes on to the limit of round-off, or `roughly` until the leading digits stand.
        """
        cases = forces.shape[1]
        step = max(BLOCK_ENTRIES // max(len(forces), 1), LEAST_BLOCK)
        if cases <= step:
            return self._iterate(loads, forces, roughly)
        # A few cases at a time keep the dozen working arrays small enough for the cache.
        movements = np.empty((self.B.shape[1], cases))
        done = np.empty(cases, dtype=bool)
        all_loads = np.broadcast_to(loads, movements.shape)
        for start in range(0, cases, step):
            block = slice(start, start + step)
            part = forces[:, block].copy()
            movements[:, block], done[block] = self._iterate(all_loads[:, block], part, roughly)
            forces[:, block] = part
        return movements, done

    def estimate(self, loads: Floats, forces: Floats) -> tuple[Floats, Bools]:
        """As `equilibrate`, where only the size of the answer matters."""
        if not self.is_proven:
            return self.equilibrate(loads, forces, roughly=True)
        movements = self.solve(self._left_over(loads, forces))
        forces += self.B.times(movements) * self._elastic_k[:, None]
        return movements, np.isfinite(max_norms(movements))

    def _left_over(self, loads: Floats | float, forces: Floats) -> Floats:
        """What a further movement has to balance."""
        return self.out_of_balance(loads, forces)

    def _iterate(self, loads: Floats | float, forces: Floats, roughly: bool) -> tuple[Floats, Bools]:
        residual = self._left_over(loads, forces)
        movements = np.zeros(residual.shape)
        direction = residual
        first_imbalance = self.load_size(residual)
        least_force = EPSILON * self.force_size(forces)  # forces that should all vanish have no size of their own
        done = first_imbalance == 0
        change: Floats = np.full(len(done), np.inf)  # of the last step, relative to the movements and the forces
        negligible_change = 1e-3 if roughly else 4 * EPSILON
        descent = np.zeros_like(first_imbalance)
        previous = residual
        for step in range(MOST_STEPS):
            if done.all():
                break
            guess = self.solve(residual)
            if step:  # Polak and Ribiere's form bears an inexact factor
                guess += direction * np.maximum(ratio(dots(guess, residual - previous), descent), 0)
            direction = guess
            previous = residual
            strained = self.B.times(direction)
            stressed = strained * self._elastic_k[:, None]
            descent = dots(direction, residual)
            length = np.where(done, 0, ratio(descent, dots(strained, stressed)))
            movements += direction * length
            stressed *= length
            forces += stressed
            residual = self._left_over(loads, forces)

            imbalance = self.load_size(residual)
            if roughly:
                done |= imbalance <= 1e-7 * first_imbalance
                if done.all():
                    break
            force = np.maximum(self.force_size(forces), least_force)
            moved = ratio(self.movement_size(direction) * np.abs(length), self.movement_size(movements))
            before = change
            change = np.maximum(moved, ratio(self.force_size(stressed), force))
            done |= (imbalance == 0) | (np.maximum(change, before) <= negligible_change)
            if step:  # the next change would be lost in round-off, or the changes have stopped falling
                spent = (change * change <= 4 * EPSILON * before) | (change > before / 2)
                done |= spent & (imbalance <= 32 * EPSILON * force)
        return movements, done


def _size(columns: Floats, scales: Floats | None, weights: Floats | None) -> Floats:
    """The largest magnitude in each column, once its rows are multiplied by any scales and weights."""
    if weights is not None:
        scales = weights if scales is None else scales * weights
    if scales is None:
        return max_norms(columns)
    if columns.size <= BLOCK_ENTRIES:
        return max_norms(columns * scales[:, None])
    step = max(BLOCK_ENTRIES // columns.shape[1], 1)
    blocks = (slice(start, start + step) for start in range(0, len(columns) + 1, step))
    return np.max([max_norms(columns[rows] * scales[rows, None]) for rows in blocks], axis=0)

"""Equations in which some unknowns follow others exactly, as the nodes of a floor do, and so need no factorising."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array, tril

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import max_norms
from trussfe.numerics.factor import Factor, Solve
from trussfe.numerics.iteration import Equations
from trussfe.numerics.joint_rows import JointRows, Matrix


class Followers:
    """Each of the `rows` of B is a tie. It has 1 in its own one of the `columns`, and no entry in the others.

    Every column that a tie touches is `free`. With the ties closed, all the movements are T times the kept ones.
    """

    def __init__(self, B: JointRows, rows: slice, columns: Ints, free: Bools) -> None:
        self.rows = rows
        self.columns = columns
        self.ties: Matrix = B.matrix[rows]
        self.ties.eliminate_zeros()
        self._B = B
        is_kept = free.copy()
        is_kept[columns] = False
        to_columns = csr_array((np.ones(len(columns)), (columns, np.arange(len(columns)))), self.ties.shape[::-1])
        closing = diags_array(np.ones(len(free))) - to_columns @ self.ties
        self._T = closing.tocsc()[:, is_kept].tocsr()

    def stiffness(self, k: Floats) -> Matrix:
        """The lower triangle of K for the kept unknowns. They strain no tie, so its own k does not count."""
        strains = self._B.matrix @ self._T
        return tril(strains.T @ (diags_array(self.without_ties(k)) @ strains), format="csc")

    def over_all(self, factor: Factor) -> Solve:
        """From the factor of `stiffness`. A load on a follower goes to its leaders."""
        return lambda loads: self._T @ factor.solve(self._T.T @ loads)

    def without_ties(self, k: Floats) -> Floats:
        elastic = k.copy()
        elastic[self.rows] = 0
        return elastic


@dataclass(frozen=True, eq=False)
class TiedEquations(Equations):
    """The ties are rigid. Their k only says what a force in one means before it is balanced: k times a gap to close."""

    followers: Followers = field(kw_only=True)
    closes_rigid_rows = True

    @cached_property
    def _elastic_k(self) -> Floats:
        return self.followers.without_ties(self.k)

    def estimate(self, loads: Floats, forces: Floats) -> tuple[Floats, Bools]:
        if not self.is_proven:
            return self.equilibrate(loads, forces, roughly=True)
        closing = self._close_ties(forces)
        movements, _ = super().estimate(loads, forces)
        movements += closing
        self._left_over(loads, forces)
        return movements, np.isfinite(max_norms(movements))

    def _iterate(self, loads: Floats | float, forces: Floats, roughly: bool) -> tuple[Floats, Bools]:
        closing = self._close_ties(forces)
        movements, done = super()._iterate(loads, forces, roughly)
        return movements + closing, done

    def _close_ties(self, forces: Floats) -> Floats:
        """Moves the followers alone, and returns that movement. It strains the other rows, in place."""
        rows = self.followers.rows
        movements = np.zeros((self.B.shape[1], forces.shape[1]))
        if forces[rows].any():
            movements[self.followers.columns] = -forces[rows] / self.k[rows, None]
            forces += self.B.times(movements) * self._elastic_k[:, None]
            forces[rows] = 0
        return movements

    def _left_over(self, loads: Floats | float, forces: Floats) -> Floats:
        """Each tie first takes, in place, what is out of balance at its follower."""
        residual = self.out_of_balance(loads, forces)
        taken = residual[self.followers.columns]
        forces[self.followers.rows] += taken
        residual -= self.followers.ties.T @ taken
        return residual

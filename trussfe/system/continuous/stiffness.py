"""The stiffness over joints and internal shapes, and its factor with an axial force or an inertia added.

The internal shapes are condensed out member by member, so the factorised matrix is no larger than K.
"""

from functools import cached_property

import numpy as np

from trussfe.elements.shapes import END_SHAPES
from trussfe.model import Bools, Floats
from trussfe.numerics.factor import Factoriser, Singular, Solve
from trussfe.numerics.joint_rows import JointRows, Matrix, with_added_diagonal
from trussfe.numerics.matrices import block_diagonal, with_added
from trussfe.numerics.restraints import over_all, restrained, shifted_solver
from trussfe.system.continuous.space import Space


class Stiffness:
    """Of the rows of B with the finite stiffnesses `k`, and of the internal shapes, each of which has 1."""

    def __init__(self, B: JointRows, k: Floats, free: Bools, factoriser: Factoriser | None = None) -> None:
        self.B, self.k, self.free, self.factoriser = B, k, free, factoriser or Factoriser()

    @cached_property
    def matrix(self) -> Matrix:
        return self.B.gram(self.k)

    def factor(self) -> Solve:
        """Over the joints alone."""
        matrix = restrained(self.matrix, self.free)
        try:
            return over_all(self.factoriser(matrix), self.free)
        except Singular:
            return shifted_solver(matrix, self.free, self.matrix.diagonal())

    def times(self, unknowns: Floats) -> Floats:
        columns, forces = len(self.free), unknowns.copy()
        forces[:columns] = self.B.transposed_times(self.B.times(unknowns[:columns]) * self.k[:, None])
        return self.on_free(forces)

    def on_free(self, vectors: Floats) -> Floats:
        """With zero, in place, wherever a support acts."""
        vectors[np.flatnonzero(~self.free)] = 0
        return vectors


class Tangent:
    """The factor of the stiffness plus the sum over the points of `weights` times the squared values.

    It raises `Singular` if a pivot vanishes. A `rough` one may solve to only a few digits, if it is positive definite.
    """

    def __init__(
        self, stiffness: Stiffness, space: Space, weights: Floats, at_joints: Floats | None = None, rough: bool = False
    ) -> None:
        self._space, self._free = space, np.flatnonzero(stiffness.free)
        self._blocks: list[Floats] = []
        self._couplings: list[Floats] = []
        self._negative = 0
        condensed = [self._condensed(matrices) for matrices in space.strip_matrices(weights)]
        matrix = with_added(stiffness.matrix, space.ends.T @ (block_diagonal(condensed, space.is_dense) @ space.ends))
        if at_joints is not None:
            matrix = with_added_diagonal(matrix, at_joints)
        matrix = restrained(matrix, stiffness.free)
        self._factor = stiffness.factoriser(matrix, indefinite=True, refined_columns=1 if rough else None)

    @property
    def negative(self) -> int:
        """How many eigenvalues are negative: those of the joints, and those within the members."""
        return self._negative + self._factor.negative_pivots()

    def solve(self, loads: Floats) -> Floats:
        columns, (inverse, coupling) = self._space.columns, self._internal
        unknowns = np.zeros(loads.shape)
        at_joints = loads[:columns] - coupling.T @ loads[columns:]
        unknowns[self._free] = self._factor.solve(at_joints.take(self._free, axis=0))
        unknowns[columns:] = inverse @ loads[columns:] - coupling @ unknowns[:columns]
        return unknowns

    @cached_property
    def _internal(self) -> tuple[Matrix, Matrix]:
        dense = self._space.is_dense
        inverses = [np.linalg.inv(blocks) for blocks in self._blocks]
        return block_diagonal(inverses, dense), block_diagonal(self._couplings, dense) @ self._space.ends

    def _condensed(self, matrices: Floats) -> Floats:
        ends, internal = slice(END_SHAPES), slice(END_SHAPES, None)
        own = matrices[:, internal, internal]
        if np.abs(own).sum(axis=2).max(initial=0) >= 1:  # otherwise Gershgorin's circles show that none is negative
            self._negative += int((np.linalg.eigvalsh(own) < -1).sum())
        self._blocks.append(own + np.eye(own.shape[1]))
        try:  # through the inverse, a large shift would lose twice the digits
            coupling = np.linalg.solve(self._blocks[-1], matrices[:, internal, ends])
        except np.linalg.LinAlgError:
            raise Singular from None
        self._couplings.append(coupling)
        condensed: Floats = matrices[:, ends, ends] - matrices[:, ends, internal] @ coupling
        return condensed


def stable_tangent(stiffness: Stiffness, space: Space, weights: Floats, rough: bool) -> Tangent | None:
    """None unless it is positive definite."""
    try:
        tangent = Tangent(stiffness, space, weights, rough=rough)
    except Singular:
        return None
    return None if tangent.negative else tangent

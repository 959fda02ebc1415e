"""The stiffness over joints and internal shapes, and its factor with an axial force or an inertia added.

The internal shapes are condensed out member by member, so the factorised matrix is no larger than K.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.elements.shapes import END_SHAPES
from trussfe.model import Bools, Floats
from trussfe.numerics.block_sums import BlockSum
from trussfe.numerics.factor import Factoriser, Singular, Solve
from trussfe.numerics.joint_rows import JointRows, Matrix, with_added_diagonal
from trussfe.numerics.matrices import block_diagonal, with_added
from trussfe.numerics.restraints import over_all, restrained, shifted_solver
from trussfe.system.continuous.space import Space


class Stiffness:
    """Of the rows of B with the finite stiffnesses `k`, and of the internal shapes, each of which has 1."""

    def __init__(self, B: JointRows, k: Floats, free: Bools, factoriser: Factoriser | None = None) -> None:
        self.B = B
        self.k = k
        self.free = free
        self._restrained = np.flatnonzero(~free)
        self.factoriser = factoriser or Factoriser()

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
        """The forces that go with these (unknowns, cases)."""
        columns = len(self.free)
        forces = unknowns.copy()
        forces[:columns] = self.B.transposed_times(self.B.times(unknowns[:columns]) * self.k[:, None])
        return self.on_free(forces)

    def on_free(self, vectors: Floats) -> Floats:
        """With zero, in place, wherever a support acts."""
        vectors[self._restrained] = 0
        return vectors


class AxialStiffness(NamedTuple):
    """What axial forces add: the sum over the samples of `weights` times the squared slopes."""

    space: Space
    weights: Floats


class _Condensation(NamedTuple):
    """What condensing one batch of strips leaves behind. Each array is a stack of matrices."""

    internal: Floats  # the stiffness of the internal shapes
    coupling: Floats  # how far they move back for a unit of each end shape
    negative: int  # the number of negative eigenvalues of `internal`


class Tangent:
    """The factor of the stiffness plus the sum over the points of `weights` times the squared values.

    It raises `Singular` if a pivot vanishes. A `rough` one may solve to only a few digits, if it is positive definite.
    With `chords_at_worst`, the diaphragms and arms soften each direction of a joint by itself, so K keeps its pattern.
    `axial` is added too. It is on the same strips and mesh as `space`.
    """

    def __init__(
        self,
        stiffness: Stiffness,
        space: Space,
        weights: Floats,
        at_joints: Floats | None = None,
        rough: bool = False,
        chords_at_worst: bool = False,
        axial: AxialStiffness | None = None,
    ) -> None:
        self._space = space
        self._free = np.flatnonzero(stiffness.free)
        self._batches: list[_Condensation] = []
        added = space.strip_matrices(weights)
        if axial is not None:
            added = [own + more for own, more in zip(added, axial.space.strip_matrices(axial.weights), strict=True)]
        condensed = [self._condense(matrices) for matrices in added]
        of_strips = space.ends.summed(condensed)
        if axial is not None:
            of_strips = axial.space.with_chords(of_strips, axial.weights)
        if chords_at_worst:
            matrix = with_added_diagonal(with_added(stiffness.matrix, of_strips), space.chords_at_worst(weights))
        else:
            matrix = with_added(stiffness.matrix, space.with_chords(of_strips, weights))
        if at_joints is not None:
            matrix = with_added_diagonal(matrix, at_joints)
        matrix = restrained(matrix, stiffness.free)
        self._factor = stiffness.factoriser(matrix, indefinite=True, refined_columns=1 if rough else None)

    @property
    def negative(self) -> int:
        """How many eigenvalues are negative: those of the joints, and those within the members."""
        return sum(batch.negative for batch in self._batches) + self._factor.negative_pivots()

    def solve(self, loads: Floats) -> Floats:
        columns = self._space.columns
        inverse, coupling = self._internal
        unknowns = np.zeros(loads.shape)
        at_joints = loads[:columns] - coupling.T @ loads[columns:]
        unknowns[self._free] = self._factor.solve(at_joints.take(self._free, axis=0))
        unknowns[columns:] = inverse @ loads[columns:] - coupling @ unknowns[:columns]
        return unknowns

    @cached_property
    def _internal(self) -> tuple[Matrix, Matrix]:
        """The inverse stiffness of all the internal shapes, and their coupling with the system's columns."""
        inverses = [np.linalg.inv(batch.internal) for batch in self._batches]
        coupling = self._space.ends.rows([batch.coupling for batch in self._batches])
        if isinstance(coupling, BlockSum):
            return BlockSum.diagonal(inverses).quickest(), coupling.quickest()
        return block_diagonal(inverses), coupling

    def _condense(self, added: Floats) -> Floats:
        """From what is added to the stiffness of a batch's shapes, what is added to that of its end shapes alone."""
        ends = slice(END_SHAPES)
        inside = slice(END_SHAPES, None)
        added_inside = added[:, inside, inside]
        negative = 0
        # Below 1, Gershgorin's circles show that none is negative.
        if np.abs(added_inside).sum(axis=2).max(initial=0) >= 1:
            negative = int((np.linalg.eigvalsh(added_inside) < -1).sum())
        internal = added_inside + np.eye(added_inside.shape[1])
        try:  # through the inverse, a large shift would lose twice the digits
            coupling = np.linalg.solve(internal, added[:, inside, ends])
        except np.linalg.LinAlgError:
            raise Singular from None
        self._batches.append(_Condensation(internal, coupling, negative))
        return added[:, ends, ends] - added[:, ends, inside] @ coupling


def stable_tangent(stiffness: Stiffness, space: Space, weights: Floats, rough: bool) -> Tangent | None:
    """None unless it is positive definite. A large model's floors may be a little too soft in it."""
    # To couple the corners of the floors would make the factor a fifth dearer.
    if space.chords and len(space.system.ties.dof) and not stiffness.B.is_dense:
        tangent = _if_stable(stiffness, space, weights, rough, chords_at_worst=True)
        if tangent is not None:
            return tangent
    return _if_stable(stiffness, space, weights, rough, chords_at_worst=False)


def _if_stable(
    stiffness: Stiffness, space: Space, weights: Floats, rough: bool, chords_at_worst: bool
) -> Tangent | None:
    try:
        tangent = Tangent(stiffness, space, weights, rough=rough, chords_at_worst=chords_at_worst)
    except Singular:
        return None
    return None if tangent.negative else tangent

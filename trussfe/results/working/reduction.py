"""The unknowns that rigid members leave: what they fix is dropped, and what they tie together counts once."""

from functools import cached_property

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working


class Reduction:
    """The constraints C u = e0, solved as u = Z r + u0, where r is the displacements at the columns `kept`."""

    def __init__(self, working: Working, rigid: Bools | None = None, movable: Bools | None = None) -> None:
        """Of all the rigid rows and the free columns, unless only some are given."""
        self._rigid = working.rigid if rigid is None else rigid
        self.working = working
        arithmetic = working.arithmetic
        free = np.flatnonzero(working.free if movable is None else movable)
        self.C: Floats = working.B[self._rigid]
        reduced = arithmetic.row_reduced(self.C[:, free], working.lever_arms[free])
        independent = np.setdiff1d(np.arange(len(free)), reduced.pivots)
        self.kept: Ints = free[independent]
        self._following = free[reduced.pivots]
        self._mix = reduced.mix
        self.dropped: Ints = np.sort(self._following)
        self.repeated: Ints = np.setdiff1d(np.arange(len(self.C)), reduced.rows)  # constraints that add nothing
        self.Z: Floats = arithmetic.identity(len(working.columns))[:, self.kept]
        self.Z[self._following] = 0 - reduced.matrix[:, independent]
        self.B: Floats = arithmetic.product(working.B, self.Z)

    @cached_property
    def K(self) -> Floats:
        return self.working.gram(self.B, self.working.k)

    def end_movements(self, member: int) -> Floats:
        """T Z: how the member's ends move, in its own axes, for a unit of each unknown."""
        return self.in_member_axes(member, self.Z)

    def in_member_axes(self, member: int, movements: Floats) -> Floats:
        """How the member's ends move, for each column of the joints' `movements`."""
        working = self.working
        matrices = working.matrices[member]
        ends = working.model.members.ends[member].tolist()
        size = len(matrices.dofs)
        turned = [
            working.arithmetic.product(working.joint_turn(node)[:size, :size].T, movements[columns])
            for node, columns in zip(ends, matrices.columns.reshape(2, -1), strict=True)
        ]
        return working.arithmetic.product(matrices.transformation, np.vstack(turned))

    def imposed(self, loading: WorkedLoading) -> Floats:
        """u0: how the joints must move, while r is 0, to fit the settlements and the rigid members' free shapes."""
        arithmetic = self.working.arithmetic
        gaps = arithmetic.total(loading.v0[self._rigid], -arithmetic.product(self.C, loading.settlements))
        movements = loading.settlements.copy()
        movements[self._following] = arithmetic.product(self._mix, gaps)
        return movements

    def right_side(self, loading: WorkedLoading) -> tuple[Floats, Floats, Floats]:
        """Zt f, Zt K u0, and their difference."""
        working = self.working
        arithmetic = working.arithmetic
        given = arithmetic.product(self.Z.T, loading.f)
        imposed = arithmetic.product(self.B.T, working.k * arithmetic.product(working.B, self.imposed(loading)))
        return given, imposed, arithmetic.total(given, -imposed)

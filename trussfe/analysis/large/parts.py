"""How any kind of member gives its forces and its tangent in a displaced structure.

A part's own forces are unknowns beside the movements, and need not fit them until the iteration ends. So a stiff member
that turns gets no huge force from a step that stretches it a little, and a rigid one is exact.
"""

from typing import NamedTuple, Protocol

import numpy as np

from trussfe.model import Bools, Floats, Ints

SLACK = 1e-9  # of the softer members' stiffness: a slack row keeps it, as free play would make the tangent singular

# The columns of `Resistance.effects` and `Resistance.changes`.
PER_MOVEMENT = slice(-2)
GAP = -2
PER_SHARE = -1


class Pose(NamedTuple):
    """Where the nodes are, and under what share of the loads."""

    share: float
    movements: Floats  # (nodes, 6), in global axes. A rotation is the sum of its steps, which is exact in a plane
    turns: Floats  # (nodes, 4): the rotations as quaternions. It has no rows in a truss


class Resistance(NamedTuple):
    """What the items of one part take from their nodes, and how that changes. It is all in global axes.

    `columns` are the part's `dofs` at an item's start, and then at its end. `effects` and `changes` have two more: the
    effect of closing the item's gap, and that of a unit of the share of the loads.
    """

    end_forces: Floats  # (items, columns): with any load along the item
    effects: Floats  # (items, columns, columns + 2): on the end forces. The square block is the symmetric tangent
    changes: Floats  # (items, own forces, columns + 2): the same effects on the part's own forces
    own_forces: Floats  # (items, own forces): those that `changes` start from
    gap: float = 0.0  # the greatest length by which the own forces do not fit the movements
    strain: float = 0.0  # the greatest along any item
    slack: Bools | None = None  # (items, own forces), where some can go slack
    buckled: Ints | None = None  # members that are past their own critical load, which the tangent cannot show
    stand_in: Floats | None = None  # like `effects`: the part of them that slack rows keep, and do not really have


class Part(Protocol):
    """All the members of one kind, under the loads of one case. Each item joins two nodes."""

    ends: Ints  # (items, 2)
    dofs: list[int]  # of `DOFS`: those that it acts on at each end, with the translations first

    def unloaded(self) -> Floats:
        """(items, own forces): where the iteration starts. A part that needs no own forces has no columns."""

    def resistance(self, pose: Pose, own_forces: Floats) -> Resistance:
        """It may raise `Stalled` if the state is absurd: a shorter step is then tried."""


class Penalties(NamedTuple):
    """What stands in the tangent for a rigid stiffness. The equilibrium does not depend on it."""

    sliding: float
    turning: float
    soft: float  # the sliding stiffness of the softer members, for comparison


class Stage(NamedTuple):
    """How the parts differ from the usual ones. Bars and cables do so while the first equilibrium is being found."""

    tightens: bool = False  # the prestress grows with the share of the loads
    softness: float = 0.0  # is added to 1/EA of those that take only tension
    relief: float = 1.0  # divides the penalties, where their round-off would hide a critical point


TRUE_STAGE = Stage()


class RowLaw(NamedTuple):
    """Rows whose force is proportional to a deformation. Each array is (items, rows)."""

    k: Floats  # zero where it is released, and a penalty where it is rigid
    flexibility: Floats  # zero where it is rigid or released
    sign: Floats  # 1 for only tension, -1 for only compression, and otherwise 0
    free: Floats  # the deformation without force, under the whole of the loads
    lengths: Floats  # that a unit of each deformation counts as
    soft: float  # see `Penalties`

    def forces(self, trial: Floats) -> Floats:
        """The trial forces, with zero for the slack rows."""
        return np.where(trial * self.sign < 0, 0.0, trial)

    def resistance(self, share: float, trial: Floats, deformations: Floats, B: Floats, geometric: Floats) -> Resistance:
        """`B` is (items, rows, columns), and `geometric` is the tangent of the `forces` as the rows turn."""
        slack = trial * self.sign < 0
        forces = self.forces(trial)
        gaps = deformations - share * self.free - forces * self.flexibility
        changes = self.k[:, :, None] * np.concatenate([B, gaps[:, :, None], -self.free[:, :, None]], axis=2)

        acting = changes
        stand_in = None
        if slack.any():
            kept = SLACK * np.minimum(self.k, self.soft)[:, :, None] * np.pad(B, [(0, 0), (0, 0), (0, 2)])
            acting = np.where(slack[:, :, None], kept, changes)
            stand_in = np.einsum("irc,ird->icd", B, kept * slack[:, :, None])
        effects = np.einsum("irc,ird->icd", B, acting)
        effects[:, :, PER_MOVEMENT] += geometric

        is_open = np.where(slack, gaps * self.sign > 0, self.k > 0)
        return Resistance(
            end_forces=np.einsum("irc,ir->ic", B, forces),
            effects=effects,
            changes=changes,
            own_forces=forces,
            gap=float(np.abs(gaps * self.lengths).max(initial=0, where=is_open)),
            slack=slack if self.sign.any() else None,
            stand_in=stand_in,
        )

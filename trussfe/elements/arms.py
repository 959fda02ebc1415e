"""Rigid arms from the joints to the members' ends. They carry movements out to those ends, and forces back."""

from collections.abc import Callable

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms


class Arms:
    """Every vector is in global axes, and has six components: three along the axes, and three about them."""

    def __init__(self, offsets: Floats) -> None:
        self.offsets = offsets  # (members, 2, 3): from each node to the member's end
        self.lengths = norms(offsets)  # (members, 2)
        # These three run over the arms that have a length.
        self.member, self.end = np.nonzero(self.lengths)
        self.directions: Floats = offsets[self.member, self.end] / self.lengths[self.member, self.end, None]

    def to_joints(self, members: Ints, forces: Floats) -> Floats:
        """What these forces on the ends of `members`, (..., members, 2, 6), come to at their joints.

        By virtual work, it also turns a row of B on a member's ends into one on its joints.
        """
        on_joints = forces.copy()
        on_joints[..., 3:] += np.cross(self.offsets[members], forces[..., :3])
        return on_joints

    def to_members(self, members: Ints, movements: Floats) -> Floats:
        """How the ends of `members` move, if their joints have these movements, (..., members, 2, 6)."""
        rotations = np.nan_to_num(movements[..., 3:])  # one that has no value moves no arm
        at_ends = movements.copy()
        at_ends[..., :3] += np.cross(rotations, self.offsets[members])
        return at_ends

    def couples(self, members: Ints, forces: Floats, each: Callable[[Floats], Floats]) -> Floats:
        """(members, 2, 6): what `to_joints` adds to (members, 2, 3) forces, with `each` applied to every term."""
        per_force = np.cross(self.offsets[members, :, None], np.eye(3))
        couples = np.zeros((len(members), 2, 6))
        couples[:, :, 3:] = np.einsum("mef,mefc->mec", each(forces), each(per_force))
        return couples

    def end_numbers(self, ends: Ints, node_count: int) -> Ints:
        """As the members' `ends`, if the tip of each arm is one more point after the nodes."""
        numbers = ends.copy()
        numbers[self.member, self.end] = node_count + np.arange(len(self.member))
        return numbers

    def across(self) -> Floats:
        """(arms, 2, 3): two unit vectors that are square to each arm, and to each other."""
        most_across = np.eye(3)[np.abs(self.directions)[:, ::-1].argmin(axis=1)][:, ::-1]  # z, for an arm in the plane
        first = np.cross(self.directions, most_across)
        first /= norms(first)[:, None]
        return np.stack([first, np.cross(self.directions, first)], axis=1)

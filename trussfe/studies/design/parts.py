"""Members cut at every load and brace, and put in order along the straight chains that they form."""

from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import PLANES
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.piecewise import Pieces
from trussfe.results.joints import EndsAtJoints, last_ends, pairs_of
from trussfe.results.layout import straight_pairs

SAME_PLACE = 1e-7  # of a member's length: cuts that are closer are one


class Cuts(NamedTuple):
    members: Ints
    x: Floats


class _Chained(NamedTuple):
    """By member."""

    chain: Ints
    rank: Ints  # how many members come before it in its chain
    is_backwards: Bools


class Parts:
    """A chain is a run of bending members in line, through any joints and supports. A bar is a chain by itself.

    The arrays run over the parts, one chain after another. A part's `near` end is the one towards its chain's
    beginning. `start` and `end` are distances along its own member, so `start` is the far end if it `is_backwards`.
    """

    def __init__(self, joints: EndsAtJoints, cuts: Cuts) -> None:
        self.geometry = geometry = joints.geometry
        self._pieces = pieces = Pieces(geometry.flexible_lengths, *_distinct(cuts, geometry.flexible_lengths))
        chained = _chained(joints)
        is_backwards = chained.is_backwards[pieces.member]
        along_member = np.where(is_backwards, -pieces.start, pieces.start)
        order = np.lexsort((along_member, chained.rank[pieces.member], chained.chain[pieces.member]))

        self._part_of_piece = np.argsort(order)
        self.member: Ints = pieces.member[order]
        self.start: Floats = pieces.start[order]
        self.end: Floats = pieces.end[order]
        self.length: Floats = self.end - self.start
        self.is_backwards: Bools = is_backwards[order]
        self.begins_chain: Bools = np.diff(chained.chain[self.member], prepend=-1) != 0
        self.chain: Ints = np.cumsum(self.begins_chain) - 1
        # To each part's near end, as if all the chains lay end to end.
        self.distance: Floats = np.cumsum(self.length) - self.length
        self.sides = self._sides()

    def __len__(self) -> int:
        return len(self.member)

    @property
    def senses(self) -> Ints:
        """1 where the member runs the way that its chain does, and else -1."""
        return np.where(self.is_backwards, -1, 1)

    @property
    def near(self) -> Floats:
        """The distance of each part's near end along its member."""
        return np.where(self.is_backwards, self.end, self.start)

    @property
    def far(self) -> Floats:
        return np.where(self.is_backwards, self.start, self.end)

    def at(self, members: Ints, x: Floats) -> Ints:
        """The parts that these points of members lie in."""
        return self._part_of_piece[self._pieces.at(members, x)]

    def member_ends(self) -> tuple[Ints, Ints]:
        """The member's end, numbered as in `joints`, at each part's near and far end; -1 inside a member."""
        at_start = np.where(self.start == 0, 2 * self.member, -1)
        at_end = np.where(self.end == self.geometry.flexible_lengths[self.member], 2 * self.member + 1, -1)
        return np.where(self.is_backwards, at_end, at_start), np.where(self.is_backwards, at_start, at_end)

    def inside(self, parts: Ints, shares: Floats) -> Floats:
        """Distances along the members, at these shares of the way from the near ends. None is on a point load."""
        shares = np.clip(shares, SAME_PLACE / 10, 1 - SAME_PLACE / 10)
        from_start = np.where(self.is_backwards[parts], 1 - shares, shares)
        return self.start[parts] + from_start * self.length[parts]

    def _sides(self) -> Floats:
        """(planes, parts): 1 if the member's local y, or its z, is on the same side as that of the chain's first."""
        axes = self.geometry.axes(self.member)
        first = np.flatnonzero(self.begins_chain)[self.chain]
        across = [plane.translation for plane in PLANES]
        cosines = np.einsum("pai,pai->ap", axes[:, across], axes[first][:, across])
        return np.where(cosines < 0, -1.0, 1.0)


def _distinct(cuts: Cuts, lengths: Floats) -> Cuts:
    """Without those that all but fall on a member's end, or on the cut before."""
    order = np.lexsort((cuts.x, cuts.members))
    members = cuts.members[order]
    x = cuts.x[order]
    nearest = SAME_PLACE * lengths[members]
    is_new = (np.diff(members, prepend=-1) != 0) | (np.diff(x, prepend=0) > nearest)
    is_kept = is_new & (x > nearest) & (x < lengths[members] - nearest)
    return Cuts(members[is_kept], x[is_kept])


def _chained(joints: EndsAtJoints) -> _Chained:
    """Each chain begins at the lower-numbered of its two last ends."""
    count = joints.geometry.member_count
    partner = joints.partners(joints.is_bending)
    pairs = straight_pairs(joints, pairs_of(partner, np.zeros(len(partner), dtype=bool)))
    last = last_ends(count, pairs)
    is_backwards = last[:, 1] < last[:, 0]

    # Each pass doubles the number of members that have been counted beyond each end.
    following = np.arange(2 * count)
    following[pairs] = pairs[:, ::-1] ^ 1
    beyond = (following != np.arange(2 * count)).astype(int)
    while (following != following[following]).any():
        beyond += beyond[following]
        following = following[following]
    return _Chained(last.min(axis=1), beyond[2 * np.arange(count) + is_backwards], is_backwards)

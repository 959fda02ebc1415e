"""The points of the chains: one at each end of every part, shared by the parts that meet there."""

import numpy as np

from trussfe.elements.actions import XY_PLANE
from trussfe.model import Bools, Floats, Ints
from trussfe.model.axes import VERTICAL_SINE
from trussfe.studies.design.parts import Parts
from trussfe.studies.design.segments import Holding

PLUS = 0
MINUS = 1


class ChainPoints:
    """`near`, `far`, `of_parts` and `side` are by part, and `of_end` is by member end."""

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self.near: Ints = np.arange(len(parts)) + parts.chain
        self.far: Ints = self.near + 1
        self.of_parts: Ints = np.column_stack([self.near, self.far])
        self.count = int(self.far[-1]) + 1
        self.side: Floats = parts.sides[XY_PLANE.number]  # 1 if the member's local y is the chain's, and else -1
        self.of_end: Ints = np.zeros(2 * parts.geometry.member_count, dtype=int)
        for ends, points in zip(parts.member_ends(), (self.near, self.far), strict=True):
            self.of_end[ends[ends >= 0]] = points[ends >= 0]
        self.ends_chain: Bools = np.bincount(np.append(self.near, self.far)) == 1

    def marked(self, ends: Bools) -> Bools:
        """By point: whether one of these member ends is there."""
        return self.summed(ends) > 0

    def summed(self, of_ends: Floats) -> Floats:
        return np.bincount(self.of_end, of_ends, self.count)

    def nearest(self, members: Ints, x: Floats) -> Ints:
        """The points at these distances along these members."""
        parts = self.parts
        part = parts.at(members, x)
        is_at_start = x - parts.start[part] < parts.end[part] - x
        return np.where(is_at_start != parts.is_backwards[part], self.near[part], self.far[part])

    def holding(self, is_held: Bools, all_along: Bools | bool = False) -> Holding:
        """`is_held` is by point, and `all_along` by part."""
        return Holding(is_held[self.near], is_held[self.far], np.broadcast_to(all_along, self.near.shape))

    def top_sides(self) -> Floats:
        """By member: 1 if its top flange is the chain's `plus` one, and else -1."""
        geometry = self.parts.geometry
        rises = geometry.axes(np.arange(geometry.member_count))[:, 1, geometry.model.up]
        sides = np.empty(geometry.member_count)
        sides[self.parts.member] = self.side
        return np.where(rises <= -VERTICAL_SINE, -sides, sides)

"""Members' lengths and local axes."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.model import Floats, Ints, Model, local_axes
from trussfe.numerics.arrays import EPSILON, norms

if TYPE_CHECKING:
    from trussfe.elements.arms import Arms


class Skeleton(NamedTuple):
    points: Floats  # the nodes, and then the tips of the arms
    members: Ints  # (members, 2): these two index the points
    arms: Ints  # (arms, 2): from the node to the tip


class Geometry:
    """A member has two lengths, which are equal unless it has `arms`.

    `lengths_between_nodes` belongs to the layout of the joints. `flexible_lengths` and `directions` belong to the
    member itself, between its arms: its loads, lines, stresses and weight lie along that length, and a distance `x`
    is measured from where it starts.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        coordinates = model.nodes.coordinates
        ends = model.members.ends
        self.dtype = coordinates.dtype  # of every array of numbers: exact ones are objects

        chords = coordinates.take(ends[:, 1], axis=0) - coordinates.take(ends[:, 0], axis=0)
        self.lengths_between_nodes = norms(chords)
        self.flexible_lengths = self.lengths_between_nodes
        self.arms: Arms | None = None
        if model.members.offsets is not None:
            self.arms = _arms_of(model.members.offsets)
            chords += self.arms.offsets[:, 1] - self.arms.offsets[:, 0]
            self.flexible_lengths = norms(chords)
        self.directions: Floats = chords / self.flexible_lengths[:, None]

        self.reached = np.bincount(ends.ravel(), minlength=len(coordinates)) > 0  # by node: a member ends there
        if model.springs:
            self.reached[model.springs.ends] = True
        self.extent = self._extent()

        self.member_count = len(ends)
        self.bars = np.flatnonzero(model.members.is_bar)
        self.beams = np.flatnonzero(~model.members.is_bar)  # every bending member, in a frame too
        self.beam_number = np.cumsum(~model.members.is_bar) - 1  # a member's place in `beams`
        self.beam_axes = self.axes(self.beams)

    @property
    def is_exact(self) -> bool:
        return bool(self.dtype == object)

    def axes(self, members: Ints) -> Floats:
        """(members, 3, 3): the rows are local x, y and z, in global components."""
        model = self.model
        return local_axes(model.members, members, self.directions[members], model.dimension, model.up)

    def end_points(self, members: Ints | slice = slice(None)) -> Floats:
        """(members, 2, 3): where each starts and ends, which is at its nodes or at the tips of its arms."""
        points = self.model.nodes.coordinates[self.model.members.ends[members]]
        if self.arms:
            points += self.arms.offsets[members]
        return points

    def end_movements(self, joints: Floats, members: Ints) -> Floats:
        """(..., members, 2, 6): how those points move, from the (..., nodes, dofs) movements, in global axes."""
        movements = np.zeros((*joints.shape[:-1], 6), self.dtype)
        movements[..., self.model.dofs] = joints
        at_nodes = movements.take(self.model.members.ends[members], axis=-2)
        return self.arms.to_members(members, at_nodes) if self.arms else at_nodes

    def skeleton(self) -> Skeleton:
        """The members and their arms, as lines between points."""
        points = self.model.nodes.coordinates
        ends = self.model.members.ends
        arms = self.arms
        if not arms:
            return Skeleton(points, ends, np.zeros((0, 2), dtype=int))
        numbers = arms.end_numbers(ends, len(points))
        tips = self.end_points()[arms.member, arms.end]
        of_arms = np.column_stack([ends[arms.member, arms.end], numbers[arms.member, arms.end]])
        return Skeleton(np.vstack([points, tips]), numbers, of_arms)

    def skeleton_movements(self, joints: Floats) -> Floats:
        """(points, 6): how the points of `skeleton` move, from the (nodes, 6) movements in consistent units."""
        if not self.arms:
            return joints
        at_ends = self.end_movements(joints[:, self.model.dofs], np.arange(self.member_count))
        return np.vstack([joints, at_ends[self.arms.member, self.arms.end]])

    def shortest_at_joints(self) -> Floats:
        """For each node, the distance to the nearest node that a member joins it to."""
        shortest = np.full(len(self.reached), self.extent)
        np.minimum.at(shortest, self.model.members.ends.ravel(), self.lengths_between_nodes.repeat(2))
        return shortest

    def direction_round_off(self) -> Floats:
        """How far the rounding of its coordinates may turn each member: far from the origin, much more than EPSILON."""
        distances = norms(self.model.nodes.coordinates)
        starts = self.model.members.ends[:, 0]
        return EPSILON * distances[starts] / self.flexible_lengths + EPSILON

    def _extent(self) -> float:
        """The diagonal of the box around the structure."""
        sides = np.ptp(self.model.nodes.coordinates[self.reached], axis=0)
        if self.is_exact:
            sides = np.array([side.sample for side in sides])
        return float(norms(sides))


def _arms_of(offsets: Floats) -> "Arms":
    from trussfe.elements.arms import Arms  # most models have none, and start sooner

    return Arms(offsets)


def to_local(axes: Floats, vectors: Floats) -> Floats:
    """Turn (..., n, 3k) global components, three at a time, into each row's own (n, 3, 3) axes."""
    return to_global(axes.transpose(0, 2, 1), vectors)


def to_global(axes: Floats, vectors: Floats) -> Floats:
    """The inverse of `to_local`."""
    triples = vectors.reshape(*vectors.shape[:-1], vectors.shape[-1] // 3, 3)
    return (triples @ axes).reshape(vectors.shape)

"""The lengths that follow from how the members are joined: their spans, and the lengths over which they buckle."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.elements.element import Element
from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints
from trussfe.model.runs import IN_LINE
from trussfe.numerics.arrays import norms
from trussfe.results.holds import Holds, holds_by_plane
from trussfe.results.joints import SHARP, SLIGHT, EndsAtJoints, last_ends, pairs_of
from trussfe.results.props import Props
from trussfe.results.spans import Spans


class BucklingLengths(NamedTuple):
    """Of every member, in each plane."""

    lengths: Floats  # (planes, members)
    nodes: Ints  # (planes, members, 2): what holds it, or its free tip
    is_free: Bools  # (planes, members): it is a cantilever, so the length is doubled


class Layout:
    """Each part is worked out when it is first asked for."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self.joints = EndsAtJoints(geometry)

    @cached_property
    def props(self) -> Props:
        return Props(self.joints)

    @cached_property
    def holds(self) -> list[Holds]:
        return holds_by_plane(EndsAtJoints(self.geometry, webs_hold=True))

    @cached_property
    def spans(self) -> Spans:
        """Of the bending members."""
        return straight_spans(self.joints, self.props.pairs, self.props.is_free)

    @property
    def suits_other_sections(self) -> bool:
        """Whether what has been worked out so far would be the same with any other sections."""
        return "props" not in vars(self) or not self.props.compares_stiffness

    def stated_spans(self, members: Ints, between: tuple[int, int]) -> Spans:
        """The one span from node to node, for each of these members."""
        nodes = np.tile(between, (len(members), 1))
        if not len(self.geometry.beams):
            return Spans(self.geometry, members, nodes)
        is_tip = self.joints.marked(self.spans.nodes[self.spans.free_ends])
        # A node may be the tip of a cantilever, and also what props a beam that rests on that tip.
        is_tip[self.joints.own_nodes[self.props.is_propped & self.joints.can_hold & self._ends_along(between)]] = False
        return Spans(self.geometry, members, nodes, is_tip[nodes])

    @cached_property
    def buckling_lengths(self) -> BucklingLengths:
        """A bar has its own length: if nothing held its pins, the structure would be a mechanism."""
        geometry = self.geometry
        lengths = np.tile(geometry.flexible_lengths, (2, 1))
        nodes = np.tile(geometry.model.members.ends, (2, 1, 1))
        is_free = np.zeros(lengths.shape, dtype=bool)
        beams = geometry.beams
        if not len(beams):
            return BucklingLengths(lengths, nodes, is_free)
        for plane, holds in enumerate(self.holds):
            last = _last_in_line(self.joints, pairs_of(holds.partner, holds.is_held))
            spans = Spans(geometry, beams, self.joints.nodes[last], holds.is_free[last])
            start, end = self._buckling_points[last.T]
            is_longer = (spans.nodes != nodes[plane, beams]).any(axis=1)
            if geometry.arms:
                is_longer |= geometry.arms.lengths[beams].any(axis=1)
            lengths[plane, beams[is_longer]] = np.maximum(norms(end - start), lengths[plane, beams])[is_longer]
            nodes[plane, beams] = spans.nodes
            is_free[plane, beams] = spans.free_ends.any(axis=1)
        return BucklingLengths(np.where(is_free, 2 * lengths, lengths), nodes, is_free)

    def euler_loads(self, element: Element, members: Ints) -> Floats:
        """(planes, members): each member's own section, over its buckling length."""
        if self.geometry.model.members.is_bar[members].all():
            return element.euler_loads(members)
        shares = self.geometry.flexible_lengths[members] / self.buckling_lengths.lengths[:, members]
        return element.euler_loads(members) * shares**2

    def weakest_euler_loads(self, element: Element, members: Ints) -> Floats:
        """The lesser of the two, or the one that is known."""
        return np.fmin(*self.euler_loads(element, members))

    @cached_property
    def _buckling_points(self) -> Floats:
        """(ends, 3): where a buckling length ends. An arm is a part of it, if it swings freely with its member."""
        joints = self.joints
        at_nodes = self.geometry.model.nodes.coordinates[joints.nodes]
        if not self.geometry.arms:
            return at_nodes
        swings = ~joints.is_clamped & ~joints.is_hinged
        return np.where(swings[:, None], at_nodes, self.geometry.end_points().reshape(-1, 3))

    def _ends_along(self, between: tuple[int, int]) -> Bools:
        """The ends of the members that point roughly from one of these nodes to the other."""
        first, last = self.geometry.model.nodes.coordinates[list(between)]
        cosines = self.geometry.directions @ (last - first) / np.linalg.norm(last - first)
        return np.abs(cosines).repeat(2) > 0.8


def natural_spans(geometry: Geometry) -> Spans:
    """Of the bending members: each runs on until something props it."""
    return Layout(geometry).spans


def straight_spans(joints: EndsAtJoints, pairs: Ints, is_free: Bools) -> Spans:
    """Of the bending members, when these pairs of ends are joined. `is_free` is by end."""
    last = _last_in_line(joints, pairs)
    return Spans(joints.geometry, joints.geometry.beams, joints.own_nodes[last], is_free[last])


def _last_in_line(joints: EndsAtJoints, pairs: Ints) -> Ints:
    """(bending members, 2): the ends of their straight spans."""
    geometry = joints.geometry
    return last_ends(geometry.member_count, straight_pairs(joints, pairs))[geometry.beams]


def straight_pairs(joints: EndsAtJoints, pairs: Ints) -> Ints:
    """A run that many small kinks turn far from its chord is an arch. This keeps only its straight parts."""
    if not len(pairs):
        return pairs
    is_kinked = norms(joints.inward(pairs[:, 0]) + joints.inward(pairs[:, 1])) > IN_LINE
    is_curved = _is_curved(joints, pairs, SLIGHT)[pairs[:, 0] // 2]
    if not is_curved.any():
        return pairs
    pairs = pairs[~(is_curved & is_kinked)]
    return pairs[~_is_curved(joints, pairs, SLIGHT)[pairs[:, 0] // 2]]


def bent_spans(joints: EndsAtJoints, pairs: Ints, is_free: Bools) -> Spans:
    """As `straight_spans`, but they may have a ridge, or be arches."""
    geometry = joints.geometry
    pairs = pairs[~_is_curved(joints, pairs, SHARP)[pairs[:, 0] // 2]]
    last = last_ends(geometry.member_count, pairs)[geometry.beams]
    return Spans(geometry, geometry.beams, joints.own_nodes[last], is_free[last])


def _is_curved(joints: EndsAtJoints, pairs: Ints, most: float) -> Bools:
    """By member: whether its run is a ring, or turns anywhere from its chord by more than about this angle."""
    geometry = joints.geometry
    last = last_ends(geometry.member_count, pairs)
    start, end = geometry.end_points().reshape(-1, 3)[last.T]
    lengths = norms(end - start)
    strays = norms(end - start - lengths[:, None] * geometry.directions) >= most * lengths
    run = last.min(axis=1)  # the same for all the members of a run
    is_joined = np.bincount(pairs.ravel(), minlength=len(joints.nodes)) > 0
    is_ring = is_joined[last[:, 0]]
    return is_ring | (np.bincount(run[strays], minlength=len(joints.nodes))[run] > 0)

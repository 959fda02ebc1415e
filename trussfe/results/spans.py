"""Spans: the runs of members in line over which deflection and drift are measured.

Member ends are numbered 2 m for the start of row m, and 2 m + 1 for its end.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms

IN_LINE = 5e-3  # radians: the kink that rounded coordinates may put into a straight run
MOST_CURVED = 4 * IN_LINE  # a run that turns further from its chord, by many small kinks, is an arch


@dataclass(frozen=True, eq=False)
class Spans:
    """The span of each of some members."""

    geometry: Geometry
    members: Ints
    nodes: Ints  # (members, 2): the ends of the span

    @cached_property
    def lengths(self) -> Floats:
        """From node to node."""
        return norms(self._vectors)

    def drifts(self, translations: Floats) -> Floats:
        """(cases, members), from (cases, nodes, 3): how far one end moves across the span, relative to the other."""
        relative = translations[:, self.nodes[:, 1]] - translations[:, self.nodes[:, 0]]
        return norms(np.cross(relative, self._vectors / self.lengths[:, None]))

    def chords(self, translations: Floats) -> Floats:
        """(cases, members, 2, 3): the movement of the span's chord at each end of the member, in its local axes."""
        first = translations[:, self.nodes[:, 0], None]
        last = translations[:, self.nodes[:, 1], None]
        return (first + (last - first) * self._shares[:, :, None]) @ self._to_local

    def chord_weights(self) -> Floats:
        """(members, 2, 2, 3, 3): `chords` at each end, from each node of the span, by local and by global axis."""
        shares = np.stack([1 - self._shares, self._shares], axis=2)
        return shares[..., None, None] * self._to_local.transpose(0, 2, 1)[:, None, None]

    def drift_weights(self) -> Floats:
        """(members, 2, 2, 3): the two components of `drifts`, from each node of the span, by global axis."""
        along = self._vectors / self.lengths[:, None]
        axes = np.array([2, 1, 0])  # in the order that settles a tie
        most_across = axes[np.abs(along[:, axes]).argmin(axis=1)]
        first = np.cross(along, np.eye(3)[most_across])
        first /= norms(first)[:, None]
        across = np.stack([first, np.cross(along, first)], axis=1)
        return np.stack([-across, across], axis=1)

    @cached_property
    def _vectors(self) -> Floats:
        coordinates = self.geometry.model.nodes.coordinates
        return coordinates[self.nodes[:, 1]] - coordinates[self.nodes[:, 0]]

    @cached_property
    def _to_local(self) -> Floats:
        if self.members is self.geometry.beams:  # their axes are at hand
            return self.geometry.beam_axes.transpose(0, 2, 1)
        return self.geometry.axes(self.members).transpose(0, 2, 1)

    @cached_property
    def _shares(self) -> Floats:
        """(members, 2): how far along the span each end lies. With a free end, the chord follows the other alone."""
        model = self.geometry.model
        offsets = model.nodes.coordinates[model.members.ends[self.members]] - model.nodes.coordinates[self.nodes[:, :1]]
        shares: Floats = np.einsum("mei,mi->me", offsets, self._vectors) / self.lengths[:, None] ** 2
        is_free = _plain_joints(self.geometry, members=1)[self.nodes]
        shares[is_free[:, 0]] = 1
        shares[is_free[:, 1]] = 0
        return shares


class _StraightLine(NamedTuple):
    """From one node to another."""

    length: float
    direction: Floats
    offsets: Floats  # of every node, from the first
    is_between: Bools  # by node: it is beyond neither end


def natural_spans(geometry: Geometry) -> Spans:
    """Of the bending members: each runs on through joints that have no support and no other member."""
    return spans_through(geometry, pairs_in_line(geometry, _plain_joints(geometry, members=2)))


def stated_spans(geometry: Geometry, members: Ints, between: tuple[int, int]) -> Spans:
    return Spans(geometry, members, np.tile(between, (len(members), 1)))


def members_between(geometry: Geometry, between: tuple[int, int]) -> Ints:
    """Those that lie on the straight line from one node to the other, if they reach all the way."""
    line = _straight_line(geometry, between)
    is_on_line = line.is_between & (norms(np.cross(line.offsets, line.direction)) <= IN_LINE * line.length)
    is_parallel = norms(np.cross(geometry.directions, line.direction)) <= MOST_CURVED
    members = np.flatnonzero(is_on_line[geometry.model.members.ends].all(axis=1) & is_parallel)
    if geometry.lengths_between_nodes[members].sum() < line.length * (1 - 1e-6):
        return members[:0]
    return members


def reach_across(geometry: Geometry, members: Ints, between: tuple[int, int]) -> bool:
    """Whether these members, which need not be in line, end at both nodes and go beyond neither."""
    ends = geometry.model.members.ends[members]
    return bool(np.isin(between, ends).all() and _straight_line(geometry, between).is_between[ends].all())


def pairs_in_line(geometry: Geometry, joints: Bools) -> Ints:
    """(pairs, 2): the ends of bending members that continue each other at these joints."""
    nodes = geometry.model.members.ends[geometry.beams].ravel()
    ends = np.flatnonzero(joints[nodes])
    ends = ends[np.argsort(nodes[ends], kind="stable")]
    nodes = nodes[ends]
    beam, side = np.divmod(ends, 2)
    inward = geometry.directions[geometry.beams[beam]] * np.where(side == 0, 1, -1)[:, None]
    pairs = [np.zeros((0, 2), dtype=int)]
    for step in count(1):  # compares each end with the next at its joint, then with the next but one, and so on
        rows = np.flatnonzero(nodes[:-step] == nodes[step:])
        if not len(rows):
            break
        rows = rows[norms(inward[rows] + inward[rows + step]) <= IN_LINE]
        pairs.append(np.column_stack([ends[rows], ends[rows + step]]))
    return np.concatenate(pairs)


def spans_through(geometry: Geometry, pairs: Ints) -> Spans:
    """Of the bending members, when these pairs of ends are joined."""
    beams = geometry.beams
    own_nodes = geometry.model.members.ends[beams]
    if not len(pairs):
        return Spans(geometry, beams, own_nodes)
    last = _last_ends(len(beams), pairs)
    nodes = own_nodes.ravel()[last]
    coordinates = geometry.model.nodes.coordinates
    vectors = coordinates[nodes[:, 1]] - coordinates[nodes[:, 0]]
    lengths = norms(vectors)
    strays = norms(vectors - lengths[:, None] * geometry.directions[beams]) >= MOST_CURVED * lengths
    run = last.min(axis=1)  # the same for all the members of a run
    is_ring = np.isin(last[:, 0], pairs)
    is_curved = np.isin(run, run[strays]) | is_ring
    return Spans(geometry, beams, np.where(is_curved[:, None], own_nodes, nodes))


def _last_ends(beam_count: int, pairs: Ints) -> Ints:
    """(beams, 2): the end that is reached by leaving through each end, and going on through the joined pairs."""
    last = np.arange(2 * beam_count)
    other_end = last.reshape(-1, 2)[:, ::-1].flatten()
    last[pairs] = other_end[pairs[:, ::-1]]
    for _ in range(len(pairs).bit_length()):  # each pass doubles the distance gone
        last = last[last]
    return last.reshape(-1, 2)


def unsupported(geometry: Geometry) -> Bools:
    """(nodes,). A diaphragm supports the columns that cross it, but not the beams that lie in it."""
    model = geometry.model
    supports = model.supports
    free = np.ones(len(model.nodes.ids), dtype=bool)
    tied = model.diaphragms.node
    if len(tied):
        sloping = np.abs(geometry.directions[:, model.up]) > IN_LINE
        free[tied] = ~np.isin(tied, model.members.ends[sloping])
    free[supports.node[(supports.held | (supports.springs != 0)).any(axis=1)]] = False
    return free


def _straight_line(geometry: Geometry, between: tuple[int, int]) -> _StraightLine:
    coordinates = geometry.model.nodes.coordinates
    offsets = coordinates - coordinates[between[0]]
    length = float(norms(offsets[between[1]]))
    direction = offsets[between[1]] / length
    is_between = np.abs(offsets @ direction - length / 2) <= length * (0.5 + 1e-9)
    return _StraightLine(length, direction, offsets, is_between)


def _plain_joints(geometry: Geometry, members: int) -> Bools:
    """The nodes that have so many members, and no support."""
    counts = np.bincount(geometry.model.members.ends.ravel(), minlength=len(geometry.reached))
    return (counts == members) & unsupported(geometry)

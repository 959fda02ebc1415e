"""Spans: the runs of members in line over which deflection and drift are measured. `layout` finds them."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms

if TYPE_CHECKING:
    from trussfe.model.runs import StraightLine


@dataclass(frozen=True, eq=False)
class Spans:
    """The span of each of some members."""

    geometry: Geometry
    members: Ints
    nodes: Ints  # (members, 2): the ends of the span
    is_free: Bools | None = None  # (members, 2): which of those is the tip of a cantilever; None if none is

    @property
    def free_ends(self) -> Bools:
        """(members, 2). A span that nothing props at either end is measured from its chord, like a simple one."""
        if self.is_free is None:
            return np.zeros(self.nodes.shape, dtype=bool)
        return self.is_free & ~self.is_free[:, ::-1]

    def take(self, rows: Ints) -> "Spans":
        return Spans(self.geometry, self.members[rows], self.nodes[rows], self.free_ends[rows])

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
        points = self.geometry.end_points(self.members)
        is_bar = model.members.is_bar[self.members]  # a bar is measured at its joints, even if it is on arms
        points[is_bar] = model.nodes.coordinates[model.members.ends[self.members[is_bar]]]
        offsets = points - model.nodes.coordinates[self.nodes[:, :1]]
        shares: Floats = np.einsum("mei,mi->me", offsets, self._vectors) / self.lengths[:, None] ** 2
        is_free = self.free_ends
        shares[is_free[:, 0]] = 1
        shares[is_free[:, 1]] = 0
        return shares


def members_between(geometry: Geometry, between: tuple[int, int]) -> Ints:
    """Those that lie on the straight line from one node to the other, if they reach all the way."""
    line = _straight_line(geometry, between)
    members = line.members_on(geometry.model.members.ends)
    if geometry.lengths_between_nodes[members].sum() < line.length * (1 - 1e-6):
        return members[:0]
    return members


def reach_across(geometry: Geometry, members: Ints, between: tuple[int, int]) -> bool:
    """Whether these members, which need not be in line, end at both nodes and go beyond neither."""
    ends = geometry.model.members.ends[members]
    return bool(np.isin(between, ends).all() and _straight_line(geometry, between).is_between[ends].all())


def _straight_line(geometry: Geometry, between: tuple[int, int]) -> "StraightLine":
    from trussfe.model.runs import StraightLine  # most models state no span, and start sooner

    return StraightLine.between(geometry.model.nodes.coordinates, between)

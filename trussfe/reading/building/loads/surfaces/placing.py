"""Puts shares of an area on the members and the nodes. The rules know only the lines from node to node."""

from typing import NamedTuple

import numpy as np

from trussfe.model import POSITION_ROUND_OFF, Floats, Ints
from trussfe.numerics.arrays import concatenated, ratio, sum_by, take_rows, without_round_off
from trussfe.numerics.tributary.sharing import GAUSS_POINTS, Contacts, Widths
from trussfe.reading.building.geometry import InputGeometry


class PlacedAreas(NamedTuple):
    """Times a pressure, these are loads."""

    member: Ints
    span: Floats  # (rows, 2): distances along the member, between its arms
    width: Floats  # (rows, 2): area per length
    point_member: Ints
    point_at: Floats
    point_area: Floats
    node: Ints
    node_area: Floats
    node_moment: Floats  # (nodes, 3): area times its distance from the node


class Placer:
    """Each `carrier` that it is given is a member. What lies over an arm goes to its node, with its moment."""

    def __init__(self, geometry: InputGeometry) -> None:
        self._geometry = geometry
        self._lengths = geometry.lengths
        self._directions = geometry.directions(np.arange(len(geometry.ends)))
        self._chords = np.diff(geometry.coordinates[geometry.ends], axis=1)[:, 0]
        self._arms = np.zeros_like(self._chords) if geometry.offsets is None else geometry.offsets[:, 0]
        # A share of the way from node to node is beside the distance `x_at_start + share * x_per_share`.
        self._x_at_start = -(self._arms * self._directions).sum(axis=1)
        self._x_per_share = (self._chords * self._directions).sum(axis=1)

    def placed(self, widths: Widths, contacts: Contacts) -> PlacedAreas:
        member = widths.carrier
        first = -self._x_at_start[member] / self._x_per_share[member]
        last = first + self._lengths[member] / self._x_per_share[member]
        on_members = _between(widths, first, last)
        over_arms = [_lumped(_between(widths, -np.inf, first)), _lumped(_between(widths, last, np.inf))]
        contacts = concatenated(contacts, *over_arms)

        x = self.distances(contacts.carrier, contacts.at)
        shares = x / self._lengths[contacts.carrier]
        is_inside = (shares > POSITION_ROUND_OFF) & (shares < 1 - POSITION_ROUND_OFF)
        inside = take_rows(contacts, is_inside)
        at_ends = take_rows(contacts, ~is_inside)
        on_nodes = self._on_nodes(at_ends, np.where(shares[~is_inside] > 0.5, 1, 0))
        if self._geometry.offsets is not None:
            on_nodes[:, 1:] += self._beside_members(inside) + self._beside_members(_lumped(on_members))

        area = np.abs(widths.width).max(initial=0) + np.abs(contacts.amount).max(initial=0)
        on_nodes = without_round_off(on_nodes, 1e-13 * area * np.array([1, *[self._geometry.size] * 3]))
        nodes = np.flatnonzero(on_nodes.any(axis=1))
        member = on_members.carrier[:, None]
        return PlacedAreas(
            member=on_members.carrier,
            span=self.distances(member, on_members.span).clip(0, self._lengths[member]),
            width=on_members.width / self._x_per_share[member],
            point_member=inside.carrier,
            point_at=x[is_inside],
            point_area=inside.amount,
            node=nodes,
            node_area=on_nodes[nodes, 0],
            node_moment=on_nodes[nodes, 1:],
        )

    def distances(self, members: Ints, shares: Floats) -> Floats:
        """Along the members, from shares of the way between their nodes. Over an arm, they are beyond an end."""
        x = self._x_at_start[members] + shares * self._x_per_share[members]
        return np.where(np.abs(x / self._lengths[members] - 1) < 1e-12, self._lengths[members], x)

    def along_members(self, members: Ints, shares: Floats) -> Floats:
        """As `distances`, but as shares of the members' lengths."""
        return self.distances(members, shares) / self._lengths[members]

    def levers(self, members: Ints, shares: Floats) -> Floats:
        """(..., 3): from the line of each member to the point at that share of the way between its nodes."""
        on_members = self._arms[members] + self.distances(members, shares)[..., None] * self._directions[members]
        return shares[..., None] * self._chords[members] - on_members

    def levers_from_nodes(self, members: Ints, shares: Floats, end: Ints) -> Floats:
        """Likewise, from the node at that end."""
        return (shares - end)[..., None] * self._chords[members]

    def _on_nodes(self, contacts: Contacts, end: Ints) -> Floats:
        """(nodes, 4): the area and its moment, when each contact goes to that end of its member."""
        levers = self.levers_from_nodes(contacts.carrier, contacts.at, end)
        values = contacts.amount[:, None] * np.insert(levers, 0, 1, axis=1)
        return sum_by(self._geometry.ends[contacts.carrier, end], values, len(self._geometry.coordinates))

    def _beside_members(self, contacts: Contacts) -> Floats:
        """(nodes, 3): the moment that is lost when the contacts move sideways on to their members."""
        member = contacts.carrier
        moments = contacts.amount[:, None] * self.levers(member, contacts.at)
        by_end = np.column_stack([1 - contacts.at, contacts.at])[:, :, None] * moments[:, None]
        return sum_by(self._geometry.ends[member].ravel(), by_end.reshape(-1, 3), len(self._geometry.coordinates))


def _between(widths: Widths, first: Floats | float, last: Floats | float) -> Widths:
    """The part of each row that lies between two shares of the way along its carrier."""
    span = widths.span.T.clip(first, last).T
    along = ratio(span - widths.span[:, :1], np.diff(widths.span))
    width = widths.width[:, :1] * (1 - along) + widths.width[:, 1:] * along
    has_length = np.diff(span)[:, 0] > 1e-12
    return Widths(widths.carrier[has_length], span[has_length], width[has_length])


def _lumped(widths: Widths) -> Contacts:
    """Two contacts for each row, with the same area and moment."""
    weights = np.array([1 - GAUSS_POINTS, GAUSS_POINTS])
    amounts = widths.width @ weights * np.diff(widths.span) / 2
    rows = np.arange(len(amounts)).repeat(2)
    return Contacts(rows, widths.carrier[rows], (widths.span @ weights).ravel(), amounts.ravel())

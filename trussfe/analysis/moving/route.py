"""The stretches of a path that a load travels over: its members, and the arms between them and their nodes."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.errors import ModelError
from trussfe.model import Bools, DistributedLoads, Floats, Ints, Loads, Model, NodeLoads, PointLoads
from trussfe.model.loads import joined_rows
from trussfe.model.moving import Path, Track

if TYPE_CHECKING:
    from trussfe.analysis.moving.track_route import TrackRoute

NO_ARM = -1
SLIGHTEST_ARM = 1e-9  # of the distance between the nodes: an arm that covers less of the path is square to it
_ARMS_IN_ORDER = np.array([0, NO_ARM, 1])


def route_of(geometry: Geometry, path: Path) -> Route | TrackRoute:
    """What turns a position on this path into ordinary loads."""
    if isinstance(path, Track):
        from trussfe.analysis.moving.track_route import TrackRoute

        return TrackRoute(geometry, path)
    return Route(geometry, path)


class Route:
    """Arrays run over the pieces, in the order of the path. A distance is along the lines from node to node."""

    def __init__(self, geometry: Geometry, path: Path) -> None:
        self._geometry = geometry
        between_nodes = geometry.lengths_between_nodes[path.members]
        is_reversed = geometry.model.members.ends[path.members, 0] != path.nodes[:-1]
        of_arms = shares_of_arms(geometry, path.members)
        _refuse_arms_beyond_nodes(geometry.model, path.members, of_arms)
        at_start, at_end = of_arms.T
        shares = np.column_stack([at_start, 1 - at_start - at_end, at_end])
        shares[is_reversed] = shares[is_reversed, ::-1]
        step, part = np.nonzero(shares)

        self.member: Ints = path.members[step]
        self.is_reversed: Bools = is_reversed[step]  # it is crossed from its member's end towards its start
        self.arm: Ints = _ARMS_IN_ORDER[np.where(self.is_reversed, 2 - part, part)]  # the end that it is the arm of
        self.lengths: Floats = shares[step, part] * between_nodes[step]
        self.distances: Floats = np.append(0, np.cumsum(self.lengths))  # of the pieces' ends
        self.node_distances: Floats = self.distances[step.searchsorted(np.arange(len(path.nodes)))]
        left_by = geometry.model.members.ends[path.members, np.where(is_reversed, 0, 1)]
        self.at_springs: Ints = step.searchsorted(np.flatnonzero(left_by != path.nodes[1:]) + 1)  # of `distances`

    @property
    def is_on_arm(self) -> Bools:
        return self.arm != NO_ARM

    def steps_aside(self) -> Bools:
        """The members that a load reaches or leaves by a step sideways, since an arm is square to the path in plan."""
        arms = self._geometry.arms
        if not arms:
            return np.zeros(len(self.member), dtype=bool)
        in_plan = np.delete(arms.offsets[self.member], self._geometry.model.up, axis=2).any(axis=2)
        return (in_plan & (shares_of_arms(self._geometry, self.member) == 0)).any(axis=1) & ~self.is_on_arm

    def on_joints(self, pieces: Ints, shares: Floats, forces: Floats) -> Floats:
        """(loads, 6): what these (loads, 3) forces put on the joints of arms, at `shares` of the way along them."""
        if not len(pieces):
            return np.zeros((0, 6))
        assert self._geometry.arms
        leaves_node = (self.arm[pieces] == 0) != self.is_reversed[pieces]
        from_node = np.where(leaves_node, shares, 1 - shares)
        levers = from_node[:, None] * self._geometry.arms.offsets[self.member[pieces], self.arm[pieces]]
        return np.hstack([forces, np.cross(levers, forces)])

    def with_axles(self, loads: Loads, places: Floats, forces: Floats, cases: Ints) -> Loads:
        """Adds these (axles, 3) forces, at these distances. One that is off the path, or at NaN, is left out."""
        is_on = (places >= 0) & (places <= self.distances[-1])
        pieces = self.distances[1:-1].searchsorted(places[is_on])
        shares = ((places[is_on] - self.distances[pieces]) / self.lengths[pieces]).clip(0, 1)
        forces = forces[is_on]
        cases = cases[is_on]
        on_arm = self.is_on_arm[pieces]
        members = self.member[pieces[~on_arm]]
        from_start = np.where(self.is_reversed[pieces], 1 - shares, shares)[~on_arm]
        on_members = PointLoads(
            case=cases[~on_arm],
            member=members,
            at=from_start * self._geometry.flexible_lengths[members],
            values=np.pad(forces[~on_arm], [(0, 0), (0, 3)]),
            local=np.zeros(len(members), dtype=bool),
        )
        on_arms = self._through_arms(pieces[on_arm], shares[on_arm], forces[on_arm], cases[on_arm])
        return replace(loads, points=joined_rows(loads.points, on_members), forces=joined_rows(loads.forces, on_arms))

    def with_lane(self, loads: Loads, intensity: Floats, case: int) -> Loads:
        """Adds this force per length of path, all along it."""
        members = self.member[~self.is_on_arm]
        lengths = self._geometry.flexible_lengths[members]
        per_member = self.lengths[~self.is_on_arm] / lengths
        on_members = DistributedLoads.in_global_axes(
            case=np.full(len(members), case),
            member=members,
            span=lengths[:, None] * [0, 1],
            intensity=per_member[:, None, None] * np.tile(intensity, (2, 1)),
        )
        pieces = np.flatnonzero(self.is_on_arm)
        middles = np.full(len(pieces), 0.5)
        cases = np.full(len(pieces), case)
        on_arms = self._through_arms(pieces, middles, self.lengths[pieces, None] * intensity, cases)
        distributed = joined_rows(loads.distributed, on_members)
        return replace(loads, distributed=distributed, forces=joined_rows(loads.forces, on_arms))

    def _through_arms(self, pieces: Ints, shares: Floats, forces: Floats, cases: Ints) -> NodeLoads:
        members = self._geometry.model.members
        nodes = members.ends[self.member[pieces], self.arm[pieces]]
        places = [members.places[member] for member in self.member[pieces].tolist()]
        return NodeLoads(cases, nodes, self.on_joints(pieces, shares, forces), places)


def shares_of_arms(geometry: Geometry, members: Ints) -> Floats:
    """(members, 2): how much of the way between the nodes each arm covers, as a load from above sees it."""
    if not geometry.arms:
        return np.zeros((len(members), 2))
    model = geometry.model
    start, end = model.nodes.coordinates[model.members.ends[members].T]
    chords = end - start
    is_upright = np.abs(chords[:, model.up]) > (1 - SLIGHTEST_ARM) * geometry.lengths_between_nodes[members]
    chords[~is_upright, model.up] = 0
    inward = geometry.arms.offsets[members] * [[1], [-1]]
    shares = np.einsum("mei,mi->me", inward, chords) / np.einsum("mi,mi->m", chords, chords)[:, None]
    shares[np.abs(shares) <= SLIGHTEST_ARM] = 0
    return shares


def _refuse_arms_beyond_nodes(model: Model, members: Ints, shares: Floats) -> None:
    is_beyond_nodes = (shares < 0).any(axis=1) | (shares.sum(axis=1) >= 1)
    if is_beyond_nodes.any():
        member = int(members[is_beyond_nodes.argmax()])
        raise ModelError(
            f"{model.members.places[member]}: a moving load cannot cross member {model.members.ids[member]}, because "
            "in plan its offsets take it beyond a node; move that node to the member's end, or make the offset vertical"
        )

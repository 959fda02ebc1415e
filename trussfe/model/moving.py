"""Loads that travel along a path."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trussfe.model.arrays import Bools, Floats, Ints


class PathError(Exception):
    """Says why some nodes are no path, and what to do."""


@dataclass(frozen=True, eq=False)
class Path:
    nodes: Ints  # where it crosses a spring, only the one beyond it
    members: Ints  # from each node to the next; none appears twice

    @property
    def key(self) -> bytes:
        """Equal for paths that load the structure alike."""
        return self.nodes.tobytes()

    def corners(self, coordinates: Floats) -> Floats:
        """(corners, 3), in order. `coordinates` are those of the model's nodes."""
        return coordinates[self.nodes]

    def end_names(self, node_ids: list[str]) -> tuple[str, str]:
        return node_ids[self.nodes[0]], node_ids[self.nodes[-1]]


class WheelContacts(NamedTuple):
    """Where an axle bears on the carriers: some rows for each piece of a `Track`, in order of the pieces."""

    piece: Ints
    member: Ints
    at: Floats  # (rows, 2): the share of the way along the member, with the axle at each end of the piece
    share: Floats  # (rows, 2): of the axle's load, likewise
    lever: Floats  # (rows, 2, 3): from there to where the load stands; zero unless the member has arms

    @property
    def is_on_joint(self) -> Bools:
        """It stays at an end of its member."""
        return np.asarray((self.at == 0).all(axis=1) | (self.at == 1).all(axis=1))

    def take(self, rows: Ints) -> "WheelContacts":
        return WheelContacts(*(column[rows] for column in self))

    def within(self, along: Floats) -> tuple[Floats, Floats]:
        """`at` and `share`, with the axle at these shares of the way through the pieces."""
        return self.at[:, 0] + np.diff(self.at)[:, 0] * along, self.share[:, 0] + np.diff(self.share)[:, 0] * along

    def joint_moments(self, along: Floats, forces: Floats) -> Floats:
        """(..., rows, 2, 3): what the levers add on the members' two joints, under an axle with these forces."""
        at, share = self.within(along)
        levers = self.lever[:, 0] + np.diff(self.lever, axis=1)[:, 0] * along[..., None]
        moments = np.cross(levers, share[..., None] * forces)
        return np.stack([1 - at, at], axis=-1)[..., None] * moments[..., None, :]


@dataclass(frozen=True, eq=False)
class Track(Path):
    """The centre line of a vehicle on a surface. It has no `nodes`, and its `members` are all that take load."""

    points: Floats  # (pieces + 1, 3): the ends of the pieces, in each of which the same carriers take the wheels
    distances: Floats  # of those points
    contacts: WheelContacts
    is_exact: bool  # else some pieces are short steps along a curve
    ends: tuple[str, str]  # what to call them
    width: float  # between the wheels
    surface: str  # as it was typed
    spanning: str
    named_nodes: Ints  # those that mark the centre line or the outline

    @property
    def key(self) -> bytes:
        return b"".join(array.tobytes() for array in (self.distances, *self.contacts))

    def corners(self, coordinates: Floats) -> Floats:
        return self.points

    def end_names(self, node_ids: list[str]) -> tuple[str, str]:
        return self.ends


@dataclass(frozen=True, eq=False)
class MovingLoad:
    """A vehicle, a lane load, or both. The loads act downwards."""

    case: int  # indexes `Varying.cases`
    path: Path
    axles: Floats  # from the front
    behind: Floats  # each axle's distance from the first
    lane: float  # per length of path
    place: str

    @property
    def is_symmetric(self) -> bool:
        """Whether the vehicle is the same when it is turned round."""
        gaps = np.diff(self.behind)
        return np.array_equal(self.axles, self.axles[::-1]) and np.allclose(gaps, gaps[::-1], 1e-14, 0)


def path_through(nodes: Ints, node_ids: list[str], ends: Ints, is_bar: Bools, joints: Ints) -> Path:
    """The path along these nodes, in order. Raises a `PathError` if the members, which have `ends`, make none.

    `joints` are the ends of the springs that it can cross, which have both at one place.
    """
    if len(nodes) < 2:
        raise PathError("a path needs at least two nodes; name them in order, from one end to the other")
    joining: dict[frozenset[int], list[int]] = {}  # the members between each pair of the nodes
    for member in np.flatnonzero(np.isin(ends, nodes).all(axis=1)).tolist():
        joining.setdefault(frozenset(ends[member].tolist()), []).append(member)
    crossings = {frozenset(pair) for pair in joints.tolist()}
    members = []
    kept = []
    passed = set()
    for start, end in pairwise(nodes.tolist()):
        if frozenset([start, end]) in crossings:
            continue
        pair = f"{node_ids[start]} and {node_ids[end]}"
        member = _carrier(joining.get(frozenset([start, end]), []), is_bar, pair)
        if member in passed:
            raise PathError(f"the path goes twice between nodes {pair}; name each stretch once")
        passed.add(member)
        members.append(member)
        kept.append(start)
        last = end
    if not members:
        raise PathError("this path has no length; name the nodes along its members")
    return Path(np.array([*kept, last]), np.array(members))


def _carrier(members: list[int], is_bar: Bools, pair: str) -> int:
    """Of the members between a pair of nodes. Where a bar lies beside a bending member, the load is on the latter."""
    if not members:
        raise PathError(f"no member joins nodes {pair}; name every node along the way, in order")
    beams = [member for member in members if not is_bar[member]]
    if len(beams) > 1:
        raise PathError(f"several bending members join nodes {pair}, so the load could be on any; keep one")
    return beams[0] if beams else members[0]

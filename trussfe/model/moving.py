"""Loads that travel along a path."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from trussfe.model.arrays import Bools, Floats, Ints


class PathError(Exception):
    """Says why some nodes are no path, and what to do."""


@dataclass(frozen=True, eq=False)
class Path:
    nodes: Ints
    members: Ints  # from each node to the next; none appears twice


@dataclass(frozen=True, eq=False)
class MovingLoad:
    """A vehicle, a lane load, or both. The loads act downwards."""

    case: int  # indexes `Varying.cases`
    path: Path
    axles: Floats  # from the front
    behind: Floats  # each axle's distance from the first
    lane: float  # per length of path
    place: str


def path_through(nodes: Ints, node_ids: list[str], ends: Ints, is_bar: Bools) -> Path:
    """The path along these nodes, in order. Raises a `PathError` if the members, which have `ends`, make none."""
    if len(nodes) < 2:
        raise PathError("a path needs at least two nodes; name them in order, from one end to the other")
    joining: dict[frozenset[int], list[int]] = {}  # the members between each pair of the nodes
    for member in np.flatnonzero(np.isin(ends, nodes).all(axis=1)).tolist():
        joining.setdefault(frozenset(ends[member].tolist()), []).append(member)
    members = []
    passed = set()
    for start, end in pairwise(nodes.tolist()):
        pair = f"{node_ids[start]} and {node_ids[end]}"
        member = _carrier(joining.get(frozenset([start, end]), []), is_bar, pair)
        if member in passed:
            raise PathError(f"the path goes twice between nodes {pair}; name each stretch once")
        passed.add(member)
        members.append(member)
    return Path(nodes, np.array(members))


def _carrier(members: list[int], is_bar: Bools, pair: str) -> int:
    """Of the members between a pair of nodes. Where a bar lies beside a bending member, the load is on the latter."""
    if not members:
        raise PathError(f"no member joins nodes {pair}; name every node along the way, in order")
    beams = [member for member in members if not is_bar[member]]
    if len(beams) > 1:
        raise PathError(f"several bending members join nodes {pair}, so the load could be on any; keep one")
    return beams[0] if beams else members[0]

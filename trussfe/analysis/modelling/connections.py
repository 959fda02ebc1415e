"""Members and nodes that touch in space but are not joined, or that are given twice."""

import numpy as np

from trussfe.analysis.modelling.wording import others
from trussfe.elements.geometry import Geometry
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.numerics.arrays import distinct_values, norms, sum_by
from trussfe.numerics.proximity import points_near_segments

TOUCHING = 2e-3  # of the shortest member involved; it covers coordinates that were rounded to a millimetre
IN_LINE = 0.9999  # the cosine of about 0.8 degrees
MOST_EXAMINED = 5000  # a truss with a bar between every two nodes has millions of overlaps

REPEATED_MEMBER = MessageKind("repeated-member", "warning", "`check` found two members between the same two nodes.")
MEMBERS_SHARE_LOAD = MessageKind(
    "members-share-load", "note", "Two members join the same two nodes, so they share the load."
)
COINCIDENT_NODES = MessageKind("coincident-nodes", "warning", "Two nodes are at one point, but are not joined.")
NODE_ON_MEMBER = MessageKind("node-on-member", "warning", "A node lies on a member, but is not joined to it.")
OVERLAPPING_MEMBERS = MessageKind("overlapping-members", "warning", "Two members overlap along a part of their length.")


def connection_warnings(geometry: Geometry) -> list[Message]:
    model = geometry.model
    if model.type == "truss" and model.dimension == 1:  # bars side by side can only be drawn on top of each other
        return []
    # A node that no member reaches has a warning of its own.
    reach = np.where(geometry.reached, TOUCHING * geometry.shortest_at_joints(), -1)
    points, ends = model.nodes.coordinates, model.members.ends
    member, node, share = points_near_segments(points, ends, TOUCHING * geometry.lengths, reach)
    if not len(node):
        return []
    end = ends[member, share.round().astype(int)]
    gaps = norms(points[node] - points[end])
    coincide = gaps <= np.minimum(reach[node], reach[end])
    inside = np.flatnonzero((gaps > reach[node]) & (share > 0) & (share < 1))[:MOST_EXAMINED]
    warnings = _coincident_nodes(model, node[coincide], end[coincide])
    return warnings + _nodes_on_members(geometry, member[inside], node[inside])


def repeated_members(model: Model, kind: MessageKind = MEMBERS_SHARE_LOAD) -> list[Message]:
    """They are often meant, as for a pair of angles: so `check` warns of them, but `solve` only notes them."""
    members = model.members
    start, end = members.ends.T.astype(np.int64)
    keys = np.minimum(start, end) * len(model.nodes.ids) + np.maximum(start, end)
    if len(distinct_values(keys)) == len(keys):
        return []
    order = np.argsort(keys, kind="stable")
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    first, again = order[repeats[0]], order[repeats + 1]
    return [
        Message(
            kind,
            f"members {members.ids[first]} and {members.ids[again[0]]} are repeated members "
            "between the same two nodes, so they share the load; if there is only one, delete the other"
            + others("member", members.ids, again),
            members.places[again[0]],
        )
    ]


def _coincident_nodes(model: Model, one: Ints, other: Ints) -> list[Message]:
    """Two nodes that each have their own support are meant to be two, as where two spans rest on one pier."""
    supported = np.bincount(model.supports.node, minlength=len(model.nodes.ids)) > 0
    suspect = ~(supported[one] & supported[other]) & ~_rigidly_joined(model, one, other)
    if not suspect.any():
        return []
    first, again = np.minimum(one, other)[suspect], np.maximum(one, other)[suspect]
    kept, extra = model.nodes.ids[first[0]], model.nodes.ids[again[0]]
    return [
        Message(
            COINCIDENT_NODES,
            f"nodes {kept} and {extra} are coincident but not joined, so no force passes "
            f"between them; if they are one joint, make the members of {extra} end at {kept}"
            + others("node", model.nodes.ids, again),
            model.nodes.places[again[0]],
        )
    ]


def _rigidly_joined(model: Model, one: Ints, other: Ints) -> Bools:
    """Whether both nodes of each pair have a rigid member to the same third node."""
    members = model.members
    ends = members.ends[np.isinf(members.EA) & np.isinf(members.EIz) & ~members.is_bar]
    if not len(ends):
        return np.zeros(len(one), bool)
    linked = np.full(len(model.nodes.ids), -1)  # the far end of its shortest rigid member
    points, pairs = model.nodes.coordinates, np.vstack([ends, ends[:, ::-1]])
    pairs = pairs[np.argsort(-norms(points[pairs[:, 0]] - points[pairs[:, 1]]))]
    linked[pairs[:, 0]] = pairs[:, 1]
    return np.asarray((linked[one] >= 0) & (linked[one] == linked[other]))


def _nodes_on_members(geometry: Geometry, member: Ints, node: Ints) -> list[Message]:
    if not len(node):
        return []
    members, ids = geometry.model.members, geometry.model.nodes.ids
    alongside = _member_in_line(geometry, node, geometry.directions[member])
    overlaps = alongside >= 0
    unjoined = ~overlaps & ~(members.is_bar[member] & _within_a_beam(geometry)[node])
    warnings = []
    if unjoined.any():
        passing, passed = member[unjoined][0], node[unjoined]
        start, end = (ids[row] for row in members.ends[passing])
        warnings.append(
            Message(
                NODE_ON_MEMBER,
                f"node {ids[passed[0]]} lies on member {members.ids[passing]} but is not joined "
                f"to it, so no force passes between them; to join them, split {members.ids[passing]} into "
                f"[{start}, {ids[passed[0]]}] and [{ids[passed[0]]}, {end}]" + others("node", ids, passed),
                members.places[passing],
            )
        )
    if overlaps.any():
        passing, covered, passed = member[overlaps], alongside[overlaps][0], node[overlaps][0]
        name = members.ids[passing[0]]
        warnings.append(
            Message(
                OVERLAPPING_MEMBERS,
                f"member {name} runs past node {ids[passed]} and overlaps member "
                f"{members.ids[covered]}, so that length is there twice; end {name} at {ids[passed]}, or delete one of them"
                + others("member", members.ids, passing),
                members.places[passing[0]],
            )
        )
    return warnings


def _member_in_line(geometry: Geometry, node: Ints, direction: Floats) -> Ints:
    """For each node, one of its members that lies along the direction; -1 if none does."""
    ends = geometry.model.members.ends.ravel()
    order, counts = np.argsort(ends) // 2, np.bincount(ends, minlength=len(geometry.reached))
    row = np.arange(len(node)).repeat(counts[node])
    own = order[(np.cumsum(counts)[node] - np.cumsum(counts[node]))[row] + np.arange(len(row))]
    in_line = np.abs((geometry.directions[own] * direction[row]).sum(axis=1)) > IN_LINE
    found = np.full(len(node), -1)
    found[row[in_line]] = own[in_line]
    return found


def _within_a_beam(geometry: Geometry) -> Bools:
    """The nodes that only divide a straight bending member. A bar that passes one merely crosses that member."""
    members, count = geometry.model.members, len(geometry.reached)
    start, end = members.ends.T
    bend = norms(sum_by(start, geometry.directions, count) - sum_by(end, geometry.directions, count))
    every, bending = (
        np.bincount(ends.ravel(), minlength=count) for ends in (members.ends, members.ends[geometry.beams])
    )
    within: Bools = (every == 2) & (bending == 2) & (bend**2 < 2 * (1 - IN_LINE))
    return within

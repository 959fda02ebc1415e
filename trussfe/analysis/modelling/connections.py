"""Members and nodes that touch in space but are not joined, or that are given twice."""

import numpy as np

from trussfe.analysis.modelling.wording import others
from trussfe.elements.geometry import Geometry
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.numerics.arrays import distinct_values, norms, sum_by
from trussfe.numerics.grouping import connected_parts, numbers_in_ranges
from trussfe.numerics.proximity import points_near_segments

TOUCHING = 2e-3  # of the shortest member involved; it covers coordinates that were rounded to a millimetre
IN_LINE = 0.9999  # the cosine of about 0.8 degrees
MOST_EXAMINED = 5000  # a truss with a bar between every two nodes has millions of overlaps
NONE = -1  # in place of a node's or a member's number

REPEATED_MEMBER = MessageKind("repeated-member", "warning", "`check` found two members between the same two nodes.")
MEMBERS_SHARE_LOAD = MessageKind(
    "members-share-load", "note", "Two members join the same two nodes, so they share the load."
)
COINCIDENT_NODES = MessageKind("coincident-nodes", "warning", "Two nodes are at one point, but are not joined.")
NODE_ON_MEMBER = MessageKind("node-on-member", "warning", "A node lies on a member, but is not joined to it.")
OVERLAPPING_MEMBERS = MessageKind("overlapping-members", "warning", "Two members overlap along a part of their length.")


def connection_warnings(geometry: Geometry, is_mechanism: bool) -> list[Message]:
    """In one dimension, bars side by side can only be typed on top of each other, so that alone is no slip."""
    model = geometry.model
    is_in_one_line = model.type == "truss" and model.dimension == 1
    if is_in_one_line and not is_mechanism:
        return []
    points = model.nodes.coordinates
    ends = model.members.ends
    # A node that no member reaches has a warning of its own, so it touches nothing.
    reach = np.where(geometry.reached, TOUCHING * geometry.shortest_at_joints(), -1)
    member, node, share = points_near_segments(points, ends, TOUCHING * geometry.lengths_between_nodes, reach)
    if not len(node):
        return []

    nearer_end = ends[member, share.round().astype(int)]
    gaps = norms(points[node] - points[nearer_end])
    coincides = gaps <= np.minimum(reach[node], reach[nearer_end])
    is_between_ends = (gaps > reach[node]) & (share > 0) & (share < 1)
    if geometry.arms:  # a member on arms may pass beside the line between its nodes
        to_node = points[node] - geometry.end_points(member)[:, 0]
        is_between_ends &= norms(np.cross(to_node, geometry.directions[member])) <= reach[node]
    between_ends = np.flatnonzero(is_between_ends)[:MOST_EXAMINED]
    warnings = _coincident_nodes(model, node[coincides], nearer_end[coincides])
    if not is_in_one_line:
        warnings += _nodes_on_members(geometry, member[between_ends], node[between_ends])
    return warnings


def repeated_members(model: Model, kind: MessageKind = MEMBERS_SHARE_LOAD) -> list[Message]:
    """They are often meant, as for a pair of angles: so `check` warns of them, but `solve` only notes them."""
    members = model.members
    start, end = members.ends.T.astype(np.int64)
    node_pairs = np.minimum(start, end) * len(model.nodes.ids) + np.maximum(start, end)
    if len(distinct_values(node_pairs)) == len(node_pairs):
        return []
    if members.offsets is not None:  # members on different arms lie side by side
        arms = np.where((start < end)[:, None, None], members.offsets, members.offsets[:, ::-1]).reshape(-1, 6)
        _, node_pairs = np.unique(np.column_stack([node_pairs, arms]), axis=0, return_inverse=True)
    order = np.argsort(node_pairs, kind="stable")
    same_as_next = np.flatnonzero(np.diff(node_pairs[order]) == 0)
    if not len(same_as_next):
        return []
    original = order[same_as_next[0]]
    repeats = order[same_as_next + 1]
    text = (
        f"members {members.ids[original]} and {members.ids[repeats[0]]} are repeated members between the same two "
        "nodes, so they share the load; if there is only one, delete the other"
    )
    return [Message(kind, text + others("member", members.ids, repeats), members.places[repeats[0]])]


def _coincident_nodes(model: Model, one: Ints, other: Ints) -> list[Message]:
    """Two nodes that each have their own support are meant to be two, as where two spans rest on one pier."""
    nodes = model.nodes
    is_supported = np.zeros(len(nodes.ids), dtype=bool)
    is_supported[model.supports.node] = True
    is_meant = (is_supported[one] & is_supported[other]) | _rigidly_joined(model, one, other)
    if model.springs:
        part = connected_parts(model.springs.ends, len(nodes.ids))
        is_meant |= part[one] == part[other]
    if is_meant.all():
        return []
    earlier = np.minimum(one, other)[~is_meant]
    later = np.maximum(one, other)[~is_meant]
    kept = nodes.ids[earlier[0]]
    extra = nodes.ids[later[0]]
    text = (
        f"nodes {kept} and {extra} are coincident but not joined, so no force passes between them; "
        f"if they are one joint, make the members of {extra} end at {kept}"
    )
    return [Message(COINCIDENT_NODES, text + others("node", nodes.ids, later), nodes.places[later[0]])]


def _rigidly_joined(model: Model, one: Ints, other: Ints) -> Bools:
    """Whether both nodes of each pair have a rigid member to the same third node."""
    ends = _rigid_links(model)
    if not len(ends):
        return np.zeros(len(one), dtype=bool)
    near, far = np.vstack([ends, ends[:, ::-1]]).T
    points = model.nodes.coordinates
    shortest_last = np.argsort(-norms(points[near] - points[far]))
    linked = np.full(len(model.nodes.ids), NONE)  # the far end of each node's shortest rigid member
    linked[near[shortest_last]] = far[shortest_last]
    return (linked[one] != NONE) & (linked[one] == linked[other])


def _nodes_on_members(geometry: Geometry, member: Ints, node: Ints) -> list[Message]:
    """Each `node` lies between the ends of its `member`."""
    if not len(node):
        return []
    model = geometry.model
    alongside = _member_in_line(geometry, node, geometry.directions[member])
    overlaps = alongside != NONE
    merely_crosses = model.members.is_bar[member] & _within_a_beam(geometry)[node]
    is_unjoined = ~overlaps & ~merely_crosses
    overlaps &= ~_is_offset(model, member, node)
    warnings = []
    if is_unjoined.any():
        warnings.append(_unjoined_warning(model, member[is_unjoined][0], node[is_unjoined]))
    if overlaps.any():
        warnings.append(_overlap_warning(model, member[overlaps], node[overlaps][0], alongside[overlaps][0]))
    return warnings


def _is_offset(model: Model, member: Ints, node: Ints) -> Bools:
    """Whether a rigid link runs from each node to an end of its member, as for an offset that points outwards."""
    links = _rigid_links(model).astype(np.int64)
    count = len(model.nodes.ids)
    pairs = node[:, None].astype(np.int64) * count + model.members.ends[member]
    return np.asarray(np.isin(pairs, links[:, 0] * count + links[:, 1]).any(axis=1))


def _rigid_links(model: Model) -> Ints:
    """(links, 2): the ends of the members that neither stretch nor bend."""
    members = model.members
    return members.ends[np.isinf(members.EA) & np.isinf(members.EIz) & ~members.is_bar]


def _unjoined_warning(model: Model, member: int, nodes: Ints) -> Message:
    """The first of `nodes` lies on `member`."""
    ids = model.nodes.ids
    name = model.members.ids[member]
    node = ids[nodes[0]]
    start, end = model.members.ends[member]
    text = (
        f"node {node} lies on member {name} but is not joined to it, so no force passes between them; "
        f"to join them, split {name} into [{ids[start]}, {node}] and [{node}, {ids[end]}]"
    )
    return Message(NODE_ON_MEMBER, text + others("node", ids, nodes), model.members.places[member])


def _overlap_warning(model: Model, members: Ints, passed_node: int, covered_member: int) -> Message:
    """The first of `members` runs past that node and along that member."""
    ids = model.members.ids
    name = ids[members[0]]
    node = model.nodes.ids[passed_node]
    text = (
        f"member {name} runs past node {node} and overlaps member {ids[covered_member]}, so that length is there "
        f"twice; end {name} at {node}, or delete one of them"
    )
    return Message(OVERLAPPING_MEMBERS, text + others("member", ids, members), model.members.places[members[0]])


def _member_in_line(geometry: Geometry, nodes: Ints, directions: Floats) -> Ints:
    """For each of `nodes`, one of its members that lies along its direction; `NONE` if none does."""
    rows, members = _members_at(geometry, nodes)
    is_in_line = np.abs((geometry.directions[members] * directions[rows]).sum(axis=1)) > IN_LINE
    found = np.full(len(nodes), NONE)
    found[rows[is_in_line]] = members[is_in_line]
    return found


def _members_at(geometry: Geometry, nodes: Ints) -> tuple[Ints, Ints]:
    """Each row of `nodes`, as often as that node has members; and beside it, each of those members."""
    ends = geometry.model.members.ends.ravel()
    members_by_node = np.argsort(ends) // 2
    counts = np.bincount(ends, minlength=len(geometry.reached))
    stops = np.cumsum(counts)[nodes]  # in `members_by_node`
    rows, places = numbers_in_ranges(stops - counts[nodes], stops)
    return rows, members_by_node[places]


def _within_a_beam(geometry: Geometry) -> Bools:
    """The nodes that only divide a straight bending member. A bar that passes one merely crosses that member."""
    ends = geometry.model.members.ends
    node_count = len(geometry.reached)
    member_counts = np.bincount(ends.ravel(), minlength=node_count)
    beam_counts = np.bincount(ends[geometry.beams].ravel(), minlength=node_count)
    start, end = ends.T
    kink = norms(sum_by(start, geometry.directions, node_count) - sum_by(end, geometry.directions, node_count))
    is_straight = kink**2 < 2 * (1 - IN_LINE)
    return (member_counts == 2) & (beam_counts == 2) & is_straight

"""Diaphragms as rigid rows of B. Each row ties one horizontal movement of a node to a leading node."""

from typing import NamedTuple

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.errors import ModelError
from trussfe.model import DOFS, Bools, Floats, Ints, Model
from trussfe.model.centres import SAME_PLACE, floor_centres, floor_dofs
from trussfe.numerics.arrays import EPSILON, norms

DISTANCE = -1  # the joints of a space truss have no rotation, so its ties keep distances, as rigid bars would
_OUTWARD = np.pi / 8 * np.arange(1, 16, 2)  # directions in plan that no common edge of a floor faces


class Ties(NamedTuple):
    model: Model
    diaphragm: Ints
    nodes: Ints  # (rows, 2): the leading node, and the node that follows it
    dof: Ints  # the movement that is tied: one of `DOFS`, or `DISTANCE`
    values: Floats  # (rows, 2, 6), in global axes

    def describe(self, row: int) -> str:
        """Such as `floor: B.ux`."""
        leader, follower = (self.model.nodes.ids[node] for node in self.nodes[row])
        tied = f"{leader} to {follower}" if self.dof[row] == DISTANCE else f"{follower}.{DOFS[self.dof[row]]}"
        return f"{self.model.diaphragms.names[self.diaphragm[row]]}: {tied}"

    def place(self, row: int) -> str:
        """Where the following node was put into its diaphragm."""
        diaphragms = self.model.diaphragms
        return diaphragms.places[int(np.argmax(diaphragms.node == self.nodes[row, 1]))]

    def round_off(self, extent: float) -> Floats:
        """The relative error of each row, from the rounding of the coordinates."""
        if not len(self.dof):
            return np.zeros(0)
        leaders, followers = self.model.nodes.coordinates[self.nodes.T]
        spans = np.where(self.dof == DISTANCE, norms(followers - leaders), extent)
        return EPSILON * norms(followers) / spans + EPSILON


class _CannotTie(Exception):
    """Completes a sentence that begins with the diaphragm's name."""


def diaphragm_ties(geometry: Geometry) -> Ties:
    """As few rows as make each diaphragm one body. Of the nodes that no member reaches, it ties the centres."""
    model = geometry.model
    diaphragms = model.diaphragms
    numbers = [np.zeros(0, dtype=int)]
    pairs = [np.zeros((0, 2), dtype=int)]
    dofs = [np.zeros(0, dtype=int)]
    if not len(diaphragms.node):
        return Ties(model, numbers[0], pairs[0], dofs[0], np.zeros((0, 2, 6)))
    centres = floor_centres(model, geometry.reached, geometry.extent)
    order = np.argsort(diaphragms.diaphragm, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(diaphragms.diaphragm[order])) + 1):
        number = int(diaphragms.diaphragm[rows[0]])
        try:
            own_pairs, own_dofs = _ties_of_one(geometry, diaphragms.node[rows], centres)
        except _CannotTie as reason:
            place = diaphragms.places[int(rows[0])]
            raise ModelError(f"{place}: diaphragm {diaphragms.names[number]} {reason}") from None
        numbers.append(np.full(len(own_dofs), number))
        pairs.append(own_pairs)
        dofs.append(own_dofs)
    all_pairs = np.concatenate(pairs)
    all_dofs = np.concatenate(dofs)
    return Ties(model, np.concatenate(numbers), all_pairs, all_dofs, _rows(model, all_pairs, all_dofs))


def with_coordinates(ties: Ties, model: Model) -> Ties:
    """The same ties, in a model whose nodes are at other places."""
    return ties._replace(model=model, values=_rows(model, ties.nodes, ties.dof))


def members_within(ties: Ties) -> Bools:
    """For each member: whether it lies in a diaphragm."""
    return diaphragm_of_members(ties) >= 0


def diaphragm_of_members(ties: Ties) -> Ints:
    """For each member, the one that holds both of its ends, itself or through a rigid joint zone; or else -1."""
    model = ties.model
    if not len(ties.dof):
        return np.full(len(model.members.ids), -1)
    diaphragm_of_node = _diaphragm_of_nodes(ties)
    zones = _rigid_zones(model)
    for held, beyond in zones.T, zones.T[::-1]:
        is_reached = (diaphragm_of_node[held] >= 0) & (diaphragm_of_node[beyond] < 0)
        diaphragm_of_node[beyond[is_reached]] = diaphragm_of_node[held[is_reached]]
    at_start, at_end = diaphragm_of_node[model.members.ends].T
    return np.where(at_start == at_end, at_start, -1)


def pairs_of_corners(ties: Ties, extent: float) -> tuple[Ints, Ints]:
    """The diaphragm of each pair, and its two nodes. A corner is the joint that lies farthest in some direction."""
    model = ties.model
    diaphragm_of_node = _diaphragm_of_nodes(ties)
    nodes = np.intersect1d(np.flatnonzero(diaphragm_of_node >= 0), model.members.ends)  # a centre has no height to move
    in_plan = np.delete(model.nodes.coordinates, model.up, axis=1)
    corners = []
    for angle in _OUTWARD:
        reach = in_plan[nodes] @ [np.cos(angle), np.sin(angle)]
        farthest_first = nodes[np.argsort(-reach, kind="stable")]
        _, first = np.unique(diaphragm_of_node[farthest_first], return_index=True)
        corners.append(farthest_first[first])

    pairs_of_directions = np.column_stack(np.triu_indices(len(_OUTWARD), 1))
    pairs = np.column_stack(corners)[:, pairs_of_directions].reshape(-1, 2)
    pairs = np.unique(np.sort(pairs, axis=1), axis=0)
    pairs = pairs[norms(in_plan[pairs[:, 1]] - in_plan[pairs[:, 0]]) > SAME_PLACE * extent]
    return diaphragm_of_node[pairs[:, 0]], pairs


def _diaphragm_of_nodes(ties: Ties) -> Ints:
    """-1 for a node that is not tied."""
    diaphragms = np.full(len(ties.model.nodes.ids), -1)
    diaphragms[ties.nodes] = ties.diaphragm[:, None]
    return diaphragms


def _rigid_zones(model: Model) -> Ints:
    """(zones, 2): the ends of the level members that are wholly rigid, and have no release or end spring."""
    members = model.members
    is_rigid = np.isinf(members.EA) & np.isinf(members.EIz) & ~members.is_bar
    if model.dimension == 3:
        is_rigid &= np.isinf(members.EIy)
    rigid = np.flatnonzero(is_rigid)
    is_fixed = ~members.releases[rigid].any(axis=(1, 2)) & np.isinf(members.end_springs[rigid]).all(axis=(1, 2))
    ends = members.ends[rigid[is_fixed]]
    chords = model.nodes.coordinates[ends[:, 1]] - model.nodes.coordinates[ends[:, 0]]
    return ends[np.abs(chords[:, model.up]) <= SAME_PLACE * norms(chords)]


def _ties_of_one(geometry: Geometry, nodes: Ints, centres: Bools) -> tuple[Ints, Ints]:
    """`Ties.nodes` and `Ties.dof` of the diaphragm that has these nodes."""
    model = geometry.model
    joints = _tied_nodes(geometry, nodes)
    nodes = np.append(joints, nodes[centres[nodes]])
    if len(nodes) < 2:
        return np.zeros((0, 2), dtype=int), np.zeros(0, dtype=int)
    if model.type == "truss" and model.dimension == 3:
        return _distances(geometry, nodes)
    return _movements(model, joints, nodes)


def _rows(model: Model, pairs: Ints, dofs: Ints) -> Floats:
    """`Ties.values`."""
    arms = model.nodes.coordinates[pairs[:, 1]] - model.nodes.coordinates[pairs[:, 0]]
    values = np.zeros((len(dofs), 2, 6), arms.dtype)
    if (dofs == DISTANCE).any():
        chords = _flattened(model, arms)
        values[:, :, :3] = (chords / norms(chords)[:, None])[:, None] * [[-1], [1]]
    else:
        values[np.arange(len(dofs)), :, dofs] = -1, 1
        # A follower also slides when its leader turns in plan.
        slides = np.flatnonzero(dofs < 3)
        levers = np.cross(arms[slides], np.eye(3)[model.up])
        values[slides, 0, _turn_in_plan(model)] = levers[np.arange(len(slides)), dofs[slides]]
    return values


def _tied_nodes(geometry: Geometry, nodes: Ints) -> Ints:
    """Those of a diaphragm's nodes that a member reaches, after checking that they can be tied."""
    model = geometry.model
    ids = model.nodes.ids
    if model.dimension == 1:
        raise _CannotTie(f"has no horizontal plane in a {model.kind}; use a plane or space model, or remove it")
    lone_supports = np.intersect1d(nodes[~geometry.reached[nodes]], model.supports.node)
    if len(lone_supports):
        raise _CannotTie(
            f"has a support at node {ids[lone_supports[0]]}, which no member reaches; support a node that has a member"
        )
    nodes = nodes[geometry.reached[nodes]]
    heights = model.nodes.coordinates[nodes, model.up]
    if len(nodes) and np.ptp(heights) > SAME_PLACE * geometry.extent:
        raise _CannotTie(
            f"is not level: node {ids[nodes[heights.argmax()]]} is {np.ptp(heights):.4g} higher than node "
            f"{ids[nodes[heights.argmin()]]} (along {'xyz'[model.up]}), so moments would not balance; "
            "give each level its own diaphragm, or brace a sloping roof with members"
        )
    return nodes


def _turn_in_plan(model: Model) -> int:
    """The degree of freedom of a rotation about the up axis."""
    return DOFS.index("r" + "xyz"[model.up])


def _flattened(model: Model, vectors: Floats) -> Floats:
    """Without their vertical parts."""
    return vectors * (1 - np.eye(3, dtype=int)[model.up])


def _in_plan(model: Model, nodes: Ints) -> Floats:
    """Positions from the nodes' centre, without their heights."""
    points = _flattened(model, model.nodes.coordinates[nodes])
    points -= points.mean(axis=0)
    return points


def _movements(model: Model, joints: Ints, nodes: Ints) -> tuple[Ints, Ints]:
    """Every node follows the most central joint: in a space frame, its two translations and its turn in plan."""
    distances = norms(_in_plan(model, joints))
    leader = joints[np.argmax(distances <= distances.min() + 1e-9 * distances.max())]
    followers = nodes[nodes != leader]
    dofs = floor_dofs(model)
    pairs = np.column_stack([np.full(len(followers), leader), followers])
    return pairs.repeat(len(dofs), axis=0), np.tile(dofs, len(followers))


def _distances(geometry: Geometry, nodes: Ints) -> tuple[Ints, Ints]:
    """A large triangle, and each other node tied to the two corners that it sees most nearly at a right angle."""
    points = _in_plan(geometry.model, nodes)
    tolerance = SAME_PLACE * geometry.extent
    first = int(norms(points).argmax())
    second = int(norms(points - points[first]).argmax())
    base = norms(points[second] - points[first])
    areas = norms(np.cross(points - points[first], points[second] - points[first]))
    if base <= tolerance or (len(nodes) > 2 and areas.max() <= tolerance * base):
        raise _CannotTie(
            "has all its nodes in one line, which a space truss cannot keep straight; "
            "add a node that is off that line, or use `type: frame`"
        )
    pairs = np.array([[first, second]])
    if len(nodes) > 2:
        third = int(areas.argmax())
        sides = np.array([[first, second], [first, third], [second, third]])
        pairs = np.vstack([sides, _ties_to_triangle(points, sides, tolerance)])
    return nodes[pairs], np.full(len(pairs), DISTANCE)


def _ties_to_triangle(points: Floats, sides: Ints, tolerance: float) -> Ints:
    """(pairs, 2): for each point that is no corner, the two ends of the side that it sees best, each with the point."""
    others = np.setdiff1d(np.arange(len(points)), sides)
    sights = points[others, None, None] - points[sides]  # (others, sides, corners, 3)
    sines = norms(np.cross(sights[:, :, 0], sights[:, :, 1])) / norms(sights).clip(tolerance).prod(axis=2)
    return np.column_stack([sides[sines.argmax(axis=1)].ravel(), others.repeat(2)])

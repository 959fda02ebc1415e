"""The strips of a system's members, and how their ends move with its joints."""

import numpy as np

from trussfe.elements.actions import ACTIONS, AXIAL_FORCE, PLANES, TORQUE
from trussfe.elements.shapes import END_SHAPES, Strips
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import concatenated
from trussfe.system.assembly import System
from trussfe.system.diaphragms import members_within

# The directions of strips. Each is the local degree of freedom that the strip moves.
ALONG = AXIAL_FORCE.dof
ACROSS = tuple(plane.translation for plane in PLANES)
TWIST = TORQUE.dof

_PLANE_ACROSS = dict(zip(ACROSS, PLANES, strict=True))
_CONSTANT_MOMENT = np.array([-1, 1])
_PINNED_ENDS = [False, True, False, True]
_LEVEL = 0.1  # the greatest slope of an axis along which a floor holds a beam: its stiffness then changes by 1%


def strips_of(system: System, members: Ints, directions: tuple[int, ...]) -> Strips:
    """In the directions that this kind of structure has.

    A bar stays straight, and does not twist. A beam in a diaphragm stays straight in the plane of the floor.
    """
    beams = members[~system.model.members.is_bar[members]]
    parts = [
        _in_direction(system, beams if direction == TWIST else members, direction)
        for direction in directions
        if direction in system.model.dofs
    ]
    if not parts:
        return _in_direction(system, members[:0], ALONG)
    return concatenated(*parts)


def _in_direction(system: System, members: Ints, direction: int) -> Strips:
    table = system.model.members
    flexibility = np.zeros((len(members), 4))
    flexibility[:, 1] = system.element.shear_flexibility(ACTIONS[direction], members)
    released = np.zeros((len(members), END_SHAPES), dtype=bool)
    released[:, 0::2] = table.releases[members, :, direction]
    if direction in ACROSS:
        plane = _PLANE_ACROSS[direction]
        flexibility[:, 0] = system.element.bending_flexibility(plane, members, _CONSTANT_MOMENT, _CONSTANT_MOMENT)
        flexibility[:, 2:] = 1 / table.end_springs[members, :, plane.spring_column]
        released[:, 1::2] = table.releases[members, :, plane.rotation]
    directions = np.full(len(members), direction)
    stays_straight = table.is_bar[members] | is_held_by_floor(system, members, directions)
    flexibility[stays_straight] = 0
    released[stays_straight] = _PINNED_ENDS
    lengths = system.geometry.flexible_lengths[members]
    return Strips(members, directions, lengths, flexibility, released)


def is_held_by_floor(system: System, members: Ints, directions: Ints) -> Bools:
    """For each of these strips: whether its member lies in a diaphragm, and it moves in the diaphragm's plane."""
    is_held = members_within(system.ties)[members] & (directions != TWIST)
    within = np.flatnonzero(is_held)
    if len(within):
        axes = system.geometry.axes(members[within])
        slopes = axes[np.arange(len(within)), directions[within], system.model.up]
        is_held[within] = np.abs(slopes) < _LEVEL
    return is_held


def end_movements(system: System, strips: Strips) -> tuple[Ints, Floats]:
    """Columns of the system and their weights, both (strips, 4, n), that give each strip's four end movements."""
    dofs, signs = _movement_and_slope(strips.direction)
    triple, axis = np.divmod(dofs, 3)  # the translations are the first three, and the rotations the second

    members, of_strip = np.unique(strips.member, return_inverse=True)
    at_one_end = system.geometry.axes(members)[of_strip[:, None], axis] * signs[:, :, None]
    weights = np.stack([at_one_end, at_one_end], axis=1)
    columns, in_joints = _in_columns(system, strips, triple, weights)
    if not system.geometry.arms:
        return columns, in_joints

    # An end on an arm also moves when its joint turns.
    arms = system.geometry.arms.offsets[strips.member, :, None]
    levers = np.where(triple[:, None, :, None] == 0, np.cross(arms, weights), 0)
    of_turns, per_turn = _in_columns(system, strips, np.ones_like(triple), levers)
    return np.dstack([columns, of_turns]), np.dstack([in_joints, per_turn])


def _in_columns(system: System, strips: Strips, triple: Ints, weights: Floats) -> tuple[Ints, Floats]:
    """As `end_movements`, from (strips, 2, 2, 3) `weights` on the global components of one `triple` of each joint."""
    model = system.model
    nodes = model.members.ends[strips.member]
    is_inclined = np.isin(nodes, system.inclined)
    if is_inclined.any():
        weights = weights.copy()
        weights[is_inclined] = weights[is_inclined] @ system.joint_axes[nodes[is_inclined]].mT

    place_in_joint = np.full(6, -1)
    place_in_joint[model.dofs] = np.arange(len(model.dofs))
    places = place_in_joint.reshape(2, 3)[triple][:, None]
    columns = nodes[:, :, None, None] * len(model.dofs) + places.clip(0)
    weights = np.where(places >= 0, weights, 0)
    return columns.reshape(-1, END_SHAPES, 3), weights.reshape(-1, END_SHAPES, 3)


def _movement_and_slope(directions: Ints) -> tuple[Ints, Floats]:
    """Both (strips, 2): the local degree of freedom behind each, and its sign. Only a strip across has a slope."""
    dofs = np.column_stack([directions, np.zeros_like(directions)])
    signs = np.tile([1.0, 0.0], (len(directions), 1))
    for plane in PLANES:
        in_plane = directions == plane.translation
        dofs[in_plane, 1] = plane.rotation
        signs[in_plane, 1] = plane.slope
    return dofs, signs

"""Members' local axes."""

import numpy as np

from trussfe.model.arrays import Floats, Ints
from trussfe.model.members import Members

VERTICAL_SINE = 1e-3  # a member that leans less than this counts as upright
_NEXT_AXIS = np.array([1, 2, 0])
_PREVIOUS_AXIS = np.array([2, 0, 1])


def local_axes(members: Members, rows: Ints, x: Floats, dimension: int, up: int) -> Floats:
    """(rows, 3, 3): local x, y and z, in global components. `x` is the unit vector along each of these members."""
    if dimension < 3:
        return _plane_axes(x)
    if not len(x):
        return np.zeros((0, 3, 3), x.dtype)
    z = _unrolled_z(x, members.toward[rows], up)
    y = _cross(z, x)
    roll = members.roll[rows, None]
    if members.has_unsymmetric_shapes and members.section_turns.any():
        roll = roll + members.section_turns[rows, None]
    cosine = np.cos(roll)
    sine = np.sin(roll)
    return np.stack([x, cosine * y + sine * z, cosine * z - sine * y], axis=1)


def _plane_axes(x: Floats) -> Floats:
    """Local y is a quarter turn anticlockwise from x, and local z is global z."""
    axes = np.zeros((len(x), 3, 3), x.dtype)
    axes[:, 0] = x
    axes[:, 1, 0] = -x[:, 1]
    axes[:, 1, 1] = x[:, 0]
    axes[:, 2, 2] = 1.0
    return axes


def _unrolled_z(x: Floats, toward: Floats, up: int) -> Floats:
    """Local z, such that local y points to `toward`, or else upwards, or in an upright member along global x."""
    z = _cross(x, np.eye(3)[up])
    is_upright = np.linalg.norm(z, axis=1) < VERTICAL_SINE
    z[is_upright] = _cross(x[is_upright], np.eye(3)[0])
    is_aimed = toward.any(axis=1)
    if is_aimed.any():
        z[is_aimed] = _cross(x[is_aimed], toward[is_aimed])
    z /= np.linalg.norm(z, axis=1, keepdims=True)
    return z


def _cross(left: Floats, right: Floats) -> Floats:
    """As `np.cross`, which is several times slower on a few vectors."""
    forwards = left.take(_NEXT_AXIS, -1) * right.take(_PREVIOUS_AXIS, -1)
    backwards = left.take(_PREVIOUS_AXIS, -1) * right.take(_NEXT_AXIS, -1)
    return forwards - backwards

"""Members' local axes."""

import numpy as np

from trussfe.model.arrays import Floats, Ints
from trussfe.model.structure import Members

VERTICAL_SINE = 1e-3
_NEXT, _LAST = np.array([[1, 2, 0], [2, 0, 1]])


def local_axes(members: Members, rows: Ints, x: Floats, dimension: int, up: int) -> Floats:
    """(rows, 3, 3): local x, y and z, in global components. `x` is the unit vector along each of these members."""
    if dimension < 3:
        axes = np.zeros((len(x), 3, 3), x.dtype)
        axes[:, 0], axes[:, 1, 0], axes[:, 1, 1], axes[:, 2, 2] = x, -x[:, 1], x[:, 0], 1.0
        return axes
    if not len(x):
        return np.zeros((0, 3, 3), x.dtype)
    z = _cross(x, np.eye(3)[up])
    vertical = np.linalg.norm(z, axis=1) < VERTICAL_SINE
    z[vertical] = _cross(x[vertical], np.eye(3)[0])
    toward = members.toward[rows]
    if (aimed := toward.any(axis=1)).any():
        z[aimed] = _cross(x[aimed], toward[aimed])
    z /= np.linalg.norm(z, axis=1, keepdims=True)
    y = _cross(z, x)
    roll = members.roll[rows, None]
    cosine, sine = np.cos(roll), np.sin(roll)
    return np.stack([x, cosine * y + sine * z, cosine * z - sine * y], axis=1)


def _cross(left: Floats, right: Floats) -> Floats:
    """As `np.cross`, which is several times slower on a few vectors."""
    product: Floats = left.take(_NEXT, -1) * right.take(_LAST, -1) - left.take(_LAST, -1) * right.take(_NEXT, -1)
    return product

"""What depends on which way is up. Other programs give local axes and gravity as vectors, and have masses only."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.messages import MessageKind, Place
from trussfe.model import Floats
from trussfe.model.axes import VERTICAL_SINE
from trussfe.reading.formats.programs.rows import ImportedRows, Row
from trussfe.reading.tables.report import Report

GRAVITY_FROM_LOAD = MessageKind(
    "gravity-from-load", "note", "Another program's file has masses, and its first gravity load makes weights of them."
)
WEIGHTS_ARE_MASSES = MessageKind(
    "weights-are-masses", "note", "Another program's file has no gravity load, so the listed weights are masses."
)

Y = 1
Z = 2
_DIRECTIONS = ("x", "y", "z", "-x", "-y", "-z")


class Gravity(NamedTuple):
    """An acceleration that loads every mass in one case."""

    case: str
    vector: Floats
    place: Place
    factor: float = 1.0  # of a sum of loads; the vector includes it


def up_axis(points: Floats, gravities: Sequence[Gravity]) -> int:
    """y, if gravity says so or the structure is drawn in the xy plane; otherwise z."""
    if gravities:
        return Y if np.abs(gravities[0].vector).argmax() == Y else Z
    is_in_xy_plane = len(points) and np.ptp(points[:, Z]) == 0 and np.ptp(points[:, Y]) > 0
    return Y if is_in_xy_plane else Z


def orientations(x: Floats, y: Floats, up: int) -> list[Row]:
    """The `toward` or `roll` of members with these unit vectors as their local x and y."""
    # A global axis in the member's xy plane says the same as a roll, and more plainly.
    is_in_plane = np.abs(np.cross(x, y)) < 1e-14
    shares = np.hstack([y * is_in_plane, -y * is_in_plane])  # of local y along each of the directions
    rows: list[Row] = []
    for direction, share, roll in zip(shares.argmax(axis=1), shares.max(axis=1), _rolls(x, y, up), strict=True):
        if share > 0.5:
            rows.append({"toward": _DIRECTIONS[direction]})
        elif 0 < abs(roll) < 5:
            rows.append({"roll": f"{roll} deg"})  # without its unit, it could get a warning that it is in radians
        else:
            rows.append({"roll": roll})
    return rows


def _rolls(x: Floats, y: Floats, up: int) -> list[float]:
    """In degrees, from the local y that each member would have with no roll."""
    plain_z = np.cross(x, np.eye(3)[up])
    vertical = np.linalg.norm(plain_z, axis=1) < VERTICAL_SINE
    plain_z[vertical] = np.cross(x[vertical], [1.0, 0.0, 0.0])
    plain_y = np.cross(plain_z, x)
    angles = np.arctan2((y * plain_z).sum(axis=1), (y * plain_y).sum(axis=1))
    return np.degrees(angles).round(12).tolist()


def set_gravity(rows: ImportedRows, gravities: Sequence[Gravity], place: Place, report: Report) -> float:
    """Chooses the model's gravity, and returns it. `place` is where the file first gives a mass.

    Any gravity gives the same forces and frequencies; it only sets the weights that the results list.
    """
    if gravities:
        first = gravities[0]
        place = first.place
        size = float(np.linalg.norm(first.vector / first.factor))
        message = f"the weights that are listed are the masses times this acceleration, {size:g}"
        report.add(GRAVITY_FROM_LOAD, place, message)
    else:
        size = 1.0
        message = "the file applies no gravity load, so any weight that is listed is really a mass"
        report.add(WEIGHTS_ARE_MASSES, place, message)
    rows.set("gravity", size, place)
    return size


def add_weights(
    rows: ImportedRows, gravity: Gravity, up: int, size: float, masses: Iterable[tuple[str, float]]
) -> None:
    """Adds the members' weights under this acceleration as loads.

    `size` is the model's gravity, and `masses` are the members' ids with their masses per length.
    """
    case, vector, place, _ = gravity
    if vector[up] < 0 and np.count_nonzero(vector) == 1:
        rows.add("loads", place, {"case": case, "self_weight": -vector[up] / size})
        return
    for member, mass in masses:
        if mass:
            rows.add("loads", place, {"case": case, "member": member, **components("w", mass * vector)})


def components(letter: str, vector: Iterable[float]) -> Row:
    """Such as `fx`, `fy` and `fz`, for the letter f."""
    return {letter + axis: value for axis, value in zip("xyz", vector, strict=True)}

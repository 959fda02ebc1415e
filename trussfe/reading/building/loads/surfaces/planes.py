"""What a cell of `surface` names: one plane or several levels, with the members in each and perhaps an outline."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.numerics.grouping import snapped
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.tables.report import Unreadable

# Of the usual member's length: a node that is so near a plane or an outline is on it. Coordinates that are rounded to
# the millimetre pass, and a step in a floor does not.
FLATNESS = 2e-3
LEAST_SLOPE = 1e-3  # a direction that lies less than this in a plane is square to it


class SurfacePlane(NamedTuple):
    origin: Floats
    axes: Floats  # (3, 3): its own x and y, and its normal

    @property
    def normal(self) -> Floats:
        return self.axes[2]

    def flattened(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes[:2].T

    def raised(self, points: Floats) -> Floats:
        """The opposite of `flattened`."""
        return self.origin + points @ self.axes[:2]

    def heights(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.normal

    def with_y_along(self, direction: Floats) -> "SurfacePlane":
        y = direction - (direction @ self.normal) * self.normal
        y /= norms(y)
        return SurfacePlane(self.origin, np.array([np.cross(y, self.normal), y, self.normal]))

    def spanning(self, axis: int, up: int) -> "SurfacePlane":
        """With its y along a global axis. On a slope, a level axis keeps its direction on plan."""
        across = np.abs(self.normal) * (np.arange(3) != axis)
        if across.max() < LEAST_SLOPE:
            others = " or ".join("xyz".replace("xyz"[axis], ""))
            raise Unreadable(f"this surface is square to {'xyz'[axis]}, so it cannot span that way; use {others}")
        direction = np.eye(3)[axis]
        if axis != up:
            rising = across.argmax()
            direction[rising] = -self.normal[axis] / self.normal[rising]
        return self.with_y_along(direction)


class FlatArea(NamedTuple):
    plane: SurfacePlane
    members: Ints  # all that lie in it
    outline: Floats | None  # (corners, 3)


class PlaneFinder:
    """Its methods raise `Unreadable`. The geometry must have no fault."""

    def __init__(self, geometry: InputGeometry) -> None:
        self.geometry = geometry
        self.tolerance = FLATNESS * float(np.sort(geometry.lengths)[len(geometry.lengths) // 2])

    def areas(self, nodes: Ints) -> list[FlatArea]:
        """The plane of these nodes, or else each of their levels."""
        plane = self._plane_through(self.geometry.coordinates[nodes])
        if plane is None:
            return list(self._levels(nodes))
        return [FlatArea(plane, self._members_between(nodes), None)]

    def point_text(self, point: Floats) -> str:
        """Such as `(3, 2.5, 4)`."""
        digits = 4 - int(np.log10(self.geometry.size))
        return f"({', '.join(f'{round(value, digits) + 0.0:.10g}' for value in point[: self.geometry.dimension])})"

    def _members_between(self, nodes: Ints | Bools) -> Ints:
        is_named = np.zeros(len(self.geometry.coordinates), bool)
        is_named[nodes] = True
        return np.flatnonzero(is_named[self.geometry.ends].all(axis=1))

    def _plane_through(self, points: Floats) -> SurfacePlane | None:
        """None if they lie in no one plane."""
        offsets = points - points.mean(axis=0)
        _, directions = np.linalg.eigh(offsets.T @ offsets)
        normal, second, first = directions.T
        if np.abs(offsets @ second).max() <= self.tolerance:
            raise Unreadable(
                "these lie on one line, so they make no surface; name a floor or a wall, as in 'z=4', or list the "
                "corners of an outline"
            )
        if np.abs(offsets @ normal).max() > self.tolerance:
            return None
        return SurfacePlane(points.mean(axis=0), np.array([first, np.cross(normal, first), normal]))

    def outlined(self, corners: Floats) -> FlatArea:
        plane = self._plane_through(corners)
        if plane is None:
            raise Unreadable("the corners of this outline are not in one plane; write a row for each flat part")
        is_in_plane = np.abs(plane.heights(self.geometry.coordinates)) <= self.tolerance
        joints = self.geometry.coordinates[is_in_plane & self.geometry.reached]
        return FlatArea(plane, self._members_between(is_in_plane), self._through_joints(corners, joints))

    def _through_joints(self, corners: Floats, joints: Floats) -> Floats:
        """The outline, led through the joints that are on it, so that rounded coordinates leave no sliver."""
        distances = norms(corners[:, None] - joints)
        is_at_joint = distances.min(axis=1, initial=np.inf) <= self.tolerance
        if is_at_joint.any():
            corners = np.where(is_at_joint[:, None], joints[distances.argmin(axis=1)], corners)
        outline = []
        for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            length = norms(end - start)
            if length <= self.tolerance:  # the first corner may be repeated as the last
                continue
            direction = (end - start) / length
            along = (joints - start) @ direction
            is_near = norms(joints - start - along[:, None] * direction) <= self.tolerance
            passed = np.flatnonzero(is_near & (along > self.tolerance) & (along < length - self.tolerance))
            outline += [start, *joints[passed[along[passed].argsort()]]]
        return np.array(outline)

    def _levels(self, nodes: Ints) -> Iterator[FlatArea]:
        """A level with no member, as where columns are spliced, is passed over; but not the ridge of a roof."""
        geometry = self.geometry
        up = np.eye(3)[geometry.up]
        heights = np.full(len(geometry.coordinates), np.nan)
        heights[nodes] = snapped(geometry.coordinates[nodes] @ up, self.tolerance)
        start, end = heights[geometry.ends].T
        level_members = np.flatnonzero(start == end)
        levels = np.unique(start[level_members])
        if not len(levels) or levels[-1] < heights[nodes].max():
            raise not_flat()
        for height in levels.tolist():
            plane = SurfacePlane(height * up, np.array([np.roll(up, 1), np.roll(up, 2), up]))  # right-handed
            yield FlatArea(plane, level_members[start[level_members] == height], None)


def not_flat() -> Unreadable:
    return Unreadable(
        "these nodes are neither in one plane nor on level floors; write a row for each wall, floor or slope of a roof"
    )

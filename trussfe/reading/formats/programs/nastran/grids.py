"""Coordinate systems, and the grid points that are placed in them. Everything is brought to the basic system."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.reading.formats.programs.nastran.bulk import Bulk
from trussfe.reading.formats.programs.nastran.cards import Card

MAX_DEPTH = 100  # of systems that are defined in each other
ALIGNED = 1e-6  # a sine; a small field has about seven digits

# A grid's components.
TRANSLATIONS = frozenset({0, 1, 2})
ROTATIONS = frozenset({3, 4, 5})

# The fields of a GRID.
CP = 1  # the system of its coordinates
X1 = 2
CD = 5  # the system of its displacements
PS = 6  # its own constraints


class CoordinateSystem(NamedTuple):
    kind: str  # R, C or S: rectangular, cylindrical or spherical
    origin: Floats
    axes: Floats  # as rows

    def point(self, coordinates: Floats) -> Floats:
        """The point with these coordinates, in the basic system."""
        return self.origin + self._rectangular(coordinates) @ self.axes

    def _rectangular(self, coordinates: Floats) -> Floats:
        if self.kind == "R":
            return coordinates
        radius = coordinates[0]
        angles = np.radians(coordinates[1:])
        cos_theta, cos_phi = np.cos(angles).round(15)
        sin_theta, sin_phi = np.sin(angles).round(15)
        if self.kind == "C":
            return np.array([radius * cos_theta, radius * sin_theta, coordinates[2]])
        return np.array([radius * sin_theta * cos_phi, radius * sin_theta * sin_phi, radius * cos_theta])

    def axes_at(self, point: Floats) -> Floats:
        """The directions in which the three coordinates grow there."""
        if self.kind == "R":
            return self.axes
        x, y, z = self.axes @ (point - self.origin)
        across = np.hypot(x, y)
        is_off_axis = across > 1e-12 * abs(z)
        outward = np.array([x, y, 0]) / across if is_off_axis else np.array([1.0, 0, 0])
        around = np.array([-outward[1], outward[0], 0])
        if self.kind == "C":
            return np.array([outward, around, [0, 0, 1]]) @ self.axes
        polar = np.arctan2(across, z)
        radial = np.sin(polar) * outward + [0, 0, np.cos(polar)]
        return np.array([radial, np.cross(around, radial), around]) @ self.axes


BASIC = CoordinateSystem("R", np.zeros(3), np.eye(3))


class GridPoint(NamedTuple):
    id: str
    point: Floats
    card: Card


class Grids:
    def __init__(self, bulk: Bulk) -> None:
        self.bulk = bulk
        self._systems = {0: BASIC}
        self._grids: dict[int, GridPoint] = {}

    def all(self) -> list[GridPoint]:
        return [self.at(card, 0) for card in self.bulk.all("grid")]

    def at(self, card: Card, index: int, depth: int = 0) -> GridPoint:
        """The grid that a field of this card names."""
        number = card.integer(index)
        if number not in self._grids:
            own = self.bulk.named_by(card, number, "grid")[0]
            own = self.bulk.with_defaults(own, "GRDSET", [CP], [CD], [PS])
            point = self.system(own, CP, depth).point(own.vector(X1))
            self._grids[number] = GridPoint(str(number), point, own)
        return self._grids[number]

    def axes(self, grid: GridPoint) -> Floats:
        """Those of its displacement system, in which its components act."""
        return self.system(grid.card, CD).axes_at(grid.point)

    def system(self, card: Card, index: int, depth: int = 0) -> CoordinateSystem:
        """The system that a field of this card names."""
        number = card.integer(index, 0)
        if number not in self._systems:
            own = self.bulk.named_by(card, number, "coordinate system")[0]
            self._systems[number] = self._read_system(own, depth)
        return self._systems[number]

    def _read_system(self, card: Card, depth: int) -> CoordinateSystem:
        """A CORD1 names three grids. A CORD2 names another system, and gives three points in that."""
        if depth == MAX_DEPTH:
            remedy = "define it in the basic one"
            raise card.refusal(f"is defined in itself, or through {MAX_DEPTH} other systems; {remedy}")
        if card.name.startswith("CORD1"):
            origin, on_z, in_xz = (self.at(card, field, depth + 1).point for field in (1, 2, 3))
        else:
            reference = self.system(card, 1, depth + 1)
            origin, on_z, in_xz = (reference.point(card.vector(field)) for field in (2, 5, 8))
        axes = axes_from(on_z - origin, in_xz - origin)
        if axes is None:
            raise card.refusal("has its three points in one line; move the third off the z axis")
        z, x, y = axes
        return CoordinateSystem(card.name[-1], origin, np.array([x, y, z]))


def axes_from(along: Floats, beside: Floats) -> Floats | None:
    """Right-handed axes, as rows: the first is `along`, and the second points to `beside`. None if they are in line."""
    first = along / np.sqrt(along @ along)
    second = beside - (beside @ first) * first
    size = np.sqrt(second @ second)
    if not size > ALIGNED * np.sqrt(beside @ beside):
        return None
    x1, y1, z1 = first.tolist()
    x2, y2, z2 = (second / size).tolist()
    third = [y1 * z2 - z1 * y2, z1 * x2 - x1 * z2, x1 * y2 - y1 * x2]  # `np.cross` is slow for one pair
    return np.array([[x1, y1, z1], [x2, y2, z2], third])


def same_components(components: Collection[int], axes: Floats, other: Floats) -> set[int] | None:
    """The components in the `other` axes that span the same directions as these do in `axes`, if there are such."""
    if axes is other:
        return set(components)
    chosen = np.isin(np.arange(6), list(components)).reshape(2, 3)  # the translations, and the rotations
    shares = (chosen @ (axes @ other.T) ** 2).ravel()  # how much of each other component lies in their span
    is_all_or_nothing = np.abs(shares - shares.round()) < ALIGNED**2
    if not is_all_or_nothing.all():
        return None
    return set(np.flatnonzero(shares > 0.5).tolist())

"""The part of one panel that is nearest to each of its sides and to each corner that juts into it.

The distance from a side is linear in front of it. That from a corner is taken as linear in each wedge of a fan, so
every part is made of convex polygons. A panel has few corners, on which plain numbers are faster than arrays.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

WEDGE = math.radians(3)  # a distance in it is at most 0.04% too great
STRAIGHT = 1e-9  # radians: a smaller turn is no corner

Point = tuple[float, float]
Polygon = list[Point]  # convex and anticlockwise; empty if nothing is left of it


class PanelSide(NamedTuple):
    """It faces the area on its left."""

    x: float
    y: float
    dx: float
    dy: float
    turn: float  # to the left, at its start


class NearestPart(NamedTuple):
    side: int
    is_of_corner: bool  # it is nearest to the start of that side
    polygon: Polygon


class _Linear(NamedTuple):
    """The function a x + b y + c. As a half-plane, it is where that is positive."""

    a: float
    b: float
    c: float

    @classmethod
    def rising(cls, angle: float, origin: Point, slope: float = 1.0) -> "_Linear":
        a = slope * math.cos(angle)
        b = slope * math.sin(angle)
        return cls(a, b, -a * origin[0] - b * origin[1])

    def minus(self, other: "_Linear") -> "_Linear":
        return _Linear(self.a - other.a, self.b - other.b, self.c - other.c)

    def at(self, polygon: Polygon) -> list[float]:
        a, b, c = self
        return [a * x + b * y + c for x, y in polygon]


class _Site(NamedTuple):
    """A side, or one wedge of a corner's fan."""

    side: int
    is_corner: bool
    distance: _Linear
    domain: list[_Linear]  # where that distance holds
    middle: Point
    half_length: float

    def gap(self, other: "_Site") -> float:
        """No more than the distance between the two."""
        return math.dist(self.middle, other.middle) - self.half_length - other.half_length


def nearest_parts(
    sides: list[PanelSide], cells: list[Polygon], is_convex: bool, tolerance: float
) -> Iterator[NearestPart]:
    """The parts of the `cells`, which lie in the panel that has these `sides`. A part is wider than `tolerance`."""
    sites = [site for number, side in enumerate(sides) for site in _sites(number, side)]
    for site in sites:
        pieces = [piece for cell in cells if (piece := _inside(cell, site.domain, tolerance))]
        if not pieces:
            continue
        if is_convex:
            nearer = [rival.distance.minus(site.distance) for rival in sites]
            pieces = [_inside(piece, nearer, tolerance) for piece in pieces]
        else:
            pieces = _kept_from_rivals(site, pieces, sites, tolerance)
        for piece in filter(None, pieces):
            yield NearestPart(site.side, site.is_corner, piece)


def _sites(number: int, side: PanelSide) -> Iterator[_Site]:
    start = side.x, side.y
    end = side.x + side.dx, side.y + side.dy
    heading = math.atan2(side.dy, side.dx)
    inwards = heading + math.pi / 2
    distance = _Linear.rising(inwards, start)
    in_front = [_Linear.rising(heading, start), _Linear.rising(heading + math.pi, end), distance]
    middle = side.x + side.dx / 2, side.y + side.dy / 2
    yield _Site(number, False, distance, in_front, middle, math.hypot(side.dx, side.dy) / 2)

    if side.turn >= -STRAIGHT:
        return
    count = math.ceil(-side.turn / WEDGE * (1 - STRAIGHT))
    angle = -side.turn / count
    for wedge in range(count):
        first = inwards + wedge * angle
        between = [_Linear.rising(first + math.pi / 2, start), _Linear.rising(first + angle - math.pi / 2, start)]
        distance = _Linear.rising(first + angle / 2, start, slope=1 / math.cos(angle / 2))  # exact on both its rays
        yield _Site(number, True, distance, between, start, 0.0)


def _kept_from_rivals(site: _Site, pieces: list[Polygon], sites: list[_Site], tolerance: float) -> list[Polygon]:
    """What is left of the pieces, once each other site has taken what is nearer to it."""
    reach = math.inf
    for rival in sorted(sites, key=site.gap):
        if site.gap(rival) > 2 * reach:
            break
        if rival.middle == site.middle and rival.is_corner == site.is_corner:  # their domains are apart
            continue
        taken = [*rival.domain, site.distance.minus(rival.distance)]
        pieces = [part for piece in pieces for part in _outside(piece, taken, tolerance)]
        reach = max((max(site.distance.at(piece)) for piece in pieces), default=0.0)
    return pieces


def _inside(polygon: Polygon, half_planes: list[_Linear], tolerance: float) -> Polygon:
    """The part of the polygon that is in all the half-planes."""
    for half_plane in half_planes:
        polygon, _ = _parted(polygon, half_plane, tolerance)
        if not polygon:
            break
    return polygon


def _outside(polygon: Polygon, half_planes: list[_Linear], tolerance: float) -> list[Polygon]:
    """The rest of the polygon, in convex parts."""
    parts = []
    inside = polygon
    for half_plane in half_planes:
        inside, beyond = _parted(inside, half_plane, tolerance)
        if not inside:
            return [polygon]
        if beyond:
            parts.append(beyond)
    return parts


def _parted(polygon: Polygon, half_plane: _Linear, tolerance: float) -> tuple[Polygon, Polygon]:
    """The part in the half-plane, and the part beyond it."""
    values = half_plane.at(polygon)
    if min(values) >= -tolerance:
        return polygon, []
    if max(values) <= tolerance:
        return [], polygon
    inside = []
    beyond = []
    for index, value in enumerate(values):
        before = values[index - 1]
        if min(before, value) < -tolerance and max(before, value) > tolerance:
            (x0, y0), (x1, y1) = polygon[index - 1], polygon[index]
            share = before / (before - value)
            crossing = x0 + share * (x1 - x0), y0 + share * (y1 - y0)
            inside.append(crossing)
            beyond.append(crossing)
        if value >= -tolerance:
            inside.append(polygon[index])
        if value <= tolerance:
            beyond.append(polygon[index])
    return inside, beyond

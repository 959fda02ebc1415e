"""The places that a label may take. Each function lists them with the best first."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.output.figures.paper.directions import angle_of, left_of, ring, unit

TURNS = np.array([0, 45, -45, 90, -90, 22, -22, 68, -68, 135, -135, 112, -112, 180])  # from the wanted side
LEADERS = (0, 9, 18)
SHARES = (0.5, 0.38, 0.62, 0.28, 0.72, 0.2, 0.8)  # of the length of a line


class Spot(NamedTuple):
    """A place for a label: beside `point`, towards the unit vector `side`."""

    point: Floats
    side: Floats
    gap: float = 3.0
    angle: float = 0.0  # degrees
    leader: float = 0.0  # the length of a line that ties the label to its point


def around(point: Floats, side: Floats, gap: float = 3.0) -> list[Spot]:
    """Towards `side` if there is room, else as near to that as can be; failing that farther off, on a leader."""
    sides = list(ring(angle_of(side) + TURNS))
    return [Spot(point, way, gap + leader, leader=leader) for leader in LEADERS for way in sides]


def along(start: Floats, end: Floats, gap: float = 3.0) -> list[Spot]:
    """Parallel to a line, above it and then below it at each place, from its middle outwards."""
    way = _reading_direction(unit(end - start))
    angle = angle_of(way)
    above = left_of(way)
    spots = []
    for share in SHARES:
        point = start + share * (end - start)
        spots.append(Spot(point, above, gap, angle))
        spots.append(Spot(point, -above, gap, angle))
    return spots


def astride(start: Floats, end: Floats) -> list[Spot]:
    """On the line itself. Only for names: the line would swallow the minus sign of a number."""
    return [spot._replace(side=np.zeros(2)) for spot in along(start, end)[::2]]


def facing_first(spots: list[Spot], side: Floats) -> list[Spot]:
    """The same spots, with those that lie towards `side` before the rest."""
    return sorted(spots, key=lambda spot: spot.side @ side < 0)


def _reading_direction(way: Floats) -> Floats:
    """Text reads from left to right, or upwards on an upright line."""
    rightwards, upwards = way
    if abs(rightwards) <= 1e-6:
        return way if upwards > 0 else -way
    return way if rightwards > 0 else -way

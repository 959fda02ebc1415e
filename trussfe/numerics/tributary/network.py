"""Line segments in a plane, cut wherever they meet, and the panels that they enclose."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.numerics.grouping import numbers_in_ranges, ranks_within, snapped

SAME_PLACE = 1e-9  # of the network's size
NO_CARRIER = -1
OUTSIDE = -1  # stands for the panel of whatever is in none
_MOST_CELLS = 512  # along one side of the grid that finds neighbours


class OverlapError(Exception):
    """Two carriers lie along each other, so either could take the load."""

    def __init__(self, first: int, second: int) -> None:
        self.carriers = first, second


def cross(left: Floats, right: Floats) -> Floats:
    """Of vectors in the plane: positive if `right` points to the left of `left`."""
    return left[..., 0] * right[..., 1] - left[..., 1] * right[..., 0]


def forward_sides(edges: Ints) -> Ints:
    """The side of each edge that runs forwards. The one after it runs backwards."""
    return 2 * edges


def edges_of(sides: Ints) -> Ints:
    return sides // 2


def opposite_sides(sides: Ints) -> Ints:
    """The other side of the same edge."""
    return sides ^ 1


class _Stretches(NamedTuple):
    """The segments, from each cut to the next. Several may lie on one edge."""

    segment: Ints
    is_forwards: Bools  # the segment runs the way that its edge does
    ends: Ints  # (stretches, 2): the points, in the order of the edge
    shares: Floats  # (stretches, 2): of the way along the segment, at those


class Network:
    """An edge is a stretch of a carrier or of the border that nothing else meets. It runs towards greater x.

    An edge has two sides, of which one runs forwards and one backwards. Each faces the area on its left.
    """

    def __init__(self, carriers: Floats, border: Floats | None = None) -> None:
        """Both are (segments, 2, 2). The `border` runs round the covered area; without one, the panels are covered."""
        segments = carriers if border is None else np.concatenate([carriers, border])
        self.tolerance = SAME_PLACE * float(np.ptp(segments.reshape(-1, 2), axis=0).max())
        self.points, stretches = _stretches(segments, self.tolerance)

        keys, edge = np.unique(stretches.ends @ [len(self.points), 1], return_inverse=True)
        self.ends: Ints = np.column_stack(np.divmod(keys, len(self.points)))
        carries = stretches.segment < len(carriers)
        self.carrier = _carrier_of_each_edge(len(keys), edge[carries], stretches.segment[carries])
        self.shares = np.zeros((len(keys), 2))  # of the way along its carrier, at each end
        self.shares[edge[carries]] = stretches.shares[carries]

        self.starts: Floats = self.points[self.ends.ravel()]  # this and the next four are by side
        self.chords: Floats = self.points[self.ends[:, ::-1].ravel()] - self.starts
        self.sides = np.flatnonzero(self.carrier.repeat(2) != NO_CARRIER)  # only those of carriers
        self.previous = self._previous_sides()
        self.panel = self._panels()
        if border is None:
            is_inside = (self.panel != OUTSIDE).astype(int)
            self.windings: Ints = is_inside[::2] - is_inside[1::2]  # how often the border runs forwards along an edge
        else:
            senses = np.where(stretches.is_forwards, 1, -1)
            self.windings = np.bincount(edge[~carries], senses[~carries], len(keys)).astype(int)

    @cached_property
    def directions(self) -> Floats:
        """The unit vector along each side."""
        return self.chords / norms(self.chords)[:, None]

    @cached_property
    def turns(self) -> Floats:
        """By side: the angle by which the way round its panel turns left at its start. A free end turns right."""
        before = self.directions[self.previous]
        angles = np.arctan2(cross(before, self.directions), (before * self.directions).sum(axis=1))
        return np.where(self.previous == opposite_sides(np.arange(len(angles))), -np.pi, angles)

    @property
    def is_loose(self) -> Bools:
        """For each edge, whether it is part of a carrier that has no panel on either side."""
        return (self.carrier != NO_CARRIER) & (self.panel.reshape(-1, 2) == OUTSIDE).all(axis=1)

    def border_of_panels(self) -> Floats:
        """(segments, 2, 2), anticlockwise."""
        sides = np.flatnonzero(np.column_stack([self.windings > 0, self.windings < 0]))
        return np.stack([self.starts[sides], self.starts[sides] + self.chords[sides]], axis=1)

    def on_carriers(self, edges: Ints, along: Floats) -> Floats:
        """From shares of the way along these edges, (edges, n), to shares of the way along their carriers."""
        return self.shares[edges, :1] * (1 - along) + self.shares[edges, 1:] * along

    def _previous_sides(self) -> Ints:
        """The side that comes before each, on the way round its panel."""
        origins = self.ends.ravel()
        angles = np.arctan2(self.chords[self.sides, 1], self.chords[self.sides, 0])
        fanned = self.sides[np.lexsort((angles, origins[self.sides]))]  # anticlockwise round each point
        point = origins[fanned]
        following = np.arange(1, len(fanned) + 1)
        is_last = np.diff(point, append=-1) != 0
        following[is_last] = point.searchsorted(point[is_last])
        previous = np.arange(len(origins))
        previous[fanned] = opposite_sides(fanned[following])
        return previous

    def _panels(self) -> Ints:
        """By side. A panel has the number of its first side. A loop that runs clockwise is the rim of an island."""
        loop = np.arange(len(self.previous))
        back = self.previous
        while (loop != loop[self.previous]).any():  # each round hands the least number twice as far round its loop
            loop = np.minimum(loop, loop[back])
            back = back[back]
        areas = np.bincount(loop, cross(self.starts - self.starts[loop], self.chords), len(loop)) / 2
        perimeters = np.bincount(loop, norms(self.chords), len(loop))
        is_panel = areas > self.tolerance * perimeters
        panel = np.where(is_panel, np.arange(len(loop)), OUTSIDE)
        walls = np.flatnonzero(is_panel[loop])
        for rim in self.sides[(loop[self.sides] == self.sides) & ~is_panel[self.sides]].tolist():
            # Its first edge starts at its leftmost point, so a ray to the left meets only other loops.
            crossings = np.bincount(loop[walls[self._is_left_of(walls, self.starts[forward_sides(edges_of(rim))])]])
            around = np.flatnonzero(crossings % 2)
            if len(around):
                panel[rim] = around[areas[around].argmin()]
        return panel[loop]

    def _is_left_of(self, sides: Ints, point: Floats) -> Bools:
        """Whether a ray from the point towards lesser x crosses each side."""
        start = self.starts[sides] - point
        end = self.starts[opposite_sides(sides)] - point
        is_rising = end[:, 1] > 0
        turn = cross(start, end)
        return ((start[:, 1] > 0) != is_rising) & np.where(is_rising, turn < 0, turn > 0)


def _stretches(segments: Floats, tolerance: float) -> tuple[Floats, _Stretches]:
    """The points at which the segments end or meet, and the stretches between them."""
    segment, share = _cuts(segments, tolerance)
    cut_points = segments[segment, 0] * (1 - share[:, None]) + segments[segment, 1] * share[:, None]
    points, point = _distinct_points(cut_points, tolerance)
    first = np.flatnonzero((np.diff(segment) == 0) & (np.diff(point) != 0))
    is_forwards = point[first] < point[first + 1]
    cuts = np.column_stack([first, first + 1])
    cuts[~is_forwards] = cuts[~is_forwards, ::-1]
    return points, _Stretches(segment[first], is_forwards, point[cuts], share[cuts])


def _carrier_of_each_edge(edge_count: int, edges: Ints, carriers: Ints) -> Ints:
    """From the edge and the carrier of each stretch. Raises `OverlapError` if an edge has two."""
    of_edges = np.full(edge_count, NO_CARRIER)
    of_edges[edges] = carriers
    hidden = np.flatnonzero(of_edges[edges] != carriers)
    if len(hidden):
        raise OverlapError(int(carriers[hidden[0]]), int(of_edges[edges[hidden[0]]]))
    return of_edges


def _distinct_points(points: Floats, tolerance: float) -> tuple[Floats, Ints]:
    """The different points, by x and then by y, and which of them each given point is."""
    x, y = (snapped(coordinates, tolerance) for coordinates in points.T)
    distinct, number = np.unique(x + 1j * y, return_inverse=True)  # complex numbers sort in just that order
    return np.column_stack([distinct.real, distinct.imag]), number


def _cuts(segments: Floats, tolerance: float) -> tuple[Ints, Floats]:
    """Each segment with a share of the way along it, in order: at its ends, and wherever another meets it."""
    one, other = _neighbours(segments, tolerance)
    chords = segments[:, 1] - segments[:, 0]
    lengths = norms(chords)
    direction = (chords / lengths[:, None])[one, None]
    offsets = segments[other] - segments[one, :1]
    across = cross(direction, offsets)  # this and the next are of the other's two ends
    along = (direction * offsets).sum(axis=2)

    touches = np.abs(across) <= tolerance
    crosses = (across[:, 0] * across[:, 1] < 0) & ~touches.any(axis=1)
    crossings = cross(across[crosses], along[crosses]) / (across[crosses, 0] - across[crosses, 1])
    segment = np.append(one[touches.nonzero()[0]], one[crosses])
    distance = np.append(along[touches], crossings)
    is_inside = (distance > tolerance) & (distance < lengths[segment] - tolerance)

    shares = np.append(np.tile([0.0, 1.0], len(segments)), (distance / lengths[segment])[is_inside])
    segment = np.append(np.arange(len(segments)).repeat(2), segment[is_inside])
    order = np.lexsort((shares, segment))
    return segment[order], shares[order]


def _neighbours(segments: Floats, tolerance: float) -> tuple[Ints, Ints]:
    """Pairs of segments whose boxes reach one cell of a grid, in both orders. A pair may be repeated."""
    low = segments.min(axis=1) - tolerance
    high = segments.max(axis=1) + tolerance
    extents = np.sort((high - low).max(axis=1))
    size = max(extents[len(extents) // 2], (high.max(axis=0) - low.min(axis=0)).max() / _MOST_CELLS)
    origin = low.min(axis=0) - 0.382 * size  # off the round numbers, where the segments lie
    first = ((low - origin) / size).astype(int)
    counts = ((high - origin) / size).astype(int) - first + 1

    segment, rank = ranks_within(counts.prod(axis=1))
    cells = first[segment] + np.column_stack(np.divmod(rank, counts[segment, 1]))
    cell = cells @ [2 * _MOST_CELLS, 1]
    order = np.argsort(cell, kind="stable")
    cell = cell[order]
    segment = segment[order]
    entry, later_in_cell = numbers_in_ranges(np.arange(len(cell)) + 1, cell.searchsorted(cell, "right"))
    one = segment[entry]
    other = segment[later_in_cell]
    boxes_meet = ((low[one] <= high[other]) & (low[other] <= high[one])).all(axis=1)
    one = one[boxes_meet]
    other = other[boxes_meet]
    return np.append(one, other), np.append(other, one)

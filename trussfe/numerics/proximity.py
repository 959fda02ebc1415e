"""Finding the points that lie near line segments, in time that grows with their number and not with its square.

Space is cut into cubic cells, each at least as large as the segments that look into it. Where the cells are crowded, a
segment is halved and looks again into cells of half the size, so very unequal lengths cost little more.
"""

from collections.abc import Iterator
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints

ALL_PAIRS = 4000  # up to here it is quicker to try every pair
CROWDED = 24  # points in a cell
FINEST = -20  # the last level, where only the first points of a crowded cell are tried
BLOCK = 1 << 15  # segments at a time, to stay in the cache
_HASH = np.array([1, 0x9E3779B1, 0x85EBCA77])
_CORNERS = np.array(list(product((0, 1), repeat=3)))[:, ::-1]  # corner c has the bits of c as its x, y and z


class _Pieces(NamedTuple):
    segment: Ints
    first: Floats  # (3, pieces), as is `last`
    last: Floats

    def part(self, rows: Ints | Bools | slice) -> "_Pieces":
        return _Pieces(self.segment[rows], self.first[:, rows], self.last[:, rows])

    def halved_to(self, size: float) -> "_Pieces":
        fits = np.abs(self.last - self.first).max(axis=0) <= size
        segment, first, last = self.part(~fits)
        middle = (first + last) / 2
        return _joined([self.part(fits), _Pieces(segment, first, middle), _Pieces(segment, middle, last)])


def _joined(pieces: list[_Pieces]) -> _Pieces:
    return _Pieces(*(np.concatenate(parts, axis=-1) for parts in zip(*pieces, strict=True)))


class _Cells:
    """The points by their cells. Cells share the slots of a hash table, which only adds pairs to try."""

    def __init__(self, points: Floats, size: float) -> None:
        self.size = size
        slot_count = 2 ** (4 * points.shape[1]).bit_length()  # a power of two, so that a mask gives the remainder
        self._mask = slot_count - 1
        slots = (_HASH @ self._index(points)) & self._mask
        self._counts = np.bincount(slots, minlength=slot_count).astype(np.int32)
        self._starts = np.cumsum(self._counts, dtype=np.int32) - self._counts
        self._points = np.argsort(slots)

    def _index(self, points: Floats) -> Ints:
        return (points / self.size + 1.382).astype(np.int64)  # off the round numbers, and above 0 with any margin

    def look(self, pieces: _Pieces, margins: Floats, crowded_too: bool) -> tuple[Ints, Ints, Bools]:
        """Pairs of a segment and a point in its cells; and which pieces were left out, as their cells are crowded."""
        low = self._index(np.minimum(pieces.first, pieces.last) - margins)
        steps = self._index(np.maximum(pieces.first, pieces.last) + margins) > low
        # A bit for each axis along which the piece reaches the next cell. It looks into the corners that those give.
        crossed = steps[0] + np.uint8(2) * steps[1] + np.uint8(4) * steps[2]
        of_corners = [np.flatnonzero((crossed & corner) == corner) for corner in range(8)]
        piece = np.concatenate(of_corners)
        offsets = (_CORNERS @ _HASH).repeat([len(rows) for rows in of_corners])
        slots = ((low[0] + low[1] * _HASH[1] + low[2] * _HASH[2])[piece] + offsets) & self._mask
        counts = self._counts[slots]
        crowded = np.zeros(len(crossed), dtype=bool)
        if counts.max() > CROWDED:
            if not crowded_too:
                crowded[piece[counts > CROWDED]] = True
            counts = counts.clip(max=CROWDED)
            counts[crowded[piece]] = 0
        places = (self._starts[slots] - np.cumsum(counts) + counts).repeat(counts)
        return pieces.segment[piece].repeat(counts), self._points[places + np.arange(len(places))], crowded


def points_near_segments(points: Floats, ends: Ints, margins: Floats, reach: Floats) -> tuple[Ints, Ints, Floats]:
    """Each segment, point near it other than its `ends`, and share of the way along it; in order of segments.

    Near is within both the segment's margin and the point's `reach`, which must be small beside the points' spacing.
    """
    points = np.ascontiguousarray(points.T)
    start, end = np.ascontiguousarray(ends.T)
    found = []
    for segment, point in _candidates(points, start, end, margins):
        foreign = np.flatnonzero((point != start[segment]) & (point != end[segment]))
        segment = segment[foreign]
        point = point[foreign]
        origin = points.take(start[segment], axis=1)
        chord = points.take(end[segment], axis=1) - origin
        offset = points.take(point, axis=1) - origin
        share = ((offset * chord).sum(axis=0) / (chord * chord).sum(axis=0)).clip(0, 1)
        offset -= share * chord
        distance = np.sqrt((offset * offset).sum(axis=0))
        near = np.flatnonzero(distance <= np.minimum(margins[segment], reach[point]))
        found.append((segment[near], point[near], share[near]))
    segment, point, share = map(np.concatenate, zip(*found, strict=True))
    if not len(point):
        return segment, point, share
    _, once = np.unique(segment * points.shape[1] + point, return_index=True)
    return segment[once], point[once], share[once]


def _candidates(points: Floats, start: Ints, end: Ints, margins: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Pairs of a segment and a point, block by block. Every pair that is near is among them."""
    if len(start) * points.shape[1] <= ALL_PAIRS:
        yield np.divmod(np.arange(len(start) * points.shape[1]), points.shape[1])
        return
    points = points - points.min(axis=1, keepdims=True)
    extents = np.max([np.abs(axis[end] - axis[start]) for axis in points], axis=0)
    # At level 0 a cell just fits the usual segment, and each level up is twice as large.
    sample = np.sort(extents[:: len(start) // 1000 + 1])
    usual = 1.001 * max(sample[3 * len(sample) // 4], 1e-9 * points.max())
    _, exponents = np.frexp(extents / usual)
    levels = exponents.clip(0)
    waiting: list[_Pieces] = []
    for level in range(levels.max(), FINEST - 1, -1):
        size = usual * 2.0**level
        entering = np.flatnonzero(levels == level) if level >= 0 else np.zeros(0, int)
        if not (len(entering) or waiting):
            continue
        cells = _Cells(points, 1.05 * size)
        fresh = (_Pieces(rows, points.take(start[rows], 1), points.take(end[rows], 1)) for rows in _blocks(entering))
        left = waiting
        waiting = []
        for pieces in chain(fresh, _regrouped(left, size)):
            own_margins = margins[pieces.segment].clip(max=size / 50)
            segment, point, crowded = cells.look(pieces, own_margins, crowded_too=level == FINEST)
            yield segment, point
            if crowded.any():
                waiting.append(pieces.part(crowded))


def _blocks(rows: Ints) -> Iterator[Ints]:
    return (rows[first : first + BLOCK] for first in range(0, len(rows), BLOCK))


def _regrouped(waiting: list[_Pieces], size: float) -> Iterator[_Pieces]:
    if waiting:
        pieces = _joined(waiting).halved_to(size)
        yield from map(pieces.part, _blocks(np.arange(len(pieces.segment))))

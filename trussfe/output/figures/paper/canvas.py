"""One panel's lines and labels, in points. It remembers where there is ink, so that labels can keep clear of it."""

from collections.abc import Iterable
from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.numerics.grouping import ranks_within
from trussfe.output.figures.paper import lettering
from trussfe.output.figures.paper.directions import left_of, ring, unit
from trussfe.output.figures.paper.numbering import Numbering
from trussfe.output.figures.paper.spots import Spot
from trussfe.output.figures.paper.style import ARROWS, INK, Pen

CELL = 1.0  # of the map of ink
MARGIN = 220  # that the map covers round the structure
MOST_SAMPLES = 400_000
MOST_UPRIGHT_LETTERS = 2  # on its side, 6 passes for 9, and 3 for m

# The kinds of ink, as bits of the map.
LINE = 1
SYMBOL = 2
SHADE = 4  # an arrow may cross it, but a label keeps off it
TEXT = 8
ANY_INK = LINE | SYMBOL | SHADE | TEXT


class PlacedLabel(NamedTuple):
    text: str
    centre: Floats
    angle: float
    colour: str
    size: float
    bold: bool
    corners: Floats
    over_ink: bool


class _Footprint(NamedTuple):
    """Where a label would lie if it took one spot."""

    spot: Spot
    centre: Floats
    axes: Floats  # the rows are along the text and across it
    cells: Ints
    ink: float  # how much it would cover: 0 for none, and infinite if it meets other text


class Canvas:
    def __init__(self, size: Floats, title: str) -> None:
        self.title = title
        self.notes: list[str] = []
        self.numbering = Numbering()
        self.keys: list[tuple[Pen, str]] = []
        self.strokes: dict[Pen, list[Floats]] = {}  # each array is (lines, points, 2)
        self.labels: list[PlacedLabel] = []
        self.is_chart = False  # it shows no structure, and so gets no axes of space
        self.left_out = 0  # labels that found no room
        self.low: Floats = np.zeros(2)
        self.high: Floats = size.copy()
        self._map_shape = tuple(((size + 2 * MARGIN) / CELL).astype(int).tolist())
        self._map = np.zeros(prod(self._map_shape), dtype=np.uint8)

    @property
    def remarks(self) -> list[str]:
        """The sentences of its caption."""
        if self.left_out:
            return [*self.notes, "Labels that have no room are left out."]
        return self.notes

    def draw(self, lines: ArrayLike, pen: Pen, solid: bool = True) -> None:
        """Draw one polyline or many, closed if the pen fills. Labels keep off what is `solid`."""
        points = np.asarray(lines, dtype=float)
        if not points.size:
            return
        points = points.reshape(-1, *points.shape[-2:])
        if pen.fill != "none":
            points = _closed_anticlockwise(points)
        self.strokes.setdefault(pen, []).append(points)
        self._include(points.reshape(-1, 2))
        if solid:
            starts = points[:, :-1].reshape(-1, 2)
            ends = points[:, 1:].reshape(-1, 2)
            self._mark(starts, ends, LINE)

    def dots(self, centres: Floats, radius: float, pen: Pen) -> None:
        self.draw(centres.reshape(-1, 1, 2) + radius * ring(np.arange(0, 360, 18)), pen)

    def keep_clear(self, centres: Floats, radius: float) -> None:
        """No label may cover these circles."""
        circles = centres[:, None] + radius * ring(np.arange(0, 360, 30))
        self._map[self._cells(circles.reshape(-1, 2))] = TEXT

    def reserve(self, first: Floats, second: Floats, kind: int = SYMBOL) -> None:
        """Mark the area between two lines."""
        count = int(max(norms(first[1] - first[0]), norms(second[1] - second[0])) / CELL) + 2
        starts = np.linspace(first[0], first[1], count)
        ends = np.linspace(second[0], second[1], count)
        self._mark(starts, ends, kind)

    def clutter(self, starts: Floats, ends: Floats, kinds: int = LINE | SYMBOL | TEXT) -> Floats:
        """How much is drawn already along each strip. Its ends are (..., 2)."""
        offsets = left_of(unit(ends - starts))[..., None, :] * np.arange(-3, 4)[:, None]
        lines = (points[..., None, :] + offsets for points in (starts, ends))
        samples, line = _samples(*(points.reshape(-1, 2) for points in lines))
        under = self._map[self._cells(samples)] & kinds
        return np.bincount(line, under).reshape(offsets.shape[:-1]).sum(axis=-1)

    def label(
        self,
        text: str,
        spots: Iterable[Spot],
        colour: str = INK,
        size: float = lettering.LABEL,
        bold: bool = False,
        tolerance: float = np.inf,
    ) -> bool:
        """Write at the first clear spot, else at the one with the least ink, up to `tolerance`. Never on other text.

        Returns whether the label found room.
        """
        text = lettering.shortened(text)
        is_short = len(text) <= MOST_UPRIGHT_LETTERS
        if is_short:
            spots = (spot._replace(angle=0) for spot in spots)
        half = np.array([lettering.width(text, size, bold) / 2 + 1, 0.5 * size + 0.5])
        grid = _grid_over(*half)
        best = self._clearest(spots, half, grid, tolerance)
        if best is None:
            self.left_out += 1
            return False

        if best.spot.leader:
            self._draw_leader(best, half, colour)
        if not best.spot.side.any():  # it is astride a line, which would run into the letters
            half += [2, 2] if is_short else [2, 0]
        corners = best.centre + (half * [[-1, -1], [1, -1], [1, 1], [-1, 1]]) @ best.axes
        with_margin = best.centre + grid * (1 + 0.7 * CELL / half) @ best.axes
        self._map[best.cells] = TEXT
        self._map[self._cells(with_margin)] = TEXT
        self.labels.append(PlacedLabel(text, best.centre, best.spot.angle, colour, size, bold, corners, best.ink > 0))
        self._include(corners)
        return True

    def _clearest(self, spots: Iterable[Spot], half: Floats, grid: Floats, tolerance: float) -> _Footprint | None:
        best = None
        ink_to_beat = tolerance + 1e-9
        for spot in spots:
            footprint = self._footprint(spot, half, grid)
            if footprint.ink == 0:
                return footprint
            if footprint.ink < ink_to_beat:
                best = footprint
                ink_to_beat = 0.85 * footprint.ink  # a later spot must be clearly better
        return best

    def _footprint(self, spot: Spot, half: Floats, grid: Floats) -> _Footprint:
        axes = _axes_at(spot.angle)
        centre = spot.point + spot.side * (spot.gap + np.abs(axes @ spot.side) @ half)
        cells = self._cells(centre + grid @ axes)
        under = self._map[cells]
        if under.max() >= TEXT or (spot.leader and self._leader_crosses_text(spot)):
            return _Footprint(spot, centre, axes, cells, np.inf)
        ink = int(np.minimum(under, SYMBOL).sum()) / len(under) * (1 + spot.leader / 4)
        return _Footprint(spot, centre, axes, cells, ink)

    def _leader_crosses_text(self, spot: Spot) -> bool:
        leader = spot.point + spot.side * np.arange(spot.gap - spot.leader + 1, spot.gap)[:, None]
        return bool((self._map[self._cells(leader)] >= TEXT).any())

    def _draw_leader(self, footprint: _Footprint, half: Floats, colour: str) -> None:
        spot = footprint.spot
        start = spot.point + spot.side * (spot.gap - spot.leader - 2)
        nearest_edge = footprint.centre + np.clip(start - footprint.centre, -half, half)
        self.draw([start, nearest_edge], Pen(colour, 0.4, ARROWS))

    def _mark(self, starts: Floats, ends: Floats, kind: int) -> None:
        samples, _ = _samples(starts, ends)
        self._map[self._cells(samples)] |= kind

    def _include(self, points: Floats) -> None:
        self.low = np.minimum(self.low, [column.min() for column in points.T])
        self.high = np.maximum(self.high, [column.max() for column in points.T])

    def _cells(self, points: Floats) -> Ints:
        across, up = ((points + MARGIN) / CELL).astype(int).T
        return np.ravel_multi_index((across, up), self._map_shape, mode="clip")


def _closed_anticlockwise(outlines: Floats) -> Floats:
    """Overlapping outlines of opposite sense would cancel, and leave a hole."""
    closed = np.concatenate([outlines, outlines[:, :1]], axis=1)
    clockwise = np.einsum("lpi,lpi->l", left_of(closed[:, :-1]), closed[:, 1:]) < 0
    closed[clockwise] = closed[clockwise, ::-1]
    return closed


@lru_cache
def _axes_at(angle: float) -> Floats:
    return ring([angle, angle + 90])


@lru_cache
def _grid_over(*half: float) -> Floats:
    """Points that cover a box of these half-sizes, closely enough to meet every cell under it."""
    sides = [np.linspace(-reach, reach, int(3 * reach / CELL) + 2) for reach in half]
    return np.stack(np.meshgrid(*sides), -1).reshape(-1, 2)


def _samples(starts: Floats, ends: Floats) -> tuple[Floats, Ints]:
    """Points along straight lines, a cell apart unless that would make too many, and the line that each is on."""
    lengths = norms(ends - starts)
    spacing = max(CELL, float(lengths.sum()) / MOST_SAMPLES)
    counts = (lengths / spacing).astype(int) + 1
    line, place_in_line = ranks_within(counts)
    share = (place_in_line + 0.5) / counts[line]
    return starts.take(line, axis=0) + share[:, None] * (ends - starts).take(line, axis=0), line

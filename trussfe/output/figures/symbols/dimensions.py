"""The global axes and the main dimensions."""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper import lettering
from trussfe.output.figures.paper.canvas import ANY_INK, Canvas
from trussfe.output.figures.paper.directions import left_of, unit
from trussfe.output.figures.paper.lettering import SMALL
from trussfe.output.figures.paper.spots import along, around
from trussfe.output.figures.paper.style import FAINT, FILLS, GHOSTS, GREY, Pen
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.arrows import END_ON, draw_arrows
from trussfe.output.figures.symbols.grid_lines import draw_grid_lines

AXIS_LENGTH = 19
MOST_IN_A_CHAIN = 14
FARTHEST = 190  # that a dimension line stands from the structure
FORESHORTENED = 0.25  # an axis that is shortened to this share has no room for a dimension


class _Chain(NamedTuple):
    """One dimension line."""

    stations: Floats  # the coordinates of its ticks
    texts: list[str]  # one for each gap, or one for the whole line


def draw_axes(scene: Scene, canvas: Canvas) -> None:
    """The global axes, beside everything that is drawn so far."""
    origin = np.array([min(canvas.low[0], -20) - 26, 0.0])
    names = "x" if scene.is_axial else "xyz"
    shown = {name: way for name, way in zip(names, scene.camera, strict=False) if norms(way) > END_ON}
    for way in shown.values():
        draw_arrows(canvas, origin, origin + AXIS_LENGTH * way, GREY, 0.6)
    for name, way in shown.items():
        canvas.label(name, around(origin + AXIS_LENGTH * way, unit(way), 1), GREY, SMALL)


def with_space_axes(scene: Scene, canvas: Canvas) -> Canvas:
    """Every picture of a space model shows which way it is seen, and that of a cutout shows its grid lines."""
    if scene.cutout:
        origin = scene.place(np.zeros(3))
        draw_grid_lines(canvas, scene.model.grid, scene.camera * scene.scale, origin, scene.size)
    if scene.model.dimension == 3:
        draw_axes(scene, canvas)
    return canvas


def draw_dimensions(scene: Scene, canvas: Canvas) -> None:
    """Along each axis, the overall size; and the bays or storeys too, where they have room."""
    model = scene.model
    if scene.is_axial and np.isnan(model.members.A).all():  # the coordinates of springs only set their order
        return
    points = model.nodes.coordinates[scene.geometry.reached & scene.shown_nodes]
    corners = np.array(list(product(*zip(points.min(axis=0), points.max(axis=0), strict=True))))
    for axis in range(model.dimension):
        stations = _stations(scene, points[:, axis])
        if len(stations) < 2 or norms(scene.camera[axis]) < FORESHORTENED:
            continue
        normal = _normal(scene, axis)
        outward = _outward_step(scene, axis, normal)
        corner = corners[np.argmax(corners @ scene.camera @ normal)]
        offset = 12.0
        for chain in _chains(scene, canvas, axis, stations):
            ticks = np.tile(corner, (len(chain.stations), 1))
            ticks[:, axis] = chain.stations
            feet = scene.place(ticks)
            while offset < FARTHEST and not _is_clear(canvas, feet, outward, offset):
                offset += 3
            _draw_chain(canvas, feet, offset * outward, chain.texts, long_ties=model.dimension == 3)
            offset += 13


def _is_clear(canvas: Canvas, feet: Floats, outward: Floats, offset: float) -> bool:
    """Whether a dimension line and its text have room at this offset from the feet."""
    for step in -10, -4, 3:
        shift = (offset + step) * outward
        if canvas.clutter(feet[0] + shift, feet[-1] + shift, ANY_INK):
            return False
    return True


def _stations(scene: Scene, coordinates: Floats) -> Floats:
    """The distinct coordinates, in order."""
    ordered = np.sort(coordinates)
    return ordered[np.diff(ordered, prepend=-np.inf) > 1e-6 * scene.geometry.extent]


def _normal(scene: Scene, axis: int) -> Floats:
    """Square to an axis on the paper, downwards or to the right."""
    normal = left_of(unit(scene.camera[axis]))
    return normal if normal @ [0.01, -1] > 0 else -normal


def _outward_step(scene: Scene, axis: int, normal: Floats) -> Floats:
    """The step that takes a dimension line one point along `normal`."""
    if scene.model.dimension == 3 and axis != scene.model.up:  # it lies on the ground, as a plan would have it
        (other_level_axis,) = {0, 1, 2} - {axis, scene.model.up}
        beside = unit(scene.camera[other_level_axis])
        if abs(beside @ normal) > 0.4:
            return beside / (beside @ normal)
    return normal


def _chains(scene: Scene, canvas: Canvas, axis: int, stations: Floats) -> list[_Chain]:
    """The dimension lines along one axis, from the inside out."""
    model = scene.model
    label = model.units.label("x")
    written = canvas.numbering.text
    ends = stations[[0, -1]]
    total = float(np.ptp(ends))
    gaps = np.diff(stations)
    if len(gaps) > 1 and np.ptp(gaps) <= 1e-6 * total:
        ticks = stations if len(stations) <= 4 * MOST_IN_A_CHAIN else ends
        bay = written(gaps[0])
        if " " in bay:  # a sum
            bay = f"({bay})"
        return [_Chain(ticks, [f"{len(gaps)} × {bay} = {written(total, label)}"])]

    overall = _Chain(ends, [written(total, label)])
    supports = model.supports.node[scene.shown_nodes[model.supports.node]]
    supported = _stations(scene, np.append(ends, model.nodes.coordinates[supports, axis]))
    for ticks in stations, supported:
        gaps = np.diff(ticks)
        if 1 < len(gaps) <= MOST_IN_A_CHAIN:
            texts = [written(gap, label) for gap in gaps]
            rooms = gaps * norms(scene.camera[axis]) * scene.scale
            if (rooms > [lettering.width(text, SMALL) + 6 for text in texts]).all():
                return [_Chain(ticks, texts), overall]
    return [overall]


def _draw_chain(canvas: Canvas, feet: Floats, offset: Floats, texts: list[str], long_ties: bool) -> None:
    ticks = feet + offset
    way = unit(feet[-1] - feet[0])
    out = unit(offset)
    tie_starts = feet + 6 * out if long_ties else ticks - 3 * out
    slash = 1.7 * (way + left_of(way))
    canvas.draw(np.stack([tie_starts, ticks + 3 * out], axis=1), Pen(FAINT, 0.4, FILLS - 1), solid=False)
    canvas.draw(ticks[[0, -1]], Pen(GREY, 0.4, GHOSTS))
    canvas.draw(np.stack([ticks - slash, ticks + slash], axis=1), Pen(GREY, 0.8, GHOSTS), solid=False)
    bounds = ticks if len(texts) > 1 else ticks[[0, -1]]
    for (start, end), text in zip(pairwise(bounds), texts, strict=True):
        spots = along(start, end, 2.8)
        if norms(end - start) < lettering.width(text, SMALL):
            spots = [spot._replace(angle=0) for spot in spots]
        canvas.label(text, spots, GREY, SMALL)

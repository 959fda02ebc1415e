"""The paths of moving loads, and the vehicles on them."""

import numpy as np

from trussfe.model import Floats
from trussfe.model.moving import MovingLoad, Path
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import ring
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import ARROWS, FILLS, LOAD, PAPER, Pen, number, tint
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.arrows import draw_arrows
from trussfe.results.positions import Position

AXLE_HEIGHT = 22.0
WHEEL_RADIUS = 2.6


def draw_path(scene: Scene, canvas: Canvas, path: Path) -> None:
    first, last = map(shortened, path.end_names(scene.model.nodes.ids))
    pen = Pen(tint(LOAD, 0.28), 6 * max(scene.weight, 0.5), FILLS)
    canvas.draw(scene.place(path.corners(scene.model.nodes.coordinates)), pen)
    key = pen, f"the path, from {first} to {last}"
    if key not in canvas.keys:
        canvas.keys.append(key)


def is_in_scene(scene: Scene, path: Path) -> bool:
    return scene.surrounds(path.corners(scene.model.nodes.coordinates))


def distances_along(scene: Scene, path: Path) -> Floats:
    corners = path.corners(scene.model.nodes.coordinates)
    return np.append(0, np.cumsum(norms(np.diff(corners, axis=0))))


def on_path(scene: Scene, path: Path, s: Floats) -> Floats:
    """The points of the paper at distances `s` along a path."""
    distances = distances_along(scene, path)
    corners = scene.place(path.corners(scene.model.nodes.coordinates))
    return np.column_stack([np.interp(s, distances, coordinates) for coordinates in corners.T])


def draw_vehicle(scene: Scene, canvas: Canvas, load: MovingLoad, s: float, way: int, labelled: bool = False) -> None:
    """With its first axle at `s`, driving forwards along the path (1) or back (-1). Axles that are off are left out."""
    length = distances_along(scene, load.path)[-1]
    places = s - way * load.behind
    is_on = np.abs(places - length / 2) <= length * (0.5 + 1e-9)
    height = AXLE_HEIGHT if labelled else AXLE_HEIGHT / 2  # a low one leaves room for the results
    wheels = on_path(scene, load.path, places[is_on]) + np.array([0, WHEEL_RADIUS + 1])
    tops = wheels + np.array([0, height])
    canvas.dots(wheels, WHEEL_RADIUS, Pen(LOAD, 1.1, ARROWS, PAPER))
    draw_arrows(canvas, tops, wheels + np.array([0, WHEEL_RADIUS]), LOAD)
    if len(tops) > 1:
        canvas.draw(tops, Pen(LOAD, 1.2, ARROWS))
    if labelled:
        for top, axle in zip(tops, load.axles[is_on], strict=True):
            canvas.label(number(axle, scene.model.units.label("fy")), around(top, ring(90)), LOAD, tolerance=0.3)


def draw_position(scene: Scene, canvas: Canvas, position: Position | None, what: str) -> None:
    """The vehicles where they give `what`, without their loads, which a combination factors."""
    if position is None:
        return
    varying = scene.model.varying
    for vehicle in position.vehicles or ():
        loads = [load for load in varying.moving if varying.cases[load.case] == vehicle["case"] and len(load.axles)]
        first, last = loads[0].path.end_names(scene.model.nodes.ids)
        if len(loads) > 1 or first == last:  # the words do not tell which vehicle it is, or which way it drives
            continue
        if not is_in_scene(scene, loads[0].path):
            continue
        way = 1 if last == vehicle["towards"] else -1
        draw_vehicle(scene, canvas, loads[0], vehicle["s"], way)
        canvas.keys.append((Pen(LOAD, 1.2), f"the axles of {shortened(vehicle['case'])}, where they give {what}"))


def position_text(position: Position) -> str:
    return f"first axle at {position}" if position.vehicles else "off the path"

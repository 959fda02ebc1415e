"""Each loaded surface, seen square on, with the area that each of its carriers takes."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.errors import listed
from trussfe.model import Floats, Ints, Model
from trussfe.model.loads import SurfaceLoad
from trussfe.numerics.arrays import norms
from trussfe.numerics.tributary.sharing import areas_and_centroids
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.lettering import SMALL, shortened
from trussfe.output.figures.paper.spots import along, around
from trussfe.output.figures.paper.style import (
    COMPRESSION,
    FILLS,
    FLOOR,
    GREY,
    INK,
    LOAD,
    REACTION,
    TENSION,
    Pen,
    compound_unit,
    number,
    tint,
    with_unit,
)
from trussfe.output.figures.scene import LARGEST_BOX, MOST_LABELLED, ROOMY_MEMBER, SMALLEST_BOX, Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.grid_lines import draw_grid_lines
from trussfe.output.pages.sentences import spanning_text

MOST_PANELS = 6
_COLOURS = [tint(colour, 0.25) for colour in (TENSION, FLOOR, REACTION, LOAD, COMPRESSION)]


class _Floor(NamedTuple):
    """One plane of a surface. It also stands for the levels above it that are shared out alike."""

    surface: SurfaceLoad
    patches: Ints
    heights: list[float]  # empty if the surface has just one plane


def panels(subject: Subject, view: str) -> Rows:
    canvases = tributary_panels(subject.scene)
    if not canvases:
        return subject.nothing("no loaded surface lies in the part that is drawn; change --within, or leave it out")
    return [[canvas] for canvas in canvases]


def tributary_panels(scene: Scene) -> list[Canvas]:
    floors = [floor for surface in scene.model.loads.distinct_surfaces for floor in _floors(scene, surface)]
    canvases = [_panel(scene, floor) for floor in floors[:MOST_PANELS]]
    if len(floors) > MOST_PANELS:
        canvases[-1].notes.append(f"Only the first {MOST_PANELS} of {len(floors)} surfaces are drawn.")
    return canvases


def _floors(scene: Scene, surface: SurfaceLoad) -> Iterator[_Floor]:
    model = scene.model
    tributaries = surface.tributaries
    alike: dict[bytes, _Floor] = {}
    levels = np.unique(tributaries.plane)
    for level in levels.tolist():
        patches = np.flatnonzero(tributaries.plane == level)
        if scene.cutout:
            patches = patches[[scene.surrounds(patch) for patch in tributaries.patches[patches]]]
        if scene.cutout and (tributaries.nearest[patches] < 0).all():
            continue
        corners = tributaries.patches[patches].reshape(-1, 3)
        plan = np.unique(np.delete(corners, model.up, axis=1).round(6) + 0.0, axis=0)
        floor = alike.setdefault(plan.tobytes(), _Floor(surface, patches, []))
        if len(levels) > 1:
            floor.heights.append(corners[0, model.up])
    yield from alike.values()


def _panel(scene: Scene, floor: _Floor) -> Canvas:
    model = scene.model
    tributaries = floor.surface.tributaries
    camera, how_seen = _camera(tributaries.normal, model.up)
    nearest = tributaries.nearest[floor.patches]
    members = np.unique(nearest[nearest >= 0])
    patches = tributaries.patches[floor.patches] @ camera
    lines = model.nodes.coordinates[model.members.ends[members]] @ camera

    points = np.concatenate([patches.reshape(-1, 2), lines.reshape(-1, 2)])
    spread = np.ptp(points, axis=0)
    roomy = 1.3 * ROOMY_MEMBER / np.median(norms(lines[:, 1] - lines[:, 0]))
    scale = min(max(roomy, (SMALLEST_BOX / spread).min()), (LARGEST_BOX / spread).min())
    patches = (patches - points.min(axis=0)) * scale
    lines = (lines - points.min(axis=0)) * scale

    unit = compound_unit(model.units, "{length}^2")
    canvas = Canvas(spread * scale, with_unit(f"Tributary areas of {shortened(floor.surface.name)}", unit))
    to_nodes = Pen("none", 0, FILLS, tint(GREY, 0.25))
    canvas.draw(patches[nearest < 0], to_nodes, solid=False)
    patches = patches[nearest >= 0]
    colours = _colours(patches, nearest[nearest >= 0])
    for colour in np.unique(colours).tolist():
        canvas.draw(patches[colours == colour], Pen("none", 0, FILLS, _COLOURS[colour]), solid=False)
    canvas.draw(lines, Pen(INK, 1.3 if len(members) <= MOST_LABELLED else 0.3))
    if len(members) <= MOST_LABELLED:
        _label(canvas, model, floor.surface, members, lines)
    if scene.cutout:
        draw_grid_lines(canvas, model.grid, camera * scale, -points.min(axis=0) * scale, spread * scale)
    canvas.notes.append(f"It spans {spanning_text(floor.surface.spanning)}. {how_seen}")
    if floor.heights:
        canvas.notes.append(f"This is for {'xyz'[model.up]} = {listed([number(height) for height in floor.heights])}.")
    if (nearest < 0).any():
        canvas.notes.append("A grey area goes to the corner that is nearest to it.")
    canvas.notes += _totals(model, floor.surface)
    return canvas


def _camera(normal: Floats, up: int) -> tuple[Floats, str]:
    """(3, 2): the directions that point right and up on the paper; and a sentence that says so."""
    upwards = np.eye(3)[up]
    level = np.cross(upwards, normal)
    if norms(level) < 1e-6:
        right = np.eye(3)[0]
        ahead = np.cross(upwards, right)
        return np.column_stack([right, ahead]), "It is seen from above, with x to the right."
    axis = np.abs(level).argmax()
    right = level / norms(level) * np.sign(level[axis])
    rising = np.cross(normal, right)
    camera = np.column_stack([right, rising * np.sign(rising @ upwards)])
    return camera, f"It is seen square on, with {'xyz'[axis]} growing to the right."


def _colours(patches: Floats, members: Ints) -> Ints:
    """By patch. Where there are colours enough, members whose areas touch get different ones."""
    has_area = np.abs(areas_and_centroids(patches)[0]) > 1e-6
    at_corner = defaultdict(set)
    for member, corners in zip(members[has_area].tolist(), patches[has_area].round(3).tolist(), strict=True):
        for corner in corners:
            at_corner[tuple(corner)].add(member)
    neighbours: dict[int, list[int]] = defaultdict(list)
    for touching in at_corner.values():
        for member in touching:
            neighbours[member] += touching
    colours = np.full(members.max() + 1, len(_COLOURS))
    for member in np.unique(members).tolist():
        colours[member] = np.bincount(colours[neighbours[member]], minlength=len(_COLOURS))[: len(_COLOURS)].argmin()
    return colours[members]


def _label(canvas: Canvas, model: Model, surface: SurfaceLoad, members: Ints, lines: Floats) -> None:
    tributaries = surface.tributaries
    areas = dict(zip(tributaries.members.tolist(), tributaries.areas.tolist(), strict=True))
    for member, (start, end) in zip(members.tolist(), lines, strict=True):
        if member in areas:
            canvas.label(number(areas[member]), along(start, end), LOAD, bold=True)
    places = dict(zip(model.members.ends[members].ravel().tolist(), lines.reshape(-1, 2), strict=True))
    for node, place in places.items():
        outward = np.where(place > canvas.high / 2, 1.0, -1.0)
        canvas.label(model.nodes.ids[node], around(place, outward), size=SMALL, tolerance=0.2)


def _totals(model: Model, surface: SurfaceLoad) -> Iterator[str]:
    """For each load on this surface, its pressure times the area, beside the sum of the loads that it became."""
    force = model.units.label("fx")
    area = number(surface.tributaries.area, compound_unit(model.units, "{length}^2"))
    for load in model.loads.surfaces:
        if load.tributaries is surface.tributaries:
            for axis in np.flatnonzero(load.pressure).tolist():
                pressure = number(load.pressure[axis], compound_unit(model.units, "{force}/{length}^2"))
                yield (
                    f"Case {shortened(model.loads.cases[load.case])}, along {'xyz'[axis]}: {area} × {pressure} = "
                    f"{number(load.applied[axis], force)}; the carriers take {number(load.carried[axis], force)}."
                )

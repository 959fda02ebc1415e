"""Members, diaphragms, masses and local axes."""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import ring, unit
from trussfe.output.figures.paper.lettering import SMALL
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import (
    COMPRESSION,
    FAINT,
    FILLS,
    FLOOR,
    GHOSTS,
    GREY,
    INK,
    JOINTS,
    REACTION,
    SUPPORTS,
    TENSION,
    Pen,
    compound_unit,
    number,
)
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.arrows import END_ON, draw_arrows
from trussfe.output.figures.symbols.joints import ARM, SMALLEST_JOINTED
from trussfe.output.figures.symbols.names import thinned

# Widths of lines.
BAR = 1.3
BEAM = 2.0
RIGID = 4.2

AXIS_COLOURS = {"x": COMPRESSION, "y": REACTION, "z": TENSION}
MOST_AXES = 300
MOST_NAMED_AXES = 30
MOST_NAMED_MASSES = 30


def widths(scene: Scene) -> Floats:
    """Of each member's line. A rigid member is the widest."""
    members = scene.model.members
    return np.select([members.is_bar, np.isinf(members.EIz)], [BAR, RIGID], BEAM)


def draw_members(
    scene: Scene, canvas: Canvas, colour: str = INK, members: Ints | None = None, lines: Floats | None = None
) -> None:
    """`lines` gives each of the `members` another place or shape."""
    if members is None:
        members = np.arange(len(scene.members))
    if lines is None:
        lines = scene.members[members]
    if scene.crowded and colour == INK:
        colour = GREY
    lines = lines[scene.shown_members[members]]
    line_widths = widths(scene)[scene.shown(members)]
    for width in np.unique(line_widths).tolist():
        canvas.draw(lines[line_widths == width], Pen(colour, width * scene.weight))


def draw_described_members(scene: Scene, canvas: Canvas) -> None:
    """With a key to those that are rigid, or that work in only one sense."""
    only = scene.model.members.only * scene.shown_members
    draw_members(scene, canvas, members=np.flatnonzero(only == 0))
    if (widths(scene)[scene.shown_members] == RIGID).any():
        canvas.keys.append((Pen(INK, RIGID), "rigid member"))
    if scene.model.members.end_dimensions:
        from trussfe.output.figures.symbols.tapers import draw_tapers

        draw_tapers(scene, canvas)
    if scene.geometry.arms:
        canvas.keys.append((Pen(INK, ARM), "rigid arm (offset)"))
    for sense, colour, word in (1, TENSION, "tension"), (-1, COMPRESSION, "compression"):
        if (only == sense).any():
            pen = Pen(colour, BAR * scene.weight, dashed=not scene.crowded)
            canvas.draw(scene.members[only == sense], pen)
            canvas.keys.append((pen._replace(width=BAR), f"bar that carries only {word}"))


def draw_diaphragms(scene: Scene, canvas: Canvas, nodes: Floats | None = None) -> None:
    """Each as a shaded floor, or as a band where it is seen from the edge. `nodes` gives moved places."""
    if nodes is None:
        nodes = scene.nodes
    is_seen_from_edge = scene.model.dimension < 3 or abs(scene.angle.tilt) < 3
    band = Pen(FLOOR + "55", 6 * scene.weight, FILLS - 1)
    floor = Pen(FLOOR + "55", 0.6, FILLS - 1, FLOOR + "1c")
    for outline in scene.diaphragms:
        pen = band if is_seen_from_edge or len(outline) < 3 else floor
        canvas.draw(nodes[outline], pen, solid=False)


def draw_masses(scene: Scene, canvas: Canvas) -> None:
    """A disc for each mass at a node. They are labelled if they are few, and differ."""
    mass = scene.model.nodes.mass * scene.shown_nodes
    nodes = np.flatnonzero(mass)
    if not len(nodes):
        return
    label = compound_unit(scene.model.units, "{force}·s²/{length}")
    canvas.dots(scene.nodes[nodes], 5 * scene.weight, Pen(GREY, 0.6, SUPPORTS, FAINT))
    if scene.has_symbols:  # an exact model has no masses
        canvas.notes.append("A grey disc is a mass.")
        return
    canvas.notes.append(f"A grey disc is a mass, of up to {number(mass.max(), label)}.")
    if len(nodes) <= MOST_NAMED_MASSES and np.ptp(mass[nodes]) > 0:
        for node in nodes:
            canvas.label(f"m = {number(mass[node], label)}", around(scene.nodes[node], ring(-45), 7), GREY, SMALL)


def draw_ghost(scene: Scene, canvas: Canvas) -> None:
    """The structure at rest, behind a moved one."""
    pen = Pen(FAINT, scene.weight, GHOSTS, dashed=scene.labelled and scene.typical > SMALLEST_JOINTED)
    canvas.draw(np.vstack([scene.members[scene.shown_members], scene.arm_lines(scene.nodes, scene.members)]), pen)


def mark_nodes(scene: Scene, canvas: Canvas) -> None:
    """Rigid joints, and nodes that no member reaches."""
    reached = scene.geometry.reached & scene.shown_nodes
    loose = ~scene.geometry.reached & scene.shown_nodes
    if scene.labelled:
        canvas.dots(scene.nodes[reached], 1.9 * scene.weight, Pen(INK, 0.3, JOINTS - 0.5, INK))
    if loose.any():
        crosses = scene.nodes[loose, None, None] + 3 * ring([[45, 225], [135, 315]])
        canvas.draw(crosses.reshape(-1, 2, 2), Pen(GREY, 0.9))
        canvas.notes.append("No member reaches a node marked ×.")


def draw_local_axes(scene: Scene, canvas: Canvas) -> None:
    members = thinned(np.flatnonzero(scene.shown_members), MOST_AXES)
    origins = scene.members[members, 0] * 0.65 + scene.members[members, 1] * 0.35
    axes = scene.geometry.axes(members) @ scene.camera
    length = float(np.clip(0.28 * scene.typical, 8, 17))
    for axis, name in enumerate("xyz" if scene.model.dimension == 3 else "xy"):
        colour = AXIS_COLOURS[name]
        tips = origins + length * axes[:, axis]
        draw_arrows(canvas, origins, tips, colour, 0.9)
        canvas.keys.append((Pen(colour, 1.2), f"local {name}"))
        if len(members) > MOST_NAMED_AXES:
            continue
        for tip, way in zip(tips, axes[:, axis], strict=True):
            if norms(way) > END_ON:
                canvas.label(name, around(tip, unit(way), 1)[:5], colour, SMALL, tolerance=0.1)

"""The ids of nodes, members and diaphragms, and the words on released ends."""

from math import ceil

import numpy as np

from trussfe.errors import named
from trussfe.model import DOFS, Ints
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import angle_of, left_of, ring, unit
from trussfe.output.figures.paper.lettering import SMALL
from trussfe.output.figures.paper.spots import TURNS, Spot, along, around, astride
from trussfe.output.figures.paper.style import FLOOR, GREY, Pen, tint
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.joints import BENDING, SMALLEST_JOINTED

MOST_NODES = 200
NEAR_SPOTS = 9  # a name that is farther round its node could be taken for a neighbour's


def thinned(items: Ints, most: int) -> Ints:
    """At most so many of the items, evenly spread."""
    step = max(ceil(len(items) / most), 1)
    return items[::step]


def name_all_nodes(scene: Scene, canvas: Canvas) -> None:
    """All of a small model's. Of a large one's, those that have room and could not be taken for a neighbour's."""
    everything = np.flatnonzero(scene.shown_nodes)
    if scene.labelled and len(everything) <= MOST_NODES:
        name_nodes(scene, canvas, everything)
        return
    are_distinct = scene.model.dimension < 3 and scene.typical > 2 * SMALLEST_JOINTED
    supported = scene.model.supports.node
    nodes = thinned(everything if are_distinct else supported[scene.shown_nodes[supported]], MOST_NODES)
    canvas.left_out += len(everything) - len(nodes)
    for node in nodes.tolist():
        canvas.label(scene.model.nodes.ids[node], _node_spots(scene, node)[:NEAR_SPOTS], bold=True, tolerance=0)


def name_nodes(scene: Scene, canvas: Canvas, nodes: Ints) -> None:
    """Each of these, even if its name must cover some ink."""
    for node in nodes[scene.shown_nodes[nodes]].tolist():
        canvas.label(scene.model.nodes.ids[node], _node_spots(scene, node), bold=True)


def _node_spots(scene: Scene, node: int) -> list[Spot]:
    outward = scene.outward[node] + [-1e-3, 1e-3]  # up and to the left, where the members cancel out
    spots = around(scene.nodes[node], ring(45 * np.round(angle_of(outward) / 45)), 4)
    if node not in scene.model.supports.node:
        return spots
    beside_symbol = [Spot(scene.nodes[node] - [0, 8], way, 8) for way in ring([0, 180])]
    without_leader = spots[: len(TURNS)]
    on_leaders = spots[len(TURNS) :]
    return without_leader + beside_symbol + on_leaders


def name_members(scene: Scene, canvas: Canvas) -> None:
    if not scene.labelled:
        return
    ids = scene.model.members.ids
    tolerance = 1.2 if scene.typical > 40 else 0.3
    for member in np.flatnonzero(scene.shown_members).tolist():
        if scene.lengths[member] < 2 * SMALLEST_JOINTED and scene.member_count > 12:
            canvas.left_out += 1
        else:
            canvas.label(ids[member], _member_spots(scene, member), GREY, SMALL, tolerance=tolerance)
    _name_releases(scene, canvas)


def _member_spots(scene: Scene, member: int) -> list[Spot]:
    start, end = scene.members[member]
    spots = []
    if not scene.cramped[member]:
        spots += along(start, end, 2)
    if scene.model.dimension == 1:  # beyond the labels of its loads
        spots += along(start, end, 14)[:2]
    spots += astride(start, end)
    if scene.model.dimension == 3:  # other members may cross all of those
        for share in 0.25, 0.75:
            spots += [spot for spot in around(start + share * (end - start), left_of(unit(end - start))) if spot.leader]
    return spots


def _name_releases(scene: Scene, canvas: Canvas) -> None:
    """A plain pin has its circle, and needs no words."""
    releases = scene.model.members.releases
    present = np.isin(DOFS, scene.model.dof_names)
    for member, end in np.argwhere(releases.any(axis=2) & scene.shown_members[:, None]):
        free = releases[member, end] & present
        if np.array_equal(free, present & BENDING):
            continue
        point = scene.members[member, end]
        inward = unit(scene.members[member, 1 - end] - point)
        text = " ".join(DOFS[dof] for dof in np.flatnonzero(free)) + " free"
        canvas.label(text, around(point + 12 * inward, left_of(inward), 5), GREY, SMALL)


def name_diaphragms(scene: Scene, canvas: Canvas) -> None:
    diaphragms = scene.model.diaphragms
    names = [diaphragms.names[index] for index in np.unique(diaphragms.diaphragm[scene.shown_nodes[diaphragms.node]])]
    if names:
        canvas.keys.append((Pen(tint(FLOOR, 0.35), 5), named("diaphragm", names, 4)))

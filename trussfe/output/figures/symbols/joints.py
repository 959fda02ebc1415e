"""Pins, semi-rigid ends and sliding ends."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from trussfe.model import DOFS, Bools, Floats
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import left_of, ring, unit
from trussfe.output.figures.paper.style import INK, JOINTS, PAPER, Pen
from trussfe.output.figures.scene import ROTATIONS, Scene

SMALLEST_JOINTED = 14.0  # between shorter members, circles would hide the structure
MOST_SMALL_JOINTS = 150
SPIRAL_RADIUS = 4.2
ARM = 4.2  # the width of its line
BENDING = np.isin(DOFS, ["ry", "rz"])  # an end that is released in these alone is a pin


class PaperPose(NamedTuple):
    """Where a structure is on the paper, at rest or moved."""

    nodes: Floats
    members: Floats  # (members, 2, 2): their ends
    inward: Floats  # likewise: the way into each member from its ends, at any length

    @classmethod
    def straight(cls, nodes: Floats, members: Floats) -> "PaperPose":
        return cls(nodes, members, members[:, ::-1] - members)


def semi_rigid(scene: Scene) -> Bools:
    """(members, 2): the ends that are joined by a spring, in a plane that the structure bends in."""
    planes = np.isin(["ry", "rz"], scene.model.dof_names)
    return np.asarray(
        (np.isfinite(scene.model.members.end_springs) & planes).any(axis=2) & scene.shown_members[:, None]
    )


def draw_joints(scene: Scene, canvas: Canvas, colour: str = INK, pose: PaperPose | None = None) -> None:
    """The arms, and a circle for a pinned joint; beside a joint, a circle for a pinned end or a spiral for a spring."""
    members = scene.model.members
    if pose is None:
        pose = PaperPose.straight(scene.nodes, scene.members)
    if scene.model.springs:
        from trussfe.output.figures.symbols.springs import draw_springs

        draw_springs(scene, canvas, scene.model.springs, pose.nodes)
    if scene.is_axial:  # what joins bars that lie side by side
        links = np.stack([pose.nodes[members.ends], pose.members], axis=2)[scene.shown_members].reshape(-1, 2, 2)
        canvas.draw(links[norms(links[:, 1] - links[:, 0]) > 1], Pen(colour, 2.4))
    if scene.geometry.arms:
        canvas.draw(scene.arm_lines(pose.nodes, pose.members), Pen(colour, ARM * scene.weight))
    pinned = members.is_bar[:, None] | members.releases[:, :, BENDING].any(axis=2)
    shown = scene.shown_members[:, None]
    sprung = semi_rigid(scene)
    are_short = scene.typical < SMALLEST_JOINTED * scene.model.dimension
    if scene.crowded or (are_short and (pinned & shown | sprung).sum() > MOST_SMALL_JOINTS):
        return

    rigid = _rigid_joints(scene, pinned)
    pen = Pen(colour, 0.9, JOINTS, PAPER)
    radius = 2.5 * max(scene.weight, 0.7)
    pins = pose.nodes[~rigid & scene.shown_nodes]
    canvas.dots(pins, radius, pen)
    if scene.labelled:
        canvas.keep_clear(pins, radius - 1)

    inward = unit(pose.inward)
    hinged = pinned & shown & rigid[members.ends] & ~sprung
    radii = np.select([hinged, sprung], [radius, SPIRAL_RADIUS], 0.0)
    centres = pose.members + _set_offs(scene, inward, radii)[..., None] * inward
    canvas.dots(centres[hinged], radius, pen)
    _draw_spirals(canvas, centres[sprung], colour)
    sliding = members.releases[:, :, ~BENDING].any(axis=2) & shown
    _draw_ticks(canvas, pose.members[sliding], inward[sliding], colour)


def _draw_spirals(canvas: Canvas, centres: Floats, colour: str) -> None:
    shares = np.linspace(0, 1, 40)
    spiral = SPIRAL_RADIUS * shares[:, None] * ring(800 * shares)
    canvas.dots(centres, SPIRAL_RADIUS, Pen("none", 0, JOINTS, PAPER))
    canvas.draw(centres[:, None] + spiral, Pen(colour, 0.7, JOINTS + 0.5))


def _draw_ticks(canvas: Canvas, ends: Floats, inward: Floats, colour: str) -> None:
    across = 4 * left_of(inward)
    for distance in 10, 12.5:
        middles = ends + distance * inward
        canvas.draw(np.stack([middles - across, middles + across], axis=1), Pen(colour, 0.9, JOINTS))


def _rigid_joints(scene: Scene, pinned: Bools) -> Bools:
    """Those that a moment can pass through: between two members, or a member and a support or a load."""
    model = scene.model
    supports = model.supports
    forces = model.loads.forces
    count = len(scene.nodes)
    moment_takers = np.bincount(model.members.ends[~pinned], minlength=count)
    moment_takers[forces.node[forces.values[:, ROTATIONS].any(axis=1)]] += 1
    has_no_pin = np.bincount(model.members.ends[pinned], minlength=count) == 0
    rigid = (moment_takers > 1) | has_no_pin
    resists_turning = (supports.held | (supports.springs != 0))[:, ROTATIONS].any(axis=1)
    rigid[supports.node[resists_turning]] = True
    arms = scene.geometry.arms
    if arms:  # the pins are at their tips
        rigid[model.members.ends[arms.member, arms.end]] = True
    return rigid


def _set_offs(scene: Scene, inward: Floats, radii: Floats) -> Floats:
    """(members, 2): how far from its joint each mark must be, to clear the other marks and members there."""
    ends = scene.model.members.ends
    distances = np.zeros(radii.shape)
    if scene.geometry.arms:  # a mark on an arm is at its tip
        radii = np.where(scene.geometry.arms.lengths > 0, 0, radii)
    marks_at: dict[int, list[tuple[Floats, float]]] = defaultdict(list)  # the centre and the radius of each
    for member, end in np.argwhere(radii):
        node = ends[member, end]
        way = inward[member, end]
        radius = radii[member, end]
        trials = radius + np.arange(3.0, 40.0)
        neighbours = inward[(ends == node) & scene.shown_members[:, None]]
        sines = np.abs(neighbours @ left_of(way))[neighbours @ way > 0]
        # It cannot get clear of a member that runs almost beside its own.
        is_clear = trials * sines[sines > 0.25].min(initial=1) > radius + 1.2
        for other_centre, other_radius in marks_at[node]:
            is_clear &= norms(trials[:, None] * way - other_centre) > radius + other_radius + 1.5
        farthest = max(0.45 * scene.lengths[member], trials[0])
        distances[member, end] = min(trials[is_clear.argmax()], farthest)
        marks_at[node].append((distances[member, end] * way, radius))
    return distances

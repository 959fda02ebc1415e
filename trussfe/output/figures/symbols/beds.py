"""Elastic beds, as hatching beside the members that lie on them."""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.numerics.grouping import ranks_within
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.style import SUPPORTS, Pen
from trussfe.output.figures.scene import Scene

# In points.
SPACING = 5.0
GAP = 2.0
DEPTH = 5.0
STEEP = 0.87  # the sine of 60 degrees: a steeper member is in the ground, and is hatched on both sides


def draw_beds(scene: Scene, canvas: Canvas, colour: str, described: bool) -> None:
    """Under each member that has a bed in any direction. `described` adds a note on what the hatching is."""
    moduli = scene.model.members.foundation
    assert moduli is not None
    members = np.flatnonzero(moduli.any(axis=1) & (scene.lengths > SPACING) & scene.shown_members)
    is_steep = np.abs(scene.geometry.directions[members, scene.model.up]) > STEEP
    pen = Pen(colour, 0.6, SUPPORTS)
    canvas.draw(_hatching(scene, members, side=1), pen, solid=False)
    canvas.draw(_hatching(scene, members[is_steep], side=-1), pen, solid=False)
    if described:
        canvas.notes.append("Hatching along a member is an elastic foundation.")


def _hatching(scene: Scene, members: Ints, side: int) -> Floats:
    """(strokes, 2, 2). `side` is 1 for the lower one."""
    start, end = scene.members[members].transpose(1, 0, 2)
    along = (end - start) / norms(end - start)[:, None]
    along *= np.where(along @ [1, 1e-6] < 0, -1, 1)[:, None]  # the same, whichever way the member was drawn
    outward = side * np.column_stack([along[:, 1], -along[:, 0]])
    counts = (scene.lengths[members] / SPACING).astype(int)
    member, rank = ranks_within(counts)
    middles = start[member] + (end - start)[member] * ((rank + 0.5) / counts[member])[:, None]
    slant = DEPTH / 2 * along[member]
    near = middles + GAP * outward[member] + slant
    return np.stack([near, near + DEPTH * outward[member] - 2 * slant], axis=1)

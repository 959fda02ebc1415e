"""The outlines of tapered members, to the scale of the structure."""

import numpy as np

from trussfe.catalogue.tapers import sections_at
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import unit
from trussfe.output.figures.paper.style import FAINT, GHOSTS, GREY, Pen
from trussfe.output.figures.scene import Scene


def draw_tapers(scene: Scene, canvas: Canvas) -> None:
    """Each is as wide on the paper as its section looks from the viewpoint."""
    members = np.flatnonzero(scene.model.members.is_tapered & (scene.model.members.shape >= 0) & scene.shown_members)
    if not len(members):
        return
    ends = scene.members[members]
    across = unit(ends[:, 1] - ends[:, 0])[:, ::-1] * [-1, 1]
    seen_axes = scene.geometry.axes(members)[:, 1:] @ scene.camera * scene.scale
    extents = _depths_and_widths(scene, members) * np.abs(seen_axes @ across[:, :, None]).mT
    widths = np.where(scene.model.members.is_round[members, None], norms(extents), extents.sum(axis=2))
    sides = widths[:, :, None] / 2 * across[:, None]
    outlines = np.concatenate([ends + sides, (ends - sides)[:, ::-1]], axis=1)
    canvas.draw(outlines, Pen(GREY, 0.6 * scene.weight, GHOSTS, FAINT + "66"))
    canvas.notes.append("A grey outline is the true depth of a tapered member.")


def _depths_and_widths(scene: Scene, members: Ints) -> Floats:
    """(members, 2 ends, 2): along local y and z."""
    sizes = sections_at(scene.model.members, members, np.array([[0.0], [1.0]])).dimensions
    none = np.full((2, len(members)), np.nan)
    return np.array([np.fmax(sizes.get(name, none), sizes.get("d", none)) for name in ("h", "b")]).T

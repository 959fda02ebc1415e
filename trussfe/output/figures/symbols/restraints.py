"""The model's lateral restraints."""

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import Floats, Ints
from trussfe.model.steel import FLANGES, LateralRestraints
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.style import FILLS, Pen
from trussfe.output.figures.scene import Scene
from trussfe.results.layout import Layout
from trussfe.studies.design.sideways.stated import placed_restraints

_COLOURS = {"top": ("green", "#2e9e5b"), "bottom": ("orange", "#e08a1e"), "both": ("purple", "#8e5bb5")}
_SEE_THROUGH = "55"  # the opacity that ends a colour
_MARK_LENGTH = 0.004  # of the structure's extent


def draw_restraints(scene: Scene, canvas: Canvas, table: LateralRestraints) -> None:
    """A band along a member that is held all along, and a spot at each brace, in the colour of its flange."""
    geometry = Geometry(scene.model)
    placed = placed_restraints(Layout(geometry), table)
    half_mark = _MARK_LENGTH * geometry.extent / 2
    meanings = []
    for flange, (word, colour) in _COLOURS.items():
        is_own = table.flange == FLANGES.index(flange)
        if not is_own.any():
            continue
        meanings.append(f"{word}: {flange}")
        along = table.member[placed.all_along[is_own[placed.all_along]]]
        band = Pen(colour + _SEE_THROUGH, 8 * scene.weight, FILLS)
        _draw_stretches(scene, canvas, along, np.zeros(len(along)), geometry.flexible_lengths[along], band)
        members, x = (column[is_own[placed.entries]] for column in placed.braces)
        _draw_stretches(scene, canvas, members, x - half_mark, x + half_mark, Pen(colour, 8 * scene.weight, FILLS))
    if meanings:
        canvas.notes.append(f"Flanges held sideways ({'; '.join(meanings)}).")


def _draw_stretches(scene: Scene, canvas: Canvas, members: Ints, start: Floats, end: Floats, pen: Pen) -> None:
    if len(members):
        canvas.draw(scene.on_members(members, np.column_stack([start, end])), pen, solid=False)

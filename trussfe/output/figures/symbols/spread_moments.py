"""Moments per length: a row of rings along the loaded stretch, with the value in words."""

import numpy as np

from trussfe.model import DistributedLoads, Floats
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.spots import along
from trussfe.output.figures.paper.style import ARROWS, LOAD, Pen, compound_unit
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.arrows import MOST_LABELLED
from trussfe.output.figures.symbols.load_sums import totals

RADIUS = 3.5  # points
SPACING = 14


def draw_spread_moments(scene: Scene, canvas: Canvas, given: DistributedLoads, factors: Floats) -> None:
    of_rows = factors[given.case] * scene.shown_members[given.member]
    rows, sums = totals([given.member, given.local, *given.span.T], given.intensity.reshape(-1, 6), of_rows)
    if not len(rows):
        return
    if len(rows) > MOST_LABELLED:
        canvas.notes.append(f"Moments per length, on {len(rows):,} stretches, are not drawn.")
        return
    canvas.notes.append("Rings along a member are a moment per length, whose sign follows the right-hand rule.")
    label = compound_unit(scene.model.units, "{force}·{length}/{length}")
    lines = scene.on_members(given.member[rows], given.span[rows])
    for (start, end), is_local, intensity in zip(lines, given.local[rows], sums.reshape(-1, 2, 3), strict=True):
        count = max(round(float(norms(end - start)) / SPACING), 1)
        canvas.dots(np.linspace(start, end, 2 * count + 1)[1::2], RADIUS, Pen(LOAD, 0.7, ARROWS, "none"))
        spots = [spot for gap in (6, 17, 30) for spot in along(start, end, gap)]
        for axis in np.flatnonzero(intensity.any(axis=0)).tolist():
            first, last = intensity[:, axis]
            text = canvas.numbering.text(last, label)
            if first != last:
                text = f"{canvas.numbering.text(first)} to {text}"
            canvas.label(f"{'local ' if is_local else ''}wm{'xyz'[axis]} = {text}", spots, LOAD)

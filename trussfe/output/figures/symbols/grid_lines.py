"""The lines of a building's grid, with their labels."""

import numpy as np

from trussfe.model import Floats, GridLines
from trussfe.output.figures.paper import lettering
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import ring
from trussfe.output.figures.paper.spots import Spot
from trussfe.output.figures.paper.style import FAINT, FILLS, GREY, Pen

# In points.
RADIUS = 8.0  # of the ring round a label
OVERRUN = 10.0
LINE = Pen(FAINT, 0.5, FILLS - 1, dashed=True)
TOWARDS_LABEL = np.array([[0.0, 1.0], [-1.0, 0.0]])  # from an upright line, and from a level one


def draw_grid_lines(canvas: Canvas, grid: GridLines, to_paper: Floats, origin: Floats, size: Floats) -> None:
    """Those that cross a drawing of this `size`, along the axes that are seen square on.

    A global point falls at `point @ to_paper + origin`. The labels stand above and to the left of all that is drawn.
    """
    first_ends = np.array([[0, -OVERRUN], [size[0] + OVERRUN, 0]])
    last_ends = np.array([[0, canvas.high[1] + OVERRUN], [canvas.low[0] - OVERRUN, 0]])
    for paper_axis, steps in enumerate(to_paper.T):
        axes = np.flatnonzero(np.abs(steps) > 1e-6 * np.abs(steps).max())
        if len(axes) > 1 or axes[0] >= len(grid):
            continue
        for label, coordinate in grid[axes[0]].items():
            place = coordinate * steps[axes[0]] + origin[paper_axis]
            if -1 <= place <= size[paper_axis] + 1:
                shift = place * np.eye(2)[paper_axis]
                end = last_ends[paper_axis] + shift
                canvas.draw([first_ends[paper_axis] + shift, end], LINE, solid=False)
                _draw_label(canvas, label, end, TOWARDS_LABEL[paper_axis])


def _draw_label(canvas: Canvas, label: str, end: Floats, way: Floats) -> None:
    """In a ring, if it fits in one."""
    if lettering.width(label, lettering.LABEL, bold=True) > 1.7 * RADIUS:
        canvas.label(label, [Spot(end, way)], GREY, bold=True)
        return
    centre = end + RADIUS * way
    if canvas.label(label, [Spot(centre, np.zeros(2))], GREY, bold=True):
        canvas.draw(centre + RADIUS * ring(np.arange(0, 361, 12)), Pen(GREY, 0.5), solid=False)

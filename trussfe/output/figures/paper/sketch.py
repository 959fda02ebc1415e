"""A canvas as plain lines and letters, for a document that cannot hold an image."""

import numpy as np
from matplotlib.colors import to_hex, to_rgba

from trussfe.output.document.blocks import Lettering, Sketch, Stroke
from trussfe.output.figures.paper import layout
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.style import PAPER


def sketch_of(canvas: Canvas) -> Sketch:
    shown = layout.window(canvas, layout.shared_edges([canvas]))
    corner = np.array([shown.left, shown.bottom])
    strokes = []
    for pen in sorted(canvas.strokes, key=lambda pen: pen.layer):
        colour = _opaque(pen.colour) if pen.width else None
        fill = _opaque(pen.fill)
        if colour or fill:
            strokes += [Stroke(lines - corner, colour, pen.width, fill, pen.dashed) for lines in canvas.strokes[pen]]
    letterings = []
    for label in canvas.labels:
        if label.over_ink:
            strokes.append(Stroke(label.corners[None] - corner, None, 0, to_hex(PAPER), is_dashed=False))
        centre = label.centre - corner
        letterings.append(Lettering(label.text, centre, label.angle, label.size, to_hex(label.colour), label.bold))
    return Sketch(shown.width, shown.height, strokes, letterings)


def _opaque(colour: str) -> str | None:
    """As it looks on white paper; None if it does not show."""
    red, green, blue, opacity = to_rgba(colour)
    if not opacity:
        return None
    white = 1 - opacity
    return to_hex((red * opacity + white, green * opacity + white, blue * opacity + white))

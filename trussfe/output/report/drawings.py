"""Canvases as the figures of a document."""

from functools import partial

from trussfe.output.document.blocks import Drawing, Figure
from trussfe.output.figures.paper import layout, painting
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Subject
from trussfe.output.figures.symbols.dimensions import with_space_axes
from trussfe.output.figures.views import view_rows

HALF_PAGE = 470  # points: a wider figure would print too small beside another
CSS_PIXELS = 1.5  # for a point


def figures(canvases: list[Canvas]) -> list[Figure]:
    """A figure of each canvas, all of one width."""
    if not canvases:
        return []
    left, right = layout.shared_edges(canvases)
    return [
        Figure(
            title=canvas.title,
            draw=partial(_drawing, canvas, layout.window(canvas, (left, right))),
            caption=" ".join(canvas.remarks),
            keys=[(pen.colour, words) for pen, words in canvas.keys],
            is_wide=right - left > HALF_PAGE,
        )
        for canvas in canvases
    ]


def view_figures(subject: Subject, view: str) -> list[Figure]:
    return figures([canvas for row in view_rows(subject, view) for canvas in row])


def panel_figures(scene: Scene, canvases: list[Canvas]) -> list[Figure]:
    """For canvases that come straight from a panel, and so lack the axes of a space model."""
    return figures([with_space_axes(scene, canvas) for canvas in canvases])


def _drawing(canvas: Canvas, window: layout.Window) -> Drawing:
    svg = painting.rendered(layout.bare(canvas, window), "svg")
    return Drawing(svg, round(window.width * CSS_PIXELS), round(window.height * CSS_PIXELS), window)

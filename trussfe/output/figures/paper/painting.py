"""Turning canvases into matplotlib's artists, and saving a figure as the same bytes every time."""

import io
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.text import Text

from trussfe.model import Floats
from trussfe.output.figures.paper import lettering
from trussfe.output.figures.paper.canvas import Canvas, PlacedLabel
from trussfe.output.figures.paper.directions import left_of, ring
from trussfe.output.figures.paper.style import ARROWS, PAPER, Pen

POINTS_PER_INCH = 72
DPI = 170
MOST_PIXELS = 40e6
MOST_PIXELS_ACROSS = 3000
MOST_VECTOR_POINTS = 40_000  # with more, a panel's lines are a bitmap in SVG and PDF too
LINES_IN_A_PATH = 500  # the renderer slows down on a very long path, and on very many
_SETTINGS = {
    "svg.hashsalt": "trussfe",
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "font.sans-serif": [lettering.BUNDLED, "Verdana", "Arial"],
    "path.snap": False,
}
_NO_DATES: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
    "png": {},
}


def own_settings() -> AbstractContextManager[None]:
    """In this block, the user's matplotlibrc has no effect."""
    return matplotlib.style.context(["default", _SETTINGS])


def blank_figure(width: float, height: float) -> Figure:
    """The sizes are in points."""
    return Figure(figsize=(width / POINTS_PER_INCH, height / POINTS_PER_INCH), facecolor=PAPER)


def rendered(figure: Figure, file_format: str) -> bytes:
    """The figure as a file: `svg`, `png` or `pdf`."""
    stream = io.BytesIO()
    inches = figure.get_size_inches()
    dpi = int(min(DPI, MOST_PIXELS_ACROSS / inches[0], np.sqrt(MOST_PIXELS / inches.prod())))
    with own_settings(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(stream, format=file_format, dpi=dpi, metadata=_NO_DATES[file_format])
    return stream.getvalue()


def missing_letters(figure: Figure) -> list[str]:
    """The letters of the figure that no installed font has."""
    return lettering.unprintable("".join(text.get_text() for text in figure.findobj(Text)))


def text_style(text: str, size: float, colour: str, bold: bool) -> dict[str, Any]:
    """Keywords for matplotlib's `text`, under which a dollar sign is no formula."""
    return {"color": colour, "fontproperties": lettering.font(text, size, bold), "parse_math": False, "usetex": False}


def collection(strokes: Sequence[Floats], pen: Pen) -> PathCollection:
    """All that one pen draws. Each of `strokes` is (lines, points, 2)."""
    last_code = Path.LINETO if pen.fill == "none" else Path.CLOSEPOLY
    paths = []
    for count in sorted({lines.shape[1] for lines in strokes}):
        lines = np.concatenate([lines for lines in strokes if lines.shape[1] == count])
        codes = [Path.MOVETO, *[Path.LINETO] * (count - 2), last_code]
        for start in range(0, len(lines), LINES_IN_A_PATH):
            some = lines[start : start + LINES_IN_A_PATH]
            paths.append(Path(some.reshape(-1, 2), np.tile(codes, len(some))))
    return PathCollection(
        paths,
        edgecolors=pen.colour,
        facecolors=pen.fill,
        linewidths=pen.width,
        linestyles=[(0, (3, 2))] if pen.dashed else "solid",
        capstyle="butt" if pen.dashed else "round",
        joinstyle="round",
        zorder=pen.layer,
        clip_on=False,
    )


def paint(axes: Axes, canvas: Canvas, across: tuple[float, float], up: tuple[float, float]) -> None:
    """Draw a canvas on axes that show the ranges `across` and `up` of it."""
    axes.set(xlim=across, ylim=up, xticks=[], yticks=[])
    axes.set_axis_off()
    points = sum(lines.size // 2 for strokes in canvas.strokes.values() for lines in strokes)
    if points > MOST_VECTOR_POINTS:
        axes.set_rasterization_zorder(ARROWS + 0.5)
    for pen, strokes in canvas.strokes.items():
        axes.add_collection(collection(strokes, pen), autolim=False)
    backed = [label.corners for label in canvas.labels if label.over_ink]
    if backed:
        backing = PolyCollection(backed, facecolors=PAPER + "e8", linewidths=0, zorder=ARROWS + 1, clip_on=False)
        axes.add_collection(backing, autolim=False)
    for label in canvas.labels:
        _paint_label(axes, label)


def _paint_label(axes: Axes, label: PlacedLabel) -> None:
    # Centred on the height of digits and capitals, which is not where matplotlib centres text.
    x, y = label.centre - 0.36 * label.size * left_of(ring(label.angle))
    style = text_style(label.text, label.size, label.colour, label.bold)
    axes.text(x, y, label.text, ha="center", rotation=label.angle, rotation_mode="anchor", zorder=ARROWS + 2, **style)

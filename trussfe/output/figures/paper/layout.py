"""Setting canvases out on a page, with their titles and captions. All sizes are in points."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from trussfe.output.figures.paper import lettering, painting
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.lettering import HEADING, NOTE, TITLE
from trussfe.output.figures.paper.style import GREY, INK, Pen

PAD = 12.0  # round each panel
BORDER = 4  # round what a canvas has drawn
LEADING = 1.4
KEY_WIDTH = 18  # the room for a sample of a pen, before its words
NARROWEST_PANEL = 230.0
WIDEST_PAGE = 1500.0
BEST_PROPORTIONS = 1.25  # the width of a page over its height
MOST_TITLE_LINES = 3


class PanelGroup(NamedTuple):
    rows: Sequence[Sequence[Canvas]]
    headings: Sequence[str] = ()  # one for each column, or one over all of them


class Window(NamedTuple):
    """The part of a canvas that a picture shows."""

    left: float
    bottom: float
    width: float
    height: float


class _TextLine(NamedTuple):
    text: str
    size: float
    colour: str
    bold: bool = False
    key: Pen | None = None


class _PlacedLine(NamedTuple):
    line: _TextLine
    x: float
    baseline: float  # from the top of the page


class _PlacedPanel(NamedTuple):
    canvas: Canvas
    x: float
    top: float  # from the top of the page
    low: float  # the range of heights that it shows
    high: float


def most_columns(canvases: Sequence[Canvas]) -> int:
    left, right = shared_edges(canvases)
    return max(int(WIDEST_PAGE / (right - left + 2 * PAD)), 1)


def arranged(canvases: Sequence[Canvas], most: int) -> list[Sequence[Canvas]]:
    """The canvases in rows, with as many columns as fill a page best."""
    width, height = np.max([canvas.high - canvas.low for canvas in canvases], axis=0) + np.array([2 * PAD, 55])

    def waste(columns: int) -> float:
        rows = ceil(len(canvases) / columns)
        proportions = columns * max(width, NARROWEST_PANEL) / (rows * height)
        empty_share = 1 - len(canvases) / (rows * columns)
        return float(abs(np.log(proportions / BEST_PROPORTIONS)) + 4 * empty_share)

    columns = min(range(1, min(most, 3) + 1), key=waste)
    return [canvases[start : start + columns] for start in range(0, len(canvases), columns)]


def shared_edges(canvases: Sequence[Canvas]) -> tuple[float, float]:
    """A left and a right edge for them all, so that a point of the structure lines up from view to view."""
    left = min(canvas.low[0] for canvas in canvases)
    right = max(canvas.high[0] for canvas in canvases)
    spare = max(NARROWEST_PANEL - (right - left), 0) / 2
    return float(left - spare), float(right + spare)


def compose(title: str, subtitle: str, groups: Sequence[PanelGroup], footnotes: Sequence[str]) -> Figure:
    """One figure with all the panels, from the top down."""
    page = _PageLayout([row for group in groups for row in group.rows])
    page.add_title(title, subtitle)
    for group in groups:
        if group.headings:
            page.add_headings(group.headings)
        for row in group.rows:
            page.add_row(row)
    if footnotes:
        page.add_footnotes(footnotes)
    return page.figure()


def window(canvas: Canvas, edges: tuple[float, float]) -> Window:
    """All that a canvas has drawn, between these edges, with a border."""
    left, right = edges
    bottom = float(canvas.low[1])
    top = float(canvas.high[1])
    return Window(left - BORDER, bottom - BORDER, right - left + 2 * BORDER, top - bottom + 2 * BORDER)


def bare(canvas: Canvas, shown: Window) -> Figure:
    """A figure of one canvas, without its title and caption."""
    across = shown.left, shown.left + shown.width
    up = shown.bottom, shown.bottom + shown.height
    with painting.own_settings():
        figure = painting.blank_figure(shown.width, shown.height)
        painting.paint(figure.add_axes((0, 0, 1, 1)), canvas, across, up)
    return figure


class _PageLayout:
    """Collects text and panels from the top down. The height of the page is known only at the end."""

    def __init__(self, rows: Sequence[Sequence[Canvas]]) -> None:
        self.left, self.right = shared_edges([canvas for row in rows for canvas in row])
        self.column_room = self.right - self.left
        self.pitch = self.column_room + 2 * PAD
        self.width = self.pitch * max(map(len, rows))
        self.page_room = self.width - 2 * PAD
        self.y = 0.0  # how far down the page is filled
        self.lines: list[_PlacedLine] = []
        self.panels: list[_PlacedPanel] = []

    def add_title(self, title: str, subtitle: str) -> None:
        lines = _wrapped(title, self.page_room, TITLE, INK, bold=True)[:MOST_TITLE_LINES]
        lines += _wrapped(subtitle, self.page_room, HEADING - 1, GREY)
        self._write([lines], gap=PAD)

    def add_headings(self, headings: Sequence[str]) -> None:
        room = self.column_room if len(headings) > 1 else self.page_room
        self._write([_wrapped(heading, room, HEADING + 1, INK, bold=True) for heading in headings], gap=PAD)
        self.y -= PAD / 2

    def add_row(self, row: Sequence[Canvas]) -> None:
        self._write([_wrapped(canvas.title, self.column_room, HEADING, INK) for canvas in row], gap=PAD)
        self.y += 3
        low = min(canvas.low[1] for canvas in row) - BORDER
        high = max(canvas.high[1] for canvas in row) + BORDER
        for column, canvas in enumerate(row):
            self.panels.append(_PlacedPanel(canvas, column * self.pitch, self.y, low, high))
        self.y = self.y + high - low
        self._write([_caption(canvas, self.column_room) for canvas in row], gap=2)

    def add_footnotes(self, footnotes: Sequence[str]) -> None:
        lines = [line for footnote in footnotes for line in _wrapped(footnote, self.page_room, NOTE, INK)]
        self._write([lines], gap=PAD)

    def figure(self) -> Figure:
        height = self.y + PAD
        with painting.own_settings():
            figure = painting.blank_figure(self.width, height)
            for canvas, x, top, low, high in self.panels:
                bottom = top + high - low
                box = x / self.width, 1 - bottom / height, self.pitch / self.width, (high - low) / height
                axes = figure.add_axes(box, label=canvas.title)
                painting.paint(axes, canvas, (self.left - PAD, self.right + PAD), (low, high))
            for placed in self.lines:
                self._paint_line(figure, placed, height)
        return figure

    def _write(self, columns: Sequence[Sequence[_TextLine]], gap: float) -> None:
        """Add some lines in each column, after a gap, and move down to where the longest ends."""
        top = self.y + gap
        self.y = top
        for column, lines in enumerate(columns):
            y = top
            for line in lines:
                y += LEADING * line.size
                self.lines.append(_PlacedLine(line, column * self.pitch + PAD, y - 0.35 * line.size))
            self.y = max(self.y, y)

    def _paint_line(self, figure: Figure, placed: _PlacedLine, height: float) -> None:
        line, x, baseline = placed
        if line.key:
            level = height - baseline + 2.7
            stroke = np.array([[[x, level], [x + 12, level]]]) / [self.width, height]
            sample = painting.collection([stroke], line.key)
            sample.set_transform(figure.transFigure)
            figure.add_artist(sample)
            x += KEY_WIDTH
        style = painting.text_style(line.text, line.size, line.colour, line.bold)
        figure.text(x / self.width, 1 - baseline / height, line.text, **style)


def _wrapped(text: str, room: float, size: float, colour: str, bold: bool = False) -> list[_TextLine]:
    return [_TextLine(line, size, colour, bold) for line in lettering.wrapped(text, room, size, bold) if line]


def _caption(canvas: Canvas, room: float) -> list[_TextLine]:
    no_pen = Pen("none", 0)  # it indents the further lines of a key
    lines = []
    for pen, words in canvas.keys:
        for place, line in enumerate(_wrapped(words, room - KEY_WIDTH, NOTE, INK)):
            lines.append(line._replace(key=pen if place == 0 else no_pen))
    return lines + _wrapped(" ".join(canvas.remarks), room, NOTE, GREY)

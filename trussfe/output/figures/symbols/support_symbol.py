"""The symbols for supports. Each is drawn as if the ground were below its node, then turned."""

import numpy as np
from numpy.typing import ArrayLike

from trussfe.model import Floats
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import left_of, ring
from trussfe.output.figures.paper.style import FAINT, FILLS, SUPPORTS, Pen, tint

# For pictures that have no room for whole symbols. Each is one line, with the node at the origin.
OUTLINES: dict[str, list[tuple[float, float]]] = {
    "fixed": [(0, 0), (1.1, 0), (1.1, -1.4), (-1.1, -1.4), (-1.1, 0), (0, 0)],
    "pinned": [(0, 0), (1, -1.7), (-1, -1.7), (0, 0)],
    "sliding": [(0.9 * np.sin(angle), 0.9 * np.cos(angle) - 0.9) for angle in np.linspace(0, 2 * np.pi, 13)],
    "sprung": [(0, 0), (0, -0.4), (0.8, -0.7), (-0.8, -1.2), (0.8, -1.7), (-0.8, -2.2), (0.8, -2.2)],
}
OUTLINES_IN_WORDS = "a box is fixed, a triangle is pinned, a circle can slide, and a zigzag is a spring"


class SupportSymbol:
    def __init__(self, canvas: Canvas, point: Floats, down: Floats, colour: str, size: float = 1.0) -> None:
        """`down` is the unit vector from the node at `point` towards the ground."""
        self._canvas = canvas
        self._point = point
        self._colour = colour
        self._axes = size * np.array([left_of(down), -down])

    def pin(self) -> None:
        self._line([(0, 0), (-7, -12), (7, -12)], filled=True)
        self._ground(-12)

    def roller(self) -> None:
        self._line([(0, 0), (-7, -10), (7, -10)], filled=True)
        self._wheels(-12.2)
        self._ground(-14.4)

    def wall(self) -> None:
        self._ground(0, width=1.6)

    def slider(self) -> None:
        self._line([(-9, 0), (9, 0)], width=1.6)
        self._wheels(-3)
        self._ground(-5.2)

    def clamp(self) -> None:
        self._line([(-5, -5), (5, -5), (5, 5), (-5, 5)], filled=True)

    def spring(self, squashed: float) -> None:
        """Its ground stays where it was, as far as that leaves the spring any length."""
        length = max(22 - squashed, 9)
        teeth = [(4 * (-1) ** tooth, -6.2 - 2.3 * tooth) for tooth in range(6)]
        zigzag = [(0, 0), (0, -5), *teeth, (0, -19), (0, -22)]
        self._line(np.array(zigzag) * [1, length / 22])
        self._ground(-length, half=7)

    def coil(self) -> None:
        share = np.linspace(0, 1, 60)
        spiral = (2 + 7 * share)[:, None] * ring(-90 - 720 * (1 - share))
        self._line([*spiral, (0, -15)])
        self._ground(-15, half=5)

    def _wheels(self, level: float) -> None:
        self._line([np.array([x, level]) + 2.1 * ring(np.arange(0, 360, 24)) for x in (-4, 4)], filled=True)

    def _ground(self, level: float, half: float = 10.5, width: float = 0.9) -> None:
        self._line([(-half, level), (half, level)], width=width)
        if self._colour != FAINT:
            bottom = self._on_paper([(-half, level - 4), (half, level - 4)])
            self._canvas.reserve(bottom, self._on_paper([(-1, 0), (1, 0)]))
        hatching = [[(x, level), (x - 3.5, level - 4)] for x in np.arange(half, 3 - half, -3.5)]
        self._line(hatching, width=0.5)

    def _line(self, points: ArrayLike, width: float = 0.9, filled: bool = False) -> None:
        layer = FILLS - 1 if self._colour == FAINT else SUPPORTS  # a faint support must not hide a diagram
        pen = Pen(self._colour, width, layer, tint(self._colour, 0.14) if filled else "none")
        self._canvas.draw(self._on_paper(points), pen)

    def _on_paper(self, points: ArrayLike) -> Floats:
        return self._point + np.asarray(points, dtype=float) @ self._axes

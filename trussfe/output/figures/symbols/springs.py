"""Springs between nodes: a zigzag from one node to the other, or in a ring where the two are at one place."""

import numpy as np

from trussfe.model import Bools, Floats
from trussfe.model.structure import Springs
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import left_of, ring, unit
from trussfe.output.figures.paper.lettering import SMALL
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import GREY, INK, JOINTS, PAPER, Pen
from trussfe.output.figures.scene import Scene

RADIUS = 7.0  # of the ring, in points
LONGEST_ZIGZAG = 26.0
_ALONG = np.array([-6, -5, -3, -1, 1, 3, 5, 6]) / 12  # of its length, from the middle
_ACROSS = np.array([0, 1, -1, 1, -1, 1, -1, 0]) * 3.0


def draw_springs(scene: Scene, canvas: Canvas, springs: Springs, nodes: Floats) -> None:
    """`nodes` are their places on the paper."""
    size = max(scene.weight, 0.4)
    start, end = nodes[springs.ends[_are_shown(scene, springs)].T]
    middle = (start + end) / 2
    lengths = norms(end - start)
    is_short = lengths < 2 * RADIUS * size
    along = np.where(is_short[:, None], [1.0, 0.0], unit(end - start))
    reach = np.where(is_short, 1.5 * RADIUS * size, np.minimum(lengths, LONGEST_ZIGZAG * size))
    zigzags = middle[:, None] + (reach[:, None] * along)[:, None] * _ALONG[:, None]
    zigzags += size * left_of(along)[:, None] * _ACROSS[:, None]

    pen = Pen(INK, 0.9 * size, JOINTS + 0.2)
    if is_short.any():
        canvas.dots(middle[is_short], RADIUS * size, Pen(INK, 0.6 * size, JOINTS + 0.1, PAPER))
        canvas.draw(zigzags[is_short], pen)
    if not is_short.all():
        canvas.draw(np.concatenate([start[:, None], zigzags, end[:, None]], axis=1)[~is_short], pen)


def name_springs(scene: Scene, canvas: Canvas, springs: Springs) -> None:
    canvas.notes.append("A zigzag between nodes is a spring; it is in a ring if they are at one place.")
    if scene.labelled:
        middles = scene.nodes[springs.ends].mean(axis=1)
        for spring in np.flatnonzero(_are_shown(scene, springs)).tolist():
            canvas.label(springs.ids[spring], around(middles[spring], ring(-45), RADIUS + 2), GREY, SMALL)


def _are_shown(scene: Scene, springs: Springs) -> Bools:
    return np.asarray(scene.shown_nodes[springs.ends].all(axis=1))

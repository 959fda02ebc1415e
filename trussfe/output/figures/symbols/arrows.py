"""Arrows for forces, moments and movements."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import ANY_INK, Canvas
from trussfe.output.figures.paper.directions import left_of, ring, unit
from trussfe.output.figures.paper.spots import Spot, around
from trussfe.output.figures.paper.style import ARROWS, REACTION, Pen, number
from trussfe.output.figures.scene import ROTATIONS, TRANSLATIONS, Scene, is_rotation

LENGTH = 27.0
RADIUS = 16.0  # of a curved arrow
MOST_LABELLED = 60
MOST_ARROWS = 400
ALIKE = 40.0  # how much more clutter an arrow will bear, to be placed as its equals are
GOLDEN = (5**0.5 - 1) / 2
END_ON = 0.1  # an axis that is shortened to this share points at the reader
PUSHES = -1
PULLS = 1


class Placing(NamedTuple):
    side: int  # PUSHES or PULLS
    gap: float  # between the arrow and its point


PLACINGS = [Placing(side, gap) for gap in (4.0, 8.0, 14.0, 19.0, 22.0, 29.0, 36.0, 43.0) for side in (PUSHES, PULLS)]


class Arrow(NamedTuple):
    """A force or a movement at a point of the paper; or, if it `turns`, a moment or a rotation."""

    point: Floats
    vector: Floats  # in global axes
    turns: bool
    colour: str
    dashed: bool = False


class LabelRoom(NamedTuple):
    """What an arrow that has been drawn needs of its label."""

    spots: list[Spot]
    prefix: str = ""  # the symbol for a force that points at the reader, or away


def draw_arrows(
    canvas: Canvas,
    tails: Floats,
    tips: Floats,
    colour: str,
    width: float = 1.2,
    dashed: bool = False,
    solid: bool = True,
) -> None:
    """Straight arrows between given points of the paper."""
    tails = tails.reshape(-1, 2)
    tips = tips.reshape(-1, 2)
    ways = unit(tips - tails)
    heads = np.minimum(2.5 + 3 * width, norms(tips - tails))[:, None]
    necks = tips - heads * ways
    barbs = 0.34 * heads * left_of(ways)
    canvas.draw(np.stack([tails, necks], axis=1), Pen(colour, width, ARROWS, dashed=dashed), solid)
    canvas.draw(np.stack([tips, necks + barbs, necks - barbs], axis=1), Pen(colour, 0.3, ARROWS, colour), solid)


def place_arrow(scene: Scene, canvas: Canvas, arrow: Arrow, preferred: int | None = None) -> LabelRoom:
    """Draw an arrow where it is least in the way. `preferred` indexes `PLACINGS`."""
    way = _direction(arrow.vector)
    if norms(way @ scene.camera) > END_ON:
        return LabelRoom(_draw_straight(scene, canvas, arrow, preferred))
    towards_reader = float(way @ np.cross(*scene.camera.T))
    if arrow.turns:
        return LabelRoom(_draw_curved(canvas, arrow, towards_reader))
    return LabelRoom(around(arrow.point, ring(45), 5), "⊙ " if towards_reader > 0 else "⊗ ")


def draw_actions(
    scene: Scene, canvas: Canvas, points: Floats, values: Floats, colour: str, what: str, axes: Floats | None = None
) -> None:
    """(rows, 6) forces and moments, in the units shown: a labelled arrow for each component, or else a sample.

    `axes` is (rows, 3, 3), if the components are not global.
    """
    if axes is None:
        axes = np.broadcast_to(np.eye(3), (len(values), 3, 3))
    most = MOST_LABELLED if scene.labelled else MOST_LABELLED // 4
    if np.count_nonzero(values) <= most:
        _draw_components(scene, canvas, points, values, colour, axes)
        return
    units = scene.model.units
    forces = np.einsum("ri,rij->rj", values[:, TRANSLATIONS], axes)
    draw_field(scene, canvas, points, forces, colour, what, units.label("fx"))
    moments = values[:, ROTATIONS]
    if moments.any() and scene.has_symbols:
        canvas.notes.append("Moments are not drawn.")
    elif moments.any():
        canvas.notes.append(f"Moments, up to {number(norms(moments).max(), units.label('mx'))}, are not drawn.")


def draw_field(
    scene: Scene, canvas: Canvas, points: Floats, vectors: Floats, colour: str, what: str, unit_label: str
) -> None:
    """Many vectors as small arrows to scale, the largest always among them."""
    sizes = norms(vectors)
    count = np.count_nonzero(sizes)
    if not count:
        return
    shown = _sample(scene, sizes)
    reach = 20 * (vectors[shown] / sizes.max()) @ scene.camera
    draw_arrows(canvas, points[shown] - reach, points[shown], colour, 0.6 if scene.crowded else 0.9)
    is_end_on = norms(reach) <= END_ON * 20 * sizes[shown] / sizes.max()
    if is_end_on.any():
        canvas.dots(points[shown[is_end_on]], 2 * max(scene.weight, 0.5), Pen(colour, 0.3, ARROWS, colour))
        canvas.notes.append(f"A dot stands for {what} that point at the reader, or away.")
    words = what if scene.has_symbols else f"{what}, up to {number(sizes.max(), unit_label)}"
    if len(shown) < count:
        words += f" ({len(shown):,} of {count:,} drawn)"
    canvas.keys.append((Pen(colour, 1.2), words))


def _sample(scene: Scene, sizes: Floats) -> Ints:
    """The rows that are not zero; or, of too many, an even spread and those that stand out."""
    rows = np.flatnonzero(sizes)
    most = MOST_ARROWS if scene.crowded else 2 * MOST_LABELLED
    if len(rows) <= most:
        return rows
    step = 2 / most if scene.model.dimension == 1 else GOLDEN  # an even step could pick one line of a grid
    shares = np.arange(most // 2) * step % 1
    spread = rows[(shares * len(rows)).astype(int)]
    greatest = np.argsort(-sizes, kind="stable")[: most // 2]
    outstanding = greatest[sizes[greatest] > 2 * np.median(sizes[rows])]
    return np.unique(np.concatenate([spread, outstanding, greatest[:1]]))


def _draw_components(scene: Scene, canvas: Canvas, points: Floats, values: Floats, colour: str, axes: Floats) -> None:
    rows, dofs = np.nonzero(values)
    sizes = values[rows, dofs]
    vectors = axes[rows, dofs % 3] * sizes[:, None]
    placings = _common_placings(scene, canvas, points[rows], vectors, colour)
    labels = []
    for point, vector, dof, size, placing in zip(points[rows], vectors, dofs, sizes, placings, strict=True):
        turns = is_rotation(int(dof))
        room = place_arrow(scene, canvas, Arrow(point, vector, turns, colour), placing)
        text = canvas.numbering.text(abs(size), scene.model.units.label("mx" if turns else "fx"))
        labels.append((room.prefix + text, room.spots))
    for text, spots in labels:  # last, so that they keep clear of every arrow
        canvas.label(text, spots, colour)


def _direction(vector: Floats) -> Floats:
    """Scaled first, since `unit` would take a tiny vector for none."""
    return unit(vector / np.abs(vector).max())


def _common_placings(scene: Scene, canvas: Canvas, points: Floats, vectors: Floats, colour: str) -> list[int | None]:
    """For arrows that are equal, the placing that suits them best as a group, so that they look equal."""
    _, group, counts = np.unique(vectors, axis=0, return_inverse=True, return_counts=True)
    group = group.ravel()
    best = {}
    for index in np.flatnonzero(counts > 1):
        rows = np.flatnonzero(group == index)
        way = unit(_direction(vectors[rows[0]]) @ scene.camera)
        costs = np.array([_placing_costs(scene, canvas, point, way, colour) for point in points[rows]])
        extra_costs = (costs - costs.min(axis=1, keepdims=True)).clip(max=ALIKE)
        best[index] = int(extra_costs.sum(axis=0).argmin())
    return [best.get(index) for index in group]


def _placing_costs(scene: Scene, canvas: Canvas, point: Floats, way: Floats, colour: str) -> Floats:
    """How much an arrow would be in the way, at each of `PLACINGS`."""
    outside = scene.outside(point)
    if colour == REACTION:  # reactions come from below, other things equal
        outside = outside - [0, 1]
    sides, gaps = np.transpose(PLACINGS)
    ways = np.outer(sides, way)
    clear_from = np.where(gaps > 30, gaps - 5, gaps + 0.5)  # two arrows that touch end to end would read as one
    clutter = canvas.clutter(point + clear_from[:, None] * ways, point + (gaps[:, None] + LENGTH + 4) * ways)
    is_inside_structure = ways @ outside < -0.1
    return clutter + 0.7 * gaps + 22 * is_inside_structure


def _draw_straight(scene: Scene, canvas: Canvas, arrow: Arrow, preferred: int | None) -> list[Spot]:
    """Pushing on its point or pulling it, whichever is clearer, and beyond a support's symbol. Returns label spots."""
    way = unit(_direction(arrow.vector) @ scene.camera)
    costs = _placing_costs(scene, canvas, arrow.point, way, arrow.colour)
    if preferred is not None and costs[preferred] < costs.min() + ALIKE:
        side, gap = PLACINGS[preferred]
    else:
        side, gap = PLACINGS[int(costs.argmin())]
    line = np.array([arrow.point + side * gap * way, arrow.point + side * (gap + LENGTH) * way])
    across = left_of(way)
    if canvas.clutter(line[0] + 2 * side * way, line[1]) > LENGTH - 6:  # it lies on a member
        line = _stepped_aside(canvas, line, across)

    near, far = line
    tail, tip = line[::-1] if side == PUSHES else line
    draw_arrows(canvas, tail, tip, arrow.colour, dashed=arrow.dashed)
    canvas.reserve(line - across, line + across)
    if arrow.turns:  # a second head
        draw_arrows(canvas, tail, tip - 6.5 * way, arrow.colour, dashed=arrow.dashed)
    beside = [Spot(0.3 * near + 0.7 * far, hand, 4) for hand in (across, -across)]
    straight_beyond, *beyond = around(far, side * way, 2)
    return [straight_beyond, *beside, *beyond]


def _stepped_aside(canvas: Canvas, line: Floats, across: Floats) -> Floats:
    """The line, moved a little to its clearer side if that is clear enough."""
    moved = np.array([line + 7 * across, line - 7 * across])
    clutter = canvas.clutter(moved[:, 0], moved[:, 1])
    return moved[clutter.argmin()] if clutter.min() < LENGTH / 2 else line


def _draw_curved(canvas: Canvas, arrow: Arrow, sense: float) -> list[Spot]:
    """Round its point, anticlockwise if `sense` is positive. Returns label spots."""
    point = arrow.point
    angles = np.array([90, 0, 180, 270])
    middle = angles[canvas.clutter(point + 8 * ring(angles), point + 24 * ring(angles), ANY_INK).argmin()]
    arc = point + RADIUS * ring(middle + np.sign(sense) * np.linspace(-68, 68, 19))
    canvas.draw(arc[:-2], Pen(arrow.colour, 1.2, ARROWS, dashed=arrow.dashed))
    draw_arrows(canvas, arc[-4], arc[-1], arrow.colour)
    return around(point, ring(middle), RADIUS + 2)

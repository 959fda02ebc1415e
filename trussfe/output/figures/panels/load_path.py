"""The load against the displacement, as a large-displacement analysis has followed them."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from trussfe.analysis.statics.solution import LoadCurve
from trussfe.model import DOFS, Floats, Model
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.spots import Spot, around
from trussfe.output.figures.paper.style import ARROWS, COMPRESSION, FAINT, GHOSTS, GREY, MOVED, Pen, number, with_unit
from trussfe.output.figures.subject import Rows, Subject

SIZE = np.array([260.0, 170.0])  # points
LEFT = np.array([-1.0, 0.0])
DOWN = np.array([0.0, -1.0])


def panels(subject: Subject, view: str) -> Rows:
    model = subject.scene.model
    if not model.large_displacement:
        return subject.nothing("only a large-displacement analysis has a path to draw; add --large-displacement")
    return [[path_panel(model, subject.results.solution.deformed[case].curve) for case in subject.cases]]


def path_panel(model: Model, curve: LoadCurve | None, is_critical: bool = False) -> Canvas:
    """`is_critical` if the curve ends at a limit point or a bifurcation."""
    canvas = Canvas(SIZE, "Load against displacement")
    canvas.is_chart = True
    if curve is None:
        canvas.notes.append("The path has no critical point.")
        return canvas
    if len(curve.shares) == 1:
        canvas.notes.append("A structure of cables alone is solved under the whole of its loads at once.")
        return canvas
    name = DOFS[curve.dof]
    movements = curve.movements / model.units.size(name)
    if not np.ptp(movements):
        canvas.notes.append("No joint moves.")
        return canvas

    sense = 1 if movements[-1] >= movements[0] else -1  # the curve rises to the right
    across = _ticks(sense * movements)
    up = _ticks(curve.shares)
    origin = np.array([across[0], up[0]])
    scale = SIZE / [np.ptp(across), np.ptp(up)]
    points = (np.column_stack([sense * movements, curve.shares]) - origin) * scale
    _draw_grid(canvas, sense * across, up)
    of = f"{name} of node {shortened(model.nodes.ids[curve.node])}"
    canvas.label(with_unit(of, model.units.label(name)), [Spot(SIZE * [0.5, 0], DOWN, 18)])
    canvas.label("factor on the loads", [Spot(SIZE * [0, 0.5], LEFT, 34, angle=90)])

    colour = COMPRESSION if is_critical else MOVED
    canvas.draw(points, Pen(MOVED, 1.6))
    canvas.dots(points[-1], 2.4, Pen(colour, 0.3, ARROWS, colour))
    reached = number(movements[-1], model.units.label(name))
    canvas.label(number(curve.shares[-1]) if is_critical else reached, around(points[-1], -DOWN, 5), colour, bold=True)
    if is_critical:
        canvas.notes.append(f"It is stable up to {number(curve.shares[-1])} times the loads, where {of} is {reached}.")
    else:
        canvas.notes.append(f"Under the whole of the loads, {of} is {reached}. It is stable all the way.")
    return canvas


def _ticks(values: Floats) -> Floats:
    """Round values that span these and zero."""
    return np.asarray(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(min(values.min(), 0), max(values.max(), 0)))


def _draw_grid(canvas: Canvas, across: Floats, up: Floats) -> None:
    pen = Pen(FAINT, 0.4, GHOSTS)
    width, height = SIZE
    for x, value in zip(np.linspace(0, width, len(across)), across, strict=True):
        canvas.draw([[x, 0], [x, height]], pen, solid=False)
        canvas.label(number(value), [Spot(np.array([x, 0]), DOWN, 4)], GREY)
    for y, value in zip(np.linspace(0, height, len(up)), up, strict=True):
        canvas.draw([[0, y], [width, y]], pen, solid=False)
        if y:  # the corner has room for one label
            canvas.label(number(value), [Spot(np.array([0, y]), LEFT, 4)], GREY)
    canvas.draw([[0, height], [0, 0], [width, 0]], Pen(GREY, 0.8, GHOSTS))

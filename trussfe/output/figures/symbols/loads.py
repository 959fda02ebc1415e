"""The loads of one case or combination, as they were given."""

import numpy as np

from trussfe.model import DOFS, Floats, Units
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.spots import along
from trussfe.output.figures.paper.style import ARROWS, FILLS, LOAD, Pen, tint
from trussfe.output.figures.scene import Scene, axis_of, is_rotation
from trussfe.output.figures.symbols.arrows import MOST_LABELLED, Arrow, draw_actions, place_arrow
from trussfe.output.figures.symbols.load_sums import load_axes, totals
from trussfe.output.figures.symbols.span_loads import draw_span_loads

SELF_STRAINS = ("dT", "dT_dy", "dT_dz", "too_long")


def draw_loads(scene: Scene, canvas: Canvas, case: int, heaviest: float) -> None:
    """`heaviest` is the distributed load that is drawn at full height."""
    factors = scene.model.cases[case].factors
    weight = float(scene.model.loads.self_weight @ factors)
    if weight == 1:
        canvas.notes.append("Self-weight acts too, and is not drawn.")
    elif weight:
        canvas.notes.append(f"Self-weight × {canvas.numbering.text(weight)} acts too, and is not drawn.")
    draw_span_loads(scene, canvas, factors, heaviest)
    if scene.model.loads.distributed_moments:
        from trussfe.output.figures.symbols.spread_moments import draw_spread_moments

        draw_spread_moments(scene, canvas, scene.model.loads.distributed_moments, factors)
    _draw_concentrated(scene, canvas, factors)
    _draw_settlements(scene, canvas, factors)
    _draw_self_strains(scene, canvas, factors)


def _draw_concentrated(scene: Scene, canvas: Canvas, factors: Floats) -> None:
    forces = scene.model.loads.forces
    rows, on_nodes = totals([forces.node], forces.values, factors[forces.case] * scene.shown_nodes[forces.node])
    node_places = scene.nodes[forces.node[rows]]
    node_axes = np.tile(np.eye(3), (len(rows), 1, 1))

    points = scene.model.loads.points
    of_points = factors[points.case] * scene.shown_members[points.member]
    rows, on_members = totals([points.member, points.at, points.local], points.values, of_points)
    member_places = scene.on_members(points.member[rows], points.at[rows, None])[:, 0]
    member_axes = load_axes(scene, points.member[rows], points.local[rows])
    if len(rows) <= MOST_LABELLED:
        canvas.dots(member_places, 1.8, Pen(LOAD, 0.3, ARROWS, LOAD))

    units = scene.model.units
    places = np.concatenate([node_places, member_places])
    values = np.concatenate([on_nodes, on_members]) / np.repeat([units.size("fx"), units.size("mx")], 3)
    draw_actions(scene, canvas, places, values, LOAD, "point loads", np.concatenate([node_axes, member_axes]))


def _draw_settlements(scene: Scene, canvas: Canvas, factors: Floats) -> None:
    model = scene.model
    given = model.loads.settlements
    rows, sums = totals([given.node], given.values, factors[given.case] * scene.shown_nodes[given.node])
    if np.count_nonzero(sums) > MOST_LABELLED:
        canvas.notes.append(f"{len(rows):,} supports settle, which is not drawn.")
        return
    for node, movements in zip(given.node[rows], sums, strict=True):
        (axes,) = model.supports.axes[model.supports.node == node]
        for dof in np.flatnonzero(movements).tolist():
            axis = axes[axis_of(dof)]
            arrow = Arrow(scene.nodes[node], axis * movements[dof], is_rotation(dof), LOAD, dashed=True)
            room = place_arrow(scene, canvas, arrow)
            name = DOFS[dof]
            value = canvas.numbering.text(movements[dof] / model.units.size(name), model.units.label(name))
            if not np.allclose(axis, np.eye(3)[axis_of(dof)]):
                name += "′"  # the tables' values are in global axes
            canvas.label(f"{room.prefix}{name} = {value}", room.spots, LOAD)


def _draw_self_strains(scene: Scene, canvas: Canvas, factors: Floats) -> None:
    given = scene.model.loads.strains
    of_rows = factors[given.case] * scene.shown_members[given.member]
    rows, sums = totals([given.member], np.column_stack([given.heating, given.misfit]), of_rows)
    if not len(rows):
        return
    lines = scene.members[given.member[rows]]
    pen = Pen(tint(LOAD, 0.28), 6 * scene.weight, FILLS)
    canvas.draw(lines, pen)
    kinds = []
    if sums[:, :-1].any():
        kinds.append("change of temperature")
    if sums[:, -1].any():
        kinds.append("lack of fit")
    canvas.keys.append((pen, " or ".join(kinds)))
    if len(rows) > MOST_LABELLED:
        return
    for row, column in np.argwhere(sums):
        start, end = lines[row]
        spots = [spot for gap in (4, 15, 30) for spot in along(start, end, gap)]
        canvas.label(_strain_words(canvas, scene.model.units, SELF_STRAINS[column], sums[row, column]), spots, LOAD)


def _strain_words(canvas: Canvas, units: Units, name: str, value: float) -> str:
    if name == "too_long":
        misfit = canvas.numbering.text(abs(value) / units.size("elongation"), units.label("elongation"))
        return f"{misfit} too long" if value > 0 else f"{misfit} too short"
    change = canvas.numbering.text(value, signed=True)
    words = f"{name} = ({change})°" if " " in change else f"{name} = {change}°"
    if name == "dT":
        return words
    return f"{words}/{units.label('x')}" if units.label("x") else f"{words} per length"

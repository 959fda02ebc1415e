"""A member, or a part of a truss, cut free from the rest, with the forces that hold it."""

from copy import copy
from dataclasses import fields, replace
from typing import NamedTuple, TypeVar

import numpy as np

from trussfe.model import Bools, DistributedLoads, Floats, Ints, Model, NodeLoads, PointLoads, SelfStrains
from trussfe.output.document.numerals import is_exact
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import ring, unit
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import FAINT, GHOSTS, INK, LOAD, REACTION, TENSION, Pen
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.arrows import LENGTH, draw_actions, draw_arrows
from trussfe.output.figures.symbols.loads import draw_loads
from trussfe.output.figures.symbols.names import name_nodes
from trussfe.output.figures.symbols.span_loads import heaviest_span_load
from trussfe.output.figures.symbols.structure import draw_members

MEMBER_BOX = np.array([150.0, 90.0])  # in points: two members, with their arrows, fit across a page
STUB = 0.25  # the share of a cut bar that stays on the part

_Table = TypeVar("_Table", NodeLoads, DistributedLoads, PointLoads, SelfStrains)


class JointForces(NamedTuple):
    """One force in each row, in the units that are shown. The numbers may be exact."""

    nodes: Ints
    directions: Floats  # (rows, 2)
    sizes: Floats


def member_panel(scene: Scene, member: int, case: int, end_forces: Floats) -> Canvas:
    """`end_forces` is (2, 6), in the member's axes and the units that are shown. They may be exact."""
    model = scene.model
    alone = _close_up(scene, member)
    canvas = alone.canvas(f"Free body of {model.members.ids[member]}")
    if scene.formulas:
        loads = scene.formulas.loads(scene.formulas.model.cases[case].factors)
        canvas.numbering = scene.formulas.labels([*loads, *end_forces.flat])
    draw_members(alone, canvas, members=np.array([member]))
    if not model.members.is_bar[member]:
        draw_loads(alone, canvas, case, heaviest_span_load(scene, [case]))
    elif _is_loaded_along(alone.model, case):
        canvas.notes.append("The loads along this bar are handed to its joints.")
    if model.members.foundation is not None and model.members.foundation[member].any():
        canvas.notes.append("Its foundation also pushes on it, which is not drawn.")
    shown = _in_floats(end_forces)
    axes = scene.geometry.axes(np.array([member, member]))
    draw_actions(alone, canvas, alone.members[member], shown, REACTION, "end forces", axes)
    for node, end, other in zip(
        model.members.ends[member], alone.members[member], alone.members[member, ::-1], strict=True
    ):
        canvas.label(model.nodes.ids[node], around(end, unit(unit(other - end) + ring(-60)), 4), bold=True)
    if not shown.any():
        canvas.notes.append("Every end force is zero.")
    return _with_notes_on_labels(canvas)


def part_panel(scene: Scene, is_kept: Bools, loads: JointForces, reactions: JointForces) -> Canvas:
    """The joints that are kept, with a pull on each bar that leads away from them."""
    canvas = scene.canvas("Free body of the cut part")
    if scene.formulas:
        canvas.numbering = scene.formulas.labels([*loads.sizes, *reactions.sizes])
    ends_kept = is_kept[scene.model.members.ends]
    is_whole = ends_kept[:, 0] & ends_kept[:, 1]
    is_removed = ~ends_kept.any(axis=1)
    canvas.draw(scene.members[is_removed], Pen(FAINT, 0.6, GHOSTS, dashed=True), solid=False)
    draw_members(scene, canvas, members=np.flatnonzero(is_whole))
    canvas.dots(scene.nodes[is_kept], 1.8, Pen(INK, 0.3, fill=INK))
    for bar, end in np.argwhere(ends_kept & ~is_whole[:, None]).tolist():
        _draw_cut_bar(scene, canvas, bar, end)
    _draw_joint_forces(scene, canvas, loads, LOAD, "loads")
    _draw_joint_forces(scene, canvas, reactions, REACTION, "reactions")
    name_nodes(scene, canvas, np.flatnonzero(is_kept))
    canvas.notes.append("Each cut bar is drawn in tension. The dashed part is taken away.")
    return _with_notes_on_labels(canvas)


def _with_notes_on_labels(canvas: Canvas) -> Canvas:
    canvas.notes += canvas.numbering.notes([*(label.text for label in canvas.labels), *canvas.notes])
    return canvas


def _in_floats(values: Floats) -> Floats:
    """An exact value is drawn at its sample."""
    samples = [value.sample if is_exact(value) else value for value in values.flat]
    return np.array(samples, dtype=float).reshape(values.shape)


def _draw_cut_bar(scene: Scene, canvas: Canvas, bar: int, kept_end: int) -> None:
    near = scene.members[bar, kept_end]
    far = scene.members[bar, 1 - kept_end]
    way = unit(far - near)
    cut = near + STUB * (far - near)
    tip = cut + LENGTH * way
    draw_members(scene, canvas, members=np.array([bar]), lines=np.array([[near, cut]]))
    draw_arrows(canvas, cut + 3 * way, tip, TENSION)
    canvas.label(f"N({scene.model.members.ids[bar]})", around(tip, way, 2), TENSION)


def _draw_joint_forces(scene: Scene, canvas: Canvas, forces: JointForces, colour: str, what: str) -> None:
    """Each is the first component in axes of its own."""
    count = len(forces.nodes)
    if not count:
        return
    values = np.zeros((count, 6))
    values[:, 0] = _in_floats(forces.sizes)
    axes = np.zeros((count, 3, 3))
    axes[:, 0, :2] = _in_floats(forces.directions)
    draw_actions(scene, canvas, scene.nodes[forces.nodes], values, colour, what, axes)


def _close_up(scene: Scene, member: int) -> Scene:
    """The same view, filled by one member, and with no loads but those along it."""
    ends = scene.members[member]
    corner = ends.min(axis=0)
    spread = np.ptp(ends, axis=0)
    zoom = 1 / max(float((spread / MEMBER_BOX).max()), 1e-9)
    alone = copy(scene)
    alone.model = _loaded_only_along(scene.model, member)
    alone.scale = zoom * scene.scale
    alone.size = zoom * spread
    alone.nodes = zoom * (scene.nodes - corner)
    alone.members = zoom * (scene.members - corner)
    alone.lengths = zoom * scene.lengths
    return alone


def _loaded_only_along(model: Model, member: int) -> Model:
    loads = model.loads
    own = replace(
        loads,
        forces=_without_rows(loads.forces),
        settlements=_without_rows(loads.settlements),
        strains=_without_rows(loads.strains),
        points=_rows(loads.points, loads.points.member == member),
        distributed=_rows(loads.distributed, loads.distributed.member == member),
    )
    return replace(model, loads=own)


def _is_loaded_along(model: Model, case: int) -> bool:
    loads = model.loads
    factors = model.cases[case].factors
    return bool(
        factors[loads.points.case].any() or factors[loads.distributed.case].any() or loads.self_weight @ factors
    )


def _without_rows(table: _Table) -> _Table:
    return _rows(table, np.zeros(len(table.case), dtype=bool))


def _rows(table: _Table, is_kept: Bools) -> _Table:
    columns = [column.name for column in fields(table) if column.name != "places"]
    return replace(table, **{name: getattr(table, name)[is_kept] for name in columns})

"""Buckling modes and modes of vibration, over the structure at rest."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.critical.factors import CaseModes
from trussfe.analysis.eigen.modes import ModeShape
from trussfe.errors import listed, named
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.output.figures import MOST_MODES
from trussfe.output.figures.panels.load_path import path_panel
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.style import COMPRESSION, FAINT, MEMBERS, MOVED, Pen, number
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.colouring import label_member
from trussfe.output.figures.symbols.inactive import Inactive
from trussfe.output.figures.symbols.moved import MOST_POINTS, Curves, all_dofs, draw_moved, drop
from trussfe.output.figures.symbols.structure import draw_ghost, draw_members
from trussfe.output.figures.symbols.supports import draw_supports
from trussfe.results.modes import Vibration

MOST_NAMED = 8


class Magnified(NamedTuple):
    """A mode, large enough to see."""

    places: Floats  # along each member, from 0 to 1
    moves: Floats  # (members, places, 3)
    factor: float  # on the mode's own size; 0 if nothing moves


def panels(subject: Subject, view: str) -> Rows:
    scene = subject.scene
    most = subject.modes or MOST_MODES
    if view == "vibration":
        vibration = subject.studies.vibration
        assert vibration is not None
        return [[vibration_panel(scene, vibration, index)] for index in range(min(len(vibration.modes), most))]
    buckling = subject.studies.buckling
    assert buckling is not None
    found = [buckling.by_case[scene.model.cases[case].name] for case in subject.cases]
    counts = [len(of_case.modes) for of_case in found if of_case]
    rows = min(max([1, *counts]), most)  # with no mode, one row says why
    shapes = [[buckling_panel(scene, of_case, index) for of_case in found] for index in range(rows)]
    if not scene.model.large_displacement:
        return shapes
    return [
        *shapes,
        [path_panel(scene.model, of_case.curve if of_case else None, is_critical=True) for of_case in found],
    ]


def vibration_panel(scene: Scene, found: Vibration, index: int) -> Canvas:
    mode = found.modes[index]
    canvas = scene.canvas(f"Vibration mode {index + 1}: {number(mode.frequency, 'Hz')}")
    canvas.notes.append(f"The period is {number(1 / mode.frequency, 's')}.")
    shares = zip(scene.model.dof_names, mode.participation, strict=False)
    moved = [f"{100 * share:.0f}% along {name.removeprefix('u')}" for name, share in shares if share >= 0.005]
    if moved:
        canvas.notes.append(f"Of the mass, it moves {listed(moved)}.")
    if found.lumped:
        canvas.notes.append("The masses are lumped at the joints.")
    _draw_shape(scene, canvas, mode.shape, Inactive(), marked=np.zeros(0, dtype=int))
    return canvas


def buckling_panel(scene: Scene, found: CaseModes | None, index: int) -> Canvas:
    if found is None or index >= len(found.modes):
        canvas = scene.canvas(f"Buckling mode {index + 1}: none")
        draw_members(scene, canvas, FAINT)
        draw_supports(scene, canvas, FAINT)
        canvas.notes.append("The case has no more modes." if found and found.modes else no_mode_reason(found))
        return canvas
    mode = found.modes[index]
    canvas = scene.canvas(f"Buckling mode {index + 1}: factor {factor_text(mode.factor)}")
    ids = [shortened(scene.model.members.ids[member]) for member in mode.members]
    words = f"what buckles: {named('member', ids, MOST_NAMED)}"
    if mode.shape.bowing:
        words += ", between its pins"
    canvas.keys.append((Pen(COMPRESSION, 3), words))
    if mode.factor < 1:
        canvas.notes.append("The factor is under 1, so the structure cannot carry this case.")
    _draw_shape(scene, canvas, mode.shape, Inactive(found.slack, found.lifted), mode.members)
    for place, (member, name) in enumerate(zip(mode.members, ids[:MOST_NAMED], strict=False)):
        if scene.shown_members[member]:
            label_member(scene, canvas, member, name, COMPRESSION, is_peak=place == 0, is_one_of_few=True)
    return canvas


def no_mode_reason(found: CaseModes | None) -> str:
    if found is None:
        return "The structure cannot carry this case on its own."
    return "Its compressed members are restrained." if len(found.compressed) else "No member is compressed."


def factor_text(factor: float) -> str:
    """Rounding never makes a factor under 1 look like 1."""
    return number(min(factor, 0.9999) if factor < 1 else factor)


def magnified(scene: Scene, shape: ModeShape, most_points: int) -> Magnified:
    """`most_points` is for each member."""
    count = int(np.clip(MOST_POINTS // len(scene.members), 3, most_points))
    if shape.bowing:  # few places could all fall on the nodes of its waves
        _, _, half_waves = shape.bowing
        count = max(count, 4 * half_waves + 1)
    elif scene.model.members.is_bar.all():
        count = 2
    places = np.linspace(0, 1, count)
    curves = shape.curves(places)
    largest = float(norms(curves).max())
    factor = 0.0
    if largest > 1e-6 * min(scene.geometry.extent, 1):
        factor = 1.25 * scene.amplitude(26) / scene.scale / largest
    return Magnified(places, factor * curves, factor)


def _draw_shape(scene: Scene, canvas: Canvas, shape: ModeShape, inactive: Inactive, marked: Ints) -> None:
    places, moves, factor = magnified(scene, shape, 49)
    members = np.arange(len(moves))
    marked = scene.shown(marked)
    x = scene.geometry.flexible_lengths[:, None] * places
    draw_ghost(scene, canvas)
    draw_moved(scene, canvas, factor * all_dofs(scene, shape.joints()), MOVED, Curves(members, x, moves), inactive)
    lines = scene.on_members(marked, x[marked]) + moves[marked] @ scene.camera * scene.scale + drop(scene)
    canvas.draw(lines, Pen(COMPRESSION, 3 * max(scene.weight, 0.5), MEMBERS + 0.5))
    if scene.cutout:
        canvas.notes.append("The mode is that of the whole structure, and may move other parts more.")
    if not factor:
        canvas.notes.append("The members only twist about their own axes, so nothing moves in the picture.")

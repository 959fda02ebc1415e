"""An influence line, drawn up and down from the path of the load."""

import numpy as np

from trussfe.model import Floats
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import ring
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import (
    ARROWS,
    FAINT,
    FILLS,
    GREY,
    JOINTS,
    MEMBERS,
    PAPER,
    REACTION,
    Pen,
    number,
    sign_colour,
    with_unit,
)
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.joints import draw_joints
from trussfe.output.figures.symbols.names import name_nodes
from trussfe.output.figures.symbols.structure import draw_members
from trussfe.output.figures.symbols.supports import draw_supports
from trussfe.output.figures.symbols.vehicles import is_in_scene, on_path
from trussfe.results.influence import Influence
from trussfe.studies.result_names import result_name

HEIGHT = 42.0  # of the peak
MOST_LABELLED = 30  # joints on the path


def panels(subject: Subject, view: str) -> Rows:
    found = subject.studies.influence
    assert found is not None
    scene = subject.scene
    model = scene.model
    path = found.path
    if not is_in_scene(scene, path):
        return subject.nothing("the path of the load leaves the part that is drawn; widen --within, or leave it out")
    canvas = scene.canvas(with_unit(f"Influence line of {shortened(found.of)}", found.unit))
    draw_members(scene, canvas, FAINT, np.setdiff1d(np.arange(len(scene.lengths)), path.members))
    draw_members(scene, canvas, members=path.members)
    draw_supports(scene, canvas, FAINT)
    draw_joints(scene, canvas, GREY)
    _mark_result(scene, canvas, found.of)
    first, last = map(shortened, path.end_names(model.nodes.ids))
    load = number(1, model.units.label("fy"))
    canvas.notes.append(
        f"Each height is the result when a downward load of {load} stands there, on the path from {first} to {last}; "
        f"s is the distance from {first}."
    )
    if found.min or found.max:
        step = np.array([0, HEIGHT / max(found.max, -found.min)])  # on the paper, for a unit of the result
        _draw_line(scene, canvas, found, step)
        _key_peaks(scene, canvas, found)
        _label_values(scene, canvas, found, step)
    else:
        canvas.notes.append("It is zero wherever the load stands.")
    name_nodes(scene, canvas, path.nodes if len(path.nodes) <= MOST_LABELLED else path.nodes[[0, -1]])
    return [[canvas]]


def _mark_result(scene: Scene, canvas: Canvas, of: str) -> None:
    name = result_name(scene.model, of, "--of")
    pen = Pen(REACTION, 3, MEMBERS + 0.5)
    dot = Pen(PAPER, 0.6, ARROWS, REACTION)
    if name.subject != "spring":
        is_shown = scene.shown_nodes if name.subject == "node" else scene.shown_members
        if not is_shown[name.item]:
            return
    if name.subject == "node":
        canvas.dots(scene.nodes[name.item], 3.5, dot)
    elif name.subject == "spring" and scene.model.springs:
        canvas.dots(scene.nodes[scene.model.springs.ends[name.item]].mean(axis=0), 3.5, dot)
    elif name.at is None:
        canvas.draw(scene.members[name.item], pen)
    else:
        canvas.dots(scene.on_members(np.array([name.item]), np.array([[name.at]])), 3.5, dot)
    canvas.keys.append((pen, f"where {shortened(of)} is measured"))


def _draw_line(scene: Scene, canvas: Canvas, found: Influence, step: Floats) -> None:
    s, values = _with_crossings(found.s, found.values)
    base = on_path(scene, found.path, s)
    for sign in 1, -1:
        colour = sign_colour(sign)
        heights = np.where(sign * values > 0, values, 0)
        edge = np.vstack([base[:1], base + heights[:, None] * step, base[-1:]])
        segments = np.stack([edge[:-1], edge[1:]], axis=1)
        is_off_path = np.pad(heights != 0, 1)
        canvas.draw(np.vstack([edge, base[::-1]]), Pen("none", 0, FILLS, colour + "38"), solid=False)
        canvas.draw(segments[is_off_path[:-1] | is_off_path[1:]], Pen(colour, 1.3))


def _key_peaks(scene: Scene, canvas: Canvas, found: Influence) -> None:
    for word, s, value in ("greatest", found.max_at, found.max), ("least", found.min_at, found.min):
        if value:
            text = f"{word}: {number(value, found.unit)}, at s = {number(s, scene.model.units.label('x'))}"
            canvas.keys.append((Pen(sign_colour(value), 2.6), text))


def _label_values(scene: Scene, canvas: Canvas, found: Influence, step: Floats) -> None:
    """The two peaks always; the jumps and the joints where they have room."""
    peaks = [(found.max_at, found.max), (found.min_at, found.min)]
    others = []
    for s, before, after in found.jumps:
        others += [(s, before), (s, after)]
    if len(found.distances) <= MOST_LABELLED:
        others += zip(found.distances, found.at(found.distances), strict=True)
    written = set()
    for place, (s, value) in enumerate(peaks + others):
        text_and_place = number(value), round(s * scene.scale)
        if abs(value) * step[1] <= 1e-4 * HEIGHT or text_and_place in written:
            continue
        written.add(text_and_place)
        is_peak = place < len(peaks)
        tip = on_path(scene, found.path, np.array([s]))[0] + value * step
        colour = sign_colour(value)
        spots = around(tip, ring(90 * np.sign(value)), 2)
        if canvas.label(number(value), spots, colour, bold=is_peak, tolerance=np.inf if is_peak else 0.3):
            canvas.dots(tip, 1.3, Pen(colour, 0.3, JOINTS, colour))


def _with_crossings(s: Floats, values: Floats) -> tuple[Floats, Floats]:
    """With a point wherever the line changes sign, so that each colour ends on the path."""
    before = np.flatnonzero(values[:-1] * values[1:] < 0)
    shares = values[before] / (values[before] - values[before + 1])
    return np.insert(s, before + 1, s[before] + shares * np.diff(s)[before]), np.insert(values, before + 1, 0)

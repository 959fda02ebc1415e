"""The deflected shape over the original."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import unit
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import ARROWS, FAINT, INK, MOVED, Pen, number
from trussfe.output.figures.scene import TRANSLATIONS, Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.inactive import Inactive
from trussfe.output.figures.symbols.moved import MOST_POINTS, Curves, all_dofs, draw_moved, drop
from trussfe.output.figures.symbols.structure import draw_ghost
from trussfe.output.figures.symbols.supports import draw_supports
from trussfe.results.peaks import first_greatest
from trussfe.results.results import Results

MOSTLY_HIDDEN = 0.5  # of a movement: the part that shows on the paper
TRUE_SCALE_UNDER = 3  # a member that turns far would seem to stretch at any other scale
ROUND_STEPS = (1.5, 2, 3, 4, 5, 6, 8)


class _Largest(NamedTuple):
    """The largest displacement of a case."""

    movement: Floats  # in global axes, and the unit that is shown
    point: Floats  # where on the paper it starts
    where: str  # that place in words


def panels(subject: Subject, view: str) -> Rows:
    scene = subject.scene
    results = subject.results
    if results.solution.by_statics:
        reason = [*results.notes, *results.warnings][0]
        return subject.nothing(f"there is no deflected shape to draw; the model was {reason}")
    largest = max(float(norms(_largest(scene, results, case).movement)) for case in subject.cases)
    on_paper = largest * scene.model.units.size("u") * scene.scale
    magnification = _round_down(1.25 * scene.amplitude(26) / on_paper) if largest else 1.0
    if scene.model.large_displacement and magnification < TRUE_SCALE_UNDER:
        magnification = 1.0
    return [[_panel(scene, results, case, magnification) for case in subject.cases]]


def _panel(scene: Scene, results: Results, case: int, magnification: float) -> Canvas:
    units = scene.model.units
    canvas = scene.canvas("Deflected shape")
    draw_ghost(scene, canvas)
    largest = _largest(scene, results, case)
    deformed = results.solution.deformed.get(case)
    hanging = deformed.cables if deformed else None
    if not largest.movement.any() and hanging is None:
        draw_supports(scene, canvas, FAINT)
        canvas.notes.append("Nothing moves.")
        return canvas

    canvas.title += f", displacements × {number(magnification)}"
    factor = magnification * units.size("u")
    moves = all_dofs(scene, results.displacements[case]) * np.repeat([factor, magnification * units.size("rz")], 3)
    curves = _curves(results, case, factor) if results.beam_ids else None
    if hanging:
        from trussfe.output.figures.symbols.cables import with_hanging_cables

        curves = with_hanging_cables(scene, hanging, moves, curves)
    draw_moved(scene, canvas, moves, MOVED, curves, Inactive.of(results, [case]))
    if hanging and hanging.sags().any():
        cable = first_greatest(hanging.sags())
        name = shortened(scene.model.members.ids[scene.model.members.cables[cable]])
        sag = number(hanging.sags()[cable] / units.size("sag"), units.label("sag"))
        canvas.notes.append(
            f"The sag of each cable is drawn to the scale of the structure; the most is {sag}, in {name}."
        )
    if not largest.movement.any():
        return canvas

    text = number(float(norms(largest.movement)), units.label("u"))
    tip = largest.point + factor * largest.movement @ scene.camera * scene.scale + drop(scene)
    canvas.dots(tip, 1.8, Pen(INK, 0.3, ARROWS, INK))
    canvas.label(text, around(tip, unit(tip - largest.point), 4), bold=True)
    canvas.notes.append(f"The largest displacement is {text}, {largest.where}.")
    if norms(largest.movement @ scene.camera) < MOSTLY_HIDDEN * norms(largest.movement) and scene.cutout:
        canvas.notes.append("It is mostly towards the reader, or away, which this view cannot show; add --angle 30 30.")
    return canvas


def _curves(results: Results, case: int, factor: float) -> Curves:
    diagrams = results.diagrams(case)
    count = int(np.clip(MOST_POINTS // len(diagrams.pieces.member), 4, 25))
    x, ux = diagrams.outline("ux", count)
    _, uy = diagrams.outline("uy", count)
    _, uz = diagrams.outline("uz", count)
    members = results.system.geometry.beams[diagrams.pieces.member]
    return Curves(members, x, factor * np.stack([ux, uy, uz], axis=2))


def _largest(scene: Scene, results: Results, case: int) -> _Largest:
    """At a node, unless a bending member moves farther between its ends."""
    joints = all_dofs(scene, results.displacements[case])[:, TRANSLATIONS] * scene.shown_nodes[:, None]
    node = first_greatest(norms(joints))
    at_node = _Largest(joints[node], scene.nodes[node], f"at node {shortened(results.node_ids[node])}")
    if not results.beam_ids:
        return at_node
    _, _, most, most_at = results.extremes(case, "u")
    most = most * scene.shown_members[scene.geometry.beams]
    beam = first_greatest(most)
    is_beyond_nodes = most[beam] > norms(joints[node]) * (1 + 1e-6)
    if not is_beyond_nodes:
        return at_node
    x = most_at[[beam]]
    diagrams = results.diagrams(case)
    movement = np.concatenate([diagrams.values(name, np.array([beam]), x) for name in ("ux", "uy", "uz")])
    point = scene.on_members(scene.geometry.beams[[beam]], x[None])[0, 0]
    distance = number(most_at[beam], scene.model.units.label("x"))
    return _Largest(movement, point, f"in member {shortened(results.beam_ids[beam])} at {distance} from its start")


def _round_down(value: float) -> float:
    power = 10.0 ** np.floor(np.log10(value))
    return float(max((step * power for step in ROUND_STEPS if step * power <= value), default=power))

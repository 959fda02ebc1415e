"""The mechanism of plastic collapse, with its hinges and the bars that yield."""

import numpy as np

from trussfe.analysis.plastic.motion import PlasticMotion
from trussfe.output.figures.panels.modes import factor_text
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import ring
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import ARROWS, COMPRESSION, FAINT, GREY, INK, MEMBERS, TENSION, Pen, number
from trussfe.output.figures.scene import TRANSLATIONS, Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.inactive import Inactive
from trussfe.output.figures.symbols.moved import Curves, all_dofs, draw_moved, drop
from trussfe.output.figures.symbols.structure import draw_ghost, draw_members
from trussfe.output.figures.symbols.supports import draw_supports
from trussfe.output.pages.plastic_page import no_mechanism_reason
from trussfe.results.plastic import PlasticCollapse

MOST_LABELLED_HINGES = 12
HINGE_RADIUS = 3.6
OFF_THE_JOINT = 6.0  # points: a hinge at an end is drawn this far into its member, to show which one has it


def panels(subject: Subject, view: str) -> Rows:
    found = subject.studies.collapse
    assert found is not None
    scene = subject.scene
    return [[plastic_panel(scene, found, scene.model.cases[case].name) for case in subject.cases]]


def plastic_panel(scene: Scene, found: PlasticCollapse, name: str) -> Canvas:
    if name not in found.limit_loads:
        canvas = scene.canvas("Plastic collapse: no mechanism")
        draw_members(scene, canvas, FAINT)
        draw_supports(scene, canvas, FAINT)
        canvas.notes.append(no_mechanism_reason(found.factors[name]))
        return canvas
    factor = round(found.factors[name], 7)
    canvas = scene.canvas(f"Plastic collapse: factor {factor_text(factor)}")
    if factor < 1:
        canvas.notes.append("The factor is under 1, so the structure cannot carry this case.")
    canvas.notes.append("The mechanism is drawn just large enough to see.")

    motion = found.limit_loads[name].motion
    size = 1.25 * scene.amplitude(26) / scene.scale
    curves = None
    if len(scene.geometry.beams):
        curves = Curves(scene.geometry.beams, motion.corners(), size * motion.corner_translations())
    inactive = Inactive(motion.mechanism.slack, motion.mechanism.lifted)
    draw_ghost(scene, canvas)
    draw_moved(scene, canvas, size * all_dofs(scene, motion.joints), GREY, curves, inactive)
    _draw_yielding_bars(scene, canvas, motion, size)
    _draw_hinges(scene, canvas, motion, size)
    return canvas


def _draw_yielding_bars(scene: Scene, canvas: Canvas, motion: PlasticMotion, size: float) -> None:
    bars = motion.mechanism.bars
    moved = scene.members + size * motion.ends[..., TRANSLATIONS] @ scene.camera * scene.scale + drop(scene)
    for colour, words, members in (
        (TENSION, "yields in tension", bars.member[bars.amount > 0]),
        (COMPRESSION, "yields in compression", bars.member[bars.amount < 0]),
    ):
        if len(members):
            canvas.draw(moved[np.unique(members)], Pen(colour, 3 * max(scene.weight, 0.5), MEMBERS + 0.5))
            canvas.keys.append((Pen(colour, 3), words))


def _draw_hinges(scene: Scene, canvas: Canvas, motion: PlasticMotion, size: float) -> None:
    hinges = motion.mechanism.hinges
    if not len(hinges.member):
        return
    lengths = scene.geometry.flexible_lengths[hinges.member]
    inset = np.minimum(OFF_THE_JOINT / scene.scale, lengths / 8)
    x = np.where(hinges.at == 0, inset, np.where(hinges.at == lengths, lengths - inset, hinges.at))
    moves = size * motion.translations(scene.geometry.beam_number[hinges.member], x)
    centres = scene.on_members(hinges.member, x[:, None])[:, 0] + moves @ scene.camera * scene.scale
    canvas.dots(centres, HINGE_RADIUS * max(scene.weight, 0.4), Pen(COMPRESSION, 0.5, ARROWS, COMPRESSION))
    canvas.notes.append("Each filled dot is a plastic hinge.")
    if len(centres) > MOST_LABELLED_HINGES:
        return
    for centre, member, at in zip(centres, hinges.member, hinges.at, strict=True):
        text = f"{shortened(scene.model.members.ids[member])} at {number(at, scene.model.units.label('x'))}"
        canvas.label(text, around(centre, ring(-60), HINGE_RADIUS + 3), INK)

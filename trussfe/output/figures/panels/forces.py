"""Bars coloured by their forces, and the reactions."""

import numpy as np

from trussfe.model import FORCES, Floats
from trussfe.numerics.arrays import without_round_off
from trussfe.output.figures.bands import Band, bands
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.style import REACTION, with_unit
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.arrows import draw_actions
from trussfe.output.figures.symbols.colouring import colour_members, key_extremes, label_values
from trussfe.output.figures.symbols.inactive import Inactive, draw_inactive
from trussfe.output.figures.symbols.joints import draw_joints
from trussfe.output.figures.symbols.structure import draw_diaphragms, draw_members
from trussfe.output.figures.symbols.supports import draw_supports
from trussfe.results.results import Results


def panels(subject: Subject, view: str) -> Rows:
    scene = subject.scene
    shown = scene.shown_members
    if scene.cutout and not (shown[scene.geometry.bars].any() or scene.shown_nodes[scene.model.supports.node].any()):
        return subject.nothing("the part that is drawn has no bar and no support, so no forces; choose another view")
    forces = {case: bands(subject.results, ["N"], [case], with_lines=False, shown=shown)[0] for case in subject.cases}
    largest = max(np.abs(band.greater[scene.geometry.bars]).max(initial=0) for band in forces.values())
    return [[_panel(subject, case, band, largest) for case, band in forces.items()]]


def _panel(subject: Subject, case: int, forces: Band, largest: float) -> Canvas:
    scene = subject.scene
    title = "Reactions"
    if len(scene.shown(scene.geometry.bars)):
        title = with_unit("Bar forces", scene.model.units.label("N")) + " and reactions"
    canvas = scene.canvas(title)
    if scene.formulas:
        canvas.numbering = scene.formulas.of_forces(case)
    inactive = Inactive.of(subject.results, [case])
    bars = inactive.without_slack(scene.shown(scene.geometry.bars))
    draw_diaphragms(scene, canvas)
    draw_members(scene, canvas, members=scene.geometry.beams)
    colour_members(scene, canvas, bars, forces.greater[bars], largest)
    key_extremes(scene, canvas, forces, bars)
    draw_supports(scene, canvas)
    draw_joints(scene, canvas)
    draw_inactive(scene, canvas, inactive)
    supported = scene.model.supports.node
    is_shown = scene.shown_nodes[supported]
    reactions = _reactions(subject.results, case)[is_shown]
    draw_actions(scene, canvas, scene.nodes[supported[is_shown]], reactions, REACTION, "reactions")
    if subject.results.system.beds:
        canvas.notes.append("The push of the foundation is not drawn here: see its bearing.")
    elif not reactions.any() and (is_shown.any() or not scene.cutout):
        canvas.notes.append("Every reaction is zero.")
    label_values(scene, canvas, forces, bars)
    return canvas


def _reactions(results: Results, case: int) -> Floats:
    """(supports, 6), with zero for round-off and for what is unknown."""
    reactions = np.zeros((len(results.support_ids), 6))
    for column, dof in zip(np.nan_to_num(results.reactions[case]).T, results.model.dofs, strict=True):
        reactions[:, dof] = without_round_off(column, results.uncertainty(case, FORCES[dof]))
    return reactions

"""Axial force, shear, moment, torsion and stress along the members."""

from collections.abc import Sequence

import numpy as np

from trussfe.model import Ints, Model
from trussfe.output.figures import VIEWS
from trussfe.output.figures.bands import OF_BARS, Band, bands
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.style import COMPRESSION, FAINT, TENSION, Pen, number, tint, with_unit
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.colouring import colour_members, key_extremes, label_values
from trussfe.output.figures.symbols.diagram import MOMENTS, Diagram
from trussfe.output.figures.symbols.inactive import Inactive, draw_inactive
from trussfe.output.figures.symbols.joints import draw_joints
from trussfe.output.figures.symbols.structure import draw_diaphragms, draw_members
from trussfe.output.figures.symbols.supports import draw_supports
from trussfe.output.figures.symbols.vehicles import draw_position
from trussfe.output.pages.sentences import reversed_signs
from trussfe.results.diagrams import diagram_names
from trussfe.results.peaks import first_greatest

TITLES = {
    "N": "Axial force N",
    "Vy": "Shear force Vy",
    "Vz": "Shear force Vz",
    "Mz": "Bending moment Mz",
    "My": "Bending moment My",
    "T": "Torsion T",
    "stress": "Stress",
    "bearing": "Bearing of the foundation",
    "bearing_z": "Bearing of the foundation along local z",
    "bearing_x": "Bearing of the foundation along local x",
}


def results_drawn(model: Model, view: str) -> list[str]:
    """Those of a view's results that this kind of structure has."""
    known = OF_BARS if model.members.is_bar.all() else ("stress", *diagram_names(model))
    return [name for name in VIEWS[view].diagrams if name in known]


def all_results_drawn(model: Model) -> list[str]:
    return [name for view in VIEWS for name in results_drawn(model, view)]


def panels(subject: Subject, view: str) -> Rows:
    """A row for each of the view's results, such as Mz and My."""
    scene = subject.scene
    results = subject.results
    if not results.beam_ids and not subject.is_asked:  # the view of forces shows what matters
        return []
    names = results_drawn(scene.model, view)
    by_case = [bands(results, names, [case], not scene.crowded, scene.shown_members) for case in subject.cases]
    inactive = [Inactive.of(results, [case]) for case in subject.cases]
    rows = []
    for alike in zip(*by_case, strict=True):
        if not alike[0].known.any() and view != "stress":
            return subject.nothing(f"only bars are drawn, and they have no {view}; choose the view forces")
        if not alike[0].known.any():
            return subject.nothing("no member has a stress; give the members a section, or A and Wel_z")
        if subject.is_asked or any(band.extremes[:, scene.geometry.beams].any() for band in alike):
            cells = zip(alike, inactive, subject.cases, strict=True)
            rows.append([diagram_panel(scene, band, alike, each, case) for band, each, case in cells])
    return rows


def diagram_panel(
    scene: Scene, band: Band, alike: Sequence[Band], inactive: Inactive, case: int | None = None
) -> Canvas:
    """A diagram along each bending member, and a colour on each bar. It shares its scale with the bands `alike`."""
    title = f"{TITLES[band.name]}, envelope" if band.is_envelope else TITLES[band.name]
    canvas = scene.canvas(with_unit(title, scene.model.units.label(band.name)))
    if scene.formulas and case is not None:
        canvas.numbering = scene.formulas.of_diagram(case, band.name)
    has_no_diagrams = scene.crowded or not band.has_lines  # crowded ones would hide each other
    by_colour = band.known & (scene.model.members.is_bar | has_no_diagrams)
    coloured = inactive.without_slack(np.flatnonzero(by_colour))
    with_diagram = np.flatnonzero(band.known & ~by_colour)

    draw_diaphragms(scene, canvas)
    draw_members(scene, canvas, FAINT, inactive.without_slack(np.flatnonzero(~band.known)))
    draw_members(scene, canvas, members=with_diagram)
    colour_members(scene, canvas, coloured, band.greater[coloured], _largest(alike, coloured))
    draw_supports(scene, canvas, FAINT)
    draw_joints(scene, canvas)
    draw_inactive(scene, canvas, inactive)
    if band.largest:
        _draw_governing_vehicles(scene, canvas, band)
    if band.extremes[:, with_diagram].any():
        Diagram(scene, canvas, band, _largest(alike, with_diagram)).draw()
        if band.name in MOMENTS:
            side = "compression" if scene.sagging_up else "tension"
            canvas.notes += [f"Drawn on the {side} side.", *reversed_signs(scene.geometry, band.name)]
    elif len(with_diagram):
        canvas.notes.append("It is zero in every bending member.")

    if band.name == "stress":
        canvas.notes.append("The least and greatest elastic normal stress in each section; not a design-code check.")
        if not band.known[scene.shown_members].all():
            canvas.notes.append("The stress of a grey member is not known.")
    if band.is_envelope or not len(with_diagram):
        key_extremes(scene, canvas, band, np.flatnonzero(band.known))
    elif band.name in OF_BARS:
        _key_signs(canvas, band)
    colour_hides_a_range = band.is_envelope or (scene.crowded and len(scene.geometry.beams))
    if len(coloured) and colour_hides_a_range:
        what = "member" if has_no_diagrams else "bar"
        canvas.notes.append(f"Each {what} is coloured by its value of greatest magnitude.")
    label_values(scene, canvas, band, coloured)
    return canvas


def _largest(alike: Sequence[Band], members: Ints) -> float:
    return max(float(np.abs(band.extremes[:, members]).max(initial=0)) for band in alike)


def _draw_governing_vehicles(scene: Scene, canvas: Canvas, band: Band) -> None:
    side, member = divmod(first_greatest(np.abs(band.extremes).ravel()), len(scene.members))
    value = number(band.extremes[side, member], signed=True)
    draw_position(scene, canvas, band.position(scene.model, side, member), value)


def _key_signs(canvas: Canvas, band: Band) -> None:
    if band.extremes.max() > 0:
        canvas.keys.append((Pen(tint(TENSION, 0.5), 5), "tension"))
    if band.extremes.min() < 0:
        canvas.keys.append((Pen(tint(COMPRESSION, 0.5), 5), "compression"))

"""The canvases of one view."""

from collections.abc import Sequence
from importlib import import_module

from trussfe.analysis.stability.verdict import Stability
from trussfe.output.figures import VIEWS
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.style import FAINT
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.dimensions import with_space_axes
from trussfe.output.figures.symbols.structure import draw_members
from trussfe.results.results import Results

UNSOLVED = "The structure cannot carry this case on its own."


def view_rows(subject: Subject, name: str) -> Rows:
    """The rows of canvases of the view `name`; none if it has nothing to show."""
    view = VIEWS[name]
    if view.by_case and view.needs != "model" and not subject.cases:
        problem = f"a seismic or a moving case has no one state for the view {name}"
        return subject.nothing(f"{problem}; choose envelope or limits")
    if name == "tributary" and not subject.scene.model.loads.surfaces:
        return subject.nothing("the model has no surface loads to draw; add a load that has `surface`")
    if view.needs == "study" and not getattr(subject.studies, name):
        return []
    if view.needs == "mechanism" and not isinstance(subject.outcome, Stability):
        return subject.nothing("the structure is stable, so there is no mechanism to draw; leave out that view")
    rows = _rows_of_results(subject, name) if view.needs == "results" else _panels(subject, name)
    for row in rows:
        for canvas in row:
            canvas.notes += canvas.numbering.notes([*(label.text for label in canvas.labels), *canvas.notes])
    if not view.is_in_scene:
        return rows
    return [[canvas if canvas.is_chart else with_space_axes(subject.scene, canvas) for canvas in row] for row in rows]


def solved(results: Results, cases: Sequence[int]) -> list[int]:
    """Without the cases that the structure cannot carry on their own, whose results are all NaN."""
    return [case for case in cases if results.model.cases[case].varies or results.carried[case]]


def _panels(subject: Subject, name: str) -> Rows:
    module = import_module(f"trussfe.output.figures.panels.{VIEWS[name].module}")
    return module.panels(subject, name)


def _rows_of_results(subject: Subject, name: str) -> Rows:
    """A view never sees a case that has no results: a blank canvas stands in for that."""
    if not isinstance(subject.outcome, Results):
        return []
    by_case = VIEWS[name].by_case
    cases = solved(subject.outcome, subject.cases)
    enveloped = solved(subject.outcome, subject.enveloped)
    has_results = bool(cases if by_case else enveloped)
    if not has_results:
        if not subject.is_asked and name != "forces":  # one view is enough to say so
            return []
        blanks = len(subject.cases) if by_case else 1
        return [[_blank(subject.scene) for _ in range(blanks)]]

    rows = _panels(subject._replace(cases=cases, enveloped=enveloped), name)
    if by_case:
        for place, case in enumerate(subject.cases):
            if case not in cases:
                for row in rows:
                    row.insert(place, _blank(subject.scene))
    return rows


def _blank(scene: Scene) -> Canvas:
    canvas = scene.canvas("No results")
    draw_members(scene, canvas, FAINT)
    canvas.notes.append(UNSOLVED)
    return canvas

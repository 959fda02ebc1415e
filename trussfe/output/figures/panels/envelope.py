"""The least and greatest of each result along the members, over several cases."""

from trussfe.errors import named
from trussfe.output.figures.bands import Band, bands
from trussfe.output.figures.panels.diagrams import all_results_drawn, diagram_panel
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.inactive import Inactive


def panels(subject: Subject, view: str) -> Rows:
    scene = subject.scene
    cases = scene.model.cases
    has_range = len(subject.enveloped) > 1 or cases[subject.enveloped[0]].varies
    if not has_range and not subject.is_asked:
        return []
    names = all_results_drawn(scene.model)
    found = bands(subject.results, names, subject.enveloped, not scene.crowded, scene.shown_members)
    telling = [band for band in found if _is_telling(scene, band)]
    inactive = Inactive.of(subject.results, subject.enveloped)
    canvases = [diagram_panel(scene, band, [band], inactive) for band in telling or found[:1]]
    if has_range:
        covered = named("case", [shortened(cases[case].name) for case in subject.enveloped], 5)
        for canvas in canvases:
            canvas.notes.insert(0, f"Over {covered}.")
    return [[canvas] for canvas in canvases]


def _is_telling(scene: Scene, band: Band) -> bool:
    if band.name == "stress" and not band.known[scene.geometry.beams].any():  # a bar's only repeats its force
        return False
    return bool(band.largest)

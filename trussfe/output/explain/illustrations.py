"""The figures of a working. What draws them is imported only for a format that shows them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from trussfe.model import Model
from trussfe.output.document.blocks import Block, Figure, Illustration
from trussfe.results.results import Results
from trussfe.results.working.matrices import Working
from trussfe.results.working.response import FloatOrExactResults

if TYPE_CHECKING:
    from trussfe.analysis.exact.system import ExactSystem
    from trussfe.output.figures.paper.canvas import Canvas
    from trussfe.output.figures.scene import Scene
    from trussfe.results.exact.response import ExactResponse

RESULT_VIEWS = ("forces", "axial", "shear", "moment", "torsion")


@dataclass(frozen=True)
class _ResultFigures:
    working: Working
    results: FloatOrExactResults
    case: int
    sagging_up: bool = False

    def __call__(self) -> list[Figure]:
        return _of_results(self.working, self.results, self.case, self.sagging_up)


def model_figures(working: Working, cases: Sequence[int]) -> Illustration:
    """The model with its names, and the loads of each case."""
    return Illustration(partial(_of_model, working, cases))


def result_figures(working: Working, results: FloatOrExactResults, case: int) -> Illustration:
    """The structure as a free body, and its diagrams."""
    return Illustration(_ResultFigures(working, results, case))


def drawn_sagging_up(blocks: list[Block]) -> list[Block]:
    """The same blocks, with each moment drawn on the side that it compresses."""
    found: list[Block] = []
    for block in blocks:
        if isinstance(block, Illustration) and isinstance(block.figures, _ResultFigures):
            found.append(Illustration(replace(block.figures, sagging_up=True)))
        else:
            found.append(block)
    return found


def _exact_scene(system: "ExactSystem", response: "ExactResponse | None" = None, sagging_up: bool = False) -> "Scene":
    """At the sample values, and labelled with formulas."""
    from trussfe.output.figures.formulas import Formulas
    from trussfe.output.figures.scene import Scene

    return Scene(system.floats.model, sagging_up=sagging_up, formulas=Formulas(system, response))


def scene_of(working: Working) -> "Scene":
    from trussfe.output.figures.scene import Scene

    return _exact_scene(working.exact) if working.is_exact else Scene(working.model)


def _of_model(working: Working, cases: Sequence[int]) -> list[Figure]:
    from trussfe.output.figures.subject import Subject
    from trussfe.output.figures.views import view_rows

    if not working.whole:
        return []
    scene = scene_of(working)
    (canvases,) = view_rows(Subject(scene, None, cases), "model")
    return titled_figures(scene.model, canvases, cases)


def _of_results(working: Working, results: FloatOrExactResults, case: int, sagging_up: bool) -> list[Figure]:
    from trussfe.output.figures.scene import Scene
    from trussfe.output.figures.subject import Subject
    from trussfe.output.figures.views import view_rows

    if not working.whole:
        return []
    if isinstance(results, Results):
        subject = Subject(Scene(results.model, sagging_up=sagging_up), results, [case])
    else:
        subject = Subject(_exact_scene(results.system, results, sagging_up), results.floats, [case])
    canvases = [canvas for view in RESULT_VIEWS for row in view_rows(subject, view) for canvas in row]
    return titled_figures(subject.scene.model, canvases, [case] * len(canvases))


def titled_figures(model: Model, canvases: "list[Canvas]", cases: Sequence[int]) -> list[Figure]:
    """`cases` has that of each canvas."""
    from trussfe.output.figures.paper.sketch import sketch_of
    from trussfe.output.report.drawings import figures

    found = []
    for figure, canvas, case in zip(figures(canvases), canvases, cases, strict=False):
        title = figure.title
        if model.loads.names != ["default"]:
            title += f" ({model.cases[case].name})"
        found.append(figure._replace(title=title, sketch=partial(sketch_of, canvas)))
    return found

"""`trussfe.plot`: which views and cases a figure shows, and the analyses that they need."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from trussfe.analysis.stability.verdict import Stability
from trussfe.api import analyses
from trussfe.api.arguments import as_list
from trussfe.api.within import cutout_within
from trussfe.errors import CollapseError, MechanismError, ModelError, listed, named
from trussfe.messages import MessageKind, Messages
from trussfe.model import Model, features
from trussfe.output.figures import MOST_MODES, ONLY_MODEL_DRAWN, VIEWS, is_sagging_up
from trussfe.output.figures.page import figure_page
from trussfe.output.figures.panels.diagrams import results_drawn
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Studies, Subject
from trussfe.output.figures.viewpoint import Angle
from trussfe.progress import stage
from trussfe.results.influence import Influence
from trussfe.results.modes import Buckling, Vibration
from trussfe.results.plastic import PlasticCollapse
from trussfe.results.results import Results
from trussfe.results.steel import SteelDesign
from trussfe.system.assembly import System

if TYPE_CHECKING:
    from trussfe.output.figures.formulas import Formulas
    from trussfe.results.exact.results import ExactResults

Drawable = Model | Results | Buckling | PlasticCollapse | Vibration | Influence | SteelDesign
VIEW_OF_ANSWER = {
    Buckling: "buckling",
    PlasticCollapse: "collapse",
    Vibration: "vibration",
    Influence: "influence",
    SteelDesign: "utilisation",
}
MOST_CASES = 3  # that are drawn one by one
MOST_MATCHED_CASES = 6  # likewise, of those that fit a pattern
BUCKLING_MODES = 3
VIBRATION_MODES = 6

FIGURE = features.Capability("a figure", supports=(*features.SOLVABLE, features.SYMBOLS))
CASES_NOT_DRAWN = MessageKind("cases-not-drawn", "note", "The figure has no room for some of the cases.")


class PlotRequest(NamedTuple):
    """The options of `trussfe plot`."""

    views: Sequence[str] = ()
    cases: Sequence[str] = ()
    local_axes: bool = False
    angle: tuple[float, float] | None = None
    modes: int | None = None
    path: str | None = None
    of: str | None = None
    sagging_up: bool = False
    within: str | None = None


def plot(
    subject: "Drawable | ExactResults",
    *,
    views: str | Sequence[str] = (),
    cases: str | Sequence[str] = (),
    local_axes: bool = False,
    angle: tuple[float, float] | None = None,
    count: int | None = None,
    moments: str = "tension-side",
    within: str | None = None,
) -> Figure:
    """The figure of `trussfe plot`, for a model or the answer of an analysis.

    That may be the answer of `solve`, `design`, `buckle`, `collapse`, `modes` or `influence`.
    It needs no display; save it with `savefig`. `count` is the number of modes to draw.
    `views` are those of `--view`, such as model, moment or envelope; by default, all that have something to show.
    `cases` are names or patterns of load cases or combinations. `angle` is the turn and tilt of the viewpoint of a
    space model, in degrees. A mechanism is drawn as such; asking for its results raises `MechanismError`.
    With `moments="sagging-up"`, a moment is drawn on the side that it compresses.
    `within` is a place, such as the floor `z=L1` or the elevation `y=0`, to draw alone and square on.
    Exact results, and a model with a symbol that has no value, are labelled with formulas.
    """
    sagging_up = is_sagging_up(moments)
    request = PlotRequest(
        as_list(views), as_list(cases), local_axes, angle, count, sagging_up=sagging_up, within=within
    )
    figure, _ = draw(subject, request)
    return figure


def draw(subject: "Drawable | ExactResults", request: PlotRequest) -> tuple[Figure, Messages]:
    """Run what the views need, and draw them. Returns the figure, and the messages of that work."""
    if not isinstance(subject, Drawable) or (isinstance(subject, Model) and subject.unvalued):
        return _draw_exactly(subject, request)
    return _draw(subject, request, Messages())


def _draw_exactly(subject: "Model | ExactResults", request: PlotRequest) -> tuple[Figure, Messages]:
    from trussfe.api.exact_plot import at_samples
    from trussfe.results.exact.results import ExactResults

    if not isinstance(subject, Model | ExactResults):
        raise ModelError(
            f"expected a model or results, not {type(subject).__name__}; give what load, solve, design, buckle, "
            "collapse, modes or influence returns"
        )
    model = subject if isinstance(subject, Model) else subject.model
    FIGURE.require(model)
    views = _chosen_views(model, model, request)
    messages = Messages()
    with analyses.time_limit_if_exact(model, asked=True):
        sampled, formulas = at_samples(subject, views, messages)
        return _draw(sampled, request, messages, formulas)


def _draw(
    subject: Drawable, request: PlotRequest, messages: Messages, formulas: "Formulas | None" = None
) -> tuple[Figure, Messages]:
    """With `formulas`, the subject is at their sample values, and what was found in numbers is not told."""
    model = subject if isinstance(subject, Model) else subject.model
    FIGURE.require(model)
    views = _chosen_views(subject, model, request)
    named_cases = _named_cases(model, request.cases)
    angle = _checked_angle(model, request.angle)
    cutout = cutout_within(model, request.within)

    outcome: Results | Stability | None = None
    if isinstance(subject, Results):
        outcome = subject
    elif not formulas:
        outcome = _outcome(model, views, named_cases, messages)
    candidates = model.cases.standing(named_cases or _default_cases(subject, model))
    studies = _studies(subject, model, request._replace(views=views), candidates)
    if "utilisation" in views:
        studies = studies._replace(utilisation=_steel_design(subject, model, outcome, named_cases))
    elif model.steel.code and not views and isinstance(outcome, Results) and not formulas:
        from trussfe.studies.design.unasked import design_if_possible

        studies = studies._replace(utilisation=design_if_possible(outcome, sorted(named_cases), messages))
    for found in outcome, *studies:
        if found is not None and not formulas:
            messages.extend(found.messages)

    stage("drawing")
    drawn = _drawn_cases(model, candidates, request, studies)
    if isinstance(outcome, Stability):
        drawn = drawn[:1]
    drawing = Subject(
        scene=Scene(model, angle, request.sagging_up, formulas, cutout),
        outcome=outcome,
        cases=drawn,
        enveloped=named_cases or model.cases.for_envelope(),
        local_axes=request.local_axes,
        is_asked=bool(views),
        studies=studies,
        modes=request.modes,
    )
    wanted = model.cases.standing(sorted(named_cases) or model.cases.typed())
    passed_over = [model.cases[case].name for case in wanted if case not in drawn]
    page = figure_page(drawing, views, passed_over, messages.warnings)
    if page.not_drawn:
        messages.add(CASES_NOT_DRAWN, f"not drawn: {named('case', page.not_drawn)}; --case chooses what is drawn")
    return page.figure, messages


def _chosen_views(subject: Drawable, model: Model, request: PlotRequest) -> list[str]:
    """The views that were asked for, checked against the other options. None means all that have something to show."""
    views = list(request.views)
    if request.of:
        views.append("influence")
    if not views and type(subject) in VIEW_OF_ANSWER:
        views.append(VIEW_OF_ANSWER[type(subject)])
    offered = [name for name, view in VIEWS.items() if not view.diagrams or results_drawn(model, name)]
    for view in views:
        if view not in offered:
            raise ModelError(f"this {model.kind} has no view '{view}'; choose among {listed(offered, 20)}")
    wants_influence = "influence" in views or request.path
    if wants_influence and not request.of and not isinstance(subject, Influence):
        raise ModelError("an influence line needs its result, as in --of AB.Mz@2.5; in Python, plot(influence(...))")
    if request.modes is not None:
        if "buckling" not in views and "vibration" not in views:
            raise ModelError("a count is the number of modes to draw; choose the view buckling or vibration too")
        if request.modes not in range(1, MOST_MODES + 1):
            raise ModelError(f"{request.modes} modes cannot be drawn; ask for 1 to {MOST_MODES}")
    if views and request.local_axes:
        views.insert(0, "model")
    return list(dict.fromkeys(views))


def _checked_angle(model: Model, angle: tuple[float, float] | None) -> Angle | None:
    if angle is None:
        return None
    if model.dimension < 3:
        raise ModelError(f"a {model.kind} is drawn face on; an angle is for a space model")
    if np.shape(angle) != (2,) or not np.isfinite(angle).all():
        raise ModelError("the angle must be two finite numbers, the turn and the tilt in degrees")
    return Angle(*angle)


def _named_cases(model: Model, patterns: Sequence[str]) -> list[int]:
    """In the order in which they were named."""
    cases = [case for pattern in patterns for case in model.cases.named([pattern])]
    return list(dict.fromkeys(cases))


def _default_cases(subject: Drawable, model: Model) -> list[int]:
    """Those of a buckling or a collapse analysis; else the combinations that stand still; else the load cases."""
    cases = model.cases
    if isinstance(subject, Buckling):
        return [cases.names.index(name) for name in subject.by_case]
    if isinstance(subject, PlasticCollapse):
        return [cases.names.index(name) for name in subject.factors]
    return cases.combinations(cases.standing()) or cases.shown(cases.standing())


def _drawn_cases(model: Model, cases: list[int], request: PlotRequest, studies: Studies) -> list[int]:
    """The first few. Where buckling or collapse is drawn and not all have room, those with the lowest factors.

    The first combinations of a code differ little, so its load cases are drawn in their place.
    """
    most = max(MOST_MATCHED_CASES, len(request.cases)) if request.cases else MOST_CASES
    factored = studies.buckling or studies.collapse
    if factored and len(cases) > most:
        factors = factored.factors
        cases = sorted(cases, key=lambda case: np.fmin.reduce(np.append(factors[model.cases[case].name], np.inf)))
    elif model.load_code and len(cases) > most and not request.cases:
        cases = [case for case in model.cases.typed(model.cases.standing()) if not model.cases[case].combines]
    return cases[:most]


def _outcome(model: Model, views: Sequence[str], cases: list[int], messages: Messages) -> Results | Stability | None:
    """The results, or the diagnosis of a mechanism. If there is neither, and no view was asked for, it warns."""
    needs = {VIEWS[view].needs for view in views}
    if views and needs <= {"model", "study"}:
        return None
    try:
        return analyses.solve_in_numbers(model, cases=cases)
    except CollapseError as error:
        if "path" in views:
            hint = "The view `buckling` draws the path as far as it is stable."
            raise CollapseError(f"{error}\n{hint}", error.diagnosis, error.cases) from None
        if views:
            raise
        for line in str(error).splitlines():
            messages.add(ONLY_MODEL_DRAWN, f"only the model is drawn. {line.removesuffix('.')}")
    except MechanismError as error:
        if views and "mechanism" not in needs:
            raise
        return error.diagnosis
    except ModelError as error:
        if views or not _lacks_stiffness(model):
            raise
        for problem in error.problems:
            messages.add(ONLY_MODEL_DRAWN, f"only the model is drawn, as it cannot be solved: {problem}")
    return None


def _steel_design(
    subject: Drawable, model: Model, outcome: Results | Stability | None, cases: list[int]
) -> SteelDesign:
    from trussfe.studies.design.study import steel_design

    if isinstance(subject, SteelDesign) and not cases:
        return subject
    if isinstance(outcome, Results):
        return steel_design(outcome, sorted(cases))
    return analyses.design(model, [model.cases[case].name for case in cases])


def _lacks_stiffness(model: Model) -> bool:
    return bool(np.isnan(System(model).k).any())


def _studies(subject: Drawable, model: Model, request: PlotRequest, cases: Sequence[int]) -> Studies:
    """Each is made only for a view that is asked for by name. What `subject` has found already is used again."""
    names = [model.cases[case].name for case in cases]
    buckling = None
    vibration = None
    influence = None
    collapse = None
    if "buckling" in request.views and names:
        if isinstance(subject, Buckling) and set(names) <= set(subject.by_case):
            buckling = subject
        else:
            buckling = analyses.buckle(model, int(request.modes or BUCKLING_MODES), names)
    if "collapse" in request.views and names:
        if isinstance(subject, PlasticCollapse) and set(names) <= set(subject.factors):
            collapse = subject
        else:
            collapse = analyses.collapse(model, names)
    if "vibration" in request.views:
        if isinstance(subject, Vibration):
            vibration = subject
        else:
            vibration = analyses.modes(model, int(request.modes or VIBRATION_MODES))
    if "influence" in request.views:
        if isinstance(subject, Influence):
            influence = subject
        else:
            influence = analyses.influence(model, request.path, request.of or "")
    return Studies(buckling, vibration, influence, collapse)

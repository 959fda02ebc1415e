"""The figure that holds the views, with its title and footnotes."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import named
from trussfe.model import Model
from trussfe.output.figures import EXACT_VIEWS, VIEWS
from trussfe.output.figures.paper import layout
from trussfe.output.figures.paper.layout import PanelGroup
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.views import view_rows
from trussfe.output.pages.check_page import verdict_line
from trussfe.output.pages.sentences import case_title, exactness

MOST_WARNINGS = 5
NOT_TO_SCALE = "The proportions are those of sample values of the symbols."


class FigurePage(NamedTuple):
    figure: Figure
    not_drawn: list[str]  # the cases that its footnote names


def figure_page(subject: Subject, views: Sequence[str], passed_over: list[str], warnings: Sequence[str]) -> FigurePage:
    """Draw these views, or all if there are none. `passed_over` names the cases that `subject` has no room for."""
    model = subject.scene.model
    cutout = subject.scene.cutout
    title = ", ".join(filter(None, [model.title, cutout.place])) if cutout else model.title
    formulas = subject.scene.formulas
    views = views or (EXACT_VIEWS if formulas else list(VIEWS))
    by_case = [row for name in views if VIEWS[name].by_case for row in view_rows(subject, name)]
    overall = [row for name in views if not VIEWS[name].by_case for row in view_rows(subject, name)]
    titles = []
    if by_case and model.cases.names != ["default"]:
        titles = [_case_title(subject.scene, case) for case in subject.cases]
    warning_lines = [f"Warning: {warning}." for warning in warnings[:MOST_WARNINGS]]

    if isinstance(subject.outcome, Stability):
        for (canvas,) in by_case:
            canvas.notes = [f"{case_name}." for case_name in titles] + canvas.notes
        groups = _groups_by_case(model, by_case + overall)
        return FigurePage(layout.compose(title, verdict_line(subject.outcome), groups, warning_lines), [])

    footnotes = _how_to_read(subject, has_cases=bool(by_case)) + warning_lines
    not_drawn = passed_over if by_case and subject.cases else []
    if not_drawn:
        footnotes.append(f"Not drawn: {named('case', not_drawn)}.")
    is_of_one_case = list(subject.enveloped) == list(subject.cases[:1])
    if is_of_one_case or not subject.cases:
        subtitle = "".join(titles)
        groups = _groups_by_case(model, by_case + overall)
    else:
        subtitle = ""
        groups = _groups_by_case(model, by_case, titles, overall)
    return FigurePage(layout.compose(title, subtitle, groups, footnotes), not_drawn)


def _case_title(scene: Scene, case: int) -> str:
    if scene.formulas:
        return case_title(scene.formulas.model, case, scene.formulas.field)
    return case_title(scene.model, case)


def _how_to_read(subject: Subject, has_cases: bool) -> list[str]:
    model = subject.scene.model
    has_modes = subject.studies.buckling or subject.studies.vibration
    lines = []
    if subject.scene.cutout:
        lines.append(subject.scene.cutout.caption)
    if subject.scene.formulas:
        lines.append(exactness(subject.scene.formulas.field))
    if subject.scene.has_symbols:
        lines.append(NOT_TO_SCALE)
    if has_cases and len(subject.cases) > 1 and not has_modes and not subject.studies.collapse:
        lines.append("All the cases are drawn to the same scales.")
    if model.analysis != "first-order" and subject.outcome is not None:
        lines.append(f"The results are those of a {model.analysis} analysis.")
    if subject.studies.buckling and model.varying.cases:
        lines.append(f"Buckling is not found for the {model.varying.kinds} cases.")
    if has_modes:
        lines.append("A mode has a shape, but no size: it is drawn just large enough to see.")
    return lines


def _groups_by_case(
    model: Model, by_case: Rows, titles: Sequence[str] = (), overall: Rows | None = None
) -> list[PanelGroup]:
    """As many cases side by side as a page has room for, the rest below them, and last what covers all cases."""
    overall = overall or []
    most = layout.most_columns([canvas for row in by_case + overall for canvas in row])
    cases = len(by_case[0]) if by_case else 0
    groups = []
    for first in range(0, cases, most):
        columns = slice(first, first + most)
        groups.append(_group(model, [row[columns] for row in by_case], titles[columns], most))
    if overall:
        headings = ["The structure as a whole"] if by_case else []
        groups.append(_group(model, overall, headings, most))
    return groups


def _group(model: Model, rows: Rows, headings: Sequence[str], most_columns: int) -> PanelGroup:
    """One column of canvases flows into several, but the diagrams of a beam stay under each other, to line up."""
    if len(rows[0]) == 1 and model.dimension > 1:
        return PanelGroup(layout.arranged([row[0] for row in rows], most_columns), headings)
    return PanelGroup(rows, headings)

"""The report's chapters on a model that is solved."""

from collections.abc import Iterator, Sequence
from copy import copy

from trussfe.errors import named
from trussfe.output.document.blocks import Block, Chapter, Paragraph, Tabs
from trussfe.output.document.prose import say
from trussfe.output.figures import VIEWS
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Studies, Subject
from trussfe.output.figures.views import UNSOLVED, solved, view_rows
from trussfe.output.pages.headlines import headlines
from trussfe.output.pages.limit_sheets import limits_sheet
from trussfe.output.pages.sentences import case_title, has_vehicles, listed_cases, moving_lines, seismic_lines
from trussfe.output.pages.sheets import case_sheets, envelope_sheets, weights_sheet
from trussfe.output.pages.summary_sheets import forces_sheet
from trussfe.output.report import viewer
from trussfe.output.report.drawings import figures, view_figures
from trussfe.output.report.findings import Findings
from trussfe.output.report.governing import CasePeaks
from trussfe.output.report.modes import mode_chapters
from trussfe.output.report.use_sheets import use_sheets
from trussfe.results.results import Results
from trussfe.results.tables import CASE_TABLES
from trussfe.studies.summary.summary import Summary

FEW_MEMBERS_IN_SPACE = 60  # in a drawing of more, the diagrams and their labels hide each other
MOST_GOVERNING_ROWS = 60
LARGE_MODEL_CASES = 2
LARGE_MODEL_VIEWS = ("forces", "deflected", "path")  # of a case; the envelope has the diagrams


def result_chapters(scene: Scene, results: Results, findings: Findings) -> Iterator[Block]:
    assert findings.summary
    design = findings.summary.design
    cases = results.model.cases
    enveloped = solved(results, findings.cases or cases.for_envelope())
    peaks = CasePeaks(results, solved(results, cases.standing(findings.cases or cases.shown())))
    governing = peaks.governing(cases.standing(enveloped) or peaks.cases)
    if results.model.dimension == 3 and not scene.cutout and scene.member_count > FEW_MEMBERS_IN_SPACE:
        scene = _in_colours(scene)
    has_envelope = len(enveloped) > 1 or bool(cases.varying(enveloped))
    is_abridged = has_envelope and not scene.labelled
    if is_abridged:
        governing = governing[:LARGE_MODEL_CASES]
    in_full = sorted({*cases.standing(findings.cases_by_name), *governing})
    subject = Subject(scene, results, in_full, enveloped, studies=Studies(utilisation=design))

    if has_envelope:
        yield from _envelope_chapters(subject, findings.summary)
    if cases.seismic(findings.cases or None):
        from trussfe.output.pages.seismic_sheets import mode_sheets

        yield Chapter("Earthquakes", [Paragraph(seismic_lines(results.model, cases.seismic())), *mode_sheets(results)])
    if results.of_storeys.is_building:
        from trussfe.output.pages.storey_sheets import worst_storey_blocks

        yield Chapter("Storeys", list(worst_storey_blocks(results, enveloped)))
    yield from _use_and_weight(subject)
    if design:
        from trussfe.output.report.steel import steel_chapters

        yield from steel_chapters(subject, design)
    yield from mode_chapters(scene, findings.modes)
    if len(peaks.cases) > 1:
        yield Chapter("Cases", [*peaks.sheets(), say("{}", _guide(results, in_full, peaks.cases))])
    if in_full:
        yield _case_tabs(subject, is_abridged and not findings.cases_by_name)


def _in_colours(scene: Scene) -> Scene:
    """A scene in which a result colours each member, and only the greatest values have labels."""
    plain = copy(scene)
    plain.labelled = False
    plain.crowded = True
    return plain


def _envelope_chapters(subject: Subject, summary: Summary) -> Iterator[Chapter]:
    """One for each limit state, since a design never mixes their forces."""
    cases = subject.scene.model.cases
    for state in "ULS", None, "SLS":
        family = [case for case in subject.enveloped if cases[case].limit_state == state]
        if family:
            title = f"{state} envelope" if state else "Envelope"
            is_for_strength = state != "SLS" or family == subject.enveloped
            blocks = _envelope(subject._replace(enveloped=family), summary, is_for_strength)
            yield Chapter(f"{title} of {listed_cases([cases[case].name for case in family])}", blocks)


def _envelope(subject: Subject, summary: Summary, is_for_strength: bool) -> Iterator[Block]:
    model = subject.scene.model
    if model.cases.varying(subject.enveloped) and has_vehicles(model):
        *_, how_to_read_a_position = moving_lines(model)
        yield say("{}", how_to_read_a_position)
    if is_for_strength:
        forces = summary.forces_in(subject.enveloped, MOST_GOVERNING_ROWS)
        if forces.rows:
            yield forces_sheet(model, forces, subject.enveloped, MOST_GOVERNING_ROWS)
        yield from view_figures(subject._replace(is_asked=True), "envelope")
    tables = [name for name in CASE_TABLES if name != "end_forces"]
    yield from envelope_sheets(subject.results, subject.enveloped, tables)


def _use_and_weight(subject: Subject) -> Iterator[Chapter]:
    results = subject.results
    weight = weights_sheet(results)
    if results.limits:
        blocks: list[Block] = [limits_sheet(results), *view_figures(subject, "limits"), *use_sheets(results)]
        if weight:
            yield Chapter("Limits and weight", [*blocks, weight])
        else:
            yield Chapter("Limits", blocks)
    elif weight:
        yield Chapter("Weight", [weight._replace(title="By section")])


def _guide(results: Results, in_full: Sequence[int], every_case: Sequence[int]) -> str:
    sentences = [f"The full results of {named('case', [results.cases[case] for case in in_full])} follow."]
    if len(in_full) > 1:
        sentences.append("Their diagrams and deflected shapes share one scale.")
    if len(in_full) < len(every_case):
        sentences.append("To see another case, name it with --case.")
    return " ".join(sentences)


def _case_tabs(subject: Subject, is_abridged: bool) -> Tabs:
    """It opens at the first case that is in the envelope."""
    views = [name for name, view in VIEWS.items() if view.by_case and view.needs == "results"]
    if is_abridged:
        views = list(LARGE_MODEL_VIEWS)
    rows = [row for name in views for row in view_rows(subject, name)]
    model = subject.scene.model
    chapters = []
    for place, case in enumerate(subject.cases):
        title = "Results" if model.cases.names == ["default"] else case_title(model, case)
        chapters.append(Chapter(title, _case(subject, case, [row[place] for row in rows])))
    enveloped = [place for place, case in enumerate(subject.cases) if case in subject.enveloped]
    names = [model.cases[case].name for case in subject.cases]
    return Tabs("Load case", names, chapters, opening=min(enveloped, default=0))


def _case(subject: Subject, case: int, canvases: list[Canvas]) -> Iterator[Block]:
    results = subject.results
    if not results.carried[case]:
        yield say("{}", UNSOLVED)
        return
    yield Paragraph(headlines(results, case))
    yield viewer.of_forces(subject.scene, results, case)
    yield from figures(canvases)
    for name in CASE_TABLES:
        yield from case_sheets(results, name, case)

"""What the report says, and in what order."""

from collections.abc import Iterator, Sequence
from importlib.resources import files

from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import CollapseError, counted
from trussfe.messages import Messages
from trussfe.output.document.blocks import Block, Chapter, Document, Heading, Paragraph, Tabs, Verdict
from trussfe.output.document.prose import say
from trussfe.output.figures.cutout import Cutout
from trussfe.output.figures.panels.mechanism import fix_line, fix_panel, mode_panel, modes_drawn, travel
from trussfe.output.figures.panels.model import load_panel, model_panel
from trussfe.output.figures.panels.moving import moving_panels
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.span_loads import heaviest_span_load
from trussfe.output.pages.check_page import count_lines, critical_line, verdict_line
from trussfe.output.pages.sentences import case_title, conventions, model_summary, notes_on_tables
from trussfe.output.pages.summary_page import RunFindings, untitled_summary
from trussfe.output.report import viewer
from trussfe.output.report.drawings import panel_figures
from trussfe.output.report.findings import Findings
from trussfe.output.report.input_sheets import limit_sheets, settings, structure_sheets
from trussfe.output.report.load_sheets import load_sheets
from trussfe.output.report.modes import buckling_verdicts, mode_chapters
from trussfe.output.report.results import result_chapters
from trussfe.version import __version__

MOST_LOAD_FIGURES = 8
MOST_CROWDED_LOAD_FIGURES = 2


def report_document(findings: Findings, sagging_up: bool = False, cutout: Cutout | None = None) -> Document:
    script = "".join(_resource(name) for name in ("viewer.js", "player.js", "report.js"))
    return Document(_blocks(findings, sagging_up, cutout), styles=_resource("report.css"), script=script)


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _blocks(findings: Findings, sagging_up: bool, cutout: Cutout | None) -> Iterator[Block]:
    scene = Scene(findings.stability.system.model, sagging_up=sagging_up, cutout=cutout)
    results = findings.results
    yield from _opening(findings)
    if cutout:
        yield Paragraph([f"{cutout.caption} The verdict and the tables cover the whole structure."], "note")
    yield Chapter("Input: the structure", _structure(scene, findings))
    yield Chapter("Input: loads and limits" if scene.model.limits else "Input: loads", _loads(scene))
    if results:
        yield Chapter("Stability", _stability(findings.stability))
        yield from result_chapters(scene, results, findings)
    elif isinstance(findings.failure, CollapseError):
        yield from mode_chapters(scene, findings.modes)
    else:
        yield from _mechanism(scene, findings.stability, findings.cases)
    yield viewer.shared_parts(scene, has_modes=bool(findings.modes.buckling or findings.modes.vibration))


def _opening(findings: Findings) -> Iterator[Block]:
    model = findings.stability.system.model
    yield Heading(model.title or model.kind.capitalize(), 1)
    if model.project:
        yield Paragraph([f"{key}: {text}" for key, text in model.project.items()])
    if findings.summary:
        outcome = RunFindings(len(findings.messages.warnings))
        yield from untitled_summary(
            findings.summary, outcome, f"Analysed by trussfe {__version__}. The details follow."
        )
        yield from buckling_verdicts(findings.modes)
        yield from _messages(findings.messages)
    else:
        yield from _failure(findings)


def _messages(messages: Messages) -> Iterator[Block]:
    if messages.warnings:
        yield Paragraph([f"Warning: {warning}" for warning in messages.warnings], "warning")
    if messages.notes:
        yield Paragraph([f"Note: {note}" for note in messages.notes], "note")


def _failure(findings: Findings) -> Iterator[Block]:
    """Why there are no results."""
    stability = findings.stability
    model = stability.system.model
    about = f"{model_summary(model)} {model.analysis.capitalize()} elastic analysis by trussfe {__version__}."
    yield Paragraph([about, *conventions(stability.system.geometry)], "quiet")
    yield Verdict(verdict_line(stability), "good" if stability.stands else "bad")
    if isinstance(findings.failure, CollapseError):
        for line in str(findings.failure).splitlines():
            yield Verdict(line, "bad")
    if findings.messages.warnings:
        yield Verdict(f"{counted(len(findings.messages.warnings), 'warning')}.", "wary")
    yield from _messages(findings.messages)
    yield from _counts(stability)


def _stability(stability: Stability) -> Iterator[Block]:
    yield Verdict(verdict_line(stability), "good" if stability.stands else "bad")
    yield from _counts(stability)


def _counts(stability: Stability) -> Iterator[Block]:
    if not stability.stands:
        yield say("It is not solved. {}", fix_line(stability))
    else:
        yield say("{}", critical_line(stability))
    yield Paragraph(count_lines(stability), "aligned")


def _structure(scene: Scene, findings: Findings) -> Iterator[Block]:
    lines = settings(scene.model)
    if findings.results:
        lines += notes_on_tables(scene.geometry)
    if lines:
        yield Paragraph(lines)
    yield from panel_figures(scene, [model_panel(scene)])
    yield from structure_sheets(scene.model, findings.parameter_values)


def _loads(scene: Scene) -> Iterator[Block]:
    model = scene.model
    # A sway case only repeats the downward loads, and its rows are in the tables.
    load_cases = [case for case in model.cases.typed(model.cases.standing()) if not model.cases[case].combines]
    is_unnamed = [model.cases[case].name for case in load_cases] == ["default"]
    drawn = load_cases[: MOST_CROWDED_LOAD_FIGURES if scene.crowded else MOST_LOAD_FIGURES]
    heaviest = heaviest_span_load(scene, drawn)
    canvases = [load_panel(scene, case, heaviest, "Loads" if is_unnamed else case_title(model, case)) for case in drawn]
    yield from panel_figures(scene, canvases + moving_panels(scene))
    if len(drawn) < len(load_cases):
        yield say("{}", f"The first {len(drawn)} of {len(load_cases):,} load cases are drawn.")
    if model.loads.surfaces:
        from trussfe.output.report.surfaces import surface_blocks

        yield from surface_blocks(scene)
    yield from load_sheets(model)
    yield from limit_sheets(model)


def _mechanism(scene: Scene, found: Stability, cases: Sequence[int]) -> Iterator[Block]:
    standing = scene.model.cases.standing(cases)
    case = standing[0] if standing else 0
    count = modes_drawn(scene, found)
    yield Chapter("How to make it stable", panel_figures(scene, [fix_panel(scene, found)]))
    names = [str(index + 1) for index in range(count)]
    yield Tabs("Mechanism", names, (_mechanism_mode(scene, found, index, case) for index in range(count)))
    if found.mechanisms > count:
        yield say("{}", f"{found.mechanisms - count:,} more are not drawn; trussfe check describes more of them.")


def _mechanism_mode(scene: Scene, found: Stability, index: int, case: int) -> Chapter:
    """The canvas's own title and notes become the chapter's."""
    mode = found.modes[index]
    canvas = mode_panel(scene, found, index, case)
    title = canvas.title
    description = Paragraph([*canvas.notes, mode.loading])
    canvas.title = "How it moves"
    canvas.notes = []
    moves = travel(scene, found, mode, case)
    return Chapter(title, [description, viewer.of_movement(scene, moves), *panel_figures(scene, [canvas])])

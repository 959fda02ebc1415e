"""Members and nodes coloured by how much of their limits they use."""

import numpy as np

from trussfe.model import Bools
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import unit
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import ARROWS, FAINT, GREY, PAPER, Pen
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.grades import (
    GRADE_PENS,
    HUGE,
    NO_GRADE,
    GradedUses,
    GradeWords,
    draw_member_grades,
    label_member_uses,
)
from trussfe.output.figures.symbols.joints import draw_joints
from trussfe.output.figures.symbols.structure import draw_diaphragms
from trussfe.output.figures.symbols.supports import draw_supports
from trussfe.output.figures.symbols.vehicles import draw_position, position_text
from trussfe.output.pages.limit_sheets import percent_used
from trussfe.results.limit_check import LimitCheck, LimitUse
from trussfe.results.peaks import first_greatest
from trussfe.results.results import Results

WORDS = GradeWords(beyond="a limit is broken", without="no limit on the member")
MOST_NODES_LABELLED = 12


def panels(subject: Subject, view: str) -> Rows:
    scene = subject.scene
    results = subject.results
    if all(found.subject == "structure" for found in results.limit_uses):
        for check in results.limits:
            if check.not_checked:
                return subject.nothing(f"the limit on {check.of} is not checked: {check.not_checked}")
        return subject.nothing("the model sets no limit on a member or a node; add a table of limits")
    is_drawn_already = subject.studies.utilisation and all(check.of == "utilisation" for check in results.limits)
    if is_drawn_already and not subject.is_asked:
        return []
    canvas = scene.canvas("Use of the limits")
    of_members = _worst_uses(results, "member", scene.shown_members)
    of_nodes = _worst_uses(results, "node", scene.shown_nodes)
    draw_diaphragms(scene, canvas)
    draw_member_grades(scene, canvas, of_members, WORDS, of_nodes.grade.tolist())
    _draw_discs(scene, canvas, of_nodes)
    draw_supports(scene, canvas, FAINT)
    draw_joints(scene, canvas, GREY)
    label_member_uses(scene, canvas, of_members)
    _label_nodes(scene, canvas, of_nodes)
    checked = [check for check in results.limits if not check.not_checked]
    governing = max(checked or results.limits, key=lambda check: (not check.ok, check.ratio or 0))
    draw_position(scene, canvas, governing.position, "the worst use")

    canvas.notes.append("Each member shows its worst use of any limit, in any case that the limit covers.")
    if (of_nodes.grade != NO_GRADE).any():
        canvas.notes.append("A disc is the worst node of a limit, or one that breaks it.")
    if checked:
        canvas.notes.append(_governing_line(results, governing))
    canvas.notes += _whole_structure_lines(results)
    return [[canvas]]


def _worst_uses(results: Results, subject: str, is_shown: Bools) -> GradedUses:
    count = len(is_shown)
    use = np.full(count, -1.0)
    ok = np.ones(count, dtype=bool)
    is_checked = np.ones(count, dtype=bool)
    for found in results.full_limit_uses:
        if found.subject == subject:
            marked = _marked(found)
            items = found.items[marked]
            use[items] = np.maximum(use[items], found.use[marked])
            ok[found.items] &= found.ok
            is_checked[found.items] &= found.is_checked
    return GradedUses.of(use, ok, is_checked, is_shown)


def _marked(found: LimitUse) -> Bools:
    """A disc on every node would hide the joints, so a limit marks only its worst one, and those that break it."""
    if found.subject == "member":
        return np.ones(len(found.use), dtype=bool)
    marked = ~found.ok
    marked[first_greatest(found.use.clip(max=HUGE))] = True
    return marked & (found.use > 0)


def _draw_discs(scene: Scene, canvas: Canvas, uses: GradedUses) -> None:
    radius = 4.5 * max(scene.weight, 0.5)
    for grade, pen in enumerate(GRADE_PENS):
        canvas.dots(scene.nodes[uses.grade == grade], radius, Pen(PAPER, 0.6, ARROWS, pen.colour))


def _label_nodes(scene: Scene, canvas: Canvas, uses: GradedUses) -> None:
    limited = np.flatnonzero(uses.grade != NO_GRADE)
    worst_first = limited[np.argsort(-uses.percent[limited], kind="stable")]
    most = MOST_NODES_LABELLED if scene.labelled else 1
    for node in worst_first[:most]:
        text = f"{shortened(scene.model.nodes.ids[node])}: {uses.words(node)}"
        canvas.label(text, around(scene.nodes[node], unit(scene.outward[node]), 6), uses.colour(node), bold=True)


def _governing_line(results: Results, check: LimitCheck) -> str:
    line = f"The limit on {check.of} governs"
    if check.subject != "structure":
        line += f" for {check.subject} {shortened(check.id)}"
    if check.case and len(results.model.cases) > 1:
        line += f", under {shortened(check.case)}"
    if check.position:
        line += f" ({position_text(check.position)})"
    return line + "."


def _whole_structure_lines(results: Results) -> list[str]:
    lines = []
    for check in results.limits:
        if check.subject != "structure":
            continue
        opening = f"The limit on {check.of} is for the whole structure, and is"
        if check.not_checked:
            lines.append(f"The limit on {check.of} is {check.verdict}.")
        elif not check.ok:
            lines.append(f"{opening} BROKEN.")
        elif check.ratio is not None:
            lines.append(f"{opening} {percent_used(check):g} % used.")
    return lines

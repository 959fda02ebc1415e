"""Members and nodes coloured by how much of their limits they use."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import unit
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.spots import around
from trussfe.output.figures.paper.style import ARROWS, FAINT, GREY, MEMBERS, PAPER, Pen
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.colouring import FEW, label_member, label_order
from trussfe.output.figures.symbols.joints import draw_joints
from trussfe.output.figures.symbols.structure import draw_diaphragms, draw_members
from trussfe.output.figures.symbols.supports import draw_supports
from trussfe.output.figures.symbols.vehicles import draw_position, position_text
from trussfe.output.pages.limit_sheets import percent_used
from trussfe.results.limit_check import LimitCheck, LimitUse
from trussfe.results.peaks import first_greatest
from trussfe.results.results import Results

# Each is wider than the last, so that they can be told apart without colour too.
GRADES = {
    "up to 50 %": Pen("#3d8fc4", 1.5),
    "50 to 80 %": Pen("#00795a", 2.4, MEMBERS + 0.1),
    "80 to 100 %": Pen("#b88400", 3.3, MEMBERS + 0.2),
    "a limit is broken": Pen("#c4220a", 4.6, MEMBERS + 0.3),
}
GRADE_TOPS = [50, 80, 100]  # percent
NO_LIMIT = -1
HUGE = 1e6  # a use beyond this, as of a limit of zero, is not given as a number
MOST_NODES_LABELLED = 12


class _WorstUses(NamedTuple):
    """For each member, or for each node."""

    percent: Floats
    grade: Ints  # its place in `GRADES`, or NO_LIMIT

    def words(self, item: int) -> str:
        return f"{self.percent[item]:.0f} %" if self.percent[item] < HUGE else "broken"

    def colour(self, item: int) -> str:
        return list(GRADES.values())[self.grade[item]].colour


def percent(use: Floats, ok: Bools, decimals: int = 1) -> Floats:
    """Rounding never makes a broken limit look met."""
    rounded = (100 * use).round(decimals)
    return np.where(ok, rounded, np.maximum(rounded, 100 + 0.1**decimals))


def panels(subject: Subject, view: str) -> Rows:
    scene = subject.scene
    results = subject.results
    if all(found.subject == "structure" for found in results.limit_uses):
        for check in results.limits:
            if check.not_checked:
                return subject.nothing(f"the limit on {check.of} is not checked: {check.not_checked}")
        return subject.nothing("the model sets no limit on a member or a node; add a table of limits")
    canvas = scene.canvas("Use of the limits")
    of_members = _worst_uses(results, "member", scene.shown_members)
    of_nodes = _worst_uses(results, "node", scene.shown_nodes)
    draw_diaphragms(scene, canvas)
    _draw_grades(scene, canvas, of_members.grade, of_nodes.grade)
    draw_supports(scene, canvas, FAINT)
    draw_joints(scene, canvas, GREY)
    _label_members(scene, canvas, of_members)
    _label_nodes(scene, canvas, of_nodes)
    checked = [check for check in results.limits if not check.not_checked]
    governing = max(checked or results.limits, key=lambda check: (not check.ok, check.ratio or 0))
    draw_position(scene, canvas, governing.position, "the worst use")

    canvas.notes.append("Each member shows its worst use of any limit, in any case that the limit covers.")
    if (of_nodes.grade != NO_LIMIT).any():
        canvas.notes.append("A disc is the worst node of a limit, or one that breaks it.")
    canvas.notes.append(_governing_line(results, governing))
    canvas.notes += _whole_structure_lines(results)
    return [[canvas]]


def _worst_uses(results: Results, subject: str, is_shown: Bools) -> _WorstUses:
    count = len(is_shown)
    use = np.full(count, -1.0)
    ok = np.ones(count, dtype=bool)
    for found in results.limit_uses:
        if found.subject == subject:
            marked = _marked(found)
            items = found.items[marked]
            use[items] = np.maximum(use[items], found.use[marked])
            ok[found.items] &= found.ok
    use[~is_shown] = -1
    shown = percent(use, ok | ~is_shown, decimals=0)
    return _WorstUses(shown, np.where(use < 0, NO_LIMIT, np.searchsorted(GRADE_TOPS, shown)))


def _marked(found: LimitUse) -> Bools:
    """A disc on every node would hide the joints, so a limit marks only its worst one, and those that break it."""
    if found.subject == "member":
        return np.ones(len(found.use), dtype=bool)
    marked = ~found.ok
    marked[first_greatest(found.use.clip(max=HUGE))] = True
    return marked & (found.use > 0)


def _draw_grades(scene: Scene, canvas: Canvas, of_members: Ints, of_nodes: Ints) -> None:
    draw_members(scene, canvas, FAINT, np.flatnonzero(of_members == NO_LIMIT))
    radius = 4.5 * max(scene.weight, 0.5)
    for grade, (words, pen) in enumerate(GRADES.items()):
        width = pen.width * max(scene.weight, 0.15 * grade)
        canvas.draw(scene.members[of_members == grade], pen._replace(width=width))
        canvas.dots(scene.nodes[of_nodes == grade], radius, Pen(PAPER, 0.6, ARROWS, pen.colour))
        if grade in of_members or grade in of_nodes:
            canvas.keys.append((pen, words))
    if NO_LIMIT in of_members[scene.shown_members]:
        canvas.keys.append((Pen(FAINT, 1.5), "no limit on the member"))


def _label_members(scene: Scene, canvas: Canvas, uses: _WorstUses) -> None:
    worst = first_greatest(uses.percent.clip(max=HUGE))
    are_few = scene.member_count < FEW
    for member in label_order(scene, uses.percent, [worst]):
        if uses.grade[member] != NO_LIMIT:
            label_member(scene, canvas, member, uses.words(member), uses.colour(member), member == worst, are_few)


def _label_nodes(scene: Scene, canvas: Canvas, uses: _WorstUses) -> None:
    limited = np.flatnonzero(uses.grade != NO_LIMIT)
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

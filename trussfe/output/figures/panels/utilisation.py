"""Members coloured by their utilisation in a steel design."""

import numpy as np

from trussfe.errors import named
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.style import FAINT, GREY
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.grades import GradedUses, GradeWords, draw_member_grades, label_member_uses
from trussfe.output.figures.symbols.joints import draw_joints
from trussfe.output.figures.symbols.structure import draw_diaphragms
from trussfe.output.figures.symbols.supports import draw_supports
from trussfe.output.pages.steel_page import group_lines, shown_utilisation
from trussfe.results.steel import SteelDesign

WORDS = GradeWords(beyond="fails", without="rigid link")


def panels(subject: Subject, view: str) -> Rows:
    scene = subject.scene
    design = subject.studies.utilisation
    assert design is not None
    members = [design.members.get(name) for name in scene.model.members.ids]
    use = np.array([member.utilisation if member else -1.0 for member in members])
    is_checked = np.array([not (member and member.not_checked) for member in members])
    uses = GradedUses.of(use, use <= 1, is_checked, scene.shown_members)

    canvas = scene.canvas(f"Utilisation to {design.code}")
    draw_diaphragms(scene, canvas)
    draw_member_grades(scene, canvas, uses, WORDS)
    draw_supports(scene, canvas, FAINT)
    draw_joints(scene, canvas, GREY)
    label_member_uses(scene, canvas, uses)
    cases = [shortened(scene.model.cases[case].name) for case in design.cases]
    canvas.notes.append(f"Each member shows its worst check, in {named('case', cases, 3)}.")
    canvas.notes += _governing_lines(design)
    return [[canvas]]


def _governing_lines(design: SteelDesign) -> list[str]:
    """A sentence on the worst member, if it has anything to say."""
    lines = group_lines(design)
    if not lines:
        return []
    name = shortened(lines[0].worst)
    member = design.members[lines[0].worst]
    if member.verdict == "NOT CHECKED":
        return [f"Member {name} is not checked: {member.not_checked[0]}."]
    check = member.governing
    if check is None:
        return []
    use = f"{shown_utilisation(check.utilisation):g} in {check.title.lower()}"
    return [f"Member {name} governs, with {use} ({check.clause})."]

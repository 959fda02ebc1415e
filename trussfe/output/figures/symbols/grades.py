"""Members coloured and labelled by how much they use of what is allowed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.style import FAINT, MEMBERS, SLACK, Pen
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.colouring import FEW, label_member, label_order
from trussfe.output.figures.symbols.structure import draw_members
from trussfe.results.peaks import first_greatest

# Each is wider than the last, or dashed, so that they can be told apart without colour too.
GRADE_PENS = (
    Pen("#3d8fc4", 1.5),
    Pen("#00795a", 2.4, MEMBERS + 0.1),
    Pen("#b88400", 3.3, MEMBERS + 0.2),
    Pen("#c4220a", 4.6, MEMBERS + 0.3),
    Pen(SLACK, 3.3, MEMBERS + 0.25, dashed=True),
)
GRADE_TOPS = [50, 80, 100]  # percent
NOT_CHECKED = 4
NO_GRADE = -1
HUGE = 1e6  # a use beyond this, as of a limit of zero, is not given as a number


class GradeWords(NamedTuple):
    """For the key."""

    beyond: str  # of a use over 100 %
    without: str  # of a member that has no grade


class GradedUses(NamedTuple):
    """For each member, or for each node."""

    percent: Floats
    grade: Ints  # its place in `GRADE_PENS`, or NO_GRADE

    @classmethod
    def of(cls, use: Floats, ok: Bools, is_checked: Bools, is_shown: Bools) -> GradedUses:
        """A negative use has no grade. What fails is graded so, even if it is not checked in full."""
        use = np.where(is_shown, use, -1.0)
        shown = percent(use, ok | ~is_shown, decimals=0)
        grade = np.select([use < 0, ok & ~is_checked], [NO_GRADE, NOT_CHECKED], np.searchsorted(GRADE_TOPS, shown))
        return cls(shown, grade)

    def words(self, item: int) -> str:
        if self.grade[item] == NOT_CHECKED:
            return "not checked"
        return f"{self.percent[item]:.0f} %" if self.percent[item] < HUGE else "broken"

    def colour(self, item: int) -> str:
        return GRADE_PENS[self.grade[item]].colour


def percent(use: Floats, ok: Bools, decimals: int = 1) -> Floats:
    """Rounding never makes a broken limit look met."""
    rounded = (100 * use).round(decimals)
    return np.where(ok, rounded, np.maximum(rounded, 100 + 0.1**decimals))


def draw_member_grades(
    scene: Scene, canvas: Canvas, uses: GradedUses, words: GradeWords, other_grades: Sequence[int] = ()
) -> None:
    """With a key to their grades, and to the `other_grades` that the canvas shows."""
    draw_members(scene, canvas, FAINT, np.flatnonzero(uses.grade == NO_GRADE))
    keys = ["up to 50 %", "50 to 80 %", "80 to 100 %", words.beyond, "not checked"]
    for grade, (key, pen) in enumerate(zip(keys, GRADE_PENS, strict=True)):
        width = pen.width * max(scene.weight, 0.15 * grade)
        canvas.draw(scene.members[uses.grade == grade], pen._replace(width=width))
        if grade in uses.grade or grade in other_grades:
            canvas.keys.append((pen, key))
    if NO_GRADE in uses.grade[scene.shown_members]:
        canvas.keys.append((Pen(FAINT, 1.5), words.without))


def label_member_uses(scene: Scene, canvas: Canvas, uses: GradedUses) -> None:
    worst = first_greatest(uses.percent.clip(max=HUGE))
    are_few = scene.member_count < FEW
    for member in label_order(scene, uses.percent, [worst]):
        if uses.grade[member] != NO_GRADE:
            label_member(scene, canvas, member, uses.words(member), uses.colour(member), member == worst, are_few)

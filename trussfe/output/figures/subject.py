"""What a view is given to draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import ModelError
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.scene import Scene
from trussfe.results.influence import Influence
from trussfe.results.modes import Buckling, Vibration
from trussfe.results.plastic import PlasticCollapse
from trussfe.results.results import Results

if TYPE_CHECKING:
    from trussfe.results.steel import SteelDesign

Rows = list[list[Canvas]]


class Studies(NamedTuple):
    """What analyses other than `solve` have found. Each is named as its view is."""

    buckling: Buckling | None = None
    vibration: Vibration | None = None
    influence: Influence | None = None
    collapse: PlasticCollapse | None = None
    utilisation: SteelDesign | None = None


class Subject(NamedTuple):
    scene: Scene
    outcome: Results | Stability | None
    cases: Sequence[int]  # drawn one by one, and all to one scale
    enveloped: Sequence[int] = ()
    local_axes: bool = False
    is_asked: bool = False  # the view was chosen by name, so it is drawn even if it has little to show
    studies: Studies = Studies()
    modes: int | None = None  # the most to draw

    @property
    def results(self) -> Results:
        assert isinstance(self.outcome, Results)
        return self.outcome

    def nothing(self, reason: str) -> Rows:
        """For a view that cannot be drawn: it is refused if it was asked for, and otherwise left out."""
        if self.is_asked:
            raise ModelError(reason)
        return []

"""Bars that are slack, and supports that their nodes have lifted off."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.errors import named
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import left_of, ring, unit
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.spots import along, around
from trussfe.output.figures.paper.style import ARROWS, MEMBERS, SLACK, Pen
from trussfe.output.figures.scene import Scene
from trussfe.results.results import Results

WAVELENGTH = 16.0
MOST_LABELLED = 12  # of each kind


class Inactive(NamedTuple):
    slack: Ints = np.zeros(0, dtype=int)  # members
    lifted: Ints = np.zeros(0, dtype=int)  # nodes

    @classmethod
    def of(cls, results: Results, cases: Sequence[int]) -> "Inactive":
        """What is slack or lifted in every one of these cases."""
        slack = results.solution.slack
        lifted = results.solution.lifted
        if slack is None or lifted is None or results.model.cases.varying(cases):
            return cls()
        members = np.flatnonzero(slack[:, cases].all(axis=1))
        nodes = results.model.supports.node[lifted[:, cases].all(axis=1)]
        return cls(members, nodes)

    def without_slack(self, members: Ints) -> Ints:
        return members[~np.isin(members, self.slack)]


def draw_inactive(scene: Scene, canvas: Canvas, inactive: Inactive, members: Floats | None = None) -> None:
    """A wavy line for a slack bar, and a crossed ring for a support. `members` gives the ends of a moved structure."""
    if members is None:
        members = scene.members
    inactive = Inactive(scene.shown(inactive.slack), inactive.lifted[scene.shown_nodes[inactive.lifted]])
    pen = Pen(SLACK, 1.2 * max(scene.weight, 0.5), MEMBERS + 0.6)
    if len(inactive.slack):
        _draw_waves(canvas, members[inactive.slack], pen)
        ids = [shortened(scene.model.members.ids[bar]) for bar in inactive.slack]
        canvas.keys.append((pen, f"slack (wavy): {named('bar', ids)}"))
    if len(inactive.lifted):
        _draw_crossed_rings(canvas, scene.nodes[inactive.lifted])
        ids = [shortened(scene.model.nodes.ids[node]) for node in inactive.lifted]
        canvas.keys.append((pen, f"lifted off (crossed): {named('node', ids)}"))


def _draw_waves(canvas: Canvas, bars: Floats, pen: Pen) -> None:
    starts = bars[:, 0]
    chords = bars[:, 1] - starts
    lengths = norms(chords)[:, None]
    waves = (lengths / WAVELENGTH).round().clip(2, 30)
    shares = np.linspace(0, 1, 8 * int(waves.max()) + 1)
    offsets = np.minimum(2.2, lengths / 15) * np.sin(2 * np.pi * waves * shares)
    lines = starts[:, None] + shares[:, None] * chords[:, None]
    canvas.draw(lines + offsets[..., None] * left_of(unit(chords))[:, None], pen)
    if len(bars) <= MOST_LABELLED:
        for start, end in bars:
            canvas.label("slack", along(start, end, 4.5), SLACK, tolerance=0.3)


def _draw_crossed_rings(canvas: Canvas, nodes: Floats) -> None:
    are_few = len(nodes) <= MOST_LABELLED
    radius = 9 if are_few else 4
    centres = nodes - [0, radius]
    canvas.dots(centres, radius, Pen(SLACK, 1.2, ARROWS, SLACK + "18"))
    canvas.draw(centres[:, None, None] + radius * ring([[45, 225], [135, 315]]), Pen(SLACK, 1.2, ARROWS))
    if are_few:
        for centre in centres:
            canvas.label("lifts off", around(centre, ring(-90), 13), SLACK, bold=True)

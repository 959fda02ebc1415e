"""Distributed loads, as blocks of arrows whose height is to scale."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.output.figures.paper.canvas import SHADE, Canvas
from trussfe.output.figures.paper.directions import left_of, unit
from trussfe.output.figures.paper.spots import Spot, along, around, facing_first
from trussfe.output.figures.paper.style import ARROWS, FILLS, LOAD, Pen, compound_unit, tint
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.arrows import END_ON, MOST_LABELLED, draw_arrows, draw_field
from trussfe.output.figures.symbols.load_sums import load_axes, totals
from trussfe.results.peaks import first_greatest

LOWEST = 7.0  # of a block
HIGHEST = 22.0
TRAIN_HEIGHT = 5
LABEL_HEIGHT = 13  # the room between two blocks
LABEL_WIDTH = 45.0  # about that of a load with its unit
ARROW_SPACING = 13.0


class _Component(NamedTuple):
    is_projected: bool
    is_local: bool
    axis: int


class _Stance(NamedTuple):
    """How a load stands against its member, on the paper."""

    back: Floats  # from the member towards the side that the load is drawn on
    is_lengthwise: bool
    pulls: bool


class _DrawnLoad(NamedTuple):
    """One component of a load, on one member."""

    member: int
    span: Floats
    line: Floats  # the loaded stretch, on the paper
    values: Floats  # at its two ends
    direction: Floats  # in global axes, of a positive value
    component: _Component
    stance: _Stance

    @property
    def length(self) -> float:
        return float(norms(self.line[1] - self.line[0]))

    @property
    def side(self) -> tuple[int, bool]:
        """Its member, and whether it is on the left of that. Loads on one side are stacked."""
        return self.member, bool(self.stance.back @ left_of(self.line[1] - self.line[0]) > 0)


class _Stacked(NamedTuple):
    span: Floats
    top: float  # how far from the member the next load must start


def heaviest_span_load(scene: Scene, cases: Sequence[int]) -> float:
    heaviest = 0.0
    for case in cases:
        _, intensities = _summed(scene, scene.model.cases[case].factors)
        heaviest = max(heaviest, float(np.abs(intensities).max(initial=0)))
    return heaviest


def draw_span_loads(scene: Scene, canvas: Canvas, factors: Floats, heaviest: float) -> None:
    """`heaviest` is the intensity that is drawn at full height. Many loads are drawn as one small arrow each."""
    given = scene.model.loads.distributed
    rows, intensities = _summed(scene, factors)
    members = given.member[rows]
    axes = load_axes(scene, members, given.local[rows])
    lines = scene.on_members(members, given.span[rows])
    lengths = scene.lengths[members]
    are_mostly_short = lengths[lengths < 2 * ARROW_SPACING].sum() > lengths.sum() / 2
    if len(rows) > MOST_LABELLED or (len(rows) > 8 and are_mostly_short):
        at_greater_end = intensities[np.arange(len(rows)), norms(intensities).argmax(axis=1)]
        vectors = np.einsum("ri,rij->rj", at_greater_end, axes)
        draw_field(scene, canvas, lines.mean(axis=1), vectors, LOAD, "span loads", _unit_label(scene))
        return
    loads = []
    for place, axis in np.argwhere(intensities.any(axis=1)).tolist():
        row = rows[place]
        values = intensities[place, :, axis]
        direction = axes[place, axis]
        component = _Component(bool(given.projected[row]), bool(given.local[row]), axis)
        stance = _stance(scene, lines[place], direction * np.sign(_greater(values)))
        loads.append(_DrawnLoad(members[place], given.span[row], lines[place], values, direction, component, stance))
    _draw_stacked(scene, canvas, loads, heaviest)


def _draw_stacked(scene: Scene, canvas: Canvas, loads: list[_DrawnLoad], heaviest: float) -> None:
    stacks: dict[tuple[int, bool], list[_Stacked]] = defaultdict(list)
    labels = []
    for run in _runs(loads):
        start = max(_first_free_level(load, stacks[load.side]) for load in run)
        for load in run:
            heights = (HIGHEST * np.abs(load.values) / heaviest).clip(LOWEST)
            heights *= np.sign(load.values * _greater(load.values))
            height = TRAIN_HEIGHT if load.stance.is_lengthwise else heights.max()
            stacks[load.side].append(_Stacked(load.span, start + height + LABEL_HEIGHT))
            own_labels = _draw_load(scene, canvas, load, _base_line(scene, load, run, start), heights)
            if not _is_labelled_next_door(load, run):
                labels += own_labels
    for text, spots in labels:  # last, so that they keep clear of every load
        canvas.label(text, spots, LOAD)


def _is_labelled_next_door(load: _DrawnLoad, run: list[_DrawnLoad]) -> bool:
    """Whether it is too short for a label, and the same even load goes on over a longer or an earlier member."""
    if load.length >= LABEL_WIDTH or load.values[0] != load.values[1]:
        return False
    for other in run:
        is_same = np.allclose(other.values, load.values) and np.allclose(other.direction, load.direction, atol=1e-3)
        has_priority = (round(other.length), -other.member) > (round(load.length), -load.member)
        if is_same and has_priority and _continues(load, other):
            return True
    return False


def _first_free_level(load: _DrawnLoad, stack: list[_Stacked]) -> float:
    start, end = load.span
    return max((below.top for below in stack if below.span[0] < end and start < below.span[1]), default=2.5)


def _base_line(scene: Scene, load: _DrawnLoad, run: list[_DrawnLoad], start: float) -> Floats:
    """The line that a load stands on: beside its member, or for a projected load, on the projection."""
    back = load.stance.back
    base = load.line + start * back
    if load.component.is_projected and not load.stance.is_lengthwise and scene.model.dimension < 3:
        level = start + max((other.line @ back).max() for other in run)
        return base + (level - base @ back)[:, None] * back
    return base


def _unit_label(scene: Scene) -> str:
    return compound_unit(scene.model.units, "{force}/{length}")


def _summed(scene: Scene, factors: Floats) -> tuple[Ints, Floats]:
    """A row of the model's distributed loads for each loaded stretch, and its (2, 3) intensities."""
    given = scene.model.loads.distributed
    keys = [given.projected, given.member, given.local, *given.span.T]
    rows, sums = totals(keys, given.intensity.reshape(-1, 6), factors[given.case] * scene.shown_members[given.member])
    return rows, sums.reshape(-1, 2, 3)


def _greater(values: Floats) -> float:
    """The value of greater magnitude, with its sign."""
    return float(values[first_greatest(np.abs(values))])


def _stance(scene: Scene, line: Floats, direction: Floats) -> _Stance:
    seen = direction @ scene.camera
    across = left_of(unit(line[1] - line[0]))
    if abs(unit(seen) @ across) < 0.25 or norms(seen) <= END_ON:
        above = across if across @ [-0.01, 1] > 0 else -across
        return _Stance(above, is_lengthwise=bool(norms(seen) > END_ON), pulls=False)
    back = -unit(seen)
    # A load on a wall or a roof is drawn outside it, even if it pulls; weight always rests on top.
    is_weight = back[1] >= 0.99
    is_inside = back @ (line.mean(axis=0) - scene.size / 2) < -5
    if scene.model.dimension == 2 and is_inside and not is_weight:
        return _Stance(-back, is_lengthwise=False, pulls=True)
    return _Stance(back, is_lengthwise=False, pulls=False)


def _runs(loads: list[_DrawnLoad]) -> list[list[_DrawnLoad]]:
    """Loads that carry on from each other, and so are drawn at one level. The longest runs lie nearest the members."""
    runs: list[list[_DrawnLoad]] = []
    for load in loads:
        joined = []
        apart = []
        for run in runs:
            if any(_continues(load, other) for other in run):
                joined += run
            else:
                apart.append(run)
        runs = [*apart, [*joined, load]]
    return sorted(runs, key=lambda run: (run[0].component.is_projected, -len(run)))


def _continues(first: _DrawnLoad, second: _DrawnLoad) -> bool:
    if first.component != second.component or first.stance.pulls != second.stance.pulls:
        return False
    ends_meet = norms(first.line[:, None] - second.line) < 1e-6
    values_agree = np.isclose(first.values[:, None], second.values, rtol=1e-9, atol=0)
    return bool((ends_meet & values_agree).any())


def _draw_load(
    scene: Scene, canvas: Canvas, load: _DrawnLoad, base: Floats, heights: Floats
) -> list[tuple[str, list[Spot]]]:
    """Returns its labels, each with its spots."""
    values = load.values
    back = load.stance.back
    greater = _greater(values)
    ending = " projected" if load.component.is_projected else ""
    seen = np.sign(greater) * load.direction @ scene.camera
    if norms(seen) <= END_ON:
        top = base + heights[:, None] * back  # laid flat, with no arrows to pass for a load in the plane of the paper
        _draw_outline(canvas, base, top)
        ending += " ⊙" if greater * load.direction @ np.cross(*scene.camera.T) > 0 else " ⊗"
    elif load.stance.is_lengthwise:
        top = base + 3 * back
        _draw_train(canvas, top, unit(seen), values / greater)
    else:
        top = base + heights[:, None] * back
        _draw_block(canvas, base, top, load.stance.pulls)

    def words(value: float) -> str:
        return canvas.numbering.text(abs(value), _unit_label(scene)) + ending

    if values[0] == values[1]:
        return [(words(greater), facing_first(along(top[0], top[1], 2.5), back))]
    return [(words(values[end]), around(top[end], back, 2)) for end in np.flatnonzero(values)]


def _draw_block(canvas: Canvas, base: Floats, top: Floats, pulls: bool) -> None:
    """Arrows between two lines."""
    count = max(round(float(norms(base[1] - base[0])) / ARROW_SPACING), 1) + 1
    on_top = np.linspace(top[0], top[1], count)
    on_base = np.linspace(base[0], base[1], count)
    visible = norms(on_base - on_top) > 3
    _draw_outline(canvas, base, top)
    if pulls:
        draw_arrows(canvas, on_base[visible], on_top[visible], LOAD, 0.6, solid=False)
    else:
        draw_arrows(canvas, on_top[visible], on_base[visible], LOAD, 0.6, solid=False)


def _draw_outline(canvas: Canvas, base: Floats, top: Floats) -> None:
    canvas.draw([*base, *top[::-1]], Pen("none", 0, FILLS, tint(LOAD, 0.08)), solid=False)
    canvas.draw(top, Pen(LOAD, 0.8, ARROWS), solid=False)
    canvas.reserve(base, top, SHADE)


def _draw_train(canvas: Canvas, line: Floats, way: Floats, shares: Floats) -> None:
    """Arrows one behind another, for a load along the member. They turn round where its share is negative."""
    count = max(int(norms(line[1] - line[0]) / ARROW_SPACING), 1)
    middles = np.linspace(line[0], line[1], 2 * count + 1)[1::2]
    is_reversed = np.linspace(shares[0], shares[1], 2 * count + 1)[1::2] < 0
    halves = 5 * np.where(is_reversed[:, None], -way, way)
    draw_arrows(canvas, middles - halves, middles + halves, LOAD, 0.6)

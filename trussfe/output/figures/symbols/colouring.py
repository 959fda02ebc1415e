"""Members coloured and labelled by one value each."""

import numpy as np

from trussfe.errors import named
from trussfe.model import Floats, Ints
from trussfe.output.figures.bands import GREATEST, LEAST, Band
from trussfe.output.figures.paper import lettering
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import ring
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.paper.spots import along, around
from trussfe.output.figures.paper.style import CLEAR, FAINT, MEMBERS, Pen, number, sign_colour, tint
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.vehicles import position_text
from trussfe.results.peaks import first_greatest

LEVELS = 12  # a few pens, not one a member, keep a large model quick
MOST_LABELS = 400
FEW = 30  # with fewer members, each gets its label even if that covers some ink


def colour_members(scene: Scene, canvas: Canvas, members: Ints, values: Floats, largest: float) -> None:
    """Wider for a greater share of `largest`; where they are crowded, darker too."""
    levels = np.sign(values) * np.ceil(LEVELS * np.abs(values) / (largest or 1) - 1e-9).clip(1)
    for level in np.unique(levels).tolist():
        canvas.draw(scene.members[members[levels == level]], _pen_of_level(scene, level))


def _pen_of_level(scene: Scene, level: float) -> Pen:
    if level == 0:
        return Pen(FAINT, 1.1 * scene.weight, dashed=scene.labelled)
    share = abs(level) / LEVELS
    colour = sign_colour(level)
    layer = MEMBERS + share / 2
    if scene.crowded:
        return Pen(tint(colour, 0.2 + 0.8 * share**0.6), scene.weight * (1.5 + 5 * share), layer)
    return Pen(colour, scene.weight * (0.9 + 2.5 * share), layer)


def key_extremes(scene: Scene, canvas: Canvas, band: Band, members: Ints) -> None:
    """A key to the greatest value of each sign among these members."""
    words = {1: "tension", -1: "compression"} if band.name in ("N", "stress") else {1: "positive", -1: "negative"}
    for side, sign in (GREATEST, 1), (LEAST, -1):
        sizes = sign * band.extremes[side, members]
        if not (sizes > 0).any():
            continue
        key = words[sign]
        if not scene.has_symbols:
            key += f", up to {_peak_words(scene, band, side, members[first_greatest(sizes)])}"
        canvas.keys.append((Pen(sign_colour(sign), 2.6), key))


def _peak_words(scene: Scene, band: Band, side: int, member: int) -> str:
    """The value, its member, and in an envelope the case that gives it."""
    model = scene.model
    value = number(band.extremes[side, member], model.units.label(band.name), signed=True)
    words = f"{value} in member {shortened(model.members.ids[member])}"
    if not band.is_envelope:
        return words
    words += f", under {shortened(model.cases[band.governing_case(side, member)].name)}"
    position = band.position(model, side, member)
    if position:
        words += f" ({position_text(position)})"
    return words


def label_values(scene: Scene, canvas: Canvas, band: Band, members: Ints) -> None:
    """The two extremes always; the rest, greatest first, where they have room. A member with both signs gets both."""
    least, most = band.extremes[:, members]
    reverses = (least < 0) & (most > 0)
    reversing_bars = members[reverses & scene.model.members.is_bar[members]]
    if len(reversing_bars):
        ids = [shortened(scene.model.members.ids[bar]) for bar in reversing_bars]
        canvas.notes.append(f"The sign changes in {named('bar', ids)}.")
    values = np.concatenate([np.where(reverses, most, band.greater[members]), least[reverses]])
    owners = np.concatenate([members, members[reverses]])
    peaks = [first_greatest(sign * values) for sign in (1, -1) if (sign * values > 0).any()]
    for place in label_order(scene, np.abs(values), peaks):
        text = canvas.numbering.text(values[place], signed=True)
        colour = sign_colour(values[place])
        label_member(scene, canvas, owners[place], text, colour, place in peaks, is_one_of_few=len(members) < FEW)


def label_order(scene: Scene, sizes: Floats, peaks: list[int]) -> list[int]:
    """Indices of `sizes`: the peaks, and then, unless the picture is crowded, the greatest of the rest."""
    if scene.crowded:
        return peaks
    greatest = np.argsort(-sizes, kind="stable")[:MOST_LABELS].tolist()
    return peaks + [place for place in greatest if place not in peaks]


def label_member(
    scene: Scene, canvas: Canvas, member: int, text: str, colour: str, is_peak: bool, is_one_of_few: bool
) -> None:
    """Beside the member, never on it, where a minus sign would pass for a piece of the line."""
    start, end = scene.members[member]
    fits = scene.lengths[member] > lettering.width(text, lettering.LABEL) + 4
    if scene.labelled and scene.cramped[member] and fits:
        canvas.label(text, along(start, end)[:2], colour, tolerance=np.inf if is_peak else 0)
    elif scene.labelled and (fits or is_one_of_few):
        canvas.label(text, along(start, end, 2.5), colour, tolerance=np.inf if is_peak or is_one_of_few else 0.3)
    elif is_peak:
        middle = (start + end) / 2
        canvas.dots(middle, 4, Pen(colour, 1, MEMBERS + 1, CLEAR))
        canvas.label(text, around(middle, ring(90), 5), colour, bold=True)
    elif fits:
        canvas.label(text, along(start, end)[:2], colour, tolerance=0)
    else:
        canvas.left_out += 1

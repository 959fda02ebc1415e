"""A result drawn along the bending members, with its peaks and end values labelled."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats
from trussfe.numerics.arrays import norms
from trussfe.output.figures.bands import GREATEST, LEAST, Band
from trussfe.output.figures.paper import lettering
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import left_of, unit
from trussfe.output.figures.paper.spots import Spot, along, around, facing_first
from trussfe.output.figures.paper.style import FILLS, GHOSTS, JOINTS, Pen, sign_colour
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.arrows import END_ON
from trussfe.results.peaks import first_greatest

SHORT = 34.0  # a member with no room for a label at each end
MOST_VALUES = 200
MOMENTS = ("Mz", "My")
SIGNS = (1, -1)
LAID_FLAT = "A diagram that would point at the reader is laid flat, with its near side up or to the left."


class _Ordinate(NamedTuple):
    """A value of the diagram that deserves a label."""

    beam: int  # among the bending members
    x: float
    value: float


class Diagram:
    """What it holds by sign has the greatest values under 1, and the least under -1."""

    def __init__(self, scene: Scene, canvas: Canvas, band: Band, full_height: float) -> None:
        """`full_height` is the value that stands farthest off its member, here or in the cases beside this one."""
        self.scene = scene
        self.canvas = canvas
        self.beams = scene.geometry.beams
        self.beam_of_piece = band.beam
        self.x = band.x
        self.lines = {1: band.lines[GREATEST], -1: band.lines[LEAST]}
        self.extremes = {1: band.extremes[GREATEST, self.beams], -1: band.extremes[LEAST, self.beams]}
        self.extremes_at = {1: band.at[GREATEST, self.beams], -1: band.at[LEAST, self.beams]}
        self.largest = max(-self.extremes[-1].min(), self.extremes[1].max())
        self.is_level: Bools = self.extremes[1] - self.extremes[-1] <= 1e-6 * self.largest
        self.is_roomy: Bools = (scene.lengths[self.beams] >= SHORT) & scene.labelled
        # (beams, 2): the step on the paper for a unit of the result.
        self.steps = self._positive_sides(band.name) * scene.amplitude(self._height()) / full_height

    def draw(self) -> None:
        steps = self.steps[self.beam_of_piece, None]
        base = self.scene.on_members(self.beams[self.beam_of_piece], self.x)
        for sign in SIGNS:
            colour = sign_colour(sign)
            rows = np.flatnonzero(self.lines[sign].any(axis=1))
            edge = base[rows] + self.lines[sign][rows, :, None] * steps[rows]
            area = np.concatenate([base[rows, :1], edge, base[rows, -1:]], axis=1)
            self.canvas.draw(area, Pen("none", 0, FILLS, colour + "38"), solid=False)
            self.canvas.draw(edge, Pen(colour, 1, GHOSTS))
            self.canvas.draw(self._risers(base, sign), Pen(colour, 1, GHOSTS))
        self._label_all()

    def _height(self) -> float:
        if self.scene.model.dimension == 1 or len(self.beams) == 1:
            return 38
        return 26 if self.scene.model.dimension == 3 else 30

    def _positive_sides(self, name: str) -> Floats:
        """(beams, 2): the side of each member on which a positive value is drawn."""
        scene = self.scene
        local_axis = 2 if name in ("Vz", "My", "bearing_z") else 1
        sides = self._on_paper(scene.geometry.beam_axes[:, local_axis])
        if name in ("bearing", "bearing_z"):
            return -sides  # on the side that the bed pushes from
        if name in MOMENTS:
            return sides if scene.sagging_up else -sides  # a positive moment stretches the face on the negative side
        if scene.model.dimension < 3:  # above or to the left, whichever way the member was drawn
            points_down = sides @ [-1e-6, 1] < 0
            sides = np.where(points_down[:, None], -sides, sides)
        if name == "N" and scene.model.dimension == 2:  # colour tells the sign, so keep the inside of a frame clear
            outwards = (sides * scene.outside(scene.members[self.beams].mean(axis=1))).sum(axis=1)
            lies_inside = outwards * np.sign(self.extremes[-1] + self.extremes[1]) < -0.3
            sides = np.where(lies_inside[:, None], -sides, sides)
        return sides

    def _on_paper(self, directions: Floats) -> Floats:
        """One for each beam. One that is seen end on, as is the vertical in a plan, is turned about its beam."""
        scene = self.scene
        sides = directions @ scene.camera
        is_end_on = norms(sides) <= END_ON
        if self.extremes[1][is_end_on].any() or self.extremes[-1][is_end_on].any():
            self.canvas.notes.append(LAID_FLAT)
        start, end = scene.members[self.beams].transpose(1, 0, 2)
        across = left_of(unit(end - start))
        turns = np.sign(across @ [-1e-6, 1]) * np.sign(directions @ np.cross(*scene.camera.T))
        return np.where(is_end_on[:, None], turns[:, None] * across, sides)

    def _risers(self, base: Floats, sign: int) -> Floats:
        """The lines that close the diagram at the ends of pieces, without those that two neighbours share."""
        feet = base[:, [0, -1]]
        heights = self.lines[sign][:, [0, -1], None] * self.steps[self.beam_of_piece, None]
        lines = np.stack([feet, feet + heights], axis=2).reshape(-1, 2, 2)
        rounded = lines.reshape(-1, 4).round(2) + 0.0  # adding zero turns -0 into 0
        _, first, counts = np.unique(rounded, axis=0, return_index=True, return_counts=True)
        return lines[first[counts == 1]]

    def _ordinates(self) -> list[_Ordinate]:
        """Each peak, end and jump, with the greatest first; of short members, only the local peaks."""
        level_stretches, piece_ends = self._of_pieces()
        found = [*reversed(level_stretches), *self._local_peaks(1), *self._local_peaks(-1), *piece_ends]
        found.sort(key=lambda ordinate: -round(abs(ordinate.value) / self.largest, 6))
        for sign in SIGNS:
            peak = self._extreme(first_greatest(sign * self.extremes[sign]), sign)
            if sign * peak.value > 0:
                found.append(peak)
        return [ordinate for ordinate in found if abs(ordinate.value) > 1e-4 * self.largest]

    def _extreme(self, beam: int, sign: int) -> _Ordinate:
        middle = self.scene.geometry.flexible_lengths[self.beams[beam]] / 2
        x = middle if self.is_level[beam] else self.extremes_at[sign][beam]
        return _Ordinate(beam, x, self.extremes[sign][beam])

    def _local_peaks(self, sign: int) -> list[_Ordinate]:
        """The extreme of each roomy member, and of each short one that no neighbour exceeds."""
        ends = self.scene.model.members.ends[self.beams]
        sizes = sign * self.extremes[sign]
        at_node = np.zeros(len(self.scene.nodes))
        np.maximum.at(at_node, ends, sizes[:, None])
        is_local_peak = sizes >= at_node[ends].max(axis=1) * (1 - 1e-9)
        found = np.flatnonzero((sizes > 0) & (self.is_roomy | is_local_peak))
        found = found[np.argsort(-sizes[found], kind="stable")[:MOST_VALUES]]
        return [self._extreme(beam, sign) for beam in found.tolist()]

    def _of_pieces(self) -> tuple[list[_Ordinate], list[_Ordinate]]:
        """The middle of each piece that is level, and the two ends of each other piece."""
        level_stretches = []
        piece_ends = []
        for piece in np.flatnonzero((self.is_roomy & ~self.is_level)[self.beam_of_piece])[:MOST_VALUES]:
            beam = self.beam_of_piece[piece]
            x = self.x[piece]
            if (x[-1] - x[0]) * self.scene.scale < SHORT / 2:
                continue
            for sign in SIGNS:
                values = self.lines[sign][piece]
                if np.ptp(values) <= 1e-6 * self.largest:
                    level_stretches.append(_Ordinate(beam, x.mean(), values[0]))
                else:
                    piece_ends.append(_Ordinate(beam, x[0], values[0]))
                    piece_ends.append(_Ordinate(beam, x[-1], values[-1]))
        return level_stretches, piece_ends

    def _label_all(self) -> None:
        ordinates = self._ordinates()
        beams = np.array([ordinate.beam for ordinate in ordinates])
        places = np.array([ordinate.x for ordinate in ordinates])
        values = np.array([ordinate.value for ordinate in ordinates])
        feet = self.scene.on_members(self.beams[beams], places[:, None])[:, 0]
        sides = unit(self.steps[beams] * values[:, None])
        written: dict[str, list[tuple[int, Floats]]] = defaultdict(list)  # the member and the foot of each text
        for ordinate, foot, side in zip(ordinates, feet, sides, strict=True):
            text = self.canvas.numbering.text(ordinate.value)
            if self._repeats(ordinate, foot, written[text]):
                continue
            written[text].append((ordinate.beam, foot))
            at_same_place = (beams != ordinate.beam) & (norms(feet - foot) < 1) & (sides @ side > 0.9)
            has_rival = any(self.canvas.numbering.text(other) != text for other in values[at_same_place])
            self._label(ordinate, foot, has_rival)

    def _repeats(self, ordinate: _Ordinate, foot: Floats, written: list[tuple[int, Floats]]) -> bool:
        """Whether the same text stands near by already, or on the same level stretch."""
        near = 4 if self.is_roomy[ordinate.beam] else 90
        if any(norms(foot - other_foot) < near for _, other_foot in written):
            return True
        return any(beam == ordinate.beam for beam, _ in written) and self._is_on_level_piece(ordinate)

    def _label(self, ordinate: _Ordinate, foot: Floats, has_rival: bool) -> None:
        """`has_rival` if another member has a different value at the same point of the paper."""
        beam, _, value = ordinate
        text = self.canvas.numbering.text(value)
        step = self.steps[beam] * value
        line = self.scene.members[self.beams[beam]]
        tip = foot + step
        side = unit(step)
        inward = unit(line.mean(axis=0) - foot)

        spots = [Spot(tip + shift * inward, side, 2) for shift in (0, 7, 13)]
        spots += [spot for spot in around(tip, side, 2) if spot.leader or spot.side @ side > 0.3]
        if has_rival:  # each stays over its own member
            reach = np.abs(inward) @ [lettering.width(text, lettering.LABEL, bold=True) / 2, 4] + 3
            beside = [Spot(tip + (reach + shift) * inward, side, gap) for gap in (-2, 2, 8) for shift in (0, 5)]
            spots = beside + [spot for spot in spots if spot.side @ inward > 0.3]
        is_on_level_piece = self._is_on_level_piece(ordinate)
        if is_on_level_piece and self.is_level[beam]:
            start, end = line + step
            spots = facing_first(along(start, end, 2), side) + spots

        sign = int(np.sign(value))
        is_greatest = abs(value) >= (1 - 1e-6) * (sign * self.extremes[sign]).max()
        tolerance = np.inf if is_greatest or len(self.beams) <= 12 else 0.06
        colour = sign_colour(value)
        is_bold = is_greatest and not self.scene.has_symbols
        has_room = self.canvas.label(text, spots, colour, bold=is_bold, tolerance=tolerance)
        if has_room and not is_on_level_piece:
            self.canvas.dots(tip, 1.1, Pen(colour, 0.3, JOINTS, colour))

    def _is_on_level_piece(self, ordinate: _Ordinate) -> bool:
        """Whether the member keeps this value over a whole piece."""
        pieces = self.lines[int(np.sign(ordinate.value))][self.beam_of_piece == ordinate.beam]
        return bool((np.abs(pieces - ordinate.value) <= 1e-6 * self.largest).all(axis=1).any())

"""Cables as they hang: their points, their greatest tensions and their sags."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from trussfe.elements.cable.catenary import Catenaries
from trussfe.elements.cable.pieces import inner
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms, ratio

FAINT_WEIGHT = 1e-12  # of EA: it gives a shape to a slack cable that has no load, and does not stretch it
PARALLEL = 1e-7  # the angle up to which a chord is taken to lie along the load


class HangingCables:
    """`chords` run from start to end, and `tension` is at the start; both are (cables, 3). `up` is the axis."""

    def __init__(self, cables: Catenaries, chords: Floats, tension: Floats, up: int) -> None:
        self.cables = cables
        self.chords = chords
        self.tension = tension
        self._up = up
        self._down = -np.eye(3)[up]
        self._pieces = np.arange(len(cables.cable))

    @property
    def is_slack(self) -> Bools:
        """Those that carry nothing at all."""
        return ~self.cables.is_loaded & (norms(self.chords) < self.cables.free_length * (1 - 1e-12))

    def take(self, is_kept: Bools) -> "HangingCables":
        return HangingCables(self.cables.take(is_kept), self.chords[is_kept], self.tension[is_kept], self._up)

    def greatest_tensions(self) -> Floats:
        """A piece has its greatest at one of its ends."""
        cables = self.cables
        at_starts = self.tension[cables.cable] - cables.load_before
        return cables.greatest(np.maximum(norms(at_starts), norms(at_starts - cables.load)))

    def points(self, cables: Ints, shares: Floats) -> Floats:
        """(points, 3): from the starts of these cables, to the points at these shares of their unstressed lengths."""
        return self._points_in(*self._places(cables, shares))

    def tensions(self, cables: Ints, shares: Floats) -> Floats:
        """Likewise, the tensions there."""
        return self.cables.tensions_in(self.tension, *self._places(cables, shares))

    def sags(self) -> Floats:
        """The greatest distance from the chord, measured along the sum of the loads.

        If the chord lies along the loads, it is how far the cable hangs beyond the chord's end.
        """
        cables, tension = self._shaped
        sizes = norms(cables.total_load)
        has_sum = sizes > 1e-9 * cables.load_size
        down = np.where(has_sum[:, None], ratio(cables.total_load, sizes[:, None]), self._down)
        drops = inner(self.chords, down)
        level = self.chords - drops[:, None] * down
        is_along = norms(level) <= PARALLEL * np.abs(drops)
        # The product of this with a point is its distance from the chord.
        gauges = down - np.where(is_along, 0.0, ratio(drops, inner(level, level)))[:, None] * level

        gauge = gauges[cables.cable]
        at_starts = tension[cables.cable] - cables.load_before
        furthest = ratio(inner(at_starts, gauge), inner(cables.load, gauge)).clip(0, 1)
        depths = np.stack([inner(self._points_in(self._pieces, places), gauge) for places in (furthest, 0 * furthest)])
        beyond_end = cables.greatest(depths.max(axis=0)) - drops.clip(0)
        sags = np.where(is_along, beyond_end, cables.greatest(np.abs(depths).max(axis=0)))
        return np.where(cables.is_loaded & (sags > 1e-12 * cables.length), sags, 0.0)

    @cached_property
    def _shaped(self) -> tuple[Catenaries, Floats]:
        """The cables and their tensions, with a faint weight on those that are slack."""
        cables = self.cables
        if not self.is_slack.any():
            return cables, self.tension
        weights = (FAINT_WEIGHT * cables.EA * self.is_slack)[:, None] * self._down
        cables = replace(
            cables,
            total_load=cables.total_load + weights,
            load=cables.load + cables.extent[:, None] * weights[cables.cable],
            load_before=cables.load_before + cables.start[:, None] * weights[cables.cable],
        )
        tension = self.tension.copy()
        tension[self.is_slack] = cables.take(self.is_slack).tension_for(self.chords[self.is_slack])
        return cables, tension

    @cached_property
    def _piece_starts(self) -> Floats:
        """(pieces, 3), from the start of each one's cable."""
        cables, tension = self._shaped
        reaches = cables.reach_in(tension, self._pieces, np.ones(len(self._pieces)))
        before = np.cumsum(reaches, axis=0) - reaches
        return before - before[cables.first_piece[cables.cable]]

    def _places(self, cables: Ints, shares: Floats) -> tuple[Ints, Floats]:
        """The piece of each point, and its place from 0 to 1 along that."""
        own = self.cables
        pieces = (own.cable + own.start / 2).searchsorted(cables + shares / 2, side="right") - 1
        return pieces, ((shares - own.start[pieces]) / own.extent[pieces]).clip(0, 1)

    def _points_in(self, pieces: Ints, places: Floats) -> Floats:
        cables, tension = self._shaped
        hanging = self._piece_starts[pieces] + cables.reach_in(tension, pieces, places)
        cable = cables.cable[pieces]
        straight = (cables.start[pieces] + cables.extent[pieces] * places)[:, None] * self.chords[cable]
        return np.where(cables.is_loaded[cable, None], hanging, straight)

"""Where a vehicle and a lane load make a result greatest, exactly, for many influence lines at once.

While no axle passes a joint or the section, the result is one polynomial in the vehicle's position. Most of these
stretches are ruled out by a bound, and the rest are maximised by the roots of the derivative.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.moving.bounds import BAND, EffectBounds, PositionBand, StretchBounds
from trussfe.analysis.moving.lines import OFF, InfluenceLines
from trussfe.model import Bools, Floats, Ints
from trussfe.model.moving import MovingLoad
from trussfe.numerics.arrays import concatenated, distinct_values, take_rows, without_round_off
from trussfe.numerics.bernstein import positive_means, powers
from trussfe.numerics.maxima import TIE, Found, Greatest
from trussfe.numerics.piecewise import evaluate, shifted, turning_points

TOGETHER = 1e-10  # of the path's length: two axles that pass joints so close together pass them at once
MOST_TRIED = 100_000  # stretches at a time
AS_HIGH = 1 - 1e-9  # of a bound: one that differs by round-off alone
_ROUNDS = (0.3, 0.01, 0.0)  # the stretches whose bounds are above these shares of the highest are tried in turn


class _Trials(NamedTuple):
    """Parts of stretches, each with the line that it is tried on."""

    line: Ints
    stretch: Ints
    start: Floats
    end: Floats


class Crossing:
    """A position is the first axle's distance along the path, and 1 if it drives towards the end or else -1."""

    def __init__(self, load: MovingLoad, distances: Floats) -> None:
        """`distances` are those of the path's joints."""
        self.load = load
        self.slack = TOGETHER * distances[-1]
        self._distances = distances
        self._lengths = np.append(np.diff(distances), 1.0)  # with that of `OFF`

        both_ways = [self._passes(1)]
        if not load.is_symmetric:
            both_ways.append(self._passes(-1))
        passes, ways = np.hstack(both_ways)
        self.size = len(passes) + 8 * len(distances)  # about how many numbers each line needs

        # A stretch runs from one pass to the next.
        self._from = passes[:-1]
        self._to = passes[1:]
        self._way = ways[1:]
        midway = (self._from + self._to) / 2
        self._axles = self._axles_near_path(midway, self._way)  # (most at once, stretches)
        places = midway - self._way * load.behind[self._axles]
        is_on = (self._axles >= 0) & self._is_on(places) & (ways[:-1] == ways[1:])
        self._pieces: Ints = np.where(is_on, self._piece_at(places), OFF)  # of each of those axles

        blocks = [slice(first, first + BAND + 1) for first in range(0, len(self._from), BAND)]
        self._bands = [self._band(passes[block], ways[block]) for block in blocks]

    def greatest(self, lines: InfluenceLines) -> Found:
        """The greatest effect on each line, and the position; that is NaN if the vehicle is best left off."""
        effects = np.zeros(len(lines.floor))
        positions = np.full((len(lines.floor), 2), np.nan)
        if len(self.load.axles):
            found = self._of_vehicle(lines)
            harms = found.values > lines.floor * self.load.axles.sum()
            effects[harms] = found.values[harms]
            positions[harms] = found.details[harms]
            positions = without_round_off(positions, 100 * self.slack)
        if self.load.lane:
            areas = self._positive_areas(lines)
            effects += self.load.lane * np.where(areas > lines.floor * self._distances[-1], areas, 0)
        return effects, positions

    def _passes(self, way: int) -> Floats:
        """(2, n): the positions, in order, at which an axle passes a joint."""
        behind = way * self.load.behind
        length = self._distances[-1]
        passes = np.sort((self._distances[:, None] + behind).ravel())
        passes = passes[np.diff(passes, prepend=-np.inf) > self.slack]
        # One axle may stand on each end of the path, though the least move takes one off: a stretch of no length.
        astride = behind[(np.abs(behind[:, None] - behind - length) <= self.slack / 2).any(axis=1)]
        passes = np.sort(np.append(passes, astride))
        return np.vstack([passes, np.full(len(passes), way)])

    def _axles_near_path(self, positions: Floats, ways: Floats) -> Ints:
        """(most at once, positions): the axles that may be on the path, and then -1. A long train has few there."""
        at_start = ways * positions  # how far behind the first axle each end of the path is
        at_end = ways * (positions - self._distances[-1])
        first = self.load.behind.searchsorted(np.minimum(at_start, at_end) - 2 * self.slack)
        beyond = self.load.behind.searchsorted(np.maximum(at_start, at_end) + 2 * self.slack)
        axles = first + np.arange((beyond - first).max(initial=0))[:, None]
        return np.where(axles < beyond, axles, -1)

    def _is_on(self, places: Floats) -> Bools:
        return np.asarray((places >= -self.slack) & (places <= self._distances[-1] + self.slack))

    def _piece_at(self, places: Floats) -> Ints:
        return np.asarray(self._distances[1:-1].searchsorted(places))

    def _band(self, passes: Floats, ways: Floats) -> PositionBand:
        axles = self._axles_near_path(passes, ways)
        places = passes - ways * self.load.behind[axles]
        pieces = self._piece_at(places)
        axle_loads = np.where((axles >= 0) & self._is_on(places), self.load.axles[axles], 0)
        shares = ((places - self._distances[pieces]) / self._lengths[pieces]).clip(0, 1)
        joints = distinct_values(np.append(pieces, pieces + 1))
        positions = np.arange(places.shape[1])
        loads = np.zeros((len(joints), len(positions)))
        np.add.at(loads, (joints.searchsorted(pieces), positions), axle_loads * (1 - shares))
        np.add.at(loads, (joints.searchsorted(pieces + 1), positions), axle_loads * shares)
        return PositionBand(joints, loads, axle_loads.sum(axis=0).max())

    def _positive_areas(self, lines: InfluenceLines) -> Floats:
        means = positive_means(lines.controls, lines.floor[:, None])
        areas = means[:, :OFF] @ self._lengths[:OFF]
        for passing in lines.passings:
            rows = np.flatnonzero(passing.piece >= 0)
            before = positive_means(passing.before[:, rows], lines.floor[rows])
            areas[rows] += (before - means[rows, passing.piece[rows]]) * (passing.at - passing.start)[rows]
        return areas

    def _of_vehicle(self, lines: InfluenceLines) -> Greatest:
        """The likeliest stretch of each line gives an effect that rules out most bands, and most other stretches."""
        count = len(lines.floor)
        best = Greatest(count, 2)
        to_beat = lines.floor * self.load.axles.sum()
        bounds = EffectBounds(self._bands, lines)
        is_likely = bounds.ceilings > np.maximum(to_beat, AS_HIGH * bounds.ceilings.max(axis=0))
        stretches = bounds.of_stretches(is_likely)
        highest = stretches.highest(count)
        self._try_above(lines, stretches, np.maximum(to_beat, AS_HIGH * highest), best)

        to_beat = np.maximum(to_beat, best.values)
        stretches = concatenated(stretches, bounds.of_stretches(~is_likely & (bounds.ceilings > to_beat)))
        for share in _ROUNDS:
            thresholds = np.maximum(to_beat, share * highest)
            self._try_above(lines, stretches, thresholds, best)
            to_beat = np.maximum(to_beat, best.values)
            stretches = take_rows(stretches, (to_beat < thresholds)[stretches.line])
        return best

    def _try_above(self, lines: InfluenceLines, bounds: StretchBounds, thresholds: Floats, best: Greatest) -> None:
        rows, stretches = bounds.take_above(thresholds)
        for first in range(0, len(rows), MOST_TRIED):
            some = stretches[first : first + MOST_TRIED]
            trials = _Trials(rows[first : first + MOST_TRIED], some, self._from[some], self._to[some])
            for passing in lines.passings:
                trials = self._parted(trials, passing.at[trials.line])
            self._try(lines, trials, best)

    def _parted(self, whole: _Trials, section: Floats) -> _Trials:
        """The trials, parted again wherever an axle passes the `section` that each is given."""
        rows, stretches, start, end = whole
        way = self._way[stretches]
        behind = distinct_values(self.load.behind)
        nearest = np.where(way > 0, start - section, section - end)  # of the axles that pass it, the least behind
        first = behind.searchsorted(nearest + self.slack, "right")
        counts = (behind.searchsorted(nearest + (end - start) - self.slack) - first).clip(0)
        if not counts.any():
            return whole

        # Each cut, in the order of its stretch and then along the path, starts a part that reaches to the next.
        parent = np.arange(len(rows)).repeat(counts)
        rank = np.arange(len(parent)) - (np.cumsum(counts) - counts)[parent]
        axle = first[parent] + np.where(way[parent] > 0, rank, counts[parent] - 1 - rank)
        cuts = section[parent] + way[parent] * behind[axle]
        ends_of_parts = np.where(rank == counts[parent] - 1, end[parent], np.roll(cuts, -1))
        end = end.copy()
        end[parent[rank == 0]] = cuts[rank == 0]

        order = np.argsort(axle, kind="stable")  # of equal effects, that of the foremost axle is kept
        trials = np.append(np.arange(len(rows)), parent[order])
        starts = np.append(start, cuts[order])
        return _Trials(rows[trials], stretches[trials], starts, np.append(end, ends_of_parts[order]))

    def _try(self, lines: InfluenceLines, trials: _Trials, best: Greatest) -> None:
        """Offer the greatest effect in each trial."""
        effects = self._effects(lines, trials)
        places = turning_points(effects)
        values = evaluate(effects, places)
        is_greatest = values >= values.max(axis=0) - TIE * np.abs(values).max(axis=0)
        peak = is_greatest.argmax(axis=0), np.arange(len(trials.line))
        distances = trials.start + (trials.end - trials.start) * places[peak]
        best.offer(trials.line, values[peak], np.column_stack([distances, self._way[trials.stretch]]))

    def _effects(self, lines: InfluenceLines, trials: _Trials) -> Floats:
        """(terms, trials): the effect of all the axles, as a polynomial in the share of the way through each trial."""
        terms, _, piece_count = lines.controls.shape
        controls = lines.controls.transpose(1, 0, 2).ravel()  # one `take` from a flat array is quickest
        of_first_piece = (trials.line * terms + np.arange(terms)[:, None]) * piece_count
        way = self._way[trials.stretch]
        travel = trials.end - trials.start
        cut_pieces = [passing.piece[trials.line] for passing in lines.passings]

        total = np.zeros((terms, len(trials.line)))
        for axles, pieces in zip(self._axles, self._pieces, strict=True):
            axle = axles[trials.stretch]  # where it is -1, the piece is `OFF`
            place = trials.start - way * self.load.behind[axle]
            piece = pieces[trials.stretch]
            origin = self._distances[piece]
            length = self._lengths[piece]
            line = controls.take(of_first_piece + piece % piece_count)
            # Where the load passes the section, the axle is on one of the piece's parts.
            is_undecided = piece != OFF
            for passing, cut_piece in zip(lines.passings, cut_pieces, strict=True):
                cut = np.flatnonzero(is_undecided & (piece == cut_piece))
                section = passing.at[trials.line[cut]]
                before = section - origin[cut]
                beyond = length[cut] - before
                is_before = place[cut] + travel[cut] / 2 < section
                is_before = (is_before & (before > self.slack)) | (beyond <= self.slack)
                line[:, cut[is_before]] = passing.before[:, trials.line[cut[is_before]]]
                is_undecided[cut[is_before]] = False
                origin[cut] += np.where(is_before, 0, before)
                length[cut] = np.where(is_before, before, beyond)
            total += self.load.axles[axle] * shifted(powers(line), (place - origin) / length, travel / length)
        return total

"""Upper bounds on a vehicle's effect, which rule out most of its positions before any is worked out exactly.

A band is some positions that follow each other. Its ceiling is its whole load on the highest point that it reaches.
Within a band, a stretch's bound is the effect on a line that is straight between joints, and never below the true one.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.moving.lines import OFF, InfluenceLines
from trussfe.model import Bools, Floats, Ints

BAND = 64  # stretches


class PositionBand(NamedTuple):
    """The vehicle's loads on the joints, by the lever rule, at both ends of each of its stretches."""

    joints: Ints
    loads: Floats  # (joints, positions)
    whole_load: float  # the most that is on the path


class StretchBounds(NamedTuple):
    """A row for each of some bands on some lines."""

    line: Ints
    band: Ints
    values: Floats  # (rows, BAND)

    def highest(self, line_count: int) -> Floats:
        """Of each line."""
        highest = np.zeros(line_count)
        np.maximum.at(highest, self.line, self.values.max(axis=1))
        return highest

    def take_above(self, thresholds: Floats) -> tuple[Ints, Ints]:
        """The line and the stretch of each bound above its line's threshold. None is given twice."""
        taken = np.flatnonzero(self.values > thresholds[self.line, None])
        self.values.ravel()[taken] = 0
        rows, in_band = np.divmod(taken, BAND)
        return self.line[rows], self.band[rows] * BAND + in_band


class EffectBounds:
    def __init__(self, bands: list[PositionBand], lines: InfluenceLines) -> None:
        self._bands = bands
        heights = _heights_above(lines).T.copy()
        self._heights = [heights[band.joints] for band in bands]
        tops = np.array([of_band.max(axis=0) for of_band in self._heights])
        self.ceilings: Floats = tops * np.array([band.whole_load for band in bands])[:, None]  # (bands, lines)

    def of_stretches(self, is_wanted: Bools) -> StretchBounds:
        """In the bands that are wanted, (bands, lines)."""
        bands, lines = np.nonzero(is_wanted)
        firsts = bands.searchsorted(np.arange(len(self._bands) + 1))
        values = np.zeros((len(lines), BAND))
        for number in np.flatnonzero(np.diff(firsts)).tolist():
            rows = slice(firsts[number], firsts[number + 1])
            loads = self._bands[number].loads
            effects = self._heights[number].T[lines[rows]] @ loads
            np.maximum(effects[:, :-1], effects[:, 1:], out=values[rows, : loads.shape[1] - 1])
        return StretchBounds(lines, bands, values)


def _heights_above(lines: InfluenceLines) -> Floats:
    """(lines, joints): heights such that the straight lines between them are never below the true line."""
    first, *inner, last = lines.controls[:, :, :OFF]
    rise = last - first
    bulge = np.zeros(first.shape)
    for number, control in enumerate(inner, 1):
        share = number / (len(inner) + 1)
        np.maximum(bulge, control - first - share * rise, out=bulge)
    bulge *= 1 - 0.5 ** len(inner)  # the most weight that the inner control values have at any point
    first = first + bulge
    last = last + bulge

    for passing in lines.passings:
        rows = np.flatnonzero(passing.piece >= 0)
        cut = rows, passing.piece[rows]
        top = np.maximum(lines.controls[:, rows, passing.piece[rows]], passing.before[:, rows]).max(axis=0)
        first[cut] = np.maximum(first[cut], top)
        last[cut] = np.maximum(last[cut], top)

    # At the two ends of the path, a height is at least the zero of a load that is off.
    heights = np.zeros((len(first), first.shape[1] + 1))
    heights[:, 1:] = last
    heights[:, -1] = heights[:, -1].clip(min=0)
    np.maximum(heights[:, :-1], first, out=heights[:, :-1])
    return heights

"""Influence lines as polynomials in pieces, which are cut again wherever the load passes the section that is read."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import ratio
from trussfe.numerics.bernstein import split
from trussfe.numerics.grouping import ranks_within

OFF = -1  # the piece after those of the route: it is zero, for a load that is off the path


class Passing(NamedTuple):
    """For each line, one place where the load passes its section, with the part of that piece before the place."""

    piece: Ints  # -1 for a line that has no such place
    start: Floats  # of the part: that of its piece, or an earlier passing
    at: Floats  # the distance along the path; minus infinity if there is none
    before: Floats  # (terms, lines)

    @classmethod
    def nowhere(cls, terms: int, count: int) -> "Passing":
        return cls(np.full(count, -1), np.zeros(count), np.full(count, -np.inf), np.zeros((terms, count)))


class InfluenceLines(NamedTuple):
    """A piece that is cut has only the part beyond its last passing."""

    controls: Floats  # (terms, lines, pieces + 1): see `numerics.bernstein`
    passings: list[Passing]  # in the order of the path. Each wheel of a skew axle has its own
    floor: Floats  # the size up to which a value is round-off


class Steps(NamedTuple):
    """Where lines change from one polynomial to another: distinct places, in the order of the lines and the path."""

    line: Ints
    piece: Ints
    share: Floats  # of the way through the piece
    change: Floats  # (terms, steps), over the whole piece


def cut_at(steps: Steps, controls: Floats, distances: Floats) -> list[Passing]:
    """The `controls` are those before any step. They are changed to those of `InfluenceLines`."""
    terms, count, _ = controls.shape
    follows = np.zeros(len(steps.line), dtype=bool)  # another step in the same piece
    follows[1:] = (np.diff(steps.line) == 0) & (np.diff(steps.piece) == 0)
    start_shares = np.where(follows, np.roll(steps.share, 1), 0)
    starts, ends = distances[steps.piece] + np.array([start_shares, steps.share]) * np.diff(distances)[steps.piece]
    _, ranks = ranks_within(np.bincount(steps.line, minlength=count))

    passings = []
    for rank in range(ranks.max(initial=-1) + 1):
        rows = np.flatnonzero(ranks == rank)
        line = steps.line[rows]
        piece = steps.piece[rows]
        up_to_step, _ = split(controls[:, line, piece], steps.share[rows])
        passing = Passing.nowhere(terms, count)
        passing.piece[line] = piece
        passing.start[line] = starts[rows]
        passing.at[line] = ends[rows]
        _, passing.before[:, line] = split(up_to_step, ratio(start_shares[rows], steps.share[rows]))
        passings.append(passing)
        controls[:, line, piece] += steps.change[:, rows]

    is_last = ~np.roll(follows, -1)
    last = np.s_[:, steps.line[is_last], steps.piece[is_last]]
    _, controls[last] = split(controls[last], steps.share[is_last])
    return passings

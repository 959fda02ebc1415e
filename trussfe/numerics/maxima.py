"""The greatest value of many functions at once: along a line, or over all directions."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms, ratio, take_rows

TIE = 1e-12  # of values that agree so closely, the first is kept
TOLERANCE = 3e-5  # a search stops when it cannot gain this share of its value
OF_SHORTFALL = 0.02  # a value that cannot win need be right only to this share of what it lacks
MOST_ROUNDS = 40
MOST_OPEN = 8

Found = tuple[Floats, Floats]  # values, and a row of details for each
Function = Callable[[Ints, Floats], Found]  # of which functions, and where
Sampler = Callable[[Ints, Floats], Floats]  # the same, but it keeps the greatest and gives only the values


class Greatest:
    """The greatest value that each of some functions has shown so far, with its details."""

    def __init__(self, count: int, details: int) -> None:
        self.values = np.full(count, -np.inf)
        self.details = np.full((count, details), np.nan)

    def offer(self, owners: Ints, values: Floats, details: Floats) -> None:
        """Takes new values. `owners` says which function each is of."""
        highest = np.full(len(self.values), -np.inf)
        np.maximum.at(highest, owners, values)
        margin = TIE * np.abs(values)
        wins = (values + margin >= highest[owners]) & (values - margin > self.values[owners])
        rows = np.flatnonzero(wins)[::-1]  # of several writes to one place the last stays, and so the first value does
        self.values[owners[rows]] = values[rows]
        self.details[owners[rows]] = details[rows]


class Contest(NamedTuple):
    """Functions in groups. Only the greatest value of each group is wanted, so its functions rule each other out."""

    group: Ints  # of each function
    leading: Floats  # by group: the greatest value so far. It is shared with each `among`
    harmless: float = -np.inf  # a value up to this is not refined at all

    @classmethod
    def of(cls, group: Ints, harmless: float = -np.inf) -> "Contest":
        return cls(group, np.full(group.max(initial=0) + 1, -np.inf), harmless)

    def among(self, functions: Ints) -> "Contest":
        return self._replace(group=self.group[functions])

    def leaders(self, values: Floats) -> Floats:
        """Takes a value of each function, and gives each the greatest that its group has shown."""
        np.maximum.at(self.leading, self.group, values)
        return self.leading[self.group]


class _Intervals(NamedTuple):
    """Those that are still searched."""

    owners: Ints
    starts: Floats
    widths: Floats
    left: Floats  # the function's value at each end
    right: Floats
    bulges: Floats  # how far it may stand above its chord at the middle

    def hopes(self, kinked: Bools) -> Floats:
        """How high the function might rise in each."""
        steepest = np.where(kinked[self.owners], 4, 2) * self.bulges  # a parabola would need 1
        excess = (steepest - np.abs(self.right - self.left)).clip(min=0)
        return np.maximum(self.left, self.right) + ratio(excess**2, 4 * steepest)

    def halved(self, middle: Floats) -> "_Intervals":
        """All the first halves, and then all the second. `middle` is the function's value between them."""
        widths = self.widths / 2
        bulges = np.maximum(middle - (self.left + self.right) / 2, self.bulges / 4)
        return _Intervals(
            owners=np.tile(self.owners, 2),
            starts=np.append(self.starts, self.starts + widths),
            widths=np.tile(widths, 2),
            left=np.append(self.left, middle),
            right=np.append(middle, self.right),
            bulges=np.tile(bulges, 2),
        )


def greatest_along(function: Function, intervals: Ints, kinked: Bools, details: int, contest: Contest) -> Greatest:
    """The greatest value of each of some functions on 0 to 1. Its place is put before the other details.

    Each function is first sampled at the ends of its `intervals`; give 1 for one that is known to be convex. An
    interval is halved for as long as the function, bulging as much as it has shown it can, might lead its group.
    One that may be `kinked` at its peak is allowed to bulge more.
    """
    best = Greatest(len(intervals), details + 1)

    def sampled(owners: Ints, places: Floats) -> Floats:
        values, found = function(owners, places)
        best.offer(owners, values, np.column_stack([places, found]))
        return values

    live, sizes = _first_intervals(sampled, intervals)
    steps = 1 / intervals  # how far apart each function's latest samples are
    for _ in range(MOST_ROUNDS):
        leaders = contest.leaders(best.values)
        tolerances = TOLERANCE * np.maximum(np.abs(leaders), 1e-3 * sizes)
        kept = _most_hopeful(live.owners, live.hopes(kinked), np.maximum(leaders + tolerances, contest.harmless))
        if not len(kept):
            break
        live = take_rows(live, kept)
        half_widths = live.widths / 2
        steps[live.owners] = half_widths
        live = live.halved(sampled(live.owners, live.starts + half_widths))

    may_lead = best.values + tolerances >= leaders
    refined = np.flatnonzero((intervals > 1) & (steps < 1 / intervals) & may_lead)
    _sample_top_of_parabola(sampled, best, refined, steps)
    return best


def _first_intervals(sampled: Sampler, intervals: Ints) -> tuple[_Intervals, Floats]:
    """Samples each function at even steps. Returns the intervals between those, and each one's largest magnitude."""
    owners = np.arange(len(intervals)).repeat(intervals + 1)
    places = _ranks(owners) / intervals[owners]
    values = sampled(owners, places)
    inner = np.flatnonzero((places > 0) & (places < 1))
    bulges = np.zeros(len(intervals))
    np.maximum.at(bulges, owners[inner], np.abs(values[inner] - (values[inner - 1] + values[inner + 1]) / 2))
    sizes = np.zeros(len(intervals))
    np.maximum.at(sizes, owners, np.abs(values))
    first = np.flatnonzero(places < 1)
    owners = owners[first]
    live = _Intervals(owners, places[first], 1 / intervals[owners], values[first], values[first + 1], bulges[owners])
    return live, sizes


def _sample_top_of_parabola(sampled: Sampler, best: Greatest, owners: Ints, steps: Floats) -> None:
    """The top of a parabola through three close points gives the remaining digits, and the place."""
    places = best.details[owners, 0]
    is_inside = (places > 0) & (places < 1)
    owners = owners[is_inside]
    centre = places[is_inside]
    step = np.minimum(steps[owners] / 4, np.minimum(centre, 1 - centre))
    top = best.values[owners]
    fall_before, fall_after = top - sampled(np.tile(owners, 2), np.append(centre - step, centre + step)).reshape(2, -1)
    shift = ratio(fall_before - fall_after, 2 * (fall_before + fall_after)).clip(-8, 8)
    sampled(owners, (centre + step * shift).clip(0, 1))


class _Cones(NamedTuple):
    """Those that are still searched."""

    owners: Ints
    edges: Floats  # (cones, dimension, dimension): unit vectors, as rows
    heights: Floats  # (cones, dimension): the support function along each edge

    def split(self, sampled: Sampler, cosines: Floats, shares: Floats) -> "_Cones":
        """Each is cut between the two edges that are furthest apart: in a plane, towards its corner."""
        count, dimension = self.heights.shape
        rows = np.arange(count)
        one, other = np.divmod(cosines.reshape(count, -1).argmin(axis=1), dimension)
        share: Floats | float = 0.5
        if dimension == 2:
            share = ratio(shares[rows, other], shares[rows, one] + shares[rows, other]).clip(0.05, 0.95)[:, None]
        between = self.edges[rows, one] * (1 - share) + self.edges[rows, other] * share
        between /= norms(between)[:, None]
        height = sampled(self.owners, between)

        halves = _Cones(np.tile(self.owners, 2), np.tile(self.edges, (2, 1, 1)), np.tile(self.heights, (2, 1)))
        for half, replaced in [(rows, one), (rows + count, other)]:
            halves.edges[half, replaced] = between
            halves.heights[half, replaced] = height
        return halves


def greatest_around(function: Function, dimension: int, shifts: Floats, details: int, contest: Contest) -> Greatest:
    """Of functions of a unit vector. Each, plus its shift, must be the support function of a convex set.

    The tangent planes at the edges of a cone of directions meet in a corner, and the set reaches no further than that
    inside the cone. A cone is split for as long as its corner lies beyond the best value. A function that falls
    short of its group's leader is refined less.
    """
    count = len(shifts)
    best = Greatest(count, details)

    def sampled(owners: Ints, directions: Floats) -> Floats:
        values, found = function(owners, directions)
        best.offer(owners, values, found)
        return values + shifts[owners]

    axes = np.vstack([np.eye(dimension), -np.eye(dimension)])
    reach = sampled(np.arange(count).repeat(len(axes)), np.tile(axes, (count, 1))).reshape(count, len(axes))
    opposite_pairs = [(axis, axis + dimension) for axis in range(dimension)]
    orthants = np.array(list(product(*opposite_pairs)))
    sizes = np.abs(reach).max(axis=1)
    cones = _Cones(
        owners=np.arange(count).repeat(len(orthants)),
        edges=np.tile(axes[orthants], (count, 1, 1)),
        heights=reach[:, orthants].reshape(-1, dimension),
    )
    for _ in range(MOST_ROUNDS):
        cosines = cones.edges @ cones.edges.transpose(0, 2, 1)
        # The corner is the sum of the edges times these shares.
        shares = np.linalg.solve(cosines + 1e-13 * np.eye(dimension), cones.heights[:, :, None])[:, :, 0]
        hopes = _furthest_reach(cones.heights, cosines, shares) - shifts[cones.owners]
        tolerances = TOLERANCE / 10 * np.maximum(np.abs(best.values), 1e-3 * sizes)
        shortfalls = contest.leaders(best.values) - best.values
        enough = best.values + np.maximum(tolerances, OF_SHORTFALL * shortfalls)
        kept = _most_hopeful(cones.owners, hopes, np.maximum(enough, contest.harmless), 4 * MOST_OPEN)
        if not len(kept):
            break
        cones = take_rows(cones, kept)
        cones = cones.split(sampled, cosines[kept], shares[kept])
    return best


def _furthest_reach(heights: Floats, cosines: Floats, shares: Floats) -> Floats:
    """How far the set might reach inside each cone."""
    to_corner = np.sqrt((shares * heights).sum(axis=1).clip(min=0))
    if heights.shape[1] == 2:  # a corner outside the cone leaves the greatest value on an edge
        return np.where((shares > 0).all(axis=1), to_corner, 0.0)
    least_cosine_to_an_edge = np.sqrt((1 + 2 * cosines.min(axis=(1, 2))) / 3)
    return np.minimum(to_corner, heights.max(axis=1) / least_cosine_to_an_edge)


def _most_hopeful(owners: Ints, hopes: Floats, enough: Floats, most: int = MOST_OPEN) -> Ints:
    """The rows whose hope is more than enough; beside a jump they would multiply, so each owner keeps only a few."""
    rows = np.flatnonzero(hopes > enough[owners])
    rows = rows[np.lexsort((-hopes[rows], owners[rows]))]
    return rows[_ranks(owners[rows]) < most]


def _ranks(owners: Ints) -> Ints:
    """For each of these sorted owners, how many of the same stand before it."""
    return np.arange(len(owners)) - np.searchsorted(owners, owners)

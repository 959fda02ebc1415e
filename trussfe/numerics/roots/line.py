"""The zeros of a function of one variable that lie nearest to a start.

The function is sampled on a grid that widens from the start. A zero is then looked for wherever the sign changes,
wherever the samples dip towards zero, and at the edges of the places where there is no value. A pole, a jump and an
asymptote look like zeros at first, so each point that is found must pass a last test. A zero and a pole that lie
between the same two samples can hide each other.
"""

import math
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from trussfe.numerics.roots.samples import CLEAR, Function, Root, Search, tidied

# The grids are the start times 2 to these powers, and to their negatives.
COARSE = (1, 3, 6, 12, 24, 50)
FINE = (0.015, 0.06, 0.15, 0.3, 0.5, 0.75, 1.33, 1.67, 2, 2.5, 4, 5, 8, 17)
MOST_ROOTS = 4
MOST_STEPS = 500
FINEST = 1e-13  # the relative width at which an interval is no longer divided
GOLDEN = 0.381966


class _Task(NamedTuple):
    place: float
    work: Callable[[], float | None]  # it takes samples there, and may return a candidate for a zero


class _Sampled(NamedTuple):
    value: float  # NaN where there is none
    noise: float


def roots_on_line(function: Function, start: float, low: float, high: float, thorough: bool, keep_sign: bool) -> Search:
    """Unless it is `thorough`, it stops at the first zero. With `keep_sign`, zeros of the start's sign come first."""
    line = _LineSearch(function, min(max(start, low), high), low, high, keep_sign)
    rings = [line.grid([power]) for power in COARSE]
    rings.append(line.landmarks())
    rings.append([-x for x in line.grid(COARSE)])
    for ring in rings:
        line.explore(ring)
        if not thorough:
            roots = line.roots(1)
            if roots:
                return Search(roots, is_thorough=False)
    if not thorough:
        return Search([], is_thorough=False)

    reach = math.inf
    nearest = line.roots(1)
    if nearest:  # far beyond it, the coarse grid is enough
        reach = 4 * abs(nearest[0].point[0] - line.start) + line.scale
    fine = line.grid(FINE if line.start else FINE[4:])
    fine += [-x for x in line.grid([0.5, 2])]
    line.explore([x for x in fine if abs(x - line.start) < reach])
    roots = line.roots(MOST_ROOTS)
    return Search(roots, is_thorough=line.steps < MOST_STEPS)


def _width(a: float, b: float) -> float:
    """Relative. The grid comes so near to zero that an interval which ends there needs no dividing."""
    return abs(a - b) / max(abs(a), abs(b)) if a and b else 0.0


def _between(a: float, b: float, share: float = 0.5) -> float:
    """A share of the way from a to b: on a logarithmic scale, if they have one sign and are far apart."""
    if a * b > 0 and _width(a, b) > 0.5:
        return a * math.pow(b / a, share)
    return a + share * (b - a)


def _proposal(x: float) -> _Task:
    """The task of having `x` verified."""
    return _Task(x, lambda: x)


class _LineSearch:
    def __init__(self, function: Function, start: float, low: float, high: float, keep_sign: bool) -> None:
        self.function = function
        self.start = start
        self.low = low
        self.high = high
        self.keep_sign = keep_sign
        self.is_bounded = math.isfinite(high - low)
        self.scale = abs(start)
        if not start:
            self.scale = high - low if self.is_bounded else 1.0
        self.values: dict[float, _Sampled] = {}
        self.points: set[float] = set()  # those among them that map the function, and do not close in on one zero
        self.verdicts: dict[float, Root | None] = {}  # by candidate
        self.settled: set[float] = set()  # a sample from each run of zeros that has given its candidate
        self.crossings: list[float] = []  # where the sign changes, at a zero or not
        self.steps = 0

    def grid(self, powers: Sequence[float]) -> list[float]:
        sides = [math.copysign(self.scale, self.start)] if self.start else [self.scale, -self.scale]
        points = [self.start, *sides]
        for power in powers:
            for side in sides:
                points += [side * 2.0**power, side * 2.0**-power]
        return points

    def landmarks(self) -> list[float]:
        if not self.is_bounded:
            return [0.0]
        return [0.0, *np.linspace(self.low, self.high, 17).tolist()]

    def explore(self, points: list[float]) -> None:
        """Once it has seen a value, it stays out of stretches that have shown none: those samples cost the most."""
        for x in points:
            known = sorted(self.points)
            if not self.is_barren(x, known) or x in (self.low, self.high) or all(self.sign(at) is None for at in known):
                self.sample([x])

    def is_barren(self, x: float, known: list[float]) -> bool:
        """Whether the two samples next to x are on its side of zero, and have no value."""
        if len(known) < 2:
            return False
        after = min(max(bisect(known, x), 1), len(known) - 1)
        return all(self.sign(at) is None and at * x > 0 for at in (known[after - 1], known[after]))

    def sample(self, points: list[float]) -> None:
        self.points.update(x + 0.0 for x in points if self.low <= x <= self.high)

    def at(self, x: float) -> _Sampled:
        if x not in self.values:
            found = self.function((x,))
            if found is None:
                self.values[x] = _Sampled(math.nan, 0.0)
            else:
                self.values[x] = _Sampled(float(found.values[0]), float(found.noise[0]))
        return self.values[x]

    def size(self, x: float) -> float:
        return abs(self.at(x).value)

    def sign(self, x: float) -> int | None:
        """0 within round-off, and None where there is no value."""
        value, noise = self.at(x)
        if math.isnan(value):
            return None
        if abs(value) <= noise:
            return 0
        return 1 if value > 0 else -1

    def rank(self, x: float) -> tuple[bool, float, float]:
        """Sorts the nearest first, and of two that are equally near, the greater."""
        has_wrong_sign = self.keep_sign and x * self.start < 0
        distance = float(f"{abs(x - self.start):.9g}")
        return has_wrong_sign, distance, -x

    def roots(self, count: int) -> list[Root]:
        """Always works on the nearest place that is left, until there are `count` zeros nearer than that."""
        while True:
            found = {f"{root.point[0]:.6g}": root for root in self.verdicts.values() if root}
            roots = sorted(found.values(), key=lambda root: self.rank(root.point[0]))[:count]
            tasks = list(self.tasks())
            if not tasks or self.steps >= MOST_STEPS:
                return roots
            task = min(tasks, key=lambda task: self.rank(task.place))
            if len(roots) == count and self.rank(roots[-1].point[0]) <= self.rank(task.place):
                return roots
            self.steps += 1
            candidate = task.work()
            if candidate is not None:
                self.steps += 10
                self.verdicts[candidate] = self.verified(candidate)

    def tasks(self) -> Iterator[_Task]:
        points = sorted(self.points)
        for a, b in pairwise(points):
            if {self.sign(a), self.sign(b)} == {1, -1} and not any(a <= x <= b for x in self.crossings):
                yield _Task(min(a, b, key=self.rank), partial(self.crossing, a, b))
        for sign, group in groupby(range(len(points)), lambda index: self.sign(points[index])):
            run = list(group)
            xs = [points[index] for index in run]
            if sign == 0:
                index = min(run, key=lambda index: self.rank(points[index]))
                if self.settled.isdisjoint(xs):
                    yield _Task(points[index], partial(self.first_zero, points, run, index))
            elif sign:  # along a run of one sign, the function may still reach zero
                yield from self.dips(xs)
                if run[0] > 0:
                    yield from self.edge(xs, beyond=points[run[0] - 1])
                if run[-1] + 1 < len(points):
                    yield from self.edge(xs[::-1], beyond=points[run[-1] + 1])

    def dips(self, xs: list[float]) -> Iterator[_Task]:
        """Narrows each dip by golden sections."""
        for a, b, c in zip(xs, xs[1:], xs[2:], strict=False):
            if self.size(b) <= min(self.size(a), self.size(c)) and (self.falls(a, b) or self.falls(c, b)):
                if _width(a, c) > FINEST:
                    further = max(a, c, key=partial(_width, b))
                    yield _Task(b, partial(self.sample, [_between(b, further, GOLDEN)]))
                elif a and c and b not in self.verdicts:
                    yield _proposal(b)

    def edge(self, xs: list[float], beyond: float) -> Iterator[_Task]:
        """Closes in on where the values end, if they do so between the first of `xs` and the sample `beyond` it."""
        if self.sign(beyond) is not None:
            return
        last = xs[0]
        inner = xs[1] if len(xs) > 1 else last
        width = _width(last, beyond)
        finest = FINEST if self.falls(inner, last) else 3e-3
        if width > finest:
            yield _Task(last, partial(self.sample, [_between(last, beyond)]))
        elif width and _width(last, inner) < 1e-6 and last not in self.verdicts:
            yield _proposal(last)

    def falls(self, a: float, b: float) -> bool:
        """Whether the function is clearly nearer to zero at b than at a."""
        return self.size(a) - self.size(b) > 1e-7 * self.size(b) + self.at(a).noise + self.at(b).noise

    def crossing(self, a: float, b: float) -> float | None:
        """Chandrupatla's method: inverse quadratic interpolation where that is safe, and otherwise bisection.

        The sign changes between the latest point a and b. The point that was dropped last is c.
        """
        fa = self.at(a).value
        fb = self.at(b).value
        pole = 1e4 * max(abs(fa), abs(fb))
        share = min(max(fa / (fa - fb), 0.01), 0.99)
        for _ in range(100):
            x = a + share * (b - a)
            fx = self.at(x).value
            if math.isnan(fx):
                self.sample([x])
                return None
            if (fx > 0) == (fa > 0):
                c = a
                fc = fa
            else:
                c = b
                fc = fb
                b = a
                fb = fa
            a = x
            fa = fx
            least = 4e-16 * max(abs(a), abs(b)) / abs(b - a) if a != b else 1.0  # the share that makes a difference
            if least > 0.5 or abs(fa) <= self.at(a).noise / 100 or min(abs(fa), abs(fb)) > pole:
                break
            place = (a - b) / (c - b)
            height = (fa - fb) / (fc - fb)
            if height**2 < place and (1 - height) ** 2 < 1 - place:
                share = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            else:
                share = 0.5
            share = min(max(share, least), 1 - least)
        x = min(a, b, key=self.size)
        self.crossings.append(x)
        self.sample([x * 0.999, x * 1.001])  # the sign may change twice more in the same interval
        return x

    def first_zero(self, points: list[float], run: list[int], index: int) -> float:
        """Where a run of zeros begins, seen from the start: the force in a cable stays zero once it is slack."""
        zero = points[index]
        first = points[run[0]]
        last = points[run[-1]]
        self.settled.add(zero)
        if zero == self.start:
            return zero
        if first <= 0 <= last and last - first < 1e-5 * self.scale:
            return 0.0
        other = points[index - 1] if zero > self.start else points[index + 1]
        if self.at(zero).noise > self.size(other):  # the function has not fallen: its round-off has grown
            return zero
        share = 1e-5  # a first short step shows whether the zero stands alone
        while _width(zero, other) > FINEST:
            x = _between(zero, other, share)
            if self.sign(x) == 0:
                zero = x
                share = 0.5
            elif share < 0.5:
                break
            else:
                other = x
        return zero

    def verified(self, x: float) -> Root | None:
        """Beside a true zero, the function grows in step with the distance, and is soon far larger than at the zero."""
        value, noise = self.at(x)
        for share in (1e-4, 1e-2, 1e-6, 1e-8):  # longer to outgrow round-off, shorter to stay clear of a pole
            step = share * (abs(x) or self.scale)
            for side in (step, -step):
                rise = self.size(x + side)
                is_small = abs(value) <= max(noise, rise * min(1e-8 / share, 1e-4))
                if is_small and rise > CLEAR * noise and self.size(x + 2 * side) > 1.5 * rise:
                    is_isolated = self.sign(x - side) != 0
                    # Where the function only touches zero, round-off hides half of the digits.
                    point = tidied(self.function, (x,), 1e-5) if is_isolated else tidied(self.function, (x,))
                    return Root(point, share * (abs(value) + noise) / rise, is_isolated)
        if x == self.start and self.sign(x) == 0:
            return Root((x,), 0.0, is_isolated=False)
        return None

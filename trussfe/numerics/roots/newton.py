"""Common zeros of several functions of as many variables, by damped Newton steps from several starts."""

from collections.abc import Iterator

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.roots.samples import CLEAR, Function, Point, Root, Sample, Search, tidied

MOST_STARTS = 24
MOST_STEPS = 60
MOST_HALVINGS = 30
MOST_SAMPLES = 200  # for each variable; no new start is made after so many
MORE_SAMPLES = 30  # likewise, counted from a zero
DEPENDENT = 1e-6  # the least singular value of a scaled Jacobian, over the greatest, that can be told from zero


def roots_in_space(function: Function, start: Floats, low: Floats, high: Floats, thorough: bool) -> Search:
    """Unless it is `thorough`, it stops at the first zero."""
    newton = _Newton(function, start.clip(low, high), low, high)
    roots: list[Root] = []
    allowed = MOST_SAMPLES * len(start)
    more_after_a_zero = MORE_SAMPLES * len(start) if thorough else 0
    for guess in newton.guesses():
        root = newton.solve(guess)
        if root and not any(newton.distance(root, known.point) < 1e-5 for known in roots):
            roots.append(root)
            if newton.is_linear(guess, np.array(root.point)) or not root.is_isolated:
                return Search(roots, is_thorough=True)
            allowed = min(allowed, newton.samples + more_after_a_zero)
        if newton.samples >= allowed:
            break
    roots.sort(key=lambda root: newton.distance(root, tuple(newton.start)))
    return Search(roots, is_thorough=False)


class _Newton:
    def __init__(self, function: Function, start: Floats, low: Floats, high: Floats) -> None:
        self.function = function
        self.start = start
        self.low = low
        self.high = high
        ranges = np.where(np.isfinite(high - low), high - low, 1.0)
        self.scale = np.where(start != 0, np.abs(start), ranges)
        self.samples = 0

    def at(self, x: Floats) -> Sample | None:
        self.samples += 1
        return self.function(tuple(x.tolist()))

    def distance(self, root: Root, point: Point) -> float:
        return float(np.linalg.norm(np.subtract(root.point, point) / self.scale))

    def guesses(self) -> Iterator[Floats]:
        """Ever further from the start, and the same in every run."""
        yield self.start
        random = np.random.default_rng(0)
        count = len(self.start)
        for number in range(1, MOST_STARTS):
            late_chance = 0.25 if number > 8 else 0.0  # the first guesses keep the signs of the start
            chance_of_flip = np.where(self.start == 0, 0.5, late_chance)
            signs = np.where(random.random(count) < chance_of_flip, -1, 1)
            near = signs * np.copysign(self.scale, self.start) * 2 ** random.normal(0, 1 + number / 2, count)
            inside = self.low + random.random(count) * (self.high - self.low)
            yield np.where(np.isfinite(inside), inside, near)

    def sizes(self, x: Floats) -> Floats:
        return np.where(x != 0, np.abs(x), self.scale)

    def slopes(self, x: Floats, here: Sample, share: float = 1e-7, tries: int = 4) -> Floats:
        """The Jacobian by differences, with longer steps where round-off hides the change. What it still hides is 0."""
        slopes = np.zeros((len(x), len(x)))
        for column, size in enumerate(self.sizes(x)):
            for step in size * share * 1e3 ** np.arange(tries):
                neighbour = self.beside(x, column, step)
                if neighbour is None:
                    break
                distance, there = neighbour
                change = there.values - here.values
                slopes[:, column] = np.where(np.abs(change) > CLEAR * here.noise, change / distance, 0)
                if (np.abs(change) > 1e4 * here.noise).any():
                    break
        return slopes

    def beside(self, x: Floats, column: int, step: float) -> tuple[float, Sample] | None:
        """A sample one step up in this variable, or else one step down, with the signed distance to it."""
        for side in (step, -step):
            moved = x.astype(float)
            moved[column] += side
            there = self.at(moved)
            if there:
                return moved[column] - x[column], there
        return None

    def solve(self, x: Floats) -> Root | None:
        here = self.at(x)
        if here is None:
            return None
        for _ in range(MOST_STEPS):
            if (np.abs(here.values) <= here.noise / CLEAR).all():
                break
            inverse, _ = _inverse(self.slopes(x, here))
            further = self.damped(x, here, inverse)
            if further is None:
                break
            x, here = further
        # Round-off cannot be told from an answer of zero by its relative size.
        cleared = np.where(np.abs(x) < 1e-9 * self.scale, 0.0, x).clip(self.low, self.high)
        return self.verified(cleared) or self.verified(x)

    def damped(self, x: Floats, here: Sample, inverse: Floats) -> tuple[Floats, Sample] | None:
        """Deuflhard's test: the step is halved until the next one would be shorter. That needs no common unit."""
        step = -inverse @ here.values
        sizes = np.maximum(self.sizes(x), 1e-3 * self.scale)
        length = np.linalg.norm(step / sizes)
        tries = MOST_HALVINGS if length > 1e-9 else 1
        for halvings in range(tries):
            further = (x + step / 2**halvings).clip(self.low, self.high)
            if (further == x).all() or (halvings > 6 and length / 2**halvings < 1e-2):
                break
            there = self.at(further)
            if there and np.linalg.norm(inverse @ there.values / sizes) < length * (1 - 0.25 / 2**halvings):
                return further, there
        return None

    def verified(self, x: Floats) -> Root | None:
        """At a true zero, every variable has an effect, and what is left is far smaller than that effect."""
        here = self.at(x)
        if here is None:
            return None
        effects = np.abs(self.slopes(x, here, share=1e-4, tries=1)) * self.sizes(x)
        if (np.abs(here.values) > np.maximum(here.noise, 1e-9 * effects.sum(axis=1))).any():
            return None
        is_unmoved = x == self.start
        every_function_responds = effects.any(axis=1).all()
        every_move_matters = (effects.any(axis=0) | is_unmoved).all()
        if not is_unmoved.all() and not (every_function_responds and every_move_matters):
            return None
        inverse, is_regular = _inverse(self.slopes(x, here))
        error = np.abs(inverse) @ (np.abs(here.values) + here.noise) / self.sizes(x)
        return Root(tidied(self.function, tuple(x.tolist())), float(error.max()), is_regular)

    def is_linear(self, guess: Floats, root: Floats) -> bool:
        """Whether the slopes at the zero lead straight back to the guess, and as far the other way."""
        here = self.at(root)
        if here is None or np.allclose(guess, root, rtol=0.01, atol=0):
            return False
        inverse, _ = _inverse(self.slopes(root, here))
        for step in (guess - root, root - guess):
            there = self.at(root + step)
            if there is None:
                return False
            miss = np.linalg.norm((inverse @ there.values - step) / self.scale)
            if not miss < 1e-5 * np.linalg.norm(step / self.scale):
                return False
        return True


def _inverse(slopes: Floats) -> tuple[Floats, bool]:
    """The pseudo-inverse, whatever the units of the rows and columns, and whether it is a true inverse."""
    rows = np.ones((len(slopes), 1))
    columns = np.ones((1, len(slopes)))
    for _ in range(3):
        rows *= _largest_or_one(slopes / rows / columns, axis=1)
        columns *= _largest_or_one(slopes / rows / columns, axis=0)
    scaled = slopes / rows / columns
    singular_values = np.linalg.svd(scaled, compute_uv=False)
    is_regular = bool(singular_values[-1] > DEPENDENT * singular_values[0])
    return np.linalg.pinv(scaled, DEPENDENT) / columns.T / rows.T, is_regular


def _largest_or_one(matrix: Floats, axis: int) -> Floats:
    largest = np.abs(matrix).max(axis=axis, keepdims=True)
    return np.where(largest > 0, largest, 1)

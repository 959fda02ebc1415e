"""The one iteration of every nonlinear analysis: find what is out of balance, and correct it with the tangent."""

from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.model import Bools, Floats
from trussfe.numerics.arrays import ratio

PATIENCE = 4  # steps without gain, after which round-off is taken to hold the iteration up

Iterate = TypeVar("Iterate")
Residual = TypeVar("Residual")


class Problem(Protocol[Iterate, Residual]):
    """Equations for one case, or for several side by side. Every size is relative, and is by case."""

    def residual(self, state: Iterate) -> tuple[Residual, Floats]:
        """What is out of balance, with all that the tangent there depends on; and its size."""

    def corrected(self, state: Iterate, residual: Residual, step: int, done: Bools) -> tuple[Iterate, Floats]:
        """The state that the tangent leads to, and the size of that move. Cases that are `done` stay."""


@dataclass(frozen=True)
class Settled(Generic[Iterate, Residual]):
    state: Iterate
    residual: Residual
    error: Floats


def settle(
    problem: Problem[Iterate, Residual], start: Iterate, cases: int, tolerance: float, most_steps: int
) -> Settled[Iterate, Residual]:
    """The equilibrium that `start` leads to, which may be unstable. Raises `NoEquilibrium`."""
    convergence = _Convergence(cases, tolerance)
    state = start
    for step in range(most_steps):
        residual, imbalance = problem.residual(state)
        convergence.record_imbalance(imbalance)
        if convergence.done.all():
            return Settled(state, residual, convergence.error)
        state, moved = problem.corrected(state, residual, step, convergence.done)
        convergence.record_step(moved)
    raise Stalled


class _Convergence:
    """Of each case: whether it is `done`, and its likely `error` then."""

    def __init__(self, cases: int, tolerance: float) -> None:
        self.done: Bools = np.zeros(cases, dtype=bool)
        self.error: Floats = np.zeros(cases)
        self._tolerance = tolerance
        self._least_imbalance: Floats = np.ones(cases)
        self._last_imbalance: Floats = np.ones(cases)
        self._last_step: Floats = np.zeros(cases)
        self._steps_without_gain: Floats = np.zeros(cases)

    def record_imbalance(self, imbalance: Floats) -> None:
        has_gained = imbalance < 0.7 * self._least_imbalance
        self._steps_without_gain = np.where(has_gained, 0, self._steps_without_gain + 1)
        # The steps shrink at the same rate as the imbalance does.
        next_step = self._last_step * ratio(imbalance, self._last_imbalance).clip(max=1)
        self.error = np.where(self.done, self.error, 10 * (next_step + imbalance))
        self._least_imbalance = np.minimum(self._least_imbalance, imbalance)
        self._last_imbalance = imbalance

        is_held_up_by_round_off = (self._steps_without_gain > PATIENCE) & (imbalance < 1e-8)
        self.done |= (imbalance <= self._tolerance) | is_held_up_by_round_off

    def record_step(self, size: Floats) -> None:
        """`size` is relative to the movements."""
        self._last_step = size

"""The load factor at which a shallow structure snaps through, by following its path with the stretch included.

Each step fixes how far the shallow members have turned, and finds the load, so that the peak can be passed. It needs
no new factor: the stretch and the turned axial forces are loads on the first-order structure.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.stretch.slopes import DeformedState, Slopes
from trussfe.model import Bools, Floats
from trussfe.numerics.anderson import Anderson

FIRST_STEP = 0.03  # by this share, the stretch adds to the slopes in the first step; two bars snap at about 0.1
LEAST_STEPS = 4
STEP_GROWTH = 1.15
MOST_STEPS = 24
MOST_FAILURES = 3
MOST_ITERATIONS = 20
TOLERANCE = 1e-3
STEEPEST = 0.2  # radians: a shallow part has snapped by then, and a frame that sways so far is no such part


class _State(NamedTuple):
    shape: DeformedState
    factor: float  # on the loads
    distance: float  # along the path

    def towards(self, other: "_State", share: float) -> "_State":
        return _State(
            DeformedState(*(own + share * (theirs - own) for own, theirs in zip(self.shape, other.shape, strict=True))),
            self.factor + share * (other.factor - self.factor),
            self.distance + share * (other.distance - self.distance),
        )


def peak_factor(slopes: Slopes, shallow: Bools, below: float) -> float | None:
    """The first peak of the load factor, as the `shallow` members turn. None if none is found `below` that factor."""
    weights = slopes.weights * shallow[slopes.member]
    softening = slopes.growth(slopes.of_stretch)[shallow].max()
    unloaded = _State(DeformedState(*map(np.zeros_like, slopes.first_order)), 0.0, 0.0)
    at_full_load = _State(slopes.first_order, 1.0, 1.0)
    guess = unloaded.towards(at_full_load, min(FIRST_STEP / softening, below / LEAST_STEPS))

    path = [unloaded]
    failures = 0
    while len(path) <= MOST_STEPS and failures <= MOST_FAILURES:
        last = path[-1]
        state = _balanced(slopes, guess, normal=weights * (guess.shape.slopes - last.shape.slopes))
        if state is None or state.factor <= 0:
            failures += 1
            guess = last.towards(guess, 0.4)
            continue
        if np.abs(state.shape.slopes).max() > STEEPEST:
            return None
        path.append(state)
        if state.factor < last.factor:
            return _top_of_parabola(path[-3:])
        if state.factor >= below:
            return None
        guess = last.towards(state, 1 + STEP_GROWTH)
    return None


def _balanced(slopes: Slopes, guess: _State, normal: Floats) -> _State | None:
    """The equilibrium whose slopes differ from the guess only at right angles to `normal`. None if it is not found."""
    first_order = slopes.first_order
    wanted = normal @ guess.shape.slopes
    slope_scale = np.abs(guess.shape.slopes).max()
    force_scale = np.abs(guess.shape.forces).max()
    shape = guess.shape
    factor = guess.factor
    history = Anderson()
    for _ in range(MOST_ITERATIONS):
        added = slopes.answer(slopes.stretch(shape.slopes), slopes.shears(shape, factor))
        factor = float((wanted - normal @ added.slopes) / (normal @ first_order.slopes))
        found = DeformedState(*(factor * linear + extra for linear, extra in zip(first_order, added, strict=True)))
        change = np.append((found.slopes - shape.slopes) / slope_scale, (found.forces - shape.forces) / force_scale)
        size = np.abs(change).max()
        if size <= TOLERANCE:
            return _State(found, factor, guess.distance)
        if not size < 1 / TOLERANCE:
            return None
        columns = [found.slopes[:, None], found.forces[:, None], np.array([[factor]])]
        mixed_slopes, mixed_forces, mixed_factor = history.extrapolated(columns, change[:, None], np.array([True]))
        shape = DeformedState(mixed_slopes[:, 0], mixed_forces[:, 0])
        factor = mixed_factor.item()
    return None


def _top_of_parabola(states: list[_State]) -> float:
    """Through three states, of which the middle one has the greatest factor."""
    before, middle, after = states
    rising = (middle.factor - before.factor) / (middle.distance - before.distance)
    falling = (after.factor - middle.factor) / (after.distance - middle.distance)
    bend = (falling - rising) / (after.distance - before.distance)
    slope = rising + bend * (middle.distance - before.distance)
    return middle.factor - slope**2 / (4 * bend)

"""An equilibrium from a state that has no stiffness, as a slack net has none.

Each step of Newton's method is taken with a fictitious tension in every member. That tension is in the tangent alone,
and fades with the imbalance, so it leaves no trace in the answer.
"""

import numpy as np

from trussfe.analysis.large.equilibrium import Displaced, Equilibrium, Imbalance, Move
from trussfe.analysis.large.tangent import TangentFactor, weakened
from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.model import Floats
from trussfe.numerics.arrays import norms, ratio

MOST_STEPS = 60
MOST_TURN = 0.4  # of any node or chord, in one step
NUDGE = 0.1  # likewise
NEAR = 1e-7  # from this imbalance, the plain iteration finishes
MOST_STIFFENINGS = 8


def relaxed(equilibrium: Equilibrium, state: Displaced) -> Imbalance:
    """Under the same share of the loads. It may be unstable. Raises `Stalled`."""
    per_tension = _stiffness_per_tension(equilibrium)
    for _ in range(MOST_STEPS):
        here = equilibrium.imbalance(state)
        if max(here.of_forces, here.of_gaps) < NEAR:
            return equilibrium.balanced(state)
        move, _ = equilibrium.moves(here, _stiffened_factor(equilibrium, here, per_tension))
        scale = MOST_TURN / max(equilibrium.greatest_turn(move.movements), MOST_TURN)
        state = equilibrium.moved(here, Move(scale * move.movements, share=0.0, closing=scale))
    raise Stalled


def nudged(equilibrium: Equilibrium, state: Displaced) -> Displaced:
    """Moved a little the way that the loads push it. Raises `Stalled`."""
    here = equilibrium.imbalance(state)
    _, loading = equilibrium.moves(here, _stiffened_factor(equilibrium, here, _stiffness_per_tension(equilibrium)))
    turn = equilibrium.greatest_turn(loading.movements)
    if not turn:
        raise Stalled
    return equilibrium.moved(here, Move(NUDGE / turn * loading.movements * equilibrium.free, share=0.0))


def is_stable(equilibrium: Equilibrium, here: Imbalance) -> bool:
    if any(found.buckled is not None and len(found.buckled) for found in here.resistances):
        return False
    return _has_positive_tangent(equilibrium, [found.effects for found in here.resistances])


def resists_every_movement(equilibrium: Equilibrium, here: Imbalance) -> bool:
    """Whether it is stable by more than round-off."""
    return _has_positive_tangent(equilibrium, [weakened(found.effects) for found in here.resistances])


def _has_positive_tangent(equilibrium: Equilibrium, effects: list[Floats]) -> bool:
    try:
        return equilibrium.pattern.factor(effects).negative_pivots == 0
    except Stalled:
        return False


def _stiffened_factor(equilibrium: Equilibrium, here: Imbalance, per_tension: list[Floats]) -> TangentFactor:
    """Positive definite, so that the step leads downhill."""
    tension = max(here.of_forces, 1e-3 * min(here.of_gaps, 1)) * here.force_size
    for _ in range(MOST_STIFFENINGS):
        effects = [found.effects + tension * unit for found, unit in zip(here.resistances, per_tension, strict=True)]
        try:
            factor = equilibrium.pattern.factor(effects)
            if not factor.negative_pivots:
                return factor
        except Stalled:
            pass
        tension = max(10 * tension, 1e-4 * here.force_size)
    raise Stalled


def _stiffness_per_tension(equilibrium: Equilibrium) -> list[Floats]:
    """By part, as `Resistance.effects`. It acts along each member too, so that a slack one holds its ends."""
    division = equilibrium.division
    by_part = []
    for part in equilibrium.parts:
        lengths = norms(division.points[part.ends[:, 1]] - division.points[part.ends[:, 0]])
        translations = np.diag(np.less(part.dofs, 3).astype(float))
        pattern = np.pad(np.kron([[1, -1], [-1, 1]], translations), [(0, 0), (0, 2)])
        by_part.append(ratio(np.ones(len(lengths)), lengths)[:, None, None] * pattern)
    return by_part

"""A structure whose bars are slack may stand upright only by symmetry. It then leans until one of them takes hold."""

import numpy as np

from trussfe.analysis.large.equilibrium import Equilibrium, Imbalance, Move
from trussfe.analysis.large.softening import distance_to_buckling
from trussfe.analysis.large.tangent import TangentFactor
from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.model import Floats
from trussfe.numerics.arrays import noise

MOST_PLAY = 0.01  # the turn of any chord: to lean further is to fall
FIRST_SHARE = 1e-4
MOST_LEANS = 40
SWEEPS = 8
PAST_CONTACT = 1.001
CLEAR_LOSS = 0.1  # of the stiffness that stands in for slack rows: less may be round-off


def with_first_slack(
    equilibrium: Equilibrium, unloaded: Imbalance, factor: TangentFactor
) -> tuple[Imbalance, TangentFactor]:
    """The equilibrium under a tiny share of the loads, with its factor; or else the unloaded one.

    Bars go slack and supports lift under any share at all, so only there does the tangent show where the path leads.
    """
    _, loading = equilibrium.moves(unloaded, factor)
    to_buckling = distance_to_buckling(equilibrium, unloaded, factor, loading)
    share = FIRST_SHARE * min(1.0, to_buckling, MOST_PLAY / max(equilibrium.greatest_turn(loading.movements), 1e-300))
    try:
        here = equilibrium.balanced(equilibrium.moved(unloaded, Move(share * loading.movements, share)))
        here = with_play_taken_up(equilibrium, here, equilibrium.factor(here))
        loaded = equilibrium.factor(here)
    except Stalled:
        return unloaded, factor
    has_fallen = equilibrium.greatest_turn(equilibrium.movements(here.state.pose)) > MOST_PLAY
    if loaded.negative_pivots or has_fallen or len(here.buckled):
        return unloaded, factor
    return here, loaded


def with_play_taken_up(equilibrium: Equilibrium, here: Imbalance, factor: TangentFactor) -> Imbalance:
    """An equilibrium under the same loads that does not fall, and is close to this one; or else this one."""
    leaning = here
    try:
        for _ in range(MOST_LEANS):
            movement = falling_movement(equilibrium, leaning, factor)
            if movement is None:
                return here if factor.negative_pivots else leaning
            lean = _lean_to_contact(equilibrium, leaning, movement)
            leaning = equilibrium.balanced(equilibrium.moved(leaning, Move(lean, share=0.0, closing=1.0)))
            factor = equilibrium.factor(leaning)
    except Stalled:
        pass
    return here


def falling_movement(equilibrium: Equilibrium, here: Imbalance, factor: TangentFactor) -> Floats | None:
    """By column: one that only slack rows could stop. There is none if the structure resists all such.

    Pivots do not tell: under light loads, the stiffness that stands in for slack rows keeps the tangent positive.
    """
    if not here.slack.any():
        return None
    stand_ins = [
        found._replace(effects=0 * found.effects if found.stand_in is None else found.stand_in)
        for found in here.resistances
    ]
    of_slack_rows = here._replace(resistances=stand_ins)

    movement = noise(len(equilibrium.free), 1, seed=28)[:, 0]
    for _ in range(SWEEPS):
        movement = factor.solve_symmetric(_loads_for(equilibrium, of_slack_rows, movement)[:, None])[:, 0]
        movement /= np.abs(movement).max(initial=1e-300)
    stiffness = movement @ _loads_for(equilibrium, here, movement)
    stand_in = movement @ _loads_for(equilibrium, of_slack_rows, movement)
    if not stiffness < (1 - CLEAR_LOSS) * stand_in:
        return None
    # It falls the way that it leans already.
    leaning = movement @ (equilibrium.movements(here.state.pose) * equilibrium.lever_arms**2)
    return movement if leaning >= 0 else -movement


def _loads_for(equilibrium: Equilibrium, here: Imbalance, movement: Floats) -> Floats:
    """By column: the tangent times this movement."""
    return equilibrium.gathered(equilibrium.effects_of(here, Move(movement, share=0.0)))


def _lean_to_contact(equilibrium: Equilibrium, here: Imbalance, movement: Floats) -> Floats:
    """The multiple of `movement` at which a slack row takes hold. Raises `Stalled` unless one soon does, either way."""
    at_rest = equilibrium.moved(here, Move(0 * movement, share=0.0, closing=1.0)).own_forces
    leaning = equilibrium.moved(here, Move(movement, share=0.0, closing=1.0)).own_forces
    contacts = []
    for found, trial, changed in zip(here.resistances, at_rest, leaning, strict=True):
        if found.slack is not None:
            contacts.append((trial / (trial - changed))[found.slack])
    distances = np.concatenate(contacts)
    forwards = distances[distances >= 0].min(initial=np.inf)
    backwards = -distances[distances < 0].max(initial=-np.inf)
    if not max(forwards, backwards) * equilibrium.greatest_turn(movement) < MOST_PLAY:
        raise Stalled
    return PAST_CONTACT * forwards * movement

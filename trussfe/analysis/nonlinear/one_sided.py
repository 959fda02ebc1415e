"""One case in first order, with bars that go slack and supports that lift off."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from trussfe.analysis.nonlinear.failures import Runaway
from trussfe.analysis.nonlinear.line_search import step_to_least_energy
from trussfe.analysis.nonlinear.newton import FINE, Linearisation, Newton
from trussfe.analysis.nonlinear.rows import NO_FORCE, OneSidedRows, SignedRows, State
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import noise, norms

NUDGE = 1e-7  # of the case's forces
TINY = 1e-300  # has a sign, but no size


class Play(NamedTuple):
    movement: Floats
    distance: float  # about how far a joint can go; infinite if nothing stops it one way


def first_order_state(rows: SignedRows, case: int) -> State:
    """Raises `NoEquilibrium`."""
    cases = np.array([case])
    force_scale = rows.linear.force_scale[cases]
    loads = rows.loads(cases)
    start = rows.linear_state(cases, loads)
    if not rows.clearly_slack(start, force_scale).any():
        return start
    return Newton(rows, force_scale).balance(start, loads).state


def least_gaps(rows: SignedRows, state: State, cases: Ints, small: Floats) -> Floats:
    """By row: how far it is from tight in one case. A gap over `small` is measured again at both ends of any play."""
    force_scale = rows.linear.force_scale[cases]
    gaps = gaps_of(rows, state)[:, 0]
    if (gaps <= small).all() or free_play(rows, state, force_scale) is None:
        return gaps
    newton = Newton(rows, force_scale)
    for way in (1, -1):
        with suppress(Runaway):  # the play has no end that way, so no gap closes
            gaps = np.minimum(gaps, gaps_of(rows, nudged(newton, state, rows.loads(cases), way))[:, 0])
    return gaps


def free_play(rows: SignedRows, state: State, force_scale: Floats) -> Play | None:
    """A way in which one case can move, under the same forces, before a slack row takes hold; None if there is none."""
    slack = rows.clearly_slack(state, force_scale)
    if not slack.any():
        return None
    play = _play_without(rows, slack, state, force_scale)
    if play is not None:
        return play

    # A row with no force allows a movement too, but one way only. So try again with those just slack.
    is_one_sided = (rows.sign != 0)[:, None]
    unstressed = is_one_sided & ~slack & rows.slack(state.trial, -NO_FORCE * force_scale)
    if not unstressed.any():
        return None
    trial = np.where(unstressed, -TINY * rows.sign[:, None], state.trial)
    return _play_without(rows, slack | unstressed, state._replace(trial=trial), force_scale)


def nudged(newton: Newton, state: State, loads: Floats, way: int = 1) -> State:
    """The state with any free play taken up, as the least disturbance would. `way` is the sign of `sideways_push`."""
    push = sideways_push(newton.rows, way * NUDGE * newton.force_scales[0])
    return newton.balance(state, loads + push).state


def gaps_of(rows: SignedRows, state: State) -> Floats:
    """(rows, cases): how far each is from tight."""
    return (-state.trial * (rows.sign / rows.k)[:, None]).clip(0)


def _play_without(rows: SignedRows, left_out: Bools, state: State, force_scale: Floats) -> Play | None:
    """A movement that only the rows `left_out` resist, if it can go some way before one of them takes hold."""
    push = sideways_push(rows, force_scale[0])
    direction = Newton(rows, force_scale).direction(push, Linearisation(left_out), FINE)
    if not direction.is_flat[0]:
        return None
    movement = direction.unknowns[:, 0]
    strains = rows.B.times(direction.unknowns)[:, 0]
    room = 0.0
    for way in (1, -1):
        room += step_to_least_energy(rows, state.trial[:, 0], way * strains, descent=TINY, curvature=0, is_flat=True)
    if room <= 1e-100:
        return None

    # The storey with the least play ends this movement, though another may have much more.
    opens = left_out[:, 0] & (np.abs(strains) > 1e-6 * np.abs(strains[left_out[:, 0]]).max())
    travel = norms(movement.reshape(rows.system.shape)[:, : rows.system.translations]).max()
    return Play(movement, float(max(room * travel, gaps_of(rows, state)[opens].max(initial=0))))


def sideways_push(rows: OneSidedRows, size: float) -> Floats:
    """(columns, 1): much the same at every joint, so that all storeys lean one way, but with no symmetry."""
    system = rows.system
    push = 0.1 * noise(*system.shape, seed=40)
    for place, axis in enumerate(system.model.dofs[: system.translations]):
        push[:, place] += -0.3 if axis == system.model.up else 0.7**axis
    push[:, system.translations :] = 0
    return system.in_joint_axes(push.reshape(-1, 1)) * np.where(rows.free, size, 0.0)[:, None]

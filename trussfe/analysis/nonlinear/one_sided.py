"""One case in first order, with bars that go slack and supports that lift off."""

import numpy as np

from trussfe.analysis.eigen.buckling import FirstOrderState
from trussfe.analysis.nonlinear.line_search import step_to_least_energy
from trussfe.analysis.nonlinear.newton import FINE, Linearisation, Newton
from trussfe.analysis.nonlinear.rows import NO_FORCE, SignedRows, State
from trussfe.model import Bools, Floats
from trussfe.numerics.arrays import noise

NUDGE = 1e-7  # of the case's forces
TINY = 1e-300  # has a sign, but no size


def first_order_state(rows: SignedRows, case: int) -> FirstOrderState:
    """For buckling: the forces of one case, and what acts in it once any free play is taken up."""
    cases = np.array([case])
    all_acting = FirstOrderState.of(rows.linear, cases)
    force_scale = rows.linear.force_scale[cases]
    loads = rows.system.f @ all_acting.factors
    start = rows.linear_state(cases, loads)
    if not rows.clearly_slack(start, force_scale).any():
        return all_acting

    newton = Newton(rows, force_scale)
    balanced = newton.balance(start, loads).state
    settled = balanced
    if free_play(rows, balanced, force_scale) is not None:
        settled = nudged(newton, balanced, loads)
    slack = rows.clearly_slack(settled, force_scale)[:, 0]
    free = rows.system.free.copy()
    free[rows.lifted_columns(slack)] = True
    of_system = slice(rows.system.B.shape[0])
    return FirstOrderState(
        forces=rows.forces(balanced.trial)[of_system],
        factors=all_acting.factors,
        error=all_acting.error + 1e-12 * force_scale,
        slack=slack[of_system],
        free=free,
    )


def free_play(rows: SignedRows, state: State, force_scale: Floats) -> Floats | None:
    """A way in which one case can move, under the same forces, before a slack row takes hold; None if there is none."""
    slack = rows.clearly_slack(state, force_scale)
    if not slack.any():
        return None
    movement = _movement_without(rows, slack, state.trial, force_scale)
    if movement is not None:
        return movement

    # A row with no force allows a movement too, but one way only. So try again with those just slack.
    is_one_sided = (rows.sign != 0)[:, None]
    unstressed = is_one_sided & ~slack & rows.slack(state.trial, -NO_FORCE * force_scale)
    if not unstressed.any():
        return None
    trial = np.where(unstressed, -TINY * rows.sign[:, None], state.trial)
    return _movement_without(rows, slack | unstressed, trial, force_scale)


def nudged(newton: Newton, state: State, loads: Floats) -> State:
    """The state with any free play taken up, as the least disturbance would."""
    push = _sideways_push(newton.rows, NUDGE * newton.force_scales[0])
    return newton.balance(state, loads + push).state


def _movement_without(rows: SignedRows, left_out: Bools, trial: Floats, force_scale: Floats) -> Floats | None:
    """A movement that only the rows `left_out` resist, if it can go some way before one of them takes hold."""
    push = _sideways_push(rows, force_scale[0])
    direction = Newton(rows, force_scale).direction(push, Linearisation(left_out), FINE)
    if not direction.is_flat[0]:
        return None
    strains = rows.B.times(direction.unknowns)[:, 0]
    for way in (1, -1):
        room = step_to_least_energy(rows, trial[:, 0], way * strains, descent=TINY, curvature=0, is_flat=True)
        if room > 1e-100:
            return direction.unknowns[:, 0]
    return None


def _sideways_push(rows: SignedRows, size: float) -> Floats:
    """(columns, 1): much the same at every joint, so that all storeys lean one way, but with no symmetry."""
    system = rows.system
    push = 0.1 * noise(*system.shape, seed=40)
    for place, axis in enumerate(system.model.dofs[: system.translations]):
        push[:, place] += -0.3 if axis == system.model.up else 0.7**axis
    push[:, system.translations :] = 0
    return system.in_joint_axes(push.reshape(-1, 1)) * np.where(rows.free, size, 0.0)[:, None]

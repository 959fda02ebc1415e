"""Reaching a stable second-order equilibrium: in one step if that works, or else by raising the loads bit by bit."""

from contextlib import suppress

from trussfe.analysis.nonlinear.failures import Buckles, BucklesAtStart, NoEquilibrium
from trussfe.analysis.nonlinear.newton import Balanced, Newton, NewtonOnLinearFactor
from trussfe.analysis.nonlinear.one_sided import nudged
from trussfe.analysis.nonlinear.p_delta import GeometricStiffness
from trussfe.analysis.nonlinear.rows import SignedRows, State
from trussfe.model import Floats

LEAST_STEP = 0.01  # of the loads


def raise_loads(
    rows: SignedRows, geometric: GeometricStiffness, start: State, loads: Floats, force_scales: Floats
) -> Balanced:
    """The stable equilibrium under the whole of `loads`. Raises `NoEquilibrium`, with the share that was carried.

    A group of several cases gets only one try: its caller then splits it.
    """
    if not (rows.B.is_dense or len(rows.one_sided) or len(rows.rigid)):
        with suppress(NoEquilibrium):  # it only saves a factorisation, so its failure proves nothing
            return _stable_balance(NewtonOnLinearFactor(rows, force_scales, geometric), start, loads)

    is_group = len(force_scales) > 1
    state = start
    carried = 0.0
    step = 1.0
    while True:
        geometric.share = min(carried + step, 1.0)
        try:
            found = _stable_balance(Newton(rows, force_scales, geometric), state, loads)
        except NoEquilibrium as failure:
            is_past_critical = step == 1 and isinstance(failure, BucklesAtStart)
            if is_group or is_past_critical or step < LEAST_STEP:
                failure.share_carried = carried
                raise
            step /= 2
            continue
        if geometric.share == 1:
            return found
        carried = geometric.share
        state = found.state


def _stable_balance(newton: Newton, start: State, loads: Floats) -> Balanced:
    found = newton.balance(start, loads)
    if newton.is_stable(found.state):
        return found
    if len(newton.rows.one_sided):  # it may be upright only by symmetry, and lean until a slack row takes hold
        found = newton.balance(nudged(newton, found.state, loads), loads)
        if newton.is_stable(found.state):
            return found
    raise Buckles

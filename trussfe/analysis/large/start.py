"""Where the path begins for a structure that has cables or a prestress, or that is a mechanism as it was typed.

The prestress comes first, along a path of its own. Then the structure settles under a trace of its loads, which is too
little to make anything snap. From that stable state the loads grow as they do in any structure.
"""

from collections.abc import Callable, Sequence

import numpy as np

from trussfe.analysis.large.division import Division
from trussfe.analysis.large.equilibrium import Displaced, Equilibrium, Imbalance
from trussfe.analysis.large.parts import Stage
from trussfe.analysis.large.path import Ending, FollowedPath
from trussfe.analysis.large.play import falling_movement, with_play_taken_up
from trussfe.analysis.large.readings import StateReader
from trussfe.analysis.large.reasons import failure_reason
from trussfe.analysis.large.relaxation import is_stable, nudged, relaxed, resists_every_movement
from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.analysis.stability.verdict import diagnose
from trussfe.model import Ints, Model
from trussfe.model.prestress import pretensions
from trussfe.numerics.arrays import norms
from trussfe.numerics.rotations import composed, quaternions_of
from trussfe.system.assembly import System

TRACE = 1e-3  # of the loads
NO_COMPRESSION = 1e-6  # of the greatest prestress
MOST_SWING = np.pi / 6  # of a member that can take compression: to swing further is to fall down
SOFTEST = 0.1  # the strain that the loads give the cables in the first of the softened stages
STIFFENING = 10.0  # from one such stage to the next

Follow = Callable[[Equilibrium, Displaced, float], FollowedPath]  # from a state, up to a share
Search = Callable[[Equilibrium, Displaced], Imbalance]  # for an equilibrium under the same loads

NOT_HELD = (
    "no stable equilibrium is found in which tension holds it; give the cables a `pretension`, a shorter "
    "`unstressed_length` or their weight, or add a member or a support"
)


class NotHeld(Exception):
    """The path has no stable beginning. The remedy follows a semicolon in the `reason`."""

    def __init__(self, reason: str = NOT_HELD) -> None:
        self.reason = reason


def first_state(equilibrium: Equilibrium, follow: Follow) -> Displaced:
    """A stable equilibrium. Raises `NotHeld`."""
    model = equilibrium.division.system.model
    if has_one_equilibrium(model):
        return _settled(equilibrium, equilibrium.unloaded(), share=1.0)
    tightened = _tightened(equilibrium, follow)
    try:
        return _settled(equilibrium, tightened, TRACE)
    except NotHeld:
        if not len(overlong_bars(equilibrium.division.system)):
            raise
    # Such bars push against each other while they are in line, and a trace of the loads may not tip them.
    return _settled(equilibrium, tightened, TRACE, searches=[_relaxed_after_a_nudge])


def require_held(path: FollowedPath) -> None:
    """A mechanism that no tension stiffens can pass for stable by round-off."""
    system = path.equilibrium.division.system
    if path.ending is not Ending.ARRIVED or resists_every_movement(path.equilibrium, path.last.here):
        return
    if diagnose(system).mechanisms:
        raise NotHeld


def overlong_bars(system: System) -> Ints:
    """The members that are in compression as they are typed."""
    members = system.model.members
    return np.flatnonzero((pretensions(members, system.geometry.flexible_lengths) < 0) & (members.only <= 0))


def has_one_equilibrium(model: Model) -> bool:
    """Members that take only tension have a convex energy, so they need no path to find their shape."""
    return bool((model.members.only > 0).all()) and model.members.offsets is None


def _tightened(equilibrium: Equilibrium, follow: Follow) -> Displaced:
    """Under the prestress alone. If that does not hold the structure, the state is the one that was typed."""
    division = equilibrium.division
    system = division.system
    forces = pretensions(system.model.members, system.geometry.flexible_lengths)
    if not ((forces != 0) & (forces * system.model.members.only >= 0)).any():
        return equilibrium.unloaded()
    tightening = Equilibrium(Division(system, 0 * division.factors, division.pieces, Stage(tightens=True)))
    try:
        start = _settled(tightening, tightening.unloaded(), TRACE)
        path = follow(tightening, start, 1.0)
    except (NotHeld, Stalled):
        return equilibrium.unloaded()
    # With no compression, nothing snaps: a kinked wire has only come straight, and its path has a corner there.
    compression = -StateReader(tightening, path.last.here).basic_forces().min()
    if path.ending in (Ending.LIMIT_POINT, Ending.BIFURCATION) and compression > NO_COMPRESSION * np.abs(forces).max():
        cause, _, _remedy = failure_reason(path).replace("its loads", "its prestress").partition(";")
        raise NotHeld(f"before any load, {cause}; lower the pretension, or stiffen the structure there")
    if path.ending is not Ending.ARRIVED:
        return equilibrium.unloaded()

    # A cable is a bar in that state, and may hang in this one. The other parts keep their forces.
    state = path.last.here.state
    unknown = [part.unloaded() for part in (division.bars, division.cables) if part]
    return Displaced(state.pose, [*unknown, *state.own_forces[1:]])


def _settled(equilibrium: Equilibrium, state: Displaced, share: float, searches: Sequence[Search] = ()) -> Displaced:
    """Stable, under this share of the loads. Raises `NotHeld`."""
    start = _under(equilibrium, state, share)
    for search in searches or (relaxed, _relaxed_in_stages):
        try:
            here = search(equilibrium, start)
            if here.slack.any():
                here = with_play_taken_up(equilibrium, here, equilibrium.factor(here))
                if falling_movement(equilibrium, here, equilibrium.factor(here)) is not None:
                    break
        except Stalled:
            continue
        if is_stable(equilibrium, here) and _swing(equilibrium.division, state, here.state) <= MOST_SWING:
            return here.state
        break
    raise NotHeld


def _under(equilibrium: Equilibrium, state: Displaced, share: float) -> Displaced:
    """With this share of the settlements, and with the forces in the bars that fit the nodes."""
    division = equilibrium.division
    movements = np.where(division.held, share * division.settlements, state.pose.movements)
    pose = state.pose._replace(share=share, movements=movements)
    if len(pose.turns):
        turned = division.held[:, 3:] * division.settlements[:, 3:]
        pose = pose._replace(turns=composed(quaternions_of(share * turned), pose.turns))
    own_forces = list(state.own_forces)
    if division.bars:
        own_forces[0] = division.bars.fitting_forces(pose)
    return Displaced(pose, own_forces)


def _relaxed_after_a_nudge(equilibrium: Equilibrium, state: Displaced) -> Imbalance:
    return relaxed(equilibrium, _under(equilibrium, nudged(equilibrium, state), state.pose.share))


def _relaxed_in_stages(equilibrium: Equilibrium, state: Displaced) -> Imbalance:
    """Stiff cables that are nearly slack keep catching and letting go. Soft ones find the shape, and then stiffen."""
    division = equilibrium.division
    members = division.system.model.members
    load = state.pose.share * division.load_sum
    if not (members.only > 0).any() or not load:
        raise Stalled
    least_softness = 1 / members.EA[members.only > 0].min()
    softness = SOFTEST / load
    while softness > max(least_softness, 1e-12 / load):
        stage = division.stage._replace(softness=softness)
        softened = Equilibrium(Division(division.system, division.factors, division.pieces, stage))
        if softness == SOFTEST / load:
            state = _under(softened, state, state.pose.share)
        state = relaxed(softened, state).state
        softness /= STIFFENING
    return relaxed(equilibrium, state)


def _swing(division: Division, before: Displaced, after: Displaced) -> float:
    """The greatest angle through which the chord of a bar or a bending member has turned, unless it only pulls."""
    ends = division.member_ends[division.system.model.members.only <= 0]
    first, second = (
        np.diff((division.points + state.pose.movements[:, :3])[ends], axis=1)[:, 0] for state in (before, after)
    )
    return float(np.arctan2(norms(np.cross(first, second)), np.einsum("ij,ij->i", first, second)).max(initial=0))

"""Following the stable equilibrium of one case as its loads grow, by steps of arc length.

Every step starts from a stable point, and is taken again at half the length unless it ends at a stable point close to
where the tangent led. So the path ends at its first limit point or bifurcation, which a very short step has crossed.
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from trussfe.analysis.large.equilibrium import Displaced, Equilibrium, Imbalance, Move
from trussfe.analysis.large.play import with_first_slack, with_play_taken_up
from trussfe.analysis.large.points import NO_TURN, PathPoint, Waymark, levels_off
from trussfe.analysis.large.softening import distance_to_buckling, drift_of_struts, round_off_in_tangent
from trussfe.analysis.large.tangent import TangentFactor
from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.model import Floats

MOST_TRIALS = 600
MOST_TURN = 0.3  # of any node or chord, in one step
MOST_GROWTH = 10  # of the share, in one step of a search for a critical point
MOST_DRIFT = 0.4  # from where the tangent led, beside the step
TOWARDS_BUCKLING = 0.6  # a shallow arch snaps at 0.42 of that distance, and is stable again at 1.58
SAFE_FROM_SNAP = 0.15  # of that distance: where the rest moves far more than the arch, it snaps at 0.19
MOST_RECESSION = 3  # times, that the distance may grow in a longer step: past a snap, the struts are ties
OUT_OF_SIGHT = 1e6  # times the path so far: a distance to buckling that is greater may be only round-off
SHORT_STEP = 0.05  # of the path: where a bar goes slack the path has a corner, and such a step may drift
PRECISION = 1e-7  # of a critical share
LEAST_SHARE = 1e-3  # of the first step: a critical share is not found more finely than one of this size
FLAT = 0.02  # the slope of the path at a limit point, beside its mean slope
STRONG_TWIST = 0.25  # of `TangentFactor.twist` without stress: from here, the symmetric part says too little

# Where a search for a critical point gives up, once it is past the full load.
MOST_STRAIN = 0.5
MOST_ROTATION = 2 * np.pi
MOST_SHARE = 1e12
AMPLE_SHARE = 100  # is enough where the members pull tight, and buckling is far off and recedes
STIFFENED = 15  # times as stiff as the structure was at its softest


class Ending(Enum):
    ARRIVED = auto()
    LIMIT_POINT = auto()
    BIFURCATION = auto()
    GIVES_WAY = auto()  # as a bar goes slack, or a support lifts
    STALLED = auto()
    OUT_OF_RANGE = auto()  # with no critical point so far


class FollowedPath(NamedTuple):
    equilibrium: Equilibrium
    ending: Ending
    last: PathPoint  # it is stable
    beyond: PathPoint | None  # the unstable point just past it, if one was found
    waymarks: list[Waymark]
    precision: float  # of a critical share
    loosened: Imbalance | None = None  # where it gives way: a state in which the bars or supports have let go


class _Refused(Exception):
    """A step that does not end at a stable point near its aim."""

    def __init__(self, unstable: PathPoint | None = None, loosened: Imbalance | None = None) -> None:
        self.unstable = unstable
        self.loosened = loosened  # a state on the way, in which other rows are slack


class PathFollower:
    """`inspect` sees every equilibrium before it is trusted, and may raise to end the work."""

    def __init__(self, equilibrium: Equilibrium, start: Displaced, inspect: Callable[[Displaced], None]) -> None:
        """`start` is a stable equilibrium. Raises `Stalled` if its tangent is singular."""
        self._equilibrium = equilibrium
        self._inspect = inspect
        here = equilibrium.imbalance(start)
        factor = equilibrium.factor(here)
        if len(here.slack) and not start.pose.share:
            here, factor = with_first_slack(equilibrium, here, factor)
        self._weights = _arc_weights(equilibrium, here, factor)
        self._twist_per_share = equilibrium.factor(_under_whole_loads(here)).twist if len(equilibrium.dofs) == 6 else 0
        self.round_off = round_off_in_tangent(equilibrium, here, factor)
        self._precision = max(PRECISION * equilibrium.division.stage.relief, self.round_off)
        self._point = self._point_at(here, factor)
        self._travelled = 0.0
        self._first_step = 0.0
        self._waymarks: list[Waymark] = []
        self._to_critical = np.inf
        self._move_to(self._point, 0.0)

    def follow(self, target: float) -> FollowedPath:
        """Up to this share of the loads, which may be infinite, or to the first critical point."""
        longest = np.inf
        may_grow = True
        for _ in range(MOST_TRIALS):
            if self._point.share >= target:
                return self._ended(Ending.ARRIVED)
            if target == np.inf and self._is_out_of_range():
                return self._ended(Ending.OUT_OF_RANGE)
            step = min(longest, self._natural_step(target))
            self._first_step = self._first_step or step
            try:
                found = self._stepped(step, target)
            except _Refused as refused:
                is_short = refused.unstable or step < PRECISION * self._path_length
                if (is_short and self._is_negligible(step)) or self._is_lost_in_round_off(step):
                    return self._ended(self._ending_by(refused), refused.unstable)._replace(loosened=refused.loosened)
                longest = step / 2
                may_grow = False
                continue
            self._move_to(found, step)
            longest = max(longest, 2 * step) if may_grow else step
            may_grow = True
        return self._ended(Ending.STALLED)

    @property
    def _path_length(self) -> float:
        return max(self._travelled, LEAST_SHARE * self._first_step)

    def _natural_step(self, target: float) -> float:
        heading = self._point.heading
        turn = self._equilibrium.greatest_turn(heading.movements)
        to_target = (min(target, max(MOST_GROWTH * self._point.share, 1.0)) - self._point.share) / heading.share
        step = min(to_target, MOST_TURN / max(turn, 1e-300))
        if self._to_critical >= 1.5 * self._point.to_buckling:
            return min(step, TOWARDS_BUCKLING * self._point.to_buckling)
        if self._is_negligible(3 * self._to_critical):
            return min(step, 3 * self._to_critical)
        # The nearer the critical point, the better it is known.
        margin = float(np.clip(self._to_critical / self._path_length, 0.02, 0.3))
        return min(step, (1 - margin) * self._to_critical)

    def _is_negligible(self, step: float) -> bool:
        """Whether it could add nothing that matters to the share of the loads."""
        share = max(self._point.share, LEAST_SHARE * self._first_step * self._waymarks[0].heading.share)
        return step * self._point.heading.share <= PRECISION * share and step <= SHORT_STEP * self._path_length

    def _is_lost_in_round_off(self, step: float) -> bool:
        """Beside very stiff members, round-off makes the tangent singular a little before the critical point."""
        return self._is_all_but_critical and step < self._precision * self._path_length

    @property
    def _is_all_but_critical(self) -> bool:
        return self._share_to_critical < self._precision**0.5 * self._point.share

    @property
    def _share_to_critical(self) -> float:
        return min(self._to_critical, self._point.to_buckling) * self._point.heading.share

    def _move_to(self, point: PathPoint, step: float) -> None:
        """The distance to buckling falls to zero at a critical point, so two values of it show where that is.

        At a limit point the slope of the path does too, and more evenly. Both jump as a row goes slack or tight.
        """
        before = self._point.to_buckling
        is_smooth = (point.here.slack == self._point.here.slack).all()
        self._point = point
        self._travelled += step
        movements = self._equilibrium.movements(point.here.state.pose)
        self._waymarks.append(Waymark(point.share, movements, point.heading, self._travelled))
        self._to_critical = np.inf
        if is_smooth and point.to_buckling < before < OUT_OF_SIGHT * self._travelled:
            by_buckling = _distance_to_zero(before, point.to_buckling, step)
            by_slope = _distance_to_zero(self._waymarks[-2].heading.share, point.heading.share, step)
            self._to_critical = min(by_buckling, by_slope)

    def _stepped(self, step: float, target: float) -> PathPoint:
        """Raises `_Refused`."""
        equilibrium = self._equilibrium
        start = self._point
        heading = start.heading
        # A slack row must close its gap before it takes hold.
        aim = equilibrium.moved(start.here, Move(step * heading.movements, step * heading.share, closing=1.0))
        arrives = aim.pose.share >= target * (1 - 1e-12)
        if arrives:
            aim = aim._replace(pose=aim.pose._replace(share=target))
        try:
            here = equilibrium.balanced(
                aim, None if arrives else Move(heading.movements * self._weights, heading.share)
            )
            if here.state.pose.share > target:  # it has stiffened on the way
                here = self._back_at(here, target)
            self._inspect(here.state)
            found = self._point_at(here, equilibrium.factor(here))
            leaning = with_play_taken_up(equilibrium, here, found.factor)
            if leaning is not here:
                here = leaning
                found = self._point_at(here, equilibrium.factor(here))
        except Stalled:
            raise _Refused(loosened=self._loosened_at(aim)) from None

        loosened = here if (here.slack != start.here.slack).any() else None
        pose = here.state.pose
        drift = Move(equilibrium.movements(pose) - equilibrium.movements(aim.pose), pose.share - aim.pose.share)
        if self._has_strayed(drift, step, changes_slack=loosened is not None):
            raise _Refused(loosened=loosened)
        if not self._is_stable(found):
            raise _Refused(found, loosened)
        if found.share <= start.share or self._may_have_snapped(found, drift, step):
            raise _Refused(loosened=loosened)
        return found

    def _back_at(self, here: Imbalance, target: float) -> Imbalance:
        equilibrium = self._equilibrium
        _, loading = equilibrium.moves(here, equilibrium.factor(here))
        excess = here.state.pose.share - target
        aim = equilibrium.moved(here, Move(-excess * loading.movements, -excess))
        return equilibrium.balanced(aim._replace(pose=aim.pose._replace(share=target)))

    def _loosened_at(self, aim: Displaced) -> Imbalance | None:
        if not len(self._point.here.slack):
            return None
        try:
            there = self._equilibrium.imbalance(aim)
        except Stalled:
            return None
        return there if (there.slack != self._point.here.slack).any() else None

    def _has_strayed(self, drift: Move, step: float, changes_slack: bool) -> bool:
        """Whether the equilibrium is so far from the aim that it may be on another branch."""
        equilibrium = self._equilibrium
        if self._length(drift) <= MOST_DRIFT * step + PRECISION * self._travelled:
            return False
        is_short = step <= SHORT_STEP * max(self._travelled, self._first_step)
        return not (changes_slack and is_short and equilibrium.greatest_turn(drift.movements) < SHORT_STEP * MOST_TURN)

    def _may_have_snapped(self, found: PathPoint, drift: Move, step: float) -> bool:
        """The snap of a small part is lost in the drift of the whole, so this looks at the members in compression."""
        start = self._point
        if step <= SAFE_FROM_SNAP * start.to_buckling or self._equilibrium.greatest_turn(drift.movements) < NO_TURN:
            return False
        if found.to_buckling > MOST_RECESSION * start.to_buckling:
            return True
        return drift_of_struts(self._equilibrium, start.here, start.heading, drift) > MOST_DRIFT * step

    def _is_stable(self, point: PathPoint) -> bool:
        if len(point.here.buckled):
            return False
        if self._twist_per_share * point.share > STRONG_TWIST:
            return point.factor.has_positive_determinant
        return point.factor.negative_pivots == 0

    def _is_out_of_range(self) -> bool:
        point = self._point
        movements = np.abs(point.here.state.pose.movements)
        travel = movements[:, :3].max() / self._equilibrium.division.system.geometry.extent
        if point.strain > MOST_STRAIN or max(travel, movements[:, 3:].max()) > MOST_ROTATION:
            return point.share >= 1
        share_to_buckling = point.to_buckling * point.heading.share
        greatest_flexibility = max(_flexibility(mark.heading) for mark in self._waymarks)
        has_stiffened = STIFFENED * _flexibility(point.heading) < greatest_flexibility
        is_safe = has_stiffened and share_to_buckling > point.share and self._to_critical == np.inf
        return point.share > (AMPLE_SHARE if is_safe else MOST_SHARE)

    def _point_at(self, here: Imbalance, factor: TangentFactor) -> PathPoint:
        _, loading = self._equilibrium.moves(here, factor)
        length = self._length(loading)
        heading = Move(loading.movements / length, 1 / length)
        return PathPoint(here, factor, heading, distance_to_buckling(self._equilibrium, here, factor, heading))

    def _length(self, move: Move) -> float:
        return float(np.sqrt(move.movements**2 @ self._weights + move.share**2))

    def _ending_by(self, refused: _Refused) -> Ending:
        point = self._point
        if refused.loosened:
            return Ending.GIVES_WAY
        is_flat = point.heading.share * self._path_length < FLAT * point.share
        if refused.unstable is None and point.here.slack.any() and (is_flat or point.share < PRECISION):
            return Ending.GIVES_WAY
        if refused.unstable is None and not self._is_all_but_critical:
            return Ending.STALLED
        if levels_off(self._equilibrium, point, self._waymarks, self._weights):
            return Ending.LIMIT_POINT
        return Ending.BIFURCATION

    def _ended(self, ending: Ending, beyond: PathPoint | None = None) -> FollowedPath:
        precision = self._precision
        if ending is Ending.LIMIT_POINT:  # the load hardly changes there
            precision = max(PRECISION, precision**2)
        if beyond is None and ending in (Ending.LIMIT_POINT, Ending.BIFURCATION):  # round-off stopped it short
            precision = max(precision, self._share_to_critical / self._point.share / 5)
        return FollowedPath(self._equilibrium, ending, self._point, beyond, self._waymarks, precision)


def _flexibility(heading: Move) -> float:
    """The movement for each unit of the share of the loads. It is 1 at the start of the path."""
    return float(np.sqrt(max(1 / heading.share**2 - 1, 0)))


def _distance_to_zero(before: float, now: float, step: float) -> float:
    """For a positive value that goes on changing as it did in the last step."""
    return step * now / (before - now) if now < before else np.inf


def _arc_weights(equilibrium: Equilibrium, here: Imbalance, factor: TangentFactor) -> Floats:
    """By column, for the squares of the movements. At the start, those count as much as the share of the loads."""
    _, loading = equilibrium.moves(here, factor)
    moved = float(np.linalg.norm(loading.movements * equilibrium.lever_arms))
    least = equilibrium.force_size(equilibrium.effects_of(here, loading)) / equilibrium.stiffness
    # A stiff column hardly moves until it buckles, and its round-off must not count as drift.
    length = float(equilibrium.division.system.geometry.flexible_lengths.min())
    unseen = 10 * NO_TURN * length / distance_to_buckling(equilibrium, here, factor, loading)
    return (equilibrium.lever_arms / (max(moved, least, unseen) or 1.0)) ** 2


def _under_whole_loads(here: Imbalance) -> Imbalance:
    """With the same forces in its parts."""
    return here._replace(state=here.state._replace(pose=here.state.pose._replace(share=1.0)))

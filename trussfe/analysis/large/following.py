"""The path of one case, with its bending members divided as finely as that path needs."""

import numpy as np

from trussfe.analysis.large.division import Division
from trussfe.analysis.large.equilibrium import Displaced, Equilibrium
from trussfe.analysis.large.parts import TRUE_STAGE, Stage
from trussfe.analysis.large.path import PRECISION, FollowedPath, PathFollower
from trussfe.analysis.naming import named_rows
from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.analysis.nonlinear.reasons import not_carried
from trussfe.errors import AccuracyError, CollapseError
from trussfe.model import Floats, Ints
from trussfe.model.prestress import relies_on_tension
from trussfe.numerics.grouping import ranks_within
from trussfe.numerics.piecewise import Pieces
from trussfe.system.assembly import System
from trussfe.system.member_lines import pieces_between_loads

MOST_PIECES = 1000  # of one member
STRING_PIECES = 5  # a member that needs more is far past its Euler load, so it is in tension
NEXT_TO_NO_LOAD = 1e-4  # as a share: less than any at which a prestress is found
RELIEF_FOR_SLACK = 100.0  # beside rigid members, the little stiffness of slack ones may be lost in round-off
MOST_ROUND_OFF = 10 * PRECISION
HEADROOM = 1.5  # the loads have yet to grow, and each new division starts the path again


class NotHeldError(CollapseError):
    """No tension holds the structure in one case."""

    def __init__(self, system: System, case: int, reason: str, is_loose: bool) -> None:
        error = not_carried(system, {case: reason})
        super().__init__(str(error), error.diagnosis, error.cases)
        self.reason = reason
        self.is_loose = is_loose  # if not, its prestress is too much for it


class _TooCoarse(Exception):
    def __init__(self, coarseness: Floats, foreseen: Floats) -> None:
        self.coarseness = coarseness  # by piece
        self.foreseen = foreseen  # by bending member: the pieces that the whole of the loads will need at least


class _TooStiff(Exception):
    def __init__(self, round_off: float) -> None:
        self.round_off = round_off  # in the tangent, beside its least stiffness


def path_of(
    system: System, case: int, target: float = 1.0, is_loose: bool = False, pieces: Pieces | None = None
) -> FollowedPath:
    """Up to `target` times the loads of a standing case, or to its first critical point.

    `is_loose` says that it is a mechanism as typed. The bending members are cut into `pieces`, or finer.
    Raises `NotHeldError` if the path has no stable beginning.
    """
    factors = np.array(system.model.cases[case].factors, dtype=float)
    pieces = pieces or pieces_between_loads(system, np.ones(len(factors)))
    stage = TRUE_STAGE
    while True:
        try:
            equilibrium = Equilibrium(Division(system, factors, pieces, stage))
            if is_loose or relies_on_tension(system.model):
                return _followed_from_tension(equilibrium, case, target)
            return _followed(equilibrium, equilibrium.unloaded(), target)
        except _TooCoarse as found:
            pieces = finer(pieces, np.ceil(HEADROOM * found.coarseness).clip(1).astype(int))
            _require_few_enough(system, case, pieces, found.foreseen)
        except _TooStiff as found:  # this makes the round-off as small as the error that the penalties bring
            stage = Stage(relief=float(np.sqrt(found.round_off / PRECISION)))
        except NotHeldError:
            if stage != TRUE_STAGE or not len(system.rigid):
                raise
            stage = Stage(relief=RELIEF_FOR_SLACK)
        except Stalled:
            raise AccuracyError(
                f"in case {system.model.loads.names[case]}, the stiffness cannot be factorised; look for a near "
                "mechanism, or for members that are far stiffer or shorter than the rest"
            ) from None


def _followed_from_tension(equilibrium: Equilibrium, case: int, target: float) -> FollowedPath:
    from trussfe.analysis.large.start import NOT_HELD, NotHeld, first_state, require_held

    try:
        path = _followed(equilibrium, first_state(equilibrium, _followed), target)
        require_held(path)
    except NotHeld as failure:
        raise NotHeldError(equilibrium.division.system, case, failure.reason, failure.reason == NOT_HELD) from None
    return path


def _followed(equilibrium: Equilibrium, start: Displaced, target: float) -> FollowedPath:
    rods = equilibrium.division.rods

    def require_fine_enough(state: Displaced) -> None:
        if rods is None:
            return
        shape = rods.shape(state.pose, state.own_forces[equilibrium.parts.index(rods)])
        coarseness = rods.coarseness(state.pose.share, shape)
        if coarseness.max() > 1:
            needed = np.bincount(rods.pieces.member, rods.coarseness_for_force(shape))
            raise _TooCoarse(coarseness, _foreseen(needed, state.pose.share))

    follower = PathFollower(equilibrium, start, require_fine_enough)
    if follower.round_off > MOST_ROUND_OFF and equilibrium.division.stage == TRUE_STAGE:
        raise _TooStiff(follower.round_off)
    return follower.follow(target)


def finer(pieces: Pieces, counts: Ints) -> Pieces:
    """With each piece cut into so many equal ones."""
    piece, rank = ranks_within(counts)
    return pieces.with_cuts(pieces.member[piece], pieces.start[piece] + pieces.length[piece] * rank / counts[piece])


def _foreseen(needed: Floats, share: float) -> Floats:
    """A member that needs many under next to no load is a string, whose force grows at least as the load to the 2/3."""
    if share >= NEXT_TO_NO_LOAD:
        return needed
    return np.where(needed > STRING_PIECES, needed / np.cbrt(share), needed)


def _require_few_enough(system: System, case: int, pieces: Pieces, foreseen: Floats) -> None:
    typed = pieces_between_loads(system, np.ones(len(system.model.loads.cases)))
    added = np.bincount(pieces.member) - np.bincount(typed.member)
    members = system.geometry.beams[np.maximum(added, foreseen) > MOST_PIECES]
    if len(members):
        raise AccuracyError(
            f"in case {system.model.loads.names[case]}, the bending of "
            f"{named_rows('member', system.model.members.ids, members)} is too sharp to follow; check the units of "
            "E, I and the loads, or use `type: cable` for a member that is so slender"
        )

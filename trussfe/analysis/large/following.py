"""The path of one case, with its bending members divided as finely as that path needs."""

import numpy as np

from trussfe.analysis.large.division import Division
from trussfe.analysis.large.equilibrium import Displaced, Equilibrium
from trussfe.analysis.large.path import FollowedPath, PathFollower
from trussfe.analysis.naming import named_rows
from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.errors import AccuracyError
from trussfe.model import Floats
from trussfe.numerics.grouping import ranks_within
from trussfe.numerics.piecewise import Pieces
from trussfe.system.assembly import System
from trussfe.system.member_lines import pieces_between_loads

MOST_PIECES = 1000  # of one member
HEADROOM = 1.5  # the loads have yet to grow, and each new division starts the path again


class _TooCoarse(Exception):
    def __init__(self, coarseness: Floats) -> None:
        self.coarseness = coarseness  # by piece


def path_of(system: System, case: int, target: float = 1.0) -> FollowedPath:
    """Up to `target` times the loads of a standing case, or to its first critical point."""
    factors = np.array(system.model.cases[case].factors, dtype=float)
    pieces = pieces_between_loads(system, np.ones(len(factors)))
    while True:
        try:
            return _followed(Equilibrium(Division(system, factors, pieces)), target)
        except _TooCoarse as found:
            pieces = _finer(pieces, found.coarseness)
            _require_few_enough(system, case, pieces)
        except Stalled:
            raise AccuracyError(
                f"in case {system.model.loads.names[case]}, the stiffness cannot be factorised; look for a near "
                "mechanism, or for members that are far stiffer or shorter than the rest"
            ) from None


def _followed(equilibrium: Equilibrium, target: float) -> FollowedPath:
    rods = equilibrium.division.rods

    def require_fine_enough(state: Displaced) -> None:
        if rods is None:
            return
        shape = rods.shape(state.pose, state.own_forces[equilibrium.parts.index(rods)])
        coarseness = rods.coarseness(state.pose.share, shape)
        if coarseness.max() > 1:
            raise _TooCoarse(coarseness)

    return PathFollower(equilibrium, equilibrium.unloaded(), require_fine_enough).follow(target)


def _finer(pieces: Pieces, coarseness: Floats) -> Pieces:
    counts = np.ceil(HEADROOM * coarseness).clip(1).astype(int)
    piece, rank = ranks_within(counts)
    return pieces.with_cuts(pieces.member[piece], pieces.start[piece] + pieces.length[piece] * rank / counts[piece])


def _require_few_enough(system: System, case: int, pieces: Pieces) -> None:
    typed = pieces_between_loads(system, np.ones(len(system.model.loads.cases)))
    added = np.bincount(pieces.member) - np.bincount(typed.member)
    members = system.geometry.beams[added > MOST_PIECES]
    if len(members):
        raise AccuracyError(
            f"in case {system.model.loads.names[case]}, the bending of "
            f"{named_rows('member', system.model.members.ids, members)} is too sharp to follow; check the units of "
            "E, I and the loads, or use `type: cable` for a member that is so slender"
        )

"""The points of a path, and whether the last of them is at a limit point."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.large.equilibrium import Equilibrium, Imbalance, Move
from trussfe.analysis.large.softening import pushes_of_struts, softest_movement
from trussfe.analysis.large.tangent import TangentFactor
from trussfe.model import Floats

LAST_SHARE = 1e-4  # of a limit load: this much gives about a hundredth of the movement
NO_TURN = 1e-5  # round-off may turn a member so far before a bifurcation, and no snap is so small


class PathPoint(NamedTuple):
    """An equilibrium. `heading` is the tangent to the path there, of unit length and towards more load."""

    here: Imbalance
    factor: TangentFactor
    heading: Move
    to_buckling: float  # see `distance_to_buckling`

    @property
    def share(self) -> float:
        return self.here.state.pose.share

    @property
    def strain(self) -> float:
        """The greatest in any member."""
        return max(found.strain for found in self.here.resistances)


class Waymark(NamedTuple):
    """What is kept of each point, to draw the path."""

    share: float
    movements: Floats  # by column
    heading: Move
    travelled: float


def levels_off(equilibrium: Equilibrium, last: PathPoint, waymarks: list[Waymark], weights: Floats) -> bool:
    """Whether the structure has been moving in its critical mode all along, and now runs away in it.

    `weights` are by column. The stretch of a soft spring can hide a snap in the movement of the whole, so this looks
    at the turning of the struts too.
    """
    mode = softest_movement(equilibrium, last.factor)
    shares = [mark.share for mark in waymarks]
    for gauge in mode * weights, pushes_of_struts(equilibrium, last.here, last.heading, mode):
        if not gauge @ mode > 0:
            continue
        amounts = [(mark.movements - waymarks[0].movements) @ gauge / (gauge @ mode) for mark in waymarks]
        before = np.interp((1 - LAST_SHARE) * shares[-1], shares, amounts)
        has_moved = abs(before) * equilibrium.greatest_turn(mode) > NO_TURN
        if has_moved and abs(amounts[-1] - before) > 10 * LAST_SHARE * abs(before):
            return True
    return False

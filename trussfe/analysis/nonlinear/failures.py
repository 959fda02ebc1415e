"""The ways in which the search for a case's equilibrium can fail."""

from trussfe.model import Bools, Floats


class NoEquilibrium(Exception):
    """The search ended without a stable equilibrium."""

    share_carried = 0.0  # of the loads, where they were raised bit by bit


class Runaway(NoEquilibrium):
    """With these rows slack, nothing stops this movement."""

    def __init__(self, movement: Floats, slack: Bools) -> None:
        self.movement = movement
        self.slack = slack


class Buckles(NoEquilibrium):
    """The axial forces take away all the stiffness against some movement."""


class BucklesAtStart(Buckles):
    """The axial forces that the search starts from are past the critical ones already."""


class Stalled(NoEquilibrium):
    """The steps do not settle."""

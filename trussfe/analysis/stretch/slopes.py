"""The slopes of the members in one case, and how the structure answers to what they add."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.stretch.sampling import sampling_of
from trussfe.elements.deformations import STRETCH
from trussfe.errors import AccuracyError, ModelError
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import ratio
from trussfe.numerics.iteration import Equations
from trussfe.system.continuous.axial import mean_axial_forces
from trussfe.system.continuous.stiffness import Stiffness

SLACK = 1e-8  # what a slack bar keeps of its stiffness, so that free play has a factor too
SHALLOW = 1.5  # a member's slope changes by this many times its square where it rises by 1 in 3


class Loading(NamedTuple):
    """A case, with what does not act in it."""

    case: int
    slack: Ints  # members
    lifted: Ints  # nodes
    factor: float  # on its loads: nothing beyond this is looked at


class DeformedState(NamedTuple):
    """A state of the structure, or a change in one."""

    slopes: Floats  # at each point
    forces: Floats  # the mean axial force of each member


class Slopes:
    """`first_order` is the case's own state. Every answer takes one solve, on the factor in hand if all rows act."""

    def __init__(self, linear: Solution, loading: Loading) -> None:
        system = linear.system
        self.system = system
        self._axial_rows = np.flatnonzero(system.deformations.kind == STRETCH)
        cases = np.array([loading.case])
        if len(loading.slack) or len(loading.lifted):
            self._equations = _without_inactive(linear, loading)
            movements, forces = self._solved(linear.factors(cases))
        else:
            self._equations = linear.solver.equations
            movements = linear.movements[:, cases]
            forces = linear.forces[:, cases]

        self._sampling = sampling_of(linear, cases, movements, forces)
        self.member = self._sampling.member  # of each point
        self.weights = self._sampling.weights
        self.first_order = DeformedState(self._sampling.first_order, mean_axial_forces(system, forces)[:, 0])

    def integral(self, at_points: Floats) -> Floats:
        """Along each member."""
        return np.bincount(self.member, self.weights * at_points, self.system.geometry.member_count)

    def stretch(self, slopes: Floats) -> Floats:
        """By how much each member is longer than the distance between its ends."""
        return self.integral(slopes**2) / 2

    def shears(self, shape: DeformedState, load_factor: float) -> Floats:
        """At each point: the part of the axial force that the slope turns across the member's first line."""
        return (shape.forces[self.member] + load_factor * self._sampling.forces_of_loads) * shape.slopes

    def answer(self, stretch: Floats | None = None, shears: Floats | None = None) -> DeformedState:
        """The first-order change that a `stretch` of each member and `shears` at each point cause."""
        sampling = self._sampling
        equations = self._equations
        forces = np.zeros((len(equations.k), 1))
        if stretch is not None:
            rows = self._axial_rows
            forces[rows, 0] = equations.k[rows] * stretch[self.system.deformations.member[rows]]
        unknowns = np.zeros((sampling.size, 1))
        if shears is not None:  # each internal shape has unit stiffness, so its load is also its amplitude
            unknowns -= sampling.loads(shears)
        joints = slice(len(equations.free))
        unknowns[joints], _ = equations.estimate(unknowns[joints], forces)
        return DeformedState(sampling.slopes(unknowns), mean_axial_forces(self.system, forces)[:, 0])

    def growth(self, change: DeformedState) -> Floats:
        """By member: the share of its first-order slope that `change` adds."""
        slopes = self.first_order.slopes
        return ratio(self.integral(change.slopes * slopes), self.integral(slopes**2))

    @cached_property
    def mean_slopes(self) -> Floats:
        """By member: the root of the mean square."""
        return np.sqrt(self.integral(self.first_order.slopes**2) / self.system.geometry.flexible_lengths)

    @cached_property
    def of_stretch(self) -> DeformedState:
        """What the stretch of the first-order slopes does."""
        return self.answer(stretch=self.stretch(self.first_order.slopes))

    @cached_property
    def of_axial_forces(self) -> DeformedState:
        """What the first-order axial forces do on those slopes: the first step of a second-order analysis."""
        return self.answer(shears=self.shears(self.first_order, 1.0))

    @cached_property
    def is_shallow(self) -> Bools:
        """By member: whether the layout magnifies what the stretch does to its slope. It is the same at any load."""
        return np.abs(self.growth(self.of_stretch)) > SHALLOW * self.mean_slopes

    def _solved(self, factors: Floats) -> tuple[Floats, Floats]:
        system = self.system
        settlements = system.settlements @ factors
        forces = self._equations.k[:, None] * (system.B.times(settlements) - system.v0 @ factors)
        movements, _ = self._equations.equilibrate(system.f @ factors, forces, roughly=True)
        return movements + settlements, forces


def slopes_of(linear: Solution, loading: Loading) -> Slopes | None:
    """None if a member has too many loads for its shapes, or memory is short. Neither may cost the run its results."""
    try:
        return Slopes(linear, loading)
    except (ModelError, AccuracyError):
        return None


def _without_inactive(linear: Solution, loading: Loading) -> Equations:
    system = linear.system
    equations = linear.solver.equations
    k = equations.k.copy()
    k[system.geometry.bars.searchsorted(loading.slack)] *= SLACK
    free = system.free.copy()
    if len(loading.lifted):
        columns = loading.lifted * system.shape[1] + system.model.dofs.index(system.model.up)
        free[columns] = True
        k[system.spring_rows][np.isin(system.sprung, columns)] *= SLACK
    return replace(equations, k=k, free=free, solve=Stiffness(system.B, k, free).factor(), is_proven=False)

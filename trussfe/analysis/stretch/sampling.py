"""The points at which the members' slopes are sampled, and the unknowns that give those slopes."""

from abc import ABC, abstractmethod

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import sum_by
from trussfe.system.assembly import System
from trussfe.system.continuous.axial import mean_axial_forces


class Sampling(ABC):
    """For one case. The unknowns, (unknowns, 1), are the system's columns, and then shapes of unit stiffness."""

    size: int  # how many unknowns there are
    member: Ints  # of each point
    weights: Floats  # the length that it stands for
    first_order: Floats  # the slope there in this case
    forces_of_loads: Floats  # what the loads along the member add to its mean axial force there

    @abstractmethod
    def slopes(self, unknowns: Floats) -> Floats:
        """At each point."""

    @abstractmethod
    def loads(self, shears: Floats) -> Floats:
        """On the unknowns: the work that these shears do along the members, for a unit of each."""


def sampling_of(linear: Solution, cases: Ints, movements: Floats, forces: Floats) -> Sampling:
    """`cases` holds the one case, whose first-order u and q are given, each as one column."""
    if len(linear.system.geometry.beams) or linear.system.geometry.arms:
        return _AlongMembers(linear, cases, movements, forces)
    return _OfBars(linear.system, movements)


class _AlongMembers(Sampling):
    """With the shapes of a second-order analysis."""

    def __init__(self, linear: Solution, cases: Ints, movements: Floats, forces: Floats) -> None:
        from trussfe.analysis.nonlinear.p_delta import GeometricStiffness  # a truss starts sooner without it

        geometric = GeometricStiffness(linear, cases, linear.factors(cases), forces)
        space = geometric.space
        self.size = space.size
        self.member = space.member
        self.weights = space.points.weight
        points = slice(len(self.member))  # those of the diaphragms and arms come after them
        self._values = space.values
        self._points = points
        self.first_order = geometric.slopes(geometric.with_no_internal_shapes(movements))[points, 0]
        mean_forces = mean_axial_forces(linear.system, forces)[self.member, 0]
        self.forces_of_loads = geometric.axial_forces(forces)[points, 0] - mean_forces

    def slopes(self, unknowns: Floats) -> Floats:
        return (self._values @ unknowns)[self._points, 0]

    def loads(self, shears: Floats) -> Floats:
        at_samples = np.zeros((self._values.shape[0], 1))
        at_samples[self._points, 0] = self.weights * shears
        return self._values.T @ at_samples


class _OfBars(Sampling):
    """A bar stays straight, so it needs no shapes. It has a point for each global component of its slope."""

    def __init__(self, system: System, movements: Floats) -> None:
        geometry = system.geometry
        self._system = system
        self._directions = geometry.directions[:, : system.translations]
        self._lengths = geometry.lengths_between_nodes[:, None]
        self.size = len(movements)
        self.member = np.arange(geometry.member_count).repeat(system.translations)
        self.weights = geometry.lengths_between_nodes.repeat(system.translations)
        self.first_order = self.slopes(movements)
        self.forces_of_loads = np.zeros(len(self.member))

    def slopes(self, unknowns: Floats) -> Floats:
        system = self._system
        start, end = system.model.members.ends.T
        joints = system.in_global_axes(unknowns).reshape(system.shape)[:, : system.translations]
        return (self._across(joints.take(end, axis=0) - joints.take(start, axis=0)) / self._lengths).ravel()

    def loads(self, shears: Floats) -> Floats:
        system = self._system
        start, end = system.model.members.ends.T
        pushes = self._across(shears.reshape(self._directions.shape))
        loads = np.zeros(system.shape)
        loads[:, : system.translations] = sum_by(end, pushes, len(loads)) - sum_by(start, pushes, len(loads))
        return system.in_joint_axes(loads.reshape(-1, 1))

    def _across(self, vectors: Floats) -> Floats:
        return vectors - self._directions * np.einsum("mi,mi->m", vectors, self._directions)[:, None]

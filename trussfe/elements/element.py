"""All that the rest of the package may ask about how members behave between their ends."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.elements.actions import Action, Plane
from trussfe.elements.fibres import Fibres, StressSection
from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints
from trussfe.model.weights import WeightRamps

if TYPE_CHECKING:
    from trussfe.elements.shapes import Strips, StripShapes


class Spread(NamedTuple):
    """Loads that change linearly over a stretch of a member."""

    case: Ints
    member: Ints
    span: Floats  # (rows, 2)
    intensity: Floats  # (rows, 2, 3), per length of member


class Concentrated(NamedTuple):
    """Forces and couples at a point of a member."""

    case: Ints
    member: Ints
    at: Floats
    values: Floats  # (rows, 6)


class Stretches(NamedTuple):
    """Parts of members. A polynomial on them is (terms, stretches), in a variable that runs from 0 to 1 over each."""

    member: Ints
    start: Floats
    length: Floats


class Element(ABC):
    """The behaviour of all the members of a model, over their flexible lengths and in their own axes.

    `rigidity_at`, `section_at` and `weight_at` describe the members. The rest follows from these three, and
    `tests/elements` checks that it does. End springs are no part of an element.

    `members` are rows of the model's members, and may repeat. A result is NaN where a property was not given.
    """

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry

    @abstractmethod
    def rigidity_at(self, action: Action, members: Ints, x: Floats) -> Floats:
        """The action per unit of its strain, at the distances `x`. Infinite where there is no such strain."""

    @abstractmethod
    def section_at(self, members: Ints, x: Floats) -> StressSection:
        """What turns actions into stresses, at the distances `x`."""

    @abstractmethod
    def weight_at(self, members: Ints, x: Floats) -> Floats:
        """Per length, at the distances `x`."""

    # Stiffness

    @abstractmethod
    def least_rigidity(self, action: Action, members: Ints) -> Floats:
        """Anywhere along each member. It gives safe bounds, and tells whether a member is rigid."""

    @abstractmethod
    def least_areas(self, members: Ints) -> Floats:
        """Anywhere along each member. A bar's stress is greatest there."""

    @abstractmethod
    def is_symmetric(self, members: Ints) -> Bools:
        """Whether each member is the same when seen from either end."""

    @abstractmethod
    def axial_stiffness(self, action: Action, members: Ints) -> Floats:
        """The axial force per elongation, or the torque per twist."""

    @abstractmethod
    def bending_stiffness(self, plane: Plane, members: Ints, moments: Floats) -> Floats:
        """The inverse of `bending_flexibility`, for one pair of end moments that is both real and virtual."""

    @abstractmethod
    def bending_flexibility(self, plane: Plane, members: Ints, real: Floats, virtual: Floats) -> Floats:
        """The integral of M m / EI, where M and m come from these end moments, each (2,) or (members, 2)."""

    @abstractmethod
    def shear_flexibility(self, action: Action, members: Ints) -> Floats:
        """The mean strain under an action of 1/L. For a shear force, it is the ends' turn per sum of end moments."""

    # Loads between the ends

    @abstractmethod
    def weight_ramps(self, members: Ints) -> WeightRamps:
        """The weight of these members, as linear loads."""

    def beyond_lever_rule(self, spread: Spread, points: Concentrated) -> Floats | int:
        """(loads, 3): how much more of each load on a bar goes to its end than by the lever rule, in global axes."""
        return 0

    @abstractmethod
    def holding_forces(self, spread: Spread, points: Concentrated) -> Floats:
        """(cases, beams, 2, 6): what holds the ends still, but for their releases, if there were no shear strain."""

    @abstractmethod
    def shear_tilts(self, plane: Plane, spread: Spread, points: Concentrated, end_forces: Floats) -> Floats:
        """(cases, beams): how far shear strain turns both ends from the chord, under these loads and end forces."""

    # Lines

    def cuts(self) -> tuple[Ints, Floats]:
        """The members and distances at which lines and shapes must be cut, so that polynomials can follow them."""
        return np.zeros(0, dtype=int), np.zeros(0)

    @abstractmethod
    def strain(self, action: Action, stretches: Stretches, polynomial: Floats) -> Floats:
        """The polynomial of the strain, from that of the action. Zero where the action is, whatever the rigidity."""

    def softened(self, name: str, stretches: Stretches, polynomial: Floats) -> Floats:
        """The polynomial, times a property of the section at the member's start over that property at each point."""
        return polynomial

    @abstractmethod
    def fibres(self, stretches: Stretches, axial: Floats, about_z: Floats, about_y: Floats) -> Fibres:
        """The stresses that the polynomials of N, Mz and My cause."""

    # Buckling and vibration

    @abstractmethod
    def euler_loads(self, members: Ints) -> Floats:
        """(2, members), by plane: the buckling load with pinned ends, and without shear strain."""

    def weakest_euler_loads(self, members: Ints) -> Floats:
        """The lesser of the two, or the one that is known."""
        return np.fmin(*self.euler_loads(members))

    def wave_gains(self, stretches: Stretches) -> Floats:
        """How many times shorter a wave of bending can be on each stretch than with its member's mean flexibility."""
        return np.ones(len(stretches.member))

    @abstractmethod
    def shapes(self, strips: "Strips", piece_lengths: Floats, order: int) -> "StripShapes":
        """Of strips that are cut into (strips, pieces), with `order` terms of strain on each piece."""

    @abstractmethod
    def mean_weights(self) -> Floats:
        """Of every member, per length."""

    @abstractmethod
    def polar_radii_squared(self, members: Ints, x: Floats) -> Floats:
        """At the distances `x`: the moment of inertia about the member's own axis, over the mass."""

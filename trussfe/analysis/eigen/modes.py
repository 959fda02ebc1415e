"""A mode as users read it: the movements of the joints, and the curves of the members between them."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.problem import Spectrum
from trussfe.analysis.largest import first_largest
from trussfe.elements.shapes import END_SHAPES
from trussfe.model import Floats
from trussfe.numerics.arrays import without_round_off
from trussfe.system.assembly import System
from trussfe.system.continuous.space import Space
from trussfe.system.continuous.strips import TWIST

_PLACES = np.linspace(0, 1, 9)  # where a member's curve is looked at, to scale it


class Bowing(NamedTuple):
    """A bar that buckles between its pins."""

    bar: int  # among all members
    axis: int  # the local axis along which it bows
    half_waves: int


class ModeShape(NamedTuple):
    """Scaled so that the largest translation is 1: that of a joint, unless a member moves over twice as far."""

    system: System
    space: Space | None = None
    unknowns: Floats | None = None
    bowing: Bowing | None = None  # in place of those two
    samples: Floats | None = None  # in place of `space`: the `curves`, at evenly spaced places

    def joints(self) -> Floats:
        """(nodes, dofs), in global axes and consistent units. A rotation that has no value is NaN."""
        system = self.system
        if self.unknowns is None:
            joints = np.zeros(system.shape)
        else:
            joints = system.by_node(self.unknowns[: system.B.shape[1], None])[0]
            lever_arms = system.lever_arms[: system.shape[1]]
            largest = max(np.abs(joints * lever_arms).max(), 1)
            joints = without_round_off(joints, 1e-9 * largest / lever_arms)
        joints[system.undetermined()] = np.nan
        return joints

    def curves(self, places: Floats) -> Floats:
        """(members, places, 3), in global axes, at `places` from 0 to 1 along each member."""
        if self.space is not None and self.unknowns is not None:
            return _curves(self.space, self.unknowns[:, None], places)[..., 0]
        if self.samples is not None:
            known = np.linspace(0, 1, self.samples.shape[1])
            return (1 - np.abs(places[:, None] - known) / known[1]).clip(0) @ self.samples
        curves = np.zeros((len(self.system.model.members.ids), len(places), 3))
        if self.bowing is not None:
            bar, axis, half_waves = self.bowing
            direction = self.system.geometry.axes(np.array([bar]))[0, axis]
            curves[bar] = np.sin(np.pi * half_waves * places)[:, None] * direction
        return curves


def shapes_of(spectrum: Spectrum) -> list[ModeShape]:
    space = spectrum.form.space
    joint_movements = space.system.by_node(spectrum.vectors[: space.columns])
    shapes = []
    for vector, joints in zip(spectrum.vectors.T, joint_movements, strict=True):
        size = _size(space, vector, joints) or 1.0
        shapes.append(ModeShape(space.system, space, vector / size))
    return shapes


def _size(space: Space, vector: Floats, joints: Floats) -> float:
    """The movement, with its sign, that is to be 1. `joints` is (nodes, dofs)."""
    system = space.system
    translation = _largest(joints[:, : system.translations])
    rotation = _largest(joints[:, system.translations :])
    longest = system.geometry.lengths_between_nodes.max()
    if system.geometry.arms:  # a turn moves a member as far as its arm is long
        longest = max(longest, 4 * system.geometry.arms.lengths.max())
    greatest_flexibility = space.strips.flexibility.sum(axis=1).max(initial=0)
    internal_slope = np.sqrt(greatest_flexibility * (vector[space.columns :] ** 2).sum())

    size = translation
    slope_in_one = min(internal_slope, np.sqrt(greatest_flexibility * _most_in_one_strip(space, vector)))
    most_bowing = (abs(rotation) / 4 + slope_in_one) * longest  # a bound, which spares a look at each member
    if most_bowing > abs(translation):
        in_members = _largest(_curves(space, vector[:, None], _PLACES))
        if abs(in_members) > 2 * abs(translation):
            size = in_members

    only_twists = abs(size) < 1e-7 * (abs(rotation) + internal_slope) * longest
    if only_twists:
        return max(rotation, _largest(space.curves(vector[:, None], _PLACES)), key=abs)
    return size


def _most_in_one_strip(space: Space, vector: Floats) -> float:
    """A bound on the sum of the squares of any one strip's internal amplitudes."""
    most_shapes = max((batch.scales.shape[1] - END_SHAPES for batch in space.batches), default=0)
    return most_shapes * float(np.abs(vector[space.columns :]).max(initial=0)) ** 2


def _largest(values: Floats) -> float:
    """The value of the largest size, with its sign."""
    if not values.size:
        return 0.0
    return float(values.flat[first_largest(values, tolerance=1e-4)])


def _curves(space: Space, unknowns: Floats, places: Floats) -> Floats:
    """(members, places, 3, columns). A member is straight in any direction in which it has no strip."""
    system = space.system
    strips = space.strips
    members = np.arange(system.geometry.member_count)
    translations = system.geometry.end_movements(system.by_node(unknowns[: space.columns]), members)[..., :3]

    axes = system.geometry.axes(members)
    local_ends = np.einsum("mij,cmej->miec", axes, translations)
    local = np.column_stack([1 - places, places]) @ local_ends
    translates = strips.direction != TWIST
    local[strips.member[translates], strips.direction[translates]] = space.curves(unknowns, places)[translates]
    return np.einsum("mij,mipc->mpjc", axes, local)

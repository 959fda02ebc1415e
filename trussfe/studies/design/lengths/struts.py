"""Struts: the segments between the holds in each plane, with the most compression that any state gives them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import PLANES, XY_PLANE, XZ_PLANE, Plane
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import concatenated
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.parts import Parts
from trussfe.studies.design.segments import Holding, Segments
from trussfe.studies.design.states import States

ROUND_OFF = 1e-7  # of the greatest axial force


def greatest_compression(parts: Parts, blocks: Sequence[States]) -> Floats:
    """(parts, 2): at the near and the far end, in any state. It is negative where all of them pull."""
    x = parts.inside(np.arange(len(parts))[:, None], np.array([0.0, 1.0]))
    in_blocks = [states.axial_forces(parts.member.repeat(2), x.ravel()).min(axis=0) for states in blocks]
    compression = -np.nan_to_num(np.min(in_blocks, axis=0)).reshape(-1, 2)
    return np.where(np.abs(compression) > ROUND_OFF * np.abs(compression).max(), compression, 0.0)


class _InPlane(NamedTuple):
    """By segment."""

    length: Floats
    pinned_load: Floats
    area: Floats
    is_bar: Bools
    is_cantilever: Bools
    is_held_all_along: Bools
    has_bed: Bools


class StrutTable:
    """The arrays run over the struts of one plane, and then those of the other. A plane model has only the first."""

    def __init__(self, response: StandingResponse, parts: Parts, braces: Holding) -> None:
        self.parts = parts
        self.braces = braces
        self._response = response
        self.planes = PLANES if response.model.dimension == 3 else (XY_PLANE,)
        self.segments = [Segments(parts, self._holding(plane)) for plane in self.planes]
        counts = [len(segments.first) for segments in self.segments]
        firsts = np.cumsum(counts) - counts
        self.of_part: Ints = np.stack([segments.of_part for segments in self.segments]) + firsts[:, None]

        joined = concatenated(*map(self._in_plane, self.planes))
        self.length = joined.length
        self.area = joined.area
        self.is_bar = joined.is_bar
        self.is_cantilever = joined.is_cantilever
        self.is_held_all_along = joined.is_held_all_along
        self.has_bed = joined.has_bed
        self.pinned_load = joined.pinned_load  # Euler's, between its ends; infinite if it is rigid or unknown
        self.own_load = np.where(self.is_cantilever, self.pinned_load / 4, self.pinned_load)

    def __len__(self) -> int:
        return len(self.length)

    def greatest(self, by_part: Floats) -> Floats:
        return np.concatenate([np.maximum.reduceat(by_part, segments.first) for segments in self.segments])

    def at(self, planes: Ints, members: Ints, x: Floats) -> Ints:
        """The struts that these points lie in."""
        return self.of_part[planes, self.parts.at(members, x)]

    def _holding(self, plane: Plane) -> Holding:
        """Every joint that may hold. The modes show how firmly it does."""
        response = self._response
        is_held = response.layout.holds[plane.number].is_held | response.model.members.is_bar.repeat(2)
        at_joints = Holding.at_joints(self.parts, is_held)
        if plane is not XZ_PLANE:
            return at_joints
        return Holding(*(own | braced for own, braced in zip(at_joints, self.braces, strict=True)))

    def _in_plane(self, plane: Plane) -> _InPlane:
        parts = self.parts
        members = self._response.model.members
        segments = self.segments[plane.number]
        first = segments.first
        holding = self._holding(plane)
        is_free = Holding.at_joints(parts, self._response.layout.holds[plane.number].is_free)
        is_free_near = is_free.near & ~holding.near & ~holding.all_along
        is_free_far = is_free.far & ~holding.far & ~holding.all_along
        return _InPlane(
            length=segments.length[first],
            pinned_load=self._pinned_loads(plane, segments),
            area=np.minimum.reduceat(members.A[parts.member], first),
            is_bar=members.is_bar[parts.member[first]],
            is_cantilever=is_free_near[first] | is_free_far[segments.last],
            is_held_all_along=holding.all_along[first],
            has_bed=np.maximum.reduceat(members.bed_moduli(parts.member, plane.translation), first) > 0,
        )

    def _pinned_loads(self, plane: Plane, segments: Segments) -> Floats:
        """Where the section changes, each part's flexibility counts by the square of a sine wave's moment there."""
        parts = self.parts
        element = self._response.system.element
        near = segments.before / segments.length
        far = near + parts.length / segments.length
        weights = far - near - (np.sin(2 * np.pi * far) - np.sin(2 * np.pi * near)) / (2 * np.pi)
        rigidities = element.rigidity_at(plane.moment, parts.member, (parts.start + parts.end) / 2)
        bars = np.flatnonzero(self._response.model.members.is_bar[parts.member])
        bar_lengths = parts.geometry.flexible_lengths[parts.member[bars]]
        rigidities[bars] = element.euler_loads(parts.member[bars])[plane.number] * (bar_lengths / np.pi) ** 2
        flexibility = np.nan_to_num(np.add.reduceat(weights / rigidities, segments.first))
        return (np.pi / segments.length[segments.first]) ** 2 / flexibility

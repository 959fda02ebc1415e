"""Members whose section is the same all along, in closed form. It works on floats and on exact numbers."""

from typing import TYPE_CHECKING

import numpy as np

from trussfe.elements.actions import AXIAL_FORCE, PLANES, TORQUE, Action, Plane
from trussfe.elements.element import Concentrated, Element, Spread, Stretches
from trussfe.elements.fibres import Fibres, StressSection
from trussfe.model import Bools, Floats, Ints
from trussfe.model.weights import WeightRamps, even_weights
from trussfe.numerics.arrays import ratio, sum_by

if TYPE_CHECKING:
    from trussfe.elements.shapes import Strips, StripShapes

# What a point load does to a prismatic member is a cubic in the load's place.
LOAD_PLACE_TERMS = 4

# Places and weights. Three Gauss points integrate a linear load times a cubic exactly.
_GAUSS = [(0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18)]
# So does Boole's rule, whose five points are plain fractions, for exact numbers.
BOOLE = [(0.0, 7 / 90), (0.25, 32 / 90), (0.5, 12 / 90), (0.75, 32 / 90), (1.0, 7 / 90)]


def bending_factor(real: Floats, virtual: Floats) -> Floats:
    """The integral of M m / EI in units of L/EI, for two pairs of end moments along the last axis."""
    real_start, real_end = real.T
    virtual_start, virtual_end = virtual.T
    crossed = (real_start * virtual_end + real_end * virtual_start) / 2
    return (real_start * virtual_start - crossed + real_end * virtual_end) / 3


class Prismatic(Element):
    def rigidity_at(self, action: Action, members: Ints, x: Floats) -> Floats:
        return self._rigidity(action, members)

    def section_at(self, members: Ints, x: Floats) -> StressSection:
        model = self.geometry.model
        table = model.members
        in_space = model.dimension == 3
        # A beam needs no area, as it has no axial force, and a plane frame needs no second modulus.
        not_needed = np.broadcast_to(np.inf, members.shape)
        section = StressSection(
            area=table.A[members] if model.type == "frame" else not_needed,
            Wz=table.Wz[members],
            Wy=table.Wy[members] if in_space else not_needed,
            is_round=table.is_round[members] & in_space,
        )
        if not table.has_unsymmetric_shapes:
            return section
        from trussfe.elements.corners import with_corners

        return with_corners(section, self.geometry, members)

    def weight_at(self, members: Ints, x: Floats) -> Floats:
        return self.geometry.model.members.weight[members]

    def least_rigidity(self, action: Action, members: Ints) -> Floats:
        return self._rigidity(action, members)

    def least_areas(self, members: Ints) -> Floats:
        return self.geometry.model.members.A[members]

    def is_symmetric(self, members: Ints) -> Bools:
        return np.ones(len(members), dtype=bool)

    def axial_stiffness(self, action: Action, members: Ints) -> Floats:
        return self._rigidity(action, members) / self._lengths(members)

    def bending_stiffness(self, plane: Plane, members: Ints, moments: Floats) -> Floats:
        factor = 1 / bending_factor(moments, moments)
        return self._rigidity(plane.moment, members) * factor / self._lengths(members)

    def bending_flexibility(self, plane: Plane, members: Ints, real: Floats, virtual: Floats) -> Floats:
        return self._lengths(members) / self._rigidity(plane.moment, members) * bending_factor(real, virtual)

    def shear_flexibility(self, action: Action, members: Ints) -> Floats:
        return 1 / (self._rigidity(action, members) * self._lengths(members))

    def weight_ramps(self, members: Ints) -> WeightRamps:
        return even_weights(self.geometry.model.members, members)

    def holding_forces(self, spread: Spread, points: Concentrated) -> Floats:
        beams = self.geometry.beams
        of_points = _clamped(points.values.T, points.at, self._lengths(points.member))
        of_loads = np.concatenate([self._clamped_under(spread), of_points], axis=2).transpose(2, 0, 1)
        cases = np.concatenate([spread.case, points.case])
        members = np.concatenate([spread.member, points.member])
        forces = self._by_case_and_beam(cases, members, of_loads)

        releases = self.geometry.model.members.releases[beams]
        released = np.flatnonzero(releases.any(axis=(1, 2)))
        if len(released):
            forces[:, released] = _released(forces[:, released], releases[released], self._lengths(beams[released]))
        return forces

    def shear_tilts(self, plane: Plane, spread: Spread, points: Concentrated, end_forces: Floats) -> Floats:
        # The area under the shear force diagram is the sum of all the moments that are put on the member.
        couples = self._by_case_and_beam(points.case, points.member, points.values[:, plane.rotation])
        areas = end_forces[..., plane.rotation].sum(axis=2) + couples
        return self.shear_flexibility(plane.shear, self.geometry.beams) * areas

    def strain(self, action: Action, stretches: Stretches, polynomial: Floats) -> Floats:
        return np.where(polynomial == 0, 0, polynomial / self._rigidity(action, stretches.member))

    def fibres(self, stretches: Stretches, axial: Floats, about_z: Floats, about_y: Floats) -> Fibres:
        section = self.section_at(stretches.member, stretches.start)
        in_space = self.geometry.model.dimension == 3
        return Fibres(section, axial / section.area, about_z / section.Wz, about_y / section.Wy, in_space)

    def euler_loads(self, members: Ints) -> Floats:
        rigidities = np.stack([self._rigidity(plane.moment, members) for plane in PLANES])
        return np.pi**2 * rigidities / self._lengths(members) ** 2

    def shapes(self, strips: "Strips", piece_lengths: Floats, order: int) -> "StripShapes":
        from trussfe.elements.shapes import strip_shapes  # a linear analysis starts sooner without it

        return strip_shapes(strips, piece_lengths, order)

    def mean_weights(self) -> Floats:
        return self.geometry.model.members.weight

    def polar_radii_squared(self, members: Ints, x: Floats) -> Floats:
        table = self.geometry.model.members
        return ratio(table.Iy[members] + table.Iz[members], table.A[members])

    def _rigidity(self, action: Action, members: Ints) -> Floats:
        return getattr(self.geometry.model.members, action.rigidity)[members]

    def _lengths(self, members: Ints) -> Floats:
        return self.geometry.flexible_lengths[members]

    def _by_case_and_beam(self, cases: Ints, members: Ints, values: Floats) -> Floats:
        """Add up the rows of `values`, one for each load, into (cases, beams, ...)."""
        geometry = self.geometry
        case_count = len(geometry.model.loads.cases)
        beam_count = len(geometry.beams)
        slots = cases * beam_count + geometry.beam_number[members]
        return sum_by(slots, values, case_count * beam_count).reshape(case_count, beam_count, *values.shape[1:])

    def _clamped_under(self, spread: Spread) -> Floats:
        """(2, 6, rows): as `_clamped`, with each spread load replaced by a few point loads."""
        dtype = self.geometry.dtype
        lengths = self._lengths(spread.member)
        extent = spread.span[:, 1] - spread.span[:, 0]
        rule = BOOLE if self.geometry.is_exact else _GAUSS
        forces = np.zeros((2, 6, len(extent)), dtype)
        for place, weight in rule:
            load = np.zeros((6, len(extent)), dtype)
            load[:3] = (spread.intensity[:, 0] * (1 - place) + spread.intensity[:, 1] * place).T * (weight * extent)
            forces += _clamped(load, spread.span[:, 0] + place * extent, lengths)
        return forces


def _clamped(load: Floats, at: Floats, length: Floats) -> Floats:
    """(2, 6, rows): the end forces of fully clamped members under (6, rows) point loads, by the shape functions."""
    near = at / length
    far = 1 - near
    forces = np.empty((2, 6, len(at)), length.dtype)
    on_start, on_end = forces
    for dof in AXIAL_FORCE.dof, TORQUE.dof:
        on_start[dof] = -far * load[dof]
        on_end[dof] = -near * load[dof]
    for plane in PLANES:
        force = load[plane.translation]
        moment = plane.slope * load[plane.rotation]
        on_start[plane.translation] = 6 * near * far / length * moment - far * far * (1 + 2 * near) * force
        on_end[plane.translation] = -force - on_start[plane.translation]
        on_start[plane.rotation] = -plane.slope * far * (length * near * far * force + (1 - 3 * near) * moment)
        on_end[plane.rotation] = plane.slope * near * (length * near * far * force - (1 - 3 * far) * moment)
    return forces


def _released(forces: Floats, releases: Bools, lengths: Floats) -> Floats:
    """Let go of each released one of the (cases, members, 2, 6) end forces, in place."""
    for dof in AXIAL_FORCE.dof, TORQUE.dof:
        at_ends = forces[..., dof]
        is_free = releases[..., dof]
        taken_over = np.where(is_free[:, ::-1], at_ends[..., ::-1], 0)
        forces[..., dof] = at_ends + taken_over - np.where(is_free, at_ends, 0)
    for plane in PLANES:
        _release_in_plane(plane, forces, releases, lengths)
    return forces


def _release_in_plane(plane: Plane, forces: Floats, releases: Bools, lengths: Floats) -> None:
    shears = forces[..., plane.translation]
    moments = forces[..., plane.rotation]
    slides = releases[..., plane.translation]
    is_pinned = releases[..., plane.rotation]
    lever = plane.slope * lengths[:, None] * [1, -1]  # end moments that sum to M give end shears M / lever

    # The end moments must change by this much in all, to leave no shear at an end that slides.
    needed = -np.where(slides, shears * lever, 0).sum(axis=-1, keepdims=True)
    # Half of a released moment is carried over to the other end, unless statics says otherwise.
    other_moments = moments[..., ::-1]
    opposite_a_pin = np.where(slides.any(axis=1, keepdims=True), needed + other_moments, -other_moments / 2)
    at_fixed_ends = np.where(is_pinned[:, ::-1], opposite_a_pin, needed / 2)
    change = np.where(is_pinned, -moments, at_fixed_ends)

    forces[..., plane.translation] = np.where(slides, 0, shears + change.sum(axis=-1, keepdims=True) / lever)
    forces[..., plane.rotation] = moments + change

"""The axial forces of a group of cases, acting on the slopes of the deflected members: P-Delta and P-delta at once."""

import numpy as np

from trussfe.analysis.statics.solution import SecondOrder, Solution
from trussfe.elements.actions import PLANES
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import max_norms
from trussfe.numerics.interpolation import gauss_rule
from trussfe.numerics.piecewise import Pieces, evaluate
from trussfe.system.assembly import System
from trussfe.system.continuous.axial import AxialLoads, mean_axial_forces, waves_under
from trussfe.system.continuous.chords import rigid_chords
from trussfe.system.continuous.mesh import Waves, cut_at, mesh_for, waves_of_beds
from trussfe.system.continuous.space import Space
from trussfe.system.continuous.strips import ACROSS, is_held_by_floor, strips_of
from trussfe.system.member_lines import MemberLines, PDelta, load_positions

HEADROOM = 2.5  # the shapes follow waves this much shorter, since the diagrams need more terms than the joints do
LEAST_ORDER = 4
BEAMS_AT_ONCE = 20_000  # over all the cases whose lines are made together


class GeometricStiffness:
    """A sum over points in the members, floors and arms: the axial force there, times the square of the slope there.

    Below, `forces` are the basic forces q, and `unknowns` are those of `space`. Each has a column for each case.
    """

    def __init__(self, linear: Solution, cases: Ints, factors: Floats, forces: Floats) -> None:
        """`factors` is (load cases, cases). The shapes inside the members are chosen for `forces`."""
        system = linear.system
        self.system = system
        self.share = 1.0  # to weaken the axial forces by a share is to scale all loads by it
        self._factors = factors
        self._axial_loads = AxialLoads(system, factors)
        loaded_beams, positions = load_positions(system, np.abs(factors).sum(axis=1))
        self._between_loads = cut_at(system, system.geometry.beams[loaded_beams], positions)
        self._strips = strips_of(system, np.arange(len(system.model.members.ids)), ACROSS)

        waves = self._waves(forces)
        swinging = np.maximum(waves.swinging, waves_of_beds(system.element, self._strips))
        shorter_waves = Waves(HEADROOM * swinging, HEADROOM * waves.dying)
        mesh = mesh_for(self.system.element, self._strips, self._between_loads, shorter_waves, LEAST_ORDER)
        self.space = Space(system, self._strips, mesh, slopes=True, chords=rigid_chords(system))
        self._forces_of_loads = self._axial_loads.forces_at(self.space.member, self.space.x)
        self._still_slopes = slopes_with_joints_still(self.space, linear, cases, factors)

    def with_no_internal_shapes(self, movements: Floats) -> Floats:
        """The unknowns for these movements of the joints alone."""
        amplitudes = np.zeros((self.space.size - self.space.columns, movements.shape[1]))
        return np.vstack([movements, amplitudes])

    def axial_forces(self, forces: Floats, unknowns: Floats | None = None) -> Floats:
        """(points, cases). With the `unknowns`, an arm also carries the shear that its member's slope adds."""
        in_members = mean_axial_forces(self.system, forces)[self.space.member] + self._forces_of_loads
        in_members += self._axial_loads.forces_of_beds(self.space.member, self.space.x, forces)
        chords = self.space.chords
        if not chords:
            return in_members
        in_chords = chords.axial_forces(forces, self._factors)
        if self.system.geometry.arms and unknowns is not None:
            shears = self.share * in_members * self.slopes(unknowns)[: len(in_members)]
            in_chords += chords.of_end_forces(self._end_forces(shears * self.space.points.weight[:, None])[:, :, :3])
        return np.vstack([in_members, in_chords])

    def weights(self, forces: Floats, unknowns: Floats) -> Floats:
        """(points, cases): the `share` of the axial force at each point, times the length that it stands for."""
        return self.axial_forces(forces, unknowns) * (self.share * self.space.lengths[:, None])

    def slopes(self, unknowns: Floats) -> Floats:
        """(points, cases)."""
        return self.space.values @ unknowns + self._still_slopes

    def greatest_shears(self, unknowns: Floats, forces: Floats) -> Floats:
        """For each case, the greatest shear that the axial forces add."""
        return max_norms(self._shears(unknowns, forces))

    def mesh_error(self, forces: Floats) -> float:
        """Relative to those shears, for want of more shapes. The terms left out are integrated before they count."""
        energy_left_out = self.space.mesh.error(self._waves(forces)).max(initial=0)
        return 0.1 * float(np.sqrt(energy_left_out))

    def effects(self, unknowns: Floats, forces: Floats) -> list[SecondOrder]:
        """For each case, what the axial forces add at the joints, at the members' ends, and along the members."""
        space = self.space
        shears = self._shears(unknowns, forces)
        weighted_shears = shears * space.lengths[:, None]
        joint_forces = (space.values.T @ weighted_shears)[: space.columns]
        end_forces = self._end_forces(weighted_shears)
        pieces, polynomials = self._polynomials(shears)
        beams = self.system.geometry.beams
        return [
            SecondOrder(joint_forces[:, case], end_forces[beams, ..., case], PDelta(pieces, polynomials[case]))
            for case in range(shears.shape[1])
        ]

    def _shears(self, unknowns: Floats, forces: Floats) -> Floats:
        return self.axial_forces(forces, unknowns) * self.slopes(unknowns)

    def _waves(self, forces: Floats) -> Waves:
        mean = mean_axial_forces(self.system, forces)
        compression, tension = self._axial_loads.extremes(self._between_loads, mean, forces)
        members = self._strips.member
        return waves_under(self._strips, compression[members], tension[members])

    def _end_forces(self, weighted_shears: Floats) -> Floats:
        """(members, 2, 6, cases), in local axes."""
        strips = self._strips
        of_strips = self.space.end_forces(weighted_shears)  # a force and a moment at the start, and then at the end
        forces = of_strips[:, 0::2]
        moments = of_strips[:, 1::2]
        end_forces = np.zeros((len(self.system.model.members.ids), 2, 6, weighted_shears.shape[1]))
        for plane in PLANES:
            in_plane = strips.direction == plane.translation
            end_forces[strips.member[in_plane], :, plane.translation] = forces[in_plane]
            end_forces[strips.member[in_plane], :, plane.rotation] = plane.slope * moments[in_plane]
        return end_forces

    def _polynomials(self, shears: Floats) -> tuple[Pieces, Floats]:
        """The bending members' pieces, and (cases, 2 planes, terms, pieces) through the values at the points."""
        geometry = self.system.geometry
        is_bar = self.system.model.members.is_bar
        all_pieces = self.space.mesh.pieces
        is_of_beam = ~is_bar[all_pieces.member]
        beams = geometry.beam_number[all_pieces.member[is_of_beam]]
        pieces = Pieces(geometry.flexible_lengths[geometry.beams], beams, all_pieces.start[is_of_beam])
        number_among_beams = np.cumsum(is_of_beam) - 1

        batches_of_beams = []
        for batch, values in zip(self.space.batches, self.space.by_batch(shears), strict=True):
            if not is_bar[self._strips.member[batch.strips[0]]]:
                batches_of_beams.append((batch, values))
        terms = max((batch.terms for batch, _ in batches_of_beams), default=1)

        polynomials = np.zeros((len(ACROSS), len(pieces.member), terms, shears.shape[1]))
        for batch, values in batches_of_beams:
            places, _ = gauss_rule(batch.terms)
            to_coefficients = np.linalg.inv(np.vander(places, increasing=True))
            planes = np.searchsorted(ACROSS, self._strips.direction[batch.strips, None])
            by_piece = values.reshape(*batch.pieces.shape, batch.terms, -1)
            polynomials[planes, number_among_beams[batch.pieces], : batch.terms] = to_coefficients @ by_piece
        return pieces, np.ascontiguousarray(polynomials.transpose(3, 0, 2, 1))


def slopes_with_joints_still(space: Space, linear: Solution, cases: Ints, factors: Floats) -> Floats:
    """What the span loads and heat bend the members by: their linear slopes, less those of the end shapes."""
    system = space.system
    slopes = np.zeros((len(space.lengths), len(cases)))
    if not _has_loads_on_members(system):
        return slopes
    movements = linear.movements[:, cases]
    start_forces = system.end_forces(linear.forces[:, cases])[:, :, 0]
    start_forces += np.tensordot(factors, system.fixed_end_forces[:, :, 0], (0, 0))
    strips = space.strips
    is_straight = system.model.members.is_bar[strips.member]
    is_straight |= is_held_by_floor(system, strips.member, strips.direction)
    can_bend = ~is_straight[space.points.strip]
    directions = strips.direction[space.points.strip]
    beam_count = len(system.geometry.beams)
    at_once = 1 if system.beds else max(BEAMS_AT_ONCE // max(beam_count, 1), 1)
    for first in range(0, len(cases), at_once):
        block = slice(first, first + at_once)
        lines = MemberLines(system, factors[:, block].T, start_forces[block], movements[:, block].T)
        first_beams = beam_count * np.arange(len(cases[block]))
        for direction, deflection in zip(ACROSS, ("dy", "dz"), strict=True):
            points = np.flatnonzero(can_bend & (directions == direction))
            beams = system.geometry.beam_number[space.member[points], None] + first_beams
            x = space.x[points].repeat(len(first_beams))
            slopes[points, block] = _slopes_of(lines, deflection, beams.ravel(), x).reshape(beams.shape)
    of_end_shapes = space.values @ np.pad(movements, [(0, space.size - space.columns), (0, 0)])
    bending = np.flatnonzero(can_bend)
    slopes[bending] -= of_end_shapes[bending]
    return slopes


def _has_loads_on_members(system: System) -> bool:
    tables = (system.spread_loads, system.point_loads, system.model.loads.strains)
    return system.spread_moments is not None or any(len(table.member) for table in tables)


def _slopes_of(lines: MemberLines, deflection: str, beams: Ints, x: Floats) -> Floats:
    """The slope of the line `dy` or `dz`, at a distance `x` along each of `beams`."""
    piece = lines.pieces.at(beams, x)
    length = lines.pieces.length[piece]
    polynomial = lines.polynomial(deflection)
    derivative = polynomial[1:] * np.arange(1, len(polynomial))[:, None]
    return evaluate(derivative[:, piece], (x - lines.pieces.start[piece]) / length) / length

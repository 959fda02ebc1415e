"""A quick look, with no solve, for the members and cases in which the neglected stretch may matter.

It compares the work that the stretch could do with the energy that the member holds.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.elements.actions import AXIAL_FORCE, PLANES, Plane
from trussfe.elements.deformations import KINDS, STRETCH
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import ratio, sum_by
from trussfe.numerics.grouping import connected_parts
from trussfe.system.assembly import System

# Each is about half of what changes a result by a tenth.
SUSPECT_IF_HELD = 0.03
SUSPECT_IF_SHALLOW = 0.015
SUSPECT_IF_RESHAPED = 0.05
SECOND_ORDER_MARGIN = 10.0  # near its critical load, a little tension changes a member's bow a great deal

MINOR_SHARE = 1e-4  # of the structure's energy: a member that holds less is judged as if it held this much
SPAN_LOAD_ENERGY = 1 / 20  # times V^2 L^3 / EI, for a fixed-end shear V: it lies between 1/180 and 1/12
MOST_STRAIN = 0.05  # beyond it, the stiffness is a textbook's EA = 1 or a slip in units, and no structure's

# Beyond these, an EA is a large number that stands for `rigid`.
LEAST_INERTIA = 2e-4  # I over A squared, for a plate 400 times as wide as it is thick
MOST_SLENDER = 800.0  # the structure's size over the radius of gyration, where A is not given

IN_LINE = 0.95  # the cosine of a kink at which one beam is still taken to go on
BLOCK_ENTRIES = 100_000


class Suspects(NamedTuple):
    """Each is (members, cases), and is 1 or more where that kind of effect may matter."""

    held: Floats  # a member would be stretched, if its ends cannot come together
    flattening: Floats  # a member in compression may be part of a shallow arch
    sagging: Floats  # a member in tension may be part of a cable
    reshaped: Floats  # heat or lack of fit may change the rise of a shallow part


class Screen:
    def __init__(self, solution: Solution) -> None:
        system = solution.system
        self._solution = solution
        self._system = system
        self._axial_rows = np.flatnonzero(system.deformations.kind == STRETCH)
        self._axial_members = system.deformations.member[self._axial_rows]
        self._stiffness = np.zeros((system.geometry.member_count, 1))  # along the axis
        self._stiffness[self._axial_members, 0] = system.k[self._axial_rows]
        self._is_extensible = has_real_axial_stiffness(system)[:, None]
        self._pieces, self._whole = _pieces_of_beams(system)

    def worst_cases(self) -> list[int]:
        """The suspect cases that are the worst for some member, in some kind of effect. The worst comes first."""
        cases = np.arange(self._solution.forces.shape[1])
        member_count = self._system.geometry.member_count
        greatest = np.ones((len(Suspects._fields), member_count))
        worst_case = np.full(greatest.shape, -1)
        step = max(BLOCK_ENTRIES // member_count, 1)
        for first in range(0, len(cases), step):
            block = cases[first : first + step]
            for kind, scores in enumerate(self.suspects(block)):
                of_block = scores.max(axis=1)
                members = np.flatnonzero(of_block > greatest[kind])
                greatest[kind, members] = of_block[members]
                worst_case[kind, members] = block[scores[members].argmax(axis=1)]
        is_suspect = worst_case >= 0
        ranked = worst_case[is_suspect][np.argsort(-greatest[is_suspect], kind="stable")]
        return list(dict.fromkeys(ranked.tolist()))

    def suspects(self, cases: Ints) -> Suspects:
        system = self._system
        movements = self._solution.movements[:, cases]
        forces = np.zeros((system.geometry.member_count, len(cases)))
        forces[self._axial_members] = self._solution.forces[self._axial_rows[:, None], cases]
        elongations = ratio(forces, self._stiffness)
        in_stretching = forces * elongations

        stretch = _stretch_of_chords(system, movements)
        in_bending = np.zeros(forces.shape)
        self._add_bending(cases, movements, forces, stretch, in_bending)
        energy = in_stretching + in_bending
        least_energy = (energy.sum(axis=0) + self._energy_of_springs(cases)) * min(MINOR_SHARE, 1 / len(energy))

        resisted = np.where(system.model.members.is_bar[:, None], in_stretching, in_bending)
        stiffness = np.where(self._is_extensible, self._stiffness, 0)
        held = ratio(self._pooled(stiffness * stretch**2), self._pooled(resisted) + least_energy) / SUSPECT_IF_HELD
        if self._solution.second_order:
            held[forces < 0] *= SECOND_ORDER_MARGIN
        shallow = ratio(self._pooled(forces * stretch), self._pooled(energy) + least_energy) / SUSPECT_IF_SHALLOW
        reshaped = self._beside_misfits(cases, stretch, elongations) / SUSPECT_IF_RESHAPED

        strains = np.abs(elongations) / system.geometry.flexible_lengths[:, None]
        is_real = strains.max(axis=0) < MOST_STRAIN
        if not is_real.all():  # a case that is not carried is NaN, and comes here too
            for scores in held, shallow, reshaped:
                scores[:, ~is_real] = 0
        return Suspects(held, flattening=-shallow, sagging=shallow, reshaped=reshaped)

    def _beside_misfits(self, cases: Ints, stretch: Floats, elongations: Floats) -> Floats:
        """The stretch over the free elongation, in the members that change their length mainly by that."""
        shares = np.zeros(stretch.shape)
        if len(self._system.model.loads.strains.member):
            misfits = np.abs(self._system.v0[self._axial_rows] @ self._solution.factors(cases))
            members = self._axial_members
            shares[members] = np.where(misfits > np.abs(elongations[members]), ratio(stretch[members], misfits), 0)
        return shares

    def _pooled(self, values: Floats) -> Floats:
        """A copy of (members, cases), in which each piece of a beam has the sum over all its pieces."""
        if not len(self._pieces):
            return values
        pooled = values.copy()
        pooled[self._pieces] = sum_by(self._whole, values[self._pieces], self._whole.max() + 1)[self._whole]
        return pooled

    def _energy_of_springs(self, cases: Ints) -> Floats:
        rows = self._system.spring_rows
        return 1 / self._system.k[rows] @ self._solution.forces[rows, cases] ** 2

    def _add_bending(self, cases: Ints, movements: Floats, forces: Floats, stretch: Floats, energy: Floats) -> None:
        """Adds what bending gives to `stretch` and `energy`. A half sine wave has the most stretch for its energy."""
        system = self._system
        beams = system.geometry.beams
        if not len(beams):
            return
        deformations = system.B.times(movements)
        euler_loads = system.element.euler_loads(beams)
        for plane in PLANES:
            if plane.translation not in system.model.dofs:
                continue
            euler_load = euler_loads[plane.number, :, None]
            of_span_loads = self._energy_of_span_loads(plane, cases, euler_load)
            if self._solution.second_order:  # a member bows more under compression, even with both ends clamped
                of_span_loads /= (1 + forces[beams] / (4 * euler_load)).clip(0.01, 1) ** 3
            in_plane = _energy_of_rows(system, plane, deformations) + of_span_loads
            energy[beams] += in_plane
            stretch[beams] += in_plane / (2 * euler_load)

    def _energy_of_span_loads(self, plane: Plane, cases: Ints, euler_load: Floats) -> Floats:
        """(beams, cases), roughly."""
        system = self._system
        shears = np.abs(system.fixed_end_forces[..., plane.translation]).max(axis=2)
        combined = shears.T @ np.abs(self._solution.factors(cases))
        lengths = system.geometry.flexible_lengths[system.geometry.beams, None]
        return combined**2 * (SPAN_LOAD_ENERGY * np.pi**2 * lengths / euler_load)


def can_slope(solution: Solution) -> bool:
    """Whether the members both slope and stretch, by amounts that are known."""
    return solution.system.translations > 1 and not solution.by_statics


def has_real_axial_stiffness(system: System) -> Bools:
    """By member: false where EA is rigid, or is a large number that stands for that, as in many exercises."""
    model = system.model
    beams = system.geometry.beams
    axial = system.element.least_rigidity(AXIAL_FORCE, np.arange(system.geometry.member_count))
    is_real = np.isfinite(axial)

    bending = [system.element.least_rigidity(plane.moment, beams) for plane in PLANES[: model.dimension - 1]]
    gyration_squared = np.fmin.reduce(bending) / axial[beams]
    area = model.members.A[beams]
    by_size = (system.geometry.extent / MOST_SLENDER) ** 2
    is_real[beams] &= gyration_squared >= np.where(np.isfinite(area), LEAST_INERTIA * area, by_size)
    return is_real


def _pieces_of_beams(system: System) -> tuple[Ints, Ints]:
    """The bending members that continue each other through a free node, and a number for the beam that each is of."""
    geometry = system.geometry
    all_ends = system.model.members.ends.ravel()
    is_passed = (np.bincount(all_ends, minlength=system.shape[0]) == 2) & ~system.supported.any(axis=1)
    ends = np.flatnonzero(is_passed[all_ends])
    pairs = ends[np.argsort(all_ends[ends], kind="stable")].reshape(-1, 2) // 2
    one, other = pairs.T
    is_in_line = np.abs((geometry.directions[one] * geometry.directions[other]).sum(axis=1)) > IN_LINE
    pairs = pairs[is_in_line & ~system.model.members.is_bar[pairs].any(axis=1)]
    pieces = np.flatnonzero(np.bincount(pairs.ravel()))
    return pieces, connected_parts(pieces.searchsorted(pairs), len(pieces))


def _stretch_of_chords(system: System, movements: Floats) -> Floats:
    """(members, cases): from the turn of the straight line between each member's ends."""
    geometry = system.geometry
    start, end = system.model.members.ends.T
    joints = system.in_global_axes(movements).reshape(*system.shape, -1)
    squared = np.zeros((len(start), movements.shape[1]))
    along = np.zeros(squared.shape)
    for axis in range(system.translations):
        component = np.ascontiguousarray(joints[:, axis])
        apart = component.take(end, axis=0) - component.take(start, axis=0)
        squared += apart**2
        along += apart * geometry.directions[:, axis, None]
    return (squared - along**2).clip(0) / (2 * geometry.lengths_between_nodes[:, None])


def _energy_of_rows(system: System, plane: Plane, deformations: Floats) -> Floats:
    """(beams, cases): twice the strain energy that turning the ends from the chord would give."""
    of_members = system.deformations
    energy = np.zeros((len(system.geometry.beams), deformations.shape[1]))
    for number, kind in enumerate(KINDS):
        if kind.plane == plane:
            own = np.flatnonzero(of_members.beam_kind == number)
            rows = of_members.beam_rows.start + own
            k = np.nan_to_num(system.k[rows], posinf=0)
            energy[of_members.beam[own]] += k[:, None] * deformations[rows] ** 2
    return energy

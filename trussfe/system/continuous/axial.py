"""The axial force along each member, which stiffens or softens it across its axis."""

import numpy as np

from trussfe.elements.deformations import STRETCH
from trussfe.elements.shapes import Strips
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import distinct_values, ratio, take_rows
from trussfe.numerics.grouping import equal_pairs
from trussfe.numerics.piecewise import Pieces
from trussfe.system.assembly import System
from trussfe.system.continuous.mesh import Waves
from trussfe.system.continuous.strips import ALONG

_NEGLIGIBLE = 1e-12  # of a load: what turning it into the member's axes may leave along them
_SAMPLES = [1e-9, 0.5, 1 - 1e-9]  # along a piece, clear of the steps at its ends


def mean_axial_forces(system: System, forces: Floats) -> Floats:
    """(members, cases), from the basic forces q. A bar is taken to have this force all along."""
    rows = np.flatnonzero(system.deformations.kind == STRETCH)
    mean = np.zeros((system.geometry.member_count, forces.shape[1]))
    mean[system.deformations.member[rows]] = forces[rows]
    return mean


class AxialLoads:
    """The loads along the bending members' axes. `factors` is (load cases, cases): how much of each acts."""

    def __init__(self, system: System, factors: Floats) -> None:
        self.system = system
        self.factors = factors
        is_acting = (factors != 0).any(axis=1)

        spread = system.spread_loads
        rows = _along_axis(np.abs(spread.intensity).max(axis=1, initial=0))
        rows = rows[is_acting[spread.case[rows]]]
        self._spread = take_rows(spread, rows)

        points = system.point_loads
        rows = _along_axis(np.abs(points.values[:, :3]))
        rows = rows[is_acting[points.case[rows]]]
        self._points = take_rows(points, rows)
        self._beds = system.beds if ALONG in system.model.members.bed_directions else None

    def positions(self) -> tuple[Ints, Floats]:
        """The members and distances at which the axial force has a kink or a step."""
        members = np.append(self._spread.member.repeat(2), self._points.member)
        distances = np.append(self._spread.span, self._points.at)
        if self._beds:  # it changes all along a member that a bed grips
            gripped = self._beds.each[ALONG].members
            return np.append(members, gripped), np.append(distances, np.zeros(len(gripped)))
        return members, distances

    def extremes(self, pieces: Pieces, mean: Floats, basic_forces: Floats) -> tuple[Floats, Floats]:
        """Each member's greatest compression and greatest tension in any case, both as sizes."""
        least, greatest = self.ranges(pieces, mean, basic_forces)
        return (-least).clip(0), greatest.clip(0)

    def ranges(self, pieces: Pieces, mean: Floats, basic_forces: Floats) -> tuple[Floats, Floats]:
        """Each member's least and greatest force in any case."""
        if self._beds:
            pieces = pieces.with_cuts(*self._beds.cuts())
        members = pieces.member.repeat(len(_SAMPLES))
        x = (pieces.start[:, None] + pieces.length[:, None] * _SAMPLES).ravel()
        forces = mean[members] + self.forces_at(members, x) + self.forces_of_beds(members, x, basic_forces)
        first_samples = len(_SAMPLES) * pieces.first
        least = np.minimum.reduceat(forces.min(axis=1), first_samples)
        greatest = np.maximum.reduceat(forces.max(axis=1), first_samples)
        return least, greatest

    def forces_at(self, members: Ints, x: Floats) -> Floats:
        """(points, cases): what the loads add to the mean axial force."""
        forces = np.zeros((len(x), self.factors.shape[1]))
        if self._beds:
            for case, factors in enumerate(self.factors.T):
                forces[:, case] -= self._beds.grip_with_joints_still(factors, members, x)
        if len(self._spread.member) or len(self._points.member) or self._beds:
            forces -= self._held_at_starts()[members]
            forces -= self._spread_before(members, x)
            forces -= self._points_before(members, x)
        return forces

    def forces_of_beds(self, members: Ints, x: Floats, basic_forces: Floats) -> Floats | float:
        """(points, cases): what beds along the members' axes add to it, as the joints move."""
        if not self._beds:
            return 0.0
        return self._beds.axial_forces(basic_forces[self.system.bed_rows], members, x)

    def _held_at_starts(self) -> Floats:
        """(members, cases): the fixed-end force along the axis."""
        geometry = self.system.geometry
        cases = distinct_values(np.append(self._spread.case, self._points.case))
        if self._beds:
            cases = np.union1d(cases, self.system.model.loads.strains.case)
        forces = np.zeros((geometry.member_count, self.factors.shape[1]))
        forces[geometry.beams] = self.system.fixed_end_forces[cases, :, 0, 0].T @ self.factors[cases]
        return forces

    def _spread_before(self, members: Ints, x: Floats) -> Floats:
        spread = self._spread
        load, point = load_point_pairs(spread.member, members)
        start, end = spread.span[load].T
        first, last = spread.intensity[load, :, 0].T
        covered = np.clip(x[point], start, end) - start
        passed = covered * (first + (last - first) * ratio(covered, end - start) / 2)
        return self._combined(passed, point, spread.case[load], len(x))

    def _points_before(self, members: Ints, x: Floats) -> Floats:
        points = self._points
        load, point = load_point_pairs(points.member, members)
        passed = np.where(points.at[load] < x[point], points.values[load, 0], 0)
        return self._combined(passed, point, points.case[load], len(x))

    def _combined(self, forces: Floats, point: Ints, load_case: Ints, point_count: int) -> Floats:
        """(points, cases). They are summed by load case first, as there may be far more loads and combinations."""
        acting = np.flatnonzero(np.bincount(load_case))
        slots = point * len(acting) + acting.searchsorted(load_case)
        sums = np.bincount(slots, forces, point_count * len(acting))
        return sums.reshape(point_count, len(acting)) @ self.factors[acting]


def _along_axis(sizes: Floats) -> Ints:
    """The loads, of these (loads, 3) sizes, that have a part along local x."""
    return np.flatnonzero(sizes[:, 0] > _NEGLIGIBLE * sizes.max(axis=1))


def load_point_pairs(loaded: Ints, members: Ints) -> tuple[Ints, Ints]:
    """Each load, on the members `loaded`, with each of the points that lie on the same one of `members`."""
    if not len(loaded):  # a large truss is spared the sorting
        return loaded, loaded
    return equal_pairs(loaded, members)


def waves_under(strips: Strips, compression: Floats, tension: Floats) -> Waves:
    """For the greatest forces along each strip, both as sizes."""
    bending = strips.bending_flexibility / strips.length  # the mean of 1/EI
    shear = strips.shear_flexibility * strips.length  # and of 1/GA
    # Shear deformation shortens the waves without end as the compression nears G As.
    swinging = np.sqrt(compression * bending / (1 - compression * shear).clip(1e-4))
    dying = np.sqrt(tension * bending / (1 + tension * shear))
    return Waves(swinging, dying)


def bar_euler_loads(system: System) -> Floats:
    """(2, bars): about local z and y; NaN where no I is given. A plane model has only the weaker."""
    bars = system.geometry.bars
    if system.model.dimension == 3:
        return system.element.euler_loads(bars)
    return np.stack([system.element.weakest_euler_loads(bars), np.full(len(bars), np.nan)])

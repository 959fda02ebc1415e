"""How each point of a mechanism moves. Its members are straight between their hinges."""

from math import factorial

import numpy as np

from trussfe.analysis.plastic.mechanism import PlasticMechanism
from trussfe.elements.actions import AXIAL_FORCE, MOMENT_Z, SHEAR_Y
from trussfe.elements.geometry import to_local
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.numerics.grouping import ranks_within
from trussfe.system.assembly import System


class PlasticMotion:
    """`beams` are places among the bending members, and `x` has a distance for each of them."""

    def __init__(self, system: System, mechanism: PlasticMechanism) -> None:
        geometry = system.geometry
        self.system = system
        self.mechanism = mechanism
        self.joints: Floats = system.by_node(mechanism.movements[:, None])[0]
        self.ends: Floats = geometry.end_movements(self.joints, np.arange(geometry.member_count))

        hinges = mechanism.hinges
        counts = np.bincount(geometry.beam_number[hinges.member], minlength=len(geometry.beams))
        slots = ranks_within(counts)
        # These three are (beams, the most hinges in one).
        self._at = np.zeros((len(counts), counts.max(initial=0)))
        self._kinks = np.zeros(self._at.shape)
        self._is_before = np.zeros(self._at.shape, dtype=bool)
        self._at[slots] = hinges.at
        self._kinks[slots] = hinges.amount
        self._is_before[slots] = hinges.is_before
        self._fit_to_joints()

    def across(self, beams: Ints, x: Floats, integrations: int = 0) -> Floats:
        """The movement along local y, or its repeated integral from the start."""
        power = integrations + 1
        turned = self._tilts[beams] * x**power + self._beyond_hinges(beams, x, power)
        return self._shifts[beams] * x**integrations / factorial(integrations) + turned / factorial(power)

    def turns(self, beams: Ints, x: Floats) -> Floats:
        """The rotation that a point load there has."""
        at = self._at[beams]
        is_passed = (at < x[:, None]) | ((at == x[:, None]) & self._is_before[beams])
        return self._tilts[beams] + (self._kinks[beams] * is_passed).sum(axis=1)

    def translations(self, beams: Ints, x: Floats) -> Floats:
        """(beams, 3), in global axes."""
        axes = self.system.geometry.beam_axes[beams]
        return self.along[beams, None] * axes[:, 0] + self.across(beams, x)[:, None] * axes[:, 1]

    def corners(self) -> Floats:
        """(beams, points): the distances of each one's ends and hinges, ascending."""
        geometry = self.system.geometry
        lengths = geometry.flexible_lengths[geometry.beams]
        return np.sort(np.column_stack([np.zeros(len(lengths)), self._at, lengths]), axis=1)

    def corner_translations(self) -> Floats:
        """(beams, points, 3), at the `corners`."""
        x = self.corners()
        return self.translations(np.arange(len(x)).repeat(x.shape[1]), x.ravel()).reshape(*x.shape, 3)

    def largest_translation(self) -> float:
        of_joints = norms(self.joints[:, : self.system.translations])
        return float(max(of_joints.max(), norms(self.corner_translations()).max(initial=0)))

    def _beyond_hinges(self, beams: Ints, x: Floats, power: int) -> Floats:
        return np.asarray((self._kinks[beams] * (x[:, None] - self._at[beams]).clip(min=0) ** power).sum(axis=1))

    def _fit_to_joints(self) -> None:
        """Each member slides, shifts and tilts as one body, to follow whatever its ends do not release."""
        geometry = self.system.geometry
        lengths = geometry.flexible_lengths[geometry.beams]
        releases = self.system.model.members.releases[geometry.beams]
        local = to_local(geometry.beam_axes, self.ends[geometry.beams].reshape(-1, 12)).reshape(-1, 2, 6)

        start, end = local[:, :, AXIAL_FORCE.dof].T
        self.along: Floats = np.where(releases[:, 0, AXIAL_FORCE.dof], end, start)

        start, end = local[:, :, MOMENT_Z.dof].T
        tilts_by_joints = np.where(releases[:, 0, MOMENT_Z.dof], end - self._kinks.sum(axis=1), start)
        start, end = local[:, :, SHEAR_Y.dof].T
        end = end - self._beyond_hinges(np.arange(len(lengths)), lengths, 1)
        slides = releases[:, :, SHEAR_Y.dof]
        self._tilts = np.where(slides.any(axis=1), tilts_by_joints, (end - start) / lengths)
        self._shifts = np.where(slides[:, 0], end - self._tilts * lengths, start)

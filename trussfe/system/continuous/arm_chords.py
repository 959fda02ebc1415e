"""The geometric stiffness of rigid arms. Each is a chord with an axial force and a slope, as a rigid member is."""

import numpy as np

from trussfe.elements.arms import Arms
from trussfe.elements.geometry import to_local
from trussfe.model import Floats
from trussfe.numerics.arrays import sum_by
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.matrices import from_entries
from trussfe.system.assembly import System


class ArmChords:
    """For each arm, one chord for each axis about which its joint can tilt it."""

    def __init__(self, system: System, arms: Arms) -> None:
        tilts = arms.across() if system.model.dimension == 3 else arms.across()[:, 1:]
        arm = np.arange(len(tilts)).repeat(tilts.shape[1])
        self._system = system
        self._member = arms.member[arm]
        self._end = arms.end[arm]
        self._tilt = tilts.reshape(-1, 3)
        self._direction = to_local(system.geometry.axes(self._member), arms.directions[arm])
        self.lengths: Floats = arms.lengths[self._member, self._end]

    def axial_forces(self, forces: Floats, factors: Floats) -> Floats:
        """(chords, cases), from the basic forces q and the (load cases, cases) `factors`. Tension is positive."""
        return self.of_end_forces(self._end_forces(forces, factors))

    def of_end_forces(self, end_forces: Floats) -> Floats:
        """Likewise, from the (members, 2, 3, cases) forces on the members' ends, in their own axes."""
        return -np.einsum("pi,pic->pc", self._direction, end_forces[self._member, self._end])

    def slopes(self, unknowns: int, dense: bool) -> Matrix:
        """(chords, unknowns), where the first unknowns are the system's columns."""
        system = self._system
        nodes = system.model.members.ends[self._member, self._end]
        rotations = np.arange(system.translations, system.shape[1])
        in_joint_axes = np.einsum("pij,pj->pi", system.joint_axes[nodes], self._tilt)
        rows = np.arange(len(nodes))[:, None]
        columns = nodes[:, None] * system.shape[1] + rotations
        return from_entries(rows, columns, in_joint_axes[:, -len(rotations) :], (len(rows), unknowns), dense)

    def _end_forces(self, forces: Floats, factors: Floats) -> Floats:
        """As `of_end_forces` takes them."""
        system = self._system
        geometry = system.geometry
        shares = system.bar_shares
        held_by = -shares.forces @ geometry.axes(shares.member).mT
        end_forces = sum_by(shares.member, held_by[..., None] * factors[shares.case, None, None], geometry.member_count)
        end_forces[geometry.bars, :, 0] += forces[: len(geometry.bars), None] * [[-1], [1]]
        of_beams = system.end_forces(forces) + np.tensordot(factors.T, system.fixed_end_forces, 1)
        end_forces[geometry.beams] = np.moveaxis(of_beams[..., :3], 0, -1)
        return end_forces

"""Bars that turn with their chords, however far: N = EA (l - L) / L."""

import numpy as np

from trussfe.analysis.large.parts import Penalties, Pose, Resistance, RowLaw
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.system.assembly import System
from trussfe.system.continuous.axial import bar_euler_loads


class TurningBars:
    """A `Part`. The loads along a bar are not here: they go to its ends."""

    def __init__(self, system: System, rows: Ints, ends: Ints, factors: Floats, penalties: Penalties) -> None:
        """`rows` index `Geometry.bars`, `ends` are those of all members, and `factors` is by load case."""
        geometry = system.geometry
        self.rows = rows
        self.members = geometry.bars[rows]
        self.ends = ends[self.members]
        self.dofs = list(range(system.translations))
        self._lengths = geometry.flexible_lengths[self.members]
        self._chords = geometry.directions[self.members, : system.translations] * self._lengths[:, None]
        self._euler_loads = np.fmin(*bar_euler_loads(system))[rows]
        k = system.k[rows, None]
        self.law = RowLaw(
            k=np.minimum(k, penalties.sliding),
            flexibility=1 / k,
            sign=system.model.members.only[self.members, None].astype(float),
            free=system.v0[rows] @ factors[:, None],
            lengths=np.ones_like(k),
        )

    def unloaded(self) -> Floats:
        return np.zeros((len(self.rows), 1))

    def elongations(self, pose: Pose) -> Floats:
        """How far each bar's ends have moved apart."""
        return self._stretched(pose)[1]

    def resistance(self, pose: Pose, own_forces: Floats) -> Resistance:
        chords, elongations = self._stretched(pose)
        lengths = self._lengths + elongations
        directions = chords / lengths[:, None]
        forces = self.law.forces(own_forces)[:, 0]

        across = np.eye(len(self.dofs)) - directions[:, :, None] * directions[:, None]
        across *= (forces / lengths)[:, None, None]
        geometric = np.block([[across, -across], [-across, across]])
        B = np.hstack([-directions, directions])[:, None]
        found = self.law.resistance(pose.share, own_forces, elongations[:, None], B, geometric)

        strains = np.abs(forces) * self.law.flexibility[:, 0] / self._lengths
        return found._replace(strain=float(strains.max(initial=0)), buckled=self.members[-forces >= self._euler_loads])

    def _stretched(self, pose: Pose) -> tuple[Floats, Floats]:
        """The chords, and their elongations: l - L would lose the digits of a small one."""
        translations = pose.movements[:, : len(self.dofs)]
        apart = translations[self.ends[:, 1]] - translations[self.ends[:, 0]]
        chords = self._chords + apart
        return chords, np.einsum("ij,ij->i", apart, chords + self._chords) / (norms(chords) + self._lengths)

"""Bars that turn with their chords, however far: N = EA (l - L) / L."""

import numpy as np

from trussfe.analysis.large.parts import Penalties, Pose, Resistance, RowLaw, Stage
from trussfe.model import Floats, Ints
from trussfe.model.prestress import unstressed_lengths
from trussfe.numerics.arrays import norms, ratio, sum_by
from trussfe.system.assembly import System
from trussfe.system.continuous.axial import bar_euler_loads


class TurningBars:
    """A `Part`. The loads along a bar are not here: they go to its ends."""

    def __init__(
        self, system: System, rows: Ints, ends: Ints, factors: Floats, penalties: Penalties, stage: Stage
    ) -> None:
        """`rows` index `Geometry.bars`, `ends` are those of all members, and `factors` is by load case."""
        geometry = system.geometry
        self.rows = rows
        self.members = geometry.bars[rows]
        self.ends = ends[self.members]
        self.dofs = list(range(system.translations))
        self._lengths = geometry.flexible_lengths[self.members]
        self._chords = geometry.directions[self.members, : system.translations] * self._lengths[:, None]
        self._euler_loads = np.fmin(*bar_euler_loads(system))[rows]
        members = system.model.members
        unstressed = unstressed_lengths(members, geometry.flexible_lengths)[self.members]
        k = system.k[rows] * (self._lengths / unstressed)
        if stage.softness:
            k = np.where(members.only[self.members] > 0, 1 / (1 / k + stage.softness * unstressed), k)
        k = k[:, None]
        free = _free_elongations(system, rows, factors, unstressed / self._lengths)
        self._spare = unstressed - self._lengths  # under any share of the loads
        if stage.tightens:  # a cable that is too long is slack from the first
            grows = self._spare * members.only[self.members] <= 0
            free = np.where(grows, self._spare, 0.0)
            self._spare = self._spare - free
        self.law = RowLaw(
            k=np.minimum(k, penalties.sliding),
            flexibility=1 / k,
            sign=system.model.members.only[self.members, None].astype(float),
            free=free[:, None],
            lengths=np.ones_like(k),
            soft=penalties.soft,
        )

    def unloaded(self) -> Floats:
        return np.zeros((len(self.rows), 1))

    def elongations(self, pose: Pose) -> Floats:
        """How far each bar's ends have moved apart."""
        return self._stretched(pose)[1]

    def fitting_forces(self, pose: Pose) -> Floats:
        """The own forces that leave no gap. Those of rigid bars are unknown, and are zero."""
        misfits = (self.elongations(pose) - self._spare)[:, None] - pose.share * self.law.free
        return ratio(misfits, self.law.flexibility)

    def resistance(self, pose: Pose, own_forces: Floats) -> Resistance:
        chords, elongations = self._stretched(pose)
        lengths = self._lengths + elongations
        directions = chords / lengths[:, None]
        forces = self.law.forces(own_forces)[:, 0]

        across = np.eye(len(self.dofs)) - directions[:, :, None] * directions[:, None]
        across *= (forces / lengths)[:, None, None]
        geometric = np.block([[across, -across], [-across, across]])
        B = np.hstack([-directions, directions])[:, None]
        found = self.law.resistance(pose.share, own_forces, (elongations - self._spare)[:, None], B, geometric)

        strains = np.abs(forces) * self.law.flexibility[:, 0] / self._lengths
        return found._replace(strain=float(strains.max(initial=0)), buckled=self.members[-forces >= self._euler_loads])

    def _stretched(self, pose: Pose) -> tuple[Floats, Floats]:
        """The chords, and their elongations: l - L would lose the digits of a small one."""
        translations = pose.movements[:, : len(self.dofs)]
        apart = translations[self.ends[:, 1]] - translations[self.ends[:, 0]]
        chords = self._chords + apart
        return chords, np.einsum("ij,ij->i", apart, chords + self._chords) / (norms(chords) + self._lengths)


def _free_elongations(system: System, rows: Ints, factors: Floats, length_ratios: Floats) -> Floats:
    """From heat and lack of fit. Heat acts on the unstressed length, which is `length_ratios` times the typed one."""
    members = system.geometry.bars[rows]
    strains = system.model.loads.strains
    misfits = sum_by(strains.member, strains.misfit * factors[strains.case], system.geometry.member_count)[members]
    elongations = system.v0[rows] @ factors
    return elongations + (elongations - misfits) * (length_ratios - 1)

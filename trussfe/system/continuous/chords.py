"""The rigid parts of a structure that have a geometric stiffness of their own: its floors and its arms."""

from functools import reduce

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.matrices import stacked
from trussfe.system.assembly import System
from trussfe.system.continuous.floors import FloorChords


class RigidChords:
    """Straight lines, each with a length, an axial force and a slope. Those of the arms come last."""

    def __init__(self, system: System) -> None:
        self._floors = FloorChords(system) if len(system.ties.dof) else None
        self._arms = None
        if system.geometry.arms:
            from trussfe.system.continuous.arm_chords import ArmChords

            self._arms = ArmChords(system, system.geometry.arms)
        self._parts = [part for part in (self._floors, self._arms) if part]
        self.lengths: Floats = np.concatenate([part.lengths for part in self._parts])

    def axial_forces(self, forces: Floats, factors: Floats) -> Floats:
        """(chords, cases), from the basic forces q and the (load cases, cases) `factors`. Tension is positive."""
        parts = []
        if self._floors:
            parts.append(self._floors.axial_forces(forces))
        if self._arms:
            parts.append(self._arms.axial_forces(forces, factors))
        return np.vstack(parts)

    def of_end_forces(self, end_forces: Floats) -> Floats:
        """What further (members, 2, 3, cases) forces on the members' ends add to `axial_forces`, through the arms."""
        added = np.zeros((len(self.lengths), end_forces.shape[3]))
        if self._arms:
            added[-len(self._arms.lengths) :] = self._arms.of_end_forces(end_forces)
        return added

    def slopes(self, unknowns: int, dense: bool) -> Matrix:
        """(chords, unknowns), where the first unknowns are the system's columns."""
        return reduce(stacked, [part.slopes(unknowns, dense) for part in self._parts])


def rigid_chords(system: System) -> RigidChords | None:
    """None if the model has no diaphragm and no arm."""
    return RigidChords(system) if system.has_rigid_chords else None

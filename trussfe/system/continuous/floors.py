"""The geometric stiffness of diaphragms: what the forces in a floor do when it turns in plan, or tilts.

The ties give a floor's stresses, summed over its area: a tensor S. A turn t in plan then has the energy tr(S) t² / 2,
and a tilt with the gradient g has g S g / 2, however the stresses are spread. Both are written as the energies of
chords between the floor's corners, each with an axial force and a slope, as a bar has. So a node that is added in the
middle of a beam changes nothing.
"""

from typing import NamedTuple

import numpy as np

from trussfe.elements.deformations import STRETCH
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import concatenated, norms, sum_by
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.matrices import from_entries
from trussfe.system.assembly import System
from trussfe.system.diaphragms import diaphragm_of_members, pairs_of_corners

NARROW = 1e-4  # of the greatest eigenvalue of the sharing: nodes that are nearly in line give no tilt across that line


class _ChordTable(NamedTuple):
    floor: Ints
    nodes: Ints  # (chords, 2)
    slope: Floats  # (chords, 2, 6): for each movement of its nodes, in global axes
    length: Floats
    force_per_stress: Floats  # (chords, 9): its axial force, for each entry of its floor's S


class FloorChords:
    """For each diaphragm, one chord that turns with it in plan, and one that tilts for each pair of its corners."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._up = np.eye(3)[system.model.up]
        floors, pairs = pairs_of_corners(system.ties, system.geometry.extent)
        turning = self._turning(floors, pairs)
        self._turning_count = len(turning.floor)
        self._chords = concatenated(turning, self._tilting(floors, pairs))
        self.lengths: Floats = self._chords.length

    def axial_forces(self, forces: Floats) -> Floats:
        """(chords, cases), from the basic forces q. Tension is positive."""
        system = self._system
        ties = system.ties
        pulls = ties.values[:, 1, :3]
        stresses_of_rows = _outer(pulls, self._arms(ties.nodes))[:, :, None] * forces[system.tie_rows, None]
        of_ties = sum_by(ties.diaphragm, stresses_of_rows, len(system.model.diaphragms.names))
        # A floor pulls back on a heated beam. Spread over the chords, that pull would hold the beam up at its nodes.
        of_loads = of_ties + self._stresses_of_members(forces)

        turning, tilting = np.split(self._chords.floor, [self._turning_count])
        stresses = np.concatenate([of_ties[turning], of_loads[tilting]])
        return np.einsum("pe,pec->pc", self._chords.force_per_stress, stresses)

    def slopes(self, unknowns: int, dense: bool) -> Matrix:
        """(chords, unknowns), where the first unknowns are the system's columns."""
        system = self._system
        chords = self._chords
        in_joint_axes = chords.slope.reshape(-1, 2, 2, 3) @ system.joint_axes[chords.nodes].mT
        weights = in_joint_axes.reshape(-1, 2, 6).take(system.model.dofs, axis=2)
        width = system.shape[1]
        columns = chords.nodes[:, :, None] * width + np.arange(width)
        rows = np.arange(len(chords.length))[:, None, None]
        return from_entries(rows, columns, weights, (len(rows), unknowns), dense)

    def _stresses_of_members(self, forces: Floats) -> Floats:
        """(floors, 9, cases): as S, for the members that lie in each floor."""
        system = self._system
        deformations = system.deformations
        floor_of_row = diaphragm_of_members(system.ties)[deformations.member]
        rows = np.flatnonzero((deformations.kind == STRETCH) & (floor_of_row >= 0))
        arms = self._arms(system.model.members.ends[deformations.member[rows]])
        per_force = _outer(arms, arms) / norms(arms)[:, None]
        floor_count = len(system.model.diaphragms.names)
        return sum_by(floor_of_row[rows], per_force[:, :, None] * forces[rows, None], floor_count)

    def _arms(self, pairs: Ints) -> Floats:
        """(pairs, 3): from the first node to the second, in plan."""
        coordinates = self._system.model.nodes.coordinates
        return (coordinates[pairs[:, 1]] - coordinates[pairs[:, 0]]) * (1 - self._up)

    def _turning(self, floors: Ints, pairs: Ints) -> _ChordTable:
        """The longest of each floor's pairs. It carries all of the trace of S."""
        arms = self._arms(pairs)
        longest_first = np.argsort(-norms(arms), kind="stable")
        _, first = np.unique(floors[longest_first], return_index=True)
        longest = longest_first[first]
        lengths = norms(arms[longest])
        if self._system.model.type == "truss":
            slopes = _slopes_along(np.cross(self._up, arms[longest]) / lengths[:, None], lengths)
        else:  # the joints turn with the floor
            slopes = np.zeros((len(longest), 2, 6))
            slopes[:, 0, 3:] = self._up
        return _ChordTable(floors[longest], pairs[longest], slopes, lengths, np.eye(3).ravel() / lengths[:, None])

    def _tilting(self, floors: Ints, pairs: Ints) -> _ChordTable:
        """All of the pairs. They share S with the least sum of the squares of force over length."""
        arms = self._arms(pairs)
        lengths = norms(arms)
        stresses = _outer(arms, arms)  # of a unit of force over length
        products = sum_by(floors, stresses[:, :, None] * stresses[:, None], len(self._system.model.diaphragms.names))
        inverses = np.linalg.pinv(products, rtol=NARROW, hermitian=True)
        force_per_stress = np.einsum("pe,pef->pf", stresses, inverses[floors]) * lengths[:, None]
        return _ChordTable(floors, pairs, _slopes_along(self._up, lengths), lengths, force_per_stress)


def _slopes_along(directions: Floats, lengths: Floats) -> Floats:
    """`_ChordTable.slope`, for chords whose ends move past each other in these directions."""
    slopes = np.zeros((len(lengths), 2, 6))
    slopes[:, 1, :3] = directions / lengths[:, None]
    slopes[:, 0] = -slopes[:, 1]
    return slopes


def _outer(left: Floats, right: Floats) -> Floats:
    """(rows, 9): the outer product of each row's two vectors."""
    return (left[:, :, None] * right[:, None]).reshape(-1, 9)

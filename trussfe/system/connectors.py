"""The rows of B that springs between nodes add: one for each direction in which a spring has a stiffness.

A spring deforms by the movement of its end less that of its start, in global axes. If its nodes are apart, it sits
midway between them on two rigid arms. No rigid movement then deforms it, and so the moments of its forces balance.
"""

import numpy as np

from trussfe.model import Floats, Ints, Model
from trussfe.model.structure import Springs

_PERMUTATIONS = ((0, 1, 2), (1, 2, 0), (2, 0, 1))


class Connectors:
    """The rows go spring by spring."""

    def __init__(self, model: Model, springs: Springs) -> None:
        self.model = model
        self.springs = springs
        self.stiffness: Floats = springs.stiffness[:, model.dofs]  # (springs, dofs)
        # (springs, dofs, 2, dofs): each deformation, from the movements of the two nodes in global axes
        self.patterns: Floats = _patterns(model, springs)[:, model.dofs][..., model.dofs]

        self.spring, self.place = np.nonzero(self.stiffness != 0)  # of each row; `place` is among the model's dofs
        self.dof: Ints = np.array(model.dofs)[self.place]
        self.nodes: Ints = springs.ends[self.spring]
        self.values: Floats = self.patterns[self.spring, self.place]
        self.k: Floats = self.stiffness[self.spring, self.place]

    def results(self, forces: Floats, joints: Floats) -> Floats:
        """(cases, springs, 2 x dofs): the deformations in every direction, and then the forces.

        `forces` are those of these rows, (rows, cases), and `joints` are the movements, (cases, nodes, dofs).
        """
        deformations = (self.patterns * joints[:, self.springs.ends][:, :, None]).sum(axis=(3, 4))
        spring_forces = np.zeros(deformations.shape, forces.dtype)
        spring_forces[:, self.spring, self.place] = forces.T
        # The difference of two movements would be mostly round-off in a stiff spring.
        deformations[:, self.spring, self.place] = forces.T / self.k
        return np.concatenate([deformations, spring_forces], axis=2)


def _patterns(model: Model, springs: Springs) -> Floats:
    """(springs, 6, 2, 6)."""
    coordinates = model.nodes.coordinates
    start, end = springs.ends.T
    arms = np.where(springs.is_apart[:, None], (coordinates[end] - coordinates[start]) / 2, 0)
    patterns = np.zeros((len(start), 6, 2, 6), coordinates.dtype)
    for dof in range(6):
        patterns[:, dof, :, dof] = -1, 1
    # A turn of either node deforms it by the arm crossed with that turn.
    for first, second, third in _PERMUTATIONS:
        patterns[:, first, :, 3 + third] = arms[:, second, None]
        patterns[:, first, :, 3 + second] = -arms[:, third, None]
    return patterns

"""A floor's centre: a node that no member reaches, but that is in a diaphragm, and so follows it."""

import numpy as np

from trussfe.model.arrays import Bools
from trussfe.model.structure import Model

SAME_PLACE = 2e-6  # of the model's size: `z=3` selects nodes up to a millionth of it above and below


def floor_centres(model: Model, reached: Bools, extent: float) -> Bools:
    """By node. A node that is above or below the joints of its diaphragm is no centre."""
    diaphragms = model.diaphragms
    heights = model.nodes.coordinates[diaphragms.node, model.up]
    is_joint = reached[diaphragms.node]
    levels = np.full(len(diaphragms.names), np.nan)
    levels[diaphragms.diaphragm[is_joint]] = heights[is_joint]
    is_level = np.abs(heights - levels[diaphragms.diaphragm]) <= SAME_PLACE * extent
    centres = np.zeros(len(reached), dtype=bool)
    centres[diaphragms.node[~is_joint & is_level]] = True
    return centres


def floor_dofs(model: Model) -> list[int]:
    """Those of the model's `dofs` that a diaphragm ties: the level translations, and the turn about the up axis."""
    return [dof for dof in model.dofs if dof == 3 + model.up or (dof < 3 and dof != model.up)]

"""Textbook models that set a stiffness to 1, so that their displacements are multiples of PL/EA or of PL³/EI."""

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.model import Floats

MOST_MULTIPLE = 100  # of the unit stiffness, as in 2EA or 4EI
UNREAL_MOVEMENT = 0.1  # of the shortest member


def is_normalised(solution: Solution) -> bool:
    """Whether E, EA, EA/L or EI is 1 or a small multiple throughout, and it moves as no real structure could."""
    system = solution.system
    members = system.model.members
    lengths = system.geometry.lengths_between_nodes
    if not (solution.movement_scale > UNREAL_MOVEMENT * lengths.min()).any():
        return False
    stiffnesses = (members.E, members.EA, members.EA / lengths, members.EIz[~members.is_bar])
    return any(_counts_from_one(values[np.isfinite(values)]) for values in stiffnesses)


def _counts_from_one(values: Floats) -> bool:
    return bool((np.abs(values - 1) < 1e-9).any() and values.max() <= MOST_MULTIPLE)

"""The weight of members, as loads along them."""

from typing import NamedTuple

import numpy as np

from trussfe.model.arrays import Floats, Ints
from trussfe.model.members import Members


class WeightRamps(NamedTuple):
    """Weights that change linearly over stretches of members."""

    member: Ints
    shares: Floats  # (rows, 2): of the member's length, where the stretch begins and ends
    weight: Floats  # (rows, 2): per length, at those two places


def even_weights(members: Members, rows: Ints) -> WeightRamps:
    """Of members that have one section all along."""
    return WeightRamps(rows, np.tile([0, 1], (len(rows), 1)), members.weight[rows, None].repeat(2, axis=1))

"""The loads of a case or combination, factored and added up."""

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import sum_by, without_round_off
from trussfe.output.figures.scene import Scene


def totals(keys: list[Ints | Floats | Bools], values: Floats, factors: Floats) -> tuple[Ints, Floats]:
    """Add up the factored rows of `values` that agree in all the `keys`, and drop the sums that are zero.

    Returns the first row of each group, in the order of the keys, and the group's sum.
    """
    rows = np.flatnonzero(factors)
    table = np.column_stack(keys)[rows].astype(float)
    _, first, group = np.unique(table, axis=0, return_index=True, return_inverse=True)
    terms = values[rows] * factors[rows, None]
    sums = sum_by(group.ravel(), terms, len(first))
    sizes = sum_by(group.ravel(), np.abs(terms), len(first))
    sums = without_round_off(sums, 1e-12 * sizes)
    is_loaded = sums.any(axis=1)
    return rows[first[is_loaded]], sums[is_loaded]


def load_axes(scene: Scene, members: Ints, is_local: Bools) -> Floats:
    """(loads, 3, 3): the axes in which each load on these members is given."""
    return np.where(is_local[:, None, None], scene.geometry.axes(members), np.eye(3))

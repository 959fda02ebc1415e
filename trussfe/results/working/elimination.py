"""Gauss elimination as it is done by hand: in order, and with no exchange of rows."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.results.working.arithmetic import Arithmetic


class Elimination(NamedTuple):
    """Row i of `upper` and `right` is equation i, less `multipliers[i, j]` times each earlier row j of them."""

    multipliers: Floats
    upper: Floats
    right: Floats
    unknowns: Floats


def eliminated(arithmetic: Arithmetic, matrix: Floats, right: Floats) -> Elimination | None:
    """For a matrix that needs no exchange of rows, such as a stiffness. None if round-off has left a pivot of 0."""
    count = len(right)
    both = np.column_stack([matrix, right])
    multipliers = arithmetic.zeros(count, count)
    for pivot in range(count):
        if both[pivot, pivot] == 0:
            return None
        for row in range(pivot + 1, count):
            if both[row, pivot] != 0:
                multipliers[row, pivot] = both[row, pivot] / both[pivot, pivot]
                both[row] = arithmetic.total(both[row], -multipliers[row, pivot] * both[pivot])
    unknowns = arithmetic.zeros(count)
    for row in reversed(range(count)):
        terms = np.append(-both[row, :count] * unknowns, both[row, count:])
        unknowns[row] = arithmetic.sum(terms) / both[row, row]
    return Elimination(multipliers, both[:, :count], both[:, count], unknowns)

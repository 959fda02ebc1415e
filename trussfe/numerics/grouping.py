"""Counting within groups, and making groups of numbers that are nearly equal."""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import distinct_rows


def ranks_within(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes, one after another: the group of each item, and its place in that group."""
    group = np.arange(len(counts)).repeat(counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def groups_alike(rows: Floats) -> list[Ints]:
    """The numbers of the rows that are equal, group by group."""
    first, kind = distinct_rows(rows)
    return [np.flatnonzero(kind == number) for number in range(len(first))]


def snapped(values: Floats, tolerance: float) -> Floats:
    """Values that follow each other by no more than `tolerance` all become the least of them."""
    order = np.argsort(values)
    is_first = np.diff(values[order], prepend=-np.inf) > tolerance
    result = np.empty(len(values))
    result[order] = values[order[is_first]][np.cumsum(is_first) - 1]
    return result

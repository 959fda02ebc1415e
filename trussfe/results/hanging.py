"""What hangs on runs of members, and leads to the ground only through them. Ends are numbered as in `joints`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.grouping import connected_parts

MOST_ROUNDS = 12  # runs on runs, from the ground: no real floor is so deep


class Round(NamedTuple):
    """One step outwards from the ground: the runs that it reaches, and the groups of members that lie beyond."""

    new_ends: Ints  # of those runs, at the nodes that were not reached before
    roots: Ints  # the ends at which the groups meet what has been reached
    group: Ints  # of each root

    def spread(self, values: Floats | Ints) -> Floats:
        """For each root: the greatest of these `values` in its group, less the least. NaN if any of them is."""
        least = np.full(self.group.max() + 1, np.inf)
        greatest = -least
        with np.errstate(invalid="ignore"):
            np.minimum.at(least, self.group, values.astype(float))
            np.maximum.at(greatest, self.group, values.astype(float))
        return (greatest - least)[self.group]


def rounds_from(is_reached: Bools, nodes: Ints, runs: Ints) -> Iterator[Round]:
    """Run by run, from the nodes that `is_reached` marks. `nodes` and `runs` are by end."""
    is_reached = is_reached.copy()
    ends = np.flatnonzero(~is_reached[nodes].reshape(-1, 2).all(axis=1).repeat(2))
    for _ in range(MOST_ROUNDS):
        is_next = np.isin(runs[ends], runs[ends[is_reached[nodes[ends]]]])
        new_ends = ends[is_next & ~is_reached[nodes[ends]]]
        is_reached[nodes[new_ends]] = True
        ends = ends[~is_next]
        is_root = is_reached[nodes[ends]]
        if not is_root.any():
            return
        members = np.arange(len(ends)) // 2
        links = np.column_stack([members, len(ends) + nodes[ends]])[~is_root]
        group = connected_parts(links, len(ends) + len(is_reached))[members]
        yield Round(new_ends, ends[is_root], group[is_root])

"""Counting within groups, and making groups of things that are equal, nearly equal, or linked."""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import distinct_rows


def ranks_within(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes, one after another: the group of each item, and its place in that group."""
    group = np.arange(len(counts)).repeat(counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def numbers_in_ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every `range(start, stop)`, one after another: which range each number is from, and that number."""
    owner, rank = ranks_within(stops - starts)
    return owner, starts[owner] + rank


def equal_pairs(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every i and j for which `left[i] == right[j]`, in order of i and then of j."""
    order = np.argsort(right, kind="stable")
    ordered = right[order]
    in_left, in_ordered = numbers_in_ranges(ordered.searchsorted(left), ordered.searchsorted(left, "right"))
    return in_left, order[in_ordered]


class RowsByGroup:
    """Finds the rows of some groups in a table, without a look at those of other groups."""

    def __init__(self, group_of_row: Ints, group_count: int) -> None:
        self._order = np.argsort(group_of_row, kind="stable")
        self._starts = group_of_row[self._order].searchsorted(np.arange(group_count + 1))

    def rows(self, groups: Ints) -> Ints:
        _, places = numbers_in_ranges(self._starts[groups], self._starts[groups + 1])
        return self._order[places]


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


def connected_parts(ends: Ints, node_count: int) -> Ints:
    """For each node, the lowest node that is joined to it by any chain of the (links, 2) `ends`."""
    part = np.arange(node_count)
    while True:
        ends = ends[ends[:, 0] != ends[:, 1]]  # the links between parts that are still apart
        if not len(ends):
            return part
        np.minimum.at(part, ends.max(axis=1), ends.min(axis=1))
        part = _followed_to_the_end(part)
        ends = part[ends]


def _followed_to_the_end(links: Ints) -> Ints:
    """Each node links to a lower one, or to itself. Returns where each chain of links ends."""
    while True:
        further = links[links]
        if np.array_equal(further, links):
            return links
        links = further

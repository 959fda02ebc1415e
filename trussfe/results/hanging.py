"""What hangs on one straight run of members and on nothing else. Ends are numbered as in `joints`."""

import numpy as np

from trussfe.model import Bools, Ints

MOST_ROUNDS = 12  # runs on runs, from the ground: no real floor is so deep
_ELSEWHERE = -1


def roots_of_hanging_groups(nodes: Ints, runs: Ints, is_reached: Bools, at_one_joint: bool) -> Bools:
    """The ends by which a group of members hangs on one run, or only those by which it hangs `at_one_joint`.

    `nodes` and `runs` are by end. The search goes outwards, run by run, from the nodes that `is_reached` marks.
    """
    is_root = np.zeros(len(nodes), dtype=bool)
    is_reached = is_reached.copy()
    ends = np.flatnonzero(~is_reached[nodes].reshape(-1, 2).all(axis=1).repeat(2))
    for _ in range(MOST_ROUNDS):
        is_next = np.isin(runs[ends], runs[ends[is_reached[nodes[ends]]]])
        new_ends = ends[is_next & ~is_reached[nodes[ends]]]
        ends = ends[~is_next]
        if not len(ends) or not len(new_ends):
            break
        holder = np.full(len(is_reached), _ELSEWHERE)
        holder[nodes[new_ends]] = nodes[new_ends] if at_one_joint else runs[new_ends]
        is_reached[nodes[new_ends]] = True
        is_root[ends] |= _hang_on_one_holder(nodes[ends], is_reached, holder)
    return is_root


def _hang_on_one_holder(nodes: Ints, is_reached: Bools, holder: Ints) -> Bools:
    """Of the ends of some members, which are at these nodes. The other two arrays are by node."""
    is_attached = is_reached[nodes]
    members = np.arange(len(nodes)) // 2
    links = np.column_stack([members, len(nodes) + nodes])[~is_attached]
    group = groups(len(nodes) + len(is_reached), links)[members]
    any_holder = np.full(len(nodes), _ELSEWHERE)
    any_holder[group[is_attached]] = holder[nodes[is_attached]]
    leads_elsewhere = is_attached & (holder[nodes] != any_holder[group])
    any_holder[group[leads_elsewhere]] = _ELSEWHERE
    return is_attached & (any_holder[group] != _ELSEWHERE)


def groups(size: int, links: Ints) -> Ints:
    """For each of so many items, the lowest that the (links, 2) lead to."""
    lowest = np.arange(size)
    while len(links):
        linked = lowest[links]
        np.minimum.at(lowest, linked.max(axis=1), linked.min(axis=1))
        while (lowest[lowest] != lowest).any():
            lowest = lowest[lowest]
        links = links[lowest[links[:, 0]] != lowest[links[:, 1]]]
    return lowest

"""The connected parts of a structure."""

import numpy as np

from trussfe.model import Ints


def connected_parts(ends: Ints, node_count: int) -> Ints:
    """For each node, the lowest node that members link it to."""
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

"""Which of a deck's offset points are only the tips of arms, and need no node and no link."""

from itertools import product

import numpy as np

from trussfe.reading.formats.programs.nastran.elements import DeckMember, Elements
from trussfe.reading.formats.programs.nastran.grids import GridPoint
from trussfe.reading.formats.programs.nastran.masses import PointMasses

LEAST_SHARE = 1e-3  # of the distance between its grids: a beam that covers less, or runs backwards, cannot have arms


def arm_roots(elements: Elements, masses: PointMasses) -> dict[str, GridPoint]:
    """The grid of each offset point at which only beams end, by the point's name. That is also its link's name."""
    roots = {point.id: elements.members[point.id].ends[0] for point in elements.offsets.values()}
    needed = set(masses.at_nodes)
    for member in elements.members.values():
        is_offset_link = member.id in roots
        if not is_offset_link and not _can_have_arms(member, roots):
            needed.update(end.id for end in member.ends)
    return {name: grid for name, grid in roots.items() if name not in needed}


def _can_have_arms(member: DeckMember, roots: dict[str, GridPoint]) -> bool:
    """At one end or at both, whichever it gets."""
    if member.property is None:
        return False
    choices = [[end, roots[end.id]] if end.id in roots else [end] for end in member.ends]
    for start, end in product(*choices):
        between = end.point - start.point
        shortest = LEAST_SHARE * member.length()
        if np.linalg.norm(between) < shortest or member.chord() @ between < LEAST_SHARE * between @ between:
            return False
    return True

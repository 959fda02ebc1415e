"""The formulas of the diagrams along a bending member, and the greatest moments in its span."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.model.arrays import is_unknown
from trussfe.results.peaks import first_greatest
from trussfe.results.results import Results
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.response import WorkedResponse


class Reach(NamedTuple):
    """A part of a member with no point load in it. Each polynomial is in x from the member's start."""

    start: Value
    end: Value
    polynomials: dict[str, Floats]  # by the name of the result, lowest power first


class MomentPeak(NamedTuple):
    """A least or greatest moment of a member, in the units of the working. What has no formula is a NaN."""

    member: int
    moment: Value
    at: Value
    side: int  # 1 for the greatest, and -1 for the least


def reaches(solved: WorkedResponse, beam: int, names: list[str]) -> list[Reach]:
    working = solved.working
    found = []
    for start, end in pairwise(sorted({*solved.cuts(beam), working.length(beam)})):
        if working.is_exact:
            working.exact.field.assume_sign(end - start)
        found.append(Reach(start, end, {name: solved.from_start(name, beam, start, end) for name in names}))
    return found


def extreme_moments(solved: WorkedResponse, beam: int, name: str) -> list[MomentPeak]:
    """The greatest and the least. A NaN keeps the reason that it gives."""
    working = solved.working
    number = working.system.geometry.beam_number[beam]
    case = solved.loading.case
    if isinstance(solved.results, Results):
        of_all = solved.results.extremes(case, name)
        sides = [(of_all.max[number], of_all.max_at[number]), (of_all.min[number], of_all.min_at[number])]
    else:
        exact = solved.results.diagrams(case).extremes(name, number)
        sides = [(exact.max, exact.max_at), (exact.min, exact.min_at)]
    size = working.model.units.size(name)
    return [
        MomentPeak(beam, moment if is_unknown(moment) else moment * size, at, side)
        for (moment, at), side in zip(sides, (1, -1), strict=True)
    ]


def span_peaks(solved: WorkedResponse, turnings: list[MomentPeak]) -> list[MomentPeak]:
    """Those between the ends of a member, or at a node that only divides a span, if it is a peak from both sides."""
    return [each for each in turnings if is_in_span(solved, each) or _peaks_at_inner_node(solved, each, turnings)]


def _peaks_at_inner_node(solved: WorkedResponse, turning: MomentPeak, turnings: list[MomentPeak]) -> bool:
    working = solved.working
    ends = working.model.members.ends
    node = _node_of(solved, turning)
    meeting = np.flatnonzero((ends == node).any(axis=1)).tolist()
    if len(meeting) != 2 or node in working.model.supports.node:
        return False
    first, second = (working.matrices[member].axes for member in meeting)
    facing = working.arithmetic.dot(first[1], second[1])  # a member that runs the other way has the other sign
    if not working.arithmetic.agree(facing * facing, 1) or working.arithmetic.dot(first[0], second[1]) != 0:
        return False
    side = turning.side if facing > 0 else -turning.side
    beyond = [other for other in turnings if other.member in meeting and other.member != turning.member]
    return any(
        other.side == side and not is_in_span(solved, other) and _node_of(solved, other) == node for other in beyond
    )


def _node_of(solved: WorkedResponse, turning: MomentPeak) -> int:
    """For one that is at an end."""
    return int(solved.working.model.members.ends[turning.member, 0 if is_at(solved, turning, [0]) else 1])


def is_in_span(solved: WorkedResponse, turning: MomentPeak) -> bool:
    """Unless it is known to be at an end."""
    return not is_at(solved, turning, [0, solved.working.length(turning.member)])


def is_at(solved: WorkedResponse, turning: MomentPeak, places: list[Value]) -> bool:
    working = solved.working
    if is_unknown(turning.at):
        return False
    slack = 0.0 if working.is_exact else 1e-7 * working.length(turning.member)
    return any(working.arithmetic.agree(turning.at, place, slack) for place in places)


def largest(solved: WorkedResponse, turnings: list[MomentPeak]) -> MomentPeak | None:
    """By size, and the first of those that tie. None if there is none, or if it cannot be told which that is."""
    if not turnings or any(is_unknown(turning.moment) or is_unknown(turning.at) for turning in turnings):
        return None
    if not solved.working.is_exact:
        return turnings[first_greatest(np.abs([turning.moment for turning in turnings]))]
    from trussfe.results.exact.extremes import greatest

    place = greatest([turning.moment if turning.moment > 0 else -turning.moment for turning in turnings])
    return None if place is None else turnings[place]

"""The polynomials along the bending members, for several cases side by side."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.model import Floats, Ints
from trussfe.model.features import EARTHQUAKES, LINEAR_STATICS, MOVING_LOADS, FastPath
from trussfe.numerics.piecewise import Pieces, side_by_side
from trussfe.system.member_lines import MemberLines, PDelta, pieces_between_loads

MANY_COMBINATIONS = 16
MOST_SUPERPOSED = 1e6  # pieces, over all load cases

# A fast path. Moving loads and earthquakes are no obstacle, because their cases are not among these.
SUPERPOSED_LINES = FastPath(supports=(*LINEAR_STATICS, MOVING_LOADS, EARTHQUAKES))


class CaseLines(NamedTuple):
    """As `MemberLines`, with the members repeated for each case in turn."""

    pieces: Pieces
    polynomial: Callable[[str], Floats]


def line_maker(solution: Solution, start_forces: Callable[[Ints], Floats]) -> Callable[[range], CaseLines]:
    """The quicker way to make the lines of this solution's cases. `start_forces` gives (cases, beams, 6)."""
    system = solution.system
    loads = system.model.loads
    has_many_combinations = len(loads.combinations) > max(MANY_COMBINATIONS, 2 * len(loads.cases))
    if has_many_combinations and not solution.second_order and SUPERPOSED_LINES.covers(system.model):
        pieces = pieces_between_loads(system, np.ones(len(loads.cases)))
        if len(pieces.member) * len(loads.cases) <= MOST_SUPERPOSED:
            return _by_superposition(solution, start_forces(np.arange(len(loads.cases))), pieces)
    return lambda cases: _directly(solution, start_forces(np.array(cases)), np.array(cases))


def _directly(solution: Solution, start_forces: Floats, cases: Ints) -> CaseLines:
    """All at once, if the cases were analysed alike."""
    are_second_order = {case in solution.second_order for case in cases.tolist()}
    each: list[CaseLines | MemberLines]
    if solution.system.beds or solution.deformed or len(are_second_order) > 1:
        each = [_lines_of_case(solution, *pair) for pair in zip(cases.tolist(), start_forces, strict=True)]
    else:
        each = [_member_lines(solution, cases, start_forces)]
    pieces = Pieces.joined([lines.pieces for lines in each])
    case_of_piece = pieces.member // len(solution.system.geometry.beams)
    has_no_answer = np.isnan(solution.forces[:1, cases].sum(axis=0))[case_of_piece]  # such a case is NaN throughout

    def polynomial(name: str) -> Floats:
        joined = side_by_side([lines.polynomial(name) for lines in each])
        if has_no_answer.any():
            return np.where(has_no_answer, np.nan, joined)
        return joined

    return CaseLines(pieces, polynomial)


def _by_superposition(solution: Solution, start_forces: Floats, pieces: Pieces) -> Callable[[range], CaseLines]:
    """With every load case cut into the same `pieces`, a block of combinations is one matrix product."""

    @cache
    def repeated(times: int) -> Pieces:
        return Pieces.joined([pieces] * times)

    count = len(start_forces)
    of_load_cases = _member_lines(solution, np.arange(count), start_forces, repeated(count))

    def lines_of(cases: range) -> CaseLines:
        factors = solution.factors(np.array(cases)).T

        def polynomial(name: str) -> Floats:
            by_load_case = of_load_cases.polynomial(name).reshape(-1, count, len(pieces.member))
            combined = factors @ by_load_case
            return combined.reshape(len(combined), -1)

        return CaseLines(repeated(len(cases)), polynomial)

    return lines_of


def _lines_of_case(solution: Solution, case: int, start_forces: Floats) -> CaseLines | MemberLines:
    deformed = solution.deformed.get(case)
    if deformed and deformed.pieces:
        return CaseLines(deformed.pieces, deformed.polynomials.__getitem__)
    return _member_lines(solution, np.array([case]), start_forces)


def _member_lines(solution: Solution, cases: Ints, start_forces: Floats, pieces: Pieces | None = None) -> MemberLines:
    """All of the cases are of first order, or all of second."""
    movements = solution.movements[:, cases].T
    if solution.by_statics:
        movements = np.full(movements.shape, np.nan)
    p_delta = None
    if cases[0] in solution.second_order:
        p_delta = PDelta.joined([solution.second_order[case].lines for case in cases.tolist()])
    return MemberLines(solution.system, solution.factors(cases).T, start_forces, movements, p_delta, pieces)

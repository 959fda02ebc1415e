"""The lowest critical factor, as far as it is known without a long wait."""

from collections.abc import Sequence
from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from trussfe.analysis.critical.screen import SMALL
from trussfe.analysis.statics.solution import is_one_sided
from trussfe.errors import AccuracyError, ModelError
from trussfe.results.results import Results
from trussfe.studies.summary.coverage import BUCKLING

# A buckling analysis of so many cases, with so many degrees of freedom, adds little to their second-order one.
MOST_CASES = 12
MOST_FREEDOMS = 150
MOST_COMPRESSED = 2  # cases


class LowestFactor(NamedTuple):
    factor: float
    case: str = ""  # empty if it is not known
    is_bound: bool = False  # the true one may be lower
    is_of_limit: bool = False  # only the cases of a limit were looked at, and others may matter
    snaps: bool = False  # it snaps through, at about this factor


def lowest_critical_factor(results: Results, cases: Sequence[int]) -> LowestFactor | None:
    """The lowest at which it buckles, or snaps through."""
    buckling = _lowest_buckling_factor(results, cases)
    large = results.large_movements
    if isfinite(large.snap_factor) and (buckling is None or large.snap_factor < buckling.factor):
        return LowestFactor(large.snap_factor, large.snap_case, snaps=True)
    return buckling


def _lowest_buckling_factor(results: Results, cases: Sequence[int]) -> LowestFactor | None:
    """From the limits, from the guard of a first-order analysis, or else from an analysis of these cases."""
    solution = results.solution
    found = []
    unlimited = {case for case in cases if results.model.cases[case].limit_state != "SLS"}
    for limit, check in zip(results.model.limits, results.limits, strict=True):
        if check.of == "critical_factor" and isfinite(check.value):
            found.append(LowestFactor(check.value, check.case or ""))
            unlimited -= set(cases if limit.cases is None else limit.cases.tolist())
    is_lower = all(solution.critical_factor < (1 - 1e-3) * other.factor for other in found)
    if isfinite(solution.critical_factor) and is_lower:
        return LowestFactor(solution.critical_factor, is_bound=len(results.system.free) > SMALL)
    if found:
        return min(found)._replace(is_of_limit=bool(unlimited))
    if _is_small_and_second_order(results, cases):
        return _by_analysis(results, cases)
    return None


def likeliest_to_buckle(results: Results, cases: Sequence[int]) -> list[int]:
    """A few of these standing cases: those that are known to govern buckling, and those with the most compression."""
    from trussfe.system.continuous.axial import mean_axial_forces  # only a report needs it

    system = results.system
    carried = [case for case in cases if results.carried[case]]
    compression = (-mean_axial_forces(system, results.solution.forces[:, carried])).clip(min=0)
    in_all = system.geometry.lengths_between_nodes @ compression
    chosen = [carried[place] for place in np.argsort(-in_all, kind="stable")[:MOST_COMPRESSED].tolist()]
    if results.solution.critical_case is not None:
        chosen.append(results.solution.critical_case)
    for check in results.limits:
        if check.of in BUCKLING and check.case in results.cases:
            chosen.append(results.cases.index(check.case))
    return [case for case in cases if case in chosen]


def _is_small_and_second_order(results: Results, cases: Sequence[int]) -> bool:
    """A second-order analysis has no guard. The guard of a first-order one finds any factor that is low."""
    if not results.model.second_order or is_one_sided(results.model):
        return False
    return len(cases) <= MOST_CASES and len(results.system.free) <= MOST_FREEDOMS


def _by_analysis(results: Results, cases: Sequence[int]) -> LowestFactor | None:
    from trussfe.analysis.critical.factors import CriticalLoads

    lowest = LowestFactor(inf)
    try:
        critical = CriticalLoads(results.solution)
        for case in cases:
            for mode in critical.of_case(case, 1, below=lowest.factor).modes:
                lowest = min(lowest, LowestFactor(mode.factor, results.cases[case]))
    except (AccuracyError, ModelError):
        return None
    return lowest if isfinite(lowest.factor) else None

"""The lowest critical factor of many cases, with a full analysis only for those that may have it."""

import numpy as np

from trussfe.analysis.critical.factors import CaseModes, CriticalLoads
from trussfe.analysis.critical.rough import all_stand, rough_modes, worst_first
from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.stretch.snap import cases_that_snap

CLEAR = 1.02  # times the lowest factor: a case that stands until then cannot even tie with it


def modes_that_may_govern(linear: Solution, cases: list[int]) -> dict[int, CaseModes]:
    """By case, for a model in which every bar and support acts. A case that cannot govern gets no mode."""
    critical = CriticalLoads(linear)
    found: dict[int, CaseModes] = {}

    def analyse(chosen: list[int]) -> None:
        found.update({case: critical.of_case(case, 1) for case in chosen})

    def lowest() -> float:
        return min((mode.factor for of_case in found.values() for mode in of_case.modes), default=np.inf)

    rough = rough_modes(linear, np.array(cases))
    ranked = [*worst_first(rough), *(case for case in cases if case not in rough)]
    analyse(ranked[:1])
    # Each rough factor is an upper bound. Those that are as low as the first's have no hope of being cleared.
    bound = CLEAR * max(lowest(), rough[ranked[0]].factor if rough else np.inf)
    analyse([case for case in ranked[1:] if case in rough and rough[case].factor < bound])

    groups = [[case for case in ranked if case not in found]]
    while groups:
        group = groups.pop()
        if len(group) <= 1 or lowest() == np.inf:
            analyse(group)
        elif not all_stand(linear, group, CLEAR * lowest()):
            half = len(group) // 2
            groups += [group[half:], group[:half]]

    analyse(cases_that_snap(linear, cases, lowest(), known=list(found)))
    return {case: found.get(case) or critical.without_modes(case) for case in cases}

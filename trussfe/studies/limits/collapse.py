"""A limit that is met in a case which the structure cannot reach, as it buckles or snaps through first."""

from trussfe.model import Limit
from trussfe.model.units import RESULT_KINDS
from trussfe.results.limit_check import LimitCheck
from trussfe.results.results import Results
from trussfe.studies.limits.check import cases_of


def with_collapse(results: Results, limit: Limit, check: LimitCheck) -> LimitCheck:
    """A limit on the critical factor sees the collapse itself, and one on frequency has no case."""
    kind = RESULT_KINDS[limit.of]
    if not check.ok or not kind.by_case or kind.eigenproblem:
        return check
    cases = cases_of(results, limit)
    for case, words in results.collapses.items():
        if case in cases:
            return check._replace(
                unstable=f"the structure {words} under the loads of case {results.model.cases[case].name}"
            )
    return check

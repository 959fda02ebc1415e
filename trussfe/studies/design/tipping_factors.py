"""The lateral-torsional critical factors alone, for a model that need not name a code."""

import numpy as np

from trussfe.model import Floats
from trussfe.results.response import Response
from trussfe.studies.design.bracing import brace_positions, bracing_of
from trussfe.studies.design.cuts import cuts_for
from trussfe.studies.design.envelopes import envelope_blocks
from trussfe.studies.design.lateral import LateralStability
from trussfe.studies.design.parts import Parts
from trussfe.studies.design.states import StandingStates
from trussfe.studies.design.survey import Survey


def tipping_factors(response: Response, cases: list[int]) -> Floats:
    """(cases, members): the factor on the moments at which each member's span buckles. Infinite if none is known."""
    model = response.model
    factors = np.full((len(model.members.ids), len(cases)), np.inf)
    with np.errstate(all="ignore"):
        parts = Parts(response.layout.joints, cuts_for(response, cases, brace_positions(response)))
        lateral = LateralStability(response, parts, bracing_of(response, parts))
        standing = [StandingStates(response, block) for block in response.blocks(model.cases.standing(cases))]
        for states in (*standing, *envelope_blocks(response, cases)):
            columns = np.array([cases.index(case) for case in states.cases.tolist()])
            np.fmin.at(factors, (parts.member, columns[:, None]), lateral.moment_factors(Survey(parts, states)))
    return factors.T

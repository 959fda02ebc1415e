"""How each span buckles out of its plane of bending."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.bracing import Bracing
from trussfe.studies.design.parts import Parts
from trussfe.studies.design.segments import Segments
from trussfe.studies.design.survey import Survey


class LateralFactors(NamedTuple):
    """(states, parts): the factors at which each part's span buckles elastically. Infinite if it does not."""

    on_moments: Floats
    on_all_loads: Floats
    torsional_length: Floats


class LateralStability:
    def __init__(self, response: StandingResponse, parts: Parts, bracing: Bracing) -> None:
        self.spans: Segments = bracing.twisting  # INTERIM

    def factors(self, survey: Survey) -> LateralFactors:
        unknown = np.full(survey.x.shape[:2], np.nan)  # INTERIM: no eigenproblem yet
        return LateralFactors(unknown, unknown, np.broadcast_to(self.spans.unheld_length, unknown.shape))

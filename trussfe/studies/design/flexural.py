"""The compression at which each part buckles by bending, about each of its axes."""

from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import XZ_PLANE, Plane
from trussfe.model import Bools, Floats
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.bracing import Bracing
from trussfe.studies.design.parts import Parts
from trussfe.studies.design.segments import Holding, Segments
from trussfe.studies.design.survey import Survey


class CriticalForces(NamedTuple):
    """In one plane. The arrays are (states, parts), or can be broadcast to that."""

    force: Floats  # in the part, when it buckles; infinite if it cannot. Each section's length follows from it
    sways: Bools
    segments: Segments  # between the holds in this plane


class FlexuralStability:
    def __init__(self, response: StandingResponse, parts: Parts, bracing: Bracing) -> None:
        self._response = response
        self._parts = parts
        self._bracing = bracing

    def critical_forces(self, survey: Survey, plane: Plane) -> CriticalForces:
        if plane is XZ_PLANE and self._response.model.dimension < 3:  # `lateral` finds this force
            return CriticalForces(np.full((1, 1), np.inf), np.zeros((1, 1), bool), self._bracing.sideways)
        # INTERIM: every hold is taken as rigid, which is unsafe in a frame that sways
        response = self._response
        parts = self._parts
        is_held = response.layout.holds[plane.number].is_held | response.model.members.is_bar.repeat(2)
        forces = response.layout.euler_loads(response.system.element, parts.member)[plane.number]
        return CriticalForces(forces[None], np.zeros((1, 1), bool), Segments(parts, Holding.at_joints(parts, is_held)))

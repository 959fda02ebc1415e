"""Where the members are held out of their plane of bending: sideways at each flange, and against twisting."""

from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import XZ_PLANE
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.parts import Cuts, Parts
from trussfe.studies.design.segments import Holding, Segments


class Bracing(NamedTuple):
    """The flanges are named by the side of the part's own local y."""

    plus_flange: Segments  # between the holds that keep this flange from moving sideways
    minus_flange: Segments
    twisting: Segments


def brace_positions(response: StandingResponse) -> Cuts:
    # INTERIM: the table lateral_restraints is not read yet
    return Cuts(np.zeros(0, dtype=int), np.zeros(0))


def bracing_of(response: StandingResponse, parts: Parts) -> Bracing:
    # INTERIM: only the joints hold
    is_held = response.layout.holds[XZ_PLANE.number].is_held | response.model.members.is_bar.repeat(2)
    segments = Segments(parts, Holding.at_joints(parts, is_held))
    return Bracing(segments, segments, segments)

"""Where the members are held out of their plane of bending: sideways at each flange, and against twisting."""

from typing import NamedTuple

import numpy as np

from trussfe.errors import named
from trussfe.model import Bools
from trussfe.results.layout import Layout
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.parts import Cuts, Parts
from trussfe.studies.design.segments import Holding, Segments
from trussfe.studies.design.sideways.joint_holds import JointHolds, assumed_in_plane, span_ends
from trussfe.studies.design.sideways.points import MINUS, PLUS, ChainPoints
from trussfe.studies.design.sideways.space_holds import holds_in_space
from trussfe.studies.design.sideways.stated import StatedHolds, stated_holds, stated_positions


class Bracing(NamedTuple):
    """The flanges are named by the side of the chain's local y: see `Parts.sides`."""

    plus_flange: Segments  # between the holds that keep this flange from moving sideways
    minus_flange: Segments
    twisting: Segments
    sideways: Segments  # between the holds of either flange, or of the axis
    braces: Holding  # where the model's table or a diaphragm holds either flange; the joints are not in it
    points: ChainPoints
    stated: StatedHolds
    joints: JointHolds
    is_fork: Bools  # by point: a span ends there, and is held both sideways and against twisting
    assumptions: list[str]


def brace_positions(response: StandingResponse) -> Cuts:
    return stated_positions(response.layout)


def bracing_of(response: StandingResponse, parts: Parts) -> Bracing:
    """The parts are cut at the `brace_positions`."""
    layout = response.layout
    points = ChainPoints(parts)
    stated = stated_holds(layout, points)
    flanges = stated.at_points.copy()
    for ends in points.near, points.far:
        flanges[:, ends] |= stated.all_along
    both = flanges.all(axis=0)
    either = flanges.any(axis=0)

    if response.model.dimension == 3:
        joints = holds_in_space(response, points).only(~stated.is_unheld)
        may_end_span = span_ends(layout, points) | (joints.twisting == np.inf)
        assumptions = []
    else:
        may_end_span = assumed_in_plane(layout, points)
        joints = JointHolds.forks(may_end_span & ~stated.is_described)
        assumptions = _assumptions(layout, points, joints.holds_sideways & ~both)

    holds_twisting = both | joints.holds_flanges | (either & joints.holds_sideways)
    holds_sideways = either | joints.holds_sideways
    is_firm = both | (joints.holds_flanges & (joints.twisting > 0)) | (either & joints.holds_sideways)
    along_either = stated.all_along.any(axis=0)
    return Bracing(
        plus_flange=Segments(parts, points.holding(flanges[PLUS] | holds_twisting, stated.all_along[PLUS])),
        minus_flange=Segments(parts, points.holding(flanges[MINUS] | holds_twisting, stated.all_along[MINUS])),
        twisting=Segments(parts, points.holding(holds_twisting, stated.all_along.all(axis=0))),
        sideways=Segments(parts, points.holding(holds_sideways, along_either)),
        braces=points.holding(either, along_either),
        points=points,
        stated=stated,
        joints=joints,
        is_fork=may_end_span & is_firm & (both | (joints.sideways == np.inf)),
        assumptions=assumptions,
    )


def _assumptions(layout: Layout, points: ChainPoints, is_assumed: Bools) -> list[str]:
    """Names every joint, as the user must look at each."""
    nodes = np.unique(layout.joints.own_nodes[is_assumed[points.of_end]]).tolist()
    if not nodes:
        return []
    ids = layout.geometry.model.nodes.ids
    joints = named("node", [ids[node] for node in nodes], len(nodes))
    return [
        f"The members are taken to be held sideways and against twisting at {joints}. Confirm each in "
        f"lateral_restraints with a row such as `{{node: {ids[nodes[0]]}, flange: both}}`, or write `flange: none`."
    ]

"""Where the members are held out of their plane of bending: sideways at each flange, and against twisting."""

from typing import NamedTuple

import numpy as np

from trussfe.errors import named
from trussfe.model import Bools
from trussfe.model.sections import OPEN_KINDS
from trussfe.numerics.arrays import distinct_values
from trussfe.results.layout import Layout
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.parts import Cuts, Parts
from trussfe.studies.design.segments import Holding, Segments
from trussfe.studies.design.sideways.joint_holds import JointHolds, assumed_in_plane, span_ends
from trussfe.studies.design.sideways.points import MINUS, PLUS, ChainPoints
from trussfe.studies.design.sideways.space_holds import holds_in_space
from trussfe.studies.design.sideways.stated import StatedHolds, stated_holds, stated_positions

STEM_CUTS = np.array([1, 4, 16, 28, 31]) / 32  # shares of a member's length
MOST_NAMED_JOINTS = 8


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
    """With more cuts in tees and double angles, whose stems may twist over a short length where the moment peaks."""
    stated = stated_positions(response.layout)
    members = response.model.members
    stemmed = np.flatnonzero(members.has_shape("tee", "double_angle") & ~members.is_bar)
    x = np.outer(response.system.geometry.flexible_lengths[stemmed], STEM_CUTS)
    return Cuts(np.append(stated.members, stemmed.repeat(len(STEM_CUTS))), np.append(stated.x, x))


def bracing_of(response: StandingResponse, parts: Parts) -> Bracing:
    """The parts are cut at the `brace_positions`."""
    layout = response.layout
    points = ChainPoints(parts)
    stated = stated_holds(layout, points)
    flanges = stated.at_points.copy()
    for ends in points.near, points.far:
        flanges[:, ends] |= stated.all_along
    both = flanges.all(axis=0)
    either = np.any(flanges, axis=0)

    if response.model.dimension == 3:
        joints = holds_in_space(response, points).only(~stated.is_unheld)
        may_end_span = span_ends(layout, points) | (joints.twisting == np.inf)
        is_open = response.model.members.has_shape(*OPEN_KINDS) & ~response.model.members.is_bar
        is_bare = span_ends(layout, points) & points.marked(is_open.repeat(2)) & (joints.twisting == 0)
        assumptions = _free_to_twist(layout, points, is_bare & ~both & ~stated.is_described)
    else:
        may_end_span = assumed_in_plane(layout, points)
        joints = JointHolds.forks(may_end_span & ~stated.is_described)
        assumptions = _taken_as_held(layout, points, joints.holds_sideways & ~both)

    holds_twisting = both | joints.holds_flanges | (either & joints.holds_sideways)
    holds_sideways = either | joints.holds_sideways
    is_firm = both | (joints.holds_flanges & (joints.twisting > 0)) | (either & joints.holds_sideways)
    along_either = np.any(stated.all_along, axis=0)
    return Bracing(
        plus_flange=Segments(parts, points.holding(flanges[PLUS] | holds_twisting, stated.all_along[PLUS])),
        minus_flange=Segments(parts, points.holding(flanges[MINUS] | holds_twisting, stated.all_along[MINUS])),
        twisting=Segments(parts, points.holding(holds_twisting, np.all(stated.all_along, axis=0))),
        sideways=Segments(parts, points.holding(holds_sideways, along_either)),
        braces=points.holding(either, along_either),
        points=points,
        stated=stated,
        joints=joints,
        is_fork=may_end_span & is_firm & (both | (joints.sideways == np.inf)),
        assumptions=assumptions,
    )


def _taken_as_held(layout: Layout, points: ChainPoints, is_assumed: Bools) -> list[str]:
    """Names every joint, as the user must look at each."""
    nodes = _node_ids(layout, points, is_assumed)
    if not nodes:
        return []
    joints = named("node", nodes, len(nodes))
    return [
        f"The members are taken to be held sideways and against twisting at {joints}. Confirm each in "
        f"lateral_restraints with a row such as `{{node: {nodes[0]}, flange: both}}`, or write `flange: none`."
    ]


def _free_to_twist(layout: Layout, points: ChainPoints, is_free: Bools) -> list[str]:
    """A real connection often holds what the model's pin does not, and the member is then much stronger."""
    nodes = _node_ids(layout, points, is_free)
    if not nodes:
        return []
    return [
        f"Nothing in the model keeps a member from twisting at {named('node', nodes, MOST_NAMED_JOINTS)}, which lowers "
        f"its strength. If the connection does, add a row such as `{{node: {nodes[0]}, flange: both}}` to "
        "lateral_restraints."
    ]


def _node_ids(layout: Layout, points: ChainPoints, is_chosen: Bools) -> list[str]:
    ids = layout.geometry.model.nodes.ids
    return [ids[node] for node in distinct_values(layout.joints.own_nodes[is_chosen[points.of_end]]).tolist()]

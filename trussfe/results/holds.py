"""Where each bending member is held sideways, in each of its planes. Ends are numbered as in `joints`."""

from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import PLANES, XY_PLANE, Plane
from trussfe.model import Bools, Ints
from trussfe.results.joints import NO_END, SLIGHT, EndsAtJoints, cosines_between, last_ends, pairs_of


class Holds(NamedTuple):
    """In one plane. The arrays run over the member ends."""

    partner: Ints
    is_held: Bools
    is_held_without_springs: Bools

    @property
    def is_free(self) -> Bools:
        return ~self.is_held & (self.partner == NO_END)


def holds_by_plane(joints: EndsAtJoints) -> list[Holds]:
    """In the order of `PLANES`. A plane model says nothing of the other plane, so the same holds stand for both."""
    partner = joints.partners(joints.is_bending)
    bends = _holds_by_bending(joints, partner)
    if joints.model.dimension < 3:
        return [_holds(joints, partner, bends, XY_PLANE)] * len(PLANES)
    return [_holds(joints, partner, bends, plane) for plane in PLANES]


def _holds(joints: EndsAtJoints, partner: Ints, bends: Bools, plane: Plane) -> Holds:
    geometry = joints.geometry
    axes = np.zeros((geometry.member_count, 3, 3))
    axes[geometry.beams] = geometry.beam_axes
    across = axes[:, plane.translation].repeat(2, axis=0)
    normal = axes[:, plane.normal].repeat(2, axis=0)

    is_held = joints.is_in_floor(across) | joints.is_supported(across, springs=False)
    # An end that can slide but not turn has the same Euler load as a pinned one.
    is_held |= joints.is_supported(normal, turning=True, springs=False) & ~joints.is_hinged
    is_open = joints.is_bending & ~is_held & (joints.others_that_hold(partner) > 0)
    for own, other in joints.meetings(joints.marked(joints.nodes[is_open])[joints.nodes]):
        pushes = np.abs(cosines_between(joints.inward(other), across[own])) > SLIGHT
        is_held[own] |= joints.can_hold[other] & (other != partner[own]) & (pushes | bends[other])
    return Holds(partner, is_held | joints.is_supported(across), is_held)


def _holds_by_bending(joints: EndsAtJoints, partner: Ints) -> Bools:
    """The ends of members that pass through the joint, or are clamped at their far end. Others can swing freely."""
    passes = (partner != NO_END) & ~joints.is_hinged & ~joints.is_hinged[partner]
    meets_others = joints.others_that_hold(partner) > 0
    is_supported = joints.marked(joints.model.supports.node)[joints.nodes]
    last = last_ends(joints.geometry.member_count, pairs_of(partner, meets_others | is_supported))
    far_ends = last[:, ::-1].ravel()
    return passes | joints.is_clamped[far_ends]

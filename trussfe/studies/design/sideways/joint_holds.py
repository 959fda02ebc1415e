"""What the joints do for the members that meet there, and what is assumed of them in a plane model."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats
from trussfe.results.layout import Layout
from trussfe.studies.design.sideways.points import ChainPoints


class JointHolds(NamedTuple):
    """By point. A stiffness is infinite where the hold is rigid."""

    sideways: Floats  # the stiffness along local z, at the member's axis
    twisting: Floats
    holds_sideways: Bools  # firmly enough to end a buckling length
    holds_flanges: Bools  # firmly enough to end the unbraced length of either flange

    @classmethod
    def forks(cls, is_held: Bools) -> "JointHolds":
        stiffness = np.where(is_held, np.inf, 0.0)
        return cls(stiffness, stiffness, is_held, is_held)

    def only(self, is_kept: Bools) -> "JointHolds":
        """With no hold of any kind at the other points."""
        return JointHolds(
            sideways=np.where(is_kept, self.sideways, 0.0),
            twisting=np.where(is_kept, self.twisting, 0.0),
            holds_sideways=is_kept & self.holds_sideways,
            holds_flanges=is_kept & self.holds_flanges,
        )


def span_ends(layout: Layout, points: ChainPoints) -> Bools:
    """By point: where a span ends on something. The tip of a cantilever does not."""
    joints = layout.joints
    if not joints.is_bending.any():
        return points.ends_chain
    is_propped = points.marked(layout.props.is_propped)
    return is_propped | (points.ends_chain & ~points.marked(layout.props.is_free))


def assumed_in_plane(layout: Layout, points: ChainPoints) -> Bools:
    """By point: the supports, and the joints between spans."""
    joints = layout.joints
    supports = joints.model.supports
    acts = supports.held.any(axis=1) | supports.springs.any(axis=1)
    return span_ends(layout, points) | points.marked(joints.marked(supports.node[acts])[joints.nodes])

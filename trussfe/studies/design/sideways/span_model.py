"""The spans that buckle as a whole, and all that holds each of their parts."""

import numpy as np

from trussfe.elements.actions import MOMENT_Y, SHEAR_Z, TORQUE
from trussfe.model import Bools, Floats
from trussfe.results.layout import Layout
from trussfe.studies.design.segments import Segments
from trussfe.studies.design.sideways.joint_holds import JointHolds
from trussfe.studies.design.sideways.mesh import SpanMesh
from trussfe.studies.design.sideways.points import ChainPoints
from trussfe.studies.design.sideways.sections import SampledSections, sampled_sections
from trussfe.studies.design.sideways.stacks import PartHolds, SpanStack, span_stacks
from trussfe.studies.design.sideways.stated import StatedHolds

# Of the span. Warping dies away over the length sqrt(EIw/GJ). If that is shorter than this, the shape functions
# cannot follow it, and the section is left free to warp.
SHORTEST_WARPING = 0.025
# A release of these breaks the movement along z, its slope, and the twist.
_RELEASED_DOFS = [SHEAR_Z.dof, MOMENT_Y.dof, TORQUE.dof]


class SpanModel:
    """A span runs from fork to fork. An overhang, or a stretch with a hinge about local y, needs its neighbours.

    Where it has none, or only a hinge joins it to them, its end is a root: it cannot turn about local y.
    """

    def __init__(
        self, layout: Layout, points: ChainPoints, stated: StatedHolds, joints: JointHolds, is_fork: Bools
    ) -> None:
        self._layout = layout
        self._points = points
        self._stated = stated
        self._joints = joints
        parts = points.parts
        self._releases = releases = parts.geometry.model.members.releases.reshape(-1, 6)
        self._is_broken = np.column_stack([points.marked(releases[:, dof]) for dof in _RELEASED_DOFS])
        self._is_hinge = points.marked(np.any(releases, axis=1))

        is_tip = self._tips(is_fork)
        needs_neighbours = self._needs_neighbours(is_fork, is_tip)
        goes_on = np.zeros(points.count, dtype=bool)
        goes_on[points.near[needs_neighbours]] = goes_on[points.far[needs_neighbours]] = True
        ends_span = is_fork & (~goes_on | self._is_hinge)
        self.spans = Segments(parts, points.holding(ends_span))
        may_be_root = (ends_span | points.ends_chain) & ~is_tip
        self._is_root = needs_neighbours[:, None] & may_be_root[points.of_parts] & self._can_clamp()  # (parts, 2)
        self.sections: SampledSections = sampled_sections(points, self.spans)

    def of_spans(self, of_parts: Bools) -> Bools:
        """(..., spans): whether any of its (..., parts) is true."""
        return np.logical_or.reduceat(of_parts, self.spans.first, axis=-1)

    def has_built_in_root(self) -> Bools:
        """By span."""
        at_near, at_far = (self._is_root & self._is_built_in()[self._points.of_parts]).T
        return self.of_spans(at_near | at_far)

    def stacks(self, chosen: Bools) -> list[SpanStack]:
        """Of these spans."""
        points = self._points
        holds = self._part_holds()
        along = holds.flanges_along
        is_held = holds.flanges.any(axis=1) | (holds.sideways > 0) | (holds.twisting > 0)
        needs_knot = is_held[:, 0] | np.roll(is_held[:, 1], 1) | (along != np.roll(along, 1, axis=0)).any(axis=1)
        is_inside_member = points.parts.member == np.roll(points.parts.member, 1)
        wants_knot = is_inside_member | self._is_loaded_joint()[points.near] | self.changes_section()
        mesh = SpanMesh(self.spans, needs_knot, wants_knot, holds.is_jointed)
        return list(span_stacks(self.spans, chosen, mesh, self.sections, holds))

    def changes_section(self) -> Bools:
        """By part: at its near end, by a step or by a change of taper."""
        sections = self.sections
        fields = np.stack([sections.EIy, sections.GJ, sections.plus_height, sections.warping_growth])
        return ~np.isclose(fields[:, :, 0], np.roll(fields[:, :, -1], 1, axis=1), rtol=1e-4, atol=0).all(axis=0)

    def _tips(self, is_fork: Bools) -> Bools:
        """By point: the ends of chains that can move sideways, or that stand on nothing."""
        points = self._points
        is_tip = points.ends_chain & ~is_fork & (self._joints.sideways < np.inf)
        if len(points.parts.geometry.beams):
            is_tip |= points.ends_chain & points.marked(self._layout.props.is_free)
        return is_tip

    def _needs_neighbours(self, is_fork: Bools, is_tip: Bools) -> Bools:
        """By part: between its forks there is a tip, or a break in the movement along z or in its slope."""
        points = self._points
        breaks_sideways = self._is_broken[:, :2].any(axis=1)
        is_weak = is_tip | (breaks_sideways & ~is_fork & ~points.ends_chain)
        has_weak_end = is_weak[points.near] | is_weak[points.far]
        return Segments(points.parts, points.holding(is_fork)).greatest(has_weak_end[None])[0]

    def _part_holds(self) -> PartHolds:
        points = self._points
        spans = self.spans
        ends = points.of_parts
        along = self._stated.all_along.T
        flanges = self._stated.at_points[:, ends].transpose(1, 0, 2)

        reach = np.sqrt(self.sections.EIw / self.sections.GJ).max(axis=1)
        has_held_flange = spans.greatest(np.any(along, axis=1)[None])[0]
        warps = (reach > SHORTEST_WARPING * spans.length) | has_held_flange
        is_held = flanges.any(axis=1) | (self._joints.twisting[ends] > 0)
        may_kink = self._is_hinge[points.near] | (~warps & is_held[:, 0])
        is_free_to_twist = self._at_part_ends(self._releases[:, TORQUE.dof])
        return PartHolds(
            flanges=flanges,
            flanges_along=along,
            sideways=self._shared(self._joints.sideways)[ends],
            twisting=np.where(is_free_to_twist, 0, self._shared(self._joints.twisting)[ends]),
            slope=self._is_root,
            warping=self._is_root & self._is_built_in()[ends] & warps[:, None],
            is_jointed=may_kink & ~spans.begins,
            keeps_smooth=np.column_stack([~self._is_broken[points.near], ~may_kink]) & ~spans.begins[:, None],
        )

    def _shared(self, stiffness: Floats) -> Floats:
        """The two parts that meet at a point have half of it each."""
        return np.where(self._points.ends_chain, stiffness, stiffness / 2)

    def _at_part_ends(self, of_member_ends: Bools) -> Bools:
        """(parts, 2). False inside a member."""
        ends = np.column_stack(self._points.parts.member_ends())
        return (ends >= 0) & of_member_ends[ends]

    def _can_clamp(self) -> Bools:
        """(parts, 2). A space model is no mechanism, so something keeps the root of its cantilever from turning."""
        joints = self._layout.joints
        if joints.model.dimension == 3:
            return self._at_part_ends(joints.is_bending & ~self._releases[:, MOMENT_Y.dof])
        return self._at_part_ends(joints.is_clamped)

    def _is_built_in(self) -> Bools:
        """By point: a support holds it against every turn, and so against warping too."""
        joints = self._layout.joints
        model = joints.model
        turns = [dof for dof in model.dofs if dof >= 3]
        is_fixed = joints.marked(model.supports.node[model.supports.held[:, turns].all(axis=1)])
        return self._points.marked(is_fixed[joints.nodes] & ~joints.is_hinged & joints.is_bending)

    def _is_loaded_joint(self) -> Bools:
        """By point: a load, a support or another member may push there."""
        joints = self._layout.joints
        model = joints.model
        is_loaded = joints.marked(np.append(model.loads.forces.node, model.supports.node))[joints.nodes]
        return self._points.marked(is_loaded | (joints.count_at_joint(np.ones(len(joints.nodes), dtype=bool)) > 2))

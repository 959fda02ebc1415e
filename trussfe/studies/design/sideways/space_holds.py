"""What really holds the joints of a space model: sideways, and against twisting."""

import numpy as np

from trussfe.elements.actions import PLANES, SHEAR_Z, TORQUE, XZ_PLANE
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import sum_by
from trussfe.results.joints import NO_END, SLIGHT, cosines_between
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.segments import Segments
from trussfe.studies.design.sideways.joint_holds import JointHolds, span_ends
from trussfe.studies.design.sideways.points import ChainPoints
from trussfe.studies.design.sideways.stated import in_floors

# The cosine of 45 degrees. A member that goes on straighter than this, as at a ridge, tips over with the other.
ACROSS = 0.7071
# Times EI/L: the stiffness of a member whose far end turns the other way, as it does when both ends' members buckle.
TURNING_STIFFNESS = 2
FIRM_AGAINST_TWIST = 5  # times the span's own stiffness in torsion
FIRM_BRACE = 4 * np.pi**2  # times EI/l^3: the stiffness with which any number of braces, l apart, are as good as rigid
AS_RIGID = 200  # times what is firm: the difference from a rigid hold is under 0.3%
LEAST_SHARE = 0.5  # of a sideways push: what takes less away from the member only leans with it


def holds_in_space(response: StandingResponse, points: ChainPoints) -> JointHolds:
    """A bar has a fork at each end."""
    is_pin = points.marked(~response.layout.joints.is_bending)
    if not len(response.system.geometry.beams):
        return JointHolds.forks(is_pin)
    frame = _Frame(response, points)
    twisting = frame.twisting_stiffness()
    twisting[is_pin] = np.inf
    firm_twisting = FIRM_AGAINST_TWIST * frame.own_twisting_stiffness()
    holds_twisting = twisting >= firm_twisting

    on_something = span_ends(response.layout, points) & (holds_twisting | points.ends_chain)
    is_anchor = is_pin | frame.is_tied_sideways() | (on_something & frame.is_propped_sideways())
    sideways, holds_sideways = frame.sideways_stiffness(is_anchor)
    is_framed = points.marked(frame.meets_a_beam)
    return JointHolds(
        sideways=sideways,
        twisting=np.where(twisting > AS_RIGID * firm_twisting, np.inf, twisting),
        holds_sideways=holds_sideways,
        holds_flanges=holds_twisting | (holds_sideways & is_framed),
    )


class _Frame:
    """Its arrays are by member end, and its methods answer by point."""

    def __init__(self, response: StandingResponse, points: ChainPoints) -> None:
        self._response = response
        self._points = points
        self._layout = response.layout
        self._joints = joints = response.layout.joints
        self._members = response.model.members
        self._axes = joints.geometry.axes(np.arange(joints.geometry.member_count)).repeat(2, axis=0)
        self._is_released = self._members.releases.reshape(-1, 6)
        self._is_floor_beam = in_floors(response.layout).repeat(2)

        self._meets_others = np.zeros(len(joints.nodes), dtype=bool)
        self._is_crossed = np.zeros(len(joints.nodes), dtype=bool)
        self._is_pushed = np.zeros(len(joints.nodes), dtype=bool)  # another member leads away to its side
        self.meets_a_beam = np.zeros(len(joints.nodes), dtype=bool)
        self._by_bending = np.zeros(len(joints.nodes))  # the stiffness of the others, against its twisting
        turning = self._turning_stiffnesses()
        for own, other in joints.meetings(np.ones(len(joints.nodes), dtype=bool)):
            holds = joints.can_hold[other] & (points.of_end[own] != points.of_end[other])
            cosines = np.einsum("eai,ei->ea", self._axes[other], self._axes[own, 0])
            crosses = holds & (np.abs(cosines[:, 0]) < ACROSS)
            pushes = holds & (np.abs(cosines_between(self._axes[other, 0], self._axes[own, 2])) > SLIGHT)
            self._meets_others[own] |= holds
            self._is_crossed[own] |= crosses
            self._is_pushed[own] |= pushes
            self.meets_a_beam[own] |= crosses & joints.is_bending[other]
            shares = np.where(np.abs(cosines[:, 1:]) > SLIGHT, cosines[:, 1:] ** 2, 0)
            self._by_bending[own] += np.where(crosses[:, None] & (shares > 0), shares * turning[other], 0).sum(axis=1)

    def twisting_stiffness(self) -> Floats:
        joints = self._joints
        along = self._axes[:, 0]
        stiffness = self._by_bending + self._of_supports_against_turning(along)
        is_in_floor = joints.marked(joints.model.diaphragms.node)[joints.nodes]
        stiffness[is_in_floor & joints.is_upright] = np.inf
        stiffness[self._is_released[:, TORQUE.dof] | ~joints.is_bending] = 0
        of_points = np.zeros(self._points.count)
        np.maximum.at(of_points, self._points.of_end, np.nan_to_num(stiffness, posinf=np.inf))
        return of_points

    def own_twisting_stiffness(self) -> Floats:
        """Of the spans that meet at each point."""
        members = self._members
        lengths = self._joints.geometry.flexible_lengths.copy()
        lengths[self._layout.spans.members] = self._layout.spans.lengths
        warping = np.nan_to_num(np.pi**2 * members.E * members.properties["Iw"] / lengths**2)
        stiffness = np.nan_to_num((members.GJ + warping) / lengths, posinf=0).repeat(2)
        greatest = np.full(self._points.count, np.finfo(float).tiny)
        np.maximum.at(greatest, self._points.of_end, stiffness)
        return greatest

    def is_tied_sideways(self) -> Bools:
        """By a support or a floor. A floor holds a beam's axis only through another member."""
        across = self._axes[:, 2]
        by_floor = self._joints.is_in_floor(across) & (self._is_pushed | ~self._is_floor_beam)
        is_tied = self._joints.is_supported(across, springs=False) | by_floor
        return self._points.marked(is_tied & ~self._is_released[:, SHEAR_Z.dof])

    def is_propped_sideways(self) -> Bools:
        is_held = self._layout.holds[XZ_PLANE.number].is_held & (self._is_crossed | self._is_pushed)
        return self._points.marked(is_held & ~self._is_released[:, SHEAR_Z.dof])

    def sideways_stiffness(self, is_anchor: Bools) -> tuple[Floats, Bools]:
        """And whether it is firm. Between the anchors, it is measured by pushing at every joint that might be held.

        All are pushed at once, so beams that are only tied to each other go along together, and gain nothing.
        """
        points = self._points
        might_hold = (self._meets_others & ~self._is_floor_beam) | self._joints.is_supported(self._axes[:, 2])
        is_pushed = points.marked(might_hold & self._joints.is_bending) & ~is_anchor
        stiffness = np.where(is_anchor, np.inf, 0.0)
        if not is_pushed.any() or self._response.solution.by_statics:
            return stiffness, is_anchor

        parts = points.parts
        stretches = Segments(parts, points.holding(is_anchor))
        bays = Segments(parts, points.holding(is_anchor | is_pushed))
        part_at = np.zeros(points.count, dtype=int)
        part_at[points.far] = part_at[points.near] = np.arange(len(parts))
        pushed = np.flatnonzero(is_pushed)
        part = part_at[pushed]
        rigidity = np.nan_to_num(self._members.EIy[parts.member[part]], posinf=0)
        measured = self._measured(pushed, rigidity / stretches.length[part] ** 2, stretches, part, is_anchor)

        bay_count = np.bincount(stretches.of_part, bays.begins)[stretches.of_part[part]]
        firm = FIRM_BRACE * rigidity / (stretches.length[part] / bay_count) ** 3
        stiffness[pushed] = np.where(measured > AS_RIGID * firm, np.inf, measured)
        is_firm = is_anchor.copy()
        is_firm[pushed] = measured > firm
        return stiffness, is_firm

    def _measured(self, pushed: Ints, pushes: Floats, stretches: Segments, part: Ints, is_anchor: Bools) -> Floats:
        """The force that the rest of the structure takes at these points, over their movement off the chord."""
        points = self._points
        parts = points.parts
        system = self._response.system
        end_at = np.full(points.count, NO_END)
        end_at[points.of_end] = np.arange(len(points.of_end))
        nodes = self._joints.own_nodes[end_at]
        across = self._axes[end_at[pushed], 2]
        column = (np.abs(across) * [1, 1 - SLIGHT, 1 - 2 * SLIGHT]).argmax(axis=1)  # one solve for each global axis
        across = across * np.sign(across[np.arange(len(pushed)), column])[:, None]

        loads = np.zeros((*system.shape, 3))
        np.add.at(loads, (nodes[pushed, None], np.arange(3), column[:, None]), pushes[:, None] * across)
        movements, forces = self._response.solution.solver.solve(system.in_joint_axes(loads.reshape(-1, 3)))
        moved = system.by_node(movements)[:, :, :3]
        on_members = np.zeros((system.geometry.member_count, 2, 3, 3))
        local_forces = system.end_forces(forces)[..., :3]
        on_members[system.geometry.beams] = np.einsum("cbea,bai->beci", local_forces, system.geometry.beam_axes)
        on_chains = sum_by(points.of_end, on_members.reshape(-1, 3, 3), points.count)
        taken = pushes - cosines_between(on_chains[pushed, column], across)

        first = stretches.first[stretches.of_part[part]]
        start = points.near[first]
        end = points.far[stretches.last[stretches.of_part[part]]]
        distance = stretches.before[part] + np.where(points.far[part] == pushed, parts.length[part], 0)
        share = np.where(is_anchor[start] == is_anchor[end], distance / stretches.length[part], is_anchor[end])
        chord = (1 - share)[:, None] * moved[column, nodes[start]] + share[:, None] * moved[column, nodes[end]]
        chord[~is_anchor[start] & ~is_anchor[end]] = 0
        off_chord = np.abs(cosines_between(moved[column, nodes[pushed]] - chord, across))
        return np.where(taken > LEAST_SHARE * pushes, np.minimum(taken, pushes) / off_chord, 0.0)

    def _turning_stiffnesses(self) -> Floats:
        """(ends, 2): of each member, about its local y and z."""
        members = self._members
        lengths = self._layout.buckling_lengths.lengths
        stiffness = np.zeros((len(self._axes), 2))
        for plane in PLANES:
            of_member = lengths[plane.number] / (TURNING_STIFFNESS * members.array(plane.moment.rigidity))
            flexibility = of_member.repeat(2) + 1 / members.end_springs[:, :, plane.spring_column].ravel()
            carries = self._joints.is_bending & ~self._is_released[:, plane.rotation]
            stiffness[:, plane.spring_column] = np.where(carries, 1 / flexibility, 0)
        return stiffness

    def _of_supports_against_turning(self, about: Floats) -> Floats:
        """A support is rigid about an axis that lies within 45 degrees of those that it holds."""
        joints = self._joints
        supports = joints.model.supports
        row_of_node = np.full(joints.node_count, -1)
        row_of_node[supports.node] = np.arange(len(supports.node))
        ends = np.flatnonzero(row_of_node[joints.nodes] >= 0)
        rows = row_of_node[joints.nodes[ends]]
        shares = np.einsum("eai,ei->ea", supports.axes[rows], about[ends]) ** 2
        stiffness = np.zeros(len(about))
        stiffness[ends] = (shares * supports.springs[rows, 3:]).sum(axis=1)
        stiffness[ends[(shares * supports.held[rows, 3:]).sum(axis=1) > 0.99 * ACROSS**2]] = np.inf
        return stiffness

"""A beam or a plane frame as slope-deflection and moment distribution see it: end moments, rotations and sways.

Its members only bend. Moments and rotations are all in one sense, whatever way each member runs.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import XY_PLANE
from trussfe.model import Floats
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Objection, Working, objection_to_arms, objection_to_tapers
from trussfe.results.working.reduction import Reduction
from trussfe.results.working.substitutions import bending_planes

CLAMPED = np.array([[4, 2], [2, 4]])  # times EI/L


class Overhang(NamedTuple):
    """A member whose forces follow from statics, since nothing holds what lies beyond it."""

    member: int
    tip: int  # 0 for its start, and 1 for its end


class BendingSpan(NamedTuple):
    """A member that is no overhang. Its pairs are for the start and the end."""

    member: int
    nodes: list[int]
    pinned: list[bool]  # the moment there is known, at a release or where no other span shares the joint
    stiffness: Floats  # (2, 2): the end moments for a unit rotation of each end from the chord
    chord: Floats  # its rotation, for a unit of each sway
    turning: Floats  # (2, unknowns): the rotations of its ends from the chord, for a unit of each unknown


def objection_to_end_moments(working: Working, method: str) -> Objection | None:
    model = working.model
    members = model.members
    if model.dimension == 3 or members.is_bar.all():
        kind = "in space" if model.dimension == 3 else "a truss"
        return Objection(f"{method} is for beams and plane frames, but the model is {kind}")
    if members.end_dimensions:
        return objection_to_tapers(working, method)
    if working.system.geometry.arms:
        return objection_to_arms(working, method)
    for member in working.members:
        fault = _fault_of(working, member)
        if fault:
            return Objection(f"{method} is for members that only bend, but {members.ids[member]} {fault}", member)
    if working.springs.any() or working.ties.any():
        return Objection(f"{method} has no place for a support spring or a diaphragm")
    if working.system.spread_moments:
        return Objection(f"{method} cannot work with moments per length")
    if working.connectors.any():
        return Objection(f"{method} has no place for springs between nodes")
    if len(_overhangs(working)) == len(working.members):
        return Objection(f"the structure is a cantilever, so {method} has no unknown to find")
    if working.by_statics:
        return Objection(f"{method} needs EI for every member, and in a frame also EA, which may be rigid")
    return None


def _fault_of(working: Working, member: int) -> str:
    members = working.model.members
    if members.is_bar[member]:
        return "is a bar"
    if np.delete(members.releases[member], XY_PLANE.rotation, axis=1)[:, :2].any():
        return "can slide at an end"
    gives_way = list(bending_planes(working, member)[XY_PLANE.translation].finite)
    if "EI" not in gives_way:
        return "is rigid"
    if "GA" in gives_way:
        return "also deforms in shear"
    return "has a semi-rigid end" if len(gives_way) > 1 else ""


def _overhangs(working: Working) -> list[Overhang]:
    """From the tips inwards."""
    ends = {member: working.model.members.ends[member].tolist() for member in working.members}
    supported = set(working.nodes[working.held.reshape(len(working.nodes), -1).any(axis=1)].tolist())
    found: list[Overhang] = []
    while True:
        meeting = Counter(node for nodes in ends.values() for node in nodes)
        loose = [
            Overhang(member, end)
            for member, nodes in ends.items()
            for end, node in enumerate(nodes)
            if meeting[node] == 1 and node not in supported
        ]
        if not loose:
            return found
        found.append(loose[0])
        del ends[loose[0].member]


class BendingFrame:
    """The unknowns are the rotations of `joints`, and then the sways. No member of `working` may stretch."""

    def __init__(self, working: Working, clockwise: bool) -> None:
        self.working = working
        self.sense = -1 if clockwise else 1
        dofs = list(working.model.dofs)
        self.width = len(dofs)
        self.across = dofs.index(XY_PLANE.translation)
        self.about = dofs.index(XY_PLANE.rotation)
        self.overhangs = _overhangs(working)
        loose = {overhang.member for overhang in self.overhangs}
        members = [member for member in working.members if member not in loose]
        ends = working.model.members.ends

        self._is_released = working.model.members.releases[:, :, XY_PLANE.rotation]
        sharing = Counter(ends[members][~self._is_released[members]].tolist())
        turns = {node: count for node, count in sorted(sharing.items()) if not working.held[self.rotation_of(node)]}
        self.joints = [node for node, count in turns.items() if count > 1]
        self.end_pins = [node for node, count in turns.items() if count == 1]

        may_sway = working.free & np.isin(working.nodes, ends[members]).repeat(self.width)
        may_sway[self.about :: self.width] = False
        self.sways = Reduction(working, working.rigid & np.isin(working.owners, members), may_sway)
        self.count = len(self.joints) + len(self.sways.kept)
        self.spans = [self._span(member) for member in members]

    def rotation_of(self, node: int) -> int:
        """Its column in the working."""
        return int(self.working.nodes.searchsorted(node)) * self.width + self.about

    def end_moments(self, end_forces: Floats) -> Floats:
        """From forces in the member's axes."""
        return self.sense * end_forces[self.about :: self.width]

    def chord_rotation(self, member: int, movements: Floats) -> Floats:
        """For each column of the joints' `movements`."""
        start, end = self.sways.in_member_axes(member, movements)[self.across :: self.width]
        return self.sense * self.working.arithmetic.total(end, -start) / self.working.length(member)

    def relative_stiffness(self, member: int) -> Value:
        """EI/L."""
        return self.working.rigidity(XY_PLANE.moment, member) / self.working.length(member)

    def _span(self, member: int) -> BendingSpan:
        arithmetic = self.working.arithmetic
        nodes = self.working.model.members.ends[member].tolist()
        pinned = [bool(self._is_released[member, end]) or node in self.end_pins for end, node in enumerate(nodes)]
        factors = np.diag([0 if is_pinned else 3 for is_pinned in pinned]) if any(pinned) else CLAMPED
        stiffness = arithmetic.cleared(factors, 0) * self.relative_stiffness(member)
        chord = self.chord_rotation(member, self.sways.Z) if len(self.sways.kept) else arithmetic.zeros(0)
        turning = arithmetic.zeros(2, self.count)
        turning[:, len(self.joints) :] -= chord
        for end, node in enumerate(nodes):
            if not pinned[end] and node in self.joints:
                turning[end, self.joints.index(node)] += 1
        return BendingSpan(member, nodes, pinned, stiffness, chord, turning)


class LockedFrame:
    """One case, while every unknown is 0. The arrays of moments are (spans, 2)."""

    def __init__(self, frame: BendingFrame, loading: WorkedLoading) -> None:
        self.frame = frame
        self.loading = loading
        arithmetic = frame.working.arithmetic
        self._joint_loads = loading.joint_loads.copy()  # with what the overhangs put on the joints
        self.overhang_forces = {overhang.member: self._carry(overhang) for overhang in frame.overhangs}
        self.imposed = frame.sways.imposed(loading)

        spans = frame.spans
        self.fixed = np.array([frame.end_moments(loading.fixed_end_forces(span.member)) for span in spans])
        self.released = np.array([self._releasing(span, fixed) for span, fixed in zip(spans, self.fixed, strict=True)])
        self.known_turning = np.array([self._known_turning(span) for span in spans])
        self.of_movements = np.array(
            [arithmetic.product(span.stiffness, known) for span, known in zip(spans, self.known_turning, strict=True)]
        )
        self.with_pins = arithmetic.total(self.fixed, self.released)
        self.moments = arithmetic.total(self.with_pins, self.of_movements)
        self.loads = arithmetic.zeros(frame.count)  # what each equation of equilibrium must balance
        self.loads[: len(frame.joints)] = [self.moment_on(joint) for joint in frame.joints]
        self.work = self._work_in_sways() if len(frame.sways.kept) else []
        if self.work:
            self.loads[len(frame.joints) :] = arithmetic.total(*self.work)

    def moment_on(self, node: int) -> Value:
        """From the loads on that joint, and from its overhangs."""
        return self.frame.sense * self._joint_loads[self.frame.rotation_of(node)]

    def _carry(self, overhang: Overhang) -> Floats:
        """Its end forces, in its own axes. They are passed on to the joint at its root."""
        frame = self.frame
        working = frame.working
        arithmetic = working.arithmetic
        matrices = working.matrices[overhang.member]
        tip = overhang.tip
        root = 1 - tip
        columns = matrices.columns.reshape(2, -1)
        to_local = matrices.transformation[: frame.width, : frame.width]
        held = self.loading.span_forces[overhang.member].reshape(2, -1)

        forces = arithmetic.zeros(2, frame.width)
        forces[tip] = arithmetic.product(to_local, self._joint_loads[columns[tip]])
        extra = arithmetic.total(forces[tip], -held[tip])
        of_lever = arithmetic.zeros(frame.width)
        of_lever[frame.about] = extra[frame.across] * working.length(overhang.member) * (tip - root)
        forces[root] = arithmetic.total(held[root], -extra, -of_lever)

        node = working.model.members.ends[overhang.member, root]
        on_member = arithmetic.product(working.joint_turn(node), arithmetic.product(to_local.T, forces[root]))
        self._joint_loads[columns[root]] = arithmetic.total(self._joint_loads[columns[root]], -on_member)
        return forces.ravel()

    def _releasing(self, span: BendingSpan, fixed: Floats) -> Floats:
        """What brings each pinned end to its known moment. Half of that is carried to a far end that is not pinned."""
        arithmetic = self.frame.working.arithmetic
        is_released = self.frame.working.model.members.releases[span.member, :, XY_PLANE.rotation]
        change = arithmetic.zeros(2)
        for end, node in enumerate(span.nodes):
            if span.pinned[end] and not is_released[end]:
                change[end] = arithmetic.sum(np.array([self.moment_on(node), -fixed[end]]))
                if not span.pinned[1 - end]:
                    change[1 - end] = change[end] / 2
        return change

    def _known_turning(self, span: BendingSpan) -> Floats:
        """The rotations of its ends from its chord that settlements and changes of length cause."""
        frame = self.frame
        rotations = frame.sense * self.imposed[[frame.rotation_of(node) for node in span.nodes]]
        chord = frame.chord_rotation(span.member, self.imposed[:, None]).repeat(2)
        return frame.working.arithmetic.total(rotations, -chord)

    def _work_in_sways(self) -> list[Floats]:
        """In a unit of each sway, while the spans stay straight: of the loads on the joints, and then on each span."""
        frame = self.frame
        arithmetic = frame.working.arithmetic
        parts = [arithmetic.product(frame.sways.Z.T, self._joint_loads)]
        for span in frame.spans:
            movements = frame.sways.end_movements(span.member)
            movements[frame.about :: frame.width] = frame.sense * span.chord
            parts.append(-arithmetic.product(movements.T, self.loading.span_forces[span.member]))
        return parts

"""The method of joints: an order in which equilibrium alone gives the forces of a determinate truss."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.errors import AccuracyError, counted, named
from trussfe.model import Bools, Floats, Ints
from trussfe.results.working.matrices import Objection, Working, objection_to_arms
from trussfe.results.working.response import WorkedResponse

_MOMENT_AXES = {1: [], 2: [5], 3: [3, 4, 5]}  # by the model's dimension


class ZeroForce(NamedTuple):
    """Bars that one joint shows to carry nothing, before any force is worked out."""

    joint: int
    bars: Ints
    others: Ints  # the other forces that can act there: they lie in one line, or in space in one plane


class JointStep(NamedTuple):
    """Equations, each of which sums to 0 over all the forces, and the forces that they give."""

    kind: str  # whole, joint, across (only some of a joint's unknowns), rest or check
    joints: Ints  # of each equation; for `whole`, the one that moments are taken about
    axes: Ints  # of each equation: 0 to 2 for forces, and 3 to 5 for moments
    equations: Floats
    known: Bools  # before this stage
    found: Ints
    directions: Floats | None = None  # for `across`: the unit vector along which each equation resolves


def objection_to_joints(working: Working) -> Objection | None:
    """For a structure that is known to be stable."""
    members = working.model.members
    beams = working.system.geometry.beams
    if len(beams):
        bending = named("member", [members.ids[beam] for beam in beams])
        return Objection(f"the method of joints is for pin-ended bars, but the model has bending {bending}", beams[0])
    if working.ties.any():
        return Objection("the method of joints is for pin-ended bars, but the model has a diaphragm")
    if working.system.geometry.arms:
        return objection_to_arms(working, "the method of joints")
    if working.connectors.any():
        return Objection("the method of joints is for pin-ended bars, but the model has springs between nodes")
    redundant = len(working.rows) - int(working.free.sum())
    if redundant:
        return Objection(
            f"the truss is statically indeterminate, with {counted(redundant, 'more unknown force')} than "
            "its joints have equations, so the method of joints cannot solve it"
        )
    return None


class MethodOfJoints:
    """The forces are the bars, then the reactions, and then the loads. Joints index the working's nodes.

    The values are the solver's. The equations come from the geometry, and each is verified with those values.
    """

    def __init__(self, solved: WorkedResponse) -> None:
        working = solved.working
        self.working = working
        self._arithmetic = working.arithmetic
        self._dimension = working.model.dimension
        joint_count = len(working.nodes)
        is_translation = np.tile(np.arange(len(working.model.dofs)) < self._dimension, joint_count)
        is_supported = working.held.copy()
        is_supported[working.sprung] = True
        loads = solved.in_global_axes(solved.loading.applied).ravel()
        loaded = np.flatnonzero((loads != 0) & is_translation)

        self.bars = len(working.members)  # how many
        self.supported: Ints = np.flatnonzero(is_supported & is_translation)  # the column of each reaction
        self.unknowns = self.bars + len(self.supported)  # how many
        self.loads: Floats = loads[is_translation].reshape(joint_count, -1)
        self.values: Floats = np.concatenate([solved.q[: self.bars], solved.reactions[self.supported], loads[loaded]])

        # (joints, axes, forces): the equations of each joint.
        self._on_joints: Floats = self._equations(loaded)[is_translation].reshape(joint_count, self._dimension, -1)
        self._acting: Bools = (self._on_joints != 0).any(axis=1)
        self._verify(solved)

        known = np.arange(len(self.values)) >= self.unknowns
        self.zero_forces = list(self._by_inspection(known))
        self.stages = list(self._joint_by_joint(known))
        if any(stage.kind != "joint" for stage in self.stages if len(stage.found)):
            self.stages = list(self._joint_by_joint(known, reactions_first=True))

    def acting(self, joint: int, known: Bools) -> Ints:
        """The unknown forces on a joint."""
        return np.flatnonzero(self._acting[joint] & ~known)

    def right_side(self, stage: JointStep) -> Floats:
        return self._arithmetic.product(stage.equations[:, stage.known], -self.values[stage.known])

    def _equations(self, loaded: Ints) -> Floats:
        """(columns, forces): what a unit of each force puts on the joints, in global axes."""
        working = self.working
        width = len(working.model.dofs)
        equations = self._arithmetic.zeros(len(working.columns), len(self.values))
        for bar, matrices in working.matrices.items():
            equations[matrices.columns, bar] = 0 - matrices.global_rows[0]
        for force, column in enumerate(self.supported.tolist(), self.bars):
            joint, axis = divmod(column, width)
            equations[joint * width : (joint + 1) * width, force] = working.joint_turn(working.nodes[joint])[axis]
        equations[loaded, self.unknowns + np.arange(len(loaded))] = 1
        return equations

    def _verify(self, solved: WorkedResponse) -> None:
        tolerance = 100 * solved.least_force + 1e-9 * self._arithmetic.largest(self.values)
        sums = self._arithmetic.product(self._on_joints, self.values).ravel()
        if not all(self._arithmetic.agree(each, 0, tolerance) for each in sums):
            raise AccuracyError("the solver's forces do not balance at the joints; run trussfe check on the model")

    def _isolated(self, equations: Floats, known: Bools) -> tuple[Ints, Floats]:
        """The unknown forces that these equations give, and for each the mix of them in which it stands alone."""
        unknown = np.flatnonzero(~known & (equations != 0).any(axis=0))
        reduced = self._arithmetic.row_reduced(equations[:, unknown])
        alone = [row for row in np.argsort(reduced.pivots) if (reduced.matrix[row] != 0).sum() == 1]
        return unknown[[reduced.pivots[row] for row in alone]], reduced.mix[alone]

    def _by_inspection(self, known: Bools) -> Iterator[ZeroForce]:
        """Marks the bars as known. Each that is taken away may uncover another."""
        is_load = known.copy()
        waiting = list(range(len(self._acting)))
        while waiting:
            joint = waiting.pop(0)
            found, mixes = self._isolated(self._on_joints[joint], known)
            unloaded = self._arithmetic.product(mixes, self.loads[joint]) == 0
            bars = found[unloaded & (found < self.bars)]
            if len(bars):
                known[bars] = True
                yield ZeroForce(joint, bars, np.flatnonzero(self._acting[joint] & (~known | is_load)))
                waiting += np.flatnonzero(self._acting[:, bars].any(axis=1)).tolist()

    def _joint_by_joint(self, known: Bools, reactions_first: bool = False) -> Iterator[JointStep]:
        unused: Bools = np.asarray(self._acting[:, ~known].any(axis=1))
        while not known.all():
            stage = self._whole(known) if reactions_first else None
            stage = stage or self._easiest_joint(known) or self._whole(known) or self._rest(known)
            yield stage
            reactions_first = False
            known = known.copy()
            known[stage.found] = True
            if stage.kind in ("joint", "rest"):
                unused[stage.joints] = False
        for joint in np.flatnonzero(unused).tolist():
            yield self._at_joint("check", joint, known, np.zeros(0, dtype=int))

    def _at_joint(self, kind: str, joint: int, known: Bools, found: Ints) -> JointStep:
        axes = np.arange(self._dimension)
        return JointStep(kind, np.full(len(axes), joint), axes, self._on_joints[joint], known, found)

    def _easiest_joint(self, known: Bools) -> JointStep | None:
        """One that gives all its unknowns, and has the fewest; or else one that gives some."""
        counts = (self._acting & ~known).sum(axis=1)
        by_count = np.argsort(counts, kind="stable")
        partly = None
        for joint in by_count[counts[by_count] > 0].tolist():
            found, mixes = self._isolated(self._on_joints[joint], known)
            if len(found) == counts[joint]:
                return self._at_joint("joint", joint, known, found)
            if len(found) and partly is None:
                partly = self._across(joint, known, found, self._arithmetic.unit_rows(mixes))
        return partly

    def _across(self, joint: int, known: Bools, found: Ints, directions: Floats) -> JointStep:
        """Resolves at a joint across the unknown forces that it cannot give."""
        equations = self._arithmetic.product(directions, self._on_joints[joint])
        equations[:, np.setdiff1d(self.acting(joint, known), found)] = 0
        return JointStep(
            "across", np.full(len(found), joint), np.zeros_like(found), equations, known, found, directions
        )

    def _whole(self, known: Bools) -> JointStep | None:
        """The truss as one body, with moments about the support that has the most reactions."""
        pivot = int(self._acting[:, self.bars : self.unknowns].sum(axis=1).argmax())
        positions = self.working.model.nodes.coordinates[self.working.nodes]
        arms = self._arithmetic.total(positions, np.broadcast_to(-positions[pivot], positions.shape))
        axes = [*range(self._dimension), *_MOMENT_AXES[self._dimension]]
        mixes = np.array([self._rigid_motion(arms, axis)[:, : self._dimension].ravel() for axis in axes])
        equations = self._arithmetic.product(mixes, self._on_joints.reshape(-1, len(self.values)))
        equations[:, : self.bars] = 0  # each pulls equally on two joints, along one line
        found, _ = self._isolated(equations, known)
        if not len(found):
            return None
        return JointStep("whole", np.full(len(axes), pivot), np.array(axes), equations, known, found)

    def _rigid_motion(self, arms: Floats, axis: int) -> Floats:
        """(joints, 3): how much each component of a force adds to the sum along, or about, an axis."""
        motion = self._arithmetic.zeros(*arms.shape)
        if axis < 3:
            motion[:, axis] = 1
        else:
            first = (axis + 1) % 3
            second = (axis + 2) % 3
            motion[:, first] = -arms[:, second]
            motion[:, second] = arms[:, first]
        return motion

    def _rest(self, known: Bools) -> JointStep:
        """All the forces that are left, from the equations of several joints at once."""
        equations = self._on_joints.reshape(-1, len(self.values))
        rows = self._arithmetic.row_reduced(equations[:, ~known]).rows
        joints, axes = np.divmod(rows, self._dimension)
        return JointStep("rest", joints, axes, equations[rows], known, np.flatnonzero(~known))

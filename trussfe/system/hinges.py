"""Joint rotations that nothing resists and nothing depends on. They are set aside: they are not mechanisms."""

from typing import NamedTuple

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.numerics.joint_rows import JointRows
from trussfe.system.diaphragms import Ties


class Hinges(NamedTuple):
    idle: Bools  # (nodes, rotations): held in the analysis, one for each way of turning that strains nothing
    undetermined: Bools  # (nodes, rotations): rotations that therefore have no value
    undetermined_globally: Bools  # the same in global axes, where the other two are in the joints' axes
    loaded: Ints  # hinges with a moment applied to them


def attachments(geometry: Geometry, ties: Ties, joint_axes: Floats, beams: Ints) -> tuple[JointRows, Ints]:
    """A row, and its member, for each way in which turning a joint would turn more than a pin-ended member's shaft.

    The last rows have no member: they are the diaphragms', which turn their joints in plan.
    """
    model = geometry.model
    members = geometry.beams[beams]
    ends, joined = model.members.ends[members], ~model.members.releases[members][:, :, 3:]
    rotations = [dof - 3 for dof in model.dofs if dof >= 3]
    joined = joined & np.isin(np.arange(3), rotations)
    pinned, twists = ~(joined[:, :, 1] | joined[:, :, 2]), joined[:, 0, 0] & joined[:, 1, 0]
    shaft = twists & pinned[:, 0] & pinned[:, 1]
    joined[:, :, 0] &= ~pinned | (twists & ~shaft)[:, None]
    axes = np.einsum("mak,mejk->meaj", geometry.beam_axes[beams], joint_axes[ends])[..., rotations]
    beam, end, axis = np.nonzero(joined)
    alone = axes[beam, end, axis][:, None] * [[1], [0]]
    tied = np.unique(ties.nodes[ties.dof >= 3])
    in_plan = joint_axes[tied, :, model.up][:, None, rotations] * [[1], [0]]
    nodes = np.concatenate([ends[beam, end, None].repeat(2, axis=1), ends[shaft], tied[:, None].repeat(2, axis=1)])
    values = np.concatenate([alone, axes[shaft, :, 0] * [[-1], [1]], in_plan])
    return JointRows(nodes, values, len(joint_axes)), np.concatenate([members[beam], members[shaft]])


def find_hinges(
    geometry: Geometry, ties: Ties, joint_axes: Floats, supported: Bools, moments: Floats, absolute: Floats
) -> Hinges:
    """`supported` is (nodes, rotations); `moments` and their `absolute` sizes are (nodes, rotations, cases)."""
    model = geometry.model
    ends = model.members.ends[geometry.beams]
    loose = geometry.reached.copy()
    loose[ends[~model.members.releases[geometry.beams][:, :, 3:].any(axis=2)]] = False
    free = (loose[:, None] & ~supported).ravel()
    idle, undetermined, globally = np.zeros((3, *supported.shape), dtype=bool)
    loaded: Ints = np.zeros(0, dtype=int)
    if not free.any():
        return Hinges(idle, undetermined, globally, loaded)
    from trussfe.numerics.null_space import null_space

    rows, _ = attachments(geometry, ties, joint_axes, np.flatnonzero(loose[ends].any(axis=1)))
    applied = model.loads.forces.node[model.loads.forces.values[:, 3:].any(axis=1)]
    axes = joint_axes[:, -rows.width :, -rows.width :]
    while True:
        turns = null_space(rows, free)
        negligible = 1e-9 * _work(np.abs(turns.spread), turns.joints, np.abs(turns.joint_modes), absolute)
        driven = (np.abs(_work(turns.spread, turns.joints, turns.joint_modes, moments)) > negligible).sum(axis=1) > 0
        single = driven[turns.spread.shape[1] :]
        refused = single & np.isin(turns.joints, applied)
        loaded = np.union1d(loaded, turns.joints[refused])
        single &= ~refused
        idle.flat[turns.pivots[~driven]] = True  # a spin that a load drives stays free, to be found as a mechanism
        undetermined |= turns.moving.reshape(supported.shape)
        globally |= (
            norms(axes.transpose(0, 2, 1) @ turns.spread.reshape(*supported.shape, turns.spread.shape[1])) > 1e-9
        )
        np.logical_or.at(globally, turns.joints, np.abs(turns.joint_modes[:, None] @ axes[turns.joints])[:, 0] > 1e-9)
        free[turns.pivots] = False
        if turns.count == len(turns.pivots):
            return Hinges(idle, undetermined, globally, loaded)


def _work(spread: Floats, joints: Ints, joint_modes: Floats, moments: Floats) -> Floats:
    """(modes, cases), with the modes in the order of `NullSpace`."""
    of_spread = spread.T @ moments.reshape(len(spread), -1)
    return np.vstack([of_spread, np.einsum("jr,jrc->jc", joint_modes, moments[joints])])

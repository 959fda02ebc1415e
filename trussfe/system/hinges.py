"""Joint rotations that nothing resists and nothing depends on. They are set aside: they are not mechanisms."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.numerics.joint_rows import JointRows
from trussfe.system.diaphragms import Ties

if TYPE_CHECKING:
    from trussfe.numerics.null_space import NullSpace

_NEGLIGIBLE = 1e-9
_FIRST_NODE_ONLY = [[1], [0]]
_SECOND_LESS_FIRST = [[-1], [1]]


class Hinges(NamedTuple):
    idle: Bools  # (nodes, rotations): held in the analysis, one for each way of turning that strains nothing
    undetermined: Bools  # (nodes, rotations): rotations that therefore have no value
    undetermined_globally: Bools  # the same in global axes, where the other two are in the joints' axes
    loaded: Ints  # hinges with a moment applied to them


def attachments(
    geometry: Geometry, ties: Ties, spring_turns: JointRows, joint_axes: Floats, beams: Ints
) -> tuple[JointRows, Ints]:
    """A row, and its member, for each way in which turning a joint would turn more than a pin-ended member's shaft.

    An arm's rows are among them: to swing an arm moves its member, so that is no hinge.
    The last rows have no member: they are the diaphragms', which turn their joints in plan, and the `spring_turns`.
    """
    model = geometry.model
    members = geometry.beams[beams]
    ends = model.members.ends[members]
    rotations = [dof - 3 for dof in model.dofs if dof >= 3]
    # (beams, 2, 3): whether each end turns with its joint about each local axis.
    joined = ~model.members.releases[members][:, :, 3:] & np.isin(np.arange(3), rotations)
    is_pinned = ~(joined[:, :, 1] | joined[:, :, 2])
    twists = joined[:, 0, 0] & joined[:, 1, 0]
    is_shaft = twists & is_pinned[:, 0] & is_pinned[:, 1]
    joined[:, :, 0] &= ~is_pinned | (twists & ~is_shaft)[:, None]
    # (beams, 2, 3, rotations): the member's axes in those of the joint at each end.
    axes = np.einsum("mak,mejk->meaj", geometry.beam_axes[beams], joint_axes[ends])[..., rotations]

    beam, end, axis = np.nonzero(joined)
    end_nodes = ends[beam, end, None].repeat(2, axis=1)
    of_ends = axes[beam, end, axis][:, None] * _FIRST_NODE_ONLY
    of_shafts = axes[is_shaft, :, 0] * _SECOND_LESS_FIRST
    tied = np.unique(ties.nodes[ties.dof >= 3])
    of_ties = joint_axes[tied, :, model.up][:, None, rotations] * _FIRST_NODE_ONLY

    nodes = [end_nodes, ends[is_shaft]]
    values = [of_ends, of_shafts]
    owners = [members[beam], members[is_shaft]]
    if geometry.arms:
        arms = geometry.arms
        roots = model.members.ends[arms.member, arms.end].repeat(2)
        swings = np.einsum("rjk,rk->rj", joint_axes[roots], arms.across().reshape(-1, 3))
        nodes.append(roots[:, None].repeat(2, axis=1))
        values.append(swings[:, None, rotations] * _FIRST_NODE_ONLY)
        owners.append(arms.member.repeat(2))
    nodes += [tied[:, None].repeat(2, axis=1), spring_turns.nodes]
    values += [of_ties, spring_turns.values]
    return JointRows(np.concatenate(nodes), np.concatenate(values), len(joint_axes)), np.concatenate(owners)


def find_hinges(
    geometry: Geometry,
    ties: Ties,
    spring_turns: JointRows,
    joint_axes: Floats,
    supported: Bools,
    moments: Floats,
    absolute: Floats,
) -> Hinges:
    """`supported` is (nodes, rotations); `moments` and their `absolute` sizes are (nodes, rotations, cases)."""
    model = geometry.model
    ends = model.members.ends[geometry.beams]
    is_rigidly_joined = ~model.members.releases[geometry.beams][:, :, 3:].any(axis=2)
    is_loose = geometry.reached.copy()
    is_loose[ends[is_rigidly_joined]] = False
    free = (is_loose[:, None] & ~supported).ravel()
    idle, undetermined, globally = np.zeros((3, *supported.shape), dtype=bool)
    loaded: Ints = np.zeros(0, dtype=int)
    if not free.any():
        return Hinges(idle, undetermined, globally, loaded)
    from trussfe.numerics.null_space import null_space

    rows, _ = attachments(geometry, ties, spring_turns, joint_axes, np.flatnonzero(is_loose[ends].any(axis=1)))
    forces = model.loads.forces
    nodes_with_moments = forces.node[forces.values[:, 3:].any(axis=1)]
    axes = joint_axes[:, -rows.width :, -rows.width :]
    while True:
        turns = null_space(rows, free)
        is_driven = _is_driven(turns, moments, absolute)
        joint_is_driven = is_driven[turns.spread.shape[1] :]  # a view
        is_loaded_hinge = joint_is_driven & np.isin(turns.joints, nodes_with_moments)
        loaded = np.union1d(loaded, turns.joints[is_loaded_hinge])
        joint_is_driven[is_loaded_hinge] = False
        idle.flat[turns.pivots[~is_driven]] = True  # a spin that a load drives stays free, to be found as a mechanism
        undetermined |= turns.moving.reshape(supported.shape)
        globally |= _moving_globally(turns, axes)
        free[turns.pivots] = False
        if turns.count == len(turns.pivots):  # otherwise there are more than one search returns
            return Hinges(idle, undetermined, globally, loaded)


def _is_driven(turns: "NullSpace", moments: Floats, absolute: Floats) -> Bools:
    """For each way of turning, whether the moments of any case do work on it."""
    work = _work(turns.spread, turns.joints, turns.joint_modes, moments)
    scale = _work(np.abs(turns.spread), turns.joints, np.abs(turns.joint_modes), absolute)
    return np.count_nonzero(np.abs(work) > _NEGLIGIBLE * scale, axis=1) > 0


def _work(spread: Floats, joints: Ints, joint_modes: Floats, moments: Floats) -> Floats:
    """(modes, cases), with the modes in the order of `NullSpace`."""
    of_spread = spread.T @ moments.reshape(len(spread), -1)
    return np.vstack([of_spread, np.einsum("jr,jrc->jc", joint_modes, moments[joints])])


def _moving_globally(turns: "NullSpace", axes: Floats) -> Bools:
    """(nodes, rotations): the rotations about the global axes that take part in any of the turns."""
    by_node = turns.spread.reshape(*axes.shape[:2], turns.spread.shape[1])
    moving = norms(axes.transpose(0, 2, 1) @ by_node) > _NEGLIGIBLE
    of_joints = (turns.joint_modes[:, None] @ axes[turns.joints])[:, 0]
    np.logical_or.at(moving, turns.joints, np.abs(of_joints) > _NEGLIGIBLE)
    return moving

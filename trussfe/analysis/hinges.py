"""Joint rotations that nothing resists and nothing depends on. They are set aside: they are not mechanisms."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.matrices import JointRows
from trussfe.analysis.null_space import null_space
from trussfe.elements.arrays import peaks
from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints


class Hinges(NamedTuple):
    idle: Bools  # (nodes, rotations): held in the analysis, one for each way of turning that strains nothing
    undetermined: Bools  # (nodes, rotations): rotations that therefore have no value
    loaded: Ints  # hinges with a moment applied to them


def attachments(geometry: Geometry, joint_axes: Floats, beams: Ints) -> tuple[JointRows, Ints]:
    """A row, and its member, for each way in which turning a joint would turn more than a pin-ended member's shaft."""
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
    nodes = np.concatenate([ends[beam, end, None].repeat(2, axis=1), ends[shaft]])
    values = np.concatenate([alone, axes[shaft, :, 0] * [[-1], [1]]])
    return JointRows(nodes, values, len(joint_axes)), np.concatenate([members[beam], members[shaft]])


def find_hinges(geometry: Geometry, joint_axes: Floats, supported: Bools, moments: Floats) -> Hinges:
    """`supported` is (nodes, rotations) and `moments` (nodes, rotations, cases), both in the joints' axes."""
    model = geometry.model
    ends = model.members.ends[geometry.beams]
    loose = geometry.reached.copy()
    loose[ends[~model.members.releases[geometry.beams][:, :, 3:].any(axis=2)]] = False
    free = (loose[:, None] & ~supported).ravel()
    idle, undetermined = np.zeros_like(free), np.zeros_like(free)
    loaded: Ints = np.zeros(0, dtype=int)
    if free.any():
        rows, _ = attachments(geometry, joint_axes, np.flatnonzero(loose[ends].any(axis=1)))
        flat = moments.reshape(len(free), -1)
        negligible = 1e-9 * peaks(flat)
        applied = model.loads.forces.node[model.loads.forces.values[:, 3:].any(axis=1)]
        while True:
            turns = null_space(rows, free)
            work = np.vstack([turns.spread.T @ flat, np.einsum("jr,jrc->jc", turns.joint_modes, moments[turns.joints])])
            driven = (np.abs(work) > negligible).sum(axis=1) > 0
            single = driven[turns.spread.shape[1] :]
            refused = single & np.isin(turns.joints, applied)
            loaded = np.union1d(loaded, turns.joints[refused])
            single &= ~refused
            idle[turns.pivots[~driven]] = True  # a spin that a load drives stays free, to be found as a mechanism
            undetermined |= turns.moving
            free[turns.pivots] = False
            if turns.count == len(turns.pivots):
                break
    return Hinges(idle.reshape(supported.shape), undetermined.reshape(supported.shape), loaded)

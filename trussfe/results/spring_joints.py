"""How springs between nodes count when spans and buckling lengths are found: as joints, or as supports."""

from dataclasses import replace

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import Floats, Ints, Model, Supports
from trussfe.model.structure import Springs
from trussfe.numerics.arrays import norms
from trussfe.numerics.grouping import connected_parts

SHORT = 0.1  # of the shortest member at its nodes: a bearing or a connection, and no hanger


def with_springs_as_joints(geometry: Geometry, springs: Springs, for_buckling: bool) -> Model:
    """The model without its springs. Only the way in which things meet is meant to be read from it.

    A short spring between members makes one joint of its nodes. Against buckling it must resist every translation.
    Any other spring supports one node if the other has a support.
    """
    model = geometry.model
    start, end = springs.ends.T
    has_member = np.bincount(model.members.ends.ravel(), minlength=len(model.nodes.ids)) > 0
    lengths = norms(model.nodes.coordinates[end] - model.nodes.coordinates[start])
    is_short = lengths <= SHORT * geometry.shortest_at_joints()[springs.ends].min(axis=1)
    resists = springs.stiffness[:, [dof for dof in model.dofs if dof < 3]] != 0
    is_firm = resists.all(axis=1) if for_buckling else resists.any(axis=1)
    is_ground = ~has_member & np.isin(np.arange(len(has_member)), model.supports.node)
    joins = is_short & is_firm & ~is_ground[springs.ends].any(axis=1)

    joint = connected_parts(springs.ends[joins], len(has_member))
    return replace(
        model,
        members=replace(model.members, ends=joint[model.members.ends]),
        supports=_supports_at(joint, model.supports, springs.ends[~joins], springs.stiffness[~joins]),
        diaphragms=replace(model.diaphragms, node=joint[model.diaphragms.node]),
        springs=None,
    )


def _supports_at(joint: Ints, supports: Supports, ends: Ints, stiffness: Floats) -> Supports:
    """One for each joint that has any, with the springs that lead from it to a supported node."""
    count = len(joint)
    acts = np.zeros((count, 6), dtype=bool)
    acts[supports.node] = supports.held | (supports.springs != 0)
    held = np.zeros((count, 6), dtype=bool)
    np.logical_or.at(held, joint[supports.node], supports.held)
    springs = np.zeros((count, 6))
    np.add.at(springs, joint[supports.node], supports.springs)
    for near, far in ends.T, ends.T[::-1]:
        np.add.at(springs, joint[near], np.where(acts[far], stiffness, 0))
    axes = np.tile(np.eye(3), (count, 1, 1))
    axes[joint[supports.node]] = supports.axes

    held |= np.isinf(springs)
    springs[held] = 0
    nodes = np.flatnonzero(held.any(axis=1) | springs.any(axis=1))
    return Supports(nodes, held[nodes], springs[nodes], axes[nodes], pushes_only=np.zeros(len(nodes), dtype=bool))

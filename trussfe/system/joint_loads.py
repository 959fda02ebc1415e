"""What the loads put on the joints. Every sum is (columns, cases), in global axes.

`each` is applied to every term of a sum: `signed` gives the load itself, and `np.abs` the scale of its round-off.
"""

from collections.abc import Callable

import numpy as np

from trussfe.elements.geometry import Geometry, to_global
from trussfe.elements.span_loads import BarShares
from trussfe.model import Floats, Ints, Model
from trussfe.numerics.arrays import sum_by

OnEachTerm = Callable[[Floats], Floats]


def signed(terms: Floats) -> Floats:
    return terms


def has_member_loads(model: Model) -> bool:
    """Whether any load reaches the joints by way of a member."""
    loads = model.loads
    if loads.distributed_moments:
        return True
    if model.members.foundation is not None and len(loads.strains.member):  # a bed resists what heat does
        return True
    return bool(len(loads.distributed.member) or len(loads.points.member) or loads.self_weight.any())


def summed_at_joints(geometry: Geometry, case: Ints, node: Ints, values: Floats) -> Floats:
    """Of rows that each have a case, a node, and three or six components."""
    model = geometry.model
    case_count = len(model.loads.cases)
    node_count = len(model.nodes.ids)
    slots = node * case_count + case
    sums = np.zeros((node_count, len(model.dofs), case_count), geometry.dtype)
    for place, dof in enumerate(model.dofs):
        if dof < values.shape[1] and values[:, dof].any():
            sums[:, place] = sum_by(slots, values[:, dof], node_count * case_count).reshape(-1, case_count)
    return sums.reshape(-1, case_count)


def from_bars(geometry: Geometry, shares: BarShares, each: OnEachTerm) -> Floats:
    """The loads between the ends of the bars."""
    cases = shares.case.repeat(2)
    ends = geometry.model.members.ends.take(shares.member, axis=0).ravel()
    loads = summed_at_joints(geometry, cases, ends, each(shares.forces.reshape(-1, 3)))
    if geometry.arms:
        couples = geometry.arms.couples(shares.member, shares.forces, each)
        loads += summed_at_joints(geometry, cases, ends, couples.reshape(-1, 6))
    return loads


def from_beams(geometry: Geometry, fixed_end_forces: Floats, each: OnEachTerm) -> Floats:
    """The loads between the ends of the bending members, from their (cases, beams, 2, 6) fixed-end forces."""
    case, beam = np.nonzero(fixed_end_forces.any(axis=(2, 3)))
    members = geometry.beams[beam]
    cases = case.repeat(2)
    ends = geometry.model.members.ends[members].ravel()
    local = -fixed_end_forces[case, beam].reshape(-1, 12)
    on_joints = to_global(each(geometry.beam_axes[beam]), each(local))
    loads = summed_at_joints(geometry, cases, ends, on_joints.reshape(-1, 6))
    if geometry.arms:
        couples = geometry.arms.couples(members, on_joints.reshape(-1, 2, 6)[:, :, :3], each)
        loads += summed_at_joints(geometry, cases, ends, couples.reshape(-1, 6))
    return loads

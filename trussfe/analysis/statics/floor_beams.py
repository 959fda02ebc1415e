"""A diaphragm takes the axial force of the members that lie in it. Beside a brace, that force is a main one."""

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solution import Solution
from trussfe.elements.deformations import STRETCH
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import max_norms, sum_by
from trussfe.system.diaphragms import members_within

# Of the greatest axial force in a case. A column that leans a little, or a brace that only shortens with the columns
# beside it, pushes on a floor by less.
MAIN_FORCE = 0.05
LEAST_SLOPE = 1e-3  # a member with less is level

DIAPHRAGM_TAKES_AXIAL_FORCE = MessageKind(
    "diaphragm-takes-axial-force",
    "note",
    "A brace or a rafter pushes along a member in a diaphragm, but the diaphragm takes that force.",
)


def floor_beam_notes(solution: Solution) -> list[Message]:
    """One at most, for all the floors and cases."""
    members = solution.system.model.members
    pushed = pushed_floor_beams(solution, list(range(solution.forces.shape[1])))
    if not len(pushed):
        return []
    text = (
        f"braces or other sloping members push along {named_rows('member', members.ids, pushed, 4)}, but a diaphragm "
        "takes that axial force, so the results leave it out; if the members must carry it, and not the floor, "
        "take the nodes where the braces meet them out of the diaphragm"
    )
    return [Message(DIAPHRAGM_TAKES_AXIAL_FORCE, text)]


def pushed_floor_beams(solution: Solution, cases: list[int]) -> Ints:
    """The members in a diaphragm that a sloping member pushes along in these cases, the most pushed first."""
    system = solution.system
    members = system.model.members
    within = np.flatnonzero(members_within(system.ties))
    if not len(within) or not cases:
        return within[:0]
    rows = np.flatnonzero(system.deformations.kind == STRETCH)
    axial_forces = np.zeros((len(members.ids), len(cases)))
    axial_forces[system.deformations.member[rows]] = np.nan_to_num(solution.forces[rows][:, cases])
    least = np.maximum(MAIN_FORCE * max_norms(axial_forces), 1e-6 * np.nan_to_num(solution.force_scale[cases]))

    pushes = _pushes_on_joints(solution, axial_forces)
    directions = system.geometry.directions[within]
    along = np.abs(np.einsum("mejc,mj->mec", pushes[members.ends[within]], directions)).max(axis=1)
    greatest = np.where(along > least, along, 0).max(axis=1)
    if not greatest.any():
        return within[:0]
    pushed = np.flatnonzero(greatest)
    return within[pushed[np.argsort(-(greatest[pushed] / greatest.max()).round(4), kind="stable")]]


def _pushes_on_joints(solution: Solution, axial_forces: Floats) -> Floats:
    """(nodes, 3, cases): the horizontal sum of these (members, cases) forces, over the sloping members."""
    system = solution.system
    level_parts = system.geometry.directions * (1 - np.eye(3)[system.model.up])
    rises = np.abs(system.geometry.directions[:, system.model.up])
    sloping = np.flatnonzero(level_parts.any(axis=1) & (rises > LEAST_SLOPE))
    pulls = level_parts[sloping, :, None] * axial_forces[sloping, None]
    start, end = system.model.members.ends[sloping].T
    return sum_by(start, pulls, system.shape[0]) - sum_by(end, pulls, system.shape[0])

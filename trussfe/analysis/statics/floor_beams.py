"""A diaphragm takes the axial force of the members that lie in it. Beside a brace, that force is a main one."""

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solution import Solution
from trussfe.elements.deformations import STRETCH
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import max_norms, sum_by
from trussfe.system.assembly import System
from trussfe.system.diaphragms import members_within

# Of the greatest axial force in a case. A column that leans a little, or a brace that only shortens with the columns
# beside it, pushes on a floor by less.
MAIN_FORCE = 0.05
MAIN_STRESS = (
    0.05  # of its yield stress: what the floor beam of a tall building cannot spare, whatever the columns carry
)
LEAST_SLOPE = 1e-3  # a member with less is level

DIAPHRAGM_TAKES_AXIAL_FORCE = MessageKind(
    "diaphragm-takes-axial-force",
    "note",
    "A brace or a rafter pushes along a member in a diaphragm, but the diaphragm takes that force.",
)


def floor_beam_notes(solution: Solution) -> list[Message]:
    """One at most, for all the floors and cases. With a code, a load case never acts alone."""
    model = solution.system.model
    members = model.members
    cases = model.cases.standing()
    pushed = pushed_floor_beams(solution, model.cases.combinations(cases) if model.load_code else cases)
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
    if not len(system.ties.dof) or not cases:
        return np.zeros(0, int)
    forces = axial_forces(solution, np.array(cases))
    round_off = 1e-6 * np.nan_to_num(solution.force_scale[cases])
    return most_pushed(system, np.abs(pushes_along_floors(system, forces)), max_norms(forces), round_off)


def axial_forces(solution: Solution, cases: Ints) -> Floats:
    """(members, cases)."""
    deformations = solution.system.deformations
    rows = np.flatnonzero(deformations.kind == STRETCH)
    forces = np.zeros((solution.system.geometry.member_count, len(cases)))
    forces[deformations.member[rows]] = np.nan_to_num(solution.forces[rows][:, cases])
    return forces


def pushes_along_floors(system: System, forces: Floats) -> Floats:
    """(members in a diaphragm, 2 ends, cases): what the sloping members push with, from the `axial_forces`."""
    within = np.flatnonzero(members_within(system.ties))
    pushes = _pushes_on_joints(system, forces)[system.model.members.ends[within]]
    return np.einsum("mejc,mj->mec", pushes, system.geometry.directions[within])


def most_pushed(system: System, pushes: Floats, greatest_forces: Floats, round_off: Floats) -> Ints:
    """The members for which the sizes of the `pushes_along_floors` are a main force. The other two are by case."""
    within = np.flatnonzero(members_within(system.ties))
    members = system.model.members
    squash_loads = (members.A * members.properties["yield_stress"])[within]
    least = np.fmin(MAIN_FORCE * greatest_forces, MAIN_STRESS * squash_loads[:, None])
    along = pushes.max(axis=1)
    greatest = np.where(along > np.maximum(least, round_off), along, 0).max(axis=1)
    if not greatest.any():
        return within[:0]
    pushed = np.flatnonzero(greatest)
    return within[pushed[np.argsort(-(greatest[pushed] / greatest.max()).round(4), kind="stable")]]


def _pushes_on_joints(system: System, forces: Floats) -> Floats:
    """(nodes, 3, cases): the horizontal sum of these (members, cases) forces, over the sloping members."""
    level_parts = system.geometry.directions * (1 - np.eye(3)[system.model.up])
    rises = np.abs(system.geometry.directions[:, system.model.up])
    sloping = np.flatnonzero(level_parts.any(axis=1) & (rises > LEAST_SLOPE))
    pulls = level_parts[sloping, :, None] * forces[sloping, None]
    start, end = system.model.members.ends[sloping].T
    return sum_by(start, pulls, system.shape[0]) - sum_by(end, pulls, system.shape[0])

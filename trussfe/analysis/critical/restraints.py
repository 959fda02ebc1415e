"""Which modes of a space model its `lateral_restraints` would stop. They are no part of its stiffness."""

import numpy as np

from trussfe.analysis.eigen.buckling import BucklingMode
from trussfe.analysis.naming import named_rows
from trussfe.messages import Message, MessageKind
from trussfe.model.steel import NO_FLANGE

STOPPED = 0.05  # of the greatest movement of the members that buckle: a restraint stops a mode that moves it more
_PLACES = np.linspace(0, 1, 41)

RESTRAINTS_LEFT_OUT = MessageKind(
    "restraints-left-out", "note", "A space model would buckle in a mode that its `lateral_restraints` stop."
)


def is_stopped(mode: BucklingMode) -> bool:
    """Whether a member that buckles in it moves along its local z where it is held."""
    geometry = mode.shape.system.geometry
    table = geometry.model.steel.restraints
    if table is None or geometry.model.dimension < 3:
        return False
    rows = np.flatnonzero(np.isin(table.member, mode.members) & (table.flange != NO_FLANGE))
    if not len(rows):
        return False
    members = table.member[rows]
    curves = mode.shape.curves(_PLACES)
    sideways = np.einsum("rpi,ri->rp", curves[members], geometry.axes(members)[:, 2])
    is_at_end = table.node[rows] == geometry.model.members.ends[members, 1]
    shares = np.where(table.node[rows] >= 0, is_at_end, table.at[rows] / geometry.flexible_lengths[members])
    weights = (1 - np.abs(shares[:, None] - _PLACES) / _PLACES[1]).clip(0)
    moved = np.where(np.isnan(shares), np.abs(sideways).max(axis=1), np.abs((weights * sideways).sum(axis=1)))
    return bool(moved.max() > STOPPED * np.abs(curves[mode.members]).max())


def restraints_note(case_name: str, mode: BucklingMode) -> Message:
    members = named_rows("member", mode.shape.system.model.members.ids, mode.members, 4)
    text = (
        f"this analysis leaves out the lateral_restraints. Without them, {members} would buckle at {mode.factor:.3g} "
        f"times the loads of case {case_name}; `trussfe design` checks the buckling between them"
    )
    return Message(RESTRAINTS_LEFT_OUT, text)

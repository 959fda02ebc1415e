"""What a static analysis needs from the model, and what it says where that is missing."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.elements.deformations import RIGIDITIES
from trussfe.errors import ModelError
from trussfe.messages import Message, MessageKind
from trussfe.model import Model
from trussfe.system.assembly import System

MOST_PROBLEMS = 10
_HOW_TO_GIVE = {"EA": "E and A, or EA", "GJ": "J, with G or nu", "EIz": "E and I, or EI", "EIy": "E and Iy"}
_AGAINST_BEDS = ("EA", "EIz", "EIy")  # by local axis

SOLVED_BY_STATICS = MessageKind(
    "solved-by-statics",
    "note",
    "No member has a stiffness, so the forces come from equilibrium alone and there are no displacements.",
)
STIFFNESS_MISSING = MessageKind(
    "stiffness-missing", "warning", "Some members have no stiffness, so there are no displacements."
)


class _MissingRigidity(NamedTuple):
    place: str  # of the first member that lacks it
    what: str  # such as `no EA for member AB`
    remedy: str


def refuse_unknown_weights(model: Model) -> None:
    """Self-weight needs every member's weight. Only a member that is still to be sized gets this far without one."""
    if not model.loads.self_weight.any():
        return
    members = model.members
    unknown = np.flatnonzero(np.isnan(members.weight)).tolist()
    if unknown:
        raise ModelError(
            f"{members.places[unknown[0]]}: self_weight needs a section or A for "
            f"{named_rows('member', members.ids, unknown)}; give one, or let `trussfe size --save` choose it"
        )


def refuse_beds_without_stiffness(model: Model) -> None:
    """How a bed pushes depends on the member's stiffness, even where its joints would not need that."""
    members = model.members
    for direction in members.bed_directions:
        rigidity = _AGAINST_BEDS[direction]
        has_bed = members.bed_moduli(np.arange(len(members.ids)), direction) > 0
        unknown = np.flatnonzero(has_bed & np.isnan(members.array(rigidity))).tolist()
        if unknown:
            raise ModelError(
                f"{members.places[unknown[0]]}: the push of a foundation depends on stiffness, and there is no "
                f"{rigidity} for {named_rows('member', members.ids, unknown)}; give {_HOW_TO_GIVE[rigidity]}"
            )


def refuse_moments_on_hinges(system: System) -> None:
    if not len(system.hinges.loaded):
        return
    model = system.model
    loads = model.loads.forces
    has_moment = loads.values[:, 3:].any(axis=1)
    rows = np.flatnonzero(np.isin(loads.node, system.hinges.loaded) & has_moment)
    problems = [
        f"{loads.places[row]}: node {model.nodes.ids[loads.node[row]]} is a hinge, so nothing can resist "
        "this moment; put it on a member's end (`member` and `at`), or remove a release"
        for row in rows[:MOST_PROBLEMS].tolist()
    ]
    raise ModelError(*problems)


def by_statics_message(system: System) -> Message:
    """Why there are no displacements. Raises `ModelError` if the forces depend on the stiffness that is missing."""
    missing = _missing_rigidities(system)
    degree = system.B.shape[0] - int(system.free.sum())
    if degree:
        why = f"the structure is statically indeterminate (degree {degree}), so its forces depend on stiffness"
        problems = [f"{each.place}: {why}, and there is {each.what}; give {each.remedy}" for each in missing]
        raise ModelError(*problems)

    none_is_given = np.isnan(system.k[: system.member_rows]).all()
    kind = SOLVED_BY_STATICS if none_is_given else STIFFNESS_MISSING
    details = "; ".join(f"there is {each.what} (give {each.remedy})" for each in missing)
    return Message(kind, f"solved by statics, without displacements: {details}")


def _missing_rigidities(system: System) -> list[_MissingRigidity]:
    members = system.model.members
    rows = np.flatnonzero(np.isnan(system.k[: system.member_rows]))
    rigidity_of_rows = np.array(RIGIDITIES)[system.deformations.kind[rows]]
    missing = []
    for rigidity, remedy in _HOW_TO_GIVE.items():
        lacking = np.unique(system.deformations.member[rows[rigidity_of_rows == rigidity]]).tolist()
        if not lacking:
            continue
        if rigidity == "EA" and system.model.type == "frame":
            remedy += ", or `EA: rigid` to neglect stretching, as hand methods do"
        what = f"no {rigidity} for {named_rows('member', members.ids, lacking)}"
        missing.append(_MissingRigidity(members.places[lacking[0]], what, remedy))
    return missing

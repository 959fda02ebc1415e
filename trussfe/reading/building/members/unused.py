"""Names the properties that are typed for a member, but that it or the model's type cannot use."""

import numpy as np

from trussfe.errors import listed
from trussfe.messages import MessageKind
from trussfe.model import Bools
from trussfe.reading.building.members.properties import ABSENT, OWN, MemberProperties
from trussfe.reading.layout.misnomers import SOIL

UNUSED_PROPERTY = MessageKind(
    "unused-property", "note", "A property has no effect on this type of member, or in this type of model."
)
K_AS_SOIL = MessageKind("k-as-soil", "warning", "`k` is a member's axial stiffness, but may be meant as that of soil.")
IDLE_WEAK_AXIS = MessageKind(
    "idle-weak-axis", "warning", "A member has its own Iy, but it bends in a plane, with an I that is not its own."
)

_OUT_OF_PLANE = ("J", "GJ", "Asz", "GAz")
_OF_BENDING = (*_OUT_OF_PLANE, "Asy", "GAy")
_RIGIDITIES = (*_OF_BENDING, "EA", "k", "EI", "EIy", "I", "Iy")


def check_unused(properties: MemberProperties, is_bar: Bools, is_rigid: Bools) -> None:
    """Sections and materials list much that one model does not need, so only members and defaults are judged."""
    geometry = properties.columns.geometry
    bends = ~is_bar & ~is_rigid
    _check_k(properties, bends)
    _note(properties, _RIGIDITIES, is_rigid, "a rigid member does not deform")
    _note(properties, _OF_BENDING, is_bar & ~is_rigid, "a bar is pinned, and only stretches")
    if geometry.dimension < 3:
        _check_weak_axis(properties, bends)
        _note(properties, _OUT_OF_PLANE, bends, f"a {geometry.kind} moves only in its plane")
    if geometry.type == "beam":
        _note(properties, ("EA",), bends, "a beam has no axial force; for that, use 'type: frame'")


def _typed_for(properties: MemberProperties, name: str, members: Bools) -> Bools:
    """Those of `members` for which the property is typed. A default counts if the model has no other members."""
    columns = properties.columns
    is_typed = members & columns.table.given(name)
    if name in columns.defaults.names and members.all():
        is_typed = members
    return is_typed & np.isfinite(properties.found[name].value)


def _note(properties: MemberProperties, names: tuple[str, ...], members: Bools, reason: str) -> None:
    columns = properties.columns
    typed = {name: _typed_for(properties, name, members) for name in names if columns.has(name)}
    unused = [name for name in typed if typed[name].any()]
    if unused:
        which = np.any(list(typed.values()), axis=0)
        _, members_named = columns.named(which)
        place = columns.place(unused[0], int(typed[unused[0]].argmax()))
        verb = "is" if len(unused) == 1 else "are"
        columns.report.add(UNUSED_PROPERTY, place, f"{listed(unused)} {verb} not used in {members_named}: {reason}")


def _check_k(properties: MemberProperties, bends: Bools) -> None:
    """In a frame, `k` is doubtful where it replaces the axial stiffness that a bending member has already."""
    if not properties.has("k"):
        return
    found = properties.found
    has_k = bends & np.isfinite(found["k"].value)
    if properties.columns.geometry.type == "beam":
        effect = "which a beam does not use"
    else:
        has_k &= np.minimum(found["A"].level, found["EA"].level) < ABSENT
        effect = "and is meant for a member of 'type: bar'"
    if has_k.any():
        _, names = properties.columns.named(has_k)
        table, row = properties.origin("k", int(has_k.argmax()))
        text = f"k in {names} is the axial stiffness EA/L, {effect}; {SOIL}"
        properties.report.add(K_AS_SOIL, table.place("k", row), text)


def _check_weak_axis(properties: MemberProperties, bends: Bools) -> None:
    found = properties.found
    if not properties.columns.has("Iy") and not properties.columns.has("EIy"):
        return
    strong_level = np.minimum(found["I"].level, found["EI"].level)
    weak_level = np.minimum(found["Iy"].level, found["EIy"].level)
    is_idle = bends & (weak_level == OWN) & (strong_level > OWN) & (strong_level < ABSENT)
    if is_idle.any():
        place, names = properties.columns.named(is_idle)
        properties.report.add(
            IDLE_WEAK_AXIS,
            place,
            f"Iy does not resist bending in the plane, so the I of the section or the defaults does so in {names}; "
            "European tables call the strong axis y, but here it has I, so give I beside it or in its place",
        )

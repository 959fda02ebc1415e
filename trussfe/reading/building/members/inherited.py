"""A member that has its own area has its own section, and the properties of another section do not go with it."""

from typing import Any

import numpy as np

from trussfe.errors import listed
from trussfe.messages import MessageKind
from trussfe.model import Bools
from trussfe.model.properties import FOR_STRENGTH, SECTION_PROPERTIES
from trussfe.model.rigidities import DIRECT_RIGIDITIES
from trussfe.reading.building.members.given import is_another
from trussfe.reading.building.members.properties import ABSENT, DEFAULT, OWN, SHARED, MemberProperties

NOT_INHERITED = MessageKind(
    "not-inherited", "note", "A bar has its own area, so it does not take the I of the default section."
)
MIXED_SECTIONS = MessageKind(
    "mixed-sections", "warning", "A member has some properties of its own, and takes others from a different section."
)

_IN_A_PLANE = ("I", "Wel_z", "Asy")  # what a member needs to bend in the plane of the model
_NET_AREA = 0.5  # of a section's area: holes and local buckling seldom take away more
_STIFFENED = 10  # times a section's area: an old way to neglect axial deformation


def settle_inherited(properties: MemberProperties, is_bar: Bools, is_rigid: Bools) -> None:
    """Forgets what a member would take from another section, or warns of it where its stiffness needs it."""
    area = properties.found["A"]
    if properties.values.samples or not properties.has("A"):
        return
    in_space = properties.columns.geometry.dimension == 3
    mixed = {}
    for name in SECTION_PROPERTIES:
        if name == "A" or not properties.has(name):
            continue
        level = properties.found[name].level
        is_inherited = (area.level < level) & (level < ABSENT)
        if not np.count_nonzero(is_inherited):
            continue
        is_inherited = is_inherited & np.isfinite(area.value) & np.isfinite(properties.found[name].value) & ~is_rigid
        is_needed = ~is_bar & (in_space or name in _IN_A_PLANE)
        if name in FOR_STRENGTH:
            _settle(properties, name, is_inherited, np.zeros_like(is_bar))
        else:
            mixed[name] = _settle(properties, name, is_inherited & ~_is_beaten(properties, name), is_needed)
    if in_space:
        _add_those_beside_another_inertia(mixed, properties, ~is_bar & ~is_rigid)
    _warn(mixed, properties)


def _settle(properties: MemberProperties, name: str, is_inherited: Bools, is_needed: Bools) -> Bools:
    """Returns the members that keep this property, though it can hardly be theirs."""
    level = properties.found[name].level
    area = properties.found["A"].value
    other_area = properties.given_at("A", level)
    by_default = (level == DEFAULT) | properties.sections.by_default
    is_foreign = is_inherited & by_default & is_another(area, other_area) & np.isfinite(other_area)
    is_whole_section = (level == SHARED) | (properties.found["shape"].level == level)

    dropped = is_foreign & ~is_needed
    if dropped.any():
        properties.forget(name, dropped)
        if name == "I":
            properties.forget("shape", dropped & (properties.found["shape"].level == level))
            place, names = properties.columns.named(dropped)
            text = f"the default section has another area than {names}, so its I is not used there; for buckling, "
            properties.report.add(NOT_INHERITED, place, f"{text}give I beside A, or give a shape")
    is_far_smaller = is_inherited & (area < _NET_AREA * other_area) & np.isfinite(other_area)
    is_other_section = is_foreign & is_whole_section & (area < _STIFFENED * other_area)
    return (is_far_smaller | is_other_section) & ~dropped


def _is_beaten(properties: MemberProperties, name: str) -> Any:
    """Whether a rigidity that is given directly, such as EI, stands in place of this property."""
    for rigidity in DIRECT_RIGIDITIES:
        if rigidity.of_section == name:
            return properties.found[rigidity.direct].level < properties.found[name].level
    return np.False_


def _add_those_beside_another_inertia(mixed: dict[str, Bools], properties: MemberProperties, bends: Bools) -> None:
    """A member with its own I is not of the default section either."""
    inertia = properties.found["I"]
    if not properties.has("shape") or not np.count_nonzero(inertia.level == OWN):
        return
    for name in ("Iy", "J"):
        value, level = properties.found[name]
        by_default = (level == properties.found["shape"].level) & ((level == DEFAULT) | properties.sections.by_default)
        is_foreign = by_default & (inertia.level == OWN) & is_another(inertia.value, properties.given_at("I", level))
        is_used = bends & np.isfinite(value) & ~_is_beaten(properties, name)
        mixed[name] = mixed.get(name, np.False_) | (is_foreign & is_used)


def _warn(mixed: dict[str, Bools], properties: MemberProperties) -> None:
    taken = [name for name, members in mixed.items() if members.any()]
    if not taken:
        return
    place, names = properties.columns.named(np.any([mixed[name] for name in taken], axis=0))
    properties.report.add(
        MIXED_SECTIONS,
        place,
        f"two different sections are mixed in {names}: its own values, and the {listed(taken)} of its section or of "
        "the defaults; give it those too, or a section of its own, or 'type: bar' if it does not bend",
    )

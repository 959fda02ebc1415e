"""The rows of members and sections. What a section has no stiffness for is released, and is called rigid."""

from collections import defaultdict
from collections.abc import Set

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import DOFS
from trussfe.reading.formats.programs.nastran.contents import DeckContents
from trussfe.reading.formats.programs.nastran.elements import DeckMember
from trussfe.reading.formats.programs.nastran.grids import ROTATIONS
from trussfe.reading.formats.programs.nastran.properties import ElementProperty
from trussfe.reading.formats.programs.rows import ImportedRows, Row, vector_text
from trussfe.reading.formats.programs.vertical import orientations
from trussfe.reading.tables.report import Report

SHAPE_CONSTANTS = MessageKind(
    "nastran-shape-constants",
    "note",
    "A PBARL or PBEAML gets a J and shear factors that may differ from those of your NASTRAN.",
)


def add_members(deck: DeckContents, weight: float, rows: ImportedRows, report: Report) -> None:
    """`weight` is that of a unit of the deck's mass, or 0 if the deck says nothing of mass."""
    sections: dict[str, ElementProperty] = {}
    members = [member for member in deck.members if member.id not in deck.arm_roots]
    member_rows = geometry_rows(deck, members, _twisted_rods(deck))
    for member, row in zip(members, member_rows, strict=True):
        if member.property is None:
            row["type"] = "rigid"
        elif member.card.name == "CONROD":
            row |= _properties(member.property, weight, deck.is_frame)
        else:
            section = str(member.property.card.integer(0))
            row["section"] = section
            sections[section] = member.property
        if member.property and member.property.section.nonstructural_mass:
            row["mass_per_length"] = deck.mass_scale * member.property.section.nonstructural_mass
        rows.add("members", member.card.place, row)
    for section, property in sections.items():
        rows.add("sections", property.card.place, {"id": section, **_properties(property, weight, deck.is_frame)})
    shapes = [property for property in sections.values() if property.card.name in ("PBARL", "PBEAML")]
    if shapes:
        _note_constants(shapes[0], report)


def geometry_rows(deck: DeckContents, members: list[DeckMember], twisted: Set[str] = frozenset()) -> list[Row]:
    """The ends, offsets, orientation and releases of each member. `twisted` are the rods that carry torque."""
    beam_axes = np.array([member.axes for member in members if not member.is_rod()]).reshape(-1, 3, 3)
    beam_orientations = iter(orientations(beam_axes[:, 0], beam_axes[:, 1], deck.up))
    rows = []
    for member in members:
        row: Row = {"id": member.id}
        for side, point in zip(("start", "end"), member.ends, strict=True):
            node = deck.arm_roots.get(point.id, point)
            row[side] = node.id
            if node is not point:
                row[f"offset_{side}"] = vector_text(point.point - node.point)
        if not member.is_rod():
            at_start, at_end = member.releases
            row |= next(beam_orientations)
            row |= {"release_start": dof_names(at_start), "release_end": dof_names(at_end)}
        elif member.id in twisted:
            row |= {"release_start": "pin", "release_end": "pin"}
        elif deck.is_frame:
            row["type"] = "bar"
        rows.append(row)
    return rows


def dof_names(components: Set[int]) -> str:
    """Such as `ux rz`."""
    return " ".join(DOFS[component] for component in sorted(components))


def _twisted_rods(deck: DeckContents) -> set[str]:
    """A rod with a J carries torque too. That matters only where a rotation reaches it from a node that is turned."""
    rods_at = defaultdict(list)
    for member in deck.members:
        if member.is_rod() and member.property and member.property.twists:
            for end in member.ends:
                rods_at[end.id].append(member)
    twisted = set()
    waiting = list(deck.turned)
    while waiting:
        node = waiting.pop()
        for rod in rods_at.pop(node, []):
            twisted.add(rod.id)
            waiting += [end.id for end in rod.ends if not ROTATIONS.issubset(deck.held[end.id])]
    return twisted


def _properties(property: ElementProperty, weight: float, is_frame: bool) -> Row:
    section = property.section
    row: Row = {"E": property.E, "A": section.A or "rigid"}
    if weight:
        row["unit_weight"] = weight * property.density if section.A else 0.0
    if not is_frame:
        return row
    if property.G:
        row["G"] = property.G
    if property.twists:
        row["J"] = section.J
    else:
        row["GJ"] = "rigid"
    row |= _bending(property, "I", section.I1, "Asy", section.K1)
    row |= _bending(property, "Iy", section.I2, "Asz", section.K2)
    return row


def _bending(property: ElementProperty, inertia_column: str, inertia: float, shear_column: str, factor: float) -> Row:
    """The cells for one plane. `factor` is its shear factor."""
    if not inertia:
        return {f"E{inertia_column}": "rigid"}
    row: Row = {inertia_column: inertia}
    shear_area = factor * property.section.A
    if shear_area and property.G:
        row[shear_column] = shear_area
    return row


def _note_constants(shape: ElementProperty, report: Report) -> None:
    section = shape.section
    plain_card = shape.card.name.removesuffix("L")
    report.add(
        SHAPE_CONSTANTS,
        shape.card.place,
        f"{shape.card} is given J = {section.J:.4g} and the shear factors {section.K1:.3g} and {section.K2:.3g}; "
        f"such values differ among NASTRAN versions, so write a {plain_card} to choose your own",
    )

"""A model as it was written, with the sizes of a design in its members table."""

import json

import numpy as np

from trussfe.errors import ModelError, named
from trussfe.model import Ints, Members
from trussfe.model.properties import SECTION_MODULI, SHAPE_DIMENSIONS, SHEAR_AREAS
from trussfe.model.rigidities import DIRECT_RIGIDITIES, RIGIDITIES, SHEAR_Y, SHEAR_Z, TORSION
from trussfe.output.export.model_files import as_json
from trussfe.reading.building.build import Reading, read
from trussfe.reading.building.selectors import Selector
from trussfe.reading.building.sizing import OF_SECTIONS
from trussfe.reading.building.written import Columns, WrittenModel, as_written
from trussfe.reading.formats.document.rows import names_text
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.report import Unreadable
from trussfe.studies.sizing.design import Chosen, Design

_SHAPE_COLUMNS = ("shape", *SHAPE_DIMENSIONS)
_COMPARED = (*(rigidity.name for rigidity in RIGIDITIES), "A", *SECTION_MODULI)
_NOT_OF_BARS = (TORSION.name, SHEAR_Y.name, SHEAR_Z.name, *SECTION_MODULI)


def sized_model(reading: Reading, design: Design) -> WrittenModel:
    """It is read back, and refused unless it has the members of the design."""
    written = as_written(reading)
    if design.model.analysis != "first-order":
        written.settings["analysis"] = design.model.analysis
    tables = written.tables
    members = _sized_members(reading, design, tables["members"])
    tables["members"] = {name: cells for name, cells in members.items() if any(cells)}
    if "member" in tables.get("sections", {}) and all(members["section"]):
        _drop_assignments(tables)
    _keep_meanings(reading, design.model.members, tables)
    _verify(written, design.model.members)
    return written


def _sized_members(reading: Reading, design: Design, written: Columns) -> Columns:
    """Every column of the members table, used or not."""
    count = len(written["start"])  # with the springs
    members = {name: written.get(name, [""] * count) for name in TABLES["members"]}
    _drop_labels(reading, members)
    for size in design.chosen:
        for member in size.members.tolist():
            has_shape = bool(members["shape"][member])
            for name, text in _cells(reading, size, member, has_shape).items():
                members[name][member] = text
    return members


def _cells(reading: Reading, size: Chosen, member: int, has_shape: bool) -> dict[str, str]:
    """Whatever would win over the new size is cleared, and whatever was rigid stays so."""
    old = reading.model.members
    if size.section is not None:
        cells = dict.fromkeys([*OF_SECTIONS, *_SHAPE_COLUMNS], "")
        cells["section"] = size.section
    else:
        cells = dict.fromkeys(["EA", "k", *SECTION_MODULI, *_SHAPE_COLUMNS], "")
        cells["A"] = f"{size.area:.15g}"
        if has_shape or old.section[member] >= 0:  # beside an A, these may become mere labels
            cells |= _inertia_cells(reading, member)
    for rigidity in DIRECT_RIGIDITIES:
        if np.isinf(old.array(rigidity.name)[member]):
            cells[rigidity.direct] = "rigid"
    for name in SHEAR_AREAS:
        if np.isinf(old.properties[name][member]):
            cells[name] = "rigid"
    return cells


def _inertia_cells(reading: Reading, member: int) -> dict[str, str]:
    """The second moments of area that the member has, which its buckling depends on."""
    unit = reading.values.units.bare("inertia")
    cells = {}
    for name in ("I", "Iy"):
        value = reading.model.members.properties[name][member]
        if np.isfinite(value):
            cells[name] = f"{value / unit:.15g}"
    return cells


def _drop_labels(reading: Reading, members: Columns) -> None:
    """A section that is only a label would be looked up, once some member has a real one."""
    model = reading.model
    if not reading.tables["sections"].size and any(row.sections for row in model.sizing.rows):
        labels = {section.name for section in model.members.sections if not section.properties}
        members["section"] = ["" if name in labels else name for name in members["section"]]


def _drop_assignments(tables: dict[str, Columns]) -> None:
    """Once every member names its section, a row such as `IPE 300: {member: rafters}` would hide the catalogue's."""
    sections = tables.pop("sections")
    del sections["member"]
    describing = [cells for name, cells in sections.items() if name != "id"]
    kept = [row for row in range(len(sections["id"])) if any(cells[row] for cells in describing)]
    if kept:
        tables["sections"] = {name: [cells[row] for row in kept] for name, cells in sections.items()}


def _keep_meanings(reading: Reading, new: Members, tables: dict[str, Columns]) -> None:
    """A row that named members by their old section lists them instead."""
    old = reading.members
    by_section = {name: np.flatnonzero(new.section == row) for row, name in enumerate(new.section_names)}
    used_sections = {name: members for name, members in by_section.items() if len(members)}
    without_sections = Selector(old.ids, [new.groups], old.at)
    with_sections = Selector(old.ids, [new.groups, used_sections], old.at)

    def kept(text: str) -> str:
        try:
            meant = old.meaning(text)
        except Unreadable:  # it names springs
            return text
        if _means(without_sections, text, meant) and _means(with_sections, text, meant):
            return text
        return names_text([new.ids[member] for member in meant])

    for kind in ("loads", "limits", "sizing"):
        cells = tables.get(kind, {}).get("member")
        if cells:
            texts = {text: kept(text) for text in set(cells) if text}
            tables[kind]["member"] = [texts.get(text, "") for text in cells]


def _means(selector: Selector, text: str, members: Ints) -> bool:
    try:
        return np.array_equal(selector.meaning(text), members)
    except Unreadable:
        return False


def _verify(written: WrittenModel, wanted: Members) -> None:
    try:
        found = read([json.loads("".join(as_json(written)))], None, {}).model.members
    except ModelError as error:
        raise ModelError(f"the sized model is not saved, because it could not be read again:\n{error}") from None
    differs = np.zeros(len(wanted.ids), bool)
    for name in _COMPARED:
        agrees = np.isclose(found.array(name), wanted.array(name), rtol=1e-13, atol=0, equal_nan=True)
        if name in _NOT_OF_BARS:
            agrees |= wanted.is_bar
        differs |= ~agrees
    members = np.flatnonzero(differs).tolist()
    if members:
        raise ModelError(
            f"{wanted.places[members[0]]}: the sized model is not saved, because other properties would win over the "
            f"new sizes of {named('member', [wanted.ids[member] for member in members])}; give them the sizes by hand, "
            "or move the properties that they share into sections and materials"
        )

"""The sizing table: which members may change, and the areas or the sections that they may take."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trussfe.errors import named
from trussfe.model import Ints, Members, Section, fits_pattern
from trussfe.model.properties import MATERIAL_PROPERTIES, PROPERTIES
from trussfe.model.rigidities import BENDING_Y, BENDING_Z, SHEAR_RIGIDITIES, TORSION
from trussfe.model.sizing import Sizing, SizingRow
from trussfe.reading.building.flags import read_flags
from trussfe.reading.building.ids import require
from trussfe.reading.building.members.properties import OWN, MemberProperties
from trussfe.reading.building.selectors import LONGEST_NAME, Selector, each_row
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Unreadable, advice, quoted
from trussfe.reading.values.unit_system import UnitSystem

# What changes with a member's section. Its material stays.
OF_SECTIONS = tuple(name for name in PROPERTIES if name not in MATERIAL_PROPERTIES)


Sections = dict[str, Section]  # by name


def read_sizing(table: InputTable, members: Members, selector: Selector, properties: MemberProperties) -> Sizing:
    if not table.size:
        return Sizing()
    values = properties.values
    report = properties.report
    require(table, "member", report)
    least = values.numbers(table, "min")
    most = values.numbers(table, "max")
    each = read_flags(table, "each", "to give each member its own size", values)
    no_sections: Sections = {}
    lists, list_codes = values.words(table, "from", _SectionLists(members, properties).read, no_sections)
    is_link = np.isinf(members.EA) & np.isinf(members.EIz) & np.isinf(members.GJ)  # `type: rigid` has no size

    rows = []
    sized_in = np.full(len(members.ids), -1)  # the row of the table
    for number, chosen in enumerate(each_row(*selector.matches(table, "member", report))):
        if chosen[0] < 0:
            continue
        row = SizingRow(
            members=chosen[~is_link[chosen]],
            each=bool(each[number]),
            min=float(least[number]),
            max=np.inf if np.isnan(most[number]) else float(most[number]),
            sections=lists[list_codes[number]],
            label=table.text("member", number),
            place=table.places[number],
        )
        faults = [
            *_range_faults(row, table, number, members),
            *_material_faults(row, members, properties),
            *_angle_faults(row, members, properties),
            *_repeat_faults(row, table, sized_in, members),
        ]
        if faults:
            report.error(row.place, faults[0])
        sized_in[row.members] = number
        rows.append(row)
    return Sizing(tuple(rows), _area_label(values.units), values.units.bare("area"))


def weightless_until_sized(members: Members, sizing: Sizing) -> Members:
    """For reading the loads: self-weight is no fault of a member that has no section yet."""
    if not sizing.rows:
        return members
    sized = np.concatenate([row.members for row in sizing.rows])
    weight = members.weight.copy()
    weight[sized] = np.where(np.isnan(members.unit_weight[sized]), np.nan, np.nan_to_num(weight[sized]))
    return replace(members, weight=weight)


def _area_label(units: UnitSystem) -> str:
    if "area" in units.labels:
        return units.labels["area"]
    if "length" in units.labels:
        return f"{units.labels['length']}^2"
    return ""


def _range_faults(row: SizingRow, table: InputTable, number: int, members: Members) -> Iterator[str]:
    least = table.text("min", number)
    most = table.text("max", number)
    if not len(row.members):
        yield "this row names only rigid members, which have no size; name others, or remove it"
    if table.text("from", number):
        if least or most:
            yield "this row has both sections and areas; keep either from, or min and max"
        return
    if not least:
        yield "this row needs min, the least area of a bar, or from, the sections to choose from, as in 'from: IPE*'"
    if row.min <= 0:
        yield f"min is {least}, but must be positive, since sizing removes no bar; give a small area"
    if row.max < row.min:
        yield f"max is {most}, which is less than min; correct one of them"
    bending = row.members[~members.is_bar[row.members]].tolist()
    if bending:
        yield (
            f"an area alone cannot size bending {named('member', [members.ids[member] for member in bending])}; "
            "give the sections to choose from, as in 'from: IPE*'"
        )


def _material_faults(row: SizingRow, members: Members, properties: MemberProperties) -> Iterator[str]:
    """A member keeps its material, so a section that describes one must not change it."""
    if not row.sections:
        return
    for name in MATERIAL_PROPERTIES:
        found = properties.found[name]
        value = properties.columns.same(found.value)[row.members]
        is_own = properties.columns.same(found.level)[row.members] == OWN
        giving = [number for number, section in enumerate(members.sections) if name in section.properties]
        is_from_section = np.isin(members.section[row.members], giving)
        if not is_from_section.any() and not any(name in section.properties for section in row.sections.values()):
            continue
        for label, section in row.sections.items():
            differs = value != section.properties[name] if name in section.properties else is_from_section
            changes = differs & ~is_own
            if changes.any():
                member = quoted(members.ids[row.members[changes.argmax()]])
                yield (
                    f"section {quoted(label)} would change the {name} of member {member}; sizing changes only the "
                    f"cross-section, so move {name} from the sections to a material or to the defaults"
                )
                return


def _angle_faults(row: SizingRow, members: Members, properties: MemberProperties) -> Iterator[str]:
    if properties.columns.geometry.dimension == 3 or members.is_bar[row.members].all():
        return
    for label, section in row.sections.items():
        if section.shape and section.shape.kind == "angle":
            yield (
                f"section {quoted(label)} is an angle, which bends sideways too, so in a plane model it can only be a "
                "bar; give these members 'type: bar', or choose from other sections, such as the double angles 2L*"
            )
            return


def _repeat_faults(row: SizingRow, table: InputTable, sized_in: Ints, members: Members) -> Iterator[str]:
    twice = row.members[sized_in[row.members] >= 0]
    if len(twice):
        earlier = table.places[int(sized_in[twice[0]])]
        yield f"member {quoted(members.ids[twice[0]])} is sized at {earlier} too; take it out of one row"


class _SectionLists:
    """Reads the cells under `from`. The sections that the model describes win over the catalogue's."""

    def __init__(self, members: Members, properties: MemberProperties) -> None:
        self.properties = properties
        self.table = properties.sections.table
        self.own = {section.name: section for section in members.sections[: self.table.size]}

    def read(self, text: str) -> Sections:
        """Of a list of names and patterns. Where one lacks a property, it takes that of the defaults, as any does."""
        items = [text] if text in self.own else text.split(", ")
        found: Sections = {}
        for item in items:
            words = item.split()
            while words:
                count, sections = self._longest_match(words)
                found.update(sections)
                del words[:count]
        defaults = self._defaults()
        return {name: _completed(section, defaults) for name, section in found.items()}

    def _defaults(self) -> dict[str, float]:
        """The finite properties of a section that are typed in the defaults."""
        table = self.properties.columns.defaults
        typed = {name: self.properties.values.numbers(table, name)[0] for name in OF_SECTIONS if name in table.names}
        return {name: float(value) for name, value in typed.items() if np.isfinite(value)}

    def _longest_match(self, words: list[str]) -> tuple[int, Sections]:
        """How many of the first words name sections, and those sections. So `IPE 300 IPE 400` is two names."""
        for count in range(min(len(words), LONGEST_NAME), 0, -1):
            text = " ".join(words[:count])
            following = "".join(words[count:])
            if text.isalpha() and text not in self.own and following[:1].isdigit():
                continue  # `IPE` of `IPE 305` is no family
            if sections := self._matching(text):
                return count, sections
        raise self._no_match(words)

    def _no_match(self, words: list[str]) -> Unreadable:
        from trussfe.reading.building.members.from_catalogue import similar_sections_advice

        has_size = len(words) > 1 and words[1][0].isdigit()
        text = " ".join(words[:2]) if has_size else words[0]
        if "*" in text:
            return Unreadable(f"no section matches {quoted(text)}; 'trussfe sections' lists those of the catalogue")
        remedy = similar_sections_advice(text) or "define it under sections, or see 'trussfe sections'"
        return Unreadable(f"there is no section {quoted(text)}; {advice(text, self.own, remedy)}")

    def _matching(self, pattern: str) -> Sections:
        from trussfe.catalogue import sections_to_choose
        from trussfe.reading.building.members.from_catalogue import section_in_units

        rows = [row for row, name in enumerate(self.own) if fits_pattern(name, pattern)]
        is_described = any(self.table.text("A", row) or self.table.text("shape", row) for row in rows)
        if pattern in self.own or is_described:
            return {name: section for name, section in self.own.items() if fits_pattern(name, pattern)}
        units = self.properties.values.units
        found = {}
        for section in sections_to_choose(pattern):
            found[section.name] = section_in_units(section, units, self.properties.with_shear, quoted(pattern))
            if section.name in self.own and self.own[section.name].properties:
                found[section.name] = self.own[section.name]
        return found


def _completed(section: Section, defaults: dict[str, float]) -> Section:
    """With the defaults, except one whose rival the section has: its own I wins over a default EI."""
    properties = dict(defaults)
    for rigidity in (BENDING_Y, BENDING_Z, TORSION, *SHEAR_RIGIDITIES):
        if rigidity.of_section in section.properties:
            properties.pop(rigidity.direct, None)
        if rigidity.direct in section.properties:
            properties.pop(rigidity.of_section, None)
    return replace(section, properties={**properties, **section.properties})

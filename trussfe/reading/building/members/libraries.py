"""The sections and the materials that members name: the model's own, and those of the catalogue."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Bools, Ints, Material, Section
from trussfe.model.properties import PROPERTIES, SHAPE_DIMENSIONS
from trussfe.reading.building.ids import Ids, read_ids, rows_by_code
from trussfe.reading.building.members.given import PropertyColumns, PropertyReader
from trussfe.reading.building.selectors import Sets, member_selector
from trussfe.reading.tables.cells import Cells, decoded, distinct, filled
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import SCREENFUL, Unreadable, quoted

UNUSED_TABLE = MessageKind("unused-table", "warning", "No member names a row of the sections or of the materials.")
NAME_IS_LABEL = MessageKind(
    "name-is-label", "note", "The members give their own properties, so their section or material is only a label."
)

_DESCRIBING = ("shape", *SHAPE_DIMENSIONS, "A", "EA", "k", "I", "EI")  # a row with any of these is a section itself


class Library:
    """All the sections, or all the materials. The table's rows come first, and then the names from the catalogue."""

    def __init__(self, table: InputTable, reader: PropertyReader) -> None:
        self.table = table
        self.noun = table.kind.removesuffix("s")
        self._reader = reader
        self._members = reader.members
        self.names: list[str] = []
        self.columns: PropertyColumns = reader.given_in(table)
        self.of_member: Ints = self._members.same(-1)  # -1 for none
        self.by_default: Bools = self._members.same(False)  # the member has it from `defaults`
        self._row_of: dict[str, int] = {}  # each name, and each way in which a member wrote one from the catalogue
        self._from_catalogue: dict[int, Section | Material] = {}  # by row
        if table.size or self._members.has(self.noun):
            self._read()

    def sections(self) -> list[Section]:
        sections = []
        for row, properties in enumerate(self._rows()):
            number = properties.pop("shape", None)
            shape = None if number is None else self._reader.shapes[int(number)]
            sections.append(Section(self.names[row], properties, shape, self._catalogue_name(row)))
        return sections

    def materials(self) -> list[Material]:
        materials = []
        for row, properties in enumerate(self._rows()):
            steel = self._from_catalogue.get(row)
            strengths = steel.strengths if isinstance(steel, Material) else ()
            materials.append(Material(self.names[row], properties, self._catalogue_name(row), strengths))
        return materials

    def members_by_name(self) -> Sets:
        """The members that have each row, by every spelling of its name."""
        if not self.names:
            return {}
        _without_any, *members = rows_by_code(self.of_member + 1, len(self.names) + 1)
        return {name: members[row] for name, row in self._row_of.items() if len(members[row])}

    def has_area(self, row: int) -> bool:
        """Or would have, if it were not taken for a label."""
        from trussfe.catalogue import find_section

        if "A" in self.columns and np.isfinite(self.columns["A"][row]):
            return True
        return find_section(self.names[row]) is not None

    def _rows(self) -> Iterator[dict[str, float]]:
        """The known values of each row."""
        columns = {name: column.tolist() for name, column in self.columns.items()}
        for row in range(len(self.names)):
            yield {name: column[row] for name, column in columns.items() if not math.isnan(column[row])}

    def _catalogue_name(self, row: int) -> str:
        return self._from_catalogue[row].name if row in self._from_catalogue else ""

    def _read(self) -> None:
        table = self.table
        members = self._members
        ids = read_ids(table, members.report) if table.size else Ids(self.noun, table.texts("id"))
        self.names = list(ids.names)
        self._row_of = {name: row for row, name in enumerate(ids.names)}
        if table.size and not members.has(self.noun) and "member" not in table.names:
            text = f"no member names a {self.noun}, so these go unused; add a {self.noun} column"
            members.report.add(UNUSED_TABLE, table.places[0], text)
        are_labels = self._are_labels()

        assigned = self._assigned()
        self.by_default = ~members.table.given(self.noun) & (assigned < 0)
        references = np.where(self.by_default, members.defaults.texts(self.noun)[0], members.table.texts(self.noun))
        self.of_member = np.where(assigned < 0, ids.rows(references), assigned)
        if table.size and assigned.max() >= 0:
            self._look_up_assigning_rows()
        for text, naming in _unmatched(references, self.of_member):
            if are_labels:
                self._give(naming, text, text, None)
            else:
                self._give_from_catalogue(naming, text, ids.names)
        self._add_catalogue_values()

    def _are_labels(self) -> bool:
        """Without a table, a name means nothing if every member has its own area, or its own modulus."""
        members = self._members
        own = "E" if self.noun == "material" else "A"
        if self.table.size or not members.table.given(own).all():
            return False
        text = f"the model has no {self.table.kind}, so each member's {self.noun} is only a label"
        members.report.add(NAME_IS_LABEL, members.place(self.noun, 0), text)
        return True

    def _assigned(self) -> Ints:
        """The section whose `member` column names each member; -1 for none, or if the member names its own."""
        table = self.table
        members = self._members
        has_own = members.table.given("section")
        if "member" not in table.names or has_own.all():  # then the column may be a remark
            return members.same(-1)
        selector = member_selector(members.geometry, members.values, {})
        rows, member = selector.matches(table, "member", members.report)
        applies = (member >= 0) & ~has_own[member]
        rows = rows[applies]
        member = member[applies]
        assigned = np.full(len(has_own), -1)
        assigned[member] = rows

        def place(index: int) -> str:
            return table.place("member", int(rows[index]))

        def given_twice(index: int) -> str:
            name = quoted(selector.ids.names[member[index]])
            other = quoted(table.text("id", int(assigned[member[index]])))
            return f"member {name} is given this section, and also {other}; take it out of one"

        members.report.error_rows(assigned[member] != rows, place, given_twice)
        return assigned

    def _look_up_assigning_rows(self) -> None:
        """A row such as `IPE 300: {member: rafters}` describes no section itself, so its id is from the catalogue."""
        table = self.table
        describes = np.any([table.given(name) for name in _DESCRIBING], axis=0)
        for row in np.flatnonzero(table.given("member") & ~describes).tolist():
            try:
                self._from_catalogue[row] = self._look_up(self.names[row], [])
            except Unreadable as error:
                if not any(table.text(name, row) for name in PROPERTIES):
                    self._members.report.error(table.places[row], str(error))

    def _look_up(self, text: str, own_names: list[str]) -> Section | Material:
        from trussfe.reading.building.members.from_catalogue import named_material, named_section

        units = self._members.values.units
        if self.noun == "material":
            return named_material(text, own_names, units)
        return named_section(text, own_names, units, self._reader.with_shear)

    def _give_from_catalogue(self, naming: Ints, text: str, own_names: list[str]) -> None:
        members = self._members
        try:
            entry = self._look_up(text, own_names)
        except Unreadable as error:
            members.refuse(self.noun, np.isin(np.arange(members.table.size), naming), str(error))
            if len(members.report.problems) > SCREENFUL:
                members.report.raise_problems()
            return
        is_taken = entry.name in own_names  # a row of the model's has the catalogue's spelling
        self._give(naming, text, text if is_taken else entry.name, entry)

    def _give(self, naming: Ints, text: str, name: str, entry: Section | Material | None) -> None:
        """Gives the members that wrote `text` the row called `name`, which is added if it is new."""
        if name not in self._row_of:
            self._row_of[name] = len(self.names)
            self.names.append(name)
            if entry is not None:
                self._from_catalogue[self._row_of[name]] = entry
        self._row_of[text] = self._row_of[name]
        self.of_member[naming] = self._row_of[name]

    def _add_catalogue_values(self) -> None:
        """Lengthens the columns to all the names. What a row of the table gives wins over the catalogue."""
        added = np.full(len(self.names) - self.table.size, np.nan)
        self.columns = {name: np.concatenate([column, added]) for name, column in self.columns.items()}
        for row, entry in self._from_catalogue.items():
            self._fill(row, entry.properties)
            if isinstance(entry, Section) and entry.shape:
                self._fill(row, {"shape": len(self._reader.shapes)})
                self._reader.shapes.append(entry.shape)

    def _fill(self, row: int, values: Mapping[str, float]) -> None:
        for name, value in values.items():
            if name not in self.columns:
                self.columns[name] = np.full(len(self.names), np.nan)
            if np.isnan(self.columns[name][row]):
                self.columns[name][row] = value


def _unmatched(references: Cells, found: Ints) -> Iterator[tuple[str, Ints]]:
    """Each name that is no row of the table, and the members that give it."""
    missed = np.flatnonzero((found < 0) & filled(references))
    if not len(missed):
        return
    texts, codes = distinct(references[missed])
    for text, rows in zip(decoded(texts), rows_by_code(codes, len(texts)), strict=True):
        yield text, missed[rows]

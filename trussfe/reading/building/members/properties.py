"""Each member's properties: from its own row, else from its section or its material, else from the defaults."""

import math
from typing import Any, NamedTuple

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model.properties import END_DIMENSIONS, PROPERTIES, SECTION_MODULI, SHAPE_DIMENSIONS, STRESS_MODULUS_Z
from trussfe.model.rigidities import DIRECT_RIGIDITIES
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.building.members.given import (
    MODULUS_UNKNOWN,
    PropertyColumns,
    PropertyReader,
    is_another,
    no_modulus,
)
from trussfe.reading.building.members.libraries import Library
from trussfe.reading.tables.raw import InputTable

DEFAULT_AREA_UNUSED = MessageKind(
    "default-area-unused", "warning", "The shapes in a table take the place of the default area, but may be labels."
)
RIGID_AREA = MessageKind(
    "rigid-area", "warning", "`A: rigid` hides a section's area, so the member has no stress and no weight."
)

# The levels that a value can come from. The lowest wins.
OWN = 0
SHARED = 1  # from the member's section or material
DEFAULT = 2
ABSENT = 3


class Sourced(NamedTuple):
    """A property and the level that it came from. Each is an array over the members, or one number for them all."""

    value: Any
    level: Any


NOT_GIVEN = Sourced(np.float64(np.nan), np.int8(ABSENT))


class MemberProperties:
    """`found` has every property by name, and under `shape` the number of each member's shape in `shapes`.

    `with_shear` says whether shapes and catalogue sections bring their shear areas.
    """

    def __init__(self, columns: MemberColumns, materials: InputTable, sections: InputTable, with_shear: bool) -> None:
        self.columns = columns
        self.values = columns.values
        self.report = columns.report
        self.with_shear = with_shear
        reader = PropertyReader(columns, with_shear)
        self.shapes = reader.shapes
        self.materials = Library(materials, reader)
        self.sections = Library(sections, reader)
        own = reader.given_in(columns.table)
        defaults = reader.given_in(columns.defaults)
        self._defaults = defaults
        self.found = {name: self._gathered(name, own, defaults) for name in [*PROPERTIES, "shape"]}
        self._check_loose_dimensions()
        self._check_rigid_area()
        self._check_shapes_are_meant(defaults)
        self._drop_stale_moduli()
        self._settle_default_section()

    def has(self, name: str) -> bool:
        """Whether anything in the model gives this property."""
        return self.found[name] is not NOT_GIVEN

    def of_member(self, name: str, member: int) -> float:
        return float(self.columns.same(self.found[name].value)[member])

    def origin(self, name: str, member: int) -> tuple[InputTable, int]:
        """The table and the row that give a member this property, or that name what gives it."""
        level = self.columns.same(self.found[name].level)[member]
        if level == DEFAULT:
            return self.columns.defaults, 0
        if level == SHARED:
            for library in (self.materials, self.sections):
                row = int(library.of_member[member])
                is_in_table = 0 <= row < library.table.size
                if is_in_table and name in library.columns and not np.isnan(library.columns[name][row]):
                    return library.table, row
        return self.columns.table, member

    def given_at(self, name: str, level: Any) -> Any:
        """What each member's section gives where `level` is `SHARED`, and elsewhere what the defaults give."""
        shared = self._gathered(name, {}, {}).value
        default = self._defaults[name][0] if name in self._defaults else np.nan
        return np.where(level == SHARED, shared, default)

    def forget(self, name: str, members: Any) -> None:
        """Makes a property unknown for these members."""
        if self.has(name):
            value, level = self.found[name]
            self.found[name] = Sourced(np.where(members, np.nan, value), level)

    def _gathered(self, name: str, own: PropertyColumns, defaults: PropertyColumns) -> Sourced:
        """Each level in turn replaces the ones above it, wherever it has a value."""
        materials = self.materials
        sections = self.sections
        if not (name in own or name in defaults or name in materials.columns or name in sections.columns):
            return NOT_GIVEN
        found = Sourced(np.float64(np.nan), np.int8(ABSENT))
        if name in defaults and not math.isnan(defaults[name][0]):
            found = Sourced(defaults[name][0], np.int8(DEFAULT))
        if name in materials.columns:
            found = _replaced(found, _of_members(materials, name), SHARED)
        if name in sections.columns:
            numbers = _of_members(sections, name)
            if name in materials.columns:
                clash = ~np.isnan(numbers) & (found.level == SHARED) & (numbers != found.value)
                message = f"gets one {name} from its material and another from its section; keep one"
                self.columns.refuse_members(clash, message)
            found = _replaced(found, numbers, SHARED)
        if name in own:
            found = _replaced(found, own[name], OWN)
        return found

    def _check_loose_dimensions(self) -> None:
        members = self.columns.table
        for name in SHAPE_DIMENSIONS:
            if name in members.names:
                borrows_shape = np.isin(self.found["shape"].level, (SHARED, DEFAULT)) & (self.found["A"].level > OWN)
                message = f"has its own {name}, but a shape and its dimensions must be in one row; give it them all"
                if name in END_DIMENSIONS:
                    message += f", or for a taper, start it at the end that has this section and give {name}_end"
                self.columns.refuse_members(borrows_shape & members.given(name), message)

    def _check_rigid_area(self) -> None:
        sections = self.sections
        if "A" not in self.columns.table.names or not sections.names:
            return
        area = self.found["A"]
        names_section = (sections.of_member >= 0) & ~sections.by_default
        lost = np.isinf(area.value) & (area.level == OWN) & names_section
        for row in np.unique(sections.of_member[lost]).tolist():
            if not sections.has_area(row):
                lost &= sections.of_member != row
        if lost.any():
            place, names = self.columns.named(lost)
            self.report.add(
                RIGID_AREA,
                place,
                f"'A: rigid' takes the place of the section's area in {names}; to keep the section for the stress "
                "and the weight, write 'EA: rigid' instead",
            )

    def _check_shapes_are_meant(self, defaults: PropertyColumns) -> None:
        """If a table's shapes take the place of the typed default area, they may be only labels."""
        if not self.has("shape") or "A" not in self.columns.defaults.names:
            return
        if not np.isfinite(defaults["A"][0]) or not np.any(self.found["shape"].level < DEFAULT):
            return
        parts = [*self.columns.table.parts, *self.sections.table.parts]
        if any(part.delimiter and "shape" in part.fields for part in parts):
            self.report.add(
                DEFAULT_AREA_UNUSED,
                self.columns.defaults.place("A", 0),
                "the members that have a shape do not use this A; give it to the others alone, or if the shapes are "
                "only labels, rename their column _shape",
            )

    def _drop_stale_moduli(self) -> None:
        """A section modulus goes with the I that was given beside it, and not with one that replaces that I."""
        for name, declared in SECTION_MODULI.items():
            if not self.has(name):
                continue
            modulus = self.found[name]
            inertia = self.found[declared.inertia]
            is_replaced = (inertia.level < modulus.level) & (modulus.level < ABSENT)
            if not np.count_nonzero(is_replaced):
                continue
            original = self.given_at(declared.inertia, modulus.level)
            stale = is_replaced & is_another(inertia.value, original)
            self.forget(name, stale)
            if stale.any() and not declared.is_for_strength and self._bends_about(declared.inertia):
                place, names = self.columns.named(stale)
                self.report.add(MODULUS_UNKNOWN, place, no_modulus(name, names))

    def _bends_about(self, inertia: str) -> bool:
        """Whether this kind of structure has bending about the axis of that second moment of area."""
        geometry = self.columns.geometry
        return geometry.type != "truss" and (inertia == "I" or geometry.dimension == 3)

    def _settle_default_section(self) -> None:
        """A shape or a catalogue section brings properties that nobody typed, and that may not be meant for all."""
        if not self.has("shape"):
            return
        shape_level = self.found["shape"].level
        by_default = (shape_level == DEFAULT) | ((shape_level == SHARED) & self.sections.by_default)
        if not np.count_nonzero(by_default):
            return
        # `rigid` in the defaults stands beside the section that they name.
        for rigidity in DIRECT_RIGIDITIES:
            if self.has(rigidity.direct):
                value, level = self.found[rigidity.direct]
                level = np.where(by_default & np.isinf(value), np.minimum(level, shape_level), level)
                self.found[rigidity.direct] = Sourced(value, level)
        # A member whose own I has ousted the section's modulus has some other section.
        modulus = self.found[STRESS_MODULUS_Z]
        is_ousted = np.isnan(modulus.value) | (modulus.level < shape_level)
        is_other = by_default & (self.found["I"].level < shape_level) & is_ousted
        about_y = [name for name, declared in SECTION_MODULI.items() if declared.inertia == "Iy"]
        for name in [*about_y, "Iw", "shape"]:
            self.forget(name, is_other & (self.found[name].level == shape_level))


def _of_members(library: Library, name: str) -> Any:
    """A column of the sections or the materials, for each member."""
    return np.where(library.of_member < 0, np.nan, library.columns[name][library.of_member])


def _replaced(found: Sourced, numbers: Any, level: int) -> Sourced:
    """With `numbers`, which are from that level, wherever they are known."""
    given = ~np.isnan(numbers)
    return Sourced(np.where(given, numbers, found.value), np.where(given, np.int8(level), found.level))

"""The members: their kind, how they are turned, how they are joined, and their properties."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints, Members
from trussfe.model.members import BED_COLUMNS, PRESTRESS_COLUMNS
from trussfe.model.properties import (
    CAPACITIES,
    END_DIMENSIONS,
    MATERIAL_PROPERTIES,
    SECTION_PROPERTIES,
    SHEAR_AREAS,
    STRESS_MODULUS_Y,
)
from trussfe.model.rigidities import finite_size, rigidities, shear_modulus
from trussfe.model.strengths import with_grade_strengths
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.building.members.ends import read_ends
from trussfe.reading.building.members.inherited import settle_inherited
from trussfe.reading.building.members.orientation import check_strong_axis, read_turning, refuse_angles_in_plane
from trussfe.reading.building.members.properties import OWN, MemberProperties
from trussfe.reading.building.members.rivals import governing_properties
from trussfe.reading.building.members.unused import check_unused
from trussfe.reading.building.supports import only_sign
from trussfe.reading.tables.columns import END_SPRINGS
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, Unreadable, advice, quoted

_BENDING = ("I", "Iy", "J", "EI", "EIy", "GJ", "release_start", "release_end", "Asy", "Asz", "GAy", "GAz", *END_SPRINGS)
_TYPES = {"bar": "bar", "truss": "bar", "cable": "bar", "beam": "beam", "frame": "beam", "rigid": "rigid"}
_MANY = 1000  # members: from here on, it is worth finding the properties that they all share


class _MemberType(NamedTuple):
    is_bar: bool
    is_rigid: bool
    is_cable: bool = False


def require_type(tables: list[InputTable], report: Report) -> None:
    """For a model that states no type: refuses the first column that only a bending member needs."""
    for table in tables:
        for name in _BENDING:
            if name in table.names and table.given(name).any():
                report.error(
                    table.place(name, int(table.given(name).argmax())),
                    f"{name} suggests bending, but the model states no type; add 'type: frame' or 'type: beam' (or"
                    " use --type), or 'type: truss' if the joints are pinned",
                )
                report.raise_problems()  # as a truss, its supports and loads would be blamed too


def read_members(properties: MemberProperties) -> tuple[Members, dict[str, Any]]:
    """The members, and the properties that govern their rigidities."""
    columns = properties.columns
    geometry = columns.geometry
    member_type = partial(_member_type, structure=geometry.type)
    is_bar, is_rigid, is_cable = columns.words("type", member_type, member_type("")).T
    ends = read_ends(columns, is_bar)
    turning = read_turning(columns, is_bar, _has_one_flange(properties))
    settle_inherited(properties, is_bar, is_rigid)
    check_unused(properties, is_bar, is_rigid)
    governing = governing_properties(properties, is_bar, is_rigid)
    found = rigidities(governing, geometry.lengths, is_bar, geometry.dimension)
    if np.count_nonzero(is_rigid):  # a link weighs nothing unless it says so
        found["weight"] = np.where(is_rigid & np.isnan(found["weight"]), 0.0, found["weight"])
    members = Members(
        ids=geometry.members.names,
        ends=geometry.ends,
        is_bar=np.ascontiguousarray(is_bar),
        releases=ends.releases,
        end_springs=ends.springs,
        only=_only(columns, is_bar),
        roll=np.where(np.isnan(turning.roll) | is_bar, 0.0, turning.roll),
        toward=turning.toward,
        **{name: columns.same(values) for name, values in found.items()},
        mass_per_length=_mass_per_length(columns),
        properties=_kept_properties(governing, columns) | _capacities(properties, is_rigid),
        shape=_shape_numbers(properties),
        section=properties.sections.of_member,
        material=properties.materials.of_member,
        shapes=properties.shapes,
        sections=properties.sections.sections(),
        materials=properties.materials.materials(),
        groups=geometry.member_groups,
        places=columns.table.places,
        offsets=geometry.offsets,
        end_dimensions=_end_dimensions(properties),
    )
    members = with_grade_strengths(members)
    if any(columns.has(name) for name in BED_COLUMNS):
        from trussfe.reading.building.members.foundations import with_foundations

        members = with_foundations(members, columns)
    if is_cable.any() or any(columns.has(name) for name in PRESTRESS_COLUMNS):
        from trussfe.reading.building.members.cables import with_cables, with_prestress

        members = with_prestress(with_cables(members, columns, is_cable), columns)
    refuse_angles_in_plane(columns, members)
    has_weak_axis = any(properties.has(name) for name in ("Iy", "EIy", STRESS_MODULUS_Y, "Wpl_y"))
    if has_weak_axis and not columns.values.samples:
        check_strong_axis(columns, members, turning)
    return members, governing


def _member_type(text: str, structure: str) -> _MemberType:
    """`structure` is the model's own type."""
    in_truss = structure == "truss"
    if not text:
        return _MemberType(is_bar=in_truss, is_rigid=False)
    if text.lower() == "spring":  # only a default is still here, and then every member has its own type
        return _MemberType(is_bar=in_truss, is_rigid=False)
    kind = _TYPES.get(text.lower())
    if kind == "rigid":
        return _MemberType(is_bar=in_truss, is_rigid=True)
    if kind is None:
        if text.lower() in ("tie", "wire", "rope", "guy", "stay", "catenary"):
            remedy = "write 'type: cable' if it sags, or else 'type: bar' and 'only: tension'"
        else:
            remedy = advice(text, ("bar", "cable", "beam", "rigid", "spring"))
        raise Unreadable(f"a member cannot be a {quoted(text)}; {remedy}")
    is_bar = kind == "bar"
    if structure != "frame" and is_bar != in_truss:
        raise Unreadable(f"a {structure} cannot have a member of type {text}; give the model 'type: frame'")
    return _MemberType(is_bar, is_rigid=False, is_cable=text.lower() == "cable")


def _only(columns: MemberColumns, is_bar: Bools) -> Ints:
    """A default applies to the bars alone, so it is refused only if there are none."""
    if not columns.has("only"):
        return columns.same(0)
    only = columns.words("only", only_sign, 0)
    wrong = (only != 0) & ~is_bar
    if is_bar.any():
        wrong &= columns.table.given("only")
    columns.refuse("only", wrong, "only applies to bars, but this is a bending member; add 'type: bar' to its row")
    return np.where(is_bar, only, 0)


def _mass_per_length(columns: MemberColumns) -> Floats:
    if not columns.has("mass_per_length"):
        return columns.same(0.0)
    masses = np.nan_to_num(columns.numbers("mass_per_length"))
    columns.refuse("mass_per_length", masses < 0, "mass_per_length cannot be negative; correct it")
    return masses


def _end_dimensions(properties: MemberProperties) -> dict[str, Floats]:
    if not any(
        properties.columns.has(name) or name in properties.sections.table.names for name in END_DIMENSIONS.values()
    ):
        return {}
    from trussfe.reading.building.members.tapers import read_end_dimensions

    return read_end_dimensions(properties)


def _kept_properties(governing: Mapping[str, Any], columns: MemberColumns) -> dict[str, Floats]:
    """As `Members.properties` has them."""
    kept = dict.fromkeys([*MATERIAL_PROPERTIES, *SECTION_PROPERTIES], columns.same(np.nan))
    for name in kept.keys() & governing.keys():
        value = governing[name] if name in SHEAR_AREAS else finite_size(governing[name])  # sizing keeps `Asy: rigid`
        kept[name] = _stored(value, columns)
    if "nu" in governing:
        kept["G"] = _stored(shear_modulus(governing), columns)
    return kept


def _capacities(properties: MemberProperties, is_rigid: Bools) -> dict[str, Floats]:
    """A rigid link never yields, unless its own row says when."""
    capacities = {}
    for name in CAPACITIES:
        value, level = properties.found[name]
        if np.count_nonzero(is_rigid):
            value = np.where(is_rigid & (level > OWN), np.inf, value)
        capacities[name] = _stored(value, properties.columns)
    return capacities


def _has_one_flange(properties: MemberProperties) -> Bools:
    is_tee = [shape.kind in ("tee", "double_angle") for shape in properties.shapes]
    if not any(is_tee):
        return properties.columns.same(False)
    return np.array([*is_tee, False])[_shape_numbers(properties)]  # the last is for -1


def _shape_numbers(properties: MemberProperties) -> Ints:
    columns = properties.columns
    if not properties.has("shape"):
        return columns.same(-1)
    numbers = properties.found["shape"].value
    return _stored(np.where(np.isnan(numbers), -1, numbers).astype(np.int32), columns)


def _stored(values: Any, columns: MemberColumns) -> Floats:
    """An array over the members. If many members all have one value, as from one material, it is stored once."""
    if columns.table.size >= _MANY and np.ndim(values) and (values == values[0]).all():
        return columns.same(values[0])
    return columns.same(values)

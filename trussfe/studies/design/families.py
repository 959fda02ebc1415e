"""Families: the members that a code can check at once, because they share a kind of shape and a grade."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.codes.demand import CrossSection, Steel
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.model.properties import AREA, LENGTH, MODULUS, PROPERTIES, SECTION_PROPERTIES
from trussfe.results.working_units import WorkingUnits


class Family(NamedTuple):
    kind: str
    finish: str
    dimension_names: tuple[str, ...]
    grade: str


def families_of(model: Model, is_checked: Bools) -> Iterator[tuple[Family, Bools]]:
    """Each with a mask over the members. Every member that `is_checked` has a shape."""
    members = model.members
    pairs = np.unique(np.column_stack([members.shape, members.material])[is_checked], axis=0)
    numbers: dict[Family, int] = {}
    table = np.full((len(members.shapes) + 1, len(members.materials) + 1), -1)  # the last of each is for -1
    for shape_number, material in pairs.tolist():
        shape = members.shapes[shape_number]
        grade = members.materials[material].grade if material >= 0 else ""
        family = Family(shape.kind, shape.finish, tuple(sorted(shape.dimensions)), grade)
        table[shape_number, material] = numbers.setdefault(family, len(numbers))
    of_member = table[members.shape, members.material]
    for family, number in numbers.items():
        yield family, is_checked & (of_member == number)


def section_of(model: Model, family: Family, members: Ints, shares: Floats, units: WorkingUnits) -> CrossSection:
    """At these (states, members, stations) shares of the members' lengths."""
    section = _section_at_start(model, family, members, units)
    if not model.members.is_tapered[members].any():
        return section
    from trussfe.catalogue.tapers import sections_at

    local = sections_at(model.members, members, shares.swapaxes(1, 2))
    dimensions = {name: local.dimensions[name].swapaxes(1, 2) * units.factor(LENGTH) for name in family.dimension_names}
    properties = {
        name: values.swapaxes(1, 2) * units.factor(PROPERTIES[name].quantity)
        for name, values in local.properties.items()
    }
    return section._replace(dimensions=dimensions, properties=properties)


def _section_at_start(model: Model, family: Family, members: Ints, units: WorkingUnits) -> CrossSection:
    shapes, of_member = np.unique(model.members.shape[members], return_inverse=True)
    dimensions = {}
    for name in family.dimension_names:
        of_shapes = np.array([model.members.shapes[shape].dimensions[name] for shape in shapes.tolist()])
        dimensions[name] = _along_members(of_shapes[of_member]) * units.factor(LENGTH)
    properties = {name: _property(model, name, members, units) for name in SECTION_PROPERTIES}
    net_areas = model.steel.net_area
    net_area = np.array(np.nan) if net_areas is None else _along_members(net_areas[members]) * units.factor(AREA)
    return CrossSection(family.kind, family.finish, dimensions, properties, net_area)


def steel_of(model: Model, family: Family, members: Ints, units: WorkingUnits) -> Steel:
    modulus = _property(model, "E", members, units)
    shear_modulus = _along_members(shear_moduli(model)[members]) * units.factor(MODULUS)
    yield_stress = _property(model, "yield_stress", members, units)
    return Steel(
        family.grade, modulus, shear_modulus, yield_stress, _property(model, "tensile_strength", members, units)
    )


def shear_moduli(model: Model) -> Floats:
    """A plane model need not give G, but its members twist as they buckle. Steel's Poisson's ratio is 0.3."""
    members = model.members
    return np.where(np.isnan(members.G), members.E / 2.6, members.G)


def _property(model: Model, name: str, members: Ints, units: WorkingUnits) -> Floats:
    return _along_members(model.members.properties[name][members]) * units.factor(PROPERTIES[name].quantity)


def _along_members(values: Floats) -> Floats:
    return values[None, :, None]

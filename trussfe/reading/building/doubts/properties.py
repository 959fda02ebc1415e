"""Warns of properties that no real member has, which are nearly always typed in another unit than the model's."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Floats, Members
from trussfe.model.properties import END_DIMENSIONS, PROPERTIES, SECTION_MODULI, SHEAR_AREAS
from trussfe.model.rigidities import BENDING_Y, BENDING_Z, TORSION, Rigidity, finite_size
from trussfe.numerics.arrays import norms
from trussfe.reading.building.members.properties import MemberProperties
from trussfe.reading.tables.columns import OFFSETS
from trussfe.reading.values.numbers import plain_numbers
from trussfe.reading.values.units import parse_unit

IMPLAUSIBLE_PROPERTY = MessageKind(
    "implausible-property", "warning", "No real member has such a property, so it is probably in another unit."
)

_MODULUS_UNITS = ("GPa", "Pa", "kPa", "MPa", "ksi", "psi", "kN/cm^2")
_WEIGHT_UNITS = ("kN/m^3", "N/m^3", "kgf/m^3", "N/mm^3", "pcf", "lbf/in^3")
_IS_IN_FEET = re.compile("in|f[eo]|ft|yd")
_HAS_STRESS_UNIT = r"(?i)pa\b|[pk]si|/"


class _Doubt(NamedTuple):
    name: str  # of the property
    wrong: Any  # for each member, or one for all
    why: str
    typical: Any  # in metres and newtons
    units: tuple[str, ...]  # that may have been meant; the first is the one that the message uses
    otherwise: str = ""  # what to do if the value is a deliberate trick


def check_plausible(properties: MemberProperties, members: Members) -> None:
    """Properties are judged only in a model that states its units. Each member is blamed once for its section."""
    if members.end_dimensions:
        _check_tapers(properties, members)
    if members.offsets is not None:
        _check_arms(properties, members.offsets)
    units = properties.values.units
    metre = units.size("m")
    pascal = units.size("Pa")
    if not metre or not pascal:
        return
    for doubt in _material_doubts(properties, metre, pascal):
        if np.count_nonzero(doubt.wrong):
            _warn(doubt, properties)
    blamed = np.False_
    for doubt in _SectionJudge(properties, members, metre).doubts():
        if not np.count_nonzero(doubt.wrong):
            continue
        unblamed = doubt.wrong & ~blamed
        if np.count_nonzero(unblamed):
            _warn(doubt._replace(wrong=unblamed), properties)
        blamed = blamed | doubt.wrong


def _check_tapers(properties: MemberProperties, members: Members) -> None:
    """An end that is too deep only makes the member stiff, so nothing else would show the slip."""
    columns = properties.columns
    for name, at_end in members.end_dimensions.items():
        of_shapes = [shape.dimensions.get(name, np.nan) for shape in members.shapes]
        at_start = np.array([*of_shapes, np.nan])[members.shape]
        is_large = (at_end > 10 * at_start) & (at_end > columns.geometry.lengths)
        if is_large.any():
            member = int(is_large.argmax())
            column = END_DIMENSIONS[name]
            properties.report.add(
                IMPLAUSIBLE_PROPERTY,
                columns.place(column, member),
                f"{column} is read as {at_end[member]:g}, which is more than the member's length, while {name} is "
                f"{at_start[member]:g} at its start; check its unit, as in '{column}: 600 mm'",
            )


def _check_arms(properties: MemberProperties, offsets: Floats) -> None:
    columns = properties.columns
    geometry = columns.geometry
    start, end = geometry.ends.T
    distances = norms(geometry.coordinates[end] - geometry.coordinates[start])
    for name, arms in zip(OFFSETS, norms(offsets).T, strict=True):
        is_long = (arms > 5 * distances) & (arms > geometry.size / 5)
        if is_long.any():
            member = int(is_long.argmax())
            properties.report.add(
                IMPLAUSIBLE_PROPERTY,
                columns.place(name, member),
                f"{name} is read as an arm of length {arms[member]:g}, but the member's nodes are only "
                f"{distances[member]:g} apart; check its unit, as in '300 mm'",
            )


def _material_doubts(properties: MemberProperties, metre: float, pascal: float) -> Iterator[_Doubt]:
    E = properties.found["E"].value / pascal
    G = properties.found["G"].value / pascal
    weight = properties.found["unit_weight"].value / (pascal / metre)
    alpha = np.abs(properties.found["alpha"].value)

    is_stiff = E > 1.3e12
    rigid = "; for a member that does not deform, write 'type: rigid'"
    yield _Doubt("E", is_stiff, "stiffer than any material", 1e11, _MODULUS_UNITS, rigid)
    # Rubber, foam and soil are this soft, so a value that has its own unit is trusted, unless it is steel's figure.
    is_soft = E < 2.5e8
    if np.count_nonzero(is_soft) and _has_own_unit("E", int(np.argmax(is_soft)), properties):
        is_soft = is_soft & (np.abs(E / 2.05e8 - 1) < 0.05)
    yield _Doubt("E", is_soft, "far softer than timber", 1e11, _MODULUS_UNITS)

    is_odd = (G > 1e12) | (G > 2 * E) | (G < E / 200)
    typical = np.where(np.isnan(E), 4e10, E / 2.6)
    yield _Doubt("G", is_odd & ~is_stiff & ~is_soft, "out of all proportion to E", typical, _MODULUS_UNITS)
    yield _Doubt("unit_weight", weight > 3e5, "heavier than any material", 4e4, _WEIGHT_UNITS)
    yield _Doubt("unit_weight", (weight > 0) & (weight < 100), "lighter than foam", 4e4, _WEIGHT_UNITS)
    yield _Doubt("alpha", alpha > 1e-3, "far more than any material expands", 1e-5, (), "; steel has 12e-6 per kelvin")


def _has_own_unit(name: str, member: int, properties: MemberProperties) -> bool:
    table, row = properties.origin(name, member)
    cell = table.cell(name, row)
    if cell is None:
        return False
    field, _ = cell
    return bool(field.unit) or re.search(_HAS_STRESS_UNIT, table.text(name, row)) is not None


class _SectionJudge:
    """Works in metres. Once the area is believed, the rest are judged against it."""

    def __init__(self, properties: MemberProperties, members: Members, metre: float) -> None:
        self.properties = properties
        self.members = members
        self.metre = metre
        self.area = self._in_metres("A")
        self.size = properties.columns.geometry.size / metre  # of the structure
        self.is_building = self.size > 0.1  # and no small device
        is_in_feet = _IS_IN_FEET.match(properties.values.units.labels["length"].lower())
        self.lengths = ("m", "in", "ft") if is_in_feet else ("m", "cm", "mm")

    def doubts(self) -> Iterator[_Doubt]:
        yield from self._of_area()
        for rigidity in (BENDING_Z, BENDING_Y, TORSION):
            if self.properties.has(rigidity.of_section):
                yield from self._of_inertia(rigidity)
        for name in filter(self.properties.has, SECTION_MODULI):
            yield self._of_modulus(name)
        for name in filter(self.properties.has, SHEAR_AREAS):
            is_large = self._in_metres(name) > 10 * self.area
            yield _Doubt(name, is_large, "far more than the area A", self.area, self._units(name))

    def _of_area(self) -> Iterator[_Doubt]:
        area = self.area
        is_large = area > 2
        if np.count_nonzero(is_large):
            is_wide = (self.size / 3) ** 2 < area
            is_large = (area > 200) | (is_large & (is_wide | self.members.is_bar))
        rigid = "; to neglect axial deformation, write 'EA: rigid'"
        yield _Doubt("A", is_large, "too large for a member of this structure", 3e-3, self._units("A"), rigid)
        yield _Doubt("A", (area < 3e-8) & self.is_building, "thinner than a fine wire", 3e-3, self._units("A"))

    def _of_inertia(self, rigidity: Rigidity) -> Iterator[_Doubt]:
        """A lattice tower typed as one member has I / A^2 of about 1,000, and a wide strip of sheet 1e-4."""
        name = rigidity.of_section
        inertia = self._in_metres(name)
        squared = self.area**2
        has_no_area = np.isnan(self.area)
        typical = np.where(has_no_area, 3e-5, squared / 100 if rigidity is TORSION else squared)
        most_for_size = max(5, np.float64(self.size / 2) ** 4 / 12)
        is_large = (inertia > 1e4 * squared) | (has_no_area & (inertia > most_for_size))
        rigid = f"; for no deformation, write '{rigidity.direct}: rigid'"
        yield _Doubt(name, is_large, "too large for such a member", typical, self._units(name), rigid)
        if rigidity is not TORSION:  # a tiny J is a common way to neglect torsion
            is_small = (inertia < 1e-6 * squared) | (has_no_area & (inertia < 1e-15) & self.is_building)
            yield _Doubt(name, is_small, "too small for such a member", typical, self._units(name))

    def _of_modulus(self, name: str) -> _Doubt:
        inertia = SECTION_MODULI[name].inertia
        modulus = self._in_metres(name)
        most = np.sqrt(self._in_metres(inertia) * self.area)  # as if all the area lay at the outermost fibres
        is_odd = (modulus > 30 * most) | (modulus < most / 30)
        return _Doubt(name, is_odd, f"out of all proportion to A and {inertia}", most, self._units(name))

    def _in_metres(self, name: str) -> Any:
        value = finite_size(self.properties.found[name].value)
        return value / np.float64(self.metre) ** PROPERTIES[name].quantity.length

    def _units(self, name: str) -> tuple[str, ...]:
        return tuple(f"{length}^{PROPERTIES[name].quantity.length}" for length in self.lengths)


def _warn(doubt: _Doubt, properties: MemberProperties) -> None:
    """Of the first member only, since the others usually share its line or its mistake."""
    name = doubt.name
    member = int(np.argmax(doubt.wrong))
    value = properties.of_member(name, member)
    if doubt.units:
        unit = doubt.units[0]
        shown = f"{value / (properties.values.units.size(unit) or 1):,.6g} {unit}"
    else:
        shown = f"{value:g}"

    table, row = properties.origin(name, member)
    text = table.text(name, row)
    if text:
        place = table.place(name, row)
        typical = float(properties.columns.same(doubt.typical)[member])
        meant = _likely_unit(text, typical, doubt.units)
        remedy = f"if you meant {meant}, write '{name}: {text} {meant}'" if meant else "check its number and its unit"
        remedy += doubt.otherwise
    else:
        place = table.place("shape", row)
        remedy = "check the shape's dimensions, and give them units, as in 'h: 300 mm'"
    properties.report.add(IMPLAUSIBLE_PROPERTY, place, f"{name} is read as {shown}, which is {doubt.why}; {remedy}")


def _likely_unit(text: str, typical: float, units: tuple[str, ...]) -> str:
    """The unit, if any, that makes a bare number a usual value. The earlier of two that do about equally well."""
    number = plain_numbers(np.array([text.encode()]), np.array([True]))[0]
    misses = {unit: abs(np.log10(number * parse_unit(unit).size / typical)) for unit in units}  # in powers of ten
    for most in (0.5, 1.0, 2.0):
        for unit, miss in misses.items():
            if miss < most:
                return unit
    return ""

"""The catalogue's sections and materials, in the model's units."""

from dataclasses import replace

from trussfe import catalogue
from trussfe.model import Material, Section
from trussfe.model.properties import PROPERTIES
from trussfe.model.sections import Strengths
from trussfe.reading.tables.report import Unreadable, advice, quoted
from trussfe.reading.values.unit_system import UnitSystem


def named_section(text: str, own_names: list[str], units: UnitSystem, with_shear: bool) -> Section:
    """Raises `Unreadable` if there is none. `own_names` are those of the model's own sections, for the advice."""
    section = catalogue.find_section(text)
    if section is not None:
        return section_in_units(section, units, with_shear, f"the section {quoted(text)}")
    remedy = similar_sections_advice(text)
    if not remedy:
        remedy = f"{_own('section', own_names)}, or use a name that 'trussfe sections' lists"
    raise Unreadable(f"there is no section {quoted(text)}; {advice(text, own_names, remedy)}")


def named_material(text: str, own_names: list[str], units: UnitSystem) -> Material:
    """Raises `Unreadable` if there is none. `own_names` are those of the model's own materials, for the advice."""
    material = catalogue.find_material(text)
    if material is not None:
        material = material_in_units(material, units, f"the material {quoted(text)}")
        return replace(material, strengths=tuple(_strengths_in_units(band, units) for band in material.strengths))
    remedy = f"{_own('material', own_names)}, or use one of {' '.join(catalogue.MATERIALS)}"
    raise Unreadable(f"there is no material {quoted(text)}; {advice(text, own_names, remedy)}")


def section_in_units(section: Section, units: UnitSystem, with_shear: bool, subject: str) -> Section:
    """`subject` is what a message calls it, if the model has no units."""
    metre = units.size("m")
    if not metre:
        raise _needs_units(subject)
    if not with_shear:
        section = section.without_shear_areas()
    return section.scaled(metre)


def material_in_units(material: Material, units: UnitSystem, subject: str) -> Material:
    """In floats or in exact numbers. `subject` is what a message calls it, if the model has no units."""
    properties = {}
    for name, value in material.properties.items():
        si_unit = PROPERTIES[name].quantity.si_unit
        size = units.size(si_unit) if si_unit else 1
        if not size:
            raise _needs_units(subject)
        properties[name] = value * size
    return replace(material, properties=properties)


def _strengths_in_units(strengths: Strengths, units: UnitSystem) -> Strengths:
    metre = units.size("m") or 1.0
    pascal = units.size("Pa") or 1.0
    return Strengths(strengths.thickness * metre, strengths.yield_stress * pascal, strengths.tensile_strength * pascal)


def similar_sections_advice(text: str) -> str:
    """Empty if no name in the catalogue is like it."""
    similar = " or ".join(map(quoted, catalogue.similar_sections(text)))
    return f"did you mean {similar}?" if similar else ""


def _own(noun: str, names: list[str]) -> str:
    has = ", ".join(names[:8]) if names else f"no {noun}s"
    return f"the model has {has}, so define it under {noun}s"


def _needs_units(subject: str) -> Unreadable:
    return Unreadable(
        f"{subject} is from the catalogue, so the model must state its units; "
        "add them, as in 'units: {length: m, force: kN}'"
    )

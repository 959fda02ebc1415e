"""The catalogue's sections, in the unit and under the column names that a model uses."""

import math
from typing import NamedTuple

from trussfe.catalogue import matching_sections, similar_sections
from trussfe.catalogue.tables import FAMILIES
from trussfe.errors import ModelError, listed, printable
from trussfe.model.properties import SECTION_PROPERTIES, SHAPE_DIMENSIONS
from trussfe.model.sections import Section, Shape
from trussfe.reading.tables.report import Unreadable, quoted
from trussfe.reading.values.unit_system import UnitSystem


class ListedColumn(NamedTuple):
    power: int  # of the unit of length; 0 for degrees
    meaning: str


_DECLARED = {
    name: ListedColumn(declared.quantity.length, declared.meaning)
    for name, declared in (SECTION_PROPERTIES | SHAPE_DIMENSIONS).items()
}
_FIRST = "A I Iy J Wel_z Wel_y Asy Asz Wpl_z Wpl_y Iw b h d t tw tf r gap"

# A section lists those that apply to its shape.
LISTED_COLUMNS = {
    **{name: _DECLARED[name] for name in _FIRST.split()},
    "centroid_y": ListedColumn(1, "From the lowest y of an unsymmetric section to its centroid."),
    "centroid_z": ListedColumn(1, "From the lowest z of an unsymmetric section to its centroid."),
    "shear_centre_y": ListedColumn(1, "From the centroid to the shear centre, along h."),
    "shear_centre_z": ListedColumn(1, "From the centroid to the shear centre, along b."),
    "Iyz": ListedColumn(4, "An angle's product of inertia, about axes along its legs."),
    "I_major": ListedColumn(4, "An angle's greater principal second moment of area."),
    "I_minor": ListedColumn(4, "An angle's lesser principal second moment of area."),
    "principal_angle": ListedColumn(0, "The roll from an angle's legs to its principal axes."),
    **_DECLARED,  # any other comes last, so that no CSV column moves
}


def sections(pattern: str = "*", length: str = "m") -> dict[str, dict[str, float]]:
    """The properties and dimensions of the catalogue's sections, by name, in powers of the unit `length`.

    `pattern` is a name such as `IPE 300`, a family such as `IPE`, or a pattern such as `W12*`. Raises `ModelError`
    if nothing matches.
    """
    metre = _metre_in(length)
    found = matching_sections(pattern)
    if not found:
        raise ModelError(printable(f"no section in the catalogue matches {quoted(pattern)}; {_remedy(pattern)}"))
    listing = {}
    for section in found:
        figures = _figures(section.scaled(metre))
        listing[section.name] = {name: _rounded(figures[name]) for name in LISTED_COLUMNS if name in figures}
    return listing


def _figures(section: Section) -> dict[str, float]:
    """An angle's properties are about its legs, as in the makers' tables, and its principal ones stand beside them."""
    shape = section.shape
    assert shape is not None
    figures = {**section.properties, **section.about_legs, **shape.dimensions}
    if not shape.is_doubly_symmetric:
        figures |= _centres(shape)
    if section.about_legs:
        major = section.properties["I"]
        minor = section.properties["Iy"]
        figures["Iyz"] = (major - minor) * math.sin(2 * shape.principal_angle) / 2
        figures["I_major"] = major
        figures["I_minor"] = minor
        figures["principal_angle"] = math.degrees(shape.principal_angle)
    return figures


def _centres(shape: Shape) -> dict[str, float]:
    from trussfe.catalogue.unsymmetric import UNSYMMETRIC

    formulas = UNSYMMETRIC[shape.kind](shape.dimensions)
    centroid = complex(formulas.centroid_from_edges())
    shear_centre = complex(formulas.shear_centre())
    return {
        "centroid_y": centroid.imag,
        "centroid_z": centroid.real,
        "shear_centre_y": shear_centre.imag,
        "shear_centre_z": shear_centre.real,
    }


def _metre_in(length: str) -> float:
    units = UnitSystem()
    try:
        units.declare("length", length)
    except Unreadable as error:
        raise ModelError(printable(f"length: {error}")) from None
    return units.size("m") or 1.0


def _remedy(pattern: str) -> str:
    similar = " or ".join(map(quoted, similar_sections(pattern)))
    if similar:
        return f"did you mean {similar}?"
    return f"the families are {listed(FAMILIES, len(FAMILIES))}, and * stands for any text"


def _rounded(value: float) -> float:
    """To twelve digits, so that a published 204 in^4 does not come back from metres as 203.99999999999997."""
    return float(f"{value:.12g}")

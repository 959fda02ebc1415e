"""Every property of a material or a section, and every dimension of a shape, declared once.

The columns of the model, their units and schema, the listing of the catalogue, sizing and the report all follow from
this. A new property of sections also needs its formula, in `catalogue/formulas.py`.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple


class Quantity(NamedTuple):
    """A physical dimension, as the powers in its unit."""

    name: str
    si_unit: str  # that the catalogue uses; empty if values are not converted
    force: int = 0
    length: int = 0
    temperature: int = 0


NUMBER = Quantity("number", "")
LENGTH = Quantity("length", "m", length=1)
AREA = Quantity("area", "m^2", length=2)
SECTION_MODULUS = Quantity("section modulus", "m^3", length=3)
INERTIA = Quantity("inertia", "m^4", length=4)
WARPING_CONSTANT = Quantity("warping constant", "m^6", length=6)
FORCE = Quantity("force", "N", force=1)
MOMENT = Quantity("moment", "N*m", force=1, length=1)
FORCE_PER_LENGTH = Quantity("force per length", "N/m", force=1, length=-1)
MODULUS = Quantity("modulus", "Pa", force=1, length=-2)
STRESS = Quantity("stress", "Pa", force=1, length=-2)
FORCE_PER_VOLUME = Quantity("force per volume", "N/m^3", force=1, length=-3)
BENDING_STIFFNESS = Quantity("bending stiffness", "N*m^2", force=1, length=2)
PER_DEGREE = Quantity("per degree", "", temperature=-1)

Role = Literal[
    "material",
    "section",  # every shape gives it, and `trussfe sections` lists it
    "stiffness",  # given directly, in place of a modulus times a property of the section
    "capacity",  # given directly, in place of the yield stress times a property of the section
    "dimension",  # of a shape
]


@dataclass(frozen=True)
class Property:
    name: str  # of its column
    quantity: Quantity
    role: Role
    meaning: str
    spellings: str = ""  # other names, separated by spaces, in lower case and without punctuation
    may_be_rigid: bool = False  # `rigid` may stand for infinity
    inertia: str = ""  # of a section modulus: the second moment of area that it belongs to
    is_shear_area: bool = False  # a shape gives it only with `shear_deformation`
    is_for_strength: bool = False  # no elastic analysis needs it


# The order is that of the columns. A new property goes at the end, so that no CSV column moves.
_PROPERTIES = (
    Property(
        "E",
        MODULUS,
        "material",
        "Young's modulus.",
        "modulus emodulus emodule emodul emod young youngs youngmodulus youngsmodulus youngsmod elasticity"
        " elasticmodulus elasticmod elasticitymodulus modulusofelasticity moe",
    ),
    Property(
        "A",
        AREA,
        "section",
        "Area, or `rigid`.",
        "area sectionarea sectionalarea crosssectionarea crosssectionalarea csa",
        may_be_rigid=True,
    ),
    Property(
        "I",
        INERTIA,
        "section",
        "Second moment of area about local z.",
        "iz izz inertia momentofinertia secondmomentofarea",
    ),
    Property("Iy", INERTIA, "section", "Second moment of area about local y.", "iyy"),
    Property("J", INERTIA, "section", "Torsion constant.", "torsionconstant"),
    Property("G", MODULUS, "material", "Shear modulus.", "shearmodulus"),
    Property("nu", NUMBER, "material", "Poisson's ratio, which gives G.", "ν poisson poissonratio poissonsratio"),
    Property("alpha", PER_DEGREE, "material", "Coefficient of thermal expansion.", "α cte thermalexpansion"),
    Property("unit_weight", FORCE_PER_VOLUME, "material", "Weight per volume.", "specificweight weightdensity"),
    Property("EA", FORCE, "stiffness", "Axial stiffness, or `rigid`.", "ae", may_be_rigid=True),
    Property(
        "EI", BENDING_STIFFNESS, "stiffness", "Bending stiffness about local z, or `rigid`.", "eiz", may_be_rigid=True
    ),
    Property("EIy", BENDING_STIFFNESS, "stiffness", "Bending stiffness about local y.", may_be_rigid=True),
    Property("GJ", BENDING_STIFFNESS, "stiffness", "Torsional stiffness.", may_be_rigid=True),
    Property("k", FORCE_PER_LENGTH, "stiffness", "Stiffness as a spring, EA/L.", "springconstant springstiffness eal"),
    Property("Wel_z", SECTION_MODULUS, "section", "Elastic section modulus about local z.", inertia="I"),
    Property("Wel_y", SECTION_MODULUS, "section", "Elastic section modulus about local y.", inertia="Iy"),
    Property(
        "Asy",
        AREA,
        "section",
        "Shear area along local y, which turns on shear deformation.",
        may_be_rigid=True,
        is_shear_area=True,
    ),
    Property(
        "Asz",
        AREA,
        "section",
        "Shear area along local z, which turns on shear deformation.",
        may_be_rigid=True,
        is_shear_area=True,
    ),
    Property("GAy", FORCE, "stiffness", "Shear stiffness along local y, in place of G and Asy.", may_be_rigid=True),
    Property("GAz", FORCE, "stiffness", "Shear stiffness along local z, in place of G and Asz.", may_be_rigid=True),
    Property(
        "Wpl_z", SECTION_MODULUS, "section", "Plastic section modulus about local z.", inertia="I", is_for_strength=True
    ),
    Property(
        "Wpl_y",
        SECTION_MODULUS,
        "section",
        "Plastic section modulus about local y.",
        inertia="Iy",
        is_for_strength=True,
    ),
    Property("Iw", WARPING_CONSTANT, "section", "Warping constant.", "warpingconstant", is_for_strength=True),
    Property("yield_stress", STRESS, "material", "Yield stress.", "yieldstrength", is_for_strength=True),
    Property("tensile_strength", STRESS, "material", "Ultimate tensile strength.", is_for_strength=True),
    Property(
        "Mp",
        MOMENT,
        "capacity",
        "Plastic moment about local z, in place of yield_stress and Wpl_z; or `rigid`.",
        may_be_rigid=True,
        is_for_strength=True,
    ),
    Property(
        "Np",
        FORCE,
        "capacity",
        "Yield force of a bar, in place of yield_stress and A; or `rigid`.",
        may_be_rigid=True,
        is_for_strength=True,
    ),
)
_DIMENSIONS = (
    Property("b", LENGTH, "dimension", "A shape's width, along local z."),
    Property("h", LENGTH, "dimension", "A shape's depth, along local y."),
    Property("d", LENGTH, "dimension", "The outer diameter of a circle or a tube."),
    Property("t", LENGTH, "dimension", "The thickness of a tube, a box or an angle."),
    Property("tw", LENGTH, "dimension", "The web thickness of an I, a channel or a tee."),
    Property("tf", LENGTH, "dimension", "The flange thickness of an I, a channel or a tee."),
    Property("r", LENGTH, "dimension", "The root radius of an I, a channel, a tee or an angle."),
    Property("gap", LENGTH, "dimension", "The clear distance between the backs of a double angle."),
)

PROPERTIES = {declared.name: declared for declared in _PROPERTIES}
SHAPE_DIMENSIONS = {declared.name: declared for declared in _DIMENSIONS}
END_DIMENSIONS = {name: f"{name}_end" for name in ("h", "b", "d")}  # those that may taper, and their columns


def _with_role(role: Role) -> dict[str, Property]:
    return {declared.name: declared for declared in _PROPERTIES if declared.role == role}


MATERIAL_PROPERTIES = _with_role("material")
SECTION_PROPERTIES = _with_role("section")
DIRECT_STIFFNESSES = _with_role("stiffness")
CAPACITIES = _with_role("capacity")
SECTION_MODULI = {declared.name: declared for declared in _PROPERTIES if declared.inertia}
SHEAR_AREAS = {declared.name: declared for declared in _PROPERTIES if declared.is_shear_area}
FOR_STRENGTH = {declared.name: declared for declared in _PROPERTIES if declared.is_for_strength}
STRENGTHS = tuple(name for name in FOR_STRENGTH if name in MATERIAL_PROPERTIES)

# The elastic section modulus that gives the bending stress about each local axis.
STRESS_MODULUS_Z = "Wel_z"
STRESS_MODULUS_Y = "Wel_y"

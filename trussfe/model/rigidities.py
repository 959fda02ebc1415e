"""From the properties of members to their rigidities and weight, in floats and in exact numbers alike."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from trussfe.model.arrays import Bools, Floats, is_known
from trussfe.model.properties import BENDING_STIFFNESS, FORCE, FORCE_PER_LENGTH, Quantity


class Rigidity(NamedTuple):
    """A property of the material times a property of the section."""

    name: str  # of its field in `Members`
    quantity: Quantity
    of_material: str
    of_section: str
    direct: str = ""  # the column that may give it in place of those two


AXIAL = Rigidity("EA", FORCE, "E", "A", direct="EA")
BENDING_Y = Rigidity("EIy", BENDING_STIFFNESS, "E", "Iy", direct="EIy")
BENDING_Z = Rigidity("EIz", BENDING_STIFFNESS, "E", "I", direct="EI")
TORSION = Rigidity("GJ", BENDING_STIFFNESS, "G", "J", direct="GJ")
SHEAR_Y = Rigidity("GAy", FORCE, "G", "Asy", direct="GAy")
SHEAR_Z = Rigidity("GAz", FORCE, "G", "Asz", direct="GAz")
WEIGHT = Rigidity("weight", FORCE_PER_LENGTH, "unit_weight", "A")  # no rigidity, but made and kept as they are

DIRECT_RIGIDITIES = (AXIAL, BENDING_Y, BENDING_Z, TORSION)
SHEAR_RIGIDITIES = (SHEAR_Y, SHEAR_Z)  # unlike those, they are infinite wherever nothing gives them
RIGIDITIES = (*DIRECT_RIGIDITIES, *SHEAR_RIGIDITIES, WEIGHT)

# By column name: one number for all the members, or an array with one for each. What is absent or NaN is not known.
PropertyValues = Mapping[str, Any]


def rigidities(properties: PropertyValues, lengths: Floats, is_bar: Bools, dimension: int) -> dict[str, Any]:
    """Each of `RIGIDITIES` by its name: NaN where it is not known, and infinite where a member does not deform so.

    What is given directly wins: EA over k, and k over E A; EI over E I; G over nu.
    """
    E = properties.get("E", math.nan)
    G = shear_modulus(properties)
    return {
        AXIAL.name: _axial(properties, lengths),
        BENDING_Y.name: _direct_or_product(BENDING_Y, E, properties),
        BENDING_Z.name: _direct_or_product(BENDING_Z, E, properties),
        TORSION.name: _direct_or_product(TORSION, G, properties),
        SHEAR_Y.name: _shear(SHEAR_Y, G, properties, is_bar),
        SHEAR_Z.name: _shear(SHEAR_Z, G, properties, is_bar) if dimension == 3 else math.inf,
        WEIGHT.name: _weight(properties),
    }


def shear_modulus(properties: PropertyValues) -> Any:
    """G where it is known, and otherwise what follows from E and nu."""
    if "nu" not in properties:
        return properties.get("G", math.nan)
    from_nu = properties.get("E", math.nan) / (2 * (1 + properties["nu"]))
    return _known_or(properties.get("G"), from_nu)


def finite_size(value: Any) -> Any:
    """NaN in place of infinity, since `rigid` is no size."""
    return _choose(value == math.inf, math.nan, value)


def _axial(properties: PropertyValues, lengths: Floats) -> Any:
    area = properties.get("A", math.nan)
    rigidity = _choose(area == math.inf, math.inf, properties.get("E", math.nan) * area)
    if "k" in properties:
        rigidity = _known_or(properties["k"] * lengths, rigidity)
    return _known_or(properties.get("EA"), rigidity)


def _direct_or_product(rigidity: Rigidity, modulus: Any, properties: PropertyValues) -> Any:
    product = modulus * properties[rigidity.of_section] if rigidity.of_section in properties else math.nan
    return _known_or(properties.get(rigidity.direct), product)


def _shear(rigidity: Rigidity, G: Any, properties: PropertyValues, is_bar: Bools) -> Any:
    """Only a bending member that has a shear area, or the rigidity itself, deforms in shear."""
    found = math.inf
    if rigidity.of_section in properties:
        area = properties[rigidity.of_section]
        found = _choose(~is_bar & is_known(finite_size(area)), G * area, found)
    if rigidity.direct in properties:
        direct = properties[rigidity.direct]
        found = _choose(~is_bar & is_known(direct), direct, found)
    return found


def _weight(properties: PropertyValues) -> Any:
    """What is said to weigh nothing needs no area."""
    if "unit_weight" not in properties:
        return math.nan
    unit_weight = properties["unit_weight"]
    return _choose(unit_weight == 0, 0.0, unit_weight * finite_size(properties.get("A", math.nan)))


def _known_or(value: Any, otherwise: Any) -> Any:
    if value is None:
        return otherwise
    return _choose(is_known(value), value, otherwise)


def _choose(condition: Any, chosen: Any, otherwise: Any) -> Any:
    """As `np.where`, but one number for all the members stays one number wherever it can."""
    if not isinstance(condition, np.ndarray):
        return chosen if condition else otherwise
    if not condition.any():
        return otherwise
    return np.where(condition, chosen, otherwise)

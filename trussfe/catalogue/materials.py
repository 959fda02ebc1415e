"""Structural steels by name, with the constants of EN 1993-1-1 and of AISC 360."""

import math
import re
from collections.abc import Callable
from typing import Any

from trussfe.model.sections import Material, Strengths

_POUND = 4.4482216152605
_INCH = 0.0254

# Table 3.1 of EN 1993-1-1, in MPa: the yield stress and the tensile strength up to 40 mm, and then up to 80 mm.
_EUROPEAN = {
    "S235": ((235, 360), (215, 360)),
    "S275": ((275, 430), (255, 410)),
    "S355": ((355, 490), (335, 470)),
    "S420": ((420, 520), (390, 500)),
    "S450": ((440, 550), (410, 550)),
    "S460": ((460, 540), (430, 530)),
}
_EUROPEAN_THICKNESSES = (0.04, 0.08)
# In ksi. A500 is grade C, which has the same strengths whether it is round or shaped, and A53 is grade B.
_AMERICAN = {"A36": (36, 58), "A53": (35, 60), "A500": (50, 62), "A572-50": (50, 65), "A992": (50, 65)}
_WITH_THEIR_GRADES = {"A53B": "A53", "A500C": "A500", "A57250": "A572-50"}


def materials_in(number: Callable[[float], Any]) -> dict[str, Material]:
    """Every steel by its grade, in the kind of number that `number` makes of a decimal. The strengths stay floats."""
    E = number(210e9)
    european = {"E": E, "G": E / number(2.6), "unit_weight": number(78.5e3), "alpha": number(12e-6)}

    pound = number(_POUND)
    ksi = 1e3 * pound / number(_INCH) ** 2
    pcf = pound / number(0.3048) ** 3
    # These have no alpha, since bare temperatures beside them are as likely to be in Fahrenheit.
    american = {"E": 29_000 * ksi, "G": 11_200 * ksi, "unit_weight": 490 * pcf}

    steels = [Material(grade, european, grade, _european_strengths(grade)) for grade in _EUROPEAN]
    steels += [Material(grade, american, grade, _american_strengths(grade)) for grade in _AMERICAN]
    return {steel.grade: steel for steel in steels}


def _european_strengths(grade: str) -> tuple[Strengths, ...]:
    return tuple(
        Strengths(thickness, 1e6 * yield_stress, 1e6 * tensile_strength)
        for thickness, (yield_stress, tensile_strength) in zip(_EUROPEAN_THICKNESSES, _EUROPEAN[grade], strict=True)
    )


def _american_strengths(grade: str) -> tuple[Strengths, ...]:
    yield_stress, tensile_strength = _AMERICAN[grade]
    ksi = 1e3 * _POUND / _INCH**2
    return (Strengths(math.inf, ksi * yield_stress, ksi * tensile_strength),)


MATERIALS = materials_in(float)


def find_material(name: str) -> Material | None:
    """Capital letters and spaces do not matter, nor does a class of toughness, as in `S355J2`."""
    grade = "".join(name.split()).upper()
    if grade not in MATERIALS:
        grade = re.sub(r"^ASTM|GRADE|GR|[-.]|(?<=S\d{3})(JR|J0|J2|K2)H?$", "", grade)
    return MATERIALS.get(_WITH_THEIR_GRADES.get(grade, grade))

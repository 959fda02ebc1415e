"""Structural steels by name, with the constants of EN 1993-1-1 and of AISC 360."""

from collections.abc import Callable
from typing import Any

from trussfe.model.sections import Material


def materials_in(number: Callable[[float], Any]) -> dict[str, Material]:
    """Every steel by its grade, in the kind of number that `number` makes of a decimal."""
    E = number(210e9)
    european = {"E": E, "G": E / number(2.6), "unit_weight": number(78.5e3), "alpha": number(12e-6)}

    pound = number(4.4482216152605)
    ksi = 1e3 * pound / number(0.0254) ** 2
    pcf = pound / number(0.3048) ** 3
    # These have no alpha, since bare temperatures beside them are as likely to be in Fahrenheit.
    american = {"E": 29_000 * ksi, "G": 11_200 * ksi, "unit_weight": 490 * pcf}

    grades = dict.fromkeys(["S235", "S275", "S355"], european) | dict.fromkeys(["A36", "A500", "A992"], american)
    return {grade: Material(grade, properties, grade) for grade, properties in grades.items()}


MATERIALS = materials_in(float)


def find_material(name: str) -> Material | None:
    """Capital letters and spaces do not matter."""
    return MATERIALS.get("".join(name.split()).upper())

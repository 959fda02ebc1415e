"""What keeps a member from being checked, whatever the code."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.codes.checks import Omission
from trussfe.codes.demand import CrossSection, Demand
from trussfe.model import Bools, Floats, Model

# Of the yield stress in shear. Less than this changes the von Mises stress by 0.5% at most, and the twisting that
# the joints of a space frame force on its members stays below it.
NEGLIGIBLE_TORSION = 0.1


class Lack(NamedTuple):
    """Something that a check needs, and that these members lack. It matters only if they carry a force."""

    members: Bools
    reason: str


def is_link(model: Model) -> Bools:
    """Rigid members without a section stand for no steel, and are not checked."""
    members = model.members
    return (np.inf == members.EA) & (members.shape < 0) & (members.is_bar | (members.EIz == np.inf))


def lacks(model: Model) -> Iterator[Lack]:
    members = model.members
    yield Lack(members.shape < 0, "it has no shape; give it a `section` from the catalogue, or a `shape`, and no `A`")
    has_no_grade = np.isnan(members.properties["yield_stress"])
    names_a_grade = np.array([*(bool(material.grade) for material in members.materials), False])[members.material]
    yield Lack(
        has_no_grade & ~names_a_grade, "it has no steel grade; give it a `material` such as S355, or a `yield_stress`"
    )
    is_too_thick = has_no_grade & names_a_grade & (members.shape >= 0)
    yield Lack(is_too_thick, "it is thicker than the table of its grade goes; give it a `yield_stress`")


def significant_torsion(demand: Demand) -> Omission:
    stress = np.abs(demand.forces.T) / _torsion_modulus(demand.section)
    is_significant = stress > NEGLIGIBLE_TORSION * demand.steel.yield_stress / np.sqrt(3)
    reason = (
        f"torsion uses over {NEGLIGIBLE_TORSION:.0%} of its shear strength, and trussfe has no check for torsion; "
        "check it by hand, or change the structure so that this member does not twist"
    )
    return Omission(is_significant, reason)


def _torsion_modulus(section: CrossSection) -> Floats:
    """The torque per unit of the greatest shear stress, in uniform torsion."""
    sizes = section.dimensions
    constant = section.properties["J"]
    if section.kind in ("circle", "tube"):
        return constant / (sizes["d"] / 2)
    if section.kind == "box":
        return 2 * (sizes["b"] - sizes["t"]) * (sizes["h"] - sizes["t"]) * sizes["t"]
    if section.kind == "rectangle":
        return constant / np.minimum(sizes["b"], sizes["h"])
    if "t" in sizes:
        return constant / sizes["t"]
    return constant / np.maximum(sizes["tw"], sizes["tf"])

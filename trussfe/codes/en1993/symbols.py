"""A demand in the code's own letters."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.catalogue import SectionConstants, section_constants
from trussfe.codes.demand import CrossSection, InternalForces, Steel, exact_enough
from trussfe.codes.terms import Term, constant, given, sqrt
from trussfe.model.properties import AREA, FORCE, INERTIA, LENGTH, MODULUS, MOMENT, SECTION_MODULUS
from trussfe.model.sections import OPEN_KINDS

_DIMENSIONS = {
    "h": ("h", "depth"),
    "b": ("b", "width"),
    "d": ("d", "diameter"),
    "t": ("t", "thickness"),
    "tw": ("t_w", "thickness of the web"),
    "tf": ("t_f", "thickness of the flange"),
    "r": ("r", "root radius"),
}


class MaterialFactors(NamedTuple):
    section: Term
    buckling: Term
    rupture: Term

    @classmethod
    def of(cls, options: Mapping[str, float | str]) -> "MaterialFactors":
        return cls(
            given("γ_M0", options["gamma_M0"], meaning="partial factor for sections", clause="6.1"),
            given("γ_M1", options["gamma_M1"], meaning="partial factor for buckling", clause="6.1"),
            given("γ_M2", options["gamma_M2"], meaning="partial factor for rupture", clause="6.1"),
        )


class Axis(NamedTuple):
    letter: str  # the code's
    word: str  # `major` or `minor`
    inertia: Term
    elastic_modulus: Term
    plastic_modulus: Term


class Member:
    """The section and its steel."""

    def __init__(self, section: CrossSection, steel: Steel) -> None:
        self.section = section
        self.kind = section.kind
        self.grade = steel.grade
        self.E = given("E", steel.E, MODULUS, "Young's modulus")
        self.G = given("G", steel.G, MODULUS, "shear modulus")
        self.fy = given("f_y", exact_enough(steel.yield_stress), MODULUS, "yield stress")
        self.fu = given("f_u", steel.tensile_strength, MODULUS, "tensile strength")
        self.A = given("A", section.properties["A"], AREA, "area")
        self.epsilon = sqrt(constant(235, MODULUS) / self.fy).named("ε", "factor for the grade", "Table 5.2")
        self.y = self._axis("y", "major", "I", "z")
        self.z = self._axis("z", "minor", "Iy", "y")
        self._sizes: dict[str, Term] = {}

    def size(self, name: str) -> Term:
        """A dimension, by its column's name. A radius that the shape lacks is 0."""
        if name not in self._sizes:
            symbol, meaning = _DIMENSIONS[name]
            self._sizes[name] = given(symbol, exact_enough(self.section.dimensions.get(name, 0.0)), LENGTH, meaning)
        return self._sizes[name]

    @cached_property
    def is_rolled(self) -> Term:
        """An open section without root radii is taken to be welded."""
        return self.size("r") > 0

    @property
    def is_open(self) -> bool:
        return self.kind in OPEN_KINDS

    @property
    def is_doubly_symmetric(self) -> bool:
        return self.kind == "I" or not self.is_open

    @cached_property
    def constants(self) -> SectionConstants:
        return section_constants(self.kind, self.section.dimensions)

    def _axis(self, letter: str, word: str, inertia: str, local: str) -> Axis:
        properties = self.section.properties
        about = f"about the {word} axis"
        return Axis(
            letter,
            word,
            given(f"I_{letter}", properties[inertia], INERTIA, f"second moment of area {about}"),
            given(f"W_el,{letter}", properties[f"Wel_{local}"], SECTION_MODULUS, f"elastic modulus {about}"),
            given(f"W_pl,{letter}", properties[f"Wpl_{local}"], SECTION_MODULUS, f"plastic modulus {about}"),
        )


class DesignForces:
    """Their sizes, at the point."""

    def __init__(self, forces: InternalForces) -> None:
        self.signed = forces
        self.N = given("N_Ed", np.abs(forces.N), FORCE, "axial force")
        self.moment = {
            "y": given("M_y,Ed", np.abs(forces.M_major), MOMENT, "moment about the major axis"),
            "z": given("M_z,Ed", np.abs(forces.M_minor), MOMENT, "moment about the minor axis"),
        }
        self.shear = {  # by the axis of the bending that it goes with
            "y": given("V_z,Ed", np.abs(forces.V_major), FORCE, "shear force of the major bending"),
            "z": given("V_y,Ed", np.abs(forces.V_minor), FORCE, "shear force of the minor bending"),
        }

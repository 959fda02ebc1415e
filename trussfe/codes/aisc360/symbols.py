"""A section and its steel in the code's own letters, and the step from a nominal strength to an available one."""

from functools import cached_property
from typing import NamedTuple

from trussfe.catalogue import SectionConstants, section_constants
from trussfe.codes.demand import CrossSection, Steel, exact_enough
from trussfe.codes.terms import Term, given, sqrt
from trussfe.model.properties import AREA, INERTIA, LENGTH, MODULUS, SECTION_MODULUS, WARPING_CONSTANT

_DIMENSIONS = {
    "h": ("d", "depth"),
    "b": ("b", "width"),
    "d": ("D", "diameter"),
    "t": ("t", "design thickness"),
    "tw": ("t_w", "thickness of the web"),
    "tf": ("t_f", "thickness of the flange"),
    "r": ("r_k", "root radius, which is k less the flange"),
}


class Safety(NamedTuple):
    """The two factors of one limit state."""

    phi: float
    omega: float


YIELDING = Safety(0.9, 1.67)  # and every kind of buckling
RUPTURE = Safety(0.75, 2.0)
STOCKY_SHEAR = Safety(1.0, 1.5)


class DesignBasis(NamedTuple):
    """LRFD or ASD."""

    is_lrfd: bool

    @property
    def alpha(self) -> Term:
        return given("α", 1.0 if self.is_lrfd else 1.6, meaning="factor up to the level of strength", clause="C2")

    def available(self, nominal: Term, safety: Safety, symbol: str) -> Term:
        if self.is_lrfd:
            strength = given("φ", safety.phi, meaning="resistance factor") * nominal
        else:
            strength = nominal / given("Ω", safety.omega, meaning="safety factor")
        return strength.named(symbol, "available strength", "B3")


class BendingAxis(NamedTuple):
    letter: str  # the code's
    word: str  # `major` or `minor`
    I: Term  # noqa: E741
    S: Term
    Z: Term
    r: Term


class Profile:
    """The section and its steel."""

    def __init__(self, section: CrossSection, steel: Steel) -> None:
        self.section = section
        self.kind = section.kind
        self.E = given("E", steel.E, MODULUS, "Young's modulus")
        self.G = given("G", steel.G, MODULUS, "shear modulus")
        self.Fy = given("F_y", steel.yield_stress, MODULUS, "yield stress")
        self.Fu = given("F_u", steel.tensile_strength, MODULUS, "tensile strength")
        self.A = given("A_g", section.properties["A"], AREA, "area")
        self.J = given("J", section.properties["J"], INERTIA, "torsion constant")
        self.Cw = given("C_w", section.properties["Iw"], WARPING_CONSTANT, "warping constant")
        self.root = sqrt(self.E / self.Fy).named("s", "common factor of the limits on slenderness")
        self.x = self._axis("x", "major", "I", "z")
        self.y = self._axis("y", "minor", "Iy", "y")
        self._sizes: dict[str, Term] = {}

    def size(self, name: str) -> Term:
        """A dimension, by its column's name. A radius that the shape lacks is 0."""
        if name not in self._sizes:
            symbol, meaning = _DIMENSIONS[name]
            self._sizes[name] = given(symbol, exact_enough(self.section.dimensions.get(name, 0.0)), LENGTH, meaning)
        return self._sizes[name]

    @cached_property
    def is_rolled(self) -> Term:
        """An I without root radii is taken to be built up."""
        return self.size("r") > 0

    @cached_property
    def constants(self) -> SectionConstants:
        return section_constants(self.kind, self.section.dimensions)

    def _axis(self, letter: str, word: str, inertia_name: str, local: str) -> BendingAxis:
        properties = self.section.properties
        about = f"about the {word} axis"
        inertia = given(f"I_{letter}", properties[inertia_name], INERTIA, f"second moment of area {about}")
        return BendingAxis(
            letter=letter,
            word=word,
            I=inertia,
            S=given(f"S_{letter}", properties[f"Wel_{local}"], SECTION_MODULUS, f"least elastic modulus {about}"),
            Z=given(f"Z_{letter}", properties[f"Wpl_{local}"], SECTION_MODULUS, f"plastic modulus {about}"),
            r=sqrt(inertia / self.A).named(f"r_{letter}", f"radius of gyration {about}"),
        )

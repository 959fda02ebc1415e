"""Chapter E."""

from collections.abc import Iterator

import numpy as np

from trussfe.codes.aisc360.elements import FlatElement, FlatElements, wall_slenderness
from trussfe.codes.aisc360.strengths import NominalStrength
from trussfe.codes.aisc360.symbols import BendingAxis, Profile
from trussfe.codes.demand import Demand
from trussfe.codes.terms import PI, Term, choose, given, greatest, least, sqrt
from trussfe.codes.torsional_flexural import lowest_coupled_load
from trussfe.model.properties import INERTIA, LENGTH, MODULUS
from trussfe.model.sections import OPEN_KINDS

MOST_UNEQUAL_LEGS = 1.7  # E5 does not cover an angle whose legs differ more


class Strut:
    def __init__(self, profile: Profile, elements: FlatElements | None, demand: Demand) -> None:
        self._profile = profile
        self._elements = elements
        self._demand = demand
        self.lengths = {
            "x": given("L_cx", demand.major.length, LENGTH, "effective length about the major axis"),
            "y": given("L_cy", demand.minor.length, LENGTH, "effective length about the minor axis"),
        }
        self._slenderness_x = self._slenderness(profile.x)
        self._slenderness_y = self._slenderness(profile.y)
        if profile.kind == "double_angle":
            self._slenderness_y = self._of_built_up_pair()
        self._stress_x = self._euler_stress(self._slenderness_x, "F_ex")
        self._stress_y = self._euler_stress(self._slenderness_y, "F_ey")

    def strengths(self) -> Iterator[NominalStrength]:
        """A member that is held all along has a length of 0, which gives its squash load."""
        yield NominalStrength("Buckling about the major axis", "E3", self._strength(self._stress_x))
        yield NominalStrength("Buckling about the minor axis", "E3", self._strength(self._stress_y))
        if self._profile.kind in OPEN_KINDS:
            yield self._torsional()
        if self._profile.kind == "angle":
            yield self._loaded_through_one_leg()

    def _slenderness(self, axis: BendingAxis) -> Term:
        return (self.lengths[axis.letter] / axis.r).named(f"λ_{axis.letter}", f"slenderness about the {axis.word} axis")

    def _of_built_up_pair(self) -> Term:
        """With welded or pretensioned connectors, as far apart as E6.2 allows."""
        of_one = 0.75 * greatest(self._slenderness_x, self._slenderness_y)
        of_one = of_one.named("λ_a", "slenderness of one angle between its connectors", "E6.2")
        whole = self._slenderness_y
        modified = choose((of_one <= 40, whole), otherwise=sqrt(whole**2 + (0.5 * of_one) ** 2))
        return modified.named("λ_m", "modified slenderness", "E6-2")

    def _euler_stress(self, slenderness: Term, symbol: str) -> Term:
        return (PI**2 * self._profile.E / slenderness**2).named(symbol, "elastic buckling stress", "E3-4")

    def _strength(self, elastic_stress: Term) -> Term:
        yield_stress = self._profile.Fy
        stress = choose(
            (yield_stress / elastic_stress <= 2.25, 0.658 ** (yield_stress / elastic_stress) * yield_stress),
            otherwise=0.877 * elastic_stress,
        )
        stress = stress.named("F_n", "nominal stress", "E3")
        return (stress * self._effective_area(stress)).named("P_n", "nominal strength")

    # E4

    def _torsional(self) -> NominalStrength:
        profile = self._profile
        length = given("L_cz", self._demand.lateral.torsional_length, LENGTH, "effective length for twisting")
        applies = length.value != 0
        rigidity = profile.G * profile.J
        if profile.kind in ("I", "channel", "angle"):
            rigidity = PI**2 * profile.E * profile.Cw / length**2 + rigidity
        if profile.kind == "I":
            stress = (rigidity / (profile.x.I + profile.y.I)).named("F_e", "elastic buckling stress", "E4-2")
            return NominalStrength("Torsional buckling", "E4", self._strength(stress), applies)

        along_x = given("x_o", np.abs(profile.constants.shear_centre_z), LENGTH, "shear centre, along the major axis")
        along_y = given("y_o", np.abs(profile.constants.shear_centre_y), LENGTH, "shear centre, along the minor axis")
        radius = sqrt(along_x**2 + along_y**2 + (profile.x.I + profile.y.I) / profile.A)
        radius = radius.named("r_o", "polar radius of gyration about the shear centre", "E4-9")
        twisting = (rigidity / (profile.A * radius**2)).named("F_ez", "stress for twisting alone", "E4-7")
        if profile.kind == "angle":
            stresses = (self._stress_x.value, self._stress_y.value, twisting.value)
            root = lowest_coupled_load(*stresses, along_x.value / radius.value, along_y.value / radius.value)
            stress = given("F_e", root, MODULUS, "elastic buckling stress: the lowest root of the cubic", "E4-4")
            longer_leg = np.maximum(profile.size("h").value, profile.size("b").value)
            applies = applies & (longer_leg / profile.size("t").value > 0.71 * profile.root.value)
        else:
            bending = self._stress_x if profile.kind == "channel" else self._stress_y
            constant = (1 - (along_x**2 + along_y**2) / radius**2).named("H", "flexural constant", "E4-8")
            ratio = (twisting / bending).named("μ", "ratio of the two stresses")
            stress = 2 * twisting / (1 + ratio + sqrt((1 + ratio) ** 2 - 4 * constant * ratio))
            stress = stress.named("F_e", "elastic buckling stress", "E4-3")
        return NominalStrength("Flexural-torsional buckling", "E4", self._strength(stress), applies)

    # E5

    def _loaded_through_one_leg(self) -> NominalStrength:
        """A bar, connected by its longer leg, in a plane truss."""
        profile = self._profile
        h = profile.size("h").value
        b = profile.size("b").value
        turn = profile.constants.principal_angle
        about_h = profile.x.I.value * np.sin(turn) ** 2 + profile.y.I.value * np.cos(turn) ** 2
        about_longer_leg = np.minimum(about_h, profile.x.I.value + profile.y.I.value - about_h)
        inertia = given("I_a", about_longer_leg, INERTIA, "second moment of area, parallel to the connected leg")
        length = given("L", self._demand.span_length, LENGTH, "length between the joints")
        ratio = (length / sqrt(inertia / profile.A)).named("λ_a", "slenderness about that axis")
        slenderness = choose((ratio <= 80, 72 + 0.75 * ratio), otherwise=32 + 1.25 * ratio)
        stress = self._euler_stress(slenderness.named("λ_e", "effective slenderness", "E5"), "F_e")
        applies = self._demand.is_bar & (np.maximum(h, b) < MOST_UNEQUAL_LEGS * np.minimum(h, b))
        return NominalStrength("Buckling, loaded through one leg", "E5", self._strength(stress), applies)

    # E7

    def _effective_area(self, stress: Term) -> Term:
        profile = self._profile
        if profile.kind == "tube":
            slenderness = wall_slenderness(profile)
            reduced = (0.038 * profile.root**2 / slenderness + 2 / 3) * profile.A
            area = choose((slenderness <= 0.11 * profile.root**2, profile.A), otherwise=reduced)
            return area.named("A_e", "effective area", "E7.2")
        if self._elements is None:
            return profile.A
        flange, web = self._elements
        is_stocky = (flange.slenderness <= flange.limit) & (web.slenderness <= web.limit)
        area = profile.A
        if not is_stocky.value.all():
            area = area - self._lost_area(flange, stress) - self._lost_area(web, stress)
        return choose((is_stocky, profile.A), otherwise=area).named("A_e", "effective area", "E7")

    def _lost_area(self, element: FlatElement, stress: Term) -> Term:
        yield_stress = self._profile.Fy
        first, second = element.imperfection
        local_stress = (second * element.limit / element.slenderness) ** 2 * yield_stress
        local_stress = local_stress.named(f"F_el,{element.letter}", f"local buckling stress of the {element.name}")
        reduced = least(
            element.width * (1 - first * sqrt(local_stress / stress)) * sqrt(local_stress / stress), element.width
        )
        is_whole = element.slenderness <= element.limit * sqrt(yield_stress / stress)
        width = choose((is_whole, element.width), otherwise=reduced)
        width = width.named(f"b_e,{element.letter}", f"effective width of the {element.name}", "E7.1")
        return element.number * (element.width - width) * element.thickness

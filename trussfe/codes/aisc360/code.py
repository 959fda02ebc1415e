"""The order of the checks, what they leave out, and what they assume."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from trussfe.codes.aisc360.combined import Ratios, interaction, least_available
from trussfe.codes.aisc360.compression import Strut
from trussfe.codes.aisc360.elements import elements_of, wall_slenderness
from trussfe.codes.aisc360.flexure import major_strengths, minor_strengths
from trussfe.codes.aisc360.moment_gradient import bowing_factor, euler_share, gradient_factor
from trussfe.codes.aisc360.shear import shear_strengths
from trussfe.codes.aisc360.strengths import NominalStrength
from trussfe.codes.aisc360.sway import DirectAnalysis
from trussfe.codes.aisc360.symbols import BendingAxis, DesignBasis, Profile
from trussfe.codes.aisc360.tension import tensile_strengths
from trussfe.codes.aisc360.unbraced import Unbraced
from trussfe.codes.checks import Check, CheckName, Omission, SteelCode
from trussfe.codes.demand import CrossSection, Demand, InternalForces, Steel
from trussfe.codes.terms import PI, Term, choose, fact, given, greatest, sqrt
from trussfe.model import Bools, Floats
from trussfe.model.properties import FORCE, LENGTH, MOMENT

_ASSUMED_OF_SHAPES = {
    "angle": "An angle that is a bar is connected by its longer leg (E5). Any other is loaded through its centroid.",
    "double_angle": "Paired angles are joined by welds or pretensioned bolts, at the spacing that E6.2 allows.",
    "channel": "The loads across a channel pass through its shear centre, or something keeps it from twisting.",
}


class Aisc(SteelCode):
    is_always_metric = False
    uses_critical_moments = False

    def __init__(self, name: str) -> None:
        self.name = name
        self._basis = DesignBasis(is_lrfd=name.endswith("LRFD"))
        self.sway_rules = DirectAnalysis(self._basis.is_lrfd)
        self.has_allowable_strengths = not self._basis.is_lrfd

    def checks(self, demand: Demand) -> Iterator[Check | Omission]:
        member = _MemberChecks(demand, self._basis)
        yield from member.single_actions()
        yield member.combined()
        yield from member.omissions()

    def section_usage(self, section: CrossSection, steel: Steel, forces: InternalForces) -> Floats:
        return np.abs(forces.M_major) / (section.properties["Wel_z"] * steel.yield_stress)

    def assumptions(self, demand: Demand) -> Iterator[str]:
        section = demand.section
        if (np.isnan(section.net_area) & (demand.forces.N > 0)).any():
            yield "A member in tension has no bolt holes and no shear lag, unless it has a `net_area`."
        if section.kind in ("I", "channel", "box") and demand.forces.V_major.any():
            yield "Webs have stiffeners where a support or a heavy load would crush them (J10)."
        if section.kind == "I" and np.any(section.dimensions.get("r", 0.0) == 0):
            yield "An I section without a root radius `r` is built up from plates."
        if section.kind in _ASSUMED_OF_SHAPES:
            yield _ASSUMED_OF_SHAPES[section.kind]


def make_code(name: str, options: Mapping[str, float | str]) -> Aisc:
    return Aisc(name)


class _MemberChecks:
    def __init__(self, demand: Demand, basis: DesignBasis) -> None:
        self._demand = demand
        self._basis = basis
        self._profile = profile = Profile(demand.section, demand.steel)
        self._elements = elements_of(profile)
        forces = demand.forces
        self._axial_force = given("P_r", np.abs(forces.N), FORCE, "axial force")
        self._major_moment = given("M_rx", np.abs(forces.M_major), MOMENT, "moment about the major axis")
        self._minor_moment = given("M_ry", np.abs(forces.M_minor), MOMENT, "moment about the minor axis")
        self._unbraced = Unbraced(
            length=given("L_b", demand.lateral.unbraced_length, LENGTH, "unbraced length"),
            gradient=gradient_factor(demand.lateral.moments),
            moment=given("M", forces.M_major, MOMENT, "moment about the major axis, with its sign"),
            span=demand.lateral,
        )
        self._column = Strut(profile, self._elements, demand)
        self._in_tension = list(tensile_strengths(profile))
        self._in_compression = list(self._column.strengths())
        self._about_major = list(major_strengths(profile, self._elements, self._unbraced))
        self._about_minor = list(minor_strengths(profile, self._elements))

    def single_actions(self) -> Iterator[Check]:
        forces = self._demand.forces
        yield from self._compared("tension", self._axial_force, forces.N > 0, self._in_tension)
        yield from self._compared("compression", self._axial_force, forces.N < 0, self._in_compression)
        span = given("L_v", self._demand.span_length, LENGTH, "length of the span")
        shears: dict[CheckName, Floats] = {"shear_major": forces.V_major, "shear_minor": forces.V_minor}
        for name, shear in shears.items():
            strengths = shear_strengths(self._profile, self._elements, name == "shear_major", span)
            yield from self._compared(name, given("V_r", np.abs(shear), FORCE, "shear force"), shear != 0, strengths)
        yield from self._compared("bending_major", self._major_moment, forces.M_major != 0, self._about_major)
        yield from self._compared("bending_minor", self._minor_moment, forces.M_minor != 0, self._about_minor)

    def combined(self) -> Check:
        forces = self._demand.forces
        profile = self._profile
        basis = self._basis
        pulls = fact(forces.N > 0, "the force pulls", "the force compresses")
        axial_strength = choose(
            (pulls, least_available(self._in_tension, basis, "P_t")),
            otherwise=least_available(self._in_compression, basis, "P_c"),
        )
        major, stands_major = self._bowed(self._major_moment, profile.x)
        minor, stands_minor = self._bowed(self._minor_moment, profile.y)
        major_ratio = major / least_available(self._major_strengths_in_tension(pulls), basis, "M_cx")
        minor_ratio = minor / least_available(self._about_minor, basis, "M_cy")
        ratios = Ratios(
            axial=self._axial_force / axial_strength,
            major=choose((self._major_moment > 0, major_ratio), otherwise=0),
            minor=choose((self._minor_moment > 0, minor_ratio), otherwise=0),
        )
        actions = (forces.N != 0).astype(int) + (forces.M_major != 0) + (forces.M_minor != 0)
        return interaction(profile, ratios, (actions > 1) & stands_major & stands_minor)

    def omissions(self) -> Iterator[Omission]:
        profile = self._profile
        forces = self._demand.forces
        root = profile.root.value
        bends = {"x": forces.M_major != 0, "y": forces.M_minor != 0}
        has_no_strength = ~np.isnan(profile.section.net_area) & np.isnan(profile.Fu.value)
        yield Omission(has_no_strength & (forces.N > 0), "its net area needs the steel's `tensile_strength`; give it")
        if profile.kind == "tube":
            is_too_thin = wall_slenderness(profile).value >= 0.45 * root**2
            is_compressed = (forces.N < 0) | bends["x"] | bends["y"]
            yield Omission(
                is_too_thin & is_compressed, "its wall is thinner than E7 and F8 cover; choose a thicker tube"
            )
        if self._elements is None:
            return
        flange, web = (element.slenderness.value for element in self._elements)
        if profile.kind == "box":
            has_slender_web = (bends["x"] & (web > 5.70 * root)) | (bends["y"] & (flange > 5.70 * root))
            yield Omission(has_slender_web, "trussfe does not check a box whose web is slender; choose a thicker wall")
        if profile.kind == "I":
            is_too_thin = web > np.minimum(0.40 * root**2, 260)
            yield Omission(is_too_thin & bends["x"], "its web is thinner than F13.2 allows; choose a thicker one")
        if profile.kind == "channel":
            is_not_compact = (flange > 0.38 * root) | (web > 3.76 * root)
            yield Omission(is_not_compact & bends["x"], "F2 covers only compact channels; choose thicker plates")

    def _compared(
        self, name: CheckName, required: Term, acts: Bools, strengths: Iterable[NominalStrength]
    ) -> Iterator[Check]:
        if not acts.any():
            return
        for strength in strengths:
            available = self._basis.available(strength.value, strength.safety, "R_c")
            applies = acts & strength.applies
            yield Check(name, strength.title, strength.clause, applies, required / available, available)

    def _bowed(self, moment: Term, axis: BendingAxis) -> tuple[Term, Bools]:
        """The moment with what compression adds to it, and where that is finite. Elsewhere the column fails anyway."""
        demand = self._demand
        analysed_share = demand.bowing_level / self._basis.alpha.value
        needs_it = (demand.forces.N < 0) & (analysed_share < 1) & (moment.value > 0)
        if not needs_it.any():
            return moment, np.array(True)
        compression = given("P_max", demand.greatest_compression, FORCE, "greatest compression between the holds")
        share = euler_share(self._profile, axis, self._column.lengths[axis.letter], compression, self._basis)
        diagram = demand.major.moments if axis.letter == "x" else demand.minor.moments
        factor = bowing_factor(diagram, share, axis.letter)
        if analysed_share.any():  # to ASD, the model's own analysis has the bowing of service loads alone
            in_analysis = given("1/α", analysed_share, meaning="share of the level of strength that the analysis had")
            factor = greatest(factor * (1 - in_analysis * share), 1)
        lacks_bowing = fact(needs_it, "the analysis leaves out the member's bowing at the level of strength", "")
        bowed = choose((lacks_bowing, factor * moment), otherwise=moment)
        return bowed, ~needs_it | (share.value < 1)

    def _major_strengths_in_tension(self, pulls: Term) -> list[NominalStrength]:
        """H1.2: tension steadies a doubly symmetric I against lateral-torsional buckling."""
        profile = self._profile
        unbraced = self._unbraced
        if profile.kind != "I" or not pulls.value.any():
            return self._about_major
        share = self._basis.alpha * self._axial_force * unbraced.length**2 / (PI**2 * profile.E * profile.y.I)
        steadied = (unbraced.gradient * sqrt(1 + share)).named("C_b,t", "that factor, with the tension", "H1.2")
        gradient = choose((pulls, steadied), otherwise=unbraced.gradient)
        return list(major_strengths(profile, self._elements, unbraced._replace(gradient=gradient)))

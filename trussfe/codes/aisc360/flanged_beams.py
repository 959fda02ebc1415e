"""F2 to F6: I sections and channels."""

from collections.abc import Iterator

import numpy as np

from trussfe.codes.aisc360.elements import FlatElement, FlatElements, flange_restraint
from trussfe.codes.aisc360.strengths import NominalStrength, between
from trussfe.codes.aisc360.symbols import Profile
from trussfe.codes.aisc360.unbraced import LATERAL, Unbraced, nominal_moment
from trussfe.codes.terms import PI, Term, choose, given, least, sqrt
from trussfe.model import Bools
from trussfe.model.properties import MODULUS


class Girder:
    """Bent about its major axis. F4 and F5 are F2 and F3 with a lower top, and with the radius of the flange alone."""

    def __init__(self, profile: Profile, elements: FlatElements) -> None:
        self._profile = profile
        self._flange, self._web = elements
        root = profile.root
        web = self._web
        self._is_compact = web.slenderness <= 3.76 * root
        self._is_slender = web.slenderness > 5.70 * root

        flange_area = profile.size("b") * profile.size("tf")
        self._area_ratio = (web.width * web.thickness / flange_area).named("a_w", "area of the web over a flange's")
        shedding = 1 - self._area_ratio / (1200 + 300 * self._area_ratio) * (web.slenderness - 5.7 * root)
        shedding = shedding.named("R_pg", "factor for a slender web", "F5-6")
        self._modulus = choose((self._is_slender, shedding * profile.x.S), otherwise=profile.x.S)

        plastic = profile.Fy * profile.x.Z
        first_yield = profile.Fy * profile.x.S
        noncompact = between(least(plastic, 1.6 * first_yield), first_yield, web.slenderness, 3.76 * root, 5.70 * root)
        top = choose((self._is_compact, plastic), (self._is_slender, shedding * first_yield), otherwise=noncompact)
        self._top = top.named("M_p", "strength that the web allows")
        self._elastic_limit = (0.7 * profile.Fy * self._modulus).named("M_L", "moment at which yielding begins")

    def strengths(self, unbraced: Unbraced) -> Iterator[NominalStrength]:
        sideways, is_long = self._sideways(unbraced)
        span = unbraced.span
        from_analysis = self._from_analysis(unbraced)
        needs_analysis = (~span.is_uniform | ~span.moments.is_held) & ~np.isinf(span.moment_factor)
        local = self._local()
        has_weak_flange = (self._flange.slenderness > 0.38 * self._profile.root).value
        for clause, of_flange, covers in self._clauses():
            yield NominalStrength("Bending about the major axis", clause, self._top, covers)
            yield NominalStrength(LATERAL, clause, sideways, covers & is_long & span.is_uniform)
            yield NominalStrength("Local buckling of the flange", of_flange, local, covers & has_weak_flange)
        yield NominalStrength(f"{LATERAL} of the span", "Design Guide 25", from_analysis, needs_analysis)

    def _clauses(self) -> list[tuple[str, str, Bools]]:
        """For the member, for its flange, and where they apply."""
        is_compact = self._is_compact.value
        is_slender = self._is_slender.value
        return [("F2", "F3", is_compact), ("F4", "F4", ~is_compact & ~is_slender), ("F5", "F5", is_slender)]

    def _sideways(self, unbraced: Unbraced) -> tuple[Term, Bools]:
        """The strength, and where the length is enough for it to apply."""
        profile = self._profile
        of_section = sqrt(sqrt(profile.y.I * profile.Cw) / profile.x.S)
        of_flange = profile.size("b") / sqrt(12 * (1 + self._area_ratio / 6))
        radius = choose((self._is_compact, of_section), otherwise=of_flange).named("r_ts", "effective radius", "F2-7")
        centres = (profile.size("h") - profile.size("tf")).named("h_o", "distance between the flanges' centres")
        torsion = profile.J / (profile.x.S * centres)
        if profile.kind == "channel":
            torsion = torsion * centres / 2 * sqrt(profile.y.I / profile.Cw)
        torsion = choose((self._is_slender, 0), otherwise=torsion).named("j", "the share of uniform torsion")

        stocky = choose((self._is_compact, 1.76 * profile.y.r), otherwise=1.1 * radius) * profile.root
        stocky = stocky.named("L_p", "greatest length for the full strength", "F2-5")
        strain = 0.7 * profile.Fy / profile.E
        slender = 1.95 * radius / strain * sqrt(torsion + sqrt(torsion**2 + 6.76 * strain**2))
        slender = slender.named("L_r", "least length for elastic buckling", "F2-6")

        length = unbraced.length
        stress = PI**2 * profile.E / (length / radius) ** 2 * sqrt(1 + 0.078 * torsion * (length / radius) ** 2)
        stress = (unbraced.gradient * stress).named("F_cr", "critical stress", "F2-4")
        inelastic = unbraced.gradient * between(self._top, self._elastic_limit, length, stocky, slender)
        strength = least(choose((length <= slender, inelastic), otherwise=stress * self._modulus), self._top)
        return nominal_moment(strength), (length > stocky).value

    def _from_analysis(self, unbraced: Unbraced) -> Term:
        """For a span whose section varies, or an overhang: from its elastic buckling, where its stress is greatest."""
        profile = self._profile
        span = unbraced.span
        factor = given("γ_e", span.moment_factor, meaning="factor on the span's moments at elastic buckling")
        in_overhang = np.abs(span.moments.peak) / profile.x.S.value
        greatest = np.where(span.is_uniform, in_overhang, span.greatest_usage * profile.Fy.value)
        stress = factor * given("f_r", greatest, MODULUS, "greatest bending stress along it")
        stress = stress.named("F_e", "that stress at elastic buckling")
        slenderness = (PI * sqrt(profile.Fy / stress)).named("λ_e", "slenderness that gives this stress")
        inelastic = between(self._top, self._elastic_limit, slenderness, 1.1, PI / sqrt(0.7))
        strength = choose((stress > 0.7 * profile.Fy, inelastic), otherwise=stress * self._modulus)
        return nominal_moment(least(strength, self._top))

    def _local(self) -> Term:
        profile = self._profile
        slenderness = self._flange.slenderness
        restraint = flange_restraint(self._web)
        limit = choose((profile.is_rolled, 1), otherwise=0.95 * sqrt(restraint / 0.7)) * profile.root
        limit = limit.named("λ_rf", "the flange's limit in bending", "Table B4.1b")
        noncompact = between(self._top, self._elastic_limit, slenderness, 0.38 * profile.root, limit)
        slender = 0.9 * profile.E * restraint * self._modulus / slenderness**2
        return nominal_moment(choose((slenderness <= limit, noncompact), otherwise=slender))


def about_the_web(profile: Profile, flange: FlatElement) -> Iterator[NominalStrength]:
    """F6. A tee bends about its stem as half an I does."""
    first_yield = profile.Fy * profile.y.S
    plastic = least(profile.Fy * profile.y.Z, 1.6 * first_yield).named("M_py", "plastic moment", "F6-1")
    yield NominalStrength("Bending about the minor axis", "F6", plastic)

    root = profile.root
    strength = choose(
        (flange.slenderness <= root, between(plastic, 0.7 * first_yield, flange.slenderness, 0.38 * root, root)),
        otherwise=0.7 * profile.E / flange.slenderness**2 * profile.y.S,
    )
    is_not_compact = flange.slenderness > 0.38 * root
    yield NominalStrength("Local buckling of the flange", "F6", nominal_moment(strength), is_not_compact.value)

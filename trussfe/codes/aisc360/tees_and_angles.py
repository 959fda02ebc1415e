"""F9 and F10: tees, double angles and single angles."""

from collections.abc import Iterator

import numpy as np

from trussfe.codes.aisc360.elements import FlatElements
from trussfe.codes.aisc360.strengths import EVERYWHERE, NominalStrength, between
from trussfe.codes.aisc360.symbols import BendingAxis, Profile
from trussfe.codes.aisc360.unbraced import LATERAL, Unbraced, nominal_moment
from trussfe.codes.terms import Term, choose, fact, given, greatest, least, sqrt
from trussfe.model import Bools
from trussfe.model.properties import LENGTH, SECTION_MODULUS


def of_tee_or_double_angle(profile: Profile, elements: FlatElements, unbraced: Unbraced) -> Iterator[NominalStrength]:
    """Bent in its plane of symmetry. A positive moment compresses the flange, and stretches the stem."""
    is_tee = profile.kind == "tee"
    stem_is_stretched = unbraced.moment.value >= 0
    first_yield = (profile.Fy * profile.x.S).named("M_y", "moment at first yield", "F9-3")
    plastic = choose(
        (_stem(stem_is_stretched), least(profile.Fy * profile.x.Z, 1.6 * first_yield)),
        otherwise=first_yield if is_tee else 1.5 * first_yield,
    )
    plastic = plastic.named("M_p", "plastic moment", "F9.1")
    yield NominalStrength("Bending about the major axis", "F9", plastic)
    yield _sideways(profile, unbraced, plastic, first_yield)

    to_flange = profile.x.I.value / profile.constants.y_max
    modulus = given("S_xc", to_flange, SECTION_MODULUS, "elastic modulus at the flange")
    if is_tee:
        yield _flange_of_tee(profile, elements.flange.slenderness, plastic, modulus, stem_is_stretched)
        yield _stem_of_tee(profile, elements.web.slenderness, ~stem_is_stretched)
    else:
        yield _leg(profile, elements.flange.slenderness, modulus, stem_is_stretched)
        yield _leg(profile, elements.web.slenderness, profile.x.S, ~stem_is_stretched)


def of_double_angle_sideways(profile: Profile, elements: FlatElements) -> Iterator[NominalStrength]:
    """About its axis of symmetry, where the limits of each leg hold."""
    strength = least(profile.Fy * profile.y.Z, 1.5 * profile.Fy * profile.y.S)
    yield NominalStrength("Bending about the minor axis", "F10", nominal_moment(strength))
    yield _leg(profile, elements.flange.slenderness, profile.y.S, EVERYWHERE)


def of_single_angle(
    profile: Profile, elements: FlatElements, axis: BendingAxis, unbraced: Unbraced | None
) -> Iterator[NominalStrength]:
    """About a principal axis. The longer leg is taken to be the compressed one, which is the worse."""
    first_yield = (profile.Fy * axis.S).named(f"M_y{axis.letter}", "moment at first yield")
    yield NominalStrength(f"Bending about the {axis.word} axis", "F10", nominal_moment(1.5 * first_yield))
    yield _leg(profile, greatest(elements.flange.slenderness, elements.web.slenderness), axis.S, EVERYWHERE)
    if unbraced is None:
        return
    thickness = profile.size("t")
    asymmetry = given("β_w", -np.abs(profile.constants.monosymmetry_z), LENGTH, "section property of unequal legs")
    lean = (4.4 * asymmetry * profile.y.r / (unbraced.length * thickness)).named("B", "its effect", "F10-4")
    critical = (
        9 * profile.E * profile.A * profile.y.r * thickness * least(unbraced.gradient, 1.5) / (8 * unbraced.length)
    )
    critical = (critical * (sqrt(1 + lean**2) + lean)).named("M_cr", "elastic critical moment", "F10-4")
    yield NominalStrength(
        LATERAL, "F10", nominal_moment(_as_an_angle(critical, first_yield)), unbraced.length.value > 0
    )


def _stem(is_stretched: Bools) -> Term:
    return fact(is_stretched, "the stem is in tension", "the stem is compressed")


def _sideways(profile: Profile, unbraced: Unbraced, plastic: Term, first_yield: Term) -> NominalStrength:
    """A stem that is compressed anywhere in the unbraced length counts as compressed."""
    diagram = unbraced.span.moments
    moments = (diagram.start, diagram.quarter, diagram.middle, diagram.three_quarters, diagram.end, diagram.peak)
    negligible = -1e-6 * np.abs(diagram.peak)
    is_stretched = _stem(np.all([moment >= negligible for moment in moments], axis=0) & (unbraced.moment.value >= 0))

    length = unbraced.length
    depth = profile.size("h")
    size = 2.3 * depth / length * sqrt(profile.y.I / profile.J)
    lean = choose((is_stretched, size), otherwise=-size).named("B", "effect of the stem", "F9-11")
    critical = 1.95 * profile.E / length * sqrt(profile.y.I * profile.J) * (lean + sqrt(1 + lean**2))
    critical = critical.named("M_cr", "elastic critical moment", "F9-10")

    stocky = (1.76 * profile.y.r * profile.root).named("L_p", "greatest length for the plastic moment", "F9-8")
    slender = 1.95 * profile.root**2 * sqrt(profile.y.I * profile.J) / profile.x.S
    slender = slender * sqrt(2.36 / profile.root**2 * depth * profile.x.S / profile.J + 1)
    slender = slender.named("L_r", "least length for elastic buckling", "F9-9")
    strength = choose(
        (~is_stretched, least(critical, plastic) if profile.kind == "tee" else _as_an_angle(critical, first_yield)),
        (length <= stocky, plastic),
        (length <= slender, between(plastic, first_yield, length, stocky, slender)),
        otherwise=critical,
    )
    return NominalStrength(LATERAL, "F9", nominal_moment(strength), length.value > 0)


def _as_an_angle(critical: Term, first_yield: Term) -> Term:
    """F10-2 and F10-3."""
    inelastic = least((1.92 - 1.17 * sqrt(first_yield / critical)) * first_yield, 1.5 * first_yield)
    return choose((first_yield <= critical, inelastic), otherwise=(0.92 - 0.17 * critical / first_yield) * critical)


def _flange_of_tee(profile: Profile, slenderness: Term, plastic: Term, modulus: Term, where: Bools) -> NominalStrength:
    root = profile.root
    noncompact = least(between(plastic, 0.7 * profile.Fy * modulus, slenderness, 0.38 * root, root), plastic)
    strength = choose((slenderness <= root, noncompact), otherwise=0.7 * profile.E * modulus / slenderness**2)
    applies = where & (slenderness > 0.38 * root).value
    return NominalStrength("Local buckling of the flange", "F9", nominal_moment(strength), applies)


def _stem_of_tee(profile: Profile, slenderness: Term, where: Bools) -> NominalStrength:
    root = profile.root
    stress = choose(
        (slenderness <= 1.52 * root, (1.43 - 0.515 * slenderness / root) * profile.Fy),
        otherwise=1.52 * profile.E / slenderness**2,
    )
    strength = nominal_moment(stress.named("F_cr", "critical stress", "F9.4") * profile.x.S)
    return NominalStrength("Local buckling of the stem", "F9", strength, where & (slenderness > 0.84 * root).value)


def _leg(profile: Profile, slenderness: Term, modulus: Term, where: Bools) -> NominalStrength:
    root = profile.root
    stress = choose(
        (slenderness <= 0.91 * root, (2.43 - 1.72 * slenderness / root) * profile.Fy),
        otherwise=0.71 * profile.E / slenderness**2,
    )
    strength = nominal_moment(stress.named("F_cr", "critical stress", "F10.3") * modulus)
    return NominalStrength("Local buckling of a leg", "F10", strength, where & (slenderness > 0.54 * root).value)

"""Chapter G, for webs without stiffeners."""

from collections.abc import Iterator

from trussfe.codes.aisc360.elements import FlatElement, FlatElements, wall_slenderness
from trussfe.codes.aisc360.strengths import NominalStrength
from trussfe.codes.aisc360.symbols import STOCKY_SHEAR, Profile
from trussfe.codes.terms import Term, choose, greatest, least, sqrt

TITLE = "Shear"


def shear_strengths(
    profile: Profile, elements: FlatElements | None, is_major: bool, span: Term
) -> Iterator[NominalStrength]:
    """Against the shear that goes with the major bending, or with the minor."""
    if elements is None:
        yield _of_round_or_solid(profile, span)
    elif profile.kind in ("I", "channel") and is_major:
        yield from _of_web(profile, elements.web)
    elif profile.kind == "angle":  # the shears along both principal axes may fall on the shorter leg
        area = least(elements.flange.width, elements.web.width) * profile.size("t") / sqrt(2)
        slenderness = greatest(elements.flange.slenderness, elements.web.slenderness)
        yield NominalStrength(TITLE, "G3", _nominal(profile, area, _buckling_factor(profile, slenderness, 1.2)))
    else:
        element = elements.web if is_major else elements.flange
        area = element.number * element.width * element.thickness
        factor = _buckling_factor(profile, element.slenderness, 5 if profile.kind == "box" else 1.2)
        clause = "G3" if is_major else "G6"
        yield NominalStrength(TITLE, "G4" if profile.kind == "box" else clause, _nominal(profile, area, factor))


def _nominal(profile: Profile, area: Term, factor: Term) -> Term:
    return (0.6 * profile.Fy * area.named("A_w", "shear area") * factor).named("V_n", "nominal strength")


def _of_web(profile: Profile, web: FlatElement) -> Iterator[NominalStrength]:
    limit = 1.10 * sqrt(5.34) * profile.root
    factor = choose((web.slenderness <= limit, 1), otherwise=limit / web.slenderness)
    strength = _nominal(profile, profile.size("h") * web.thickness, factor.named("C_v1", "factor for buckling", "G2.1"))
    is_stocky = (profile.is_rolled & (web.slenderness <= 2.24 * profile.root)).value & (profile.kind == "I")
    yield NominalStrength(TITLE, "G2.1", strength, is_stocky, STOCKY_SHEAR)
    yield NominalStrength(TITLE, "G2.1", strength, ~is_stocky)


def _buckling_factor(profile: Profile, slenderness: Term, coefficient: float) -> Term:
    limit = sqrt(coefficient) * profile.root
    factor = choose(
        (slenderness <= 1.10 * limit, 1),
        (slenderness <= 1.37 * limit, 1.10 * limit / slenderness),
        otherwise=1.51 * (limit / slenderness) ** 2,
    )
    return factor.named("C_v2", "factor for buckling", "G2.2")


def _of_round_or_solid(profile: Profile, span: Term) -> NominalStrength:
    if profile.kind != "tube":
        strength = (0.6 * profile.Fy * profile.A).named("V_n", "nominal strength", "J4-3")
        return NominalStrength(TITLE, "J4.2", strength, safety=STOCKY_SHEAR)
    slenderness = wall_slenderness(profile)
    when_short = 1.60 * profile.E / (sqrt(span / profile.size("d")) * slenderness**1.25)
    stress = least(greatest(when_short, 0.78 * profile.E / slenderness**1.5), 0.6 * profile.Fy)
    strength = stress.named("F_cr", "critical stress", "G5-2") * profile.A / 2
    return NominalStrength(TITLE, "G5", strength.named("V_n", "nominal strength", "G5-1"))

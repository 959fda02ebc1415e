"""Chapter F: which of its sections covers which shape, and those for closed and solid shapes (F7, F8 and F11)."""

from collections.abc import Iterator

from trussfe.codes.aisc360.elements import FlatElement, FlatElements, wall_slenderness
from trussfe.codes.aisc360.flanged_beams import Girder, about_the_web
from trussfe.codes.aisc360.strengths import NominalStrength, between
from trussfe.codes.aisc360.symbols import BendingAxis, Profile
from trussfe.codes.aisc360.tees_and_angles import of_double_angle_sideways, of_single_angle, of_tee_or_double_angle
from trussfe.codes.aisc360.unbraced import LATERAL, Unbraced, nominal_moment
from trussfe.codes.terms import choose, least, sqrt


def major_strengths(profile: Profile, elements: FlatElements | None, unbraced: Unbraced) -> Iterator[NominalStrength]:
    if elements is None:
        yield from _of_round_or_solid(profile, profile.x)
        if profile.kind == "rectangle":
            yield _rectangle_sideways(profile, unbraced)
    elif profile.kind == "box":
        yield from _of_box(profile, profile.x, elements.flange, elements.web)
        yield _box_sideways(profile, unbraced)
    elif profile.kind == "angle":
        yield from of_single_angle(profile, elements, profile.x, unbraced)
    elif profile.kind in ("tee", "double_angle"):
        yield from of_tee_or_double_angle(profile, elements, unbraced)
    else:
        yield from Girder(profile, elements).strengths(unbraced)


def minor_strengths(profile: Profile, elements: FlatElements | None) -> Iterator[NominalStrength]:
    if elements is None:
        yield from _of_round_or_solid(profile, profile.y)
    elif profile.kind == "box":
        yield from _of_box(profile, profile.y, elements.web, elements.flange)
    elif profile.kind == "angle":
        yield from of_single_angle(profile, elements, profile.y, None)
    elif profile.kind == "double_angle":
        yield from of_double_angle_sideways(profile, elements)
    else:
        yield from about_the_web(profile, elements.flange)


def _of_box(profile: Profile, axis: BendingAxis, flange: FlatElement, web: FlatElement) -> Iterator[NominalStrength]:
    root = profile.root
    plastic = (profile.Fy * axis.Z).named(f"M_p{axis.letter}", "plastic moment", "F7-1")
    first_yield = profile.Fy * axis.S
    yield NominalStrength(f"Bending about the {axis.word} axis", "F7", plastic)

    depth = profile.size("h" if axis.letter == "x" else "b")
    corner_factor = 0.38 if "r_outer" in profile.section.dimensions else 0.34
    width = least(1.92 * flange.thickness * root * (1 - corner_factor * root / flange.slenderness), flange.width)
    width = width.named("b_e", "effective width of the compressed wall", "F7-4")
    lost = (flange.width - width) * flange.thickness * (flange.thickness**2 / 6 + (depth - flange.thickness) ** 2 / 2)
    modulus = (2 * (axis.I - lost) / depth).named("S_e", "effective modulus, with that width in both walls")
    noncompact = between(plastic, first_yield, flange.slenderness, 1.12 * root, flange.limit)
    strength = nominal_moment(choose((flange.slenderness <= flange.limit, noncompact), otherwise=profile.Fy * modulus))
    yield NominalStrength("Local buckling of the flange", "F7", strength, (flange.slenderness > 1.12 * root).value)

    strength = nominal_moment(between(plastic, first_yield, web.slenderness, 2.42 * root, 5.70 * root))
    is_noncompact = (web.slenderness > 2.42 * root) & (web.slenderness <= 5.70 * root)
    yield NominalStrength("Local buckling of the web", "F7", strength, is_noncompact.value)


def _box_sideways(profile: Profile, unbraced: Unbraced) -> NominalStrength:
    plastic = profile.Fy * profile.x.Z
    elastic = 0.7 * profile.Fy * profile.x.S
    rigidity = (profile.E * profile.y.r * sqrt(profile.J * profile.A)).named("R", "the rigidity that holds it")
    stocky = (0.13 * rigidity / plastic).named("L_p", "greatest length for the plastic moment", "F7-12")
    slender = (2 * rigidity / elastic).named("L_r", "least length for elastic buckling", "F7-13")
    length = unbraced.length
    strength = choose(
        (length <= slender, between(plastic, elastic, length, stocky, slender)), otherwise=2 * rigidity / length
    )
    applies = (length > stocky) & (profile.x.I > profile.y.I)
    return NominalStrength(LATERAL, "F7", nominal_moment(least(unbraced.gradient * strength, plastic)), applies.value)


def _of_round_or_solid(profile: Profile, axis: BendingAxis) -> Iterator[NominalStrength]:
    title = f"Bending about the {axis.word} axis"
    plastic = profile.Fy * axis.Z
    if profile.kind != "tube":
        most = 1.5 if profile.kind == "rectangle" else 1.6
        yield NominalStrength(title, "F11", nominal_moment(least(plastic, most * profile.Fy * axis.S)))
        return
    yield NominalStrength(title, "F8", nominal_moment(plastic))
    slenderness = wall_slenderness(profile)
    stress = choose(
        (slenderness <= 0.31 * profile.root**2, 0.021 * profile.E / slenderness + profile.Fy),
        otherwise=0.33 * profile.E / slenderness,
    )
    is_not_compact = slenderness > 0.07 * profile.root**2
    yield NominalStrength("Local buckling of the wall", "F8", nominal_moment(stress * axis.S), is_not_compact.value)


def _rectangle_sideways(profile: Profile, unbraced: Unbraced) -> NominalStrength:
    root = profile.root
    slenderness = (unbraced.length * profile.size("h") / profile.size("b") ** 2).named("λ", "slenderness", "F11.2")
    stress = choose(
        (slenderness <= 1.9 * root**2, (1.52 - 0.274 * slenderness / root**2) * profile.Fy),
        otherwise=1.9 * profile.E / slenderness,
    )
    strength = nominal_moment(least(unbraced.gradient * stress * profile.x.S, profile.Fy * profile.x.Z))
    applies = (slenderness > 0.08 * root**2) & (profile.x.I > profile.y.I)
    return NominalStrength(LATERAL, "F11", strength, applies.value)

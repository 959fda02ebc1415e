"""B4.1: the flat elements of a section, with their limits of slenderness under compression."""

from typing import NamedTuple

from trussfe.codes.aisc360.symbols import Profile
from trussfe.codes.terms import Operand, Term, choose, greatest, least, sqrt


class Imperfection(NamedTuple):
    """The factors c1 and c2 of Table E7.1."""

    first: float
    second: float


STIFFENED = Imperfection(0.18, 1.31)
TUBE_WALL = Imperfection(0.20, 1.38)
UNSTIFFENED = Imperfection(0.22, 1.49)


class FlatElement(NamedTuple):
    """`number` equal elements."""

    name: str
    letter: str  # its subscript
    width: Term
    thickness: Term
    slenderness: Term
    number: int
    limit: Term  # in compression, by Table B4.1a
    imperfection: Imperfection


class FlatElements(NamedTuple):
    flange: FlatElement  # it lies along the major axis
    web: FlatElement


def elements_of(profile: Profile) -> FlatElements | None:
    """None for a round or a solid section."""
    if profile.kind in ("tube", "circle", "rectangle"):
        return None
    h = profile.size("h")
    b = profile.size("b")

    def element(
        name: str, width: Term, thickness: str, count: int, limit: Operand, imperfection: Imperfection = UNSTIFFENED
    ) -> FlatElement:
        letter = "f" if name in ("flange", "leg b") else "w"
        width = width.named(f"b_0,{letter}", f"width that can buckle, of the {name}", "B4.1")
        slenderness = (width / profile.size(thickness)).named(f"λ_{letter}", f"slenderness of the {name}")
        limit = (limit * profile.root).named(f"λ_r,{letter}", "its limit in compression", "Table B4.1a")
        return FlatElement(name, letter, width, profile.size(thickness), slenderness, count, limit, imperfection)

    if profile.kind == "box":
        is_formed = "r_outer" in profile.section.dimensions
        corners = (3 if is_formed else 2) * profile.size("t")
        limit, imperfection = (1.40, TUBE_WALL) if is_formed else (1.49, STIFFENED)
        flange = element("flange", b - corners, "t", 2, limit, imperfection)
        return FlatElements(flange, element("web", h - corners, "t", 2, limit, imperfection))
    if profile.kind in ("angle", "double_angle"):
        count = 1 if profile.kind == "angle" else 2
        return FlatElements(element("leg b", b, "t", count, 0.45), element("leg h", h, "t", count, 0.45))
    if profile.kind == "tee":
        return FlatElements(element("flange", b / 2, "tf", 2, 0.56), element("stem", h, "tw", 1, 0.75))
    web = element("web", h - 2 * (profile.size("tf") + profile.size("r")), "tw", 1, 1.49, STIFFENED)
    if profile.kind == "channel":
        return FlatElements(element("flange", b, "tf", 2, 0.56), web)
    flange_limit = choose((profile.is_rolled, 0.56), otherwise=0.64 * sqrt(flange_restraint(web)))
    return FlatElements(element("flange", b / 2, "tf", 4, flange_limit), web)


def flange_restraint(web: FlatElement) -> Term:
    restraint = least(greatest(4 / sqrt(web.slenderness), 0.35), 0.76)
    return restraint.named("k_c", "how well the web holds the flange", "Table B4.1")


def wall_slenderness(profile: Profile) -> Term:
    """Of a round tube."""
    return (profile.size("d") / profile.size("t")).named("λ", "slenderness of the wall")

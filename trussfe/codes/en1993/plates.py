"""The flat parts of a section: their widths (Table 5.2), and how much of them is effective (EN 1993-1-5, 4.4)."""

from typing import NamedTuple

from trussfe.codes.en1993.symbols import Member
from trussfe.codes.terms import Operand, Term, choose, least, sqrt

INTERNAL_BUCKLING_FACTOR = 4
OUTSTAND_BUCKLING_FACTOR = 0.43


class Plate(NamedTuple):
    """`number` equal plates. An outstand has a free edge."""

    name: str
    letter: str  # its subscript
    width: Term
    thickness: Term
    slenderness: Term  # c/t
    number: int
    is_outstand: bool


class Plates(NamedTuple):
    flange: Plate  # it lies along the major axis
    web: Plate


def plates_of(member: Member) -> Plates | None:
    """None for a round or a solid section."""
    if member.kind in ("angle", "double_angle"):
        count = 1 if member.kind == "angle" else 2
        return Plates(
            _plate("leg b", "b", member.size("b"), member.size("t"), count, is_outstand=True),
            _plate("leg h", "h", member.size("h"), member.size("t"), count, is_outstand=True),
        )
    if member.kind == "box":
        return _of_box(member)
    if member.is_open:
        return _of_flanged(member)
    return None


def reduction(member: Member, plate: Plate) -> Term:
    """Of a plate's width, under even compression."""
    if plate.is_outstand:
        slenderness = _plate_slenderness(member, plate, OUTSTAND_BUCKLING_FACTOR, f"λ_p,{plate.letter}")
        rho = _of_outstand(slenderness)
    else:
        slenderness = _plate_slenderness(member, plate, INTERNAL_BUCKLING_FACTOR, f"λ_p,{plate.letter}")
        rho = choose((slenderness <= 0.673, 1), otherwise=least((slenderness - 0.22) / slenderness**2, 1))
    return rho.named(f"ρ_{plate.letter}", f"effective share of the {plate.name}", "EN 1993-1-5, 4.4")


def reduction_in_bending(member: Member, plate: Plate, psi: Term) -> Term:
    """Of the compressed width of an internal plate, whose edge stresses have a ratio `psi` from 0 to -1."""
    factor = (7.81 - 6.29 * psi + 9.78 * psi**2).named("k_σ", "buckling factor", "EN 1993-1-5, Table 4.1")
    slenderness = _plate_slenderness(member, plate, factor, "λ_p")
    is_stocky = slenderness <= 0.5 + sqrt(0.085 - 0.055 * psi)
    rho = choose((is_stocky, 1), otherwise=(slenderness - 0.055 * (3 + psi)) / slenderness**2)
    return rho.named("ρ", f"effective share of the compressed part of the {plate.name}", "EN 1993-1-5, 4.4")


def reduction_at_tip(member: Member, plate: Plate, psi: Term) -> Term:
    """Of the compressed width of an outstand whose free edge is compressed most. `psi` is the ratio of its stresses."""
    factor = (0.57 - 0.21 * psi + 0.07 * psi**2).named("k_σ", "buckling factor", "EN 1993-1-5, Table 4.2")
    rho = _of_outstand(_plate_slenderness(member, plate, factor, "λ_p"))
    return rho.named("ρ", f"effective share of the compressed part of the {plate.name}", "EN 1993-1-5, 4.4")


def _of_outstand(slenderness: Term) -> Term:
    return choose((slenderness <= 0.748, 1), otherwise=least((slenderness - 0.188) / slenderness**2, 1))


def _plate_slenderness(member: Member, plate: Plate, buckling_factor: Operand, symbol: str) -> Term:
    slenderness = plate.slenderness / (28.4 * member.epsilon * sqrt(buckling_factor))
    return slenderness.named(symbol, f"slenderness of the {plate.name}", "EN 1993-1-5, 4.4")


def _of_box(member: Member) -> Plates:
    wall = member.size("t")
    corners = 3 * wall if "r_outer" in member.section.dimensions else 2 * wall
    return Plates(
        _plate("flange", "f", member.size("b") - corners, wall, 2, is_outstand=False),
        _plate("web", "w", member.size("h") - corners, wall, 2, is_outstand=False),
    )


def _of_flanged(member: Member) -> Plates:
    h, b, tw, tf, r = map(member.size, ("h", "b", "tw", "tf", "r"))
    if member.kind == "tee":
        flange = _plate("flange", "f", (b - tw - 2 * r) / 2, tf, 2, is_outstand=True)
        return Plates(flange, _plate("stem", "w", h - tf - r, tw, 1, is_outstand=True))
    web = _plate("web", "w", h - 2 * tf - 2 * r, tw, 1, is_outstand=False)
    if member.kind == "channel":
        return Plates(_plate("flange", "f", b - tw - r, tf, 2, is_outstand=True), web)
    return Plates(_plate("flange", "f", (b - tw - 2 * r) / 2, tf, 4, is_outstand=True), web)


def _plate(name: str, letter: str, width: Term, thickness: Term, count: int, is_outstand: bool) -> Plate:
    width = width.named(f"c_{letter}", f"flat width of the {name}", "Table 5.2")
    slenderness = (width / thickness).named(f"s_{letter}", f"the {name}'s ratio c/t")
    return Plate(name, letter, width, thickness, slenderness, count, is_outstand)

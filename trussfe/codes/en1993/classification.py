"""5.5: the class of a section, under the compression that acts with its bending."""

from trussfe.codes.en1993.plates import Plate, Plates
from trussfe.codes.en1993.symbols import Axis, Member
from trussfe.codes.terms import Operand, Term, as_term, choose, fact, greatest, least

CLAUSE = "Table 5.2"


def class_in_compression(member: Member, plates: Plates | None) -> Term:
    if plates is None:
        found = _of_round_or_solid(member)
    elif member.kind in ("angle", "double_angle"):
        found = _of_angle(member, plates)
    else:
        found = greatest(_compressed(member, plates.flange), _compressed(member, plates.web))
    return found.named("class_N", "class in compression", "5.5.2")


def class_in_bending(member: Member, plates: Plates | None, axis: Axis, compression: Term, sags: Term) -> Term:
    """`sags` is true where the major moment compresses the side of +y, which is a tee's flange."""
    if plates is None:
        found = _of_round_or_solid(member)
    elif member.kind in ("angle", "double_angle"):
        found = greatest(_compressed(member, plates.flange), _compressed(member, plates.web), 3)
    elif member.kind == "tee":
        flange = _compressed(member, plates.flange)
        spares_stem = (sags | fact(axis.letter == "z", "it bends about its stem", "")) & (compression <= 0)
        found = choose((spares_stem, flange), otherwise=greatest(flange, _compressed(member, plates.web)))
    elif member.kind == "box" and axis.letter == "z":
        found = greatest(_compressed(member, plates.web), _bent(member, plates.flange, compression))
    elif member.kind == "channel" and axis.letter == "z":
        found = greatest(_compressed(member, plates.flange), _compressed(member, plates.web))
    else:
        found = greatest(_compressed(member, plates.flange), _bent(member, plates.web, compression))
    return found.named(f"class_{axis.letter}", f"class in bending about the {axis.word} axis", "5.5.2")


def _class_by(slenderness: Term, first: Operand, second: Operand, third: Operand) -> Term:
    return choose((slenderness <= first, 1), (slenderness <= second, 2), (slenderness <= third, 3), otherwise=4)


def _compressed(member: Member, plate: Plate) -> Term:
    limits = (9, 10, 14) if plate.is_outstand else (33, 38, 42)
    found = _class_by(plate.slenderness, *(limit * member.epsilon for limit in limits))
    return found.named(f"class_{plate.letter},c", f"class of the {plate.name} in compression", CLAUSE)


def _bent(member: Member, plate: Plate, compression: Term) -> Term:
    """Of an internal plate. The axial force stays as it is, while the moment grows until the section is full."""
    epsilon = member.epsilon
    strength = plate.width * plate.thickness * member.fy
    if plate.number > 1:
        strength = plate.number * strength
    alpha = least(0.5 + 0.5 * compression / strength, 1)
    alpha = alpha.named(f"α_{plate.letter}", f"compressed share of the yielded {plate.name}", CLAUSE)
    psi = least(2 * compression / (member.A * member.fy) - 1, 1)
    psi = psi.named(f"ψ_{plate.letter}", "ratio of its elastic edge stresses", CLAUSE)
    in_bending = _class_by(plate.slenderness, 72 * epsilon, 83 * epsilon, 124 * epsilon)
    with_compression = _class_by(
        plate.slenderness,
        396 * epsilon / (13 * alpha - 1),
        456 * epsilon / (13 * alpha - 1),
        42 * epsilon / (0.67 + 0.33 * psi),
    )
    found = choose((compression <= 0, in_bending), otherwise=with_compression)
    return found.named(f"class_{plate.letter}", f"class of the {plate.name} in bending", CLAUSE)


def _of_angle(member: Member, plates: Plates) -> Term:
    longer = greatest(plates.flange.slenderness, plates.web.slenderness)
    mean = (plates.flange.slenderness + plates.web.slenderness) / 2
    return choose(((longer <= 15 * member.epsilon) & (mean <= 11.5 * member.epsilon), 3), otherwise=4)


def _of_round_or_solid(member: Member) -> Term:
    if member.kind != "tube":
        return as_term(1)
    slenderness = (member.size("d") / member.size("t")).named("s", "the wall's ratio d/t")
    return _class_by(slenderness, *(limit * member.epsilon**2 for limit in (50, 70, 90)))

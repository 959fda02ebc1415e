"""The buckling curves of Tables 6.1 to 6.5."""

from trussfe.codes.en1993.symbols import Axis, Member
from trussfe.codes.terms import Term, choose, constant, fact, least, sqrt
from trussfe.model.properties import LENGTH

_IMPERFECTIONS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}


def reduction_factor(slenderness: Term, imperfection: Term, subscript: str, clause: str) -> Term:
    """6.3.1.2 and 6.3.2.2."""
    phi = 0.5 * (1 + imperfection * (slenderness - 0.2) + slenderness**2)
    phi = phi.named(f"Φ_{subscript}", "auxiliary value", clause)
    chi = choose((slenderness <= 0.2, 1), otherwise=1 / (phi + sqrt(phi**2 - slenderness**2)))
    return chi.named(f"χ_{subscript}", "reduction factor", clause)


def rolled_reduction_factor(slenderness: Term, imperfection: Term) -> Term:
    """6.3.2.3, with its recommended values."""
    phi = 0.5 * (1 + imperfection * (slenderness - 0.4) + 0.75 * slenderness**2)
    phi = phi.named("Φ_LT", "auxiliary value", "6.3.2.3")
    on_curve = least(1 / (phi + sqrt(phi**2 - 0.75 * slenderness**2)), 1 / slenderness**2)
    return choose((slenderness <= 0.4, 1), otherwise=on_curve).named("χ_LT", "reduction factor", "6.3.2.3")


def flexural_imperfection(member: Member, axis: Axis) -> Term:
    is_s460 = member.grade == "S460"
    if member.kind == "I":
        found = _of_i_section(member, axis.letter == "y", is_s460)
    elif member.section.finish == "hot":
        found = _curve("a0" if is_s460 else "a")
    elif member.kind in ("angle", "double_angle"):
        found = _curve("b")
    else:
        found = _curve("c")
    return found.named(f"α_{axis.letter}", f"imperfection factor about the {axis.word} axis", "Table 6.2")


def lateral_imperfection(member: Member, is_rolled_method: bool) -> Term:
    found = _curve("d")
    if member.kind == "I":
        is_wide = member.size("h") / member.size("b") <= 2
        wide, narrow = ("b", "c") if is_rolled_method else ("a", "b")
        rolled = choose((is_wide, _curve(wide)), otherwise=_curve(narrow))
        found = choose((member.is_rolled, rolled), (is_wide, _curve("c")), otherwise=found)
    table = "Table 6.5" if is_rolled_method else "Table 6.4"
    return found.named("α_LT", "imperfection factor for lateral-torsional buckling", table)


def _of_i_section(member: Member, is_major: bool, is_s460: bool) -> Term:
    def curve(major: str, minor: str, in_s460: str = "") -> Term:
        if is_s460 and in_s460:
            return _curve(in_s460)
        return _curve(major if is_major else minor)

    flange = member.size("tf")
    is_thin = flange <= constant(40, LENGTH)
    is_deep = member.size("h") / member.size("b") > 1.2
    rolled = choose(
        (flange > constant(100, LENGTH), curve("d", "d", "c")),
        (is_deep & is_thin, curve("a", "b", "a0")),
        otherwise=curve("b", "c", "a"),
    )
    return choose((member.is_rolled, rolled), (is_thin, curve("b", "c")), otherwise=curve("c", "d"))


def _curve(letter: str) -> Term:
    """Its imperfection factor, with the letter as the sheet's reason."""
    factor = _IMPERFECTIONS[letter]
    return choose((fact(True, f"the curve is {letter}", ""), factor), otherwise=factor)

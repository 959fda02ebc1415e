"""6.2.6: shear, with the buckling of a slender web by section 5 of EN 1993-1-5."""

from collections.abc import Iterator
from typing import NamedTuple

from trussfe.codes.checks import Check, CheckName, Omission
from trussfe.codes.en1993.symbols import Axis, DesignForces, MaterialFactors, Member
from trussfe.codes.terms import PI, Term, choose, greatest, least, sqrt


class Webs(NamedTuple):
    """The equal plates that carry a shear between two flanges."""

    depth: Term  # clear of the flanges
    thickness: Term
    number: int


class Shear:
    """That which goes with the bending about one axis. η is taken as 1, as the code allows."""

    def __init__(self, member: Member, axis: Axis, forces: DesignForces, factors: MaterialFactors) -> None:
        self._member = member
        self._axis = axis
        across = "z" if axis.letter == "y" else "y"
        self.force = forces.shear[axis.letter]
        self.webs = _webs(member, axis)
        self.area = self._area().named(f"A_v,{across}", "shear area", "6.2.6")
        plastic = self.area * member.fy / (sqrt(3) * factors.section)
        self.plastic = plastic.named(f"V_pl,{across},Rd", "plastic shear resistance", "6.2.6")
        self.resistance = self.plastic
        if self.webs:
            depth, thickness, count = self.webs
            slenderness = (depth / (86.4 * thickness * member.epsilon)).named(
                "λ_w", "slenderness of the web in shear", "EN 1993-1-5, 5.3"
            )
            self._buckles = depth / thickness > 72 * member.epsilon
            buckling = 0.83 / slenderness * count * depth * thickness * member.fy / (sqrt(3) * factors.buckling)
            self._buckling = buckling.named(f"V_b,{across},Rd", "shear buckling resistance", "EN 1993-1-5, 5.2")
            resistance = choose((self._buckles, least(self._buckling, self.plastic)), otherwise=self.plastic)
            self.resistance = resistance.named(f"V_{across},Rd", "shear resistance")
        self.is_high = self.force > 0.5 * self.resistance
        weakening = choose((self.is_high, least((2 * self.force / self.resistance - 1) ** 2, 1)), otherwise=0)
        self.weakening = weakening.named(f"ρ_V,{across}", "share of the shear area's strength that is lost", "6.2.8")

    def checks(self) -> Iterator[Check | Omission]:
        name: CheckName = "shear_major" if self._axis.letter == "y" else "shear_minor"
        acts = self.force.value > 0
        yield Check(name, "Shear", "6.2.6", acts, self.force / self.plastic, self.plastic)
        if self.webs:
            applies = acts & self._buckles.value
            yield Check(name, "Shear buckling", "EN 1993-1-5, 5", applies, self.force / self._buckling, self._buckling)

    def _area(self) -> Term:
        member = self._member
        area = member.A
        if member.kind in ("rectangle", "circle"):
            return area
        if member.kind == "tube":
            return 2 * area / PI
        h = member.size("h")
        b = member.size("b")
        is_major = self._axis.letter == "y"
        if member.kind == "box":
            return area * (h if is_major else b) / (b + h)
        if member.kind == "angle":  # the shears along both principal axes may fall on the shorter leg
            return least(b, h) * member.size("t") / sqrt(2)
        if member.kind == "double_angle":
            return 2 * (h if is_major else b) * member.size("t")
        if not is_major:
            return b * member.size("tf") if member.kind == "tee" else 2 * b * member.size("tf")
        return self._area_of_web()

    def _area_of_web(self) -> Term:
        member = self._member
        h, b, tw, tf, r = map(member.size, ("h", "b", "tw", "tf", "r"))
        if member.kind == "tee":
            return choose((member.is_rolled, member.A - b * tf + (tw + 2 * r) * tf / 2), otherwise=tw * (h - tf / 2))
        web = (h - 2 * tf) * tw
        roots = 2 * r if member.kind == "I" else r
        return choose((member.is_rolled, greatest(member.A - 2 * b * tf + (tw + roots) * tf, web)), otherwise=web)


def _webs(member: Member, axis: Axis) -> Webs | None:
    if member.kind == "box":
        side = member.size("h" if axis.letter == "y" else "b")
        depth = (side - 2 * member.size("t")).named(f"h_w,{axis.letter}", "clear depth of a wall")
        return Webs(depth, member.size("t"), number=2)
    if member.kind in ("I", "channel") and axis.letter == "y":
        depth = (member.size("h") - 2 * member.size("tf")).named("h_w", "clear depth of the web")
        return Webs(depth, member.size("tw"), number=1)
    return None

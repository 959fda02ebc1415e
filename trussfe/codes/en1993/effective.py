"""6.2.2.5: the area and the moduli that resist, by the section's class."""

from functools import cached_property

from trussfe.codes.en1993.classification import class_in_bending, class_in_compression
from trussfe.codes.en1993.plates import Plate, plates_of, reduction, reduction_at_tip, reduction_in_bending
from trussfe.codes.en1993.symbols import Axis, Member
from trussfe.codes.terms import Term, choose, constant, given, least
from trussfe.model.properties import LENGTH

CLAUSE = "EN 1993-1-5, 4.3"


class Effective:
    def __init__(self, member: Member, compression: Term, sags: Term) -> None:
        self._member = member
        self.plates = plates_of(member)
        self.class_in_compression = class_in_compression(member, self.plates)
        self.classes = {
            axis.letter: class_in_bending(member, self.plates, axis, compression, sags) for axis in (member.y, member.z)
        }
        self.moduli = {axis.letter: self._modulus(axis) for axis in (member.y, member.z)}

    @cached_property
    def area(self) -> Term:
        """In compression."""
        member = self._member
        if self.plates is None:
            return member.A
        reduced = member.A - self._lost(self.plates.flange) - self._lost(self.plates.web)
        area = choose((self.class_in_compression <= 3, member.A), otherwise=reduced)
        return area.named("A_eff", "effective area in compression", CLAUSE)

    def shift(self, axis: Axis) -> Term:
        """How far the lost part of a channel's web or a tee's stem moves the centroid, across this axis."""
        member = self._member
        if self.plates is None or (member.kind, axis.letter) not in (("channel", "z"), ("tee", "y")):
            return constant(0, LENGTH)
        web = self.plates.web
        if member.kind == "channel":
            arm = given("e", -member.constants.z_min, LENGTH, "from the centroid to the web's back") - web.thickness / 2
        else:
            arm = self._tip - (1 - reduction(member, web)) * web.width / 2
        shift = choose((self.class_in_compression <= 3, 0), otherwise=self._lost(web) * arm / self.area)
        return shift.named(f"e_N,{axis.letter}", "shift of the centroid", "6.2.2.5")

    def bends(self, moment: Term, axis: Axis, compression: Term) -> Term:
        """In class 4, the shift of a centroid makes the compression bend the section too (6.2.2.5 and 6.3.1.1)."""
        shift = self.shift(axis)
        if not shift.value.any():
            return moment > 0
        return (moment > 0) | ((compression > 0) & (shift > 0) & (self.classes["y"] > 3))

    def _lost(self, plate: Plate, count: int = 0) -> Term:
        """The area that `count` of these plates, or all, lose under even compression."""
        of_one = (1 - reduction(self._member, plate)) * plate.width * plate.thickness
        count = count or plate.number
        return of_one if count == 1 else count * of_one

    def _modulus(self, axis: Axis) -> Term:
        section_class = self.classes[axis.letter]
        slender = axis.elastic_modulus
        if self.plates is not None and (section_class.value == 4).any():
            slender = self._slender_modulus(axis).named(f"W_eff,{axis.letter}", "effective modulus", CLAUSE)
        modulus = choose(
            (section_class <= 2, axis.plastic_modulus), (section_class <= 3, axis.elastic_modulus), otherwise=slender
        )
        return modulus.named(f"W_{axis.letter}", f"modulus that resists about the {axis.word} axis", "6.2.5")

    def _slender_modulus(self, axis: Axis) -> Term:
        """Where the stress varies across an outstand, the share that it keeps under even compression is safe."""
        member = self._member
        assert self.plates
        flange, web = self.plates
        if member.kind == "box" and axis.letter == "z":
            return self._of_flanges_and_webs(axis, web, flange, member.size("b"))
        if member.kind in ("I", "box", "channel") and axis.letter == "y":
            return self._of_flanges_and_webs(axis, flange, web, member.size("h"))
        if member.kind == "tee" and axis.letter == "y":
            return least(reduction(member, flange) ** 2 * axis.elastic_modulus, self._of_compressed_stem(axis, web))
        if member.kind == "I":
            return reduction(member, flange) * axis.elastic_modulus
        return least(reduction(member, flange), reduction(member, web)) ** 2 * axis.elastic_modulus

    @cached_property
    def _tip(self) -> Term:
        return given("e", -self._member.constants.y_min, LENGTH, "from the centroid to the stem's tip")

    def _of_compressed_stem(self, axis: Axis, stem: Plate) -> Term:
        member = self._member
        psi = (1 - stem.width / self._tip).named("ψ", "ratio of the stem's edge stresses")
        gap = (1 - reduction_at_tip(member, stem, psi)) * least(self._tip, stem.width)
        gap = gap.named("Δb", "width that it loses at its tip", "EN 1993-1-5, Table 4.2")
        lost = (gap * stem.thickness).named("ΔA_w", "area that it loses")
        arm = (self._tip - gap / 2).named("a_w", "its distance from the axis")
        shift = (lost * arm / (member.A - lost)).named("e_2", "shift of the axis")
        inertia = axis.inertia - lost * (arm**2 + gap**2 / 12) - (member.A - lost) * shift**2
        return inertia.named("I_eff", "effective second moment of area") / (self._tip - gap + shift)

    def _of_flanges_and_webs(self, axis: Axis, flange: Plate, web: Plate, depth: Term) -> Term:
        """The compressed flange loses its share first. That sets the stresses in the web, which then loses its own."""
        member = self._member
        from_flange = self._lost(flange, flange.number // 2).named("ΔA_f", "area that the compressed flange loses")
        flange_arm = ((depth - flange.thickness) / 2).named("a_f", "its distance from the axis")
        first_shift = (from_flange * flange_arm / (member.A - from_flange)).named("e_1", "shift of the axis so far")
        compressed = (web.width / 2 + first_shift).named("b_c", f"compressed width of the {web.name}")
        psi = (1 - web.width / compressed).named("ψ", "ratio of its edge stresses")
        rho = reduction_in_bending(member, web, psi)
        gap = ((1 - rho) * compressed).named("Δb", "width that it loses", "EN 1993-1-5, Table 4.1")
        from_web = (web.number * gap * web.thickness).named("ΔA_w", "area that the webs lose")
        web_arm = (web.width / 2 - 0.4 * rho * compressed - gap / 2).named("a_w", "its distance from the axis")

        area = (member.A - from_flange - from_web).named("A_r", "area that remains")
        shift = ((from_flange * flange_arm + from_web * web_arm) / area).named("e_2", "shift of the axis")
        lost = from_flange * flange_arm**2 + from_web * (web_arm**2 + gap**2 / 12)
        inertia = (axis.inertia - lost - area * shift**2).named("I_eff", "effective second moment of area")
        return inertia / (depth / 2 + shift)

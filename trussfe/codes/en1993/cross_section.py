"""6.2: the resistance of a cross-section to axial force and bending."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.codes.checks import Check, CheckName, Omission
from trussfe.codes.en1993.effective import Effective
from trussfe.codes.en1993.shear import Shear
from trussfe.codes.en1993.symbols import Axis, DesignForces, MaterialFactors, Member
from trussfe.codes.terms import Operand, Term, choose, fact, given, greatest, least, sqrt
from trussfe.model.properties import AREA

BENDING: dict[str, CheckName] = {"y": "bending_major", "z": "bending_minor"}


class _Interaction(NamedTuple):
    """6.2.9.1: the share of each plastic moment that an axial force leaves, and the power of each moment's ratio."""

    share_y: Term
    share_z: Term
    power_y: Operand
    power_z: Operand


class SectionChecks:
    def __init__(self, member: Member, effective: Effective, forces: DesignForces, factors: MaterialFactors) -> None:
        self._member = member
        self._effective = effective
        self._forces = forces
        self._factors = factors
        self._axes = (member.y, member.z)
        self._shears = {axis.letter: Shear(member, axis, forces, factors) for axis in self._axes}
        self._moments = {axis.letter: self._moment_resistance(axis) for axis in self._axes}
        self._moments_with_shear = {axis.letter: self._with_shear(axis) for axis in self._axes}

    def checks(self) -> Iterator[Check | Omission]:
        yield from self._tension()
        yield self._compression()
        for axis in self._axes:
            yield from self._shears[axis.letter].checks()
            yield from self._bending(axis)
        yield self._combined()

    def _tension(self) -> Iterator[Check | Omission]:
        member = self._member
        force = self._forces.N
        pulls = self._forces.signed.N > 0
        plastic = (member.A * member.fy / self._factors.section).named("N_pl,Rd", "plastic resistance", "6.2.3")
        yield Check("tension", "Tension", "6.2.3", pulls, force / plastic, plastic)

        net_area = given("A_net", member.section.net_area, AREA, "effective net area")
        has_holes = pulls & ~np.isnan(net_area.value)
        is_known = ~np.isnan(member.fu.value)
        rupture = 0.9 * net_area * member.fu / self._factors.rupture
        rupture = rupture.named("N_u,Rd", "resistance of the net section", "6.2.3")
        yield Check("tension", "Rupture in tension", "6.2.3", has_holes & is_known, force / rupture, rupture)
        yield Omission(has_holes & ~is_known, "its net area needs the steel's `tensile_strength`; give it")

    def _compression(self) -> Check:
        resistance = self._effective.area * self._member.fy / self._factors.section
        resistance = resistance.named("N_c,Rd", "resistance of the section to compression", "6.2.4")
        pushes = self._forces.signed.N < 0
        shows = (self._effective.class_in_compression,)
        return Check(
            "compression", "Compression", "6.2.4", pushes, self._forces.N / resistance, resistance, shows=shows
        )

    def _bending(self, axis: Axis) -> Iterator[Check]:
        name = BENDING[axis.letter]
        moment = self._forces.moment[axis.letter]
        bends = moment.value > 0
        plain = self._moments[axis.letter]
        yield Check(name, f"Bending about the {axis.word} axis", "6.2.5", bends, moment / plain, plain)
        reduced = self._moments_with_shear[axis.letter]
        applies = bends & self._shears[axis.letter].is_high.value & (reduced.value > 0)  # else the shear check fails
        yield Check(name, "Bending with high shear", "6.2.8", applies, moment / reduced, reduced)

    def _moment_resistance(self, axis: Axis) -> Term:
        resistance = self._effective.moduli[axis.letter] * self._member.fy / self._factors.section
        return resistance.named(f"M_c,{axis.letter},Rd", "resistance of the section to bending", "6.2.5")

    def _with_shear(self, axis: Axis) -> Term:
        shear = self._shears[axis.letter]
        plain = self._moments[axis.letter]
        if shear.webs:
            depth, thickness, count = shear.webs
            is_plastic = self._effective.classes[axis.letter] <= 2
            of_webs = count * thickness * depth**2 / choose((is_plastic, 4), otherwise=6)
            reduced = plain - shear.weakening * of_webs * self._member.fy / self._factors.section
        else:
            reduced = (1 - shear.weakening) * plain
        resistance = choose((shear.is_high, reduced), otherwise=plain)
        return resistance.named(f"M_V,{axis.letter},Rd", "resistance to bending beside the shear", "6.2.8")

    def _combined(self) -> Check:
        forces = self._forces
        effective = self._effective
        pushes = fact(forces.signed.N < 0, "the force compresses", "the force pulls")
        compression = choose((pushes, forces.N), otherwise=0)
        bends = {axis.letter: effective.bends(forces.moment[axis.letter], axis, compression) for axis in self._axes}
        worst_class = greatest(*(choose((bends[letter], effective.classes[letter]), otherwise=1) for letter in "yz"))
        worst_class = worst_class.named("class", "class under the moments that act")
        is_slender = pushes & (worst_class > 3)
        axial_share = self._axial_share(is_slender)

        linear = axial_share
        for axis in self._axes:
            moment = forces.moment[axis.letter]
            shift = effective.shift(axis)
            if shift.value.any():
                moment = moment + choose((is_slender, forces.N * shift), otherwise=0)
            linear = linear + moment / self._moments_with_shear[axis.letter]
        utilisation = linear
        if self._member.is_doubly_symmetric:
            utilisation = choose(((worst_class <= 2) & (axial_share < 1), self._plastic(axial_share)), otherwise=linear)

        actions = (forces.N.value > 0).astype(int) + bends["y"].value + bends["z"].value
        has_strength = (self._moments_with_shear["y"].value > 0) & (self._moments_with_shear["z"].value > 0)
        utilisation = utilisation.named("utilisation", "share of the section's strength that is used", "6.2.9")
        return Check("combined", "Bending with axial force", "6.2.9", (actions > 1) & has_strength, utilisation)

    def _axial_share(self, is_slender: Term) -> Term:
        member = self._member
        area = choose((is_slender, self._effective.area), otherwise=member.A)
        for shear in self._shears.values():
            if shear.is_high.value.any():
                area = greatest(area - shear.weakening * shear.area, 0)
        resistance = (area * member.fy / self._factors.section).named("N_Rd", "resistance to the axial force", "6.2.10")
        return (self._forces.N / resistance).named("n", "share of it that is used")

    def _plastic(self, axial_share: Term) -> Term:
        interaction = self._interaction(axial_share)
        ratios = []
        for letter, share in ("y", interaction.share_y), ("z", interaction.share_z):
            resistance = share * self._moments_with_shear[letter]
            resistance = resistance.named(f"M_N,{letter},Rd", "plastic moment beside the axial force", "6.2.9.1")
            ratios.append(self._forces.moment[letter] / resistance)
        about_y, about_z = ratios
        if self._member.kind in ("tube", "circle"):
            return sqrt(about_y**2 + about_z**2)
        # A sum of powers passes 1 at the right load, but below that it can be less than either ratio alone.
        both = greatest(about_y**interaction.power_y + about_z**interaction.power_z, about_y, about_z)
        moment = self._forces.moment
        return choose((moment["z"] <= 0, about_y), (moment["y"] <= 0, about_z), otherwise=both)

    def _interaction(self, n: Term) -> _Interaction:
        member = self._member
        area = member.A
        if member.kind == "I":
            webs = least((area - 2 * member.size("b") * member.size("tf")) / area, 0.5).named("a", "the web's share")
            about_z = choose((n <= webs, 1), otherwise=1 - ((n - webs) / (1 - webs)) ** 2)
            power = greatest(5 * n, 1).named("β", "power of the minor moment's ratio", "6.2.9.1")
            return _Interaction(least((1 - n) / (1 - 0.5 * webs), 1), about_z, 2, power)
        if member.kind == "box":
            wall = member.size("t")
            webs = least((area - 2 * member.size("b") * wall) / area, 0.5).named("a_w", "the webs' share")
            flanges = least((area - 2 * member.size("h") * wall) / area, 0.5).named("a_f", "the flanges' share")
            power = choose((n <= 0.8, 1.66 / (1 - 1.13 * n**2)), otherwise=6)
            power = power.named("β", "power of each moment's ratio", "6.2.9.1")
            about_y = least((1 - n) / (1 - 0.5 * webs), 1)
            return _Interaction(about_y, least((1 - n) / (1 - 0.5 * flanges), 1), power, power)
        share = 1 - n**2 if member.kind == "rectangle" else 1 - n**1.7
        return _Interaction(share, share, 1, 1)

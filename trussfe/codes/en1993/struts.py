"""6.3.1: buckling under compression, by bending, by twisting, or by both."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.codes.checks import Check
from trussfe.codes.demand import Demand
from trussfe.codes.en1993.curves import flexural_imperfection, reduction_factor
from trussfe.codes.en1993.symbols import Axis, DesignForces, MaterialFactors, Member
from trussfe.codes.terms import PI, Term, choose, given, least, sqrt
from trussfe.codes.torsional_flexural import lowest_coupled_load
from trussfe.model import Floats
from trussfe.model.properties import FORCE, INERTIA, LENGTH, WARPING_CONSTANT


class StrutMode(NamedTuple):
    title: str
    clause: str
    subscript: str
    length: Term  # 0 where the member is held all along
    critical_force: Term
    slenderness: Term
    reduction: Term


class Struts:
    def __init__(self, member: Member, area: Term, demand: Demand, mark: str = "") -> None:
        """`area` is the one that resists. The `mark` ends the subscripts of all that depends on it."""
        self._member = member
        self._area = area
        self._mark = mark
        self.y = self._flexural(member.y, demand.major.length)
        self.z = self._flexural(member.z, demand.minor.length)
        self.twisting = self._torsional(demand.lateral.torsional_length) if member.is_open else None

    @property
    def out_of_plane_reduction(self) -> Term:
        if self.twisting is None:
            return self.z.reduction
        return least(self.z.reduction, self.twisting.reduction)

    def checks(self, forces: DesignForces, factors: MaterialFactors) -> Iterator[Check]:
        for mode in filter(None, (self.y, self.z, self.twisting)):
            resistance = mode.reduction * self._area * self._member.fy / factors.buckling
            resistance = resistance.named(f"N_b,{mode.subscript},Rd", "buckling resistance", "6.3.1.1")
            applies = (forces.signed.N < 0) & (mode.length.value != 0)
            yield Check("compression", mode.title, mode.clause, applies, forces.N / resistance, resistance)

    def _flexural(self, axis: Axis, lengths: Floats) -> StrutMode:
        length = given(f"L_cr,{axis.letter}", lengths, LENGTH, f"buckling length about the {axis.word} axis")
        force = (PI**2 * self._member.E * axis.inertia / length**2).named(f"N_cr,{axis.letter}", "critical force")
        return self._mode(f"Buckling about the {axis.word} axis", "6.3.1", axis.letter, length, force, axis)

    def _torsional(self, lengths: Floats) -> StrutMode:
        member = self._member
        length = given("L_cr,T", lengths, LENGTH, "buckling length for twisting")
        torsion = given("I_t", member.section.properties["J"], INERTIA, "torsion constant")
        warping = given("I_w", member.section.properties["Iw"], WARPING_CONSTANT, "warping constant")
        radius_squared = (member.y.inertia + member.z.inertia) / member.A
        for offset in self._shear_centre():
            radius_squared = radius_squared + offset**2
        radius = sqrt(radius_squared).named("i_0", "polar radius of gyration about the shear centre")
        force = (member.G * torsion + PI**2 * member.E * warping / length**2) / radius**2
        force = force.named("N_cr,T", "critical force for twisting alone", "6.3.1.4")
        if member.kind == "I":
            return self._mode("Torsional buckling", "6.3.1.4", "T", length, force, member.z)
        return self._mode("Torsional-flexural buckling", "6.3.1.4", "T", length, self._coupled(force, radius), member.z)

    def _shear_centre(self) -> list[Term]:
        """Its distances from the centroid that are not zero by symmetry: along the major axis, then the minor."""
        if self._member.kind == "I":
            return []
        constants = self._member.constants
        along_major = given("y_0", np.abs(constants.shear_centre_z), LENGTH, "shear centre, along the major axis")
        along_minor = given("z_0", np.abs(constants.shear_centre_y), LENGTH, "shear centre, along the minor axis")
        return {"channel": [along_major], "angle": [along_major, along_minor]}.get(self._member.kind, [along_minor])

    def _coupled(self, twisting: Term, radius: Term) -> Term:
        """Twisting goes with the bending about the axis that the shear centre lies on."""
        offsets = self._shear_centre()
        if self._member.kind == "angle":
            forces = (self.y.critical_force.value, self.z.critical_force.value, twisting.value)
            root = lowest_coupled_load(*forces, *(offset.value / radius.value for offset in offsets))
            return given("N_cr,TF", root, FORCE, "critical force for bending and twisting: the root of their cubic")
        bending = self.y if self._member.kind == "channel" else self.z
        beta = (1 - (offsets[0] / radius) ** 2).named("β_T", "factor for the shear centre")
        ratio = (twisting / bending.critical_force).named("μ", "ratio of the two critical forces")
        coupled = 2 * twisting / (1 + ratio + sqrt((1 + ratio) ** 2 - 4 * beta * ratio))
        coupled = choose((bending.length <= 0, twisting), otherwise=coupled)
        return coupled.named("N_cr,TF", "critical force for bending and twisting together", "6.3.1.4")

    def _mode(self, title: str, clause: str, subscript: str, length: Term, force: Term, curve_of: Axis) -> StrutMode:
        member = self._member
        subscript += self._mark
        slenderness = choose((length <= 0, 0), otherwise=sqrt(self._area * member.fy / force))
        slenderness = slenderness.named(f"λ_{subscript}", "relative slenderness", "6.3.1.2")
        reduction = reduction_factor(slenderness, flexural_imperfection(member, curve_of), subscript, "6.3.1.2")
        return StrutMode(title, clause, subscript, length, force, slenderness, reduction)

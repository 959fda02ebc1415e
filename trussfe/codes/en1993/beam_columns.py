"""Buckling under compression and bending: 6.3.3 with Annex B for a uniform span, and 6.3.4 for any other."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.codes.checks import Check
from trussfe.codes.demand import Demand
from trussfe.codes.en1993.beams import Beam
from trussfe.codes.en1993.curves import flexural_imperfection, reduction_factor
from trussfe.codes.en1993.effective import Effective
from trussfe.codes.en1993.moment_shapes import MomentShape
from trussfe.codes.en1993.struts import Struts
from trussfe.codes.en1993.symbols import DesignForces, MaterialFactors, Member
from trussfe.codes.terms import Term, choose, fact, given, greatest, least, sqrt

_TITLE = "Buckling with bending"
_SWAY_FACTOR = 0.9  # Cm of a member that buckles by swaying


class Ingredients(NamedTuple):
    demand: Demand
    member: Member
    effective: Effective
    forces: DesignForces
    factors: MaterialFactors
    struts: Struts
    beam: Beam
    compression: Term  # the greatest between the holds


def in_plane_usage(member: Member, effective: Effective, forces: DesignForces) -> Term:
    """The share of the section's characteristic strength that N and the major moment use: 1/α_ult,k at this point."""
    is_slender = fact(forces.signed.N < 0, "", "") & (effective.classes["y"] > 3)
    area = choose((is_slender, effective.area), otherwise=member.A)
    usage = forces.N / (area * member.fy) + forces.moment["y"] / (effective.moduli["y"] * member.fy)
    return usage.named("u", "share of this section's strength that is used in its plane", "6.3.4")


class BeamColumn:
    def __init__(self, found: Ingredients) -> None:
        self._found = found
        demand = found.demand
        member = found.member
        effective = found.effective
        self._about_y = MomentShape(demand.major.moments, "y")
        self._about_z = MomentShape(demand.minor.moments, "z")
        self._bends_y = effective.bends(self._about_y.peak, member.y, found.compression)
        self._bends_z = effective.bends(self._about_z.peak, member.z, found.compression)
        of_y = choose((self._bends_y, effective.classes["y"]), otherwise=1)
        of_z = choose((self._bends_z, effective.classes["z"]), otherwise=1)
        worst_class = greatest(of_y, of_z).named("class", "class under the moments that act")
        self._is_plastic = worst_class <= 2
        self._is_slender = worst_class > 3

        area = choose((self._is_slender, effective.area), otherwise=member.A)
        self._struts = found.struts
        if (area.value != effective.area.value).any():  # it is in class 4 only without its moments
            self._struts = Struts(member, area, demand, mark=",M")
        self._N_Rd = (area * member.fy / found.factors.buckling).named(
            "N_Rd,1", "the section's axial strength over γM1"
        )
        self._M_Rd = {
            letter: (modulus * member.fy / found.factors.buckling).named(
                f"M_{letter},Rd,1", "the section's bending strength over γM1"
            )
            for letter, modulus in effective.moduli.items()
        }
        self._n_y = (found.compression / (self._struts.y.reduction * self._N_Rd)).named(
            "n_y", "share of the buckling resistance about the major axis that is used"
        )

    def checks(self) -> Iterator[Check]:
        is_uniform = self._found.demand.lateral.is_uniform
        if is_uniform.any():
            yield from self._annex_b()
        if not is_uniform.all():
            yield from self._general_method()

    # 6.3.3

    def _annex_b(self) -> Iterator[Check]:
        found = self._found
        n_z = found.compression / (self._struts.out_of_plane_reduction * self._N_Rd)
        n_z = n_z.named("n_z", "share of the buckling resistance out of the plane that is used")
        k_yy, k_yz, k_zy, k_zz = self._interaction_factors(n_z)
        about_z = self._with_shift("z", self._about_z.peak) / self._M_Rd["z"]
        resistance_y = found.beam.reduction * self._M_Rd["y"]

        in_plane = self._n_y + k_yy * self._with_shift("y", self._about_y.peak) / resistance_y
        in_plane = choose((self._bends_z, in_plane + k_yz * about_z), otherwise=in_plane)
        out_of_plane = n_z + k_zy * self._with_shift("y", found.beam.shape.peak) / resistance_y
        out_of_plane = choose((self._bends_z, out_of_plane + k_zz * about_z), otherwise=out_of_plane)

        actions = (found.compression.value > 0).astype(int) + self._bends_y.value + self._bends_z.value
        applies = (actions > 1) & found.demand.lateral.is_uniform
        if found.member.kind in ("tube", "circle"):  # without compression it cannot buckle
            applies = applies & (found.compression.value > 0)
        for number, utilisation in ("6.61", in_plane), ("6.62", out_of_plane):
            utilisation = utilisation.named("utilisation", f"left side of equation {number}", "6.3.3")
            yield Check("combined", f"{_TITLE}, equation {number}", "6.3.3", applies, utilisation)

    def _with_shift(self, letter: str, moment: Term) -> Term:
        found = self._found
        shift = found.effective.shift(found.member.y if letter == "y" else found.member.z)
        if not shift.value.any():
            return moment
        return choose((self._is_slender, moment + found.compression * shift), otherwise=moment)

    def _interaction_factors(self, n_z: Term) -> list[Term]:
        """k_yy, k_yz, k_zy and k_zz. Annex B is for doubly symmetric sections; the others get its worst values."""
        found = self._found
        lambda_y = self._struts.y.slenderness
        lambda_z = self._struts.z.slenderness
        elastic_y = 1 + 0.6 * least(lambda_y, 1) * self._n_y
        elastic_z = 1 + 0.6 * least(lambda_z, 1) * n_z
        if not found.member.is_doubly_symmetric:
            k_yy = _factor("yy", elastic_y)
            k_zz = _factor("zz", elastic_z)
            return [k_yy, _factor("yz", k_zz), _factor("zy", k_yy), k_zz]

        is_plastic = self._is_plastic
        plastic_y = 1 + least(lambda_y - 0.2, 0.8) * self._n_y
        if found.member.kind == "I":
            plastic_z = 1 + least(2 * lambda_z - 0.6, 1.4) * n_z
        else:
            plastic_z = 1 + least(lambda_z - 0.2, 0.8) * n_z
        c_my = self._about_y.equivalent_factor(_SWAY_FACTOR)
        c_mz = self._about_z.equivalent_factor(_SWAY_FACTOR)
        k_yy = _factor("yy", c_my * choose((is_plastic, plastic_y), otherwise=elastic_y))
        k_zz = _factor("zz", c_mz * choose((is_plastic, plastic_z), otherwise=elastic_z))
        k_yz = _factor("yz", choose((is_plastic, 0.6 * k_zz), otherwise=k_zz))
        k_zy = choose((is_plastic, 0.6 * k_yy), otherwise=0.8 * k_yy)
        may_twist = found.demand.lateral.unbraced_length > 0
        if found.member.kind != "I":
            may_twist = may_twist & (found.beam.reduction.value < 1)
        twists = fact(may_twist, "the member can twist", "the member cannot twist")
        return [k_yy, k_yz, _factor("zy", choose((twists, self._k_zy_if_twisting(n_z)), otherwise=k_zy)), k_zz]

    def _k_zy_if_twisting(self, n_z: Term) -> Term:
        lambda_z = self._struts.z.slenderness
        relief = least(lambda_z, 1) * n_z / (self._found.beam.shape.equivalent_factor(1) - 0.25)
        plastic = choose((lambda_z < 0.4, least(0.6 + lambda_z, 1 - 0.1 * relief)), otherwise=1 - 0.1 * relief)
        return choose((self._is_plastic, plastic), otherwise=1 - 0.05 * relief)

    # 6.3.4

    def _general_method(self) -> Iterator[Check]:
        """Each point is checked with its own section. The worst of a span is the code's one check of that span."""
        found = self._found
        forces = found.forces
        is_varied = ~found.demand.lateral.is_uniform
        is_compressed = found.compression.value > 0
        bends = forces.moment["y"].value > 0
        about_z = forces.moment["z"] / self._M_Rd["z"]
        reduction = self._out_of_plane_reduction()

        resistance = (reduction * self._M_Rd["y"]).named("M_b,Rd", "buckling resistance", "6.3.4")
        yield Check(
            name="bending_major",
            title="Lateral-torsional buckling",
            clause="6.3.4",
            applies=is_varied & bends & found.beam.can_buckle,
            utilisation=forces.moment["y"] / resistance,
            resistance=resistance,
            reported={"Mcr": found.beam.critical_moment},
        )
        usage = in_plane_usage(found.member, found.effective, forces)
        out_of_plane = usage * found.factors.buckling / reduction
        out_of_plane = choose((self._bends_z, out_of_plane + about_z), otherwise=out_of_plane)
        applies = is_varied & bends & (is_compressed | self._bends_z.value)
        yield Check("combined", f"{_TITLE}, out of the plane", "6.3.4", applies, out_of_plane)

        # The general method needs the member's bow in its plane, which this equation of Annex B stands in for.
        k_yy = _factor("yy", 1 + least(self._struts.y.slenderness, 1) * 0.8 * self._n_y)
        in_plane = self._n_y + k_yy * forces.moment["y"] / self._M_Rd["y"]
        in_plane = choose((self._bends_z, in_plane + about_z), otherwise=in_plane)
        yield Check("combined", f"{_TITLE}, in the plane", "6.3.4", is_varied & bends & is_compressed, in_plane)

    def _out_of_plane_reduction(self) -> Term:
        found = self._found
        lateral = found.demand.lateral
        is_compressed = found.compression.value > 0
        critical = np.where(is_compressed, lateral.load_factor, lateral.moment_factor)
        critical_factor = given("α_cr,op", critical, meaning="factor at which the span buckles out of its plane")
        ultimate_factor = given(
            "α_ult,k", 1 / lateral.greatest_usage, meaning="factor at which its worst section is full"
        )
        slenderness = sqrt(ultimate_factor / critical_factor).named("λ_op", "relative slenderness", "6.3.4")
        as_beam = found.beam.on_general_curve(slenderness, "LT,op")
        as_strut = reduction_factor(slenderness, flexural_imperfection(found.member, found.member.z), "z,op", "6.3.1.2")
        reduction = choose(
            (fact(np.isinf(critical), "the span cannot buckle sideways", ""), 1),
            (found.compression > 0, least(as_strut, as_beam)),
            otherwise=as_beam,
        )
        return reduction.named("χ_op", "reduction factor out of the plane", "6.3.4")


def _factor(subscript: str, value: Term) -> Term:
    return value.named(f"k_{subscript}", "interaction factor", "Annex B")

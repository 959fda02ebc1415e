"""6.3.2: lateral-torsional buckling of a span that has one section."""

import numpy as np

from trussfe.codes.checks import Check
from trussfe.codes.demand import LateralBuckling
from trussfe.codes.en1993.curves import lateral_imperfection, reduction_factor, rolled_reduction_factor
from trussfe.codes.en1993.effective import Effective
from trussfe.codes.en1993.moment_shapes import MomentShape
from trussfe.codes.en1993.symbols import DesignForces, MaterialFactors, Member
from trussfe.codes.terms import Term, choose, fact, given, least, sqrt
from trussfe.model.properties import MOMENT


class Beam:
    def __init__(self, member: Member, effective: Effective, lateral: LateralBuckling, method: str) -> None:
        self._member = member
        self._lateral = lateral
        self._modulus = effective.moduli["y"]
        self._is_rolled_method = method == "rolled" and member.kind == "I"
        self._clause = "6.3.2.3" if self._is_rolled_method else "6.3.2.2"
        self.shape = MomentShape(lateral.moments, "LT")

        greatest_moment = given("M_span", lateral.greatest_moment, MOMENT, "greatest moment in the span")
        factor = given("α_cr,M", lateral.moment_factor, meaning="factor on the span's moments at elastic buckling")
        self.critical_moment = (factor * greatest_moment).named("M_cr", "elastic critical moment", "6.3.2.2")
        is_round = member.kind in ("tube", "circle")
        self.can_buckle = ~np.isinf(lateral.moment_factor) & (lateral.greatest_moment > 0) & (not is_round)

        slenderness = sqrt(self._modulus * member.fy / self.critical_moment)
        slenderness = slenderness.named("λ_LT", "relative slenderness", "6.3.2.2")
        self._on_curve = self._reduction(slenderness)
        is_free = fact(self.can_buckle, "", "the span cannot buckle sideways")
        self.reduction = choose((is_free, self._on_curve), otherwise=1)

    def check(self, forces: DesignForces, factors: MaterialFactors) -> Check:
        moment = forces.moment["y"]
        resistance = self._on_curve * self._modulus * self._member.fy / factors.buckling
        resistance = resistance.named("M_b,Rd", "buckling resistance", "6.3.2.1")
        return Check(
            name="bending_major",
            title="Lateral-torsional buckling",
            clause=self._clause,
            applies=(moment.value > 0) & self.can_buckle & self._lateral.is_uniform,
            utilisation=moment / resistance,
            resistance=resistance,
            reported={"Mcr": self.critical_moment},
        )

    def on_general_curve(self, slenderness: Term, subscript: str) -> Term:
        """The reduction of 6.3.2.2. A closed or solid section keeps its full strength up to the limit of 6.3.2.2(4)."""
        on_curve = reduction_factor(slenderness, lateral_imperfection(self._member, False), subscript, "6.3.2.2")
        if self._member.is_open:
            return on_curve
        return choose((slenderness <= 0.4, 1), otherwise=on_curve).named(f"χ_{subscript}", "reduction that is used")

    def _reduction(self, slenderness: Term) -> Term:
        if not self._is_rolled_method:
            return self.on_general_curve(slenderness, "LT")
        on_curve = rolled_reduction_factor(slenderness, lateral_imperfection(self._member, True))
        f = least(1 - 0.5 * (1 - self.shape.correction_factor()) * (1 - 2 * (slenderness - 0.8) ** 2), 1)
        f = f.named("f", "factor for the shape of the moment", "6.3.2.3")
        return least(on_curve / f, 1 / slenderness**2, 1).named("χ_LT,mod", "modified reduction factor", "6.3.2.3")

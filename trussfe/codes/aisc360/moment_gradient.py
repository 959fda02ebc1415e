"""F1 and Appendix 8: the factors that depend on the shape of a moment diagram."""

import numpy as np

from trussfe.codes.aisc360.symbols import BendingAxis, DesignBasis, Profile
from trussfe.codes.demand import MomentDiagram
from trussfe.codes.terms import PI, Term, choose, fact, given, greatest
from trussfe.model.properties import MOMENT


def gradient_factor(diagram: MomentDiagram) -> Term:
    """Cb."""
    peak = given("M_max", np.abs(diagram.peak), MOMENT, "greatest moment in the unbraced length")
    quarter = given("M_A", np.abs(diagram.quarter), MOMENT, "moment a quarter of the way along it")
    middle = given("M_B", np.abs(diagram.middle), MOMENT, "moment half way")
    three_quarters = given("M_C", np.abs(diagram.three_quarters), MOMENT, "moment three quarters of the way")
    factor = choose(
        (fact(diagram.is_envelope, "the moments are an envelope", ""), 1),
        (fact(~diagram.is_held, "an end is not braced", ""), 1),
        (fact(diagram.peak == 0, "there is no moment", ""), 1),
        otherwise=12.5 * peak / (2.5 * peak + 3 * quarter + 4 * middle + 3 * three_quarters),
    )
    return factor.named("C_b", "factor for the shape of the moment", "F1-1")


def euler_share(profile: Profile, axis: BendingAxis, length: Term, compression: Term, basis: DesignBasis) -> Term:
    share = basis.alpha * compression * length**2 / (PI**2 * profile.E * axis.I)
    return share.named(f"e_{axis.letter}", f"share of the Euler load about the {axis.word} axis that acts")


def bowing_factor(diagram: MomentDiagram, share: Term, letter: str) -> Term:
    """B1, from the `euler_share`."""
    start_is_greater = np.abs(diagram.start) >= np.abs(diagram.end)
    ratios = np.where(start_is_greater, diagram.end / diagram.start, diagram.start / diagram.end)
    ratio = given(
        f"ψ_{letter}", np.nan_to_num(ratios), meaning="ratio of the end moments, positive in single curvature"
    )
    is_loaded = diagram.has_spread_load | diagram.has_point_load | diagram.is_envelope | ~diagram.is_held
    uniformity = choose((fact(is_loaded, "more than end moments act on it", ""), 1), otherwise=0.6 + 0.4 * ratio)
    uniformity = uniformity.named(f"C_m{letter}", "equivalent uniform moment factor", "A-8-4")
    return greatest(uniformity / (1 - share), 1).named(f"B_1{letter}", "factor for the member's own bowing", "A-8-3")

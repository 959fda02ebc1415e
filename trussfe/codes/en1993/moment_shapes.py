"""The factors that depend on the shape of a moment diagram: Cm of Table B.3, and kc of Table 6.6."""

import numpy as np

from trussfe.codes.demand import MomentDiagram
from trussfe.codes.terms import Term, choose, fact, given, greatest, sqrt
from trussfe.model.properties import MOMENT

_SAME = 1 + 1e-6  # a peak that is no greater than this times an end moment is that end moment
_MOMENTS = {
    "y": "major moment between the holds in its plane",
    "z": "minor moment between the holds in its plane",
    "LT": "major moment between the holds of the compressed flange",
}


class MomentShape:
    def __init__(self, diagram: MomentDiagram, subscript: str) -> None:
        self._diagram = diagram
        self._subscript = subscript
        start_is_greater = np.abs(diagram.start) >= np.abs(diagram.end)
        greater = np.where(start_is_greater, diagram.start, diagram.end)
        lesser = np.where(start_is_greater, diagram.end, diagram.start)
        peaks_in_span = np.abs(diagram.peak) > _SAME * np.abs(greater)
        self.peak = given(f"M_{subscript},max", np.abs(diagram.peak), MOMENT, f"greatest {_MOMENTS[subscript]}")
        self._end = given(f"M_h,{subscript}", greater, MOMENT, "greater moment at a hold")
        self._other_end = given(f"M_l,{subscript}", lesser, MOMENT, "moment at the other hold")
        in_span = np.where(peaks_in_span, diagram.peak, diagram.middle)
        self._span = given(f"M_s,{subscript}", in_span, MOMENT, "moment between them")
        self._peaks_in_span = fact(peaks_in_span, "the moment peaks between the holds", "the moment peaks at a hold")
        is_loaded = diagram.has_spread_load | diagram.has_point_load
        self._is_straight = fact(~is_loaded, "no load acts between the holds", "")
        self._is_envelope = fact(diagram.is_envelope, "the moments are an envelope", "")
        self._is_loose = fact(~diagram.is_held, "an end is free or can sway", "")
        psi = choose((abs(self._end) <= 0, 1), otherwise=self._other_end / self._end)
        self._psi = psi.named(f"ψ_{subscript}", "ratio of the end moments", "Table B.3")

    def equivalent_factor(self, if_loose: float) -> Term:
        """Cm. `if_loose` is its value where an end is not held."""
        only_points = self._diagram.has_point_load & ~self._diagram.has_spread_load
        is_concentrated = fact(only_points, "the load is concentrated", "the load is spread")
        factor = choose(
            (self._is_envelope, 1),
            (self._is_loose, if_loose),
            (self.peak <= 0, 1),
            (self._is_straight, greatest(0.6 + 0.4 * self._psi, 0.4)),
            (self._peaks_in_span, self._with_peak_in_span(is_concentrated)),
            otherwise=greatest(self._with_peak_at_end(is_concentrated), 0.4),
        )
        return factor.named(f"C_m{self._subscript}", "equivalent uniform moment factor", "Table B.3")

    def correction_factor(self) -> Term:
        """kc. Beyond straight diagrams it is 1/√C1, with C1 from the moments at the quarters, by Serna and others."""
        diagram = self._diagram
        quarter = given("M_A", diagram.quarter, MOMENT, "moment a quarter of the way between the holds")
        middle = given("M_B", diagram.middle, MOMENT, "moment half way")
        three_quarters = given("M_C", diagram.three_quarters, MOMENT, "moment three quarters of the way")
        squares = self.peak**2 + 9 * quarter**2 + 16 * middle**2 + 9 * three_quarters**2
        uniformity = sqrt(squares / (35 * self.peak**2)).named("1/C_1", "how near the moment is to a uniform one")
        factor = choose(
            (self._is_envelope | self._is_loose | (self.peak <= 0), 1),
            (self._is_straight, 1 / (1.33 - 0.33 * self._psi)),
            otherwise=greatest(sqrt(uniformity), 0.6),
        )
        return factor.named("k_c", "correction for the shape of the moment", "Table 6.6")

    def _with_peak_in_span(self, is_concentrated: Term) -> Term:
        alpha = (self._end / self._span).named(f"α_h,{self._subscript}", "end moment over span moment", "Table B.3")
        share = choose(((alpha < 0) & (self._psi < 0), alpha * (1 + 2 * self._psi)), otherwise=alpha)
        return choose((is_concentrated, 0.9 + 0.1 * share), otherwise=0.95 + 0.05 * share)

    def _with_peak_at_end(self, is_concentrated: Term) -> Term:
        psi = self._psi
        alpha = (self._span / self._end).named(f"α_s,{self._subscript}", "span moment over end moment", "Table B.3")
        concentrated = choose((psi >= 0, -0.8 * alpha), otherwise=0.2 * -psi - 0.8 * alpha)
        spread = choose((psi >= 0, 0.1 - 0.8 * alpha), otherwise=0.1 * (1 - psi) - 0.8 * alpha)
        return choose((alpha >= 0, 0.2 + 0.8 * alpha), (is_concentrated, concentrated), otherwise=spread)

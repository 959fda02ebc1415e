"""The factors that depend on the shape of a moment diagram: Cm of Table B.3, and kc of Table 6.6."""

from typing import NamedTuple

import numpy as np

from trussfe.codes.demand import MomentDiagram
from trussfe.codes.terms import Term, choose, fact, given, greatest, sqrt
from trussfe.model import Bools
from trussfe.model.properties import MOMENT

_SAME = 1 + 1e-6  # a peak that is no greater than this times an end moment is that end moment
_MOMENTS = {
    "y": "major moment between the holds in its plane",
    "z": "minor moment between the holds in its plane",
    "LT": "major moment between the holds of the compressed flange",
}

_ALIKE = 0.03  # of the peak: diagrams that differ by less at every quarter are one


class _TabledDiagram(NamedTuple):
    name: str
    at_quarters: tuple[float, ...]  # over the peak
    correction: float


_TABLE_6_6 = (
    _TabledDiagram("a simple span under an even load", (0, 3 / 4, 1, 3 / 4, 0), 0.94),
    _TabledDiagram("a built-in span under an even load", (1, -1 / 8, -1 / 2, -1 / 8, 1), 0.90),
    _TabledDiagram("a propped span under an even load", (1, 0, -1 / 2, -1 / 2, 0), 0.91),
    _TabledDiagram("a simple span under a central load", (0, 1 / 2, 1, 1 / 2, 0), 0.86),
    _TabledDiagram("a built-in span under a central load", (1, 0, -1, 0, 1), 0.77),
    _TabledDiagram("a propped span under a central load", (1, 1 / 12, -5 / 6, -5 / 12, 0), 0.82),
)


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
        only_points = diagram.has_point_load & ~diagram.has_spread_load
        self._is_concentrated = fact(only_points, "the load is concentrated", "the load is spread")
        self._is_envelope = fact(diagram.is_envelope, "the moments are an envelope", "")
        self._is_loose = fact(~diagram.is_held, "an end is free or can sway", "")
        psi = choose((abs(self._end) <= 0, 1), otherwise=self._other_end / self._end)
        self._psi = psi.named(f"ψ_{subscript}", "ratio of the end moments", "Table B.3")

    def equivalent_factor(self, if_loose: float) -> Term:
        """Cm. `if_loose` is its value where an end is not held."""
        factor = choose(
            (self._is_envelope, 1),
            (self._is_loose, if_loose),
            (self.peak <= 0, 1),
            (self._is_straight, greatest(0.6 + 0.4 * self._psi, 0.4)),
            (self._peaks_in_span, self._with_peak_in_span()),
            otherwise=greatest(self._with_peak_at_end(), 0.4),
        )
        return factor.named(f"C_m{self._subscript}", "equivalent uniform moment factor", "Table B.3")

    def correction_factor(self) -> Term:
        """kc. Beyond the table it is 1/√C1, with C1 from the moments at the quarters, by Serna and others.

        The table gives far less credit than that to a span whose load bends it against its end moments. So such a
        span gets no more than the table's built-in one.
        """
        diagram = self._diagram
        quarter = given("M_A", diagram.quarter, MOMENT, "moment a quarter of the way between the holds")
        middle = given("M_B", diagram.middle, MOMENT, "moment half way")
        three_quarters = given("M_C", diagram.three_quarters, MOMENT, "moment three quarters of the way")
        squares = self.peak**2 + 9 * quarter**2 + 16 * middle**2 + 9 * three_quarters**2
        uniformity = sqrt(squares / (35 * self.peak**2)).named("1/C_1", "how near the moment is to a uniform one")
        from_load = abs(middle - (self._end + self._other_end) / 2)
        from_load = from_load.named("M_0", "moment that the load between the holds adds half way")
        lowest = choose((from_load < 0.5 * self.peak, 0.6), (self._is_concentrated, 0.77), otherwise=0.9)
        lowest = lowest.named("k_c,min", "least correction of the table for such a load")
        tabled = [(fact(self._matches(row), f"it is that of {row.name}", ""), row.correction) for row in _TABLE_6_6]
        factor = choose(
            (self._is_envelope | self._is_loose | (self.peak <= 0), 1),
            (self._is_straight, 1 / (1.33 - 0.33 * self._psi)),
            *tabled,
            otherwise=greatest(sqrt(uniformity), lowest),
        )
        return factor.named("k_c", "correction for the shape of the moment", "Table 6.6")

    def _matches(self, tabled: _TabledDiagram) -> Bools:
        """With either sign, and from either end."""
        diagram = self._diagram
        moments = (diagram.start, diagram.quarter, diagram.middle, diagram.three_quarters, diagram.end)
        shares = np.stack(moments, axis=-1) / diagram.peak[..., None]
        forwards = np.array(tabled.at_quarters)
        images = (forwards, -forwards, forwards[::-1], -forwards[::-1])
        return np.any([np.abs(shares - image).max(axis=-1) < _ALIKE for image in images], axis=0)

    def _with_peak_in_span(self) -> Term:
        alpha = (self._end / self._span).named(f"α_h,{self._subscript}", "end moment over span moment", "Table B.3")
        share = choose(((alpha < 0) & (self._psi < 0), alpha * (1 + 2 * self._psi)), otherwise=alpha)
        return choose((self._is_concentrated, 0.9 + 0.1 * share), otherwise=0.95 + 0.05 * share)

    def _with_peak_at_end(self) -> Term:
        psi = self._psi
        alpha = (self._span / self._end).named(f"α_s,{self._subscript}", "span moment over end moment", "Table B.3")
        concentrated = choose((psi >= 0, -0.8 * alpha), otherwise=0.2 * -psi - 0.8 * alpha)
        spread = choose((psi >= 0, 0.1 - 0.8 * alpha), otherwise=0.1 * (1 - psi) - 0.8 * alpha)
        return choose((alpha >= 0, 0.2 + 0.8 * alpha), (self._is_concentrated, concentrated), otherwise=spread)

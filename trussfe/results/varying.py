"""The least and the greatest results of the cases that vary, whether through traffic, an earthquake, or both."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.results.positions import VaryingExtremes
from trussfe.results.spans import Spans
from trussfe.results.standing import StandingResponse

if TYPE_CHECKING:
    from trussfe.results.moving.response import MovingResponse
    from trussfe.results.seismic.response import SeismicResponse


class VaryingResponse:
    """In the units that are shown. A `case` indexes `Model.cases`, and must vary. What cannot be known is NaN.

    Where a case has both traffic and earthquakes, the peaks of its earthquakes alone widen the range of the rest.
    """

    def __init__(self, static: StandingResponse) -> None:
        self._static = static
        self._cases = static.model.cases

    @cached_property
    def moving(self) -> MovingResponse:
        from trussfe.results.moving.response import MovingResponse

        return MovingResponse(self._static)

    @cached_property
    def seismic(self) -> SeismicResponse:
        from trussfe.results.seismic.response import SeismicResponse

        return SeismicResponse(self._static)

    def table(self, case: int, name: str) -> dict[tuple[str, ...], VaryingExtremes]:
        """The extremes of each column of a case's table, by its heading."""
        found = self._main(case).table(case, name)
        for factor, earthquake in self._beside_traffic(case):
            added = self.seismic.table(earthquake, name)
            found = {heading: _widened(found[heading], factor * added[heading].max, heading[-1]) for heading in found}
        return found

    def extremes(self, case: int, name: str) -> VaryingExtremes:
        """Along each bending member."""
        found = self._main(case).extremes(case, name)
        for factor, earthquake in self._beside_traffic(case):
            found = _widened(found, factor * self.seismic.extremes(earthquake, name).max, name)
        return found

    def extremes_in(self, case: int, name: str, beams: Ints, spans: Spans) -> VaryingExtremes:
        """Along these bending members. A `deflection` is measured over `spans`, which has a row for every one."""
        found = self._main(case).extremes_in(case, name, beams, spans)
        for factor, earthquake in self._beside_traffic(case):
            found = _widened(found, factor * self.seismic.extremes_in(earthquake, name, beams, spans).max, name)
        return found

    def along(self, case: int, name: str, beams: Ints, x: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest value of an internal action or a movement, at distances along bending members."""
        least, greatest = self._main(case).along(case, name, beams, x)
        for factor, earthquake in self._beside_traffic(case):
            _, peak = self.seismic.along(earthquake, name, beams, x)
            least = least - factor * peak
            greatest = greatest + factor * peak
        return least, greatest

    def lengths(self, case: int, nodes: Ints, weights: Floats) -> VaryingExtremes:
        """The greatest length of vectors made from the translations of `nodes`, (items, n). The least is not found.

        `weights` is (items, n, components, 3), in global axes.
        """
        found = self._main(case).lengths(case, nodes, weights)
        for factor, earthquake in self._beside_traffic(case):
            found = _widened(found, factor * self.seismic.lengths(earthquake, nodes, weights).max, "u")
        return found

    def has_only_traffic(self, case: int) -> bool:
        return self._cases[case].kind.moves and not self._beside_traffic(case)

    def _main(self, case: int) -> MovingResponse | SeismicResponse:
        """The one that counts the case's standing loads too."""
        return self.moving if self._cases[case].kind.moves else self.seismic

    def _beside_traffic(self, case: int) -> list[tuple[float, int]]:
        """The size of the factor, and the number, of each seismic case in a case that also has traffic."""
        if not self._cases[case].kind.moves:
            return []
        varying = self._static.model.varying
        factors = np.abs(self._cases[case].varying_factors)
        own = [number for number in varying.seismic_cases if factors[number]]
        return [(float(factors[number]), self._cases.names.index(varying.cases[number])) for number in own]


def _widened(found: VaryingExtremes, peak: Floats, name: str) -> VaryingExtremes:
    least = found.min - peak
    if name in ("u", "deflection"):  # a length is never negative
        least = least.clip(min=0)
    return found._replace(min=least, max=found.max + peak)

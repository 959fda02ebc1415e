"""A solution by node and member, in every case: those that stand still, and those that vary."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from trussfe.results.standing import StandingResponse

if TYPE_CHECKING:
    from trussfe.results.storeys.results import StoreyResults
    from trussfe.results.varying import VaryingResponse


class Response(StandingResponse):
    """Its own arrays cover the cases that stand still. `varying` has the extremes of the others."""

    @cached_property
    def varying(self) -> VaryingResponse:
        from trussfe.results.varying import VaryingResponse  # most models have none, and start sooner

        return VaryingResponse(self)

    @cached_property
    def of_storeys(self) -> StoreyResults:
        from trussfe.results.storeys.results import StoreyResults

        return StoreyResults(self, self.varying)

    def is_carried(self, case: int) -> bool:
        """As `carried`, for any case. One that varies always is, because its analysis is linear."""
        return self.model.cases[case].varies or bool(self.carried[case])

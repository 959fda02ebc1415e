"""A solution by node and member, in every case: those that stand still, and those that move."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from trussfe.results.standing import StandingResponse

if TYPE_CHECKING:
    from trussfe.results.moving.response import MovingResponse


class Response(StandingResponse):
    """Its own arrays cover the cases that stand still. `moving` has the extremes of the others."""

    @cached_property
    def moving(self) -> MovingResponse:
        from trussfe.results.moving.response import MovingResponse  # most models have none, and start sooner

        return MovingResponse(self)

    @property
    def varying(self) -> MovingResponse:
        return self.moving

    def is_carried(self, case: int) -> bool:
        """As `carried`, for any case. A moving case always is, because its analysis is linear."""
        return self.model.cases[case].varies or bool(self.carried[case])

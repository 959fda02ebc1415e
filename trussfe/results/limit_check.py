"""How a limit came out."""

from math import isfinite
from typing import Any, NamedTuple

from trussfe.model import Bools, Floats, Ints
from trussfe.results.positions import Position


class LimitCheck(NamedTuple):
    """Where a limit is used most."""

    of: str
    min: float | None  # with L put in
    max: float | None
    value: float
    bound: float  # the one of `min` and `max` that governs
    ratio: float | None  # None for a bound of zero, or for a value on the wrong side of zero
    ok: bool
    subject: str  # "node", "member" or "structure"
    id: str
    at: float | None  # along a bending member
    span: tuple[str, str] | None
    case: str | None  # None for a result that does not depend on the loads
    place: str
    position: Position | None = None  # of the vehicles, if a moving case governs

    def to_dict(self) -> dict[str, Any]:
        tree: dict[str, Any] = {"of": self.of, "min": self.min, "max": self.max}
        tree["value"] = self.value if isfinite(self.value) else None
        if self.subject != "structure":
            tree[self.subject] = self.id
        if self.at is not None:
            tree["at"] = self.at
        if self.span is not None:
            tree["span"] = list(self.span)
        tree["case"] = self.case
        if self.position is not None:
            tree["position"] = self.position.vehicles
        tree["ratio"] = self.ratio
        tree["ok"] = self.ok
        return tree


class LimitUse(NamedTuple):
    """One limit at each of its nodes, or in each of its members. The arrays have a row for each of `items`."""

    number: int  # indexes `Model.limits`
    subject: str
    items: Ints  # indexes the model's nodes or members
    use: Floats  # 1 at the limit, and never negative. With no ratio, it is 0 if met and infinite if broken
    ok: Bools
    value: Floats
    case: Ints  # the one that governs; indexes `Model.cases`
    at: Floats  # this and the bounds are NaN where there is none
    min: Floats
    max: Floats

"""How a limit came out."""

from math import isfinite, nan
from typing import Any, NamedTuple

from trussfe.model import Bools, Floats, Ints, Limit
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
    not_checked: str = ""  # why the result could not be worked out. The limit is then not `ok`, and `value` is NaN
    movement: str = ""  # of a limit on frequency: which way its mode moves
    storey: str = ""  # of a limit on storeys: which one, and in which direction
    unstable: str = ""  # of a limit that is `ok`: why the structure cannot reach the results that meet it

    @classmethod
    def failed(cls, limit: Limit, reason: str) -> "LimitCheck":
        """Of a limit whose result could not be worked out."""
        least = None if limit.min is None or limit.min.per_length else limit.min.constant
        most = None if limit.max is None or limit.max.per_length else limit.max.constant
        return cls(
            of=limit.of,
            min=least,
            max=most,
            value=nan,
            bound=nan,
            ratio=None,
            ok=False,
            subject="structure",
            id="",
            at=None,
            span=None,
            case=None,
            place=limit.place,
            not_checked=reason,
        )

    @property
    def verdict(self) -> str:
        """As a table shows it."""
        if self.not_checked:
            return "NOT CHECKED"
        if self.unstable:
            return "UNSTABLE"
        return "ok" if self.ok else "BROKEN"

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
        if self.movement:
            tree["movement"] = self.movement
        if self.storey:
            tree["storey"] = self.storey
        if self.not_checked:
            tree["not_checked"] = self.not_checked
        if self.unstable:
            tree["unstable"] = self.unstable
        return tree


class LimitUse(NamedTuple):
    """One limit at each of its nodes, or in each of its members. The arrays have a row for each of `items`."""

    number: int  # indexes `Model.limits`
    subject: str
    items: Ints  # indexes the model's nodes or members
    use: Floats  # 1 at the limit, and never negative. With no ratio, it is 0 if met and infinite if broken
    ok: Bools
    is_checked: Bools  # false where the value is only of the checks that could be made
    value: Floats
    case: Ints  # the one that governs; indexes `Model.cases`
    at: Floats  # this and the bounds are NaN where there is none
    min: Floats
    max: Floats

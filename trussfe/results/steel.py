"""What `trussfe.design` returns: each member's checks against a code."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isfinite
from typing import Any, NamedTuple

from trussfe.codes.checks import Check
from trussfe.errors import ModelError, listed
from trussfe.messages import HasMessages, Messages
from trussfe.model import FORMAT, Floats, Model
from trussfe.results.json_tree import plain
from trussfe.results.positions import Position
from trussfe.results.working_units import WorkingUnits


class CheckedPoint(NamedTuple):
    """A point in a state, as the study numbers them. A sheet is worked out again from it."""

    block: int
    state: int
    part: int
    station: int


class CheckResult(NamedTuple):
    """One kind of check in one member, where it is worst. Values are in the units that results are shown in."""

    name: str
    title: str
    clause: str
    utilisation: float
    resistance: float | None
    reported: Mapping[str, float]
    case: str
    at: float
    spot: CheckedPoint
    position: Position | None = None  # of the vehicle, if the check was made with it in place

    def to_dict(self) -> dict[str, Any]:
        values = {"utilisation": self.utilisation}
        if self.resistance is not None:
            values["resistance"] = self.resistance
        values.update(self.reported)
        finite = {key: value if isfinite(value) else None for key, value in values.items()}
        found = {**finite, "clause": self.clause, "case": self.case, "at": self.at}
        return found if self.position is None else {**found, "position": self.position.vehicles}


@dataclass(frozen=True)
class MemberDesign:
    checks: Mapping[str, CheckResult]
    not_checked: Sequence[str]  # the reasons

    @cached_property
    def governs(self) -> str | None:
        """The name of the worst check. Of two that tie, it is the simpler."""
        return max(self.checks, key=lambda name: round(self.checks[name].utilisation, 9), default=None)

    @property
    def governing(self) -> CheckResult | None:
        return self.checks[self.governs] if self.governs else None

    @property
    def utilisation(self) -> float:
        """Of the checks that were made."""
        return self.governing.utilisation if self.governing else 0.0

    @property
    def ok(self) -> bool:
        return self.utilisation <= 1 and not self.not_checked

    @property
    def verdict(self) -> str:
        if self.utilisation > 1:
            return "FAILS"
        return "NOT CHECKED" if self.not_checked else "ok"

    def to_dict(self) -> dict[str, Any]:
        has_number = isfinite(self.utilisation) and (bool(self.checks) or not self.not_checked)
        return {
            "utilisation": self.utilisation if has_number else None,
            "governs": self.governs,
            "case": self.governing.case if self.governing else None,
            "not_checked": list(self.not_checked),
            "checks": {name: check.to_dict() for name, check in self.checks.items()},
        }


@dataclass(frozen=True, eq=False)
class SteelDesign(HasMessages):
    """Only what docs/python.md names is public."""

    model: Model
    cases: Sequence[int]
    members: Mapping[str, MemberDesign]  # by id, in the model's order. Rigid links are left out
    by_case: Floats  # (all the model's cases, all its members): the worst utilisation of the checks that were made
    assumptions: Sequence[str]
    messages: Messages
    working_units: WorkingUnits  # that the terms are in
    clauses_of: Callable[[int], list[CheckResult]]  # of the member with this number, each where it is worst
    checks_at: Callable[[CheckedPoint], list[Check]]  # those that apply there, with the terms of their working
    notes_at: Callable[[CheckedPoint], list[str]]  # sentences on how the forces and the buckling lengths were found

    @property
    def code(self) -> str:
        return self.model.steel.code

    @property
    def ok(self) -> bool:
        return all(member.ok for member in self.members.values())

    def __repr__(self) -> str:
        return f"<SteelDesign: {self.code}, {len(self.members)} members, {'ok' if self.ok else 'not ok'}>"

    def named(self, ids: Sequence[str]) -> list[str]:
        """These members, each once, or all if none is named."""
        for name in ids:
            if name not in self.members:
                raise ModelError(f"the design has no member '{name}'; it has {listed(list(self.members), 20)}")
        return list(dict.fromkeys(ids) or self.members)

    def document(self, members: Sequence[str] = ()) -> dict[str, Any]:
        """With these members, or with all. `ok` is always of all."""
        return {
            "format": FORMAT,
            "code": self.code,
            "ok": self.ok,
            "units": dict(self.model.units.labels),
            "cases": [self.model.cases[case].name for case in self.cases],
            "members": {name: self.members[name].to_dict() for name in self.named(members)},
            "assumptions": list(self.assumptions),
        }

    def to_dict(self) -> dict[str, Any]:
        """What `trussfe design --format json` prints."""
        return plain(self.document())

"""All that differs between two sides."""

from math import isfinite, nan
from typing import Any, NamedTuple

from trussfe.model import FORMAT
from trussfe.studies.comparison.changes import (
    LimitChange,
    PlacedValue,
    ValueChange,
    differ,
    in_units_of,
    largest_changes,
    limit_changes,
    reaction_changes,
)
from trussfe.studies.comparison.inputs import InputChange, has_whole_input, input_changes
from trussfe.studies.comparison.snapshot import Snapshot


class Differences(NamedTuple):
    """If a side has no results, only the input is compared."""

    old: Snapshot  # in the units of `new`
    new: Snapshot
    inputs: list[InputChange]
    limits: list[LimitChange]
    largest: list[ValueChange]
    reactions: list[ValueChange]

    @classmethod
    def between(cls, old: Snapshot, new: Snapshot) -> "Differences":
        inputs = input_changes(old, new)
        old = in_units_of(new, old)
        if old.failure or new.failure:
            return cls(old, new, inputs, [], [], [])
        return cls(old, new, inputs, limit_changes(old, new), largest_changes(old, new), reaction_changes(old, new))

    @property
    def has_whole_input(self) -> bool:
        return has_whole_input(self.old) and has_whole_input(self.new)

    @property
    def weight_has_changed(self) -> bool:
        return differ(self.old.weight, self.new.weight, max(self.old.weight, self.new.weight))

    @property
    def results_have_changed(self) -> bool:
        if self.old.failure or self.new.failure:
            return self.old.failure != self.new.failure
        changed = [*map(has_limit_changed, self.limits), *(change.has_changed for change in self.largest)]
        return any(changed) or bool(self.reactions) or self.weight_has_changed

    def document(self) -> dict[str, Any]:
        """The JSON, without the messages."""
        return {
            "format": FORMAT,
            "units": dict(self.new.units),
            "changed": bool(self.inputs) or self.results_have_changed,
            "old": _about(self.old),
            "new": _about(self.new),
            "whole_input": self.has_whole_input,
            "input": [
                change._asdict() | {"old": change.old or None, "new": change.new or None} for change in self.inputs
            ],
            "limits": [{"of": change.of, "old": change.old, "new": change.new} for change in self.limits],
            "largest": [_value_change(change) for change in self.largest],
            "reactions": [_value_change(change) for change in self.reactions],
        }


def has_limit_changed(change: LimitChange) -> bool:
    if change.old is None or change.new is None or change.old["ok"] != change.new["ok"]:
        return True
    for key in "value", "ratio":
        was, now = (abs(number_in(limit, key)) for limit in change if limit is not None)
        if differ(was, now, max(was, now)):
            return True
    return False


def number_in(limit: dict[str, Any] | None, key: str) -> float:
    """NaN if there is no such limit, or it has no such number."""
    if limit is None or limit[key] is None:
        return nan
    return float(limit[key])


def _about(side: Snapshot) -> dict[str, Any]:
    return {
        "title": side.title,
        "ok": not side.failure and all(limit["ok"] for limit in side.limits),
        "failure": side.failure or None,
        "weight": _known(side.weight),
        "warning_count": side.warnings,
    }


def _value_change(change: ValueChange) -> dict[str, Any]:
    return {
        "of": change.of,
        "bound": change.bound or None,
        "old": _reading(change.old),
        "new": _reading(change.new),
        "changed": change.has_changed,
    }


def _reading(reading: PlacedValue) -> dict[str, Any] | None:
    return reading._asdict() if isfinite(reading.value) else None


def _known(value: float) -> float | None:
    return value if isfinite(value) else None

"""What changed in the results. Old values are converted to the new units."""

from collections.abc import Callable, Hashable, Iterator
from math import isfinite, isnan, nan
from typing import Any, NamedTuple

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import QUANTITY_OF
from trussfe.reading.tables.report import Unreadable
from trussfe.reading.values.units import parse_unit
from trussfe.results.peaks import first_greatest, least_governs
from trussfe.studies.comparison.snapshot import BOUNDS, Key, Snapshot

TOLERANCE = 1e-6  # of the largest value of a quantity, as for `solve --expect`
WITH_BOTH_SIGNS = ("N", "My", "Mz")
LEFT_OUT = ("strain", "elongation", "dy", "dz", "rx", "ry", "rz")  # they repeat other results, or seldom govern


class PlacedValue(NamedTuple):
    """A value, and where it is found."""

    value: float = nan
    id: str = ""  # of a node or a member
    case: str = ""


class ValueChange(NamedTuple):
    of: str  # a result
    bound: str  # `min`, `max`, or empty for the value of greatest magnitude
    old: PlacedValue
    new: PlacedValue
    has_changed: bool


class LimitChange(NamedTuple):
    """Each side is as in the JSON of `solve`, or None if it does not have this limit."""

    old: dict[str, Any] | None
    new: dict[str, Any] | None

    @property
    def of(self) -> str:
        either = self.new or self.old
        assert either is not None
        return str(either["of"])


def in_units_of(new: Snapshot, old: Snapshot) -> Snapshot:
    """The old side, in the units of the new one. If either names none, the numbers stay as they are."""
    if old.units == new.units or not old.units or not new.units:
        return old

    def factor(result: str) -> float:
        quantity = QUANTITY_OF[result]
        if quantity not in old.units or quantity not in new.units:
            return 1.0
        try:
            return parse_unit(old.units[quantity]).size / parse_unit(new.units[quantity]).size
        except Unreadable:
            labels = f"{old.units[quantity]} to {new.units[quantity]}"
            raise ModelError(f"the old {quantity} cannot be converted from {labels}; use the same units") from None

    limits = []
    for limit in old.limits:
        given = [key for key in ("min", "max", "value") if limit[key] is not None]
        limits.append(limit | {key: limit[key] * factor(limit["of"]) for key in given})
    sides = {key: side._replace(values=side.values * factor(key.result)) for key, side in old.sides.items()}
    return old._replace(units=new.units, sides=sides, limits=limits, weight=old.weight * factor("N"))


def limit_changes(old: Snapshot, new: Snapshot) -> list[LimitChange]:
    """The limits of the new side in their order, each beside its old self; then those that were removed."""
    partners: dict[int, int] = {}
    for likeness in _what_it_limits, _bounds, _result:
        for number in range(len(new.limits)):
            free = [other for other in range(len(old.limits)) if other not in partners.values()]
            alike = [other for other in free if likeness(old, other) == likeness(new, number)]
            if number not in partners and alike:
                partners[number] = alike[0]
    changes = []
    for number, limit in enumerate(new.limits):
        changes.append(LimitChange(old.limits[partners[number]] if number in partners else None, limit))
    removed = [limit for number, limit in enumerate(old.limits) if number not in partners.values()]
    return changes + [LimitChange(limit, None) for limit in removed]


def _what_it_limits(side: Snapshot, number: int) -> Hashable:
    """A saved run does not say, and is then like no other."""
    if side.model is None:
        return object()
    limit = side.model.limits[number]
    return limit.of, tuple(sorted(limit.scope.items()))


def _bounds(side: Snapshot, number: int) -> Hashable:
    limit = side.limits[number]
    return limit["of"], *(None if limit[bound] is None else f"{limit[bound]:.9g}" for bound in BOUNDS)


def _result(side: Snapshot, number: int) -> Hashable:
    return str(side.limits[number]["of"])


def largest_changes(old: Snapshot, new: Snapshot) -> list[ValueChange]:
    """Of the largest value of each result, over the whole structure."""
    before = dict(_peaks(old))
    after = dict(_peaks(new))
    differs = _judge(old, new, lambda key: key.table != "reactions")
    changes = []
    for result, bound in dict.fromkeys([*after, *before]):
        was = before.get((result, bound), PlacedValue())
        now = after.get((result, bound), PlacedValue())
        if np.nan_to_num([was.value, now.value]).any():
            # Where both signs reach the same magnitude, round-off chooses between them.
            values = (was.value, now.value) if bound else (abs(was.value), abs(now.value))
            changes.append(ValueChange(result, bound, was, now, differs(result, *values)))
    return changes


def _peaks(side: Snapshot) -> Iterator[tuple[tuple[str, str], PlacedValue]]:
    results = dict.fromkeys(key.result for key in side.sides if key.table != "reactions")
    for result in results:
        if result in LEFT_OUT:
            continue
        least = _extreme(side, result, "min")
        greatest = _extreme(side, result, "max")
        if result in WITH_BOTH_SIGNS:
            yield (result, "min"), least
            yield (result, "max"), greatest
        else:
            yield (result, ""), least if least_governs(np.array(least.value), np.array(greatest.value)) else greatest


def _extreme(snapshot: Snapshot, result: str, bound: str) -> PlacedValue:
    """Of the bars and the bending members together, or of the springs."""
    sign = -1 if bound == "min" else 1
    rivals = []
    for key, side in snapshot.sides.items():
        if (key.result, key.bound) == (result, bound) and key.table != "reactions" and not np.isnan(side.values).all():
            rivals.append(_reading(snapshot, key, first_greatest(np.nan_to_num(sign * side.values, nan=-np.inf))))
    return max(rivals, key=lambda reading: sign * reading.value, default=PlacedValue())


def reaction_changes(old: Snapshot, new: Snapshot) -> list[ValueChange]:
    """The least and the greatest reactions that have changed, the largest change first."""
    before = _reactions(old)
    after = _reactions(new)
    differs = _judge(old, new, lambda key: key.table == "reactions")
    scales = _scales(old, new, lambda key: key.table == "reactions")
    changes = []
    for node, result, bound in dict.fromkeys([*after, *before]):
        pairs = {
            each: (before.get((node, result, each), PlacedValue()), after.get((node, result, each), PlacedValue()))
            for each in BOUNDS
        }
        is_one_value = pairs["min"] == pairs["max"]  # as with a single case
        was, now = pairs[bound]
        is_nothing = not np.nan_to_num([was.value, now.value]).any()
        if differs(result, was.value, now.value) and not is_nothing and not (is_one_value and bound == "max"):
            changes.append(ValueChange(result, "" if is_one_value else bound, was, now, has_changed=True))

    def size(change: ValueChange) -> float:
        was, now = np.nan_to_num([change.old.value, change.new.value])
        return round(abs(now - was) / scales[QUANTITY_OF[change.of]], 9)

    return sorted(changes, key=size, reverse=True)


def _reactions(snapshot: Snapshot) -> dict[tuple[str, str, str], PlacedValue]:
    readings = {}
    for key, side in snapshot.sides.items():
        if key.table == "reactions":
            for row, node in enumerate(side.ids):
                readings[node, key.result, key.bound] = _reading(snapshot, key, row)
    return readings


def _reading(snapshot: Snapshot, key: Key, row: int) -> PlacedValue:
    side = snapshot.sides[key]
    return PlacedValue(float(side.values[row]), side.ids[row], side.cases.choices[int(side.cases.picks[row])])


def _scales(old: Snapshot, new: Snapshot, counts: Callable[[Key], bool]) -> dict[str, float]:
    """The largest value of each quantity, on either side."""
    scales: dict[str, float] = {}
    for key, side in [*old.sides.items(), *new.sides.items()]:
        if counts(key):
            quantity = QUANTITY_OF[key.result]
            scales[quantity] = float(np.fmax.reduce(np.abs(side.values), initial=scales.get(quantity, 0.0)))
    return scales


def _judge(old: Snapshot, new: Snapshot, counts: Callable[[Key], bool]) -> Callable[[str, float, float], bool]:
    """Gives a function that says whether two values of a result differ by more than round-off."""
    scales = _scales(old, new, counts)
    return lambda result, was, now: differ(was, now, scales[QUANTITY_OF[result]])


def differ(was: float, now: float, scale: float) -> bool:
    if isnan(was) or isnan(now):
        return isnan(was) != isnan(now)
    return was != now and (not isfinite(scale) or abs(now - was) > TOLERANCE * scale)

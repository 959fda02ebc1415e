"""Warns where numbers seem to be in one unit, but are read in another."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from trussfe.messages import MessageKind
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.raw import RawTable
from trussfe.reading.tables.report import Report, Unreadable, quoted
from trussfe.reading.values.unit_system import UnitSystem
from trussfe.reading.values.units import DIMENSIONS, is_unit, parse_unit

UNIT_NOT_APPLIED = MessageKind(
    "unit-not-applied", "warning", "A unit in a title or in another header is not applied to a column that has none."
)


class _Mention(NamedTuple):
    place: str
    unit: str


def check_unstated_units(tables: list[RawTable], units: UnitSystem, report: Report) -> None:
    """A title's unit is not applied, and a header's does not carry over to the next column."""
    for table in tables:
        mentions = [_Mention(field.place, field.unit) for field in table.fields.values() if field.unit]
        for place, caption in table.captions:
            mentions += [_Mention(place, unit) for unit in _units_in(caption)]
        if mentions:
            _check_table(table, mentions, units, report)


def _check_table(table: RawTable, mentions: list[_Mention], units: UnitSystem, report: Report) -> None:
    """Warns of the first column without a unit whose quantity is mentioned, but never in the model's unit."""
    for name, field in table.fields.items():
        quantity = TABLES[table.kind][name].holds
        if field.unit or quantity not in DIMENSIONS:
            continue
        sizes = {mention: _size(mention.unit, quantity, units) for mention in mentions}
        rivals = [mention for mention, size in sizes.items() if size]
        if rivals and units.bare(quantity) not in sizes.values():
            place, unit = rivals[0]
            report.add(
                UNIT_NOT_APPLIED,
                place,
                f"{quoted(unit)} is not applied to {name}, which is read in the model's units; if it should be,"
                f" write the header as '{name} [{unit}]'",
            )
            return


def _units_in(caption: str) -> Iterator[str]:
    """As in `Loads [kN]`, `All in mm` or `Units: m, kN`; but an `in` without brackets is a word."""
    text = re.sub(r"[\[(]in[\])]", " inch ", caption[:1000])
    for word in re.findall(r"[^\s,;:=()\[\]]+", text):
        unit = word.strip("#%.")
        if word != "in" and is_unit(unit):
            yield unit


def _size(text: str, quantity: str, units: UnitSystem) -> float | None:
    """In the model's units, if it has them and this is a unit of that quantity."""
    try:
        unit = parse_unit(text)
        if unit.dimension != DIMENSIONS[quantity]:
            return None
        return units.factor(unit, text)
    except Unreadable:
        return None

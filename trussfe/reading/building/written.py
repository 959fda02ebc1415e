"""A valid model as it was written, with its parameters, sections and units, but free of the format it came in."""

from typing import NamedTuple

from trussfe.model import FORMAT
from trussfe.reading.building.build import Reading
from trussfe.reading.building.settings import with_unit
from trussfe.reading.tables.cells import decoded, from_texts, number_text
from trussfe.reading.tables.columns import TABLES, Column
from trussfe.reading.tables.raw import InputTable, RawColumn
from trussfe.reading.tables.report import Unreadable
from trussfe.reading.tables.setting_keys import GROUPS, SETTINGS
from trussfe.reading.values.lists import list_items
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.units import DIMENSIONS

Columns = dict[str, list[str]]

_ORDER = (
    "materials",
    "sections",
    "grid",
    "nodes",
    "members",
    "supports",
    "diaphragms",
    "lateral_restraints",
    "loads",
    "moving",
    "seismic",
    "cases",
    "combinations",
    "limits",
    "sizing",
)


class WrittenModel(NamedTuple):
    settings: dict[str, str]
    tables: dict[str, Columns]  # only the tables and the columns that are used


def as_written(reading: Reading) -> WrittenModel:
    tables: dict[str, Columns] = {}
    if reading.parameters:
        texts = [text for text, _place in reading.parameters.values()]
        tables["parameters"] = {"id": list(reading.parameters), "value": texts}
    for kind in _ORDER:
        columns = _used_columns(reading, kind)
        if columns:
            tables[kind] = columns
    return WrittenModel(_settings(reading), tables)


def _settings(reading: Reading) -> dict[str, str]:
    """In the order in which they are declared, and then group by group."""
    given = {key: setting.value for key, setting in reading.settings.items()}
    given["format"] = str(FORMAT)
    given["type"] = reading.model.type
    keys = [key for key in SETTINGS if key in given]
    for group in GROUPS:
        keys += [key for key in given if key.startswith(f"{group}.")]
    return {key: given[key] for key in keys}


def _used_columns(reading: Reading, kind: str) -> Columns:
    table = reading.tables[kind]
    if kind == "members":  # the springs come last, so that a member's row is its number
        table = InputTable(kind, [*table.parts, *reading.tables["springs"].parts])
    columns = {name: _column(table, name, reading.values) for name in table.names}
    if kind == "members":  # their ends are given by their ids, however they were spelt
        model = reading.model
        for side, name in enumerate(("start", "end")):
            columns[name] = [model.nodes.ids[node] for node in model.joined_nodes[:, side].tolist()]
    return {name: columns[name] for name in TABLES[kind] if any(columns.get(name, ()))}


def _column(table: InputTable, name: str, values: Values) -> list[str]:
    column = TABLES[table.kind][name]
    if not column.is_number:
        return decoded(table.texts(name))
    return decoded(table.joined(name, lambda field: from_texts(_numbers(field, column, values)), b""))


def _numbers(field: RawColumn, column: Column, values: Values) -> list[str]:
    """A unit in the header moves to the cells, unless it is the model's own."""
    unit = "" if _is_own_unit(field.unit, column.holds, values) else field.unit
    texts = decoded(field.cells)
    rewritten = {}
    for text in set(texts):
        items = list_items(text) if column.several else [text]
        rewritten[text] = ", ".join(_number(item, unit, values) for item in items)
    return [rewritten[text] for text in texts]


def _is_own_unit(unit: str, quantity: str, values: Values) -> bool:
    if not unit or quantity not in DIMENSIONS:
        return False
    try:
        return values.header_size(unit, quantity) == values.units.bare(quantity)
    except Unreadable:  # a dimension that is only a label may have any unit
        return False


def _number(text: str, unit: str, values: Values) -> str:
    """A plain number in its shortest form, or else the text as it is; with `unit` unless it has its own."""
    try:
        number = float(text)
    except ValueError:
        takes_unit = unit and text.lower() not in ("", "rigid") and not values.has_unit(text)
        return with_unit(text, unit) if takes_unit else text
    return with_unit(min(text, number_text(number), key=len), unit)

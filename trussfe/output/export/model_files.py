"""A model as it was written, in another format: YAML or JSON. `model_tables` writes CSV, and `workbook` Excel."""

import json
import re
from collections.abc import Iterator
from typing import Any

from trussfe.model import features
from trussfe.output.export.model_tables import PLAIN_NUMBER
from trussfe.reading.building.build import Reading
from trussfe.reading.building.written import Columns, WrittenModel, as_written
from trussfe.reading.tables.columns import KEY_COLUMN, SHORT_ROWS, TABLES

MODEL_FILE = features.Capability("a converted model", supports=(*features.SOLVABLE, features.SYMBOLS))

_PLAIN_VALUE = re.compile(r"-?[\w(.]([\w .+*/^()-]*[\w)])?")
_PLAIN_ID = re.compile(r"[A-Za-z_]([\w .*/^-]*\w)?|0|[1-9][0-9]{0,14}", re.ASCII)
_YAML_WORDS = ("null", "true", "false", "yes", "no", "on", "off")
_YAML_MERGE_KEY = "<<"
_LONGEST_KEY = 200  # characters; YAML limits the length of a key

Row = dict[str, str]


class _Value(str):
    """A number or arithmetic. Any other text is an id or a word, and must stay text in every program."""


def exportable(reading: Reading) -> WrittenModel:
    """The settings and tables for any of `MODEL_FORMATS` to write. Raises if they would lose a feature of the model."""
    MODEL_FILE.require(reading.model)
    return as_written(reading)


def as_yaml(written: WrittenModel) -> Iterator[str]:
    for key, value in _document(written).items():
        if key not in TABLES:
            yield f"{key}: {_yaml(value)}\n"
        elif isinstance(value, dict):
            yield f"\n{key}:\n" + "".join(f"  {_yaml(name)}: {_yaml(row)}\n" for name, row in value.items())
        else:
            yield f"\n{key}:\n" + "".join(f"  - {_yaml(row)}\n" for row in value)


def as_json(written: WrittenModel) -> Iterator[str]:
    """One row to a line, so that a message's line number finds it."""
    entries = []
    for key, value in _document(written).items():
        if key not in TABLES:
            text = _json(value)
        elif isinstance(value, dict):
            text = "{\n" + ",\n".join(f"    {_json(name)}: {_json(row)}" for name, row in value.items()) + "\n  }"
        else:
            text = "[\n" + ",\n".join(f"    {_json(row)}" for row in value) + "\n  ]"
        entries.append(f'  "{key}": {text}')
    yield "{\n" + ",\n".join(entries) + "\n}\n"


def _document(written: WrittenModel) -> dict[str, Any]:
    """The model as nested mappings and lists. The setting `units.force` goes into a mapping `units`."""
    document: dict[str, Any] = {}
    for key, text in written.settings.items():
        group, _, name = key.partition(".")
        value = _setting(group, name, text)
        if name:
            document.setdefault(group, {})[name] = value
        else:
            document[key] = value
    for kind, columns in written.tables.items():
        document[kind] = _table(kind, columns)
    return document


def _setting(group: str, name: str, text: str) -> str | bool:
    if group == "shear_deformation" and text in ("true", "false"):
        return text == "true"
    if group in ("format", "gravity", "masses"):
        return _Value(text)
    if group == "defaults" and TABLES["members"][name].is_number:
        return _Value(text)
    return text


def _table(kind: str, columns: Columns) -> dict[str, Any] | list[Row]:
    """A mapping by id where that says the same, and otherwise a list of rows."""
    rows = _rows(kind, columns)
    key = KEY_COLUMN[kind]
    ids = columns.get(key, [])
    if kind == "loads" or not ids:
        return rows
    if not all(map(_can_be_a_key, ids + columns.get("case", []))):
        return rows
    if kind == "grid":
        return _lines_by_axis(rows)
    if kind == "combinations":
        if "factor" in columns["case"]:  # as a key, a case of this name would be taken for the column
            return rows
        return _factors_by_combination(rows)
    if len(set(ids)) < len(ids):
        return rows
    by_id = {}
    for row in rows:
        name = row.pop(key)
        by_id[name] = _short_form(kind, row)
    return by_id


def _rows(kind: str, columns: Columns) -> list[Row]:
    """The table row by row, without its empty cells."""
    numeric = {name for name in columns if TABLES[kind][name].is_number}
    rows = []
    for cells in zip(*columns.values(), strict=True):
        row = {}
        for name, cell in zip(columns, cells, strict=True):
            if cell:
                row[name] = _Value(cell) if name in numeric else cell
        rows.append(row)
    return rows


def _can_be_a_key(name: str) -> bool:
    return name != _YAML_MERGE_KEY and len(name) <= _LONGEST_KEY


def _lines_by_axis(rows: list[Row]) -> dict[str, Row]:
    """A line without a label gets its number."""
    axes: dict[str, Row] = {}
    for row in rows:
        lines = axes.setdefault(row["axis"].lower(), {})
        lines[row.get("id", str(len(lines) + 1))] = row["at"]
    return axes


def _factors_by_combination(rows: list[Row]) -> dict[str, Row]:
    combinations: dict[str, Row] = {}
    for row in rows:
        combinations.setdefault(row["id"], {})[row["case"]] = row["factor"]
    return combinations


def _short_form(kind: str, row: Row) -> str | list[str] | Row:
    """Such as `pin` for a support, or `[0, 3]` for a node; the row itself if it has no short form."""
    names = list(row)
    if names in (["fix"], ["value"]):
        return row[names[0]]
    if names == SHORT_ROWS.get(kind, {}).get(len(row)):
        return list(row.values())
    return row


def _yaml(value: Any) -> str:
    """On one line."""
    if isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_yaml(key)}: {_yaml(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_yaml, value)) + "]"
    plain = _PLAIN_VALUE if isinstance(value, _Value) else _PLAIN_ID
    if plain.fullmatch(value) and value.lower() not in _YAML_WORDS:
        return str(value)
    escaped = value.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(letter if letter.isprintable() else f"\\U{ord(letter):08x}" for letter in escaped) + '"'


def _json(value: Any) -> str:
    """On one line, and with each number's digits as they were typed."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_json(key)}: {_json(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_json, value)) + "]"
    if isinstance(value, _Value) and PLAIN_NUMBER.fullmatch(value):
        return value
    return json.dumps(value, ensure_ascii=not str(value).isprintable())

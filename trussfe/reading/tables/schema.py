"""The JSON Schema of a model, for editors.

Write it again with: python -m trussfe.reading.tables.schema > schemas/model.schema.json
"""

import json
from typing import Any

from trussfe.model import DOFS, FORCES, FORMAT
from trussfe.model.units import LIMITED
from trussfe.reading.tables.columns import AXES, IN_PAIRS, LOAD_KINDS, MATRICES, OF_POINTS, SHORT_ROWS, TABLES, Column
from trussfe.reading.tables.parts import READ_SCHEMA
from trussfe.reading.tables.setting_keys import CHOICES, LOAD_CODE_KEYS, SETTINGS, UNIT_KEYS

Schema = dict[str, Any]

# The reader takes many more spellings; an editor offers only the usual ones.
_ALIASES = {"i": "start", "j": "end", "Iz": "I", "EIz": "EI", **{name.title(): name for name in FORCES}}
_WORDS = {
    "axes": AXES,
    "kind": LOAD_KINDS,
    "of": LIMITED,
    "type": ("bar", "beam", "cable", "spring", "rigid", "none"),
    "only": ("tension", "compression", "both"),
}
_NAMED = {"fix": ["pin", "fixed", "roller", "free"], "release_start": ["pin", "none"], "release_end": ["pin", "none"]}
_VALUE = {"type": ["number", "string"]}
_TEXT = {"type": "string", "description": "CSV text, or the path of a CSV file, relative to the model."}


def _cell(column: Column) -> Schema:
    return {"description": column.meaning, **_contents(column)}


def _contents(column: Column) -> Schema:
    """What a cell of this column may hold."""
    if column.name in _WORDS:
        return {"enum": list(_WORDS[column.name])}
    if column.holds == "directions":
        return {"anyOf": [{"enum": _NAMED[column.name]}, _list({"enum": list(DOFS)}), {"type": "string"}]}
    if column.name in IN_PAIRS:
        return {"anyOf": [_VALUE, _list(_VALUE), _list(_list(_VALUE, 2))]}
    if column.name in OF_POINTS:
        return {"anyOf": [_VALUE, _list(_VALUE), _list(_list(_VALUE))]}
    if column.several:
        return {"anyOf": [_VALUE, _list(_VALUE)]}
    if column.holds == "flag":
        return {"type": ["boolean", "number", "string"]}
    return _VALUE


def _list(items: Schema, size: int | None = None) -> Schema:
    schema: Schema = {"type": "array", "items": items}
    if size is not None:
        schema["minItems"] = size
        schema["maxItems"] = size
    return schema


def _mapping(properties: Schema, others: Schema | bool = False) -> Schema:
    """`others` is what any other key may hold."""
    schema: Schema = {"type": "object"}
    if properties:
        schema["properties"] = properties
    schema["additionalProperties"] = others
    return schema


def _row(kind: str) -> Schema:
    cells = {name: _cell(column) for name, column in TABLES[kind].items()}
    cells |= {alias: cells[name] for alias, name in _ALIASES.items() if name in cells}
    return _mapping({"id": _VALUE, **cells, "note": {"description": "A remark, which is ignored."}})


def _table(name: str) -> Schema:
    """A mapping of rows, a list of rows, CSV text, or nothing."""
    kind = MATRICES.get(name, name)
    rows = [{"$ref": f"#/definitions/{kind}"}]
    rows += [_list(_VALUE, size) for size in SHORT_ROWS.get(name, ())]
    as_mapping = _mapping({}, {"anyOf": rows + _short_values(name)})
    return {"anyOf": [as_mapping, _list({"anyOf": rows}), _TEXT, {"type": "null"}]}


def _short_values(name: str) -> list[Schema]:
    """What may stand for a whole row where the table is a mapping, as `pin` does in `A: pin`."""
    if name == "supports":
        return [_cell(TABLES["supports"]["fix"])]
    if name == "diaphragms":
        return [_cell(TABLES["diaphragms"]["node"])]
    if name == "cases":
        return [_cell(TABLES["cases"]["kind"])]
    if name == "grid":
        return [_mapping({}, _VALUE), _list(_VALUE)]
    if name == "combinations":
        return [_mapping({}, _VALUE)]
    if name in ("nodes", "parameters", "settings"):
        return [_VALUE]
    return []


def model_schema() -> Schema:
    settings: dict[str, Schema] = {
        "format": {"const": FORMAT},
        "title": _VALUE,
        "gravity": _VALUE,
        "missing_mass": _VALUE,
        "symbols": {"anyOf": [_TEXT, _list(_TEXT)]},
        **{key: {"enum": list(words)} for key, words in CHOICES.items()},
        "shear_deformation": {"enum": [True, False, *CHOICES["shear_deformation"]]},
    }
    units = {key: {"type": "string", "description": f"The unit of {key}."} for key in UNIT_KEYS}
    properties = {
        "$schema": {"type": "string"},
        **{key: {"description": meaning, **settings[key]} for key, meaning in SETTINGS.items()},
        "units": {"description": "The units of bare numbers and of results.", **_mapping(units)},
        "defaults": {"$ref": "#/definitions/members"},
        "read": READ_SCHEMA,
        "project": {
            "description": "Free text for the head of a report, such as job, author and revision.",
            "anyOf": [_mapping({}, _VALUE), _VALUE],
        },
        "load_code": {
            "description": "The code that makes the combinations: EN 1990, ASCE 7 LRFD or ASCE 7 ASD.",
            "anyOf": [_mapping(dict.fromkeys(LOAD_CODE_KEYS, _VALUE)), {"type": "string"}],
        },
        "steel_code": {
            "description": "The code that steel is designed to: its name, or a mapping of `name` and its options.",
            "anyOf": [_mapping({}, _VALUE), _VALUE],
        },
        "masses": {"description": "The share of each case's downward loads that is mass.", **_mapping({}, _VALUE)},
        **{name: _table(name) for name in [*TABLES, *MATRICES]},
    }
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "trussfe model",
        **_mapping(properties),
        "definitions": {kind: _row(kind) for kind in TABLES},
    }


if __name__ == "__main__":
    print(json.dumps(model_schema(), indent=1))

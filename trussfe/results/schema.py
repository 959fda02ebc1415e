"""The JSON Schema of `trussfe solve`, from the declared results. `make schema` saves it."""

import json
from collections.abc import Iterable
from typing import Any

from trussfe.model import DOFS, FORMAT
from trussfe.model.units import LIMITED, results_of
from trussfe.numerics.piecewise import Extremes
from trussfe.results.tables import CASE_TABLES, ENDS

Schema = dict[str, Any]

_TEXT = {"type": "string"}
_NUMBER = {"type": "number"}
_NUMBER_OR_NULL = {"type": ["number", "null"]}
_VALUE = {"type": ["number", "string", "null"]}
_UNITS = ("length", "force", "moment", "stress", "displacement", "rotation")
_POSITIONS = ("min_position", "max_position")
_TABLES = {
    "displacements": "Every node, in global axes.",
    "reactions": "What each support puts on the structure, in global axes.",
    "forces": "Every bar. Tension is positive; strain and elongation include heat and lack of fit.",
    "end_forces": "What the joints put on each bending member, in its local axes.",
    "extremes": "The least and greatest values along each bending member. Stress is elastic normal stress.",
    "springs": "If the model has springs between nodes: the end's movement less the start's, and the forces from that.",
    "stations": "With --stations: evenly spaced points along each bending member, in its local axes.",
}


def solve_schema() -> Schema:
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "trussfe solve --format json",
        "description": "--table and --case leave parts out. Later releases may add keys.",
        **_object(_top_keys(), required=["format", "title", "units", "cases"]),
        "$defs": {
            "value": _about("Null where it cannot be known. An exact one is text, in Python's syntax.", _VALUE),
            "extreme": _sides(Extremes._fields),
            "range": _sides(["min", "min_case", "max", "max_case"], _POSITIONS),
            "extreme_range": _sides(["min", "min_at", "min_case", "max", "max_at", "max_case"], _POSITIONS),
            "position": _position(),
        },
    }


def _top_keys() -> Schema:
    envelope = {name: _table(name, cell="range", extreme="extreme_range") for name in CASE_TABLES}
    return {
        "format": {"const": FORMAT},
        "title": _TEXT,
        "units": _about("Empty for a model without units.", _object(dict.fromkeys(_UNITS, _TEXT))),
        "analysis": {"enum": ["first-order", "second-order", "large-displacement"]},
        "symbols": _about("In an exact answer: the symbols, which are positive.", _list(_TEXT)),
        "assumptions": _about("And what else it takes to be true, such as a < L.", _list(_TEXT)),
        "cases": _about("Every load case, then every combination, but none that moves or shakes.", _by_name(_case())),
        "envelope": _about("Over the combinations, else the cases; with --case, over those named.", _object(envelope)),
        "seismic": _about("Each row of the model's table seismic.", _list(_earthquake())),
        "storeys": _about("With --table storeys: by case, level and direction.", _by_name(_by_name(_storey()))),
        "limits": _list(_limit()),
        "weight": _about("Of all members, as a force. Null if that of any is unknown.", _VALUE),
        "weights": _about("Of the members of each section.", _by_name(_VALUE)),
        "warnings": _about("The text of each warning about the model or the run.", _list(_TEXT)),
        "messages": _about("Every note and warning, as a record.", _list(_message())),
    }


def _case() -> Schema:
    accuracy = {
        "equilibrium": _about("The largest out-of-balance force at a joint, over the largest member force."),
        "error": _about("The estimated error of the results, over the largest of their kind."),
    }
    ids = {"type": ["array", "null"], "items": _TEXT}
    keys = {name: _table(name, cell="value", extreme="extreme") for name in _TABLES}
    keys["slack"] = _about("With `only` or second order: the bars that carry nothing.", ids)
    keys["lifted"] = _about("Likewise, the nodes that have lifted off their supports.", ids)
    keys["accuracy"] = _object(accuracy, required=accuracy)
    return _object(keys, required=["accuracy"])


def _table(name: str, cell: str, extreme: str) -> Schema:
    """`cell` names the definition of one result in a row, and `extreme` that in the table of extremes."""
    definition = _defined(extreme if name == "extremes" else cell)
    cells = dict.fromkeys(results_of(range(len(DOFS)), name, beds=range(3), cables=True), definition)
    row = _object(cells)
    if name == "end_forces":
        row = _object(dict.fromkeys(ENDS, row), required=ENDS)
    elif name == "stations":
        row = _list(_object({"x": _defined("value"), **cells}, required=["x"]))
    return _about(_TABLES[name], _by_name(row))


def _message() -> Schema:
    keys = {
        "code": _about("It names the cause, and never changes.", _TEXT),
        "severity": {"enum": ["note", "warning"]},
        "place": _about("Such as model.yaml:12. Null if the cause is not on one line.", {"type": ["string", "null"]}),
        "text": _TEXT,
    }
    return _object(keys, required=keys)


def _limit() -> Schema:
    keys = {
        "of": {**_TEXT, "examples": list(LIMITED)},
        "min": _about("With L put in. Null if it is not given."),
        "max": _about("With L put in. Null if it is not given. Without a min, it bounds the magnitude."),
        "value": _about("The value that uses most of the limit."),
        "node": _TEXT,
        "member": _TEXT,
        "spring": _TEXT,
        "at": _about("The distance along a bending member.", _NUMBER),
        "span": _about("For deflection and drift, the nodes at its ends.", _list(_TEXT)),
        "case": {"type": ["string", "null"]},
        "position": _defined("position"),
        "ratio": _about("Value over bound; bound over value where a size is demanded. Null for a bound of 0."),
        "ok": {"type": "boolean"},
        "movement": _about("For frequency, which way its mode moves.", _TEXT),
        "storey": _about("For a result of storeys, the level and the direction, in words.", _TEXT),
        "not_checked": _about("Why the result could not be worked out. The value is then null, and ok false.", _TEXT),
        "unstable": _about("Why the structure cannot reach the results that meet this limit. ok is true.", _TEXT),
    }
    return _object(keys, required=["of", "max", "value", "case", "ratio", "ok"])


def _earthquake() -> Schema:
    of_mode = {
        "numbers": _about("Of the modes that have this period, from 1. They act as one.", _list({"type": "integer"})),
        "period": _about("In seconds.", _NUMBER),
        "acceleration": _about("From the spectrum, in g.", _NUMBER),
        "participation": _about("The share of the free mass that moves in the earthquake's direction.", _NUMBER),
        "base_shear": _NUMBER,
    }
    keys = {
        "case": _TEXT,
        "direction": {"enum": ["x", "y", "z"]},
        "rule": {"enum": ["CQC", "SRSS"]},
        "damping": _NUMBER,
        "participation": _about("The sum over the modes.", _NUMBER),
        "base_shear": _about("The total reaction in its direction, combined over the modes.", _NUMBER),
        "modes": _list(_object(of_mode, required=of_mode)),
    }
    return _object(keys, required=keys)


def _storey() -> Schema:
    keys = {
        "drift": _about("The largest of any column, without its sign."),
        "drift_ratio": _about("That drift, over the height."),
        "shear": _about("The horizontal load above the level below. In an earthquake, its peak."),
        "stability_coefficient": _about("Weight times mean drift, over shear times height. Null without a shear."),
    }
    along = dict.fromkeys("xyz", _object(keys, required=keys))
    sizes = {"height": _NUMBER, "weight": _about("The downward load above the level below.")}
    return _object(sizes | along, required=sizes)


def _position() -> Schema:
    keys = {
        "case": _about("The moving case that the vehicle belongs to.", _TEXT),
        "s": _about("The distance of its first axle along the path; it may be beyond either end.", _NUMBER),
        "towards": _about("The end of the path that it drives towards.", _TEXT),
    }
    return _about("With moving cases: each vehicle that is on its path.", _list(_object(keys, required=keys)))


def _sides(keys: Iterable[str], positions: Iterable[str] = ()) -> Schema:
    cells = {key: _TEXT if key.endswith("_case") else _defined("value") for key in keys}
    return _object(cells | dict.fromkeys(positions, _defined("position")), required=cells)


def _object(properties: Schema, required: Iterable[str] = ()) -> Schema:
    schema: Schema = {"type": "object", "properties": properties}
    if required:
        schema["required"] = list(required)
    return schema


def _list(each: Schema) -> Schema:
    return {"type": "array", "items": each}


def _by_name(each: Schema) -> Schema:
    return {"type": "object", "additionalProperties": each}


def _about(description: str, schema: Schema = _NUMBER_OR_NULL) -> Schema:
    return {"description": description, **schema}


def _defined(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


if __name__ == "__main__":
    print(json.dumps(solve_schema(), indent=1))

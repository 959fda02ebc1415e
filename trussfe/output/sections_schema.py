"""The JSON Schema of `trussfe sections`, from the declarations of the properties. `make schema` saves it."""

import json
from typing import Any

from trussfe.model import FORMAT
from trussfe.model.properties import FOR_STRENGTH, SECTION_PROPERTIES
from trussfe.results.schema import solve_schema
from trussfe.studies.section_table import LISTED_COLUMNS


def sections_schema() -> dict[str, Any]:
    of_solve = solve_schema()
    return {
        "$schema": of_solve["$schema"],
        "title": "trussfe sections --format json",
        "description": "Later releases may add keys.",
        "type": "object",
        "properties": {
            "format": {"const": FORMAT},
            "units": {"type": "object", "properties": {"length": {"type": "string"}}, "required": ["length"]},
            "sections": {"description": "By name.", "type": "object", "additionalProperties": _section()},
            "warnings": of_solve["properties"]["warnings"],
            "messages": of_solve["properties"]["messages"],
        },
        "required": ["format", "units", "sections"],
    }


def _section() -> dict[str, Any]:
    properties: dict[str, dict[str, Any]] = {}
    required = [name for name in SECTION_PROPERTIES if name not in FOR_STRENGTH]
    for name, column in LISTED_COLUMNS.items():
        meaning = column.meaning.removesuffix(".")
        if name in required:
            meaning = meaning.partition(",")[0]  # the rest is advice on typing it
        unit = f"length^{column.power}" if column.power else "degrees"
        properties[name] = {"description": f"{meaning}, in {unit}.", "type": "number"}
    for name in required:
        properties[name]["exclusiveMinimum"] = 0
    return {"type": "object", "properties": properties, "required": required}


if __name__ == "__main__":
    print(json.dumps(sections_schema(), indent=2))

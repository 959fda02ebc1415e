"""The JSON Schema of `trussfe sections`, from the declarations of the properties. `make schema` saves it."""

import json
from typing import Any

from trussfe.model import FORMAT
from trussfe.model.properties import SECTION_PROPERTIES
from trussfe.results.schema import solve_schema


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
    properties = {}
    for name, declared in SECTION_PROPERTIES.items():
        meaning = declared.meaning.partition(",")[0].removesuffix(".")  # the rest is advice on typing it
        description = f"{meaning}, in length^{declared.quantity.length}."
        properties[name] = {"description": description, "type": "number", "exclusiveMinimum": 0}
    return {"type": "object", "properties": properties, "required": list(properties)}


if __name__ == "__main__":
    print(json.dumps(sections_schema(), indent=2))

"""The schemas of both JSON outputs name exactly the keys that the code writes."""

import json

import jsonschema
import pytest

import trussfe
from tests.support import EXAMPLES, ROOT, checked
from trussfe.output.sections_schema import sections_schema
from trussfe.results.schema import solve_schema
from trussfe.results.tables import CASE_TABLES

# The braced building has no key that the others lack, and its many combinations take long to validate.
MODELS = [path for path in sorted(EXAMPLES.iterdir()) if path.name != "braced-building.yaml"]
MODELS += sorted(ROOT.glob("tests/cases/stability-frame/*.yaml"))
ROLLER = {"fix": "roller", "nx": 1, "ny": 1, "nz": 1}
MODELS.append({"nodes": [[0, 0, 0], [1, 0, 0]], "members": [[1, 2]], "supports": {1: ROLLER, 2: ROLLER}})
SPAN = {"type": "beam", "nodes": [[0], [1]], "members": [{"start": 1, "end": 2, "EI": 1}], "supports": {1: "fixed"}}
MODELS.append(SPAN | {"limits": [{"of": "deflection", "max": "L/250"}]})
MODELS.append(SPAN | {"supports": {1: "fixed", 2: {"fix": "uy", "only": "compression"}}})
MODELS.append(SPAN | {"moving": [{"path": [1, 2], "axles": [1]}], "limits": [{"of": "Mz", "max": 2}]})
MODELS.append(SPAN | {"nodes": [[0], [1], [2]]})  # with a warning, as no member reaches the last node
SPRING = {"id": "s", "start": 2, "end": 3, "type": "spring", "ky": 1}
ON_A_SPRING = {"nodes": [[0], [1], [1]], "members": [{"id": "m", **SPAN["members"][0]}, SPRING]}
MODELS.append(SPAN | ON_A_SPRING | {"limits": [{"of": "fy", "member": "s", "max": 1}]})
# Half the Euler load would lower this strut's 24.7 Hz to 17.4, so its limit is not checked.
STRUT = {"type": "frame", "nodes": [[0, 0], [1, 0]], "members": [[1, 2]], "supports": {1: "pin", 2: "roller"}}
STRUT |= {"defaults": {"EI": 247, "E": 1e7, "A": 1, "unit_weight": 10}, "gravity": 10}
MODELS.append(STRUT | {"loads": [{"node": 2, "fx": -1219}], "limits": [{"of": "frequency", "min": 22}]})
MODELS.append(STRUT | {"limits": [{"of": "frequency", "min": 22}]})
MODELS.append(STRUT | {"loads": [{"node": 2, "fx": -5000}], "limits": [{"of": "N", "max": 6000}]})  # it buckles
POST = {"type": "frame", "nodes": [[0, 0, 0], [0, 0, 1]], "members": [[1, 2]], "supports": {1: "fixed"}}
POST |= {"defaults": {"EA": 9, "EI": 9, "EIy": 9, "GJ": 9}, "limits": [{"of": "storey_drift", "max": 1}]}
MODELS += [POST, POST | {"nodes": [[0, 0, 0], [0, 1, 0]], "up": "y"}]  # with storeys along each axis
MODELS.append(POST | {"members": [{"start": 1, "end": 2, "foundation_x": 1, "foundation_z": 1}]})


def closed(schema):
    """Refusing the keys that later releases may add."""
    if isinstance(schema, list):
        return list(map(closed, schema))
    if not isinstance(schema, dict):
        return schema
    return {key: closed(part) for key, part in schema.items()} | (
        {"additionalProperties": False} if "properties" in schema else {}
    )


def keys_in(tree, only_under=None):
    if isinstance(tree, dict):
        yield from tree if only_under is None else tree.get(only_under, [])
    for branch in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else []:
        yield from keys_in(branch, only_under)


def outline(tree):
    """All that a schema can tell about a tree: its keys, its texts, and the types and signs of its numbers."""
    if isinstance(tree, dict):
        return tuple((key, outline(branch)) for key, branch in tree.items())
    if isinstance(tree, list):
        return ("list", *map(outline, tree))
    if isinstance(tree, float):
        return "float", tree < 0
    return tree


def thinned(output):
    """With one row of each outline in each table, since validating thousands of like rows is slow."""

    def thin(tables):
        for name in tables.keys() & {*CASE_TABLES}:
            tables[name] = dict({outline(row): (key, row) for key, row in tables[name].items()}.values())

    for tables in output.get("cases", {}).values():
        thin(tables)
    thin(output.get("envelope", {}))
    return output


@pytest.fixture(scope="module")
def diagnoses():
    return [checked(model) for model in MODELS]


@pytest.mark.parametrize("command", ["solve", "check"])
def test_schema_is_in_step(command, diagnoses):
    schema = json.loads((ROOT / f"schemas/{command}.schema.json").read_text())
    if command == "check":
        outputs = [diagnosis.to_dict(self_stress=True) for diagnosis in diagnoses]
    else:
        outputs = [trussfe.solve(found.system.model).to_dict(stations=2) for found in diagnoses if not found.mechanisms]
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(closed(schema))
    for output in outputs:
        validator.validate(thinned(output))
    assert set(keys_in(schema, "properties")) - set(keys_in(outputs)) <= {"symbols", "assumptions"}  # exact ones only


def test_the_saved_schema_of_solve_is_current():
    assert json.loads((ROOT / "schemas/solve.schema.json").read_text()) == solve_schema(), "run `make schema`"


def test_the_saved_schema_of_sections_is_current():
    assert json.loads((ROOT / "schemas/sections.schema.json").read_text()) == sections_schema(), "run `make schema`"

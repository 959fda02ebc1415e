"""An irregular building against OpenSeesPy: its recorded figures, and a live run where PEERS_PYTHON has it."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.analysis.seismic import opensees_building as building
from tests.output.export.test_opensees_script import PYTHON, needs_opensees
from tests.support import assert_close, solved
from trussfe.results.json_tree import document, plain
from trussfe.results.tables import Selection

SCRIPT = Path(building.__file__)


@pytest.fixture(scope="module")
def results():
    nodes = {name: list(point) for name, point in building.NODES.items()}
    for level, (name, (x, y, mass, moment)) in enumerate(building.CENTRES.items(), 1):
        nodes[name] = {"x": x, "y": y, "z": building.HEIGHTS[level], "mass": mass, "mass_moment": moment}
    kinds = [
        (building.COLUMNS, building.COLUMN | {"toward": "x"}),
        (building.BEAMS, building.BEAM),
        (building.BRACES, {"type": "bar", "A": building.BRACE_AREA}),
    ]
    spectrum = {"spectrum": building.SPECTRUM, "modes": building.MODES}
    return solved(
        {
            "type": "frame",
            "units": {"length": "m", "force": "kN"},
            "defaults": {"E": building.E, "G": building.G, "unit_weight": 0},
            "nodes": nodes,
            "members": {i + j: {"start": i, "end": j, **section} for ends, section in kinds for i, j in ends},
            "supports": {"z=0": "fixed"},
            "diaphragms": {f"floor{level}": f"z={building.HEIGHTS[level]}" for level in (1, 2, 3)},
            "seismic": [{"case": direction, "direction": direction, **spectrum} for direction in "xy"],
        }
    )


@pytest.fixture(params=["recorded", pytest.param("live", marks=needs_opensees)])
def peer(request, tmp_path):
    if request.param == "recorded":
        return json.loads(SCRIPT.with_suffix(".json").read_text())
    subprocess.run([PYTHON, SCRIPT, tmp_path / "live.json"], check=True, capture_output=True, timeout=60)
    return json.loads((tmp_path / "live.json").read_text())


def peaks(*rows):
    return [value["max"] for row in rows for value in row.values()]


def test_it_agrees_on_an_irregular_building(results, peer):
    assert results.warnings == []
    for axis, direction in enumerate("xy"):
        expected = peer[direction]
        selection = Selection.of(results, results.model.cases.named([direction]), ["envelope", "seismic", "storeys"])
        found = plain(document(results, [], selection))
        modes = found["seismic"][axis]["modes"]
        assert_close([mode["period"] for mode in modes], peer["periods"], 1e-6)
        assert_close([100 * mode["participation"] for mode in modes], peer["percent"][axis], 1e-5)
        assert_close(found["seismic"][axis]["base_shear"], expected["base_shears"][axis], 1e-5)

        envelope = found["envelope"]
        assert_close(peaks(envelope["displacements"]["a3"], envelope["displacements"]["e3"]), expected["roof"], 1e-5)
        assert_close(peaks(*map(envelope["reactions"].get, building.SUPPORTS)), expected["reactions"], 1e-5)
        assert_close(peaks(*envelope["end_forces"]["a1a2"].values()), expected["column_a1"], 1e-5)
        assert_close([bar["N"]["max"] for bar in envelope["forces"].values()], expected["braces"], 1e-5)

        storeys = list(found["storeys"][direction].values())
        levels = np.array([int(head[1]) for _, head in building.COLUMNS])
        drifts = [np.reshape(expected["drifts"], (-1, 2))[levels == level].max(axis=0) for level in (1, 2, 3)]
        assert_close([[storey[along]["drift"] for along in "xy"] for storey in storeys], drifts, 1e-5)
        assert_close([storeys[0][along]["shear"] for along in "xy"], expected["base_shears"], 1e-5)

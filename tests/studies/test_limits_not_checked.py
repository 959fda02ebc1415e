"""One limit that cannot be worked out loses no other result, and is never met."""

import json
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import trussfe
from tests.results.test_moving import command
from tests.support import solved
from trussfe.analysis.critical.factors import CriticalLoads
from trussfe.errors import AccuracyError
from trussfe.output.export.gates import junit_xml, limit_gates

POST = {
    "type": "frame",
    "units": {"length": "m", "force": "kN", "stress": "MPa"},
    "defaults": {"material": "S235", "section": "IPE 200"},
    "nodes": {"A": [0, 0], "B": [0, 3]},
    "members": {"AB": ["A", "B"]},
    "supports": {"A": "fixed"},
    "loads": [{"node": "B", "fy": -10}],
    "limits": [{"of": "critical_factor", "min": 3}, {"of": "N", "max": 20}],
}
REASON = "the modes cannot be counted"


@pytest.fixture
def failing(monkeypatch):
    def fail(*arguments):
        raise AccuracyError(REASON)

    monkeypatch.setattr(CriticalLoads, "of_case", fail)


def test_the_other_results_are_printed_and_the_run_fails(failing):
    run = command("solve", POST)
    assert run.exit_code == 1 and "NOT CHECKED" in run.stdout and "Reactions" in run.stdout
    assert f"the limit on critical_factor is not checked, and so is not met: {REASON}" in run.stderr


def test_json_and_junit_give_the_reason(failing):
    results = solved(POST)
    tree = results.to_dict()
    jsonschema.validate(tree, json.loads((Path(__file__).parents[2] / "schemas/solve.schema.json").read_text()))
    unchecked, axial = tree["limits"]
    assert (unchecked["ok"], unchecked["value"], unchecked["not_checked"]) == (False, None, REASON)
    assert axial["ok"] and axial["value"] == pytest.approx(-10) and "not_checked" not in axial
    xml = junit_xml("post", limit_gates(results), {})
    assert 'failures="0" errors="1"' in xml and "<error " in xml


def test_size_finds_nothing_and_says_why(failing):
    design = trussfe.size(trussfe.load(POST | {"sizing": [{"member": "AB", "from": ["IPE 100", "IPE 200"]}]}))
    assert not design.found and design.to_dict()["limits"][0]["not_checked"] == REASON


def test_a_frequency_says_which_way_its_mode_moves():
    (check,) = solved(POST | {"limits": [{"of": "frequency", "min": 1}]}).limits
    assert check.ok and "along x" in check.to_dict()["movement"]


def test_a_frequency_that_compression_would_break_is_not_checked():
    """At half its Euler load, a pin-ended strut has 0.71 of the frequency that it has without load."""
    stiffness, mass, length = 4000, 0.02, 6
    unloaded = np.pi / 2 * np.sqrt(stiffness / mass / length**4)
    strut = POST | {"nodes": {"A": [0, 0], "B": [length, 0]}, "supports": {"A": "pin", "B": "roller"}, "gravity": 10}
    strut |= {"defaults": {"EI": stiffness, "E": 1e7, "A": 1, "unit_weight": 10 * mass}}
    strut |= {"loads": [{"node": "B", "fx": -(np.pi**2) * stiffness / length**2 / 2}]}
    limits = [{"of": "frequency", "min": share * unloaded} for share in (0.6, 0.9, 1.1)]
    verdicts = [check.verdict for check in solved(strut | {"limits": limits}).limits]
    assert verdicts == ["ok", "NOT CHECKED", "BROKEN"]


def test_seek_gives_no_answer_and_names_the_limit(failing):
    varied = POST | {"parameters": {"F": 10}, "loads": [{"node": "B", "fy": "-F"}]}
    run = command("seek", varied, "--vary", "F", "--until", "limits")
    assert run.exit_code != 0 and f"the limit on critical_factor is not checked: {REASON}" in run.stderr

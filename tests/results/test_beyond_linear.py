"""Second-order and one-sided results, and limits on the whole structure, as users read them."""

import json

import numpy as np
import pytest

import trussfe
from tests.support import run, solved
from trussfe.studies.saved_run import compare_with_saved_run

EI, L, P, H = 8000, 4, 500, 3
POLE = {"type": "frame", "units": {"length": "m", "force": "kN"}, "nodes": {"A": [0, 0], "B": [0, L]}}
POLE |= {"members": [{"start": "A", "end": "B", "EI": EI, "EA": 2e9}], "supports": {"A": "fixed"}}
POLE |= {"loads": [{"node": "B", "fx": H, "fy": -P}]}
RODS = {"defaults": {"EA": 100, "only": "tension"}, "nodes": {"A": [0], "B": [1], "C": [2]}}
RODS |= {"members": {"AB": ["A", "B"], "BC": ["B", "C"]}, "supports": {"A": "pin", "C": "pin"}}


def test_the_second_order_flag():
    k = (P / EI) ** 0.5
    tree = json.loads(run("solve", "-", "--second-order", "--format", "json", input=json.dumps(POLE)).stdout)
    case, moment = tree["cases"]["default"], H * np.tan(k * L) / k
    assert tree["analysis"] == "second-order" and case["slack"] == case["lifted"] == []
    found = case["reactions"]["A"]["mz"], case["end_forces"]["1"]["start"]["mz"], -case["extremes"]["1"]["Mz"]["min"]
    assert found == pytest.approx((moment,) * 3)
    assert "Second-order" in run("solve", "-", "--second-order", input=json.dumps(POLE)).stdout


def test_a_slack_bar_is_named_and_follows_its_joints():
    pulled, pushed = (RODS | {"loads": [{"node": "B", "fx": force}]} for force in (2, -2))
    tree = solved(pulled).to_dict()
    assert tree["cases"]["default"]["slack"] == ["BC"]
    assert tree["cases"]["default"]["forces"]["BC"]["elongation"] == pytest.approx(-2 / 100)
    assert "Slack bars: BC" in run("solve", "-", input=json.dumps(pulled)).stdout
    assert run("solve", "-", "--table", "forces", "--format", "csv", input=json.dumps(pulled)).stdout.endswith(
        ",true\n"
    )
    assert "slack bars" in compare_with_saved_run(solved(pushed), tree, "saved", 1e9).missing[0]


def test_a_limit_on_the_critical_factor():
    limits, factor = {"limits": [{"of": "critical_factor", "min": 10}]}, np.pi**2 * EI / (2 * L) ** 2 / P
    found = solved(POLE | limits).to_dict()["limits"][0]
    assert (found["value"], found["ratio"], found["ok"]) == (pytest.approx(factor), pytest.approx(10 / factor), False)
    found = solved(POLE | limits | {"loads": [{"node": "B", "fy": P}]}).to_dict()["limits"][0]
    assert (found["value"], found["ratio"], found["ok"]) == (None, 0, True)


def test_a_limit_on_the_frequency():
    pole = POLE | {"nodes": {"A": [0, 0], "B": {"x": 0, "y": L, "mass": 2}}, "limits": [{"of": "frequency", "min": 2}]}
    pole |= {"loads": [{"node": "B", "fx": H}]}  # compression would lower the frequency
    hertz, results = (3 * EI / L**3 / 2) ** 0.5 / (2 * np.pi), trussfe.solve(trussfe.load(pole))
    found = results.to_dict()["limits"][0]
    assert (found["value"], found["ratio"], found["case"]) == (pytest.approx(hertz), pytest.approx(2 / hertz), None)
    assert any("no weight is known" in warning for warning in results.warnings)

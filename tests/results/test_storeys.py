"""Storeys, a floor's centre, and a frequency in one direction."""

import json

import numpy as np
import pytest

import trussfe
from tests.support import assert_close, checked, run, solved

K = 2 * 12 * 2e4 / 27  # of each storey: two columns that cannot turn at their ends


def shear_building(**more):
    return {
        "type": "frame",
        "units": {"length": "m", "force": "kN", "displacement": "mm"},
        "defaults": {"EA": "rigid", "unit_weight": 0},
        "grid": {"x": [0, 5], "y": {"G": 0, "L1": 3, "L2": 6}},
        "members": [{"along": "y", "EI": 2e4}, {"along": "x", "within": "y>0", "EI": "rigid"}],
        "supports": {"y=0": "fixed"},
        "loads": [{"node": "x=0 y>0", "fx": -10}, {"node": "y>0", "fy": -100}],
    } | more


@pytest.mark.parametrize("analysis", ["linear", "second-order"])
def test_a_shear_building(analysis):
    levels = solved(shear_building(analysis=analysis)).storeys()["default"]
    for name, floors in ("L1", 2), ("L2", 1):
        found = levels[name]["x"]
        theta = 200 * floors / (K * 3)
        assert_close([levels[name]["weight"], found["shear"]], [200 * floors, -10 * floors])
        assert_close(found["stability_coefficient"], theta, 1e-7)
        # The columns' own curves add a fifth to the effect of their lean.
        growth = 1 if analysis == "linear" else 1 / (1 - 1.2 * theta)
        assert_close([found["drift"], 3000 * found["drift_ratio"]], [1e4 * floors / K * growth] * 2, 1e-5)


def test_a_node_within_a_column_makes_no_level():
    tables = shear_building(nodes={"mid": [0, 1]})
    tables["members"] += [
        {"along": "y", "within": "x=0 y<=3", "type": "none"},
        {"id": "low", "start": "mid", "end": "1-G", "EI": 2e4},
        {"id": "high", "start": "mid", "end": "1-L1", "EI": 2e4},
    ]
    tables["loads"] = [{"node": "1-L2", "fx": 10}]
    levels = solved(tables).storeys()["default"]
    assert {name: level["x"]["drift"] for name, level in levels.items()} == pytest.approx(
        {"L1": 1e4 / K, "L2": 1e4 / K}
    )


def test_limits_on_storeys():
    limits = [
        {"of": "storey_drift", "max": "L/3000"},
        {"of": "storey_shear", "max": 15, "node": "y=L2", "direction": "x"},
        {"of": "stability_coefficient", "max": 0.1},
    ]
    found = solved(shear_building(limits=limits)).to_dict()
    assert_close([limit["value"] for limit in found["limits"]], [2e4 / K, -10, 400 / K / 3], 1e-7)
    assert [limit["ok"] for limit in found["limits"]] == [False, True, True]
    assert (found["limits"][0]["storey"], list(found["storeys"]["default"])) == ("storey L1, along x", ["L1", "L2"])


def test_the_table_is_shown_when_asked_for():
    text = json.dumps(shear_building())
    rows = run("solve", "-", "--table", "storeys", "--format", "csv", input=text).stdout.splitlines()
    assert [row.split(",")[:3] for row in rows[1:]] == [["default", "L2", "x"], ["default", "L1", "x"]]
    assert "storeys" not in json.loads(run("solve", "-", "--format", "json", input=text).stdout)


def one_floor(**more):
    """Four cantilevers, 6 m by 4 m apart, each with the stiffness 20000 / 9 and a twisting stiffness of 800 / 3."""
    corners = [(0, 0), (6, 0), (6, 4), (0, 4)]
    nodes = {f"{end}{n}": [x, y, z] for n, (x, y) in enumerate(corners) for end, z in (("f", 0), ("t", 3))}
    return {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "defaults": {"E": 2e8, "G": 8e7, "A": 0.01, "I": 1e-4, "Iy": 1e-4, "J": 1e-5, "unit_weight": 0},
        "nodes": nodes | {"M": {"x": 3, "y": 2, "z": 3, "mass": 30, "mass_moment": "130 t*m^2"}},
        "members": [[f"f{n}", f"t{n}"] for n in range(4)],
        "supports": {"z=0": "fixed"},
        "diaphragms": {"roof": "z=3"},
        "loads": [{"node": "M", "fx": 40, "mz": 25}],
    } | more


SWAY = 4 * 2e4 / 9
TWIST = SWAY * 13 + 4 * 800 / 3


def test_a_centre_carries_the_floors_load_and_mass():
    found = solved(one_floor()).to_dict()
    centre = found["cases"]["default"]["displacements"]["M"]
    assert_close([centre["ux"], centre["rz"]], [40 / SWAY, 25 / TWIST])
    assert (centre["uz"], found["messages"]) == (None, [])

    modes = trussfe.modes(trussfe.load(one_floor()), count=3)
    assert_close((2 * np.pi * modes.frequencies) ** 2, [SWAY / 30, SWAY / 30, TWIST / 130], 1e-6)
    assert_close([mode["participation"]["rz"] for mode in modes.to_dict()["modes"]], [0, 0, 1], 1e-6)


def test_a_centre_changes_no_count_and_no_command_fails_on_it():
    without = one_floor(loads=[])
    del without["nodes"]["M"]
    assert checked(one_floor()).maxwell == checked(without).maxwell
    assert "follows its floor" in run("explain", "-", "--full", input=json.dumps(one_floor())).stdout
    mechanism = one_floor(supports={"z=0": "pin"})
    assert run("check", "-", input=json.dumps(mechanism)).exit_code == 3


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"loads": [{"node": "M", "fz": -1}]}, "carries only fx, fy and mz"),
        ({"loads": [{"node": "M", "mx": 1}]}, "carries only fx, fy and mz"),
        ({"supports": {"z=0": "fixed", "M": "pin"}}, "support a node that has a member"),
        ({"diaphragms": {"roof": "t*"}}, "in no diaphragm"),
        ({"limits": [{"of": "frequency", "min": 1, "direction": "z"}]}, "no mode of this model moves mostly along z"),
        ({"limits": [{"of": "ux", "max": 1, "direction": "x"}]}, "direction is for a frequency"),
        ({"limits": [{"of": "storey_drift", "max": 1, "direction": "z"}]}, "z is up"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(trussfe.ModelError, match=words):
        solved(one_floor(**changes))


@pytest.mark.parametrize(("direction", "inertia"), [("y", 1e-5), ("z", 4e-4)])
def test_a_frequency_in_one_direction(direction, inertia):
    tables = {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "defaults": {"E": 2e8, "G": 8e7, "A": 0.01, "I": 4e-4, "Iy": 1e-5, "J": 1e-4, "unit_weight": 0},
        "nodes": {"A": [0, 0, 0], "B": [10, 0, 0]},
        "members": [{"start": "A", "end": "B", "mass_per_length": 0.1}],
        "supports": {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]},
        "limits": [{"of": "frequency", "min": 1, "direction": direction}],
    }
    assert_close(solved(tables).limits[0].value, np.pi / 200 * np.sqrt(2e8 * inertia / 0.1), 1e-6)

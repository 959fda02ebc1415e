"""A wheel crosses the arms too."""

import numpy as np
import pytest

import trussfe
from tests.support import assert_close, run, solved
from tests.support.arms import with_rigid_members

TRUCK = {"case": "truck", "axles": [40, 90], "spacings": [1.7], "lane": 5}


def bridge(first, second):
    """Two spans on a pier. The second is drawn backwards."""
    return {
        "type": "frame",
        "defaults": {"E": 2e8, "A": 0.01, "I": 3e-4},
        "nodes": {"A": [0, 0], "B": [7, 0], "C": [12, 0], "P": [7, -4]},
        "members": {
            "AB": {"start": "A", "end": "B", **first},
            "CB": {"start": "C", "end": "B", **second},
            "PB": {"start": "P", "end": "B", "offset_end": [0, -0.4]},
        },
        "supports": {"A": "pin", "C": "roller", "P": "fixed"},
    }


@pytest.mark.parametrize("end", [{}, {"release_end": "pin"}, {"type": "bar", "offset_start": None}])
def test_a_vehicle_crosses_arms_as_it_does_rigid_members(end, no_buckling_guard):
    second = {key: value for key, value in ({"offset_start": [-0.3, 0], "offset_end": [0.8, 0]} | end).items() if value}
    tables = bridge({"offset_start": [0.4, 0], "offset_end": [-0.6, 0]}, second)
    linked = with_rigid_members(tables)
    path = ["A", "AB_start", "AB_end", "B", "CB_end", "CB_start", "C"]
    found = solved(tables | {"moving": [TRUCK | {"path": ["A", "B", "C"]}]}).to_dict()["envelope"]
    linked["moving"] = [TRUCK | {"path": [node for node in path if node in linked["nodes"]]}]
    expected = solved(linked).to_dict()["envelope"]
    for table, item, result in [
        ("reactions", "A", "fy"),
        ("reactions", "P", "mz"),
        ("displacements", "B", "rz"),
        ("extremes", "AB", "Mz"),
        ("extremes", "AB", "Vy"),
        ("extremes", "AB", "dy"),
    ]:
        one, other = (envelope[table][item][result] for envelope in (found, expected))
        assert_close([one["min"], one["max"]], [other["min"], other["max"]], 1e-7)


def test_the_influence_line_of_a_moment_is_zero_on_the_arm_behind_it():
    tables = {
        "type": "beam",
        "defaults": {"EI": 1000},
        "nodes": {"A": 0, "B": 5},
        "members": {"AB": {"start": "A", "end": "B", "offset_start": 1, "offset_end": -0.5}},
        "supports": {"A": "fixed"},
    }
    line = trussfe.influence(trussfe.load(tables), path="B,A", of="AB.Mz@0")
    s = np.linspace(0, 5, 21)
    assert_close(line.at(s), -(4 - s).clip(0))
    assert [node["s"] for node in line.to_dict()["path"]] == [0, 5]


def test_arms_across_the_path_take_none_of_its_length():
    lowered = {"offset_start": [0, -0.5], "offset_end": [0, -0.2]}
    tables = bridge(lowered, lowered)
    line = trussfe.influence(trussfe.load(tables), path="A,B,C", of="P.fy")
    under_load = solved(tables | {"loads": [{"member": "CB", "fy": -1, "at": "L/5"}]})
    assert_close(line.at(11), under_load.to_dict()["cases"]["default"]["reactions"]["P"]["fy"])


def test_the_summary_places_an_axle_on_an_arm(tmp_path):
    path = tmp_path / "model.yaml"
    path.write_text(
        "type: beam\ndefaults: {EI: 1e5}\nnodes: {A: 0, B: 5}\nsupports: {A: fixed}\n"
        "members: {AB: {start: A, end: B, offset_start: 1, offset_end: -0.5}}\n"
        "moving: [{path: [A, B], axles: [10], lane: 2}]\n"
    )
    [row] = [line for line in run("solve", path, "--summary").stdout.splitlines() if line.startswith("most down")]
    assert "20" in row.split()
    assert "-" not in row.split()


def test_a_member_that_reaches_beyond_its_node_cannot_be_crossed():
    tables = bridge({"offset_end": [0.5, -0.3]}, {}) | {"moving": [TRUCK | {"path": ["A", "B", "C"]}]}
    with pytest.raises(trussfe.ModelError, match="cannot cross member AB"):
        solved(tables).to_dict()

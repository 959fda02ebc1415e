"""Limits on deflection and drift, against the closed forms of beams."""

import numpy as np
import pytest

import trussfe
from tests.support import solved
from trussfe.elements.geometry import Geometry
from trussfe.results.layout import natural_spans

EI, W = 8000, 10
PLANE = {"type": "frame", "defaults": {"EA": 2e9, "EI": EI}}


def run_of(points, supports, order=slice(None), **more):
    """Members from point to point under a uniform load. Every other one is drawn backwards."""
    members = [{"id": row, "start": row + row % 2, "end": row + 1 - row % 2} for row in range(1, len(points))]
    loads = [{"member": "*", "wy": -W}]
    return PLANE | {"nodes": points, "members": members[order], "supports": supports, "loads": loads, **more}


def checked(tables, **limit):
    results = solved(tables | {"limits": [{"of": "deflection", "max": "L/250", **limit}]})
    return results.to_dict()["limits"][0] | {
        "warnings": [text for text in results.warnings if text.code == "girder-in-parts"]
    }


@pytest.mark.parametrize("parts", [1, 2, 3, 8, 37])
def test_cutting_a_span_changes_nothing(parts):
    points = [[4 * step / parts, 0] for step in range(parts + 1)]
    springs = {1: {"fix": "ux", "ky": 900}, parts + 1: {"ky": 3000}}
    found = checked(run_of(points, springs, slice(None, None, -1)))
    assert (found["value"], found["max"]) == pytest.approx((5 * W * 4**4 / (384 * EI), 4 / 250))
    assert set(found["span"]) == {"1", str(parts + 1)}


def test_a_sloping_span_with_rounded_coordinates_is_one_span():
    found = checked(run_of([[0, 0], [1, 0.333], [2, 0.667], [3, 1]], {1: "pin", 4: "roller"}))
    assert found["value"] == pytest.approx(5 * W * 3 / 10**0.5 * 100 / (384 * EI), rel=1e-3)


def test_a_support_or_a_kink_ends_a_span():
    propped = checked(run_of([[0, 0], [4, 0], [8, 0]], {1: "pin", 2: "roller", 3: "roller"}))
    assert (propped["value"], propped["max"]) == pytest.approx((0.00541612 * W * 4**4 / EI, 4 / 250), rel=1e-5)
    assert checked(run_of([[0, 0], [4, 3], [8, 0]], {1: "pin", 3: "pin"}))["max"] == pytest.approx(5 / 250)


@pytest.mark.parametrize("closed", [False, True])
def test_an_arch_or_a_ring_of_tiny_kinks_is_no_span(closed):
    angles = np.arange(1400 if closed else 400) * 2 * np.pi / 1400
    starts = np.arange(len(angles) - (not closed))
    members = {"start": starts + 1, "end": (starts + 1) % len(angles) + 1}
    model = trussfe.load(PLANE | {"nodes": {"x": np.cos(angles), "y": np.sin(angles)}, "members": members})
    assert natural_spans(Geometry(model)).lengths == pytest.approx(angles[1], rel=1e-5)


@pytest.mark.parametrize("of", ["deflection", "drift"])
@pytest.mark.parametrize("root", [1, 4])
def test_with_a_free_end_the_deflection_is_the_drift(of, root):
    found = checked(run_of([[0, 0], [1, 0], [2, 0], [3, 0]], {root: {"fix": "ux rz", "ky": 500}}), of=of)
    assert (found["value"], found["max"]) == pytest.approx((W * 3**4 / (8 * EI), 3 / 250))


def test_drift_is_across_the_span_and_relative():
    tower = PLANE | {"nodes": [[0, 0], [0, 3], [0, 6]], "members": [[1, 2], [2, 3]]}
    tower |= {"supports": {1: "fixed", 2: {"fix": "rz"}, 3: {"fix": "rz"}}}
    tower |= {"loads": [{"node": 3, "fx": 5, "fy": -1e5}, {"node": 2, "fx": 5}]}
    storey = 5 * 3**3 / (12 * EI)
    assert checked(tower, of="drift", member=2)["value"] == pytest.approx(storey)
    assert checked(tower, of="drift")["value"] == pytest.approx(2 * storey)
    assert checked(tower, of="drift", between=["1", "3"])["ratio"] == pytest.approx(3 * storey / (6 / 250))


GRID = {
    "type": "frame",
    "defaults": {"EA": 2e9, "EI": EI, "EIy": EI, "GJ": 10},
    "nodes": {"A": [0, 0, 0], "B": [3, 0, 0], "C": [6, 0, 0], "D": [3, 4, 0], "E": [3, 8, 0]},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"], "BD": {"start": "B", "end": "D", "release_start": "rz"}},
    "supports": {"A": {"fix": "ux uy uz rx"}, "C": "pin", "D": "pin"},
    "loads": [{"member": "BD", "wz": -W}],
}


def test_a_girder_is_not_propped_by_the_beam_that_it_carries():
    for limit in {"member": "AB"}, {"between": ["A", "C"]}:
        found = checked(GRID, **limit)
        assert (found["value"], found["max"]) == pytest.approx((2 * W * 6**3 / (48 * EI), 6 / 250))
        assert found["span"] == ["A", "C"] and not found["warnings"]
    assert checked(GRID, member="BD")["value"] == pytest.approx(5 * W * 4**4 / (384 * EI))


@pytest.mark.parametrize(("stiffness", "girder", "joist"), [(0.2, 6, 4), (2, 6, 8), (20, 3, 8)])
def test_of_two_crossing_beams_the_much_stiffer_props_the_other(stiffness, girder, joist):
    joists = {name: {"start": name[0], "end": name[1], "EI": stiffness * EI} for name in ("EB", "BD")}
    crossing = GRID | {"nodes": GRID["nodes"] | {"E": [3, -4, 0]}, "members": GRID["members"] | joists}
    crossing |= {"supports": GRID["supports"] | {"E": "pin"}, "loads": [{"member": "EB BD", "wz": -W}]}
    assert checked(crossing, member="AB")["max"] == pytest.approx(girder / 250)
    assert checked(crossing, member="EB")["max"] == pytest.approx(joist / 250)


def test_a_column_props_a_beam():
    tables = run_of([[0, 0], [4, 0], [8, 0]], {1: "pin", 3: "roller", 4: "pin"})
    tables["nodes"].append([4, -3])
    tables["members"].append({"id": 3, "start": 4, "end": 2, "EA": 1e3})
    found = checked(tables, member="1")
    assert found["max"] == pytest.approx(4 / 250) and not found["warnings"]


@pytest.mark.parametrize(("support", "span"), [("ux", 8), ({"ky": 1}, 8), ({"ky": 1e5}, 4)])
def test_a_sideways_brace_or_a_soft_spring_does_not_hide_the_sag(support, span):
    found = checked(run_of([[0, 0], [4, 0], [8, 0]], {1: "pin", 2: support, 3: "roller"}))
    assert found["max"] == pytest.approx(span / 250) and not found["warnings"]
    if span == 8:
        assert found["value"] == pytest.approx(5 * W * 8**4 / (384 * EI), rel=2e-3)


def test_between_gives_a_truss_a_span():
    truss = {"defaults": {"EA": 1e4}, "nodes": {"A": [0, 0], "B": [4, 0], "C": [8, 0], "D": [4, 3]}}
    truss |= {"members": [["A", "B"], ["B", "C"], ["A", "D"], ["D", "C"], ["B", "D"]]}
    truss |= {"supports": {"A": "pin", "C": {"ky": 100}}, "loads": [{"node": "B", "fy": -6}]}
    by_virtual_work = (2 * 4**2 * 4 + 2 * 5**2 * 5 + 6**2 * 3) / 6 / 1e4
    assert checked(truss, between=["A", "C"])["value"] == pytest.approx(by_virtual_work)
    with pytest.raises(trussfe.ModelError, match="two nodes under `between`"):
        checked(truss)


def test_between_takes_pitched_members_that_are_named():
    roof = run_of([[0, 0], [4, 3], [8, 0]], {1: "pin", 3: "pin"}, loads=[{"node": 2, "fy": -6}])
    roof["members"] = [member | {"release_start": "pin", "release_end": "pin"} for member in roof["members"]]
    found, sag = checked(roof, between=["1", "3"], member="*"), 2 * 5**2 * 5 / 6 / 2e9
    assert (found["value"], found["max"]) == pytest.approx((0.8 * sag, 8 / 250), rel=1e-9, abs=0)


def test_between_must_follow_members():
    with pytest.raises(trussfe.ModelError, match="no straight run of members leads from node A to node D"):
        checked(GRID, between=["A", "D"])
    assert checked(GRID, of="drift", between=["A", "D"])["node"] == "D"

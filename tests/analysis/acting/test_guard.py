"""What `solve` says beside the critical factor: of play, of textbook stiffnesses, of moving loads and of weak axes."""

import numpy as np
import pytest

from tests.analysis.acting.frames import storeys
from tests.support import solved
from trussfe.analysis.critical import guard


def codes(tables):
    return [message.code for message in solved(tables).messages]


def test_play_is_judged_beside_the_displacements():
    """The columns shorten by 0.3 mm, which leaves 0.45 mm of play."""
    tables = storeys(rods={"up1": 4e4, "down1": 4e4}, defaults={"EA": 1e6})
    assert codes(tables) == ["free-play"]
    tables["loads"].append({"case": "wind", "node": "A1", "fx": 50})
    assert codes(tables) == ["slight-play"]


def test_play_that_is_lost_in_its_own_case_gets_no_word():
    tables = storeys(2, rods={"up1": 4e4, "down1": 4e4}, defaults={"EA": 1e7})
    tables["loads"] = [{"node": "A2 B2", "fy": -1}, {"node": "A1", "fx": 50}]
    assert solved(tables).to_dict()["cases"]["default"]["slack"][-1] == "down2" and not codes(tables)


@pytest.mark.parametrize("seed", range(6))
def test_unloaded_storeys_do_not_stall_the_search(seed):
    """Each wall along x takes half of the load."""
    rng = np.random.default_rng(seed)
    corners = {"A": (0, 0), "B": (6, 0), "C": (6, 6), "D": (0, 6)}
    members = []
    for level in 1, 2, 3:
        for one, other in "AB", "BC", "CD", "DA":
            members.append({"start": f"{one}{level - 1}", "end": f"{one}{level}", "A": 0.0078})
            for start, end in (one, other), (other, one):
                members.append({"start": f"{start}{level - 1}", "end": f"{end}{level}", "A": 3e-4, "only": "tension"})
    load = 5 * 7**seed
    tables = {
        "defaults": {"E": 2.1e8 * 7**seed},
        "nodes": {f"{name}{level}": [x, y, 4 * level] for level in range(4) for name, (x, y) in corners.items()},
        "members": [members[row] for row in (rng.permutation(36) if seed else range(36))],
        "supports": {f"{name}0": "pin" for name in corners},
        "diaphragms": {f"floor{level}": f"z={4 * level}" for level in (1, 2, 3)},
        "loads": [{"node": "z=4", "fx": load}],
    }
    assert solved(tables).bar_forces.max() == pytest.approx(2 * load * np.sqrt(52) / 6, rel=1e-9)


@pytest.mark.parametrize("stiffness", [{"k": 1}, {"EA": 1}])
def test_a_unit_stiffness_does_not_buckle_but_a_real_one_does(stiffness):
    tables = {
        "defaults": stiffness,
        "nodes": {"A": [0, 0], "B": [1, 0], "C": [0, 1]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"], "AC": ["A", "C"]},
        "supports": {"A": "pin", "B": "roller"},
        "loads": [{"node": "C", "fx": 1}],
    }
    assert codes(tables) == ["unit-stiffness"]
    assert codes(tables | {"defaults": {"EA": 2e4}, "loads": [{"node": "C", "fx": 2e4}]}) == ["past-critical-load"]


def king_post(axle):
    """With the axle at B, each rafter has 5/6 of it. Its Euler load is pi^2 21 / 25 = 8.29."""
    return {
        "type": "truss",
        "defaults": {"A": 5e-4, "E": 2.1e8, "I": 1e-7},
        "nodes": {"A": [0, 0], "B": [4, 0], "C": [8, 0], "D": [4, 3]},
        "members": {ends: list(ends) for ends in ("AB", "BC", "AD", "DC", "BD")},
        "supports": {"A": "pin", "C": "roller"},
        "moving": [{"case": "truck", "path": ["A", "B", "C"], "axles": [axle]}],
    }


def test_a_moving_load_is_watched_too():
    [warning] = solved(king_post(60)).warnings
    assert "moving case truck is past its critical load" in warning and "at 0.166 times" in warning
    assert codes(king_post(5)) == ["moving-near-critical"] and not codes(king_post(0.9))


def test_a_moving_load_on_a_frame_is_watched_too():
    """The post is pinned at both ends, and buckles at 9.87."""
    tables = {
        "type": "frame",
        "defaults": {"EA": 1e8, "EI": 1e6},
        "nodes": {"A": [0, 4], "B": [5, 4], "C": [5, 0]},
        "members": {"AB": ["A", "B"], "post": {"start": "C", "end": "B", "EI": 16, "release_end": "pin"}},
        "supports": {"A": "pin", "C": "pin"},
        "moving": [{"case": "truck", "path": ["A", "B"], "axles": [20]}],
    }
    [warning] = solved(tables).warnings
    assert "buckles at 0.493 times the loads, in member post" in warning


def column(load, pieces=1, **more):
    """An IPE 200 that is 6 m long buckles about its weak axis at pi^2 210e6 142.4e-8 / 36 = 82 kN."""
    return {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "defaults": {"material": "S235", "section": "IPE 200"},
        "nodes": {f"N{node}": [0, 6 * node / pieces] for node in range(pieces + 1)},
        "members": [{"start": f"N{node}", "end": f"N{node + 1}"} for node in range(pieces)],
        "supports": {"N0": "pin", f"N{pieces}": ["ux"]},
        "loads": [{"node": f"N{pieces}", "fy": -load}],
        **more,
    }


@pytest.mark.parametrize("pieces", [1, 5])
def test_a_plane_frame_says_when_it_would_buckle_out_of_its_plane(pieces):
    [note] = solved(column(100, pieces)).notes
    assert "out of the plane from 0.82 times" in note


def test_the_weak_axis_is_named_only_where_it_decides_something():
    assert not codes(column(20))
    assert not codes(column(20, limits=[{"of": "critical_factor", "min": 3}]))
    assert codes(column(20, limits=[{"of": "critical_factor", "min": 10}])) == ["out-of-plane"]


def test_a_large_model_is_looked_at_leaning_both_ways(monkeypatch):
    monkeypatch.setattr(guard, "SMALL", 0)
    [_, warning] = solved(storeys(rods={"down1": 400}, defaults={"EA": 1e6})).warnings
    assert "buckles at 0.768 or less" in warning
    assert codes(storeys(rods={"down1": None})) == ["nothing-resists"]


def test_a_case_that_tips_the_structure_only_without_its_weight_is_no_alarm():
    """The load over A alone leaves B with no reaction. With the weight, B has 50 and the trestle stands."""
    trestle = {
        "defaults": {"EA": 1e6},
        "nodes": {"A": [0, 0], "B": [4, 0], "C": [0, 3], "D": [4, 3]},
        "members": [["A", "B"], ["A", "C"], ["B", "D"], ["C", "D"], ["A", "D"]],
        "supports": {"A": "pin", "B": {"fix": "roller", "only": "compression"}},
        "loads": [{"case": "live", "node": "C", "fy": -10}, {"case": "dead", "node": "C D", "fy": -50}],
        "limits": [{"of": "N", "max": 100}],
    }
    combined = solved(trestle | {"combinations": {"both": {"live": 1, "dead": 1}}})
    assert "nothing-resists" not in [warning.code for warning in combined.warnings]
    assert [check.verdict for check in combined.limits] == ["ok"]
    assert "nothing-resists" in [warning.code for warning in solved(trestle).warnings]

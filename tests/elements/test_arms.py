"""Offsets: an arm is a rigid member, in every analysis."""

import numpy as np
import pytest
from scipy.optimize import brentq

import trussfe
from tests.support import assert_close, checked, default_case, solved
from tests.support.arms import frame_on_arms, with_member_split, with_rigid_members

FRAMES = [(seed, dimension) for seed in (1, 2) for dimension in (2, 3)]
EI = 8000.0


def post(**member):
    """From A up to B, and 4 long."""
    return {
        "type": "frame",
        "defaults": {"EA": 2e6, "EI": EI},
        "nodes": {"A": [0, 0], "B": [0, 4]},
        "members": {"AB": {"start": "A", "end": "B", **member}},
        "supports": {"A": "fixed"},
        "loads": [{"node": "B", "fy": -1}],
    }


def factors(tables, count=1):
    found = trussfe.buckle(trussfe.load(tables), count=count).to_dict()
    return [mode["factor"] for mode in found["cases"]["default"]["modes"]]


def frequencies(tables, **options):
    return [mode["frequency"] for mode in trussfe.modes(trussfe.load(tables), count=3, **options).to_dict()["modes"]]


def assert_same_results(results, expected, tolerance):
    """At the nodes and in the members that both have."""
    assert_close(results.displacements, expected.displacements[:, : len(results.node_ids)], tolerance)
    assert_close(results.reactions, expected.reactions, tolerance)
    assert_close(results.end_forces, expected.end_forces[:, : len(results.beam_ids)], tolerance)
    assert_close(results.bar_forces, expected.bar_forces, tolerance)
    for name in "Mz", "dy", "u":
        assert_close(results.extremes(0, name).max, expected.extremes(0, name).max[: len(results.beam_ids)], tolerance)


def test_a_cantilever_with_a_load_on_a_sideways_arm():
    tables = post(offset_end=[-0.5, 0])
    tables["nodes"]["B"] = [0.5, 4]
    case = default_case(tables)
    moment = 0.5
    turn = moment * 4 / EI
    assert_close(list(case["displacements"]["B"].values()), [turn * 2, -4 / 2e6 - 0.5 * turn, -turn])
    assert_close(list(case["end_forces"]["AB"]["end"].values()), [-1, 0, -moment])


def test_a_beam_between_the_faces_of_its_supports():
    tables = {
        "type": "beam",
        "defaults": {"EI": EI},
        "nodes": {"A": 0, "B": 6},
        "members": {"AB": {"start": "A", "end": "B", "offset_start": 0.5, "offset_end": [-0.5, 0]}},
        "supports": {"A": "fixed", "B": "fixed"},
        "loads": [{"member": "AB", "wy": -12}],
    }
    case = default_case(tables)
    assert_close(list(case["end_forces"]["AB"]["start"].values()), [30, 12 * 5**2 / 12])
    assert_close(list(case["reactions"]["A"].values()), [30, 25 + 30 * 0.5])


@pytest.mark.parametrize(("seed", "dimension"), FRAMES)
def test_an_arm_equals_a_rigid_member(seed, dimension, no_buckling_guard):
    tables = frame_on_arms(seed, dimension)
    assert_same_results(solved(tables), solved(with_rigid_members(tables)), 1e-8)


@pytest.mark.parametrize(("seed", "dimension"), FRAMES[:2])
@pytest.mark.parametrize("only", ["both", "tension"])
def test_an_arm_equals_a_rigid_member_in_second_order(seed, dimension, only):
    tables = frame_on_arms(seed, dimension) | {"analysis": "second-order"}
    tables["members"]["BF"]["only"] = only
    tables["members"]["BD"]["I"] = tables["members"]["BF"]["I"] = 1e-3
    assert_same_results(solved(tables), solved(with_rigid_members(tables)), 1e-6)


@pytest.mark.parametrize(("seed", "dimension"), FRAMES[2:])
def test_an_arm_equals_a_rigid_member_in_buckling_and_vibration(seed, dimension):
    tables = frame_on_arms(seed, dimension)
    linked = with_rigid_members(tables)
    assert_close(factors(tables, 3), factors(linked, 3), 1e-6)
    assert_close(frequencies(tables), frequencies(linked), 1e-6)
    assert_close(frequencies(tables, lumped=True), frequencies(linked, lumped=True), 1e-6)


@pytest.mark.parametrize(("seed", "dimension"), FRAMES[:2])
def test_an_arm_equals_a_rigid_member_on_a_taper_and_on_soil(seed, dimension):
    tables = frame_on_arms(seed, dimension) | {"analysis": "second-order"}
    section = {name: tables["defaults"].pop(name) for name in ("A", "I", "Iy", "J") if name in tables["defaults"]}
    members = tables["members"]
    for name in "AD", "EB", "CF":
        members[name] |= section
    for name in "DE", "FE":
        members[name] |= {"shape": "rectangle", "b": 0.06, "h": 0.3, "h_end": 0.15}
    members["CF"]["foundation"] = 3000
    linked = with_rigid_members(tables)
    assert_same_results(solved(tables), solved(linked), 1e-6)
    assert_close(frequencies(tables), frequencies(linked), 1e-6)


def test_an_arm_equals_a_rigid_member_under_a_diaphragm(back_end):
    tables = frame_on_arms(3, 3) | {"diaphragms": {"roof": ["D", "F"]}, "analysis": "second-order"}
    for name in "DF":
        tables["nodes"][name][2] = 4
    assert_same_results(solved(tables), solved(with_rigid_members(tables)), 1e-6)


@pytest.mark.parametrize(("seed", "dimension"), FRAMES[:2])
def test_splitting_a_member_changes_nothing(seed, dimension):
    whole = frame_on_arms(seed, dimension) | {"analysis": "second-order"}
    split = with_member_split(whole, "CF", 0.37)
    assert_close(solved(split).displacements[:, :6], solved(whole).displacements, 1e-6)
    assert_close(factors(split), factors(whole), 1e-6)
    assert_close(frequencies(split), frequencies(whole), 1e-6)


def test_a_post_buckles_with_the_arm_at_its_top():
    # Timoshenko and Gere's post with a rigid top of length a: k L tan(k L) = L / a.
    phase = brentq(lambda phase: phase * np.tan(phase) - 3 / 1, 0.1, 1.5)
    assert_close(factors(post(offset_end=[0, -1])), [EI * (phase / 3) ** 2], 1e-7)


def test_solve_warns_when_only_an_arm_makes_a_post_buckle():
    tables = post(offset_end=[0, -3.8])
    tables["loads"] = [{"node": "B", "fy": -1.2 * EI / (0.2 * 3.8)}]
    tables["defaults"]["EA"] = 2e9
    assert any("past its critical load" in warning for warning in solved(tables).warnings)


def test_a_bar_on_an_arm_turns_its_joint():
    tables = post()
    tables["nodes"]["C"] = [3, 4.5]
    tables["members"]["BC"] = {"start": "B", "end": "C", "type": "bar", "offset_start": [0, 0.5]}
    tables["supports"]["C"] = ["uy"]
    tables["loads"] = [{"node": "C", "fx": 10}]
    case = default_case(tables)
    assert_close(case["reactions"]["A"]["mz"], 10 * 4.5)
    assert_close(case["displacements"]["B"]["rz"], -(10 * 4**2 / 2 + 5 * 4) / EI)
    assert case["displacements"]["C"]["rz"] is None


def test_an_arm_that_can_swing_is_a_mechanism_and_no_hinge():
    tables = post(type="bar", offset_end=[0, -1])
    tables["supports"] = {"A": "pin", "B": ["ux"]}
    [mechanism] = checked(tables).modes
    assert "node B from turning with the offsets of member AB" in mechanism.text
    tables["supports"]["B"] = ["ux", "rz"]
    assert checked(tables).verdict == "determinate"


def test_members_on_different_arms_are_not_repeated():
    tables = post(offset_start=[0.2, 0], offset_end=[0.2, 0])
    tables["members"]["BA"] = {"start": "B", "end": "A", "offset_start": [-0.2, 0], "offset_end": [-0.2, 0]}
    assert not checked(tables).warnings
    tables["members"]["BA"] |= {"offset_start": [0.2, 0], "offset_end": [0.2, 0]}
    assert "repeated members" in checked(tables).warnings[0]


def test_a_node_beside_a_member_on_arms_does_not_lie_on_it():
    tables = post(offset_start=[0.2, 0], offset_end=[0.2, 0])
    tables["nodes"]["M"] = [0, 2]
    tables["members"] |= {"AM": ["A", "M"], "MB": ["M", "B"]}
    assert not checked(tables).warnings


@pytest.mark.parametrize(
    ("arm", "length"), [({"offset_start": [0, 1]}, 2 * 3), ({"offset_end": [0, -1]}, 2 * 4)], ids=["held", "swinging"]
)
def test_a_buckling_length_includes_an_arm_that_swings(arm, length):
    results = solved(post(**arm))
    assert_close(results.layout.buckling_lengths.lengths[0], [length])


def test_a_deflection_is_measured_over_the_span_between_the_nodes():
    tables = {
        "type": "beam",
        "defaults": {"EI": EI},
        "nodes": {"A": 0, "B": 6},
        "members": {"AB": {"start": "A", "end": "B", "offset_start": 1, "offset_end": -1}},
        "supports": {"A": "pin", "B": "pin"},
        "loads": [{"node": "A", "mz": -10}, {"node": "B", "mz": 10}],
        "limits": [{"of": "deflection", "max": "L/600"}],
    }
    [limit] = solved(tables).to_dict()["limits"]
    curvature = 10 / EI
    assert_close(limit["value"], curvature * 4**2 / 8 + curvature * 2 * 1)
    assert_close(limit["max"], 6 / 600)

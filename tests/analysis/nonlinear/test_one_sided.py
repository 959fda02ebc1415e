"""Bars that go slack and supports that lift off, against statics and the conditions that define the answer."""

import numpy as np
import pytest
from scipy.optimize import linprog

import trussfe
from tests.support import assert_close, default_case, solved
from tests.support.models import random_truss
from tests.support.reference import _truss_rows


def braced_bay(*loads, rod=1e4, **more):
    rods = {ends: {"start": ends[0], "end": ends[1], "EA": rod, "only": "tension"} for ends in ("AC", "DB")}
    return {
        "defaults": {"EA": 1e5},
        "nodes": {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"], "DC": ["D", "C"]} | rods,
        "supports": {"A": "pin", "D": "pin"},
        "loads": list(loads),
        **more,
    }


GRAVITY = {"node": "B C", "fy": -20}


@pytest.mark.parametrize("rod", [1e4, "rigid"])
def test_a_rod_that_gravity_slackens_comes_back(rod, back_end):
    """Both rods are compressed in the linear solution."""
    case = default_case(braced_bay(GRAVITY, {"node": "B", "fx": 0.08}, rod=rod))
    assert case["slack"] == ["DB"] and case["forces"]["DB"]["N"] == 0
    assert case["forces"]["AC"]["N"] == pytest.approx(0.1, rel=1e-9)
    moved = case["displacements"]["B"]
    assert case["forces"]["DB"]["elongation"] == pytest.approx(-0.8 * moved["ux"] + 0.6 * moved["uy"], rel=1e-9)


def test_free_play_gets_its_forces_and_a_warning():
    results = solved(braced_bay(GRAVITY))
    assert results.bar_forces[0] == pytest.approx([-20, 0, -20, 0, 0])
    assert "free play" in results.warnings[0] and "nodes B and C" in results.warnings[0]


def test_pretension_takes_up_the_play():
    results = solved(braced_bay(GRAVITY, {"member": "AC DB", "too_short": 0.005}))
    assert (results.bar_forces[0, 3:] > 0).all() and not results.warnings


def test_in_second_order_a_frame_with_play_leans_on_one_rod():
    case = default_case(braced_bay(GRAVITY, analysis="second-order"))
    sway = case["displacements"]["B"]["ux"]
    assert len(case["slack"]) == 1
    assert max(case["forces"][rod]["N"] for rod in ("AC", "DB")) * 0.8 == pytest.approx(40 * abs(sway) / 3, rel=2e-3)


def test_a_weak_frame_that_leans_on_its_rods_is_not_called_buckled():
    """Without the rods, the two cantilevers buckle at pi^2 EI / 4L^2 = 10 each."""
    tables = braced_bay(GRAVITY, type="frame", supports={"A": "fixed", "D": "fixed"})
    tables["defaults"] |= {"type": "bar"}
    tables["members"] |= {
        ends: {"start": ends[0], "end": ends[1], "type": "beam", "EI": 360 / np.pi**2} for ends in ("AB", "DC")
    }
    assert not solved(tables).warnings
    propped = 4.4934**2 / (np.pi / 2) ** 2 * 0.5
    assert trussfe.buckle(trussfe.load(tables), 1).factors["default"] == pytest.approx([propped], rel=0.01)
    assert len(default_case(tables | {"analysis": "second-order"})["slack"]) == 1

    tables["loads"].append({"member": "AC DB", "too_long": 0.05})
    [warning] = solved(tables).warnings
    assert "without its slack bars it buckles at 0.5 times" in warning
    assert "makes a slack bar tight again" in trussfe.buckle(trussfe.load(tables), 1).notes[0]


def test_a_case_that_no_rod_resists_is_named_with_what_moves():
    tables = braced_bay({"case": "west", "node": "B", "fx": -1}, {"case": "east", "node": "B", "fx": 1})
    del tables["members"]["DB"]
    with pytest.raises(trussfe.MechanismError, match=r"Case west cannot be carried: with bar AC slack, nodes B and C"):
        solved(tables)


def two_spans(support, *loads, **more):
    return {
        "type": "beam",
        "defaults": {"EI": 1000},
        "nodes": {"A": [0], "B": [4], "C": [8]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
        "supports": {"A": "pin", "B": "roller", "C": support | {"only": "compression"}},
        "loads": list(loads),
        **more,
    }


@pytest.mark.parametrize("support", [{"fix": "roller"}, {"ky": 500}])
def test_the_far_support_lifts_off(support, back_end):
    case = default_case(two_spans(support, {"member": "AB", "wy": -3}))
    assert case["lifted"] == ["C"] and case["reactions"]["C"]["fy"] == 0
    assert case["displacements"]["C"]["uy"] == pytest.approx(3 * 4**3 / 24000 * 4, rel=1e-10)


def test_a_support_that_settles_leaves_its_node_behind():
    case = default_case(two_spans({"fix": "roller"}, {"node": "C", "uy": -0.1, "fy": -0.3}))
    assert case["displacements"]["C"]["uy"] == pytest.approx(-0.3 * 2 * 4**3 / 3000, rel=1e-10)


def test_uplift_that_only_acts_with_the_weight_is_no_failure():
    loads = {"case": "dead", "member": "*", "wy": -2}, {"case": "wind", "member": "*", "wy": 1}
    tables = two_spans({"fix": "roller"}, *loads, combinations={"storm": {"dead": 1, "wind": 1.5}})
    tables["supports"]["B"] = tables["supports"]["C"]
    results = solved(tables)
    assert np.isnan(results.reactions[1]).all() and "case wind" in results.notes[0]
    assert results.reactions[2, :, 0] == pytest.approx(0.5 * 4 * np.array([3, 10, 3]) / 8)
    with pytest.raises(trussfe.MechanismError, match="Case storm"):
        solved(tables | {"combinations": {"storm": {"dead": 1, "wind": 2.5}}})


def test_a_long_beam_on_ground_that_cannot_pull():
    """Under a point load, a weightless beam touches over a length of pi / beta."""
    x, beta = np.linspace(-10, 10, 401), 0.5
    tables = {
        "type": "beam",
        "nodes": {"x": x},
        "members": {"start": np.arange(1, 401), "end": np.arange(2, 402), "EI": 1},
        "supports": [{"node": "*", "ky": 4 * beta**4 * 0.05, "only": "compression"}],
        "loads": [{"node": 201, "fy": -1e-3}],
    }
    touching = x[solved(tables).reactions[0, :, 0] > 0]
    assert np.ptp(touching) == pytest.approx(np.pi / beta, abs=0.1)


@pytest.mark.parametrize("seed", range(40))
def test_random_trusses_meet_every_condition_or_cannot_be_carried(seed):
    """Whether any forces of the right signs balance the loads is a linear program."""
    rng = np.random.default_rng(seed)
    tables = random_truss(rng, 2 + seed % 2, spare=3)
    signs = rng.choice([1, 0, -1], len(tables["members"]), p=[0.4, 0.45, 0.15])
    for row, sign in zip(tables["members"], signs, strict=True):
        row |= {"only": "tension" if sign > 0 else "compression"} if sign else {}
    B, lengths, free = _truss_rows(tables)
    f = np.array([list(load.values())[1:] for load in tables["loads"]]).ravel()
    bounds = [(0 if sign > 0 else None, 0 if sign < 0 else None) for sign in signs]
    if not linprog(np.zeros(len(B)), A_eq=B.T[free], b_eq=f[free], bounds=bounds).success:
        with pytest.raises(trussfe.MechanismError, match="cannot be carried"):
            solved(tables)
        return
    results = solved(tables)
    trial = B @ results.displacements[0].ravel() * [row["EA"] for row in tables["members"]] / lengths
    assert_close(results.bar_forces[0], np.where(trial * signs < 0, 0, trial), 1e-8)
    assert_close((B.T @ results.bar_forces[0])[free], f[free], 1e-8)


def test_a_rigid_footing_tips_onto_two_of_its_three_supports():
    footing = {
        "type": "frame",
        "defaults": {"type": "rigid"},
        "nodes": {"A": [0, 0], "B": [2, 0], "C": [4, 0]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
        "supports": [{"node": "A", "fix": "pin"}, {"node": "B C", "fix": "roller", "only": "compression"}],
        "loads": [{"member": "AB", "at": 0.4, "fy": -10}],
    }
    results = solved(footing)
    assert results.reactions[0, :, 1] == pytest.approx([8, 2, 0]) and not results.warnings


def test_rods_brace_a_bay_of_rigid_bars():
    results = solved(braced_bay({"node": "B", "fx": 8}, rod="rigid", defaults={"EA": "rigid"}))
    assert results.bar_forces[0] == pytest.approx([0, -8, -6, 10, 0]) and not results.displacements.any()

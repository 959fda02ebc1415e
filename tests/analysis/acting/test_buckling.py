"""Critical factors with bars that go slack and supports that lift off.

A pin-jointed storey of height h and sway stiffness k buckles under a total load of k h.
"""

import numpy as np
import pytest
from scipy.optimize import brentq

import trussfe
from tests.analysis.acting.frames import EA_RODS, SWAY_STIFFNESS, least_factor_of_all_sets, storeys
from tests.support import default_case, solved
from trussfe.analysis.acting import search

ONE_ROD = SWAY_STIFFNESS * 3 / 200


def factor_with(acting, tension):
    """The rods' total `tension` stiffens them by 0.6^2 / 5 of it, and softens a column by 0.6 / 3 of it."""
    return acting * SWAY_STIFFNESS / (200 / 3 + (0.2 - 0.072) * tension)


def buckled(tables, count=1):
    return trussfe.buckle(trussfe.load(tables), count)


def factor(tables, count=1):
    return buckled(tables, count).factors["default"][0]


def codes(answer):
    return [message.code for message in answer.messages]


@pytest.mark.parametrize(("weak", "strong"), [("up1", "down1"), ("down1", "up1")])
def test_the_weaker_rod_governs_free_play(weak, strong):
    tables = storeys(rods={weak: EA_RODS / 10})
    found = buckled(tables)
    assert found.factors["default"] == pytest.approx([ONE_ROD / 10], rel=1e-4)
    assert f"(bar {strong} slack; bar {weak} tight)" in found.notes[0]
    assert np.sign(found.shapes["default"][0, 2, 0]) == (1 if weak == "up1" else -1)
    assert "past-critical-load" in codes(solved(tables))
    with pytest.raises(trussfe.MechanismError, match=r"buckles at 0\.768 times"):
        solved(tables | {"analysis": "second-order"})


@pytest.mark.parametrize(("rods", "tight"), [({"up1": 2000}, "up1"), ({"down1": 2000}, "down1"), ({}, "up1")])
@pytest.mark.parametrize("combinations", [{}, {"half": {"default": 0.5}, "more": {"default": 1.2}}])
def test_second_order_leans_on_the_weaker_rod_or_else_along_x(rods, tight, combinations):
    case = default_case(storeys(rods=rods, analysis="second-order", combinations=combinations))
    assert case["forces"][tight]["N"] > 0 and len(case["slack"]) == 1


def test_a_single_rod_has_a_factor_of_zero_unless_a_load_holds_it_tight():
    alone = storeys(rods={"down1": None}, limits=[{"of": "critical_factor", "min": 2}])
    results = solved(alone)
    assert factor(alone) == 0 and not results.limits[0].ok
    assert codes(results).count("nothing-resists") == 1
    with pytest.raises(trussfe.MechanismError, match="leaves bar up1 slack"):
        solved(alone | {"analysis": "second-order"})

    pushed = storeys(rods={"down1": None}, loads=[{"node": "A1", "fx": 1}])
    assert factor(pushed) == pytest.approx(factor_with(1, 1.25), rel=1e-4) and not solved(pushed).warnings


def test_a_rod_that_alone_holds_an_unloaded_storey_makes_nothing_fall():
    tables = storeys(2, rods={"down2": None})
    del tables["loads"][1]
    assert factor(tables) == pytest.approx(ONE_ROD, rel=1e-4)


@pytest.mark.parametrize(("too_short", "acting"), [(1e-4, 1), (5e-3, 2)])
def test_only_a_real_pretension_makes_both_rods_count(too_short, acting):
    found = buckled(storeys(loads=[{"member": "up1 down1", "too_short": too_short}]))
    assert found.factors["default"] == pytest.approx([factor_with(acting, 2 * too_short * EA_RODS / 5)], rel=1e-4)
    assert ("mode-decides-bars" in codes(found)) == (acting == 1)


def test_wind_that_keeps_the_stronger_rod_tight_decides_the_way():
    found = buckled(storeys(rods={"down1": 400}, loads=[{"node": "A1", "fx": 5}]))
    assert found.factors["default"] == pytest.approx([factor_with(1, 6.25)], rel=1e-4)
    assert "mode-decides-bars" not in codes(found)


def test_rods_with_a_wide_gap_still_catch_a_frame_that_is_free_to_lean():
    tables = storeys(rods={"down1": 2000}, loads=[{"member": "up1 down1", "too_long": 0.05}])
    assert factor(tables) == pytest.approx(ONE_ROD / 2, rel=1e-4)


def test_every_mode_has_one_rod_of_each_storey():
    assert buckled(storeys(3), 3).factors["default"] == pytest.approx(ONE_ROD / np.array([3, 2, 1]), rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_random_towers_agree_with_trying_every_set(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    rods = {f"{way}{level}": EA_RODS * 10 ** rng.uniform(-0.7, 0.7) for way in ("up", "down") for level in (1, 2, 3)}
    tables = storeys(3, rods, defaults={"EA": 10 ** rng.uniform(5.5, 7)})
    expected = least_factor_of_all_sets(
        tables, [-100 * level * (place < 2) for level in (3, 2, 1) for place in range(5)]
    )
    assert factor(tables) == pytest.approx(expected, rel=1e-4)

    tables["nodes"] = {name: [-x, y] for name, (x, y) in tables["nodes"].items()}
    tables["members"] = dict(reversed(tables["members"].items()))
    if seed % 2:
        monkeypatch.setattr(search, "MOST_DENSE_ROWS", 0)
    assert factor(tables, count=3) == pytest.approx(expected, rel=1e-4)


def mast(wind, on_member=False):
    """10 high, on a rigid foot that is 1 wide. With both supports holding, it buckles at 9.87 times its load."""
    return {
        "type": "frame",
        "defaults": {"EA": "rigid", "EI": "rigid"},
        "nodes": {"L": [-0.5, 0], "M": [0, 0], "R": [0.5, 0], "T": [0, 10]},
        "members": {"left": ["L", "M"], "right": ["M", "R"], "mast": {"start": "M", "end": "T", "EI": 40000}},
        "supports": [{"node": "M", "fix": "ux"}, {"node": "L R", "fix": "uy", "only": "compression"}],
        "loads": [
            {"node": "T", "fy": -100},
            {"member": "mast", "wx": wind} if on_member else {"node": "T", "fx": wind},
        ],
    }


@pytest.mark.parametrize("wind", [4.5, -2.5])
def test_a_mast_tips_when_its_sway_has_magnified_the_moment_enough(wind):
    """The moment at the foot is H L tan(kL) / kL (Timoshenko and Gere), and the weight resists 50 of it."""
    phase = brentq(lambda kL: abs(wind) * 10 * np.tan(kL) / kL - 50, 0.01, 1.57)
    tipping = phase**2 * 40000 / 10**2 / 100
    found = buckled(mast(wind), 3)
    assert found.factors["default"] == pytest.approx([tipping], rel=0.01)
    assert codes(found) == ["mode-decides-bars"] and f"node {'L' if wind > 0 else 'R'} lifted off" in found.notes[0]
    assert "lifted off, and it then gives way" in solved(mast(wind)).notes[0]


def test_wind_along_a_mast_tips_it_too():
    """The moment at the foot is w (kL sin kL + cos kL - 1) / (k^2 cos kL)."""
    phase = brentq(lambda kL: 0.9 * 100 * (kL * np.sin(kL) + np.cos(kL) - 1) / (kL**2 * np.cos(kL)) - 50, 0.01, 1.57)
    assert factor(mast(0.9, on_member=True)) == pytest.approx(4 * phase**2, rel=0.01)


def test_a_mast_with_no_wind_keeps_its_euler_load():
    found = buckled(mast(0))
    assert found.factors["default"] == pytest.approx([np.pi**2], rel=1e-4) and not found.messages


def test_the_guard_finds_the_one_case_of_many_in_which_a_rod_is_loose():
    tables = storeys(rods={"down1": None}, loads=[{"case": "wind", "node": "A1", "fx": 5}])
    tables["loads"][0] |= {"case": "dead"}
    tables["loads"].append({"case": "dead", "node": "A1", "fx": 5})
    tables["combinations"] = {f"c{n}": {"dead": 1 + n / 10, "wind": 1} for n in range(4)}
    tables["combinations"]["calm"] = {"dead": 0.1, "wind": -0.1}
    [warning] = solved(tables).warnings
    assert warning.startswith("case calm buckles under any load")


def test_sizing_makes_both_rods_strong_enough():
    tables = storeys(limits=[{"of": "critical_factor", "min": 5}], sizing=[{"member": "up1 down1", "from": "rod*"}])
    tables["sizing"][0]["each"] = True
    tables["sections"] = {"rod1": {"A": 1}, "rod4": {"A": 4}, "rod9": {"A": 9}}
    tables["defaults"] = {"E": 1000, "A": 1e5, "unit_weight": 1}
    for name in ("up1", "down1"):
        del tables["members"][name]["EA"]
    sizes = trussfe.size(trussfe.load(tables)).to_dict()["sizes"]
    assert sizes["up1"]["section"] == sizes["down1"]["section"] == "rod4"


def test_a_box_that_can_twist_agrees_with_trying_every_set():
    corners = {"A": (0, 0), "B": (6, 0), "C": (6, 6), "D": (0, 6)}
    members = {f"post{name}": {"start": f"{name}0", "end": f"{name}1"} for name in corners}
    members |= {pair: {"start": f"{pair[0]}1", "end": f"{pair[1]}1"} for pair in ("AB", "BC", "CD", "DA", "AC")}
    rods = ("AB", "BA", "BC", "CB", "CD", "DC", "DA", "AD")
    for pair, EA in zip(rods, np.random.default_rng(1).uniform(2e3, 2e4, 8), strict=True):
        members[f"rod{pair}"] = {"start": f"{pair[0]}0", "end": f"{pair[1]}1", "EA": EA, "only": "tension"}
    tables = {
        "defaults": {"EA": 1e6},
        "nodes": {f"{name}{level}": [x, y, 4 * level] for level in (0, 1) for name, (x, y) in corners.items()},
        "members": members,
        "supports": {f"{name}0": "pin" for name in corners},
        "loads": [{"node": "z=4", "fz": -200}],
    }
    assert factor(tables) == pytest.approx(least_factor_of_all_sets(tables, [-200] * 4 + [0] * 13), rel=1e-4)

"""Net masses, modes that share a frequency, the way that a mode moves, and what the frequencies leave out."""

import numpy as np
import pytest

import trussfe
from tests.analysis.eigen.test_vibration import EI, MASS, UNIT, WEIGHTLESS, G, L, beam, vibrating
from tests.analysis.statics.test_diaphragms import storey
from tests.support import EXAMPLES

SIMPLE = np.pi**2 * UNIT
EULER = np.pi**2 * EI / L**2


def said(found, code):
    return " ".join(message for message in found.messages if message.code == code)


def with_masses(*loads):
    return beam("pin", "pin", member=WEIGHTLESS, masses={"default": 1}, loads=list(loads))


def test_an_upward_load_lessens_the_mass():
    found = vibrating(with_masses({"member": "AB", "wy": -3 * MASS * G}, {"member": "AB", "wy": 2 * MASS * G}), 1)
    assert (found.frequencies[0], found.mass) == pytest.approx((SIMPLE, MASS * L))
    assert not found.notes


def test_an_upward_sum_is_no_mass_and_gets_a_note():
    lifts = [{"member": "AB", "wy": 5 * G, "to": 2}, {"member": "AB", "fy": G, "at": 3}, {"node": "B", "fy": 4 * G}]
    weights = [{"member": "AB", "wy": -G}, {"member": "AB", "fy": -3 * G, "at": 3}, {"node": "B", "fy": -G}]
    found = vibrating(with_masses(*lifts, *weights), 1)
    assert found.mass == pytest.approx(L - 2 + 2)
    assert "member AB and node B" in said(found, "upward-load-no-mass")


def poles(count, roll=0):
    """Round and weightless, each with a mass on top."""
    nodes = {f"a{n}": [3 * n, 0, 0] for n in range(count)}
    nodes |= {f"b{n}": {"x": 3 * n, "y": 0, "z": L, "mass": 2} for n in range(count)}
    section = {"EA": 1e7, "EI": EI, "EIy": EI, "GJ": EI, "roll": roll}
    members = [{"start": f"a{n}", "end": f"b{n}", **section} for n in range(count)]
    return {"type": "frame", "nodes": nodes, "members": members, "supports": {"z=0": "fixed"}}


@pytest.mark.parametrize(("pole_count", "count"), [(1, 1), (1, 2), (1, 3), (4, 1), (4, 5)])
def test_modes_that_share_a_frequency_are_turned_onto_the_axes(pole_count, count):
    found = vibrating(poles(pole_count, roll=33), count)
    assert found.participation[:2] == pytest.approx(np.eye(3)[: min(count, 2)], abs=1e-7)
    note = said(found, "repeated-mode-cut")
    assert f"`--count {2 * pole_count}`" in note if count < 2 * pole_count else not note


def test_a_limit_says_nothing_of_the_count():
    results = trussfe.solve(trussfe.load(poles(1) | {"limits": [{"of": "frequency", "min": 1}]}))
    assert "--count" not in " ".join(results.notes)


def test_a_mode_says_which_way_it_moves():
    assert vibrating(poles(1), 1).modes[0].movement == "horizontally (along x and y)"
    assert [mode.movement for mode in vibrating(beam("pin", "pin"), 2).modes] == [
        "vertically (along y)",
        "vertically (along y), most in member AB",
    ]
    heavy = storey(gravity=G, masses={"default": 1}, loads=[{"node": "z=3", "fz": -50}])
    assert vibrating(heavy, 3).modes[2].movement == "by turning about z"


def strut(*loads, **more):
    return beam("pin", "pin", type="frame", nodes={"A": [0, 0], "B": [L, 0]}, loads=list(loads), **more)


@pytest.mark.parametrize(("share", "words"), [(3, "tension"), (-0.75, "compression")])
def test_a_warning_gives_the_frequency_with_an_axial_force(share, words):
    found = vibrating(strut({"member": "AB", "too_short": share * EULER * L / 2e6}), 1)
    [warning] = found.warnings
    assert f"the {words} of member AB in case default" in warning
    assert f"to about {SIMPLE * np.sqrt(1 + share):.3g} Hz" in warning
    assert found.lowered_frequency == pytest.approx(SIMPLE / 2 if share < 0 else np.nan, nan_ok=True)


def test_the_cases_that_are_masses_act_together():
    loads = [{"case": case, "node": "T", "fy": -0.05 * EULER} for case in ("dead", "live", "snow")]
    tables = strut(*loads, masses={"dead": 1, "live": 1, "snow": 1}, member=WEIGHTLESS)
    tables |= {"nodes": {"A": [0, 0], "T": [0, L]}, "supports": {"A": "fixed"}}
    tables["members"]["AB"]["end"] = "T"
    # A tip mass gives the cubic curve, whose Rayleigh load is 2.5 EI / L².
    assert "cases dead, live and snow together" in vibrating(tables, 1).warnings[0]
    found = vibrating(tables, 1)
    assert found.lowered_frequency / found.frequencies[0] == pytest.approx(np.sqrt(1 - 0.15 * np.pi**2 / 2.5))


def test_a_small_axial_force_is_mentioned_only_if_the_model_asks_for_second_order():
    load = {"member": "AB", "too_long": 0.0975 * EULER * L / 2e6}
    assert not vibrating(strut(load), 1).messages
    assert "about 5.0%" in said(vibrating(strut(load, analysis="second-order"), 1), "frequencies-of-first-order")


def rod(pieces):
    nodes = {f"n{n}": [L * n / pieces] for n in range(pieces + 1)}
    members = [{"start": f"n{n}", "end": f"n{n + 1}", "E": 2e8, "A": 0.01, "unit_weight": 80} for n in range(pieces)]
    return {"gravity": G, "nodes": nodes, "members": members, "supports": {"n0": "pin"}}


def test_a_note_says_how_much_too_high_the_frequency_of_a_bar_is():
    exact = np.sqrt(2e8 / 8) / (4 * L)
    whole, divided = vibrating(rod(1), 1), vibrating(rod(4), 1)
    assert whole.frequencies[0] / exact == pytest.approx(1.10, abs=0.01)
    assert "about 9% too high" in said(whole, "bars-raise-frequency")
    assert divided.frequencies[0] == pytest.approx(exact, rel=0.02)
    assert not divided.notes
    assert not vibrating(rod(1), 1, lumped=True).notes


def two_bars(inertia, mass=0.0, **pins):
    section = {"E": 2e8, "A": 0.01, "I": inertia, "unit_weight": MASS * G / 0.01, **pins}
    return {
        "type": "frame" if pins else "truss",
        "gravity": G,
        "nodes": {"A": [0, 0], "B": {"x": 0.8 * L, "y": 0.6 * L, "mass": mass}, "C": [1.6 * L, 0]},
        "members": {name: {"start": name[0], "end": name[1], **section} for name in ("AB", "CB")},
        "supports": {"y=0": "pin"},
    }


def test_a_note_names_the_bars_that_would_vibrate_first():
    note = said(vibrating(two_bars(EI / 2e8), 1), "bar-vibration-left-out")
    assert f"bars AB and CB would vibrate between the pins from about {SIMPLE:.3g} Hz" in note
    advised = vibrating(two_bars(EI / 2e8, release_start="pin", release_end="pin"), 1)
    assert advised.frequencies[0] == pytest.approx(SIMPLE, rel=0.02)


def test_the_estimate_for_stiff_bars_is_what_bending_members_give():
    bars = vibrating(two_bars(0.02), 1)
    excess = (
        bars.frequencies[0] / vibrating(two_bars(0.02, release_start="pin", release_end="pin"), 1).frequencies[0] - 1
    )
    stated = float(said(bars, "bars-raise-frequency").split("about ")[1].split("%")[0]) / 100
    assert stated == pytest.approx(excess, rel=0.2)


def test_a_truss_that_carries_far_more_than_its_own_mass_gets_no_note():
    assert not vibrating(two_bars(EI / 2e8, mass=500), 2).notes


@pytest.mark.parametrize("name", ["flagpole", "steel-portal", "pitched-portal"])
def test_ordinary_frames_get_none_of_these_messages(name):
    found = trussfe.modes(trussfe.load(EXAMPLES / f"{name}.yaml"))
    assert {message.code for message in found.messages} <= {"loads-not-masses"}


def test_only_one_rod_of_an_x_acts():
    rods = [{"start": a, "end": b, "EA": 1000, "only": "tension"} for a, b in ("AC", "DB")]
    frame = [{"start": a, "end": b, "EA": "rigid"} for a, b in ("AB", "BC", "CD")]
    nodes = {"A": [0, 0], "B": {"x": 0, "y": 3, "mass": 2}, "C": [4, 3], "D": [4, 0]}
    found = vibrating({"nodes": nodes, "members": frame + rods, "supports": {"y=0": "pin"}}, 1)
    assert found.frequencies[0] == pytest.approx(np.sqrt(1000 / 5 * 0.8**2 / 2) / (2 * np.pi))
    assert said(found, "slack-in-vibration")
    assert not said(found, "acts-both-ways")

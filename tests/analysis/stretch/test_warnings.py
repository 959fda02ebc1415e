"""Snap-through, cables and beams held at both ends are warned of, and ordinary structures are not."""

import json
import re

import numpy as np
import pytest

import trussfe
from tests.analysis.stretch.structures import (
    UNITS,
    line_of_beams,
    peak_load,
    star_dome,
    strip,
    toggle,
    two_bars,
)
from tests.support import run, solved
from trussfe.analysis.stretch.slopes import Loading
from trussfe.analysis.stretch.snap import snaps_before_buckling

CODES = {"snap-through", "near-snap-through", "snap-before-buckling", "sagging-cable", "held-at-both-ends"}
CODES |= {"rise-changes"}
NOTHING = np.zeros(0, dtype=int)
STEEL = {"E": "210 GPa", "A": 0.002, "I": 2e-6, "alpha": 1.2e-5}
CABLE = {"E": "160 GPa", "A": "100 mm^2", "only": "tension"}


def said(answer):
    return {message.code: message for message in answer.messages if message.code in CODES}


def number_after_about(message):
    return float(re.search(r"about ([\d.]+)", message)[1])


@pytest.mark.parametrize("tables", [two_bars(peak_load()), star_dome(315.6), toggle(33.9), toggle(33.9, pieces=3)])
def test_the_peak_of_the_path(tables):
    [snap] = snaps_before_buckling(solved(tables).solution, [Loading(0, NOTHING, NOTHING, 2.0)])
    assert snap.factor == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("analysis", ["first-order", "second-order"])
def test_past_the_snap_through_load(analysis):
    message = said(solved(two_bars(11.7, analysis=analysis)))["snap-through"]
    assert number_after_about(message) == round(peak_load() / 11.7, 2)
    assert "members AB and BC" in message and "cannot reach" in message


@pytest.mark.parametrize(("factor", "codes"), [(1.5, {"snap-through"}), (2.5, {"near-snap-through"}), (4, set())])
def test_near_the_snap_through_load(factor, codes):
    assert set(said(solved(two_bars(peak_load() / factor)))) == codes


def test_a_second_order_analysis_that_fails_names_the_snap():
    done = run("solve", "-", input=json.dumps(two_bars(14, analysis="second-order")))
    assert done.exit_code == 3 and f"snaps through at about {peak_load() / 14:.2f} times" in done.stderr


def test_the_summary_gives_the_snap_as_the_lowest_factor():
    assert "Lowest critical factor: about 0.82" in run("solve", "-", input=json.dumps(two_bars(11.7))).stdout


def test_bars_at_one_in_five_still_count_as_shallow():
    assert "snap-through" in said(solved(two_bars(1.2 * peak_load(rise=1), rise=1)))


def test_a_deeper_arch_is_the_cure():
    assert not solved(two_bars(11.7, rise=0.6)).warnings


def test_many_cases_get_one_warning_that_names_the_worst():
    loads = [{"case": "snow", "node": "B", "fy": -1}, {"case": "wind", "node": "B", "fx": 1}]
    combinations = {f"c{number}": {"snow": 12 - abs(number - 17) / 4, "wind": 1} for number in range(40)}
    results = solved(two_bars(0, loads=loads, combinations=combinations))
    [message] = [message for message in results.messages if message.code in CODES]
    assert message.startswith("in case c17")


def test_a_slack_bar_does_not_prop_the_arch():
    tables = two_bars(11.7)
    tables["nodes"] |= {"D": [5, -3]}
    tables["members"] |= {"tie": {"start": "B", "end": "D", "only": "tension"}}
    tables["supports"] |= {"D": "pin"}
    assert number_after_about(said(solved(tables))["snap-through"]) == 0.82
    assert number_after_about(said(trussfe.buckle(trussfe.load(tables), 1))["snap-before-buckling"]) == 0.82


def test_a_limit_on_the_critical_factor_sees_the_snap():
    [check] = solved(two_bars(3, limits=[{"of": "critical_factor", "min": 10}])).limits
    assert not check.ok and check.value == pytest.approx(peak_load() / 3, rel=0.01)


@pytest.mark.parametrize("bound", [{"min": 10}, {"min": 10, "max": 1e6}])
def test_the_snap_of_the_heaviest_of_many_cases_governs(bound):
    loads = [{"case": f"c{load}", "node": "B", "fy": -load / 10} for load in range(1, 31)]
    [check] = solved(two_bars(0, loads=loads, limits=[{"of": "critical_factor"} | bound])).limits
    assert check.case == "c30" and check.value == pytest.approx(peak_load() / 3, rel=0.01)


def test_a_snap_governs_though_another_case_buckles_sooner():
    """A mast on a spring sways at k L / P. The arch beside it snaps through before that, and buckles after."""
    tables = two_bars(0, limits=[{"of": "critical_factor", "min": 1}])
    tables["nodes"] |= {"D": [20, 0], "E": [20, 2]}
    tables["members"]["DE"] = ["D", "E"]
    tables["supports"] |= {"D": "pin", "E": {"kx": 4.0}}
    tables["loads"] = [{"case": f"mast{load}", "node": "E", "fy": -load / 8} for load in range(1, 9)]
    tables["loads"].append({"case": "arch", "node": "B", "fy": -3})
    [check] = solved(tables).limits
    assert check.case == "arch" and check.value == pytest.approx(peak_load() / 3, rel=0.01)


def test_buckle_warns_at_any_load():
    message = said(trussfe.buckle(trussfe.load(star_dome(1.0)), 1))["snap-before-buckling"]
    assert number_after_about(message) == 320


@pytest.mark.parametrize("analysis", ["first-order", "second-order"])
def test_a_sagging_cable(analysis):
    """It truly drops by 0.115 m, from 2 N z / L = P. The two theories give 0.391 and 0.154."""
    assert set(said(solved(two_bars(1, rise=-0.1, defaults=CABLE, analysis=analysis)))) == {"sagging-cable"}
    assert not solved(two_bars(1, rise=-0.6, defaults=CABLE, analysis=analysis)).warnings


@pytest.mark.parametrize("analysis", ["first-order", "second-order"])
def test_a_cable_that_is_almost_straight(analysis):
    assert "sagging-cable" in said(solved(two_bars(1, rise=-0.015, defaults=CABLE, analysis=analysis)))


def test_a_shallow_arch_whose_bars_are_too_long():
    """By Pythagoras it rises by 0.041, and not by 0.05. One with a rise of 1 rises by 0.0051 either way."""
    loads = [{"member": member, "too_long": 0.001} for member in ("AB", "BC")]
    assert set(said(solved(two_bars(0, rise=0.1, loads=loads)))) == {"rise-changes"}
    assert not solved(two_bars(0, rise=1, loads=loads)).warnings


def test_a_taut_cable_is_named_in_its_mechanism():
    loads = [{"member": "AB", "too_short": 0.003}]
    done = run("solve", "-", input=json.dumps(two_bars(0, rise=0, loads=loads)))
    assert done.exit_code == 3 and "held at node B by its tension" in done.stderr
    assert "cable" not in run("solve", "-", input=json.dumps(two_bars(1, rise=0))).stderr

    as_one_bar = two_bars(0, loads=loads, nodes={"A": [0, 0], "C": [10, 0]}, members={"AB": ["A", "C"]})
    assert solved(as_one_bar).bar_forces[0, 0] == pytest.approx(2e5 * 0.003 / 10)


@pytest.mark.parametrize("tables", [strip(), strip(pieces=5), strip(analysis="second-order")])
def test_a_strip_between_pins(tables):
    """Timoshenko's tie-beam, with N L / EA as the integral of half the slope squared, has N = 19.88 kN."""
    assert number_after_about(said(solved(tables))["held-at-both-ends"]) == 20


def test_a_roller_is_the_cure():
    assert not solved(strip(supports={"0": "pin", "1": "roller"})).warnings


@pytest.mark.parametrize("pieces", [1, 4])
def test_a_heated_strut_that_bows(pieces):
    """By a sine series its compression is 84.48 kN, against 110.88 without the stretch."""
    loads = [{"member": f"m{number}"} | load for number in range(pieces) for load in ({"wy": -0.2}, {"dT": 22})]
    points = [[x, 0] for x in np.linspace(0, 6, pieces + 1)]
    tables = line_of_beams(points, "pin", loads, STEEL, units=UNITS, analysis="second-order")
    assert number_after_about(said(solved(tables))["held-at-both-ends"]) == pytest.approx(110.88 - 84.48, abs=1)


def test_a_rod_that_hangs_by_its_tension_needs_second_order():
    loads = [{"member": "m0", "wy": -0.015}, {"member": "m0", "too_short": 0.003}]
    rod = {"E": "210 GPa", "shape": "circle", "d": 0.016}
    tables = line_of_beams([[0, 0], [4, 0]], "pin", loads, rod, units=UNITS)
    assert "solve with --second-order" in said(solved(tables))["held-at-both-ends"]
    assert not solved(tables | {"analysis": "second-order"}).warnings


def test_very_many_loads_on_a_member_do_not_stop_the_run():
    loads = [{"member": "m0", "at": at, "fy": -0.004} for at in np.linspace(0.01, 2.99, 300).tolist()]
    assert solved(strip(loads=loads)).to_dict()["cases"]["default"]["reactions"]["0"]["fy"] == pytest.approx(0.6)


def between_pins(section, load, **settings):
    return line_of_beams([[0, 0], [6, 0]], "pin", [{"member": "m0", "wy": -load}], section, **settings)


PORTAL = [[0, 0], [0, 6], [12, 7.2], [24, 6], [24, 0]]
ORDINARY = {
    "a steel beam at L/200": between_pins({"section": "IPE200", "material": "S355"}, 7, units=UNITS),
    "a joist at L/200": between_pins({"E": 1.1e7, "shape": "rectangle", "b": 0.06, "h": 0.2}, 0.8),
    "a large EA for rigid": between_pins({"EI": 1e4, "EA": 1e9}, 10),
    "a large A for rigid": between_pins({"E": 2e8, "I": 5e-5, "A": 1000}, 10),
    "a rigid EA": between_pins({"EI": 1e4, "EA": "rigid"}, 10),
    "a textbook beam": between_pins({"EI": 1, "EA": 1}, 10),
    "a textbook truss": two_bars(1, rise=1, defaults={"EA": 1}),
    "a deep truss": two_bars(60, rise=3.75, loads=[{"node": "B", "fx": 40, "fy": -60}]),
    "a soft roof truss": two_bars(10, rise=3, defaults={"EA": 1000}),
    "a pitched portal": line_of_beams(
        PORTAL,
        "pin",
        [{"member": "m1", "wy": -6}, {"member": "m2", "wy": -6}, {"node": "1", "fx": 15}],
        {"section": "IPE450", "material": "S355"},
        units=UNITS,
    ),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_structure_is_left_alone(name):
    model = trussfe.load(ORDINARY[name])
    assert not said(trussfe.solve(model))
    assert not said(trussfe.buckle(model, 1))

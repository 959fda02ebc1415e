"""Plastic collapse against the closed forms of the textbooks."""

from math import sqrt

import numpy as np
import pytest

from tests.studies.plastic.models import UDL, beam, collapsed, only_case, portal, three_bars

FIXED = "fixed", "fixed"
SIMPLE = "pin", "roller"
PROPPED = (6 + 4 * sqrt(2)) * 50 / 160
PROPPED_HINGES = [("AB", 0), ("AB", 4 * (2 - sqrt(2)))]
THREE_HINGES = [("AB", 0), ("AB", 2), ("AB", 4)]
FACES = {"offset_start": [0.5, 0], "offset_end": [-0.5, 0]}
CORNERS = [("AB", 0), ("AB", 4), ("BC", 8), ("DC", 0)]
MECHANISMS = {
    "propped": (beam(), PROPPED, PROPPED_HINGES),
    "of type beam": (beam(type="beam", nodes={"A": [0], "B": [4]}), PROPPED, PROPPED_HINGES),
    "fixed ends": (beam(FIXED), 16 * 50 / 160, THREE_HINGES),
    "point load": (beam(FIXED, [{"member": "AB", "at": 1, "fy": -10}]), 40 / 3, [("AB", 0), ("AB", 1), ("AB", 4)]),
    "triangle": (beam(SIMPLE, [UDL | {"wy": 0, "wy_end": -10}]), 9 * sqrt(3) * 50 / 160, [("AB", 4 / sqrt(3))]),
    "half the span": (beam(SIMPLE, [UDL | {"to": 2}]), 128 / 9 * 50 / 160, [("AB", 1.5)]),
    "couple": (beam(SIMPLE, [{"member": "AB", "at": 1, "mz": 10}]), 50 / 7.5, [("AB", 1)]),
    "spinning couple": (beam(FIXED, [{"member": "AB", "at": 2, "mz": 10}]), 10, None),
    "spread couple": (beam(["fixed"], [{"member": "AB", "wmz": 0, "wmz_end": 5}]), 5, [("AB", 0)]),
    "self-weight": (beam(loads=[{"self_weight": 1}], member={"A": 0.1, "unit_weight": 100}), PROPPED, PROPPED_HINGES),
    "release": (beam(FIXED, member={"release_end": "pin"}), PROPPED, PROPPED_HINGES),
    "sliding end": (beam(FIXED, member={"release_start": ["uy"]}), 4 * 50 / 160, [("AB", 0), ("AB", 4)]),
    "semi-rigid": (beam(FIXED, member={"krz_start": 10, "EI": 100, "EA": 1e4}), 5, THREE_HINGES),
    "spring supports": (beam([{"fix": "pin", "krz": 5}, {"ky": 3}]), PROPPED, PROPPED_HINGES),
    "inclined roller": (beam(["fixed", {"fix": "roller", "angle": 30}]), PROPPED, PROPPED_HINGES),
    "lifting": (beam(["fixed", {"fix": "uy", "only": "compression"}], [UDL | {"wy": 10}]), 50 / 80, [("AB", 0)]),
    "lifting spring": (beam(["fixed", {"ky": 9, "only": "compression"}], [UDL | {"wy": 10}]), 50 / 80, [("AB", 0)]),
    "bearing": (beam(["fixed", {"fix": "uy", "only": "compression"}]), PROPPED, PROPPED_HINGES),
    "offsets": (beam(FIXED, member=FACES), 16 * 50 / 90, [("AB", 0), ("AB", 1.5), ("AB", 3)]),
    "stiff but not strong": (beam(member={"EI": "rigid"}), PROPPED, PROPPED_HINGES),
    "heat": (beam(FIXED, [UDL, {"member": "AB", "dT_dy": 90}], {"alpha": 1e-5}), 5, THREE_HINGES),
    "settlement": (beam(FIXED, [UDL, {"node": "B", "uy": -0.1}]), 5, THREE_HINGES),
    "sway": (portal(downwards=10), 400 / 120, CORNERS),
    "combined": (portal(), 600 / 280, [("AB", 0), ("BC", 4), ("BC", 8), ("DC", 0)]),
    "weak columns": (portal(1, rafter={"Mp": 150}), 500 / 160, [("AB", 4), ("BC", 4), ("DC", 4)]),
    "weak rafter": (portal(1, rafter={"Mp": 50}), 200 / 160, [("BC", 0), ("BC", 4), ("BC", 8)]),
    "rigid rafter": (portal(rafter={"type": "rigid"}), 400 / 120, [("AB", 0), ("AB", 4), ("DC", 0), ("DC", 4)]),
    "diaphragm": (portal(downwards=10, diaphragms={"roof": ["B", "C"]}), 400 / 120, CORNERS),
}


@pytest.mark.parametrize("name", MECHANISMS)
def test_mechanism(name):
    tables, factor, hinges = MECHANISMS[name]
    case = only_case(tables)
    assert case["factor"] == pytest.approx(factor, rel=1e-9)
    assert case["static_factor"] == pytest.approx(factor, rel=1e-7)
    if hinges:
        found = [(hinge["member"], hinge["at"]) for hinge in case["hinges"]]
        assert found == [(member, pytest.approx(at, abs=1e-6)) for member, at in hinges]


def test_a_hinge_forms_inside_a_tapered_cantilever():
    """The depth is 0.1 (1 + s) at s from the tip, so s / (1 + s)² is greatest at s = 1."""
    taper = {"shape": "rectangle", "b": 0.1, "h": 0.5, "h_end": 0.1}
    case = only_case(beam(["fixed"], [{"node": "B", "fy": -10}], taper, defaults={"yield_stress": 2e5}))
    assert case["factor"] == pytest.approx(2e5 * 0.1 * 0.2**2 / 4 / 10)
    assert [hinge["at"] for hinge in case["hinges"]] == [pytest.approx(3)]


def test_every_bar_that_must_yield_is_listed():
    case = only_case(three_bars())
    assert case["factor"] == pytest.approx(6.5)
    assert case["yielded"] == ["A", "B", "C"]
    assert case["shape"]["O"] == pytest.approx({"ux": 0, "uy": -1})


def test_a_space_truss():
    feet = {"A": [3, 0, 0], "B": [-3, 0, 0], "C": [0, 3, 0], "D": [0, -3, 0]}
    tent = {
        "defaults": {"Np": 100},
        "nodes": {"T": [0, 0, 4], **feet},
        "members": {name: ["T", name] for name in feet},
        "supports": dict.fromkeys(feet, "pin"),
        "loads": [{"node": "T", "fz": -10}],
    }
    assert only_case(tent)["factor"] == pytest.approx(4 * 0.8 * 100 / 10)


def test_a_hanging_bar_yields_at_its_top():
    hanger = beam(["pin", {"fix": "ux"}], nodes={"A": [0, 4], "B": [0, 0]}, type="truss", defaults={"Np": 100})
    assert only_case(hanger)["factor"] == pytest.approx(100 / 40)


def test_a_slack_brace_takes_no_work():
    tables = portal(downwards=0, base="pin")
    rod = {"type": "bar", "Np": 50, "only": "tension"}
    tables["members"] |= {"AC": {"start": "A", "end": "C", **rod}, "BD": {"start": "B", "end": "D", **rod}}
    case = only_case(tables)
    assert case["factor"] == pytest.approx((200 / 4 + 50 * 8 / sqrt(80)) / 30)
    assert (case["yielded"], case["slack"]) == (["AC"], ["BD"])


def test_a_spring_between_nodes_never_yields():
    tables = beam(["fixed"], nodes={"A": [0, 0], "B": [4, 0], "G": [4, 0]})
    tables["members"]["prop"] = {"start": "B", "end": "G", "type": "spring", "ky": 2}
    tables["supports"]["G"] = "fixed"
    assert only_case(tables)["factor"] == pytest.approx(PROPPED)


def test_a_combination_with_sway():
    loads = [{"case": "dead", "node": "B C", "fy": -100}]
    found = collapsed(portal(loads=loads, combinations={"ULS": {"dead": 1.5, "sway_x": 0.01}}))
    assert found.factors == {"dead": np.inf, "ULS": pytest.approx(400 / (3 * 4))}


def test_the_section_and_the_steel_give_the_strength_in_any_units():
    """An IPE 300 has a plastic modulus of 628.4 cm³."""
    case = only_case(
        beam(
            SIMPLE,
            nodes={"A": [0, 0], "B": [4000, 0]},
            defaults={"section": "IPE 300", "material": "S355"},
            units={"length": "mm", "force": "N", "moment": "kN*m"},
        )
    )
    assert case["factor"] == pytest.approx(0.6284 * 355 / 20, rel=1e-3)
    assert case["hinges"][0]["moment"] == pytest.approx(0.6284 * 355, rel=1e-3)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_sizes_of_loads_and_strengths_do_not_matter(scale):
    assert only_case(beam(loads=[UDL | {"wy": -10 * scale}]))["factor"] == pytest.approx(PROPPED / scale)
    assert only_case(portal(rafter={"Mp": 1e9}, downwards=40 * min(scale, 1)))["factor"] == pytest.approx(400 / 120)

"""Buckling lengths against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.studies.design.frames import EI, designed, frame, length_for, length_of, portal
from trussfe.studies.design.lengths import frame_modes

COLUMN = {"A": [0, 0], "B": [0, 5]}
IN_TWO = {"A": [0, 0], "M": [0, 4], "B": [0, 8]}


def pressed(load=10):
    return [{"node": "B", "fy": -load}]


@pytest.mark.parametrize(
    ("supports", "factor"),
    [
        ({"A": "pin", "B": ["ux"]}, 1),
        ({"A": "fixed", "B": ["ux"]}, 0.6992),
        ({"A": "fixed", "B": ["ux", "rz"]}, 0.5),
        ({"A": "fixed", "B": ["rz"]}, 1),
        ({"A": "pin", "B": ["rz"]}, 2),
        ({"A": "fixed"}, 2),
    ],
)
def test_the_cases_of_euler(supports, factor):
    assert length_of(designed(frame(COLUMN, "AB", supports, pressed())), "AB") == pytest.approx(5 * factor, rel=1e-3)


def test_a_cantilever_keeps_twice_its_length_near_its_critical_load():
    assert length_of(designed(frame(COLUMN, "AB", {"A": "fixed"}, pressed(500))), "AB") == pytest.approx(10, rel=1e-4)


def test_a_cantilever_on_a_spring():
    u = brentq(lambda u: u * np.tan(u) - 1000 * 5 / EI, 0.01, 1.5)
    design = designed(frame(COLUMN, "AB", {"A": {"fix_x": 1, "fix_y": 1, "krz": 1000}}, pressed()))
    assert length_of(design, "AB") == pytest.approx(np.pi * 5 / u, rel=1e-3)


def with_spring(share):
    """Of the stiffness that makes a column of 8 buckle in two half waves."""
    stiffness = share * 2 * np.pi**2 * EI / 4**3
    u = brentq(lambda u: 2 * u**2 * EI / 4**3 / (1 - np.tan(u) / u) - stiffness, 1.58, 4)
    return {"A": "pin", "B": ["ux"], "M": {"kx": stiffness}}, np.pi * 4 / min(u, np.pi)


@pytest.mark.parametrize(("share", "load"), [(0.05, 10), (0.5, 1200), (0.95, 10), (1.5, 1200)])
def test_a_column_with_a_spring_at_its_middle(share, load):
    supports, length = with_spring(share)
    assert length_of(designed(frame(IN_TWO, "AM MB", supports, pressed(load))), "AM") == pytest.approx(length, rel=1e-3)


@pytest.mark.parametrize(
    ("base", "chart"), [("pin", lambda u, G: u * np.tan(u) - 6 / G), ("fixed", lambda u, G: np.tan(u) + u * G / 6)]
)
def test_a_stiff_portal_has_the_sway_length_of_the_alignment_chart(base, chart):
    u = brentq(chart, *((0.1, 1.57) if base == "pin" else (1.58, 3.14)), args=(6 / 4,))
    assert length_of(designed(portal(10, base)), "AB") == pytest.approx(np.pi * 4 / u, rel=3e-3)


def test_a_braced_portal_has_the_length_of_the_alignment_chart():
    data = portal(10)
    data["supports"]["B"] = ["ux"]
    u = brentq(lambda u: u**2 * (6 / 4) / 2 + 1 - u / np.tan(u), 3.15, 4.49)
    assert length_of(designed(data), "AB") == pytest.approx(np.pi * 4 / u, rel=3e-3)


def test_the_load_of_a_leaning_column_counts_and_it_keeps_its_own_length():
    nodes = {**COLUMN, "C": [3, 5], "D": [3, 0]}
    members = {"AB": {}, "BC": {"type": "bar"}, "DC": {"type": "bar"}}
    design = designed(frame(nodes, members, {"A": "fixed", "D": "pin"}, [*pressed(5), {"node": "C", "fy": -15}]))
    u = brentq(lambda u: np.tan(u) / u - (1 + 1 / 3), 0.1, 1.5)
    assert length_of(design, "AB") == pytest.approx(np.pi * 5 / u, rel=1e-3)
    assert length_of(design, "DC") == pytest.approx(5)


def test_a_lightly_loaded_member_gets_no_length_from_the_mode_of_another():
    loads = [{"node": "M", "fy": -1000}, *pressed(1)]
    design = designed(frame(IN_TWO, "AM MB", {"A": "pin", "M": ["ux"], "B": ["ux"]}, loads))
    assert length_of(design, "MB") == pytest.approx(4, rel=1e-3)
    assert length_of(design, "AM") == pytest.approx(np.pi * 4 / 3.7264, rel=2e-3)


def chord_on_springs(count=24, modulus=150):
    """As the top chord of a pony truss on its U-frames. Returns the model and Engesser's load."""
    nodes = {f"n{node}": [2 * node, 0] for node in range(count + 1)}
    members = {f"m{node}": {"start": f"n{node}", "end": f"n{node + 1}"} for node in range(count)}
    supports = {name: {"ky": 2 * modulus} for name in nodes} | {"n0": "pin", f"n{count}": ["uy"]}
    return frame(nodes, members, supports, [{"node": f"n{count}", "fx": -800}]), 2 * np.sqrt(modulus * EI)


@pytest.mark.parametrize("all_modes", [700, 0])
def test_a_chord_on_soft_springs_has_the_length_of_engesser_all_along(all_modes, monkeypatch):
    monkeypatch.setattr(frame_modes, "ALL_MODES", all_modes)
    data, load = chord_on_springs()
    design = designed(data)
    lengths = [length_of(design, member) for member in list(design.members)[:12:2]]
    assert lengths == pytest.approx([length_for(load)] * 6, rel=0.04)


def test_a_strut_on_a_bed_has_the_length_of_its_waves():
    members = {"AB": {"foundation": 500}}
    data = frame({"A": [0, 0], "B": [40, 0]}, members, {"A": "pin", "B": "roller"}, [{"node": "B", "fx": -500}])
    assert length_of(designed(data), "AB") == pytest.approx(length_for(2 * np.sqrt(500 * EI)), rel=0.01)


def test_an_arm_on_a_cantilever_tips_with_it():
    design = designed(frame(COLUMN, {"AB": {"offset_end": [0, -1]}}, {"A": "fixed"}, pressed()))
    u = brentq(lambda u: u * np.tan(u) - 4 / 1, 0.1, 1.57)
    assert length_of(design, "AB") == pytest.approx(np.pi * 4 / u, rel=1e-3)


def test_a_circular_arch_under_pressure():
    half_angle = np.pi / 3
    angles = np.linspace(-half_angle, half_angle, 25)
    nodes = {f"n{node}": [10 * np.sin(angle), 10 * np.cos(angle)] for node, angle in enumerate(angles.tolist())}
    members = {f"m{node}": {"start": f"n{node}", "end": f"n{node + 1}"} for node in range(24)}
    loads = [{"node": name, "fx": -x, "fy": -y} for name, (x, y) in nodes.items()]
    design = designed(frame(nodes, members, {"n0": "pin", "n24": "pin"}, loads))
    longest = max(length_of(design, member) for member in ("m3", "m5", "m7"))
    assert longest == pytest.approx(10 * half_angle, rel=0.05)  # about half of its length


def test_a_space_column_has_a_length_for_each_axis_and_its_braces_count():
    data = frame(
        {"A": [0, 0, 0], "B": [0, 0, 6]},
        "AB",
        {"A": ["ux", "uy", "uz", "rz"], "B": ["ux", "uy", "rz"]},
        [{"node": "B", "fz": -100}],
        lateral_restraints=[{"member": "AB", "flange": "both", "every": 2}],
    )
    design = designed(data)
    assert [length_of(design, "AB", axis) for axis in ("major", "minor")] == pytest.approx([6, 2], rel=1e-3)


def test_a_braced_cantilever_in_space_is_no_storey_that_sways():
    braces = [{"member": "AB", "flange": "both"}]
    nodes = {"A": [0, 0, 0], "B": [0, 0, 6]}
    design = designed(frame(nodes, "AB", {"A": "fixed"}, [{"node": "B", "fz": -100}], lateral_restraints=braces))
    assert length_of(design, "AB") == pytest.approx(12, rel=1e-3)
    assert list(design.members["AB"].checks) == ["compression"]


def test_a_stated_length_replaces_that_of_the_mode():
    design = designed(frame(COLUMN, {"AB": {"buckling_length_major": 7}}, {"A": "fixed"}, pressed()))
    assert length_of(design, "AB") == pytest.approx(7)

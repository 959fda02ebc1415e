"""Critical load factors, against closed forms and finely cut textbook elements."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import jv

import trussfe
from tests.analysis.statics.test_frame_properties import split_load
from tests.support.columns import EI, EULER, L, column, split_in_two
from tests.support.fine_mesh import add_floor, drop_shear_areas, extrapolated
from tests.support.models import random_frame, random_span_loads, soften
from trussfe.analysis.eigen.search import ModeSearch


def buckled(tables, count=1):
    return trussfe.buckle(trussfe.load(tables), count)


def factors(tables, count=1):
    return buckled(tables, count).factors["default"]


def root(function, low, high):
    return brentq(function, low, high, xtol=1e-14)


TAN_X_IS_X = root(lambda x: np.tan(x) - x, 4.4, 4.6)
ON_A_SPRING = root(lambda x: x * np.tan(x) - 700 * L / EI, 0.1, 1.5) ** 2 * EI / L**2
SHEARING = {"G": 1000, "Asy": 3}
COLUMNS = {
    "pinned": (column("pin", "ux"), EULER * np.array([1, 4, 9])),
    "cantilever": (column("fixed"), EULER * np.array([1, 9, 25]) / 4),
    "clamped": (column("fixed", "ux rz"), [4 * EULER, 4 * TAN_X_IS_X**2 * EI / L**2, 16 * EULER]),
    "propped": (column("fixed", "ux"), [TAN_X_IS_X**2 * EI / L**2]),
    "pinned by releases": (column("fixed", "ux rz", member={"release_start": "pin", "release_end": "pin"}), [EULER]),
    "guided by a release": (column("fixed", "ux rz", member={"release_end": "uy"}), [EULER, 4 * EULER]),
    "on a spring support": (column({"fix": "pin", "krz": 700}), [ON_A_SPRING]),
    "on a semi-rigid end": (column("fixed", member={"krz_start": 700}), [ON_A_SPRING]),
    "with shear, by Engesser": (
        column("pin", "ux", member=SHEARING),
        [1 / (1 / (n * EULER) + 1 / 3000) for n in (1, 4)],
    ),
    "axially rigid": (column("fixed", member={"EA": "rigid"}), [EULER / 4, 9 * EULER / 4]),
    "under its own weight": (
        column("fixed", loads=[{"member": "AB", "wy": -1}]),
        [(1.5 * root(lambda x: jv(-1 / 3, x), 1, 3)) ** 2 * EI / L**3],
    ),
    "loaded part of the way up": (column("fixed", loads=[{"member": "AB", "fy": -1, "at": 0.1 * L}]), [25 * EULER]),
    "heated": (
        column("pin", "pin", loads=[{"member": "AB", "dT": 1}], member={"alpha": 1e-9}),
        [EULER],
    ),
    "settling": (column("pin", "pin", loads=[{"node": "B", "uy": -L / 1e9}]), [EULER]),
}


@pytest.mark.parametrize("name", COLUMNS)
def test_one_element_gives_the_continuous_column(name, back_end):
    tables, expected = COLUMNS[name]
    modes = buckled(tables, len(expected)).to_dict()["cases"]["default"]["modes"]
    assert [mode["factor"] for mode in modes] == pytest.approx(expected, rel=1e-8)
    for mode, exact in zip(modes, expected, strict=True):
        assert abs(mode["factor"] / exact - 1) <= mode["error"] < 1e-5
        assert mode["members"] == ["AB"]


def test_thirty_modes_of_one_member():
    assert factors(column("pin", "ux"), 30) == pytest.approx(EULER * np.arange(1, 31) ** 2, rel=1e-7)


def test_a_rigid_bar_on_a_spring_has_one_mode():
    found = buckled(column({"fix": "pin", "krz": 700}, member={"EI": "rigid", "EA": "rigid"}), 3)
    assert found.factors["default"] == pytest.approx([700 / L], rel=1e-8)
    assert "fewer than 3" in found.notes[-1]


def test_roordas_frame():
    frame = {
        "type": "frame",
        "defaults": {"EI": 1, "EA": "rigid"},
        "nodes": {"A": [0, 0], "B": [0, 1], "C": [1, 1]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
        "supports": {"A": "pin", "C": "pin"},
        "loads": [{"node": "B", "fy": -1}],
    }
    exact = root(lambda x: np.tan(x) - 3 * x / (3 + x * x), 3.2, 4.4) ** 2
    [mode] = buckled(frame).to_dict()["cases"]["default"]["modes"]
    assert mode["factor"] == pytest.approx(exact, rel=1e-8) and mode["members"] == ["AB"]


def test_a_slender_tie_in_tension_does_not_hide_the_mode():
    """Above the load the member is a taut string, whose pull makes up for a part of the push."""
    frame = {
        "type": "frame",
        "defaults": {"EA": 1e6},
        "nodes": {"A": [0, 0], "B": [0, 1], "C": [0, 5]},
        "members": {"AB": {"start": "A", "end": "B", "type": "bar"}, "BC": {"start": "B", "end": "C", "EI": 1e-6}},
        "supports": {"A": "pin", "B": {"kx": 30}, "C": "pin"},
        "loads": [{"node": "B", "fy": -1}],
    }
    assert factors(frame) == pytest.approx([30 / (0.8 / 1 - 0.2 / 4)], rel=1e-7)


def test_equal_columns_give_every_repeated_mode():
    count = 7
    tables = {
        "type": "frame",
        "defaults": {"EI": EI, "EA": 1e9},
        "nodes": {f"{end}{n}": [n, height] for n in range(count) for end, height in (("A", 0), ("B", L))},
        "members": [[f"A{n}", f"B{n}"] for n in range(count)],
        "supports": {f"A{n}": "fixed" for n in range(count)},
        "loads": [{"node": "B*", "fy": -1}],
    }
    assert factors(tables, count + 1) == pytest.approx([EULER / 4] * count + [9 * EULER / 4], rel=1e-8)


def test_the_count_finds_a_mode_that_the_search_missed(monkeypatch):
    """The first searches start from loads on one column only, so they cannot reach the weaker one."""
    tables = {
        "type": "frame",
        "defaults": {"EA": 1e9},
        "nodes": {"A": [0, 0], "B": [0, L], "C": [1, 0], "D": [1, L]},
        "members": [{"start": "A", "end": "B", "EI": EI}, {"start": "C", "end": "D", "EI": EI / 2}],
        "supports": {"A": "fixed", "C": "fixed"},
        "loads": [{"node": "B D", "fy": -1}],
    }
    noise, verify, blind = ModeSearch._noise, ModeSearch.verify_count, [True]

    def on_one_column(search):
        loads = noise(search)
        loads[6:] *= not blind
        return loads

    def counted(search):
        assert search.values[0] == pytest.approx(EULER / 4)
        blind.clear()
        verify(search)

    monkeypatch.setattr(ModeSearch, "_noise", on_one_column)
    monkeypatch.setattr(ModeSearch, "verify_count", counted)
    assert factors(tables) == pytest.approx([EULER / 8], rel=1e-6)


def two_bars(**properties):
    return {
        "type": "truss",
        "defaults": {"E": 1000, "A": 1, **properties},
        "nodes": {"A": [0, 0], "B": [4, 3], "C": [8, 0]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
        "supports": {"A": "pin", "C": "pin"},
        "loads": [{"node": "B", "fy": -1.2}],
    }


def test_a_truss_gives_way_at_its_joints_and_warns_of_its_bars():
    found = buckled(two_bars(), 3)
    assert found.factors["default"] == pytest.approx([1000 * 9 / 16, 1000 * 16 / 9], rel=1e-9)
    assert "bars AB and BC between the pins" in found.warnings[0]


def test_a_bar_with_an_inertia_buckles_between_its_pins():
    found = buckled(two_bars(I=0.01), 3)
    assert found.factors["default"] == pytest.approx(np.pi**2 * 10 / 25 * np.array([1, 1, 4]), rel=1e-12)
    assert not found.warnings and not found.shapes["default"].any()


def test_tension_alone_gives_no_mode():
    assert buckled(column("fixed", loads=[{"node": "B", "fy": 1}])).to_dict()["cases"]["default"]["modes"] == []


def test_the_shape_of_a_cantilever_is_a_quarter_wave():
    assert buckled(column("fixed")).shapes["default"][0, 1] == pytest.approx([1, 0, -np.pi / (2 * L)], abs=1e-6)


def test_a_slack_rod_is_left_out():
    """A storey of height h and sway stiffness k buckles under a total load of k h."""
    tables = {
        "defaults": {"EA": "rigid"},
        "nodes": {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"], "DC": ["D", "C"]}
        | {ends: {"start": ends[0], "end": ends[1], "EA": 1000, "only": "tension"} for ends in ("AC", "DB")},
        "supports": {"A": "pin", "D": "pin"},
        "loads": [{"node": "B", "fx": 1e-4}, {"node": "B C", "fy": -1}],
    }
    case = buckled(tables).to_dict()["cases"]["default"]
    assert case["slack"] == ["DB"]
    assert case["modes"][0]["factor"] == pytest.approx(1000 / 5 * 0.8**2 * 3 / 2, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_random_frames_agree_with_a_fine_mesh(seed):
    rng = np.random.default_rng(seed)
    frame = random_frame(rng, 2 + seed % 2)
    if seed > 1:
        soften(rng, frame)
        drop_shear_areas(frame)
    if seed > 3:
        add_floor(frame)
    assert factors(frame, 2) == pytest.approx(extrapolated(frame, lambda mesh: mesh.factors(2), 5), rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_splitting_a_member_changes_nothing_beyond_the_estimated_error(seed):
    rng = np.random.default_rng(seed)
    frame = random_frame(rng, 2 + seed % 2)
    soften(rng, frame)
    frame["loads"] += random_span_loads(rng, frame)
    split = split_in_two(frame, frame["members"][rng.integers(9)], rng.uniform(0.1, 0.9), split_load)
    before, after = (buckled(tables, 3).to_dict()["cases"]["default"]["modes"] for tables in (frame, split))
    for whole, cut in zip(before, after, strict=True):
        assert abs(whole["factor"] / cut["factor"] - 1) <= whole["error"] + cut["error"] < 1e-4

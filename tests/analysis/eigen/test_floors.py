"""Diaphragms in buckling, second order and vibration."""

import numpy as np
import pytest

import trussfe
from tests.analysis.statics.test_diaphragms import CORNERS, EI, TOPS, H, storey
from tests.support import assert_close, solved

THRUST, ARM, TWISTING = 100.0, 5.0, 1000.0


def pushed_floor(angle=0.0, thrust=THRUST, **changes):
    """A floor on one core and a leaning post, pushed towards the core."""
    x, y = np.cos(angle), np.sin(angle)
    return {
        "type": "frame",
        "defaults": {"EA": 1e7, "EI": 1e5, "EIy": 1e5, "GJ": 3 * TWISTING},
        "nodes": {"A": [0, 0, 0], "B": [0, 0, 3], "P": [ARM * x, ARM * y, 0], "Q": [ARM * x, ARM * y, 3]},
        "members": {"core": ["A", "B"], "post": {"start": "P", "end": "Q", "type": "bar"}},
        "supports": {"A": "fixed", "P": "pin"},
        "diaphragms": {"roof": "z=3"},
        "loads": [{"node": "Q", "fx": -thrust * x, "fy": -thrust * y}, {"node": "B", "mz": 1}],
    } | changes


def lowest_factor(tables):
    return trussfe.buckle(trussfe.load(tables), 1).factors["default"][0]


@pytest.mark.parametrize("angle", [0, 2.1])
def test_a_thrust_turns_a_floor_about_its_core(angle):
    case = trussfe.buckle(trussfe.load(pushed_floor(angle)), 1).to_dict()["cases"]["default"]
    assert case["modes"][0]["factor"] == pytest.approx(TWISTING / (THRUST * ARM))
    assert case["modes"][0]["members"] == ["core"]


def test_a_linear_analysis_sees_that_it_is_near():
    assert "buckles at 2 times the loads" in " ".join(solved(pushed_floor()).notes)


@pytest.mark.parametrize(("thrust", "back_end"), [(THRUST, "dense"), (1.9 * THRUST, "scipy"), (-THRUST, "scipy")])
def test_a_thrust_magnifies_the_turn_in_second_order_and_a_pull_lessens_it(thrust, back_end, monkeypatch):
    monkeypatch.setenv("TRUSSFE_BACKEND", back_end)
    results = solved(pushed_floor(thrust=thrust, analysis="second-order"))
    assert results.displacements[0, 1, 5] == pytest.approx(1 / (TWISTING - thrust * ARM))


@pytest.mark.parametrize("kind", ["truss", "frame"])
def test_a_floor_in_a_plane_tilts_as_a_rigid_bar_does(kind):
    tables = {
        "type": kind,
        "nodes": {"A": [0, 3], "P": [ARM, 0], "Q": [ARM, 3], "W": [-1, 3]},
        "members": [{"start": a, "end": b, "type": "bar", "EA": 600} for a, b in ("PQ", "WA")],
        "supports": {"A": "pin", "P": "pin", "W": "pin"},
        "diaphragms": {"roof": ["A", "Q"]},
        "loads": [{"node": "Q", "fx": -THRUST}],
    }
    assert lowest_factor(tables) == pytest.approx(600 / 3 * ARM / THRUST)


def test_a_node_in_the_middle_of_a_floor_beam_changes_no_factor():
    def portal(*beams):
        members = [
            {"start": a, "end": b, "group": "beams" if a + b in beams else None} for a, b in ("AB", "DC", *beams)
        ]
        nodes = {"A": [0, 0], "B": [0, 3], "C": [8, 3], "D": [8, 0]} | ({"M": [3, 3]} if len(beams) > 1 else {})
        tables = {"type": "frame", "defaults": {"EA": 1e6, "EI": EI}, "nodes": nodes, "members": members}
        loads = [{"member": "beams", "wy": -10}]
        return tables | {"supports": {"y=0": "fixed"}, "diaphragms": {"roof": "y=3"}, "loads": loads}

    assert lowest_factor(portal("BM", "MC")) == pytest.approx(lowest_factor(portal("BC")), rel=1e-6)


def test_the_floor_of_a_space_truss_buckles_as_a_triangle_of_rigid_bars_does():
    tops = {"a": [0, 0, 3], "b": [5, 1, 3], "c": [1, 4, 3]}
    nodes = tops | {name.upper(): [x, y, 0] for name, (x, y, _) in tops.items()}
    legs = [{"start": a, "end": b, "EA": 900} for a, b in ("Aa", "Bb", "Cc", "Ab", "Bc", "Ca")]
    loads = [{"node": "b", "fx": -5, "fy": -1}, {"node": "a", "fx": 5, "fy": 2}]
    tables = {"nodes": nodes, "members": legs, "supports": {"z=0": "pin"}, "loads": loads}
    links = [{"start": a, "end": b, "EA": "rigid"} for a, b in ("ab", "bc", "ca")]
    expected = lowest_factor(tables | {"members": legs + links})
    assert lowest_factor(tables | {"diaphragms": {"roof": "z=3"}}) == pytest.approx(expected, rel=1e-6)


def with_slender_beams(**changes):
    """The beams are pinned, and weak sideways."""
    tables = storey(**changes)
    pinned = {"release_start": "pin", "release_end": "pin", "EI": 1e6, "EIy": 1.0}
    for start, end in zip(CORNERS, "bcda", strict=True):
        tables["members"].append({"id": start + end, "start": f"{start}1", "end": f"{end}1", **pinned})
    return tables


def test_beams_do_not_flap_inside_the_floor():
    loads = [{"member": beam, "wz": -15} for beam in ("ab", "bc", "cd", "da")]
    model = trussfe.load(with_slender_beams(loads=loads, masses={"default": 1}, gravity=10))
    sway = np.sqrt(4 * 3 * EI / H**3 / (20 * 1.5)) / (2 * np.pi)
    assert trussfe.modes(model, 2).frequencies == pytest.approx([sway, sway], rel=1e-6)


def with_a_node_in_a_beam(first_part, floor=TOPS):
    """The modes. All the mass is on the beam `ab`, which starts at that node."""
    loads = [{"member": "ab", "wz": -15}]
    tables = with_slender_beams(loads=loads, masses={"default": 1}, gravity=10, diaphragms={"roof": floor})
    tables["nodes"]["m"] = [0.3, 0, H]
    tables["members"][4] |= {"start": "m", "release_start": None}
    tables["members"].append({"id": "am", "start": "a1", "end": "m", **first_part})
    return trussfe.modes(trussfe.load(tables), 1)


def test_a_floor_holds_a_beam_through_a_rigid_joint_zone():
    expected = with_a_node_in_a_beam({"type": "rigid"}, floor=[*TOPS, "m"]).frequencies
    assert with_a_node_in_a_beam({"type": "rigid"}).frequencies == pytest.approx(expected, rel=1e-6)


def test_a_note_names_a_beam_that_swings_because_its_node_is_not_in_the_floor():
    loose, held = with_a_node_in_a_beam({}), with_a_node_in_a_beam({}, floor=[*TOPS, "m"])
    assert "mode 1 is a sideways swing of member ab," in " ".join(loose.notes)
    assert held.frequencies[0] > 10 * loose.frequencies[0]
    assert not held.notes


def test_a_beam_that_is_too_long_buckles_upwards_and_not_inside_the_floor():
    tables = with_slender_beams(loads=[{"member": "ab", "too_long": 0.003}])
    assert lowest_factor(tables) == pytest.approx(np.pi**2 * 1e6 / 6**2 / (2e6 * 0.003 / 6), rel=1e-5)


def test_a_node_in_such_a_beam_does_not_hold_it_up():
    loads = [{"member": "ab", "too_long": 0.002}, {"member": "am", "too_long": 0.001}]
    tables = with_slender_beams(loads=loads, diaphragms={"roof": "z=3"})
    tables["nodes"]["m"] = [2, 0, H]
    whole = tables["members"].pop(4)
    tables["members"] += [whole | {"start": "m", "release_start": None}, whole | {"id": "am", "end": "m"}]
    tables["members"][-1]["release_end"] = None
    assert lowest_factor(tables) == pytest.approx(np.pi**2 * 1e6 / 6**2 / (2e6 * 0.003 / 6), rel=1e-5)


def braced(floor):
    nodes = {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0], "E": [8, 3], "F": [8, 0]}
    members = {name: list(name) for name in ("AB", "DC", "FE", "BC", "CE", "DB")}
    tables = {"defaults": {"EA": 1e6}, "nodes": nodes, "members": members, "supports": {"y=0": "pin"}}
    return solved(tables | {"diaphragms": {"roof": floor}, "loads": [{"node": "E", "fx": 10}]})


def test_a_note_says_that_a_floor_takes_the_force_of_a_beam_beside_a_brace():
    [note] = braced(["B", "C", "E"]).notes
    assert "push along member BC," in note
    advised = braced(["C", "E"])
    assert not advised.notes
    assert_close(advised.solution.forces[3], [10])


def test_a_frame_without_braces_gets_no_such_note():
    assert not solved(with_slender_beams()).notes

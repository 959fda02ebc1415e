"""Wheels on a surface, against closed forms and against static solves with the wheels' shares typed in."""

from itertools import pairwise

import numpy as np
import pytest

import trussfe

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

BAYS = [0, 3, 6, 9]
WIDTH = 3
STRAIGHT = [[0, 1.2, 0], [9, 1.2, 0]]
BENT = [[0.5, 1, 0], [5, 2, 0], [8.5, 1.5, 0]]


def deck(**row):
    """Two girders, L and R, with cross-beams C between them."""
    members = {f"C{bay}": {"start": f"L{bay}", "end": f"R{bay}"} for bay in range(4)}
    members |= {f"L{bay}{bay + 1}": {"start": f"L{bay}", "end": f"L{bay + 1}"} for bay in range(3)}
    members |= {f"R{bay}{bay + 1}": {"start": f"R{bay + 1}", "end": f"R{bay}"} for bay in range(3)}
    return {
        "type": "frame",
        "defaults": {"E": 2e8, "G": 8e7, "A": 0.01, "I": 2e-4, "Iy": 1e-4, "J": 1e-4},
        "nodes": {f"{side}{bay}": [x, y, 0] for side, y in (("L", 0), ("R", WIDTH)) for bay, x in enumerate(BAYS)},
        "members": members,
        "supports": {"x=0": "fixed", "x=9": ["uz"]},
        "moving": [
            {"case": "van", "surface": "z=0", "spanning": "x", "track": 1.3, "path": STRAIGHT, "axles": 1} | row
        ],
    }


def wheels(path, s):
    """Their places on plan; none if the axle is off the path."""
    corners = np.array(path, float)[:, :2]
    for start, end in pairwise(corners):
        length = np.linalg.norm(end - start)
        if 0 <= s <= length:
            x, y = (end - start) / length
            return [start + s * np.array([x, y]) + side * 0.65 * np.array([-y, x]) for side in (-1, 1)]
        s -= length
    return []


def typed(x, y, force, spanning):
    """The rows of loads for one wheel."""
    bay = min(int(x // 3), 2)
    x -= BAYS[bay]
    feet = [(f"C{bay}", y), (f"C{bay + 1}", y), (f"L{bay}{bay + 1}", x), (f"R{bay}{bay + 1}", 3 - x)]
    shares = {"x": [1 - x / 3, x / 3, 0, 0], "y": [0, 0, 1 - y / 3, y / 3]}.get(spanning)
    rows = []
    if spanning == "both":
        nearest = np.argmin([x, 3 - x, y, 3 - y])
        shares = np.eye(4)[nearest]
        shift = [(x, 0), (x - 3, 0), (0, y), (0, y - 3)][nearest]
        for side, across in ("L", -1), ("R", 1):
            for step, along in (0, -1), (1, 1):
                rows.append({"node": f"{side}{bay + step}", "fz": -force * (shift[0] * along + shift[1] * across) / 6})
    return rows + [{"member": m, "at": at, "fz": -force * share} for (m, at), share in zip(feet, shares, strict=True)]


def standing(row, positions):
    """A load case for each list of distances and axle loads."""
    source = deck()
    del source["moving"]
    source["loads"] = [{"case": f"p{case}", "node": "L0", "fz": 0} for case in range(len(positions))]
    for case, axles in enumerate(positions):
        for s, axle in axles:
            for x, y in wheels(row["path"], s):
                source["loads"] += [load | {"case": f"p{case}"} for load in typed(x, y, axle / 2, row["spanning"])]
    return trussfe.solve(trussfe.load(source))


def envelope(source):
    return trussfe.solve(trussfe.load(source)).to_dict()["envelope"]


def test_a_cross_beam_gets_the_moment_of_a_simple_beam_under_two_wheels():
    source = deck(path=[[-2, 1.5, 0.2], [11, 1.5, 0.2]], axles=[80, 40], spacings=[3])
    source["members"]["C1"] |= {"release_start": "pin", "release_end": "pin"}
    found = envelope(source)["extremes"]["C1"]
    assert found["Mz"]["max"] == pytest.approx(40 * (3 - 1.3) / 2)
    assert found["Vy"]["max"] == pytest.approx(40)
    assert found["Mz"]["max_position"][0]["s"] == pytest.approx(5)

    source["moving"][0] |= {"axles": None, "spacings": None, "lane": 10}
    assert envelope(source)["extremes"]["C1"]["Mz"]["max"] == pytest.approx(15 * (3 - 1.3) / 2)


@pytest.mark.parametrize("spanning", ["x", "y", "both"])
@pytest.mark.parametrize(("path", "tolerance"), [(STRAIGHT, 1e-9), (BENT, 1e-3)])
def test_influence_lines_agree_with_static_solves(spanning, path, tolerance):
    row = {"path": path, "spanning": spanning}
    places = np.linspace(0.13, 8.07, 12)
    static = standing(row, [[(s, 1)] for s in places])
    model = trussfe.load(deck(**row))
    for member, name, x in ("C1", "Mz", 1.1), ("R12", "Vy", 1.3), ("L12", "Mz", 2):
        expected = np.array([static.along(member, [x], f"p{case}")[name][0] for case in range(len(places))])
        found = trussfe.influence(model, None, f"{member}.{name}@{x}").at(places)
        assert found == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(("spanning", "path"), [("y", STRAIGHT), ("x", BENT)])
def test_the_envelope_is_the_worst_of_real_positions(spanning, path):
    row = {"path": path, "spanning": spanning}
    found = envelope(deck(**row, axles=[80, 40], spacings=[2]))["extremes"]
    for member in "C2", "R12":
        moment = found[member]["Mz"]
        [vehicle] = moment["max_position"]
        way = 1 if vehicle["towards"].startswith(f"({path[-1][0]},") else -1
        tried = [(vehicle["s"], way), *((s, way) for s in np.linspace(0.1, 10, 12) for way in (1, -1))]
        static = standing(row, [[(s, 80), (s - 2 * way, 40)] for s, way in tried])
        x = np.append(moment["max_at"], np.linspace(0, 3, 13))
        moments = np.array([static.along(member, x, f"p{case}")["Mz"] for case in range(len(tried))])
        assert moments[0, 0] == pytest.approx(moment["max"], rel=2e-3)
        assert moments.max() <= moment["max"] * 1.002


@pytest.mark.parametrize(
    ("spanning", "member", "x", "path"),
    [
        ("y", "L12", 1.3, BENT),
        ("y", "R12", 1.9, BENT),
        ("y", "L12", 1.31, [[0.5, 1.2, 0], [8.5, 1.3, 0]]),  # both wheels pass the section within one step
        ("both", "C1", 0.9, [[3.3, 0.2, 0], [3.1, 2.6, 0]]),
    ],
)
def test_the_shear_jumps_as_each_wheel_of_a_skew_axle_passes_the_section(spanning, member, x, path):
    row = {"path": path, "spanning": spanning}
    line = trussfe.influence(trussfe.load(deck(**row)), None, f"{member}.Vy@{x}")
    places = [s + side for s, _, _ in line.jumps for side in (-1e-6, 1e-6)]
    static = standing(row, [[(s, 1)] for s in places])
    shears = np.array([static.along(member, [x], f"p{case}")["Vy"][0] for case in range(len(places))])
    assert len(places) >= 4
    assert line.at(places) == pytest.approx(shears, abs=1e-6)

    moving = trussfe.solve(trussfe.load(deck(**row)))
    beam = np.array([moving.beam_ids.index(member)])
    least, greatest = moving.varying.along(moving.model.cases.names.index("van"), "Vy", beam, np.array([x]))
    assert (least[0], greatest[0]) == pytest.approx((shears.min(), shears.max()), abs=1e-5)


@pytest.mark.parametrize("spanning", ["x", "y", "both"])
def test_the_reactions_balance_the_wheels_with_arms_too(spanning):
    source = deck(spanning=spanning) | {"supports": {"L0": "fixed"}}
    source["members"]["C1"] |= {"offset_start": [0.1, 0.7, -0.2], "offset_end": [0, -0.2, -0.2]}
    source["members"]["L12"] |= {"offset_start": [0.5, 0.1, 0], "offset_end": [-0.4, 0.2, 0]}
    model = trussfe.load(source)
    s = np.linspace(0.1, 8.9, 23)
    for name, expected in ("fz", 1), ("mx", 1.2), ("my", -s):
        assert trussfe.influence(model, None, f"L0.{name}").at(s) == pytest.approx(expected, abs=1e-7)


def test_a_wheel_midway_between_two_girders_loads_both_alike():
    source = deck(spanning="both", track=0, path=[[0, 1.5, 0], [9, 1.5, 0]], member="L*, R*, C0, C3")
    reactions = envelope(source)["reactions"]
    assert reactions["L0"]["my"]["min"] == pytest.approx(reactions["R0"]["my"]["min"])


def test_the_nodes_of_a_centre_line_need_no_member():
    source = deck(path=["IN", "OUT"], axles=[2, 1], spacings=[1])
    source["nodes"] |= {"IN": [0, 1.2, 0], "OUT": [9, 1.2, 0]}
    assert trussfe.load(source).warnings == ()
    assert envelope(source)["reactions"]["L3"]["fz"]["max_position"][0]["towards"] == "OUT"


def test_a_skew_deck_takes_one_wheel_before_the_other():
    source = deck(path=[[-1, 1.5], [11, 1.5]]) | {"supports": {"L0": "fixed"}}
    for bay, x in enumerate(BAYS):
        source["nodes"][f"R{bay}"][0] = x + 1.5
    model = trussfe.load(source)
    assert "over a length of 1.3, only one wheel" in model.notes[-1]
    assert trussfe.influence(model, None, "L0.fz").at([1, 1.75, 5, 10.75, 11.5]) == pytest.approx([0, 0.5, 1, 0.5, 0])
    assert trussfe.load(deck()).notes == ()


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"track": 2.6}, r"a wheel at \(1.5, -0.1, 0\) is off the surface"),
        ({"path": [[0, 1.5, 0], [3, 1.5, 0], [9, -0.4, 0]]}, "is off the surface"),
        ({"path": [[0, 9, 0], [9, 9, 0]]}, "is off the surface"),
        ({"track": -1}, "make it positive"),
        ({"spanning": None}, "a surface needs spanning"),
        ({"surface": None, "spanning": None, "path": "y=0"}, "track belongs to a vehicle on a surface"),
        ({"path": "y=0"}, "list the points of the centre line"),
        ({"path": [[0, 1, 0], [0, 1, 2]]}, "at one place on plan"),
    ],
)
def test_a_faulty_row_is_refused(row, words):
    with pytest.raises(trussfe.ModelError, match=words):
        trussfe.load(deck(**row))

"""Loads on a run of members, and moments per length: splitting a member changes nothing."""

import json
import re
from itertools import pairwise

import numpy as np
import pytest

import trussfe
from tests.support import assert_close, default_case, run, solved

SECTION = {"EA": 1e5, "EI": 900, "EIy": 500, "GJ": 400, "GAy": 3000, "GAz": 2000, "alpha": 1e-5}


def random_loads(random, length, dimension):
    forces = "xyz"[:dimension]
    moments = "xyz" if dimension == 3 else "z"

    def values(names):
        return {name: random.uniform(-1, 1) for name in names}

    def stretch():
        return dict(zip(["from", "to"], sorted(random.uniform(0, length, 2).tolist()), strict=True))

    spread = [f"w{axis}{end}" for axis in forces for end in ("", "_end")]
    turning = [f"wm{axis}{end}" for axis in moments for end in ("", "_end")]
    at_point = [f"f{axis}" for axis in forces] + [f"m{axis}" for axis in moments]
    loads = [values(spread) | stretch() | {"axes": axes} for axes in ("global", "local", "projected")]
    for axes in "global", "local":
        loads.append(values(turning) | stretch() | {"axes": axes})
        loads.append(values(at_point) | {"at": random.uniform(0, length), "axes": axes})
    heat = ["dT", "dT_dy", "dT_dz"][:dimension]
    return [*loads, values(heat) | {"too_long": 1e-3}, {"fy": 1, "at": "L/2"}, {"wy": 1, "wy_end": 2}]


@pytest.mark.parametrize("seed", range(12))
def test_splitting_a_member_changes_nothing(seed):
    random = np.random.default_rng(seed)
    dimension = 2 + seed % 2
    tip = random.uniform(1, 3, dimension) * random.choice([-1, 1], dimension)
    shares = {"A": 0, "B": random.uniform(0.1, 0.4), "C": 0.5, "D": random.uniform(0.6, 0.9), "E": 1}
    loads = random_loads(random, float(np.linalg.norm(tip)), dimension)
    common = {"type": "frame", "defaults": SECTION, "supports": {"A": "fixed", "E": {"kx": 50, "ky": 70, "krz": 90}}}
    common["analysis"] = "second-order" if seed >= 10 else "linear"
    whole = common | {
        "nodes": {name: (tip * shares[name]).tolist() for name in "AE"},
        "members": {"AE": ["A", "E"]},
        "loads": [load | {"member": "AE"} for load in loads],
    }
    split = common | {
        "nodes": {name: (tip * share).tolist() for name, share in shares.items()},
        "members": {"".join(pair): list(pair[:: random.choice([-1, 1])]) for pair in pairwise(shares)},
        "loads": [load | {"between": ["A", "E"]} for load in loads],
    }
    expected = solved(whole)
    found = solved(split)
    assert_close(found.reactions, expected.reactions, 1e-6 if seed >= 10 else 1e-9)
    inside = expected.along("AE", np.linalg.norm(tip) * shares["B"])
    axes = expected.system.geometry.beam_axes[0]
    assert inside["dy"] == pytest.approx(axes[1, :dimension] @ found.displacements[0, 1, :dimension], rel=1e-6)


def beam(*loads, **changes):
    return {
        "type": "beam",
        "defaults": {"EI": 1000},
        "nodes": {"A": 0, "B": 4, "C": 10},
        "members": {"AB": ["A", "B"], "CB": ["C", "B"]},
        "supports": {"A": "pin", "C": "roller"},
        "loads": list(loads),
    } | changes


def reactions(tables):
    return [reaction["fy"] for reaction in default_case(tables)["reactions"].values()]


def test_distances_are_from_the_first_node():
    assert reactions(beam({"between": "C A", "at": 3, "fy": -10})) == pytest.approx([3, 7])
    assert reactions(beam({"between": "C A", "wy": 0, "wy_end": -6})) == pytest.approx([20, 10])


def test_an_exact_answer():
    tables = beam({"between": "A C", "from": 2, "wy": "-w"}, {"between": "A C", "wmz": "m"}, symbols=["w", "m"])
    case = trussfe.solve(trussfe.load(tables), exact=True).to_dict()["cases"]["default"]
    assert case["reactions"]["A"]["fy"] in ("16*w/5 + m", "m + 16*w/5", "(16*w + 5*m)/5")


@pytest.mark.parametrize("load", [{"wy": -2, "wy_end": -5, "wmz": 1}, {"at": 0.2, "fy": -3}, {"at": 4.1, "fy": -3}])
@pytest.mark.parametrize("axes", ["global", "local"])
def test_a_load_on_a_rigid_arm_reaches_its_node(load, axes):
    plain = beam({"between": "A C", "axes": axes, **load}, type="frame", defaults={"EA": 1e5, "EI": 1000})
    plain["nodes"] = {"A": [0, 0], "B": [4, 0], "C": [10, 0]}
    members = {
        "AB": {"start": "A", "end": "B", "offset_start": [0.3, 0], "offset_end": [-0.2, 0]},
        "CB": {"start": "C", "end": "B", "offset_start": [-0.5, 0], "offset_end": [0.4, 0]},
    }
    assert reactions(plain | {"members": members}) == pytest.approx(reactions(plain))


SQUARE = {
    "type": "frame",
    "defaults": {"EA": 1e5, "EI": 1000},
    "nodes": {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"], "DC": ["D", "C"], "AD": ["A", "D"]},
    "supports": {"A": "fixed"},
}


@pytest.mark.parametrize("way", [{"between": "A B C"}, {"between": "A C", "member": "AB BC"}])
def test_a_run_round_a_corner(way):
    reaction = default_case(SQUARE | {"loads": [way | {"at": 5, "fy": -1}]})["reactions"]["A"]
    assert reaction["mz"] == pytest.approx(2)


def test_a_run_crosses_a_spring():
    tables = beam({"between": "A C", "wy": -1}, nodes={"A": 0, "B": 4, "E": 4, "C": 10})
    tables["members"] |= {
        "CB": ["C", "E"],
        "joint": {"start": "B", "end": "E", "type": "spring", "ky": 1e5, "krz": 1e5},
    }
    assert reactions(tables) == pytest.approx([5, 5])


@pytest.mark.parametrize(
    ("load", "problem"),
    [
        ({"between": "A C", "wy": 1}, "more than one way"),
        ({"between": "A", "wy": 1}, "nodes at its two ends"),
        ({"between": "A Q", "wy": 1}, "no node"),
        ({"between": "A B A", "wy": 1}, "twice"),
        ({"between": "A C", "member": "AB", "wy": 1}, "no members of those"),
        ({"between": "A B C", "at": 8, "fy": 1}, "outside the run; give a distance from 0 to its length, 7"),
        ({"between": "A B", "node": "A", "fy": 1}, "both a node and a member"),
        ({"member": "AB", "mz": 1}, "use wmz per length"),
        ({"member": "AB", "wmx": 1}, "wmx cannot act on a plane frame"),
        ({"member": "AB", "wmz": 1, "axes": "projected"}, "cannot be projected"),
        ({"node": "B", "wmz": 1}, "belongs to a load on a member"),
        ({"member": "AB", "torque": 1}, "a torque is wmx"),
    ],
)
def test_refusals(load, problem):
    with pytest.raises(trussfe.ModelError, match=problem):
        trussfe.load(SQUARE | {"loads": [load]})


def test_a_cantilever_under_even_moments():
    """Shear strain adds nothing, as there is no shear force."""
    tables = {
        "type": "frame",
        "up": "y",
        "defaults": SECTION,
        "nodes": {"A": [0, 0, 0], "B": [3, 0, 0]},
        "members": {"AB": ["A", "B"]},
        "supports": {"A": "fixed"},
        "loads": [{"member": "AB", "wmx": 2, "wmy": 3, "wmz": 5}],
    }
    results = solved(tables)
    assert_close(
        results.displacements[0, 1], [0, 5 * 9 / 900, -3 * 9 / 500, 2 * 4.5 / 400, 3 * 4.5 / 500, 5 * 4.5 / 900]
    )
    inside = results.along("AB", 1)
    assert_close([inside[name] for name in ("Vy", "Vz", "T", "My", "Mz")], [0, 0, 4, -6, 10])


def test_the_working_has_the_fixed_end_forces_of_moments(tmp_path):
    """By integrating those of a couple, C b (2a - b)/L^2 and C a (2b - a)/L^2, with m = x over 1 < x < 3."""
    load = {"member": "AB", "from": 1, "to": 3, "wmz": 1, "wmz_end": 3}
    (tmp_path / "model.json").write_text(json.dumps(beam(load, supports={"A": "fixed", "C": "fixed"})))
    x = np.polynomial.Polynomial([0, 1])
    at_start = (x * (4 - x) * (3 * x - 4) / 16).integ(lbnd=1)(3)
    at_end = (x * x * (8 - 3 * x) / 16).integ(lbnd=1)(3)
    working = run("explain", tmp_path / "model.json").stdout
    results = [float(re.search(rf"{name} = c [^=]*=[^=]*= (\S+)", working)[1].rstrip(";")) for name in ("M_1", "M_2")]
    assert results == pytest.approx([at_start, at_end], rel=1e-3)

"""Naming several things at once."""

import fnmatch
import itertools

import numpy as np
import pytest

from tests.reading.common import assert_same, refusal
from trussfe import load
from trussfe.model import fits_pattern, matching

PORTAL = {
    "type": "frame",
    "units": {"length": "m", "force": "kN"},
    "parameters": {"span": "8 m"},
    "defaults": {"material": "S355", "section": "IPE 300"},
    "nodes": {"A": [0, 0], "B": {"x": 0, "y": 3, "group": "eaves"}, "C": [4, 6], "D": [8, 3], "E": [8, 0]},
    "members": {
        "AB": {"start": "A", "end": "B", "section": "he200b", "group": "left posts"},
        "BC": {"start": "B", "end": "C", "group": "roof left"},
        "CD": {"start": "C", "end": "D", "group": "roof"},
        "ED": {"start": "E", "end": "D", "section": "HEB 200"},
    },
    "supports": {"y=0": "pin"},
}


def loaded(*rows, **tables):
    return PORTAL | {"loads": list(rows)} | tables


@pytest.mark.parametrize(
    "cell, ids",
    [
        ("CD BC CD", "BC CD"),
        (["ED", "roof"], "BC CD ED"),
        ("left", "AB BC"),
        ("left posts", "AB"),
        (["left posts", "CD"], "AB CD"),
        ("HEB 200", "AB ED"),
        ("ipe300", "BC CD"),
        ("IPE 300 HEB 200", "AB BC CD ED"),
        ("*D", "CD ED"),
        ("*", "AB BC CD ED"),
        ("HEB*", "AB ED"),
        ("x=0", "AB"),
        ("x=span BC", "BC ED"),
    ],
)
def test_members_are_named(cell, ids):
    model = load(loaded({"member": cell, "wy": -2}))
    assert [model.members.ids[row] for row in model.loads.distributed.member] == ids.split()
    assert (model.loads.distributed.intensity[:, :, 1] == -2).all()


@pytest.mark.parametrize(
    "cell, ids",
    [
        ("eaves", "B"),
        ("y=3", "B D"),
        ("x=0 y=3", "B"),
        (["x=0", "y=3"], "A B D"),
        ("x=0 x=4", "A B C"),
        ("x = span/2", "C"),
        ("y=3000 mm", "B D"),
        ("y=3.000009", "B D"),
    ],
)
def test_nodes_are_named(cell, ids):
    model = load(loaded({"node": cell, "fx": 1}))
    assert [model.nodes.ids[row] for row in model.loads.forces.node] == ids.split()


def test_one_row_is_the_same_as_a_row_for_each():
    short = [{"member": "roof", "at": "L/5", "fy": "-2*L"}, {"node": "y=3", "fx": 1}, {"member": "AB", "wx": 3}]
    long = [
        *({"member": member, "at": 1, "fy": -10} for member in ("BC", "CD")),
        *({"node": node, "fx": 1} for node in "BD"),
        short[2],
    ]
    assert_same(load(loaded(*short)), load(loaded(*long, supports={"A": "pin", "E": "pin"})))


def test_an_id_wins_over_a_group_and_a_group_over_a_section():
    tables = {
        "nodes": [[0], [1], [2], [3]],
        "sections": {"s": {"A": 1}, "t": {"A": 2}},
        "members": {
            "a b": {"start": 1, "end": 2, "section": "s"},
            "a": {"start": 2, "end": 3, "section": "t", "group": "b s"},
            "b": {"start": 3, "end": 4, "section": "t"},
        },
    }
    for cell, rows in {"a b": [0], "b": [2], "s": [1], "t": [1, 2], "b a": [1, 2]}.items():
        assert load(tables | {"loads": [{"member": cell, "wx": 1}]}).loads.distributed.member.tolist() == rows


def test_long_list():
    chain = {"nodes": [[x] for x in range(301)], "members": [[n, n + 1] for n in range(1, 301)]}
    loads = load(chain | {"loads": [{"node": list(range(300, 0, -3)), "fx": 1}]}).loads
    assert loads.forces.node.tolist() == list(range(2, 300, 3))


def test_a_parameter_wins_over_the_length():
    model = load(loaded({"member": "roof", "at": "L/2", "fy": 1}, parameters={"L": "1 m"}))
    assert model.loads.points.at.tolist() == [0.5, 0.5]


@pytest.mark.parametrize(
    "row, words",
    [
        ({"member": "rof"}, "did you mean 'roof'"),
        ({"member": "AB XY"}, "no member 'XY'"),
        ({"member": "AB Q*"}, "no member matches 'Q*'"),
        ({"member": "y=3"}, "where there is no member"),
        ({"node": "y=3.0001"}, "where there is no node"),
        ({"node": "x=0 x=5"}, "where there is no node"),
        ({"node": "x=0 x=8 y=3"}, "two ways"),
        ({"node": "z=0"}, "no coordinate z"),
        ({"node": "x=wide"}, "neither a number nor a parameter"),
        ({"node": "*", "member": "*", "at": 1, "fy": 1}, "both a node and a member"),
        ({"member": "AB BC", "at": 4, "fy": 1}, "outside member 'AB'"),
        ({"node": "*", "wy": 1}, "belongs to a load on a member"),
        ({"node": "B", "fy": "L"}, "L"),
    ],
)
def test_one_mistake_gives_one_message(row, words):
    message = refusal(loaded({"fx": 0} | row))
    assert words in message and "\n" not in message


def test_limits_keep_their_scope_and_bounds():
    rows = [
        {"of": "deflection", "member": "roof", "case": "S*", "max": "L/250 + 2 mm"},
        {"of": "fy", "min": 0},
        {"of": "drift", "between": ["B", "D"], "min": 0, "max": 1},
    ]
    combinations = {"S1": {"default": 1}, "U": {"default": 2, "sway_x": 0.1}, "S2": {"default": 3}}
    units = PORTAL["units"] | {"displacement": "mm"}
    model = load(loaded({"node": "C", "fy": -1}, limits=rows, combinations=combinations, units=units))
    deflection, uplift, drift = model.limits
    assert deflection.max == pytest.approx((2, 4)) and deflection.members.tolist() == [1, 2]
    assert [model.loads.names[case] for case in deflection.cases] == ["S1", "S2"]
    assert [model.loads.names[case] for case in uplift.cases] == ["default", "S1", "U", "S2"]
    assert (uplift.min, uplift.max, drift.between, drift.max) == ((0, 0), None, (1, 3), (1, 0))


@pytest.mark.parametrize(
    "row, words",
    [
        ({"of": "N", "min": 2, "max": 1}, "never be met"),
        ({"of": "uy", "max": "L/200"}, "names no member"),
        ({"of": "deflection", "node": "B", "max": 1}, "name a member"),
        ({"of": "N", "between": "A B", "max": 1}, "between states"),
        ({"of": "drift", "between": "A B C", "max": 1}, "two nodes"),
        ({"of": "N", "case": "ULS*", "max": 1}, "no case matches"),
    ],
)
def test_wrong_limit(row, words):
    message = refusal(PORTAL | {"limits": [row]})
    assert words in message and "\n" not in message


def test_diaphragms():
    rows = [{"id": "floor", "node": "B"}, {"id": "base", "node": "y=0"}, {"id": "floor", "node": "y=3"}]
    found = load(PORTAL | {"diaphragms": rows}).diaphragms
    assert (found.names, found.diaphragm.tolist(), found.node.tolist()) == (
        ["floor", "base"],
        [0, 1, 1, 0],
        [1, 0, 4, 3],
    )
    assert "node 'B' is in the diaphragms 'a' and 'b'" in refusal(PORTAL | {"diaphragms": {"a": "y=3", "b": "B C"}})
    assert "only one node" in refusal(PORTAL | {"diaphragms": {"a": "C"}})


def test_patterns_agree_with_the_shells():
    random = np.random.default_rng(1)
    names = ["".join(letters) for size in range(5) for letters in itertools.product("ab", repeat=size)]
    for _ in range(100):
        pattern = "".join(random.choice(list("ab*"), random.integers(1, 6)))
        assert [fits_pattern(name, pattern) for name in names] == [fnmatch.fnmatchcase(n, pattern) for n in names]
    cases = ["dead", "ULS 1", "ULS 2"]
    assert [matching(text, cases) for text in ("ULS 2", "ULS *", "U* dead", "dead x")] == [[2], [1, 2], [0, 1, 2], []]


@pytest.mark.parametrize(
    ("place", "nodes"),
    [
        ("y>0", "BCD"),
        ("y >= 3 x < 8", "BC"),
        ("x>0 x<=span y<6000 mm", "DE"),
        ("x=0 x=8 y>0", "BD"),
        (["x<4", "y>3"], "ABC"),
        ("y>3.000001", "C"),
        ("y>=3.000001 A", "ABCD"),
    ],
)
def test_comparisons_in_a_place_all_hold(place, nodes):
    model = load(loaded({"node": place, "fx": 1}))
    assert "".join(model.nodes.ids[node] for node in model.loads.forces.node) == nodes


def test_places_with_comparisons_that_are_refused():
    assert load(loaded({"member": "y>=3 x<=4", "wy": -1})).loads.distributed.member.tolist() == [1]
    assert "where there is no node" in refusal(loaded({"node": "y>6", "fx": 1}))
    assert "write a place as in" in refusal(loaded({"node": "0<x<6", "fx": 1}))
    assert "read in two ways" in refusal(loaded({"node": "x=0 y>0 x=8 y>2", "fx": 1}))


def test_two_places_that_share_a_coordinate_are_written_in_full():
    assert "write each place in full" in refusal(loaded({"node": "x=0 x=8 y=0", "fx": 1}))
    for places in ["x=0 y=0", "x=8 y=0"], "x=0 y=0, x=8 y=0":
        assert len(load(loaded({"node": places, "fx": 1})).loads.forces.node) == 2

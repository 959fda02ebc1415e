"""A span ends where something really props it, and a strut buckles between what really holds it.

The right values are the closed forms of cantilevers and simple beams, and Euler's loads.
"""

import numpy as np
import pytest

from tests.support import solved

EI, W, P = 8000, 10, 12
SECTION = {"EA": 2e9, "EI": EI}
SPACE_SECTION = SECTION | {"EIy": EI, "GJ": EI}
TIP = W * 3**4 / (8 * EI)


def frame(nodes, members, supports, loads, **more):
    """`members` are names such as `AB`, or pairs of such a name and its properties."""
    rows = [(member, {}) if isinstance(member, str) else member for member in members]
    return {
        "type": "frame",
        "defaults": SPACE_SECTION if len(nodes["A"]) == 3 else SECTION,
        "nodes": nodes,
        "members": {name: {"start": name[0], "end": name[1], **given} for name, given in rows},
        "supports": supports,
        "loads": loads,
        **more,
    }


def check_of(tables, **limit):
    results = solved(tables | {"limits": [{"of": "deflection", "max": "L/250", **limit}]})
    return results.limits[0], {message.code: message for message in results.messages}


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("nodes", "members", "supports"),
    [
        ({"C": [3, 1]}, ["BC"], {}),
        ({"C": [3, -1]}, ["CB"], {}),
        ({"C": [4, 0.6]}, ["BC"], {}),
        ({"C": [3, 1], "D": [2, 1.5]}, ["BC", "DC"], {}),
        ({"C": [3, 1], "D": [4, 1]}, ["BC", "CD", "DB"], {}),
        ({"C": [3.5, -1], "D": [2.5, -1]}, ["BC", "CD", "DB"], {}),
        ({"C": [3, 1], "D": [4, 1], "E": [4, 2]}, ["BC", "CD", "DB", "CE", "DE"], {}),
        ({"C": [3, 1]}, ["BC"], {"C": {"kx": 1e-6}}),
        ({}, [], {"B": "ux"}),
        ({}, [], {"B": {"ky": 1e-6}}),
    ],
)
def test_what_touches_the_tip_of_a_cantilever_does_not_prop_it(nodes, members, supports, side):
    nodes = {name: [side * x, y] for name, (x, y) in ({"A": [0, 0], "B": [3, 0]} | nodes).items()}
    tables = frame(nodes, ["AB", *members], {"A": "fixed"} | supports, [{"member": "AB", "wy": -W}])
    for limit in {"member": "AB"}, {"between": ["A", "B"]}:
        check, _ = check_of(tables, **limit)
        assert (check.value, check.max, check.ok) == (pytest.approx(TIP), pytest.approx(3 / 250), False)


@pytest.mark.parametrize("kind", [{}, {"type": "bar"}])
def test_a_bracket_on_two_joints_of_a_beam_does_not_prop_it(kind):
    nodes = {"A": [0, 0], "B": [2, 0], "C": [3, 0], "D": [3, 1]}
    members = ["AB", "BC", ("BD", kind), ("CD", kind)]
    check, _ = check_of(frame(nodes, members, {"A": "fixed"}, [{"node": "B", "fy": -P}]), member="AB BC")
    assert (check.value, check.span) == (pytest.approx(P * 2**2 * (3 * 3 - 2) / (6 * EI)), ("A", "C"))


def test_a_triangle_that_hangs_in_space_from_a_beam_neither_props_nor_holds_it():
    nodes = {"A": [0, 0, 0], "B": [3, 0, 0], "C": [6, 0, 0], "D": [3, 1, -1], "E": [3, -1, -1]}
    loads = [{"node": "B", "fz": -P}, {"node": "C", "fx": -P}]
    tables = frame(nodes, ["AB", "BC", "BD", "DE", "EB"], {"A": "ux uy uz rx", "C": "uy uz"}, loads)
    assert check_of(tables, member="AB")[0].value == pytest.approx(P * 6**3 / (48 * EI))
    assert check_of(tables, of="euler_ratio", max=1)[0].value == pytest.approx(P * 6**2 / (np.pi**2 * EI))


def test_the_web_of_a_joist_on_seats_holds_its_chord_but_does_not_prop_it():
    nodes = {"A": [0, 0], "B": [1, 0], "C": [3, 0], "D": [5, 0], "E": [6, 0], "F": [3, -1]}
    members = ["AB", "BC", "CD", "DE", *((name, {"type": "bar"}) for name in ("BF", "CF", "DF"))]
    results = solved(frame(nodes, members, {"A": "pin", "E": "roller"}, [{"node": "C", "fy": -P}]))
    assert results.spans.lengths == pytest.approx(6)
    assert results.layout.buckling_lengths.lengths[0, 1:3] == pytest.approx(2)


@pytest.mark.parametrize(("lean", "brace"), [(0.3, []), (0, [("BF", {"type": "bar"})])])
def test_a_rail_on_two_balconies_props_neither(lean, brace):
    nodes = {"A": [0, 0, 0], "B": [3, 0, 0], "C": [0, 4, 0], "D": [3, 4, 0]}
    nodes |= {"E": [3 + lean, 0, 1], "F": [3 + lean, 4, 1]}
    members = ["AB", "CD", "BE", "DF", "EF", *brace]
    tables = frame(nodes, members, {"A": "fixed", "C": "fixed"}, [{"member": "AB CD", "wz": -W}])
    assert check_of(tables, member="AB")[0].value == pytest.approx(TIP)


def test_a_cross_frame_between_two_girders_props_neither():
    nodes = {"A": [0, 0, 0], "B": [3, 0, 0], "C": [6, 0, 0], "D": [0, 2, 0], "E": [3, 2, 0], "F": [6, 2, 0]}
    supports = {"A": "ux uy uz rx", "D": "ux uy uz rx", "C": "uy uz", "F": "uy uz"}
    members = ["AB", "BC", "DE", "EF", "BE", "BG", "EG"]
    tables = frame(nodes | {"G": [3, 1, -1]}, members, supports, [{"member": "AB BC DE EF", "wz": -W}])
    assert check_of(tables, member="AB BC")[0].value == pytest.approx(5 * W * 6**4 / (384 * EI))


def test_a_hanger_props_a_tip_but_a_post_between_two_balconies_does_not():
    nodes = {"A": [0, 0], "B": [3, 0], "C": [0, 3], "D": [3, 3]}
    loads = [{"member": "AB", "wy": -W}]
    hung = frame(nodes, ["AB", ("CB", {"type": "bar"})], {"A": "fixed", "C": "pin"}, loads)
    assert check_of(hung)[0].value == pytest.approx(0.00541612 * W * 3**4 / EI, rel=1e-3)
    tied = frame(nodes, ["AB", "CD", ("BD", {"type": "bar"})], {"A": "fixed", "C": "fixed"}, loads)
    assert check_of(tied, member="CD")[0].value == pytest.approx(TIP / 2, rel=1e-4)


def test_an_edge_beam_rests_on_the_cantilevers_whose_tips_it_joins():
    nodes = {"A": [0, 0, 0], "B": [3, 0, 0], "C": [0, 4, 0], "D": [3, 4, 0]}
    tables = frame(nodes, ["AB", "CD", "BD"], {"A": "fixed", "C": "fixed"}, [{"member": "AB CD", "wz": -W}])
    assert check_of(tables)[0].value == pytest.approx(TIP)
    assert check_of(tables, member="BD")[0].value == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_cuts_camber_and_stubs_leave_a_simple_span_whole(seed):
    random = np.random.default_rng(seed)
    x = np.concatenate([[0], np.sort(random.uniform(1, 9, 3)), [10]])
    camber = random.choice([0, 0.05, -0.1]) * x * (10 - x) / 25
    nodes = {name: [along, up] for name, along, up in zip("ABCDE", x.tolist(), camber.tolist(), strict=True)}
    members = [name[:: random.choice([1, -1])] for name in ("AB", "BC", "CD", "DE")]
    loads = [{"member": members, "wy": -W}]
    for foot, head in zip("BCD", "FGH", strict=True):
        nodes[head] = [nodes[foot][0] + random.choice([0, 0.7]), nodes[foot][1] + random.choice([1.0, -1.0])]
        members = [*members, foot + head]
    tables = frame(nodes, members, {"A": "pin", "E": "roller"}, loads)
    for limit in {"member": loads[0]["member"]}, {"between": ["A", "E"]}:
        check, _ = check_of(tables, **limit)
        assert (check.value, check.max) == pytest.approx((5 * W * 10**4 / (384 * EI), 10 / 250), rel=2e-3)


@pytest.mark.parametrize(("load", "is_told"), [(W, True), (W / 10, False)])
def test_a_ridge_is_named_where_it_decides_the_verdict(load, is_told):
    nodes = {"A": [0, 0], "B": [4, 0.5], "C": [8, 0]}
    tables = frame(nodes, ["AB", "BC"], {"A": "pin", "C": "roller"}, [{"member": "*", "wy": -load}])
    check, messages = check_of(tables)
    assert check.ok and ("girder-in-parts" in messages) == is_told
    if is_told:
        assert "`between: [A, C], member: [AB, BC]`" in messages["girder-in-parts"]
        advised = {"of": "deflection", "max": "L/250", "between": ["A", "C"], "member": ["AB", "BC"]}
        results = solved(tables | {"limits": [{"of": "deflection", "max": "L/250"}, advised]})
        assert results.limits[1].value == pytest.approx(5 * W * 8**4 / (384 * EI), rel=0.02)
        assert "girder-in-parts" not in [message.code for message in results.messages]


def test_a_prop_that_acts_one_way_is_named_where_the_load_comes_the_other_way():
    nodes = {"A": [0, 0, 0], "B": [3, 0, 0]}
    tables = frame(nodes, ["AB"], {"A": "fixed", "B": "uz"}, [{"member": "AB", "wy": W}])
    assert "`of: drift, between: [A, B]`" in check_of(tables)[1]["girder-in-parts"]
    assert check_of(tables, of="drift", between=["A", "B"])[0].value == pytest.approx(TIP)
    assert "girder-in-parts" not in check_of(tables | {"loads": [{"member": "AB", "wz": -W}]})[1]


def euler_ratio(length):
    return pytest.approx(P * length**2 / (np.pi**2 * EI), rel=1e-3)


COLUMN = {"A": [0, 0], "B": [0, 2], "C": [0, 4], "D": [0, 6]}
PARTS = ["AB", "CB", "CD"]


@pytest.mark.parametrize(
    ("nodes", "members", "supports", "length"),
    [
        ({}, [], {"A": "pin", "D": "ux"}, 6),
        ({"B": [0.01, 2]}, [], {"A": "pin", "D": "ux"}, 6),
        ({"E": [1, 2]}, ["BE"], {"A": "pin", "D": "ux"}, 6),
        ({}, [], {"A": "pin", "B": "ux", "D": "ux"}, 4),
        ({"E": [1, 2]}, [("BE", {"type": "bar"})], {"A": "pin", "D": "ux", "E": "pin"}, 4),
        ({}, [], {"A": "fixed"}, 12),
        ({"E": [2, 6]}, ["DE", ("CE", {"type": "bar"})], {"A": "fixed"}, 12),
    ],
)
def test_a_column_buckles_between_what_holds_it(nodes, members, supports, length):
    tables = frame(COLUMN | nodes, PARTS + members, supports, [{"node": "D", "fy": -P}])
    check, messages = check_of(tables, of="euler_ratio", max=0.5, member=PARTS)
    assert check.value == euler_ratio(length)
    assert f"a length of {length} " in messages["buckling-length"] and "weaker-than-euler" not in messages


@pytest.mark.parametrize(("held", "length"), [("ux", 6), ("uy", 4), ("ux uy", 4)])
def test_a_column_in_space_has_a_length_in_each_plane(held, length):
    nodes = {name: [0, 0, z] for name, (_, z) in COLUMN.items()}
    members = [(name, {"EI": 9 * EI}) for name in PARTS]  # it is strong against bending along x
    supports = {"A": {"fix": "ux uy uz rz"}, "B": {"fix": held}, "D": {"fix": "ux uy"}}
    tables = frame(nodes, members, supports, [{"node": "D", "fz": -P}])
    assert check_of(tables, of="euler_ratio", max=0.5)[0].value == euler_ratio(length)


def test_a_portal_keeps_its_members_as_spans():
    nodes = {"A": [0, 0], "B": [0, 4], "C": [6, 4], "D": [6, 0]}
    tables = frame(nodes, ["AB", "BC", "DC"], {"A": "pin", "D": "pin"}, [{"node": "B C", "fy": -P}])
    check, messages = check_of(tables, of="euler_ratio", max=0.5)
    assert check.value == euler_ratio(4) and not messages
    assert check_of(tables, of="drift", member="AB")[0].max == pytest.approx(4 / 250)


@pytest.mark.parametrize("analysis", ["first-order", "second-order"])
def test_a_hold_that_is_too_soft_is_named(analysis):
    load = 0.8 * np.pi**2 * EI / 6**2
    supports = {"A": "pin", "B": {"kx": 1e-3}, "C": {"kx": 1e-3}, "D": "ux"}
    tables = frame(COLUMN, PARTS, supports, [{"node": "D", "fy": -load}], analysis=analysis)
    check, messages = check_of(tables, of="euler_ratio", max=0.5)
    assert check.ok and "a ratio of 0.8;" in messages["weaker-than-euler"]
    assert "`{of: critical_factor, min: 2}`" in messages["weaker-than-euler"]
    assert not solved(tables | {"limits": [{"of": "critical_factor", "min": 2}]}).limits[0].ok

"""Cables, nets and prestress, against closed forms."""

import numpy as np
import pytest
import yaml

import trussfe
from tests.support import checked, default_case, run, solved
from tests.support.cables import EA, catenary_point, span
from tests.support.large import arch, arch_limit, first_factor, results_of
from trussfe.errors import CollapseError, MechanismError, ModelError


def wire(**defaults):
    """Straight, with a load of 5 on its middle node."""
    return {
        "defaults": {"EA": 20_000, **defaults},
        "nodes": {"A": [0, 0], "B": [5, 0], "C": [10, 0]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
        "supports": {"A": "pin", "C": "pin"},
        "loads": [{"node": "B", "fy": -5}],
    }


def assert_wire_holds(case, pretension):
    drop = -case["displacements"]["B"]["uy"]
    length = np.hypot(5, drop)
    assert case["forces"]["AB"]["N"] == pytest.approx((20_000 + pretension) * length / 5 - 20_000, rel=1e-8)
    assert 2 * case["forces"]["AB"]["N"] * drop / length == pytest.approx(5, rel=1e-8)


@pytest.mark.parametrize(("H", "V", "heat"), [(5, 2.6, 0), (0.01, 4, 0), (300, -200, 0), (2, 7, 4e-4)])
def test_one_member_is_the_elastic_catenary(H, V, heat):
    end = catenary_point(H, V, 104, heat=heat)
    case = default_case(span(end, 104, loads=[{"member": "m0", "dT": heat / 1e-5}]))
    assert case["reactions"]["0"] == pytest.approx({"fx": -H, "fy": V}, rel=1e-8)
    assert case["forces"]["m0"]["N"] == pytest.approx(np.hypot(H, max(abs(V), abs(V - 5.2))), rel=1e-8)
    x, y = catenary_point(H, V, np.linspace(0, 104, 200_001), heat=heat)
    assert case["forces"]["m0"]["sag"] == pytest.approx((end[1] * x / end[0] - y).max(), rel=1e-6)


def test_a_vertical_cable_is_taut_or_hangs_in_a_loop():
    taut = default_case(span([0, -100], 99.9))["forces"]["m0"]
    assert taut["N"] == pytest.approx(EA * 0.1 / 99.9 + 0.05 * 99.9 / 2, rel=1e-9)
    assert taut["sag"] == 0
    looped = default_case(span([0, -100], 120, stiffness=1e12))["forces"]["m0"]
    assert (looped["N"], looped["sag"]) == pytest.approx((0.05 * 110, 10), rel=1e-7)


def test_a_weightless_cable_is_slack_or_straight():
    slack = default_case(span([100, 0], 104, weight=0))
    assert (slack["forces"]["m0"]["N"], slack["slack"]) == (0, ["m0"])
    nearly = default_case(span([100, 0], 99, weight=1e-14))
    assert nearly["forces"]["m0"]["N"] == pytest.approx(EA / 99, rel=1e-10)


def test_the_published_cable_with_a_point_load():
    """SAP2000's verification example 7-002, in feet and pounds."""
    lengths = [412.8837, 613.0422]
    model = span([1000, 0], 1, weight=3.16, parts=2, stiffness=0.85 * 19e6)
    model["members"] = [{"start": i, "end": i + 1, "unstressed_length": lengths[i]} for i in (0, 1)]
    model["loads"] = [{"case": "own", "self_weight": 1}, {"case": "point", "node": 1, "fy": -8000}]
    results = solved(model | {"combinations": {"both": {"own": 1, "point": 1}}})
    assert results.displacements[2, 1] - results.displacements[0, 1] == pytest.approx([-2.819, -18.457], abs=1e-3)
    assert results.reactions[[0, 2], 1, 0] == pytest.approx([4000.6, 20107.2], abs=0.1)


@pytest.mark.parametrize("seed", range(8))
def test_splitting_a_cable_changes_nothing(seed):
    """A force along the whole cable is one on a node of the split one, and a partial load covers one of its parts."""
    random = np.random.default_rng(seed)
    end = random.normal(size=random.integers(2, 4)) * 30
    chord = np.linalg.norm(end)
    length = chord * random.choice([0.998, 1.0, 1.02, 1.6])
    parts = int(random.integers(2, 6))
    node = int(random.integers(1, parts))
    force = dict(zip(["fx", "fy", "fz"], random.normal(size=len(end)).tolist(), strict=False))
    on_all = {"wx": random.normal() * 0.05, "dT": 30}
    loads = [{"member": "m0", **on_all}, {"member": "m0", "at": chord * node / parts, **force}]
    whole = solved(span(end, length, loads=[*loads, {"member": "m0", "wy": -0.1, "to": chord / parts}]))
    loads = [{"member": "m*", **on_all}, {"node": node, **force}, {"member": "m0", "wy": -0.1}]
    split = solved(span(end, length, parts=parts, loads=loads))
    assert split.reactions == pytest.approx(whole.reactions, abs=1e-8 * whole.bar_forces.max())
    assert split.bar_forces.max() == pytest.approx(whole.bar_forces.max(), rel=1e-8)


def test_a_load_that_varies_along_a_taut_cable():
    """The reactions of a simple span, and H³ = EA mean(V²) / 2, which is q² L² / 45 for a triangle."""
    case = default_case(span([10, 0], 10, weight=0, stiffness=1e12, loads=[{"member": "m0", "wy": 0, "wy_end": -3}]))
    assert case["reactions"]["1"] == pytest.approx({"fx": np.cbrt(1e12 * 900 / 90), "fy": 10}, rel=1e-5)


def test_a_flat_net_is_held_by_its_load_alone():
    legs = {"E": [4, 0, 0], "N": [0, 4, 0], "W": [-4, 0, 0], "S": [0, -4, 0]}
    drop = 0.3
    length = np.hypot(4, drop)
    model = {
        "defaults": {"type": "cable", "EA": EA},
        "nodes": legs | {"O": [0, 0, 0]},
        "members": [[leg, "O"] for leg in legs],
        "supports": dict.fromkeys(legs, "pin"),
        "loads": [{"node": "O", "fz": -4 * EA * (length / 4 - 1) * drop / length}],
    }
    assert default_case(model)["displacements"]["O"]["uz"] == pytest.approx(-drop, rel=1e-9)
    assert checked(model).verdict == "prestressed"
    assert checked(model | {"loads": []}).verdict == "mechanism"


@pytest.mark.parametrize("pretension", [0, 10])
@pytest.mark.parametrize("advice", ["`type: cable`", "`analysis: large-displacement`"])
def test_the_advice_on_a_straight_wire_leads_to_its_answer(advice, pretension):
    model = wire(only="tension", pretension=pretension)
    with pytest.raises(MechanismError, match=advice):
        solved(model)
    change = yaml.safe_load(advice.strip("`"))
    followed = wire(pretension=pretension, **change) if "type" in change else wire(pretension=pretension) | change
    assert_wire_holds(default_case(followed), pretension)


def test_check_says_that_prestress_holds_it(tmp_path):
    path = tmp_path / "wire.yaml"
    path.write_text(yaml.safe_dump(wire(type="cable", pretension=10)))
    found = run("check", path)
    assert found.exit_code == 0
    assert "held by prestress" in found.stdout


def test_a_panel_without_a_diagonal_is_still_a_mechanism():
    model = {
        "analysis": "large-displacement",
        "defaults": {"EA": EA},
        "nodes": {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]},
        "members": [["A", "B"], ["B", "C"], ["C", "D"]],
        "supports": {"A": "pin", "D": "pin"},
    }
    for load in {"fx": 1}, {"fy": -1}, {"fx": 1, "fy": -3}:
        with pytest.raises(MechanismError, match="is a mechanism"):
            solved(model | {"loads": [{"node": "B", **load}]})


def test_a_pretension_can_buckle_a_strut_before_any_load():
    model = {
        "type": "frame",
        "nodes": {"A": [0, 0], "B": [4, 0]},
        "members": {
            "strut": {"start": "A", "end": "B", "EA": 1e9, "EI": 160},
            "tie": {"start": "A", "end": "B", "type": "cable", "EA": 1e5, "pretension": 20 * np.pi**2},
        },
        "supports": {"A": "pin", "B": "roller"},
    }
    with pytest.raises(CollapseError, match=r"before any load, .* at 50(\.\d)?% of its prestress"):
        solved(model)


@pytest.mark.parametrize("analysis", ["linear", "second-order", "large-displacement"])
def test_a_pretension_is_in_every_case_and_is_never_factored(analysis):
    """Two equal bars in a line share the pretension of one, and the load."""
    model = wire() | {"analysis": analysis, "combinations": {"twice": {"pull": 2}}}
    model["members"]["AB"] = {"start": "A", "end": "B", "pretension": 10}
    model["supports"]["B"] = "roller"
    model["loads"] = [{"case": "pull", "node": "B", "fx": 2}]
    results = solved(model)
    assert results.bar_forces == pytest.approx(np.array([[6, 4], [7, 3]]), rel=5e-4)
    elongation = results.to_dict()["cases"]["twice"]["forces"]["AB"]["elongation"]
    assert elongation == pytest.approx(results.displacements[1, 1, 0], rel=1e-9)


def test_seek_and_limits_name_the_sag():
    end = catenary_point(5, 2.6, 104)
    sag = -catenary_point(5, 2.6, 52)[1]
    model = span(end, 1) | {"parameters": {"S": 102}, "limits": [{"of": "sag", "max": 10}, {"of": "N", "max": 5.7}]}
    model["defaults"]["unstressed_length"] = "S"
    answer = trussfe.seek(trussfe.load(model), "S", f"m0.sag={sag}")
    assert answer.parameters["S"] == pytest.approx(104, rel=1e-8)
    limits = solved(model | {"parameters": {"S": 104}}).to_dict()["limits"]
    assert [limit["ok"] for limit in limits] == [False, True]
    assert [limit["value"] for limit in limits] == pytest.approx([sag, np.hypot(5, 2.6)])


@pytest.mark.parametrize(
    ("member", "problem"),
    [
        ({"type": "cable", "pretension": -1}, "cannot be negative"),
        ({"type": "cable", "only": "compression"}, "takes only tension"),
        ({"type": "cable", "EA": "rigid"}, "cannot be rigid"),
        ({"pretension": 1, "unstressed_length": 4}, "keep one"),
        ({"unstressed_length": 0}, "more than zero"),
        ({"unstressed_length": 0.005}, "check its unit"),
    ],
)
def test_bad_input(member, problem):
    model = wire()
    model["members"]["AB"] = {"start": "A", "end": "B", **member}
    with pytest.raises(ModelError, match=problem):
        trussfe.load(model)


def test_a_load_across_a_cable_raises_no_doubt_about_the_type():
    assert not trussfe.load(span([100, 0], 104, loads=[{"member": "m0", "at": 50, "fy": -10}])).messages


def test_a_pretension_pulls_a_kinked_wire_of_bars_straight():
    tables = arch(0, rise=-0.3, defaults={"EA": 1000, "unstressed_length": 4.95})
    results = results_of(tables)
    assert results.displacements[0, 1] == pytest.approx([0, 0.3], abs=1e-9)
    assert results.bar_forces[0] == pytest.approx([1000 * 0.05 / 4.95] * 2)


def test_a_panel_leans_on_to_one_of_its_two_slack_cables():
    cable = {"type": "cable", "EA": 1e7, "unstressed_length": 5.004}
    tables = {
        "defaults": {"EA": 1e9},
        "nodes": {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]},
        "members": {name: list(name) for name in ("AB", "BC", "DC")}
        | {name: {"start": name[0], "end": name[1]} | cable for name in ("AC", "DB")},
        "supports": {"A": "pin", "D": "pin"},
        "loads": [{"node": ["B", "C"], "fy": -100}],
    }
    assert abs(results_of(tables).displacements[0, 1, 0]) == pytest.approx(0.004 * 5 / 4, rel=1e-3)


def test_a_cable_that_stays_slack_changes_nothing():
    """The arch sinks away from the anchor, but never far enough to tighten the cable."""
    tables = arch(0.99 * arch_limit())
    tables["nodes"]["D"] = [5, 5.3]
    tables["members"]["DB"] = {"start": "D", "end": "B", "type": "cable", "EA": 1e7, "unstressed_length": 5.2}
    tables["supports"]["D"] = "pin"
    assert first_factor(tables) == pytest.approx(1 / 0.99, rel=1e-6)


def braced_tower(storeys, loads):
    """Of bars, 4 wide and 3 high in each storey. `storeys` has the columns of the two cables in each."""
    nodes = {"L0": [0, 0], "R0": [4, 0]}
    members = {}
    for below, (rising, falling) in enumerate(storeys):
        left, right = f"L{below + 1}", f"R{below + 1}"
        nodes |= {left: [0, 3 * below + 3], right: [4, 3 * below + 3]}
        members |= {left: [f"L{below}", left], right: [f"R{below}", right], f"beam{below}": [left, right]}
        cable = {"type": "cable", "EA": 2e4}
        members[f"rising{below}"] = cable | {"start": f"L{below}", "end": right} | rising
        members[f"falling{below}"] = cable | {"start": f"R{below}", "end": left} | falling
    supports = {"L0": "pin", "R0": "pin"}
    return {"defaults": {"EA": 1e6}, "nodes": nodes, "members": members, "supports": supports, "loads": loads}


@pytest.mark.parametrize(("load", "stiffness"), [(2e-3, 1e6), (1e-4, 1e6), (2e-3, "rigid")])
def test_a_panel_leans_on_to_a_slack_cable_under_the_lightest_load(load, stiffness):
    slack = {"unstressed_length": 5.004}
    tables = braced_tower([(slack, slack)], [{"node": ["L1", "R1"], "fy": -load}])
    results = results_of(tables | {"defaults": {"EA": stiffness}})
    assert abs(results.displacements[0, 2, 0]) == pytest.approx((5.004**2 - 25) / 8, rel=1e-4)


def test_a_storey_that_has_play_does_not_buckle_under_the_prestress_of_others():
    storeys = [
        ({}, {}),
        ({}, {"pretension": 1.529658607616111}),
        ({"unstressed_length": "1.000042423423698*L"}, {"pretension": 2.1093260463642265}),
    ]
    results = results_of(braced_tower(storeys, [{"node": "L1", "fx": 8}]))
    assert results.to_dict()["cases"]["default"]["forces"]["rising0"]["N"] == pytest.approx(10, rel=2e-3)


def overlong_pair(length, sag, typed_sag=0):
    """Two bars over a span of 10, with the load that gives them this sag."""
    stretched = np.hypot(5, sag)
    load = 2 * 1e8 * (stretched / length - 1) * sag / stretched
    return arch(load, -typed_sag, defaults={"EA": 1e8, "unstressed_length": length})


def test_two_straight_bars_that_are_too_long_hang_from_their_supports():
    sag = np.sqrt(5.1**2 - 25) + 1e-6
    assert results_of(overlong_pair(5.1, sag)).displacements[0, 1, 1] == pytest.approx(-sag, rel=1e-9)


def test_the_advice_on_bars_that_are_far_too_long_leads_to_their_answer():
    sag = np.sqrt(11) + 1e-6
    with pytest.raises(MechanismError, match="Type the nodes where that length puts them"):
        results_of(overlong_pair(6, sag))
    assert results_of(overlong_pair(6, sag, typed_sag=3.3)).displacements[0, 1, 1] == pytest.approx(3.3 - sag)

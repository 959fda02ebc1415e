"""Moving cases against closed forms, and through the command."""

import csv
import io
import json
import pickle

import numpy as np
import pytest

import trussfe
from tests.support import assert_close, run, solved

SPAN = {
    "type": "beam",
    "defaults": {"EI": 8e4, "Wel_z": 2e-3},
    "nodes": {"A": [0], "B": [10]},
    "members": {"AB": ["A", "B"]},
    "supports": {"A": "pin", "B": "roller"},
}
TWO_SPANS = SPAN | {
    "nodes": {"A": [0], "B": [10], "C": [20]},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
    "supports": {"A": "pin", "B": "roller", "C": "roller"},
}
TRUSS = {
    "defaults": {"E": 2e8, "A": 1e-3},
    "nodes": {"A": [0, 0], "B": [4, 0], "C": [8, 0], "D": [4, 3]},
    "members": {name: list(name) for name in ["AB", "BC", "AD", "DC", "BD"]},
    "supports": {"A": "pin", "C": "roller"},
}
TRUCK = {"case": "truck", "path": ["A", "B"], "axles": [100, 50], "spacings": [3]}
DEAD = [{"case": "dead", "member": "AB", "wy": -8}]
BRIDGE = SPAN | {"loads": DEAD, "moving": [TRUCK], "combinations": {"ULS": {"dead": 1.35, "truck": 1.5}}}


def envelope(model, *moving, **tables):
    return solved(model | {"moving": list(moving)} | tables).to_dict()["envelope"]


def command(name, model, *options):
    return run(name, "-", *options, input=json.dumps(model))


@pytest.mark.parametrize("seed", range(4))
def test_the_greatest_moment_is_where_barre_puts_it(seed):
    """Mid-span halves the distance between the axle that it is under and the resultant."""
    random = np.random.default_rng(seed)
    axles, spacings = random.uniform(40, 60, 4), random.uniform(0.3, 1.2, 3)
    behind = np.append(0, np.cumsum(spacings))
    x = 5 + (behind - behind @ axles / axles.sum()) / 2
    moments = axles.sum() * x * x / 10 - (behind[:, None] - behind).clip(min=0) @ axles
    found = envelope(SPAN, TRUCK | {"axles": axles.tolist(), "spacings": spacings.tolist()})["extremes"]["AB"]["Mz"]
    assert_close(found["max"], moments.max())
    assert_close(abs(found["max_at"] - 5), abs(x[moments.argmax()] - 5), 1e-6, 10)


def test_one_axle_and_a_lane_load_on_a_simple_span():
    found = envelope(SPAN, {"path": ["A", "B"], "axles": [60], "lane": 4})["extremes"]["AB"]
    moment, sag = 60 * 10 / 4 + 4 * 10**2 / 8, (60 * 10**3 / 48 + 5 * 4 * 10**4 / 384) / 8e4
    assert_close([found["Mz"]["max"], found["Mz"]["min"], found["Vy"]["max"]], [moment, 0, 60 + 20])
    assert_close([found["dy"]["min"], found["deflection"]["max"]], [-sag, sag])
    assert_close([found["stress"]["min"], found["stress"]["max"]], [-moment / 2e-3, moment / 2e-3])
    assert found["Mz"]["max_position"] == [{"case": "moving", "s": pytest.approx(5), "towards": "B"}]
    assert found["Mz"]["min_position"] == []


def test_a_lane_load_covers_only_the_spans_that_do_harm():
    found = envelope(TWO_SPANS, {"path": ["A", "B", "C"], "lane": 1})
    moment, reaction = found["extremes"]["AB"]["Mz"], found["reactions"]["A"]["fy"]
    assert_close([moment["min"], moment["max"], moment["max_at"]], [-100 / 8, 100 * 49 / 512, 70 / 16], 1e-7)
    assert_close([reaction["min"], reaction["max"]], [-10 / 16, 70 / 16])


def test_a_vehicle_may_be_partly_off_or_just_fit():
    cantilever = SPAN | {"supports": {"A": "fixed"}}
    for spacing, expected in (12, 100), (10, 150), (9, 150):
        assert_close(envelope(cantilever, TRUCK | {"spacings": [spacing]})["reactions"]["A"]["fy"]["max"], expected)


def test_combinations_take_negative_factors_and_several_moving_cases():
    van = {"case": "van", "path": ["B", "A"], "axles": [20]}
    combinations = {"both": {"dead": 1, "truck": 2, "van": 1}, "lift": {"dead": 1, "van": -3}, "still": {"dead": 9}}
    reaction = envelope(SPAN, TRUCK, van, loads=DEAD, combinations=combinations)["reactions"]["A"]["fy"]
    assert (reaction["min_case"], reaction["max_case"], reaction["max_position"]) == ("lift", "still", [])
    assert_close([reaction["min"], reaction["max"]], [40 - 60, 360])
    del combinations["still"]
    reaction = envelope(SPAN, TRUCK, van, loads=DEAD, combinations=combinations)["reactions"]["A"]["fy"]
    assert_close(reaction["max"], 40 + 2 * 135 + 20)
    assert [(each["case"], each["s"]) for each in reaction["max_position"]] == [("truck", 0), ("van", 10)]


def test_a_determinate_truss_needs_no_stiffness():
    found = envelope(TRUSS | {"defaults": {}}, TRUCK | {"path": "y=0"})
    assert_close(found["forces"]["BD"]["N"]["max"], 100 + 50 / 4)
    assert found["displacements"]["B"]["uy"]["min"] is None


def test_the_limit_on_a_chord_measures_it_between_its_supports():
    limits = [{"of": "deflection", "between": ["A", "C"], "max": "L/500"}]
    (check,) = solved(TRUSS | {"moving": [{"path": "A B C", "axles": 60}], "limits": limits}).limits
    unit_forces, lengths = np.array([2 / 3, 2 / 3, 5 / 6, 5 / 6, 1]), [4, 4, 5, 5, 3]
    assert_close(check.value, 60 * unit_forces**2 @ lengths / 2e5)
    assert check.position == "4"


def test_values_take_units_and_parameters():
    truck = {"path": ["A", "B"], "axles": ["2 * P", "50000 N"], "spacings": "3000 mm"}
    units = {"length": "m", "force": "kN", "moment": "N*m"}
    assert_close(envelope(SPAN, truck, units=units, parameters={"P": 50})["extremes"]["AB"]["Mz"]["max"], 303750)


@pytest.mark.parametrize("suffix", ["yaml", "json", "csv"])
def test_convert_keeps_the_moving_loads(tmp_path, suffix):
    truck = {"case": "truck", "path": ["A", "B"], "axles [N]": [1e5, 5e4], "spacings": [2.5]}
    model = BRIDGE | {
        "units": {"length": "m", "force": "kN"},
        "moving": [truck, {"case": "truck", "path": "B A", "lane": 2}],
    }
    assert command("convert", model, "-o", tmp_path / f"model.{suffix}").exit_code == 0
    vehicle, lane = trussfe.load(tmp_path / f"model.{suffix}").varying.moving
    assert_close([*vehicle.axles, *vehicle.behind, lane.lane, *lane.path.nodes], [100, 50, 0, 2.5, 2, 1, 0])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"moving": [TRUCK | {"spacings": [3, 4]}]}, "one spacing fewer"),
        ({"moving": [TRUCK | {"spacings": [0]}]}, "must be positive"),
        ({"moving": [TRUCK | {"axles": [-100, -50]}]}, "write them as positive"),
        ({"moving": [TRUCK | {"lane": -1}]}, "write it as a positive"),
        ({"moving": [TRUCK | {"path": ["A", "X"]}]}, "no node 'X'"),
        ({"moving": [{"case": "truck", "path": ["A", "B"]}]}, "no 'axles'"),
        ({"moving": [TRUCK, TRUCK | {"case": "dead"}]}, "both a moving case and a load case"),
        ({"analysis": "second-order"}, "moving case truck cannot be used with a second-order"),
        ({"supports": {"A": "pin", "B": {"fix": "roller", "only": "compression"}}}, "have `only`"),
        ({"limits": [{"of": "critical_factor", "min": 10}]}, "moving cases truck and ULS"),
        ({"limits": [{"of": "deflection", "min": 1}]}, "only the greatest deflection"),
        (TRUSS | {"type": "truss", "combinations": {"ULS": {"dead": 1, "truck": 1, "sway_x": 0.01}}}, "sway_x cannot"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(trussfe.ModelError, match=message):
        solved(BRIDGE | changes)


@pytest.mark.parametrize("name", ["buckle", "explain"])
def test_commands_that_need_one_state_refuse_a_moving_case(name):
    for options in [], ["--case", "ULS"]:
        refused = command(name, BRIDGE, *options)
        assert refused.exit_code == 2 and "cannot take the moving case" in refused.stderr
    assert command(name, BRIDGE, "--case", "dead").exit_code == 0


def test_a_moving_case_appears_only_in_the_envelope_and_the_limits(tmp_path):
    model = BRIDGE | {"limits": [{"of": "fy", "max": 250}]}
    printed = command("solve", model, "--format", "json", "--junit", tmp_path / "limits.xml")
    data = json.loads(printed.stdout)
    assert data == solved(model).to_dict() and list(data["cases"]) == ["dead"] and printed.exit_code == 1
    assert data["limits"][0]["position"] == [{"case": "truck", "s": 0, "towards": "A"}]
    assert "node A has 256.5 in case ULS (position: 0 towards A)" in (tmp_path / "limits.xml").read_text()
    assert "Combination ULS = 1.35 dead + 1.5 truck" in command("solve", model, "--format", "markdown").stdout

    text = command("solve", model, "--format", "csv", "--table", "envelope", "--case", "truck").stdout
    (row,) = (
        row
        for row in csv.DictReader(io.StringIO(text))
        if (row["table"], row["id"], row["result"]) == ("reactions", "B", "fy")
    )
    assert (float(row["max"]), row["max_case"], row["max_position"]) == (pytest.approx(135), "truck", "10 towards B")
    assert "cannot show the moving case" in command("solve", model, "--table", "reactions").stderr


def test_a_model_with_only_a_moving_case_shows_no_empty_case():
    model = SPAN | {"moving": [TRUCK], "limits": [{"of": "fy", "min": 0}]}
    assert solved(model).to_dict()["cases"] == {}
    assert all("default" not in command("solve", model, "--format", style).stdout for style in ("table", "csv"))


def test_expect_compares_the_moving_envelope(tmp_path):
    command("solve", BRIDGE, "--format", "json", "-o", saved := tmp_path / "saved.json")
    assert command("solve", BRIDGE, "--expect", saved).exit_code == 0
    drifted = command("solve", BRIDGE | {"moving": [TRUCK | {"spacings": [2]}]}, "--expect", saved)
    assert drifted.exit_code == 1 and "the envelope" in drifted.stderr


def test_a_girder_under_a_moving_load_is_one_span():
    nodes = {"A": [0, 0], "B": [5, 0], "C": [10, 0], "D": [5, 3]}
    model = {
        "type": "frame",
        "defaults": {"EA": 1e6, "EI": 8e4},
        "nodes": nodes,
        "supports": {"A": "pin", "C": "roller"},
    }
    model |= {"members": {name: list(name) for name in ["AB", "BC", "BD"]}, "moving": [TRUCK | {"path": "B D"}]}
    check = solved(model | {"limits": [{"of": "deflection", "member": "AB", "max": "L/250"}]}).limits[0]
    assert check.span == ("A", "C") and check.max == pytest.approx(10 / 250)


def test_check_and_pickle_take_a_model_with_moving_cases():
    assert command("check", BRIDGE).exit_code == 0
    results = solved(BRIDGE | {"limits": [{"of": "Mz", "max": 600}]})
    expected = results.to_dict()
    assert pickle.loads(pickle.dumps(results)).to_dict() == expected

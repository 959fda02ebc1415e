"""Inverse questions whose answers come from closed forms."""

import json
import math

import jsonschema
import pytest

import trussfe
from tests.support import ROOT, run
from trussfe.studies.inverse import search

UNITS = {"length": "m", "force": "kN", "displacement": "mm"}


def cantilever(**changes):
    """Its tip drops by P span^3 / 3EI = 4.5 mm."""
    return {
        "type": "frame",
        "units": UNITS,
        "parameters": {"P": 10, "span": "3 m", "I": "10000 cm^4"} | changes.pop("parameters", {}),
        "nodes": {"A": [0, 0], "B": ["span", 0]},
        "members": {"AB": {"start": "A", "end": "B", "E": "200 GPa", "A": 0.01, "I": "I"}},
        "supports": {"A": "fixed"},
        "loads": [{"node": "B", "fy": "-P"}],
    } | changes


def three_bars(**parameters):
    """Node 1 moves by (100 - r EA e) / (1 + r) EA along the third bar."""
    return {
        "units": UNITS,
        "parameters": {"r": 0.3, "e": 0} | parameters,
        "nodes": {1: [0, 0], 2: [-1, 1], 3: [-1, -1], 4: [1, 0]},
        "defaults": {"EA": "2e4*sqrt(2)"},
        "members": {12: [1, 2], 13: [1, 3], 14: {"start": 1, "end": 4, "EA": "2e4*r"}},
        "supports": {2: "pin", 3: "pin", 4: "pin"},
        "loads": [{"node": 1, "fx": 100}, {"member": 14, "too_long": "e"}],
    }


def sought(tables, vary, until, **options):
    return trussfe.seek(trussfe.load(tables), vary, until, **options)


@pytest.fixture
def quickly(monkeypatch):
    """As for a large model, where the search stops at the first answer."""
    monkeypatch.setattr(search, "SMALL", 0)


@pytest.mark.parametrize(
    ("vary", "until", "expected"),
    [
        ("I", "B.uy=-2.25", 20000),
        ("I", "B.uy = -0.9 cm", 5000),
        ("P", "B.uy=-span/250", 10 * 12 / 4.5),
        ("P", "AB.deflection=L/250", 10 * 12 / 4.5),
        ("P", "AB.Mz@L/3=-50 kNm", 25),
        ("P", "A.fy=0", 0),
        ("P", "B.rz=1 deg", -math.radians(1) * 4e4 / 9),
        ("span", "B.uy=-span/250", math.sqrt(24)),
    ],
)
def test_a_target_with_units_or_arithmetic(vary, until, expected, quickly):
    answer = sought(cantilever(), vary, until)
    assert answer.parameters == pytest.approx({vary: expected}, rel=1e-11) and not answer.warnings
    assert answer.notes == ["another answer may exist; to look for one, use --between"]


@pytest.mark.parametrize(
    ("parameters", "unit", "expected"),
    [
        ({"P": "1e4 N"}, "N", 2e4),
        ({"P": "2*Q", "Q": "5000 N"}, "N", 2e4),
        ({"P": "1 MPa * 100 cm^2"}, "kN", 20),
        ({"P": "2*5"}, "", 20),
    ],
)
def test_the_answer_is_in_the_parameters_own_unit(parameters, unit, expected, quickly):
    answer = sought(cantilever(parameters=parameters), "P", "B.uy=-9")
    assert (answer.parameters, answer.units) == ({"P": expected}, {"P": unit})


def test_a_target_may_be_another_result(quickly):
    """The overhangs that make the sagging and hogging moments equal."""
    beam = {
        "type": "beam",
        "parameters": {"a": 1},
        "nodes": {"A": 0, "B": "a", "C": "10 - a", "D": 10},
        "members": {"AB": ["A", "B"], "B-C": ["B", "C"], "CD": ["C", "D"]},
        "supports": {"B": "pin", "C": "roller"},
        "loads": [{"member": "*", "wy": -1}],
    }
    for target in "B-C.Mz.max=-B-C.Mz.min", "AB.Mz@L=-B-C.Mz@(L/2)":
        assert sought(beam, "a", target).parameters["a"] == pytest.approx(5 * (math.sqrt(2) - 1), rel=1e-11)


def test_the_nearest_of_two_answers_comes_first_and_a_mechanism_is_stepped_round():
    """N = -P sqrt(16 + h^2) / 2h, and the start is flat."""
    arch = {
        "parameters": {"h": 0},
        "nodes": {"A": [0, 0], "B": [4, "h"], "C": [8, 0]},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
        "defaults": {"EA": 1e5},
        "supports": {"A": "pin", "C": "pin"},
        "loads": [{"node": "B", "fy": -6}],
    }
    assert sought(arch, "h", "AB.N=-5", between=(-9, 9)).parameters == {"h": 3}
    arch["parameters"]["h"] = 4
    answer = sought(arch, "h", f"B.uy={-3e-5 * 125 / 9}", between=(1, 20))
    assert answer.parameters["h"] == pytest.approx(3) and "more than one answer" in answer.notes[0]
    [other] = [each["h"] for each in answer.others]
    assert other > 4 and (16 + other**2) ** 1.5 / other**2 == pytest.approx(125 / 9)
    assert "jumps past the target" in sought(arch, "h", "A.fx=0", between=(-9, 9)).reason


def test_limits_give_the_capacity_in_the_loads_own_direction(quickly):
    limits = [{"of": "Mz", "min": -300, "max": 3}, {"of": "uy", "max": 36}, {"of": "N", "min": 0}]
    answer = sought(cantilever(limits=limits), "P", "limits")
    assert answer.parameters == pytest.approx({"P": 80}) and all(check.ok for check in answer.results.limits)


def test_a_limit_of_zero_is_met_at_the_answer():
    answer = sought(three_bars(e=6) | {"limits": [{"of": "N", "member": 12, "min": 0}]}, "e", "limits", between=(1, 40))
    assert answer.parameters == pytest.approx({"e": 50 / 3}) and answer.results.limits[0].ok


def test_the_second_order_answer_lies_just_under_the_buckling_load(quickly):
    column = cantilever(loads=[{"node": "B", "fx": "-P", "fy": -0.01}], parameters={"P": 1000})
    k = math.sqrt(5400 / 2e4)
    answer = sought(column, "P", f"A.mz={0.01 * math.tan(3 * k) / k}", second_order=True)
    assert answer.parameters["P"] == pytest.approx(5400, rel=1e-7)


def test_the_full_solve_warns_of_buckling(quickly):
    answer = sought(cantilever(loads=[{"node": "B", "fx": "-P"}]), "P", "B.ux=-9")
    assert answer.parameters == {"P": 6000} and "past its critical load" in answer.warnings[0]


def test_the_load_at_which_a_bar_goes_slack(quickly):
    tables = three_bars(e=-10, P=50)
    tables["members"][14]["only"], tables["loads"][0]["fx"] = "tension", "P"
    answer = sought(tables, "P", "14.N=0")
    assert answer.parameters["P"] == pytest.approx(200, rel=1e-9) and "only one of many" in answer.notes[0]


def test_two_parameters():
    answer = sought(cantilever(), ["P", "I"], ["A.mz=60", "B.uy=-3"])
    assert answer.parameters == {"P": 20, "I": 30000}


@pytest.mark.parametrize(
    ("vary", "until", "between", "words"),
    [
        ("r", "1.ux=5", (), "nearer as r goes to zero"),
        ("r", "1.ux=-1", (1, 4), "the nearest is r = 4, where 1.ux is 1 mm"),
        ("r", "1.ux=-1", (1, 4), "check the sign"),
        ("e", "1.uy=1", (1, 2), "1.uy does not change with e"),
    ],
)
def test_no_answer(vary, until, between, words, quickly):
    answer = sought(three_bars(), vary, until, between=between)
    assert not answer.found and answer.parameters == {} and words in answer.reason


@pytest.mark.parametrize(
    ("vary", "until", "options", "words"),
    [
        ("spam", "B.uy=1", {}, "did you mean 'span'"),
        (["P", "I"], "B.uy=1", {}, "one target for each parameter"),
        (["P", "P"], ["B.uy=1", "B.rz=1"], {}, "named twice"),
        ("P", "B.uy", {}, "not RESULT=VALUE"),
        ("P", "C.uy=1", {}, "no node 'C'"),
        ("P", "B.uy=1 kN", {}, "is not a displacement"),
        ("P", "limits", {}, "has no limits"),
        ("P", "B.uy=1", {"case": "snow"}, "no such case"),
        ("I", "B.uy=1", {"between": (1, "2 m")}, r"give it in cm\^4"),
        ("I", "B.uy=1", {"between": (1, 1)}, "range is empty"),
        ("I", "B.uy=1", {"between": (-2, -1)}, "must be positive"),
    ],
)
def test_bad_questions(vary, until, options, words, quickly):
    with pytest.raises(trussfe.ModelError, match=words):
        sought(cantilever(), vary, until, **options)


def test_several_cases_need_one_to_be_named(quickly):
    tables = cantilever(combinations={"ULS": {"default": 1.5}})
    with pytest.raises(trussfe.ModelError, match="choose one with --case"):
        sought(tables, "P", "A.fy=30")
    assert sought(tables, "P", "A.fy=30", case="ULS").parameters == {"P": 20}


def test_a_bare_parameter_that_is_read_in_two_units_is_warned_of(quickly):
    answer = sought(cantilever(parameters={"span": 3}), "P", "B.uy=-span/250")
    assert "parameter span has no unit" in answer.warnings[0]


def test_the_command_reads_standard_input_and_prints_each_format(quickly):
    def seek(target, style):
        return run("seek", "-", "--vary", "I", "--until", target, "--format", style, input=json.dumps(cantilever()))

    schema = json.loads((ROOT / "schemas/seek.schema.json").read_text())
    for target, code, parameters in ("B.uy=-9", 0, {"I": 5000}), ("B.uy=9", 1, {}):
        done = seek(target, "json")
        jsonschema.validate(tree := json.loads(done.stdout), schema)
        assert (done.exit_code, tree["parameters"], set(tree)) == (code, parameters, set(schema["properties"]))
    assert seek("B.uy=-9", "csv").stdout == "parameter,value,unit\nI,5000.0,cm^4\n"
    assert "--set 'I=5000 cm^4'" in seek("B.uy=-9", "table").stdout
    assert "### Answer" in seek("B.uy=-9", "markdown").stdout


def test_round_off_in_one_far_trial_does_not_hide_that_a_result_changes():
    """The sway is H (tan kL - kL) / (P k): it changes with P, but is never negative."""
    column = cantilever(nodes={"A": [0, 0], "B": [0, 4]}, loads=[{"node": "B", "fx": 1, "fy": "-P"}])
    reason = sought(column | {"analysis": "second-order"}, "P", "B.ux=-10", between=(-1e15, 10)).reason
    assert "does not change" not in reason and "never negative" in reason


def test_a_target_among_values_that_cannot_be_solved_is_no_jump():
    member = {"start": "A", "end": "B", "EA": "1e6 * (P^2 - 25)", "EI": 2e4}
    reason = sought(cantilever(members={"AB": member}), "P", "A.fy=1").reason
    assert "passes the target between P = -5" in reason and "cannot be solved" in reason


def test_a_result_that_is_constant_only_in_the_range_suggests_a_wider_one():
    loads = [{"node": "B", "fy": -10}, {"node": "B", "fx": "-P"}]
    stay = {"start": "B", "end": "C", "type": "bar", "only": "tension", "EA": 1e5}
    tables = cantilever(loads=loads, supports={"A": "fixed", "C": "pin"})
    tables["nodes"] |= {"C": [5, 0]}
    tables["members"] |= {"BC": stay}
    assert "between -9 and -1; widen --between" in sought(tables, "P", "BC.N=1", between=(-9, -1)).reason
    assert sought(tables, "P", "BC.N=1", between=(-9, 99)).found

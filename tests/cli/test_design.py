"""Steel design in every command. A tie's resistance is A fy, so its utilisation is known by hand."""

import json
import pickle
from xml.etree import ElementTree

import jsonschema
import pytest
import yaml

import trussfe
from tests.output.test_schemas import closed, keys_in
from tests.support import ROOT, run
from tests.test_features import merged

# 10 × 40 mm at 250 MPa resists 100 kN.
TIES = yaml.safe_load("""
units: {length: m, force: kN, stress: MPa}
steel_code: EN 1993-1-1
parameters: {P: 50}
defaults: {E: 210 GPa, unit_weight: 77}
nodes: {A: [0], B: [2], C: [4]}
members:
  AB: {start: A, end: B, shape: rectangle, b: 0.01, h: 0.04, yield_stress: 250}
  BC: {start: B, end: C, shape: rectangle, b: 0.02, h: 0.04, yield_stress: 250}
supports: {A: pin}
loads: [{case: G, node: C, fx: P}]
combinations: {ULS: {G: 1.5}, SLS: {G: 1}, accident: {G: 1.8}}
""")
BEAM = yaml.safe_load("""
type: frame
units: {length: m, force: kN}
steel_code: EN 1993-1-1
nodes: {A: [0, 0], B: [6, 0]}
members: {AB: {start: A, end: B, section: IPE 200, material: S275}}
supports: {A: pin, B: roller}
loads: [{member: AB, wy: -20}]
""")
POST = yaml.safe_load("""
type: frame
units: {length: m, force: kN}
steel_code: EN 1993-1-1
nodes: {A: [0, 0, 0], B: [0, 0, 2]}
members: {AB: {start: A, end: B, section: HEB 200, material: S275}}
supports: {A: fixed}
loads: [{node: B, fx: 1, fy: 1, fz: -10}]
""")
BRACED_BAY = yaml.safe_load("""
type: frame
units: {length: m, force: kN}
steel_code: EN 1993-1-1
defaults: {section: HEB 200, material: S275}
nodes: {A: [0, 0], B: [0, 3], C: [4, 3], D: [4, 0], E: [8, 3], F: [8, 0]}
members: {AB: [A, B], BC: [B, C], DC: [D, C], CE: [C, E], FE: [F, E], AC: {start: A, end: C, type: bar}}
supports: {A: pin, D: pin, F: pin}
diaphragms: {roof: [B, C, E]}
loads: [{node: B, fx: 100}]
""")
LIMIT = {"limits": [{"of": "utilisation", "max": 1}]}
NO_SHAPE = TIES | {"members": TIES["members"] | {"BC": {"start": "B", "end": "C", "A": 0.0008, "yield_stress": 250}}}
NO_GRADE = TIES | {"members": TIES["members"] | {"BC": {"start": "B", "end": "C", "shape": "circle", "d": 0.04}}}
TOO_THICK = merged(NO_GRADE, {"members": {"BC": {"material": "S355", "d": 0.12}}})


def call(command, tables, *options):
    return run(command, "-", *options, input=yaml.safe_dump(tables, sort_keys=False))


def printed(command, tables, *options):
    return json.loads(call(command, tables, "--format", "json", *options).stdout)


def test_design_checks_the_ultimate_combinations_unless_cases_are_named():
    members = printed("design", TIES)["members"]
    assert [members[name]["utilisation"] for name in ("AB", "BC")] == pytest.approx([0.75, 0.375])
    assert printed("design", TIES, "--case", "accident")["members"]["AB"]["utilisation"] == pytest.approx(0.9)


def test_a_member_that_only_just_fails_does_not_look_as_if_it_passed():
    done = call("design", TIES, "--set", "P=66.67")
    assert done.exit_code == 1
    assert "member AB fails, with a utilisation of 1.001" in done.stderr


@pytest.mark.parametrize(
    ("tables", "words", "mended"),
    [
        (NO_SHAPE, "no shape", TIES),
        (NO_GRADE, "no steel grade", merged(NO_GRADE, {"members": {"BC": {"material": "S355"}}})),
        (TOO_THICK, "thicker than", merged(TOO_THICK, {"members": {"BC": {"yield_stress": 295}}})),
        (merged(POST, {"loads": [{"node": "B", "mz": 3}]}), "torsion", POST),
        (BRACED_BAY, "diaphragm hides", BRACED_BAY | {"diaphragms": {"roof": ["B", "E"]}}),
    ],
    ids=["shape", "grade", "thickness", "torsion", "diaphragm"],
)
def test_what_is_not_checked_is_no_pass_until_the_advice_is_followed(tables, words, mended):
    for command in "design", "solve":
        done = call(command, tables | LIMIT)
        assert done.exit_code == 1
        assert "NOT CHECKED" in done.stdout and words in " ".join(done.stdout.split())
        assert call(command, mended | LIMIT).exit_code == 0


@pytest.mark.parametrize(
    ("command", "tables", "options", "words"),
    [
        ("design", {key: TIES[key] for key in TIES if key != "steel_code"}, [], "add 'steel_code: EN 1993-1-1'"),
        ("solve", {key: TIES[key] for key in TIES if key != "steel_code"} | LIMIT, [], "add 'steel_code: EN 1993-1-1'"),
        ("design", TIES | {"steel_code": "BS 5950"}, [], "the codes are"),
        ("design", TIES, ["--member", "XY"], "no member 'XY'"),
        ("design", TIES, ["--case", "XY"], "no case 'XY'"),
        ("solve", TIES | {"limits": [{"of": "utilisation", "min": 0.5}]}, [], "only a number as its max"),
        ("solve", TIES | {"limits": [{"of": "utilisation", "max": 1, "node": "B"}]}, [], "name a member"),
        ("size", TIES | LIMIT | {"sizing": [{"member": "AB", "min": 1e-4}]}, [], "choose from sections"),
    ],
)
def test_bad_input_is_refused_with_advice(command, tables, options, words):
    done = call(command, tables, *options)
    assert done.exit_code == 2
    assert words in done.stderr


def test_the_schema_is_in_step():
    schema = json.loads((ROOT / "schemas/design.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    crane = {"case": "crane", "path": ["A", "B"], "axles": [500]}
    with_crane = BEAM | {"steel_code": "AISC 360 ASD", "moving": [crane], "combinations": {"ULS": {"crane": 1}}}
    outputs = [printed("design", tables) for tables in (NO_SHAPE, POST, with_crane)]
    for output in outputs:
        jsonschema.validate(output, closed(schema))
    assert set(keys_in(schema, "properties")) <= set(keys_in(outputs))


def test_the_limit_takes_members_and_cases():
    limits = [{"of": "utilisation", "max": 1, **scope} for scope in ({}, {"member": "BC"}, {"case": "accident"})]
    results = trussfe.solve(trussfe.load(TIES | {"limits": limits}))
    assert [check.value for check in results.limits] == pytest.approx([0.75, 0.375, 0.9])
    assert pickle.loads(pickle.dumps(results)).limits == results.limits
    only_the_checked = {"limits": [{"of": "utilisation", "max": 1, "member": "AB"}]}
    done = call("solve", NO_SHAPE | only_the_checked, "--summary")
    assert done.exit_code == 0
    assert "The steel of 1 member is not checked." in done.stdout


def test_a_broken_limit_also_says_what_it_could_not_check():
    done = call("solve", NO_SHAPE | LIMIT, "--set", "P=80")
    assert "BROKEN" in done.stdout and "no shape" in done.stderr


def test_junit_tells_a_failure_from_what_is_not_checked(tmp_path):
    for tables, load, tag in (TIES, 50, "system-out"), (TIES, 80, "failure"), (NO_SHAPE, 50, "error"):
        call("solve", tables | LIMIT, "--set", f"P={load}", "--junit", tmp_path / "limits.xml")
        *_, test = ElementTree.parse(tmp_path / "limits.xml").iter("testcase")
        assert test[0].tag == tag


def test_limits_that_are_met_do_not_pass_for_a_design():
    done = call("solve", TIES | {"limits": [{"of": "N", "max": 500}]}, "--set", "P=80")
    assert "The steel is not checked." in done.stdout and "trussfe design" in done.stdout


def test_seek_finds_the_load_that_uses_a_member_fully():
    model = trussfe.load(TIES | LIMIT)
    assert trussfe.seek(model, "P", "limits", (60, 70)).parameters["P"] == pytest.approx(100 / 1.5)
    done = call("seek", NO_SHAPE | LIMIT, "--vary", "P", "--until", "limits", "--between", 60, 70)
    assert done.exit_code == 1 and "no shape" in done.stderr


def test_compare_shows_the_change_of_utilisation():
    comparison = trussfe.compare(*(trussfe.load(TIES | LIMIT, parameters={"P": load}) for load in (50, 80)))
    (change,) = comparison.to_dict()["limits"]
    assert (change["old"]["value"], change["new"]["value"]) == pytest.approx((0.75, 1.2))


def test_size_picks_the_lightest_section_that_passes():
    """Braced, 90 kN m needs a plastic modulus of 327 cm³. An IPE 220 has 285, and an IPE 240 has 367."""
    tables = BEAM | LIMIT | {"sizing": [{"member": "AB", "from": [f"IPE {depth}" for depth in (220, 240, 330, 360)]}]}
    braced = tables | {"lateral_restraints": [{"member": "AB", "flange": "both"}]}
    assert trussfe.size(trussfe.load(braced)).sizes == {"AB": {"section": "IPE 240"}}
    assert trussfe.size(trussfe.load(tables)).sizes == {"AB": {"section": "IPE 360"}}


def test_size_names_a_member_that_no_size_lets_it_check():
    sections = {"sections": {f"flat{b}": {"shape": "rectangle", "b": b / 1000, "h": 0.04} for b in (5, 10)}}
    done = call("size", NO_SHAPE | LIMIT | sections | {"sizing": [{"member": "AB", "from": "flat*"}]})
    assert done.exit_code == 1
    assert "no shape" in done.stderr


def test_a_report_has_the_design_even_without_the_limit():
    text = trussfe.report(trussfe.load(NO_SHAPE)).render()
    assert "EN 1993-1-1: Member BC could not be checked in full." in text.split("Input")[0]
    for words in "BC: it has no shape", "What these checks assume", "Calculation sheet of member AB", "= 0.75 ≤ 1":
        assert words in text


def test_a_report_is_written_even_if_the_design_refuses_the_model():
    by_asd = TIES | {"cases": {"G": "dead"}, "load_code": "ASCE 7 ASD"}
    page = trussfe.report(trussfe.load(by_asd))
    assert "The steel is not checked." in page.render()
    assert "use ASD in both" in " ".join(map(str, page.warnings))


@pytest.mark.parametrize("view", ["utilisation", "limits"])
def test_a_figure_marks_what_is_not_checked(view, tmp_path):
    call("plot", NO_SHAPE | LIMIT, "--view", view, "-o", tmp_path / "use.svg")
    drawing = (tmp_path / "use.svg").read_text(encoding="utf-8")
    assert "75 %" in drawing and "not checked" in drawing


def test_design_leaves_out_the_notes_that_its_checks_cover():
    strut = trussfe.load(BEAM | {"loads": [{"node": "B", "fx": -300}]})
    covered = {"near-critical-load", "out-of-plane"}
    assert covered & {message.code for message in trussfe.solve(strut).messages}
    assert not covered & {message.code for message in trussfe.design(strut).messages}


def test_python_gets_the_same_sheet():
    design = trussfe.design(trussfe.load(TIES))
    assert str(trussfe.calculation_sheet(design, "AB")) == call("design", TIES, "--member", "AB").stdout

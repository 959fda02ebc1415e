"""Exact answers on the command line and in Python: their formats, their working, and what is refused."""

import json
import re

import jsonschema
import pytest
import sympy

import trussfe
from tests.analysis.exact.problems import PROBLEMS
from tests.support import ROOT, run
from trussfe.analysis.exact.system import ExactSystem

BRACKET = """symbols: [W, EA, a]
defaults: {EA: EA}
nodes: {A: [0, 0], B: [0, 5*a], C: [2*a, 0]}
members: {AC: [A, C], BC: [B, C]}
supports: {A: pin, B: pin}
loads: [{node: C, fy: W}]
"""
VALUED = BRACKET + "parameters: {W: 5, EA: 1e6, a: 2}\n"


@pytest.fixture
def on(tmp_path):
    def command(text, name, *options):
        if text in PROBLEMS:
            text = f"symbols: {PROBLEMS[text][0]}\n{PROBLEMS[text][1]}"
        (tmp_path / "m.yaml").write_text(text)
        return run(name, tmp_path / "m.yaml", *options)

    return command


@pytest.mark.parametrize(
    "style, shown",
    [
        ("table", "-√29 W/5  compression"),
        ("markdown", r"$-\frac{\sqrt{29}\,W}{5}$"),
        ("csv", "default,BC,(-sqrt(29)*W/5),"),
        ("json", '"N":"-sqrt(29)*W/5"'),
    ],
)
def test_formats(on, style, shown):
    assert shown in on(BRACKET, "solve", "--format", style).stdout


def test_json_fits_the_schema_and_says_what_it_assumes(on):
    done = on("load anywhere on a simple beam", "solve", "--format", "json", "--stations", "3")
    jsonschema.validate(tree := json.loads(done.stdout), json.loads((ROOT / "schemas/solve.schema.json").read_text()))
    assert tree["assumptions"] == ["a < L"] and "depends on the symbols: AB.dy.min" in done.stderr


def test_a_symbol_with_a_value_is_a_number_unless_exact(on):
    assert "-5.38516" in on(VALUED, "solve").stdout and "-√29 W/5" in on(VALUED, "solve", "--exact").stdout
    assert "-√29 = -5.38516" in on(BRACKET, "solve", "--set", "W=5").stdout


def test_limits_are_checked_at_the_values(on):
    assert on(VALUED + "limits: [{of: N, max: 5}]", "solve", "--exact").exit_code == 1
    assert on(VALUED + "limits: [{of: N, max: 6}]", "solve", "--exact").exit_code == 0


def test_envelope_says_where_the_governing_case_depends_on_the_symbols(on):
    loads = "[{case: one, node: C, fy: W}, {case: two, node: C, fy: 2*W, fx: -a}]"
    tree = json.loads(on(BRACKET.replace("[{node: C, fy: W}]", loads), "solve", "--format", "json").stdout)
    forces = tree["envelope"]["forces"]
    assert (forces["BC"]["N"]["min"], forces["BC"]["N"]["min_case"]) == ("-2*sqrt(29)*W/5", "two")
    assert forces["AC"]["N"]["max"] is None


@pytest.mark.parametrize(
    "text, command, code, words",
    [
        (BRACKET, ["buckle"], 2, "no value for symbols W, EA and a"),
        (VALUED, ["solve", "--exact", "--set", "W=-5"], 0, "has a negative value"),
        (BRACKET, ["check"], 0, "sample values"),
        (BRACKET, ["solve", "--second-order"], 2, "second-order"),
        (BRACKET, ["solve", "--expect", "old.json"], 2, "compares numbers"),
        (BRACKET, ["explain", "--matrices", "m"], 2, "--matrices writes numbers"),
        (BRACKET + "limits: [{of: N, max: 5}]", ["solve"], 2, "checked in numbers"),
        (BRACKET.replace("EA: EA", "EA: EA, only: tension"), ["solve"], 2, "`only`"),
        (
            BRACKET.replace("EA: EA", "E: EA, section: IPE 300") + "units: {length: m}",
            ["solve"],
            0,
            "rounded to 9 digits",
        ),
        (BRACKET.replace("[W,", "[lambda, W,"), ["solve"], 2, "cannot name a symbol"),
        (BRACKET.replace("fy: W", "fy: 1e-99999999"), ["solve"], 2, "too many digits"),
        (BRACKET.replace("fy: W", "fy: 2^W"), ["solve"], 2, "exponent"),
        (BRACKET.replace("fy: W", "fy: \"__import__('os')\""), ["solve"], 2, "no function here"),
        (BRACKET.replace("B: pin", "B: roller"), ["solve"], 3, "Exact null vector 1: B.ux = 1 and C.uy = -2/5"),
    ],
)
def test_refusals(on, text, command, code, words):
    done = on(text, *command)
    assert done.exit_code == code and words in done.stderr


def solved(on, text, *options):
    done = on(text, "solve", "--exact", "--format", "json", *options)
    return next(iter(json.loads(done.stdout)["cases"].values())), done.stderr


def test_a_property_with_no_formula_becomes_a_symbol(on):
    text = """type: frame
symbols: [P, T, E, G, b, h, L]
defaults: {E: E, G: G, shape: rectangle, b: b, h: h}
nodes: {A: [0, 0, 0], B: [L, 0, 0]}
members: {AB: [A, B]}
supports: {A: fixed}
loads: [{node: B, fz: -P, mx: T}]
"""
    case, notes = solved(on, text)
    tip = case["displacements"]["B"]
    assert (tip["uz"], tip["rx"]) == ("-4*P*L**3/(E*b*h**3)", "T*L/(G*J)") and "the J of member 'AB'" in notes


SPANS = """type: beam
units: {length: m, force: kN}
defaults: {section: IPE 300, material: S235}
nodes: {A: [0], B: [4], C: [10]}
members: {AB: [A, B], BC: [B, C]}
supports: {A: pin, B: roller, C: roller}
loads: [{case: dead, member: "*", wy: -10}]
"""


def test_a_catalogue_section_beside_a_moving_case(on):
    """The three-moment equation gives 35 over B. Without symbols, every extreme has at least a decimal."""
    text = SPANS + "moving: [{case: truck, path: [A, B, C], axles: [10]}]\n"
    text += "combinations: {both: {dead: 1, truck: 1.5}, twice: {dead: 2}}"
    assert solved(on, text, "--case", "twice")[0]["reactions"]["A"]["fy"] == "45/2"
    case, notes = solved(on, text, "--case", "dead")
    assert case["reactions"]["A"]["fy"] == "45/4" and "null" not in json.dumps(case["extremes"])
    assert "rounded to 9 digits" in notes and "only a decimal" in notes
    assert "choose among dead and twice with --case, or leave out --exact" in on(text, "solve", "--exact").stderr


def test_a_note_gives_the_units_of_a_formula(on):
    text = VALUED.replace("a: 2}", "a: 2 m}") + "units: {length: mm, force: kN}"
    assert all("give a in the model's own units" in on(text, name, "--exact").stderr for name in ("solve", "explain"))


def test_a_factor_has_only_symbols_that_every_matrix_has(on):
    text = """type: frame
symbols: [P, EI, h, L]
defaults: {EI: EI, EA: rigid}
nodes: {A: [0, 0], B: [0, h], C: [L, h], D: [L, 0]}
members: {AB: [A, B], BC: [B, C], CD: [C, D]}
supports: {A: fixed, D: fixed}
loads: [{node: B, fx: P}]
"""
    assert "k_BC = EI × [" in on(text, "explain", "--full").stdout


def test_many_roots_are_refused():
    ends = {f"S{x}": [x, 1] for x in (1, 2, 4, 5, 6, 8, 9, 10, 14)}
    fan = {"nodes": {"O": [0, 0], **ends}, "members": [["O", end] for end in ends], "defaults": {"EA": 1}}
    with pytest.raises(trussfe.AccuracyError, match=r"square roots.*; leave out --exact"):
        trussfe.solve(trussfe.load(fan | {"supports": {"S*": "pin"}, "loads": [{"node": "O", "fx": 1}]}), exact=True)


def test_an_answer_that_differs_from_the_floats_is_not_given(on, monkeypatch):
    assemble = ExactSystem.__init__

    def stiffened(self, *arguments):
        assemble(self, *arguments)
        self.k[0] *= self.field.number(1001) / 1000

    monkeypatch.setattr(ExactSystem, "__init__", stiffened)
    done = on(BRACKET, "solve")
    assert done.exit_code == 4 and "does not agree" in done.stderr and not done.stdout


def test_python_gives_sympy_expressions(tmp_path):
    (tmp_path / "m.yaml").write_text(VALUED)
    results = trussfe.solve(trussfe.load(tmp_path / "m.yaml"), exact=True)
    W, EA, a = results.symbols.values()
    assert results.bar_forces.tolist() == [[2 * W / 5, -sympy.sqrt(29) * W / 5]]
    assert results.displacements[0, 2, 0] == 4 * W * a / (5 * EA) and results.end_forces.shape == (1, 0, 2, 2)


@pytest.mark.parametrize(
    "problem, options, shown",
    [
        ("three bars at 30 degrees, heated", [], "K = EA/L ×"),
        ("spring under a cantilever", ["--format", "latex"], r"\frac{EI}{L^{3}} \times"),
        ("combination with sway", ["--compatibility", "--format", "json"], '"-w*L/2"'),
        ("inclined roller", ["--by", "joints"], "-P/√2"),
        ("two loads that add up", ["--by", "virtual-work", "--of", "AB.dy@L/2"], "is -L³ (8 P + 5 w L)/(384 EI)"),
        (
            "load on a part",
            ["--by", "virtual-work", "--of", "B.rz", "--format", "markdown"],
            r"-\frac{w\,a^{3}}{6\,EI}",
        ),
    ],
)
def test_working_is_exact(on, problem, options, shown):
    text = on(problem, "explain", "--full", *options).stdout
    assert shown in text and ("latex" in options or not re.search(r"\d\.\d\d", text))


def test_working_of_a_mechanism(on):
    text = BRACKET.replace("B: [0, 5*a], C: [2*a, 0]", "B: [2*a, 2], C: [a, 1]")
    done = on(text, "explain")
    assert done.exit_code == 3 and re.search(r"ux\(C\) +1\n.*uy\(C\) +-a\n", done.stdout)
    assert "0 × (2 EA/√(a² + 1)) = 0" in done.stdout


def test_exact_says_that_it_leaves_out_a_value_from_set(on):
    assert "do not use the value that --set gives to W;" in on(VALUED, "solve", "--exact", "--set", "W=7").stderr
    assert "--set" not in on(VALUED, "solve", "--exact").stderr

    as_parameter = on(VALUED.replace("[W, EA, a]", "[EA, a]"), "solve", "--exact", "--set", "W=7")
    assert "14/5 = 2.8" in as_parameter.stdout and "--set" not in as_parameter.stderr


def test_exact_weights_have_their_members_and_lengths(on):
    text = BRACKET.replace("{EA: EA}", "{E: EA, A: 2, unit_weight: 3}")
    header, row = on(text, "solve", "--table", "weights", "--format", "csv").stdout.splitlines()
    _, weight, members, length = row.split(",")
    assert header.split(",") == ["section", "weight", "members", "length"] and members == "2"
    assert sympy.sympify(f"{length} - (2 + sqrt(29))*a").expand() == 0
    assert sympy.sympify(f"{weight} - 6*({length})").expand() == 0

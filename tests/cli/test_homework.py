"""`solve --answer` and `solve --table equations`. The right values are those of the beam tables."""

import csv
import io
import json

import jsonschema
import pytest

from tests.output.test_schemas import closed
from tests.support import ROOT, run

# Its tip sinks by P L^3 / (3 EI) = 26.667 mm, and turns by P L^2 / (2 EI) = 0.02.
CANTILEVER = """
type: beam
units: {length: m, force: kN, displacement: mm}
nodes: {A: [0], B: [2]}
members: {AB: {start: A, end: B, EI: 1000}}
supports: {A: fixed}
loads: [{node: B, fy: -10}]
"""
SPAN = """
type: beam
symbols: [w, L, EI]
nodes: {A: [0], B: [L]}
members: {AB: {start: A, end: B, EI: EI}}
supports: {A: pin, B: roller}
loads: [{member: AB, wy: -w}]
"""
# P = 12 at a = 1 on a span of 4: the reactions are 9 and 3.
POINT_LOAD = """
type: beam
nodes: {A: [0], B: [4]}
members: {AB: {start: A, end: B, EI: 1000}}
supports: {A: pin, B: roller}
loads: [{member: AB, fy: -12, at: 1}]
"""


def solve(model, *options):
    return run("solve", "-", *options, input=model)


@pytest.mark.parametrize("typed", ["-27", "-26.7", "-26.667", "-2.67e1", "-0.0267 m", "-80/3"])
def test_an_answer_is_right_to_the_digits_typed(typed):
    done = solve(CANTILEVER, "--answer", f"B.uy={typed}")
    assert (done.exit_code, done.stdout) == (0, f"B.uy = {typed} is right. trussfe gets -26.6667 mm.\n")


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("B.uy=26.7", "the sign is wrong"),
        ("B.uy=-26.60", "keep more digits"),
        ("B.uy=-0.0267", "1,000 times too small"),
        ("B.uy=53.3", "factor of two"),
        ("B.rz=-1.146", "degrees"),
        ("AB.Mz@0=20", "sags"),
        ("B.rz=0", "trussfe gets -0.02"),
    ],
)
def test_a_wrong_answer_exits_1_with_a_likely_cause(answer, cause):
    done = solve(CANTILEVER, "--answer", answer)
    assert done.exit_code == 1 and "WRONG" in done.stdout and cause in done.stdout


def test_a_terminal_is_told_only_once(monkeypatch):
    monkeypatch.setattr("trussfe.cli.destination.Destination.is_terminal", True)
    done = solve(CANTILEVER, "--answer", "A.fy=10", "--answer", "A.fy=5")
    assert (done.exit_code, done.stderr) == (1, "wrong answers: 1 of 2\n") and "WRONG" in done.stdout


def test_a_formula_is_checked_without_showing_sample_values():
    assert solve(SPAN, "--answer", "AB.Mz.max=w*L^2/8").stdout == "AB.Mz.max = w*L^2/8 is right.\n"
    done = solve(SPAN, "--answer", "A.fy=w*L")
    assert done.exit_code == 1 and "factor of two" in done.stdout and "gets" not in done.stdout


def test_an_answer_needs_one_case_and_leaves_json_as_it_is():
    model = CANTILEVER.replace("[{node: B, fy: -10}]", "[{case: a, node: B, fy: -10}, {case: b, node: B, fy: -1}]")
    assert "with --case" in solve(model, "--answer", "A.fy=1").stderr
    done = solve(model, "--case", "b", "--answer", "A.fy=3", "--format", "json")
    assert done.exit_code == 1 and "WRONG" in done.stderr
    assert done.stdout == solve(model, "--case", "b", "--format", "json").stdout


@pytest.mark.parametrize("answer", ["B.uy", "Z.uy=1", "B.uy=many", "B.uy=3 kN", "B.uy=1e999"])
def test_an_answer_that_cannot_be_read_is_refused(answer):
    done = solve(CANTILEVER, "--answer", answer)
    assert done.exit_code == 2 and "--answer" in done.stderr


def test_equations_with_symbols_read_as_in_a_book():
    text = solve(SPAN, "--table", "equations").stdout
    assert "Mz(x) = (w L/2) x - (w/2) x²" in text
    assert "dy(x) = -(w L³/(24 EI)) x + (w L/(12 EI)) x³ - (w/(24 EI)) x⁴" in text


@pytest.mark.parametrize("options", [[], ["--exact"]])
def test_x_runs_from_the_start_of_the_member_in_every_piece(options):
    text = solve(POINT_LOAD, "--table", "equations", *options).stdout
    first, second = text.split("Member AB, for 0 < x < 1:")[1].split("Member AB, for 1 < x < 4:")
    assert "Mz(x) = 9 x\n" in first and "Vy(x) = -3\n" in second and "Mz(x) = 12 - 3 x\n" in second
    tree = json.loads(solve(POINT_LOAD, "--table", "equations", "--format", "json", *options).stdout)
    schema = json.loads((ROOT / "schemas/equations.schema.json").read_text())
    jsonschema.Draft202012Validator(closed(schema)).validate(tree)


def test_the_elastic_line_is_in_the_unit_of_displacements():
    """-P x^2 (3 L - x) / (6 EI), in mm."""
    table = csv.DictReader(io.StringIO(solve(CANTILEVER, "--table", "equations", "--format", "csv").stdout))
    line = {row["power"]: float(row["coefficient"]) for row in table if row["result"] == "dy [mm]"}
    assert line == pytest.approx({"2": -10, "3": 10 / 6})


@pytest.mark.parametrize("options", [[], ["--exact"]])
def test_without_stiffness_there_is_no_elastic_line(options):
    text = solve(POINT_LOAD.replace(", EI: 1000", ""), "--table", "equations", *options).stdout
    assert "Mz(x) = 12 - 3 x" in text and "dy" not in text


@pytest.mark.parametrize(
    ("options", "words"),
    [(["--second-order"], "--table stations"), (["--table", "reactions"], "on its own"), (["--stations", "3"], "own")],
)
def test_what_cannot_go_with_equations_is_refused(options, words):
    done = solve(CANTILEVER, "--table", "equations", *options)
    assert done.exit_code == 2 and words in done.stderr

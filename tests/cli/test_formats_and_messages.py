"""What every command that prints a page shares: its formats, and its one collector of messages."""

import json

import jsonschema
import pytest

from tests.output.test_schemas import closed
from tests.support import ROOT, run

# A cantilever of L = 2 and EI = 1000, with a mass at its tip. The node C is a mistake, of which every command warns.
MODEL = """
title: "a_<b>"
type: frame
parameters: {P: 6}
defaults: {E: 1000000, A: 1, I: 0.001, unit_weight: 0}
nodes: {A: [0, 0], B: {x: 2, y: 0, mass: 3.75}, C: [1, 0]}
members: {AB: [A, B]}
supports: {A: fixed}
loads: [{node: B, fx: -10, fy: -P}]
"""
BAR = """
title: "a_<b>"
defaults: {E: 1000000, unit_weight: 1}
nodes: {A: [0], B: [2]}
members: {AB: [A, B]}
supports: {A: pin}
loads: [{node: B, fx: 75}]
limits: [{of: stress, max: 200}]
sizing: [{member: AB, min: 0.1}]
"""
TIE = """
title: "a_<b>"
units: {length: mm, force: N}
steel_code: EN 1993-1-1
nodes: {A: [0], B: [2000]}
members: {AB: {start: A, end: B, shape: rectangle, b: 10, h: 40, E: 210000, yield_stress: 250}}
supports: {A: pin}
loads: [{node: B, fx: 37500}]
"""
# Each call, with something from its answer.
CALLS = {
    "solve": (["-"], MODEL, "0.016"),  # P L^3 / 3 EI
    "check": (["-"], MODEL, "determinate"),
    "buckle": (["-", "--count", 1], MODEL, "61.685"),  # pi^2 EI / 4 L^2, over 10
    "modes": (["-", "--count", 1], MODEL, "1.59155"),  # sqrt(3 EI / L^3 m) / 2 pi
    "explain": (["-"], MODEL, "0.016"),
    "seek": (["-", "--vary", "P", "--until", "B.uy=-0.02"], MODEL, "7.5"),
    "size": (["-"], BAR, "0.375"),  # 75 / 200
    "design": (["-"], TIE, "0.375"),  # 37500 / (10 × 40 × 250)
    "influence": (["-", "--path", "A,B", "--of", "B.uy"], MODEL, "0.00266667"),  # L^3 / 3 EI
    "sections": (["IPE 300"], None, "IPE"),
}


def call(command, *options):
    arguments, model, _ = CALLS[command]
    done = run(command, *arguments, *options, input=model)
    assert done.exit_code == 0, done.stderr
    return done


@pytest.mark.parametrize("command", CALLS)
@pytest.mark.parametrize(("suffix", "opening"), [(".html", "<!DOCTYPE html>"), (".tex", r"\documentclass")])
def test_the_name_of_the_file_chooses_html_or_latex(command, suffix, opening, tmp_path):
    path = tmp_path / f"page{suffix}"
    assert "plain text" not in call(command, "-o", path).stderr
    text = path.read_text(encoding="utf-8")
    assert opening in text and CALLS[command][2] in text and "a_<b>" not in text


def test_the_option_wins_over_the_name_of_the_file(tmp_path):
    call("solve", "--format", "json", "-o", tmp_path / "page.html")
    assert "cases" in json.loads((tmp_path / "page.html").read_text())
    assert call("solve", "--format", "html").stdout.startswith("<!DOCTYPE html>")


def test_only_explain_takes_markdown_from_the_name_of_the_file(tmp_path):
    assert "add --format markdown" in call("solve", "-o", tmp_path / "page.md").stderr
    assert (tmp_path / "page.md").read_text().startswith("a_<b>\n")
    call("explain", "-o", tmp_path / "page.md")
    assert (tmp_path / "page.md").read_text().startswith("# a")


@pytest.mark.parametrize("command", CALLS)
def test_the_json_has_the_messages_of_standard_error(command):
    done = call(command, "--format", "json")
    tree = json.loads(done.stdout)
    lines = []
    for message in tree["messages"]:
        place = f"{message['place']}: " if message["place"] else ""
        lines.append(f"{message['severity']}: {place}{message['text']}")
    assert sorted(lines) == sorted(done.stderr.splitlines())
    warnings = [line.removeprefix("warning: ") for line in lines if line.startswith("warning")]
    assert bool(warnings) == (CALLS[command][1] is MODEL)
    assert tree["warnings"] == ([] if command == "check" else warnings)  # it leaves out those from reading
    assert list(tree)[-1] == "messages"
    if command != "explain":
        jsonschema.validate(tree, closed(json.loads((ROOT / f"schemas/{command}.schema.json").read_text())))


def test_a_message_about_an_option_is_in_the_json_too():
    tree = json.loads(call("solve", "--format", "json", "--tolerance", 0.1, "--table", "limits").stdout)
    assert "unused-tolerance" in [message["code"] for message in tree["messages"]]
    assert tree["messages"][-1]["text"] == "the table limits is empty: the model sets none"


@pytest.mark.parametrize(
    ("name", "opening"), [("a.txt", "a_<b>\n====="), ("a.md", r"# a\_\<b\>"), ("a.tex", r"\documentclass")]
)
def test_the_name_of_the_file_chooses_the_format_of_a_report(name, opening, tmp_path):
    assert run("report", "-", "-o", tmp_path / name, input=BAR.replace("unit_weight", "A")).exit_code == 0
    text = (tmp_path / name).read_text(encoding="utf-8")
    assert opening in text and "Limits met: 1 of 1." in text and "<script" not in text


def test_only_a_web_page_needs_a_file():
    assert "add -o report.html" in run("report", "-", input=MODEL).stderr
    assert "Input: the structure" in run("report", "-", "--format", "text", input=MODEL).stdout

"""`trussfe plot` and `trussfe report`: files, messages and exit codes."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.output.figures.specimens import EXAMPLES, MARKUP, OPEN_SQUARE, TWO_BARS, run

FLIMSY = {**TWO_BARS, "defaults": {"EA": 3}, "loads": [{"node": "B", "fy": 60}]}  # pulled, so that it cannot buckle


def flagpole(weight):
    return {
        "type": "frame",
        "defaults": {"EA": 1e9, "EI": 1e4},
        "nodes": [[0, 0], [0, 10]],
        "members": [[1, 2]],
        "supports": {1: "fixed"},
        "loads": [{"node": 2, "fx": 1, "fy": -weight}],
    }


def svg_texts(path):
    return [element.text for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [
        ("plot", "a.svg", b"<?xml"),
        ("plot", "a.PNG", b"\x89PNG"),
        ("plot", "a.pdf", b"%PDF"),
        ("report", "a.html", b"<!DOCTYPE html>"),
    ],
)
def test_each_format_is_the_same_bytes_on_another_day(tmp_path, monkeypatch, command, name, start):
    written = []
    for epoch in "0", "1000000000":
        monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
        options = ["--view", "forces"] if command == "plot" else []
        assert run(command, TWO_BARS, tmp_path / name, *options).exit_code == 0
        written.append((tmp_path / name).read_bytes())
    assert written[0].startswith(start) and written[0] == written[1]


def test_matplotlib_is_loaded_only_to_draw_and_without_pyplot_or_the_users_settings(tmp_path):
    script = """
import sys
from trussfe.cli.program import program
program(["--help"], standalone_mode=False)
assert "matplotlib" not in sys.modules
program(["plot", sys.argv[1], "--view", "model", "-o", "other.svg"], standalone_mode=False)
assert "matplotlib.pyplot" not in sys.modules
"""
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nsavefig.bbox: tight\nfont.size: 30\nbackend: TkAgg\n")
    environment = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    model = EXAMPLES / "two-bars.yaml"
    subprocess.run([sys.executable, "-c", script, model], cwd=tmp_path, env=environment, check=True, timeout=120)
    run("plot", model, tmp_path / "here.svg", "--view", "model")
    assert (tmp_path / "other.svg").read_bytes() == (tmp_path / "here.svg").read_bytes()


def test_markup_and_dollars_stay_text_in_a_figure(tmp_path):
    tables = {**TWO_BARS, "title": "<b> $x^$ &amp;", "members": {"$a$": ["A", "B"], "<i>": ["B", "C"]}}
    assert run("plot", tables, tmp_path / "a.svg").exit_code == 0
    assert {"<b> $x^$ &amp;", "$a$", "<i>"} <= set(svg_texts(tmp_path / "a.svg"))


@pytest.mark.parametrize(("command", "name"), [("plot", "a.svg"), ("report", "a.html")])
def test_an_input_is_never_overwritten(tmp_path, command, name):
    model = tmp_path / "model.yaml"
    model.write_bytes(original := (EXAMPLES / "two-bars.yaml").read_bytes())
    os.link(model, tmp_path / name)
    result = run(command, model, tmp_path / name)
    assert (result.exit_code, (tmp_path / name).read_bytes()) == (2, original)


@pytest.mark.parametrize(
    ("command", "name", "options", "message"),
    [
        ("plot", "a.jpg", [], ".svg, .png or .pdf"),
        ("report", "a.pdf", [], ".html"),
        ("plot", "a.svg", ["--case", "snow"], "no case 'snow'"),
        ("report", "a.html", ["--case", "snow"], "no case 'snow'"),
        ("plot", "a.svg", ["--angle", "nan", "0"], "finite"),
    ],
)
def test_a_bad_call_exits_2_and_writes_nothing(tmp_path, command, name, options, message):
    result = run(command, EXAMPLES / "tower.yaml", tmp_path / name, *options)
    assert result.exit_code == 2 and message in result.stderr
    assert not list(tmp_path.iterdir())


def test_a_mechanism_is_drawn_unless_results_are_asked_for(tmp_path):
    assert run("plot", OPEN_SQUARE, tmp_path / "a.svg", "--view", "forces").exit_code == 3
    assert not (tmp_path / "a.svg").exists()
    assert run("plot", OPEN_SQUARE, tmp_path / "a.svg").exit_code == 0
    assert {"Mechanism", "Suggested fix"} <= set(svg_texts(tmp_path / "a.svg"))


def test_a_model_that_lacks_stiffness_is_drawn_without_results(tmp_path):
    crossed = {**OPEN_SQUARE, "members": {**OPEN_SQUARE["members"], "AC": ["A", "C"], "BD": ["B", "D"]}}
    result = run("plot", crossed, tmp_path / "a.svg")
    assert result.exit_code == 0 and "only the model is drawn" in result.stderr
    texts = svg_texts(tmp_path / "a.svg")
    assert "BD" in texts and not any("Bar forces" in text for text in texts)
    assert run("report", crossed, tmp_path / "a.html").exit_code == 2


@pytest.mark.parametrize(("command", "name"), [("plot", "a.svg"), ("report", "a.html")])
@pytest.mark.usefixtures("no_pictures")
def test_a_warning_goes_to_standard_error_and_into_the_file(tmp_path, command, name):
    result = run(command, FLIMSY, tmp_path / name)
    assert "warning: displacements are too large" in result.stderr
    assert "Warning: displacements are too large" in (tmp_path / name).read_text(encoding="utf-8")


@pytest.mark.usefixtures("no_pictures")
def test_the_report_of_a_mechanism_has_the_diagnosis_and_no_results(tmp_path):
    assert run("report", {**OPEN_SQUARE, "title": MARKUP}, tmp_path / "a.html").exit_code == 3
    html = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "it can move in 1 way" in html and "add a bar" in html and html.count("<img ") == 4
    assert "Reactions" not in html and "Largest" not in html


@pytest.mark.usefixtures("no_pictures")
def test_the_report_of_a_broken_limit_is_written_and_exits_1(tmp_path):
    result = run("report", {**TWO_BARS, "limits": [{"of": "N", "max": 50}]}, tmp_path / "a.html")
    assert result.exit_code == 1 and "member BC has -75" in result.stderr
    html = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "Limits BROKEN: 1 of 1." in html and '<td class="number">150</td>' in html


def test_cases_that_are_left_out_are_named(tmp_path):
    tables = {**TWO_BARS, "loads": [{"case": name, "node": "B", "fy": -1} for name in "pqrs"]}
    assert "not drawn: case s" in run("plot", tables, tmp_path / "a.svg", "--view", "model").stderr


def test_a_second_order_figure_has_the_amplified_moment_and_says_so(tmp_path):
    assert run("plot", flagpole(100), tmp_path / "a.svg", "--second-order", "--view", "moment").exit_code == 0
    texts = svg_texts(tmp_path / "a.svg")
    assert "−15.57" in texts  # H tan(kL) / k, with kL = 1
    assert "The results are those of a second-order analysis." in texts


@pytest.mark.usefixtures("no_pictures")
def test_a_collapse_leaves_the_model_and_the_reason(tmp_path):
    tables = flagpole(300)  # it buckles at 247
    assert "cannot be carried" in run("plot", tables, tmp_path / "a.svg", "--second-order").stderr
    assert run("plot", tables, tmp_path / "b.svg", "--second-order", "--view", "forces").exit_code == 3
    assert run("report", tables, tmp_path / "a.html", "--second-order").exit_code == 3
    assert '"verdict bad">Case default cannot be carried' in (tmp_path / "a.html").read_text(encoding="utf-8")

"""Buckling modes, modes of vibration and slack bars, in figures and in the report."""

import re

import numpy as np
import pytest

import trussfe
from tests.output.figures.specimens import OPEN_SQUARE, TWO_BARS, labels, run, simple_beam, strokes, view, words
from trussfe.output.figures.panels.modes import buckling_panel, vibration_panel
from trussfe.output.figures.paper.style import COMPRESSION, MOVED, SLACK
from trussfe.output.figures.scene import Scene

EULER = np.pi**2 * 1000 / 8**2
# The simple beam as a strut, with a mass of 1 per length: its frequencies are n^2 pi/2 sqrt(1000/8^4) = 0.7761 n^2.
STRUT = simple_beam() | {
    "type": "frame",
    "gravity": 10,
    "defaults": {"EI": 1000, "E": 1e7, "A": 1, "unit_weight": 10},
    "loads": [{"node": 2, "fx": -EULER / 20}],
}
HEAVY = {"loads": [{"node": 2, "fx": -2 * EULER}]}


def assert_sine(scene, line, half_waves):
    x, y = (line - scene.nodes[0]).T
    np.testing.assert_allclose(abs(y) / abs(y).max(), abs(np.sin(half_waves * np.pi * x / x[-1])), atol=1e-3)
    assert abs(y).max() > 15


@pytest.mark.parametrize("index", [0, 1])
def test_one_member_is_drawn_with_its_true_curve(index):
    model = trussfe.load(STRUT)
    scene = Scene(model)
    canvas = buckling_panel(scene, trussfe.buckle(model).by_case["default"], index)
    assert canvas.title == ["Buckling mode 1: factor 20", "Buckling mode 2: factor 80"][index]
    assert_sine(scene, *strokes(canvas, colour=COMPRESSION), index + 1)
    canvas = vibration_panel(scene, trussfe.modes(model), index)
    assert canvas.title == ["Vibration mode 1: 0.7761 Hz", "Vibration mode 2: 3.105 Hz"][index]
    assert_sine(scene, *strokes(canvas, colour=MOVED, fill="none"), index + 1)


def test_a_bar_bows_between_its_pins_and_is_named():
    model = trussfe.load(TWO_BARS | {"type": "truss", "defaults": {"E": 1000, "A": 100, "I": 1}})
    scene = Scene(model)
    canvas = buckling_panel(scene, trussfe.buckle(model).by_case["default"], 0)
    assert f"factor {np.pi**2 * 1000 / 25 / 75:.4g}" in canvas.title and labels(canvas) == ["BC"]
    (line,) = strokes(canvas, colour=COMPRESSION)
    np.testing.assert_allclose(line[[0, -1]], scene.members[1], atol=1e-9)
    assert np.linalg.norm(line[len(line) // 2] - scene.members[1].mean(axis=0)) > 15


def test_python_draws_what_was_found_and_the_lowest_of_many_cases():
    shares = {"a": 0.1, "b": -1, "c": 0.2, "d": 0.05, "e": 0.5}
    model = trussfe.load(STRUT | {"loads": [{"case": c, "node": 2, "fx": -EULER * s} for c, s in shares.items()]})
    assert re.findall(r"factor (\d+)", words(trussfe.plot(trussfe.buckle(model, 1)))) == ["2", "5", "10"]
    assert "No member is compressed." in words(trussfe.plot(model, views="buckling", cases="b"))
    assert [len(trussfe.plot(trussfe.modes(model, 3), count=count).axes) for count in (None, 2)] == [3, 2]


def test_buckling_is_drawn_past_the_critical_load(tmp_path):
    done = run("plot", STRUT | HEAVY, tmp_path / "a.svg", "--second-order", "--view", "buckling", "--count", "1")
    assert done.exit_code == 0 and re.findall(r"factor ([\d.]+)", (tmp_path / "a.svg").read_text()) == ["0.5"]


@pytest.mark.parametrize("options", [["--count", "2"], ["--view", "vibration", "--count", "0"], ["--path", "1,2"]])
def test_options_that_would_do_nothing_are_refused(options, tmp_path):
    assert run("plot", STRUT, tmp_path / "a.svg", *options).exit_code == 2


def test_a_slack_bar_is_wavy_and_has_no_force_written_on_it():
    rods = {name: {"start": name[0], "end": name[1], "only": "tension"} for name in ("AC", "BD")}
    tables = OPEN_SQUARE | {"defaults": {"EA": 1e5}, "members": OPEN_SQUARE["members"] | rods}
    scene, canvas = view(tables, "forces")
    (wave,) = strokes(canvas, colour=SLACK)
    np.testing.assert_allclose(wave[[0, -1]], scene.members[4], atol=1e-9)
    assert np.linalg.norm(np.diff(wave, axis=0), axis=1).sum() > 1.1 * scene.lengths[4]
    assert labels(canvas).count("0") == 2 and labels(view(tables, "deflected")[1], SLACK) == ["slack"]


@pytest.mark.parametrize(
    ("changes", "options", "code", "parts"),
    [
        ({}, [], 0, []),
        ({}, ["--buckling", "--vibration"], 0, ["Buckling", "Vibration"]),
        ({"limits": [{"of": "critical_factor", "min": 30}]}, [], 1, ["Buckling"]),
        ({"limits": [{"of": "frequency", "min": 0.5}]}, [], 0, ["Vibration"]),
        (HEAVY, [], 0, ["Buckling"]),
        (HEAVY, ["--second-order"], 3, ["Buckling"]),
    ],
)
@pytest.mark.usefixtures("no_pictures")
def test_the_report_has_the_modes_that_matter(changes, options, code, parts, tmp_path):
    assert run("report", STRUT | changes, tmp_path / "a.html", *options).exit_code == code
    page = (tmp_path / "a.html").read_text()
    assert re.findall("<h2>(Buckling|Vibration)</h2>", page) == parts
    assert ("Vibration mode 1: 0.7761 Hz" in page) == ("Vibration" in parts)
    assert (f"factor {0.5 if changes is HEAVY else 20}<" in page) == ("Buckling" in parts)
    assert ("buckles at 0.5 times the loads.</p>" in page) == (changes is HEAVY and not options)


@pytest.mark.usefixtures("no_pictures")
def test_frequencies_that_cannot_be_found_stop_the_report_only_if_asked_for(tmp_path):
    tables = simple_beam() | {"masses": {"default": 1}}
    assert run("report", tables, tmp_path / "a.html", "--vibration").exit_code == 2
    assert run("report", tables, tmp_path / "a.html").exit_code == 0
    assert "could not be found" in (tmp_path / "a.html").read_text()


def test_the_view_of_the_limits_tells_of_a_broken_one_that_no_member_shows():
    _, canvas = view(STRUT | {"limits": [{"of": "N", "max": 1000}, {"of": "critical_factor", "min": 30}]}, "limits")
    assert "The limit on critical_factor is for the whole structure, and is BROKEN." in canvas.notes

"""Influence lines and moving cases, in figures and in the report."""

import numpy as np
import pytest

import trussfe
from tests.output.figures.specimens import TWO_BARS, drawn, labels, run, simple_beam, strokes, words
from trussfe.output.figures.paper.style import LOAD, PAPER

# Axles of 100 and 50, 2.4 apart, on the span of 8. Their resultant is 0.8 behind the first, so the greatest moment is
# 150 * 3.6^2 / 8 = 243, with the first axle 0.4 from the middle.
TRUCK = {"case": "truck", "path": [1, 2], "axles": [100, 50], "spacings": [2.4]}
BRIDGE = simple_beam() | {"loads": [], "moving": [TRUCK], "limits": [{"of": "Mz", "max": 300}]}


@pytest.mark.parametrize(("name", "label"), [("envelope", "243"), ("limits", "81 %")])
def test_the_vehicle_stands_where_it_governs(name, label):
    scene, rows = drawn(BRIDGE, name, [1])
    (canvas,) = rows[-1]
    wheels = np.array([wheel[:-1, 0].mean() / scene.scale for wheel in strokes(canvas, colour=LOAD, fill=PAPER)])
    assert label in labels(canvas)
    np.testing.assert_allclose(abs(wheels - 4), [0.4, 2], atol=1e-3)


def test_influence_line_of_a_shear_force_has_its_jump():
    figure = trussfe.plot(trussfe.influence(trussfe.load(BRIDGE), None, "1.Vy@2"))
    heights = {text.get_text(): text.get_position()[1] for text in figure.axes[0].texts}
    assert heights["0.75"] > 42 and -30 < heights["−0.25"] < -14
    assert "greatest: 0.75, at s = 2" in words(figure)


@pytest.mark.usefixtures("no_pictures")
def test_commands_take_a_model_that_has_only_moving_loads(tmp_path):
    assert run("plot", BRIDGE, tmp_path / "a.svg").exit_code == 0
    assert run("report", BRIDGE, tmp_path / "a.html", "--case", "truck").exit_code == 0
    for text in (tmp_path / "a.svg").read_text(), (tmp_path / "a.html").read_text():
        assert "Moving case truck" in text and "+243" in text and "Case default" not in text
    assert run("plot", BRIDGE, tmp_path / "a.svg", "--of", "1.fy").exit_code == 0
    assert "Influence line of 1.fy" in (tmp_path / "a.svg").read_text()
    done = run("plot", BRIDGE, tmp_path / "a.svg", "--view", "deflected")
    assert done.exit_code == 2 and "choose envelope or limits" in done.stderr


def test_the_envelope_names_a_bar_whose_force_changes_sign():
    # A vertical load on the apex compresses both bars, and the sideways load pulls AB.
    loads = [{"case": "side", "node": "B", "fx": 40}]
    moving = [{"case": "truck", "path": ["A", "B", "C"], "axles": 60}]
    _, rows = drawn(TWO_BARS | {"defaults": {"EA": 1e5}, "loads": loads, "moving": moving}, "envelope", [0, 1])
    assert "The sign changes in bar AB." in rows[0][0].notes
    assert labels(rows[0][0]) == ["+25", "−50", "−50"]

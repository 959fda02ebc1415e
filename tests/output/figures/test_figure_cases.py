"""Several cases in one figure: their scale, their layout, their envelope and their limits."""

import io

import numpy as np
import pytest
from PIL import Image

import trussfe
from tests.output.figures.specimens import (
    TWO_BARS,
    beam_with_cases,
    cantilever_truss,
    drawn,
    labels,
    simple_beam,
    strokes,
    view,
    words,
)
from trussfe.output.figures.paper import painting
from trussfe.output.figures.paper.style import COMPRESSION, FAINT, FILLS, MOVED, SLACK, TENSION, tint
from trussfe.output.figures.symbols.grades import GRADE_PENS


@pytest.mark.parametrize(("name", "pen"), [("moment", {"layer": FILLS}), ("deflected", {"colour": MOVED})])
def test_cases_side_by_side_share_a_scale(name, pen):
    _, [row] = drawn(beam_with_cases({"light": -1, "heavy": -4}), name, [0, 1])
    light, heavy = (np.concatenate(strokes(canvas, **pen))[:, 1].min() for canvas in row)
    assert heavy == pytest.approx(4 * light) and heavy < -20


def test_a_bar_is_wider_in_the_case_that_loads_it_more():
    loads = [{"case": case, "node": "B", "fy": force} for case, force in (("light", -1), ("heavy", -4))]
    _, [row] = drawn({**TWO_BARS, "loads": loads}, "forces", [0, 1])
    light, heavy = (max(pen.width for pen in canvas.strokes if pen.colour == COMPRESSION) for canvas in row)
    assert heavy > 1.5 * light


def test_wide_cases_go_below_each_other():
    loads = [{"case": case, "node": 42, "fy": -1} for case in "abc"]
    figure = trussfe.plot(trussfe.load({**cantilever_truss(20), "loads": loads}), views="forces")
    assert len({axes.get_position().x0 for axes in figure.axes}) == 1 and len(figure.axes) == 3
    figure.clear()  # the size of the picture is all that matters here
    assert Image.open(io.BytesIO(painting.rendered(figure, "png"))).width <= 3000


def test_the_envelope_has_both_signs_and_names_their_cases():
    _, [_, [moment], _] = drawn(beam_with_cases({"light": -1, "down": -3, "up": 2}), "envelope", [0, 1, 2])
    assert labels(moment) == ["24", "−16"]
    assert [text.rpartition(" ")[2] for _, text in moment.keys] == ["down", "up"]
    heights = np.concatenate(strokes(moment, layer=FILLS))[:, 1]
    assert heights.max() / heights.min() == pytest.approx(-16 / 24)


def test_the_envelope_of_point_loads_keeps_each_jump():
    loads = [{"case": f"at {at}", "member": 1, "at": at, "fy": -8} for at in (2, 6)]
    _, [[shear], [moment]] = drawn({**simple_beam(), "loads": loads}, "envelope", [0, 1])
    assert set(labels(shear)) == {"6", "2", "−2", "−6"} and set(labels(moment)) == {"12"}


def test_a_bar_that_reverses_shows_both_its_forces():
    loads = [{"case": case, "node": "B", "fy": force} for case, force in (("down", -60), ("up", 30))]
    _, [[canvas]] = drawn({**TWO_BARS, "loads": loads}, "envelope", [0, 1])
    assert (labels(canvas, TENSION), labels(canvas, COMPRESSION)) == (["+25"] * 2, ["−50"] * 2)


def test_a_pattern_chooses_the_cases_of_the_envelope():
    model = trussfe.load(beam_with_cases({"ULS 1": -1, "ULS 2": -2, "SLS": -9}))
    text = words(trussfe.plot(model, views="envelope", cases="ULS*"))
    assert "up to +16 in member 1, under ULS 2" in text and "SLS" not in text


def test_stress_is_drawn_for_both_faces():
    column = {
        "type": "frame",
        "defaults": {"A": 2, "Wel_z": 0.5},
        "nodes": [[0, 0], [0, 3]],
        "members": [[1, 2]],
        "supports": {1: "fixed"},
        "loads": [{"node": 2, "fx": 4, "fy": -10}],
    }
    _, canvas = view(column, "stress")  # N/A = -5, and M/W = 24 at the base
    assert (labels(canvas, TENSION), labels(canvas, COMPRESSION)) == (["19"], ["−29", "−5"])


@pytest.mark.parametrize(
    ("bound", "texts", "grades"),
    [(100, ["25 %", "75 %"], [0, 1]), (75, ["100 %", "33 %"], [0, 2]), (74.9, ["101 %", "33 %"], [0, 3])],
)
def test_members_are_coloured_by_their_use_and_a_broken_limit_never_looks_met(bound, texts, grades):
    scene, canvas = view({**TWO_BARS, "limits": [{"of": "N", "max": bound}]}, "limits")
    assert labels(canvas) == texts
    for member, grade in enumerate(grades):
        (line,) = strokes(canvas, colour=GRADE_PENS[grade].colour)
        assert line == pytest.approx(scene.members[member])


def test_a_limit_on_nodes_marks_the_worst():
    assert labels(view({**TWO_BARS, "limits": [{"of": "fy", "max": 50}]}, "limits")[1]) == ["C: 90 %"]


def test_a_case_that_cannot_be_carried_alone_is_blank_and_stays_out_of_the_envelope():
    supports = {1: "pin", 2: {"fix": "roller", "only": "compression"}}
    tables = beam_with_cases({"dead": -3, "wind": 1}, supports=supports, combinations={"storm": {"dead": 1, "wind": 1}})
    model = trussfe.load(tables)
    results = trussfe.solve(model)
    figure = trussfe.plot(results, views=["moment", "envelope"], cases="*")
    assert [[text.get_text() for text in axes.texts] for axes in figure.axes[:3]] == [["24"], [], ["16"]]
    assert "cannot carry this case" in words(figure) and "Over cases dead and storm." in words(figure)
    assert "cannot carry this case" in trussfe.report(model, cases="wind").render()


def test_a_support_that_lifts_off_is_named_and_stays_on_the_ground():
    supports = {1: "fixed", 2: {"fix": "roller", "only": "compression"}}
    tables = beam_with_cases({"wind": 1}, supports=supports)
    for name in "forces", "moment", "deflected":
        scene, canvas = view(tables, name)
        assert labels(canvas, SLACK) == ["lifts off"]
        assert all(abs(line[:, 0].mean() - scene.nodes[1, 0]) < 1 for line in strokes(canvas, colour=SLACK))
    _, canvas = view(tables, "deflected")
    assert strokes(canvas, colour=MOVED)[0][-1, 1] > 20
    assert max(part[:, 1].max() for part in strokes(canvas, fill=tint(FAINT, 0.14))) == pytest.approx(0)

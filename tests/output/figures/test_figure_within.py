"""One floor or one elevation is drawn alone, square on, with its grid lines."""

import numpy as np
import pytest

import trussfe
from trussfe.api.within import cutout_within
from trussfe.errors import ModelError
from trussfe.output.figures import VIEWS
from trussfe.output.figures.paper.style import FILLS
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Studies, Subject
from trussfe.output.figures.views import view_rows

PINNED = {"release_start": "pin", "release_end": "pin"}
OFFICE = {
    "type": "frame",
    "units": {"length": "m", "force": "kN"},
    "defaults": {"material": "S355", "section": "HEB 200"},
    "parameters": {"bay": "6 m"},
    "grid": {"x": {"A": 0, "B": "bay"}, "y": [0, 4], "z": {"G": 0, "L1": 3, "L2": 6}},
    "members": [{"along": "z"}, {"along": ["x", "y"], "within": "z>0", **PINNED}],
    "supports": {"z=G": "fixed"},
    "loads": [
        {"surface": "z=L1", "wz": -2, "spanning": "y"},
        {"surface": "z=L2", "wz": -5, "spanning": "y"},
        {"node": "B-2-L2", "fx": 7},
    ],
    "limits": [{"of": "stress", "max": "355 MPa"}],
}


@pytest.fixture(scope="module")
def results():
    return trussfe.solve(trussfe.load(OFFICE))


def canvases(results, place, view, studies=None):
    scene = Scene(results.model, cutout=cutout_within(results.model, place))
    subject = Subject(scene, results, [0], [0], is_asked=True, studies=studies or Studies())
    return [canvas for row in view_rows(subject, view) for canvas in row]


def texts(canvas):
    return {label.text for label in canvas.labels}


@pytest.mark.parametrize(
    "place, right, up",
    [("z=L1", "x", "y"), ("y=4", "x", "z"), ("x=B", "y", "z"), ("x = bay", "y", "z"), ("z=3000 mm", "x", "y")],
)
def test_a_plane_is_seen_square_on(results, place, right, up):
    scene = Scene(results.model, cutout=cutout_within(results.model, place))
    assert scene.camera == pytest.approx(np.eye(3)[:, ["xyz".index(right), "xyz".index(up)]], abs=1e-12)


def test_an_elevation_has_its_own_nodes_loads_and_grid_labels(results):
    (canvas,) = canvases(results, "y=0", "model")
    assert {"A", "B", "G", "L1", "L2", "A-1-G", "B-1-L2", "4 kN/m", "10 kN/m"} <= texts(canvas)
    assert not [text for text in texts(canvas) if "-2-" in text or text == "7 kN"]
    centres = {label.text: label.centre for label in canvas.labels}
    assert (centres["B"] - centres["A"])[0] / (centres["L1"] - centres["G"])[1] == pytest.approx(6 / 3)


def test_a_plan_shows_the_moments_of_its_own_beams_laid_flat(results):
    canvas = canvases(results, "z=L1", "moment")[0]
    assert texts(canvas) == {f"{2 * 2 * 6**2 / 8:g}", "A", "B", "1", "2", "x", "y"}
    areas = np.concatenate([part for pen, parts in canvas.strokes.items() if pen.layer == FILLS for part in parts])
    assert areas[..., 1].min() < -10  # sagging is below the beam on line 1


@pytest.mark.parametrize(
    "view", [name for name in VIEWS if name not in ("moving", "bearing", "influence", "path", "mechanism")]
)
def test_no_view_draws_beyond_the_part(results, view):
    studies = Studies(trussfe.buckle(results.model), trussfe.modes(results.model))
    place = "z=L1" if view == "tributary" else "y=0 z<=L1"
    for canvas in canvases(results, place, view, studies):
        assert {"A", "B"} <= texts(canvas)
        assert "L2" not in " ".join(texts(canvas))
        if view != "tributary":  # the storey above would double the height
            lines = {label.text: label.centre[1] for label in canvas.labels}
            assert lines["A"] < 1.7 * lines["L1"]


def test_a_mechanism_is_drawn_in_part():
    figure = trussfe.plot(trussfe.load(OFFICE | {"supports": {"z=G": "pin"}}), within="x=A")
    assert figure.axes


def test_a_report_says_what_is_drawn(results, no_pictures):
    page = trussfe.report(results.model, within="z=L1").render("html")
    assert "Only what lies within z=L1 is drawn" in page
    assert "B-2-L2" in page


@pytest.mark.parametrize(
    "place, words",
    [
        ("z=L3", "the grid has no line 'L3' in z"),
        ("y=2", "for the grid line 2, write y=4"),
        ("z=G", "no member has both its ends there"),
        ("roof", "'roof' is no place"),
        ("", "is no place"),
        (3, "must be a text"),
    ],
)
def test_bad_places(results, place, words):
    with pytest.raises(ModelError, match=words):
        trussfe.plot(results, within=place)

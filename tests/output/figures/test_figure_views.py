"""What the views show, against closed forms. A canvas is in points, with y up."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

import trussfe
from tests.output.figures.specimens import (
    EXAMPLES,
    OPEN_SQUARE,
    TWO_BARS,
    cantilever_truss,
    labels,
    simple_beam,
    strokes,
    view,
    words,
)
from trussfe.output.figures.panels.mechanism import fix_panel, mode_panel
from trussfe.output.figures.paper import layout, lettering
from trussfe.output.figures.paper.style import COMPRESSION, FILLS, JOINTS, LOAD, MOVED, REACTION, TENSION, number
from trussfe.output.figures.scene import Scene


def test_bar_forces_and_reactions_have_their_values_and_directions():
    _, canvas = view(TWO_BARS, "forces")
    assert labels(canvas, COMPRESSION) == ["−25", "−75"]
    assert not strokes(canvas, colour=TENSION)
    assert labels(canvas, REACTION) == ["15", "20", "45", "60"]
    shafts = strokes(canvas, colour=REACTION, fill="none")
    assert [np.sign((tip - tail).round(6)).tolist() for tail, tip in shafts] == [[1, 0], [0, 1], [-1, 0], [0, 1]]


@pytest.mark.parametrize(("backwards", "peak"), [(False, "24"), (True, "−24")])
def test_a_sagging_moment_hangs_below_the_beam_whichever_way_it_was_drawn(backwards, peak):
    _, canvas = view(simple_beam(backwards=backwards), "Mz")
    heights = np.concatenate(strokes(canvas, layer=FILLS))[:, 1]
    assert heights.max() == 0 and heights.min() < -20
    assert labels(canvas) == [peak]
    assert ("a sagging Mz is negative" in " ".join(canvas.notes)) == backwards


@pytest.mark.parametrize(("force", "name", "angle"), [("fx", "Mz", (0, 0)), ("fy", "My", (90, 0))])
def test_a_column_pushed_to_the_right_has_its_moment_on_the_left(force, name, angle):
    column = {
        "type": "frame",
        "nodes": [[0, 0, 0], [0, 0, 3]],
        "members": [[1, 2]],
        "supports": {1: "fixed"},
        "loads": [{"node": 2, force: 5}],
    }
    _, canvas = view(column, name, angle=angle)
    across = np.concatenate(strokes(canvas, layer=FILLS))[:, 0]
    assert across.max() < 1e-6 and across.min() < -20
    assert labels(canvas, TENSION) + labels(canvas, COMPRESSION) in (["15"], ["−15"])


@pytest.mark.parametrize("pieces", [1, 25, 301])
def test_only_the_true_peaks_are_labelled_however_the_beam_is_divided(pieces):
    assert labels(view(simple_beam(pieces), "Mz")[1]) == ["24"]
    assert labels(view(simple_beam(pieces), "Vy")[1]) == ["12", "−12"]


def test_both_sides_of_a_jump_are_labelled():
    _, canvas = view({**simple_beam(), "loads": [{"member": 1, "at": 2, "mz": 16}]}, "Mz")
    assert labels(canvas) == ["4", "−12"]  # M a / L and -M b / L


def test_the_deflected_line_is_the_exact_curve_at_the_stated_magnification():
    scene, canvas = view({**simple_beam(), "units": {"length": "m", "force": "kN", "displacement": "mm"}}, "deflected")
    (curve,) = strokes(canvas, colour=MOVED)
    x, y = curve.T / scene.scale
    magnification = float(canvas.title.rpartition("× ")[2])
    assert y == pytest.approx(-magnification * 3 * x * (8**3 - 2 * 8 * x**2 + x**3) / 24_000)
    assert labels(canvas) == ["160 mm"]


def test_a_combination_shows_its_factored_loads():
    loads = [
        {"case": "dead", "member": 1, "wy": -3},
        {"case": "live", "member": 1, "wy": -2},
        {"case": "live", "member": 1, "at": 3, "fy": -10},
        {"case": "live", "node": 2, "uy": -0.02},
        {"case": "other", "node": 1, "mz": 7},
    ]
    tables = {**simple_beam(), "loads": loads, "combinations": {"both": {"dead": 2, "live": 1.5}}}
    assert labels(view(tables, "model", case=3)[1], LOAD) == ["15", "9", "uy = −0.03"]


def test_a_hinge_is_an_open_circle_and_a_rigid_joint_is_not():
    tables = {**simple_beam(2), "supports": {1: "fixed", 3: "fixed"}}
    assert not strokes(view(tables, "forces")[1], layer=JOINTS)
    scene, canvas = view({**tables, "members": [{"start": 1, "end": 2, "release_end": "pin"}, [2, 3]]}, "forces")
    (circle,) = strokes(canvas, layer=JOINTS)
    assert circle[:-1].mean(axis=0) == pytest.approx(scene.nodes[1])


def test_springs_between_the_same_nodes_lie_side_by_side():
    springs = {
        "nodes": [[0], [1]],
        "members": [{"start": 1, "end": 2, "k": k} for k in (1, 3)],
        "supports": {1: "pin"},
        "loads": [{"node": 2, "fx": 8}],
    }
    scene, canvas = view(springs, "forces")
    assert labels(canvas, TENSION) == ["+2", "+6"]
    assert abs(scene.members[0, 0, 1] - scene.members[1, 0, 1]) > 15


def test_a_long_spring_passes_over_the_joints_between_its_ends():
    springs = {"nodes": [[0], [1], [2]], "members": [[1, 3], [1, 2], [2, 3], [2, 3]], "supports": {1: "pin"}}
    heights = Scene(trussfe.load(springs)).members[:, 0, 1]
    assert heights[0] > heights[1:].max()


def test_unequal_moments_at_a_joint_are_written_over_their_own_members():
    tables = {**simple_beam(2), "loads": [{"node": 2, "fy": -10, "mz": 8}]}  # PL/4 = 20, and M/2 = 4 either way
    scene, canvas = view(tables, "Mz")
    across = {label.text: label.corners[:, 0] - scene.nodes[1, 0] for label in canvas.labels}
    assert across["24"].max() < 0 < across["16"].min()


@pytest.mark.parametrize("bays", [12, 22])
def test_the_labels_of_a_long_girder_hide_none_of_it(bays):
    last = 2 * bays + 1
    girder = {
        "nodes": [[1.5 * node, 2.6 * (node % 2)] for node in range(last)],
        "members": [[node, node + step] for step in (1, 2) for node in range(1, last + 1 - step)],
        "supports": {1: "pin", last: "roller"},
        "loads": [{"node": node, "fy": -12.5} for node in range(3, last, 2)],
    }
    _, canvas = view(girder, "forces")
    assert len(canvas.labels) > 2 * bays and not any(label.over_ink for label in canvas.labels)
    assert labels(canvas, REACTION) == ["68.75" if bays == 12 else "131.3"] * 2


def test_a_short_id_stands_upright():
    _, canvas = view({**TWO_BARS, "members": {"6": ["A", "B"], "long": ["B", "C"]}}, "model")
    angles = {label.text: label.angle for label in canvas.labels}
    assert (angles["6"], angles["long"]) == pytest.approx((0, -np.degrees(np.arctan(3 / 4))))


def test_a_force_and_a_moment_on_one_line_are_separate_arrows():
    column = {
        "type": "frame",
        "nodes": [[0, 0, 0], [0, 0, 3]],
        "members": [[1, 2]],
        "supports": {1: "fixed"},
        "loads": [{"node": 2, "fz": -5, "mz": 2}],
    }
    force, moment, _ = (line[:, 1] for line in strokes(view(column, "forces")[1], colour=REACTION, fill="none"))
    assert moment.max() < force.min() - 3


def test_an_inclined_settlement_is_marked_with_a_prime():
    tables = {**TWO_BARS, "supports": {"A": "pin", "C": {"fix": "pin", "angle": 30}}}
    tables |= {"defaults": {"EA": 1000}, "loads": [{"node": "C", "uy": -0.01}]}
    assert labels(view(tables, "model")[1], LOAD) == ["uy′ = −0.01"]


def test_an_open_square_sways_and_is_mended_by_a_diagonal():
    model = trussfe.load(OPEN_SQUARE)
    scene, found = Scene(model), trussfe.check(model)
    shifts = np.array(strokes(mode_panel(scene, found, 0, 0), colour=COMPRESSION, fill="none")) - scene.members
    assert shifts[..., 1] == pytest.approx(0)
    assert np.sign(shifts[..., 0].round(6)).tolist() == [[0, 1], [1, 1], [0, 1]]
    (brace,) = strokes(fix_panel(scene, found), colour=REACTION)
    assert np.abs(brace[1] - brace[0]) / scene.scale == pytest.approx([4, 4])


def test_a_crowded_diagram_names_both_extremes_of_members_that_have_both():
    bays = 150  # storeys of clamped beams, each with -wL^2/12 and wL^2/24
    tables = {
        "type": "frame",
        "defaults": {"EI": 1000, "EA": 1e6},
        "nodes": [[x, 0.02 * level] for level in range(bays) for x in (0, 6)],
        "members": [[2 * level + 1, 2 * level + 2] for level in range(bays)],
        "supports": dict.fromkeys(range(1, 2 * bays + 1), "fixed"),
        "loads": [{"member": level + 1, "wy": -4} for level in range(bays)],
    }
    scene, canvas = view(tables, "Mz")
    assert scene.crowded
    assert [text for _, text in canvas.keys] == ["positive, up to +6 in member 1", "negative, up to −12 in member 1"]


@cache
def ink_box(text, font):
    """The rectangle round the ink of a text that is centred at the origin, as matplotlib itself measures it."""
    ink = TextPath((0, 0), text, prop=font).vertices
    (left, bottom), (right, top) = ink.min(axis=0), ink.max(axis=0)
    half = (right - left) / 2
    return np.array([(-half, bottom), (half, bottom), (half, top), (-half, top)])


def outline(label):
    """It is centred on the height of its digits."""
    box = ink_box(label.text, lettering.font(label.text, label.size, label.bold))
    return Affine2D().translate(0, -0.36 * label.size).rotate_deg(label.angle).translate(*label.centre).transform(box)


def overlap(first, second):
    """Two rectangles do, unless they lie apart along the direction of one of their sides."""
    sides = np.vstack([np.diff(first[:3], axis=0), np.diff(second[:3], axis=0)]).T
    ours = first @ sides
    theirs = second @ sides
    return not ((ours.max(axis=0) < theirs.min(axis=0)) | (theirs.max(axis=0) < ours.min(axis=0))).any()


@pytest.mark.parametrize("example", sorted(EXAMPLES.iterdir()), ids=lambda path: path.name)
def test_no_labels_of_an_example_collide_or_are_left_out(example, monkeypatch):
    groups = []
    monkeypatch.setattr(layout, "compose", lambda title, subtitle, found, footnotes: groups.extend(found))
    if example.name == "braced-building.yaml":  # one wall, as 225 members have no room for their labels
        trussfe.plot(trussfe.load(example), views=["model", "utilisation"], cases="wind", within="y=0")
    else:
        trussfe.plot(trussfe.load(example))
    canvases = [canvas for group in groups for row in group.rows for canvas in row]
    assert canvases and not any(canvas.left_out for canvas in canvases)
    for canvas in canvases:
        boxes = [(label.text, outline(label)) for label in canvas.labels]
        assert not [(a, b) for (a, first), (b, second) in combinations(boxes, 2) if overlap(first, second)]


def test_each_brace_is_one_spot_on_its_member():
    beam = simple_beam() | {"lateral_restraints": [{"member": 1, "flange": "top", "at": ["L/4", "3*L/4"]}]}
    scene, canvas = view(beam, "model")
    spots = np.array(strokes(canvas, colour="#2e9e5b"))
    start, end = scene.members[0]
    assert spots.mean(axis=1) == pytest.approx(start + [[0.25], [0.75]] * (end - start))


def test_a_label_is_painted_where_it_was_placed():
    _, canvas = view(TWO_BARS, "forces")
    (axes,) = layout.bare(canvas, layout.window(canvas, layout.shared_edges([canvas]))).axes
    for text, label in zip(axes.texts, canvas.labels, strict=True):
        place = Affine2D().rotate_deg(text.get_rotation()).translate(*text.get_position())
        painted = place.transform(ink_box(text.get_text(), text.get_fontproperties()))
        assert painted == pytest.approx(outline(label)) and overlap(painted, outline(label))


def test_a_large_model_has_few_artists_and_still_shows_its_extremes():
    figure = trussfe.plot(trussfe.load(cantilever_truss(2000)))
    assert len(figure.findobj()) < 500
    assert "tension, up to +2000 in member 2" in words(figure)


def test_the_python_call_takes_results_views_and_cases():
    results = trussfe.solve(trussfe.load(EXAMPLES / "continuous-beam.yaml"))
    (axes,) = trussfe.plot(results, views="moment", cases="uniform").axes
    # Three equal spans: -wL^2/10 over the supports, 0.08 and 0.025 wL^2 between them.
    assert sorted(text.get_text() for text in axes.texts) == ["28.8", "28.8", "9", "−36", "−36"]
    assert "local y" in words(trussfe.plot(results, views="model", local_axes=True))


def test_the_python_call_takes_a_numbered_case_and_an_array_for_its_angle():
    tables = {"nodes": [[0, 0, 0], [0, 0, 3]], "members": [[1, 2]], "loads": [{"case": 1, "node": 2, "fx": 5}]}
    assert "Case 1" in words(trussfe.plot(trussfe.load(tables), views="model", cases=[1], angle=np.array([10, 20])))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"views": "moment"}, "no view 'moment'"),
        ({"views": "deflected"}, "by statics"),
        ({"views": "mechanism"}, "stable"),
        ({"views": "limits"}, "sets no limit"),
        ({"views": "stress"}, "no member has a stress"),
        ({"cases": "storm"}, "no case 'storm'"),
        ({"angle": (10, 10)}, "for a space model"),
    ],
)
def test_what_cannot_be_drawn_is_refused(options, message):
    with pytest.raises(trussfe.ModelError, match=message):
        trussfe.plot(trussfe.load(TWO_BARS), **options)


@pytest.mark.parametrize(
    ("value", "text"), [(-0.0, "0"), (-212.132, "−212.1"), (9999.7, "10000"), (2.5e-7, "2.5e−7"), (1.2e10, "1.2e10")]
)
def test_numbers_are_short(value, text):
    assert number(value) == text

"""Loads, joints, supports and dimensions are drawn as they are."""

from itertools import combinations

import numpy as np
import pytest

import trussfe
from tests.output.figures.specimens import EXAMPLES, TWO_BARS, drawn, labels, simple_beam, strokes, view
from trussfe.output.figures.panels.mechanism import mode_panel
from trussfe.output.figures.paper.style import ARROWS, COMPRESSION, FAINT, FILLS, GREY, INK, JOINTS, LOAD, PAPER, tint
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.symbols.support_symbol import OUTLINES
from trussfe.output.figures.symbols.supports import support_kinds

PORTAL = {
    "type": "frame",
    "defaults": {"EA": 1e6, "EI": 1e4},
    "nodes": {"A": [0, 0], "B": [0, 3], "C": [8, 3], "D": [8, 0]},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"], "DC": ["D", "C"]},
    "supports": {"A": "fixed", "D": "fixed"},
}
STRAIGHT = {"nodes": [[0, 0], [4, 0], [8, 0]], "members": [[1, 2], [2, 3]], "supports": {1: "pin", 3: "pin"}}


def blocks(canvas):
    """The four corners of each distributed load: first those of its base."""
    return [outline[:4] for outline in strokes(canvas, layer=FILLS, fill=tint(LOAD, 0.08))]


def test_a_distributed_load_has_one_height_in_every_case_and_in_proportion():
    loads = [
        {"case": "light", "member": 1, "wy": -3},
        {"case": "heavy", "member": 1, "wy": -3},
        {"case": "heavy", "member": 2, "wy": -6},
    ]
    _, [[light, heavy]] = drawn({**simple_beam(2), "loads": loads}, "model", [0, 1])
    heights = [np.ptp(block[:, 1]) for block in blocks(light) + blocks(heavy)]
    assert np.array(heights) / heights[0] == pytest.approx([1, 1, 2])


def test_a_load_over_several_members_stays_at_one_level():
    slope = {
        "type": "frame",
        "nodes": [[0, 0], [4, 1], [8, 2]],
        "members": [[1, 2], [2, 3]],
        "loads": [{"member": "*", "wy": -4, "axes": "projected"}, {"member": 1, "wy": -2}],
    }
    level = [block[:, 1] for block in blocks(view(slope, "model")[1]) if len(set(block[:, 1].round(6))) == 2]
    assert len(level) == 2 and np.sort(level[0]) == pytest.approx(np.sort(level[1]))


def test_equal_point_loads_are_placed_alike():
    girder = {
        "nodes": [[3 * (node // 2), 3 * (node % 2)] for node in range(10)],
        "members": [[node, node + 2] for node in range(1, 9)] + [[1, 2], [9, 10], [2, 3], [3, 6], [6, 7], [7, 10]],
        "supports": {1: "pin", 9: "roller"},
        "loads": [{"node": "y=3", "fy": -5}],
    }
    shafts = np.array(strokes(view(girder, "model")[1], colour=LOAD, layer=ARROWS, fill="none"))
    assert len(shafts) == 5 and np.ptp(shafts[:, :, 1], axis=0) == pytest.approx(0)


def test_heat_and_lack_of_fit_are_labelled_as_they_were_given():
    loads = [{"member": "BC", "dT": 30, "dT_dy": -40}, {"member": "AB", "too_short": 2}]
    tables = {**PORTAL, "units": {"length": "m", "force": "kN", "displacement": "mm"}, "loads": loads}
    tables["defaults"] = {**PORTAL["defaults"], "alpha": 1.2e-5}
    assert labels(view(tables, "model")[1], LOAD) == ["2 mm too short", "dT = +30°", "dT_dy = −40°/m"]


def test_the_marks_at_a_braced_joint_do_not_overlap():
    members = {
        **PORTAL["members"],
        "BC": {"start": "B", "end": "C", "release_start": "pin"},
        "BD": {"start": "B", "end": "D", "type": "bar"},
        "BE": {"start": "B", "end": "E", "type": "bar"},
        "BF": ["B", "F"],
    }
    tables = {**PORTAL, "nodes": {**PORTAL["nodes"], "E": [8, 2], "F": [0, 5]}, "members": members}
    scene, canvas = view(tables, "model")
    centres = [circle[:-1].mean(axis=0) for circle in strokes(canvas, layer=JOINTS, fill=PAPER)]
    at_joint = [centre for centre in centres if np.linalg.norm(centre - scene.nodes[1]) < 30]
    assert len(at_joint) == 3 and all(np.linalg.norm(a - b) > 5.9 for a, b in combinations(at_joint, 2))


def test_a_settled_support_goes_down_with_its_node():
    tables = {**TWO_BARS, "defaults": {"EA": 1000}, "loads": [{"node": "C", "uy": -0.01}]}
    scene, canvas = view(tables, "deflected")
    magnification = float(canvas.title.rpartition("× ")[2])
    tops = [triangle[:, 1].max() for triangle in strokes(canvas, colour=FAINT, fill=tint(FAINT, 0.14))]
    assert tops == pytest.approx([0, -0.01 * magnification * scene.scale])


@pytest.mark.parametrize("load", [-10, 10])
def test_a_mechanism_moves_the_way_that_its_load_pushes(load):
    model = trussfe.load({**STRAIGHT, "loads": [{"node": 2, "fy": load}]})
    scene = Scene(model)
    canvas = mode_panel(scene, trussfe.check(model), 0, 0)
    moved = np.array(strokes(canvas, colour=COMPRESSION, fill="none"))
    assert np.sign(moved[0, 1, 1] - scene.nodes[1, 1]) == np.sign(load)


def test_no_force_in_space_is_written_on_its_own_bar():
    scene, canvas = view(EXAMPLES / "tower.yaml", "forces", case=2)
    start, chord = scene.members[:, 0], scene.members[:, 1] - scene.members[:, 0]
    signed = [label for label in canvas.labels if label.text[0] in "+−"]
    assert len(signed) > 30
    for label in signed:
        way = np.array([np.cos(np.radians(label.angle)), np.sin(np.radians(label.angle))])
        parallel = np.abs(chord @ way) > np.linalg.norm(chord, axis=1) * (1 - 1e-9)
        assert np.abs((label.centre - start[parallel]) @ [-way[1], way[0]]).min() > 4


def test_the_model_has_its_axes_and_main_dimensions():
    tables = {**PORTAL, "units": {"length": "m", "force": "kN"}, "nodes": {**PORTAL["nodes"], "C": [8, 4.5]}}
    assert {"x", "y", "8 m", "3 m", "1.5 m", "4.5 m"} <= set(labels(view(tables, "model")[1], GREY))
    assert "2 × 3.5 = 7 m" in labels(view(EXAMPLES / "building.yaml", "model")[1], GREY)


def test_the_model_shows_springs_links_diaphragms_masses_and_what_works_one_way():
    tables = {
        **PORTAL,
        "nodes": {**PORTAL["nodes"], "C": {"x": 8, "y": 3, "mass": 2}},
        "members": {
            "AB": ["A", "B"],
            "BC": {"start": "B", "end": "C", "krz_start": 500},
            "DC": {"start": "D", "end": "C", "type": "rigid"},
            "AC": {"start": "A", "end": "C", "type": "bar", "only": "tension"},
        },
        "supports": {"A": "fixed", "D": {"fix": "pin", "only": "compression"}},
        "diaphragms": {"roof": {"node": "B C"}},
    }
    scene, canvas = view(tables, "model")
    assert [text for _, text in canvas.keys] == ["rigid member", "bar that carries only tension", "diaphragm roof"]
    assert "can lift off" in labels(canvas) and "a mass, of up to 2" in " ".join(canvas.notes)
    (link,), (rod,) = strokes(canvas, colour=INK, width=4.2 * scene.weight), strokes(canvas, dashed=True)
    assert link == pytest.approx(scene.members[2]) and rod == pytest.approx(scene.members[3])
    (spiral,) = strokes(canvas, layer=JOINTS + 0.5)
    assert spiral[0, 1] == pytest.approx(scene.nodes[1, 1]) and 0 < spiral[0, 0] - scene.nodes[1, 0] < 15


def test_a_diaphragm_is_outlined_by_its_outer_nodes():
    plan = [[0, 0], [4, 0], [8, 0], [8, 6], [0, 6], [3, 3]]
    tables = {
        "type": "frame",
        "nodes": [[x, y, z] for z in (3, 0) for x, y in plan],
        "members": [[node, node + 6] for node in range(1, 7)],
        "diaphragms": {"roof": {"node": "z=3"}},
    }
    assert Scene(trussfe.load(tables)).diaphragms[0].tolist() == [0, 2, 3, 4]


def test_a_simplified_support_keeps_its_kind():
    supports = {"A": "fixed", "B": "pin", "C": "roller", "D": {"ky": 100}}
    kinds = support_kinds(trussfe.load({**PORTAL, "supports": supports}))
    assert [list(OUTLINES)[kind] for kind in kinds] == ["fixed", "pinned", "sliding", "sprung"]

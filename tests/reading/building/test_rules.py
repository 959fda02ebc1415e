"""What the tables mean, and what they may not say."""

import numpy as np
import pytest

from tests.reading.common import BEAM, FRAME, SPACE, TRUSS, assert_same, refusal
from trussfe import load

LINE = {"nodes": [[0], [2]], "members": [[1, 2, 1, 1]]}


def member(base=FRAME, defaults=None, **own):
    tables = base | {"members": {"AB": {"start": "A", "end": "B", **own}, "BC": ["B", "C"]}}
    return tables if defaults is None else tables | {"defaults": defaults}


def loaded(base, **row):
    return base | {"loads": [row]}


def supported(base, *rows):
    return base | {"supports": [{"node": "A", **row} for row in rows]}


def test_truss_is_read_as_written():
    model = load(TRUSS)
    assert (model.type, model.dimension, model.up, model.loads.cases) == ("truss", 2, 1, ["default"])
    assert model.nodes.ids == model.members.ids == ["1", "2", "3"]
    assert model.nodes.coordinates.tolist() == [[0, 0, 0], [4.5, 0, 0], [4.5, 3, 0]]
    assert model.members.ends.tolist() == [[0, 1], [1, 2], [0, 2]]
    assert model.members.EA.tolist() == [100000, 50100, 56000]
    assert model.supports.held[:, :2].tolist() == [[True, True], [False, True]]
    assert (model.loads.forces.node.tolist(), model.loads.forces.values.tolist()) == ([2], [[12.5, -40, 0, 0, 0, 0]])
    assert not model.notes and not model.warnings


@pytest.mark.parametrize(
    "defaults, own, EA, A",
    [
        ({"E": 10, "A": 2}, {"A": 3}, 30, 3),
        ({"E": 10, "EA": 7}, {"A": 3}, 30, 3),
        ({"E": 10, "A": 2}, {"EA": 7}, 7, 2),
        ({"E": 10, "A": 2}, {"k": 7}, 35, 2),
        ({"E": 10, "EA": 7}, {"section": "s"}, 50, 5),
        ({"E": 10, "section": "s"}, {"material": "m"}, 100, 5),
        ({"E": 10, "section": "s"}, {"material": "m", "E": 3, "A": 4}, 12, 4),
        ({}, {"A": 3}, np.nan, 3),
        ({}, {"A": "rigid"}, np.inf, np.nan),
        ({}, {"A": 3, "EA": "Rigid"}, np.inf, 3),
        ({"A": "rigid", "E": 10}, {"A": 3}, 30, 3),
    ],
)
def test_nearest_definition_wins(defaults, own, EA, A):
    members = load(
        member(defaults=defaults, **own) | {"sections": {"s": {"A": 5}}, "materials": {"m": {"E": 20}}}
    ).members
    np.testing.assert_equal([members.EA[0], members.A[0]], [EA, A])


def test_bending_and_torsion():
    members = load(member(SPACE, {"E": 26, "G": 1, "EI": 5, "Iy": 0.1, "J": 3}, I=2, nu=0.3, roll=90)).members
    assert np.array([members.EIz, members.EIy, members.GJ]) == pytest.approx(np.array([[52, 5], [2.6, 2.6], [30, 3]]))
    assert members.roll == pytest.approx([np.pi / 2, 0])


def test_default_releases_spare_bars_and_can_be_undone():
    defaults = {"release_start": "pin", "release_end": ["rx"]}
    assert not load(member(SPACE, defaults, type="bar")).members.releases[0].any()
    releases = load(member(SPACE, defaults, release_end=[])).members.releases
    assert np.argwhere(releases).tolist() == [[0, 0, 4], [0, 0, 5], [1, 0, 4], [1, 0, 5], [1, 1, 3]]


def test_supports_of_one_node_merge():
    supports = load(
        supported(FRAME, {"fix": "roller", "angle": 90}, {"kx": 2, "angle": 90}, {"kx": 3, "angle": 90})
    ).supports
    assert (supports.held.tolist(), supports.springs[0, 0]) == ([[False, True, False, False, False, False]], 5)
    assert supports.axes.tolist() == [[[0, 1, 0], [-1, 0, 0], [0, 0, 1]]]


@pytest.mark.parametrize("up", ["y", "z"])
@pytest.mark.parametrize("normal", [(1, -2, 2), (0, 0, -3), (3, 0, 0), (0, 3, 0)])
def test_normal_is_the_up_axis(up, normal):
    row = dict(zip(("nx", "ny", "nz"), normal, strict=True))
    model = load(supported(SPACE | {"up": up}, {"fix": "roller", **row}))
    axes = model.supports.axes[0]
    assert np.flatnonzero(model.supports.held[0]).tolist() == ["xyz".index(up)]
    assert axes[model.up] == pytest.approx(np.array(normal) / 3)
    assert axes @ axes.T == pytest.approx(np.eye(3)) and np.linalg.det(axes) == pytest.approx(1)


def test_span_loads():
    rows = [
        {"case": "a", "member": "AB", "wx": 1, "wy": 2, "wy_end": 0, "from": 1, "to": 5 + 1e-10, "axes": "Local"},
        {"case": "b", "member": "BC", "mz": 3, "at": 0, "wy": 0},
        {"case": "b", "member": "AB", "dT": 10, "dT_dy": 4, "too_short": 1},
        {"case": "a", "self_weight": 1.5},
    ]
    defaults = FRAME["defaults"] | {"alpha": 0.5, "unit_weight": 7}
    model = load(FRAME | {"defaults": defaults, "loads": rows, "combinations": {"c": {"b": 2, "a": -1}}})
    spread, points, strains = model.loads.distributed, model.loads.points, model.loads.strains
    assert (spread.span.tolist(), spread.intensity.tolist()) == ([[1, 5]], [[[1, 2, 0], [1, 0, 0]]])
    assert (spread.local.tolist(), spread.projected.tolist()) == ([True], [False])
    assert (points.case.tolist(), points.member.tolist(), points.at.tolist()) == ([1], [1], [0])
    assert (strains.elongation.tolist(), strains.gradient.tolist()) == ([24], [[2, 0]])
    assert (model.loads.self_weight.tolist(), model.members.weight.tolist()) == ([1.5, 0], [14, 14])
    assert model.loads.factors.tolist() == [[-1, 2]]


def test_zeros_in_columns_that_do_not_apply_are_harmless():
    zeros = dict.fromkeys(["fz", "mz", "wy", "at", "ux", "dT", "self_weight"], 0)
    assert_same(load(loaded(TRUSS, node=3, fx=12.5, fy=-40, **zeros)), load(TRUSS))


def test_coordinates_and_type_give_the_dimension():
    assert_same(load(BEAM | {"nodes": {"A": [0, 2], "B": [5, 2], "C": [9, 2]}}), load(BEAM))
    assert load(BEAM, type="frame").dimension == 2
    assert [load(tables).up for tables in (SPACE, SPACE | {"up": "y"}, LINE, LINE | {"up": "x"})] == [2, 1, 1, 0]


def test_references_are_text_first_and_whole_numbers_second():
    model = load({"nodes": {"4": [0], "4.0": [1], "5": [2], "6.0": [3]}, "members": [["4.0", "04"], ["5e0", "6"]]})
    assert model.members.ends.tolist() == [[1, 0], [2, 3]]
    assert "no node '10'" in refusal({"nodes": {"010": [0], "a": [1]}, "members": [["10", "a"]]})


@pytest.mark.parametrize(
    "tables, words",
    [
        (TRUSS | {"nodes": TRUSS["nodes"] | {9: [7, 7]}}, "no member reaches node 9"),
        (member(SPACE, Iy=4), "Iy exceeds Iz in member AB"),
        (supported(FRAME, {"fix": "pin", "ky": 3}), "spring along a restrained direction"),
        (member(defaults={"EA": "rigid", "E": 1}, A=2), "A wins over the shared 'EA: rigid' for member AB"),
        (loaded(FRAME, node="B"), "gives no load"),
        (TRUSS | {"loads": [{"case": c, "node": 3, "fx": 1} for c in ("dead", "Dead")]}, "two load cases"),
        (
            TRUSS | {"loads": [{"case": c, "node": 3, "fx": 1} for c in "ab"], "combinations": {"c": {"a": 1}}},
            "no combination includes load case b",
        ),
    ],
)
def test_warning(tables, words):
    (warning,) = load(tables).warnings
    assert words in warning


@pytest.mark.parametrize(
    "tables, words",
    [
        ({"nodes": TRUSS["nodes"]}, "no members"),
        (TRUSS | {"type": "fram"}, "did you mean 'frame'"),
        (TRUSS | {"up": "z"}, "up cannot be z"),
        (TRUSS | {"units": {"lenght": "m"}}, "did you mean 'length'"),
        (TRUSS | {"units": {"length": "kN"}}, "not the unit of a length"),
        (TRUSS | {"defaults": {"Area2": 1}}, "did you mean 'A'"),
        (TRUSS | {"defaults": {"release_end": "pin"}}, "states no type"),
        (TRUSS | {"members": [[1, 2, 3]]}, "has 3 values"),
        (TRUSS | {"members": [[1, 1], [2, 3]]}, "both its ends are node '1'"),
        (TRUSS | {"nodes": [[0.3, 0], ["0.1+0.2", 0], [1, 1]]}, "zero length"),
        (BEAM | {"nodes": {"A": [0, 0], "B": [5, 0], "C": [9, 1]}}, "a beam lies along x"),
        (member(A=0), "must be positive"),
        (member(nu=0.7), "at most 0.5"),
        (member(I="rigid"), "neither a number nor a parameter"),
        (member(E=1, A=1, EA=2), "both A and EA"),
        (member(k=1, EA=2), "both EA and k"),
        (member(I=1, EI=2), "both I and EI"),
        (member(SPACE, G=1, nu=0.3), "both G and nu"),
        (member(defaults={"EA": 1}, A=2), "wins over its EA, but no E"),
        (member(defaults={"EI": 1}, I=2), "wins over its EI, but no E"),
        (member(section="s", material="m") | {"sections": {"s": {"E": 1}}, "materials": {"m": {"E": 2}}}, "another"),
        (member(section="IPE") | {"sections": {"ipe": {"A": 1}}}, "no section 'IPE'; did you mean 'ipe'"),
        (member(material="steel"), "no materials"),
        (member(type="rope"), "cannot be a 'rope'"),
        (member(BEAM, type="bar"), "type: frame"),
        (member(roll=90), "roll has no meaning"),
        (member(type="bar", release_end="pin"), "nothing to release"),
        (member(release_end="ry"), "has no ry"),
        (member(release_start="ux", release_end="ux"), "member 'AB' set it free"),
        (member(release_start="uy", release_end="uy"), "member 'AB' set it free"),
        (member(release_start="uy rz", release_end="pin"), "member 'AB' set it free"),
        (member(SPACE, release_start="pin", release_end="uz ry"), "member 'AB' set it free"),
        (member(SPACE, release_start="rx", release_end="rx"), "member 'AB' set it free"),
        (supported(BEAM, {"fix": ["ux"]}), "a beam has no ux"),
        (supported(FRAME, {"fix": "roller x"}), "roller cannot be combined"),
        (supported(FRAME, {"fix": "fxed"}), "did you mean 'fixed'"),
        (supported(FRAME, {"ux": 0}), "restrained or free"),
        (supported(FRAME, {"Rx": 1}), "rotations"),
        (supported(FRAME, {"kz": 1}), "does not have"),
        (supported(FRAME, {"ky": -1}), "negative"),
        (supported(FRAME, {"fix": "roller", "nx": 1}), "give its angle"),
        (supported(FRAME, {"fix": "roller", "angle": 5}, {"kx": 1}), "other axes"),
        (supported(SPACE, {"fix": "roller", "angle": 5}), "no angle"),
        (supported(SPACE, {"fix": "roller", "nx": 0}), "is zero"),
        (supported(SPACE, {"fix": "roller", "kx": 1, "nx": 1}), "only one defined"),
        (loaded(supported(SPACE, {"fix": "roller", "nx": 1}), node="A", ux=1), "only one defined"),
        (LINE | {"supports": {1: "roller"}}, "up: x"),
        (loaded(LINE, self_weight=1), "up: x"),
        (loaded(TRUSS | {"nodes": TRUSS["nodes"] | {9: [7, 7]}}, node=9, fx=1), "no member reaches it"),
        (loaded(TRUSS, node=3, mz=1), "mz cannot act on a plane truss"),
        (loaded(BEAM, member="AB", wx=1), "wx cannot act on a beam"),
        (loaded(BEAM, member="AB", dT=1), "dT cannot act on a beam"),
        (loaded(FRAME, fy=1), "names no node"),
        (loaded(FRAME, node="B", member="AB", fy=1), "both a node and a member"),
        (loaded(FRAME, node="B", wy=1), "belongs to a load on a member"),
        (loaded(FRAME, node="B", fy=1, axes="local"), "global axes"),
        (loaded(FRAME, node="B", fy=[1, -2]), "one value"),
        (loaded(FRAME, member="AB", uy=1), "settlement"),
        (loaded(FRAME, member="AB", fy=1), "needs 'at'"),
        (loaded(FRAME, member="AB", fy=1, at=5.001), "outside member 'AB'"),
        (loaded(FRAME, member="AB", fy=1, at=1, axes="projected"), "cannot be projected"),
        (loaded(FRAME, member="AB", wy=1, at=2), "uses from and to"),
        (loaded(FRAME, member="AB", wy=1, to=0), "less than"),
        (loaded(FRAME, member="AB", too_long=1, to=2), "places a distributed load"),
        (loaded(member(defaults={"unit_weight": 0}), member="AB", self_weight=1), "row of its own"),
        (loaded(FRAME, self_weight=1), "needs unit_weight for members AB and BC"),
        (loaded(member(defaults={"A": 1, "unit_weight": 1}, A="rigid"), self_weight=1), "real A"),
        (loaded(member(type="bar"), member="AB", mz=1, at=1), "cannot act on a bar"),
        (TRUSS | {"combinations": {"default": {"default": 1}}}, "name of a load case"),
        (TRUSS | {"combinations": [{"id": "c", "case": "default", "factor": 1}] * 2}, "repeated"),
        (TRUSS | {"limits": [{"of": "Mz", "max": 1}]}, "a plane truss has no Mz"),
        (FRAME | {"limits": [{"of": "MZ", "max": 1}]}, "could be the reaction"),
        (TRUSS | {"limits": [{"of": "N", "max": -1}]}, "must be positive"),
        (TRUSS | {"limits": [{"of": "N"}]}, "no 'max'"),
        (TRUSS | {"limits": [{"of": "N", "max": 1, "node": 1}]}, "result of members"),
        (TRUSS | {"limits": [{"of": "fx", "max": 1, "member": 1}]}, "result at nodes"),
        (TRUSS | {"limits": [{"of": "u", "max": 1, "case": "wind"}]}, "no case 'wind'"),
    ],
)
def test_one_mistake_gives_one_message(tables, words):
    message = refusal(tables)
    assert words in message and "\n" not in message


def test_problems_stop_at_a_screenful():
    lines = refusal(TRUSS | {"members": [[1, 100 + n] for n in range(500)]}).splitlines()
    assert len(lines) == 21 and lines[-1] == "and 480 more problems"

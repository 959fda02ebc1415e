"""Offsets as people write them."""

import numpy as np
import pytest

import trussfe
from tests.support import assert_close, run

MODEL = """type: {type}
units: {{length: m, force: kN}}
parameters: {{a: 0.15, h: 0.2}}
defaults: {{E: 2e8, A: 0.01, I: 4e-5{defaults}}}
nodes: {{A: [0, 0], B: [6, 0]}}
members:
  AB: {{start: A, end: B{member}}}
supports: {{A: fixed}}
loads: [{{member: AB, fy: -1, at: L}}]
"""


def written(folder, member="", defaults="", type="frame"):
    path = folder / "model.yaml"
    path.write_text(MODEL.format(type=type, member=member and f", {member}", defaults=defaults and f", {defaults}"))
    return path


@pytest.mark.parametrize(
    "cell", ["[0.3, -0.2]", "0.3 -0.2", "300 mm -200 mm", "[0.3 m, -0.2]", "[2 * a, -h]", "'[0.3, -20 cm]'"]
)
def test_the_ways_to_write_an_offset(tmp_path, cell):
    model = trussfe.load(written(tmp_path, f"offset_start: {cell}"))
    assert_close(model.members.offsets, [[[0.3, -0.2, 0], [0, 0, 0]]])
    assert_close(model.loads.points.at, [(5.7**2 + 0.2**2) ** 0.5])


def test_a_members_own_offset_wins_over_the_default(tmp_path):
    model = trussfe.load(written(tmp_path, "offset_end: 0", "offset_start: [0, h], offset_end: [0, h]"))
    assert_close(model.members.offsets, [[[0, 0.2, 0], [0, 0, 0]]])


def test_a_column_of_offsets_may_be_an_array():
    members = {"start": ["A", "B"], "end": ["B", "C"], "offset_end": np.array([[-0.1, 0], [0, 0.2]])}
    model = trussfe.load({"type": "frame", "nodes": {"A": [0, 0], "B": [3, 0], "C": [6, 0]}, "members": members})
    assert_close(model.members.offsets[:, 1], [[-0.1, 0, 0], [0, 0.2, 0]])


def test_offsets_of_zero_are_none(tmp_path):
    assert trussfe.load(written(tmp_path, "offset_end: [0, 0]", type="truss")).members.offsets is None


@pytest.mark.parametrize(
    "table",
    [
        "id,start,end,offset_start [mm],offset_end\nAB,A,B,300 0,-150 mm 0\n",
        "id;start;end;offset_start;offset_end\nAB;A;B;0,3 0;-0,15 0\n",
    ],
)
@pytest.mark.parametrize("copy", ["copy.yaml", "copy.json", "copy.xlsx"])
def test_a_table_of_offsets_survives_a_conversion(tmp_path, table, copy):
    path = written(tmp_path)
    path.write_text(path.read_text().replace("members:\n  AB: {start: A, end: B}", "members: members.csv"))
    (tmp_path / "members.csv").write_text(table)
    assert run("convert", path, "-o", tmp_path / copy).exit_code == 0
    assert_close(trussfe.load(tmp_path / copy).members.offsets, [[[0.3, 0, 0], [-0.15, 0, 0]]])


@pytest.mark.parametrize(
    ("member", "type", "words"),
    [
        ("offset_start: [4, 0], offset_end: [-3, 0]", "frame", "overlap: they take 7 of the 6"),
        ("offset_start: [3, 1], offset_end: [-3, 0]", "frame", "overlap"),
        ("offset_start: [300, 0]", "frame", "check their units"),
        ("offset_start: 0.3", "frame", "has 1 component, but this is a plane frame"),
        ("offset_start: [0.3, 0, 0.1]", "frame", "has 3 components"),
        ("offset_start: 300 150 mm", "frame", "give each number its own"),
        ("offset_start: [3 kN, 0]", "frame", "length"),
        ("offset_start: [wide, 0]", "frame", "wide"),
        ("offset_start: [0.3, 0]", "truss", "use 'type: frame'"),
        ("offset_start: [0, 0.3]", "beam", "use 'type: frame'"),
    ],
)
def test_a_bad_offset_is_refused_at_its_line(tmp_path, member, type, words):
    with pytest.raises(trussfe.ModelError, match=r"model\.yaml:7: ") as refusal:
        trussfe.load(written(tmp_path, member, type=type))
    [problem] = refusal.value.problems
    assert words in str(problem)

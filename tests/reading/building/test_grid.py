"""Grids, `along` and `within`."""

import itertools
import random
import re
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import trussfe
from tests.reading.common import assert_same, refusal, saved
from trussfe import load
from trussfe.cli.program import program

MANUAL = Path(__file__).parents[3] / "docs" / "buildings.md"
PLANE = {
    "type": "frame",
    "defaults": {"E": 10, "A": 2, "I": 3},
    "grid": {"x": {"A": 0, "B": 6, "C": 10}, "y": [0, 4]},
    "members": [{"along": "y"}, {"along": "x", "within": "y>0"}],
    "supports": {"y=0": "fixed"},
}
DIRECTIONS = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1), "x+z": (1, 0, 1), "x-z": (1, 0, -1)}
DIRECTIONS |= {"y+z": (0, 1, 1), "y-z": (0, 1, -1), "x+y": (1, 1, 0), "x-y": (1, -1, 0)}


def with_rows(*rows, **tables):
    return PLANE | {"members": [*PLANE["members"], *rows]} | tables


@pytest.fixture
def building(tmp_path):
    text = re.findall(r"```yaml\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[0]
    return saved(tmp_path, building_yaml=text)[0]


@pytest.mark.parametrize("seed", range(12))
def test_rows_make_what_a_loop_over_the_crossings_makes(seed):
    chance = random.Random(seed)
    grid = {axis: chance.sample(range(-3, 9), 4) for axis in "xyz"}
    rising = [sorted(grid[axis]) for axis in "xyz"]

    def name(lines):
        return "-".join(str(grid[axis].index(rising[n][lines[n]]) + 1) for n, axis in enumerate("xyz"))

    rows = []
    expected = {}
    for area in range(1, 9):
        along = chance.choice(list(DIRECTIONS))
        axis = chance.randrange(3)
        is_above = chance.random() < 0.5
        within = f"{'xyz'[axis]}{'>' if is_above else '<='}{rising[axis][1]}"
        rows.append({"along": along, "within": within, "A": area})
        for start in itertools.product(range(4), repeat=3):
            end = tuple(np.add(start, DIRECTIONS[along]))
            if set(end) <= {0, 1, 2, 3} and all((lines[axis] > 1) == is_above for lines in (start, end)):
                expected[f"{name(start)}_{name(end)}"] = area

    model = load({"defaults": {"E": 1}, "grid": grid, "members": rows})
    assert dict(zip(model.members.ids, model.members.A.tolist(), strict=True)) == expected
    assert set(model.nodes.ids) == {node for member in expected for node in member.split("_")}
    for node, point in zip(model.nodes.ids, model.nodes.coordinates.tolist(), strict=True):
        assert point == [grid[axis][int(label) - 1] for axis, label in zip("xyz", node.split("-"), strict=True)]
    assert ["_".join(model.nodes.ids[node] for node in ends) for ends in model.members.ends] == model.members.ids


def test_typed_rows_and_nodes_stand_beside_the_grid():
    model = load(
        with_rows(
            {"id": "girder", "start": "B-2", "end": "A-2", "I": 7},
            {"start": "C-1", "end": "C-2", "type": "none"},
            {"id": "eaves", "start": "C-2", "end": "tip"},
            nodes={"tip": [11, 4], "B-2": {"mass": 5}},
        )
    )
    assert model.members.ids == ["A-1_A-2", "B-1_B-2", "B-2_C-2", "girder", "eaves"]
    assert model.nodes.ids == ["A-1", "A-2", "B-1", "C-2", "B-2", "tip"]
    assert (model.nodes.mass[4], model.nodes.coordinates[4].tolist()) == (5, [6, 4, 0])
    assert model.grid == ({"A": 0, "B": 6, "C": 10}, {"1": 0, "2": 4})
    assert not model.warnings


def test_the_name_of_a_row_is_a_group_and_labels_name_places():
    members = {"posts": {"along": "y", "group": "steel"}, "beams": {"along": "x", "within": "y=4"}}
    model = load(PLANE | {"members": members, "loads": [{"member": "x>=B", "wy": -1}]})
    assert [model.members.groups[name].tolist() for name in ("posts", "steel", "beams")] == [[0, 1, 2]] * 2 + [[3, 4]]
    assert model.loads.distributed.member.tolist() == [1, 2, 4]


def test_example_of_the_manual_carries_its_loads(building):
    model = load(building)
    assert model.diaphragms.names == ["floors L1", "floors L2"]
    assert np.bincount(model.diaphragms.diaphragm).tolist() == [9, 9]
    assert model.members.places[model.members.ids.index("B-1-L2_B-2-L2")].line == 12
    reactions = trussfe.solve(model).to_dict()["cases"]["default"]["reactions"].values()
    assert sum(reaction["fz"] for reaction in reactions) == pytest.approx(12 * (2 * (3 * 12 + 3 * 15) - 6))


def test_each_level_is_a_diaphragm_without_a_grid():
    nodes = {f"{side}{level}": [x, 3.5 * level] for side, x in (("a", 0), ("b", 5)) for level in range(3)}
    members = [[f"{side}{level}", f"{side}{level + 1}"] for side in "ab" for level in range(2)]
    found = load({"nodes": nodes, "members": members, "diaphragms": {"f": {"node": "y>0", "each": True}}}).diaphragms
    assert (found.names, found.diaphragm.tolist()) == (["f at 3.5", "f at 7"], [0, 1, 0, 1])


@pytest.mark.parametrize("name", ["out.yaml", "out.json", "out.csv", "out.xlsx", "out/"])
def test_converted_model_is_the_expanded_one(building, name):
    target = f"{building.parent}/{name}"
    assert CliRunner().invoke(program, ["convert", str(building), "-o", target]).exit_code == 0
    again = load(target)
    assert_same(again, load(building))
    assert again.members.places[0] != again.members.places[1]
    assert not again.warnings


def test_text_tables_with_units_and_parameters(tmp_path):
    text = (
        "settings\nkey,value\ntype,frame\nunits.length,m\ndefaults.E,10\ndefaults.A,2\ndefaults.I,3\n\n"
        "parameters\nname,value\nbay,3 m\n\n"
        "grid\naxis,label,at [mm]\nx,A,0\nx,B,2*bay\nx,C,10000\ny,,0\ny,,4000\n\n"
        "members\nalong,within\ny,\nx,y>0\n\nsupports\nnode,fix\ny=0,fixed\n"
    )
    assert_same(load(*saved(tmp_path, grid_csv=text)), load(PLANE | {"units": {"length": "m"}}))


def test_a_column_of_remarks_called_along_is_left_out(tmp_path):
    files = saved(tmp_path, nodes_csv="id,x,y\nA,0,0\nB,1,0\n", members_csv="start,end,along\nA,B,the wall\n")
    assert "the column along is left out" in load(*files).warnings[0]


def test_symbols_in_a_grid_give_the_textbook_answer():
    beam = {
        "type": "beam",
        "symbols": ["a", "P"],
        "defaults": {"EI": 1},
        "grid": {"x": {"A": 0, "B": "a", "C": "2*a"}},
        "members": [{"along": "x"}],
        "supports": {"A": "fixed", "x=C": "roller"},
        "loads": [{"node": "B", "fy": "-P"}],
    }
    reactions = trussfe.solve(load(beam), exact=True).to_dict()["cases"]["default"]["reactions"]
    assert str(reactions["C"]["fy"]) == "5*P/16"


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (with_rows({"along": "z"}), "<members>:3: the grid has no lines in z"),
        (with_rows({"along": "x+x"}), "along cannot be 'x+x'"),
        (with_rows({"along": "x", "within": "x=B"}), "no two crossings are neighbours along x within 'x=B'"),
        (with_rows({"along": "x", "within": "y=2"}), "for the grid line 2, write y=4"),
        (with_rows({"along": "x", "within": "x<D"}), "the grid has no line 'D' in x; it has A, B and C"),
        (with_rows({"along": "x", "within": "roof"}), "within takes places"),
        (with_rows({"along": "x", "start": "A-1"}), "remove start and end"),
        (with_rows({"start": "A-1", "end": "B-2", "within": "y>0"}), "within needs along"),
        (with_rows({"along": "x", "within": "y=0", "type": "none"}), "leaves out nothing"),
        (with_rows({"along": "x+y", "A": -1}), "<members>:3: A is -1"),
        (with_rows({"along": "x", "within": "x<=B"}, parameters={"B": 9}), "both a parameter and a grid line"),
        (with_rows(nodes={"A-2": [1, 4]}), "has the id of a crossing of the grid, but lies elsewhere"),
        (with_rows(defaults={"within": "y>0"}), "within cannot be a default"),
        (with_rows(grid={"x": [0, 6, 6], "y": [0, 4]}), "the grid lines 2 and 3 are at one place"),
        (with_rows(grid={"x": [0, 6], "z": [0, 4]}), "the grid has no lines in y"),
        (with_rows(grid={"x": {"line A": 0}, "y": [0, 4]}), "cannot label a grid line"),
        (with_rows(grid={"w": [0, 6]}), "not in 'w'"),
        (with_rows(grid=None, nodes={"A": [0, 0]}), "along needs a grid"),
        (with_rows(grid=dict.fromkeys("xyz", range(101))), "1,030,301 crossings, but the limit is 1,000,000"),
        (with_rows({"along": list(DIRECTIONS)}, grid=dict.fromkeys("xyz", range(100))), "over 5,000,000 members"),
    ],
)
def test_refusals(tables, words):
    assert words in refusal(tables)


def test_a_crossing_that_only_a_load_uses_follows_its_floor():
    grid = {"x": [0, 3, 6], "y": [0, 2, 4], "z": [0, 3]}
    tables = PLANE | {"grid": grid, "members": [{"along": "z", "within": "x=0 y=0 x=6 y=0 x=0 y=4 x=6 y=4"}]}
    tables |= {"defaults": {"E": 1e6, "G": 1e6, "A": 1, "I": 1, "Iy": 1, "J": 1}, "supports": {"z=0": "fixed"}}
    model = load(tables | {"diaphragms": {"roof": "z=3"}, "loads": [{"node": "2-2-2", "fx": 8}]})
    assert len(model.nodes.ids) == 9
    reactions = trussfe.solve(model).to_dict()["cases"]["default"]["reactions"]
    assert [reaction["fx"] for reaction in reactions.values()] == pytest.approx([-2] * 4)

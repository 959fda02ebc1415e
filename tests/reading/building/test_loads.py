"""Sway, forces by their angle, and tables with one direction to a row."""

import numpy as np
import pytest

import trussfe
from tests.reading.building.test_rules import loaded
from tests.reading.common import BEAM, FRAME, SPACE, TRUSS, assert_same, refusal, saved
from trussfe import load

NODES = "id,x,y\n1,0,0\n2,4.5,0\n3,4.5,3\n"
MEMBERS = "id,start,end,E,A\n1,1,2,200,500\n2,2,3,200,250.5\n3,1,3,70,800\n"


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("up, sways", [("z", "xy"), ("y", "xz")])
def test_sway_is_a_share_of_the_vertical_reaction_and_acts_where_the_loads_do(seed, up, sways):
    random = np.random.default_rng(seed)

    def draw(*names):
        return dict(zip(names, random.uniform(-5, -1, len(names)).tolist(), strict=True))

    loads = [{"case": "b", "self_weight": 1.2}, {"case": "a", "node": "C", **draw("fx", "fy", "fz", "mx")}]
    for axes in ("global", "projected"):
        loads.append({"case": "a", "member": "*", "axes": axes, "from": 1, **draw("wx", "wy", "wz", "wz_end")})
    loads += [{"case": "b", "member": "AB", "at": 2, **draw("fx", "fy", "fz")}]
    defaults = {"E": 1e7, "G": 1e7, "A": 2, "I": 3, "Iy": 1, "J": 1, "unit_weight": 0.7, "roll": 25}
    shares = {sways[0]: 0.01, sways[1]: -0.03}
    combinations = {
        "plumb": {"a": 1.35, "b": 1.5},
        "leaning": {"a": 1.35, "b": 1.5, **{f"sway_{axis}": share for axis, share in shares.items()}},
    }
    model = SPACE | {"up": up, "defaults": defaults, "loads": loads, "combinations": combinations}
    cases = trussfe.solve(load(model)).to_dict()["cases"]
    plumb, leaning = (cases[name]["reactions"]["A"] for name in combinations)
    assert leaning[f"f{up}"] == pytest.approx(plumb[f"f{up}"])
    for axis, share in shares.items():
        assert leaning[f"f{axis}"] - plumb[f"f{axis}"] == pytest.approx(-share * plumb[f"f{up}"])


def test_sway_acts_at_the_height_of_each_load():
    rows = [{"member": "AB", "wy": -2}, {"member": "AB", "at": 1.25, "fy": -3}, {"node": "C", "fy": -7}]
    tables = FRAME | {"loads": rows, "combinations": {"c": {"default": 2, "sway_x": 0.1}}}
    reaction = trussfe.solve(load(tables)).to_dict()["cases"]["sway of c"]["reactions"]["A"]
    assert reaction["mz"] == pytest.approx(2 * 0.1 * (10 * 2 + 3 * 1 + 7 * 4))


@pytest.mark.parametrize(
    "rows, factor, downward",
    [
        ([{"node": "C", "fy": -7}, {"node": "B", "fy": 5}, {"member": "AB", "at": 1, "fy": 3}], 2, 14),
        ([{"node": "C", "fy": -7}, {"node": "B", "fy": 5}], -1, 5),
        ([{"member": "AB", "wy": -3, "wy_end": 2}], 1, 3 * 3 / 2),  # it is zero 3 along the 5
        ([{"member": "AB", "wy": -3, "wy_end": 2}], -1, 2 * 2 / 2),
        ([{"member": "AB", "wy": -2, "axes": "local"}, {"member": "AB", "wy": 1}], 1, 2 * 3 - 5),
        ([{"node": "C", "fy": -7}, {"node": "C", "fy": 5}, {"node": "B", "fy": -1}], 1, 3),
        ([{"member": "AB", "at": at, "fy": fy} for at, fy in [(1, -7), (1, 5), (2, 9), (3, -1)]], 1, 3),
        ([{"member": "BC", "wy": -3}, {"member": "BC", "wy": 1, "from": 1, "to": 3}], 1, 3 * 4 - 2),
        ([{"member": "BC", "wy": -3}, {"member": "BC", "wy": 0, "wy_end": 6}], 1, 3 * 2 / 2),
    ],
)
def test_sway_takes_the_net_downward_load_at_each_place(rows, factor, downward):
    tables = FRAME | {"loads": rows, "combinations": {"c": {"default": factor, "sway_x": 0.1}}}
    reactions = trussfe.solve(load(tables)).to_dict()["cases"]["sway of c"]["reactions"]
    assert sum(reaction["fx"] for reaction in reactions.values()) == pytest.approx(-0.1 * downward)


def test_a_case_called_sway_x_stays_a_case():
    loads = load(loaded(FRAME, case="sway_x", node="C", fy=-1) | {"combinations": {"c": {"sway_x": 2}}}).loads
    assert (loads.cases, loads.factors.tolist()) == (["sway_x"], [[2]])


def test_magnitude_and_angle():
    assert load(loaded(FRAME, node="B", magnitude=8, angle=-60)).loads.forces.values[0, :2] == pytest.approx(
        [4, -(48**0.5)]
    )
    assert_same(load(loaded(BEAM, node="B", magnitude=8, angle=270)), load(loaded(BEAM, node="B", fy=-8)))


def test_lifting_self_weight_is_kept_with_a_warning():
    model = load(loaded(FRAME | {"defaults": {"A": 1, "unit_weight": 1}}, self_weight=-1))
    assert model.loads.self_weight.tolist() == [-1] and "write 'self_weight: 1'" in model.warnings[0]


@pytest.mark.parametrize(
    "supports",
    ["node,free_x,free_y\n1,0,0\n2,1,0\n3,,\n", "node,DOF\n1,1\n1,uy\n2,y\n", "node,fix\n1,pin\n2,roller\n3,\n"],
)
def test_other_ways_to_write_supports(tmp_path, supports):
    loads = "node,fx,fy\n3,12.5,-40\n4,,\n"
    files = saved(
        tmp_path, nodes_csv=NODES + "4,,\n", members_csv=MEMBERS + "4,,,,\n", supports_csv=supports, loads_csv=loads
    )
    assert_same(load(*files), load(TRUSS))


def test_one_direction_to_a_row():
    supports = [{"node": 1, "fix": "pin"}, {"node": 2, "direction": 2, "value": -0.5}]
    loads = [{"node": 3, "fx": 12.5}, {"node": 3, "DOF": "ux", "Load": 1}, {"node": 3, "DOF": 2, "Load": -40}]
    usual = [loads[0], {"node": 3, "fx": 1}, {"node": 3, "fy": -40}, {"node": 2, "uy": -0.5}]
    assert_same(load(TRUSS | {"supports": supports, "loads": loads}), load(TRUSS | {"loads": usual}))


@pytest.mark.parametrize(
    "tables, words",
    [
        (loaded(FRAME, node="B", magnitude=1), "needs an angle"),
        (loaded(FRAME, node="B", fy=1, angle=30), "this row has none"),
        (loaded(FRAME, node="B", fy=1, magnitude=1, angle=30), "keep one"),
        (loaded(SPACE, node="B", magnitude=1, angle=30), "for 2D"),
        (loaded(FRAME, node="B", direction=7, value=1), "not a direction"),
        (loaded(FRAME, node="B", direction=3, value=1), "fz cannot act"),
        (loaded(FRAME, node="B", value=1), "no direction"),
        (loaded(FRAME, node="B", direction="y", value=1, fy=2), "keep one"),
        (FRAME | {"supports": [{"node": "A", "free_x": 2, "free_y": 0}]}, "not a flag"),
        (FRAME | {"combinations": {"c": {"default": 1, "sway_y": 0.1}}}, "use sway_x"),
        (BEAM | {"combinations": {"c": {"default": 1, "sway_x": 0.1}}}, "type: frame"),
        (loaded(FRAME, case="sway of c", node="B", fx=1) | {"combinations": {"c": {"sway_x": 0.1}}}, "rename"),
    ],
)
def test_one_mistake_gives_one_message(tables, words):
    message = refusal(tables)
    assert words in message and "\n" not in message

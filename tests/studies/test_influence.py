"""Influence lines against closed forms, and against a unit load put down in many places."""

import json

import jsonschema
import numpy as np
import pytest

import trussfe
from tests.results.bridges import PATH, bridge, joint_distances, standing
from tests.support import ROOT, assert_close, run, solved
from trussfe.studies.result_names import result_name

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

TWO_SPANS = {
    "type": "beam",
    "defaults": {"EI": 8000},
    "nodes": {"A": [0], "B": [5], "C": [10]},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
    "supports": {"A": "pin", "B": "roller", "C": "roller"},
}
TRUSS = {
    "nodes": {"A": [0, 0], "B": [4, 0], "C": [8, 0], "D": [4, 3]},
    "members": {name: list(name) for name in ["AB", "BC", "AD", "DC", "BD"]},
    "supports": {"A": "pin", "C": "roller"},
}


def line(model, path, of):
    return trussfe.influence(trussfe.load(model), path, of)


def test_two_spans_have_the_textbook_lines():
    t = np.linspace(0, 1, 7)
    moment = line(TWO_SPANS, "A,B,C", "AB.Mz@5")
    assert_close(moment.at(5 * t), -5 * t * (1 - t * t) / 4)
    assert_close([moment.min, moment.min_at, moment.max], [-5 / (6 * 3**0.5), 5 / 3**0.5, 0])
    assert_close(line(TWO_SPANS, "C B A", "B.fy").at(5 * t), t * (3 - t * t) / 2)
    assert moment.at([-1, 11]).tolist() == [0, 0]


def test_shear_jumps_by_the_load_at_its_section():
    shear, before = line(TWO_SPANS, "A,B,C", "AB.Vy@2"), -0.4 * (5 - 0.4**2) / 4
    assert_close(shear.jumps, [(2, before, before + 1)])
    assert_close(shear.values[shear.s == 2], [before, before + 1])
    assert_close([shear.min, shear.min_at, shear.max, shear.max_at], [before, 2, before + 1, 2])
    assert_close(line(TWO_SPANS, "A,B,C", "BC.Vy@0").jumps, [(5, 0, 1)])


def test_bars_take_the_load_by_the_lever_rule_and_need_no_stiffness():
    hanger = line(TRUSS, ["A", "B", "C"], "BD.N")
    assert hanger.s.tolist() == [0, 4, 8]
    assert_close(hanger.at([0, 1, 4, 6, 8]), [0, 0.25, 1, 0.5, 0])
    assert_close(line(TRUSS, "A,B,C", "A.fy").values, [1, 0.5, 0])


def test_units_are_those_of_the_result_per_force():
    model = TWO_SPANS | {"units": {"length": "m", "force": "kN", "displacement": "mm"}, "supports": {"A": "fixed"}}
    tip = line(model, "A,B,C", "C.uy")
    assert tip.unit == "mm/kN"
    assert_close(tip.min, -1000 * 10**3 / (3 * 8000))


def check_against_static(seed, dimension):
    model = bridge(seed, dimension)
    places = np.random.default_rng(seed).uniform(0, joint_distances(model)[-1], 16)
    static = solved(model | {"loads": [row for n, s in enumerate(places) for row in standing(model, f"p{n}", s, 1)]})
    names = ["E.uy", "D.fx", "D.mz", "B.rz", "BG.N", "BG.elongation", "CF.Mz@1", "BC.N@1", "BC.rz@1.5", "DE.uy@1"]
    names += [f"{member}.{of}@1.2" for member in ("AB", "CD") if member in static.beam_ids for of in ("Vy", "dy")]
    for name in names + ["BC.My@1", "BC.T", "A.mx", "DE.rx@1"] * (dimension == 3):
        expected = [result_name(static.model, name, "").value(static, case) for case in range(len(places))]
        assert_close(trussfe.influence(static.model, PATH, name).at(places), expected, 1e-8, 1e-6)


@pytest.mark.parametrize(("seed", "dimension"), [(1, 2), (4, 2), (6, 2), (8, 3)])
def test_lines_are_what_a_unit_load_gives(seed, dimension):
    check_against_static(seed, dimension)


@pytest.mark.parametrize(
    ("model", "path", "of", "message"),
    [
        (TWO_SPANS, "A,B,C", "AB.Mz.max", "do not add up"),
        (TWO_SPANS, "A,B,C", "B.u", "do not add up"),
        (TWO_SPANS, "A,B,C", "AB.stress@1", "do not add up"),
        (TWO_SPANS, "A,B,C", "AB.Mz", "varies along"),
        (bridge(0, 2), PATH, "BC.N", "varies along"),
        (TWO_SPANS, "A,C", "B.fy", "no member joins nodes A and C"),
        (TWO_SPANS, "A,B,A", "B.fy", "goes twice"),
        (TWO_SPANS, "A,X", "B.fy", "no node 'X'"),
        (TWO_SPANS, "", "B.fy", "at least two nodes"),
        (TWO_SPANS, None, "B.fy", "path is missing"),
        (TRUSS, "A,B,C", "B.uy", "depends on stiffness"),
        (TWO_SPANS | {"analysis": "second-order"}, "A,B", "B.fy", "second-order"),
    ],
)
def test_refusals(model, path, of, message):
    with pytest.raises(trussfe.ModelError, match=message):
        line(model, path, of)


def test_the_command_prints_every_format():
    def printed(style):
        model = json.dumps(TWO_SPANS | {"moving": [{"path": ["A", "B", "C"], "lane": 1}]})
        return run("influence", "-", "--of", "AB.Vy@2", "--format", style, input=model).stdout

    data, schema = json.loads(printed("json")), json.loads((ROOT / "schemas/influence.schema.json").read_text())
    jsonschema.validate(data, schema | {"additionalProperties": False})
    assert printed("csv").splitlines()[:2] == ["s,value,node", "0.0,0.0,A"]
    assert "The line jumps from -0.484 to 0.516 at s = 2" in printed("table")
    assert "## Influence line of AB.Vy@2" in printed("markdown")

"""Combinations by a code, against every sum that the codes' tables allow."""

import itertools
import random
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import trussfe
from tests.reading.common import assert_same, refusal, saved
from trussfe import load
from trussfe.cli.program import program

MANUAL = Path(__file__).parents[3] / "docs" / "combinations.md"
POST = {
    "type": "frame",
    "defaults": {"E": 1e7, "A": 1, "I": 1},
    "nodes": {"A": [0, 0], "B": [0, 4]},
    "members": {"AB": ["A", "B"]},
    "supports": {"A": "fixed"},
}
SPAN = POST | {"nodes": {"A": [0, 0], "B": [4, 0]}, "supports": {"A": "pin", "B": "roller"}}
PSI = {"live": (0.7, 0.3), "crowd": (0.7, 0.6), "storage": (1, 0.8), "roof": (0, 0), "traffic": (0.4, 0)}
PSI |= {"snow": (0.5, 0), "wind": (0.6, 0), "temperature": (0.6, 0)}
LETTERS = {"D": ["dead"], "L": ["live", "crowd", "storage", "traffic"], "R": ["roof"], "S": ["snow"]}
LETTERS |= {"W": ["wind"], "E": ["seismic"], "T": ["temperature"]}
SERVICE = "1D; 1D 1L; 1D 1R|.7S; 1D .75L .75R|.525S; 1D .6W; 1D .75L .45W .75R|.525S; 1D 1T; 1D .75L .75T"
ASCE = {
    "ASCE 7 LRFD": "1.4D; 1.2D 1.6L .5R|.3S; 1.2D 1.6R|1S 1L|.5W; 1.2D 1W 1L .5R|.3S; .9D 1W; 1.2D 1E 1L .15S; .9D 1E;"
    "1.2D 1.2T .5L; 1.2D 1.6L 1T",
    "ASCE 7 ASD": SERVICE + "; .6D .6W; 1D .7E; 1D .525E .75L .1S; .6D .7E",
}


def post(cases, code="EN 1990", **tables):
    loads = [{"case": name, "node": "B", "fy": -10} for name in cases]
    return POST | {"loads": loads, "cases": cases, "load_code": code} | tables


def asce_lines(text):
    for line in text.split(";"):
        for terms in itertools.product(*(term.split("|") for term in line.split())):
            yield {kind: float(term[:-1]) for term in terms for kind in LETTERS[term[-1]]}


def eurocode_lines(state, equation):
    def line(dead, gamma, leading):
        return {"dead": dead} | {kind: gamma * (1 if kind == leading else psi[0]) for kind, psi in PSI.items()}

    if state == "SLS":
        return [line(1, 1, leading) for leading in PSI]
    lines = [line(dead, 1.5, leading) for dead in (1.35 if equation == "6.10" else 1.1475, 1) for leading in PSI]
    lines += [line(1.35, 1.5, None), line(1, 1.5, None)]
    return [*lines, {"dead": 1, "seismic": 1} | {kind: psi[1] for kind, psi in PSI.items()}]


def every_sum(lines, cases):
    """Each line, with each case present, absent or reversed."""
    words = [row.get("exclusive") or (row["kind"] in ("snow", "wind", "seismic") and row["kind"]) for row in cases]
    states = [[1] if row["kind"] == "dead" else [0, 1, -1][: 2 + row["reversible"]] for row in cases]
    patterns = []
    for signs in itertools.product(*states):
        acting = [word for word, sign in zip(words, signs, strict=True) if word and sign]
        if len(acting) == len(set(acting)):
            patterns.append(signs)
    return np.vstack([np.multiply(patterns, [line.get(row["kind"], 0) for row in cases]) for line in lines])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("code", ["6.10", "6.10ab", *ASCE])
def test_combinations_are_allowed_and_give_the_envelope_of_all_that_are(code, seed):
    chance = random.Random(seed)
    cases = [{"kind": "dead", "reversible": False}] * chance.randint(1, 2)
    for kind in chance.choices([*PSI, "live", "wind", "seismic", "seismic"], k=6):
        cases.append({"kind": kind, "reversible": chance.random() < 0.3, "exclusive": chance.choice(["", "", "a"])})
    setting = code if code in ASCE else {"name": "EN 1990", "equation": code}
    loads = load(post({f"c{number}": row for number, row in enumerate(cases)}, setting)).loads
    effects = np.random.default_rng(seed).normal(size=(len(cases), 300))

    for state in ("ULS", "SLS"):
        lines = eurocode_lines(state, code)
        if code in ASCE:
            lines = asce_lines(ASCE[code] if state == "ULS" else SERVICE)
        allowed = every_sum(lines, cases)
        made = loads.factors[[name.startswith(state) for name in loads.combinations]]
        assert len(np.unique(made.round(9), axis=0)) == len(made)
        assert set(map(tuple, made.round(9))) <= set(map(tuple, allowed.round(9)))
        assert (made @ effects).max(axis=0) == pytest.approx((allowed @ effects).max(axis=0))


def test_names_say_what_they_hold_in_a_stable_order():
    cases = {"W": {"kind": "wind", "reversible": True, "psi0": 0}, "G": "dead", "S": {"kind": "snow", "psi0": 0.7}}
    model = load(post(cases, combinations={"mine": {"G": 2}}))
    assert model.loads.combinations[:7] == [
        "mine",
        "ULS 1.35 G",
        "ULS 1.35 G + 1.5 S",
        "ULS 1.35 G + 1.5 W",
        "ULS 1.35 G - 1.5 W",
        "ULS 1.35 G + 1.5 W + 1.05 S",
        "ULS 1.35 G - 1.5 W + 1.05 S",
    ]
    assert model.loads.factors[6].tolist() == [-1.5, 1.35, 1.05]
    assert (model.load_code.name, "mine" in model.load_code.combinations) == ("EN 1990", False)
    assert load(post({"G": "dead"}, "asce 7-22 asd")).load_code.method == "ASD"


def test_each_ultimate_combination_leans_each_way():
    code = {"name": "EN 1990", "sway": "1/200", "gamma_G": 1.2}
    cases = trussfe.solve(load(post({"G": "dead"}, code))).to_dict()["cases"]
    shears = {name: case["reactions"]["A"]["fx"] for name, case in cases.items() if name[1:3] == "LS"}
    expected = {"ULS 1.2 G + 0.005 sway_x": -0.06, "ULS 1.2 G - 0.005 sway_x": 0.06, "SLS 1.0 G": 0}
    assert shears == pytest.approx(expected | {"ULS 1.0 G + 0.005 sway_x": -0.05, "ULS 1.0 G - 0.005 sway_x": 0.05})


def test_a_moving_case_combines_and_the_loads_beside_it_sway():
    tables = SPAN | {
        "loads": [{"case": "G", "member": "AB", "wy": -5}],
        "moving": [{"case": "van", "path": ["A", "B"], "axles": [30]}],
        "cases": {"G": "dead", "van": "traffic"},
        "load_code": {"name": "EN 1990", "sway": 0.01},
        "limits": [
            {"of": "Mz", "max": 99, "case": "ULS*"},
            {"of": "fx", "max": 99, "case": "ULS*van*"},
            {"of": "Mz", "max": 99, "case": "SLS*", "variable": True},
        ],
    }
    model = load(tables)
    values = [abs(check.value) for check in trussfe.solve(model).limits]
    assert values == pytest.approx([1.35 * 5 * 4**2 / 8 + 1.5 * 30, 0.01 * 1.35 * 20, 30])
    assert "the moving loads add nothing" in model.notes[0]


def test_a_spectrum_is_seismic_and_has_both_signs():
    tables = post({"G": "dead", "Q": "live"}, units={"length": "m", "force": "kN"}, masses={"G": 1})
    tables["defaults"] = POST["defaults"] | {"unit_weight": 0}
    tables["seismic"] = [{"case": "E", "direction": "x", "spectrum": [[0, 0.4], [9, 0.4]]}]
    tables["load_code"] = {"name": "EN 1990", "sway": 0.01}
    tables["limits"] = [{"of": "fx", "max": 99, "case": "ULS*"}]
    model = load(tables)
    assert model.varying.combinations[::2] == [
        "ULS 1.0 G + 1.0 E + 0.01 sway_x",
        "ULS 1.0 G + 0.3 Q + 1.0 E + 0.01 sway_x",
    ]
    assert abs(trussfe.solve(model).limits[0].value) == pytest.approx(0.4 * 10 + 0.01 * 13)


@pytest.fixture
def two_spans(tmp_path):
    text = re.findall(r"```yaml\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[0]
    return saved(tmp_path, beam_yaml=text)[0]


def test_pattern_loading_and_a_limit_without_the_dead_load(two_spans):
    model = load(two_spans)
    results = trussfe.solve(model)
    envelope = results.to_dict()["envelope"]["reactions"]["A"]["fy"]
    assert envelope["max"] == pytest.approx(1.35 * 3 / 8 * 60 + 1.5 * 7 / 16 * 48)
    assert envelope["min"] == pytest.approx(3 / 8 * 60 - 1.5 / 16 * 48)
    deflection = results.limits[1]
    assert abs(deflection.value) == pytest.approx(1000 * 0.00915 * 8 * 6**4 / model.members.EIz[0], rel=1e-3)
    assert deflection.case.startswith("variable part of SLS 1.0 G + 1.0 Q")
    assert not any(name.startswith("variable") for name in results.to_dict()["cases"])


def test_variable_limit_with_typed_combinations():
    tables = post({"G": "dead", "Q": "live"}, None, combinations={"both": {"G": 1.35, "Q": 1.5}, "own": {"G": 3}})
    results = trussfe.solve(load(tables | {"limits": [{"of": "fy", "max": 99, "variable": True}]}))
    assert results.limits[0].value == pytest.approx(15)
    assert results.to_dict()["envelope"]["reactions"]["A"]["fy"]["min"] == pytest.approx(28.5)


def test_exact_answers_have_the_factors_as_fractions():
    tables = post({"G": "dead", "Q": "live"}, limits=[{"of": "fy", "max": 99, "variable": True}])
    cases = trussfe.solve(load(tables), exact=True).to_dict()["cases"]
    assert str(cases["ULS 1.35 G + 1.5 Q"]["reactions"]["A"]["fy"]) == "57/2"


@pytest.mark.parametrize("name", ["out.yaml", "out.json", "out.csv", "out.xlsx", "out/"])
def test_a_converted_model_keeps_its_code(two_spans, name):
    two_spans.write_text(two_spans.read_text().replace("EN 1990", "{name: EN 1990, equation: 6.10, gamma_Q: 1.6}"))
    target = f"{two_spans.parent}/{name}"
    assert CliRunner().invoke(program, ["convert", str(two_spans), "-o", target]).exit_code == 0
    again = load(target)
    assert again.load_code.name == "EN 1990"
    assert again.loads.combinations == load(two_spans).loads.combinations
    assert_same(again.limits, load(two_spans).limits)


def test_a_sheet_of_ones_own_about_the_cases_still_opens(tmp_path):
    files = saved(
        tmp_path,
        nodes_csv="id,x,y\nA,0,0\nB,1,0\n",
        members_csv="start,end\nA,B\n",
        loads_csv="node,fx,case,kind\nB,1,one,point\n",
        cases_csv="case,kind\none,test load\n",
    )
    model = load(*files)
    assert any("the table of cases is left out" in warning for warning in model.warnings)


def test_notes_on_asce_come_only_where_they_apply():
    assert not load(post({"G": "dead", "W": "wind"}, "ASCE 7 LRFD")).messages
    notes = load(post({"S": "snow", "E": "seismic", "G": "dead"}, "ASCE 7 ASD")).notes
    assert ["strength level" in notes[0], "0.2 SDS D" in notes[1]] == [True, True]
    vertical = {"kind": "seismic", "exclusive": "vertical", "reversible": True}
    followed = load(post({"G": "dead", "E": "seismic", "V": vertical}, "ASCE 7 LRFD"))
    assert "ULS 0.9 G + 1.0 E - 1.0 V" in followed.case_names


TWO = {"G": "dead", "Q": "live"}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (post(TWO) | {"cases": {"G": "dead"}}, "there is none for case Q"),
        (post(TWO) | {"cases": None}, "load_code needs the kind of every case"),
        (post(TWO | {"Q": {"reversible": True}}), "has no 'kind'"),
        (post(TWO | {"Q": "wnid"}), "did you mean 'wind'?"),
        (post(TWO) | {"cases": TWO | {"W": "wind"}}, "there is no load case 'W'"),
        (post(TWO) | {"cases": TWO | {"*": "wind"}}, "is in an earlier row too"),
        (post(TWO | {"G": {"kind": "dead", "reversible": True}}), "dead cases always act"),
        (post(TWO | {"Q": {"kind": "live", "psi0": 7}}), "psi0 must be from 0 to 1"),
        (post(TWO, "ASCE 7"), "write EN 1990, ASCE 7 LRFD or ASCE 7 ASD"),
        (post(TWO, "ASCE 7-16 LRFD"), "load_code cannot be"),
        (post(TWO, {"sway": 0.01}), "load_code has no name"),
        (post(TWO, {"name": "EN 1990", "gama_G": 1.2}), "did you mean 'gamma_G'?"),
        (post(TWO, {"name": "EN 1990", "gamma_Q": 0.5}), "it is at least 1"),
        (post(TWO, {"name": "EN 1990", "xi": 0.9}), "xi is used only in 6.10b"),
        (post(TWO, {"name": "EN 1990", "equation": "6.11"}), "write 6.10 or 6.10ab"),
        (post(TWO, {"name": "ASCE 7 ASD", "gamma_G": 1.2}), "belongs to EN 1990"),
        (post(TWO, combinations={"ULS 1.35 G": {"G": 1}}), "remove or rename this one"),
        (post({f"Q{number}": "live" for number in range(30)}), "about 3,221,225,472 combinations"),
        (post(TWO, limits=[{"of": "fy", "max": 1, "case": "G", "variable": True}]), "leaves nothing to check"),
        (post(TWO, None, limits=[{"of": "fy", "max": 1, "variable": True}]) | {"cases": None}, "variable needs"),
    ],
)
def test_refusals(tables, words):
    assert words in refusal(tables)


@pytest.mark.parametrize("exact", [False, True])
def test_shared_sway_cases_give_the_forces_of_the_net_downward_load(exact, no_buckling_guard):
    downward = {"G": 10, "Q": 4, "U": -8, "W": 0, "R": 3}
    cases = {"G": "dead", "Q": "live", "U": "wind", "W": "wind", "R": {"kind": "temperature", "reversible": True}}
    if exact:  # which takes only 50 cases
        cases = {"G": "dead", "U": "wind"}
    loads = [{"case": case, "node": "B", "fy": -downward[case]} for case in cases]
    model = load(post(cases, {"name": "EN 1990", "sway": "1/100"}, loads=loads))
    results = trussfe.solve(model, exact=exact).to_dict()["cases"]
    ultimate = [name for name in model.loads.combinations if name.startswith("ULS")]
    for name in ultimate:
        factors = {case: float(sign + size) for sign, size, case in re.findall(r"(-?) ([\d.]+) (\w+)", name)}
        net = sum(factors.get(case, 0) * force for case, force in downward.items())
        shear = float(Fraction(str(results[name]["reactions"]["A"]["fx"])))
        assert shear == pytest.approx(-factors["sway_x"] * max(net, 0), abs=1e-12)
    assert "sway_x of G" in model.loads.cases
    assert len(model.loads.sway_cases) < len(ultimate) / 2


def test_cases_that_are_not_exclusive_act_together():
    cases = {"G": "dead", "Q": {"kind": "live", "exclusive": False}, "S": {"kind": "snow", "exclusive": False}}
    assert "ULS 1.35 G + 1.5 Q + 0.75 S" in load(post(cases)).loads.combinations

"""The method of joints and the unit load method, against hand calculations."""

import json
import re
from itertools import pairwise

import pytest
from numpy.testing import assert_allclose

import trussfe
from tests.output.explain.printed_sums import assert_arithmetic
from tests.output.explain.random_models import random_frame, random_truss
from tests.output.explain.test_explain_textbook import PORTAL, SPRINGS, TWO_BARS, column
from trussfe.results.working.response import WorkedResponse

KING_POST = """
nodes: {A: [0, 0], B: [4, 0], C: [8, 0], D: [4, 3], E: [8, 3]}
members: {AB: [A, B], BC: [B, C], AD: [A, D], DC: [D, C], BD: [B, D], DE: [D, E], CE: [C, E]}
supports: {A: pin, C: roller}
loads: [{node: D, fy: -12}]
"""
# Two triangles, joined by three bars: every joint has three unknown forces.
COMPOUND = """
nodes: {A: [0, 0], B: [8, 0], C: [5, 7], D: [3, 1], E: [5, 2], F: [3.5, 4]}
members: [[A, B], [B, C], [C, A], [D, E], [E, F], [F, D], [A, D], [B, E], [C, F]]
supports: {A: pin, B: roller}
loads: [{node: F, fy: -10}]
"""
CANTILEVER = """
type: beam
nodes: {A: [0], B: [2]}
members: {AB: {start: A, end: B, EI: 400, alpha: 0.001}}
supports: {A: fixed}
loads: [{member: AB, wy: -3}]
"""
BY_WORK = "--by", "virtual-work", "--of"


def test_a_joint_with_two_unknowns_needs_no_reactions_first(explain):
    text = explain(TWO_BARS, "--by", "joints").stdout
    assert re.findall("^(?:Joint .|The whole truss)$", text, re.MULTILINE) == ["Joint B", "Joint A", "Joint C"]
    assert "ΣF_x = -0.8 N_AB + 0.8 N_BC + 40 = 0" in text
    assert "So N_AB = -25 (compression) and N_BC = -75 (compression)." in text


def test_each_zero_force_member_has_its_reason(explain):
    text = " ".join(explain(KING_POST, "--by", "joints").stdout.split())
    assert "BD: all else that acts at joint B (AB and BC) lies in one line" in text
    assert "DE and CE: joint E has no load and only these bars, and they are not in line." in text
    assert "N_AD = -10 (compression)" in text and "N_AB = 8 (tension)" in text


def test_the_reactions_come_first_and_a_compound_truss_is_solved_together(explain):
    text = explain(COMPOUND, "--by", "joints").stdout
    assert "ΣM = 8 R_y(B) + 3.5 × (-10) = 0" in text
    assert text.index("R_y(B) = 4.375") < text.index("The other joints, together")
    assert "has too many unknown forces to give any" in text


def test_a_joint_gives_one_force_where_its_other_unknowns_are_in_line(explain):
    split = COMPOUND.replace("[A, B], ", "[A, G], [G, B], [G, D], ").replace("F: [3.5, 4]", "F: [3.5, 4], G: [3, 0]")
    text = explain(split.replace("fy: -10}", "fy: -10}, {node: G, fy: -2}"), "--by", "joints").stdout
    assert "Joint G, in part" in text and "along (0, 1): ΣF = N_3 - 2 = 0" in text


@pytest.mark.parametrize("seed", range(6))
def test_each_equation_of_a_joint_has_only_its_own_unknowns_and_gives_them(explain, seed):
    model = random_truss(seed)
    blocks = json.loads(explain(json.dumps(model), "--by", "joints", "--format", "json").stdout)["blocks"]
    texts = [block["text"] for block in blocks if block["type"] == "text"]
    found = {}
    for equations, answer in pairwise(texts):
        if answer.startswith("So ") and equations.startswith("Σ"):
            new = dict(re.findall(r"([NR]\S+) = (\S*\d)", answer))
            assert not found.keys() & new.keys()
            found |= new
            filled = re.sub(
                r"(\d )?([NR]'?_\S+)", lambda m, new=new: f"{m[1] + '× ' if m[1] else ''}({new[m[2]]})", equations
            )
            assert assert_arithmetic(filled)
    forces = trussfe.solve(trussfe.load(model)).bar_forces[0]
    assert_allclose([float(found.get(f"N_{bar + 1}", 0)) for bar in range(len(forces))], forces, rtol=1e-5, atol=1e-9)


def test_a_truss_has_the_table_of_n_n_l_over_ea(explain, blocks):
    bars = blocks(TWO_BARS, *BY_WORK, "B.uy")["Bars"]
    assert_allclose(column(bars, "n"), [5 / 6, 5 / 6])
    assert_allclose(column(bars, "N n L/EA"), [-25 * 5 / 6 * 5e-5, -75 * 5 / 6 * 5e-5])
    assert "So uy of node B is -4.16667 mm." in explain(TWO_BARS, *BY_WORK, "B.uy").stdout


@pytest.mark.parametrize(
    ("of", "old", "new", "expected"),
    [
        ("B.uy", "", "", -3 * 2**4 / (8 * 400)),
        ("B.rz", "", "", -3 * 2**3 / (6 * 400)),
        ("AB.dy@1", "", "", -17 * 3 * 2**4 / (384 * 400)),
        ("B.uy", "wy: -3", "dT_dy: 5", -0.001 * 5 * 2**2 / 2),
        ("B.uy", "member: AB, wy: -3", "node: A, rz: 0.01", 0.02),
        ("A.rz", "member: AB, wy: -3", "node: A, rz: 0.01", 0.01),
        ("B.uy", "A: fixed", "A: {fix: uy, krz: 600}", -0.015 - 6 / 600 * 2),
        ("B.uy", "EI: 400", "EI: 400, krz_start: 600", -0.015 - 6 / 600 * 2),
        ("B.uy", "EI: 400", "EI: 400, G: 300, Asy: 2", -0.015 - 3 * 2**2 / (2 * 600)),
    ],
)
def test_a_cantilever_has_its_closed_forms(blocks, of, old, new, expected):
    shares = column(blocks(CANTILEVER.replace(old, new), *BY_WORK, of)["What each part adds"], "adds")
    assert_allclose([sum(shares[:-1]), shares[-1]], expected)


def test_the_moments_are_written_as_polynomials(explain):
    assert "M = -6 + 6 x - 1.5 x² and m = 2 - x" in explain(CANTILEVER, *BY_WORK, "B.uy").stdout


@pytest.mark.parametrize("seed", range(8))
def test_the_terms_add_up_to_the_displacement_whatever_the_model_has(blocks, seed):
    model, of = (random_frame(seed), "C1") if seed < 6 else (random_truss(seed), "8")
    results = trussfe.solve(trussfe.load(model))
    dof = seed % len(results.model.dofs)
    found = blocks(json.dumps(model), *BY_WORK, f"{of}.{results.model.dof_names[dof]}", "--case", results.cases[-1])
    shares = column(found["What each part adds"], "adds")[:-1]
    assert_allclose(sum(shares), results.displacements[-1, results.node_ids.index(of), dof], rtol=1e-8)


def test_a_total_that_is_not_the_solvers_is_never_printed(explain, monkeypatch):
    monkeypatch.setattr(WorkedResponse, "movement", lambda *_: -0.0150001)
    result = explain(CANTILEVER, *BY_WORK, "B.uy", code=4)
    assert result.stdout == "" and "do not agree" in result.stderr


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (PORTAL, ["--by", "joints"], "has bending members AB, BC and CD"),
        (SPRINGS, ["--by", "joints", "--format", "json"], "statically indeterminate, with 1 more unknown force"),
        (TWO_BARS, ["--by", "joints", "--member", "AB"], "--member is for the stiffness method"),
        (TWO_BARS, ["--by", "virtual-work"], "as in --of B.uy"),
        (TWO_BARS, ["--by", "joints", "--of", "B.uy"], "--of is for the stiffness method and virtual work"),
        (TWO_BARS, ["--expanded", "--compatibility"], "leave one out"),
        (TWO_BARS, [*BY_WORK, "AB.N"], "finds one displacement or rotation"),
        (KING_POST, [*BY_WORK, "D.uy"], "it depends on stiffness"),
        (CANTILEVER.replace("EI: 400", "EI: 400, release_end: pin"), [*BY_WORK, "B.rz"], "the node is a hinge"),
    ],
)
def test_what_a_method_cannot_do_is_refused(explain, model, options, message):
    result = explain(model, *options, code=2)
    assert message in result.stderr and result.stdout == ""

"""The formulas of course notes, with their numbers put in."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import trussfe
from tests.output.explain.random_models import random_frame
from tests.output.explain.test_explain_textbook import PORTAL, TWO_BARS, column
from trussfe.results.working.fixed_ends import fixed_end_terms
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working
from trussfe.results.working.substitutions import stiffness_terms
from trussfe.system.assembly import System

KNEE = """
type: frame
defaults: {EI: 1000, A: rigid}
nodes: {A: [0, 0], B: [0, 1], C: [1, 1]}
members: {AB: [A, B], BC: [B, C]}
supports: {A: pin, C: fixed}
loads: [{member: AB, wx: 12}, {member: BC, at: 0.5, fy: -16}]
"""
RELEASES = [{}, {"release_start": "pin"}, {"release_end": "pin"}, {"release_start": "pin", "release_end": "pin"}]


def test_each_substitution_is_written_out(explain):
    assert "M_1 = w L²/12 = 12 × 1²/12 = 1;" in explain(KNEE).stdout
    text = explain(
        TWO_BARS.replace("loads: [", "loads: [{member: AB, dT: 30}, ").replace("EA:", "alpha: 0.001, EA:")
    ).stdout
    assert "AB: L = √(4² + 3²) = 5, c_x = 4/5 = 0.8, c_y = 3/5 = 0.6" in text
    assert "EA/L = 100000/5 = 20000" in text
    assert "N_0 = -EA α ΔT = -100000 × 0.001 × 30 = -3000" in text
    assert "K[3,3] = 12800 + 12800 = 25600, from AB and BC" in text
    assert "K[3,4] = 9600 - 9600 = 0, from AB and BC" in text


@pytest.mark.parametrize("releases", RELEASES, ids=str)
def test_the_formulas_give_the_solvers_fixed_end_forces(releases):
    spread = [{"wx": 2, "wy": -3, "wz": 5}, {"wx": 2, "wx_end": 7, "wy": -3, "wy_end": 1, "wz": 5, "wz_end": 0}]
    loads = [each | part for each in spread for part in ({}, {"from": 0.7, "to": 3.1})]
    loads += [{"at": at, "fx": 2, "fy": -3, "fz": 5, "mx": 7, "my": 11, "mz": -13} for at in (2.5, 1.1, 0, 5)]
    model = {"type": "frame", "nodes": [[0, 0, 0], [3, 4, 0]], "supports": {1: "fixed", 2: "fixed"}}
    model["members"] = [{"start": 1, "end": 2, "EA": 9, "EI": 4, "EIy": 3, "GJ": 2, **releases}]
    model["loads"] = [{"case": f"c{place}", "member": 1, **load} for place, load in enumerate(loads)]
    working = Working(System(trussfe.load(model)))
    for case in range(len(loads)):
        loading, total = WorkedLoading(working, case), np.zeros((2, 6))
        for ends in fixed_end_terms(loading):
            places = {"F": (0, 1), "T": (3, 1), "V": (ends.axis, 1), "M": (6 - ends.axis, 1 if ends.axis == 1 else -1)}
            pinned = [f"M_{end}" for end, key in enumerate(["release_start", "release_end"], 1) if key in releases]
            results = {line.name: line.result for line in ends.lines + ends.releasing if line.name not in pinned}
            for name, value in results.items():
                if name[0] in places:
                    total[int(name[-1]) - 1, places[name[0]][0]] += places[name[0]][1] * value
        assert_allclose(total.ravel(), loading.span_forces[0], atol=1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_each_stiffness_term_is_an_entry_of_the_members_matrix(seed):
    working = Working(System(trussfe.load(random_frame(seed))))
    for member, matrices in working.matrices.items():
        for _, terms in stiffness_terms(working, member):
            for term in (term for term in terms if term.name[:1] in ("", "k")):
                assert np.isclose(np.abs(matrices.local), abs(term.result), rtol=1e-10, atol=0).any(), term


def test_a_bar_has_its_local_matrix_and_transformation(blocks):
    found = blocks(TWO_BARS)
    assert_allclose(found["k_BC"]["values"], [[20000, -20000], [-20000, 20000]])
    assert_allclose(found["T_BC"]["values"], [[0.8, -0.6, 0, 0], [0, 0, 0.8, -0.6]])


def test_the_expanded_matrices_add_up_to_k(blocks):
    model = TWO_BARS.replace("C: pin", "C: {fix: pin, angle: 30}")
    found = blocks(model, "--expanded")
    assert_allclose(found["A_BC"]["values"], np.eye(6)[2:])
    expanded = [found[name]["values"] for name in ("A_AB^T K_AB A_AB", "A_BC^T K'_BC A_BC")]
    assert_allclose(np.sum(expanded, axis=0), found["K"]["values"], atol=1e-9)
    assert blocks(model, "--expanded", "--member", "BC")["A_BC"] == found["A_BC"]


def test_all_stiffness_matrices_have_one_scale(explain):
    text = explain(TWO_BARS.replace("BC: [B, C]", "BC: {start: B, end: C, EA: 25000}")).stdout
    assert all(f"{name} = 10³ × [" in text for name in ("k_AB", "K_AB", "k_BC", "K_BC", "K"))


def test_a_knee_frame_of_rigid_members_is_the_two_by_two_of_slope_deflection(explain, blocks):
    reduced = blocks(KNEE)["K_red"]
    assert reduced["columns"] == ["A.rz", "B.rz"]
    assert_allclose(reduced["values"], [[4000, 2000], [2000, 8000]])
    text = explain(KNEE).stdout
    assert "10³ × [ 4  2 ] [ rz(A) ] = [ -1 ]" in text
    assert "  K = " not in text and "  K = " in explain(KNEE, "--expanded").stdout


def test_the_sways_of_a_portal_are_one_unknown(explain, blocks):
    reduced = blocks(PORTAL)["K_red"]
    assert reduced["columns"] == ["B.ux", "B.rz", "C.rz"]
    assert_allclose(reduced["values"][0], [24 * 20000 / 4**3, 6 * 20000 / 4**2, 6 * 20000 / 4**2])
    assert "ux(C) = ux(B)" in explain(PORTAL).stdout


def test_a_diaphragm_leaves_three_unknowns_in_plan(explain, blocks):
    model = """
        type: frame
        defaults: {EA: rigid, EI: 900, EIy: 900, GJ: 300}
        nodes: {a: [0, 0, 0], A: [0, 0, 3], b: [4, 0, 0], B: [4, 0, 3]}
        members: {aA: [a, A], bB: [b, B]}
        supports: {a: fixed, b: fixed}
        diaphragms: {roof: {node: A B}}
        loads: [{node: B, fx: 10}]
    """
    assert blocks(model)["K_red"]["columns"] == ["A.ux", "A.uy", "A.rx", "A.ry", "A.rz", "B.rx", "B.ry"]
    assert "uy(B) = uy(A) + 4 rz(A)" in explain(model, "--matrices", "out").stdout
    with open("out/deformations.csv", encoding="utf-8") as rows:
        assert rows.read().endswith(",B,tie-rz,,true,roof,A\n")
    joints = blocks(model)["Forces on each joint, in global axes"]
    assert_allclose([row[2] for row in joints["values"] if row[1] == "diaphragm"], [5, -5])


def test_a_small_singular_matrix_has_its_eigenvalues_and_determinant(explain, blocks):
    free = "{nodes: [[0], [1], [2]], members: [[1, 2], [2, 3]], defaults: {k: 5}}"
    assert_allclose(column(blocks(free, code=3)["Eigenvalues"], "eigenvalue"), [0, 5, 15], rtol=1e-12)
    assert "The determinant is their product: 0 × 5 × 15 = 0." in explain(free, code=3).stdout
    swaying = PORTAL.replace("fixed", "pin").replace("BC: [B, C]", "BC: {start: B, end: C, type: bar}")
    assert column(blocks(swaying, code=3)["Eigenvalues"], "eigenvalue").count(0) == 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("defaults:", "analysis: second-order\ndefaults:", "not second order"),
        ("BC: [B, C]", "BC: {start: B, end: C, only: tension}", "member BC can carry both tension and compression"),
        ("A: pin", "A: {fix: pin, only: compression}", "the support at node A can pull as well as push"),
    ],
)
def test_it_says_when_it_shows_only_the_linear_working(explain, blocks, old, new, words):
    result = explain(TWO_BARS.replace(old, new))
    assert words in result.stderr
    assert "only the linear working" in result.stdout
    assert_allclose(column(blocks(TWO_BARS.replace(old, new))["Bar forces"], "N"), [-25, -75])
    assert "linear" not in explain(TWO_BARS).output

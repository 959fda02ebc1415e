import json
from pathlib import Path

import pytest
import yaml

import trussfe
from tests.output.explain.printed_sums import assert_arithmetic
from tests.output.explain.problems import PORTAL, PROPPED, TWO_SPANS
from tests.output.explain.random_models import random_frame, random_truss

TWO_BARS = (Path(__file__).parents[3] / "examples" / "two-bars.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize(("model", "in_a_book"), [(TWO_BARS, 77), (TWO_SPANS, 34), (PORTAL, 52)])
def test_it_is_at_most_twice_as_long_as_a_textbook(short, model, in_a_book):
    text = short(model).stdout
    assert len(text.splitlines()) <= 2 * in_a_book
    assert assert_arithmetic(text) >= 8


def test_it_ends_at_the_answer(short):
    text = short(TWO_SPANS).stdout
    assert "R_y(B) = 36.5 + 29.75 = 66.25" in text
    assert "AB, 0 ≤ x ≤ 6: V = 23.5 - 10 x; M = 23.5 x - 5 x²" in text
    assert "BC, 2 ≤ x ≤ 4: V = -10.25; M = 41 - 10.25 x" in text
    assert "Largest moment: M = -39 kN*m, in AB at x = 6" in text
    assert text.endswith("Largest span moment: M = 27.6125 kN*m, in AB at x = 2.35\n")  # 23.5²/20


def test_it_ends_at_the_deflection_that_was_asked_for(short):
    text = short(PROPPED, "--of", "AB.dy@L/2").stdout
    assert "M = 9 w L²/128, in AB at x = 5 L/8" in text
    assert text.endswith("At x = L/2, dy = -w L⁴/(192 EI)\n")
    assert short(TWO_BARS, "--of", "B.uy").stdout.endswith("uy(B) = -4.16667 mm\n")  # 60/14400 m


def test_no_matrix_is_shown_twice(short):
    text = short(PORTAL.replace("{member: BC", "{case: a, member: BC").replace("{node", "{case: b, node")).stdout
    assert "K_CD is as K_AB" in text
    assert text.count("K u = f") == 1


def test_clockwise_end_moments_are_listed_for_a_plane_frame_only(short):
    assert "M_BA = 39 kN*m; M_BC = -39 kN*m" in short(TWO_SPANS, "--end-moments", "clockwise").stdout
    assert "for beams and plane frames" in short(TWO_BARS, "--end-moments", "clockwise", code=2).stderr


def test_a_beam_with_no_stiffness_gets_its_diagrams(short):
    model = PROPPED.replace("defaults: {EI: EI}", "").replace("fixed", "pin").replace(" EI,", "")
    assert "at x = L/2, so M peaks there, at w L²/8" in short(model).stdout


@pytest.mark.parametrize("model", [*map(random_frame, range(3)), *map(random_truss, range(2))])
def test_every_printed_sum_comes_out(short, model):
    assert assert_arithmetic(short(json.dumps(model)).stdout) > 20


def test_python_gives_the_short_working_unless_asked_for_the_full_one(short):
    model = trussfe.load(yaml.safe_load(TWO_SPANS))
    assert str(trussfe.explain(model)) == short(TWO_SPANS).stdout
    assert str(trussfe.explain(model, full=True)) == short(TWO_SPANS, "--full").stdout


SQUARE = """
defaults: {EA: 1000}
nodes: {A: [0, 0], B: [4, 0], C: [4, 3], D: [0, 3]}
members: {AD: [A, D], BC: [B, C], CD: [C, D]}
supports: {A: pin, B: pin}
loads: [{node: D, fx: 10}]
"""


def test_the_method_of_joints_shows_why_it_fails_on_a_mechanism(short):
    text = short(SQUARE, "--by", "joints", code=3).stdout
    assert "ΣF_x(C): -N_CD = 0" in text and "ΣF_x(D): N_CD + 10 = 0" in text
    assert "No unknown force is left in ΣF_x(C) + ΣF_x(D) = 0" in text
    assert "The loads leave 10, which is not 0" in text


def test_the_method_of_joints_shows_why_it_fails_on_an_indeterminate_truss(short):
    done = short(SQUARE.replace("[C, D]", "[C, D], AC: [A, C], BD: [B, D]"), "--by", "joints", code=2)
    assert "ΣF_y(A): N_AD + 0.6 N_AC + R_y(A) = 0" in done.stdout
    assert "5 bar forces and 4 reactions, and 8 equations. So 1 of the forces" in done.stdout
    assert "leave out --by joints" in done.stderr


def test_virtual_work_derives_the_forces_from_the_unit_load(short):
    text = short(TWO_BARS, "--by", "virtual-work", "--of", "B.uy").stdout
    assert "ΣF_y = -0.6 n_AB - 0.6 n_BC + 1 = 0" in text and "n_AB = 0.833333" in text


@pytest.mark.parametrize("members", ["AD: [A, D], DB: [D, B]", "AD: [A, D], DB: [B, D]"])
def test_a_peak_at_a_node_within_a_span_is_a_span_moment(short, members):
    """A propped cantilever with P at its middle has 3 P L/16 at the wall, and 5 P L/32 under the load."""
    model = PROPPED.replace("B: [L]", "D: [L/2], B: [L]").replace("AB: [A, B]", members).replace("[w,", "[P,")
    text = short(model.replace("member: AB, wy: -w", "node: D, fy: -P")).stdout
    assert "Largest moment: M = -3 P L/16" in text and "Largest span moment: M = 5 P L/32" in text

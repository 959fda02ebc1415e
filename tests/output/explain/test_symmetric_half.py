import pytest

from tests.output.explain.printed_sums import assert_arithmetic
from tests.output.explain.problems import PORTAL, PROPPED

RIGID_PORTAL = PORTAL.replace("EA: 1e6", "EA: rigid")
GRAVITY = RIGID_PORTAL.replace(", {node: B, fx: 20}", "")
SWAY = RIGID_PORTAL.replace("{member: BC, wy: -10}, ", "")

THREE_SPANS = """
symbols: [w, EI, L]
type: beam
defaults: {EI: EI}
nodes: {D: [3*L], C: [2*L], B: [L], A: [0]}
members: {AB: [A, B], BC: [B, C], CD: [C, D]}
supports: {A: pin, B: roller, C: roller, D: roller}
loads: [{member: AB, wy: -w}, {member: BC, wy: -w}, {member: CD, wy: -w}]
"""

GABLE = """
type: frame
defaults: {EI: 20000, EA: rigid}
nodes: {A: [0.1, 0], B: [0.1, 4], C: [4.1, 7], D: [8.1, 4], E: [8.1, 0]}
members: {AB: [A, B], BC: [B, C], CD: [C, D], DE: [D, E]}
supports: {A: fixed, E: fixed}
loads: [{node: C, fy: -10}]
"""


def words(done):
    return " ".join(done.stdout.split())


@pytest.mark.parametrize("options", [(), ("--exact",)])
def test_a_portal_under_gravity_has_one_unknown(short, options):
    """The beam has 2EI/L, so the knee turns by (w L²/12)/(4EI/h + 2EI/L) = 30/26666.7."""
    text = words(short(GRAVITY, *options))
    assert "symmetric about x = 3, and f is symmetric" in text
    assert "ux(B) = 0; rz(C) = -rz(B)" in text
    assert f"By symmetry: rz(C) = {'9/8000' if options else '0.001125'}" in text


def test_a_portal_that_sways_has_half_the_load_on_each_half(short):
    """Kleinlogel's 16 at the knee is 6 EI θ/L."""
    done = short(SWAY)
    assert "f is antisymmetric" in words(done) and "rz(C) = rz(B)" in words(done)
    assert "The two halves share ux(B)" in words(done)
    assert "By symmetry: rz(C) = -0.0008" in words(done)
    assert assert_arithmetic(done.stdout) >= 8


def test_the_left_half_is_solved_whatever_the_order_of_the_nodes(short):
    """Three equal spans have w L²/10 at the inner supports, so the ends turn by w L³/24 - w L³/60, over EI."""
    text = words(short(THREE_SPANS))
    assert "about x = 3 L/2" in text and "rz(D) = -rz(A); rz(C) = -rz(B)" in text
    assert "rz(D) = w L³/(40 EI)" in text


def test_one_span_still_shows_its_matrix(short):
    text = words(short(PROPPED.replace("fixed", "pin")))
    assert "K_AB" in text and "rz(B) = w L³/(24 EI)" in text


@pytest.mark.parametrize("stiffness", ["rigid", "1e6"])
@pytest.mark.parametrize("load", ["fy", "fx"])
def test_the_sums_of_a_gable_come_out(short, stiffness, load):
    done = short(GABLE.replace("rigid", stiffness).replace("fy", load))
    assert "only the half" in done.stdout
    assert assert_arithmetic(done.stdout) >= 8


@pytest.mark.parametrize(
    "model",
    [
        RIGID_PORTAL,
        GRAVITY.replace("D: fixed", "D: pin"),
        GRAVITY.replace("CD: [C, D]", "CD: {start: C, end: D, EI: 20001}"),
        GRAVITY.replace("D: [6, 0]", "D: [6, 0.001]"),
    ],
)
def test_what_is_not_symmetric_is_solved_whole(short, model):
    assert "symmetric" not in short(model).stdout


def test_each_kind_of_case_shows_its_matrix_once(short):
    loads = "[{case: a, member: BC, wy: -10}, {case: b, node: B, fx: 20}]\ncombinations: {c: {a: 2}, d: {a: 1, b: 1}}"
    text = words(short(GRAVITY.replace("[{member: BC, wy: -10}]", loads)))
    assert text.count("Solve only the half") == 2
    assert text.count("that of the symmetric case above") == 1
    assert text.count("K u = f") == 1


def test_the_full_working_is_of_the_whole(explain):
    assert "only the half" not in explain(GRAVITY).stdout

import pytest

from tests.output.explain.printed_sums import assert_arithmetic
from tests.output.explain.problems import PROPPED

VIRTUAL_WORK = ("--by", "virtual-work", "--of")
SIMPLE_SPAN = PROPPED.replace("fixed", "pin")

BRACKET = """
type: frame
defaults: {EI: 1000, EA: rigid}
nodes: {A: [0, 0], B: [0, 4], C: [3, 4]}
members: {AB: [A, B], BC: [B, C]}
supports: {A: fixed}
loads: [{node: C, fy: -10}]
"""


def test_the_middle_of_a_simple_span(short):
    text = short(SIMPLE_SPAN, *VIRTUAL_WORK, "AB.dy@L/2").stdout
    assert "r_y(A) = -1/2" in text and "r_y(B) = -1/2" in text
    assert "AB, 0 ≤ x ≤ L/2: v = -1/2; m = -(1/2) x" in text
    assert "AB, L/2 ≤ x ≤ L: v = 1/2; m = -L/2 + (1/2) x" in text
    assert "is -5 w L⁴/(384 EI)" in text


def test_a_unit_moment_at_the_end_of_a_simple_span(short):
    text = short(SIMPLE_SPAN, *VIRTUAL_WORK, "B.rz").stdout
    assert "v = 1/L; m = (1/L) x" in text
    assert "is w L³/(24 EI)" in text


@pytest.mark.parametrize(("options", "drop"), [((), "-0.45"), (("--exact",), "-9/20")])
def test_the_tip_of_a_bracket(short, options, drop):
    """It drops by P a³/(3 EI) + P a² h/EI."""
    text = short(BRACKET, *VIRTUAL_WORK, "C.uy", *options).stdout
    assert "m_z(A) = -3" in text
    assert "AB, 0 ≤ x ≤ 4: n = 1; v = 0; m = 3" in text
    assert "BC, 0 ≤ x ≤ 3: n = 0; v = -1; m = 3 - x" in text
    assert f"is {drop}." in text
    assert_arithmetic(text)


def test_statics_is_not_used_where_it_cannot_give_m(short):
    text = short(PROPPED, *VIRTUAL_WORK, "B.rz").stdout
    assert "Reactions to the unit load" in text and "ΣM" not in text


def test_the_full_working_only_lists_the_reactions(explain):
    text = explain(BRACKET, *VIRTUAL_WORK, "C.uy").stdout
    assert "Reactions to the unit load" in text and "ΣM" not in text

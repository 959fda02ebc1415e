import pytest
import yaml

import trussfe
from tests.output.explain.printed_sums import assert_arithmetic
from tests.output.explain.problems import PORTAL, PROPPED, TWO_SPANS
from tests.output.explain.random_models import random_frame

FORCE = ("--by", "force")

# A square with both diagonals: the one that the load stretches carries P/√2, and each side P/2.
BRACED_SQUARE = """
symbols: [P, L, EA]
defaults: {EA: EA}
nodes: {A: [0, 0], B: [L, 0], C: [L, L], D: [0, L]}
members: {AB: [A, B], BC: [B, C], CD: [C, D], DA: [D, A], AC: [A, C], BD: [B, D]}
supports: {A: pin, B: roller}
loads: [{node: D, fx: P}]
"""


def test_two_spans(short):
    text = short(TWO_SPANS, *FORCE).stdout
    assert "Release X_1 = R_y(B)" in text
    assert "f_11 = (11.52 + 7.68)/20000 = 0.00096" in text  # a² b²/(3 EI L)
    assert "R_y(A) = 23.5 kN; R_y(B) = 66.25 kN" in text
    assert len(text.splitlines()) <= 2 * 34
    assert assert_arithmetic(text) >= 5


@pytest.mark.parametrize("redundant", ["AB.Mz@L", "BC.Mz@0"])
def test_a_moment_over_a_support_gives_the_three_moment_equation(short, redundant):
    text = short(TWO_SPANS, *FORCE, "--redundant", redundant).stdout
    assert "f_11 = (2 + 1.33333)/20000" in text  # L/3 for each span
    assert "= -39\n" in text


def test_a_propped_cantilever_in_symbols(short):
    text = short(PROPPED, *FORCE).stdout
    assert "= L³/(3 EI)" in text
    assert "= -w L⁴/(8 EI)" in text
    assert "R_y(B) = 3 w L/8" in text
    assert "= -w L³/(24 EI)" in short(PROPPED, *FORCE, "--redundant", "A.mz").stdout
    assert "= w L²/16\n" in short(PROPPED, *FORCE, "--redundant", "AB.Mz@L/2").stdout


@pytest.mark.parametrize("redundant", ["B.fy", "A.mz"])
def test_a_settlement_at_a_support_that_is_released_or_kept(short, redundant):
    settling = PROPPED.replace("{member: AB, wy: -w}", "{node: B, uy: -w}")
    assert "R_y(B) = -3 w EI/L³" in short(settling, *FORCE, "--redundant", redundant).stdout


def test_a_portal(short):
    text = short(PORTAL.replace("1e6", "rigid"), *FORCE, "--redundant", "BC.Mz@3").stdout
    assert "X_1 = M(BC@3)" in text
    assert "M_z(A) = 12.75 kN*m" in text  # 24 - 11.25
    assert "M_z(D) = 35.25 kN*m" in text
    assert len(text.splitlines()) <= 2 * 52


def test_a_truss_with_a_bar_too_many(short):
    text = short(BRACED_SQUARE, *FORCE, "--redundant", "AC.N").stdout
    assert "N_AC = P/√2 (tension)" in text
    assert "N_AB = P/2 (tension)" in text


def test_in_python(tmp_path):
    (tmp_path / "beam.yaml").write_text(TWO_SPANS, encoding="utf-8")
    model = trussfe.load(tmp_path / "beam.yaml")
    assert "X_1 = R_y(C)" in str(trussfe.explain(model, by="force", redundants="C.fy"))
    with pytest.raises(trussfe.ModelError, match="is for the force method"):
        trussfe.explain(model, redundants="C.fy")


@pytest.mark.parametrize("seed", [0, 4, 8])
def test_springs_releases_heat_and_settlement(short, seed):
    """A working is shown only if its answer is the solver's."""
    text = short(yaml.safe_dump(random_frame(seed)), *FORCE, "--case", "both").stdout
    assert assert_arithmetic(text) >= 10


@pytest.mark.parametrize(
    ("model", "redundants", "words"),
    [
        (PROPPED.replace("fixed", "pin"), [], "no redundant for the force method to find; use --by statics"),
        (TWO_SPANS, ["B.fy", "C.fy"], "C.fy: the structure is indeterminate only to degree 1"),
        (TWO_SPANS, ["AB.Mz@0"], "would be a mechanism without it"),
        (PORTAL, ["A.fx", "D.fx"], "would be a mechanism without it and the redundants before it"),
        (TWO_SPANS, ["B.uy"], "name a reaction"),
        (TWO_SPANS, ["AB.Mz.min"], "name a reaction"),
        (TWO_SPANS, ["B.mz"], "no reaction in this direction"),
        (PORTAL.replace("1e6", "rigid").replace("A: fixed", "B: pin, C: pin"), [], "a finite EA"),
    ],
    ids=range(8),
)
def test_refusals(short, model, redundants, words):
    options = [word for redundant in redundants for word in ("--redundant", redundant)]
    assert words in short(model, *FORCE, *options, code=2).stderr

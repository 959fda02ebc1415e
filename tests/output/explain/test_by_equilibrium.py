"""Statics and the method of sections."""

import csv
import json
from pathlib import Path

import pytest
import yaml

import trussfe
from tests.output.explain.printed_sums import assert_arithmetic
from tests.output.explain.problems import PORTAL, TWO_SPANS
from tests.output.explain.random_models import random_frame, random_truss
from trussfe.results.working.plane_loads import PlaneLoads

EXAMPLES = Path(__file__).parents[3] / "examples"
HINGED_BEAM = (EXAMPLES / "hinged-beam.yaml").read_text(encoding="utf-8")
PRATT = (EXAMPLES / "pratt-bridge.yaml").read_text(encoding="utf-8")
STATICS = ("--by", "statics")
SECTIONS = ("--by", "sections")

# The thrust is w L²/(8 h), and the moment at a knee is w L²/8.
THREE_HINGED = """
symbols: [w, L, h]
type: frame
nodes: {A: [0, 0], B: [0, h], C: [L/2, h], D: [L, h], E: [L, 0]}
members: {AB: [A, B], BC: {start: B, end: C, release_end: pin}, CD: [C, D], DE: [D, E]}
supports: {A: pin, E: pin}
loads: [{member: BC, wy: -w}, {member: CD, wy: -w}]
"""

# The chords meet at (-4, 0). With R = 6 at A, the moments about that point are 12 × (-0.6 N_DE) + 4 × 6 - 8 × 9 = 0.
SLOPING_CHORD = """
nodes: {A: [0, 0], B: [4, 0], D: [4, 3], E: [8, 0], F: [8, 4.5], G: [12, 0]}
members: {AB: [A, B], AD: [A, D], BD: [B, D], BE: [B, E], DE: [D, E], DF: [D, F], EF: [E, F], EG: [E, G], FG: [F, G]}
supports: {A: pin, G: roller}
loads: [{node: B, fy: -9}]
"""

# A cantilever. The chords carry P a/h = 8 × 3/4.
K_TRUSS = """
nodes: {A: [0, 0], B: [0, 2], C: [0, 4], D: [3, 0], E: [3, 2], F: [3, 4], G: [6, 2]}
members: {AB: [A, B], BC: [B, C], AD: [A, D], CF: [C, F], AE: [A, E], CE: [C, E], DE: [D, E], EF: [E, F], DG: [D, G],
  FG: [F, G]}
supports: {A: pin, C: ux, B: ux}
loads: [{node: G, fy: -8}]
"""


def test_a_hinge_gives_one_more_equation(short):
    text = short(HINGED_BEAM, *STATICS).stdout
    assert "BC alone, up to the hinge at B: ΣM_B = 6 R_y(C) + 3 × (-60) = 0, so R_y(C) = 30" in text
    assert "R_y(A) = 60 kN; M_z(A) = 135 kN*m" in text  # 30 × 3 + 10 × 3²/2
    assert "Largest span moment: M = 45 kN*m, in BC at x = 3" in text  # 10 × 6²/8
    assert len(text.splitlines()) <= 40


def test_a_three_hinged_frame_in_symbols(short):
    text = short(THREE_HINGED, *STATICS).stdout
    assert "R_x(A) = w L²/(8 h); R_y(A) = w L/2" in text
    assert "Largest moment: M = -w L²/8" in text


def test_a_tie_carries_the_thrust(short):
    tied = THREE_HINGED.replace("E: pin", "E: roller").replace("[D, E]", "[D, E], AE: {start: A, end: E, type: bar}")
    assert "N_AE = w L²/(8 h) (tension)" in short(tied, *STATICS).stdout


def test_a_closed_ring_is_cut_at_a_hinge(short):
    tie = "[D, E], AE: {start: A, end: E, release_start: pin, release_end: pin}"
    ring = THREE_HINGED.replace("E: pin", "E: roller").replace("[D, E]", tie)
    text = short(ring, *STATICS, "--set", "w=2", "--set", "L=8", "--set", "h=4").stdout
    assert "AE, 0 ≤ x ≤ 8: N = 4" in text


def test_a_triangle_of_load_acts_at_its_third_point(short):
    beam = "{type: beam, nodes: {A: [0], B: [9]}, members: {AB: [A, B]}, supports: {A: pin, B: roller}, "
    text = short(beam + "loads: [{member: AB, wy: 0, wy_end: -4}]}", *STATICS).stdout
    assert "W_y = (-4) × 9/2 = -18 at x = 6" in text
    assert "R_y(A) = 6; R_y(B) = 12" in text
    assert "M = 20.7846, in AB at x = 5.19615" in text  # w L²/(9 √3), at L/√3


@pytest.mark.parametrize("seed", [0, 4])
def test_statics_takes_every_kind_of_load(short, seed):
    model = random_frame(seed)
    for name in ("AB", "BC"):
        model["members"][name] = {"start": f"{name[0]}1", "end": f"{name[1]}1"}
    model["members"]["AB"]["release_end"] = "pin"
    model["supports"] = {"A0": "fixed", "C0": {"fix": "uy", "angle": 20}}
    assert assert_arithmetic(short(yaml.safe_dump(model), *STATICS, "--case", "both").stdout) >= 20


def test_a_wrong_sum_is_not_shown(short, monkeypatch):
    total = PlaneLoads.total
    monkeypatch.setattr(PlaneLoads, "total", lambda loads, balance: 1.000001 * total(loads, balance))
    with pytest.raises(trussfe.AccuracyError, match="do not agree"):
        trussfe.explain(trussfe.load(EXAMPLES / "hinged-beam.yaml"), by="statics")


def test_the_chosen_cut_is_near_the_middle(short):
    text = short(PRATT, *SECTIONS).stdout
    # The chords carry M/h, which is 960/4 and 1080/4, and the diagonal carries the shear of 30.
    assert "N_L2L3 = 240 kN (tension); N_U2U3 = -270 kN (compression); N_U2L3 = 42.4264 kN" in text
    assert len(text.splitlines()) <= 30


def test_a_cut_is_named_on_the_command_line_or_in_python(short):
    assert "N_U1L2 = 90 √2 kN" in short(PRATT, *SECTIONS, "--cut", "L1L2, U1L2,U1U2", "--exact").stdout
    page = trussfe.explain(trussfe.load(EXAMPLES / "pratt-bridge.yaml"), by="sections", cut=["L1L2", "U1L2", "U1U2"])
    assert "N_L1L2 = 150 kN" in str(page)


def test_two_bars_are_both_cut(short):
    text = short((EXAMPLES / "two-bars.yaml").read_text(encoding="utf-8"), *SECTIONS).stdout
    # At B: 0.8 (N_AB - N_BC) = 40, and 0.6 (N_AB + N_BC) = -60.
    assert "N_AB = -25 kN (compression); N_BC = -75 kN (compression)" in text


def test_a_sloping_chord(short):
    text = short(SLOPING_CHORD, *SECTIONS, "--cut", "BE,DE,DF").stdout
    assert "N_BE = 8 (tension); N_DE = -6.66667 (compression)" in text


def test_a_cut_of_four_bars_gives_what_it_can(short):
    text = short(K_TRUSS, *SECTIONS, "--cut", "AD,DE,EF,CF").stdout
    assert "reactions are not needed" in text
    assert "N_AD = -6 (compression); N_CF = 6 (tension)" in text
    assert "This cut does not give N_DE and N_EF" in text


@pytest.mark.parametrize("seed", [0, 2])
@pytest.mark.parametrize("method", [STATICS, SECTIONS])
def test_any_determinate_plane_truss(short, seed, method):
    assert "Check: the stiffness method gives the same" in short(yaml.safe_dump(random_truss(seed)), *method).stdout


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        (TWO_SPANS, STATICS, "indeterminate, to degree 1, so statics cannot solve it; use --by force"),
        (yaml.safe_dump(random_truss(1)), SECTIONS, "is for plane structures"),
        (PORTAL, SECTIONS, "is for pin-ended bars"),
        (PRATT, (*SECTIONS, "--cut", "L1L2,U1U2"), "not a cut that parts the truss in two"),
        (PRATT, (*SECTIONS, "--cut", "L1L2,U1L2,U1U2,L5L6"), "not a cut that parts the truss in two"),
        (PRATT, (*SECTIONS, "--cut", "L1L2,XY"), "no member 'XY'"),
        (PRATT, (*SECTIONS, "--cut", "L0U1,U1U2,L1U1,U1L2"), "no equation of either side"),
        (PRATT, ("--cut", "L1L2"), "--cut is for the method of sections"),
    ],
    ids=range(8),
)
def test_refusals(short, model, options, words):
    assert words in short(model, *options, code=2).stderr


@pytest.mark.parametrize(
    ("model", "method", "name", "value"),
    [
        (HINGED_BEAM, "statics", "M_z(A)", 135),
        (PRATT, "sections", "N_L2L3", 240),
        (TWO_SPANS, "force", "R_y(B)", 66.25),
    ],
    ids=range(3),
)
def test_formats(short, model, method, name, value):
    rows = csv.reader(short(model, "--by", method, "--format", "csv").stdout.splitlines())
    assert [float(row[1]) for row in rows if row[:1] == [name]] == pytest.approx([value])
    assert json.loads(short(model, "--by", method, "--format", "json").stdout)["blocks"]
    assert r"$R_{\mathrm{y}}(" in short(model, "--by", method, "--format", "markdown").stdout

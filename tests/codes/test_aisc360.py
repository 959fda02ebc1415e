"""AISC's Design Examples v16, as quoted in public test suites. The book rounds: 1% on a strength, 0.01 on a ratio.

Forces are in kips, lengths in feet and moments in kip-ft.
"""

import numpy as np
import pytest

from tests.support.demands import cross_section, findings, parabolic, point_demand, straight, typed_section
from trussfe.codes.demand import MomentDiagram

INCH = 0.0254
LRFD = "AISC 360 LRFD"
ASD = "AISC 360 ASD"


def demand(section, N=0.0, V=0.0, lengths=(0, 0, 0), Fy=50, net_area=np.nan, **moments):
    steel = ("", 29e3, 11.2e3, Fy, 65)
    return point_demand(cross_section(section, INCH, net_area), steel, N, V, lengths=12 * np.array(lengths), **moments)


def strength(name, found, code=LRFD):
    checks, omissions = findings(code, found)
    assert not omissions
    least = min(check.resistance.value for check in checks.values() if check.name == name)
    return least / 12 if name.startswith("bending") else least


def assert_strengths(name, found, published):
    """`published` is by LRFD, and perhaps by ASD too."""
    for code, value in zip((LRFD, ASD), published, strict=False):
        assert strength(name, found, code) == pytest.approx(value, rel=0.01)


def even_load_between(start, end):
    """The moments in a stretch of a simple span."""
    places = np.linspace(start, end, 5)
    moments = 4 * places * (1 - places)
    return MomentDiagram(*map(np.asarray, [*moments, moments.max(), True, False, True, False]))


@pytest.mark.parametrize(
    ("example", "section", "net_area", "published"),
    [
        ("D.1, yielding", "W8X21", np.nan, (277, 184)),
        ("D.1, rupture", "W8X21", 4.76 * 0.908, (211, 141)),
        ("D.2", "L4X4X1/2", 3.31 * 0.869, (140,)),
    ],
)
def test_tension(example, section, net_area, published):
    assert_strengths("tension", demand(section, N=10, net_area=net_area), published)


@pytest.mark.parametrize(
    ("example", "section", "Fy", "lengths", "published"),
    [
        ("E.1A", "W14X132", 50, (30, 30, 30), (893, 594)),
        ("E.1D", "W14X90", 50, (30, 15, 15), (927, 617)),
        ("E.1E", "W16X31", 50, (5, 5, 5), (0.9 * 349,)),
        ("E.1E", "W16X31", 50, (10, 10, 10), (0.9 * 210,)),
        ("E.1E", "W16X31", 50, (15, 15, 15), (0.9 * 96.8,)),
        ("E.5", "2L4X3-1/2X3/8X3/4 LLBB", 50, (8, 8, 8), (157,)),
        ("E.7", "WT7X34", 50, (20, 20, 20), (128,)),
        ("E.8", "WT7X15", 50, (20, 20, 20), (36.6,)),
        ("E.9", "HSS12X10X3/8", 50, (16, 16, 16), (556, 370)),
        ("E.10", "HSS12X8X3/16", 50, (24, 24, 24), (151, 101)),
    ],
)
def test_compression(example, section, Fy, lengths, published):
    assert_strengths("compression", demand(section, N=-10, lengths=lengths, Fy=Fy), published)


def test_e_11_a_pipe():
    """The book takes the table's r of 3.68 in. The table's own I and A give 3.62 in, and 1.1% less strength."""
    found = demand("Pipe10STD", N=-10, lengths=(30, 15, 15), Fy=35)
    found.section.properties["I"] = np.asarray(11.5 * 3.68**2)
    assert_strengths("compression", found, (221,))


def test_e_14a_an_angle_connected_by_its_long_leg():
    bar = demand("L5X3X1/2", N=-10, lengths=(5, 5, 5))._replace(is_bar=np.array(True))
    assert strength("compression", bar) == pytest.approx(52.3, rel=0.015)


@pytest.mark.parametrize(
    ("example", "section", "unbraced", "moments", "published"),
    [
        ("F.1-1", "W18X50", 0, parabolic(1), (379, 252)),
        ("F.1-2", "W18X50", 35 / 3, even_load_between(1 / 3, 2 / 3), (304, 202)),
        ("F.1-3", "W18X50", 17.5, even_load_between(0, 0.5), (288, 192)),
        ("F.2-2B", "C15X33.9", 5, straight(1), (0.9 * 2300 / 12,)),
        ("F.3B", "W21X48", 0, parabolic(1), (398,)),
        ("F.7B", "HSS10X6X3/16", 21, parabolic(1), (59.7, 39.7)),
        ("F.8B", "HSS8X8X3/16", 0, parabolic(1), (45.4, 30.2)),
        ("F.10", "WT5X6", 0, parabolic(1), (0.9 * 97.6 / 12,)),
    ],
)
def test_bending(example, section, unbraced, moments, published):
    assert_strengths("bending_major", demand(section, major=moments, lengths=(0, unbraced, unbraced)), published)


def test_f_5_bending_about_the_minor_axis():
    assert_strengths("bending_minor", demand("W12X58", minor=straight(1)), (0.9 * 136,))


@pytest.mark.parametrize(
    ("example", "section", "published"),
    [
        ("G.1", "W24X62", (306, 204)),
        ("G.2", "C15X33.9", (162,)),
        ("G.4", "HSS6X4X3/8", (93.6,)),
        ("G.5", "HSS16.000X0.375", (232, 155)),
    ],
)
def test_shear(example, section, published):
    assert_strengths("shear_major", demand(section, V=10, lengths=(16, 16, 16)), published)


def test_g_6_shear_across_the_flanges():
    found = demand("W21X48")
    found = found._replace(forces=found.forces._replace(V_minor=np.array(10.0)))
    assert_strengths("shear_minor", found, (189, 126))


@pytest.mark.parametrize(
    ("example", "section", "N", "major", "minor", "length", "published"),
    [
        ("H.1", "W14X99", -400, straight(250 * 12), straight(80 * 12), 14, 0.928),
        ("H.3", "W14X82", 174, parabolic(192 * 12), parabolic(67.6 * 12), 30, 0.873),
    ],
)
def test_interaction(example, section, N, major, minor, length, published):
    found = demand(section, N=N, major=major, minor=minor, lengths=(length,) * 3)
    checks, _ = findings(LRFD, found._replace(bowing_level=np.array(1.0)))
    assert checks["Bending with axial force"].utilisation.value == pytest.approx(published, abs=0.01)


def test_first_order_moments_are_amplified_by_b1():
    found = demand("W14X99", N=-400, major=straight(250 * 12), lengths=(14, 14, 14))
    amplification = 1 / (1 - 400 / (np.pi**2 * 29e3 * 1110 / 168**2))
    checks, _ = findings(LRFD, found)
    expected = 400 / 1130 + 8 / 9 * 250 * amplification / 642  # the strengths are those of example H.1
    assert checks["Bending with axial force"].utilisation.value == pytest.approx(expected, abs=0.002)


def test_a_girder_with_a_slender_web_sheds_stress_to_its_flanges():
    section = typed_section("I", INCH, h=62, b=16, tw=0.375, tf=1)
    modulus = (16 * 62**3 - 15.625 * 60**3) / 12 / 31
    ratio = 60 * 0.375 / 16
    shedding = 1 - ratio / (1200 + 300 * ratio) * (160 - 5.7 * 580**0.5)
    found = demand(section, major=straight(1))
    assert strength("bending_major", found) == pytest.approx(0.9 * shedding * 50 * modulus / 12)


@pytest.mark.parametrize(
    "section",
    [
        "W21X48",
        "C15X33.9",
        "WT7X15",
        "2L4X4X1/4",
        "L6X4X5/16",
        "HSS12X4X3/16",
        typed_section("rectangle", INCH, b=1, h=8),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_no_beam_gains_strength_from_a_longer_unbraced_length(section, sign):
    lengths = [0, 1, 3, 8, 20, 60, 200]
    strengths = [strength("bending_major", demand(section, major=straight(sign), lengths=(0, 0, L))) for L in lengths]
    assert strengths == sorted(strengths, reverse=True)
    assert 0 < strengths[-1] < strengths[0]

"""Published examples, as quoted in public test suites. The books round: 1% on a resistance, 0.01 on a ratio.

DG is the Designers' Guide to EN 1993-1-1, P364 and P374 are SCI's, JRC is its workshop of 2014, and SBE is Steel
Buildings in Europe. Forces are in kN and moments in kN m.
"""

import numpy as np
import pytest

from tests.support.demands import cross_section, findings, parabolic, point_demand, straight, typed_section
from trussfe.catalogue import section_constants
from trussfe.codes.en1993.curves import reduction_factor
from trussfe.codes.terms import given, steps_of
from trussfe.codes.torsional_flexural import lowest_coupled_load

KN = 1e3
KNM = 1e6
MAJOR = "Buckling about the major axis"
MINOR = "Buckling about the minor axis"
TORSIONAL = "Torsional buckling"
LATERAL = "Lateral-torsional buckling"


def run(section, fy, N=0.0, V=0.0, lengths=(0, 0, 0), Mcr=np.inf, options=None, net_area=np.nan, **moments):
    steel = ("", 210e3, 81e3, fy, 430)
    section = cross_section(section, 1e-3, net_area)
    demand = point_demand(
        section, steel, N * KN, V * KN, lengths=1e3 * np.array(lengths), critical_moment=Mcr * KNM, **moments
    )
    return findings("EN 1993-1-1", demand, **(options or {}))


def checks(*arguments, **keywords):
    found, omissions = run(*arguments, **keywords)
    assert not omissions
    return found


def step(check, symbol):
    steps = [each for term in (*check.shows, check.utilisation) for each in steps_of(term, set())]
    return next(each.value for each in steps if each.label.symbol == symbol)


@pytest.mark.parametrize(
    ("example", "section", "fy", "lengths", "title", "resistance"),
    [
        ("DG 6.7", "CHS 244.5x10 hot", 355, (4, 4, 4), MAJOR, 2297),
        ("JRC 1", "HEB 340", 355, (4.335, 4.335, 4.335), MINOR, 4186),
        ("P364 9", "UC 356x368x129", 345, (6, 6, 6), MINOR, 3678),
        ("P364 9", "UC 356x368x129", 345, (6, 6, 6), TORSIONAL, 4017),
        ("P364 10", "UC 305x305x97", 275, (6, 3, 3), TORSIONAL, 2977),
        ("P374 2", "SHS 200x200x6.3 hot", 355, (6, 6, 6), MAJOR, 1151),
        ("about its principal axis", "L100x10", 235, (2.5, 2.5, 2.5), MINOR, 179),
        ("cold-formed, on curve c", "SHS 200x200x8 cold", 355, (6, 6, 6), MAJOR, 1121),
    ],
)
def test_struts(example, section, fy, lengths, title, resistance):
    found = checks(section, fy, N=-100, lengths=lengths)
    assert found[title].resistance.value == pytest.approx(resistance * KN, rel=0.01)


def test_p364_10_about_the_major_axis():
    """The book's 2,943 is 0.87 × 12,300 mm² × 275. Those rounded figures put it 1.2% below the formula."""
    check = checks("UC 305x305x97", 275, N=-100, lengths=(6, 3, 3))[MAJOR]
    assert step(check, "χ_y") == pytest.approx(2943e3 / (12300 * 275), abs=0.01)


def test_p364_9_is_in_class_3():
    assert step(checks("UC 356x368x129", 345, N=-100)["Compression"], "class_N") == 3


def test_eight_of_the_ipe_sections_are_slender_struts_in_s355():
    depths = [80, 100, 120, 140, 160, 180, 200, 220, 240, 270, 300, 330, 360, 400, 450, 500, 550, 600]
    classes = [step(checks(f"IPE {depth}", 355, N=-1)["Compression"], "class_N") for depth in depths]
    assert classes.count(4) == 8


def test_dg_6_6_moment_beside_an_axial_force():
    check = checks("UB 457x191x98", 265, N=-1400, major=straight(100 * KNM))["Bending with axial force"]
    assert step(check, "M_N,y,Rd") == pytest.approx(425.3 * KNM, rel=0.01)


def test_jrc_2_bending_and_shear():
    found = checks("IPE 400", 355, V=100, major=straight(100 * KNM))
    assert found["Bending about the major axis"].resistance.value == pytest.approx(464.0 * KNM, rel=0.01)
    assert found["Shear"].resistance.value == pytest.approx(875.0 * KN, rel=0.01)


def test_dg_6_8_general_method():
    check = checks("UB 762x267x173", 275, major=straight(1000 * KNM, 0), lengths=(0, 5.1, 5.1), Mcr=4311)[LATERAL]
    assert step(check, "χ_LT") == pytest.approx(0.82, abs=0.01)


def test_sbe_a_1_rolled_method():
    rolled = {"lateral_torsional": "rolled"}
    moments = parabolic(90.48 * KNM)
    check = checks("IPE 330", 235, major=moments, lengths=(0, 5.7, 5.7), Mcr=113.9, options=rolled)[LATERAL]
    assert step(check, "f") == pytest.approx(0.984, abs=0.001)
    assert check.resistance.value == pytest.approx(92.24 * KNM, rel=0.01)


@pytest.mark.parametrize(
    ("example", "section", "fy", "N", "major", "minor", "lengths", "Mcr", "ratios"),
    [
        ("DG 6.10", "UC 305x305x240", 275, 3440, (420, -1), (110, 0), (2.94, 4.2, 4.2), 17114, (0.66, 0.97)),
        ("P374 5", "SHS 150x150x6.3 hot", 355, 600, (20, 0), (5, 0), (3.5, 3.5, 3.5), np.inf, (0.86, 0.79)),
        ("P374 6", "SHS 150x150x5 hot", 355, 525, (10.1, 0.5), (0, 0), (3.6, 1.8, 1.8), np.inf, (0.85, 0.67)),
    ],
)
def test_beam_columns(example, section, fy, N, major, minor, lengths, Mcr, ratios):
    moments = {"major": straight(major[0] * KNM, major[1]), "minor": straight(minor[0] * KNM, minor[1])}
    found = checks(section, fy, N=-N, lengths=lengths, Mcr=Mcr, **moments)
    for number, ratio in zip(("6.61", "6.62"), ratios, strict=True):
        assert found[f"Buckling with bending, equation {number}"].utilisation.value == pytest.approx(ratio, abs=0.01)


def test_a_beam_column_in_class_1_has_the_slenderness_of_its_whole_area():
    """The web of an IPE 600 is in class 4 under compression alone. A is 156 cm², Iz 3,387 cm⁴ and Wpl 3,512 cm³."""
    found = checks("IPE 600", 355, N=-300, lengths=(8, 8, 8), major=straight(10 * KNM, 1))
    slenderness = np.sqrt(15600 * 355 / (np.pi**2 * 210e3 * 3387e4 / 8000**2))
    phi = 0.5 * (1 + 0.34 * (slenderness - 0.2) + slenderness**2)
    axial = 300 * KN * (phi + np.sqrt(phi**2 - slenderness**2)) / (15600 * 355)
    expected = axial + (1 - 0.1 * axial / 0.75) * 10 * KNM / (3512e3 * 355)
    assert found["Buckling with bending, equation 6.62"].utilisation.value == pytest.approx(expected, rel=0.002)


def test_compression_alone_bends_a_tee_whose_stem_is_in_class_4():
    """Half of an IPE 300: A is 2,690 mm², and the centroid is 116.8 mm from the tip of a stem of 124.3 by 7.1 mm."""
    found = checks("1/2 IPE 300", 235, N=-200, lengths=(2.5, 2.5, 2.5))
    slenderness = 124.3 / 7.1 / (28.4 * np.sqrt(0.43))
    lost = 124.3 * (1 - (slenderness - 0.188) / slenderness**2)
    area = 2690 - 7.1 * lost
    shift = 7.1 * lost * (116.8 - lost / 2) / area
    check = found["Bending with axial force"]
    expected = 200 * KN / (area * 235) + 200 * KN * shift / step(check, "M_c,y,Rd")
    assert check.utilisation.value == pytest.approx(expected, rel=0.005)
    assert found["Buckling with bending, equation 6.62"].utilisation.value > found[MINOR].utilisation.value + 0.1


def test_a_slender_stem_loses_its_tip_in_bending():
    """The tee is 200 by 12 on a stem of 188 by 8, whose tip is 155.5 mm from the centroid. So ψ is -0.209."""
    tee = typed_section("tee", 1e-3, h=200, b=200, tw=8, tf=12)
    slenderness = 188 / 8 / (28.4 * np.sqrt(235 / 355) * np.sqrt(0.57 + 0.21 * 0.209 + 0.07 * 0.209**2))
    lost = 155.5 * (1 - (slenderness - 0.188) / slenderness**2)
    stem = 188 - lost
    inertia = 200 * 12**3 / 12 + 8 * stem**3 / 12 + 2400 * 8 * stem / (2400 + 8 * stem) * (stem / 2 + 6) ** 2
    to_tip = (2400 * (stem + 6) + 4 * stem**2) / (2400 + 8 * stem)
    found = checks(tee, 355, major=straight(-KNM, 1))["Bending about the major axis"]
    assert found.resistance.value == pytest.approx(355 * inertia / to_tip, rel=0.002)


@pytest.mark.parametrize(
    ("slenderness", "factors"),
    [
        (0.5, [0.9243, 0.8842, 0.8430, 0.7793]),
        (1, [0.6656, 0.5970, 0.5399, 0.4671]),
        (2, [0.2229, 0.2095, 0.1962, 0.1766]),
    ],
)
def test_buckling_curves(slenderness, factors):
    imperfections = given("α", [0.21, 0.34, 0.49, 0.76])
    assert reduction_factor(given("λ", slenderness), imperfections, "y", "").value == pytest.approx(factors, abs=1e-4)


def test_the_net_section_may_govern_a_tie():
    found = checks("IPE 200", 275, N=100, net_area=2000.0)
    assert found["Rupture in tension"].resistance.value == pytest.approx(0.9 * 2000 * 430 / 1.25)


def test_the_effective_modulus_of_a_plate_girder_is_that_of_the_strips_that_remain():
    h, b, tw, tf = 1500, 500, 8, 12
    check = checks(typed_section("I", 1e-3, h=h, b=b, tw=tw, tf=tf), 355, major=straight(KNM))[
        "Bending about the major axis"
    ]

    epsilon = (235 / 355) ** 0.5
    outstand = (b - tw) / 2
    slenderness = outstand / tf / (28.4 * epsilon * 0.43**0.5)
    top_width = tw + 2 * outstand * (slenderness - 0.188) / slenderness**2
    y = (np.arange(150_000) + 0.5) / 100  # from the bottom
    widths = np.select([y < tf, y < h - tf], [b, tw], top_width)
    axis = np.average(y, weights=widths)
    psi = -(axis - tf) / (h - tf - axis)
    slenderness = (h - 2 * tf) / tw / (28.4 * epsilon * (7.81 - 6.29 * psi + 9.78 * psi**2) ** 0.5)
    kept = (h - tf - axis) * (slenderness - 0.055 * (3 + psi)) / slenderness**2
    widths[(y > axis + 0.6 * kept) & (y < h - tf - 0.4 * kept)] = 0
    axis = np.average(y, weights=widths)
    modulus = (widths * (y - axis) ** 2).sum() / 100 / (h - axis)
    assert check.resistance.value == pytest.approx(modulus * 355, rel=1e-3)


def test_a_slender_web_buckles_in_shear():
    check = checks(typed_section("I", 1e-3, h=1000, b=300, tw=8, tf=20), 235, V=100)["Shear buckling"]
    assert check.resistance.value == pytest.approx(0.83 / (120 / 86.4) * 960 * 8 * 235 / 3**0.5)


@pytest.mark.parametrize(
    ("section", "fy", "words"),
    [(typed_section("tube", 1e-3, d=500, t=4), 355, "EN 1993-1-6"), ("IPE 300", 690, "EN 1993-1-12")],
)
def test_what_the_code_does_not_cover_is_not_checked(section, fy, words):
    _, (reason,) = run(section, fy, N=-10)
    assert words in reason


def test_the_coupled_load_is_the_lowest_eigenvalue():
    random = np.random.default_rng(3)
    for _ in range(20):
        major, minor, twisting = random.uniform(1, 10, 3)
        along_z, along_y = random.uniform(0, 0.6, 2)
        geometric = np.array([[1, 0, along_z], [0, 1, along_y], [along_z, along_y, 1]])
        lowest = 1 / np.linalg.eigvals(np.diag([1 / major, 1 / minor, 1 / twisting]) @ geometric).real.max()
        assert lowest_coupled_load(major, minor, twisting, along_z, along_y) == pytest.approx(lowest)


@pytest.mark.parametrize("section", ["UPN 200", "WT7X15", "2L4X3-1/2X3/8 LLBB", "L150x90x10"])
def test_an_unsymmetric_strut_twists_as_it_bends(section):
    check = checks(section, 355, N=-10, lengths=(2, 2, 2))["Torsional-flexural buckling"]
    member = cross_section(section, 1e-3)
    constants = section_constants(member.kind, member.dimensions)
    A, major, minor, J, Iw = (member.properties[name] for name in ("A", "I", "Iy", "J", "Iw"))
    y0 = constants.shear_centre_y
    z0 = constants.shear_centre_z
    euler = np.pi**2 * 210e3 / 2000**2
    stiffness = np.diag([euler * major, euler * minor, 81e3 * J + euler * Iw])
    geometric = np.array([[1, 0, z0], [0, 1, -y0], [z0, -y0, (major + minor) / A + y0**2 + z0**2]])
    loads, shapes = np.linalg.eig(np.linalg.solve(stiffness, geometric))
    twists = np.abs(shapes[2]) > 1e-9
    assert step(check, "N_cr,TF") == pytest.approx(1 / loads[twists].real.max())

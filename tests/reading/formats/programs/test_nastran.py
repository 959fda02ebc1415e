"""Against closed forms. The cantilever has L = 4, E = 200, G = 80, A = 3, I1 = 5, I2 = 7 and J = 11."""

import math

import numpy as np
import pytest

import trussfe
from tests.reading.common import refusal
from tests.reading.formats.programs.samples import DECK, movements, solved, written

EA, EI1, EI2, GJ = 600, 1000, 1400, 880
CANTILEVER = {
    "control": "SPC=1\nLOAD=2\nBEGIN BULK",
    "grids": "GRID,1\nGRID,2,,4.",
    "element": "CBAR,1,7,1,2,0.,1.,0.",
    "property": "PBAR,7,8,3.,5.,7.,11.",
    "material": "MAT1,8,200.,80.",
    "support": "SPC1,1,123456,1",
    "load": "FORCE,2,2,,1.,1.,3.,3.",
}
TIP = [4 / EA, 64 / EI1, 64 / EI2]
BEAM = {"element": "CBEAM,1,7,1,2,0.,1.,0.", "property": "PBEAM,7,8,3.,5.,7.,,11."}
ROD = {"element": "CROD,1,7,1,2", "property": "PROD,7,8,3.,11.", "load": "FORCE,2,2,,1.,1."}
TURNED = "CORD2R,5,,0.,0.,0.,0.,0.,1.\n,3.,4.,0."  # its x is (0.6, 0.8, 0)
HEAVY = {"material": "MAT1,8,200.,80.,,.5"}


@pytest.fixture
def deck(tmp_path):
    return lambda **changes: written(tmp_path, "deck.bdf", "\n".join((CANTILEVER | changes).values()) + "\nENDDATA")


def test_field_widths_continuations_and_subcases(tmp_path):
    path = written(tmp_path, "deck.dat", DECK)
    assert movements(path, case="10")[:4] == pytest.approx([8 / EA, 4 * 64 / 3 / EI1, 6 * 64 / 3 / EI2, 16 / GJ])
    assert movements(path, case="20")[1:3] == pytest.approx([-3 * 32 / EI1, -(15 * 32 + 20 * 64 / 3) / EI2])
    model = trussfe.load(path)
    assert (model.title, model.loads.cases, model.warnings) == ("A cantilever", ["10", "20"], ())
    assert model.members.places[0] == f"{path}:19"


SECTIONS = {
    "orientation by a grid": ({"element": "CBAR,1,7,1,2,3\nGRID,3,,9.,0.,2."}, [4 / EA, 64 / EI2, 64 / EI1]),
    "BAROR": ({"element": "CBAR,1,,1,2\nBAROR,,7,,,0.,0.,1."}, [4 / EA, 64 / EI2, 64 / EI1]),
    "orientation in CD": (
        {"grids": "GRID,1,,,,,5\nGRID,2,,4.\nCORD2R,5,,0.,0.,0.,0.,-1.,0.\n,1."},
        [4 / EA, 64 / EI2, 64 / EI1],
    ),
    "K1 and K2": ({"property": "PBAR,7,8,3.,5.,7.,11.\n,\n,.5,.25"}, np.add(TIP, [0, 12 / 120, 12 / 60])),
    "a beam shears by default": (BEAM, np.add(TIP, [0, 12 / 240, 12 / 240])),
    "beam stations": (
        BEAM | {"property": BEAM["property"] + "\n,1.\n,YES,1.,3.\n,1.\n,0.,.5"},
        np.add(TIP, [0, 0, 0.1]),
    ),
    "no stress points": (BEAM | {"property": BEAM["property"] + "\n,NO,1.\n,0.,0."}, TIP),
    "no G": ({"material": "MAT1,8,200."}, TIP),
    "E from G and NU": ({"material": "MAT1,8,,80.,.25"}, TIP),
    "a plane beam": ({"property": "PBAR,7,8,3.,5.", "load": "FORCE,2,2,,1.,1.,3."}, [4 / EA, 64 / EI1, 0]),
    "only plane 2": ({"property": "PBAR,7,8,,,7.", "load": "FORCE,2,2,,1.,,,3."}, [0, 0, 64 / EI2]),
    "BAR": ({"property": "PBARL,7,8,,BAR\n,2.,3."}, [4 / 1200, 64 / 900 + 0.03, 64 / 400 + 0.03]),
    "ROD": (
        BEAM | {"property": "PBEAML,7,8,,ROD\n,2.,,YES,1.,2."},
        np.divide([0.005, 0.08 + 1 / 24, 0.08 + 1 / 24], math.pi),
    ),
    "CTUBE": (ROD | {"element": "CTUBE,1,7,1,2", "property": "PTUBE,7,8,4.,1."}, [4 / 600 / math.pi, 0, 0]),
    "AUTOSPC": (ROD, [4 / EA, 0, 0]),
    "PS and GRDSET": (
        ROD | {"grids": "GRDSET,,,,,,,23\nGRID,1,,,,,,123\nGRID,2,,4.\nPARAM,AUTOSPC,NO", "support": "SPC,1,1,4"},
        [4 / EA, 0, 0],
    ),
    "SPCADD": ({"support": "SPCADD,1,5,6\nSPC1,5,123,1\nSPC,6,1,45,,1,6"}, TIP),
}
LOADS = {
    "a force in a system": ("FORCE,2,2,5,5.,1.\n" + TURNED, [12 / EA, 4 * 64 / 3 / EI1, 0]),
    "a tangential force": ("FORCE,2,2,5,3.,0.,1.\nCORD2C,5,,4.,-1.,0.,4.,-1.,1.\n,5.,-1.,0.", [-12 / EA, 0, 0]),
    "a point on the beam": ("PLOAD1,2,1,FY,LE,1.,6.", [0, 11 / EI1, 0]),
    "a moment on the beam": ("PLOAD1,2,1,MZE,FR,.5,1.,.5", [0, 6 / EI1, 0]),
    "a triangle": ("PLOAD1,2,1,FZE,LEPR,0.,3.,4.0001,0.", [0, 0, 3 * 256 / 30 / EI2]),
    "SPCD": ("SPCD,2,1,2,.1,1,6,.01", [0, 0.14, 0]),
    "an unselected load": ("FORCE,2,2,,1.,1.,3.,3.\nPLOAD4,3,1,1.\nTEMP,4,1,20.", TIP),
    "a mass beside its grid": ("GRAV,2,,3.,0.,1.\nCONM2,9,2,,2.,1.", [0, (128 + 48) / EI1, 0]),
    "a mass at a place": ("GRAV,2,,3.,0.,1.\nCONM2,9,2,-1,2.,5.", [0, (128 + 48) / EI1, 0]),
    "a scalar mass": ("GRAV,2,,3.,1.,1.\nCMASS1,9,3,2,2\nPMASS,4,7.,3,1.", [0, 64 / EI1, 0]),
    "RBE2": ("GRID,3,,5.\nRBE2,9,2,123456,3,1.-5\nFORCE,2,3,,6.,0.,1.", [0, (128 + 48) / EI1, 0]),
    "RBE2 with a ball joint": ("GRID,3,,5.,1.,1.\nRBE2,9,2,123,3\nFORCE,2,3,,3.,1.", [12 / EA, -24 / EI1, -24 / EI2]),
    "RBE2 in one direction": ("GRID,3,,5.,,,,13\nRBE2,9,2,2,3\nFORCE,2,3,,6.,1.,1.", [0, (128 + 48) / EI1, 0]),
}
OTHERS = {
    "enforced by SPC": ({"support": "SPC,1,1,13456,,1,2,.5"}, np.add(TIP, [0, 0.5, 0])),
    "SPCD replaces it": ({"support": "SPC,1,1,13456,,1,2,.5", "load": "SPCD,2,1,2,.1"}, [0, 0.1, 0]),
    "enforced in CD": ({"grids": "GRID,1,,,,,5\nGRID,2,,4.\n" + TURNED, "load": "SPCD,2,1,1,.1"}, [0.06, 0.08, 0]),
    "an inclined roller": (
        ROD
        | {
            "grids": "GRID,1\nGRID,2,,4.,,,5\nGRID,3,,4.,,1.,,123\nCROD,2,7,2,3\n" + TURNED,
            "support": "SPC,1,1,123,,2,1",
        },
        [4 / EA, -3 / EA, 0],
    ),
    "offsets": ({"element": "CBAR,1,7,1,2,0.,1.,0.\n,,,1.,,,-1.", "load": "FORCE,2,2,,3.,0.,1."}, [0, 26 / EI1, 0]),
    "offsets in its axes": (
        {"element": "CBAR,1,7,1,2,0.,0.,1.,GOO\n,,,,1.,,,1.", "load": "FORCE,2,2,,1.,1."},
        [4 / EA + 4 / EI1, 0, 8 / EI1],
    ),
    "weight, NSM and WTMASS": (
        HEAVY | {"property": "PBAR,7,8,3.,5.,7.,11.,.5", "load": "GRAV,2,,20.,0.,-1.\nPARAM,WTMASS,.1"},
        [0, -4 * 32 / EI1, 0],
    ),
    "a moment per length": ({"load": "PLOAD1,2,1,MZ,FR,0.,3.,1.,3."}, [0, 3 * 4**3 / 3 / EI1, 0]),
    "skew gravity": (HEAVY | {"load": "GRAV,2,5,10.,1.\n" + TURNED}, [9 * 8 / EA, 12 * 32 / EI1, 0]),
}


@pytest.mark.parametrize("name", [*SECTIONS, *LOADS, *OTHERS])
def test_movement_of_the_tip(deck, name):
    changes, expected = ({"load": LOADS[name][0]}, LOADS[name][1]) if name in LOADS else (SECTIONS | OTHERS)[name]
    path = deck(**changes)
    assert movements(path)[:3] == pytest.approx(expected, abs=1e-12)
    assert not trussfe.load(path).warnings


SECOND_SPAN = "GRID,3,,4.\nGRID,4,,8.\nCBAR,2,7,3,4,0.,1.,0.\nSPC1,1,123456,4\n"


@pytest.mark.parametrize(
    ("tie", "expected"),
    [
        ("RBE2,9,2,123456,3", [2 / EA, 8 / EI1, 8 / EI2]),  # a beam that is fixed at both ends
        ("RBE2,9,2,123,3", np.divide(TIP, 2)),  # two cantilevers
        ("RBE2,9,3,12345,2", [2 / EA, 32 / EI1, 8 / EI2]),
        ("RBE2,9,2,23,3", np.divide(TIP, [1, 2, 2])),
        ("RBE2,9,2,1,3", np.divide(TIP, [2, 1, 1])),
    ],
)
def test_a_joint_between_grids_at_one_point(deck, tie, expected):
    path = deck(extra=SECOND_SPAN + tie)
    assert movements(path)[:3] == pytest.approx(expected)
    assert not any("coincident" in warning for warning in trussfe.solve(trussfe.load(path)).warnings)


def test_many_beams_share_one_hinge(deck):
    beams = [f"GRID,1{n},,4.\nGRID,2{n},,8.,,,,123456\nCBAR,1{n},7,1{n},2{n},0.,1.,0." for n in range(5)]
    path = deck(extra="\n".join([*beams, "RBE2,9,2,123,10,11,12,13,14"]))
    assert movements(path)[:3] == pytest.approx(np.divide(TIP, 6))
    assert len(trussfe.load(path).nodes.ids) == 13


def test_a_beam_pinned_to_a_rod_at_one_point(deck):
    path = deck(extra="GRID,3,,4.\nGRID,4,,8.,,,,123\nCONROD,2,3,4,8,3.\nRBE2,9,3,123,2")
    assert movements(path)[:3] == pytest.approx(np.divide(TIP, [2, 1, 1]))


def test_a_weld_changes_no_buckling_load(deck):
    """Two spans of 4 make a cantilever of 8."""
    extra = "GRID,3,,4.\nGRID,4,,8.\nCBAR,2,7,3,4,0.,1.,0.\nRBE2,9,2,123456,3"
    model = trussfe.load(deck(extra=extra, load="FORCE,2,4,,1.,-1."))
    assert trussfe.buckle(model).to_dict()["cases"]["1"]["modes"][0]["factor"] == pytest.approx(math.pi**2 * EI1 / 256)


@pytest.mark.parametrize(
    ("member", "held", "stiffness"),
    [(ROD, "13456", 0), (ROD, "1", 0), ({}, "1345", 3 * EI1 / 64), ({}, "13456", 12 * EI1 / 64)],
)
def test_an_inclined_roller_of_a_plane_structure(deck, member, held, stiffness):
    """The tip slides along (-0.8, 0.6), against the member's stiffness along it and across it."""
    grids = f"GRID,1\nGRID,2,,4.,,,5,{held}\n" + TURNED
    case = solved(deck(**member | {"grids": grids, "load": "FORCE,2,2,,1.,0.,1."}))["1"]
    slide = 0.6 / (0.64 * EA / 4 + 0.36 * stiffness)
    assert list(case["displacements"]["2"].values())[:3] == pytest.approx([-0.8 * slide, 0.6 * slide, 0])
    assert case["reactions"]["2"]["fx"] == pytest.approx(-0.8 * slide * EA / 4)
    assert list(case["reactions"]["2S"].values())[:3] == pytest.approx([0, 0, 0])


@pytest.mark.parametrize(
    ("shape", "A", "I1", "I2", "J", "shear_1", "shear_2"),
    [
        ("BOX\n,4.,6.,1.,.5", 12, 56, 23, 2 * 17.5**2 / 13.5, 4, 6),
        ("I\n,6.,4.,4.,.5,1.,1.", 10, 160 / 3, 257 / 24, 17 / 6, 2, 20 / 3),
        ("I1\n,3.5,.5,4.,6.", 10, 160 / 3, 257 / 24, 17 / 6, 2, 20 / 3),
        ("H\n,4.,2.,4.,.5", 10, 257 / 24, 160 / 3, 17 / 6, 20 / 3, 2),
        ("TUBE2\n,2.,1.", *np.multiply(math.pi, [3, 3.75, 3.75, 7.5, 1.5, 1.5])),
    ],
)
def test_shapes(deck, shape, A, I1, I2, J, shear_1, shear_2):
    path = deck(property="PBARL,7,8,," + shape, extra="MOMENT,2,2,,1.,1.")
    expected = [0.02 / A, 0.32 / I1 + 0.15 / shear_1, 0.32 / I2 + 0.15 / shear_2, 0.05 / J]
    assert movements(path)[:4] == pytest.approx(expected)


def test_a_factor_on_gravity_changes_the_load_but_not_the_weight(deck):
    path = deck(**HEAVY, load="GRAV,3,,10.,0.,-1.\nLOAD,2,2.,1.5,3")
    assert movements(path)[1] == pytest.approx(-45 * 32 / EI1)
    assert trussfe.load(path).members.weight == pytest.approx([15])


def test_any_orientation_vector(deck):
    chance = np.random.default_rng(1)
    for _ in range(10):
        x, vector = chance.normal(size=(2, 3))
        x /= np.linalg.norm(x)
        y = np.cross(np.cross(x, vector), x)
        grids = "GRID,1\nGRID,2,,{},{},{}".format(*4 * x)
        path = deck(grids=grids, element="CBAR,1,7,1,2,{},{},{}".format(*vector), load="PLOAD1,2,1,FYE,FR,1.,3.")
        assert movements(path)[:3] == pytest.approx(64 / EI1 * y / np.linalg.norm(y))


@pytest.mark.parametrize(
    ("system", "grid", "point"),
    [
        ("CORD2C,5,,1.,0.,0.,1.,0.,1.\n,1.,1.,0.", "2.,90.,3.", (-1, 0, 3)),
        ("CORD2S,5,6,0.,0.,0.,1.\n,0.,1.\nCORD2R,6,,0.,0.,1.,0.,0.,2.\n,1.,0.,1.", "2.,60.,90.", (1, 0, 1 + 3**0.5)),
        ("CORD1R,5,1,3,4\nGRID,3,,0.,1.\nGRID,4,,0.,0.,1.", "1.,2.,3.", (2, 3, 1)),
    ],
)
def test_coordinate_systems(deck, system, grid, point):
    model = trussfe.load(deck(grids=f"GRID,1\nGRID,2,5,{grid}\n{system}"))
    assert model.nodes.coordinates[1] == pytest.approx(point)


def test_pin_flags(deck):
    path = deck(
        element="CBAR,1,7,1,2,0.,1.,0.\n,4,46", support="SPC1,1,123456,1,2", load="PLOAD1,2,1,FY,FR,0.,-8.,1.,-8."
    )
    assert [reaction["fy"] for reaction in solved(path)["1"]["reactions"].values()] == pytest.approx([20, 12])


def test_projected_load(deck):
    path = deck(grids="GRID,1\nGRID,2,,4.,3.", load="PLOAD1,2,1,FY,FRPR,0.,-1.,1.,-1.")
    assert solved(path)["1"]["reactions"]["1"]["fy"] == pytest.approx(4)


def test_a_rod_twists(deck):
    assert movements(deck(**ROD | {"load": "MOMENT,2,2,,2.,1."}))[3] == pytest.approx(8 / GJ)
    rods = "GRID,3,,6.\nGRID,4,,8.,,,,123456\nCONROD,2,2,3,8,3.,11.\nCONROD,3,3,4,8,3.,11.\nMOMENT,2,2,,2.,1."
    assert movements(deck(load=rods))[3] == pytest.approx(4 / GJ)


def test_frequency(deck):
    path = deck(control="SOL 103\nCEND\nMETHOD=1\nSPC=1\nBEGIN BULK", load="EIGRL,1\nCONM2,9,2,,20.\nPARAM,WTMASS,.1")
    found = trussfe.modes(trussfe.load(path), count=1).to_dict()["modes"][0]["frequency"]
    assert found == pytest.approx(math.sqrt(3 * EI1 / 64 / 2) / (2 * math.pi))


@pytest.mark.parametrize(
    ("card", "words"), [("CONM2,9,2,,2.\n,1.", "rotary inertia"), ("CMASS2,9,2.,2,1", "only some")]
)
def test_a_mass_that_stops_only_the_frequencies(deck, card, words):
    path = deck(extra=card)
    assert movements(path)[:3] == pytest.approx(TIP)
    with pytest.raises(trussfe.ModelError, match=words):
        trussfe.modes(trussfe.load(path))


def test_a_loaded_direction_is_not_restrained_automatically(deck):
    for changes in ({"load": "FORCE,2,2,,1.,1.,1."}, {"extra": "PARAM,AUTOSPC,NO"}):
        with pytest.raises(trussfe.MechanismError):
            solved(deck(**ROD | changes))


def test_subcases(deck):
    control = "SPC=1\nSUBCASE 1\nLOAD=2\nSUBCASE 2\nSUBCOM 3\nSUBSEQ=2.,\n1.\nSUBCASE 4\nMETHOD=1\nBEGIN BULK"
    path = deck(control=control)
    assert trussfe.load(path).loads.names == ["1", "2", "3"]
    assert movements(path, case="3")[:3] == pytest.approx(np.multiply(TIP, 2))


def test_bulk_data_alone(deck):
    assert movements(deck(control="", extra="LOAD,6,1.,2.,2"), case="6")[:3] == pytest.approx(np.multiply(TIP, 2))


def test_a_deck_that_is_cut_short(tmp_path):
    assert "without ENDDATA" in trussfe.load(written(tmp_path, "deck.bdf", DECK.partition("GRAV")[0])).warnings[0]


def test_include(deck, tmp_path):
    (tmp_path / "parts").mkdir()
    written(tmp_path, "parts/grids.inc", "GRID,1\ninclude 'tip.inc'")
    written(tmp_path, "parts/tip.inc", "GRID,2,,4.")
    path = deck(grids="INCLUDE 'parts/\n  grids.inc'")
    assert movements(path)[:3] == pytest.approx(TIP)
    assert trussfe.load(path).nodes.places[1].endswith("tip.inc:1")
    assert "twice" in refusal(deck(extra="INCLUDE 'deck.bdf'"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"extra": "CQUAD4,2,3,1,2,3,4\nCQUAD4,3\nPSHELL,3"},
            ":11: trussfe cannot represent the card 'CQUAD4' (there are 2)",
        ),
        ({"extra": "RFORCE,2,1"}, "RFORCE 2 is a load of subcase 1"),
        (
            {"control": "SOL 106\nCEND\nBEGIN BULK"},
            ":1: trussfe reads linear statics, modes and buckling, but not SOL 106",
        ),
        ({"control": "TEMP(LOAD)=3\nBEGIN BULK"}, "cannot apply 'TEMP(LOAD)=3'"),
        ({"control": "ANALYSIS=NLSTAT\nBEGIN BULK"}, "cannot apply 'ANALYSIS=NLSTAT'"),
        ({"control": "SOL 103\nCEND\nSTATSUB=1\nBEGIN BULK"}, "cannot apply 'STATSUB=1'"),
        ({"control": "MPC=3\nBEGIN BULK"}, "cannot apply 'MPC=3'"),
        ({"control": "SPC=1\nLOAD=9\nBEGIN BULK"}, ":2: LOAD 9 names load set 9"),
        ({"control": "SUBCASE 1\nSPC=1\nSUBCASE 2\nBEGIN BULK"}, ":3: subcase 2 has other supports"),
        ({"control": "", "extra": "SPC1,5,1,2"}, "second set of constraints"),
        ({"extra": "PARAM,INREL,-2"}, "inertia relief"),
        ({"extra": "BEGIN SUPER=1"}, "BEGIN SUPER"),
        ({"extra": "GRID,2,,5."}, "GRID 2 has the id of the grid at"),
        ({"extra": "GRID    3           1.0 2.0"}, "check the columns"),
        ({"extra": "GRID,3,,,,,,,,+A\n+B"}, "continues no card"),
        ({"extra": "FORCE,2,3,,1.,1.\nGRID,3,,9."}, "no member reaches it"),
        ({"extra": "SPCD,2,2,1,1."}, "a component that is free"),
        ({"extra": "LOAD,2,1.,1.,2"}, "has the id of the LOAD"),
        ({"extra": "PLOAD1,2,1,MX,FRPR,0.,1.,1.,1."}, "projects a moment"),
        ({"extra": "GRID,3,,4.\nCBAR,9,7,2,3,0.,1."}, "CBAR 9 has no length"),
        ({"extra": "RBE2,9,2,123,2"}, "ties grid 2 to itself"),
        (ROD | {"extra": "GRID,3,,4.\nCROD,2,7,1,3\nRBE2,9,2,123,3"}, "pins the rods"),
        ({"property": "PBARL,7,8,,I\n,4.,3.,2.,1.,1.,1."}, "unequal flanges"),
        ({"property": "PBARL,7,8,,BOX\n,4.,3.,2.,1."}, "do not make its shape"),
        ({"extra": "GRID,3,,5.,1.\nRBE2,9,2,1,3"}, "skew to the link"),
        ({"extra": "GRID,3,5\nCORD2R,5,5"}, "defined in itself"),
        ({"element": "CBAR,1,7,1,2,1."}, "orientation vector"),
        ({"element": "CROD,1,7,1,2,2,7,1,2"}, "needs nothing in field 6"),
        ({"element": BEAM["element"]}, "needs a PBEAM"),
        ({"property": "PBAR,7,8,3.,5.,7.\n,\n,,,1."}, "I12"),
        ({"property": "PBARL,7,8,,CHAN\n,1.,1.,1.,1."}, "shape CHAN"),
        (BEAM | {"property": BEAM["property"] + "\n,NO,1.,2."}, "tapered"),
        (BEAM | {"property": BEAM["property"] + "\n,\n,,,,,,,1."}, "warping"),
        ({"grids": "GRID,1\nGRID,2,,4.,,,5,13\n" + TURNED}, "inclined system 5"),
    ],
)
def test_refusals(deck, changes, words):
    assert words in refusal(deck(**changes))


@pytest.mark.parametrize(
    ("offsets", "more", "nodes"),
    [
        ("1.,,,-1.", "", ["1", "2"]),
        ("1.,,,-1.", "\nCONM2,9,2,,1.,-1.", ["1", "2", "1B"]),
        ("3.,,,-2.", "", ["1", "2", "1A", "1B"]),
    ],
    ids=["arms", "a mass at a tip", "a beam that runs backwards"],
)
def test_an_offset_needs_a_node_only_where_an_arm_will_not_do(deck, offsets, more, nodes):
    path = deck(element=f"CBAR,1,7,1,2,0.,1.,0.\n,,,{offsets}{more}", load="FORCE,2,2,,3.,1.")
    assert trussfe.load(path).nodes.ids == nodes
    length = 1 if len(nodes) == 4 else 2
    assert movements(path)[0] == pytest.approx(3 * length / EA)

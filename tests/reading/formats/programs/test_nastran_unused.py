"""All of a deck is used, named or refused. The rod has EA/L = 200, so set 1 moves it 0.2 and set 2 moves it 0.5."""

import math

import numpy as np
import pytest

import trussfe
from tests.reading.common import refusal
from tests.reading.formats.programs.samples import movements, solved, written

ROD = """\
GRID,1,,0.,0.,0.,,123456
GRID,2,,100.,0.,0.,,23456
CROD,1,1,1,2
PROD,1,1,2.
MAT1,1,1.+4,,.3
FORCE,1,2,,40.,1.,0.,0.
FORCE,2,2,,100.,1.,0.,0.
"""


@pytest.fixture
def deck(tmp_path):
    def write(control="LOAD=1", extra="", executive="SOL 101", bulk=ROD):
        head = "" if control is None else f"{executive}\nCEND\n{control}\nBEGIN BULK\n"
        return written(tmp_path, "deck.bdf", f"{head}{bulk}\n{extra}\nENDDATA\n")

    return write


@pytest.mark.parametrize(
    "control",
    [
        "SUBCASE1\nLOAD=1\nSUBCASE2\nLOAD=2",
        "SUBC 1\nLOAD 1\nsubcase=2\nload = 2",
        "SUBCASE 1\nLOAD=1\nOUTPUT(POST)\nSET 1 = ALL\nSUBCASE 2\nLOAD=2",
        "LOAD=1\nSUBCASE 1\nSET 4 = 1,\nSUBCASE 2\nSET 5 = 1\nTHRU 2,\nLOAD=2\nDISP(PLOT,\nSORT1)=ALL",
        "SUBCASE 1\nLOAD=1\nSUBCASE 2\nLOAD=2\nOUTPUT(PLOT)\nAXES X,Y,Z\nFIND SCALE,\nORIGIN 1\nPLOT STATIC 0,1",
    ],
)
def test_no_subcase_is_lost(deck, control):
    cases = solved(deck(control))
    assert {name: case["displacements"]["2"]["ux"] for name, case in cases.items()} == pytest.approx(
        {"1": 0.2, "2": 0.5}
    )


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"control": "LOAD=1,2"}, "with a LOAD card"),
        ({"control": "LOAD=1,\n2"}, "with a LOAD card"),
        ({"control": "LOAD=1\nLOAD=2"}, ":4: LOAD 2 would replace LOAD 1"),
        ({"control": "SPC=1 2"}, "with an SPCADD card"),
        ({"control": "LOAD=1 SPC=2"}, "more than one command"),
        ({"control": "SUBCASE 1 LOAD=2"}, "more than its number"),
        ({"control": "DISP=ALL LOAD=2"}, "cannot apply"),
        ({"control": "LOAD=1\nFORCE,1,2,,40.,1."}, "cannot apply"),
        ({"control": "LOAD=1\nK2GG=SPRINGS"}, "cannot apply 'K2GG=SPRINGS'"),
        ({"control": "LOAD=1\nSKIPON"}, "cannot apply 'SKIPON'"),
        ({"control": "LOAD=1\nOUTPUT(POST)\nMPC=3"}, "cannot apply 'MPC=3'"),
        ({"control": "SUBCASE 1\nSUBSEQ=2."}, "no combination"),
        ({"control": "SUBCASE 1\nSUBCOM 2\nLOAD=2\nSUBSEQ=1."}, "come from its SUBSEQ"),
        ({"control": "SUBCASE 1\nPARAM,WTMASS,.1\nSUBCASE 2"}, "differs among the subcases"),
        ({"control": "STATSUB(PRELOAD)=1", "executive": "SOL 105"}, "cannot apply"),
        ({"control": "PARAM,CK1,2."}, "PARAM CK1 may change the answer"),
        ({"executive": "SOL 101\nLOAD=2"}, "move it below CEND"),
        ({"executive": "SOL106"}, "not SOL 106"),
        ({"executive": "NASTRAN BUFFSIZE=8193, HEAT=1\nSOL 101"}, "cannot follow HEAT"),
        ({"extra": "PARAM,CP1,1.5"}, "PARAM CP1 may change the answer"),
        ({"extra": "PARAM,WTMAS,.1"}, "PARAM WTMAS may change the answer"),
        ({"extra": "PARAM,LGDISP,1"}, "PARAM LGDISP"),
        ({"extra": "PARAM,WTMASS,.1\nPARAM,WTMASS,1."}, "differs from the one at"),
        ({"extra": "MDLPRM,HDF5,0,TWBRBML,1"}, "sets TWBRBML"),
        ({"extra": "GRDSET,,,,23"}, "needs nothing in field 5"),
        ({"extra": "GRID,3,,9.\nRBE2,5,2,123,3,1."}, "a whole number in field 6"),
        ({"extra": "SPC1    " + "".join(f"{n:8}" for n in (3, 1, 1, 1, 1, 1, 1, 1, 2))}, "2 stands after column 72"),
        ({"control": "SPC=3", "extra": "SPCADD,3,4\nSPC1,3,1,2\nSPC1,4,1,1"}, "has the id of the SPCADD"),
        ({"extra": "CBAR,2,2,1,2,0.,1.\nPBAR,2,1,1.\nPLOAD1,1,2,FY,FR,0.,3.,,3."}, "its P2 would be lost"),
    ],
)
def test_what_may_change_the_answer_is_refused(deck, parts, words):
    assert words in refusal(deck(**parts))


def test_the_advice_for_two_sets(deck):
    assert movements(deck("LOAD=3", "LOAD,3,1.,1.,1,1.,2"))[0] == pytest.approx(0.7)


@pytest.mark.parametrize("card", ["TEMPD,7,120.", "DEFORM,7,1,.25", "MPC,7,2,1,1.,1,1,-1.", "NSM1,7,PROD,.08,1"])
def test_a_set_that_cannot_be_applied(deck, card):
    name = card.partition(",")[0] + " 7"
    assert f"{name} counts, since no case control" in refusal(deck(None, card))
    assert any(f"no subcase selects {name}," in note for note in trussfe.load(deck(extra=card)).notes)


def test_what_is_harmless_is_named_once(deck):
    executive = "NASTRAN SYSTEM(442)=-1,SYSTEM(319)=1\nASSIGN OUTPUT2='a.op2',\n UNIT=12\nID a,b\nSOL 101\nTIME 600"
    control = "SEALL=ALL\nSUPER=ALL\nLOAD=1\nLOAD=1\nGROUNDCHECK(SET=(G,N))=YES\nLABEL=a, b,\nPARAM,POST,-1"
    path = deck(control, "PARAM,CK1,1.\nPSHELL,4\nPROD,9,1,2.,,.5\nMAT1,3,1.,,,,1.-5", executive)
    model = trussfe.load(path)
    [note] = [note for note in model.notes if note.code == "nastran-not-used"]
    assert note.text.partition(": ")[2] == (
        "NASTRAN, ASSIGN, ID, TIME, SEALL, SUPER, GROUNDCHECK, LABEL, PARAM POST, PARAM CK1, PSHELL, "
        "the stress coefficient of PROD, the thermal expansion of MAT1, PROD 9 and MAT1 3"
    )
    assert (movements(path)[0], model.warnings) == (pytest.approx(0.2), ())
    assert "nastran-not-used" not in [note.code for note in trussfe.load(deck()).notes]


def test_a_load_of_a_subcase_for_modes_is_named(deck):
    notes = trussfe.load(deck(executive="SOL 103")).notes
    assert any("no static subcase selects load set 1 and 2" in note for note in notes)


def test_lines_after_enddata(deck, tmp_path):
    assert any("follow ENDDATA" in note for note in trussfe.load(deck(extra="ENDDATA\nINCLUDE 'absent'")).notes)
    written(tmp_path, "rod.inc", ROD + "ENDDATA\n")
    assert not trussfe.load(deck(bulk="INCLUDE 'rod.inc'")).warnings
    path = deck(bulk="INCLUDE 'rod.inc'", extra="FORCE,1,2,,40.,1.")
    assert "remove that ENDDATA" in trussfe.load(path).warnings[0]
    written(tmp_path, "rod.inc", ROD)
    assert movements(path)[0] == pytest.approx(0.4)


def cantilever(direction, section="1.,2.,3.", reverse=False):
    """Two bars of length 1, with E = 1000 and no J. Their plane 1 holds the z axis."""
    grids = [f"GRID,{n + 1},,{n * direction[0]:.7f},{n * direction[1]:.7f},0." for n in range(3)]
    bars = ["CBAR,1,1,1,2,0.,0.,1.", f"CBAR,2,1,{'3,2' if reverse else '2,3'},0.,0.,1."]
    return "\n".join([*grids, *bars, f"PBAR,1,1,{section}", "MAT1,1,1000.,,.3", "SPC1,1,123456,1"])


@pytest.mark.parametrize("angle", [0, 0.4, 1.2, math.pi / 2])
@pytest.mark.parametrize("reverse", [False, True])
def test_bars_without_torsion(deck, angle, reverse):
    """P L^3 / (3 E I), with no reaction where AUTOSPC restrains."""
    bulk = cantilever((math.cos(angle), math.sin(angle)), reverse=reverse)
    case = solved(deck(None, "FORCE,1,3,,12.,0.,0.,-1.", bulk=bulk))["1"]
    assert case["displacements"]["3"]["uz"] == pytest.approx(-0.016, rel=1e-5)
    added = [list(row.values()) for node, row in case["reactions"].items() if node != "1"]
    assert np.abs(added).max() < 1e-4


@pytest.mark.parametrize(
    "load", ["MOMENT,1,2,,1.,1.", "PLOAD1,1,2,MXE,FR,.5,1.", "GRID,4,,1.,1.\nRBE2,9,2,123456,4\nFORCE,1,4,,1.,0.,0.,1."]
)
def test_a_torque_on_bars_without_torsion_is_not_hidden(deck, load):
    with pytest.raises(trussfe.MechanismError):
        solved(deck(None, load, bulk=cantilever((1, 0))))


PLANE_FRAME = """\
GRID,1
GRID,2,,0.,3.
GRID,3,,4.,3.
CBAR,1,1,1,2,1.,0.,0.
CBAR,2,1,2,3,0.,1.,0.{offset}
PBAR,1,1,2.,5.
MAT1,1,2000.,,.25
SPC1,1,123456,1
FORCE,1,3,,3.,0.,-1.,0.
"""


@pytest.mark.parametrize(("offset", "arm"), [("", 4), ("\n,,,1.", 3)])
def test_a_plane_frame_with_only_i1(deck, offset, arm):
    """By virtual work: the bending of the arm and of the post, and the shortening of the post."""
    drop = 3 * (arm**3 / 3 + 4**2 * 3) / 10_000 + 3 * 3 / 4000
    assert movements(deck(None, bulk=PLANE_FRAME.format(offset=offset)), "3")[1] == pytest.approx(-drop)


def test_a_plane_beam_with_only_i1_on_an_inclined_roller(deck):
    """The roller at the start of a beam takes half of the load, along (0.6, 0.8)."""
    grids = "GRID,1,,,,,5,1\nGRID,2,,4.\nGRID,3,,8.,,,,12\nCORD2R,5,,0.,0.,0.,0.,0.,1.\n,3.,4.,0."
    bars = "CBAR,1,1,1,2,0.,1.\nCBAR,2,1,2,3,0.,1.\nPBAR,1,1,2.,5.\nMAT1,1,2000.,,.25\nFORCE,1,2,,8.,0.,-1."
    reaction = solved(deck(None, bars, bulk=grids))["1"]["reactions"]["1"]
    assert [reaction["fx"], reaction["fy"]] == pytest.approx([3, 4])


def test_a_column_with_only_i1_buckles_and_vibrates_in_its_plane(deck):
    """Euler's cantilever, and a mass on a spring of 3 E I / L^3."""
    model = trussfe.load(deck(None, "FORCE,1,3,,1.,-1.\nCONM2,9,3,,2.", bulk=cantilever((1, 0), "100.,2.")))
    assert trussfe.buckle(model).to_dict()["cases"]["1"]["modes"][0]["factor"] == pytest.approx(math.pi**2 * 2000 / 16)
    frequency = trussfe.modes(model, count=1).to_dict()["modes"][0]["frequency"]
    assert frequency == pytest.approx(math.sqrt(750 / 2) / (2 * math.pi))

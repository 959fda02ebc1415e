"""A beam whose axial force a diaphragm hides is never a pass, and the advice lets it be checked."""

import pytest

import trussfe

PINNED = {"release_start": "pin", "release_end": "pin"}
BOX = {
    "type": "frame",
    "units": {"length": "m", "force": "kN"},
    "defaults": {"material": "S355"},
    "steel_code": "EN 1993-1-1",
    "grid": {"x": {"A": 0, "B": 4}, "y": [0, 4], "z": {"G": 0, "L1": 3}},
    "members": [
        {"along": "z", "section": "HEB 300"},
        {"along": ["x", "y"], "within": "z>0", "section": "IPE 200", **PINNED},
        {"along": ["x+z", "y+z"], "type": "bar", "section": "CHS 168.3x8"},
    ],
    "supports": {"z=G": "pin"},
    "diaphragms": {"roof": "z=L1"},
}
BEAM = "A-1-L1_B-1-L1"


def designed(**tables):
    return trussfe.design(trussfe.load(BOX | tables)).members[BEAM]


def is_hidden(**tables):
    return "diaphragm hides" in " ".join(designed(**tables).not_checked)


def test_an_earthquake_alone_pushes_along_a_beam():
    shaken = {
        "loads": [{"case": "dead", "node": "z=L1", "fz": -100}],
        "masses": {"dead": 1},
        "seismic": [{"case": "quake", "direction": "x", "spectrum": [[0, 0.3], [2, 0.3]]}],
    }
    assert is_hidden(**shaken, combinations={"ULS": {"dead": 1, "quake": 1}})
    assert not is_hidden(**shaken, combinations={"ULS": {"dead": 1}, "SLS": {"quake": 1}})


@pytest.mark.parametrize("push, matters", [(20, False), (120, True)])
def test_heavy_columns_do_not_excuse_a_push_that_the_beam_would_feel(push, matters):
    """An IPE 200 squashes at 1,010 kN, and each push is under 5% of a column's force."""
    assert is_hidden(loads=[{"node": "z=L1", "fz": -3000}, {"node": "x=A z=L1", "fx": push}]) == matters


def test_the_advice_lets_the_beam_be_checked():
    beam = designed(
        loads=[{"node": "x=A z=L1", "fx": 40}], diaphragms={"roof": "A-1-L1 A-2-L1 B-2-L1"}, supports={"z=G": "fixed"}
    )
    assert not beam.not_checked
    assert "compression" in beam.checks

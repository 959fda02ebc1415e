"""What `trussfe collapse` refuses, and what it warns of."""

from math import pi

import pytest

import trussfe
from tests.studies.plastic.models import UDL, beam, collapsed, only_case, portal, three_bars

STEEL = {"units": {"length": "m", "force": "kN"}, "defaults": {"section": "IPE 300", "material": "S275"}}
HELD = [{"member": "*", "flange": "both"}]
PROP = {"fix": "uy", "only": "compression"}


def codes(tables):
    return {message.code for message in collapsed(tables).messages}


def post(inertia):
    """A cantilever of 4 with a plastic factor of 50 / 4, and a critical one of π² E I / (64 × 10)."""
    loads = [{"node": "B", "fx": -10, "fy": -1}]
    return beam(["fixed"], loads, {"E": 640 / pi**2, "I": inertia, "A": 1e6})


def test_ordinary_structures_are_quiet():
    assert codes(portal(**STEEL, lateral_restraints=HELD)) == set()
    assert codes(three_bars(E=2e8)) == set()
    assert codes(beam(type="beam", nodes={"A": [0], "B": [4]})) == set()


@pytest.mark.parametrize(
    ("critical", "expected"),
    [(12, {"buckles-before-yield"}), (13, {"sway-lowers-collapse"}), (60, {"sway-near-collapse"}), (130, set())],
)
def test_the_critical_factor_beside_the_plastic_one(critical, expected):
    assert codes(post(critical)) == expected


def test_a_strut_that_buckles_before_it_yields():
    """The longest bar has an Euler load of π² E I / 25, and an Np of 250."""
    enough = 250 * 25 / pi**2 / 2e8
    assert "bar-buckles-before-yield" in codes(three_bars(100, E=2e8, I=0.99 * enough))
    assert codes(three_bars(100, E=2e8, I=1.01 * enough)) == set()
    assert codes(three_bars(100, E=2e8)) == {"strut-unchecked"}


@pytest.mark.parametrize(
    ("yield_force", "expected"),
    [(630, set()), (620, {"axial-force-at-hinge"}), (120, {"axial-force-at-hinge", "axial-yield"})],
)
def test_an_axial_force_of_125_at_a_hinge(yield_force, expected):
    tables = post(1000)
    tables["defaults"]["Np"] = yield_force
    assert codes(tables) == expected


def test_an_axial_force_that_is_not_needed_raises_no_alarm():
    tables = beam(["fixed", "fixed"], member={"Np": 1, "EA": 1e9, "EI": 1e9})
    assert codes(tables) == set()


@pytest.mark.parametrize(("flange", "expected"), [(17, set()), (15, {"hinge-turns-little"}), (12, {"slender-hinge"})])
def test_the_class_of_a_hinge(flange, expected):
    """The outstand is 145 mm, and the limits of its c/t are 9 and 10."""
    section = {"shape": "I", "b": 0.3, "h": 0.4, "tw": 0.01, "tf": flange / 1000, "E": 2.1e8, "yield_stress": 235e3}
    assert codes(beam(defaults=section, units=STEEL["units"])) == expected
    assert codes(beam(defaults=section)) == expected


def test_heat_is_said_to_change_nothing_and_does_not_buckle_it():
    loads = [UDL, {"member": "AB", "dT": 1e4}]
    assert codes(beam(["fixed", "fixed"], loads, **STEEL, lateral_restraints=HELD)) == {"strains-change-nothing"}


def test_a_case_that_never_collapses():
    tables = portal(loads=[{"node": "B", "fy": -10}])
    assert only_case(tables)["factor"] is None
    assert codes(tables | STEEL) == {"no-plastic-mechanism", "buckles-before-yield"}


def test_a_mechanism_is_refused():
    with pytest.raises(trussfe.MechanismError):
        collapsed(beam(["pin"]))


def test_a_case_that_lifts_off_counts_only_in_its_combinations():
    wind = UDL | {"case": "wind", "wy": 4}
    with pytest.raises(trussfe.MechanismError, match="Case wind cannot be carried"):
        collapsed(beam(["pin", PROP], [wind]))
    found = collapsed(beam(["pin", PROP], [wind, UDL | {"case": "dead"}], combinations={"ULS": {"dead": 1, "wind": 1}}))
    assert found.factors == pytest.approx({"wind": 0, "dead": 2.5, "ULS": 50 / 12})


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (beam(defaults={}), "give Mp, or give yield_stress"),
        (three_bars() | {"defaults": {}}, "give Np, or give yield_stress"),
        (beam(defaults={"Mp": -5}), "must be positive"),
        (beam(["fixed"], nodes={"A": [0, 0, 0], "B": [4, 0, 1]}), "space frame"),
    ],
)
def test_refusals(tables, words):
    with pytest.raises(trussfe.ModelError, match=words):
        collapsed(tables)


def test_a_first_column_named_like_a_strength_still_holds_the_ids(tmp_path):
    path = tmp_path / "bars.csv"
    path.write_text("id,x,y\nM,0,0\nP,1,1\nN,2,0\n\nNP,start,end\n7,M,P\n8,N,P\n\nnode,fix\nM,pin\nN,pin\n")
    assert trussfe.load(path).members.ids == ["7", "8"]


@pytest.mark.parametrize(("area", "expected"), [(1.6e5, set()), (1.5e5, {"axial-force-unchecked"})])
def test_an_axial_force_of_125_with_no_yield_force(area, expected):
    """A radius of gyration of 0.08 suggests an Np of 50 / 0.08, which is five times that force."""
    tables = post(1000)
    tables["members"]["AB"]["A"] = area
    assert codes(tables) == expected


def test_a_beam_that_tips_over_between_its_loads_and_its_collapse():
    """An IPE 300 of 4 m has an Mcr of about 130 kN m, and an Mp of 173. The loads give 20."""
    assert codes(beam(["pin", "roller"], **STEEL)) == {"lateral-torsional-buckling"}
    assert codes(beam(["pin", "roller"], **STEEL, lateral_restraints=HELD)) == set()

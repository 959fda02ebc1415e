"""What holds the members of a space frame, against the fine mesh with those holds put in by hand."""

from dataclasses import replace

import pytest

import trussfe
from tests.studies.design.thin_walled import SLOPE, TWIST, E, G, Girder, critical_factor, of_plates

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

SIZES = {"b": 0.15, "h": 0.3, "tw": 0.008, "tf": 0.012}
SECTION = of_plates("I", **SIZES)
BEAM = {"shape": "I", **SIZES, "J": SECTION.torsion, "Iw": SECTION.warping}
PINNED = {"release_start": "pin", "release_end": "pin"}
GIRDER = Girder(6, lambda x: SECTION, {0: "pin", 6: "pin"}, spread=[(0, 6, 2.0)])
FLOOR = {"diaphragms": {"floor": "z=3"}}


def bay(load=2.0, nodes=None, members=None, loads=(), **more):
    """Girders AB and DC, each cut at its middle, are pinned to four stocky columns that go on upwards."""
    corners = {"A": (0, 0), "B": (6, 0), "C": (6, 5), "D": (0, 5)}
    all_nodes = {f"{name}{level}": [*place, 3 * level] for name, place in corners.items() for level in range(3)}
    all_members = {
        f"column{name}{level}": {"start": f"{name}{level}", "end": f"{name}{level + 1}", "section": "HEB 400"}
        for name in corners
        for level in range(2)
    }
    for start, end in "AB", "DC":
        all_members[start + "m"] = {"start": f"{start}1", "end": f"m{start}", **BEAM, "release_start": "pin"}
        all_members["m" + end] = {"start": f"m{start}", "end": f"{end}1", **BEAM, "release_end": "pin"}
    model = {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "steel_code": "EN 1993-1-1",
        "defaults": {"E": E, "G": G, "yield_stress": 355e3},
        "nodes": {**all_nodes, "mA": [3, 0, 3], "mD": [3, 5, 3], **(nodes or {})},
        "members": {**all_members, **(members or {})},
        "supports": {"z=0": "fixed"},
        "loads": [{"member": "Am mB Dm mC", "wz": -load}, *loads],
    }
    return trussfe.design(trussfe.load({**model, **more}))


def girder_factor(design):
    """Its greatest moment is 9."""
    return design.to_dict()["members"]["Am"]["checks"]["bending_major"]["Mcr"] / 9


def test_columns_are_forks():
    assert girder_factor(bay()) == pytest.approx(critical_factor(GIRDER), rel=0.01)


def test_a_floor_holds_the_top_flange_but_not_against_uplift():
    assert "Mcr" not in bay(**FLOOR).to_dict()["members"]["Am"]["checks"]["bending_major"]
    lifted = replace(GIRDER, spread=[(0, 6, -2.0)], held_along=[(0, 6, "top")])
    assert girder_factor(bay(-2.0, **FLOOR)) == pytest.approx(critical_factor(lifted), rel=0.01)


def test_two_girders_that_are_only_tied_together_gain_nothing():
    found = girder_factor(bay(members={"tie": {"start": "mA", "end": "mD", **BEAM, **PINNED}}))
    assert found == pytest.approx(critical_factor(GIRDER), rel=0.01)


def test_a_fixed_secondary_beam_is_a_spring_against_twisting():
    found = girder_factor(
        bay(members={"cross": {"start": "mA", "end": "mD", "shape": "rectangle", "b": 0.03, "h": 0.06}})
    )
    spring = 2 * E * 0.03 * 0.06**3 / 12 / 5
    assert found == pytest.approx(critical_factor(replace(GIRDER, springs=[(3, TWIST, spring)])), rel=0.01)


def test_a_cantilever_opposite_a_pinned_beam_is_checked_by_itself():
    design = bay(
        nodes={"T": [8, 0, 3]}, members={"arm": {"start": "B1", "end": "T", **BEAM}}, loads=[{"node": "T", "fz": -1}]
    )
    assert design.ok
    assert girder_factor(design) == pytest.approx(critical_factor(GIRDER), rel=0.01)
    arm = Girder(2, lambda x: SECTION, {0: "fixed"}, points=[(2, 1.0)], clamps=[(0, SLOPE)])
    found = design.to_dict()["members"]["arm"]["checks"]["bending_major"]["Mcr"]
    assert found == pytest.approx(2 * critical_factor(arm), rel=0.01)


def test_an_end_that_may_twist_is_named_and_the_advice_holds_it():
    def beam(**more):
        model = {
            "type": "frame",
            "units": {"length": "m", "force": "kN"},
            "steel_code": "EN 1993-1-1",
            "nodes": {"A": [0, 0, 0], "B": [6, 0, 0]},
            "members": {"Am": {"start": "A", "end": "B", **BEAM, "E": E, "G": G, "yield_stress": 355e3}},
            "supports": {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz"]},
            "loads": [{"member": "Am", "wz": -2}],
        }
        return trussfe.design(trussfe.load({**model, **more}))

    bare = beam()
    assert girder_factor(bare) < 0.5 * critical_factor(GIRDER)
    assert any("{node: B, flange: both}" in sentence for sentence in bare.assumptions)
    held = beam(lateral_restraints=[{"node": "B", "flange": "both"}])
    assert girder_factor(held) == pytest.approx(critical_factor(GIRDER), rel=0.01)
    assert not any("twisting" in sentence for sentence in held.assumptions)

"""Moving cases in design, against the same vehicle typed as many standing cases."""

import csv

import numpy as np
import pytest
from pytest import approx

from tests.studies.design.frames import designed, frame, moment_of, portal
from tests.support import solved
from trussfe.output.pages.calculation_sheet import calculation_sheet
from trussfe.output.pages.steel_page import steel_csv
from trussfe.studies.design.study import steel_design

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

EUROCODE = "EN 1993-1-1"
AISC = "AISC 360 LRFD"
GIRDER = {"shape": "I", "b": 0.2, "h": 0.45, "tw": 0.01, "tf": 0.015}
AXLES = [60, 35]
SPACING = 2.3


def girder(code="EN 1993-1-1", **more):
    dead = [{"case": "dead", "member": "AB", "wy": -2}]
    data = frame({"A": [0, 0], "B": [8, 0]}, "AB", {"A": "pin", "B": "roller"}, dead, code, **more)
    del data["defaults"]["t"]
    data["defaults"] |= GIRDER
    return data


def with_crane(data, member, **more):
    crane = {"case": "crane", "path": list(member), "axles": AXLES, "spacings": [SPACING], **more}
    return {**data, "moving": [crane], "combinations": {"ULS": {"dead": 1.35, "crane": 1.5}}}


def with_standing_cranes(data, member, length, positions):
    """A combination for each first axle's distance and way."""
    loads = list(data["loads"])
    combinations = {}
    for number, (distance, way) in enumerate(positions):
        places = [distance, distance - way * SPACING]
        on_member = [(at, axle) for at, axle in zip(places, AXLES, strict=True) if 0 <= at <= length]
        loads += [{"case": f"c{number}", "member": member, "at": at, "fy": -axle} for at, axle in on_member]
        combinations[f"ULS{number}"] = {"dead": 1.35} | ({f"c{number}": 1.5} if on_member else {})
    return {**data, "loads": loads, "combinations": combinations}


def everywhere(length, step=0.4):
    """With each axle just inside each end, too."""
    driven = [*np.arange(0.001, length + SPACING, step).round(3).tolist(), SPACING + 0.001, length - 0.001]
    return [(distance, 1) for distance in driven] + [(round(length - distance, 3), -1) for distance in driven]


def named_positions(design):
    checks = [check for member in design.members.values() for check in member.checks.values()]
    vehicles = [vehicle for check in checks for vehicle in check.position.vehicles]
    last_node = design.model.nodes.ids[design.model.varying.moving[0].path.nodes[-1]]
    return sorted({(vehicle["s"], 1 if vehicle["towards"] == last_node else -1) for vehicle in vehicles})


def utilisations(design, member):
    return {name: check.utilisation for name, check in design.members[member].checks.items()}


@pytest.mark.parametrize(
    ("code", "restraints"), [(EUROCODE, []), (AISC, []), (AISC, [{"member": "AB", "at": 2.9, "flange": "both"}])]
)
def test_a_girder_is_checked_where_its_crane_is_worst(code, restraints):
    """The positions that are named give the utilisations, and no other gives more."""
    data = girder(code, lateral_restraints=restraints)
    moving = designed(with_crane(data, "AB"))
    standing = designed(with_standing_cranes(data, "AB", 8, named_positions(moving) + everywhere(8)))
    assert utilisations(moving, "AB") == approx(utilisations(standing, "AB"), rel=1e-3)
    assert not any("taken to act together" in line for line in moving.assumptions)


def test_the_greatest_forces_are_those_of_the_textbook():
    data = with_crane(girder(lateral_restraints=[{"member": "AB", "flange": "both"}]), "AB")
    data["combinations"] = {"ULS": {"crane": 1}}
    design = designed(data)
    to_resultant = SPACING * 35 / 95
    assert moment_of(design, "AB") == approx(95 * (4 - to_resultant / 2) ** 2 / 8, rel=1e-6)
    shear = design.members["AB"].checks["shear_major"]
    assert shear.utilisation * shear.resistance == approx(60 + 35 * (8 - SPACING) / 8, rel=1e-5)


def test_the_sheet_the_csv_and_the_json_name_the_position():
    data = girder(lateral_restraints=[{"member": "AB", "flange": "both"}])
    design = designed({**data, "moving": [{"case": "crane", "path": ["A", "B"], "axles": [60]}]})
    (vehicle,) = design.to_dict()["members"]["AB"]["checks"]["bending_major"]["position"]
    assert vehicle == {"case": "crane", "s": approx(4, abs=1e-4), "towards": "B"}
    assert "from the member's start, with the first axle at 4." in str(list(calculation_sheet(design, "AB")))
    rows = csv.DictReader("".join(steel_csv(design, ["AB"])).splitlines())
    assert {row["check"]: row["position"] for row in rows}["bending_major"] == "4"


@pytest.mark.parametrize(("code", "base", "load"), [(EUROCODE, "fixed", 5), (AISC, "pin", 30)])
def test_a_portal_lies_between_its_standing_cranes_and_its_envelope(code, base, load):
    """The heavy one sways, and a moving case then has both amplified forces and the lengths of the sway."""
    data = portal(load, base, code=code)
    data["loads"] = [{**row, "case": "dead"} for row in data["loads"]]
    moving = designed(with_crane(data, "BC"))
    enveloped = designed(with_crane(data, "BC", lane=1e-9))
    standing = designed(with_standing_cranes(data, "BC", 6, everywhere(6, 0.8)))
    for name, member in moving.members.items():
        assert member.checks[member.governs].position is not None
        assert 0.999 * standing.members[name].utilisation < member.utilisation < enveloped.members[name].utilisation


def test_a_lane_load_keeps_the_envelope_and_says_so():
    in_place = designed(with_crane(girder(), "AB"))
    enveloped = designed(with_crane(girder(), "AB", lane=1e-6))
    assert enveloped.members["AB"].utilisation > 1.03 * in_place.members["AB"].utilisation
    assert all(check.position is None for check in enveloped.members["AB"].checks.values())
    assert any(line.startswith("In case ULS, the greatest forces") for line in enveloped.assumptions)


def test_a_limit_on_utilisation_names_a_position_only_if_its_check_has_one():
    data = girder(lateral_restraints=[{"member": "AB", "flange": "both"}], limits=[{"of": "utilisation", "max": 1}])
    crane = {"case": "crane", "path": ["A", "B"], "axles": [60]}
    (in_place,) = solved({**data, "moving": [crane]}).limits
    (enveloped,) = solved({**data, "moving": [{**crane, "lane": 1}]}).limits
    assert in_place.position == "4"
    assert enveloped.position is None


@pytest.mark.parametrize(("harmless", "is_in_place"), [(1.0, False), (0.01, True)])
def test_a_trial_of_size_places_the_crane_only_if_the_envelope_breaks_the_limit(harmless, is_in_place):
    data = girder(lateral_restraints=[{"member": "AB", "flange": "both"}])
    results = solved({**data, "moving": [{"case": "crane", "path": ["A", "B"], "axles": [60]}]})
    results.varying.moving.harmless_utilisation = harmless
    check = steel_design(results).members["AB"].checks["bending_major"]
    assert (check.position is not None) == is_in_place
    assert check.utilisation * check.resistance == approx(60 * 8 / 4)

"""A space model's restraints are no part of its stiffness, but they must not be taken for absent."""

import numpy as np
import pytest

import trussfe
from tests.studies.design.frames import E, designed, frame

SECTION = {"shape": "I", "h": 0.3, "b": 0.15, "tw": 0.008, "tf": 0.012, "E": E, "nu": 0.3, "yield_stress": 355e3}
EULER_LOAD = np.pi**2 * E * (2 * 0.012 * 0.15**3 + 0.276 * 0.008**3) / 12 / 6**2
AT_MID_HEIGHT = {"member": "AB", "flange": "both", "at": 3}


def column(share, restraint):
    supports = {"A": ["ux", "uy", "uz", "rz"], "B": ["ux", "uy", "rz"]}
    loads = [{"node": "B", "fz": -share * EULER_LOAD}]
    nodes = {"A": [0, 0, 0], "B": [0, 0, 6]}
    return frame(nodes, "AB", supports, loads, defaults=SECTION, lateral_restraints=[restraint])


def test_a_braced_column_is_not_said_to_buckle():
    model = trussfe.load(column(2, AT_MID_HEIGHT))
    results = trussfe.solve(model)
    assert not results.warnings and "would buckle at 0.5 times" in results.notes[0]
    assert "leaves out the lateral_restraints" in trussfe.buckle(model).notes[0]
    assert trussfe.design(model).ok


@pytest.mark.parametrize(("restraint", "factor"), [(AT_MID_HEIGHT, 0.8), ({"node": "B", "flange": "both"}, 0.2)])
def test_a_mode_that_no_brace_stops_is_still_a_warning(restraint, factor):
    [warning] = trussfe.solve(trussfe.load(column(5, restraint))).warnings
    assert f"buckles at {factor} times" in warning


def test_a_braced_sway_frame_has_the_same_second_order_in_space_as_in_its_plane():
    places = {"A": (0, 0), "B": (0, 6), "C": (6, 6), "D": (6, 0)}
    shared = {"defaults": SECTION, "lateral_restraints": [{"member": ["AB", "BC", "DC"], "flange": "both", "every": 2}]}
    push = {"node": "B", "fx": 5}
    weights = [{"node": ["B", "C"], name: -1.2 * EULER_LOAD} for name in ("fy", "fz")]
    nodes = {name: [x, y] for name, (x, y) in places.items()}
    plane = designed(frame(nodes, "AB BC DC", {"A": "pin", "D": "pin"}, [push, weights[0]], **shared))
    nodes = {name: [x, 0, y] for name, (x, y) in places.items()}
    members = {"AB": {"toward": "x"}, "BC": {}, "DC": {"toward": "x"}}
    base = ["ux", "uy", "uz", "rz"]
    space = designed(frame(nodes, members, {"A": base, "D": base, "B": "uy", "C": "uy"}, [push, weights[1]], **shared))
    assert space.ok and space.members["DC"].utilisation == pytest.approx(plane.members["DC"].utilisation, rel=0.005)

"""Design finds the worst forces of an earthquake, and the worst section of a haunch."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from tests.studies.design.frames import designed, frame, portal

pytestmark = pytest.mark.usefixtures("no_buckling_guard")


@pytest.mark.parametrize("code", ["EN 1993-1-1", "AISC 360 LRFD"])
def test_an_earthquake_is_at_least_as_severe_as_its_forces_standing_either_way(code):
    """The portal sways as one mass, so a level spectrum of 0.3 g pushes with 0.3 of the weight."""
    data = portal(20, "fixed", code=code)
    dead = [{**row, "case": "dead"} for row in data["loads"]]
    quake = {"case": "quake", "direction": "x", "spectrum": [[0, 0.3], [10, 0.3]]}
    seismic = designed(
        {
            **data,
            "loads": dead,
            "masses": {"dead": 1},
            "seismic": [quake],
            "combinations": {"ULS": {"dead": 1, "quake": 1}},
        }
    )
    pushes = [{"case": "push", "node": node, "fx": 0.3 * 20} for node in "BC"]
    both_ways = {"ULS right": {"dead": 1, "push": 1}, "ULS left": {"dead": 1, "push": -1}}
    standing = designed({**data, "loads": dead + pushes, "combinations": both_ways})
    for name, member in standing.members.items():
        for kind in "shear_major", "bending_major":
            assert seismic.members[name].checks[kind].utilisation == approx(member.checks[kind].utilisation, rel=0.01)
        assert seismic.members[name].utilisation > 0.995 * member.utilisation
    assert any(line.startswith("In case ULS, the greatest forces") for line in seismic.assumptions)


def haunch(pieces):
    """A cantilever, 4 long, that is 0.8 deep at its root and 0.12 at its loaded tip."""
    x = np.linspace(0, 4, pieces + 1).tolist()
    depths = np.linspace(0.8, 0.12, pieces + 1).tolist()
    plate = {"shape": "rectangle", "b": 0.02}
    members = {
        f"m{number}": {"start": f"n{number}", "end": f"n{number + 1}", **plate, "h": start, "h_end": end}
        for number, (start, end) in enumerate(pairwise(depths))
    }
    nodes = {f"n{number}": [at, 0] for number, at in enumerate(x)}
    held = [{"member": list(members), "flange": "both"}]
    data = frame(nodes, members, {"n0": "fixed"}, [{"node": f"n{pieces}", "fy": -30}], lateral_restraints=held)
    data["defaults"] = {"E": 200e6, "nu": 0.3, "yield_stress": 355e3}
    return designed(data)


def test_the_worst_section_of_a_haunch_is_found_between_its_ends():
    """M / h² is greatest where the depth is twice that of the tip."""
    whole = haunch(1).members["m0"].checks["bending_major"]
    in_pieces = max(member.checks["bending_major"].utilisation for member in haunch(20).members.values())
    from_tip = 4 * 0.12 / (0.8 - 0.12)
    assert whole.utilisation == approx(in_pieces, rel=2e-3)
    assert whole.utilisation == approx(30 * from_tip / (355e3 * 0.02 * 0.24**2 / 4), rel=2e-3)
    assert whole.at == approx(4 - from_tip, abs=0.1)

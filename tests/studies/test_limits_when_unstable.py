"""No output passes off the results of a case that buckles or snaps through. The loads are Euler's, or of two bars."""

import json

import numpy as np
import pytest

from tests.analysis.stretch.structures import UNITS, peak_load, toggle, two_bars
from tests.support import run, solved

EULER = np.pi**2 * 100 / 4**2
LIMITS = [{"of": "N", "max": 1000}]
COLUMN = {
    "type": "frame",
    "units": UNITS,
    "defaults": {"EA": 1e6, "EI": 100},
    "nodes": {"A": [0, 0], "B": [0, 4]},
    "members": {"AB": ["A", "B"]},
    "supports": {"A": "pin", "B": "ux"},
    "loads": [{"case": "G", "node": "B", "fy": -0.8 * EULER}],
    "combinations": {"ULS": {"G": 1.5}, "SLS": {"G": 1}},
    "limits": [*LIMITS, {"of": "uy", "max": 1, "case": "SLS"}],
}


def codes(results):
    return [message.code for message in results.messages]


def test_only_the_limits_of_the_case_that_buckles_are_marked():
    limits = [*COLUMN["limits"], {"of": "N", "max": 1}, {"of": "critical_factor", "min": 1}]
    checks = solved(COLUMN | {"limits": limits}).limits
    assert [check.verdict for check in checks] == ["UNSTABLE", "ok", "BROKEN", "BROKEN"]
    assert checks[0].to_dict()["unstable"] == "the structure buckles under the loads of case ULS"


def test_the_mildest_of_many_cases_that_buckle_is_marked():
    loads = [{"case": f"c{number}", "node": "B", "fy": -EULER * (1.1 + number / 10)} for number in range(12)]
    limits = [{"of": "N", "max": 1000, "case": "c0"}]
    assert solved(COLUMN | {"loads": loads, "combinations": {}, "limits": limits}).limits[0].verdict == "UNSTABLE"


@pytest.mark.parametrize("analysis", ["first-order", "second-order"])
@pytest.mark.parametrize(("share", "verdict"), [(1.2, "UNSTABLE"), (0.9, "ok")])
def test_a_limit_past_the_snap_through_load(analysis, share, verdict):
    assert solved(two_bars(share * peak_load(), analysis=analysis, limits=LIMITS)).limits[0].verdict == verdict


def test_a_limit_in_a_moving_case_that_buckles():
    crane = two_bars(0, rise=5, type="truss", defaults={"EA": 1e6, "EI": 100}, loads=[], limits=LIMITS)
    crane["moving"] = [{"case": "cart", "path": "A B C", "axles": [40]}]  # 28.3 in a bar whose Euler load is 19.7
    assert solved(crane).limits[0].verdict == "UNSTABLE"


@pytest.mark.parametrize("limits", [COLUMN["limits"], []])
def test_the_summary_opens_with_the_collapse(limits):
    done = run("solve", "-", "--summary", input=json.dumps(COLUMN | {"limits": limits}))
    assert done.exit_code == 0 and done.stdout.startswith("UNSTABLE: the structure buckles under ULS.")
    assert "Limits met:" not in done.stdout


def test_a_limit_on_the_critical_factor_fails_the_run_of_an_arch_that_snaps():
    arch = two_bars(11.7, limits=[*LIMITS, {"of": "critical_factor", "min": 1}])
    assert run("solve", "-", input=json.dumps(arch)).exit_code == 1


def test_the_note_on_a_critical_factor_gives_way_to_a_lower_snap():
    assert codes(solved(two_bars(11.7))) == ["snap-through"]
    assert "near-critical-load" in codes(solved(COLUMN | {"combinations": {}, "limits": []}))


def test_too_many_loads_to_look_for_a_snap_are_named():
    def spread(tables, members):
        count = 210 // len(members)
        places = [f"L*{number + 1}/{count + 1}" for number in range(count)]
        return tables | {"loads": [{"member": member, "fy": -1, "at": at} for member in members for at in places]}

    notes = {message.code: message for message in solved(spread(toggle(0), ["m0"])).messages}
    assert "divide the member" in notes["large-movements-unchecked"]
    assert "large-movements-unchecked" not in codes(solved(spread(toggle(0, pieces=2), ["m0", "m1"])))

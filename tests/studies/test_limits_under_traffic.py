"""A limit searches only the members that may be the worst, and a report still gets every member's use."""

import numpy as np
from pytest import approx

from tests.support import solved

SPANS = np.array([4.0, 7.0, 6.9])
AXLES = [60, 35]
SPACING = 1.3


def simple_spans(**limit):
    ends = np.append(0, np.cumsum(SPANS)).tolist()
    return {
        "type": "frame",
        "defaults": {"E": 2e8, "A": 0.01, "I": 1e-4},
        "nodes": {name: [x, 0] for name, x in zip("ABCD", ends, strict=True)},
        "members": {name: {"start": name[0], "end": name[1], "release_end": "pin"} for name in ("AB", "BC", "CD")},
        "supports": dict.fromkeys("ABCD", "pin"),
        "moving": [{"case": "van", "path": list("ABCD"), "axles": AXLES, "spacings": [SPACING]}],
        "limits": [{"of": "Mz", **limit}],
    }


def greatest_moments():
    to_resultant = SPACING * AXLES[1] / sum(AXLES)
    return sum(AXLES) * (SPANS - to_resultant) ** 2 / (4 * SPANS)


def test_the_worst_member_and_every_use_are_those_of_the_textbook():
    results = solved(simple_spans(max=200))
    (check,) = results.limits
    (use,) = results.full_limit_uses
    assert (check.id, check.value) == ("BC", approx(greatest_moments()[1], rel=1e-9))
    assert use.value == approx(greatest_moments(), rel=1e-9)


def test_a_bound_that_differs_by_member_may_make_a_smaller_value_the_worst():
    (check,) = solved(simple_spans(max="100 * L - 300")).limits
    assert (check.id, check.value) == ("AB", approx(greatest_moments()[0], rel=1e-9))

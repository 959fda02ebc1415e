import numpy as np
import pytest

import trussfe
from tests.results.test_cases import BEAM, CART
from tests.support import solved
from trussfe.studies.limits.source import Source
from trussfe.studies.limits.sources import SOURCES

# A simple span of 10 under 1 per length, pushed along by 20, beside a tie that carries 5.
FRAME = {
    "type": "frame",
    "defaults": {"E": 1e6, "A": 0.1, "I": 1e-3},
    "nodes": {"A": [0, 0], "B": [10, 0], "C": [-2, 0], "D": [50, 50]},
    "members": {"AB": ["A", "B"], "CA": {"start": "C", "end": "A", "type": "bar"}},
    "supports": {"A": "pin", "B": "roller", "C": "roller"},
    "loads": [
        {"case": "dead", "member": "AB", "wy": -1},
        {"case": "push", "node": "B", "fx": -20},
        {"case": "push", "node": "C", "fx": -5},
    ],
    "combinations": {"both": {"dead": 2, "push": 1}},
}
SAG = 5 * 10**4 / (384 * 1e3)


def checked_limit(tables=FRAME, **limit):
    return solved(tables | {"limits": [{"max": 10, **limit}]}).to_dict()["limits"][0]


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        ({"of": "Mz"}, {"value": 25, "member": "AB", "at": 5, "case": "both", "ratio": 2.5, "ok": False}),
        ({"of": "Mz", "case": "dead", "max": 12.5}, {"value": 12.5, "ok": True}),
        ({"of": "uy"}, {"value": -2 * SAG, "member": "AB", "at": 5}),
        ({"of": "uy", "node": "B"}, {"value": 0, "node": "B"}),
        ({"of": "u", "case": "dead"}, {"value": SAG, "at": 5}),
        ({"of": "ux", "member": "CA"}, {"value": -5 * 2 / 1e5, "node": "C"}),
        ({"of": "ux", "member": "AB"}, {"value": -20 * 10 / 1e5, "at": 10}),
        ({"of": "rz"}, {"value": -2 * 10**3 / 24e3, "node": "A"}),
        ({"of": "fx"}, {"value": 25, "node": "A", "case": "push"}),
        ({"of": "N"}, {"value": -20, "member": "AB"}),
        ({"of": "stress", "member": "CA"}, {"value": 50}),
        ({"of": "euler_ratio"}, {"value": 20 * 10**2 / (np.pi**2 * 1e3), "member": "AB"}),
    ],
)
def test_the_worst_value(limit, expected):
    found = checked_limit(**limit)
    assert {key: found[key] for key in expected} == pytest.approx(expected)


def test_global_displacements_along_a_sloping_member():
    sloping = FRAME | {
        "nodes": {"A": [0, 0], "B": [8, 6]},
        "members": {"AB": ["A", "B"]},
        "supports": {"A": "pin", "B": "pin"},
    }
    sloping |= {"loads": [{"member": "AB", "wy": -1, "wx": 3, "axes": "local"}], "combinations": {}}
    slide = 3 * 10**2 / (8 * 1e5)
    assert checked_limit(sloping, of="ux")["value"] == pytest.approx(0.6 * SAG + 0.8 * slide)
    assert checked_limit(sloping, of="u")["value"] == pytest.approx(np.hypot(SAG, slide))


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"of": "stress"}, "skip member AB"),
        ({"of": "Mz", "member": "CA"}, "matches nothing"),
        ({"of": "rz", "node": "C"}, "matches nothing"),
        ({"of": "ux", "node": "D"}, "matches nothing"),
    ],
)
def test_a_limit_that_cannot_be_checked_is_refused(limit, words):
    with pytest.raises(trussfe.ModelError, match=words):
        solved(FRAME | {"limits": [{"max": 1, **limit}]})


@pytest.mark.parametrize("of", ["uy", "euler_ratio"])
def test_a_limit_that_needs_stiffness_is_refused_without_it(of):
    with pytest.raises(trussfe.ModelError, match="give"):
        checked_limit(FRAME | {"defaults": {}}, of=of)


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        ({"of": "N", "min": -40, "max": 4}, {"value": 5, "member": "CA", "ratio": 1.25, "ok": False}),
        ({"of": "N", "min": -10, "max": 50}, {"value": -20, "min": -10, "max": 50, "ratio": 2, "ok": False}),
        ({"of": "N", "min": -40}, {"value": -20, "max": None, "ratio": 0.5, "ok": True}),
        ({"of": "N", "max": 40}, {"value": -20, "min": None, "ratio": 0.5}),
        ({"of": "N", "min": 4, "member": "CA", "case": "push both"}, {"value": 5, "ratio": 0.8, "ok": True}),
        ({"of": "N", "min": 4, "member": "CA"}, {"value": 0, "case": "dead", "ratio": None, "ok": False}),
        ({"of": "N", "min": -90, "max": -25, "member": "AB", "case": "p*"}, {"ratio": 1.25, "ok": False}),
        ({"of": "N", "min": 0}, {"value": -20, "ratio": None, "ok": False}),
        ({"of": "fy", "min": 0, "node": "A B", "case": "dead both"}, {"value": 5, "ratio": None, "ok": True}),
        ({"of": "N", "max": "2*L"}, {"member": "CA", "max": 4, "ratio": 1.25}),
        ({"of": "ux", "max": "L/1000", "member": "CA"}, {"node": "C", "max": 0.002, "ratio": 0.05}),
    ],
)
def test_signed_bounds_and_lengths(limit, expected):
    found = solved(FRAME | {"limits": [limit]}).to_dict()["limits"][0]
    assert {key: found[key] for key in expected} == pytest.approx(expected)


def test_every_member_has_its_use_and_its_governing_case():
    results = solved(FRAME | {"limits": [{"of": "N", "max": 40}, {"of": "Mz", "max": 20}, {"of": "fx", "max": 1}]})
    axial, bending, _ = results.limit_uses
    found = [(use, use.items.tolist().index(member)) for use, member in [(bending, 0), (axial, 1)]]
    assert [use.use[row] for use, row in found] == pytest.approx([25 / 20, 5 / 40])
    assert [results.cases[use.case[row]] for use, row in found] == ["both", "push"]


def test_a_limit_whose_function_knows_no_moving_loads_refuses_them(monkeypatch):
    def standing_only(results, limit):
        yield Source("member", np.array([0]), lambda cases: np.full((len(cases), 1), 0.5))

    monkeypatch.setitem(SOURCES, "euler_ratio", standing_only)
    tables = BEAM | CART
    with pytest.raises(trussfe.ModelError, match="moving case cart, because euler_ratio is not found for loads that"):
        solved(tables | {"limits": [{"of": "euler_ratio", "max": 2}]})
    assert solved(tables | {"limits": [{"of": "euler_ratio", "max": 2, "case": "dead"}]}).limits[0].ratio == 0.25

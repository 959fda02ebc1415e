"""Each analysis gives its messages as records, and states what it supports."""

import pickle

import pytest

import trussfe
from tests.support.columns import EULER, column
from trussfe.analysis.stability.verdict import STABILITY_CHECK
from trussfe.analysis.static import LINEAR_ANALYSIS, SECOND_ORDER_ANALYSIS
from trussfe.studies.buckle import BUCKLING_ANALYSIS
from trussfe.studies.inverse.search import SEEKING
from trussfe.studies.modes import VIBRATION_ANALYSIS

# Members 1 and 2 are the same bar, and node D lies on it without being joined to it.
SLOPPY = """\
parameters: {P: 10}
type: truss
defaults: {E: 2e8, A: 1e-3, I: 1e-4, unit_weight: 77}
nodes: {A: [0, 0], B: [4, 0], C: [2, 2], D: [2, 0]}
members:
  - [A, B]
  - [A, B]
  - [A, C]
  - [C, B]
  - [C, D]
supports: {A: pin, B: roller, D: ux}
gravity: 9.81
loads: [{node: C, fy: -P}]
"""
CALLS = {
    "solve": trussfe.solve,
    "check": trussfe.check,
    "buckle": trussfe.buckle,
    "modes": trussfe.modes,
    "influence": lambda model: trussfe.influence(model, "A,C,B", "A.fy"),
    "seek": lambda model: trussfe.seek(model, "P", "A.fy=20", between=[1, 100]),
}


@pytest.fixture(scope="module")
def sloppy(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "sloppy.yaml"
    path.write_text(SLOPPY)
    return trussfe.load(path)


def codes(found):
    return {message.code: message.severity for message in found.messages}


@pytest.mark.parametrize("call", CALLS)
def test_a_warning_has_its_code_and_place_in_python_and_in_the_json(sloppy, call):
    found = CALLS[call](sloppy)
    [warning] = [message for message in found.warnings if message.code == "node-on-member"]
    assert warning.place.endswith("sloppy.yaml:6") and warning.text.startswith("node D lies on member")
    tree = found.to_dict()
    assert warning in tree["warnings"] and warning.to_dict() in tree["messages"]


def test_repeated_members_are_a_note_in_solve_and_a_warning_in_check(sloppy):
    assert codes(trussfe.solve(sloppy))["members-share-load"] == "note"
    assert codes(trussfe.check(sloppy))["repeated-member"] == "warning"


@pytest.mark.parametrize(("factor", "expected"), [(0.5, {"past-critical-load"}), (5, {"near-critical-load"})])
def test_the_code_tells_near_the_critical_load_from_past_it(factor, expected):
    results = trussfe.solve(trussfe.load(column("pin", "ux", [{"node": "B", "fy": -EULER / factor}])))
    assert set(codes(results)) == expected
    assert set(codes(pickle.loads(pickle.dumps(results.solution)))) == expected


@pytest.mark.parametrize(
    ("call", "capability", "options"),
    [
        ("solve", LINEAR_ANALYSIS, {}),
        ("solve", SECOND_ORDER_ANALYSIS, {"second_order": True}),
        ("check", STABILITY_CHECK, {}),
        ("buckle", BUCKLING_ANALYSIS, {}),
        ("modes", VIBRATION_ANALYSIS, {}),
        ("seek", SEEKING, {}),
    ],
)
def test_a_feature_that_an_analysis_does_not_list_is_refused(sloppy, call, capability, options, monkeypatch):
    new = trussfe.model.features.Feature("haunches", lambda model: "")
    monkeypatch.setattr(trussfe.model.features, "FEATURES", (new,))
    with pytest.raises(trussfe.ModelError, match=f"{capability.name} cannot be used with haunches"):
        CALLS[call](sloppy, **options)

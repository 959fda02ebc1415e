"""What holds only for a prismatic member is refused, or passed over, for a feature that nobody has listed."""

import pytest

import trussfe
from trussfe.analysis.moving.support import INFLUENCE_LINES, MOVING_CASES
from trussfe.errors import ModelError
from trussfe.model import features
from trussfe.results import lines
from trussfe.results.working.linear_version import linear_version

BEAM = {
    "type": "beam",
    "nodes": {"A": [0], "B": [4]},
    "members": {"AB": ["A", "B"]},
    "defaults": {"EI": 100},
    "supports": {"A": "pin", "B": "pin"},
    "loads": [{"case": "dead", "member": "AB", "wy": -1}],
    "combinations": {f"times{factor}": {"dead": factor} for factor in range(1, 21)},
}


def add_a_feature(monkeypatch):
    monkeypatch.setattr(features, "FEATURES", (*features.FEATURES, features.Feature("haunches", lambda model: "")))


@pytest.mark.parametrize("require", [MOVING_CASES.require, INFLUENCE_LINES.require, linear_version])
def test_a_new_feature_is_refused_by_name(require, monkeypatch):
    model = trussfe.load(BEAM)
    add_a_feature(monkeypatch)
    with pytest.raises(ModelError, match="cannot be used with haunches"):
        require(model)


@pytest.mark.parametrize("has_new_feature", [False, True])
def test_lines_are_superposed_only_where_that_is_stated(has_new_feature, monkeypatch):
    calls = []
    by_superposition = lines._by_superposition
    monkeypatch.setattr(lines, "_by_superposition", lambda *given: calls.append(given) or by_superposition(*given))
    results = trussfe.solve(trussfe.load(BEAM))
    if has_new_feature:
        add_a_feature(monkeypatch)
    calls.clear()
    made = lines.line_maker(results.solution, lambda cases: results.system.fixed_end_forces[[0] * len(cases), :, 0])
    assert bool(calls) != has_new_feature
    assert made(range(1)).polynomial("Vy")[:2, 0] == pytest.approx([2, -4])  # wL/2, falling by wL

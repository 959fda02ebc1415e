"""Free areas, against closed forms and a published optimum."""

import numpy as np
import pytest

import trussfe
from tests.studies.sizing.models import UNIT_WEIGHT, E, braced_bay, bracket, hanger, sized
from trussfe.studies.sizing import search
from trussfe.studies.sizing.sensitivities import Sensitivities
from trussfe.studies.sizing.sizes import Sizes
from trussfe.studies.sizing.trials import SizingTrials


@pytest.fixture
def few_starts(monkeypatch):
    monkeypatch.setattr(search, "MOST_STARTS", 0)


pytestmark = pytest.mark.usefixtures("few_starts")


def areas(design):
    return [size["A"] for size in design.sizes.values()]


def test_signed_stresses_are_never_exceeded_and_compression_is_warned_of():
    design = sized(bracket([{"of": "stress", "min": -100, "max": 200}]))
    assert areas(design) == pytest.approx([2.5e-4, 4e-4], rel=2e-9) and design.weight_before is None
    assert design.results.limits[0].ratio <= 1
    assert design.weight == pytest.approx(UNIT_WEIGHT * (5 * 2.5e-4 + 4 * 4e-4))
    assert [group["governed"]["member"] for group in design.to_dict()["groups"]] == ["AC", "BC"]
    assert len(design.warnings) == 1 and "buckling of member BC" in design.warnings[0]
    tree = design.to_dict()
    assert list(tree)[-2:] == ["warnings", "messages"] and tree["warnings"] == design.warnings
    assert tree["messages"][-1]["code"] == "buckling-not-limited"


@pytest.mark.parametrize("most_areas", [250, 0])
def test_a_deflection_makes_areas_proportional_to_forces(most_areas, monkeypatch):
    """By Lagrange's multiplier. The second run is that of a model with too many areas for SLSQP."""
    monkeypatch.setattr(search, "MOST_AREAS", most_areas)
    design = sized(bracket([{"of": "uy", "max": 0.002}]))
    per_force = (50 * 5 + 40 * 4) / 30 / E / 0.002
    assert design.weight == pytest.approx(UNIT_WEIGHT * 410 * per_force, rel=1e-7 if most_areas else 1e-3)
    assert areas(design) == pytest.approx([50 * per_force, 40 * per_force], rel=1e-5 if most_areas else 0.05)


def test_every_run_gives_the_same_answer(monkeypatch):
    monkeypatch.setattr(search, "MOST_STARTS", 1)
    tables = bracket([{"of": "u", "max": 0.002}])
    assert sized(tables).to_dict() == sized(tables).to_dict()


def test_self_weight_follows_the_area():
    loads = [{"node": "B", "fy": -100}, {"self_weight": 1}]
    design = sized(hanger([{"of": "stress", "max": 1}], loads=loads))
    assert areas(design) == pytest.approx([100 / (1000 - UNIT_WEIGHT * 10)], rel=1e-8)  # at its top


def test_a_frequency_counts_a_third_of_the_bar():
    design = sized(hanger([{"of": "frequency", "min": 20}], masses={"dead": 1}))
    square = (2 * np.pi * 20) ** 2 / 9.80665
    assert areas(design) == pytest.approx([square * 100 / (E / 10 - square * UNIT_WEIGHT * 10 / 3)], rel=1e-7)


def test_a_lower_bound_on_a_force_makes_a_cooled_bar_larger():
    tables = {"supports": {"A": "pin", "B": "pin"}, "loads": [{"member": "AB", "dT": -50}]}
    assert areas(sized(hanger([{"of": "N", "min": 63}], **tables))) == pytest.approx([63 / (E * 12e-6 * 50)])


def test_a_bound_of_zero_keeps_a_support_from_pulling():
    tables = {"supports": {"A": "pin", "B": "pin"}, "loads": [{"node": "B", "fy": 1}, {"self_weight": 1}]}
    design = sized(hanger([{"of": "fy", "node": "B", "min": 0}], **tables))
    assert areas(design) == pytest.approx([1 / (UNIT_WEIGHT * 5)], rel=1e-6)


def test_a_slack_brace_stays_at_its_least_area():
    members = braced_bay()["members"] | {
        name: {"start": name[0], "end": name[1], "only": "tension"} for name in ("AC", "BD")
    }
    design = sized(braced_bay(members=members))
    assert areas(design) == pytest.approx([1e-5, 60 / 2e5, 80 / 2e5, 100 / 2e5, 1e-5], rel=1e-6)


def test_a_vehicle_sizes_for_its_worst_position():
    moving = [{"case": "cart", "path": ["B", "C"], "axles": [30, 12], "spacings": [2]}]
    design = sized(bracket([{"of": "stress", "max": 200}], loads=[], moving=moving))
    assert areas(design) == pytest.approx([60 / 2e5, 48 / 2e5], rel=1e-6)
    assert design.chosen[0].governing.case == "cart" and "buckling of member BC" in design.warnings[0]


def test_the_ten_bar_truss_passes_its_local_optimum(monkeypatch):
    """The published optimum is 5060.85 lb; a search from equal areas stops at 5076.67."""
    monkeypatch.setattr(search, "MOST_STARTS", 9)
    pairs = ["53", "31", "64", "42", "34", "12", "54", "63", "32", "41"]
    design = sized(
        {
            "defaults": {"E": 1e4, "unit_weight": 0.1},
            "nodes": {str(node + 1): [720 - 360 * (node // 2), 360 - 360 * (node % 2)] for node in range(6)},
            "members": [list(pair) for pair in pairs],
            "supports": {"5": "pin", "6": "pin"},
            "loads": [{"node": "2 4", "fy": -100}],
            "limits": [{"of": "stress", "max": 25}, {"of": "ux", "max": 2}, {"of": "uy", "max": 2}],
            "sizing": [{"member": "*", "min": 0.1, "each": True}],
        }
    )
    assert design.weight == pytest.approx(5060.85, abs=0.01)


def test_nothing_passes_and_only_the_limit_in_the_way_is_named():
    sizing = [{"member": "*", "min": 1e-4, "max": 1e-3, "each": True}]
    design = sized(bracket([{"of": "stress", "max": 200}, {"of": "N", "max": 45}], sizing=sizing))
    assert not design.found and design.weight is None and design.sizes == {}
    assert "meet the limit on N;" in design.reason


def test_the_nearest_sizes_do_not_break_a_second_limit_by_a_hair():
    """N is 50 kN whatever the areas, and the tie needs 250 mm2 for its stress."""
    trials = SizingTrials(Sizes(trussfe.load(bracket([{"of": "stress", "max": 200}, {"of": "N", "max": 45}]))))
    for tie in 260e-6, 250e-6 * (1 - 1e-8):
        trials.of(np.array([tie, 210e-6]))
    assert trials.best.choice[0] == 260e-6


@pytest.mark.parametrize("seed", range(2))
def test_analytic_gradients_agree_with_differences(seed):
    names = ["stress", "N", "euler_ratio", "ux", "u", "fx", "fy"]
    tables = braced_bay(
        type="truss",
        defaults={"material": "S355", "I": 1e-6},
        supports={"A": "pin", "B": {"fix": "uy", "kx": 2e4, "angle": 20}},
        loads=[
            {"case": "dead", "self_weight": 30},
            {"case": "dead", "node": "C", "fy": -20},
            {"case": "wind", "node": "D", "fx": 80},
            {"case": "wind", "member": "AC", "dT": 30},
            {"case": "wind", "node": "A", "ux": 0.001},
        ],
        combinations={"all": {"dead": 1.35, "wind": 1.5, "sway_x": 0.1}},
        masses={"dead": 1},
        limits=[*({"of": name, "max": 1} for name in names), {"of": "frequency", "min": 5}],
        sizing=[{"member": "AD BC", "min": 1e-5}, {"member": "CD AC BD", "min": 1e-5, "each": True}],
    )
    trials = SizingTrials(Sizes(trussfe.load(tables)))
    choice = np.random.default_rng(seed).uniform(2e-4, 3e-3, 4)
    slopes = Sensitivities(trials, trials.analysed(choice))
    steps = np.exp(1e-4 * np.eye(4))
    expected = np.array([trials.of(choice * step).use - trials.of(choice / step).use for step in steps]).T / 2e-4
    assert not slopes.stepped_limits
    for limit in range(len(names) + 1):
        rows = trials.rows.limit == limit
        np.testing.assert_allclose(slopes.to_areas()[rows], expected[rows], atol=1e-6 * np.abs(expected[rows]).max())

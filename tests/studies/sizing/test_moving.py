"""The short cuts that sizing takes under moving loads, and with other slow limits."""

import numpy as np
import pytest

import trussfe
from trussfe.progress import listening
from trussfe.studies.sizing.descent import descend
from trussfe.studies.sizing.sensitivities import Sensitivities
from trussfe.studies.sizing.sizes import Sizes, with_members
from trussfe.studies.sizing.start import starting_trial
from trussfe.studies.sizing.trials import SizingTrials

GIRDER = {
    "type": "frame",
    "units": {"length": "m", "force": "kN", "stress": "MPa"},
    "defaults": {"material": "S355", "section": "CHS 168.3x5"},
    "nodes": {"A": [0, 0, 0], "B": [6, 0, 0], "C": [10, 0, 0]},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
    "supports": {"A": ["ux", "uy", "uz", "rx"], "B": "pin", "C": "pin"},
    "loads": [{"case": "wind", "member": "AB", "wy": 1}],
    "moving": [{"case": "cart", "path": ["A", "B", "C"], "axles": [12]}],
    "combinations": {"ULS": {"wind": 1, "cart": 1}},
    "limits": [{"of": "stress", "max": 200, "case": "ULS"}],
    "sizing": [{"member": "*", "from": "CHS 168.3x5, CHS 139.7x4", "each": True}],
}


def new_trials():
    return SizingTrials(Sizes(trussfe.load(GIRDER)))


def test_slopes_at_the_peaks_are_those_of_the_whole_search(monkeypatch):
    monkeypatch.setattr("trussfe.studies.sizing.trials.HARMLESS", 0.0)  # so that every peak is found exactly
    trials = new_trials()
    found = trials.analysed(np.ones(2))
    slopes = Sensitivities(trials, found).to(["EIz"], np.array([1]))[:, 1]
    model = found.results.model
    up, down = (
        trials.analyse(with_members(model, {"EIz": model.members.EIz * np.exp([0, step])})) for step in (0.01, -0.01)
    )
    expected = np.concatenate([(a.use - b.use).ravel() / 0.02 for a, b in zip(up.blocks, down.blocks, strict=True)])
    assert np.abs(expected).min() > 0.01
    assert slopes == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(("choice", "passes"), [([1.0, 1.0], True), ([0.0, 1.0], False)])
def test_a_trial_has_the_breaches_of_a_full_analysis(choice, passes):
    trials = new_trials()
    trial = trials.of(np.array(choice))
    [check] = trussfe.solve(trials.sizes.model_with(np.array(choice))).limits
    assert trial.passes == check.ok == passes
    assert trial.breaches == pytest.approx([max(check.ratio - 1, 0)], rel=1e-9)


def test_a_slow_limit_that_is_far_at_the_start_still_governs():
    """The flagpole starts far too stiff, and the first proposal makes it too weak for Euler's load."""
    inertias = np.geomspace(1e-5, 1.6e-4, 5)
    tables = {
        "type": "frame",
        "defaults": {"E": 2e8, "unit_weight": 78.5, "section": "s0"},
        "sections": {f"s{n}": {"A": inertia**0.5, "I": inertia} for n, inertia in enumerate(inertias.tolist())},
        "nodes": {"A": [0, 0], "B": [0, 4]},
        "members": {"pole": ["A", "B"]},
        "supports": {"A": "fixed"},
        "loads": [{"node": "B", "fy": -100}],
        "limits": [{"of": "critical_factor", "min": 20}],
        "sizing": [{"member": "pole", "from": "s*"}],
    }
    trials = SizingTrials(Sizes(trussfe.load(tables)))
    with np.errstate(all="ignore"):
        descend(trials, trials.of(trials.sizes.most), most_work=0, is_final=False)
    assert trials.best.choice == np.searchsorted(np.pi**2 * 2e8 * inertias / 8**2, 20 * 100)


def test_the_start_carries_the_cart_though_the_wind_alone_needs_less():
    trials = SizingTrials(Sizes(trussfe.load(GIRDER | {"limits": [{"of": "stress", "max": 200}]})))
    assert starting_trial(trials).passes and trials.best.choice.tolist() == [1, 1]


def test_progress_names_the_best_weight_and_no_stage_of_an_analysis():
    trials = new_trials()
    stages = []
    with listening(lambda name, _: stages.append(name)):
        trial = trials.of(np.ones(2))
    assert stages == ["", f"best so far {trial.weight:.4g} kN"]

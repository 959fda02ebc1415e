"""The two short cuts that sizing takes under moving loads."""

import numpy as np
import pytest

import trussfe
from trussfe.progress import listening
from trussfe.studies.sizing.sensitivities import Sensitivities
from trussfe.studies.sizing.sizes import Sizes, with_members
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


def test_slopes_at_the_peaks_are_those_of_the_whole_search():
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
def test_a_rough_trial_has_the_right_breaches(choice, passes):
    trials = new_trials()
    rough = trials.of(np.array(choice), roughly=True)
    work = trials.work
    exact = trials.of(np.array(choice))
    assert (rough.is_rough, exact.is_rough, rough.passes) == (True, False, passes)
    assert rough.breaches == pytest.approx(exact.breaches, rel=1e-9)
    assert trials.best is exact and trials.work == work


def test_progress_names_the_best_weight_and_no_stage_of_an_analysis():
    trials = new_trials()
    stages = []
    with listening(lambda name, _: stages.append(name)):
        trial = trials.of(np.ones(2), roughly=True)
    assert stages == ["", f"best so far {trial.weight:.4g} kN"]

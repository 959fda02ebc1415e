"""Frequencies about a second-order equilibrium."""

import numpy as np
import pytest

import trussfe
from trussfe.errors import CollapseError, ModelError

EI = 8000.0
MASS = 0.08
LENGTH = 4.0
EULER = np.pi**2 * EI / LENGTH**2


def strut(force, stiffness=EI, **more):
    """Between pins, with this tension."""
    return trussfe.load(
        {
            "type": "frame",
            "defaults": {"EA": 2e9, "EI": stiffness, "mass_per_length": MASS},
            "nodes": {"A": [0, 0], "B": [LENGTH, 0]},
            "members": {"AB": ["A", "B"]},
            "supports": {"A": "pin", "B": "roller"},
            "loads": [{"case": "held", "node": "B", "fx": force}],
            **more,
        }
    )


def between_pins(force, stiffness=EI):
    waves = np.arange(1, 4) * np.pi / LENGTH
    return np.sqrt((stiffness * waves**4 + force * waves**2) / MASS) / (2 * np.pi)


@pytest.mark.parametrize("share", [-0.999, -0.9, 0.0, 3.0])
def test_a_strut_falls_to_zero_at_its_critical_load(share):
    found = trussfe.modes(strut(share * EULER), count=3, loaded="held")
    assert found.frequencies == pytest.approx(between_pins(share * EULER), rel=1e-6)
    assert found.to_dict()["loaded"] == "held"
    assert not found.warnings


def test_a_member_that_hardly_bends_is_a_string():
    found = trussfe.modes(strut(50, stiffness=1e-6), count=3, loaded="held")
    assert found.frequencies == pytest.approx(between_pins(50, 1e-6), rel=1e-6)


def test_past_the_critical_load_there_is_no_frequency():
    model = strut(-1.01 * EULER, combinations={"half": {"held": 0.5}})
    with pytest.raises(CollapseError, match="Case held cannot be carried"):
        trussfe.modes(model, loaded="held")
    found = trussfe.modes(model, count=3, loaded="half")
    assert found.frequencies == pytest.approx(between_pins(-0.505 * EULER), rel=1e-6)
    with pytest.raises(ModelError, match="name one of them"):
        trussfe.modes(model, loaded="h*")


def test_the_estimate_advises_the_option():
    (warning,) = trussfe.modes(strut(-0.5 * EULER), count=1).warnings
    assert "`trussfe modes --loaded held`" in warning


@pytest.mark.parametrize("lumped", [False, True])
def test_a_leaning_mass_with_a_slack_rod(lumped):
    """A mass on a post has the stiffness of the tight rod, less P/h. The rod that is slack adds none."""
    rod = {"EA": 400, "only": "tension"}
    model = {
        "defaults": {"unit_weight": 0, "A": 1},
        "nodes": {"F": [0, 0], "T": {"x": 0, "y": 2, "mass": 3}, "W": [-4, 2], "E": [4, 2]},
        "members": {
            "post": {"start": "F", "end": "T", "EA": "rigid"},
            "west": {"start": "W", "end": "T", **rod},
            "east": {"start": "E", "end": "T", **rod},
        },
        "supports": {"F": "pin", "W": "pin", "E": "pin"},
        "loads": [{"node": "T", "fx": 1e-3, "fy": -120}],
    }
    found = trussfe.modes(trussfe.load(model), count=1, lumped=lumped, loaded="default")
    assert found.frequencies == pytest.approx([np.sqrt((400 / 4 - 120 / 2) / 3) / (2 * np.pi)], rel=1e-6)

"""Frequencies with bars that go slack. A mass m on a stiffness k has the frequency sqrt(k / m) / 2 pi."""

import numpy as np
import pytest

import trussfe
from tests.analysis.acting.frames import EA_RODS, SWAY_STIFFNESS, storeys


def vibrating(tables, count=1):
    """With a mass of 5 on each upper joint."""
    nodes = [{"id": name, "x": x, "y": y, "mass": 5 * (y > 0)} for name, (x, y) in tables["nodes"].items()]
    return trussfe.modes(trussfe.load(tables | {"nodes": nodes, "gravity": 10}), count)


def hertz(stiffness, mass=10):
    return np.sqrt(stiffness / mass) / (2 * np.pi)


@pytest.mark.parametrize(("weak", "strong"), [("up1", "down1"), ("down1", "up1")])
def test_the_softer_rod_of_an_x_gives_the_frequency(weak, strong):
    found = vibrating(storeys(rods={weak: EA_RODS / 4}))
    assert found.frequencies == pytest.approx([hertz(SWAY_STIFFNESS / 4)], rel=1e-4)
    assert any(f"leave out the stiffness of bar {strong}" in note for note in found.notes)


def test_both_modes_of_two_storeys_have_one_rod_in_each():
    """A shear frame of two equal storeys has the golden ratio and its inverse."""
    golden = (1 + np.sqrt(5)) / 2
    assert vibrating(storeys(2), 2).frequencies == pytest.approx(
        hertz(SWAY_STIFFNESS) * golden ** np.array([-1, 1]), rel=1e-4
    )


def test_pretensioned_rods_both_count():
    found = vibrating(storeys(loads=[{"member": "up1 down1", "too_short": 0.005}]))
    assert found.frequencies == pytest.approx([hertz(2 * SWAY_STIFFNESS)], rel=1e-4)


def test_a_rod_that_alone_braces_a_storey_counts():
    assert vibrating(storeys(rods={"down1": None})).frequencies == pytest.approx([hertz(SWAY_STIFFNESS)], rel=1e-4)


def test_a_hanger_that_the_weight_holds_tight_counts():
    tables = {
        "defaults": {"EA": 300},
        "nodes": {"A": [0, 0], "B": [0, 3], "C": [0, 6]},
        "members": {"post": ["A", "B"], "hanger": {"start": "B", "end": "C", "only": "tension"}},
        "supports": {"A": "pin", "B": ["ux"], "C": "pin"},
    }
    assert vibrating(tables).frequencies == pytest.approx([hertz(200, mass=5)], rel=1e-6)

"""Frequencies about an equilibrium in the deformed shape."""

import numpy as np
import pytest

import trussfe
from tests.studies.test_loaded_modes import EULER, between_pins, strut
from tests.support.cables import EA, span
from trussfe.errors import CollapseError, ModelError


def modes(tables, count):
    return trussfe.modes(trussfe.load(tables), count, loaded="default")


@pytest.mark.parametrize("parts", [1, 3])
def test_a_taut_wire(parts):
    found = modes(span([10, 0, 0], 9.99, parts=parts) | {"loads": []}, 6)
    tension = EA * 0.01 / 9.99
    lowest = np.sqrt(tension / (0.05 * 9.99 * 10)) / 2
    assert found.frequencies == pytest.approx(lowest * np.array([1, 1, 2, 2, 3, 3]), rel=1e-5)
    assert found.participation[:2].sum(axis=0) == pytest.approx(8 / np.pi**2 * np.array([0, 1, 1]), abs=1e-4)
    assert found.mass == pytest.approx(0.05 * 9.99)


def test_a_hanging_chain_has_the_zeros_of_a_bessel_function():
    found = modes(span([0, -4], 4, stiffness=1e9) | {"supports": {0: "pin"}}, 3)
    assert 2 * np.pi * found.frequencies == pytest.approx(np.array([2.404826, 5.520078, 8.653728]) / 4, rel=1e-5)


def test_the_symmetric_mode_of_a_shallow_cable_that_does_not_stretch():
    """Irvine and Caughey: it is 2.8606 times that of a string, and the antisymmetric one is 2 times."""
    model = span([100, 0], 100.001, stiffness=1e14)
    string = np.sqrt(trussfe.solve(trussfe.load(model)).reactions[0, 1, 0] / 0.05) / 200
    assert modes(model, 2).frequencies / string == pytest.approx([2, 2.8606], rel=1e-4)


def test_a_mass_on_a_weightless_wire():
    model = span([10, 0], 9.99, weight=0, loads=[{"case": "bead", "member": "m0", "at": 2, "fy": -3}])
    found = modes(model | {"masses": {"bead": 1}}, 1)
    stiffness = EA * 0.01 / 9.99 * (1 / 2 + 1 / 8)
    assert 2 * np.pi * found.frequencies == pytest.approx([np.sqrt(stiffness / 3)], rel=1e-6)


def test_a_strut():
    found = trussfe.modes(strut(-0.9 * EULER, analysis="large-displacement"), 2, loaded="held")
    errors = np.abs(found.frequencies / between_pins(-0.9 * EULER)[:2] - 1)
    assert errors.max() < 3e-5
    with pytest.raises(CollapseError, match="bifurcation"):
        trussfe.modes(strut(-1.1 * EULER, analysis="large-displacement"), loaded="held")


def test_a_cable_needs_a_case_that_tightens_it():
    with pytest.raises(ModelError, match="--loaded default"):
        trussfe.modes(trussfe.load(span([100, 0], 104)))
    with pytest.raises(ModelError, match="no tension"):
        modes(span([100, 0], 104) | {"loads": []}, 1)


def wire_of_bars():
    tables = span([10, 0], 9.99, weight=0, parts=2, analysis="large-displacement", type="truss") | {"loads": []}
    tables["defaults"]["type"] = "bar"
    tables["nodes"][1] = {"x": 5, "y": 0, "mass": 1}
    return tables


def test_a_taut_wire_of_bars_is_told_to_name_a_case():
    with pytest.raises(ModelError, match="--loaded default"):
        trussfe.modes(trussfe.load(wire_of_bars()))
    tension = EA * 0.01 / 9.99
    assert 2 * np.pi * modes(wire_of_bars(), 1).frequencies == pytest.approx([np.sqrt(2 * tension / 5)])


def test_frequencies_without_loads_warn_of_a_pretension():
    """The tension of 30 adds a stiffness of 12 to the spring's 4, which doubles the frequency."""
    tables = wire_of_bars()
    tables["supports"][1] = {"ky": 4}
    [warning] = trussfe.modes(trussfe.load(tables), 1).warnings
    assert "from 0.318 Hz to about 0.637 Hz" in warning

"""A single-precision factor changes no verdict and costs no digits."""

import numpy as np
import pytest

import trussfe
from benchmarks.workloads import building, roof, with_diaphragms, with_loose_joints, with_wind
from tests.support import assert_close, solved
from tests.support.columns import EI, EULER, L, column
from tests.support.models import cantilever_forces, cantilever_truss
from trussfe.numerics.ldlt import Ordering


@pytest.fixture
def accepted(monkeypatch):
    """Makes every solve try single precision, and lists whether each try was accepted."""
    outcomes, in_single = [], Ordering.in_single

    def recorded(ordering, matrix):
        solve = in_single(ordering, matrix)
        outcomes.append(solve is not None)
        return solve

    monkeypatch.setenv("TRUSSFE_BACKEND", "rslab")
    monkeypatch.setattr(Ordering, "favours_single", lambda *_: True)
    monkeypatch.setattr(Ordering, "in_single", recorded)
    return outcomes


@pytest.mark.parametrize(("bays", "in_single"), [(3, True), (8, True), (300, False)])
def test_a_cantilever_keeps_its_digits(bays, in_single, accepted):
    exact = cantilever_forces(bays)
    assert np.abs(solved(cantilever_truss(bays)).bar_forces[0] - exact).max() < 1e-12 * np.abs(exact).max()
    assert accepted == [in_single]


@pytest.mark.parametrize("turn", [0, 0.3, 1.1])
def test_a_mechanism_that_no_load_drives_is_still_found(turn, accepted):
    tables = with_loose_joints(roof(12), [250])
    nodes = tables["nodes"]
    turned = (nodes["x"] + 1j * nodes["z"]) * np.exp(1j * turn)
    nodes |= {"x": turned.real, "z": turned.imag}
    with pytest.raises(trussfe.MechanismError, match="node 250 "):
        solved(tables)
    assert not any(accepted)


@pytest.mark.parametrize("tables", [building(4, 6), with_diaphragms(building(4, 6))], ids=["plain", "floors"])
def test_the_estimated_error_is_as_with_a_double_factor(tables, accepted, monkeypatch):
    in_single = solved(tables).errors
    monkeypatch.setattr(Ordering, "favours_single", lambda *_: False)
    assert_close(in_single, solved(tables).errors, 0.5)
    assert accepted == [True]


def test_second_order_keeps_its_digits(accepted, monkeypatch):
    model = trussfe.load(with_wind(building(3, 4), 8))
    in_single = trussfe.solve(model, second_order=True)
    assert accepted == [True, True]  # the linear factor, and the one that shows the stability
    monkeypatch.setattr(Ordering, "favours_single", lambda *_: False)
    in_double = trussfe.solve(model, second_order=True)
    assert_close(in_single.displacements, in_double.displacements, 1e-9)
    assert_close(in_single.end_forces, in_double.end_forces, 1e-9)


def pushed_pole(share):
    loads = [{"node": "B", "fx": 0.01, "fy": -share * EULER / 4}]
    return solved(column("fixed", loads=loads, analysis="second-order"))


@pytest.mark.parametrize("share", [0.05, 0.6, 0.98])
def test_a_pushed_pole_has_its_closed_form(share, accepted):
    kL = L * np.sqrt(share * EULER / 4 / EI)
    results = pushed_pole(share)
    assert results.reactions[0, 0, 2] == pytest.approx(0.01 * L * np.tan(kL) / kL, rel=results.errors[0])
    assert results.errors[0] < 1e-6 and accepted[-1]


def test_near_the_critical_load_the_tangent_gets_a_factor_of_its_own(accepted, monkeypatch):
    model = trussfe.load(with_wind(building(3, 4), 1))
    factor = trussfe.buckle(model, 1, "ULS9").factors["ULS9"][0]
    model = trussfe.load(with_wind(building(3, 4), factor / 1.1))
    accepted.clear()
    sparse = trussfe.solve(model, second_order=True)
    assert len(accepted) > 2
    monkeypatch.setenv("TRUSSFE_BACKEND", "dense")
    assert_close(sparse.displacements, trussfe.solve(model, second_order=True).displacements, 1e-7)


@pytest.mark.parametrize("share", [1 + 1e-6, 1.001, 5])
def test_a_pole_past_its_critical_load_is_still_refused(share, accepted):
    with pytest.raises(trussfe.MechanismError, match="buckles"):
        pushed_pole(share)

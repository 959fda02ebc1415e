"""The factorisations, against the closed-form eigenvalues of a grid's Laplacian."""

import multiprocessing
import os
import signal
import threading

import numpy as np
import pytest
from scipy import sparse

from trussfe.numerics import ldlt
from trussfe.numerics.factor import Factoriser, Singular, factorise


def laplacian(n, shift=0.0, held=True):
    """Of an n by n grid. If its edges are not held, it can move as a whole."""
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n)).tolil()
    if not held:
        line[0, 0] = line[-1, -1] = 1
    return sparse.csc_array(sparse.kronsum(line, line) - shift * sparse.eye(n * n))


def eigenvalues(n):
    line = 2 - 2 * np.cos(np.arange(1, n + 1) * np.pi / (n + 1))
    return (line + line[:, None]).ravel()


def relative_error(factor, matrix):
    exact = np.random.default_rng(0).normal(size=(matrix.shape[0], 2))
    return np.abs(factor.solve(matrix @ exact) - exact).max()


@pytest.mark.parametrize("shift", [0.01, 0.7, 3.3, 4.3, 9])
def test_negative_pivots_count_the_eigenvalues_below_a_shift(shift, back_end):
    units = sparse.diags(10.0 ** np.random.default_rng(1).integers(-3, 4, 144))
    matrix = sparse.csc_array(units @ laplacian(12, shift) @ units)
    factor = factorise(matrix.toarray() if back_end == "dense" else matrix, indefinite=True)
    assert factor.negative_pivots() == (eigenvalues(12) < shift).sum()
    assert relative_error(factor, matrix) < 1e-5


def test_a_zero_diagonal_is_counted_rightly_or_refused(back_end):
    matrix = np.array([[0.0, 1], [1, 0]])
    if back_end == "scipy":
        with pytest.raises(Singular):
            factorise(sparse.csc_array(matrix), indefinite=True)
    else:
        assert factorise(matrix if back_end == "dense" else sparse.csc_array(matrix), True).negative_pivots() == 1


def test_one_pattern_is_ordered_once(monkeypatch):
    orderings, factoriser, order = [], Factoriser(), ldlt.Ordering.__init__
    monkeypatch.setattr(ldlt.Ordering, "__init__", lambda self, matrix: orderings.append(order(self, matrix)))
    for n, shift in (9, 0), (9, 0.5), (9, -3), (10, 0):
        assert relative_error(factoriser(laplacian(n, shift), indefinite=True), laplacian(n, shift)) < 1e-11
    assert len(orderings) == 2


@pytest.fixture
def single(monkeypatch):
    monkeypatch.setattr(ldlt.Ordering, "favours_single", lambda *_: True)


@pytest.mark.parametrize("unit", [1, 1e-90, 1e90])
def test_single_precision_only_when_asked_and_in_any_units(unit, single):
    matrix = laplacian(30) * unit
    assert not factorise(matrix).is_single
    factor = factorise(matrix, refined_columns=1)
    assert factor.is_single and relative_error(factor, matrix) < 1e-4


@pytest.mark.parametrize("shift", [-1e-7, -1e-10, -1e-13, 1e-3])
def test_double_precision_for_a_matrix_that_is_nearly_singular_or_indefinite(shift, single):
    assert not factorise(laplacian(30, shift, held=False), refined_columns=1).is_single


def solves_a_large_grid():
    matrix = laplacian(200)
    assert relative_error(factorise(matrix), matrix) < 1e-9


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_solves_after_its_parent():
    solves_a_large_grid()
    child = multiprocessing.get_context("fork").Process(target=solves_a_large_grid)
    child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0


@pytest.mark.usefixtures("ctrl_c_is_heard")
def test_ctrl_c_cancels_the_work():
    outcomes, matrix = [], laplacian(30)
    symbolic = ldlt.Ordering(matrix)._symbolic

    def work(stop):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        with pytest.raises(RuntimeError, match="interrupted"):
            for _ in range(20_000):
                symbolic.factor(matrix, interrupt=stop)
        outcomes.append("cancelled")

    with pytest.raises(KeyboardInterrupt):
        ldlt._interruptibly(work)
    assert outcomes == ["cancelled"]

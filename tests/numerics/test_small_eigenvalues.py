import numpy as np
import pytest

from trussfe.numerics.small_eigenvalues import greatest_eigenvalues

SPECTRA = [
    [1, 0.4, -0.4, -1],
    [1, 1, 0.2, -1],
    [1, 0.999, 0, 0],
    [0.01, 0, -0.5, -1],
    [0, -0.1, -0.5, -1],
    [0, 0, 0, 0],
    [3e-8, 1e-8, 0, -2e-8],
]


def test_the_greatest_of_known_spectra():
    turn, _ = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))
    matrices = np.array([turn @ np.diag(spectrum) @ turn.T for spectrum in SPECTRA])
    assert greatest_eigenvalues(matrices) == pytest.approx(np.max(SPECTRA, axis=1), rel=1e-10, abs=0)

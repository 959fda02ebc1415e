"""The greatest eigenvalue of each of many small symmetric matrices."""

import numpy as np

from trussfe.model import Floats

ROUND_OFF = 1e-9  # of the size of the lowest eigenvalue
SHIFT = 0.2  # of a matrix's norm: of two eigenvalues with one size, the positive one then leads
SQUARINGS = 7
OTHERS_LEFT = 1e-11  # the share that the other eigenvectors may keep, which bounds the error


def greatest_eigenvalues(matrices: Floats) -> Floats:
    """Zero if none is positive.

    A high power of a matrix is all but the projection on its leading eigenvector, and takes a third of LAPACK's time.
    LAPACK has the matrices whose power is no such projection, or leads to a negative eigenvalue.
    """
    norms = np.sqrt(_inner(matrices, matrices)).clip(np.finfo(float).tiny)
    powers = matrices / norms[:, None, None] + SHIFT * np.eye(matrices.shape[1])
    for _ in range(SQUARINGS):
        powers = powers @ powers
    traces = np.einsum("nii->n", powers)
    greatest = _inner(powers, matrices) / traces

    is_projection = _inner(powers, powers) > (1 - OTHERS_LEFT) * traces**2
    is_doubtful = ~(is_projection & (greatest > SHIFT * norms))
    if is_doubtful.any():
        values = np.linalg.eigvalsh(matrices[is_doubtful])
        greatest[is_doubtful] = np.where(values[:, -1] > -ROUND_OFF * values[:, 0], values[:, -1], 0)
    return greatest


def _inner(left: Floats, right: Floats) -> Floats:
    return np.einsum("nij,nij->n", left, right)

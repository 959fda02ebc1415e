"""Modes that share a frequency. Any mix of them is a mode too, so one mix is chosen: that along the axes."""

import numpy as np

from trussfe.analysis.eigen.problem import Spectrum
from trussfe.model import Floats, Ints

SAME = 2e-5  # relative: eigenvalues that are closer count as one, as the penalties of rigid rows part them by less
LEAST_SHARE = 1e-8  # of the mass: less is the error of the search


def clusters_of(values: Floats) -> list[Ints]:
    """The numbers of the modes that share each eigenvalue. `values` are in rising order."""
    clusters: list[list[int]] = []
    for number, value in enumerate(values.tolist()):
        if clusters and value <= values[clusters[-1][0]] * (1 + SAME):
            clusters[-1].append(number)
        else:
            clusters.append([number])
    return [np.array(cluster) for cluster in clusters]


def turned_onto_axes(spectrum: Spectrum, excitations: Floats) -> Spectrum:
    """The first mode of each cluster takes all that the cluster moves along x, the next all that is left along y...

    `excitations` is (modes, directions): the roots of the shares of the mass, with their signs.
    """
    vectors = spectrum.vectors.copy()
    errors = spectrum.errors.copy()
    for cluster in clusters_of(spectrum.values):
        if len(cluster) > 1:
            values = spectrum.values[cluster]
            vectors[:, cluster] = vectors[:, cluster] @ turn_onto_axes(excitations[cluster])
            errors[cluster] += values[-1] / values[0] - 1
    return spectrum._replace(vectors=vectors, errors=errors)


def turn_onto_axes(excitations: Floats) -> Floats:
    """An orthogonal matrix whose first columns follow those of `excitations`, leaving out any that adds nothing."""
    size = len(excitations)
    leading = np.zeros((size, 0))
    for excitation in excitations.T:
        rest = excitation - leading @ (leading.T @ excitation)
        if rest @ rest > LEAST_SHARE:
            leading = np.column_stack([leading, rest / np.linalg.norm(rest)])
    turn, _ = np.linalg.qr(np.hstack([leading, np.eye(size)]))
    return turn

"""Factorising many dense matrices that differ only among a few of their unknowns."""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.factor import Solve, inverse_of_root


class PartialFactor:
    """The first steps of Cholesky's method, which eliminate the `inner` unknowns. They are the same for all.

    Unknowns that are neither those nor `outer` do not move. It raises `Singular`, and so does `factor`.
    """

    def __init__(self, matrix: Floats, inner: Ints, outer: Ints) -> None:
        self._inner = inner
        self.outer = outer
        self._of_inner = inverse_of_root(matrix[np.ix_(inner, inner)])
        self._coupling = self._of_inner @ matrix[np.ix_(inner, outer)]
        self._condensed = matrix[np.ix_(outer, outer)] - self._coupling.T @ self._coupling

    def factor(self, addition: Floats) -> Solve:
        """Of the matrix with this (outer, outer) addition."""
        of_outer = inverse_of_root(self._condensed + addition)

        def solve(loads: Floats) -> Floats:
            at_inner = self._of_inner @ loads[self._inner]
            at_outer = of_outer.T @ (of_outer @ (loads[self.outer] - self._coupling.T @ at_inner))
            movements = np.zeros(loads.shape)
            movements[self.outer] = at_outer
            movements[self._inner] = self._of_inner.T @ (at_inner - self._coupling @ at_outer)
            return movements

        return solve

"""Every step of the working that depends on what kind of number it is done in: here, floats with round-off.

The rest of the working only adds, multiplies, divides and compares with 0. It uses no float constant in a value, and
takes sizes only through `largest`. So another kind of number needs only its own version of this class.
"""

from typing import Any, NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.arrays import norms, without_round_off

Value = Any  # one entry of an array
CANCELLED = 1e-10  # an elimination that leaves less than this share of its terms has left only round-off


class RowReduced(NamedTuple):
    """`mix` times the given matrix is `matrix`. A row that repeats earlier ones is left out of both."""

    matrix: Floats
    mix: Floats
    rows: list[int]  # the given rows that are kept
    pivots: list[int]  # for each of them, the column in which it has 1 and the others have 0


class Arithmetic:
    def __init__(self, round_off: float) -> None:
        self.round_off = round_off

    def zeros(self, *shape: int) -> Floats:
        return np.zeros(shape)

    def identity(self, size: int) -> Floats:
        return np.eye(size)

    def largest(self, values: Floats) -> float:
        """The size by which round-off is judged."""
        return float(np.abs(values).max(initial=0))

    def cleared(self, values: Floats, floor: Floats | float) -> Floats:
        """With 0 for what is no larger than `floor`."""
        return without_round_off(values, floor)

    def product(self, left: Floats, right: Floats) -> Floats:
        """With 0 wherever the terms cancel."""
        return self.cleared(left @ right, self.round_off * (np.abs(left) @ np.abs(right)))

    def dot(self, left: Floats, right: Floats) -> Value:
        return self.product(left[None], right)[0]

    def sum(self, values: Floats) -> Value:
        """Of the entries of one vector, with 0 if they cancel."""
        return self.dot(values, np.ones(len(values), dtype=int))

    def total(self, *terms: Floats) -> Floats:
        """Of several arrays, with 0 wherever they cancel."""
        return self.product(np.stack(terms, axis=-1), np.ones(len(terms), dtype=int))

    def unit_rows(self, matrix: Floats) -> Floats:
        """Each row over its length."""
        return matrix / norms(matrix)[:, None]

    def agree(self, left: Value, right: Value, tolerance: float = 0.0) -> bool:
        return bool(abs(left - right) <= tolerance + self.round_off * (abs(left) + abs(right)))

    def row_reduced(self, matrix: Floats, lever_arms: Floats | float = 1.0) -> RowReduced:
        """Gauss-Jordan elimination, a row at a time. `lever_arms` make the columns comparable in size."""
        count, width = matrix.shape
        both = np.hstack([matrix, self.identity(count)])
        rows = []
        pivots = []
        for row in range(count):
            if (both[row, :width] == 0).all():
                continue
            pivot = self._pivot(both[row, :width] / lever_arms)
            scaled = both[row] / both[row, pivot]
            others = np.flatnonzero(both[:, pivot] != 0)
            both[others] = self._difference(both[others], np.outer(both[others, pivot], scaled))
            both[row] = scaled
            rows.append(row)
            pivots.append(pivot)
        return RowReduced(both[rows, :width], both[rows, width:], rows, pivots)

    def eigenvalues(self, matrix: Floats, zeros: int) -> Floats | None:
        """Of a symmetric matrix that is known to have `zeros` of 0. None if round-off would spoil the others."""
        values = np.linalg.eigvalsh(matrix)
        values[:zeros] = 0
        return values if (values[zeros:] > 1e-9 * values.max()).all() else None

    def null_vectors(self, modes: Floats) -> Floats:
        """From the stability check's, (columns, modes)."""
        return modes

    def _pivot(self, row: Floats) -> int:
        """The last entry that is not tiny, so that later unknowns are given in terms of earlier ones."""
        return int(np.flatnonzero(np.abs(row) >= 0.01 * self.largest(row))[-1])

    def _difference(self, left: Floats, right: Floats) -> Floats:
        return self.cleared(left - right, max(CANCELLED, self.round_off) * np.abs(right))

"""Many small sparse matrices of one pattern, worked on at once.

The matrices are the last axis of every array, so each step is one long run of NumPy, and a NaN stays in its own matrix.
"""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.grouping import ranks_within


class SparseStack:
    """Matrices that have `values`, (entries, matrices), at these `rows` and `columns`. Entries at one place add up."""

    def __init__(self, rows: Ints, columns: Ints, values: Floats, row_count: int) -> None:
        order = np.argsort(rows, kind="stable")
        counts = np.bincount(rows, minlength=row_count)
        places = np.empty(len(rows), dtype=int)  # of each entry in its row
        places[order] = ranks_within(counts)[1]

        # Every row is filled with zeros to the length of the longest.
        self._columns = np.zeros((row_count, counts.max(initial=0)), dtype=int)
        self._columns[rows, places] = columns
        self._values = np.zeros((*self._columns.shape, values.shape[1]))
        self._values[rows, places] = values

    def times(self, vectors: Floats) -> Floats:
        """From (columns, vectors, matrices) to (rows, vectors, matrices)."""
        products = np.empty((len(self._values), *vectors.shape[1:]))
        for number in range(vectors.shape[1]):  # one at a time, they stay in the cache
            np.einsum("rem,rem->rm", self._values, vectors[self._columns, number], out=products[:, number])
        return products


class CholeskyStack:
    """The factors of symmetric matrices. One that is not positive definite gives NaN or infinity, and no error."""

    def __init__(self, rows: Ints, columns: Ints, values: Floats, size: int) -> None:
        """`values`, (entries, matrices), are at distinct places on the diagonal or below it."""
        numbers = np.arange(size)
        starts = numbers.copy()  # of each row; the factor has nothing to the left of it either
        np.minimum.at(starts, rows, columns)
        stops = numbers + 1  # of each column
        np.maximum.at(stops, starts, numbers + 1)
        self._starts = starts.tolist()
        self._stops = np.maximum.accumulate(stops).tolist()

        lower = np.zeros((size, size, values.shape[1]))
        lower[rows, columns] = values
        for pivot, (start, stop) in enumerate(zip(self._starts, self._stops, strict=True)):
            column = lower[pivot:stop, pivot]
            column -= np.einsum("rcm,cm->rm", lower[pivot:stop, start:pivot], lower[pivot, start:pivot])
            column /= np.sqrt(column[0])
        self._lower = lower

    def solve(self, vectors: Floats) -> Floats:
        """Of (size, vectors, matrices), in place."""
        lower = self._lower
        for row, start in enumerate(self._starts):
            vectors[row] -= np.einsum("cm,cvm->vm", lower[row, start:row], vectors[start:row])
            vectors[row] /= lower[row, row]
        for row, stop in reversed(list(enumerate(self._stops))):
            below = slice(row + 1, stop)
            vectors[row] -= np.einsum("cm,cvm->vm", lower[below, row], vectors[below])
            vectors[row] /= lower[row, row]
        return vectors

"""A matrix whose every row touches two joints, as B's do: dense when small, so that SciPy need not be imported."""

import os
from functools import cached_property
from typing import Any

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import sum_by
from trussfe.numerics.block_layout import BlockLayout, runs_from
from trussfe.numerics.block_sums import FEW_ENTRIES

Matrix = Any  # a NumPy array or a SciPy sparse array

BACK_ENDS = ("dense", "rslab", "scipy")
DENSE_COLUMNS = 750
DENSE_ENTRIES = 1_000_000
DENSE_PRODUCT_WORK = 1e7  # multiplications: above this, it is quicker to add up each row's few entries
MANY_COLUMNS = 8  # a product with so many pays for a copy of the matrix without its zeros


def chosen_back_end() -> str:
    """The factorisation that the environment asks for, if it does."""
    name = os.environ.get("TRUSSFE_BACKEND", "")
    if name and name not in BACK_ENDS:
        raise ModelError(f"TRUSSFE_BACKEND: '{name}' is not a back end; use one of {', '.join(BACK_ENDS)}")
    return name


class JointRows:
    def __init__(self, nodes: Ints, values: Floats, node_count: int) -> None:
        """`values` is (rows, 2, width): each row's entries at its two `nodes`."""
        self.nodes = nodes
        self.values = values
        self.node_count = node_count
        self.width: int = values.shape[2]
        self.shape = len(nodes), node_count * self.width
        small = self.shape[1] <= DENSE_COLUMNS and self.shape[0] * self.shape[1] <= DENSE_ENTRIES
        chosen = chosen_back_end()
        prefers_dense = chosen == "dense" if chosen else small
        self.is_dense = values.dtype == object or prefers_dense

    def with_values(self, values: Floats) -> "JointRows":
        """Another matrix of the same pattern."""
        twin = JointRows(self.nodes, values, self.node_count)
        twin._columns = self._columns
        return twin

    @cached_property
    def _columns(self) -> Ints:
        return runs_from((self.nodes.ravel() * self.width).astype(np.int32), self.width).ravel()

    @cached_property
    def _dense_places(self) -> Ints:
        """(2, rows, width): where each end's values are in the flat matrix. Both ends may be at one joint."""
        first: Ints = np.arange(self.shape[0]) * self.shape[1] + self.nodes.T * self.width
        return first[:, :, None] + np.arange(self.width)

    @cached_property
    def matrix(self) -> Matrix:
        if self.is_dense:
            dense = np.zeros(self.shape[0] * self.shape[1], self.values.dtype)
            for end, places in enumerate(self._dense_places):
                dense[places] += self.values[:, end]
            return dense.reshape(self.shape)
        from scipy.sparse import csr_array

        starts = np.arange(0, self.values.size + 1, 2 * self.width, dtype=np.int32)
        return csr_array((self.values.ravel(), self._columns, starts), shape=self.shape)

    def each_times(self, values: Floats, columns: Floats, transposed: bool = False) -> Floats:
        """The products, side by side, of several matrices of this pattern. `values` is (matrices, rows, 2, width)."""
        if not self.is_dense or self._skips_zeros(columns):
            twins = [self.with_values(each) for each in values]
            if transposed:
                return np.hstack([twin.transposed_times(columns) for twin in twins])
            return np.hstack([twin.times(columns) for twin in twins])
        matrices = np.zeros((len(values), self.shape[0] * self.shape[1]))
        for end, places in enumerate(self._dense_places):
            matrices[:, places] += values[:, :, end]
        matrices = matrices.reshape(len(values), *self.shape)
        if transposed:
            matrices = matrices.mT
        products = matrices @ columns
        return products.transpose(1, 0, 2).reshape(products.shape[1], len(values) * columns.shape[1])

    def times(self, columns: Floats) -> Floats:
        if self._skips_zeros(columns):
            row, column, values = self._entries
            return _sums_of_products(row, column, values, columns, self.shape[0])
        return self._matrix_for(columns) @ columns

    def transposed_times(self, columns: Floats) -> Floats:
        if self._skips_zeros(columns):
            row, column, values = self._entries
            return _sums_of_products(column, row, values, columns, self.shape[1])
        return self._matrix_for(columns).T @ columns

    def _skips_zeros(self, columns: Floats) -> bool:
        """Whether a dense matrix is so large, and these columns so few, that its entries alone are quicker."""
        is_large = self.is_dense and self.shape[0] * self.shape[1] > FEW_ENTRIES and self.values.dtype != object
        return is_large and columns.ndim == 2 and columns.shape[1] < MANY_COLUMNS

    @cached_property
    def _entries(self) -> tuple[Ints, Ints, Floats]:
        """The row, the column and the value of each that is not zero."""
        places = np.flatnonzero(self.values)
        return places // (2 * self.width), self._columns[places].astype(int), self.values.ravel()[places]

    def _matrix_for(self, columns: Floats) -> Matrix:
        if self.is_dense or columns.size < MANY_COLUMNS * len(columns):
            return self.matrix
        return self._without_zeros

    @cached_property
    def _without_zeros(self) -> Matrix:
        """Most entries are zero where the members run along the axes."""
        matrix = self.matrix.copy()
        matrix.eliminate_zeros()
        return matrix

    def gram(self, weights: Floats) -> Matrix:
        """Bt diag(weights) B. If sparse, only its lower triangle.

        It is stored in whole joint blocks, with their zeros: the fill-reducing orderings are far faster so.
        """
        if not self.is_dense:
            return self.filled(self.layout(), weights)
        rows, size = self.shape
        if rows * size**2 <= DENSE_PRODUCT_WORK or self.values.dtype == object:
            return self.matrix.T @ (weights[:, None] * self.matrix)
        columns = self._columns.reshape(rows, -1)
        values = self.values.reshape(rows, -1)
        places = columns[:, :, None] * size + columns[:, None]
        products = weights[:, None, None] * (values[:, :, None] * values[:, None])
        return np.bincount(places.ravel(), products.ravel(), size**2).reshape(size, size)

    def layout(self) -> BlockLayout:
        return BlockLayout(self.nodes, self.node_count, self.width)

    def filled(self, layout: BlockLayout, weights: Floats) -> Matrix:
        """The sparse `gram`."""
        ends = self.values.reshape(-1, self.width)
        # Row r has the ends 2r and 2r + 1. The one at the lower node gives the columns of the block between them.
        lower = 2 * np.arange(self.shape[0])
        lower[self.nodes[:, 0] > self.nodes[:, 1]] += 1
        left = ends.take(lower, axis=0) * weights[:, None]
        right = ends.take(lower ^ 1, axis=0)  # the other end
        values = _outer_sums(layout.runs_of_rows(), left, right, layout.run_count)
        del left, right
        on_diagonal = layout.runs_of_joints()
        values[on_diagonal] = np.triu(values[on_diagonal] + self.joint_blocks(weights))  # a run is a column
        return layout.matrix(values.ravel())

    def joint_blocks(self, weights: Floats | None = None) -> Floats:
        """(nodes, width, width): the blocks on the diagonal of Bt diag(weights) B."""
        ends = self.values.reshape(-1, self.width)
        weighted = ends if weights is None else ends * weights.repeat(2)[:, None]
        if self.is_dense:
            return sum_by(self.nodes.ravel(), weighted[:, :, None] * ends[:, None], self.node_count)
        return _outer_sums(self._columns, weighted, ends, self.shape[1]).reshape(-1, self.width, self.width)


def _sums_of_products(targets: Ints, sources: Ints, values: Floats, columns: Floats, size: int) -> Floats:
    """Add `values[e] * columns[sources[e]]` to row `targets[e]`."""
    sums = np.empty((size, columns.shape[1]))
    for number, column in enumerate(columns.T):
        sums[:, number] = np.bincount(targets, values * column[sources], size)
    return sums


def _outer_sums(targets: Ints, left: Floats, right: Floats, size: int) -> Floats:
    """Add `left[r, a] * right[r]` to row `targets[r, a]`, as a sparse product, which needs no array of the terms."""
    from scipy.sparse import csc_array

    starts = np.arange(len(left) + 1, dtype=targets.dtype) * left.shape[1]
    return csc_array((left.ravel(), targets.ravel(), starts), shape=(size, len(left))) @ right


def with_added_diagonal(matrix: Matrix, additions: Floats) -> Matrix:
    changed = matrix.copy()
    if isinstance(changed, np.ndarray):
        np.fill_diagonal(changed, matrix.diagonal() + additions)
    else:
        changed.setdiag(matrix.diagonal() + additions)
    return changed

"""A matrix whose every row touches two joints, as B's do: dense when small, so that SciPy need not be imported."""

import os
from functools import cached_property
from typing import Any

import numpy as np

from trussfe.elements.arrays import sum_by
from trussfe.errors import ModelError
from trussfe.model import Floats, Ints

Matrix = Any  # a NumPy array or a SciPy CSR array

BACK_ENDS = ("dense", "rslab", "scipy")
DENSE_COLUMNS, DENSE_ENTRIES = 750, 1_000_000


def chosen_back_end() -> str:
    """The factorisation that the environment asks for, if it does."""
    name = os.environ.get("TRUSSFE_BACKEND", "")
    if name and name not in BACK_ENDS:
        raise ModelError(f"TRUSSFE_BACKEND: '{name}' is not a back end; use one of {', '.join(BACK_ENDS)}")
    return name


class JointRows:
    def __init__(self, nodes: Ints, values: Floats, node_count: int) -> None:
        """`values` is (rows, 2, width): each row's entries at its two `nodes`."""
        self.nodes, self.values, self.node_count = nodes, values, node_count
        self.width: int = values.shape[2]
        self.shape = len(nodes), node_count * self.width
        small = self.shape[1] <= DENSE_COLUMNS and self.shape[0] * self.shape[1] <= DENSE_ENTRIES
        self.is_dense = chosen_back_end() == "dense" if chosen_back_end() else small

    def with_values(self, values: Floats) -> "JointRows":
        twin = JointRows(self.nodes, values, self.node_count)
        twin._columns = self._columns
        return twin

    @cached_property
    def _columns(self) -> Ints:
        first = (self.nodes.ravel() * self.width).astype(np.int32)
        return np.stack([first + offset for offset in range(self.width)], axis=1).ravel()

    @cached_property
    def matrix(self) -> Matrix:
        starts = np.arange(self.shape[0] + 1, dtype=np.int32) * 2 * self.width
        if self.is_dense:
            dense = np.zeros(self.shape)
            np.add.at(dense, (np.arange(self.values.size) // (2 * self.width), self._columns), self.values.ravel())
            return dense
        from scipy.sparse import csr_array

        return csr_array((self.values.ravel(), self._columns, starts), shape=self.shape)

    def times(self, columns: Floats) -> Floats:
        product: Floats = self.matrix @ columns
        return product

    def transposed_times(self, columns: Floats) -> Floats:
        product: Floats = self.matrix.T @ columns
        return product

    def gram(self, weights: Floats) -> Matrix:
        """Bt diag(weights) B. Joint blocks keep their zeros: the fill-reducing orderings are far faster so."""
        if self.is_dense:
            return self.matrix.T @ (weights[:, None] * self.matrix)
        from scipy.sparse import bsr_array

        pattern = self.nodes.ravel().astype(np.int32), np.arange(self.shape[0] + 1, dtype=np.int32) * 2
        plain, weighted = (
            bsr_array((values.reshape(-1, 1, self.width), *pattern), shape=self.shape)
            for values in (self.values, self.values * weights[:, None, None])
        )
        product = plain.T @ weighted
        product.sort_indices()
        return product.tocsr()

    def joint_blocks(self) -> Floats:
        """(nodes, width, width): the blocks on the diagonal of Bt B."""
        ends = self.values.reshape(-1, self.width)
        rows = [sum_by(self.nodes.ravel(), ends * ends[:, [dof]], self.node_count) for dof in range(self.width)]
        return np.stack(rows, axis=1)


def with_added_diagonal(matrix: Matrix, additions: Floats) -> Matrix:
    changed = matrix.copy()
    if isinstance(changed, np.ndarray):
        np.fill_diagonal(changed, matrix.diagonal() + additions)
    else:
        changed.setdiag(matrix.diagonal() + additions)
    return changed

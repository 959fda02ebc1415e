"""Where the entries of a symmetric matrix of joint blocks are stored. It needs no values, so it can come first."""

from typing import Any

import numpy as np

from trussfe.model import Ints


class BlockLayout:
    """A block for each joint, and one below the diagonal for each pair of joints that a row connects.

    Each column of a block is a run of `width` values. The runs are numbered in the order of column storage.
    """

    def __init__(self, nodes: Ints, joints: int, width: int) -> None:
        start, end = nodes.T.astype(np.int64)
        # A block is known by its column times the number of joints, plus its row. So they sort as they are stored.
        on_diagonal = np.arange(joints) * (joints + 1)
        keys = np.append(on_diagonal, np.minimum(start, end) * joints + np.maximum(start, end))
        keys, blocks = np.unique(keys, return_inverse=True)
        joint, neighbour = np.divmod(keys, joints)
        heights = np.bincount(joint)  # the number of blocks in each joint's columns
        index_type: Any = np.int32 if len(keys) * width**2 < 2**31 else np.int64

        self.run_count = len(keys) * width
        self._width = width
        self._of_joints = blocks[:joints]
        self._of_rows = blocks[joints:]
        # Of each block: the run of its first column, and the step from there to the run of its next.
        self._first_runs: Ints = (self._of_joints[joint] * (width - 1) + np.arange(len(keys))).astype(index_type)
        self._strides: Ints = heights[joint].astype(index_type)

        first_rows = np.empty(self.run_count, index_type)
        for column in range(width):
            first_rows[self._first_runs + column * self._strides] = width * neighbour
        self._rows = runs_from(first_rows, width).ravel()
        self._starts = np.append(0, np.cumsum(heights.repeat(width) * width)).astype(index_type)

    def runs_of_joints(self) -> Ints:
        """(joints, width): the runs of each joint's own block."""
        return self._runs(self._of_joints)

    def runs_of_rows(self) -> Ints:
        """(rows, width): of the block that joins each row's two nodes."""
        return self._runs(self._of_rows)

    def matrix(self, values: Any = None) -> Any:
        """The sparse matrix. With no `values`, it has True in every place."""
        from scipy.sparse import csc_array

        size = len(self._starts) - 1
        if values is None:
            values = np.ones(len(self._rows), bool)
        return csc_array((values, self._rows, self._starts), shape=(size, size))

    def _runs(self, blocks: Ints) -> Ints:
        return runs_from(self._first_runs[blocks], self._width, self._strides[blocks])


def runs_from(first: Ints, count: int, step: Ints | int = 1) -> Ints:
    """(len(first), count): each row counts up from its `first`. Broadcasting is slow on rows so short."""
    runs = np.empty((len(first), count), first.dtype)
    for place in range(count):
        np.add(first, place * step, out=runs[:, place])
    return runs

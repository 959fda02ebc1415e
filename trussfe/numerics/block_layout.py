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
        places = np.append(np.arange(joints) * (joints + 1), np.minimum(start, end) * joints + np.maximum(start, end))
        places, blocks = np.unique(places, return_inverse=True)
        joint, neighbour = np.divmod(places, joints)
        heights = np.bincount(joint)
        index: Any = np.int32 if len(places) * width**2 < 2**31 else np.int64
        self.run_count, self._width = len(places) * width, width
        self._of_joints, self._of_rows = blocks[:joints], blocks[joints:]
        self._first_runs: Ints = (self._of_joints[joint] * (width - 1) + np.arange(len(places))).astype(index)
        self._strides: Ints = heights[joint].astype(index)
        first_rows = np.empty(self.run_count, index)
        for column in range(width):
            first_rows[self._first_runs + column * self._strides] = width * neighbour
        self._rows = runs_from(first_rows, width).ravel()
        self._starts = np.append(0, np.cumsum(heights.repeat(width) * width)).astype(index)

    def runs_of_joints(self) -> Ints:
        """(joints, width)."""
        return self._runs(self._of_joints)

    def runs_of_rows(self) -> Ints:
        """(rows, width): of the block that joins each row's two nodes."""
        return self._runs(self._of_rows)

    def matrix(self, values: Any = None) -> Any:
        """With no `values`, it has True in every place."""
        from scipy.sparse import csc_array

        size = len(self._starts) - 1
        values = np.ones(len(self._rows), bool) if values is None else values
        return csc_array((values, self._rows, self._starts), shape=(size, size))

    def _runs(self, blocks: Ints) -> Ints:
        return runs_from(self._first_runs[blocks], self._width, self._strides[blocks])


def runs_from(first: Ints, count: int, step: Ints | int = 1) -> Ints:
    """(len(first), count): each row counts up from its `first`. Broadcasting is slow on rows so short."""
    runs = np.empty((len(first), count), first.dtype)
    for place in range(count):
        np.add(first, place * step, out=runs[:, place])
    return runs

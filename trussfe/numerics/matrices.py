"""Building general matrices: dense when small, so that SciPy need not be imported, and otherwise sparse."""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.joint_rows import Matrix


def from_entries(rows: Ints, columns: Ints, values: Floats, shape: tuple[int, int], dense: bool) -> Matrix:
    """Entries in one place add up. The three arrays are broadcast together."""
    rows, columns, values = np.broadcast_arrays(rows, columns, values)
    kept = values != 0
    rows = rows[kept]
    columns = columns[kept]
    values = values[kept]
    if dense:
        return np.bincount(rows * shape[1] + columns, values, shape[0] * shape[1]).reshape(shape).astype(float)
    from scipy.sparse import csr_array

    return csr_array((values, (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)


def block_diagonal(stacks: list[Floats]) -> Matrix:
    """Sparse. Each stack is (blocks, rows, columns). The blocks follow each other down the diagonal."""
    # The empty arrays give the types, even if there is no stack.
    columns_by_stack = [np.zeros(0, dtype=np.int32)]
    row_lengths_by_stack = [np.zeros(0, dtype=int)]
    width = 0
    for stack in stacks:
        blocks, height, breadth = stack.shape
        places = np.arange(width, width + blocks * breadth, dtype=np.int32).reshape(blocks, 1, breadth)
        columns_by_stack.append(places.repeat(height, axis=1).ravel())
        row_lengths_by_stack.append(np.full(blocks * height, breadth))
        width += blocks * breadth
    values = np.concatenate([np.zeros(0), *(stack.ravel() for stack in stacks)])
    columns = np.concatenate(columns_by_stack)
    row_lengths = np.concatenate(row_lengths_by_stack)
    shape = (len(row_lengths), width)
    from scipy.sparse import csr_array

    starts = np.append(0, np.cumsum(row_lengths)).astype(np.int32 if len(values) < 2**31 else int)
    return csr_array((values, columns, starts), shape=shape)


def stacked(upper: Matrix, lower: Matrix) -> Matrix:
    """One above the other. Both are dense, or both are sparse."""
    if isinstance(upper, np.ndarray):
        return np.vstack([upper, lower])
    from scipy.sparse import vstack

    return vstack([upper, lower], format="csr")


def with_added(stiffness: Matrix, addition: Matrix) -> Matrix:
    """The sum, where `stiffness` is from `JointRows.gram`. It keeps its zeros, and has a place for each addition."""
    if isinstance(stiffness, np.ndarray):
        return stiffness + addition
    from scipy.sparse import csc_array, tril

    lower = tril(addition)
    size = stiffness.shape[0]
    places = np.arange(size).repeat(np.diff(stiffness.indptr)) * size + stiffness.indices
    wanted = lower.col.astype(np.int64) * size + lower.row
    found = places.searchsorted(wanted).clip(max=len(places) - 1)
    if (places[found] != wanted).any():  # between a floor's corners, or for a member whose forces are all released
        old = stiffness.tocoo()
        rows = np.append(old.row, lower.row)
        columns = np.append(old.col, lower.col)
        return csc_array((np.append(old.data, lower.data), (rows, columns)), shape=stiffness.shape)
    total = stiffness.copy()
    total.data[found] += lower.data
    return total

"""Small array operations that NumPy lacks."""

import math
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from trussfe.model import Bools, Floats, Ints

EPSILON = float(np.finfo(float).eps)
FEW = 2000  # entries: up to here, the cost of an operation is that of calling NumPy
CACHED = 15_000  # entries: several arrays of this size stay in the cache

Table = TypeVar("Table", bound=tuple[Any, ...])  # a named tuple of arrays, which all run over the same rows first


def take_rows(table: Table, rows: Ints | Bools | slice) -> Table:
    """The table with these rows alone."""
    return type(table)(*(column[rows] for column in table))


def concatenated(*tables: Table) -> Table:
    """The rows of one or more tables of one kind, one after another."""
    return type(tables[0])(*(np.concatenate(columns) for columns in zip(*tables, strict=True)))


def sum_by(index: Ints, values: Floats, size: int) -> Floats:
    """Add up the rows of `values` that share an index. For many floats, it is several times as fast as `np.add.at`."""
    if values.dtype == object or values.size <= 200:
        sums = np.zeros((size, *values.shape[1:]), object if values.dtype == object else float)
        np.add.at(sums, index, values)
        return sums
    columns = values.reshape(len(index), math.prod(values.shape[1:]))
    sums = np.empty((size, columns.shape[1]))
    for column in range(columns.shape[1]):
        sums[:, column] = np.bincount(index, columns[:, column], size)
    return sums.reshape(size, *values.shape[1:])


def distinct_values(values: Ints) -> Ints:
    """As `np.unique`, which imports `numpy.ma`, and so takes longer the first time than a small solve does."""
    ordered = np.sort(values, axis=None)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def distinct_rows(rows: Floats) -> tuple[Ints, Ints]:
    """The first of each distinct row, and which of those each row is."""
    order = np.lexsort(rows.T)
    is_new = np.ones(len(rows), dtype=bool)
    is_new[1:] = (np.diff(rows[order], axis=0) != 0).any(axis=1)
    kind = np.empty(len(rows), dtype=int)
    kind[order] = np.cumsum(is_new) - 1
    return order[is_new], kind


def kind_of(*arrays: Floats) -> type:
    """The type of number for what is worked out from these: exact numbers are objects."""
    return object if np.result_type(*arrays).kind == "O" else float


def norms(vectors: Floats) -> Floats:
    """Euclidean lengths along the last axis."""
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


def dots(left: Floats, right: Floats) -> Floats:
    """The dot product of each column with its counterpart."""
    return np.einsum("ij,ij->j", left, right)


def max_norms(columns: Floats) -> Floats:
    """The largest magnitude in each column."""
    rows, width = columns.shape
    if columns.size <= FEW:
        return np.maximum.reduce(np.abs(columns), initial=0)
    if rows > 4096 and 0 < width < 256:  # NumPy reduces a narrow array slowly, so fold it into a wide one first
        folded = rows // 256 * 256
        of_folded = max_norms(columns[:folded].reshape(-1, 256 * width))
        columns = np.vstack([of_folded.reshape(-1, width), columns[folded:]])
    return np.maximum(columns.max(axis=0, initial=0), 0.0 - columns.min(axis=0, initial=0))


def ratio(top: Floats, bottom: Floats) -> Floats:
    """`top / bottom`, and zero where `bottom` is."""
    quotient: Floats = np.zeros(np.broadcast(top, bottom).shape, kind_of(top, bottom))
    np.divide(top, bottom, out=quotient, where=bottom != 0)
    return quotient


def without_round_off(values: Floats, floor: Floats | float) -> Floats:
    """Zero for whatever is no larger than `floor`, and so never a negative zero."""
    return np.where(np.abs(values) <= floor, 0.0, values)


def noise(*shape: int, seed: int) -> Floats:
    """Repeatable noise in (-1, 1), by the SplitMix64 hash: `numpy.random` takes longer to import than a small solve."""
    if math.prod(shape) <= FEW:
        return _kept_noise(shape, seed).copy()
    return _noise(shape, seed)


def _noise(shape: tuple[int, ...], seed: int) -> Floats:
    values = np.empty(math.prod(shape))
    for first in range(0, len(values), CACHED):
        block = values[first : first + CACHED]
        state = np.arange(len(block), dtype=np.uint64) + np.uint64((seed << 40) + first + 1)
        state *= np.uint64(0x9E3779B97F4A7C15)
        for shift, multiplier in [(30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)]:
            state ^= state >> np.uint64(shift)
            state *= np.uint64(multiplier)
        np.multiply(state.view(np.int64), 2.0**-63, out=block)
    return values.reshape(shape)


_kept_noise = lru_cache(maxsize=64)(_noise)  # a sweep asks for the same again and again

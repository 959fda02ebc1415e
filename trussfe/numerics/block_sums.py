"""A matrix that is kept as the sum of its members' small blocks, so that a small model need not import SciPy."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints

FEW_ENTRIES = 40_000  # of a whole matrix: up to here, it is quicker to multiply its zeros too


class Blocks(NamedTuple):
    """Of one size."""

    rows: Ints  # (blocks, height)
    columns: Ints  # (blocks, breadth)
    values: Floats  # (blocks, height, breadth)


class BlockSum:
    def __init__(self, parts: list[Blocks], shape: tuple[int, int]) -> None:
        self.parts = parts
        self.shape = shape
        self._rows = np.concatenate([np.zeros(0, dtype=int), *(part.rows.ravel() for part in parts)])

    @classmethod
    def diagonal(cls, stacks: list[Floats]) -> "BlockSum":
        """Each stack is (blocks, size, size). The blocks follow each other down the diagonal."""
        places = runs([stack.shape[:2] for stack in stacks])
        size = sum(run.size for run in places)
        return cls([Blocks(run, run, stack) for run, stack in zip(places, stacks, strict=True)], (size, size))

    @cached_property
    def T(self) -> "BlockSum":
        return BlockSum([Blocks(part.columns, part.rows, part.values.mT) for part in self.parts], self.shape[::-1])

    def __matmul__(self, vectors: Floats) -> Floats:
        if vectors.ndim == 1:
            return (self @ vectors[:, None])[:, 0]
        width = vectors.shape[1]
        terms = [np.zeros((0, width))]
        for part in self.parts:
            terms.append((part.values @ vectors.take(part.columns, axis=0)).reshape(part.rows.size, width))
        product = np.empty((self.shape[0], width))
        for column, of_column in enumerate(np.concatenate(terms).T):
            product[:, column] = np.bincount(self._rows, of_column, self.shape[0])
        return product

    def above(self, lower: Floats) -> "BlockSum":
        """With the rows of a dense matrix below its own."""
        rows = self.shape[0] + np.arange(len(lower))
        used = np.flatnonzero(lower.any(axis=0))
        block = Blocks(rows[None], used[None], lower[None, :, used])
        return BlockSum([*self.parts, block], (self.shape[0] + len(lower), self.shape[1]))

    def gram(self, weights: Floats) -> "BlockSum":
        """At diag(weights) A, where no two blocks share a row."""
        parts = []
        for rows, columns, values in self.parts:
            parts.append(Blocks(columns, columns, (values * weights[rows, None]).mT @ values))
        return BlockSum(parts, (self.shape[1], self.shape[1]))

    def toarray(self) -> Floats:
        height, breadth = self.shape
        dense = np.zeros(height * breadth)
        for rows, columns, values in self.parts:
            np.add.at(dense, (rows[:, :, None] * breadth + columns[:, None]).ravel(), values.ravel())
        return dense.reshape(self.shape)

    def quickest(self) -> "BlockSum | Floats":
        """Itself, or the dense matrix if that multiplies sooner."""
        return self.toarray() if self.shape[0] * self.shape[1] <= FEW_ENTRIES else self


def runs(shapes: list[tuple[int, ...]], start: int = 0) -> list[Ints]:
    """Consecutive numbers, in one array of each (blocks, size) shape after another."""
    numbers = []
    for count, size in shapes:
        numbers.append(np.arange(start, start + count * size).reshape(count, size))
        start += count * size
    return numbers

"""From the unknowns to the amplitudes of the strips' shapes, and the matrices over the unknowns that follow.

A `stack` has a matrix for each strip of one batch, with a column for each of its shapes.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.elements.shapes import END_SHAPES
from trussfe.model import Floats, Ints
from trussfe.numerics.block_sums import Blocks, BlockSum, runs
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.matrices import block_diagonal, from_entries


class ShapeLayout(NamedTuple):
    """The unknowns are the system's columns, and then the amplitudes of the internal shapes."""

    batches: list[tuple[int, ...]]  # how many strips each has, and how many shapes
    columns: Ints  # these two are as from `end_movements`, with the strips batch by batch
    weights: Floats
    column_count: int

    @property
    def size(self) -> int:
        return self.column_count + sum(strips * (shapes - END_SHAPES) for strips, shapes in self.batches)

    def of_ends_alone(self) -> "ShapeLayout":
        return self._replace(batches=[(strips, END_SHAPES) for strips, _ in self.batches])


class SparseGather:
    """For a large model."""

    def __init__(self, layout: ShapeLayout) -> None:
        self._layout = layout

    def amplitudes(self, unknowns: Floats) -> list[Floats]:
        """For each batch, (strips, shapes, columns)."""
        return split(self._matrix @ unknowns, self._layout.batches)

    def rows(self, stacks: list[Floats]) -> Matrix:
        """The rows of all the matrices, one below another."""
        return block_diagonal(stacks) @ self._matrix

    def summed(self, stacks: list[Floats]) -> Matrix:
        """The sum of square matrices, whose rows are by shape too."""
        return self._matrix.T @ self.rows(stacks)

    @cached_property
    def _matrix(self) -> Matrix:
        layout = self._layout
        is_end_shape = np.zeros(sum(strips * shapes for strips, shapes in layout.batches), dtype=bool)
        for of_batch in split(is_end_shape, layout.batches):
            of_batch[:, :END_SHAPES] = True
        return from_entries(
            np.append(np.flatnonzero(is_end_shape).repeat(layout.columns.shape[2]), np.flatnonzero(~is_end_shape)),
            np.append(layout.columns, np.arange(layout.column_count, layout.size)),
            np.append(layout.weights, np.ones(layout.size - layout.column_count)),
            (len(is_end_shape), layout.size),
            dense=False,
        )


class _Terms(NamedTuple):
    """Of one batch. Each term adds a multiple of one unknown to the amplitude of one shape."""

    shape: Ints  # (terms,)
    unknown: Ints  # (strips, terms)
    weight: Floats  # (strips, terms)

    def spread(self, stack: Floats) -> Floats:
        """With a column for each term, in place of each shape."""
        return stack.take(self.shape, axis=2) * self.weight[:, None]


class BlockGather:
    """As `SparseGather`, for a small model."""

    def __init__(self, layout: ShapeLayout) -> None:
        self._layout = layout
        internal = runs([(strips, shapes - END_SHAPES) for strips, shapes in layout.batches], layout.column_count)
        self._terms = []
        first = 0
        for own in internal:
            strips = slice(first, first + len(own))
            first = strips.stop
            shapes, places = np.nonzero(layout.weights[strips].any(axis=0))
            self._terms.append(
                _Terms(
                    shape=np.append(shapes, END_SHAPES + np.arange(own.shape[1])),
                    unknown=np.hstack([layout.columns[strips, shapes, places], own]),
                    weight=np.hstack([layout.weights[strips, shapes, places], np.ones(own.shape)]),
                )
            )

    def amplitudes(self, unknowns: Floats) -> list[Floats]:
        found = []
        for terms, (_, shapes) in zip(self._terms, self._layout.batches, strict=True):
            is_of_shape = np.arange(shapes)[:, None] == terms.shape
            found.append(is_of_shape @ (unknowns[terms.unknown] * terms.weight[:, :, None]))
        return found

    def rows(self, stacks: list[Floats]) -> BlockSum:
        numbers = runs([stack.shape[:2] for stack in stacks])
        parts = []
        for rows, terms, stack in zip(numbers, self._terms, stacks, strict=True):
            parts.append(Blocks(rows, terms.unknown, terms.spread(stack)))
        return BlockSum(parts, (sum(rows.size for rows in numbers), self._layout.size))

    def summed(self, stacks: list[Floats]) -> Floats:
        parts = []
        for terms, stack in zip(self._terms, stacks, strict=True):
            parts.append(Blocks(terms.unknown, terms.unknown, terms.spread(terms.spread(stack).mT).mT))
        return BlockSum(parts, (self._layout.size, self._layout.size)).toarray()


def split(rows: Floats, shapes: list[tuple[int, ...]]) -> list[Floats]:
    """Views of one run of rows after another, each with its first axis made into two of this shape."""
    parts = []
    start = 0
    for outer, inner in shapes:
        parts.append(rows[start : start + outer * inner].reshape(outer, inner, *rows.shape[1:]))
        start += outer * inner
    return parts

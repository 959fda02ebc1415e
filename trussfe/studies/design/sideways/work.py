"""The work that the forces do as a span buckles, and the critical factor that follows from it.

Twice that work is the integral of -2 M φ v'' - β M φ'² + q a φ² + P (v'² + 2 c v' φ' + i² φ'²). Here M compresses the
`plus` flange, the load q acts towards `minus` at the height a, P is the compression, and c is the height of the axis.
"""

from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import distinct_rows, noise
from trussfe.numerics.small_eigenvalues import greatest_eigenvalues
from trussfe.studies.design.sideways.stacks import SpanStack

MOST_NUMBERS = 40_000  # in the arrays that are worked on at once, which then stay in the cache


class Work(NamedTuple):
    """One term of it: the sum over the samples of `weights` times two of the `UnitShapes`."""

    weights: Floats  # (states, parts, samples)
    left: str
    right: str


def critical_factors(stacks: list[SpanStack], terms: list[Work], is_wanted: Bools) -> Floats:
    """(states, spans), as `is_wanted` is. Infinite where it is not wanted, or the span cannot buckle."""
    factors = np.full(is_wanted.shape, np.inf)
    for stack in stacks:
        states, rows = np.nonzero(is_wanted[:, stack.spans])
        if not len(rows) or not stack.shapes.twist.shape[2]:
            continue
        weights = np.stack([term.weights[states[:, None], stack.parts[rows]] for term in terms], axis=1)
        weights = weights.reshape(len(rows), len(terms), -1)
        sizes = np.abs(weights).max(axis=(1, 2), initial=np.finfo(float).tiny)
        weights /= sizes[:, None, None]

        # Forces that differ only by a factor are solved once.
        flat = weights.reshape(len(rows), -1)
        marks = (flat @ noise(flat.shape[1], 2, seed=1)).round(9)
        examples, example_of = distinct_rows(np.column_stack([marks, stack.kind[rows]]))
        greatest = _greatest_eigenvalues(stack, stack.kind[rows[examples]], terms, weights[examples])
        factors[states, stack.spans[rows]] = 1 / (greatest[example_of] * sizes)
    return factors


def _greatest_eigenvalues(stack: SpanStack, kinds: Ints, terms: list[Work], weights: Floats) -> Floats:
    """Zero if none is positive."""
    acting = np.flatnonzero(weights.any(axis=(0, 2))).tolist()
    greatest = np.zeros(len(kinds))
    if not acting:
        return greatest
    left = np.concatenate([getattr(stack.shapes, terms[term].left) for term in acting], axis=1)
    right = np.concatenate([getattr(stack.shapes, terms[term].right) for term in acting], axis=1)
    weights = weights[:, acting].reshape(len(kinds), -1, 1)
    at_once = max(MOST_NUMBERS // left[0].size, 1)
    for first in range(0, len(kinds), at_once):
        some = slice(first, first + at_once)
        work = left[kinds[some]].transpose(0, 2, 1) @ (weights[some] * right[kinds[some]])
        greatest[some] = greatest_eigenvalues(work + work.transpose(0, 2, 1)) / 2
    return greatest

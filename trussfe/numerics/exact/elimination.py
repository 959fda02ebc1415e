"""Gaussian elimination on exact numbers, with the pivots that keep the formulas small."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from trussfe.numerics.exact.field import Field
from trussfe.numerics.exact.number import Exact

Row = dict[int, Exact]


class Solved(NamedTuple):
    """Every solution is `particular` plus any mix of the columns of `null`."""

    particular: Any  # (unknowns, right sides), with 0 for the unknowns that are left free
    null: Any  # (unknowns, those left free)
    free: Any
    is_consistent: bool


def solved(field: Field, matrix: Any, right: Any) -> Solved:
    """All the solutions of `matrix @ x = right`."""
    width = matrix.shape[1]
    rows = [_without_zeros(row) for row in field.array(np.hstack([matrix, right]))]
    done: list[tuple[int, Row]] = []  # each unknown, with its row divided by the pivot
    while pivot := _pivot(rows, width):
        number, unknown = pivot
        row = rows.pop(number)
        reciprocal = row.pop(unknown).reciprocal()
        row = {column: value * reciprocal for column, value in row.items()}
        for other in rows:
            _eliminate(other, unknown, row)
        done.append((unknown, row))
    for place in reversed(range(len(done))):
        unknown, row = done[place]
        for _, earlier in done[:place]:
            _eliminate(earlier, unknown, row)
    both = field.zeros(width, width + right.shape[1])
    for unknown, row in done:
        both[unknown, list(row)] = list(row.values())
    free = np.setdiff1d(np.arange(width), [unknown for unknown, _ in done])
    null = -both[:, free]
    null[free, np.arange(len(free))] = field.one
    return Solved(both[:, width:], null, free, not any(rows))


def product(field: Field, left: Any, right: Any) -> Any:
    """left @ right, for matrices that are mostly 0."""
    total = field.zeros(len(left), right.shape[1])
    for inner in range(len(right)):
        rows = np.flatnonzero(left[:, inner])
        columns = np.flatnonzero(right[inner])
        total[np.ix_(rows, columns)] += np.outer(left[rows, inner], right[inner, columns])
    return total


def _without_zeros(values: Any) -> Row:
    return {column: value for column, value in enumerate(values) if value}


def _pivot(rows: list[Row], width: int) -> tuple[int, int] | None:
    """The row and column of the entry that is simplest to divide by, and of those, that fills in the fewest others."""
    heights = Counter(column for row in rows for column in row)
    choices = []
    for number, row in enumerate(rows):
        for column, value in row.items():
            if column < width:
                fill = (len(row) - 1) * (heights[column] - 1)
                choices.append((len(value.top), fill, number, column))
    if not choices:
        return None
    _, _, number, column = min(choices)
    return number, column


def _eliminate(row: Row, unknown: int, pivot_row: Row) -> None:
    if unknown not in row:
        return
    share = -row.pop(unknown)
    for column, value in pivot_row.items():
        total = share * value + row.pop(column, 0)
        if total:
            row[column] = total

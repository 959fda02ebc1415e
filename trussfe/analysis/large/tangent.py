"""The tangent stiffness of a displaced structure: adding it up, factorising it, and whether it is stable."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.large.parts import PER_MOVEMENT
from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.factor import Factoriser, Singular, Solve
from trussfe.numerics.joint_rows import Matrix, chosen_back_end
from trussfe.numerics.restraints import over_all
from trussfe.numerics.rotations import cross_matrices

MOST_DENSE = 300  # unknowns: the many factorisations of a larger matrix repay the import of SciPy
NO_STIFFNESS = 1e-13  # beside the members that meet there: so little may be round-off
MOST_TWISTED_NODES = 50  # each costs three solves for every factor; with more, the iteration does without


class TangentFactor(NamedTuple):
    """Its solves take and give (columns, n), with zero in the columns that are held."""

    solve: Solve
    solve_symmetric: Solve  # without the skew part, which moments of fixed direction add in space
    negative_pivots: int  # of the symmetric part
    has_positive_determinant: bool
    twist: float = 0.0  # the size of the skew part, beside the stiffness of the nodes that it acts on


class TangentPattern:
    """Where the parts' entries go. It is the same in every state, so the unknowns are ordered once."""

    def __init__(self, columns: list[Ints], free: Bools) -> None:
        """`columns` has an (items, columns) array for each part."""
        self._free = free
        self._size = size = int(free.sum())
        chosen = chosen_back_end()
        self.is_dense = chosen == "dense" or size == 0 or (not chosen and size <= MOST_DENSE)
        self._factoriser = Factoriser()

        numbers = np.where(free, np.cumsum(free) - 1, -1)
        self._kept = []  # by part: where its entries are among its flat effects
        keys = []
        for of_part in columns:
            unknowns = np.pad(numbers[of_part], [(0, 0), (0, 2)], constant_values=-1)
            row, column = np.broadcast_arrays(unknowns[:, PER_MOVEMENT, None], unknowns[:, None])
            is_kept = (column >= 0) & (row >= (0 if self.is_dense else column))
            self._kept.append(np.flatnonzero(is_kept))
            keys.append(column[is_kept] * size + row[is_kept])
        self._places = np.concatenate(keys)
        if not self.is_dense:
            entries, self._places = np.unique(self._places, return_inverse=True)
            self._rows = (entries % size).astype(np.int32)
            self._starts = entries.searchsorted(np.arange(size + 1) * size).astype(np.int32)

    def matrix(self, effects: list[Floats]) -> Matrix:
        """Of the free columns, from each part's `Resistance.effects`. If sparse, only its lower triangle."""
        size = self._size
        values = np.concatenate([of_part.take(kept) for of_part, kept in zip(effects, self._kept, strict=True)])
        if not np.isfinite(values).all():
            raise Stalled
        if self.is_dense:
            return np.bincount(self._places, values, size * size).reshape(size, size)
        from scipy.sparse import csc_array

        return csc_array((np.bincount(self._places, values), self._rows, self._starts), shape=(size, size))

    def factor(self, effects: list[Floats]) -> TangentFactor:
        """Raises `Stalled` if it is singular."""
        try:
            factor = self._factoriser(self.matrix(effects), indefinite=True)
        except Singular:
            raise Stalled from None
        solve = over_all(factor, self._free)
        negative = factor.negative_pivots()
        return TangentFactor(solve, solve, negative, negative % 2 == 0)


def weakened(effects: Floats) -> Floats:
    """A part's `Resistance.effects`, less a little more than their round-off."""
    diagonal = np.arange(effects.shape[1])
    lowered = effects.copy()
    lowered[:, diagonal, diagonal] -= NO_STIFFNESS * np.abs(effects[:, diagonal, diagonal])
    return lowered


def with_fixed_moments(factor: TangentFactor, moments: Floats, free: Bools) -> TangentFactor:
    """With the skew part that the (nodes, 3) applied moments add in space, by Woodbury's formula."""
    can_turn = free.reshape(-1, 6)[:, 3:]
    skew = -cross_matrices(moments) / 2 * can_turn[:, :, None] * can_turn[:, None]
    nodes = np.flatnonzero(skew.any(axis=(1, 2)))
    if not 0 < len(nodes) <= MOST_TWISTED_NODES:
        return factor
    columns = (6 * nodes[:, None] + np.arange(3, 6)).ravel()
    loads = np.zeros((len(free), len(nodes), 3))
    loads[columns.reshape(-1, 3), np.arange(len(nodes))[:, None]] = skew[nodes]
    responses = factor.solve(loads.reshape(len(free), -1))
    coupling = np.eye(len(columns)) + responses[columns]

    def solve(loads: Floats) -> Floats:
        movements = factor.solve(loads)
        return movements - responses @ np.linalg.solve(coupling, movements[columns])

    keeps_sign = bool(np.linalg.slogdet(coupling).sign > 0)
    twist = float(np.abs(np.linalg.eigvals(responses[columns])).max())
    is_positive = factor.has_positive_determinant == keeps_sign
    return TangentFactor(solve, factor.solve, factor.negative_pivots, is_positive, twist)

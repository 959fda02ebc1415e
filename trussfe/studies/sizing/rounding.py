"""Choosing one option for each size, where each option adds its own amount to the weight and to every row.

SciPy's `milp` solves this exactly, but takes seconds where this search takes hundredths, and the rows are only
approximate anyway.
"""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints

PENALTY = 50.0  # a breach of 1% counts as much as this many per cent of the weight
MOST_WORK = 250.0  # in the units of `SizingTrials.work`
LEAST_GAIN = 1e-9  # a smaller one may be round-off


class _Moves(NamedTuple):
    """For each option, if it alone replaced the one that is selected for its size."""

    added_weight: Floats
    breach: Floats  # the sum over all rows


class Rounding:
    """A selection is an array with the option of each size."""

    def __init__(self, size: Ints, weights: Floats, changes: Floats, spare: Floats) -> None:
        """`size` and `weights` are by option, in the order of the sizes, and `changes` is (rows, options).

        The sum of the changes that are selected should not exceed `spare`.
        """
        self._size = size
        self._weights = weights
        self._changes = changes
        self._spare = spare
        first_options = np.flatnonzero(np.diff(size, prepend=-1))
        self._highest = np.maximum.reduceat(changes, first_options, axis=1)  # (rows, sizes)
        self.work = 0.0

    def best_from(self, starts: list[Ints]) -> Ints:
        """The best selection that is found from these."""
        best = min((self._descended(start) for start in starts), key=self._merit)
        while True:
            better = self._exchanged(best)
            if better is None:
                return best
            best = better

    def _exchanged(self, selection: Ints) -> Ints | None:
        """Make one size lighter although that breaks a row, and let the others make up for it. None if that fails."""
        moves = self._moves(selection)
        merit = self._merit(selection)
        lighter = np.flatnonzero(moves.added_weight < 0)
        breach_per_saving = moves.breach[lighter] / -moves.added_weight[lighter]
        for option in lighter[np.argsort(breach_per_saving, kind="stable")].tolist():
            if self.work > MOST_WORK:
                break
            found = self._descended(self._with(selection, option), fixed_size=int(self._size[option]))
            if self._merit(found) < merit - LEAST_GAIN:
                return self._descended(found)
        return None

    def _descended(self, selection: Ints, fixed_size: int | None = None) -> Ints:
        """Change one size at a time for as long as that helps: first what costs the least for the breach it mends."""
        for _ in range(2 * len(self._size)):
            added_weight, breach = self._moves(selection)
            present_breach = breach[selection[0]]  # to take a selected option changes nothing
            mended = present_breach - breach
            helps = added_weight - PENALTY * mended < -LEAST_GAIN
            if fixed_size is not None:
                helps &= self._size != fixed_size
            if not helps.any():
                break
            prices = np.where(added_weight > 0, added_weight / mended, added_weight - mended)
            cheapest = int(np.where(helps, prices, np.inf).argmin())
            selection = self._with(selection, cheapest)
        return selection

    def _moves(self, selection: Ints) -> _Moves:
        selected = self._changes[:, selection]
        replaced = selection[self._size]  # by each option
        excess = selected.sum(axis=1) - self._spare
        can_break = excess + (self._highest - selected).max(axis=1) > 0
        changes = self._changes[can_break]
        self.work += 0.05 + changes.size / 300_000
        breach = (excess[can_break, None] + changes - changes[:, replaced]).clip(0).sum(axis=0)
        return _Moves(self._weights - self._weights[replaced], breach)

    def _merit(self, selection: Ints) -> float:
        """The lower, the better."""
        breach = (self._changes[:, selection].sum(axis=1) - self._spare).clip(0).sum()
        return float(self._weights[selection].sum() + PENALTY * breach)

    def _with(self, selection: Ints, option: int) -> Ints:
        changed = selection.copy()
        changed[self._size[option]] = option
        return changed

"""Anderson's way to speed up a fixed-point iteration: mix the last few results so that their changes cancel."""

from collections import defaultdict, deque
from collections.abc import Sequence

import numpy as np

from trussfe.model import Bools, Floats

DEPTH = 8


class Anderson:
    """For several iterations side by side, one in each column."""

    def __init__(self) -> None:
        # By column: for each of the last steps, its change and then its arrays.
        self._past: dict[int, deque[list[Floats]]] = defaultdict(lambda: deque(maxlen=DEPTH))

    def extrapolated(self, arrays: Sequence[Floats], change: Floats, is_smooth: Bools) -> list[Floats]:
        """`arrays` are a step's result, and `change` measures that step. A column that is not smooth starts afresh."""
        mixed = [array.copy() for array in arrays]
        for column, smooth in enumerate(is_smooth.tolist()):
            past = self._past[column]
            if not smooth:
                past.clear()
                continue
            past.append([array[:, column] for array in (change, *arrays)])
            histories = [np.column_stack(history) for history in zip(*past, strict=True)]
            changes, *results = [np.diff(history) for history in histories]
            sizes = np.linalg.norm(changes, axis=0).clip(1e-300)
            shares = np.linalg.lstsq(changes / sizes, change[:, column], rcond=1e-8)[0] / sizes
            for array, differences in zip(mixed, results, strict=True):
                array[:, column] -= differences @ shares
        return mixed

"""Which of several values is the largest, where round-off must not decide between equals."""

import numpy as np

from trussfe.model import Bools, Floats

TIE = 1e-9  # values that differ by a smaller share of their size count as equal


def least_governs(least: Floats, greatest: Floats) -> Bools:
    """Where the least value has the larger magnitude. In a tie, the greatest value governs."""
    return -least > greatest * (1 + TIE)


def signed_peak(least: Floats, greatest: Floats) -> Floats:
    """The larger magnitude of each pair, with its sign. A tie is positive, but is never smaller than either."""
    magnitude = np.where(-least > greatest, -least, greatest)
    return np.where(least_governs(least, greatest), -magnitude, magnitude)


def first_greatest(values: Floats) -> int:
    """The index of the greatest value, or of the first that ties with it. No value may be NaN."""
    greatest = values.max()
    return int(np.argmax(values >= greatest - TIE * abs(greatest)))

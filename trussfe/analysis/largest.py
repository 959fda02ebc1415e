"""Choosing among values that are equal but for round-off, so that the choice is the same on any machine."""

import numpy as np

from trussfe.model import Floats


def first_largest(values: Floats, tolerance: float = 1e-9) -> int:
    """The flat index of the first value whose size is within a relative `tolerance` of the largest size."""
    sizes = np.abs(values).ravel()
    return int(np.argmax(sizes >= sizes.max() * (1 - tolerance)))

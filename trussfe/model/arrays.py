"""Names for the kinds of array that the package passes around."""

from typing import Any, Protocol

import numpy as np

# The element types are for the reader: what NumPy's stubs infer from them differs between the releases we support.
Floats = np.ndarray[Any, Any]
Ints = np.ndarray[Any, Any]
Bools = np.ndarray[Any, Any]


class Places(Protocol):
    """Where each row of a table was written, such as `model.yaml:12`, for messages."""

    def __getitem__(self, row: int, /) -> str: ...


def is_unknown(value: Any) -> Any:
    """Whether a number is NaN, which stands for a value that is not known; for an array, which of its entries are.

    `np.isnan` and `math.isnan` take only floats, and exact numbers are objects. NaN alone differs from itself.
    """
    return value != value


def is_known(value: Any) -> Any:
    """The opposite of `is_unknown`, for a number or for each entry of an array."""
    return value == value

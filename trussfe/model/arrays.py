"""Names for the kinds of array that the package passes around."""

from typing import Any, Protocol

import numpy as np

Floats = np.ndarray[Any, np.dtype[np.floating[Any]]]
Ints = np.ndarray[Any, np.dtype[np.signedinteger[Any]]]
Bools = np.ndarray[Any, np.dtype[np.bool_]]


class Places(Protocol):
    """Where each row of a table was written, such as `model.yaml:12`, for messages."""

    def __getitem__(self, row: int, /) -> str: ...

"""From files to a model: one small reader for each format gives the same raw tables, and one path validates them.

It imports only from `catalogue`, `numerics`, `model` and the modules below those.
"""

import os
from collections.abc import Mapping
from typing import Any

from trussfe.model import Model
from trussfe.reading.building.build import read, reread

__all__ = ["load", "reread"]


def load(
    *sources: str | os.PathLike[str] | Mapping[str, Any],
    type: str | None = None,
    parameters: Mapping[str, str | float] | None = None,
) -> Model:
    """Read and validate one model.

    Each source is the path of a file or a folder, "-" for standard input, or a dict of tables, which may be NumPy
    columns or arrays. `type` replaces the model's own, and `parameters` override those that it defines.

    Raises `ModelError` with every problem found. What was inferred is in the model's `notes`, and what looks like a
    mistake is in its `warnings`.
    """
    return read(sources, type, parameters or {}).model

"""Checking the arrays that describe the variants."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from trussfe.errors import ModelError, listed
from trussfe.model import Floats, Model

COORDINATES = "coordinates"


def given_arrays(model: Model, arguments: Mapping[str, Any]) -> dict[str, Floats]:
    """Those that are not None, as floats, each with a row for every variant. Raises if their shapes do not fit."""
    arrays = {name: _numbers(name, values) for name, values in arguments.items() if values is not None}
    if not arrays:
        raise ModelError(f"nothing varies; give any of {listed(list(arguments), 10)}")
    if "I" in arrays and "Iz" in arrays:
        raise ModelError("I and Iz are two names of one property; give one")
    for name, values in arrays.items():
        arrays[name] = _points(model, values) if name == COORDINATES else _of_members(model, name, values)
    if len({len(values) for values in arrays.values()}) > 1:
        counts = listed([f"{len(values):,} in {name}" for name, values in arrays.items()])
        raise ModelError(f"the numbers of variants differ: {counts}; give each array one row for every variant")
    return arrays


def _numbers(name: str, values: Any) -> Floats:
    advice = "give an array of real numbers, with rows of one length"
    try:
        array = np.asanyarray(values)
    except ValueError:
        raise ModelError(f"{name} is not an array; {advice}") from None
    if array.dtype.kind not in "fiu":
        raise ModelError(f"{name} does not contain numbers alone; {advice}")
    if hasattr(array, "mask"):
        return np.ma.filled(array.astype(float), np.nan)
    return np.asarray(array, dtype=float)


def _of_members(model: Model, name: str, values: Floats) -> Floats:
    count = len(model.members.ids)
    if values.ndim != 2 or values.shape[1] not in (1, count):
        raise ModelError(
            f"{name} has the shape {values.shape}; give (variants, {count}), with a column for each member, or "
            "(variants, 1) for one value in all members"
        )
    return np.broadcast_to(values, (len(values), count))


def _points(model: Model, points: Floats) -> Floats:
    """With the model's own axes alone. A beam or a plane model may have more, if they are zero."""
    ids = model.nodes.ids
    dimension = model.dimension
    axes = listed(list("xyz"[:dimension]))
    if points.ndim != 3 or points.shape[1] != len(ids) or not dimension <= points.shape[2] <= 3:
        raise ModelError(
            f"coordinates has the shape {points.shape}; give (variants, {len(ids)}, {dimension}), with the {axes} of "
            "each node"
        )
    if not np.isfinite([points.min(initial=0), points.max(initial=0)]).all():
        variant, node, axis = np.argwhere(~np.isfinite(points))[0]
        value = points[variant, node, axis]
        raise ModelError(f"coordinates: node {ids[node]} has {value} in variant {variant}; give finite numbers")
    if points[:, :, dimension:].any():
        raise ModelError(f"coordinates: a {model.kind} has only {axes}; leave out the other columns")
    return points[:, :, :dimension]

"""Where the vehicles stand when a result is at its worst."""

from __future__ import annotations

from math import isnan
from typing import Any, NamedTuple

import numpy as np

from trussfe.model import Floats, Ints, Model


class VaryingPeak(NamedTuple):
    """The greatest value of each item in one case that varies."""

    value: Floats
    at: Floats  # the distance along a member; NaN for a result at a point
    position: Floats  # (items, 2 x moving loads): the distance and the direction of each, as `Traffic` gives them


class VaryingExtremes(NamedTuple):
    """The least and the greatest value of each item in one case that varies. The arrays are as in `VaryingPeak`."""

    min: Floats
    min_at: Floats
    max: Floats
    max_at: Floats
    min_position: Floats
    max_position: Floats

    @classmethod
    def of(cls, negative: VaryingPeak, positive: VaryingPeak) -> VaryingExtremes:
        """From the peak of a result's negative, and its own peak."""
        return cls(
            min=0.0 - negative.value,  # the zeros avoid -0.0
            min_at=negative.at,
            max=positive.value + 0.0,
            max_at=positive.at,
            min_position=negative.position,
            max_position=positive.position,
        )

    @classmethod
    def at_points(cls, least: Floats, greatest: Floats, model: Model) -> VaryingExtremes:
        """Of results that have no place along a member, in a case that has no vehicle."""
        nowhere = np.full(len(least), np.nan)
        no_vehicles = np.full((len(least), 2 * len(model.varying.moving)), np.nan)
        return cls(least, nowhere, greatest, nowhere, no_vehicles, no_vehicles)

    def take(self, rows: Ints | slice) -> VaryingExtremes:
        return VaryingExtremes(*(part[rows] for part in self))


class Position(str):
    """In words, such as `7.5 towards B`. `vehicles` is as in the JSON, without those that are off their path."""

    vehicles: list[dict[str, Any]]


def no_position() -> Position:
    position = Position("")
    position.vehicles = []
    return position


def position_of(model: Model, case: int, details: list[float]) -> Position:
    """From one row of `VaryingPeak.position`. It is empty for a case that has no vehicle."""
    moving_factors = model.cases[case].varying_factors
    words: list[tuple[str, str]] = []  # each vehicle's moving case, and where it is
    vehicles = []
    for load, distance, direction in zip(model.varying.moving, details[::2], details[1::2], strict=True):
        if not len(load.axles) or not moving_factors[load.case]:
            continue
        name = model.varying.cases[load.case]
        if isnan(distance):
            words.append((name, "off"))
            continue
        first, last = load.path.end_names(model.nodes.ids)
        towards = last if direction > 0 else first
        where = f"{distance:.6g}"
        if len(load.axles) > 1:
            where += f" towards {towards}"
        words.append((name, where))
        vehicles.append({"case": name, "s": distance, "towards": towards})
    if len(words) == 1:
        position = Position(words[0][1])
    else:
        position = Position("; ".join(f"{name} {where}" for name, where in words))
    position.vehicles = vehicles
    return position

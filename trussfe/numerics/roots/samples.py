"""What a search is given, and what it finds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats

Point = tuple[float, ...]
CLEAR = 10  # a change counts only if it is this many times the round-off


class Sample(NamedTuple):
    values: Floats
    noise: Floats  # how far round-off may have moved each value


Function = Callable[[Point], Sample | None]  # None where it has no value. It is asked again, so it should remember


class Root(NamedTuple):
    point: Point
    error: float  # relative: how far round-off may have moved it
    is_isolated: bool = True  # false if points right beside it are zeros too


class Search(NamedTuple):
    roots: list[Root]  # the best first
    is_thorough: bool  # false if there is reason to think that it has missed some


def tidied(function: Function, point: Point, reach: float = 1e-7) -> Point:
    """5 in place of 5.000000000000001, if that is as good a zero, and within the relative `reach`."""
    found = function(point)
    assert found is not None
    allowed = np.abs(found.values) + found.noise / CLEAR
    for digits in (6, 12):
        short = tuple(float(f"{x:.{digits}g}") + 0.0 for x in point)
        if not np.allclose(short, point, rtol=reach, atol=0):
            continue
        sample = function(short)
        if sample and (np.abs(sample.values) <= allowed).all():
            return short
    return point

"""A piece of cable under an even load. Its tension is a vector that changes linearly along it.

The forms below hold for a piece that is weightless, vertical or doubled back, and subtract no numbers that are alike.
"""

from functools import cached_property

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.arrays import norms


def inner(first: Floats, second: Floats) -> Floats:
    """Of two (rows, 3) arrays, row by row."""
    return np.einsum("ij,ij->i", first, second)


def outer(first: Floats, second: Floats) -> Floats:
    """Likewise."""
    return first[:, :, None] * second[:, None, :]


class EvenPieces:
    """Means along each piece, of functions of its tension T.

    T is `tension` at its start, and `tension - load` at its end; both are (pieces, 3). Its size is taken as
    sqrt(T² + least²), so that a piece with no tension still has a direction.
    """

    def __init__(self, tension: Floats, load: Floats, least: Floats) -> None:
        self._tension = tension
        self._load = load
        self._load_size = norms(load)
        is_loaded = self._load_size > 0
        self._down = np.divide(load, self._load_size[:, None], out=np.zeros(load.shape), where=is_loaded[:, None])
        self._down[~is_loaded, 0] = 1  # any direction will do

        at_start = inner(tension, self._down)  # the part of T along the load
        at_end = at_start - self._load_size
        self._across = tension - at_start[:, None] * self._down  # the rest, which is the same all along
        self._across_squared = inner(self._across, self._across) + least**2
        self._start_size = np.sqrt(self._across_squared + at_start**2)
        self._end_size = np.sqrt(self._across_squared + at_end**2)
        self._size_sum = self._start_size + self._end_size
        self._along_sum = at_start + at_end
        self._steepness = self._along_sum / self._size_sum  # the mean of the part along the load, over the size
        # The sum of the two sizes, less the load.
        self._spare = self._size_less(self._start_size, at_start) + self._size_less(self._end_size, -at_end)

    def mean_tension(self) -> Floats:
        return self._tension - self._load / 2

    def mean_square(self) -> Floats:
        mean = self.mean_tension()
        return inner(mean, mean) + self._load_size**2 / 12

    def mean_size(self) -> Floats:
        of_ends = (self._size_sum + self._along_sum * self._steepness) / 4
        return of_ends + self._across_squared * self._mean_inverse / 2

    def mean_direction(self) -> Floats:
        """(pieces, 3): the chord of a piece of unit length that does not stretch."""
        return self._across * self._mean_inverse[:, None] + self._down * self._steepness[:, None]

    def turning(self) -> Floats:
        """(pieces, 3, 3): how `mean_direction` changes with the tension."""
        product = self._start_size * self._end_size
        inverse_cube = 2 * self._size_sum / (product * self._spare * (self._size_sum + self._load_size))
        mixed = outer(self._across * (self._steepness / product)[:, None], self._down)
        matrix = self._mean_inverse[:, None, None] * np.eye(3) - mixed - mixed.mT
        matrix -= outer(self._across * inverse_cube[:, None], self._across)
        along = self._across_squared * inverse_cube - self._mean_inverse
        return matrix + outer(self._down * along[:, None], self._down)

    @cached_property
    def _mean_inverse(self) -> Floats:
        """Of the size."""
        growth = (2 * self._load_size / self._spare).clip(1e-100)
        return 2 / self._spare * np.log1p(growth) / growth

    def _size_less(self, size: Floats, part: Floats) -> Floats:
        """`size - part`."""
        return np.where(part > 0, self._across_squared / (size + np.abs(part)), size - part)

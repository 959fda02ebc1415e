"""Unit vectors on the paper, where x is to the right and y is up."""

import numpy as np
from numpy.typing import ArrayLike

from trussfe.model import Floats
from trussfe.numerics.arrays import norms


def unit(vectors: Floats) -> Floats:
    """The vectors at unit length. One that is seen end on is given the direction of +x."""
    lengths = norms(vectors)[..., None]
    x_axis = np.eye(vectors.shape[-1])[0]
    return np.where(lengths > 1e-9, vectors / lengths.clip(1e-9), x_axis)


def left_of(vectors: Floats) -> Floats:
    """The vectors, turned a quarter anticlockwise."""
    return vectors[..., ::-1] * [-1, 1]


def ring(angles: ArrayLike) -> Floats:
    """Unit vectors at these angles, in degrees."""
    radians = np.radians(angles)
    return np.stack([np.cos(radians), np.sin(radians)], axis=-1)


def angle_of(vector: Floats) -> float:
    """In degrees, anticlockwise from +x."""
    return float(np.degrees(np.arctan2(vector[1], vector[0])))

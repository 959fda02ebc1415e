"""The shapes of strips that lie on a bed.

They are mixes of the shapes without a bed, chosen so that the same holds with the bed's energy counted: the end shapes
are those of the linear analysis, and each internal shape has a stiffness of 1 and does no work on any other.
"""

import numpy as np

from trussfe.elements.shapes import END_SHAPES, Shapes, StripShapes
from trussfe.model import Floats


def shapes_on_beds(plain: StripShapes, moduli: Floats, piece_lengths: Floats) -> StripShapes:
    """`moduli` is the bed's under each strip, and `piece_lengths` is (strips, pieces)."""
    strip_count, shape_count = plain.scales.shape
    if shape_count == END_SHAPES:  # they stay straight
        return plain
    deflections = plain.shapes.deflection[plain.kind]
    mean_squares = 1 / (2 * np.arange(deflections.shape[2]) + 1)  # of the Legendre polynomials
    roots = np.sqrt(moduli[:, None, None] * piece_lengths[:, :, None] * mean_squares)
    sizes = plain.scales * piece_lengths.sum(axis=1, keepdims=True)
    weighted = (deflections * roots[..., None]).reshape(strip_count, -1, shape_count) * sizes[:, None]
    of_bed = weighted.mT @ weighted

    ends = slice(END_SHAPES)
    inside = slice(END_SHAPES, None)
    internal = of_bed[:, inside, inside] + np.eye(shape_count - END_SHAPES)
    mixes = np.tile(np.eye(shape_count), (strip_count, 1, 1))
    mixes[:, inside, ends] = -np.linalg.solve(internal, of_bed[:, inside, ends])
    mixes[:, inside, inside] = np.linalg.inv(np.linalg.cholesky(internal)).mT
    mixes *= plain.scales[:, :, None] / plain.scales[:, None]
    shapes = Shapes(*(series[plain.kind] @ mixes[:, None] for series in plain.shapes))
    return StripShapes(shapes, np.arange(strip_count), plain.scales)

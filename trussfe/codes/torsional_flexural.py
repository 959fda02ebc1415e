"""Elastic buckling by bending and twisting together, in a section without an axis of symmetry."""

import numpy as np

from trussfe.model import Floats

_HALVINGS = 50


def lowest_coupled_load(major: Floats, minor: Floats, twisting: Floats, along_z: Floats, along_y: Floats) -> Floats:
    """The lowest root of the cubic that couples three buckling loads, or stresses. Any of them may be infinite.

    `along_z` and `along_y` are the shear centre's distances from the centroid, over the polar radius about it.
    """
    high = np.minimum(np.minimum(major, minor), twisting)
    low = np.zeros_like(high)
    for _ in range(_HALVINGS):
        load = (low + high) / 2
        of_major = load / major
        of_minor = load / minor
        of_twisting = load / twisting
        coupling = along_z**2 * of_major * (1 - of_minor) + along_y**2 * of_minor * (1 - of_major)
        is_stable = (1 - of_major) * (1 - of_minor) * (1 - of_twisting) > of_twisting * coupling
        low = np.where(is_stable, load, low)
        high = np.where(is_stable, high, load)
    return high

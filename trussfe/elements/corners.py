"""Where the stress is found in sections that are not symmetric about both axes."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trussfe.catalogue.unsymmetric import OUTER_CORNERS, UNSYMMETRIC
from trussfe.elements.fibres import StressSection
from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints, Shape
from trussfe.model.axes import VERTICAL_SINE
from trussfe.model.sections import UNSYMMETRIC_KINDS

_SYMMETRIC_SHARES = np.resize([[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]], (OUTER_CORNERS, 2))


class _Corners(NamedTuple):
    shares: Floats  # (corners, 2): of Mz/Wz and My/Wy, in the stress at each corner
    along_legs: Floats  # (2,): the moduli for bending about the axes of `h` and `b`, as shares of Wz and Wy


def with_corners(section: StressSection, geometry: Geometry, members: Ints) -> StressSection:
    """Nothing says which way up a bar lies, so it keeps the stress of its farthest corner on both sides."""
    table = geometry.model.members
    if not table.has_shape(*UNSYMMETRIC_KINDS)[members].any():
        return section
    numbers, of_member = np.unique(table.shape[members], return_inverse=True)
    found = [_corners(table.shapes[number] if number >= 0 else None) for number in numbers.tolist()]
    is_bar = table.is_bar[members]
    shares = np.array([corners.shares for corners in found])[of_member]
    shares[is_bar] = _SYMMETRIC_SHARES
    if geometry.model.dimension < 3:
        beams = np.flatnonzero(~is_bar)
        shares[beams[is_upside_down(geometry, members[beams])]] *= -1
    section = section._replace(corner_shares=shares.transpose(1, 2, 0))
    if not is_bar.any():
        return section
    about_z, about_y = np.where(is_bar, np.array([corners.along_legs for corners in found])[of_member].T, 1)
    return section._replace(Wz=section.Wz * about_z, Wy=section.Wy * about_y)


def is_upside_down(geometry: Geometry, members: Ints) -> Bools:
    """In a plane, local y points down in a member that is drawn to the left, but a tee's flange stays on top."""
    points_down = geometry.directions[members, 0].astype(float) <= -VERTICAL_SINE
    return points_down ^ (np.cos(geometry.model.members.roll[members].astype(float)) < 0)


def _corners(shape: Shape | None) -> _Corners:
    if shape is None or shape.is_doubly_symmetric:
        return _Corners(_SYMMETRIC_SHARES, np.ones(2))
    return _corners_of_kind(shape.kind, tuple(shape.dimensions.items()))


@lru_cache(maxsize=4096)  # sizing asks again for each trial
def _corners_of_kind(kind: str, dimensions: tuple[tuple[str, float], ...]) -> _Corners:
    formulas = UNSYMMETRIC[kind](dict(dimensions))
    places = np.column_stack([formulas.outer_corners.imag, formulas.outer_corners.real])
    per_moment = -places / [formulas.inertia_z(), formulas.inertia_y()]  # a positive moment stretches the negative side
    greatest = np.abs(per_moment).max(axis=0)
    cosine = np.cos(formulas.principal_angle())
    sine = np.sin(formulas.principal_angle())
    per_moment_about_legs = per_moment @ [[cosine, sine], [-sine, cosine]]
    return _Corners(per_moment / greatest, greatest / np.abs(per_moment_about_legs).max(axis=0))

"""Moments per length along bending members."""

from collections.abc import Iterator

import numpy as np

from trussfe.elements.element import Concentrated, Element, Spread
from trussfe.elements.geometry import Geometry, to_local
from trussfe.elements.prismatic import BOOLE
from trussfe.model import DistributedLoads, Floats
from trussfe.numerics.arrays import concatenated, take_rows
from trussfe.numerics.grouping import numbers_in_ranges
from trussfe.numerics.interpolation import gauss_rule
from trussfe.numerics.piecewise import Pieces

# Between two cuts, what a couple does at a member's ends is a polynomial in its place, to round-off. This many
# points integrate that times a linear load, up to degree 30.
GAUSS_POINTS = 16


def spread_moments(geometry: Geometry, typed: DistributedLoads) -> Spread:
    """In local axes."""
    intensity = typed.intensity.reshape(-1, 6).copy()
    is_global = ~typed.local
    axes = geometry.beam_axes[geometry.beam_number[typed.member[is_global]]]
    intensity[is_global] = to_local(axes, intensity[is_global])
    return Spread(typed.case, typed.member, typed.span, intensity.reshape(-1, 2, 3))


def with_couples(points: Concentrated, moments: Spread, element: Element) -> Concentrated:
    """The `points`, and couples that need the same forces at the members' ends as these moments do."""
    return concatenated(points, *couples(_cut(moments, element), GAUSS_POINTS))


def couples(moments: Spread, gauss_points: int) -> Iterator[Concentrated]:
    """For each point of a rule of integration, a couple for each of the moments. Exact numbers take Boole's rule."""
    start, end = moments.span.T
    rule = BOOLE if start.dtype == object else zip(*gauss_rule(gauss_points), strict=True)
    for place, weight in rule:
        values = np.zeros((len(start), 6), start.dtype)
        values[:, 3:] = _intensity_at(moments, place) * (weight * (end - start))[:, None]
        yield Concentrated(moments.case, moments.member, start + place * (end - start), values)


def _intensity_at(moments: Spread, share: Floats | float) -> Floats:
    return moments.intensity[:, 0] * (1 - share) + moments.intensity[:, 1] * share


def _cut(moments: Spread, element: Element) -> Spread:
    """With a row for each part between the element's cuts."""
    cut_members, cuts = element.cuts()
    if not len(cuts):
        return moments
    pieces = Pieces(element.geometry.flexible_lengths, cut_members, cuts)
    start, end = moments.span.T
    first = pieces.at(moments.member, start)
    last = pieces.at(moments.member, np.nextafter(end, 0))
    row, piece = numbers_in_ranges(first, last + 1)

    whole = take_rows(moments, row)
    edges = pieces.start[piece, None] + pieces.length[piece, None] * [0, 1]
    span = edges.clip(start[row, None], end[row, None])
    shares = (span - start[row, None]) / (end - start)[row, None]
    intensity = np.stack([_intensity_at(whole, share[:, None]) for share in shares.T], axis=1)
    return whole._replace(span=span, intensity=intensity)

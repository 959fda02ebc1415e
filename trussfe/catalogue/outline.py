"""Integrals over a cross-section, from its outline.

A point is the complex number z + iy. An outline has its points along its last axis, anticlockwise, and any axes before
that one run over sections.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trussfe.catalogue.formulas import Number
from trussfe.model.arrays import Floats

Points = NDArray[np.complex128]

_ALONG_ARC = np.linspace(0, 1, 17)  # sixteen chords miss a rolled section's area by about 0.01%
_TRIAL_LEVELS = np.linspace(-1, 1, 9)
_NARROWINGS = 6  # each divides the error of a plastic modulus by 16


class Corner(NamedTuple):
    z: Number
    y: Number
    radius: Number = 0.0


def sharp(corners: Sequence[Corner]) -> Points:
    return np.stack(np.broadcast_arrays(*(corner.z + 1j * corner.y for corner in corners)), axis=-1)


def rounded(corners: Sequence[Corner]) -> Points:
    """With each corner replaced by the arc that touches its two edges."""
    points = sharp(corners)
    radii = np.stack(np.broadcast_arrays(*(corner.radius for corner in corners)), axis=-1)
    leaving = _following(points) - points
    leaving /= np.abs(leaving)
    arriving = np.roll(leaving, 1, axis=-1)
    turns = np.angle(leaving / arriving)
    starts = points - arriving * radii * np.tan(np.abs(turns) / 2)
    to_centres = 1j * arriving * np.sign(turns) * radii
    arcs = starts[..., None] + to_centres[..., None] * (1 - np.exp(1j * turns[..., None] * _ALONG_ARC))
    return arcs.reshape(*arcs.shape[:-2], -1)


def with_mirror_image(points: Points) -> Points:
    """One outline of both a part and its image in the y axis. The two edges that join them cancel."""
    closed = np.concatenate([points, points[..., :1]], axis=-1)
    return np.concatenate([closed, -closed[..., ::-1].conj()], axis=-1)


def rolled(points: Points, angle: Number) -> Points:
    """As they are measured along axes that are rolled by this angle, from y towards z."""
    return points * np.exp(1j * np.asarray(angle))[..., None]


class Outline:
    """Each integral is a sum over the triangles between the origin and the edges."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self._ends = _following(points)
        self._areas = (points.conj() * self._ends).imag / 2

    def area(self) -> Floats:
        return self._areas.sum(axis=-1)

    def centroid(self) -> Points:
        return (self._areas * (self.points + self._ends)).sum(axis=-1) / (3 * self.area())

    def second_moments(self) -> tuple[Floats, Floats, Floats]:
        """The integrals of y^2, z^2 and y z."""
        middles = np.stack([self.points, self._ends, self.points + self._ends]) / 2  # of a triangle's sides
        weights = self._areas / 3
        y = middles.imag
        z = middles.real
        over = (0, -1)
        return (weights * y * y).sum(axis=over), (weights * z * z).sum(axis=over), (weights * y * z).sum(axis=over)

    def third_moment(self) -> Points:
        """The integral of (z + iy) (y^2 + z^2), by a rule that is exact for cubics."""

        def integrand(points: Points) -> Points:
            return points * np.abs(points) ** 2

        total = self.points + self._ends
        at_corners = integrand(self.points) + integrand(self._ends)
        at_middles = (at_corners + integrand(total)) / 8
        means = at_corners / 20 + 2 * at_middles / 15 + 9 * integrand(total / 3) / 20
        return (self._areas * means).sum(axis=-1)

    def plastic_modulus(self) -> Floats:
        """About z, if the origin is the centroid. It is the least integral of |y - level|, for any level."""
        reach = np.abs(self.points.imag).max(axis=-1, keepdims=True)
        best = np.zeros_like(reach)
        area = self.area()[..., None]
        for _ in range(_NARROWINGS):
            levels = best + reach * _TRIAL_LEVELS
            moduli = 2 * self._moment_above(levels) + area * levels
            best = np.take_along_axis(levels, moduli.argmin(axis=-1, keepdims=True), axis=-1)
            reach = reach / 4
        return moduli.min(axis=-1)

    def _moment_above(self, levels: Floats) -> Floats:
        """For each level, the first moment about it of the area above it, by Green's theorem."""
        starts = self.points.imag[..., None, :] - levels[..., None]
        ends = self._ends.imag[..., None, :] - levels[..., None]
        first = starts.clip(min=0)
        last = ends.clip(min=0)
        crosses = starts * ends < 0
        share_above = np.where(crosses, (last - first) / np.where(crosses, ends - starts, 1), 1)
        widths = (self.points.real - self._ends.real)[..., None, :] * share_above
        return (widths * (first**2 + first * last + last**2)).sum(axis=-1) / 6


def _following(points: Points) -> Points:
    return np.concatenate([points[..., 1:], points[..., :1]], axis=-1)

"""How the flexibility changes along each profile, as polynomials on panels that are short where it changes fast.

All here is for a member of unit length, with a unit of each property at its start. So it holds for any member that has
the profile, even one whose material is unknown or rigid.
"""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from trussfe.catalogue.formulas import ShapeFormulas
from trussfe.catalogue.tapers import Profiles
from trussfe.model import Floats, Ints
from trussfe.model.properties import SHEAR_AREAS
from trussfe.numerics.arrays import distinct_rows, sum_by
from trussfe.numerics.grouping import numbers_in_ranges
from trussfe.numerics.interpolation import gauss_rule, legendre_series, through_gauss_points
from trussfe.numerics.piecewise import Pieces, evaluate, product, shifted

TERMS = 12
TOLERANCE = 2e-10  # of the last term, beside the first: what is left out is ten times smaller
# A formula that takes the lesser of two rules has a kink, which no polynomial follows. A panel over which no dimension
# changes by more than this is kept as it is.
LEAST_CHANGE = 1e-4
_EULER_STEPS = 20  # at most: each leaves about a sixteenth of the error

_PLACES, _WEIGHTS = (column[:, None] for column in gauss_rule(TERMS))


class Panels:
    """A property's softness is its value at the start over its value at a point. `pieces.member` is a profile."""

    def __init__(self, profiles: Profiles, names: list[str]) -> None:
        """The polynomials are accurate for the properties that have these names."""
        self.profiles = profiles
        self.pieces = _graded(profiles, names)
        self._shares = self.pieces.start + _PLACES * self.pieces.length  # (points, panels), as are the next
        growth = profiles.growth(self.pieces.member, self._shares)
        self._softness = {name: 1 / values for name, values in growth.items()}
        self._polynomials: dict[str, Floats] = {}
        self._euler_factors: dict[str, Floats] = {}
        self._bending: dict[str, Floats] = {}

    def softness(self, name: str) -> Floats:
        """(terms, panels)."""
        if name not in self._polynomials:
            # Less one, so that a property that does not change has no other terms, not even round-off.
            polynomial = through_gauss_points(self._softness[name] - 1)
            polynomial[0] += 1
            self._polynomials[name] = polynomial
        return self._polynomials[name]

    def softness_on(self, name: str, profiles: Ints, start: Floats, length: Floats) -> Floats:
        """(terms, stretches), on stretches that each lie within a panel."""
        pieces = self.pieces
        panel = pieces.at(profiles, start + length / 2)
        polynomial = self.softness(name)[:, panel]
        offset = pieces.places(panel, start)
        scale = length / pieces.length[panel]
        parts = np.flatnonzero(np.abs(scale - 1) > 1e-14)
        polynomial[:, parts] = shifted(polynomial[:, parts], offset[parts], scale[parts])
        return polynomial

    def mean_softness(self, name: str) -> Floats:
        """By profile, as are the next four."""
        return self._integral(self._softness[name])

    def mean_growth(self, name: str) -> Floats:
        return self._integral(1 / self._softness[name])

    def least_growth(self, name: str) -> Floats:
        inside = np.minimum.reduceat(1 / self._softness[name].max(axis=0), self.pieces.first)
        return np.minimum(inside, self._growth_at_ends[name].min(axis=0))

    def bending_flexibility(self, name: str) -> Floats:
        """(profiles, 2, 2): how far each end turns from the chord, under a unit moment on each end."""
        if name not in self._bending:
            moments = (self._shares - 1, self._shares)
            rows = [[self._integral(real * virtual * self._softness[name]) for real in moments] for virtual in moments]
            self._bending[name] = np.array(rows).transpose(2, 0, 1)
        return self._bending[name]

    def euler_factors(self, name: str) -> Floats:
        """The buckling load with pinned ends, by Vianello's method: each shape is the sag under the one before."""
        if name not in self._euler_factors:
            softness = self._softness[name]
            shape = np.sin(np.pi * self._shares)
            factors = np.zeros(self.profiles.count)
            for _ in range(_EULER_STEPS):
                sag = -evaluate(self.from_chord(through_gauss_points(shape * softness)), _PLACES)
                before = factors
                factors = self._integral(softness * shape * sag) / self._integral(softness * sag**2)
                if np.allclose(before, factors, rtol=1e-9, atol=0):
                    break
                shape = sag * factors[self.pieces.member]
            self._euler_factors[name] = factors
        return self._euler_factors[name]

    def sags(self, name: str) -> list[Floats]:
        """The deflected lines between pinned ends, under a unit moment on the start, and on the end."""
        pieces = self.pieces
        moments = (np.stack([pieces.start - 1, pieces.length]), np.stack([pieces.start, pieces.length]))
        return [self.from_chord(product(moment, self.softness(name))) for moment in moments]

    def from_chord(self, curvature: Floats) -> Floats:
        """The line that has this curvature, and is zero at both ends."""
        pieces = self.pieces
        line = pieces.integral(pieces.integral(curvature))
        return pieces.plus_line(line, np.zeros(self.profiles.count), -pieces.at_ends(line))

    def values(self, line: Floats, profiles: Ints, shares: Floats) -> Floats:
        """Of a polynomial on the panels."""
        panel = self.pieces.at(profiles, shares)
        return evaluate(line[:, panel], self.pieces.places(panel, shares))

    def under_ramps(self, line: Floats, profiles: Ints, spans: Floats) -> Floats:
        """(rows, 2): its integral over each span, times a ramp that falls from 1 to 0, and one that rises."""
        first, alike = distinct_rows(np.column_stack([profiles, spans]))
        start, end = spans[first].T
        row, panel = self.panels_of(profiles[first])
        low = self.pieces.start[panel].clip(start[row], end[row])
        high = self.pieces.end[panel].clip(start[row], end[row])
        shares = low + _PLACES * (high - low)
        places = self.pieces.places(panel, shares).clip(0, 1)
        terms = evaluate(line[:, panel], places) * _WEIGHTS * (high - low)
        rising = (shares - start[row]) / (end - start)[row]
        of_panels = np.column_stack([(terms * (1 - rising)).sum(axis=0), (terms * rising).sum(axis=0)])
        return sum_by(row, of_panels, len(first))[alike]

    def panels_of(self, profiles: Ints) -> tuple[Ints, Ints]:
        """Each row of `profiles` once for each of its panels, and those panels."""
        return numbers_in_ranges(self.pieces.first[profiles], self.pieces.last[profiles] + 1)

    @cached_property
    def _growth_at_ends(self) -> dict[str, Floats]:
        return self.profiles.growth(np.arange(self.profiles.count), np.array([[0.0], [1.0]]))

    def _integral(self, values: Floats) -> Floats:
        """Over each profile, from (points, panels)."""
        return np.add.reduceat(_WEIGHTS[:, 0] @ values * self.pieces.length, self.pieces.first)


def _graded(profiles: Profiles, names: list[str]) -> Pieces:
    """Each panel is halved, until a polynomial follows the softness of all these properties on it."""

    def properties_of(shape: ShapeFormulas) -> Mapping[str, Floats]:
        """The torsion constant costs more than all the others."""
        return shape.closed_forms() if {"J", *SHEAR_AREAS}.isdisjoint(names) else shape.elastic_properties()

    profile = np.arange(profiles.count)
    start = np.zeros(profiles.count)
    length = 1.0
    cut_profiles = []
    cuts = []
    while len(profile):
        growth = profiles.growth(profile, start + _PLACES * length, properties_of)
        is_rough = np.zeros(len(profile), dtype=bool)
        for name in names:
            series = np.abs(legendre_series(1 / growth[name]))
            is_rough |= np.maximum(series[-1], series[-2] / 20) > TOLERANCE * series[0]
        is_rough &= profiles.change(profile, start, start + length) > LEAST_CHANGE
        length /= 2
        cut_profiles.append(profile[is_rough])
        cuts.append(start[is_rough] + length)
        profile = np.tile(profile[is_rough], 2)
        start = np.append(start[is_rough], cuts[-1])
    return Pieces(np.ones(profiles.count), np.concatenate(cut_profiles), np.concatenate(cuts))

"""Exact values and extremes along the bending members, in one case."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from trussfe.analysis.exact.lines import ExactLines
from trussfe.analysis.exact.system import ExactSystem
from trussfe.model import Floats
from trussfe.model.arrays import is_unknown
from trussfe.model.sections import UNSYMMETRIC_KINDS
from trussfe.numerics.piecewise import added
from trussfe.results.diagrams import gaps_from_chord
from trussfe.results.exact.extremes import DEPENDS, NO_FORM, at, peak
from trussfe.results.layout import natural_spans
from trussfe.results.lines import CaseLines


class ExactExtremes(NamedTuple):
    """Along one member. Each is an exact number, or a NaN, which may say why it has no formula."""

    min: Any
    min_at: Any
    max: Any
    max_at: Any


def _all_without_value(reason: float) -> ExactExtremes:
    return ExactExtremes(reason, reason, reason, reason)


class ExactDiagrams:
    """Values are in the units that results are shown in. `beam` indexes `Geometry.beams`."""

    def __init__(self, system: ExactSystem, lines: ExactLines, translations: Floats) -> None:
        """`translations` is (nodes, 3), in consistent units."""
        self.system = system
        self.field = system.field
        self.lines = lines
        self.pieces = lines.pieces
        self._translations = translations

    def value(self, name: str, beam: int, x: Any) -> Any:
        """At a point load, just beyond it."""
        pieces = self.pieces
        if not self._is_ordered(beam) or any((x - cut).sign() is None for cut in pieces.start[pieces.member == beam]):
            return DEPENDS
        (piece,) = pieces.at(np.array([beam]), np.array([x]))
        place = (x - pieces.start[piece]) / pieces.length[piece]
        if name != "stress":
            return at(self._shown(name, self.lines.polynomial(name)[:, piece]), place)
        corners = self._stresses(beam)
        if isinstance(corners, float):
            return corners
        stresses = [at(corner[:, piece - pieces.first[beam]], place) for corner in corners]
        return max(stresses, key=lambda stress: stress * stress)

    def extremes(self, name: str, beam: int) -> ExactExtremes:
        if name == "deflection":
            return self._extreme_deflections(beam)
        if name != "stress":
            return self._extremes_of([self._own(name, self.lines.polynomial(name), beam)], beam)
        corners = self._stresses(beam)
        if isinstance(corners, float):
            return _all_without_value(corners)
        return self._extremes_of(corners, beam)

    def _extremes_of(self, choices: list[Floats], beam: int) -> ExactExtremes:
        """Over several polynomials on the pieces of one member."""
        polynomials = np.hstack(choices)
        if is_unknown(polynomials).any():
            return _all_without_value(math.nan)
        if not self._is_ordered(beam):
            return _all_without_value(DEPENDS)
        own = self.pieces.member == beam
        start = np.tile(self.pieces.start[own], len(choices))
        length = np.tile(self.pieces.length[own], len(choices))
        least, least_at = peak(self.field, -polynomials, start, length)
        if not is_unknown(least):  # a NaN would lose its reason
            least = -least
        return ExactExtremes(least, least_at, *peak(self.field, polynomials, start, length))

    def _is_ordered(self, beam: int) -> bool:
        """Whether its loads come in the same order whatever the symbols are."""
        return all(length.sign() for length in self.pieces.length[self.pieces.member == beam])

    def _shown(self, name: str, values: Floats) -> Floats:
        return np.asarray(self.field.array(values) / self.system.model.units.size(name))

    def _own(self, name: str, polynomial: Floats, beam: int) -> Floats:
        """Its pieces on this member, in the unit of the result `name`."""
        return self._shown(name, polynomial[:, self.pieces.member == beam])

    def _stresses(self, beam: int) -> list[Floats] | float:
        """The polynomial at each corner of the section, or a NaN. Exact members have one section all along."""
        member = self.system.geometry.beams[[beam]]
        if self.system.model.members.has_shape(*UNSYMMETRIC_KINDS)[member].any():
            return NO_FORM
        section = self.system.element.section_at(member, self.field.zeros(1))
        divisors = {"N": section.area.item(), "Mz": section.Wz.item(), "My": section.Wy.item()}
        if any(is_unknown(divisor) for divisor in divisors.values()):
            return math.nan
        axial, about_z, about_y = (
            self._own("stress", self.lines.polynomial(name), beam) / divisor for name, divisor in divisors.items()
        )
        if section.is_round[0] and about_z.any() and about_y.any():
            return NO_FORM
        signs_about_y = (1, -1) if self.system.model.dimension == 3 else (1,)
        corners = [added(axial, z * about_z, y * about_y) for z in (1, -1) for y in signs_about_y]
        return [self.field.array(corner) for corner in corners]

    def _extreme_deflections(self, beam: int) -> ExactExtremes:
        """Of the distance from the chord, which has a formula only if the member deflects in one plane."""
        gaps = [self._own("deflection", line, beam) for line in self._gaps]
        deflected = [gap for gap in gaps if gap.any()]
        if len(deflected) > 1 and not is_unknown(deflected[0]).any():
            return _all_without_value(NO_FORM)
        gap = deflected[0] if deflected else gaps[0]
        either_way = self._extremes_of([gap, -gap], beam)
        return ExactExtremes(*self._least_distance(gap, beam), either_way.max, either_way.max_at)

    def _least_distance(self, gap: Floats, beam: int) -> tuple[Any, Any]:
        """The least size of this polynomial, and its place."""
        at_start = gap[0, 0]
        if not at_start or is_unknown(at_start):
            return at_start, at_start
        found = self._extremes_of([gap if at_start > 0 else -gap], beam)
        if is_unknown(found.min):
            return found.min, found.min_at
        sign = found.min.sign()
        if sign is None:
            return DEPENDS, DEPENDS
        if sign < 0:  # it crosses the chord
            return self.field.zero, NO_FORM
        return found.min, found.min_at

    @cached_property
    def _gaps(self) -> list[Floats]:
        """In each bending plane, the distance from the straight line between the ends of the span."""
        geometry = self.system.geometry
        spans = replace(natural_spans(self.system.floats.geometry), geometry=geometry, members=geometry.beams)
        chords = spans.chords(self._translations[None])[0]
        return gaps_from_chord(self.system.model, CaseLines(self.pieces, self.lines.polynomial), chords)

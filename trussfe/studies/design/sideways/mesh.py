"""The shape functions of the spans.

A span is divided into elements at its holds, its point loads and its changes of section. Each function is the curve
whose curvature is a Legendre polynomial on one element, and zero elsewhere. So a very short element does no harm.
"""

from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.grouping import ranks_within
from trussfe.studies.design.segments import Segments
from trussfe.studies.design.sideways.sections import SAMPLES

STEP = -2  # the degree of the function that jumps by 1 where its element begins
KINK = -1  # and of the one whose slope does
MOST_TERMS = 7  # in an element that is a whole span
FEWEST_TERMS = 3  # a short element may have all of the moment, and buckle alone
WAVE_TERMS = 4  # enough for one half wave
MOST_FREE_ELEMENTS = 24  # in a span, besides those that its holds need
SHORTEST_FREE_ELEMENT = 1e-3  # of the span


class SampledCurves(NamedTuple):
    """Each is (spans, parts, samples, functions). Slopes and curvatures are by the true distance."""

    value: Floats
    slope: Floats
    curvature: Floats


class SpanMesh:
    def __init__(self, spans: Segments, needs_knot: Bools, wants_knot: Bools, is_jointed: Bools) -> None:
        """These are by part, and speak of its near end. Where it `is_jointed`, the functions may step and kink."""
        parts = spans.parts
        self.start: Floats = spans.before / spans.length
        self.share: Floats = parts.length / spans.length
        self._span_lengths = spans.length
        self.begins_element: Bools = _knots(spans, self.start, spans.begins | needs_knot | is_jointed, wants_knot)
        self._first_part = np.flatnonzero(self.begins_element)
        self._element_share = np.add.reduceat(self.share, self._first_part)

        span_of_element = spans.of_part[self._first_part]
        first_elements = np.flatnonzero(spans.begins[self._first_part])
        longest = np.maximum.reduceat(self._element_share, first_elements)[span_of_element]
        for_wave = (WAVE_TERMS - FEWEST_TERMS) * self._element_share / longest
        for_span = (MOST_TERMS - WAVE_TERMS) * self._element_share
        terms = FEWEST_TERMS + np.ceil(for_wave + for_span - 0.43).astype(int)  # no simple share falls on a step
        lowest = np.where((spans.begins | is_jointed)[self._first_part], STEP, 0)
        self._element, rank = ranks_within(terms - lowest)
        self._degree = rank + lowest[self._element]
        self.function_counts: Ints = np.bincount(span_of_element[self._element])
        self._first_function = np.cumsum(self.function_counts) - self.function_counts

    def curves(self, spans: Ints, parts: Ints) -> SampledCurves:
        """Of spans with equally many functions, whose parts are (spans, parts). Values are of the order of 1."""
        functions = self._first_function[spans, None] + np.arange(self.function_counts[spans[0]])
        element = self._element[functions][:, None, None]
        degree = self._degree[functions][:, None, None]
        share = self._element_share[element]
        first_part = self._first_part[element]
        places = self.start[parts][:, :, None] + self.share[parts][:, :, None] * SAMPLES
        along = (places[..., None] - self.start[first_part]) / share
        has_begun = parts[:, :, None, None] >= first_part
        is_inside = has_begun & (parts[:, :, None, None] < np.append(self._first_part[1:], len(self.start))[element])

        within = along.clip(0, 1)
        value, slope, curvature = (_evaluated(table[degree - STEP], within) for table in _POLYNOMIALS)
        value = value + slope * (along - within)
        size = share ** np.select([degree == STEP, degree == KINK], [0, 1], 1.5)
        length = share * self._span_lengths[parts[:, :1, None, None]]
        return SampledCurves(
            has_begun * value * size, has_begun * slope * size / length, is_inside * curvature * size / length**2
        )


def _knots(spans: Segments, start: Floats, is_needed: Bools, is_wanted: Bools) -> Bools:
    """All that are needed, and those that are wanted unless they crowd."""
    knots = np.flatnonzero(is_needed | is_wanted)
    span = spans.of_part[knots]
    before = np.diff(start[knots], prepend=0)
    after = np.where(np.diff(span, append=-1) == 0, np.diff(start[knots], append=0), 1 - start[knots])
    is_kept = np.minimum(before, after) > SHORTEST_FREE_ELEMENT
    is_crowded = np.bincount(span, ~is_needed[knots])[span] > MOST_FREE_ELEMENTS
    is_kept &= ~is_crowded | (np.diff(np.floor(start[knots] * MOST_FREE_ELEMENTS + 1e-6), prepend=0) != 0)
    is_knot = is_needed.copy()
    is_knot[knots[is_kept]] = True
    return is_knot


def _polynomials() -> Floats:
    """(value, slope and curvature; degrees from `STEP`; powers), on 0 to 1."""
    series = np.polynomial
    values = [series.Polynomial([1]), series.Polynomial([0, 1])]
    for degree in range(MOST_TERMS):
        values.append(series.Legendre.basis(degree, [0, 1]).convert(kind=series.Polynomial).integ(2))
    table = np.zeros((3, len(values), MOST_TERMS + 2))
    for order in range(3):
        for row, value in enumerate(values):
            powers = value.deriv(order).coef
            table[order, row, : len(powers)] = powers
    return table


def _evaluated(powers: Floats, places: Floats) -> Floats:
    total = np.zeros(places.shape)
    for power in reversed(range(powers.shape[-1])):
        total *= places
        total += powers[..., power]
    return total


_POLYNOMIALS = _polynomials()

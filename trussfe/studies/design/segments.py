"""Segments: the stretches of a chain between the places that hold it in one way, and the moments over them."""

from typing import NamedTuple

import numpy as np

from trussfe.codes.demand import MomentDiagram
from trussfe.elements.actions import Plane
from trussfe.model import Bools, Floats
from trussfe.numerics.arrays import without_round_off
from trussfe.studies.design.parts import SAME_PLACE, Parts
from trussfe.studies.design.survey import Survey

_QUARTERS = np.linspace(0, 1, 5)


class Holding(NamedTuple):
    """By part: where it is held in one way, such as sideways at one flange."""

    near: Bools
    far: Bools
    all_along: Bools

    @classmethod
    def at_joints(cls, parts: Parts, is_held: Bools) -> "Holding":
        """`is_held` runs over the member ends."""
        near, far = parts.member_ends()
        return cls((near >= 0) & is_held[near], (far >= 0) & is_held[far], np.zeros(len(parts), dtype=bool))


class Segments:
    """Every result is by part: it is that of the segment which the part lies in."""

    def __init__(self, parts: Parts, holding: Holding) -> None:
        self.parts = parts
        is_held_near = holding.near | holding.all_along
        is_held_far = holding.far | holding.all_along
        is_held_near[1:] |= is_held_far[:-1] & ~parts.begins_chain[1:]
        is_held_far[:-1] |= is_held_near[1:] & ~parts.begins_chain[1:]
        self.begins: Bools = parts.begins_chain | is_held_near
        self.of_part = np.cumsum(self.begins) - 1
        self.first = np.flatnonzero(self.begins)
        self.last = np.append(self.first[1:], len(parts)) - 1
        self.has_both_ends_held: Bools = (is_held_near[self.first] & is_held_far[self.last])[self.of_part]
        self.length: Floats = np.add.reduceat(parts.length, self.first)[self.of_part]
        self.unheld_length: Floats = np.where(holding.all_along, 0.0, self.length)

    def is_same_as(self, other: "Segments") -> Bools:
        """Of the same parts, held in another way."""
        return (
            (self.first[self.of_part] == other.first[other.of_part])
            & (self.last[self.of_part] == other.last[other.of_part])
            & (self.has_both_ends_held == other.has_both_ends_held)
            & (self.unheld_length == other.unheld_length)
        )

    @property
    def before(self) -> Floats:
        """The distance from the segment's beginning to the part's near end."""
        return self.parts.distance - self.parts.distance[self.first[self.of_part]]

    def greatest(self, values: Floats) -> Floats:
        """Of (states, parts) values. NaN if any is."""
        return np.maximum.reduceat(values, self.first, axis=1)[:, self.of_part]

    def diagram(self, survey: Survey, plane: Plane, sways: Bools | bool = False) -> MomentDiagram:
        """Of the moment in this plane. Each of its arrays is (states, parts)."""
        sides = self.parts.sides[plane.number]
        moments = survey.of(plane.moment) * sides[:, None]
        most = self.greatest(moments.max(axis=2))
        least = -self.greatest(-moments.min(axis=2))
        at_quarters = without_round_off(self._at_quarters(survey, plane), SAME_PLACE * np.maximum(most, -least))
        start, quarter, middle, three_quarters, end = at_quarters * sides
        has_point_load = survey.has_load_at_near_end(plane) & ~self.begins
        is_held = self.has_both_ends_held & np.logical_not(sways)
        return MomentDiagram(
            start=start,
            quarter=quarter,
            middle=middle,
            three_quarters=three_quarters,
            end=end,
            peak=np.where(most >= -least, most, least) * sides,
            has_spread_load=self.greatest(survey.has_spread_load(plane)),
            has_point_load=self.greatest(has_point_load),
            is_held=np.broadcast_to(is_held, most.shape),
            is_envelope=np.full((1, 1), survey.states.is_envelope),
        )

    def _at_quarters(self, survey: Survey, plane: Plane) -> Floats:
        """(5, states, parts), with the signs of the chain's first member."""
        parts = self.parts
        distances = parts.distance[self.first] + np.outer(_QUARTERS, self.length[self.first])
        within = (np.searchsorted(parts.distance, distances, "right") - 1).clip(self.first, self.last)
        shares = (distances - parts.distance[within]) / parts.length[within]
        moments = survey.between_stations(plane.moment, within, shares) * parts.sides[plane.number][within]
        return moments.swapaxes(0, 1)[:, :, self.of_part]

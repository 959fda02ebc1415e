"""An area that spans both ways: each point's load goes to the nearest point on the edge of its panel.

Over a whole panel, that keeps the moment: the shift of a point is the gradient of half its squared distance from the
edge, and that is zero all round the panel. Over less than a panel it does not, so the panel's corners take a couple.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import concatenated, distinct_values, norms, ratio, sum_by
from trussfe.numerics.grouping import equal_pairs
from trussfe.numerics.tributary.nearest import STRAIGHT, PanelSide, Polygon, nearest_parts
from trussfe.numerics.tributary.network import (
    NO_CARRIER,
    OUTSIDE,
    SAME_PLACE,
    Network,
    cross,
    edges_of,
    opposite_sides,
)
from trussfe.numerics.tributary.sharing import (
    LONGEST_OVERHANG,
    Contacts,
    NoCarrierError,
    Widths,
    areas_and_centroids,
)
from trussfe.numerics.tributary.trapezoids import covered_trapezoids

LEAST_CORNER = 0.01  # radians: rounded coordinates can put a smaller kink in a straight line
_DIGITS = 12  # to which two panels must agree, to be worked out as one


class _NearestPatches(NamedTuple):
    patches: Floats  # (patches, 4, 2); a triangle has a corner twice
    side: Ints  # that is nearest
    is_of_corner: Bools  # the start of that side is nearest


class TwoWay:
    """A `Sharing`. An area outside the panels is a cantilever from the nearest of them."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._covered, self._partly_covered = covered_trapezoids(network)
        self._sides_of: dict[int, list[int]] = defaultdict(list)  # by panel
        for side, panel in zip(network.sides.tolist(), network.panel[network.sides].tolist(), strict=True):
            self._sides_of[panel].append(side)
        self._not_convex = distinct_values(network.panel[network.sides[network.turns[network.sides] < -STRAIGHT]])

        self.patches, self._side, self._is_of_corner = concatenated(*self._parts())
        self._areas, self._centroids = areas_and_centroids(self.patches)
        overhangs = network.panel[self._side] == OUTSIDE
        inner_sides = np.where(overhangs, opposite_sides(self._side), self._side)
        self._panel = network.panel[inner_sides]  # that takes each patch's couple
        self._is_in_whole_panel = ~np.isin(network.panel[self._side], self._partly_covered)
        self._require_carriers(np.flatnonzero(overhangs))
        self.area = float(areas_and_centroids(self._covered.corners)[0].sum())
        self.overhang = float(self._areas[overhangs].sum())

    def spread(self) -> tuple[Widths, Contacts]:
        network = self._network
        every_patch = np.arange(len(self.patches))
        along, shifts = self._feet(every_patch, self._centroids)
        factors = self._factors(shifts)
        rows = np.flatnonzero(self._is_of_corner)
        on_corners = self._contacts(rows, self._side[rows], along[rows], (self._areas * factors)[rows])

        rows = np.flatnonzero(~self._is_in_whole_panel)
        moments = sum_by(self._panel[rows], self._areas[rows, None] * shifts[rows], len(network.panel))
        panels = np.flatnonzero(norms(moments) > network.tolerance * self._areas.sum() / 100)
        couples = self._couples(panels, moments[panels])
        contacts = concatenated(on_corners, couples)
        return self._widths(np.flatnonzero(~self._is_of_corner), factors), contacts

    def contacts(self, patches: Ints, points: Floats) -> Contacts:
        along, shifts = self._feet(patches, points)
        nearest = self._contacts(np.arange(len(points)), self._side[patches], along, np.ones(len(points)))
        return concatenated(nearest, self._couples(self._panel[patches], shifts))

    def tributaries(self) -> tuple[Floats, Ints]:
        return self.patches, np.where(self._is_of_corner, NO_CARRIER, self._network.carrier[edges_of(self._side)])

    def _parts(self) -> Iterator[_NearestPatches]:
        """Whole convex panels of one shape are worked out once."""
        network = self._network
        outlines = np.column_stack([network.starts, network.chords, network.turns])
        shapes = outlines.copy()
        shapes[:, :2] -= network.starts[network.panel]
        shapes = shapes.round(_DIGITS - int(np.log10(network.tolerance / SAME_PLACE))) + 0.0
        are_odd = {*self._partly_covered.tolist(), *self._not_convex.tolist()}
        alike = defaultdict(list)
        for panel in distinct_values(self._covered.panel).tolist():
            sides = self._sides_of[panel]
            if panel in are_odd:
                cells = [
                    list(map(tuple, cell)) for cell in self._covered.corners[self._covered.panel == panel].tolist()
                ]
                parts = _parts_of(outlines[sides], cells, panel not in self._not_convex, network.tolerance / 100)
                yield parts._replace(side=np.array(sides)[parts.side])
            else:
                alike[shapes[sides].tobytes()].append(sides)
        for shape, of_panels in alike.items():
            parts = _parts_of_convex_panel(shape, network.tolerance / 100)
            every_side = np.array(of_panels)
            patches = parts.patches + network.starts[every_side[:, 0], None, None]
            yield _NearestPatches(
                patches.reshape(-1, 4, 2), every_side[:, parts.side].ravel(), np.zeros(patches.size // 8, bool)
            )

    def _require_carriers(self, overhanging: Ints) -> None:
        """An overhang needs a panel behind it, which is deep enough."""
        network = self._network
        is_stranded = self._panel[overhanging] == OUTSIDE
        for row in np.flatnonzero(~is_stranded).tolist():
            patch = overhanging[row]
            _, shifts = self._feet(np.full(4, patch), self.patches[patch])
            behind = network.starts[self._sides_of[self._panel[patch]]]
            if self._is_of_corner[patch]:
                depth = norms(behind - network.starts[self._side[patch]]).max()
            else:
                depth = np.ptp(cross(network.directions[self._side[patch]], behind))
            is_stranded[row] = norms(shifts).max() > LONGEST_OVERHANG * depth + network.tolerance
        if is_stranded.any():
            raise NoCarrierError(self.patches[overhanging[is_stranded]])

    def _feet(self, patches: Ints, points: Floats) -> tuple[Floats, Floats]:
        """For a point in each patch: the share of the way along its side where it lands, and the way back."""
        sides = self._side[patches]
        chords = self._network.chords[sides]
        offsets = points - self._network.starts[sides]
        along = np.where(self._is_of_corner[patches], 0.0, (offsets * chords).sum(axis=1) / norms(chords) ** 2)
        return along, offsets - along[:, None] * chords

    def _factors(self, shifts: Floats) -> Floats:
        """By patch, and very near 1: they take out the error that the fans leave in the moment of a whole panel."""
        factors = np.ones(len(shifts))
        for panel in distinct_values(self._panel[self._is_of_corner & self._is_in_whole_panel]).tolist():
            rows = np.flatnonzero((self._panel == panel) & self._is_in_whole_panel)
            areas = self._areas[rows, None]
            feet = self._centroids[rows] - shifts[rows] - self._network.starts[panel]
            directions = self._network.directions[self._side[rows]] * ~self._is_of_corner[rows, None]
            changes = np.insert(directions, 0, 1, axis=1)
            effects = (areas * np.insert(feet, 0, 1, axis=1)).T @ changes
            missing = np.append(0, (areas * shifts[rows]).sum(axis=0))
            factors[rows] += changes @ np.linalg.solve(effects, missing)
        return factors

    def _widths(self, patches: Ints, factors: Floats) -> Widths:
        """The far edges of a patch add their distance from its side, and the near edges take theirs off."""
        network = self._network
        patch = patches.repeat(4)
        sides = self._side[patch]
        along, shifts = self._feet(patch, self.patches[patches].reshape(-1, 2))
        depths = cross(network.directions[sides], shifts)
        following = np.roll(np.arange(len(patch)).reshape(-1, 4), -1, axis=1).ravel()  # the next corner of its patch
        edges = edges_of(sides)
        length_per_share = norms(network.chords[sides]) / np.abs(np.diff(network.shares[edges]))[:, 0]
        scales = np.sign(along - along[following]) * length_per_share * factors[patch]
        span = self._on_carriers(sides, np.column_stack([along, along[following]]))
        return Widths(network.carrier[edges], span, np.column_stack([depths, depths[following]]) * scales[:, None])

    def _couples(self, panels: Ints, moments: Floats) -> Contacts:
        """The least forces on the corners of each panel that add up to nothing, and have these first moments."""
        corners, levers = self._corner_levers
        source, rows = equal_pairs(panels, self._network.panel[corners])
        return self._contacts(source, corners[rows], np.zeros(len(rows)), (levers[rows] * moments[source]).sum(axis=1))

    @cached_property
    def _corner_levers(self) -> tuple[Ints, Floats]:
        """The sides that start at a corner, in order of their panels; and the force there per unit of each moment."""
        network = self._network
        corners = np.flatnonzero((network.panel != OUTSIDE) & (np.abs(network.turns) > LEAST_CORNER))
        corners = corners[np.argsort(network.panel[corners], kind="stable")]
        _, panel, counts = np.unique(network.panel[corners], return_inverse=True, return_counts=True)
        middles = ratio(sum_by(panel, network.starts[corners], len(counts)), counts[:, None])
        arms = network.starts[corners] - middles[panel]
        inertias = sum_by(panel, arms[:, :, None] * arms[:, None], len(counts))
        return corners, np.linalg.solve(inertias[panel], arms[:, :, None])[:, :, 0]

    def _contacts(self, source: Ints, sides: Ints, along: Floats, amounts: Floats) -> Contacts:
        return Contacts(
            source, self._network.carrier[edges_of(sides)], self._on_carriers(sides, along[:, None])[:, 0], amounts
        )

    def _on_carriers(self, sides: Ints, along: Floats) -> Floats:
        is_backwards = sides[:, None] % 2 == 1
        return self._network.on_carriers(edges_of(sides), np.where(is_backwards, 1 - along, along))


@lru_cache(maxsize=4096)  # the floors of a building repeat each other's panels
def _parts_of_convex_panel(shape: bytes, tolerance: float) -> _NearestPatches:
    sides = np.frombuffer(shape).reshape(-1, 5)
    x, y = (sides[:, :2] - sides[:, :2].mean(axis=0)).T
    corners = [(x, y) for x, y in sides[np.argsort(np.arctan2(y, x)), :2].tolist()]
    return _parts_of(sides, [corners], True, tolerance)


def _parts_of(sides: Floats, cells: list[Polygon], is_convex: bool, tolerance: float) -> _NearestPatches:
    """`sides` has a row for each `PanelSide`. The parts are cut into patches of four corners."""
    patches = []
    owners = []
    for part in nearest_parts([PanelSide(*side) for side in sides.tolist()], cells, is_convex, tolerance):
        corners = [*part.polygon, part.polygon[-1]]
        for second in range(1, len(part.polygon) - 1, 2):
            patches.append([corners[0], *corners[second : second + 3]])
            owners.append((part.side, part.is_of_corner))
    side, is_of_corner = np.array(owners, int).reshape(-1, 2).T
    return _NearestPatches(np.array(patches).reshape(-1, 4, 2), side, is_of_corner == 1)

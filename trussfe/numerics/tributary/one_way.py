"""An area that spans along y: each point's load goes to two carriers, by the lever rule."""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import ratio
from trussfe.numerics.grouping import ranks_within
from trussfe.numerics.tributary.network import Network, forward_sides
from trussfe.numerics.tributary.sharing import (
    GAUSS_POINTS,
    GAUSS_TO_ENDS,
    LONGEST_OVERHANG,
    Contacts,
    NoCarrierError,
    Widths,
    areas_and_centroids,
)
from trussfe.numerics.tributary.trapezoids import NO_EDGE, covered_trapezoids, heights

CURVE_PIECES = 16  # straight pieces that stand for a width which does not vary linearly


class OneWay:
    """A `Sharing`. A point that has carriers on one side only is on a cantilever, which rests on the nearest two."""

    def __init__(self, network: Network) -> None:
        self._network = network
        covered, _ = covered_trapezoids(network)
        self.patches = covered.corners
        self._edges = np.column_stack([covered.below[:, 0], covered.above[:, 0]])  # the two that carry each patch
        has_none_below, has_none_above = (self._edges == NO_EDGE).T
        self._edges[has_none_below] = covered.above[has_none_below]
        self._edges[has_none_above] = covered.below[has_none_above]
        self._overhangs = has_none_below | has_none_above
        self._require_carriers()
        areas, _ = areas_and_centroids(self.patches)
        self.area = float(areas.sum())
        self.overhang = float(areas[self._overhangs].sum())

    def spread(self) -> tuple[Widths, Contacts]:
        """A straight line through the widths at two Gauss points keeps the area and its moments exactly."""
        every_patch = np.arange(len(self.patches))
        tried = self._widths(every_patch, np.tile([0.1, 0.3, 0.5, 0.7, 0.9], (len(every_patch), 1)))
        is_curved = np.abs(np.diff(tried, 2)).max(axis=(0, 2)) > 1e-9 * np.abs(tried).max(axis=(0, 2))
        counts = np.where(is_curved, CURVE_PIECES, 1)
        patch, piece = ranks_within(counts)
        widths = self._widths(patch, (piece[:, None] + GAUSS_POINTS) / counts[patch, None]) @ GAUSS_TO_ENDS
        x = self._along_bottom(patch, (piece[:, None] + [0, 1]) / counts[patch, None])
        self._keep_positive(widths, patch, x)

        network = self._network
        edges = self._edges[patch].T.ravel()
        x_per_share = network.chords[forward_sides(edges), :1] / np.abs(np.diff(network.shares[edges]))
        spread = Widths(
            network.carrier[edges], self._at(edges, np.tile(x, (2, 1))), widths.reshape(-1, 2) * x_per_share
        )
        return spread, self.contacts(every_patch[:0], np.zeros((0, 2)))

    def contacts(self, patches: Ints, points: Floats) -> Contacts:
        on_second = self._on_second(patches, points[:, :1], points[:, 1:])
        source = np.arange(len(points)).repeat(2)
        edges = self._edges[patches].ravel()
        at = self._at(edges, points[source, :1])[:, 0]
        return Contacts(source, self._network.carrier[edges], at, np.hstack([1 - on_second, on_second]).ravel())

    def tributaries(self) -> tuple[Floats, Ints]:
        """Each patch is parted midway between its carriers."""
        x = self.patches[:, :2, 0]
        midway = (heights(self._network, self._edges[:, 0], x) + heights(self._network, self._edges[:, 1], x)) / 2
        midway = midway.clip(self.patches[:, :2, 1], self.patches[:, [3, 2], 1])
        lower = self.patches.copy()
        lower[:, [3, 2], 1] = midway
        upper = self.patches.copy()
        upper[:, :2, 1] = midway
        edges = np.where(self._overhangs[:, None], self._edges[:, :1], self._edges)
        return np.concatenate([lower, upper]), self._network.carrier[edges.T.ravel()]

    def _require_carriers(self) -> None:
        is_stranded = (self._edges == NO_EDGE).any(axis=1)
        rows = np.flatnonzero(self._overhangs & ~is_stranded)
        x, y = self.patches[rows].transpose(2, 0, 1)
        near = heights(self._network, self._edges[rows, 0], x)
        far = heights(self._network, self._edges[rows, 1], x)
        excess = np.abs(y - near) - LONGEST_OVERHANG * np.abs(far - near)
        is_stranded[rows] = (excess > self._network.tolerance).any(axis=1)
        if is_stranded.any():
            raise NoCarrierError(self.patches[is_stranded])

    def _keep_positive(self, widths: Floats, patches: Ints, x: Floats) -> None:
        """Where a curve falls to zero, its straight line dips below. The carriers trade that, keeping the moment."""
        first, second = (heights(self._network, edges, x) for edges in self._edges[patches].T)
        levers = (second - first) @ [[2, 1], [1, 2]]  # what the width at each end adds to the moment, in proportion
        for carrier, end in np.ndindex(2, 2):
            lack = np.where(self._overhangs[patches], 0, -widths[carrier, :, end]).clip(min=0)
            change = np.zeros(x.shape)
            change[:, end] = lack
            change[:, 1 - end] = -lack * ratio(levers[:, end], levers[:, 1 - end])
            widths[carrier] += change
            widths[1 - carrier] -= change

    def _widths(self, patches: Ints, shares: Floats) -> Floats:
        """(2, patches, n): the area per x that each carrier takes, at these shares of the way across the patches."""
        y = self.patches[patches, :, 1]
        bottom = y[:, [0]] * (1 - shares) + y[:, [1]] * shares
        top = y[:, [3]] * (1 - shares) + y[:, [2]] * shares
        on_second = self._on_second(patches, self._along_bottom(patches, shares), (bottom + top) / 2)
        return np.stack([1 - on_second, on_second]) * (top - bottom)

    def _along_bottom(self, patches: Ints, shares: Floats) -> Floats:
        return self.patches[patches, 0, :1] * (1 - shares) + self.patches[patches, 1, :1] * shares

    def _on_second(self, patches: Ints, x: Floats, y: Floats) -> Floats:
        """The lever rule: the share of a load at each point that the second carrier takes."""
        first = heights(self._network, self._edges[patches, 0], x)
        second = heights(self._network, self._edges[patches, 1], x)
        return ratio(y - first, second - first)

    def _at(self, edges: Ints, x: Floats) -> Floats:
        """The share of the way along the carrier of each edge."""
        network = self._network
        sides = forward_sides(edges)
        return network.on_carriers(edges, (x - network.starts[sides, :1]) / network.chords[sides, :1])

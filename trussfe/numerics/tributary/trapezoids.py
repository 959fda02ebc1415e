"""The area between the edges of a network, cut along y through every point."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import distinct_values
from trussfe.numerics.grouping import numbers_in_ranges
from trussfe.numerics.tributary.network import NO_CARRIER, OUTSIDE, Network, forward_sides

NO_EDGE = -1


class TangledBorderError(Exception):
    """The border crosses itself, or runs twice round some of the area."""


class Trapezoids(NamedTuple):
    corners: Floats  # (trapezoids, 4, 2): anticlockwise from the lower left
    below: Ints  # (trapezoids, 2): the nearest two edges that are carriers, the nearer first; or `NO_EDGE`
    above: Ints
    panel: Ints


def heights(network: Network, edges: Ints, x: Floats) -> Floats:
    """The y of each edge at its row of `x`, which is (edges, n)."""
    start = network.starts[forward_sides(edges)]
    chord = network.chords[forward_sides(edges)]
    return start[:, 1:] + (x - start[:, :1]) / chord[:, :1] * chord[:, 1:]


def covered_trapezoids(network: Network) -> tuple[Trapezoids, Ints]:
    """Those that make up the covered area, and the panels that are not wholly covered."""
    lines = distinct_values(network.points[:, 0])
    first, last = lines.searchsorted(network.points[network.ends, 0]).T
    edge, slab = numbers_in_ranges(first, last)
    x = np.column_stack([lines[slab], lines[slab + 1]])
    y = heights(network, edge, x)

    # An entry for each edge in each slab, from the bottom up. A trapezoid lies on top of an entry.
    order = np.lexsort((y.sum(axis=1), slab))
    edge = edge[order]
    slab = slab[order]
    x = x[order]
    y = y[order]
    windings = np.cumsum(network.windings[edge])
    if np.ptp(np.append(windings, 0)) > 1:
        raise TangledBorderError

    below, above = _nearest_carriers(network, edge, slab)
    panel = np.where(below[:, 0] == NO_EDGE, OUTSIDE, network.panel[forward_sides(below[:, 0])])

    rows = np.flatnonzero(windings)
    corners_x = np.hstack([x[rows], x[rows, ::-1]])
    corners_y = np.hstack([y[rows], y[rows + 1, ::-1]])
    covered = Trapezoids(np.stack([corners_x, corners_y], axis=2), below[rows], above[rows], panel[rows])
    return covered, distinct_values(np.append(panel[windings == 0], OUTSIDE))


def _nearest_carriers(network: Network, edge: Ints, slab: Ints) -> tuple[Ints, Ints]:
    """`Trapezoids.below` and `Trapezoids.above`, for the trapezoid on top of each entry."""
    carries = network.carrier[edge] != NO_CARRIER
    carriers = np.append(edge[carries], [NO_EDGE, NO_EDGE])  # these two are found from beyond either end
    carrier_slabs = np.append(slab[carries], [-1, -1])
    next_above = np.cumsum(carries)[:, None]

    def in_same_slab(places: Ints) -> Ints:
        return np.where(carrier_slabs[places] == slab[:, None], carriers[places], NO_EDGE)

    return in_same_slab(next_above - 1 - np.arange(2)), in_same_slab(next_above + np.arange(2))

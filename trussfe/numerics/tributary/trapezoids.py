"""The area between the edges of a network, cut along y through every point."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import distinct_values, take_rows
from trussfe.numerics.grouping import numbers_in_ranges
from trussfe.numerics.tributary.network import NO_CARRIER, OUTSIDE, Network

NO_EDGE = -1


class TangledBorderError(Exception):
    """The border crosses itself, or runs twice round some of the area."""


class Trapezoids(NamedTuple):
    corners: Floats  # (trapezoids, 4, 2): anticlockwise from the lower left
    below: Ints  # (trapezoids, 2): the nearest two edges that are carriers, the nearer first; or `NO_EDGE`
    above: Ints
    panel: Ints

    def take(self, rows: Ints) -> "Trapezoids":
        return take_rows(self, rows)


def heights(network: Network, edges: Ints, x: Floats) -> Floats:
    """The y of each edge at its row of `x`, which is (edges, n)."""
    start = network.starts[2 * edges]
    chord = network.chords[2 * edges]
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

    carries = network.carrier[edge] != NO_CARRIER
    carriers = np.append(edge[carries], [NO_EDGE, NO_EDGE])  # these two are found from beyond either end
    carrier_slabs = np.append(slab[carries], [-1, -1])
    around = np.cumsum(carries)[:, None] + [-1, -2, 0, 1]
    nearest = np.where(carrier_slabs[around] == slab[:, None], carriers[around], NO_EDGE)
    panel = np.where(nearest[:, 0] == NO_EDGE, OUTSIDE, network.panel[2 * nearest[:, 0]])

    rows = np.flatnonzero(windings)
    corners = np.stack([np.hstack([x[rows], x[rows, ::-1]]), np.hstack([y[rows], y[rows + 1, ::-1]])], axis=2)
    covered = Trapezoids(corners, nearest[rows, :2], nearest[rows, 2:], panel[rows])
    return covered, distinct_values(np.append(panel[windings == 0], OUTSIDE))

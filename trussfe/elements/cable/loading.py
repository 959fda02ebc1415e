"""From a model's loads to the pieces of its cables.

A position is typed along the straight line between the nodes, and stands for the same share of the cable. A load per
length is per unstressed length. A load in local axes keeps the direction that it has in the typed geometry.
"""

import numpy as np

from trussfe.elements.cable.catenary import Catenaries
from trussfe.elements.element import Concentrated, Spread
from trussfe.elements.geometry import Geometry
from trussfe.elements.span_loads import point_loads, typed_spread_loads
from trussfe.model import Bools, Floats, Ints
from trussfe.model.prestress import unstressed_lengths
from trussfe.numerics.arrays import concatenated, sum_by, take_rows
from trussfe.numerics.grouping import numbers_in_ranges, ranks_within
from trussfe.numerics.piecewise import Pieces

STEPS = 32  # of a load that varies along a cable. The tension is then right to 1e-4 of that load


class CableLoading:
    """The cables of a model, in the order of its members, and their loads in every load case."""

    def __init__(self, geometry: Geometry) -> None:
        model = geometry.model
        self._model = model
        self.members: Ints = model.members.cables
        self._spans = geometry.flexible_lengths[self.members]
        self._lengths = unstressed_lengths(model.members, geometry.flexible_lengths)[self.members]
        self._number = np.full(geometry.member_count, -1)
        self._number[self.members] = np.arange(len(self.members))

        spread = typed_spread_loads(geometry, on_bars=True)
        typed = model.loads.distributed
        is_on_cable = self._number[spread.member] >= 0
        spread = take_rows(spread, is_on_cable)
        is_projected = typed.projected[model.members.is_bar[typed.member]][is_on_cable]
        cable = self._number[spread.member]
        per_typed_length = np.where(is_projected, 1.0, self._lengths[cable] / self._spans[cable])
        spread = spread._replace(intensity=spread.intensity * per_typed_length[:, None, None])
        self._spread = _in_even_steps(spread)

        points = point_loads(geometry, on_bars=True)
        points = take_rows(points, self._number[points.member] >= 0)
        self._points = concatenated(points, _moments_of_steps(spread))

    def catenaries(self, factors: Floats) -> Catenaries:
        """Under the load cases times these factors."""
        count = len(self.members)
        spread = self._spread
        spread_cable = self._number[spread.member]
        shares = spread.span / self._spans[spread_cable, None]
        on_whole_cable = (factors[spread.case] * self._spans[spread_cable])[:, None] * spread.intensity[:, 0]

        points = self._points
        point_cable = self._number[points.member]
        at = points.at / self._spans[point_cable]
        forces = factors[points.case, None] * points.values[:, :3]

        cuts = np.append(shares, at)
        pieces = Pieces(np.ones(count), np.append(spread_cable.repeat(2), point_cable), cuts)
        loads = _covering(pieces, spread_cable, shares, on_whole_cable) + self._weights(factors)[pieces.member]
        loads *= pieces.length[:, None]
        is_inside = at < 1
        at_starts = sum_by(pieces.at(point_cable, at)[is_inside], forces[is_inside], len(loads))
        return Catenaries(
            length=self._lengths,
            EA=self._model.members.EA[self.members],
            free_strain=self._free_strains(factors),
            total_load=sum_by(pieces.member, loads, count) + sum_by(point_cable, forces, count),
            cable=pieces.member,
            start=pieces.start,
            extent=pieces.length,
            load=loads,
            load_before=_running_sums(pieces, loads + at_starts) - loads,
        )

    def _weights(self, factors: Floats) -> Floats:
        """(cables, 3)."""
        model = self._model
        weights = np.zeros((len(self.members), 3))
        factor = factors @ model.loads.self_weight
        if factor:
            weights[:, model.up] = -factor * model.members.weight[self.members] * self._lengths
        return weights

    def _free_strains(self, factors: Floats) -> Floats:
        strains = self._model.loads.strains
        rows = np.flatnonzero(self._number[strains.member] >= 0)
        cable = self._number[strains.member[rows]]
        of_heat = (strains.elongation[rows] - strains.misfit[rows]) / self._spans[cable]
        each = of_heat + strains.misfit[rows] / self._lengths[cable]
        return sum_by(cable, factors[strains.case[rows]] * each, len(self.members))


def _varies(spread: Spread) -> Bools:
    return np.asarray((spread.intensity[:, 0] != spread.intensity[:, 1]).any(axis=1))


def _in_even_steps(spread: Spread) -> Spread:
    """Each load that varies becomes `STEPS` even ones, with the same total."""
    counts = np.where(_varies(spread), STEPS, 1)
    row, step = ranks_within(counts)
    shares = np.column_stack([step, step + 1]) / counts[row, None]
    span = (1 - shares) * spread.span[row, :1] + shares * spread.span[row, 1:]
    first, last = spread.intensity[row].swapaxes(0, 1)
    mean = first + (last - first) * shares.mean(axis=1, keepdims=True)
    return Spread(spread.case[row], spread.member[row], span, np.stack([mean, mean], axis=1))


def _moments_of_steps(spread: Spread) -> Concentrated:
    """Two small opposite forces, at the ends of each load that varies, give its steps the moment that they lack."""
    spread = take_rows(spread, _varies(spread))
    force = np.diff(spread.intensity, axis=1)[:, 0] * np.diff(spread.span) / (12 * STEPS**2)
    values = np.zeros((2 * len(force), 6))
    values[:, :3] = np.stack([-force, force], axis=1).reshape(-1, 3)
    return Concentrated(spread.case.repeat(2), spread.member.repeat(2), spread.span.ravel(), values)


def _covering(pieces: Pieces, cables: Ints, shares: Floats, values: Floats) -> Floats:
    """(pieces, 3): the sum of the `values` whose (rows, 2) `shares` of these cables cover each piece."""
    first = pieces.at(cables, shares[:, 0])
    after = np.where(shares[:, 1] < 1, pieces.at(cables, shares[:, 1]), pieces.last[cables] + 1)
    row, piece = numbers_in_ranges(first, after)
    return sum_by(piece, values[row], len(pieces.member))


def _running_sums(pieces: Pieces, values: Floats) -> Floats:
    """Along each cable. One sum through all of them would leave the round-off of a heavy cable on a weightless one."""
    sums = values.copy()
    rank = np.arange(len(values)) - pieces.first[pieces.member]
    for place in range(1, rank.max(initial=0) + 1):
        rows = np.flatnonzero(rank == place)
        sums[rows] += sums[rows - 1]
    return sums

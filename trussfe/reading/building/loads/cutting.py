"""Cuts the loads on runs of members into ordinary loads on each member. Exact numbers take the same way.

A distance `x` is from the start of a member. On a rigid arm it is below zero or beyond the member's length, and the
load there acts on the arm's node.
"""

from dataclasses import replace

import numpy as np

from trussfe.model import (
    POSITION_ROUND_OFF,
    Bools,
    DistributedLoads,
    Floats,
    Ints,
    Members,
    PointLoads,
    SelfStrains,
    local_axes,
)
from trussfe.reading.building.loads.columns import LoadColumns
from trussfe.reading.building.loads.runs import LoadRuns

_ALIKE = 0.99  # the cosine of 8 degrees, between directions that are meant to be one


class RunCutter:
    """Each method takes loads that are measured along their runs, and the `rows` of the table that they are from."""

    def __init__(self, columns: LoadColumns, runs: LoadRuns, members: Members) -> None:
        self.columns = columns
        self.runs = runs
        self.members = members
        self.geometry = geometry = columns.geometry
        self.is_on_run = runs.member >= 0
        self.lengths = geometry.lengths[runs.member]
        self.arms = runs.arm_lengths(geometry)
        self.starts, self.totals = runs.distances(geometry)
        self.signs = self._axis_signs()
        self._on_arms: list[tuple[Ints, Floats, Floats]] = []  # rows, x, and six values in global axes

    def points(self, loads: PointLoads, rows: Ints) -> PointLoads:
        """One that stands at a joint acts on the member that the run reaches first."""
        is_on_run = self.is_on_run[rows]
        past_start = (loads.at - self.starts[rows]) / self.totals[rows]
        past_end = past_start - (self.lengths[rows] + self.arms[rows].sum(axis=1)) / self.totals[rows]
        is_here = ((past_start > POSITION_ROUND_OFF) | (self.starts[rows] == 0)) & (past_end <= POSITION_ROUND_OFF)
        x = np.where(is_on_run, self._on_member(loads.at, rows), loads.at)
        values = loads.values * np.tile(self._signs_of(loads.local, rows), 2)

        is_on_arm = is_on_run & is_here & ((x < 0) | (x > self.lengths[rows]))
        if is_on_arm.any():
            self._put_on_arms(rows[is_on_arm], x[is_on_arm], values[is_on_arm], loads.local[is_on_arm])
        kept = ~is_on_run | (is_here & ~is_on_arm)
        return PointLoads(loads.case[kept], loads.member[kept], x[kept], values[kept], loads.local[kept])

    def distributed(self, loads: DistributedLoads, rows: Ints, are_moments: bool) -> DistributedLoads:
        is_on_run = self.is_on_run[rows]
        span = np.column_stack([self._on_member(distances, rows) for distances in loads.span.T])
        intensity = loads.intensity * self._signs_of(loads.local, rows)[:, None]
        is_reversed = self.runs.is_reversed[rows]
        span[is_reversed] = span[is_reversed, ::-1]
        intensity[is_reversed] = intensity[is_reversed, ::-1]
        whole = replace(loads, span=span, intensity=intensity)

        lengths = self.lengths[rows]
        start_arm, end_arm = self.arms[rows].T
        if self.geometry.offsets is not None:
            for low, high in (-start_arm, 0 * lengths), (lengths, lengths + end_arm):
                part = _between(whole, low, high)
                self._spread_on_arms(part, rows, is_on_run & (part.span[:, 1] > part.span[:, 0]), are_moments)
        part = _between(whole, np.maximum(-start_arm, 0 * lengths), np.minimum(lengths + end_arm, lengths))
        kept = ~is_on_run | (np.diff(part.span)[:, 0] / self.totals[rows] > POSITION_ROUND_OFF)
        return DistributedLoads(
            case=loads.case[kept],
            member=loads.member[kept],
            span=np.where(is_on_run[:, None], part.span, loads.span)[kept],
            intensity=np.where(is_on_run[:, None, None], part.intensity, loads.intensity)[kept],
            local=loads.local[kept],
            projected=loads.projected[kept],
        )

    def strains(self, loads: SelfStrains, rows: Ints) -> SelfStrains:
        """Every member is heated alike, and they share a misfit by their lengths."""
        shares = np.ones(len(self.lengths), self.lengths.dtype)
        for run in self.runs.rows:
            shares[run] = self.lengths[run] / self.lengths[run].sum()
        misfit = loads.misfit * shares[rows]
        across = self.signs[rows, 1:]
        return replace(
            loads,
            elongation=loads.elongation - loads.misfit + misfit,
            gradient=loads.gradient * across,
            heating=np.column_stack([loads.heating[:, 0], loads.heating[:, 1:] * across]),
            misfit=misfit,
        )

    def on_arms(self) -> tuple[Ints, Ints, Floats]:
        """What the loads so far put on nodes through arms: the row of each, its node, and its six values."""
        if not self._on_arms or self.geometry.offsets is None:
            return np.zeros(0, int), np.zeros(0, int), np.zeros((0, 6), int)
        rows, x, values = map(np.concatenate, zip(*self._on_arms, strict=True))
        member = self.runs.member[rows]
        side = np.where(x > self.lengths[rows] / 2, 1, 0)
        from_end = x - side * self.lengths[rows]
        levers = self.geometry.offsets[member, side] + from_end[:, None] * self.geometry.directions(member)
        values[:, 3:] += np.cross(levers, values[:, :3])
        return rows, self.geometry.ends[member, side], values

    def _on_member(self, distances: Floats, rows: Ints) -> Floats:
        """From distances along the runs to `x`. One that is at an end but for round-off is put there."""
        lengths = self.lengths[rows]
        start_arm, end_arm = self.arms[rows].T
        beyond_node = distances - self.starts[rows]
        x = np.where(self.runs.is_reversed[rows], lengths + end_arm - beyond_node, beyond_node - start_arm)
        for end in 0 * lengths, lengths:
            gaps = (x - end) / self.totals[rows]
            x = np.where((gaps <= POSITION_ROUND_OFF) & (gaps >= -POSITION_ROUND_OFF), end, x)
        return x

    def _signs_of(self, is_local: Bools, rows: Ints) -> Ints:
        return np.where(is_local[:, None], self.signs[rows], 1)

    def _axis_signs(self) -> Ints:
        """(rows, 3): whether each local axis of a member points with that of its run, or against it."""
        along = np.where(self.runs.is_reversed, -1, 1)
        across = along.copy()  # in a plane, y is always a quarter turn from x
        if self.geometry.dimension == 3:
            is_local = self.columns.local | self.columns.acting(["dT_dy", "dT_dz"])
            for run in self.runs.rows:
                if is_local[run[0]]:
                    across[run] = self._signs_of_y(run, along[run])
        return np.column_stack([along, across, along * across])

    def _signs_of_y(self, run: Ints, along: Ints) -> Ints:
        """In space. Members in line share one local y, which is that of the first if it were drawn with the run."""
        member = self.runs.member[run]
        directions = self.geometry.directions(member)
        with_run = directions * along[:, None]
        own_y = self._axes(member, directions)[:, 1]
        signs = np.where((own_y * self._axes(member, with_run)[:, 1]).sum(axis=1) < -_ALIKE, -1, 1)
        for number in range(1, len(run)):
            if with_run[number] @ with_run[number - 1] < _ALIKE:
                continue
            cosine = signs[number - 1] * own_y[number - 1] @ own_y[number]
            signs[number] = 1 if cosine > 0 else -1
            if cosine**2 < _ALIKE**2:
                before, after = (self.members.ids[each] for each in member[number - 1 : number + 1])
                self.columns.report.error(
                    self.columns.table.place("between", int(run[0])),
                    f"members {before} and {after} are turned differently, so this run has no one local y; "
                    "use global axes, or give each of them its own row",
                )
        return signs

    def _axes(self, member: Ints, directions: Floats) -> Floats:
        return local_axes(self.members, member, directions, self.geometry.dimension, self.geometry.up or 0)

    def _spread_on_arms(self, loads: DistributedLoads, rows: Ints, chosen: Bools, are_moments: bool) -> None:
        """Each is two triangles, and each of those acts at its centroid."""
        rows = rows[chosen]
        start, end = loads.span[chosen].T
        directions = self.geometry.directions(self.runs.member[rows])
        seen = np.where(loads.projected[chosen, None], np.sqrt((1 - directions**2).clip(0)), 1)
        for side, x in enumerate([(2 * start + end) / 3, (start + 2 * end) / 3]):
            values = np.zeros((len(rows), 2, 3))
            values[:, int(are_moments)] = loads.intensity[chosen, side] * seen * (end - start)[:, None] / 2
            self._put_on_arms(rows, x, values.reshape(-1, 6), loads.local[chosen])

    def _put_on_arms(self, rows: Ints, x: Floats, values: Floats, is_local: Bools) -> None:
        member = self.runs.member[rows]
        turned = values.reshape(-1, 2, 3) @ self._axes(member, self.geometry.directions(member))
        self._on_arms.append((rows, x, np.where(is_local[:, None], turned.reshape(-1, 6), values)))


def _between(loads: DistributedLoads, low: Floats, high: Floats) -> DistributedLoads:
    """The part of each load between these distances. Where it has none, its span has no length, or is backwards."""
    start, end = loads.span.T
    span = np.column_stack([np.maximum(start, low), np.minimum(end, high)])
    shares = (span - start[:, None]) / (end - start)[:, None]
    first = loads.intensity[:, :1]
    last = loads.intensity[:, 1:]
    return replace(loads, span=span, intensity=first + (last - first) * shares[:, :, None])

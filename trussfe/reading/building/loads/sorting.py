"""Sorts the rows of loads into the model's tables, by what they act on. Exact numbers take the same way."""

from collections.abc import Sequence

import numpy as np

from trussfe.model import (
    FORCES,
    POSITION_ROUND_OFF,
    DistributedLoads,
    Floats,
    Ints,
    Members,
    NodeLoads,
    PointLoads,
    SelfStrains,
)
from trussfe.model.arrays import is_known
from trussfe.numerics.arrays import sum_by
from trussfe.reading.building.loads.columns import (
    END_INTENSITIES,
    END_MOMENTS,
    HEATING,
    INTENSITIES,
    MISFITS,
    MOMENTS,
    LoadColumns,
)
from trussfe.reading.tables.raw import JoinedPlaces
from trussfe.reading.tables.report import quoted


class LoadSorter:
    def __init__(self, columns: LoadColumns, members: Members) -> None:
        self.columns = columns
        self.members = members
        self.table = columns.table
        self.lengths = columns.geometry.lengths
        self.row_lengths = columns.lengths(columns.geometry)  # of each row's member, or of its run
        self.cutter = None
        if columns.runs is not None and columns.runs.rows:
            from trussfe.reading.building.loads.cutting import RunCutter

            self.cutter = RunCutter(columns, columns.runs, members)

    def forces(self) -> NodeLoads:
        """On nodes. Ask for them last, since the loads on a run add those that lie on its rigid arms."""
        if self.cutter is None:
            return self.on_nodes(FORCES)
        columns = self.columns
        typed = columns.on_nodes(FORCES)
        arm_rows, roots, values = self.cutter.on_arms()
        rows = np.append(typed, arm_rows)
        return NodeLoads(
            case=columns.case[rows],
            node=np.append(columns.node[typed], roots),
            values=np.vstack([self.stacked(FORCES, typed), values]),
            places=JoinedPlaces(self.table.places.parts, rows),
        )

    def on_nodes(self, names: Sequence[str]) -> NodeLoads:
        """The forces or the settlements, by the names of their six columns."""
        columns = self.columns
        rows = columns.on_nodes(names)
        places = JoinedPlaces(self.table.places.parts, rows)
        return NodeLoads(columns.case[rows], columns.node[rows], self.stacked(names, rows), places)

    def distributed(self) -> DistributedLoads:
        return self._per_length(INTENSITIES, END_INTENSITIES)

    def distributed_moments(self) -> DistributedLoads | None:
        if not self.columns.acting(MOMENTS + END_MOMENTS).any():
            return None
        return self._per_length(MOMENTS, END_MOMENTS)

    def _per_length(self, names: tuple[str, ...], end_names: tuple[str, ...]) -> DistributedLoads:
        columns = self.columns
        rows = columns.on_members(names + end_names)
        member = columns.member[rows]
        start = self.positions("from", rows, 0.0)
        stop = self.positions("to", rows, self.row_lengths[rows])
        columns.report.error_rows(
            start >= stop,
            lambda index: self.table.places[int(rows[index])],
            lambda index: f"this load runs from {start[index]:g} to {stop[index]:g}; 'from' must be less than 'to'",
        )
        intensity = self.stacked(names, rows)[:, None].repeat(2, axis=1)
        if not columns.numbers.keys().isdisjoint(end_names):
            at_end = self.stacked(end_names, rows, np.nan)
            np.copyto(intensity[:, 1], at_end, where=is_known(at_end))
        span = np.column_stack([start, stop])
        loads = DistributedLoads(
            columns.case[rows], member, span, intensity, columns.local[rows], columns.projected[rows]
        )
        return self.cutter.distributed(loads, rows, are_moments=names == MOMENTS) if self.cutter else loads

    def points(self) -> PointLoads:
        columns = self.columns
        rows = columns.on_members(FORCES)
        at = self.positions("at", rows, 0.0)
        loads = PointLoads(
            columns.case[rows], columns.member[rows], at, self.stacked(FORCES, rows), columns.local[rows]
        )
        return self.cutter.points(loads, rows) if self.cutter else loads

    def strains(self) -> SelfStrains:
        columns = self.columns
        rows = columns.on_members(HEATING + MISFITS)
        member = columns.member[rows]
        heating = self.stacked(HEATING, rows)
        too_long, too_short = self.stacked(MISFITS, rows).T
        misfit = too_long - too_short
        alpha = self.members.properties["alpha"][member]
        alpha = np.where(is_known(alpha), alpha, 0)
        thermal = alpha[:, None] * heating
        elongation = thermal[:, 0] * self.lengths[member] + misfit
        loads = SelfStrains(columns.case[rows], member, elongation, thermal[:, 1:], alpha, heating, misfit)
        return self.cutter.strains(loads, rows) if self.cutter else loads

    def self_weight(self) -> Floats:
        """The factor on the members' weight in each case."""
        columns = self.columns
        case_count = len(columns.cases.names)
        if "self_weight" not in columns.numbers:
            return np.zeros(case_count)
        rows = np.flatnonzero(columns.acting(["self_weight"]))
        return sum_by(columns.case[rows], self.stacked(["self_weight"], rows)[:, 0], case_count)

    def stacked(self, names: Sequence[str], rows: Ints, blank: float = 0.0) -> Floats:
        """(rows, names): the numbers in those cells, and `blank` in the empty ones."""
        stack = self.blanks(len(rows), len(names), blank)
        if not len(rows):
            return stack
        for index, name in enumerate(names):
            if name in self.columns.numbers:
                numbers = self.columns.numbers[name][rows]
                np.copyto(stack[:, index], numbers, where=is_known(numbers))
        return stack

    def blanks(self, rows: int, columns: int, blank: float) -> Floats:
        return np.full((rows, columns), blank)

    def positions(self, name: str, rows: Ints, blank: Floats | float) -> Floats:
        """The distances from the members' starts in this column, and `blank` in its empty cells."""
        if name not in self.columns.numbers:
            return np.full(len(rows), blank)
        member = self.columns.member[rows]
        lengths = self.row_lengths[rows]
        positions = self.columns.numbers[name][rows]

        def place(index: int) -> str:
            return self.table.place(name, int(rows[index]))

        def problem(index: int) -> str:
            row = int(rows[index])
            loaded = (
                "the run" if self.table.given("between")[row] else f"member {quoted(self.members.ids[member[index]])}"
            )
            return (
                f"{name} is {self.table.text(name, row)}, which is outside {loaded}; give a distance from 0 to its "
                f"length, {lengths[index]:.12g}"
            )

        outside = (positions < -POSITION_ROUND_OFF * lengths) | (positions > (1 + POSITION_ROUND_OFF) * lengths)
        self.columns.report.error_rows(outside, place, problem)
        positions = np.where(outside, np.nan, np.clip(positions, 0, lengths))
        return np.where(self.table.given(name)[rows], positions, blank)

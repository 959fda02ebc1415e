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
from trussfe.reading.building.loads.columns import END_INTENSITIES, HEATING, INTENSITIES, MISFITS, LoadColumns
from trussfe.reading.tables.raw import JoinedPlaces
from trussfe.reading.tables.report import quoted


class LoadSorter:
    def __init__(self, columns: LoadColumns, members: Members) -> None:
        self.columns = columns
        self.members = members
        self.table = columns.table
        self.lengths = columns.geometry.lengths

    def on_nodes(self, names: Sequence[str]) -> NodeLoads:
        """The forces or the settlements, by the names of their six columns."""
        columns = self.columns
        rows = columns.on_nodes(names)
        places = JoinedPlaces(self.table.places.parts, rows)
        return NodeLoads(columns.case[rows], columns.node[rows], self.stacked(names, rows), places)

    def distributed(self) -> DistributedLoads:
        columns = self.columns
        rows = columns.on_members(INTENSITIES + END_INTENSITIES)
        member = columns.member[rows]
        start = self.positions("from", rows, 0.0)
        stop = self.positions("to", rows, self.lengths[member])
        columns.report.error_rows(
            start >= stop,
            lambda index: self.table.places[int(rows[index])],
            lambda index: f"this load runs from {start[index]:g} to {stop[index]:g}; 'from' must be less than 'to'",
        )
        intensity = self.stacked(INTENSITIES, rows)[:, None].repeat(2, axis=1)
        if not columns.numbers.keys().isdisjoint(END_INTENSITIES):
            at_end = self.stacked(END_INTENSITIES, rows, np.nan)
            np.copyto(intensity[:, 1], at_end, where=is_known(at_end))
        span = np.column_stack([start, stop])
        return DistributedLoads(
            columns.case[rows], member, span, intensity, columns.local[rows], columns.projected[rows]
        )

    def points(self) -> PointLoads:
        columns = self.columns
        rows = columns.on_members(FORCES)
        at = self.positions("at", rows, 0.0)
        return PointLoads(columns.case[rows], columns.member[rows], at, self.stacked(FORCES, rows), columns.local[rows])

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
        return SelfStrains(columns.case[rows], member, elongation, thermal[:, 1:], alpha, heating, misfit)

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
        lengths = self.lengths[member]
        positions = self.columns.numbers[name][rows]

        def place(index: int) -> str:
            return self.table.place(name, int(rows[index]))

        def problem(index: int) -> str:
            return (
                f"{name} is {self.table.text(name, int(rows[index]))}, which is outside member "
                f"{quoted(self.members.ids[member[index]])}; give a distance from 0 to its length, "
                f"{lengths[index]:.12g}"
            )

        outside = (positions < -POSITION_ROUND_OFF * lengths) | (positions > (1 + POSITION_ROUND_OFF) * lengths)
        self.columns.report.error_rows(outside, place, problem)
        positions = np.where(outside, np.nan, np.clip(positions, 0, lengths))
        return np.where(self.table.given(name)[rows], positions, blank)

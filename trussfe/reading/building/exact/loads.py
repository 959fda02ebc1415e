"""The exact loads, sorted by the same reader as the floats."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trussfe.model import DOFS, FORCES, POSITION_ROUND_OFF, Floats, Ints, Loads, Members
from trussfe.reading.building.build import Reading
from trussfe.reading.building.exact.values import ExactValues
from trussfe.reading.building.geometry import Geometry
from trussfe.reading.building.ids import Ids
from trussfe.reading.building.loads.cases import SWAYS
from trussfe.reading.building.loads.reader import LoadReader
from trussfe.reading.building.loads.sway import with_sway


class ExactLoadReader(LoadReader):
    def __init__(self, reading: Reading, geometry: Geometry, members: Members, values: ExactValues) -> None:
        vars(self).update(vars(reading.loads))  # which row acts on what, and which of its cells are not 0
        self.reading, self.geometry, self.members, self.field = reading, geometry, members, values.field
        self.exact_values, self.sound = values, False  # the checks have been made
        self.numbers = {name: values.column(self.table, name, geometry.lengths[self.member]) for name in self.numbers}
        if "magnitude" in self.numbers and geometry.dimension < 3:
            magnitude, angle, fx, fy = self._stacked(["magnitude", "angle", "fx", "fy"], np.arange(self.table.size)).T
            self.numbers.update(fx=fx + magnitude * np.cos(angle), fy=fy + magnitude * np.sin(angle))

    def loads(self) -> Loads:
        floats, count = self.reading.model.loads, len(self.cases.names)
        factors = self._factors(floats.combinations)
        loads = replace(
            floats,
            cases=self.cases.names,
            forces=self._on_nodes(FORCES),
            settlements=self._on_nodes(DOFS),
            distributed=self._distributed(),
            points=self._points(),
            strains=self._strains(),
            self_weight=self.field.array(self._self_weight()),
            mass_factors=np.zeros(count),
            factors=factors[:, :count],
        )
        for start, end in loads.distributed.span:
            self.field.assume_sign(end - start)
        return with_sway(loads, factors[:, count:], self.members, self.geometry)

    def _factors(self, names: list[str]) -> Floats:
        """On each case, and then the shares of sway."""
        table, terms = self.reading.tables["combinations"], Ids(self.cases.noun, self.cases.cells, SWAYS)
        factors: Floats = self.field.zeros(len(names), len(terms.names))
        for row, term in enumerate(terms.resolve(table, "case", self.report).tolist() if table.size else ()):
            if (name := table.text("id", row)) in names:  # one with a moving case is not among them
                factors[names.index(name), term] = self.exact_values.cell(table, "factor", row)
        return factors

    def _stacked(self, names: Sequence[str], rows: Ints, blank: float = 0.0) -> Floats:
        stack = np.full((len(rows), len(names)), self.field.number(blank), dtype=object)
        for index, name in enumerate(names):
            if name in self.numbers:
                numbers = self.numbers[name][rows]
                np.copyto(stack[:, index], numbers, where=numbers == numbers)
        return stack

    def _position(self, name: str, rows: Ints, blank: Floats | float) -> Floats:
        lengths = self.geometry.lengths[self.member[rows]]
        positions: Floats = self.field.array(
            np.where(self.table.given(name)[rows], self._stacked([name], rows)[:, 0], blank)
        )
        for index, length in enumerate(lengths):
            if not POSITION_ROUND_OFF < positions[index] / length < 1 - POSITION_ROUND_OFF:
                positions[index] = length if 2 * positions[index] > length else self.field.zero
            self.field.assume_sign(positions[index])
            self.field.assume_sign(length - positions[index])
        return positions

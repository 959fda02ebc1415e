"""The exact values that each view may have to write."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from trussfe.analysis.exact.system import ExactSystem
from trussfe.model import DOFS, FORCES, Floats
from trussfe.output.figures.formula_labels import FormulaLabels
from trussfe.results.exact.diagrams import ExactDiagrams
from trussfe.results.exact.response import ExactResponse
from trussfe.results.tables import numbers


class Formulas:
    """An exact model, and its response if it has been solved. Use it within a `time_limit`."""

    def __init__(self, system: ExactSystem, response: ExactResponse | None = None) -> None:
        self.model = system.model
        self.field = system.field
        self._response = response

    def labels(self, values: Iterable[Any] = ()) -> FormulaLabels:
        return FormulaLabels(self.field, values)

    def of_model(self, case: int | None) -> FormulaLabels:
        """Its dimensions and springs, and the loads of the case."""
        values = [*self._dimensions(), *self.model.supports.springs.flat]
        if case is not None:
            values += self.loads(self.model.cases[case].factors)
        return self.labels(values)

    def of_forces(self, case: int) -> FormulaLabels:
        """The reactions and the forces in the bars."""
        assert self._response is not None
        reactions = self._response.table("reactions", case)
        values = [value for heading in reactions.columns for value in numbers(reactions, heading)]
        return self.labels([*values, *self._bar_forces(case)])

    def of_diagram(self, case: int, name: str) -> FormulaLabels:
        assert self._response is not None
        values = self._bar_forces(case) if name == "N" else []
        for beam in range(len(self._response.beam_ids)):
            values += self._along_member(self._response.diagrams(case), name, beam)
        return self.labels(values)

    def _along_member(self, diagrams: ExactDiagrams, name: str, beam: int) -> list[Any]:
        """At both ends of each piece, and the extremes. Nothing if the symbols decide the order of its loads."""
        own = diagrams.pieces.member == beam
        if not all(length.sign() for length in diagrams.pieces.length[own]):
            return []
        polynomials = self.field.array(diagrams.lines.polynomial(name)[:, own]) / self.model.units.size(name)
        extremes = diagrams.extremes(name, beam)
        return [*polynomials[0], *polynomials.sum(axis=0), extremes.min, extremes.max]

    def _bar_forces(self, case: int) -> list[Any]:
        assert self._response is not None
        return list(numbers(self._response.table("forces", case), ("N",)))

    def _dimensions(self) -> Iterator[Any]:
        """Along each axis: from node to node, from support to support, and overall."""
        joined = np.unique(self.model.members.ends)
        for coordinates in self.model.nodes.coordinates.T:
            stations = sorted(set(coordinates[joined]))
            ends = [stations[0], stations[-1]]
            supported = sorted({*ends, *coordinates[self.model.supports.node]})
            for ticks in stations, supported, ends:
                yield from (end - start for start, end in pairwise(ticks))

    def loads(self, factors: Floats) -> list[Any]:
        """Added up as they are drawn, and in the units that are shown."""
        loads = self.model.loads
        size = self.model.units.size
        forces = loads.forces
        points = loads.points
        settlements = loads.settlements
        strains = loads.strains
        force_sizes = [size(name) for name in FORCES]
        per_length = []
        for spread in filter(None, (loads.distributed, loads.distributed_moments)):
            stretches = [spread.projected, spread.member, spread.local, *spread.span.T]
            per_length += _sums(stretches, spread.intensity, factors[spread.case])
        return [
            loads.self_weight @ factors,
            *_sums([forces.node], forces.values / force_sizes, factors[forces.case]),
            *_sums([points.member, points.at, points.local], points.values / force_sizes, factors[points.case]),
            *per_length,
            *_sums([settlements.node], settlements.values / [size(dof) for dof in DOFS], factors[settlements.case]),
            *_sums([strains.member], strains.heating, factors[strains.case]),
            *_sums([strains.member], strains.misfit / size("elongation"), factors[strains.case]),
        ]


def _sums(keys: Sequence[Any], values: Floats, factors: Floats) -> list[Any]:
    """Every component of the sums of the factored rows that agree in all the `keys`."""
    sums: dict[tuple[Any, ...], Any] = {}
    for key, row, factor in zip(zip(*keys, strict=True), values, factors, strict=True):
        sums[key] = sums.get(key, 0) + np.ravel(row) * factor
    return [value for total in sums.values() for value in total]

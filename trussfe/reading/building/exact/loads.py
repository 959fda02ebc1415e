"""The exact loads, sorted in the same way as the floats."""

from dataclasses import replace

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import DOFS, FORCES, POSITION_ROUND_OFF, Floats, Ints, Loads, Members
from trussfe.model.arrays import is_known
from trussfe.numerics.exact.field import Field
from trussfe.numerics.exact.time_limit import way_to_numbers
from trussfe.reading.building.build import Reading
from trussfe.reading.building.exact.values import ExactValues
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import Ids
from trussfe.reading.building.loads.cases import SWAYS
from trussfe.reading.building.loads.columns import LoadColumns
from trussfe.reading.building.loads.sorting import LoadSorter
from trussfe.reading.building.loads.sway import with_sway


def exact_loads(reading: Reading, geometry: InputGeometry, members: Members, values: ExactValues) -> Loads:
    """The floats have been checked, and they decide which row acts on what, and which of its cells are not 0."""
    floats = reading.model.loads
    if floats.surfaces:
        remedy = way_to_numbers(reading.model.unvalued)
        raise ModelError(
            f"{floats.surfaces[0].place}: there is no exact answer with a surface load; write it as loads on the "
            f"members with `convert --expand`, or {remedy}"
        )
    field = values.field
    columns = replace(reading.loads, geometry=geometry, numbers=_numbers(reading.loads, geometry, values))
    sorter = _ExactSorter(columns, members, field)
    case_count = len(columns.cases.names)
    factors, sways = np.hsplit(_factors(reading, values), [case_count])
    loads = replace(
        floats,
        cases=columns.cases.names,
        forces=sorter.on_nodes(FORCES),
        settlements=sorter.on_nodes(DOFS),
        distributed=sorter.distributed(),
        distributed_moments=sorter.distributed_moments(),
        points=sorter.points(),
        strains=sorter.strains(),
        self_weight=field.array(sorter.self_weight()),
        mass_factors=np.zeros(case_count),
        factors=factors,
    )
    _assume_on_their_members(loads, geometry.lengths, field)
    loads = with_sway(loads, sways, reading.model.load_code, members, geometry)
    if loads.cases != floats.cases:
        problem = "there is no exact answer where a moving or a seismic case is combined with sway"
        raise ModelError(f"{reading.combinations.parts[-1].lines[0]}: {problem}; remove sway from load_code")
    return loads


def _assume_on_their_members(loads: Loads, lengths: Floats, field: Field) -> None:
    """The samples decide which member of a run a load is on."""
    for spread in filter(None, (loads.distributed, loads.distributed_moments)):
        for (start, end), length in zip(spread.span, lengths[spread.member], strict=True):
            for distance in start, end - start, length - end:
                field.assume_sign(distance)
    for at, length in zip(loads.points.at, lengths[loads.points.member], strict=True):
        field.assume_sign(at)
        field.assume_sign(length - at)


def _numbers(floats: LoadColumns, geometry: InputGeometry, values: ExactValues) -> dict[str, Floats]:
    """As `LoadColumns.numbers`."""
    lengths = floats.lengths(geometry)
    numbers = {name: values.column(floats.table, name, lengths) for name in floats.numbers}

    def filled(name: str) -> Floats:
        column = numbers.get(name, np.full(floats.table.size, np.nan))
        return np.where(is_known(column), column, values.field.zeros(floats.table.size))

    if "magnitude" in numbers and geometry.dimension < 3:
        magnitude = filled("magnitude")
        angle = filled("angle")
        numbers["fx"] = filled("fx") + magnitude * np.cos(angle)
        numbers["fy"] = filled("fy") + magnitude * np.sin(angle)
    return numbers


def _factors(reading: Reading, values: ExactValues) -> Floats:
    """For each combination that stands still: its factor on each case, and then its shares of sway."""
    names = reading.model.loads.combinations
    table = reading.combinations
    cases = reading.loads.cases
    terms = Ids(cases.noun, cases.cells, SWAYS)
    factors = values.field.zeros(len(names), len(terms.names))
    for row, term in enumerate(terms.rows(table.texts("case")).tolist()):
        name = table.text("id", row)
        if name in names:
            factors[names.index(name), term] = values.cell(table, "factor", row)
    return factors


class _ExactSorter(LoadSorter):
    def __init__(self, columns: LoadColumns, members: Members, field: Field) -> None:
        super().__init__(columns, members)
        self.field = field

    def blanks(self, rows: int, columns: int, blank: float) -> Floats:
        return np.full((rows, columns), self.field.number(blank), dtype=object)

    def positions(self, name: str, rows: Ints, blank: Floats | float) -> Floats:
        """One that is at an end but for round-off is put at that end. The others are assumed to stay inside."""
        field = self.field
        lengths = self.row_lengths[rows]
        typed = self.stacked([name], rows)[:, 0]
        positions = field.array(np.where(self.table.given(name)[rows], typed, blank))
        for index, length in enumerate(lengths):
            share = positions[index] / length
            if share <= POSITION_ROUND_OFF:
                positions[index] = field.zero
            elif share >= 1 - POSITION_ROUND_OFF:
                positions[index] = length
            field.assume_sign(positions[index])
            field.assume_sign(length - positions[index])
        return positions

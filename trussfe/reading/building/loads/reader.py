"""The loads, sorted by what they act on, and the combinations of their cases."""

import numpy as np

from trussfe.model import DOFS, Bools, Loads, Members, Supports
from trussfe.model.varying import Varying
from trussfe.reading.building.loads.cases import CombinationRows, read_mass_factors
from trussfe.reading.building.loads.checks import check_heating, check_rows, check_self_weight, check_settlements
from trussfe.reading.building.loads.columns import LoadColumns
from trussfe.reading.building.loads.sorting import LoadSorter
from trussfe.reading.building.loads.varying import combinations_with_varying, with_sway_of_all
from trussfe.reading.building.settings import Settings


def read_loads(
    columns: LoadColumns,
    combinations: CombinationRows,
    settings: Settings,
    members: Members,
    supports: Supports,
    has_normal: Bools,
    varying: Varying,
) -> tuple[Loads, Varying]:
    """The loads that stand still, and `varying` with the combinations that include one of its cases."""
    check_rows(columns, members)
    if len(members.cables):
        from trussfe.reading.building.loads.on_cables import check_cable_loads

        check_cable_loads(columns, members)
    has_loads = columns.table.size > 0
    standing, varying, varying_sways = combinations_with_varying(
        combinations, columns.cases, has_loads, varying, columns.geometry, columns.values
    )
    check_settlements(columns, supports, has_normal)
    sorter = LoadSorter(columns, members)
    distributed = sorter.distributed()
    distributed_moments = sorter.distributed_moments()
    points = sorter.points()
    check_heating(columns, members)
    self_weight = sorter.self_weight()
    check_self_weight(columns, members, self_weight)
    loads = Loads(
        cases=columns.cases.names,
        forces=sorter.forces(),
        settlements=sorter.on_nodes(DOFS),
        distributed=distributed,
        distributed_moments=distributed_moments,
        points=points,
        strains=sorter.strains(),
        self_weight=self_weight,
        mass_factors=read_mass_factors(settings, columns.cases, columns.values),
        combinations=standing.names,
        factors=standing.factors,
        variable_parts=frozenset(filter(None, combinations.without_dead.values())),
    )
    if "surface" in columns.typed.names or "spanning" in columns.typed.names:
        from trussfe.reading.building.loads.surfaces.rows import with_surface_loads

        loads = with_surface_loads(loads, columns, members)
    if not columns.report.problems:
        shares = np.vstack([standing.sways, varying_sways])
        loads, varying = with_sway_of_all(loads, varying, shares, combinations.code, members, columns.geometry)
    return loads, varying

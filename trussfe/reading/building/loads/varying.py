"""The combinations that include a moving or a seismic case."""

from dataclasses import replace

import numpy as np

from trussfe.model import Floats, LoadCode, Loads, Members
from trussfe.model.varying import Varying
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import Ids
from trussfe.reading.building.loads.cases import SWAYS, CombinationRows, Combinations, read_combinations
from trussfe.reading.building.loads.sway import with_sway
from trussfe.reading.tables.cells import from_texts
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, quoted
from trussfe.reading.values.numbers import Values


def combinations_with_varying(
    rows: CombinationRows, cases: Ids, has_loads: bool, varying: Varying, geometry: InputGeometry, values: Values
) -> tuple[Combinations, Varying, Floats]:
    """The combinations that stand still, `varying` with those that include one of its cases, and the sways of those."""
    table = rows.whole
    if not varying.cases:
        return read_combinations(table, cases, geometry, values), varying, np.zeros((0, 3))
    _check_names_differ(varying, cases, values.report)
    standing_cases = cases.names if has_loads else []  # an empty `default` cannot be named
    varying_cases = [name for name in varying.cases if name not in standing_cases]
    combinations = read_combinations(
        table, Ids(cases.noun, from_texts(standing_cases + varying_cases)), geometry, values
    )

    on_standing = np.zeros((len(combinations.names), len(cases.names)))
    on_standing[:, : len(standing_cases)] = combinations.factors[:, : len(standing_cases)]
    on_varying = np.zeros((len(combinations.names), len(varying.cases)))
    on_varying[:, : len(varying_cases)] = combinations.factors[:, len(standing_cases) :]
    combinations = combinations._replace(factors=on_standing)
    varies = np.asarray((np.abs(on_varying) > 0).any(axis=1))
    of_varying = combinations.where(varies)
    _refuse_sway(rows.typed, of_varying, values.report)
    varying = replace(
        varying,
        combinations=of_varying.names,
        static_factors=np.vstack([np.zeros((len(varying.cases), len(cases.names))), of_varying.factors]),
        factors=np.vstack([np.eye(len(varying.cases)), on_varying[varies]]),
        is_alone=not has_loads,
    )
    return combinations.where(~varies), varying, of_varying.sways


def with_sway_of_all(
    loads: Loads, varying: Varying, shares: Floats, code: LoadCode | None, members: Members, geometry: InputGeometry
) -> tuple[Loads, Varying]:
    """`shares` has a row for each combination of `loads` and then of `varying`. Only loads that stand still sway."""
    count = len(loads.combinations)
    if not shares[count:].any():
        return with_sway(loads, shares[:count], code, members, geometry), varying
    factors = np.vstack([loads.factors, varying.static_factors[len(varying.cases) :]])
    together = replace(loads, combinations=loads.combinations + varying.combinations, factors=factors)
    together = with_sway(together, shares, code, members, geometry)
    static_factors = np.pad(together.factors[count:], ((len(varying.cases), 0), (0, 0)))
    loads = replace(together, combinations=loads.combinations, factors=together.factors[:count])
    return loads, replace(varying, static_factors=static_factors)


def _check_names_differ(varying: Varying, cases: Ids, report: Report) -> None:
    rows = [("moving", load.case, load.place) for load in varying.moving]
    rows += [("seismic", earthquake.case, earthquake.place) for earthquake in varying.earthquakes]
    for kind, case, place in rows:
        name = varying.cases[case]
        if name in cases.names:
            remedy = "rename one of them, and add them up in a combination"
            report.error(place, f"{quoted(name)} is both a {kind} case and a load case; {remedy}")


def _refuse_sway(table: InputTable, of_varying: Combinations, report: Report) -> None:
    swaying = of_varying.where(np.asarray(of_varying.sways.any(axis=1))).names
    report.error_rows(
        np.isin(table.texts("id"), from_texts(swaying)) & np.isin(table.texts("case"), from_texts(SWAYS)),
        table.at("case"),
        lambda row: (
            f"{table.text('case', row)} cannot be combined with a moving or a seismic case; "
            "write the sideways loads as a load case"
        ),
    )

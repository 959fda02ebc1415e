"""The combinations that include a moving or a seismic case."""

from dataclasses import replace

import numpy as np

from trussfe.model.varying import Varying
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import Ids
from trussfe.reading.building.loads.cases import SWAYS, Combinations, read_combinations
from trussfe.reading.tables.cells import from_texts
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, quoted
from trussfe.reading.values.numbers import Values


def combinations_with_varying(
    table: InputTable, cases: Ids, has_loads: bool, varying: Varying, geometry: InputGeometry, values: Values
) -> tuple[Combinations, Varying]:
    """The combinations that stand still, and `varying` with those that include one of its cases."""
    if not varying.cases:
        return read_combinations(table, cases, geometry, values), varying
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
    _refuse_sway(table, of_varying, values.report)
    varying = replace(
        varying,
        combinations=of_varying.names,
        static_factors=np.vstack([np.zeros((len(varying.cases), len(cases.names))), of_varying.factors]),
        factors=np.vstack([np.eye(len(varying.cases)), on_varying[varies]]),
        is_alone=not has_loads,
    )
    return combinations.where(~varies), varying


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

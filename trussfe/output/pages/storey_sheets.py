"""The table of storeys."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.model import Floats
from trussfe.output.document.blocks import Block, Columns, Paragraph, Sheet, names
from trussfe.output.pages.layouts import labelled
from trussfe.results.results import Results
from trussfe.results.tables import Names

_HOW_TO_READ = [
    "The drift is the largest of any column. The weight and the shear are the loads above the storey's foot.",
    "The stability coefficient is weight x mean drift / (shear x height). Above 0.1, second order matters.",
]


def storey_blocks(results: Results, cases: Sequence[int]) -> Iterator[Block]:
    """A table for each case."""
    covered = results.of_storeys.covered(cases)
    for case in covered:
        _, *columns = storey_columns(results, [case])
        name = results.model.cases[case].name
        title = "Storeys" if name == "default" else f"Storeys in {name}"
        yield Sheet(title, [(header.replace("_", " "), column) for header, column in columns])
    if covered:
        yield Paragraph(_HOW_TO_READ)


def worst_storey_blocks(results: Results, cases: Sequence[int]) -> Iterator[Block]:
    """The largest value of each result in any of the cases. Each has a table, so that its cases' names have room."""
    covered = results.of_storeys.covered(cases)
    if not covered:
        yield Paragraph(["Storeys have no results in moving cases."])
        return
    case_names = [results.model.cases[case].name for case in covered]
    for header, values in _results(results, covered).items():
        worst = np.nan_to_num(np.abs(values), nan=-1).argmax(axis=0)
        name = header.replace("_", " ")
        columns = [*_places(results, 1), (name, values[worst, np.arange(len(worst))])]
        if len(covered) > 1:
            columns.append(("case", Names(case_names, worst)))
        yield Sheet(f"The largest {name} in each storey", columns)
    yield Paragraph(_HOW_TO_READ)


def storey_columns(results: Results, cases: Sequence[int]) -> Columns:
    """A row for each case, storey and level axis, from the top storey down."""
    found = results.of_storeys
    covered = found.covered(cases)
    rows = len(found.storeys.names) * len(found.axes)
    weights = np.array([found.values(case).weights[::-1] for case in covered]).repeat(len(found.axes))
    return [
        ("case", names([results.model.cases[case].name for case in covered], rows)),
        *_places(results, len(covered)),
        (labelled("weight", "fx", results.model.units), weights),
        *((header, values.ravel()) for header, values in _results(results, covered).items()),
    ]


def _places(results: Results, case_count: int) -> Columns:
    found = results.of_storeys
    storeys = found.storeys
    rows = np.tile(np.arange(len(storeys.names))[::-1].repeat(len(found.axes)), case_count)
    return [
        ("level", Names(storeys.names, rows)),
        ("direction", Names(["x", "y", "z"], np.resize(np.array(found.axes, dtype=int), len(rows)))),
        (labelled("height", "x", results.model.units), storeys.heights[rows]),
    ]


def _results(results: Results, cases: list[int]) -> dict[str, Floats]:
    """By header: (cases, rows)."""
    found = results.of_storeys
    units = results.model.units
    by_header = {
        labelled("drift", "storey_drift", units): [found.drifts(case) for case in cases],
        "drift_ratio": [found.drift_ratios(case) for case in cases],
        labelled("shear", "fx", units): [found.values(case).shears for case in cases],
        "stability_coefficient": [found.values(case).stability for case in cases],
    }
    return {header: np.array([values[::-1].ravel() for values in of_cases]) for header, of_cases in by_header.items()}

"""The sources of the results of storeys. There is one for each level axis, and each item is the head of a column."""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import Floats, Ints, Limit
from trussfe.results.positions import VaryingExtremes
from trussfe.results.response import Response
from trussfe.studies.limits.source import Source


def in_storeys(results: Response, limit: Limit) -> Iterator[Source]:
    found = results.of_storeys
    storeys = found.storeys
    if not storeys.names:
        raise ModelError(f"{limit.place}: the model has no columns, and so no storeys; limit `drift` instead")
    if limit.axis is not None and limit.axis not in found.axes:
        raise ModelError(f"{limit.place}: {limit.of} is horizontal, but {'xyz'[limit.axis]} is up; remove `direction`")
    columns = np.arange(len(storeys.storey)) if limit.of == "storey_drift" else storeys.first_columns
    if limit.nodes is not None:
        columns = columns[np.isin(storeys.storey[columns], storeys.level_of_node[limit.nodes])]
    for axis in found.axes:
        if limit.axis in (None, axis):
            yield _along(results, limit, columns, axis)


def _along(results: Response, limit: Limit, columns: Ints, axis: int) -> Source:
    found = results.of_storeys
    storeys = found.storeys
    rows = storeys.storey[columns]
    place = found.axes.index(axis)

    def bounds(case: int) -> tuple[Floats, Floats]:
        values = found.values(case)
        if limit.of == "storey_shear":
            return values.least_shears[rows, place], values.greatest_shears[rows, place]
        sizes = values.column_drifts[columns, place] if limit.of == "storey_drift" else values.stability[rows, place]
        return sizes, sizes

    def varying(case: int) -> VaryingExtremes:
        cases = results.model.cases
        if cases[case].kind.moves:
            raise ModelError(
                f"{limit.place}: storeys have no results in {cases.described([case])}; name only other cases under "
                "`case`, or limit `drift` instead"
            )
        return VaryingExtremes.at_points(*bounds(case), results.model)

    def values(cases: Ints) -> Floats:
        return np.array([bounds(case)[1] for case in cases.tolist()])

    nodes = storeys.nodes[columns]
    labels = [f"storey {storeys.names[row]}, along {'xyz'[axis]}" for row in rows.tolist()]
    return Source("node", nodes[:, 1], values, storeys.heights[rows], varying=varying, storeys=labels)

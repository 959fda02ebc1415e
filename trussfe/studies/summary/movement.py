"""The largest movement of any joint."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.results.envelope import Envelope, larger_side
from trussfe.results.peaks import first_greatest
from trussfe.results.results import Results


class Movement(NamedTuple):
    direction: str  # such as `uy`
    value: float
    node: str
    case: str


def largest_movement(results: Results, cases: Sequence[int]) -> Movement | None:
    """Along one of the global axes. None if no joint moves, or if the movements are unknown."""
    model = results.model
    found = []
    for column, direction in enumerate(model.dof_names[: results.system.translations]):
        envelope = Envelope()
        for block in results.blocks(model.cases.standing(cases)):
            envelope.include(block, results.displacements[block, :, column])
        for case in model.cases.varying(cases):
            envelope.include_varying(case, results.varying.table(case, "displacements")[direction,])
        side = larger_side(envelope.least, envelope.greatest)
        sizes = np.nan_to_num(np.abs(side.value))
        node = first_greatest(sizes)
        if sizes[node] > 0:
            name = model.cases[int(side.case[node])].name
            found.append(Movement(direction, float(side.value[node]), results.node_ids[node], name))
    return max(found, key=lambda movement: abs(movement.value), default=None)

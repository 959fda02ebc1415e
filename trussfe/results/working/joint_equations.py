"""The equations of the joints of a truss that the method of joints cannot solve."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.stability.verdict import Stability
from trussfe.model import Floats, Ints
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working


class JointEquations(NamedTuple):
    """In each joint's own axes: `coefficients` times the bar forces, plus any reaction and the load, is 0."""

    working: Working
    directions: Ints  # the working's column for each equation
    supported: Ints  # and for each reaction
    coefficients: Floats  # (columns, bars)
    loadings: list[WorkedLoading]
    cancelling: Floats | None  # for a mechanism, (columns,): a mix of the equations that has no unknown left


def is_pin_jointed(working: Working) -> bool:
    geometry = working.system.geometry
    return not len(geometry.beams) and not (working.ties | working.connectors).any() and not geometry.arms


def joint_equations(working: Working, cases: list[int], mechanism: Stability | None) -> JointEquations:
    is_translation = np.arange(len(working.columns)) % len(working.model.dofs) < working.model.dimension
    is_supported = working.held.copy()
    is_supported[working.sprung] = True
    cancelling = None
    if mechanism is not None:
        modes = [mode for mode in working.null_vectors(mechanism).T if (mode != 0).any()]
        cancelling = modes[0] if modes else None
    return JointEquations(
        working=working,
        directions=np.flatnonzero(is_translation),
        supported=np.flatnonzero(is_supported & is_translation),
        coefficients=0 - working.B[working.bars].T,
        loadings=[WorkedLoading(working, case) for case in cases],
        cancelling=cancelling,
    )

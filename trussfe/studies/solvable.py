"""Makes sure that a model has an answer, before it is handed to a program that would print numbers regardless."""

import numpy as np

from trussfe.analysis.eigen.checks import require_stiffness
from trussfe.analysis.statics.linear import solve_cases
from trussfe.analysis.statics.solver import Solver
from trussfe.model import Model
from trussfe.model.features import Capability
from trussfe.system.assembly import System


def solvable_system(model: Model, exporter: Capability) -> System:
    """The assembled model, for this exporter to write.

    Raises for a feature that the exporter lacks, for a mechanism, for a missing stiffness, and for heat or a settlement
    that would take an infinite force.
    """
    exporter.require(model)
    with np.errstate(all="ignore"):
        system = System(model)
        solver = Solver(system)
        solver.require_stable()
        if model.second_order or np.isnan(system.k).any():
            require_stiffness(system, exporter.name)
        if len(system.rigid):
            solve_cases(solver)  # only a solution shows whether a load would deform a rigid member
    return system

"""The two ways of restraining degrees of freedom, behind one solve over all of them."""

import numpy as np

from trussfe.errors import AccuracyError
from trussfe.model import Bools, Floats
from trussfe.numerics.factor import Factor, Singular, Solve, factorise
from trussfe.numerics.joint_rows import Matrix, with_added_diagonal

__all__ = ["METHODS", "Solve", "over_all", "restrained", "shifted_solver", "solver"]

METHODS = ("eliminate", "diagonal")
SHIFTS = (1e-14, 1e-12, 1e-10)


def restrained(matrix: Matrix, free: Bools, method: str = "eliminate") -> Matrix:
    """The matrix with its other rows and columns struck out, or replaced by those of the identity."""
    if method == "eliminate":
        kept = np.flatnonzero(free)
        return matrix[:, kept][kept]
    if isinstance(matrix, np.ndarray):
        cleared = matrix * free * free[:, None]
    else:
        cleared = matrix.copy()
        cleared.data *= free[matrix.indices] & np.repeat(free, np.diff(matrix.indptr))
    return with_added_diagonal(cleared, 1.0 - free)


def solver(matrix: Matrix, free: Bools) -> Solve:
    return over_all(factorise(matrix), free)


def over_all(factor: Factor, free: Bools) -> Solve:
    """The solve of a restrained matrix of either kind. Restrained directions ignore their loads, and do not move."""
    if factor.size == len(free):
        return lambda loads: factor.solve(loads * free[:, None])
    kept = np.flatnonzero(free)

    def solve(loads: Floats) -> Floats:
        movements = np.zeros(loads.shape)
        movements[kept] = factor.solve(loads.take(kept, axis=0))
        return movements

    return solve


def shifted_solver(matrix: Matrix, free: Bools, weights: Floats, shifts: tuple[float, ...] = SHIFTS) -> Solve:
    """A solver for a matrix that may be singular to working precision: its diagonal is raised just enough."""
    has_all_columns = matrix.shape[0] == len(free)
    weights = np.where(free, weights, 0.0) if has_all_columns else weights[free]
    for shift in shifts:
        try:
            return solver(with_added_diagonal(matrix, shift * weights), free)
        except Singular:
            continue
    raise AccuracyError("the equations cannot be factorised; look for extreme values among the lengths and properties")

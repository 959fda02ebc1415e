"""A system's equations, factorised once and kept for any loads."""

from functools import cached_property
from typing import Any

import numpy as np

from trussfe.analysis.statics.guard import Guarded, guarded_equations
from trussfe.analysis.statics.penalties import with_penalties
from trussfe.analysis.statics.rigid import restore_lengths
from trussfe.model import Floats
from trussfe.numerics.arrays import EPSILON
from trussfe.numerics.factor import Factoriser
from trussfe.numerics.iteration import Equations
from trussfe.system.assembly import System


class Solver:
    """It factorises at first use, and raises `MechanismError` then if the structure does not stand."""

    def __init__(self, system: System, method: str = "eliminate", columns: int | None = None) -> None:
        """`columns` is how many loads it will solve, if that is known; with few, a rougher factor may be quicker."""
        self.system = system
        self.method = method
        self.columns = columns
        self.factoriser: Factoriser | None = None  # whoever will factorise K's pattern again may set one, to order once
        self.by_statics = bool(np.isnan(system.k).any())

    @cached_property
    def guarded(self) -> Guarded:
        # The forces of a determinate structure are the same for any stiffness, so take the best conditioned.
        k = self.system.row_sizes**-2 if self.by_statics else with_penalties(self.system)
        return guarded_equations(self.system, k, self.method, self.columns, self.factoriser)

    def require_stable(self) -> None:
        """Factorise at once, and so raise `MechanismError` before anything else can go wrong."""
        _ = self.guarded

    @property
    def equations(self) -> Equations:
        """Their k is finite: a rigid row has its penalty."""
        return self.guarded.equations

    def solve(self, loads: Floats, v0: Floats | None = None, roughly: bool = False) -> tuple[Floats, Floats]:
        """u and q for `loads`, (columns, n) in the joints' axes, and free deformations `v0`, (rows, n).

        Supports do not move, and rigid rows keep B u = v0. It is right to round-off, or `roughly` to six digits.
        """
        k = self.equations.k
        forces = np.zeros((len(k), loads.shape[1])) if v0 is None else -k[:, None] * v0
        movements, _ = self.equations.equilibrate(loads, forces, roughly)
        if not self.by_statics:
            restore_lengths(self.system, self.equations, movements, forces, 1e-6 if roughly else EPSILON)
        return movements, forces

    def __getstate__(self) -> dict[str, Any]:
        """A factor cannot be pickled; a copy makes its own if it needs one."""
        state = dict(vars(self))
        state.pop("guarded", None)
        state["factoriser"] = None
        return state

"""Chapter C: the direct analysis method."""

import numpy as np

from trussfe.codes.sway_rules import SwayRules
from trussfe.model import Floats

NOTIONAL_LOAD = 0.002  # of the gravity load
LEAST_BENDING_FACTOR = 0.05  # a member that is squashed fails its own check, and need not stop the analysis


class DirectAnalysis(SwayRules):
    stiffness_factor = 0.8

    def __init__(self, is_lrfd: bool) -> None:
        self.load_factor = 1.0 if is_lrfd else 1.6
        self.stiff_enough = 50 * self.load_factor  # the code has no such limit; here the sway adds 2% at most

    def lean(self, height: float) -> float:
        return NOTIONAL_LOAD

    def bending_factors(self, squash_shares: Floats) -> Floats:
        """τb, of C2.3."""
        shares = self.load_factor * squash_shares
        return np.where(shares > 0.5, 4 * shares * (1 - shares), 1.0).clip(LEAST_BENDING_FACTOR)

    def method(self) -> str:
        loads = "" if self.load_factor == 1 else f", under {self.load_factor:g} times the loads"
        return f"a direct analysis (C2) in second order, with notional loads, 0.8 of the stiffness and τb{loads}"

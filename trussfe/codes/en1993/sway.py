"""5.2 and 5.3.2: when a frame needs a second-order analysis, and how far it leans."""

import numpy as np

from trussfe.codes.sway_rules import SwayRules

BASIC_LEAN = 1 / 200


class SwayImperfections(SwayRules):
    stiff_enough = 10.0

    def lean(self, height: float) -> float:
        """Equation 5.5, with no reduction for the number of columns."""
        metres = height / 1000
        return BASIC_LEAN * float(np.clip(2 / np.sqrt(metres), 2 / 3, 1))

    def method(self) -> str:
        return "a second-order analysis with sway imperfections (5.2.2 and 5.3.2)"

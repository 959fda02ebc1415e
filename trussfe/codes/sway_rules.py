"""What a code asks of the analysis of a frame that sways."""

from abc import ABC, abstractmethod

import numpy as np

from trussfe.model import Floats


class SwayRules(ABC):
    # A frame whose sway mode has at least this factor on its loads is checked with first-order forces.
    stiff_enough: float
    # The loads are multiplied by this for a second-order analysis, and its forces are then divided by it.
    load_factor: float = 1.0
    stiffness_factor: float = 1.0  # on every stiffness in that analysis

    @abstractmethod
    def lean(self, height: float) -> float:
        """The angle by which a frame of this height, in the working units, is taken to be out of plumb."""

    def bending_factors(self, squash_shares: Floats) -> Floats:
        """On the EI of members, from their compression over A fy, besides the `stiffness_factor`."""
        return np.ones_like(squash_shares)

    @abstractmethod
    def method(self) -> str:
        """Words that follow `the forces come from`."""

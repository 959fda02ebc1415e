"""The same system of equations as in floats, assembled from a model whose numbers are exact."""

import numpy as np

from trussfe.model import Floats, Model
from trussfe.numerics.exact.elimination import product
from trussfe.numerics.exact.field import Field
from trussfe.system.assembly import System
from trussfe.system.diaphragms import Ties, with_coordinates
from trussfe.system.hinges import Hinges


class ExactSystem(System):
    """`floats` is the system at the field's first sample. It says which joints are hinges, and which are tied."""

    def __init__(self, model: Model, floats: System, field: Field) -> None:
        self.floats = floats
        self.field = field
        super().__init__(model)
        # Assembling leaves plain zeros and ones among the exact numbers.
        self.k = field.array(self.k)
        self.f = field.array(self.f)
        self.node_loads = field.array(self.node_loads)
        self.fixed_end_forces = field.array(self.fixed_end_forces)
        self.v0 = field.array(self.v0)
        self.settlements = field.array(self.settlements)
        # There is no round-off, so nothing needs a size to be judged by.
        self.lever_arms = np.ones(len(self.free))
        self.row_sizes = np.ones(len(self.k))
        self.row_round_off = np.zeros(len(self.k))

    def _resisted(self, forces: Floats) -> Floats:
        resisted = self.field.zeros(len(self.held), forces.shape[1])
        resisted[self.held] = product(self.field, self.B.matrix[:, self.held].T, forces)
        return resisted

    def _hinges(self) -> Hinges:
        return self.floats.hinges

    def _ties(self) -> Ties:
        return with_coordinates(self.floats.ties, self.model)

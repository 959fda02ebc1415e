"""The working's arithmetic in exact numbers, which have no round-off."""

import math
from fractions import Fraction

import numpy as np

from trussfe.analysis.exact.system import ExactSystem
from trussfe.model import Floats
from trussfe.numerics.exact.elimination import product, solved
from trussfe.results.exact.extremes import simple_roots
from trussfe.results.working.arithmetic import Arithmetic, Value

MOST_EIGENVALUES = 6


class ExactArithmetic(Arithmetic):
    def __init__(self, system: ExactSystem) -> None:
        super().__init__(0.0)
        self.system = system
        self.field = system.field

    def zeros(self, *shape: int) -> Floats:
        return np.asarray(self.field.zeros(*shape))

    def identity(self, size: int) -> Floats:
        return self.cleared(np.eye(size), 0)

    def largest(self, values: Floats) -> float:
        return 0.0

    def cleared(self, values: Floats, floor: Floats | float) -> Floats:
        return np.asarray(self.field.array(values))

    def product(self, left: Floats, right: Floats) -> Floats:
        rows = math.prod(left.shape[:-1])
        columns = math.prod(right.shape[1:])
        flat = product(self.field, left.reshape(rows, len(right)), right.reshape(len(right), columns))
        return np.asarray(flat.reshape(left.shape[:-1] + right.shape[1:]))

    def agree(self, left: Value, right: Value, tolerance: float = 0.0) -> bool:
        return bool(left == right)

    def eigenvalues(self, matrix: Floats, zeros: int) -> Floats | None:
        """None unless each has a short form."""
        if len(matrix) > MOST_EIGENVALUES:
            return None
        coefficients = [self.field.one]
        power = self.identity(len(matrix))
        for order in range(1, len(matrix) - zeros + 1):  # the characteristic polynomial, by Faddeev and LeVerrier
            power = self.product(matrix, power)
            coefficients.append(-power.trace() / order)
            power = power + coefficients[-1] * self.identity(len(matrix))
        values = [self.field.zero] * zeros + sorted(simple_roots(self.field, np.array(coefficients[::-1])))
        return np.array(values) if len(values) == len(matrix) else None

    def null_vectors(self, modes: Floats) -> Floats:
        """The exact ones that are nearest to these, which were found at the first sample."""
        B = self.system.B.matrix
        vectors = self.zeros(*modes.shape)
        for number, mode in enumerate(modes.T):
            moving = np.flatnonzero(mode)
            found = solved(self.field, B[:, moving], self.zeros(len(B), 0))
            if not len(found.free):
                continue
            shares = mode[moving[found.free]] / np.abs(mode[moving[found.free]]).max()
            vector = self.product(found.null, np.array([Fraction(share).limit_denominator(100) for share in shares]))
            first = vector[np.flatnonzero(vector)[0]]
            vectors[moving, number] = vector / (first if first > 0 else -first)
        return vectors

    def _pivot(self, row: Floats) -> int:
        return int(np.flatnonzero(row)[-1])

    def _difference(self, left: Floats, right: Floats) -> Floats:
        return self.cleared(left - right, 0)

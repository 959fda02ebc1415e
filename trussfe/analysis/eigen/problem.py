"""An eigenproblem K x = λ G x, where G is a weighted sum of squares over points along the members."""

from typing import NamedTuple, Protocol

from trussfe.model import Floats
from trussfe.system.continuous.mesh import Waves
from trussfe.system.continuous.space import Space


class Form(NamedTuple):
    """G: the mass, or the geometric stiffness."""

    space: Space
    weights: Floats  # by point
    at_joints: Floats | None = None  # by column


class Problem(Protocol):
    ceiling: float  # eigenvalues above this mean nothing

    def waves(self, value: float) -> Waves:
        """Those of a mode with this eigenvalue."""

    def form(self, waves: Waves) -> Form:
        """G, on shapes that follow these waves."""


class Spectrum(NamedTuple):
    """The lowest eigenvalues, in rising order."""

    form: Form
    values: Floats
    errors: Floats  # relative
    vectors: Floats  # (unknowns, modes), each with x K x = 1

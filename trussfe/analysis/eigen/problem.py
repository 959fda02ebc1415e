"""An eigenproblem K x = λ G x, where G is a weighted sum of squares over points along the members."""

from typing import NamedTuple, Protocol

from trussfe.model import Floats
from trussfe.numerics.eigenvalues import Operator
from trussfe.system.continuous.mesh import Waves
from trussfe.system.continuous.space import Space
from trussfe.system.continuous.stiffness import AxialStiffness, Stiffness


class Form(NamedTuple):
    """G: the mass, or the geometric stiffness."""

    space: Space
    weights: Floats  # by sample
    at_joints: Floats | None = None  # by column
    axial: AxialStiffness | None = None  # a part of K: that of the forces in a loaded structure


class Eigenproblem(Protocol):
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


def times_K(stiffness: Stiffness, form: Form) -> Operator:
    """The function that multiplies by K."""
    if form.axial is None:
        return stiffness.times
    matrix = form.axial.space.assembled(form.axial.weights)
    return lambda unknowns: stiffness.on_free(stiffness.times(unknowns) + matrix @ unknowns)


def times_G(stiffness: Stiffness, form: Form) -> Operator:
    """The function that multiplies by G."""
    space = form.space
    matrix = space.assembled(form.weights)
    at_joints = form.at_joints
    if at_joints is None or not at_joints.any():
        return lambda unknowns: stiffness.on_free(matrix @ unknowns)

    def times(unknowns: Floats) -> Floats:
        forces = matrix @ unknowns
        forces[: space.columns] += at_joints[:, None] * unknowns[: space.columns]
        return stiffness.on_free(forces)

    return times

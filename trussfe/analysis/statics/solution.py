"""What a static analysis finds."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.analysis.statics.solver import Solver
from trussfe.messages import HasMessages, Messages
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.numerics.piecewise import Pieces
from trussfe.system.assembly import System
from trussfe.system.member_lines import PDelta

if TYPE_CHECKING:
    from trussfe.elements.cable.shape import HangingCables


class SecondOrder(NamedTuple):
    """What the axial forces add in one case, by acting on the deflected shape."""

    joint_forces: Floats  # by column, beside Bt q
    end_forces: Floats  # (beams, 2, 6)
    lines: PDelta


class LoadCurve(NamedTuple):
    """How one joint moves as the loads grow."""

    node: int
    dof: int  # of `DOFS`
    shares: Floats  # of the loads
    movements: Floats


class Deformed(NamedTuple):
    """One case with large displacements. Its basic forces are only the mean axial ones, so these stand in for them."""

    reactions: Floats  # by column
    end_forces: Floats  # (beams, 2, 6), in the axes of the displaced chords
    elongations: Floats  # by bar
    pieces: Pieces | None  # of the bending members, if it has any
    polynomials: dict[str, Floats]  # on those, by the names of `MemberLines`
    curve: LoadCurve
    cables: "HangingCables | None"


@dataclass(frozen=True, eq=False)
class Solution(HasMessages):
    """u and q of the load cases and then the combinations, one in each column, in consistent units."""

    system: System
    solver: Solver  # for further loads on the same factor
    movements: Floats
    forces: Floats
    by_statics: bool  # the stiffnesses are unknown, so the movements mean nothing
    equilibrium: Floats  # these three are relative to the two scales
    movement_error: Floats
    force_error: Floats
    movement_scale: Floats
    force_scale: Floats
    messages: Messages
    # Where each case is solved on its own, one that cannot be carried is NaN throughout.
    linear: "Solution | None" = None  # the first-order solution with everything acting, that those started from
    slack: Bools | None = None  # (members, cases), in a model with one-sided bars or supports
    lifted: Bools | None = None  # (supports, cases), likewise
    second_order: dict[int, SecondOrder] = field(default_factory=dict)  # by case
    deformed: dict[int, Deformed] = field(default_factory=dict)  # by case that is carried, with large displacements
    critical_factor: float = np.inf  # the lowest of any case, where the guard finds one that is low enough to matter
    critical_case: int | None = None  # the one that has that factor
    buckled: tuple[int, ...] = ()  # the cases that the guard finds past their critical load, worst first

    @property
    def error(self) -> Floats:
        """For each case, the relative error of its results."""
        if self.by_statics:
            return self.force_error
        return np.maximum(self.movement_error, self.force_error)

    def factors(self, cases: Ints) -> Floats:
        """(load cases, cases): how much of each load case is in each of these cases or combinations."""
        model = self.system.model
        rows = np.array([model.cases[case].factors for case in cases.tolist()], dtype=float)
        return rows.reshape(-1, len(model.loads.cases)).T

    def combined(self, of_cases: Floats) -> Floats:
        """See `with_combinations`."""
        return with_combinations(self.system, of_cases)


def is_one_sided(model: Model) -> bool:
    """Whether a bar can go slack, or a support can lift off."""
    return bool(model.members.only.any() or model.supports.pushes_only.any())


def with_combinations(system: System, of_cases: Floats) -> Floats:
    """Append the combinations to an array whose last axis runs over the load cases."""
    factors = system.model.loads.factors
    if not len(factors):
        return of_cases
    return np.concatenate([of_cases, of_cases @ factors.T], axis=-1)

"""Vibration about a second-order equilibrium: (K + the stiffness of its axial forces) x = ω² M x."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.problem import Form
from trussfe.analysis.eigen.vibration import VibrationProblem
from trussfe.analysis.nonlinear.rows import OneSidedRows
from trussfe.analysis.statics.solution import Solution
from trussfe.model import Bools
from trussfe.system.continuous.axial import AxialLoads, mean_axial_forces, waves_under
from trussfe.system.continuous.chords import rigid_chords
from trussfe.system.continuous.masses import Masses
from trussfe.system.continuous.mesh import Waves, cut_at
from trussfe.system.continuous.space import Space
from trussfe.system.continuous.stiffness import AxialStiffness
from trussfe.system.continuous.strips import ACROSS


class _ActingRows(NamedTuple):
    slack: Bools | None  # by row of B; None if all act
    free: Bools  # by column


def acting_in(solution: Solution, case: int) -> _ActingRows:
    """A small swing does not tighten a slack bar, or bring a lifted support down."""
    system = solution.system
    if solution.slack is None or solution.lifted is None:
        return _ActingRows(None, system.free)
    rows = OneSidedRows(solution.solver)
    slack = rows.slack_in(solution, np.array([case]))[:, 0]
    if not slack.any():
        return _ActingRows(None, system.free)
    free = system.free.copy()
    free[rows.lifted_columns(slack)] = True
    return _ActingRows(slack[: len(system.k)], free)


class LoadedVibrationProblem(VibrationProblem):
    """With the axial forces of one case of the `solution`."""

    def __init__(self, masses: Masses, lumped: bool, solution: Solution, case: int) -> None:
        super().__init__(masses, lumped)
        system = self.system
        self._factors = solution.factors(np.array([case]))
        self._basic_forces = solution.forces[:, [case]]
        self._mean_forces = mean_axial_forces(system, self._basic_forces)
        self._axial_loads = AxialLoads(system, self._factors)
        loaded_members, positions = self._axial_loads.positions()
        pieces = self._between_masses
        self._between_masses = cut_at(
            system, np.append(pieces.member, loaded_members), np.append(pieces.start, positions)
        )

        self._is_across = np.isin(self._strips.direction, ACROSS)
        least, greatest = self._axial_loads.ranges(self._between_masses, self._mean_forces, self._basic_forces)
        self._least_force = np.where(self._is_across, least[self._strips.member], 0.0)
        self._greatest_force = np.where(self._is_across, greatest[self._strips.member], 0.0)
        self._least_order = np.where(np.isin(self._strips.member, loaded_members), 4, 2)

    def waves(self, value: float) -> Waves:
        """Compression shortens the waves. Tension lengthens them, to those of a string, and bends the ends sharply."""
        strips = self._strips
        unloaded = super().waves(value).swinging
        static = waves_under(strips, (-self._least_force).clip(0), self._greatest_force.clip(0))
        is_taut = self._least_force > 0
        of_string = np.sqrt(self._greatest_inertia * min(value, 1e100) / np.where(is_taut, self._least_force, 1))
        swinging = np.where(is_taut, np.minimum(unloaded, of_string), np.hypot(unloaded, static.swinging))
        return Waves(swinging, np.where(static.dying > 0, np.hypot(static.dying, swinging), 0.0))

    def form(self, waves: Waves) -> Form:
        form = super().form(waves)
        chords = rigid_chords(self.system)
        space = Space(self.system, self._strips, form.space.mesh, slopes=True, chords=chords)
        forces = self._mean_forces[space.member] + self._axial_loads.forces_at(space.member, space.x)
        forces += self._axial_loads.forces_of_beds(space.member, space.x, self._basic_forces)
        forces[~self._is_across[space.points.strip]] = 0
        if chords:
            forces = np.vstack([forces, chords.axial_forces(self._basic_forces, self._factors)])
        return form._replace(axial=AxialStiffness(space, forces[:, 0] * space.lengths))

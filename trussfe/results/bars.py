"""The results of a bar. Each is in proportion to its force or to its elongation, so that moving loads can scale it."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import without_round_off
from trussfe.system.assembly import System


def bar_columns(system: System, force: Floats, elongation: Floats) -> dict[str, Floats]:
    """In consistent units, and in the order of `RESULT_KINDS`. The last axis runs over the bars."""
    bars = system.geometry.bars
    return {
        "N": force,
        "stress": force / system.element.least_areas(bars),
        "strain": elongation / system.geometry.flexible_lengths[bars],
        "elongation": elongation,
    }


class BarResults:
    """The table of bars of a solution, in the units that are shown. `floors` are those of `StandingResponse`."""

    def __init__(self, solution: Solution, floors: Mapping[str, Floats]) -> None:
        self._solution = solution
        self._system = solution.system
        self._model = solution.system.model
        self._floors = floors
        self._count = len(solution.system.geometry.bars)  # their rows come first in the system

    def columns(self, cases: int | Ints, forces: Floats) -> dict[str, Floats]:
        """By name, from the bars' `forces` in these cases."""
        columns = self._shown(forces, self._elongations(cases, forces))
        if len(self._model.members.cables):
            columns["sag"] = self._sags[cases]
        return columns

    def per_force(self) -> dict[str, Floats]:
        """How much each column grows with the bar's force."""
        return self._shown(np.ones(self._count), 1 / self._stiffnesses)

    def _shown(self, forces: Floats, elongations: Floats) -> dict[str, Floats]:
        columns = bar_columns(self._system, forces, elongations)
        return {name: values / self._model.units.size(name) for name, values in columns.items()}

    def _elongations(self, cases: int | Ints, forces: Floats) -> Floats:
        """The change in the distance between each bar's joints: it includes heat and lack of fit."""
        model = self._model
        if model.large_displacement:
            return np.where(np.isnan(forces), np.nan, self._gaps.T[cases])
        elongation = forces / self._stiffnesses
        if len(model.loads.strains.member) or model.members.pretension is not None:
            misfit = self._misfits.T[cases]
            floor = 1e-14 * np.abs(misfit) + self._floors["force"][cases, None] / self._stiffnesses
            elongation = without_round_off(elongation + misfit, np.where(misfit == 0, 0.0, floor))
        if self._solution.slack is not None:  # the joints of a slack bar move as they like
            is_slack = self._solution.slack.T[cases][..., self._system.geometry.bars]
            elongation = np.where(is_slack, self._gaps.T[cases], elongation)
        return elongation + 0.0  # a compressed rigid bar would give -0

    @property
    def _stiffnesses(self) -> Floats:
        if self._solution.by_statics:
            return np.full(self._count, np.nan)
        return self._system.k[: self._count]

    @cached_property
    def _sags(self) -> Floats:
        """(cases, bars): NaN for a bar that is no cable."""
        model = self._model
        sags = np.full((len(model.loads.names), self._count), np.nan)
        rows = self._system.geometry.bars.searchsorted(model.members.cables)
        for case, deformed in self._solution.deformed.items():
            if deformed.cables:
                sags[case, rows] = deformed.cables.sags() / model.units.size("sag")
        return sags

    @cached_property
    def _misfits(self) -> Floats:
        """(bars, cases): how much longer each bar would be if it were free."""
        misfits = self._solution.combined(self._system.v0[: self._count])
        if self._model.members.pretension is None:
            return misfits
        from trussfe.analysis.statics.prestress import bar_misfits

        return misfits + bar_misfits(self._system)[:, None]

    @cached_property
    def _gaps(self) -> Floats:
        """(bars, cases): how far each bar's joints move apart."""
        apart = self._system.B.times(self._solution.movements)[: self._count]
        for case, deformed in self._solution.deformed.items():
            apart[:, case] = deformed.elongations
        return without_round_off(apart, self._floors["displacement"])

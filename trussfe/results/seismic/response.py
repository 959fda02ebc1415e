"""The extremes of every case that has an earthquake, in the model's units, found when they are first asked for."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from trussfe.analysis.eigen.checks import MOST_MODES, require_stiffness
from trussfe.analysis.eigen.mass_checks import require_mass
from trussfe.analysis.seismic.bracing import slack_bars
from trussfe.analysis.seismic.modal import ExcitedModes
from trussfe.errors import ModelError
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.factor import Factoriser
from trussfe.numerics.piecewise import Extremes
from trussfe.progress import stage
from trussfe.results.positions import VaryingExtremes
from trussfe.results.seismic.members import ShakenMembers
from trussfe.results.seismic.scatter import Scatter
from trussfe.results.seismic.shaken import Linear, ShakenStructure
from trussfe.results.spans import Spans
from trussfe.results.standing import ENDS, StandingResponse
from trussfe.system.continuous.masses import Masses


class SeismicResponse:
    """A `case` indexes `Model.cases`, and must have an earthquake. Any moving loads in it are left out.

    Each result is the worst over `structures`, of which there are several only if bars can go slack.
    """

    def __init__(self, static: StandingResponse) -> None:
        self.static = static
        self.model = static.model
        solver = static.solution.solver
        require_stiffness(static.system, "a seismic case")
        self.masses = Masses(static.system)
        require_mass(self.masses, self.model.varying.earthquakes[0].place, "nothing for an earthquake to shake")
        self._check_mode_counts()
        stage("finding the modes of the seismic cases")
        solver.factoriser = solver.factoriser or Factoriser()
        self.structures = [ShakenStructure(solver, slack) for slack in slack_bars(solver, self.masses)]
        self._members = [ShakenMembers(structure) for structure in self.structures]
        self._extremes: dict[tuple[int, str], VaryingExtremes] = {}
        self._bar_bounds: dict[tuple[int, str], tuple[Floats, Floats]] = {}
        self._check_mass_is_free()

    @cached_property
    def modes(self) -> list[ExcitedModes]:
        """For each earthquake, those of the structure in which its base shear is greatest.

        Mirror images differ by round-off, so only six digits count, and the first of them is taken.
        """
        by_earthquake = zip(*(structure.modes for structure in self.structures), strict=True)
        return [max(rivals, key=lambda modes: float(f"{modes.base_shear:.6g}")) for rivals in by_earthquake]

    @cached_property
    def may_be_slack(self) -> Bools:
        """By member."""
        return np.any([structure.slack for structure in self.structures], axis=0)

    def bounds(self, case: int, result: Linear) -> tuple[Floats, Floats]:
        """The least and the greatest value of any result that is linear in the loads."""
        return _widest(structure.bounds(case, result) for structure in self.structures)

    def table(self, case: int, name: str) -> dict[tuple[str, ...], VaryingExtremes]:
        """The extremes of each column of a case's table, by its heading."""
        results = self.static.results_in(name)
        if not results:
            return {}
        if name == "extremes":
            return {(result,): self.extremes(case, result) for result in results}
        if name == "forces":
            return {(result,): self._at_points(*self._in_bars(case, result)) for result in results}
        headings: list[tuple[str, ...]] = [(result,) for result in results]
        if name == "end_forces":
            headings = [(end, result) for end in ENDS for result in results]
        found = self.bounds(case, lambda response, cases: getattr(response, name)[cases])
        least, greatest = (values.reshape(-1, len(headings)).T for values in found)
        return {heading: self._at_points(least[row], greatest[row]) for row, heading in enumerate(headings)}

    def extremes(self, case: int, name: str) -> VaryingExtremes:
        """Along each bending member."""
        if (case, name) not in self._extremes:
            every_beam = np.arange(len(self.static.beam_ids))
            self._extremes[case, name] = self.extremes_in(case, name, every_beam, self.static.spans)
        return self._extremes[case, name]

    def extremes_in(self, case: int, name: str, beams: Ints, spans: Spans) -> VaryingExtremes:
        """Along these bending members. A `deflection` is measured over `spans`, which has a row for every one."""
        stage(f"earthquakes: {name} in case {self.model.cases[case].name}")
        rivals = Extremes(*np.stack([members.extremes(case, name, spans) for members in self._members], axis=1))
        least = rivals.min[:, beams].argmin(axis=0), beams
        greatest = rivals.max[:, beams].argmax(axis=0), beams
        size = self.model.units.size(name)
        found = self._at_points(rivals.min[least] / size, rivals.max[greatest] / size)
        return found._replace(min_at=rivals.min_at[least], max_at=rivals.max_at[greatest])

    def along(self, case: int, name: str, beams: Ints, x: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest value of an internal action or a movement, at distances along bending members."""
        least, greatest = _widest(members.at(case, name, beams, x) for members in self._members)
        size = self.model.units.size(name)
        return least / size, greatest / size

    def lengths(self, case: int, nodes: Ints, weights: Floats) -> VaryingExtremes:
        """The greatest length of vectors made from the translations of `nodes`, (items, n). The least is not found.

        `weights` is (items, n, components, 3), in global axes.
        """

        def components(response: StandingResponse, cases: Ints) -> Floats:
            return np.einsum("inag,cing->cai", weights, response.translations(cases)[:, nodes])

        scatters = [Scatter.of(*structure.parts(case, components)) for structure in self.structures]
        greatest = np.max([scatter.greatest_length() for scatter in scatters], axis=0)
        return self._at_points(np.full(len(nodes), np.nan), greatest)

    def _in_bars(self, case: int, name: str) -> tuple[Floats, Floats]:
        if (case, name) not in self._bar_bounds:
            self._bar_bounds[case, name] = self._find_in_bars(case, name)
        return self._bar_bounds[case, name]

    def _find_in_bars(self, case: int, name: str) -> tuple[Floats, Floats]:
        """A bar that goes slack never has a force of the wrong sign. Its joints still move."""
        bars = self.static.system.geometry.bars
        least, greatest = self.bounds(case, lambda response, cases: response.bar_results(cases)[name])
        if name in ("N", "stress"):
            signs = self.model.members.only[bars] * self.may_be_slack[bars]
            least = np.where((signs > 0) & np.isfinite(least), 0.0, least)  # an unknown stress stays unknown
            greatest = np.where((signs < 0) & np.isfinite(greatest), 0.0, greatest)
        return least, greatest

    def _at_points(self, least: Floats, greatest: Floats) -> VaryingExtremes:
        return VaryingExtremes.at_points(least, greatest, self.model)

    def _check_mode_counts(self) -> None:
        for earthquake in self.model.varying.earthquakes:
            if (earthquake.mode_count or 0) > MOST_MODES:
                raise ModelError(f"{earthquake.place}: at most {MOST_MODES} modes can be found; ask for fewer")

    def _check_mass_is_free(self) -> None:
        for modes in self.structures[0].modes:
            if not modes.free_mass or not modes.mode_count:
                raise ModelError(
                    f"{modes.earthquake.place}: no mass is free to move along {'xyz'[modes.earthquake.axis]}, so this "
                    "earthquake would do nothing; give mass to nodes or members that can move that way"
                )


def _widest(rivals: Iterable[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    least, greatest = zip(*rivals, strict=True)
    return np.min(least, axis=0), np.max(greatest, axis=0)

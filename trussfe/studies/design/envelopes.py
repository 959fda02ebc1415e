"""The states of a case that varies: the corners of the range that its forces stay in."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.elements.actions import ACTIONS, AXIAL_FORCE, MOMENT_Z, Action
from trussfe.model import Floats, Ints
from trussfe.results.diagrams import diagram_names
from trussfe.results.response import Response
from trussfe.results.standing import BLOCK_ROWS
from trussfe.studies.design.states import JoinedStates, States, between_pins, without_false_compression

# For each state, whether it takes the greatest value or the least. Every other action is at its greatest size.
_TAKES_GREATEST = {
    AXIAL_FORCE: np.array([False, False, True, True]),
    MOMENT_Z: np.array([False, True, False, True]),
}
_CORNERS = 4


def envelope_blocks(response: Response, cases: Sequence[int]) -> Iterator[States]:
    """Of those that vary. Earthquakes share blocks; a moving case has its own, which real states may replace."""
    table = response.model.cases
    moving = table.moving(cases)
    for case in moving:
        yield EnvelopeStates(response, case)
    shaken = [EnvelopeStates(response, case) for case in table.varying(cases) if case not in moving]
    at_once = max(BLOCK_ROWS // (_CORNERS * len(response.model.members.ids)), 1)
    for first in range(0, len(shaken), at_once):
        yield JoinedStates(shaken[first : first + at_once])


class EnvelopeStates(States):
    """The peaks of a spectrum have no common instant, so each is taken to meet the others. That is on the safe side."""

    is_envelope = True

    def __init__(self, response: Response, case: int) -> None:
        self.response = response
        self._case = case
        self.cases = np.full(_CORNERS, case)

    def forces(self, members: Ints, x: Floats) -> Floats:
        return self._of(ACTIONS, members, x)

    def axial_forces(self, members: Ints, x: Floats) -> Floats:
        return self._of([AXIAL_FORCE], members, x)[AXIAL_FORCE.dof]

    def _of(self, actions: Sequence[Action], members: Ints, x: Floats) -> Floats:
        x = np.atleast_2d(x)
        points, of_point = np.unique(members + 1j * x, return_inverse=True)  # the corners share most of them
        least, greatest = self._range(actions, points.real.astype(int), points.imag)
        of_point = np.broadcast_to(of_point.reshape(x.shape), (_CORNERS, len(members)))
        forces = np.where(greatest >= -least, greatest, least).take(of_point, axis=1)
        for action, takes_greatest in _TAKES_GREATEST.items():
            dof = action.dof
            forces[dof] = np.where(takes_greatest[:, None], greatest[dof, of_point], least[dof, of_point])
        return forces

    def _range(self, actions: Sequence[Action], members: Ints, x: Floats) -> Floats:
        """(2, all the actions, points): the least and the greatest of these."""
        geometry = self.response.system.geometry
        found = np.zeros((2, len(ACTIONS), len(members)))
        is_bar = geometry.model.members.is_bar[members]
        if is_bar.any():
            found[:, :, is_bar] = self._in_bars(np.searchsorted(geometry.bars, members[is_bar]), x[is_bar])
        if not is_bar.all():
            beams = geometry.beam_number[members[~is_bar]]
            for action in actions:
                if action.name in diagram_names(geometry.model):
                    found[:, action.dof, ~is_bar] = self._in_beams(action, beams, x[~is_bar])
        return found

    def _in_beams(self, action: Action, beams: Ints, x: Floats) -> Floats:
        shown = self.response.varying.along(self._case, action.name, beams, x)
        return np.array(shown) * self.response.model.units.size(action.name)

    def _in_bars(self, bars: Ints, x: Floats) -> Floats:
        """Only the mean force varies. The standing loads between a bar's pins add to it."""
        response = self.response
        model = response.model
        added = between_pins(response, model.cases[self._case].factors[None].astype(float), bars, x[None])
        found = np.stack([added[:, 0], added[:, 0]])
        mean_forces = response.varying.table(self._case, "forces")["N",]
        found[:, AXIAL_FORCE.dof] += np.array([mean_forces.min[bars], mean_forces.max[bars]]) * model.units.size("N")
        found[:, AXIAL_FORCE.dof] = without_false_compression(response, bars, found[:, AXIAL_FORCE.dof])
        return found

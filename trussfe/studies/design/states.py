"""The internal forces that act together, anywhere in any member."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.elements.actions import ACTIONS, AXIAL_FORCE, MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z
from trussfe.model import Floats, Ints
from trussfe.results.standing import StandingResponse


class States(ABC):
    """Some sets of forces, each of which acts as a whole. A case that stands still is one state."""

    cases: Ints  # the case that each state belongs to
    is_envelope = False  # its forces are bounds, so the shape of a diagram says nothing
    is_second_order = False
    load_level = 1.0  # the analysis had this many times the loads, and its forces were then divided by it

    @abstractmethod
    def forces(self, members: Ints, x: Floats) -> Floats:
        """(actions, states, points), in consistent units and in the order of `ACTIONS`. `x` may differ by state."""

    def axial_forces(self, members: Ints, x: Floats) -> Floats:
        """(states, points): that one of the `forces`, which may be quicker to find alone."""
        return self.forces(members, x)[AXIAL_FORCE.dof]


class StandingStates(States):
    def __init__(self, response: StandingResponse, cases: Ints) -> None:
        """The cases are of one of the response's blocks."""
        self.response = response
        self.cases = cases
        self.is_second_order = bool(response.solution.second_order) and response.model.second_order

    def forces(self, members: Ints, x: Floats) -> Floats:
        response = self.response
        geometry = response.system.geometry
        x = np.broadcast_to(x, (len(self.cases), len(members)))
        forces = np.zeros((len(ACTIONS), *x.shape))
        is_bar = response.model.members.is_bar[members]
        if not is_bar.all():
            beams = geometry.beam_number[members[~is_bar]]
            forces[:, :, ~is_bar] = response.actions_at(self.cases, beams, x[:, ~is_bar])
        if is_bar.any():
            bars = np.searchsorted(geometry.bars, members[is_bar])
            forces[:, :, is_bar] = self._in_bars(bars, x[:, is_bar])
        return forces

    def _in_bars(self, bars: Ints, x: Floats) -> Floats:
        response = self.response
        forces = between_pins(response, response.solution.factors(self.cases).T, bars, x)
        mean_forces = response.bar_forces[self.cases][:, bars] * response.model.units.size("N")
        forces[AXIAL_FORCE.dof] += mean_forces
        forces[AXIAL_FORCE.dof] = without_false_compression(response, bars, forces[AXIAL_FORCE.dof])
        return forces


class JoinedStates(States):
    """Several small sets of one kind, which are quicker to check as one."""

    def __init__(self, sets: Sequence[States]) -> None:
        self._sets = sets
        self.cases = np.concatenate([states.cases for states in sets])
        self.is_envelope = sets[0].is_envelope

    def forces(self, members: Ints, x: Floats) -> Floats:
        return np.concatenate([states.forces(members, own) for states, own in self._each_with(x)], axis=1)

    def axial_forces(self, members: Ints, x: Floats) -> Floats:
        return np.concatenate([states.axial_forces(members, own) for states, own in self._each_with(x)])

    def _each_with(self, x: Floats) -> Iterator[tuple[States, Floats]]:
        """Each set, with its own rows of `x`."""
        is_shared = len(np.atleast_2d(x)) == 1
        for states in self._sets:
            yield states, x if is_shared else x[np.isin(self.cases, states.cases)]


class AmplifiedStates(States):
    """First-order forces times a gain for the frame's sway. The columns' axial forces are the cause, and stay."""

    def __init__(self, states: States, gain: float, columns: Ints) -> None:
        self._states = states
        self._gain = gain
        self._columns = columns
        self.cases = states.cases
        self.is_envelope = states.is_envelope

    def forces(self, members: Ints, x: Floats) -> Floats:
        forces = self._gain * self._states.forces(members, x)
        forces[AXIAL_FORCE.dof][:, np.isin(members, self._columns)] /= self._gain
        return forces


def between_pins(response: StandingResponse, factors: Floats, bars: Ints, x: Floats) -> Floats:
    """What the loads along these bars add to their actions. Those of an angle are turned to its principal axes."""
    actions = response.bar_loads.added_actions(factors, bars, x)
    members = response.model.members
    to_principal_axes = members.principal_angles[response.system.geometry.bars[bars]]
    if not to_principal_axes.any():
        return actions
    cosine = np.cos(to_principal_axes)
    sine = np.sin(to_principal_axes)
    turned = actions.copy()
    for major, minor in (SHEAR_Y, SHEAR_Z), (MOMENT_Z, MOMENT_Y):
        turned[major.dof] = cosine * actions[major.dof] + sine * actions[minor.dof]
        turned[minor.dof] = cosine * actions[minor.dof] - sine * actions[major.dof]
    return turned


def without_false_compression(response: StandingResponse, bars: Ints, forces: Floats) -> Floats:
    """A rod that is slack, or nearly so, hangs by its weight: it is not compressed by it."""
    only_pulls = response.model.members.only[response.system.geometry.bars[bars]] > 0
    return np.where(only_pulls, forces.clip(min=0), forces)

"""The forces of a moving case with its vehicle at given positions, as ordinary loads on a twin of the structure."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trussfe.analysis.moving.deck import solved_on
from trussfe.analysis.moving.direct import unloaded
from trussfe.analysis.moving.route import route_of
from trussfe.elements.actions import ACTIONS
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.results.positions import Position, position_of
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.cuts import cuts_at_loads
from trussfe.studies.design.parts import Cuts
from trussfe.studies.design.states import StandingStates, States
from trussfe.system.assembly import System

CUTS_IN_A_BLOCK = 24  # an axle cuts its member for all the block's states, so the work grows as their square


class Vehicle:
    """The one that acts in a case. A position is its first axle's distance along the path, and its way: 1 or -1."""

    def __init__(self, response: StandingResponse, case: int, number: int) -> None:
        """`number` indexes `Varying.moving`."""
        self.response = response
        self.case = response.model.cases[case]
        self.number = number
        self.load = response.model.varying.moving[number]
        self._route = route_of(response.system.geometry, self.load.path)
        self.path_length = float(self._route.distances[-1])

    def placed_at(self, positions: Floats, is_studied: Bools) -> Iterator["PlacedStates"]:
        """In blocks. Neighbours among the (n, 2) positions go to different ones, which avoids very short parts."""
        members, x = self.cuts_at(positions)
        cut_count = len(np.unique((members + 1j * x)[is_studied[members]]))
        count = int(np.clip(np.ceil(cut_count / CUTS_IN_A_BLOCK), 1, len(positions)))
        for first in range(count):
            some = positions[first::count]
            twin = StandingResponse(solved_on(self.response.solution.solver, System(self._loaded(some))))
            for block in twin.blocks(range(len(some))):
                yield PlacedStates(self, StandingStates(twin, block), some[block], is_studied)

    def cuts_at(self, positions: Floats) -> Cuts:
        """Where each axle stands on a member, in each of these positions."""
        points = self._loaded(positions).loads.points
        return Cuts(points.member, points.at)

    def described(self, position: Floats) -> Position:
        model = self.response.model
        details = np.full((len(model.varying.moving), 2), np.nan)
        places = self._places_of_axles(position[None])
        if ((places >= 0) & (places <= self.path_length)).any():
            details[self.number] = position
        return position_of(model, self.case.number, details.ravel().tolist())

    def _places_of_axles(self, positions: Floats) -> Floats:
        """(positions, axles)."""
        distances, ways = positions.T
        return distances[:, None] - np.outer(ways, self.load.behind)

    def _loaded(self, positions: Floats) -> Model:
        """It has a load case for each position, with the factored axles alone."""
        model = self.response.model
        bare = unloaded(model, [str(number) for number in range(len(positions))])
        down = -self.case.varying_factors[self.load.case] * np.eye(3)[model.up]
        places = self._places_of_axles(positions)
        cases, axles = np.indices(places.shape).reshape(2, -1)
        forces = np.outer(self.load.axles[axles], down)
        return replace(bare, loads=self._route.with_axles(bare.loads, places.ravel(), forces, cases))


class PlacedStates(States):
    """One for each of the `positions`: the axles, and the standing loads that the case combines with them.

    Only the members that are studied have forces, so no work is spent on the others.
    """

    def __init__(self, vehicle: Vehicle, of_axles: StandingStates, positions: Floats, is_studied: Bools) -> None:
        self.vehicle = vehicle
        self.positions = positions
        self.is_studied = is_studied
        self._of_axles = of_axles
        self.cases = np.full(len(positions), vehicle.case.number)
        members, x = cuts_at_loads(of_axles.response, of_axles.cases.tolist())
        self.cuts = Cuts(members[is_studied[members]], x[is_studied[members]])

    def forces(self, members: Ints, x: Floats) -> Floats:
        is_studied = self.is_studied[members]
        forces = np.zeros((len(ACTIONS), len(self.cases), len(members)))
        forces[:, :, is_studied] = self._all_forces(members[is_studied], np.atleast_2d(x)[:, is_studied])
        return forces

    def _all_forces(self, members: Ints, x: Floats) -> Floats:
        forces = self._of_axles.forces(members, x)
        factors = self.vehicle.case.factors
        for load_case in np.flatnonzero(factors):
            standing = StandingStates(self.vehicle.response, np.array([load_case]))
            found = standing.forces(np.tile(members, len(x)), x.ravel())
            forces += factors[load_case] * found.reshape(-1, *x.shape)
        return forces

"""A combination's sway: a share of its net downward load that acts sideways, as a load case of its own."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.model import (
    Bools,
    DistributedLoads,
    Floats,
    Ints,
    LoadCode,
    Loads,
    Members,
    NodeLoads,
    PointLoads,
    local_axes,
)
from trussfe.model.loads import joined_rows
from trussfe.model.net_loads import net_along, net_at_points
from trussfe.model.weights import WeightRamps, even_weights
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.tables.raw import JoinedPlaces

if TYPE_CHECKING:
    from trussfe.reading.building.loads.sway_cases import SwayCase


class _Factored(NamedTuple):
    """An entry for each load in each combination that includes its case."""

    combination: Ints  # among the sway cases, each of which follows one
    row: Ints  # of the load
    downward: Floats  # (entries, points): with the combination's factor

    def owners(self, carriers: Ints) -> Ints:
        """A number for each combination and carrier. `carriers` are the nodes or the members of the loads."""
        return self.combination * (carriers.max(initial=0) + 1) + carriers[self.row]


def with_sway(loads: Loads, shares: Floats, code: LoadCode | None, members: Members, geometry: InputGeometry) -> Loads:
    """`shares` is (combinations, 3). Self-weight sways by itself, so that its sway can follow the members' sizes."""
    if not len(shares) or not shares.any():
        return loads
    from trussfe.reading.building.loads.sway_cases import SwayCases

    down = pushes_down(loads, members, geometry)
    up = pushes_down(loads, members, geometry, sense=-1)
    found = SwayCases(loads, down, up)
    for combination in np.flatnonzero(shares.any(axis=1)).tolist():
        if code and loads.combinations[combination] in code.combinations:
            found.add_shared(combination, shares[combination])
        else:
            found.add_own(combination, shares[combination])
    if not found.cases:
        return loads
    added = len(loads.cases) + np.arange(len(found.cases))
    sway = _Sway(found.cases, added, members, geometry)
    per_weight = sway.per_weight(loads.self_weight)
    return replace(
        loads,
        cases=loads.cases + [case.name for case in found.cases],
        forces=joined_rows(loads.forces, sway.of_forces(loads.forces)),
        points=joined_rows(loads.points, sway.of_points(loads.points)),
        distributed=joined_rows(loads.distributed, sway.of_distributed(loads.distributed), sway.of_weight(per_weight)),
        self_weight=np.pad(loads.self_weight, (0, len(added))),
        mass_factors=np.pad(loads.mass_factors, (0, len(added))),
        factors=np.column_stack([loads.factors, found.factors()]),
        sway_cases=tuple(added.tolist()),
        sway_weights=tuple(per_weight),
    )


def pushes_down(loads: Loads, members: Members, geometry: InputGeometry, sense: int = 1) -> Bools:
    """For each case, whether any of its loads acts downwards; or upwards, if `sense` is -1."""
    forces = loads.forces
    points = loads.points
    distributed = loads.distributed
    down = sense * loads.self_weight > 0
    down[forces.case[sense * forces.values[:, geometry.up] < 0]] = True
    for given, vectors in ((points, points.values[:, None, :3]), (distributed, distributed.intensity)):
        is_downward = (sense * _downward(given, vectors, members, geometry) > 0).any(axis=1)
        down[given.case[is_downward]] = True
    return down


def _downward(
    given: PointLoads | DistributedLoads, vectors: Floats, members: Members, geometry: InputGeometry
) -> Floats:
    """(rows, points): the downward component of `vectors`, which are (rows, points, 3) in each row's own axes."""
    up = geometry.up or 0
    turned = given.member[given.local]
    axes = local_axes(members, turned, geometry.directions(turned), geometry.dimension, up)
    downward = -vectors[:, :, up]
    downward[given.local] = -(vectors[given.local] @ axes)[:, :, up]
    return downward


class _Sway:
    """Makes the loads of the new cases. `cases` has the number that each of them gets."""

    def __init__(self, sways: list["SwayCase"], cases: Ints, members: Members, geometry: InputGeometry) -> None:
        self.factors = np.array([sway.factors for sway in sways])
        self.shares = np.array([sway.shares for sway in sways])
        self.cases = cases
        self.members = members
        self.geometry = geometry
        self.up = geometry.up or 0

    def of_forces(self, given: NodeLoads) -> NodeLoads:
        """Its places are those of the given loads and then its own, as the joined table needs them."""
        factored = self._factored(given.case, -given.values[:, self.up, None])
        factored = _net_forces(factored, given.node, np.zeros(len(given.node)))
        assert isinstance(given.places, JoinedPlaces)
        assert given.places.rows is not None
        places = JoinedPlaces(given.places.parts, np.append(given.places.rows, given.places.rows[factored.row]))
        return NodeLoads(self.cases[factored.combination], given.node[factored.row], self._forces(factored), places)

    def of_points(self, given: PointLoads) -> PointLoads:
        downward = _downward(given, given.values[:, None, :3], self.members, self.geometry)
        factored = _net_forces(self._factored(given.case, downward), given.member, given.at)
        return PointLoads(
            case=self.cases[factored.combination],
            member=given.member[factored.row],
            at=given.at[factored.row],
            values=self._forces(factored),
            local=np.zeros(len(factored.row), bool),
        )

    def of_distributed(self, given: DistributedLoads) -> DistributedLoads:
        downward = _downward(given, given.intensity, self.members, self.geometry)
        on_plan = np.delete(self.geometry.directions(given.member[given.projected]), self.up, axis=1)
        downward[given.projected] *= np.linalg.norm(on_plan, axis=1, keepdims=True)
        factored = self._factored(given.case, downward)
        net = net_along(factored.owners(given.member), given.span[factored.row], factored.downward)
        combination = factored.combination[net.row]
        member = given.member[factored.row[net.row]]
        sideways = net.downward[:, :, None] * self.shares[combination, None]
        return DistributedLoads.in_global_axes(self.cases[combination], member, net.span, sideways)

    def per_weight(self, self_weight: Floats) -> Floats:
        """(combinations, 3): the sideways force on a member, per unit of its weight."""
        return (self.factors @ self_weight).clip(min=0)[:, None] * self.shares

    def of_weight(self, per_weight: Floats) -> DistributedLoads:
        ramps = _weight_ramps(self.members)
        combination, row = np.nonzero(np.outer(per_weight.any(axis=1), ramps.weight.any(axis=1)))
        member = ramps.member[row]
        intensity = ramps.weight[row, :, None] * per_weight[combination, None]
        span = self.geometry.lengths[member, None] * ramps.shares[row]
        return DistributedLoads.in_global_axes(self.cases[combination], member, span, intensity)

    def _forces(self, factored: _Factored) -> Floats:
        """(entries, 6): the sideways forces from loads at one point each, with no moments."""
        return np.pad(factored.downward * self.shares[factored.combination], ((0, 0), (0, 3)))

    def _factored(self, case: Ints, downward: Floats) -> _Factored:
        combination, row = np.nonzero((self.factors != 0)[:, case])
        return _Factored(combination, row, self.factors[combination, case[row], None] * downward[row])


def _weight_ramps(members: Members) -> WeightRamps:
    """Of the members that weigh something."""
    rows = np.flatnonzero(members.weight > 0)
    if not members.end_dimensions:
        return even_weights(members, rows)
    from trussfe.catalogue.tapers import weight_ramps

    return weight_ramps(members, rows)


def _net_forces(factored: _Factored, carriers: Ints, at: Floats) -> _Factored:
    """What is left of the entries, once those at one place are added up."""
    net = net_at_points(factored.owners(carriers), at[factored.row], factored.downward[:, 0])
    return _Factored(factored.combination[net.row], factored.row[net.row], net.downward[:, None])

"""The values that act together with a greatest value: at the same place, in the same case, with the same traffic."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from trussfe.analysis.moving.deck import solved_on
from trussfe.analysis.moving.direct import unloaded
from trussfe.model import DistributedLoads, Floats, Model
from trussfe.model.loads import PointLoads, joined_rows
from trussfe.model.moving import MovingLoad
from trussfe.results.envelope import EnvelopeSide
from trussfe.results.standing import StandingResponse
from trussfe.system.assembly import System

NUDGE = 1e-9  # of a length: a force jumps at a point load, and its greatest value may be on either side
AGREEMENT = 1e-6

# Takes a response and one of its cases. Gives (tries, results): the values at one place, or on each side of it.
Reader = Callable[[StandingResponse, int], Floats]


def acting_together(results: StandingResponse, side: EnvelopeSide, item: int, read: Reader, column: int) -> Floats:
    """What `read` gives in the state in which its result `column` has the value that `side` has for this item.

    The others are NaN if that state is not found, as when a lane load covers only parts of its path.
    """
    case = results.model.cases[int(side.case[item])]
    value = side.value[item]
    if case.kind.shakes:  # the peaks of an earthquake's results do not act together
        tries = np.full(read(results, 0).shape, np.nan)
    elif case.varies:
        assert side.vehicles is not None
        traffic = _with_traffic_placed(results, case.varying_factors, side.vehicles[item])
        standing = sum(case.factors[number] * read(results, number) for number in np.flatnonzero(case.factors).tolist())
        tries = np.vstack([standing + read(traffic, number) for number in range(len(traffic.cases))])
    else:
        tries = read(results, case.number)
    misses = np.abs(tries[:, column] - value)
    nearest = int(np.nan_to_num(misses, nan=np.inf).argmin())
    together = tries[nearest].copy()
    if case.varies and not misses[nearest] <= AGREEMENT * max(abs(value), np.abs(tries[:, column]).max()):
        together[:] = np.nan
    together[column] = value
    return together


def _with_traffic_placed(results: StandingResponse, moving_factors: Floats, vehicles: Floats) -> StandingResponse:
    """A case for each way that the traffic may stand: at its position or just beside it, with full lanes or none."""
    model = results.model
    has_lanes = any(load.lane for load in model.varying.moving)
    ways = list(product([0.0, -NUDGE, NUDGE], [False, True] if has_lanes else [False]))
    bare = unloaded(model, [str(number) for number in range(len(ways))])
    lengths = results.system.geometry.lengths_between_nodes
    points = [bare.loads.points]
    lanes = [bare.loads.distributed]
    for case, (nudge, is_lane_full) in enumerate(ways):
        for load, (distance, direction) in zip(model.varying.moving, vehicles.reshape(-1, 2), strict=True):
            down = -moving_factors[load.case] * np.eye(6)[model.up]
            places = distance - direction * load.behind + nudge * lengths[load.path.members].sum()
            points.append(_axle_loads(model, load, lengths, places, down, case))
            if is_lane_full:
                lanes.append(_lane_loads(load, lengths, down, case))
    loads = replace(bare.loads, points=joined_rows(*points), distributed=joined_rows(*lanes))
    return StandingResponse(solved_on(results.solution.solver, System(replace(bare, loads=loads))))


def _axle_loads(model: Model, load: MovingLoad, lengths: Floats, places: Floats, down: Floats, case: int) -> PointLoads:
    """With the axles at these distances along the path. One that is off it, or at NaN, is left out."""
    path = load.path
    distances = np.append(0, np.cumsum(lengths[path.members]))
    is_on = (places >= 0) & (places <= distances[-1])
    pieces = distances[1:-1].searchsorted(places[is_on])
    members = path.members[pieces]
    along_path = (places[is_on] - distances[pieces]).clip(0, lengths[members])
    is_reversed = model.members.ends[members, 0] != path.nodes[pieces]
    return PointLoads(
        case=np.full(len(members), case),
        member=members,
        at=np.where(is_reversed, lengths[members] - along_path, along_path),
        values=load.axles[is_on, None] * down,
        local=np.zeros(len(members), dtype=bool),
    )


def _lane_loads(load: MovingLoad, lengths: Floats, down: Floats, case: int) -> DistributedLoads:
    members = load.path.members
    return DistributedLoads.in_global_axes(
        case=np.full(len(members), case),
        member=members,
        span=lengths[members, None] * [0, 1],
        intensity=np.tile(load.lane * down[:3], (len(members), 2, 1)),
    )

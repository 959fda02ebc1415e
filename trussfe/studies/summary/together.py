"""The values that act together with a greatest value: at the same place, in the same case, with the same traffic."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from trussfe.model import Floats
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
    # Most models have no moving loads, and start sooner without these.
    from trussfe.analysis.moving.deck import solved_on
    from trussfe.analysis.moving.direct import unloaded
    from trussfe.analysis.moving.route import route_of

    model = results.model
    has_lanes = any(load.lane for load in model.varying.moving)
    ways = list(product([0.0, -NUDGE, NUDGE], [False, True] if has_lanes else [False]))
    bare = unloaded(model, [str(number) for number in range(len(ways))])
    routes = [route_of(results.system.geometry, load.path) for load in model.varying.moving]
    loads = bare.loads
    for case, (nudge, is_lane_full) in enumerate(ways):
        for load, route, (distance, direction) in zip(
            model.varying.moving, routes, vehicles.reshape(-1, 2), strict=True
        ):
            down = -moving_factors[load.case] * np.eye(3)[model.up]
            places = distance - direction * load.behind + nudge * route.distances[-1]
            loads = route.with_axles(loads, places, load.axles[:, None] * down, np.full(len(places), case))
            if is_lane_full:
                loads = route.with_lane(loads, load.lane * down, case)
    return StandingResponse(solved_on(results.solution.solver, System(replace(bare, loads=loads))))

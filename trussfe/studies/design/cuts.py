"""Where members are cut into parts, so that every diagram and every section changes smoothly within each."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.numerics.arrays import concatenated
from trussfe.results.response import Response
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.parts import Cuts
from trussfe.system.member_lines import load_positions

PARTS_OF_A_TAPER = 4  # with a part's stations, the worst section of a haunch is then missed by under 0.1%


def cuts_for(response: Response, cases: Sequence[int], braces: Cuts) -> Cuts:
    return concatenated(standing_cuts(response, cases, braces), *_at_peaks_of_traffic(response, cases))


def standing_cuts(response: StandingResponse, cases: Sequence[int], braces: Cuts) -> Cuts:
    """Those that are needed wherever a vehicle stands."""
    return concatenated(braces, cuts_at_loads(response, cases), _along_tapers(response))


def cuts_at_loads(response: StandingResponse, cases: Sequence[int]) -> Cuts:
    return concatenated(*_at_loads(response, cases))


def _at_loads(response: StandingResponse, cases: Sequence[int]) -> Iterator[Cuts]:
    """Wherever a load of any of the cases begins, ends or stands, on bars too."""
    model = response.model
    acts = np.any([model.cases[case].factors for case in cases], axis=0)
    beams, x = load_positions(response.system, acts.astype(float))
    yield Cuts(response.system.geometry.beams[beams], x)

    spread = model.loads.distributed
    on_bars = acts[spread.case] & model.members.is_bar[spread.member]
    yield Cuts(spread.member[on_bars].repeat(2), spread.span[on_bars].ravel())
    points = model.loads.points
    on_bars = acts[points.case] & model.members.is_bar[points.member]
    yield Cuts(points.member[on_bars], points.at[on_bars])


def _along_tapers(response: StandingResponse) -> Cuts:
    tapered = np.flatnonzero(response.model.members.is_tapered)
    shares = np.arange(1, PARTS_OF_A_TAPER) / PARTS_OF_A_TAPER
    x = np.outer(response.system.geometry.flexible_lengths[tapered], shares)
    return Cuts(tapered.repeat(len(shares)), x.ravel())


def _at_peaks_of_traffic(response: Response, cases: Sequence[int]) -> Iterator[Cuts]:
    """The envelope of a vehicle has a hump for each axle, and stations alone could miss the highest."""
    beams = response.system.geometry.beams
    for case in cases:
        if response.model.cases[case].kind.moves and len(beams):
            found = response.varying.extremes(case, "Mz")
            at = np.where(found.max >= -found.min, found.max_at, found.min_at)
            yield Cuts(beams, np.nan_to_num(at))

"""The static theorem: the greatest factor that some forces balance, without passing a strength anywhere."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.plastic.lines import GoverningLines, YieldPoints
from trussfe.analysis.plastic.programme import CollapseProgramme, PlasticState, untrustworthy
from trussfe.model import Floats
from trussfe.numerics.arrays import concatenated, take_rows

_PASSED = 1e-8  # the share by which an action may pass its strength between the stations
_MOST_ROUNDS = 60
_CHEAP_SHARE = 0.1  # of the stations: so many more hardly slow a round
_MOST_BESIDE_PEAK = 15  # new stations on each side of it
_COMFORTABLE = 0.8  # of its strength at the stations: a span that stays under this seldom passes it between them


class SafeState(NamedTuple):
    state: PlasticState
    stations: YieldPoints  # where the programme has bounds
    greatest_usage: float  # anywhere; it is 1, but for round-off

    @property
    def factor(self) -> float:
        """A lower bound on the true one."""
        return self.state.factor / self.greatest_usage


def safe_state(programme: CollapseProgramme) -> SafeState | None:
    """None if the structure carries any factor. Raises `NotCarried` if it carries none.

    Each round adds stations wherever the greatest action in a span passes its strength, and solves again.
    """
    lines = programme.lines
    stations = lines.first_stations()
    guess = programme.first_guess()
    if guess == np.inf:
        return None
    has_settled = False
    weights = np.ones(len(stations.piece))
    for round_number in range(1, _MOST_ROUNDS):
        # Once the factor stands still, the spans at fault are seldom those that collapse, and they can be eased.
        state = _eased(programme, guess, stations, weights) if has_settled else None
        state = state or programme.strongest(stations, guess)
        if state is None:
            return None
        is_well_scaled = 0.01 < state.factor / guess < 100
        has_settled = abs(state.factor / guess - 1) < _PASSED
        guess = state.factor

        passed = _passed_peaks(programme, state)
        if is_well_scaled and not len(passed.piece):
            everywhere = concatenated(stations, lines.peaks(*state))
            return SafeState(state, stations, float(lines.usage(everywhere, *state).max()))
        added = _new_stations(lines, state, passed, stations)
        stations = concatenated(stations, added)
        weights = np.append(weights, np.full(len(added.piece), round_number**3))  # a stubborn span is eased first
    raise untrustworthy("the places of the hinges do not settle")


def _new_stations(
    lines: GoverningLines, state: PlasticState, passed: YieldPoints, stations: YieldPoints
) -> YieldPoints:
    """One at a peak only halves the stretch in which a hinge may lie. Where few peaks pass, more cost next to nothing.

    They are never closer than `_PASSED` needs, since bounds that are nearly the same trouble the solver.
    """
    affordable = _CHEAP_SHARE * len(stations.piece) / max(len(passed.piece), 1)
    needed = np.sqrt((lines.usage(passed, *state) - 1) / _PASSED)
    on_each_side = np.minimum(np.minimum(needed, affordable) / 2, _MOST_BESIDE_PEAK).astype(int)
    return lines.across(passed, 1 + 2 * on_each_side, *state)


def _eased(programme: CollapseProgramme, factor: float, stations: YieldPoints, weights: Floats) -> PlasticState | None:
    """A state at this factor that keeps the spans well under their strengths, wherever it can."""
    spans = programme.yield_limits(take_rows(stations, stations.is_inside))
    wishes = spans._replace(limits=_COMFORTABLE * spans.limits)
    return programme.relieved(factor, stations, wishes, weights[stations.is_inside])


def _passed_peaks(programme: CollapseProgramme, state: PlasticState) -> YieldPoints:
    peaks = programme.lines.peaks(*state)
    return take_rows(peaks, programme.lines.usage(peaks, *state) > 1 + _PASSED)

"""The positions at which a vehicle is checked: where a force peaks, all along the path, and then round the worst."""

from collections.abc import Iterator
from typing import get_args

import numpy as np

from trussfe.codes.checks import Check, CheckName
from trussfe.elements.actions import ACTIONS, MOMENT_Y, MOMENT_Z
from trussfe.model import Bools, Floats, Ints
from trussfe.results.diagrams import diagram_names
from trussfe.results.results import Results
from trussfe.studies.design.demands import PointBatch
from trussfe.studies.design.flexural import FlexuralStability
from trussfe.studies.design.parts import Cuts, Parts
from trussfe.studies.design.survey import Survey
from trussfe.studies.design.vehicles.choice import lone_vehicle, members_to_search
from trussfe.studies.design.vehicles.placed import PlacedStates, Vehicle

STEPS_IN_A_SPAN = 12
MOST_HALVINGS = 7  # of a step, which leaves under 0.1% of the span
WORTH_A_LOOK = 1e-3  # of a member's utilisation: a check that can gain less is left as it is
STEEPER = 1.5  # inside a gap, a utilisation may be so much steeper than it is across that gap and its neighbours
NEARLY = 1e-3  # of a force's peak: a position that is rounded misses it by far less
# These keep a search to a second or so. Each is of the steps along the whole path, in both ways.
MOST_STATES = 50_000  # times the parts of the structure
MOST_CUTS = 400  # that the axles make in one chain
_CHECKS = get_args(CheckName)


def searches_for(
    results: Results, cases: list[int], utilisations: Floats, parts: Parts, flexural: FlexuralStability
) -> Iterator["PositionSearch"]:
    """One for each of these cases that can have it. The envelopes' `utilisations` are (all cases, members)."""
    numbers = {case: number for case in cases if (number := lone_vehicle(results.model, case)) is not None}
    if not numbers:
        return
    harmless = results.varying.moving.harmless_utilisation
    for case, members in members_to_search(results.model, list(numbers), utilisations, harmless).items():
        vehicle = Vehicle(results, case, numbers[case])
        steps = _steps(vehicle, flexural.shortest_span(vehicle.load.path.members))
        if len(steps) * len(parts) > MOST_STATES:
            continue
        members = members[~_in_long_chains(parts, vehicle.cuts_at(steps))[members]]
        if len(members):
            yield PositionSearch(results, vehicle, members, _in_line_with(parts, members), steps)


def _steps(vehicle: Vehicle, span: float) -> Floats:
    """From before the vehicle enters until it has left. One that is the same both ways drives only one."""
    step = min(span, vehicle.path_length) / STEPS_IN_A_SPAN
    count = np.ceil((vehicle.path_length + vehicle.load.behind[-1]) / step)
    driven = step * np.arange(-1, min(count, MOST_STATES) + 2)
    forwards = np.column_stack([driven, np.ones(len(driven))])
    if vehicle.load.is_symmetric:
        return forwards
    return np.vstack([forwards, [vehicle.path_length, 0] - forwards])


def _in_long_chains(parts: Parts, cuts: Cuts) -> Bools:
    """By member: whether these cuts would make too much work of its chain."""
    chain_of = _chains_of_members(parts)
    counts = np.bincount(chain_of[cuts.members], minlength=chain_of.max() + 1)
    return counts[chain_of] > MOST_CUTS


def _chains_of_members(parts: Parts) -> Ints:
    chain_of = np.zeros(parts.geometry.member_count, dtype=int)
    chain_of[parts.member] = parts.chain
    return chain_of


def _in_line_with(parts: Parts, members: Ints) -> Bools:
    """By member: whether it is in a chain with one of these. A member's checks need the forces of its whole chain."""
    chain_of = _chains_of_members(parts)
    return np.isin(chain_of, chain_of[members])


class PositionSearch:
    """For some members in one case. The caller checks each of its `blocks`, and tells it what was found."""

    def __init__(self, results: Results, vehicle: Vehicle, members: Ints, is_studied: Bools, steps: Floats) -> None:
        self.case = vehicle.case.number
        self._results = results
        self._vehicle = vehicle
        self._members = members
        self._is_studied = is_studied
        self._steps = steps
        # Positions are rounded to it. So two loads either coincide, or are far enough apart for a part between them.
        self._decimals = 6 - int(np.ceil(np.log10(vehicle.path_length)))
        self._hair = 10.0**-self._decimals
        self._positions = np.zeros((0, 2))  # those that have been checked
        self._utilisations: list[Floats] = []  # by block; each is (its states, checks, all members)
        self._reached = np.full((2, len(ACTIONS), len(is_studied)), -np.inf)

    def blocks(self) -> Iterator[PlacedStates]:
        yield from self._placed(np.vstack([self._steps, self._peaks()]))
        for _ in range(MOST_HALVINGS):
            yield from self._placed(self._between_the_worst())

    def record_forces(self, survey: Survey) -> None:
        self._reached = np.maximum(self._reached, _peaks_by_member(survey))

    def record_check(self, batch: PointBatch, check: Check) -> None:
        """Of the latest block."""
        in_parts = np.broadcast_to(np.where(check.applies, check.utilisation.value, 0), batch.x.shape).max(axis=2)
        found = self._utilisations[-1][:, _CHECKS.index(check.name)]
        np.maximum.at(found.T, batch.members, np.nan_to_num(in_parts.T, posinf=0))

    def members_that_reach(self, envelope: Survey) -> Ints:
        """Those in which the positions gave every force the least and the greatest value of this envelope."""
        peaks = _peaks_by_member(envelope)
        sizes = np.abs(peaks).max(axis=0)
        slack = NEARLY * sizes + NEARLY**3 * sizes.max()
        return self._members[(self._reached >= peaks - slack).all(axis=(0, 1))[self._members]]

    def _placed(self, positions: Floats) -> Iterator[PlacedStates]:
        tried = set(map(tuple, self._positions.tolist()))
        new = sorted(set(map(tuple, positions.round(self._decimals).tolist())) - tried, key=lambda each: each[::-1])
        if not new:
            return
        for states in self._vehicle.placed_at(np.array(new) + 0.0, self._is_studied):
            self._positions = np.vstack([self._positions, states.positions])
            self._utilisations.append(np.zeros((len(states.positions), len(_CHECKS), len(self._is_studied))))
            yield states

    def _peaks(self) -> Floats:
        """Where each force and moment of each member is least and greatest. A force may jump there."""
        results = self._results
        beams = results.system.geometry.beam_number[self._members]
        own_columns = slice(2 * self._vehicle.number, 2 * self._vehicle.number + 2)
        hair = np.array([self._hair, 0])
        found = []
        for action in ACTIONS:
            if action.name in diagram_names(results.model):
                extremes = results.varying.extremes_in(self.case, action.name, beams, results.spans)
                positions = np.vstack([extremes.min_position, extremes.max_position])[:, own_columns]
                found.append(positions)
                if action not in (MOMENT_Y, MOMENT_Z):
                    found += [positions - hair, positions + hair]
        peaks = np.vstack(found)
        return peaks[~np.isnan(peaks[:, 0])]

    def _between_the_worst(self) -> Floats:
        """The middle of each gap that may hide a worse position, for any check of any of the members."""
        positions, utilisations = self._profiles()
        gaps, turns = np.diff(positions, axis=0).T
        gaps = np.where(turns == 0, gaps, np.inf)[:, None, None]
        slopes = np.pad(np.abs(np.diff(utilisations, axis=0)) / gaps, [(1, 1), (0, 0), (0, 0)])
        steepest = STEEPER * np.maximum.reduce([slopes[:-2], slopes[1:-1], slopes[2:]])
        hopes = (utilisations[:-1] + utilisations[1:] + steepest * gaps) / 2
        worst = utilisations.max(axis=0)
        may_hide = (hopes > worst + WORTH_A_LOOK * worst.max(axis=0)).any(axis=(1, 2))
        return (positions[:-1] + positions[1:])[may_hide & (turns == 0)] / 2

    def _profiles(self) -> tuple[Floats, Floats]:
        """The positions in order, and (positions, checks, members). Those a few hairs apart count as one."""
        order = np.lexsort(self._positions.T)
        positions = self._positions[order]
        gaps, turns = np.diff(positions, axis=0, prepend=-np.inf).T
        firsts = np.flatnonzero((gaps > 10 * self._hair) | (turns != 0))
        utilisations = np.concatenate(self._utilisations)[:, :, self._members]
        return positions[firsts], np.maximum.reduceat(utilisations[order], firsts)


def _peaks_by_member(survey: Survey) -> Floats:
    """(2, actions, members): the greatest of each force, and of its negative."""
    in_parts = np.stack([survey.forces.max(axis=1).max(axis=2), -survey.forces.min(axis=1).min(axis=2)])
    peaks = np.full((2, len(ACTIONS), survey.parts.geometry.member_count), -np.inf)
    np.maximum.at(peaks.T, survey.parts.member, in_parts.T)
    return peaks

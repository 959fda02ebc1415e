"""The mechanism that goes with a safe state: it yields only where that state has reached a strength."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.plastic.forces import SafeState
from trussfe.analysis.plastic.lines import GoverningLines, YieldPoints
from trussfe.analysis.plastic.programme import CollapseProgramme, Flow
from trussfe.analysis.plastic.strengths import governing_strengths
from trussfe.elements.actions import MOMENT_Z
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import concatenated, sum_by, take_rows
from trussfe.system.assembly import System

_REACHED = 2e-7  # a strength is reached within this share of it
_AT_END = 1e-4  # of a piece: a peak that is nearer to its end is at that end
_ONE_HINGE = 2e-3  # of a member: stations that are nearer to one peak stand for the same hinge
_STILL = 1e-8  # of the largest plastic work: less is round-off


class Yields(NamedTuple):
    """The plastic hinges of bending members, or the points where bars yield. They ascend by member and distance."""

    member: Ints
    at: Floats
    amount: Floats  # the rotation or the stretch, with the sign of the action
    strength: Floats
    is_before: Bools  # it lies just before any point load that is at the same distance

    @property
    def actions(self) -> Floats:
        return np.sign(self.amount) * self.strength

    @property
    def works(self) -> Floats:
        return np.abs(self.amount) * self.strength


class PlasticMechanism(NamedTuple):
    movements: Floats  # by column of the system
    hinges: Yields
    bars: Yields
    slack: Ints  # the bars that move freely
    lifted: Ints  # the nodes that leave their supports

    @property
    def plastic_work(self) -> float:
        return float(self.hinges.works.sum() + self.bars.works.sum())

    def scaled(self, scale: float) -> "PlasticMechanism":
        return self._replace(
            movements=scale * self.movements,
            hinges=self.hinges._replace(amount=scale * self.hinges.amount),
            bars=self.bars._replace(amount=scale * self.bars.amount),
        )


def mechanism_of(programme: CollapseProgramme, safe: SafeState) -> PlasticMechanism:
    """Where several mechanisms have the same factor, this is a sum of them all."""
    lines = programme.lines
    system = lines.system
    stations, in_reserve = _candidates(lines, safe)
    flow = programme.flow(safe.state, stations, in_reserve)
    yields = _merged(lines, stations, flow)
    is_bar = system.model.members.is_bar[yields.member]
    movements, hinges = _with_joints_turned(system, flow.movements, take_rows(yields, ~is_bar))
    least = _STILL * yields.works.max()
    bars = take_rows(yields, is_bar & (yields.works > least))
    return PlasticMechanism(movements, take_rows(hinges, hinges.works > least), bars, flow.slack, flow.lifted)


def _candidates(lines: GoverningLines, safe: SafeState) -> tuple[YieldPoints, Bools]:
    """Where a strength is reached, and which of these only lie beside a peak, which is the true place of a hinge."""
    peaks = lines.peaks(*safe.state)
    is_clear = np.abs(peaks.place - 0.5) < 0.5 - _AT_END
    peaks = take_rows(peaks, is_clear & (lines.usage(peaks, *safe.state) > 1 - _REACHED))
    stations = take_rows(safe.stations, lines.usage(safe.stations, *safe.state) > 1 - _REACHED)
    in_reserve = np.append(stations.is_inside, np.zeros(len(peaks.piece), dtype=bool))
    return concatenated(stations, peaks), in_reserve


def _merged(lines: GoverningLines, stations: YieldPoints, flow: Flow) -> Yields:
    """One row for the stations that stand for one hinge. At their weighted mean, it moves the rest as they do."""
    lengths = lines.system.geometry.flexible_lengths
    member = lines.pieces.member[stations.piece]
    at = lines.governing.distances(stations)
    order = np.lexsort((stations.place == 0, at, member))
    order = order[flow.at_stations[order] > 0]
    member = member[order]
    at = at[order]
    amounts = flow.at_stations[order]
    stations = take_rows(stations, order)

    beside_peak = stations.is_inside[1:] | stations.is_inside[:-1]
    reach = np.where(beside_peak, _ONE_HINGE * lengths[member[1:]], 0)
    continues = (np.diff(member) == 0) & (np.diff(stations.sign) == 0) & (np.diff(at) <= reach)
    is_first = np.append(True, ~continues)
    first = np.flatnonzero(is_first)
    group = np.cumsum(is_first) - 1
    totals = sum_by(group, amounts, len(first))
    places = at[first] + sum_by(group, amounts * (at - at[first][group]), len(first)) / totals
    strengths = governing_strengths(lines.system.model.members, member[first], places / lengths[member[first]])
    return Yields(member[first], places, stations.sign[first] * totals, strengths, stations.place[first] == 1)


def _with_joints_turned(system: System, movements: Floats, hinges: Yields) -> tuple[Floats, Yields]:
    """A joint with a hinge in every member may turn at no cost. This turns it until one of those hinges closes."""
    if not len(hinges.member):
        return movements, hinges
    members = system.model.members
    is_at_end = hinges.at == system.geometry.flexible_lengths[hinges.member]
    nodes = np.where(is_at_end | (hinges.at == 0), members.ends[hinges.member, is_at_end.astype(int)], -1)
    senses = np.where(is_at_end, 1.0, -1.0)  # how far each hinge opens as its joint turns
    is_fixed = ~members.releases[:, :, MOMENT_Z.dof] & ~members.is_bar[:, None]
    fixed_ends = np.bincount(members.ends[is_fixed], minlength=system.shape[0])
    hinged_ends = np.bincount(nodes[nodes >= 0], minlength=system.shape[0])

    movements = movements.copy()
    amounts = hinges.amount.copy()
    by_node = movements.reshape(system.shape)
    for node in np.flatnonzero(_turns_alone(system) & (hinged_ends == fixed_ends) & (hinged_ends > 1)).tolist():
        own = np.flatnonzero(nodes == node)
        net_moment = hinges.actions[own] @ senses[own]
        if abs(net_moment) < 10 * _REACHED * hinges.strength[own].sum():
            closing_turns = -amounts[own] * senses[own]
            # Towards the strongest member, and among equals towards the last.
            strongest = np.argsort(hinges.strength[own].astype(np.float32), kind="stable")[-1]
            that_way = closing_turns[closing_turns * closing_turns[strongest] > 0]
            turn = that_way[np.abs(that_way).argmin()]
            amounts[own] += turn * senses[own]
            by_node[node, -1] += turn
    return movements, hinges._replace(amount=amounts)


def _turns_alone(system: System) -> Bools:
    """By node: only the ends of its members resist its turning."""
    is_alone = system.free.reshape(system.shape)[:, -1] & ~system.supported[:, -1]
    turning = system.B.values[system.connector_rows, :, -1] != 0
    is_alone[system.B.nodes[system.connector_rows][turning]] = False
    arms = system.geometry.arms
    if arms:
        is_alone[system.model.members.ends[arms.member, arms.end]] = False
    return is_alone

"""A unit axle that drives over a surface, whose wheels load several members at once."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from trussfe.analysis.moving.deck import BEFORE, Deck, InfluenceLines
from trussfe.analysis.moving.direct import DIRECT, TERMS
from trussfe.model import POSITION_ROUND_OFF, Bools, DistributedLoads, Floats, Ints, Loads, Model, NodeLoads, PointLoads
from trussfe.model.loads import joined_rows
from trussfe.model.moving import Track
from trussfe.numerics.arrays import ratio
from trussfe.numerics.bernstein import powers, split, through
from trussfe.numerics.grouping import ranks_within
from trussfe.numerics.piecewise import evaluate

_SAMPLED = np.linspace(0, 1, TERMS)  # shares of the way through a piece, whose values fix its polynomial


class TrackDeck(Deck):
    """In each piece, every contact of the track adds its share of the line of its own member."""

    path: Track

    def _lay_out(self) -> None:
        track = self.path
        self.distances = track.distances
        self.lengths = np.diff(track.distances)
        self._joints = self.readings.model.members.ends[track.carriers].reshape(len(self.lengths), -1)

        # The contacts that are on members, and not on their joints: by member, and then the longest piece last.
        piece, slot = np.nonzero(track.shares.any(axis=2) & ~_is_on_joint(track.at))
        order = np.lexsort((self.lengths[piece], track.carriers[piece, slot]))
        self._piece = piece[order]
        self._member = track.carriers[piece, slot][order]
        self._at = track.at[piece, slot][order]
        self._shares = track.shares[piece, slot][order]
        self.piece_of[self._member] = self._piece

    @cached_property
    def breaks(self) -> Floats:
        return self.distances

    @cached_property
    def loaded_breaks(self) -> Floats:
        return self.distances

    def located(self, s: Floats) -> tuple[Ints, Floats]:
        """Wherever the wheels bear on members, with the axle at these distances."""
        slack = 1e-9 * self.distances[-1]
        s = np.sort(s)
        first = s.searchsorted(self.distances[self._piece] - slack)
        contact, rank = ranks_within(s.searchsorted(self.distances[self._piece + 1] + slack) - first)
        piece = self._piece[contact]
        places = (s[first[contact] + rank] - self.distances[piece]) / self.lengths[piece]
        at = _between(self._at[contact], places)
        _, once = np.unique(self._member[contact] + 1j * at.round(11), return_index=True)
        return self._member[contact[once]], at[once]

    def _joint_loads(self) -> Floats:
        track = self.path
        model = self.readings.model
        at = _between(track.at, _SAMPLED[:, None, None]).reshape(TERMS, -1)
        of_members = self.readings.joint_loads(track.carriers.ravel())
        polynomials = powers(of_members.reshape(TERMS, -1)).reshape(of_members.shape)
        loads = np.array([evaluate(polynomials, places[:, None, None]) for places in at])

        on_joint = np.flatnonzero(_is_on_joint(track.at))
        loads[:, on_joint] = 0
        loads[:, on_joint, at[0, on_joint].round().astype(int), model.dofs.index(model.up)] = -1
        loads *= _between(track.shares, _SAMPLED[:, None, None]).reshape(TERMS, -1, 1, 1)
        return through(_SAMPLED, loads).reshape(TERMS, len(self.lengths), -1, len(model.dofs))

    def _even_load(self) -> float:
        loads = self.even.system.model.loads
        along = loads.distributed.intensity.sum(axis=2).mean(axis=1) @ np.diff(loads.distributed.span)[:, 0]
        return -float(along + loads.points.values.sum() + loads.forces.values.sum())

    def _with_direct_part(
        self, controls: Floats, readings: Ints, weights: Floats, member: Ints, at: Floats
    ) -> InfluenceLines:
        """A line has one section. Where a second wheel passes it, the line is straight across that short piece."""
        first = self._member.searchsorted(member)
        line, rank = ranks_within(self._member.searchsorted(member, "right") - first)
        contact = first[line] + rank
        piece = self._piece[contact]
        start, end = (self._at[contact] - at[line, None]).T  # from the section
        passes = (start * end < 0) & (np.minimum(np.abs(start), np.abs(end)) > 1e-13)
        passed_at = ratio(start, start - end)
        distance = self.distances[piece] + passed_at * self.lengths[piece]

        # Of the contacts that pass a line's section, the heaviest sets where it is.
        chosen = np.flatnonzero(passes)
        chosen = chosen[np.argsort(np.abs(self._shares[contact[chosen]]).sum(axis=1), kind="stable")]
        pieces = np.full(len(at), -1)
        pieces[line[chosen]] = piece[chosen]
        section = np.full(len(at), -np.inf)
        section[line[chosen]] = distance[chosen]
        is_cut = passes & (piece == pieces[line]) & (np.abs(distance - section[line]) < 1e-7 * self.lengths[piece])

        before, beyond = self._direct_parts(weights[line, -DIRECT:], contact)
        early = np.where(np.where(passes, start, start + end) < 0, before, beyond)
        late = np.where(np.where(passes, end, start + end) < 0, before, beyond)
        whole = np.where(passes, np.linspace(early[0], late[-1], TERMS), early)
        np.add.at(controls, (slice(None), line[~is_cut], piece[~is_cut]), whole[:, ~is_cut])

        rows = np.flatnonzero(pieces >= 0)
        both = np.tile(controls[:, rows, pieces[rows]], (2, 1, 1))
        np.add.at(both, (..., rows.searchsorted(line[is_cut])), np.array([early, late])[:, :, is_cut])
        share = (section[rows] - self.distances[pieces[rows]]) / self.lengths[pieces[rows]]
        controls[:, rows, BEFORE] = split(both[0], share)[0]
        controls[:, rows, pieces[rows]] = split(both[1], share)[1]
        return InfluenceLines(controls, pieces, section, self._floor(readings, weights))

    def _direct_parts(self, direct: Floats, contacts: Ints) -> list[Floats]:
        """(TERMS, contacts) over each contact's piece: were it before the section, and were it beyond."""
        at = _between(self._at[contacts], _SAMPLED[:, None])
        shares = _between(self._shares[contacts], _SAMPLED[:, None])
        sides = direct.T.reshape(2, TERMS, len(contacts))
        return [through(_SAMPLED, evaluate(powers(side), at) * shares) for side in sides]


def with_axles(model: Model, track: Track, lengths: Floats, places: Floats, forces: Floats, case: int) -> Loads:
    """The model's loads, and upward `forces` at these distances. One that is off the track, or at NaN, is left out."""
    is_on = (places >= 0) & (places <= track.distances[-1])
    piece = track.distances[1:-1].searchsorted(places[is_on])
    along = ((places[is_on] - track.distances[piece]) / np.diff(track.distances)[piece])[:, None]
    amounts = forces[is_on, None] * _between(track.shares[piece], along)
    at = _between(track.at[piece], along)
    return _with_forces(model, lengths, case, track.carriers[piece], at, amounts, _is_on_joint(track.at[piece]))


def with_lane(model: Model, track: Track, lengths: Floats, intensity: float, case: int) -> Loads:
    """The model's loads, and this upward load per length all along the track."""
    amounts = intensity * track.shares * np.diff(track.distances)[:, None, None]
    travel = np.diff(track.at)[:, :, 0]
    travels = np.abs(travel) > POSITION_ROUND_OFF
    at_points = np.where(travels, 0, amounts.mean(axis=2))
    loads = _with_forces(model, lengths, case, track.carriers, track.at[:, :, 0], at_points, _is_on_joint(track.at))

    members = track.carriers[travels]
    order = np.argsort(track.at[travels], axis=1)
    span = np.take_along_axis(track.at[travels], order, axis=1) * lengths[members, None]
    per_length = np.take_along_axis(amounts[travels], order, axis=1) / np.diff(span)
    spread = DistributedLoads.in_global_axes(
        np.full(len(members), case), members, span, per_length[:, :, None] * np.eye(3)[model.up]
    )
    return replace(loads, distributed=joined_rows(loads.distributed, spread))


def _with_forces(
    model: Model, lengths: Floats, case: int, members: Ints, at: Floats, upward: Floats, is_on_joint: Bools
) -> Loads:
    """The last four have one shape."""
    forces = upward[..., None] * np.eye(6)[model.up]
    rows = (upward != 0) & is_on_joint
    nodes = model.members.ends[members[rows], at[rows].round().astype(int)]
    on_nodes = NodeLoads(np.full(len(nodes), case), nodes, forces[rows], [])
    rows = (upward != 0) & ~is_on_joint
    count = np.count_nonzero(rows)
    x = at[rows] * lengths[members[rows]]
    points = PointLoads(np.full(count, case), members[rows], x, forces[rows], np.zeros(count, bool))
    loads = model.loads
    return replace(loads, forces=joined_rows(loads.forces, on_nodes), points=joined_rows(loads.points, points))


def _is_on_joint(at: Floats) -> Bools:
    """Of contacts, (..., 2): whether each stays at an end of its member."""
    return np.asarray((at == 0).all(axis=-1) | (at == 1).all(axis=-1))


def _between(ends: Floats, shares: Floats) -> Floats:
    """On the straight line between the values at the two ends of a piece, which are (..., 2)."""
    return ends[..., 0] + (ends[..., 1] - ends[..., 0]) * shares

"""A unit axle that drives over a surface, whose wheels load several members at once."""

from functools import cached_property

import numpy as np

from trussfe.analysis.moving.deck import Deck
from trussfe.analysis.moving.lines import InfluenceLines, Steps, cut_at
from trussfe.model import Floats, Ints
from trussfe.model.moving import Track, WheelContacts
from trussfe.numerics.arrays import ratio
from trussfe.numerics.bernstein import powers, through
from trussfe.numerics.grouping import numbers_in_ranges, ranks_within
from trussfe.numerics.piecewise import evaluate


class TrackDeck(Deck):
    """In each piece, every contact of the track adds its share of the line of its own member."""

    path: Track

    def _lay_out(self) -> None:
        contacts = self.path.contacts
        self.distances = self.corner_distances = self.path.distances
        self.lengths = np.diff(self.distances)

        # Every piece gets room for as many contacts as any has.
        counts = np.bincount(contacts.piece, minlength=len(self.lengths))
        self._slots = ranks_within(counts)
        joints = np.zeros((len(counts), counts.max(), 2), int)
        joints[self._slots] = self.readings.model.members.ends[contacts.member]
        self._joints = joints.reshape(len(counts), -1)

        order = np.lexsort((self.lengths[contacts.piece], contacts.member))
        self._on_members = contacts.take(order[~contacts.is_on_joint[order]])
        self.piece_of[self._on_members.member] = self._on_members.piece  # the longest of each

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
        first = s.searchsorted(self.distances[self._on_members.piece] - slack)
        after = s.searchsorted(self.distances[self._on_members.piece + 1] + slack)
        row, position = numbers_in_ranges(first, after)
        contacts = self._on_members.take(row)
        at, _ = contacts.within((s[position] - self.distances[contacts.piece]) / self.lengths[contacts.piece])
        _, once = np.unique(contacts.member + 1j * at.round(11), return_index=True)
        return contacts.member[once], at[once]

    def _joint_loads(self) -> Floats:
        contacts = self.path.contacts
        model = self.readings.model
        terms = self.readings.terms
        sampled = _sampled(terms)
        at, shares = contacts.within(sampled[:, None])
        of_members = self.readings.joint_loads(contacts.member)
        polynomials = powers(of_members.reshape(terms, -1)).reshape(of_members.shape)
        loads = np.array([evaluate(polynomials, places[:, None, None]) for places in at])

        on_joints = np.flatnonzero(contacts.is_on_joint)
        loads[:, on_joints] = 0
        loads[:, on_joints, contacts.at[on_joints, 0].astype(int), model.dofs.index(model.up)] = -1
        moments = contacts.joint_moments(sampled[:, None], -np.eye(3)[model.up])
        loads = loads * shares[:, :, None, None] + np.concatenate([0 * moments, moments], axis=3)[..., model.dofs]
        piece, slot = self._slots
        controls = np.zeros((terms, len(self.lengths), slot.max() + 1, *loads.shape[2:]))
        controls[:, piece, slot] = through(sampled, loads)
        return controls.reshape(terms, *self._joints.shape, -1)

    def _with_direct_part(
        self, controls: Floats, readings: Ints, weights: Floats, member: Ints, at: Floats
    ) -> InfluenceLines:
        """Each contact that travels over a line's section changes it there."""
        loaded = self._on_members.member
        line, rows = numbers_in_ranges(loaded.searchsorted(member), loaded.searchsorted(member, "right"))
        contacts = self._on_members.take(rows)
        start, end = (contacts.at - at[line, None]).T  # from the section
        passes = (start * end < 0) & (np.minimum(np.abs(start), np.abs(end)) > 1e-13)

        before, beyond = _direct_parts(weights[line, -self._direct :], contacts)
        early = np.where(np.where(passes, start, start + end) < 0, before, beyond)
        late = np.where(end < 0, before, beyond)
        np.add.at(controls.transpose(1, 2, 0), (line, contacts.piece), early.T)
        shares = ratio(start, start - end)
        steps = _joined(Steps(line[passes], contacts.piece[passes], shares[passes], (late - early)[:, passes]))
        return InfluenceLines(controls, cut_at(steps, controls, self.distances), self._floor(readings, weights))


def _joined(steps: Steps) -> Steps:
    """In order, with one for wheels that pass the section side by side."""
    order = np.lexsort((steps.share, steps.piece, steps.line))
    line, piece, share, change = (column[..., order] for column in steps)
    is_new = (np.diff(line, prepend=-1) != 0) | (np.diff(piece, prepend=-1) != 0) | (np.diff(share, prepend=0) > 1e-7)
    firsts = np.flatnonzero(is_new)
    return Steps(line[firsts], piece[firsts], share[firsts], np.add.reduceat(change, firsts, axis=1))


def _sampled(terms: int) -> Floats:
    """Shares of the way through a piece, whose values fix its polynomial."""
    return np.linspace(0, 1, terms)


def _direct_parts(direct: Floats, contacts: WheelContacts) -> list[Floats]:
    """(terms, contacts) over each contact's piece: were it before the section, and were it beyond."""
    terms = direct.shape[1] // 2
    sampled = _sampled(terms)
    at, shares = contacts.within(sampled[:, None])
    sides = direct.T.reshape(2, terms, len(direct))
    return [through(sampled, evaluate(powers(side), at) * shares) for side in sides]

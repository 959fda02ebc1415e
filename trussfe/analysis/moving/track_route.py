"""The ordinary loads that a vehicle on a surface puts on the carriers."""

from dataclasses import replace

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import POSITION_ROUND_OFF, DistributedLoads, Floats, Ints, Loads, NodeLoads, PointLoads
from trussfe.model.loads import joined_rows
from trussfe.model.moving import Track, WheelContacts
from trussfe.numerics.tributary.sharing import GAUSS_POINTS


class TrackRoute:
    """Does for a `Track` what a `Route` does for a path along members."""

    def __init__(self, geometry: Geometry, track: Track) -> None:
        self._geometry = geometry
        self._contacts = track.contacts
        self.distances = track.distances
        self.lengths: Floats = np.diff(track.distances)

    def with_axles(self, loads: Loads, places: Floats, forces: Floats, cases: Ints) -> Loads:
        """Adds these (axles, 3) forces, at these distances. One that is off the track, or at NaN, is left out."""
        is_on = (places >= 0) & (places <= self.distances[-1])
        pieces = self.distances[1:-1].searchsorted(places[is_on])
        along = (places[is_on] - self.distances[pieces]) / self.lengths[pieces]
        axle, row = np.nonzero(pieces[:, None] == self._contacts.piece)
        contacts = self._contacts.take(row)
        forces = forces[is_on][axle]
        cases = cases[is_on][axle]
        loads = self._with_forces(loads, contacts, along[axle], forces, cases)
        return self._with_moments(loads, contacts, along[axle], forces, cases)

    def with_lane(self, loads: Loads, intensity: Floats, case: int) -> Loads:
        """Adds this force per length of track, all along it."""
        halves = self.lengths[self._contacts.piece, None] * intensity / 2
        cases = np.full(len(halves), case)
        for place in GAUSS_POINTS:
            loads = self._with_moments(loads, self._contacts, np.full(len(halves), place), halves, cases)

        travels = np.abs(np.diff(self._contacts.at))[:, 0] > POSITION_ROUND_OFF
        still = self._contacts.take(np.flatnonzero(~travels))
        middles = np.full(len(still.piece), 0.5)
        loads = self._with_forces(loads, still, middles, self.lengths[still.piece, None] * intensity, cases[~travels])

        moving = self._contacts.take(np.flatnonzero(travels))
        order = np.argsort(moving.at, axis=1)
        span = np.take_along_axis(moving.at, order, axis=1) * self._geometry.flexible_lengths[moving.member, None]
        shares = np.take_along_axis(moving.share, order, axis=1) * self.lengths[moving.piece, None] / np.diff(span)
        spread = DistributedLoads.in_global_axes(cases[travels], moving.member, span, shares[:, :, None] * intensity)
        return replace(loads, distributed=joined_rows(loads.distributed, spread))

    def _with_forces(self, loads: Loads, contacts: WheelContacts, along: Floats, forces: Floats, cases: Ints) -> Loads:
        """Each contact takes its share of one of the `forces`, at a share of the way `along` its piece."""
        at, shares = contacts.within(along)
        values = np.pad(shares[:, None] * forces, [(0, 0), (0, 3)])
        members = self._geometry.model.members

        rows = np.flatnonzero(contacts.is_on_joint)
        nodes = members.ends[contacts.member[rows], at[rows].astype(int)]
        places = [members.places[member] for member in contacts.member[rows].tolist()]
        on_joints = NodeLoads(cases[rows], nodes, values[rows], places)

        rows = np.flatnonzero(~contacts.is_on_joint)
        x = at[rows] * self._geometry.flexible_lengths[contacts.member[rows]]
        points = PointLoads(cases[rows], contacts.member[rows], x, values[rows], np.zeros(len(rows), bool))
        return replace(loads, forces=joined_rows(loads.forces, on_joints), points=joined_rows(loads.points, points))

    def _with_moments(self, loads: Loads, contacts: WheelContacts, along: Floats, forces: Floats, cases: Ints) -> Loads:
        """What arms add to `_with_forces`."""
        members = self._geometry.model.members
        moments = contacts.joint_moments(along, forces)
        row, end = np.nonzero(moments.any(axis=2))
        places = [members.places[member] for member in contacts.member[row].tolist()]
        values = np.pad(moments[row, end], [(0, 0), (3, 0)])
        on_joints = NodeLoads(cases[row], members.ends[contacts.member[row], end], values, places)
        return replace(loads, forces=joined_rows(loads.forces, on_joints))

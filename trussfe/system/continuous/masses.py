"""Where the mass is: in the members, at the nodes, and in the net downward load of the cases in `masses`."""

from typing import NamedTuple

import numpy as np

from trussfe.elements.geometry import to_global
from trussfe.elements.span_loads import point_loads, typed_spread_loads
from trussfe.model import Floats, Ints
from trussfe.model.net_loads import net_along, net_at_points
from trussfe.numerics.arrays import concatenated, distinct_values, ratio, sum_by
from trussfe.numerics.piecewise import Pieces
from trussfe.system.assembly import System
from trussfe.system.continuous.axial import load_point_pairs
from trussfe.system.continuous.space import Points

DOWN = 1
UP = -1


class _SpreadMasses(NamedTuple):
    member: Ints
    span: Floats  # (rows, 2)
    intensity: Floats  # (rows, 2)

    def net(self, sense: int = DOWN) -> "_SpreadMasses":
        """Added up, wherever the sum has this sense."""
        found = net_along(self.member, self.span, sense * self.intensity)
        return _SpreadMasses(self.member[found.row], found.span, found.downward)


class _PointMasses(NamedTuple):
    member: Ints
    at: Floats
    mass: Floats

    def net(self, sense: int = DOWN) -> "_PointMasses":
        """Added up, wherever the sum has this sense."""
        found = net_at_points(self.member, self.at, sense * self.mass)
        return _PointMasses(self.member[found.row], self.at[found.row], found.downward)


class Masses:
    """A weight becomes a mass through the model's gravity. Loads at one place add up, and an upward sum has none."""

    def __init__(self, system: System) -> None:
        model = system.model
        self.system = system
        self._per_weight = 0.0 if np.isnan(model.gravity) else 1 / model.gravity
        self._per_load = model.loads.mass_factors * self._per_weight  # by load case

        # Each member's own mass with its `mass_per_length`, as a mean per length.
        self.own = np.nan_to_num(system.element.mean_weights()) * self._per_weight + model.members.mass_per_length

        # Self-weight is not among these loads: the members' own mass counts once.
        self._typed_spread = concatenated(self._spread_masses(on_bars=True), self._spread_masses(on_bars=False))
        self._typed_points = concatenated(self._point_masses(on_bars=True), self._point_masses(on_bars=False))

        self._spread = self._typed_spread.net()
        self._points = self._typed_points.net()
        self.has_points = len(self._points.member) > 0
        self.at_nodes = np.where(system.exists.any(axis=1), model.nodes.mass + self._of_node_loads(DOWN), 0)

    def nodes_pulled_up(self) -> Ints:
        """Those whose loads add up to an upward force."""
        return np.flatnonzero(self._of_node_loads(UP))

    def members_pulled_up(self) -> Ints:
        """Those whose loads do so somewhere."""
        spread = self._typed_spread
        points = self._typed_points
        if (spread.intensity >= 0).all() and (points.mass >= 0).all():
            return np.zeros(0, dtype=int)
        return distinct_values(np.append(spread.net(UP).member, points.net(UP).member))

    def positions(self) -> tuple[Ints, Floats]:
        """The members and distances at which the mass changes suddenly."""
        members = np.append(self._spread.member.repeat(2), self._points.member)
        return members, np.append(self._spread.span, self._points.at)

    def points_on(self, members: Ints) -> tuple[Ints, Floats, Floats]:
        """The point masses on these ascending members: each one's place among them, its distance and its mass."""
        rows = np.flatnonzero(np.isin(self._points.member, members))
        return members.searchsorted(self._points.member[rows]), self._points.at[rows], self._points.mass[rows]

    def per_length(self, members: Ints, x: Floats) -> Floats:
        """At these distances along these members."""
        load, point = load_point_pairs(self._spread.member, members)
        start, end = self._spread.span[load].T
        first, last = self._spread.intensity[load].T
        intensity = first + (last - first) * ratio(x[point] - start, end - start)
        is_covered = (start < x[point]) & (x[point] < end)
        own = np.nan_to_num(self.system.element.weight_at(members, x)) * self._per_weight
        own += self.system.model.members.mass_per_length[members]
        return own + sum_by(point, np.where(is_covered, intensity, 0), len(x))

    def twisting(self, members: Ints, x: Floats) -> Floats:
        """Likewise, the moment of inertia about the axis. Only the member's material has one."""
        element = self.system.element
        masses = np.nan_to_num(element.weight_at(members, x)) * self._per_weight
        return masses * np.nan_to_num(element.polar_radii_squared(members, x), posinf=0)

    def greatest(self) -> Floats:
        """For each member, a bound on its own mass per length plus one on that of its loads."""
        own = self._own_spread()
        heaviest = np.zeros(len(self.own))
        np.maximum.at(heaviest, own.member, own.intensity.max(axis=1))
        return heaviest + sum_by(self._spread.member, self._spread.intensity.max(axis=1, initial=0), len(self.own))

    def at_piece_ends(self, pieces: Pieces, points: Points) -> Floats:
        """The point masses, at those `points` that are the start of a piece or the end of a member."""
        piece = pieces.at(self._points.member, self._points.at)
        end_of_mass = np.where(self._points.at > pieces.start[piece], 1, 0)
        masses = sum_by(2 * piece + end_of_mass, self._points.mass, 2 * len(pieces.member)).reshape(-1, 2)
        end_of_point = np.where(points.place == 1, 1, 0)
        return np.where(points.weight == 0, masses[points.piece, end_of_point], 0)

    def lumped(self) -> Floats:
        """By node: its own mass, and all that is `lumped_at_ends` there."""
        nodes = self.system.model.members.ends
        return self.at_nodes + sum_by(nodes.ravel(), self.lumped_at_ends().ravel(), len(self.at_nodes))

    def lumped_at_ends(self) -> Floats:
        """(members, 2): each member's own mass and its loads, by the lever rule."""
        lengths = self.system.geometry.flexible_lengths
        spread = concatenated(self._own_spread(), self._spread)
        start, end = spread.span.T
        first, last = spread.intensity.T
        parts = [
            # A spread mass is two triangles.
            _PointMasses(spread.member, (2 * start + end) / 3, first * (end - start) / 2),
            _PointMasses(spread.member, (start + 2 * end) / 3, last * (end - start) / 2),
            self._points,
        ]
        members, at, masses = concatenated(*parts)
        places = at / lengths[members]
        shares = masses[:, None] * np.column_stack([1 - places, places])
        return sum_by(members, shares, len(lengths))

    def _own_spread(self) -> _SpreadMasses:
        """The members' own mass, with their `mass_per_length`."""
        system = self.system
        members, shares, weights = system.element.weight_ramps(np.arange(len(self.own)))
        intensity = np.nan_to_num(weights) * self._per_weight + system.model.members.mass_per_length[members, None]
        return _SpreadMasses(members, system.geometry.flexible_lengths[members, None] * shares, intensity)

    def _of_node_loads(self, sense: int) -> Floats:
        """By node: the sum of its loads, as a mass, if it has this sense."""
        model = self.system.model
        forces = model.loads.forces
        masses = -forces.values[:, model.up] * self._per_load[forces.case]
        net = net_at_points(forces.node, np.zeros(len(masses)), sense * masses)
        return sum_by(forces.node[net.row], net.downward, len(model.nodes.ids))

    def _spread_masses(self, on_bars: bool) -> _SpreadMasses:
        loads = typed_spread_loads(self.system.geometry, on_bars)
        intensity = self._masses_of(loads.case, loads.member, loads.intensity.reshape(-1, 6), on_bars)
        rows = np.flatnonzero(intensity.any(axis=1))
        return _SpreadMasses(loads.member[rows], loads.span[rows], intensity[rows])

    def _point_masses(self, on_bars: bool) -> _PointMasses:
        loads = point_loads(self.system.geometry, on_bars)
        masses = self._masses_of(loads.case, loads.member, loads.values[:, :3], on_bars)[:, 0]
        rows = np.flatnonzero(masses)
        return _PointMasses(loads.member[rows], loads.at[rows], masses[rows])

    def _masses_of(self, cases: Ints, members: Ints, forces: Floats, on_bars: bool) -> Floats:
        """(loads, n), from (loads, 3n) forces in the axes of `span_loads`. They are negative for an upward force."""
        geometry = self.system.geometry
        if not on_bars:
            forces = to_global(geometry.beam_axes[geometry.beam_number[members]], forces)
        sizes = np.abs(forces).max(axis=1, keepdims=True, initial=0)
        down = -forces[:, geometry.model.up :: 3]
        return np.where(np.abs(down) > 1e-12 * sizes, down, 0) * self._per_load[cases, None]

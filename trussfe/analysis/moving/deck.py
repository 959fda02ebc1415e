"""A unit downward load that travels along a path, and the influence lines that it gives."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from trussfe.analysis.moving.direct import unloaded
from trussfe.analysis.moving.gauges import Readings
from trussfe.analysis.moving.lines import InfluenceLines, Steps, cut_at
from trussfe.analysis.moving.route import Route, route_of
from trussfe.analysis.statics.linear import solve_cases
from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.statics.solver import Solver
from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.model.moving import Path
from trussfe.numerics.arrays import distinct_values
from trussfe.numerics.memory import require_memory
from trussfe.progress import stage
from trussfe.system.assembly import System

ROUND_OFF = 1e-12  # of the largest reading of a kind
BLOCK_ENTRIES = 500_000
CACHED_ENTRIES = 50_000  # lines that are copied only to be added up should not leave the cache


def evenly_loaded(model: Model, path: Path, intensity: float, case: str) -> System:
    """With one case: a load of this much per length along the whole path."""
    bare = unloaded(model, [case])
    loads = route_of(Geometry(model), path).with_lane(bare.loads, -intensity * np.eye(3)[model.up], 0)
    return System(replace(bare, loads=loads))


def solved_on(solver: Solver, system: System) -> Solution:
    """The verified solution of the same structure under other loads, from the factor in hand."""
    twin = Solver(system, solver.method)
    twin.guarded = solver.guarded
    return solve_cases(twin)


class Deck:
    """A path, with what a unit load anywhere on it does to every reading. Its pieces are those of its `route`."""

    def __init__(self, readings: Readings, path: Path, even: Solution) -> None:
        """`even` is the solution of `evenly_loaded`. It lends its factor, and its sizes to judge round-off by."""
        self.readings = readings
        self.path = path
        self.even = even
        self._direct = 2 * readings.terms  # how many of a gauge's weights are direct ones
        self.piece_of = np.full(readings.system.geometry.member_count + 1, -1)  # by member; the last is for no member
        self._lay_out()
        self._loads = self._joint_loads()
        self._floors = self._round_off()

    def _lay_out(self) -> None:
        """Finds the pieces, and the joints that each of them loads."""
        self.route = route = Route(self.readings.system.geometry, self.path)
        self.lengths = route.lengths
        self.distances = route.distances
        self.corner_distances = route.node_distances
        self.piece_of[route.member[~route.is_on_arm]] = np.flatnonzero(~route.is_on_arm)
        self._joints = self.readings.model.members.ends[route.member]
        self._is_reversed = route.is_reversed

    @cached_property
    def breaks(self) -> Floats:
        """The distances at which every line may jump: the path's ends, and those of members that slide or lie aside."""
        return self.distances[distinct_values(np.append([0, len(self.lengths)], self._sliding_joints))]

    @cached_property
    def loaded_breaks(self) -> Floats:
        """Those of `breaks` at which a load reaches the structure. At an end on a rigid support, it does not."""
        system = self.readings.system
        ends = np.array([0, len(self.lengths)])
        nodes = self.path.nodes[[0, -1]]
        is_held = system.held.reshape(system.shape)[nodes, system.model.dofs.index(system.model.up)]
        is_held &= ~np.isin(nodes, system.inclined)
        return self.distances[distinct_values(np.append(ends[~is_held], self._sliding_joints))]

    @cached_property
    def _sliding_joints(self) -> Ints:
        """Along the path: each spring, and both ends of each member that slides or that a load steps aside to."""
        can_slide = self.readings.model.members.releases[self.route.member, :, :3].any(axis=(1, 2))
        slides = np.flatnonzero((can_slide & ~self.route.is_on_arm) | self.route.steps_aside())
        return np.concatenate([slides, slides + 1, self.route.at_springs])

    def located(self, s: Floats) -> tuple[Ints, Floats]:
        """The members at these distances, and the share of the way along each. A joint is on both of its members."""
        slack = 1e-9 * self.distances[-1]
        s = s[(s > -slack) & (s < self.distances[-1] + slack)]
        pieces = (self.distances.searchsorted([s - slack, s + slack]) - 1).clip(0, len(self.lengths) - 1)
        shares = (s - self.distances[pieces]) / self.lengths[pieces]
        shares = np.where(self._is_reversed[pieces], 1 - shares, shares)
        is_new = np.vstack([np.ones(len(s), dtype=bool), pieces[0] != pieces[1]])
        is_kept = is_new & ~self.route.is_on_arm[pieces]
        return self.route.member[pieces[is_kept]], shares[is_kept]

    def has_section(self, member: Ints, weights: Floats) -> Bools:
        """Of gauges: whether the load acts on one directly, so that its line depends on where the section is."""
        return (self.piece_of[member] >= 0) & weights[:, -self._direct :].any(axis=1)

    def by_reciprocity(self, readings: Ints, weights: Floats, member: Ints, at: Floats) -> InfluenceLines:
        """Of one gauge, from one solve: the line is the shape that the gauge's weights impose (Müller-Breslau)."""
        on_readings = np.bincount(readings[0], weights[0, : -self._direct], self.readings.count)
        on_loads, on_movements, on_forces = self.readings.transposed(on_readings)
        shape, _ = self.even.solver.solve(on_movements, on_forces)
        joints = self.readings.system.by_node(shape + on_loads)[0, self._joints]
        controls = np.pad(np.einsum("tmed,med->tm", self._loads, joints), [(0, 0), (0, 1)])  # with `OFF`
        return self._with_direct_part(controls[:, None], readings, weights, member, at)

    def lines(self, readings: Ints, weights: Floats, member: Ints, at: Floats) -> InfluenceLines:
        """Of gauges whose weights have been evaluated `at` a share of the way along their members."""
        used = np.flatnonzero(weights[:, : -self._direct].any(axis=0))
        shares = weights[:, None, used]
        sources = readings[:, used]
        table = self._table.reshape(len(self._table), -1)
        controls = np.empty((len(at), 1, table.shape[1]))
        step = max(CACHED_ENTRIES // (table.shape[1] * len(used) + 1), 1)
        for first in range(0, len(at), step):
            rows = slice(first, first + step)
            np.matmul(shares[rows], table.take(sources[rows], axis=0), out=controls[rows])
        controls = controls.reshape(len(at), *self._table.shape[1:])
        return self._with_direct_part(controls.transpose(1, 0, 2), readings, weights, member, at)

    def _joint_loads(self) -> Floats:
        """As `Readings.joint_loads`, in the direction of the path."""
        route = self.route
        model = self.readings.model
        loads = self.readings.joint_loads(route.member)
        loads[:, self._is_reversed] = loads[::-1, self._is_reversed]
        arms = np.flatnonzero(route.is_on_arm)
        loads[:, arms] = 0
        down = np.tile(-np.eye(3)[model.up], (len(arms), 1))
        for term, share in enumerate(np.linspace(0, 1, len(loads))):
            loads[term, arms, route.arm[arms]] = route.on_joints(arms, np.full(len(arms), share), down)[:, model.dofs]
        if self.readings.model.members.is_bar[self.path.members].all():
            return loads[[0, -1]]  # the lines are straight
        return loads

    def _round_off(self) -> Floats:
        """Of each reading, under a unit load."""
        even = self.even
        loads = even.system.model.loads
        on_members = loads.distributed.intensity.sum(axis=2).mean(axis=1) @ np.diff(loads.distributed.span)[:, 0]
        whole_load = -(on_members + loads.points.values[:, :3].sum() + loads.forces.values[:, :3].sum())
        scales = np.where(self.readings.is_movement, even.movement_scale[0], even.force_scale[0])
        share = max(ROUND_OFF, min(even.error[0], 1e-10))
        return share * scales / whole_load / self.readings.arms

    def _with_direct_part(
        self, controls: Floats, readings: Ints, weights: Floats, member: Ints, at: Floats
    ) -> InfluenceLines:
        """Adds what a load on the gauge's own member does to it directly."""
        on_path = np.flatnonzero(self.piece_of[member] >= 0)
        if not len(on_path):
            return InfluenceLines(controls, [], self._floor(readings, weights))
        piece = self.piece_of[member[on_path]]
        is_reversed = self._is_reversed[piece]
        direct = weights[on_path, -self._direct :]
        direct[is_reversed] = direct[is_reversed, ::-1]
        share = np.where(is_reversed, 1 - at[on_path], at[on_path])
        before, beyond = direct.T.reshape(2, self.readings.terms, -1)
        controls[:, on_path, piece] += before
        passings = cut_at(Steps(on_path, piece, share, beyond - before), controls, self.distances)
        return InfluenceLines(controls, passings, self._floor(readings, weights))

    def _floor(self, readings: Ints, weights: Floats) -> Floats:
        """For each gauge, the size up to which its line is round-off."""
        floor = (np.abs(weights[:, : -self._direct]) * self._floors[readings]).sum(axis=1)
        return floor + ROUND_OFF * np.abs(weights[:, -self._direct :]).max(axis=1)

    @cached_property
    def _table(self) -> Floats:
        """(readings, terms, pieces): the line of every reading, from a solve for each control value of the loads."""
        terms, member_count = self._loads.shape[:2]
        shape = self.readings.count, terms, member_count + 1  # with `OFF`
        require_memory(8 * math.prod(shape), "finding the influence lines of a moving load")
        table = np.zeros(shape)
        step = max(BLOCK_ENTRIES // (terms * self.readings.count), 2)
        for first in range(0, member_count, step):
            stage("finding influence lines", first, member_count)
            block = np.arange(first, min(first + step, member_count))
            found = self._read_under(self._load_vectors(block))
            table[:, :, first : first + len(block)] = found.reshape(len(table), terms, -1)
        return table

    def _read_under(self, loads: Floats) -> Floats:
        """(readings, loads). Pieces share their joints, so a unit load on each freedom often takes fewer solves."""
        loaded = np.flatnonzero(loads.any(axis=1))
        if len(loaded) >= loads.shape[1]:
            return self.readings.read(loads, *self.even.solver.solve(loads))
        units = np.zeros((len(loads), len(loaded)))
        units[loaded, np.arange(len(loaded))] = 1
        return self.readings.read(units, *self.even.solver.solve(units)) @ loads[loaded]

    def _load_vectors(self, pieces: Ints) -> Floats:
        """(columns, terms x pieces), in the joints' axes."""
        system = self.readings.system
        terms = len(self._loads)
        loads = np.zeros((*system.shape, terms, len(pieces)))
        for end in range(self._joints.shape[1]):
            on_joints = self._loads[:, pieces, end].transpose(1, 2, 0)
            loads[self._joints[pieces, end], :, :, np.arange(len(pieces))] += on_joints
        return system.in_joint_axes(loads.reshape(-1, terms * len(pieces)))

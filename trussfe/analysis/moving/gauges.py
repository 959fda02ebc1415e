"""Results as weighted sums of a few readings of the structure, so that each has an influence line.

The readings are the joints' movements, the bar forces, the bending members' start forces without those of beds, the
reactions and the forces in springs between nodes.
A load that stands on a bending member also acts on that member directly: see `direct.py`.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.analysis.moving.direct import LoneMembers, load_place_terms
from trussfe.elements.geometry import to_global
from trussfe.elements.span_loads import balancing_matrices
from trussfe.model import Floats, Ints
from trussfe.numerics.piecewise import added
from trussfe.system.assembly import System

NO_MEMBER = -1


class Gauges(NamedTuple):
    """In consistent units. The weights are polynomials in the share of the way along `member`."""

    readings: Ints  # (gauges, n)
    weights: Floats  # (terms, gauges, n + the direct ones, which are twice `Readings.terms`)
    member: Ints  # that a load may act on directly, or `NO_MEMBER`

    def plus(self, other: "Gauges") -> "Gauges":
        """The direct part is this one's alone."""
        other_count = other.readings.shape[1]
        weights = added(
            _padded(self.weights, before=other_count),
            _padded(other.weights[:, :, :other_count], after=self.weights.shape[2]),
        )
        return Gauges(np.hstack([other.readings, self.readings]), weights, self.member)

    def take(self, rows: Ints) -> "Gauges":
        return Gauges(self.readings[rows], self.weights[:, rows], self.member[rows])


class MemberParts(NamedTuple):
    """The parts of bending members that `Readings.along` has gauges for."""

    gauge: Ints
    start: Floats  # along the whole member
    length: Floats


class Readings:
    """Numbers the readings of a system, and makes gauges from them."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.model = system.model
        self.terms = load_place_terms(system.model)  # of a polynomial in the load's place
        node_count, self._width = system.shape
        bar_count = len(system.geometry.bars)
        beam_count = len(system.geometry.beams)
        support_count = len(self.model.supports.node)

        self._movements = _after(slice(0, 0), node_count * self._width)
        self._bar_forces = _after(self._movements, bar_count)
        self._start_forces = _after(self._bar_forces, beam_count * self._width)
        self._reactions = _after(self._start_forces, support_count * self._width)
        self._spring_forces = _after(self._reactions, len(system.k[system.connector_rows]))
        self.count: int = self._spring_forces.stop

        # As `System.lever_arms`: a reading times its arm is a length if it is a movement, and otherwise a force.
        of_forces = np.tile(1 / system.lever_arms[: self._width], beam_count + support_count)
        of_springs = 1 / system.lever_arms[system.connectors.place] if system.connectors else np.zeros(0)
        self.arms = np.concatenate([system.lever_arms, np.ones(bar_count), of_forces, of_springs])
        self.is_movement = np.arange(self.count) < self._movements.stop
        self._along: dict[str, Gauges] = {}

    def read(self, loads: Floats, movements: Floats, forces: Floats) -> Floats:
        """(readings, n), from the system's vectors, (columns or rows, n)."""
        system = self.system
        count = loads.shape[1]
        bar_forces = forces[: len(system.geometry.bars)]
        start_forces = system.deformations.end_forces(forces)[:, :, 0, self.model.dofs].reshape(count, -1).T
        at_joints = system.in_global_axes(system.reactions(forces, loads)).reshape(*system.shape, count)
        reactions = at_joints[self.model.supports.node].reshape(-1, count)
        return np.vstack(
            [system.in_global_axes(movements), bar_forces, start_forces, reactions, forces[system.connector_rows]]
        )

    def transposed(self, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """The weights on the loads, movements and forces of `read` that give this weighted sum of its readings."""
        system = self.system
        on_reactions = np.zeros(system.shape)
        on_reactions[self.model.supports.node] = weights[self._reactions].reshape(-1, self._width)
        on_reactions = system.in_joint_axes(on_reactions.reshape(-1, 1))
        on_held = np.where(system.held[:, None], on_reactions, 0)

        on_forces = system.B.times(on_held)
        on_forces[system.spring_rows] -= on_reactions[system.sprung]
        on_forces[: len(system.geometry.bars), 0] += weights[self._bar_forces]
        on_forces[system.connector_rows, 0] += weights[self._spring_forces]
        deformations = system.deformations
        at_starts = deformations.local_rows(deformations.beam_rows)[:, 0, self.model.dofs]
        on_starts = weights[self._start_forces].reshape(-1, self._width)[deformations.beam]
        on_forces[deformations.beam_rows, 0] += (at_starts * on_starts).sum(axis=1)
        return -on_held, system.in_joint_axes(weights[self._movements, None]), on_forces

    def of_table(self, name: str) -> Gauges:
        """A gauge for each value of a case's `displacements`, `forces` (N), `reactions`, `end_forces` or `springs`."""
        if name == "end_forces":
            return self._end_forces()
        if name == "springs":
            return self._springs()
        tables = {"displacements": self._movements, "forces": self._bar_forces, "reactions": self._reactions}
        readings = _numbers(tables[name])[:, None]
        return self._indirect(readings, np.ones((1, *readings.shape)))

    def of_joints(self, nodes: Ints, weights: Floats) -> Gauges:
        """Sums of translations: `nodes` is (gauges, n), and `weights` is (terms, gauges, n, 3), in global axes."""
        moves = self.system.translations
        readings = (nodes[:, :, None] * self._width + np.arange(moves)).reshape(len(nodes), nodes.shape[1] * moves)
        return self._indirect(readings, weights[..., self.model.dofs[:moves]].reshape(len(weights), *readings.shape))

    def along(self, name: str) -> Gauges:
        """One for each bending member, of anything that `MemberLines` knows."""
        if name not in self._along:
            beams = self.system.geometry.beams
            readings = np.hstack([self._start_readings, self._joint_readings])
            self._along[name] = Gauges(readings, self._lone_members.weights(name), beams)
        return self._along[name]

    def parts_at(self, beams: Ints, x: Floats) -> MemberParts:
        """Those that hold these points of the bending members. Here each member is one part."""
        geometry = self.system.geometry
        return MemberParts(beams, np.zeros(len(beams)), geometry.flexible_lengths[geometry.beams[beams]])

    def joint_loads(self, members: Ints) -> Floats:
        """(terms, members, 2, dofs): control values of what a unit load along each member puts on its joints."""
        geometry = self.system.geometry
        loads = np.zeros((self.terms, len(members), 2, 6))
        by_lever_rule = np.linspace([1, 0], [0, 1], self.terms)
        loads[..., self.model.up] = -by_lever_rule[:, None]
        bends = ~self.model.members.is_bar[members]
        if bends.any():
            beams = geometry.beam_number[members[bends]]
            held_by = self._lone_members.fixed_end_forces[:, beams].reshape(self.terms, -1, 12)
            loads[:, bends] = -to_global(geometry.beam_axes[beams], held_by).reshape(self.terms, -1, 2, 6)
        if geometry.arms:
            loads = geometry.arms.to_joints(members, loads)
        return loads[..., self.model.dofs]

    @cached_property
    def _lone_members(self) -> LoneMembers:
        return LoneMembers(self.system.geometry)

    @property
    def _start_readings(self) -> Ints:
        """(beams, dofs)."""
        return _numbers(self._start_forces).reshape(-1, self._width)

    def _springs(self) -> Gauges:
        """As `Connectors.results`. Each reads the movements of the spring's two nodes, and one force."""
        connectors = self.system.connectors
        assert connectors is not None
        count = len(connectors.stiffness)
        width = self._width
        readings = np.zeros((count, 2, width, 2 * width + 1), dtype=int)
        joints = connectors.springs.ends[:, :, None] * width + np.arange(width)
        readings[..., :-1] = joints.reshape(count, 1, 1, -1)
        readings[connectors.spring, :, connectors.place, -1] = _numbers(self._spring_forces)[:, None]

        weights = np.zeros(readings.shape)
        is_free = connectors.stiffness == 0
        weights[:, 0, :, :-1] = connectors.patterns.reshape(count, width, -1) * is_free[:, :, None]
        weights[connectors.spring, 0, connectors.place, -1] = 1 / connectors.k
        weights[connectors.spring, 1, connectors.place, -1] = 1
        return self._indirect(readings.reshape(-1, 2 * width + 1), weights.reshape(1, -1, 2 * width + 1))

    @property
    def _joint_readings(self) -> Ints:
        """(beams, 2 x dofs): the movements of each one's joints."""
        joints = self.model.members.ends[self.system.geometry.beams, :, None] * self._width + np.arange(self._width)
        return joints.reshape(len(joints), -1)

    def _indirect(self, readings: Ints, weights: Floats) -> Gauges:
        """Gauges that no load acts on directly."""
        return Gauges(readings, _padded(weights, after=2 * self.terms), np.full(len(readings), NO_MEMBER))

    def _end_forces(self) -> Gauges:
        """Those at the end balance those at the start."""
        geometry = self.system.geometry
        dofs = self.model.dofs
        direct = np.moveaxis(self._lone_members.fixed_end_forces, 0, -1)  # the same on both sides of any section
        readings = self._start_readings
        on_readings = [balancing_matrices(geometry)[..., dofs]]
        if self.system.beds:
            readings = np.hstack([readings, self._joint_readings])
            on_readings.append(np.moveaxis(self._lone_members.forces_of_beds, 0, -1))
        weights = np.concatenate([*on_readings, direct, direct], axis=3)[:, :, dofs]
        per_beam = 2 * self._width
        return Gauges(
            readings.repeat(per_beam, axis=0),
            weights.reshape(1, -1, weights.shape[3]),
            geometry.beams.repeat(per_beam),
        )


def _after(earlier: slice, count: int) -> slice:
    return slice(earlier.stop, earlier.stop + count)


def _numbers(readings: slice) -> Ints:
    return np.arange(readings.start, readings.stop)


def _padded(weights: Floats, before: int = 0, after: int = 0) -> Floats:
    """With zeros for further readings."""
    return np.pad(weights, [(0, 0), (0, 0), (before, after)])
